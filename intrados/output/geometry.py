"""The members as polylines on their true axes, with what each state of a result does to them."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from intrados.analyses.buckling.solve import BucklingResult, Mode
from intrados.analyses.interaction.solve import InteractionResult
from intrados.analyses.linear.solve import LinearResult
from intrados.analyses.modal.solve import ModalResult
from intrados.analyses.modal.vibration import Vibration
from intrados.analyses.nonlinear.solve import NonlinearResult
from intrados.analyses.path.solve import PathResult
from intrados.analyses.runner import AnalysisResult, Result
from intrados.analyses.stages.result import StagesResult
from intrados.elements.members import BEAM
from intrados.fem.results.recovery import values_at
from intrados.fem.results.response import MEMBER_VALUES, Response, _force_rounding
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.structure import Structure
from intrados.geometry.members import NO_KEYS
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, expand, keys, snap

Source = Response | Mode | Vibration
VALUES = tuple(MEMBER_VALUES)  # N, Vy, Vz, T, My, Mz, ux, uy, uz, rx, ry, rz
_TURN = np.radians(3.0)  # of a curved axis, from one point to the next
_ASIDE = 1e-9  # of a member's parameter


class Lines(NamedTuple):
    """Polylines end to end, in order of member and along it. No value jumps inside one of them."""

    structure: Structure
    first: Ints  # [line + 1] the row at which each starts, and then the number of rows
    member: Ints  # [row] in `structure.members.names`
    t: Floats  # [row] the parameter of the member's curve
    after: Bools  # [row] False at the end of a line
    points: Floats  # [row, 3] the undeformed axis
    axes: Floats  # [row, 3, 3] local x, y and z, as rows

    @property
    def pairs(self) -> Ints:
        """[cell, 2] the rows that are joined."""
        starts = np.flatnonzero(self.after)
        return np.column_stack([starts, starts + 1])

    def split(self, rows: Floats) -> list[Floats]:
        """An array over the rows, as one for each line."""
        return np.split(rows, self.first[1:-1]) if len(rows) else []

    def of(self, members: Ints) -> "Lines":
        """Only the lines of these members."""
        rows = np.isin(self.member, members)
        first = np.append(0, 1 + np.flatnonzero(~self.after[rows]))
        kept = self.member[rows], self.t[rows], self.after[rows], self.points[rows], self.axes[rows]
        return Lines(self.structure, first, *kept)


class State(NamedTuple):
    """`kind` is "load", "point" (of a path), "stage" or "mode". `key` is its name, or a number from 1."""

    label: str
    analysis: str
    source: Source
    kind: str
    key: str | int


def solution_of(source: Source) -> Solution:
    """Raises ModelError for a mode of a taut string, which has no shape on the mesh."""
    return (source._shaped() if isinstance(source, Vibration) else source)._solution


def structure_of(source: Source) -> Structure:
    """What stands in that state, which at a stage is less than the model."""
    return solution_of(source).system.mesh.structure


def spans(structure: Structure, jumps: Keys) -> tuple[Ints, Floats]:
    """The member and the two parameters of each stretch between joints, steps in the section and `jumps`."""
    members, segments = structure.members, structure.skeleton.segments
    steps = [
        keys(m, snap(members.curve(m).at_distance(taper.stations[1:][np.diff(taper.stations) == 0])))
        for m, taper in members.tapers.items()
    ]
    starts, cuts = keys(segments.member, segments.span[:, 0]), np.unique(np.concatenate([jumps, *steps]))
    holder = (np.searchsorted(starts, cuts, side="right") - 1).clip(0)
    low, high = segments.span[holder].T
    inside = (segments.member[holder] == cuts.real) & (cuts.imag > low + _ASIDE) & (cuts.imag < high - _ASIDE)
    lows = np.sort(np.concatenate([starts, cuts[inside]]))
    holder = np.searchsorted(starts, lows, side="right") - 1
    last = np.diff(holder, append=-1) != 0
    highs = np.where(last, segments.span[holder, 1], np.roll(lows.imag, -1))
    return segments.member[holder], np.column_stack([lows.imag, highs])


def _cells(structure: Structure, member: Ints, span: Floats, bent: bool, density: int) -> Ints:
    members, counts = structure.members, np.ones(len(member))
    if len(curved := np.flatnonzero(np.isin(member, list(members.curves)))):
        t = span[curved, :1] + np.diff(span[curved]) * np.linspace(0, 1, 17)
        tangents = members.axis(member[curved], t).axes[:, :, 0]
        # By the sharpest part, since the points are spread evenly.
        counts[curved] = 16 * np.linalg.norm(np.diff(tangents, axis=1), axis=2).max(axis=1) / _TURN
    if bent:
        share = np.diff(members.distance(member, span))[:, 0] / structure.size
        least = np.maximum(density * share, np.minimum(8, 4 * density * share).clip(2))
        counts = np.where(members.kind[member] == BEAM, np.maximum(counts, least), counts)
    return np.asarray(np.ceil(counts - 1e-6).clip(1, 400), dtype=np.int64)


def polylines(structure: Structure, member: Ints, span: Floats, counts: Ints) -> Lines:
    """A line of `counts` equal cells for each [line, 2] `span` of a member's parameter."""
    line, step = expand(counts + 1)
    after, member = step < counts[line], member[line]
    inner = snap(span[line, 0] + (span[line, 1] - span[line, 0]) * step / counts[line])
    t = np.where(step == 0, span[line, 0], np.where(after, inner, span[line, 1]))
    # The second column tells a corner which side is meant.
    axis = structure.members.axis(member, np.column_stack([t, span[line].mean(axis=1)]))
    points = structure.members.start[member] + axis.point[:, 0]
    return Lines(structure, np.append(0, np.cumsum(counts + 1)), member, t, after, points, axis.axes[:, 0])


def sample(structure: Structure, *sources: Source, density: int = 96, bent: bool | None = None) -> Lines:
    """Lines that suit all these states of one structure, so that they can share them.

    With no state a straight member is one cell, unless `bent`. Otherwise a beam has `density` cells or more
    to the size of the structure, and lines also end at point loads.
    """
    loaded = [solution_of(source).loads.members.points for source in sources]
    member, span = spans(structure, np.concatenate([NO_KEYS, *loaded]))
    counts = _cells(structure, member, span, bool(sources) if bent is None else bent, density)
    return polylines(structure, member, span, counts)


def rounding(source: Source) -> Floats:
    """The size below which each of `VALUES` stands for zero."""
    response = source if isinstance(source, Response) else Response(solution_of(source))
    return np.append(
        _force_rounding(response), 1e-10 * response._sizes[1] / response._solution.system.mesh.scale
    )


def values(source: Source, lines: Lines) -> Floats:
    """[row, 12] `VALUES`, with zero in place of rounding. `lines` are those of `structure_of(source)`.

    The forces of a mode are those that would bend it so.
    """
    if not len(lines.t):
        return np.empty((0, len(VALUES)))
    found = values_at(solution_of(source), lines.member, lines.t, lines.after)
    return np.where(np.abs(found) > rounding(source), found, 0.0)


def states_of(name: str, analysis: AnalysisResult) -> Iterator[State]:
    """Traffic and design analyses have none, and nor have the modes of a taut string."""
    match analysis:
        case LinearResult():
            yield from (State(load, name, response, "load", load) for load, response in analysis.items())
        case NonlinearResult():
            yield State("second order", name, analysis, "load", "second order")
        case InteractionResult():
            yield State("whole bridge", name, analysis.response, "load", "whole bridge")
        case StagesResult():
            yield from (State(stage, name, response, "stage", stage) for stage, response in analysis.items())
        case PathResult():
            for i, (factor, response) in enumerate(zip(analysis.factors, analysis.responses, strict=True), 1):
                yield State(f"point {i}, load factor {factor:.4g}", name, response, "point", i)
        case BucklingResult():
            for i, mode in enumerate(analysis.modes, 1):
                yield State(f"mode {i}, {mode.kind}, factor {mode.factor:.4g}", name, mode, "mode", i)
        case ModalResult():
            for i, one in enumerate(analysis.modes, 1):
                if one._shape is not None:
                    yield State(f"mode {i}, {one.kind}, {one.frequency:.4g} Hz", name, one, "mode", i)


def states(result: Result) -> Iterator[State]:
    """Every response and mode, in the order of the analyses."""
    for name, analysis in result.analyses.items():
        yield from states_of(name, analysis)

"""The members as polylines on their true axes, with the values of each state of a result along them."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from intrados.analyses.interface import Offer
from intrados.analyses.registry import ANALYSES, analyses_of
from intrados.analyses.result import NamedState
from intrados.analyses.runner import Result
from intrados.elements.family import TANGENT
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.system import State, System
from intrados.fem.results.recovery import WIDTH, values_at
from intrados.fem.results.response import MEMBER_VALUES, Response
from intrados.fem.results.stresses import warping_errors
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.structure.structure import Structure
from intrados.geometry.members import NO_KEYS
from intrados.loads.table import loads_of
from intrados.model import SelfWeight
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, expand, snap
from intrados.sections.properties import SectionType, section_type, sizes

if TYPE_CHECKING:
    from intrados.elements.shell.shells import Shells

VALUES = tuple(MEMBER_VALUES)  # N, Vy, Vz, T, My, Mz, ux, uy, uz, rx, ry, rz
_CELL_ANGLE = np.radians(3.0)  # of a curved axis, from one point to the next
_CELLS_OF_SAG = 24
_END_MARGIN = 1e-9  # of a member's parameter
_BESIDE_STEP = 1e-8  # of the same: far enough to be on one side of a step in the section


def beams_in_plates(structure: Structure) -> set[str]:
    """Those that are joined to a plate that stands, which takes a part of their forces."""
    if not structure.layout.shells:
        return set()
    members = structure.members
    joined = np.unique(structure.skeleton.segments.member[structure.seams[0]]).tolist()
    return {members.names[m] for m in joined if members.flexural[m]}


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

    @property
    def fraction(self) -> Floats:
        """[row] the position as a fraction of the member's chord."""
        return self.structure.members.fraction(self.member, self.t[:, None])[:, 0]

    def split(self, rows: Floats) -> list[Floats]:
        """An array over the rows, as one for each line."""
        return np.split(rows, self.first[1:-1]) if len(rows) else []

    def of(self, members: Ints) -> "Lines":
        """Only the lines of these members."""
        rows = np.isin(self.member, members)
        first = np.append(0, 1 + np.flatnonzero(~self.after[rows]))
        kept = self.member[rows], self.t[rows], self.after[rows], self.points[rows], self.axes[rows]
        return Lines(self.structure, first, *kept)


def spans(structure: Structure, jumps: Keys) -> tuple[Ints, Floats]:
    """The member and the two parameters of each stretch between joints, steps in the section and `jumps`."""
    members, segments = structure.members, structure.skeleton.segments
    starts, cuts = segments.starts, np.unique(np.append(jumps, members.steps))
    segment = (np.searchsorted(starts, cuts, side="right") - 1).clip(0)
    low, high = segments.span[segment].T
    between = (cuts.imag > low + _END_MARGIN) & (cuts.imag < high - _END_MARGIN)
    lows = np.sort(np.concatenate([starts, cuts[between & (segments.member[segment] == cuts.real)]]))
    segment, span = segments.pieces(lows)
    return segments.member[segment], span


def _cells(structure: Structure, member: Ints, span: Floats, bent: bool, density: int) -> Ints:
    members, counts = structure.members, np.ones(len(member))
    if len(curved := np.flatnonzero(members.curved[member])):
        t = span[curved, :1] + np.diff(span[curved]) * np.linspace(0, 1, 17)
        tangents = members.axis(member[curved], t).axes[:, :, 0]
        # By the sharpest part, since the points are spread evenly.
        counts[curved] = 16 * np.linalg.norm(np.diff(tangents, axis=1), axis=2).max(axis=1) / _CELL_ANGLE
    if bent:
        fraction = np.diff(members.distance(member, span))[:, 0] / structure.size
        least = np.maximum(density * fraction, np.minimum(8, 4 * density * fraction).clip(2))
        counts = np.where(members.flexural[member], np.maximum(counts, least), counts)
    counts[members.sags[member]] = _CELLS_OF_SAG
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


def line_at(structure: Structure, member: int, t: float) -> Lines:
    """A line of no length, at one parameter of a member."""
    return polylines(structure, np.array([member]), np.full((1, 2), t), np.array([1]))


def sample(structure: Structure, *sources: Response, density: int = 96, bent: bool | None = None) -> Lines:
    """Lines that suit all these states of one structure, so that they can share them.

    With no state a straight member is one cell, unless `bent`. Otherwise a beam has `density` cells or more
    to the size of the structure, and lines also end at point loads.
    """
    loaded = [source.solution.loads.members.points for source in sources]
    member, span = spans(structure, np.concatenate([NO_KEYS, *loaded]))
    counts = _cells(structure, member, span, bool(sources) if bent is None else bent, density)
    return polylines(structure, member, span, counts)


def values(source: Response, lines: Lines) -> Floats:
    """[row, WIDTH] `VALUES` and then B, Tsv and Tw, with zero in place of round-off.

    `lines` are those of its structure. The forces of a mode are those that would bend it so.
    """
    if not len(lines.t):
        return np.empty((0, WIDTH))
    found = values_at(source.solution, lines.member, lines.t, lines.after)
    least = np.append(source.rounding, warping_errors(source.structure, source.rounding))
    return np.where(np.abs(found) > least, found, 0.0)


def sag_in(lines: Lines, translation: Floats) -> Floats:
    """[row, 3] the part of these translations that is the sag of cables, which no figure magnifies."""
    out, rows = np.zeros(translation.shape), np.flatnonzero(lines.structure.members.sags[lines.member])
    line = np.searchsorted(lines.first, rows, side="right") - 1
    start, end, t = (
        translation[lines.first[line]],
        translation[lines.first[line + 1] - 1],
        lines.t[rows, None],
    )
    out[rows] = translation[rows] - (1 - t) * start - t * end
    return out


def as_hung(lines: Lines) -> Lines:
    """With each sagging cable as it hangs under its own weight between its nodes as drawn."""
    structure = lines.structure
    if not len(rows := np.flatnonzero(structure.members.sags[lines.member])):
        return lines
    names = tuple(structure.members.names[m] for m in np.flatnonzero(structure.members.sags))
    loads = structure.with_lengths(loads_of(structure.model, structure.layout, [SelfWeight(members=names)]))
    system = System(FirstOrder.as_given(structure, ()).mesh)
    balance = system.balance(TANGENT, State.at_rest(system.mesh), place(system.mesh, loads)[0])
    points, held = lines.points.copy(), Solution(system, TANGENT, loads, balance)
    points[rows] += values_at(held, lines.member[rows], lines.t[rows], lines.after[rows])[:, 6:9]
    return lines._replace(points=points)


def middle_surface(shells: "Shells") -> tuple[Floats, Ints]:
    """The [point, 3] points and [shell, 4] cells of the shells that stand, for when there is no state."""
    grid, rows = shells.grid, shells.rows
    offset = np.unique(shells.offset[rows], return_inverse=True)[1]
    labels, cells = np.unique(offset[:, None] * len(grid.points) + grid.nodes[rows], return_inverse=True)
    arms, cells = np.zeros((len(labels), 3)), cells.reshape(-1, 4)
    np.add.at(arms, cells, shells.arms[rows, None])
    return grid.points[labels % len(grid.points)] + arms / np.bincount(cells.ravel())[:, None], cells


def sections_at(lines: Lines) -> Iterator[tuple[Ints, SectionType, Floats]]:
    """For each member that has a section: its rows, the section's kind, and its [row, size] `sizes`."""
    model, members = lines.structure.model, lines.structure.members
    for m in np.unique(lines.member).tolist():
        rows, section = np.flatnonzero(lines.member == m), model.members[members.names[m]].section
        if taper := members.tapers.get(m):
            t = lines.t[rows]
            beside = (t + np.where(lines.after[rows], _BESIDE_STEP, -_BESIDE_STEP)).clip(0, 1)
            distances = members.curve(m).distance(np.column_stack([t, beside]))
            yield rows, taper.kind, taper.sizes_at(distances)[:, 0]
        elif isinstance(section, str):
            yield rows, section_type(model, section), np.tile(sizes(model.sections[section]), (len(rows), 1))


def states(result: Result) -> Iterator[NamedState]:
    """Every response and mode, in the order of the analyses."""
    return (state for analysis in result.analyses.values() for state in analysis.states())


def offers(result: Result, analysis: str) -> tuple[Offer, ...]:
    return ANALYSES[analyses_of(result.model)[analysis].type].offers

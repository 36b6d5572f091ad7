"""Solves analyses on ever finer meshes of the plates, until their answers settle.

Every shell is divided alike, and with it the beams that are joined to it; each analysis refines the other
members for itself. The error follows from the last change and the rate at which the changes fall.
"""

import logging
from collections import Counter
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from intrados.analyses.result import AnalysisResult, NamedState
from intrados.elements.family import TANGENT
from intrados.errors import SolveError
from intrados.fem.results.recovery import values_at
from intrados.fem.results.response import Response
from intrados.fem.solvers.margin import margin_of
from intrados.geometry.plates.blocks import Blocks
from intrados.loads.pruning import rows_of
from intrados.model import FREEDOMS, REACTIONS, SECTION_FORCES
from intrados.model.fields import VALUE_DIMENSIONS
from intrados.model.schema.outputs import PLATE_FORCES
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, largest, norm
from intrados.numerics.overflow import PastLimitError

PLATE_PROMISE = 5e-3
_MOST_SHELLS = 20_000  # that the mesh chooses for itself, unless its coarsest has a quarter as many
_LEAST_STEP = 1.4  # the least ratio of two levels whose difference tells anything
_SLOWEST, _FASTEST = 0.7, 1.8  # the powers of an element's size with which an error is taken to fall
_SLIGHT = 0.05  # of the largest of its kind: a smaller output has its error measured against this
_LONG = 8  # thicknesses of the plate: a shorter beam in it is all joint
_STATIONS = np.array([0.125, 0.375, 0.625, 0.875])
_log = logging.getLogger("intrados.mesh")

Results = Mapping[str, AnalysisResult]
Watched = dict[str, tuple[Floats, float]]  # by the words for them: values, and the size to measure them by


def _of_beams_in_plates(response: Response) -> tuple[Bools, Floats]:
    """The members that a plate is joined to; and the [member, 6] mean sizes of the long ones' N and My."""
    structure = response.solution.mesh.topology
    members, (member, span, _) = structure.members, rows_of(structure.skeleton.segments, structure.seams[0])
    count, lengths = len(members.names), np.diff(span)[:, 0] * norm(members.chord[member])
    joined = np.bincount(member, lengths, count)
    long = members.flexural & (joined > _LONG * response.plates.shells.thickness.max())
    forces, means = (
        values_at(response.solution, member, span.mean(axis=1), smooth=False),
        np.zeros((count, 6)),
    )
    for column in (0, 4):
        means[long, column] = (
            np.bincount(member, np.abs(forces[:, column]) * lengths, count)[long] / joined[long]
        )
    return joined > 0, means


def _by_kind(response: Response) -> dict[str, Floats]:
    """Values at places that every mesh has.

    How a beam and its plate split a force is a local matter near each joint. So only the means of its N and
    My count, and the rest is among the `_peaks`. So is the way in which two edges share a corner's reaction.
    """
    structure, solution, plates = response.structure, response.solution, response.plates
    shells, members, size = plates.shells, structure.members, structure.size
    whole = np.array([m for m in range(len(members.names)) if m not in members.stretches], dtype=np.int64)
    along = values_at(solution, whole.repeat(len(_STATIONS)), np.tile(_STATIONS, len(whole)))
    joined, of_beams = _of_beams_in_plates(response)
    forces = np.concatenate([along[~joined[whole].repeat(len(_STATIONS)), :6], of_beams])
    grid, block, area = shells.grid, shells.grid.block[shells.rows], shells.area[shells.rows]
    moved = solution.state.u[grid.nodes[shells.rows], :3].mean(axis=1) * area[:, None]
    areas = np.bincount(block, area, len(grid.blocks.plate))
    means = np.array([np.bincount(block, one, len(areas)) for one in moved.T]) / np.where(areas, areas, 1.0)
    letters = Counter((p, letter) for p, edge in plates.edge_reactions for letter in edge)
    apart = (key for key in plates.edge_reactions if max(letters[key[0], one] for one in key[1]) == 1)
    edges = (plates.edge_reactions[key] for key in apart if not grid.surfaces.is_cell[key[0]])
    reactions = np.reshape([*map(response.reaction, structure.model.supports), *edges], (-1, 6))
    return {
        "displacements": np.append(means, along[:, 6:9]),
        "reactions": reactions / np.repeat([1.0, size], 3),
        # A moment is measured beside the axial force times a depth, as an arch may have next to no moment.
        "forces in the members": forces / np.repeat([1.0, size / 100], 3),
    }


def _peaks(response: Response) -> Watched:
    """The least and the greatest of each force in the plates, and in the beams that lie in them."""
    values, found = response.plates.field.values[:, len(FREEDOMS) :], {}
    for name, own in zip(PLATE_FORCES, values.T, strict=True):
        found[name] = np.array([own.min(), own.max()]), max(largest(own), _largest(response, name))
    structure, cells = response.solution.mesh.topology, response.plates.shells.grid.surfaces.is_cell
    if edges := [one[:3] for (p, _), one in response.plates.edge_reactions.items() if not cells[p]]:
        found["edges"] = (
            np.ravel(edges),
            max(largest(np.ravel(edges)), _SLIGHT * response.solution.force_scale),
        )
    segments, joined = structure.skeleton.segments, structure.seams[0]
    if (joined := joined & structure.members.flexural[segments.member]).any():
        after = np.tile([True, False], joined.sum())
        along = values_at(
            response.solution, segments.member[joined].repeat(2), segments.span[joined].ravel(), after
        )
        for name, own in zip(SECTION_FORCES, along.T, strict=False):
            found[name] = np.array([own.min(), own.max()]), _largest(response, name)
    return found


def _states(result: AnalysisResult) -> list[NamedState]:
    states = (one for one in result.states() if one.kind not in ("mode", "point"))
    return [one for one in states if len(one.response.plates.shells.rows)]


def _peak_error(coarse: AnalysisResult, fine: AnalysisResult, ratio: float) -> float | None:
    """As if it fell only as the size of the elements."""
    changes = []
    for before, now in zip(_states(coarse), _states(fine), strict=False):
        earlier = _peaks(before.response)
        changes += [
            largest(values - earlier[name][0]) / size
            for name, (values, size) in _peaks(now.response).items()
            if size
        ]
    return max(changes) / (ratio - 1) if changes else None


def _largest(response: Response, value: str) -> float:
    """Of the values of this kind, anywhere; or 0 if it is no force or displacement."""
    solution, size = response.solution, response.structure.size
    value = value.removeprefix("composite_")
    if value in FREEDOMS:
        u = solution.state.u[: len(solution.mesh.points)]
        return largest(u[:, :3]) if value[0] == "u" else largest(u[:, 3:])
    if value in PLATE_FORCES:
        means, thickness = np.abs(response.plates.means), response.plates.shells.thickness[:, None]
        stresses = np.hstack([means[:, :3] / thickness, 6 * means[:, 3:6] / thickness**2])
        least = 0.01 * largest(stresses) * float(thickness.min()) ** (1 + (value[0] == "M")) / 6
        return max(largest(means[:, [name[0] == value[0] for name in PLATE_FORCES]]), least)
    ends = np.concatenate([solution.balance.forces.ends.reshape(-1, 6), solution.reactions])
    if value in (*REACTIONS, *SECTION_FORCES) and value[0] in "fNV":
        return largest(ends[:, :3])
    if VALUE_DIMENSIONS[value].powers == VALUE_DIMENSIONS["My"].powers:
        return max(largest(ends[:, 3:]), 1e-4 * size * largest(ends[:, :3]))
    return 0.0


def _least(response: Response, kind: str) -> float:
    """The size that values of a kind are measured against, where all of them are next to nothing."""
    if kind == "displacements":
        return float(response.rounding[6]) * 1e4
    shells, ends = response.plates.shells, response.solution.balance.forces.ends
    in_plates = largest(response.plates.means[:, :3]) * float(np.sqrt(shells.area.sum()))
    return max(_SLIGHT * max(largest(ends[..., :3]), in_plates / 10), 1e-3 * response.solution.force_scale)


def _watched(result: AnalysisResult) -> Watched:
    found: Watched = {}
    states = _states(result)
    for state in states:
        for words, values in _by_kind(state.response).items():
            least = _least(state.response, words)
            found[f"the {words} under {shown(state.name)}"] = values.ravel(), max(largest(values), least)
        if state.response.solution.order == TANGENT:
            found["the margin against buckling"] = np.array([margin_of(state.response.solution)]), 1.0
    for words, values in result.to_settle().items():
        found[words] = values, largest(values)
    for name, output in result.job.outputs.items():
        value, own = result.read(output), [one for one in states if output.load in (None, one.key)]
        sizes = [] if output.magnification else [_largest(one.response, output.value) for one in own]
        least = _SLIGHT * max([*sizes, result.scale_of(output)]) or _SLIGHT * ("share" in output.value)
        found[f"output {shown(name)}"] = np.array([value]), max(abs(value), least)
    return found


class _Trail(NamedTuple):
    """What is known of one analysis, from the meshes so far."""

    level: int
    watched: Watched
    changes: dict[str, float]
    errors: dict[str, float]
    ratio: float = 1.0  # of this level to the last


def _followed(last: _Trail | None, level: int, watched: Watched) -> _Trail:
    """With no earlier change to compare with, an error is taken to fall only as the size of the elements."""
    if last is None:
        return _Trail(level, watched, {}, {"": inf})
    changes, errors, ratio = {}, {}, level / last.level
    for words, (values, size) in watched.items():
        if words not in last.watched or last.watched[words][0].shape != values.shape:
            continue
        changes[words] = change = largest(values - last.watched[words][0]) / (size or 1.0)
        powers = np.linspace(_SLOWEST, _FASTEST, 12) if words in last.changes else np.ones(1)
        earlier = last.changes.get(words, inf)
        falls = (
            (last.ratio**powers - 1) * ratio**powers / (ratio**powers - 1)
        )  # of the change, with each power
        power = powers[max(int(np.sum(falls * change <= earlier)) - 1, 0)]
        # Two meshes can agree by chance, so the change before them has its say too.
        floor = earlier / (last.ratio**3 - 1) / ratio**3 if earlier < inf else 0.0
        errors[words] = max(change / (ratio**power - 1), floor)
    return _Trail(level, watched, changes, errors, ratio)


def _next_level(blocks: Blocks, level: int, error: float) -> int | None:
    """Twice this one, or less if that will do; or the finest of all, if no step could follow otherwise."""
    most = max(_MOST_SHELLS, blocks.count(2))
    finest = max(one for one in range(level, 3 * level + 1) if blocks.count(one) <= most)
    needed = max(1.3 * error / PLATE_PROMISE, 1.0) ** (1 / 1.5)
    if needed <= 1.5:
        finest = min(finest, ceil(1.5 * level))
    elif needed <= 2 or error == inf or finest >= 2 * _LEAST_STEP * level:
        finest = min(finest, 2 * level)
    return finest if finest >= _LEAST_STEP * level else None


def _with_error(
    result: AnalysisResult, coarser: AnalysisResult | None, trail: _Trail, count: int
) -> AnalysisResult:
    words, error = max(trail.errors.items(), key=lambda pair: pair[1], default=("", 0.0))
    warnings = result.warnings
    if coarser is None:
        return replace(result, mesh_error=None)
    if error > PLATE_PROMISE:
        others = [name for name, one in trail.errors.items() if one > PLATE_PROMISE and name != words]
        also = f", and {others[0]}{' and more' * (len(others) > 1)} by less" if others else ""
        warnings += (
            f"the plates' mesh has reached its limit at {count} shells, and {words} may still be "
            f"{error:.1%} out{also}. A support or a column at one point, or an obtuse corner, is slow to "
            "settle. Give `divisions` to go further, or to accept one mesh",
        )
    error, of_peaks = float(max(error, result.mesh_error or 0.0)), _peak_error(coarser, result, trail.ratio)
    return replace(result, mesh_error=error, peak_error=of_peaks, warnings=warnings)


def on_fine_plates(
    blocks: Blocks,
    solve: Callable[[int, Results], Results],
    naming: Callable[[str], AbstractContextManager[None]],
) -> Results:
    """`solve` gives the results at a level from those before. `naming` puts an analysis's name to errors.

    A failure counts once a finer mesh has repeated it.
    """
    if not blocks.coarsest.any():
        return {name: replace(one, mesh_error=None) for name, one in solve(blocks.first_level, {}).items()}
    trails: dict[str, _Trail] = {}
    failure: SolveError | None = None
    results: Results = {}
    coarser: Results = {}
    level: int | None = blocks.first_level
    while level:
        _log.info("%d shells", count := blocks.count(level))
        try:
            coarser, results = results, solve(level, results)
            for name, result in results.items():
                with naming(name):
                    trails[name] = _followed(trails.get(name), level, _watched(result))
            failure, worst = None, max(max(one.errors.values(), default=0.0) for one in trails.values())
        except SolveError as error:
            if failure or isinstance(error, PastLimitError):
                raise
            failure, worst, trails, results = error, inf, {}, {}
        level = _next_level(blocks, level, worst) if worst > PLATE_PROMISE else None
    if failure:
        raise failure
    return {
        name: _with_error(result, coarser.get(name), trails[name], count) for name, result in results.items()
    }

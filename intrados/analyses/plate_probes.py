"""The values that the refinement of plates watches, each with the size that its error is measured against."""

from collections import Counter

import numpy as np

from intrados.analyses.result import AnalysisResult, NamedState
from intrados.elements.family import TANGENT
from intrados.fem.results.recovery import values_at
from intrados.fem.results.response import Response
from intrados.fem.results.stresses import uncertainty
from intrados.fem.solvers.margin import margin_of
from intrados.loads.pruning import rows_of
from intrados.model import FREEDOMS, REACTIONS, SECTION_FORCES
from intrados.model.fields import VALUE_DIMENSIONS
from intrados.model.schema.outputs import PLATE_FORCES
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, largest, norm

_SLIGHT = 0.05  # of the largest of its kind: a smaller output has its error measured against this
_LONG = 8  # thicknesses of the plate: a shorter beam in it is all joint
_STRESSING = np.array([1, 0, 0, 0, 1, 0])  # the section forces by which a stress is measured
_STATIONS = np.array([0.125, 0.375, 0.625, 0.875])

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
    ends = {key: grid.surfaces.edge_nodes(*key) for key in plates.edge_reactions}
    meeting = Counter(node for both in ends.values() for node in both)
    apart = (key for key, both in ends.items() if max(meeting[node] for node in both) == 1)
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


def peak_errors(coarse: AnalysisResult, fine: AnalysisResult, ratio: float) -> dict[str, float]:
    """By the name of each force, or "edges". They are taken to fall only as the size of the elements."""
    errors: dict[str, float] = {}
    for before, now in zip(_states(coarse), _states(fine), strict=False):
        earlier = _peaks(before.response)
        for name, (values, size) in _peaks(now.response).items():
            change = largest(values - earlier[name][0]) / (size or 1.0)
            errors[name] = max(errors.get(name, 0.0), change / (ratio - 1))
    return errors


def _largest(response: Response, value: str, member: str | None = None) -> float:
    """Of the values of this kind, anywhere; or 0 if it is no force, stress or displacement."""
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
    if member in response.structure.members.index and value.startswith("stress"):
        own = solution.mesh.member == response.structure.members.index[member]
        forces = np.abs(solution.balance.forces.ends[: len(own)][own]).reshape(-1, 2, 3).max(axis=(0, 2))
        return uncertainty(response.structure, member, value, forces[[0, 0, 0, 1, 1, 1]] * _STRESSING)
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
    least = max(_SLIGHT * max(largest(ends[..., :3]), in_plates / 10), 1e-3 * response.solution.force_scale)
    edges = response.plates.edge_reactions.values() if kind == "reactions" else ()
    return max([least, *(largest(one[:3]) for one in edges)])


def watched_in(result: AnalysisResult) -> Watched:
    found: Watched = {}
    states = _states(result)
    for state in states:
        for words, values in _by_kind(state.response).items():
            least = _least(state.response, words)
            found[f"the {words} under {shown(state.name)}"] = values.ravel(), max(largest(values), least)
        if state.response.solution.order == TANGENT:
            found[f"the margin against buckling under {shown(state.name)}"] = (
                np.array([margin_of(state.response.solution)]),
                1.0,
            )
    for words, values in result.to_settle().items():
        found[words] = values, largest(values)
    states = states or [one for one in result.states() if one.kind == "point" and one.principal]
    for name, output in result.job.outputs.items():
        value, own = result.read(output), [one for one in states if output.load in (None, one.key)]
        sizes = (
            []
            if output.magnification
            else [_largest(one.response, output.value, output.member) for one in own]
        )
        least = _SLIGHT * max([*sizes, result.scale_of(output)]) or _SLIGHT * ("share" in output.value)
        found[f"output {shown(name)}"] = np.array([value]), max(abs(value), least)
    return found

"""The forces in a beam and its width of slab together, and the slab's effective width."""

from numbers import Real
from typing import NamedTuple

import numpy as np

from intrados.elements.family import TANGENT
from intrados.errors import Fault, ModelError, Place, SolveError
from intrados.fem.results.composite_section import Beams, CompositeSection, Width, composite_section
from intrados.fem.results.plates import PlateResults
from intrados.fem.results.recovery import SIGNS, values_at
from intrados.fem.results.shell_cuts import corner_points, direct
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.topology import Topology
from intrados.geometry.layout import locate
from intrados.model import SECTION_FORCES, Output
from intrados.model.schema.common import Position
from intrados.model.schema.outputs import PLATE_VALUES
from intrados.model.wording import shown
from intrados.numerics import rotations
from intrados.numerics.arrays import Floats, cross, dot, largest

_NEXT_TO_ZERO = 0.01  # of the largest membrane force in the shells along the beam
_MEMBRANE = slice(PLATE_VALUES.index("Nxx"), PLATE_VALUES.index("Mxx"))


class Weights(NamedTuple):
    """A composite force is the sum of these times the forces that they name."""

    beams: Floats  # [beam, 6] N to Mz at the section's `beams`, from `values_at` with `smooth=False`
    ends: Floats  # [row, 4, 6] `ShellForces.ends` of the section's `rows`
    loads: Floats  # [row, 4, 6] `Loads.on_shells` of the same
    means: Floats  # [row, 8] `PlateResults.means` of the same


def read_width(width: object) -> Width | None:
    if width is None:
        return None
    if isinstance(width, tuple | list | np.ndarray) and len(width) == 2:
        left, right = width
        if all(isinstance(one, Real) and 0 <= float(one) < np.inf for one in width) and (left or right):
            return float(left), float(right)
    mend = "give the widths of slab to the left and to the right of the beam, such as (1.5, 1.5)"
    raise ModelError([Fault(("width",), f"{width!r} is no pair of widths; {mend}")])


def refuse_uncut(topology: Topology, output: Output, at: Position, place: Place) -> None:
    """Raise if there is no composite section where an output asks for one."""
    member = topology.members.index[output.member or ""]
    try:
        t = locate(topology.members.curve(member), at, output.member or "", place)
    except ModelError:
        return  # as for any output, that is reported already
    try:
        composite_section(topology, member, t, output.side != "before", output.width)
    except ModelError as error:
        raise ModelError(Fault(place, one.message) for one in error.faults) from None


def beam_frames(solution: Solution, beams: Beams, values: Floats) -> tuple[Floats, Floats]:
    """The centroids, and the local axes as rows, on the shape that is in equilibrium."""
    topology, imperfect = solution.mesh.topology, solution.system.imperfect
    members, segments = topology.members, topology.skeleton.segments
    axis = members.axis(beams.member, beams.t[:, None])
    points, axes = members.start[beams.member] + axis.point[:, 0], axis.axes[:, 0]
    if solution.order != TANGENT:
        return points, axes
    if imperfect:  # `values` are measured from it; and an element in a plate is short
        nodes, span = segments.nodes[beams.segment], segments.span[beams.segment]
        rest = imperfect.state.u[nodes]
        rest[..., 3:] = rotations.to_vector(imperfect.state.quaternions[nodes], rest[..., 3:])
        rest = rest[:, 0] + (beams.t[:, None] - span[:, :1]) / np.diff(span) * (rest[:, 1] - rest[:, 0])
        points, axes = points + rest[:, :3], rotations.rotate(rotations.from_vector(rest[:, None, 3:]), axes)
    return points + values[:, 6:9], rotations.rotate(rotations.from_vector(values[:, None, 9:12]), axes)


def weights_of(solution: Solution, section: CompositeSection, force: str, values: Floats) -> Weights:
    """By virtual work, under the rigid motion that does work with that one of `SECTION_FORCES`.

    `values` are those at the section's beams. In first order, neither they nor the state matter.
    """
    shells, column = solution.mesh.topology.layout.shells, SECTION_FORCES.index(force)
    assert shells
    points, axes = beam_frames(solution, section.beams, values)
    centroid = points[0] + section.axes @ section.centroid @ axes[0]
    shift, turn = (SIGNS * np.eye(6)[column]).reshape(2, 3) @ axes[0]

    def motion(at: Floats) -> Floats:
        return np.concatenate([shift + cross(turn, at - centroid), np.broadcast_to(turn, at.shape)], axis=-1)

    nodes, middle = corner_points(solution, shells, section.rows)
    on_beams = (motion(points).reshape(-1, 2, 3) @ axes.swapaxes(1, 2)).reshape(-1, 6)
    normals = shells.arrays.axes[section.rows, 2] @ section.axes.T @ axes[0]
    lifts = dot(motion((middle + np.roll(middle, -1, axis=1)) / 2)[..., :3], normals[:, None])
    return Weights(
        on_beams * SIGNS * section.beams.share[:, None],
        section.of_nodes[..., None] * motion(nodes),
        section.of_loads.swapaxes(1, 2) @ motion(middle),
        np.pad(np.einsum("es,esk->ek", lifts, section.of_twist), ((0, 0), (3, 2))),
    )


def _force(
    solution: Solution, plates: PlateResults, section: CompositeSection, force: str
) -> tuple[float, Weights]:
    beams, loads = section.beams, solution.loads.on_shells
    values = values_at(solution, beams.member, beams.t, beams.after, smooth=False)
    weights = weights_of(solution, section, force, values)
    total = np.vdot(weights.beams, values[:, :6]) + np.vdot(weights.ends, plates.nodal.ends[section.rows])
    total += np.vdot(weights.means, plates.means[section.rows])
    return float(total + (0.0 if loads is None else np.vdot(weights.loads, loads[section.rows]))), weights


def _effective_width(solution: Solution, plates: PlateResults, section: CompositeSection) -> float:
    topology, shells, beams = solution.mesh.topology, plates.shells, section.beams
    name = shown(topology.members.names[beams.member[0]])
    if not len(section.beside):
        cause = (
            f"the slab of member {name} is not there at stage {shown(topology.stage and topology.stage.name)}"
        )
        raise ModelError([Fault((), f"{cause}, so it has no effective width; name a later stage")])
    field, pull = plates.field, direct(shells, section.beside, section.axes[0]) * [1, 1, 2]
    corners = field.values[field.cells[np.searchsorted(shells.rows, section.beside)], _MEMBRANE]
    at_beam = float(np.einsum("en,enk,ek->e", section.at_beam, corners, pull).mean())
    nodes = topology.seams[1][topology.skeleton.segments.member == beams.member[0]]
    along = shells.grid.seams.row[np.isin(topology.skeleton.alias[shells.grid.on_beams], nodes).all(axis=1)]
    least = max(_NEXT_TO_ZERO * largest(plates.means[along, :3]), 1e-6 * solution.force_scale / topology.size)
    if abs(at_beam) <= least:
        cause = f"the slab has next to no force along member {name} there, so it has no effective width"
        raise SolveError(f"{cause}. Ask where the beam bends more, or for composite_My")
    whole, weights = _force(solution, plates, section, "N")
    in_beams = np.vdot(weights.beams, values_at(solution, beams.member, beams.t, beams.after)[:, :6])
    return float(whole - in_beams) / at_beam


def composite_value(
    solution: Solution, plates: PlateResults, value: str, place: tuple[int, float, bool], width: object
) -> float:
    """One of `COMPOSITE_VALUES`. `place` is the member's number, the parameter and the side."""
    section = composite_section(solution.mesh.topology, *place, read_width(width))
    if value == "effective_width":
        return _effective_width(solution, plates, section)
    return _force(solution, plates, section, value.removeprefix("composite_"))[0]

"""The consistent mass matrix, on the pattern of the stiffness.

A point of an element moves with the element's frame, and by the `fields` of its deformations. Its mass
acts in translation, and in twist about the tangent; an added mass is a point at the end of a rigid arm.
On a loaded shape each element's matrix is turned with its frame.
"""

from dataclasses import replace

import numpy as np

from intrados.elements.flexibility import fields
from intrados.elements.members import Members
from intrados.errors import SolveError
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.stiffness import batches, compliances
from intrados.fem.assembly.system import Matrix, State
from intrados.fem.structure.topology import Topology
from intrados.geometry.members import Panels
from intrados.geometry.quadrature import Samples
from intrados.loads.density import densities
from intrados.loads.pruning import rows_of
from intrados.loads.table import Loads, MemberLoads, NodeLoads
from intrados.model import FREEDOMS
from intrados.model.wording import shown
from intrados.numerics import rotations
from intrados.numerics.arrays import Floats, Ints, cross, dot, norm, spin_matrix, unit
from intrados.sections.properties import SectionType

_FIRST, _SECOND = np.eye(12).reshape(2, 6, 12)
_MEAN, _APART = (_FIRST + _SECOND) / 2, _SECOND - _FIRST


def _of_section(kind: SectionType, dimensions: Floats) -> Floats:
    gross, _ = replace(kind, bar_ratio=0.0).outline(dimensions)
    depth = gross.levels[..., -1] - gross.levels[..., 0]
    return np.stack([gross.Iy / gross.A, gross.Iz / gross.A, gross.widths.max(axis=-1), depth], axis=-1)


def extents(members: Members, samples: Samples, panels: Panels) -> tuple[Floats, Floats]:
    """[panel, point] polar inertia over area, and [panel, point, 2] sizes along local y and z, or NaN."""
    out = members.of_sections(_of_section, 4, panels.member, panels.t)
    if (rows := members.secant[panels.member]).any():
        level = norm(cross(samples.axes[rows, :, 0], members.up[panels.member[rows], None]))
        out[rows, :, 0] /= np.maximum(level, 1e-8)
    return (out[..., 0] + out[..., 1]) * ~members.bar[panels.member, None], out[..., 2:]


def motions(mesh: Mesh, state: State, rows: Ints, samples: Samples, panels: Panels) -> Floats:
    """[panel, point, 6, 12] shift and turn, on the axes of the element's frame, for each nodal freedom."""
    bar, owner = mesh.topology.members.bar[mesh.member[rows]], samples.owner
    full, _ = compliances(samples, mesh.neglect, bar[owner])
    inside = fields(samples, full, mesh.elements.stiffness[mesh.elements.shape[rows]]).motion
    deformation, swing = np.tile(_APART, (len(rows), 1, 1)), spin_matrix(samples.chord)
    deformation[:, :3] += swing @ _MEAN[3:]
    out = inside.swapaxes(2, 3) @ deformation[owner, None] + _MEAN
    out[:, :, :3] -= spin_matrix(samples.arm) @ _MEAN[3:]
    if len(straight := np.flatnonzero(bar[owner])):
        chord = samples.chord[owner[straight], None]
        square = dot(chord, chord)[..., None, None]
        out[straight, :, :3] = (
            _MEAN[:3] + dot(samples.arm[straight], chord)[..., None, None] / square * _APART[:3]
        )
        out[straight, :, 3:] = swing[owner[straight], None] @ _APART[:3] / square
    frame = unit(state.quaternions[mesh.elements.nodes[rows]].sum(axis=1))
    back = np.where(bar[:, None, None], np.eye(3), rotations.rotate(frame[:, None], np.eye(3)))
    return np.asarray((out.reshape(len(out), -1, 3) @ back[owner]).reshape(out.shape))


def _on_arm(weight: Floats, arm: Floats) -> Floats:
    """[..., 6, 6] inertia of point weights at the ends of [..., 3] arms."""
    turn = -spin_matrix(arm)
    moves = np.concatenate([np.broadcast_to(np.eye(3), turn.shape), turn], axis=-1)
    return np.asarray(weight[..., None, None] * (moves.swapaxes(-1, -2) @ moves))


def _of_elements(mesh: Mesh, state: State, rows: Ints, added: MemberLoads) -> Floats:
    """[element, 12, 12], in units of weight."""
    members = mesh.topology.members
    samples, panels = members.sample(mesh.member[rows], mesh.span[rows], added.breaks, added.points)
    own, tangent = samples.weight * samples.length, samples.axes[:, :, 0]
    polar = own * extents(mesh.topology.members, samples, panels)[0]
    inertia = np.zeros((*own.shape, 6, 6))
    inertia[..., :3, :3] = own[..., None, None] * np.eye(3)
    inertia[..., 3:, 3:] = polar[..., None, None] * tangent[..., None] * tangent[..., None, :]
    for offset in np.unique(added.offset, axis=0):
        alike = rows_of(added, (added.offset == offset).all(axis=1))
        weight = -densities(members, alike, samples, panels).loads[..., 2].sum(axis=0)
        # The lever rule lifts a girder beside a loaded overhang, which does no harm while some mass is left.
        left = weight if offset.any() else weight + own
        if (lifted := (left < -1e-9 * np.abs(weight).max()).any(axis=1)).any():
            raise SolveError(
                f"the loads in `mass` lift member {shown(members.names[panels.member[lifted][0]])} by more "
                "than it weighs, which would be a negative mass. Put them on the members as line loads"
            )
        on = weight.any(axis=1)
        inertia[on] += _on_arm(weight[on], offset @ samples.axes[on, :, 1:])
    moves = motions(mesh, state, rows, samples, panels)
    return samples.total(moves.swapaxes(2, 3) @ inertia @ moves)


def _at_nodes(structure: Topology, state: State, added: NodeLoads) -> tuple[Ints, Floats]:
    nodes, weight = structure.skeleton.alias[added.node], -added.values[:, 0, 2]
    blocks = _on_arm(weight, rotations.rotate(state.quaternions[nodes], added.offset))
    axes, per = structure.supports.axes(nodes), np.repeat([1.0, structure.size**-2], 3)
    loose = np.einsum("nij,njk,nik->ni", axes, blocks, axes) * per * structure.idle[nodes]
    for row, freedom in np.argwhere(loose > 1e-12 * weight[:, None]):
        raise SolveError(
            f"the structure is a mechanism: nothing holds the mass on {structure.describe(int(nodes[row]))} "
            f"in {FREEDOMS[freedom]}. Hold that freedom, remove a release, or move the mass"
        )
    return nodes, blocks


def mass_matrix(mesh: Mesh, state: State, moving: Ints, added: Loads, gravity: float) -> Matrix:
    """Of the members' elements `moving`, and of the weights `added` on them and on nodes."""
    values, elements = mesh.pattern.zeros(), mesh.elements
    for rows in batches(moving):
        blocks = _of_elements(mesh, state, rows, added.members).reshape(-1, 2, 6, 2, 6)
        each, flipped = np.arange(len(rows)), elements.flipped[rows]
        parts = blocks[:, 0, :, 0], blocks[:, 1, :, 1], blocks[each, flipped, :, 1 - flipped]
        np.add.at(values, elements.slots[rows, :3], np.stack(parts, axis=1))
    if len(added.nodes.node):
        nodes, blocks = _at_nodes(mesh.topology, state, added.nodes)
        np.add.at(values, mesh.pattern.diagonal[nodes], blocks)
    return Matrix(mesh.pattern, values / gravity, None)

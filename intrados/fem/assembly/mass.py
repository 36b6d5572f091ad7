"""The consistent mass matrix, on the pattern of the stiffness.

The mass of a section acts in translation, and in twist about the tangent. An added mass is a point at the end
of a rigid arm. On a loaded shape each element's matrix is rotated with its frame.
"""

import numpy as np

from intrados.elements.corotation import first_order_deformation
from intrados.elements.family import Batch
from intrados.elements.members import Members
from intrados.errors import SolveError
from intrados.fem.assembly.mesh import Mesh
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
from intrados.numerics.arrays import Floats, Ints, cross, dot, norm, spin_matrix
from intrados.sections.properties import SectionType


def _of_section(kind: SectionType, dimensions: Floats) -> Floats:
    gross = kind.gross(dimensions)
    depth, moments = gross.levels[..., -1] - gross.levels[..., 0], np.array([gross.A, gross.Iy, gross.Iz])
    if kind.fill and kind.fill.unit_weight:
        core = np.array(kind.core(dimensions)[:3])
        moments = (kind.material.unit_weight or 0.0) * moments + kind.fill.unit_weight * core
    return np.stack([*moments[1:] / moments[0], gross.widths.max(axis=-1), depth], axis=-1)


def extents(members: Members, samples: Samples, panels: Panels) -> tuple[Floats, Floats]:
    """[panel, point] polar inertia over area, and [panel, point, 2] sizes along local y and z, or NaN."""
    out = members.of_sections(_of_section, 4, panels.member, panels.t)
    if (rows := members.secant[panels.member]).any():
        level = norm(cross(samples.axes[rows, :, 0], members.up[panels.member[rows], None]))
        out[rows, :, 0] /= np.maximum(level, 1e-8)
    return (out[..., 0] + out[..., 1]) * ~members.axial_only[panels.member, None], out[..., 2:]


def _on_arm(weight: Floats, arm: Floats) -> Floats:
    """[..., 6, 6] inertia of point weights at the ends of [..., 3] arms."""
    lever = -spin_matrix(arm)
    moves = np.concatenate([np.broadcast_to(np.eye(3), lever.shape), lever], axis=-1)
    return np.asarray(weight[..., None, None] * (moves.swapaxes(-1, -2) @ moves))


def _of_short_waves(batch: Batch, inertia: Floats, polar: Floats) -> Floats:
    """[element, 12, 12] the integral of h^2 / 12 times the inertia and the square of the strain.

    Stretch, shear and twist are linear in an element of length h, which makes the square of a frequency too
    high by (k h)^2 / 12 for a wave number k. This cancels that, and leaves an error of the fourth order.
    """
    samples, count = batch.samples, len(batch.stiffness)
    strains = np.stack([batch.family.strains(batch, np.tile(v, (count, 1))) for v in np.eye(6)], axis=-1)
    weights = np.stack([inertia, inertia, inertia, polar], axis=-1)[..., None]
    on_v = samples.total(strains[:, :, :4].swapaxes(2, 3) @ (weights * strains[:, :, :4]))
    to_v = first_order_deformation(samples.chord)
    return np.asarray(
        to_v.swapaxes(1, 2) @ on_v @ to_v * dot(samples.chord, samples.chord)[:, None, None] / 12
    )


def _of_elements(mesh: Mesh, state: State, rows: Ints, added: MemberLoads, short_waves: bool) -> Floats:
    """[element, degree of freedom, degree of freedom], in units of weight."""
    members = mesh.topology.members
    batch = mesh.sample(rows, added.breaks, added.points)
    samples, panels = batch.samples, batch.panels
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
    moves = batch.family.shape_functions(batch, state.quaternions[mesh.elements.nodes[rows]])
    out = samples.total(moves.swapaxes(2, 3) @ inertia @ moves)
    if short_waves and not batch.family.warps and (beams := members.flexural[mesh.member[rows]]).any():
        out[beams, :12, :12] += _of_short_waves(batch, inertia[..., 0, 0], polar)[beams]
    return out


def _at_nodes(structure: Topology, state: State, added: NodeLoads) -> tuple[Ints, Floats]:
    nodes, weight = structure.skeleton.alias[added.node], -added.values[:, 0, 2]
    blocks = _on_arm(weight, rotations.rotate(state.quaternions[nodes], added.offset))
    axes, per = structure.supports.axes(nodes), np.repeat([1.0, structure.size**-2], 3)
    loose = np.einsum("nij,njk,nik->ni", axes, blocks, axes) * per * structure.idle[nodes]
    for row, dof in np.argwhere(loose > 1e-12 * weight[:, None]):
        raise SolveError(
            f"the structure is a mechanism: nothing holds the mass on {structure.describe(int(nodes[row]))} "
            f"in {FREEDOMS[dof]}. Hold that freedom, remove a release, or move the mass"
        )
    return nodes, blocks


def mass_matrix(
    mesh: Mesh, state: State, moving: Ints, added: Loads, gravity: float, *, short_waves: bool = False
) -> Matrix:
    """The mass of the elements `moving`, and of the weights `added` on them and on nodes.

    With `short_waves` high modes need far fewer elements, but a frequency is no longer an upper bound.
    """
    values, elements = mesh.pattern.zeros(), mesh.elements
    for rows in mesh.batches(moving):
        found = _of_elements(mesh, state, rows, added.members, short_waves)
        width = found.shape[1] // 6
        slots = elements.slots[rows, :width, :width]
        blocks = found.reshape(-1, width, 6, width, 6).swapaxes(2, 3)
        np.add.at(values, slots[slots >= 0], blocks[slots >= 0])
    if len(added.nodes.node):
        nodes, blocks = _at_nodes(mesh.topology, state, added.nodes)
        np.add.at(values, mesh.pattern.diagonal[nodes], blocks)
    return Matrix(mesh.pattern, values / gravity, None)

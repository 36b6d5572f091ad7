"""The consistent mass matrix, on the pattern of the stiffness.

The mass of a section acts in translation, and in twist about the tangent. An added mass is a point at the end
of a rigid arm. On a loaded shape each element's matrix is rotated with its frame.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from intrados.elements.corotation import first_order_deformation
from intrados.elements.family import Batch
from intrados.elements.members import Members
from intrados.errors import SolveError
from intrados.fem.assembly.loading import at_nodes_of_shells
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Matrix, State
from intrados.fem.structure.topology import Topology
from intrados.geometry.members import Panels
from intrados.geometry.quadrature import POINTS, WEIGHTS, Samples, to_global
from intrados.loads.density import densities
from intrados.loads.pruning import rows_of
from intrados.loads.table import Loads, MemberLoads, NodeLoads, combine, no_loads
from intrados.model import FREEDOMS
from intrados.model.wording import shown
from intrados.numerics import rotations, vectors
from intrados.numerics.arrays import Floats, Ints, cross, dot, keys, norm, spin_matrix
from intrados.numerics.blocks import scratch
from intrados.numerics.compiled import kernel
from intrados.numerics.packs import LANES, read, read_six, write, write_six, write_vector, zeros
from intrados.numerics.vectors import head, plus, tail
from intrados.sections.properties import SectionType

_ON_AXIS = 0.0, 0.0
_ROWS = 4 * (POINTS - 2)


class Rotary(NamedTuple):
    """Rotary inertias at nodes of the skeleton, in units of weight."""

    node: Ints
    inertia: Floats  # [node, 3] about global X, Y and Z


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


@kernel
def _add_inertia(
    values: Floats,
    slots: Ints,
    samples: Samples,
    moves: Floats,
    weight: Floats,
    polar: Floats,
    offset: tuple[float, float],
    work: Floats,
) -> None:
    """Add the matrices of [panel, point] weights at this local `offset`, and of inertias in twist.

    `work` is [block, row, lane], for each Gauss point's three translations of the weight and its twist.
    """
    factors = scratch((_ROWS,))
    for e in range(len(slots)):
        for p in range(samples.first[e], samples.first[e + 1]):
            carries = False
            for g in range(1, POINTS - 1):
                carries = carries or weight[p, g] != 0 or polar[p, g] != 0
            if not carries:
                continue
            for g in range(1, POINTS - 1):
                row, arm = 4 * (g - 1), to_global(samples.axes[p, g], (0.0, offset[0], offset[1]))
                factors[row] = factors[row + 1] = factors[row + 2] = WEIGHTS[g] * weight[p, g]
                factors[row + 3] = WEIGHTS[g] * polar[p, g]
                for a in range(len(work)):
                    n, start = moves[p, g], 6 * a
                    u = read_six(n[0, start:]), read_six(n[1, start:]), read_six(n[2, start:])
                    phi = read_six(n[3, start:]), read_six(n[4, start:]), read_six(n[5, start:])
                    write_vector(work[a], row, plus(u, -1.0, vectors.cross(arm, phi)))
                    write(work[a, row + 3], vectors.dot(head(samples.axes[p, g, 0]), phi))
            for a in range(len(work)):
                for b in range(len(work)):
                    if slots[e, a, b] >= 0:
                        upper = lower = zeros()
                        for row in range(_ROWS):
                            right = factors[row] * read(work[b, row])
                            upper = plus(upper, right, head(work[a, row]))
                            lower = plus(lower, right, tail(work[a, row]))
                        block = values[slots[e, a, b]]
                        for i in range(3):
                            write_six(block[i], read_six(block[i]) + upper[i])
                            write_six(block[i + 3], read_six(block[i + 3]) + lower[i])


def _by_offset(added: MemberLoads) -> dict[tuple[float, float], MemberLoads]:
    offsets, group = np.unique(keys(*added.offset.T), return_inverse=True)
    return {(one.real, one.imag): rows_of(added, group == i) for i, one in enumerate(offsets.tolist())}


def _weights(
    members: Members, batch: Batch, added: dict[tuple[float, float], MemberLoads]
) -> Iterator[tuple[tuple[float, float], Floats]]:
    """Each offset with its [panel, point] weights. The members' own come with those that are on the axis."""
    samples, panels = batch.samples, batch.panels
    own = samples.weight * samples.length
    if _ON_AXIS not in added:
        yield _ON_AXIS, own
    for offset, alike in added.items():
        found = densities(members, alike, samples, panels).loads
        if not len(found) and offset != _ON_AXIS:
            continue
        weight = -found[..., 2].sum(axis=0)
        # The lever rule lifts a girder beside a loaded overhang, which does no harm while some mass is left.
        left = weight + own if offset == _ON_AXIS else weight
        if (lifted := left < -1e-9 * np.abs(weight).max()).any():
            name = members.names[panels.member[lifted.any(axis=1)][0]]
            raise SolveError(
                f"the loads in `mass` lift member {shown(name)} by more "
                "than it weighs, which would be a negative mass. Put them on the members as line loads"
            )
        yield offset, left


def _add_elements(
    values: Floats, mesh: Mesh, state: State, moving: Ints, added: MemberLoads, short_waves: bool
) -> None:
    """In units of weight."""
    members, elements = mesh.topology.members, mesh.elements
    breaks, points, by_offset = added.breaks, added.points, _by_offset(added)
    for rows in mesh.batches(moving):
        family, samples, panels, *_ = batch = mesh.sample(rows, breaks, points)
        polar = samples.weight * samples.length * extents(members, samples, panels)[0]
        moves = np.ascontiguousarray(family.shape_functions(batch, state.quaternions[elements.nodes[rows]]))
        width, whole = moves.shape[3] // 6, np.zeros(polar.shape)
        slots = np.ascontiguousarray(elements.slots[rows, :width, :width])
        work = np.empty((width, _ROWS, LANES))
        for offset, weight in _weights(members, batch, by_offset):
            _add_inertia(values, slots, samples, moves, weight, polar * (offset == _ON_AXIS), offset, work)
            whole += weight
        if short_waves and not family.warps and (beams := members.flexural[mesh.member[rows]]).any():
            blocks = _of_short_waves(batch, whole, polar).reshape(-1, 2, 6, 2, 6).swapaxes(2, 3)
            used = (slots[:, :2, :2] >= 0) & beams[:, None, None]
            np.add.at(values, slots[:, :2, :2][used], blocks[used])


def _refuse_loose(structure: Topology, nodes: Ints, blocks: Floats) -> None:
    """[node, 6, 6] inertias must not act where nothing resists."""
    axes, per = structure.supports.axes(nodes), np.repeat([1.0, structure.size**-2], 3)
    sizes = np.abs(np.einsum("nij,njk,nik->ni", axes, blocks, axes)) * per
    for row, dof in np.argwhere(sizes * structure.idle[nodes] > 1e-12 * sizes.max(axis=1, keepdims=True)):
        raise SolveError(
            f"the structure is a mechanism: nothing holds the mass on {structure.describe(int(nodes[row]))} "
            f"in {FREEDOMS[dof]}. Hold that freedom, remove a release, or move the mass"
        )


def _at_nodes(structure: Topology, state: State, added: NodeLoads) -> tuple[Ints, Floats]:
    nodes, weight = structure.skeleton.alias[added.node], -added.values[:, 0, 2]
    return nodes, _on_arm(weight, rotations.rotate(state.quaternions[nodes], added.offset))


def _rotating(state: State, rotary: Rotary) -> tuple[Ints, Floats]:
    """The axes of each inertia turn with its node."""
    blocks = np.zeros((len(rotary.node), 6, 6))
    for i, axis in enumerate(np.eye(3)):
        turned = rotations.rotate(state.quaternions[rotary.node], np.tile(axis, (len(blocks), 1)))
        blocks[:, 3:, 3:] += rotary.inertia[:, i, None, None] * turned[:, :, None] * turned[:, None]
    return rotary.node, blocks


def _with_shells(topology: Topology, added: Loads) -> Loads:
    """With the weight of the shells, lumped at their nodes in two layers that have its rotary inertia."""
    if not (shells := topology.layout.shells):
        return added
    from intrados.loads.plates import weight_of

    own = Loads(*no_loads(topology.members)[:3], on_shells=weight_of(shells, shells.rows) / 2)
    layers = (shells.offset + side * shells.thickness / np.sqrt(12) for side in (-1, 1))
    moved = (
        replace(topology, layout=replace(topology.layout, shells=replace(shells, offset=z))) for z in layers
    )
    return combine(
        [(1.0, at_nodes_of_shells(topology, added)), *((1.0, at_nodes_of_shells(one, own)) for one in moved)]
    )


def mass_matrix(
    mesh: Mesh,
    state: State,
    moving: Ints,
    added: Loads,
    gravity: float,
    *,
    short_waves: bool = False,
    plates: bool = True,
    rotary: Rotary | None = None,
) -> Matrix:
    """The mass of the elements `moving`, of any `plates`, and of the weights `added` on them and on nodes.

    With `short_waves` high modes need far fewer elements, but a frequency is no longer an upper bound.
    """
    values, added = mesh.pattern.zeros(), _with_shells(mesh.topology, added) if plates else added
    _add_elements(values, mesh, state, moving, added.members, short_waves)
    lumped = [_at_nodes(mesh.topology, state, added.nodes)] if len(added.nodes.node) else []
    for nodes, blocks in [*lumped, *([_rotating(state, rotary)] if rotary else [])]:
        _refuse_loose(mesh.topology, nodes, blocks)
        np.add.at(values, mesh.pattern.diagonal[nodes], blocks)
    values /= gravity
    return Matrix(mesh.pattern, values, None)

"""Loads on a mesh."""

from typing import NamedTuple

import numpy as np

from intrados.elements.loading import ElementLoads, unloaded
from intrados.fem.assembly.mesh import Mesh
from intrados.loads.density import densities
from intrados.loads.strains import VaryingStrains
from intrados.loads.table import Loads, MemberLoads
from intrados.numerics.arrays import Floats, Ints, expand, keys


class Loading(NamedTuple):
    """Every array of floats is linear in the load. Only loadings from one call of `place` can be added."""

    loaded: Ints  # [element] its row in `elements`, or -1
    levered: Ints  # the nodes that have forces on arms
    elements: ElementLoads
    nodal: Floats  # [block, 6]
    levers: Floats  # [levered, 3, 3] sum of arm times force'
    imposed: Floats  # [block, 6] on global axes
    free: Floats  # [element, width] v0; no rows if none of the loadings has any
    warped: Floats  # [element, 2] what its warping exceeds its blocks' by; no rows likewise

    @property
    def is_nodal(self) -> bool:
        """Whether it adds the same forces whatever the state."""
        return not (len(self.elements.force) or len(self.levered) or len(self.free) or len(self.warped))

    def strained(self, deformation: Floats) -> Floats:
        """[element, width] v - v0: the part of the deformations that causes stress."""
        return deformation - self.free if len(self.free) else deformation

    def plus(self, factor: float, other: "Loading") -> "Loading":
        elements = self.elements
        if len(elements.force):
            elements = ElementLoads(*(a + factor * b for a, b in zip(elements, other.elements, strict=True)))
        sums = (a + factor * b for a, b in zip(self[3:], other[3:], strict=True))
        return Loading(self.loaded, self.levered, elements, *sums)


def _touched(mesh: Mesh, loads: MemberLoads | VaryingStrains) -> Ints:
    """The elements that the loads stand on."""
    low, high = (np.searchsorted(mesh.starts, keys(loads.member, t), side="right") - 1 for t in loads.span.T)
    load, step = expand(high - low + 1)
    return np.asarray(low[load] + step)


def _add_work(out: ElementLoads, mesh: Mesh, loads: MemberLoads, loaded: Ints) -> None:
    members = mesh.topology.members
    for rows in mesh.batches(np.unique(_touched(mesh, loads))):
        batch = mesh.sample(rows, loads.breaks, loads.points)
        found = batch.family.work(batch, *densities(members, loads, batch.samples, batch.panels).split())
        for whole, part in zip(out, found, strict=True):
            whole[(slice(None), *map(slice, part.shape[1:]))][loaded[rows]] = part


def _free(mesh: Mesh, loads: Loads) -> Floats:
    count, elements, (_, _, strains, varying, openings, _) = len(mesh.member), mesh.elements, loads
    out, (stretch, curvature) = np.zeros((len(elements.nodes), elements.width)), strains[mesh.member].T
    out[:count, :6] = curvature[:, None] * mesh.bend[elements.shape[:count]]
    for family, rows in mesh.by_family(np.arange(count)).items():
        out[rows, :6] += stretch[rows, None] * family.elongation(elements.chord[rows])
    for rows in mesh.batches(np.unique(_touched(mesh, varying))):
        batch = mesh.sample(rows, varying.breaks)
        found = batch.family.deformation(batch, varying.at(batch.panels))
        out[rows, : found.shape[1]] += found
    if openings is not None:
        out[count : count + len(openings), :6] = openings
    return out


def _warped(mesh: Mesh, at_segments: Floats | None) -> Floats:
    out, count = np.zeros(mesh.elements.nodes.shape), len(mesh.member)
    if at_segments is not None:
        out[:count] = at_segments[mesh.segment] * (
            mesh.elements.nodes[:count] < len(mesh.topology.skeleton.points)
        )
    return out


def _move_grounds(mesh: Mesh, forces: Floats, movements: Floats) -> Floats:
    """Take the movements of spring supports out of `movements`, and return the rotations of the ground nodes.

    A translational spring has no ground node, so its force goes into `forces`: see `ground_forces`.
    """
    supports = mesh.topology.supports
    own, rotations = movements[: len(supports.springs)], np.zeros(movements.shape)
    forces[: len(own)] += supports.ground_forces(own)
    rotations[mesh.grounds[:, 1], 3:] = supports.to_global(own * (supports.springs > 0))[
        mesh.grounds[:, 0], 3:
    ]
    own[supports.springs > 0] = 0.0
    return rotations


def place(mesh: Mesh, *cases: Loads) -> list[Loading]:
    topology = mesh.topology
    alias, loaded = topology.skeleton.alias, np.full(len(mesh.elements.nodes), -1)
    carried = [_touched(mesh, loads.members) for loads in cases if len(loads.members.member)]
    touched = np.unique(np.concatenate(carried)) if carried else np.empty(0, dtype=np.int64)
    loaded[touched] = np.arange(len(touched))
    levered = np.unique(alias[np.concatenate([c.nodes.node[c.nodes.offset.any(axis=1)] for c in cases])])
    strained = any(c.strains.any() or len(c.varying.member) or c.openings is not None for c in cases)
    gapped = any(loads.warped is not None for loads in cases)
    out = []
    for loads in cases:
        (node, offset, values), on_members = loads.nodes, loads.members
        at_nodes, levers = np.zeros((2, *mesh.held.shape)), np.zeros((len(levered), 3, 3))
        np.add.at(at_nodes.swapaxes(0, 1), alias[node], values)
        if len(levered):
            aside = offset.any(axis=1)
            product = offset[aside, :, None] * values[aside, :1, :3]
            np.add.at(levers, np.searchsorted(levered, alias[node[aside]]), product)
        elements = unloaded(len(touched), mesh.elements.width)
        if len(on_members.member):
            _add_work(elements, mesh, on_members, loaded)
        free = _free(mesh, loads) if strained else np.empty((0, 6))
        rotations = _move_grounds(mesh, at_nodes[0], at_nodes[1]) if topology.stage else None
        imposed = topology.supports.to_global(at_nodes[1])
        if rotations is not None:
            imposed += rotations
        warped = _warped(mesh, loads.warped) if gapped else np.empty((0, 2))
        out.append(Loading(loaded, levered, elements, at_nodes[0], levers, imposed, free, warped))
    return out

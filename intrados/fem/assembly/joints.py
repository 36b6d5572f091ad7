"""The elements of no flexibility, or no length, between nodes: arms, links, and the connections of plates."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from intrados.elements.family import ElementMatrices
from intrados.fem.structure.topology import Topology
from intrados.numerics.arrays import Floats, Ints, norm, spin_matrix

if TYPE_CHECKING:
    from intrados.elements.shell.shells import Shells


class Joints(NamedTuple):
    """The connections of plates come last."""

    nodes: Ints  # [joint, 2]
    held: Floats  # [joint, 6, 6] see `Connectors`
    slips: Floats  # [connection, 6, 6] K
    arms: Floats  # [connection, 3] from its nodes to where it acts

    def move_to_arms(self, matrices: ElementMatrices, stop: int) -> None:
        """Change the K and G of the connections, whose shapes end at `stop`."""
        if not self.arms.any():
            return
        own, lever = slice(stop - len(self.arms), stop), np.zeros(self.slips.shape)
        lever[:, :3, 3:] = spin_matrix(self.arms)
        forth, back = np.eye(6) - lever, np.eye(6) + lever
        matrices.stiffness[own] = forth.swapaxes(1, 2) @ matrices.stiffness[own] @ forth
        matrices.removed[own] = matrices.removed[own] @ back.swapaxes(1, 2)


def _turns(topology: Topology, shells: "Shells") -> Floats:
    """`Connections.turns`, but none where only the plate holds the beam's node, or an edge is clamped."""
    skeleton, supports, (joined, ends) = topology.skeleton, topology.supports, topology.seams
    connectors, beam, turns = skeleton.connectors, shells.connections.nodes[:, 0], shells.connections.turns
    released = connectors.nodes[norm(connectors.held).min(axis=1) == 0, 1]
    holding = ends[joined[:, None] & ~np.isin(skeleton.segments.nodes, released)]
    clamped = supports.axes(beam)[:, 3:, 3:] * supports.by_edges[beam, 3:, None]
    free = np.isin(beam, holding) & (norm((clamped @ turns.swapaxes(1, 2)).reshape(-1, 9)) < 0.1)
    return np.asarray(turns * free[:, None, None])


def _arms(shells: "Shells") -> Floats:
    """[connection, 3] to the middle surface, since a plate's sections turn about that."""
    nodes, own = shells.grid.nodes, shells.connections.nodes[:, 1]
    sums = np.zeros((len(shells.grid.points), 3))
    np.add.at(sums, nodes, shells.arms[:, None])
    return np.asarray(sums[own] / np.bincount(nodes.ravel())[own, None])


def joints_of(topology: Topology) -> Joints:
    connectors, shells = topology.skeleton.connectors, topology.layout.shells
    if not (shells and len(shells.connections.nodes)):
        return Joints(connectors.nodes, connectors.held, connectors.held[:0], np.empty((0, 3)))
    (nodes, normal, stiffness, _), turns = shells.connections, _turns(topology, shells)
    rigid, (held, slips) = np.isinf(stiffness), np.zeros((2, len(nodes), 6, 6))
    held[:, 2, :3] = normal
    held[rigid, :3, :3] = np.eye(3)
    sizes, axes = np.linalg.eigh(turns.swapaxes(1, 2) @ turns)
    held[:, 3:, 3:] = axes.swapaxes(1, 2) * (sizes < 0.5)[..., None]
    in_plane = np.eye(3) - normal[:, :, None] * normal[:, None]
    slips[:, :3, :3] = np.where(rigid, 0.0, stiffness)[:, None, None] * in_plane
    every = np.concatenate([connectors.nodes, nodes]), np.concatenate([connectors.held, held])
    return Joints(*every, slips, _arms(shells))

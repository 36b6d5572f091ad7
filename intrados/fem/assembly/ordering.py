"""The order in which the blocks of a mesh are eliminated, and the sparse pattern that follows from it."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

import numpy as np

from intrados.elements.family import BlockType
from intrados.fem.assembly.dofs import NODE, WARPING, elimination_order, sparsity
from intrados.fem.structure.topology import Topology
from intrados.numerics.arrays import Bools, Ints
from intrados.numerics.ordering import minimum_fill
from intrados.numerics.sparsity import Pattern, components

if TYPE_CHECKING:
    from intrados.elements.shell.shells import Shells

_MOST_SHARED = 512  # elements


def _yielding(topology: Topology, count: int, nodes: Ints, tied: Bools, connections: Ints) -> Bools:
    """[connection] its beam's node can still move while all the plates' nodes are held.

    The multiplier's pivot is then well sized as soon as that node is eliminated. So the plate's node need not
    go with it, which about halves the work of factorising a slab on beams.
    """
    cluster = components(count, nodes[np.setdiff1d(np.flatnonzero(tied), connections)])
    held = topology.supports.fixed | topology.idle
    held = held if topology.props is None else held | topology.props
    beam = cluster[nodes[connections, 0]]
    return np.asarray((np.bincount(beam)[beam] == 1) & ~np.isin(beam, cluster[held.nonzero()[0]]))


def _rank_with_plates(topology: Topology, shells: "Shells", together: Ints) -> Ints:
    """A multiplier follows both its nodes. Were they far apart in the order, it would fill a long row."""
    skeleton = topology.skeleton
    root = components(len(skeleton.points), np.concatenate([skeleton.connectors.nodes, together]))
    pairs = root[np.concatenate([skeleton.segments.nodes, shells.pairs])]

    def rank() -> Ints:
        return np.lexsort((-np.arange(len(root)), minimum_fill(len(root), pairs)[root])).argsort()

    return topology.orders.recall(minimum_fill, rank, equal=(root.tobytes(), pairs.tobytes()))


def pattern_of(
    topology: Topology, ranges: Mapping[BlockType, slice], blocks: Ints, tied: Bools, connections: Ints
) -> tuple[Pattern, list[Ints]]:
    """With the slots of the elements, and of any shells. The `tied` elements have multipliers.

    Variants share the pattern of a small frame. One is kept for each doubling of the count of elements.
    """
    count, warping, shells = ranges[NODE].stop, ranges.get(WARPING, slice(0, 0)), topology.layout.shells
    added = count - len(topology.skeleton.points)

    def order(rank: Ints, followed: Ints) -> Ints:
        return elimination_order(np.concatenate([added + rank, np.arange(added)]), followed, warping)

    if shells:
        early, followed = _yielding(topology, count, blocks[:, :2], tied, connections), blocks.copy()
        followed[connections[early], 1] = blocks[connections[early], 0]
        rank = _rank_with_plates(topology, shells, blocks[connections[~early], :2])
        unused = ~shells.standing[:, None] | (shells.grid.triangle[:, None] & (np.arange(4) == 3))
        return sparsity(order(rank, followed), blocks, np.where(unused, -1, shells.grid.nodes))
    if len(blocks) > _MOST_SHARED:
        return sparsity(order(topology.rank, blocks), blocks)
    step = Pattern, len(blocks).bit_length()
    numbers = topology.rank.tobytes(), added, blocks.shape, blocks.tobytes(), warping
    return topology.orders.recall(step, lambda: sparsity(order(topology.rank, blocks), blocks), equal=numbers)

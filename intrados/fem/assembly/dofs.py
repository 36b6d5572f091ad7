"""The degrees of freedom of a mesh, in typed blocks of six, and the sparsity of the matrix between them."""

from collections.abc import Mapping
from itertools import combinations

import numpy as np

from intrados.elements.family import BlockType, Elements, Family
from intrados.numerics.arrays import Bools, Floats, Ints, largest
from intrados.numerics.sparsity import Pattern, analyse


def _node_scale(elements: Elements, size: float) -> Floats:
    return np.array([1 / size] * 3 + [1.0] * 3)


def _warping_scale(elements: Elements, size: float) -> float:
    """It is measured as a translation: see `Members.warping_length`."""
    return 1 / size


def _multiplier_scale(elements: Elements, size: float) -> float:
    """The largest deformation that a unit multiplier stands for."""
    return largest(elements.removed * _node_scale(elements, size))


NODE = BlockType("node", _node_scale, rotates=True)
WARPING = BlockType("warping", _warping_scale, used=1)
MULTIPLIER = BlockType("multiplier", _multiplier_scale, negative_pivots=6)


def number_blocks(
    count: int, nodes: Ints, groups: Mapping[Family, Ints], tied: Bools, warping: Ints
) -> tuple[dict[BlockType, slice], Ints]:
    """The blocks of each type, and those of each element: `count` nodes, extra blocks, then multipliers.

    `warping` has a label for each end of the elements that warp.
    """
    needed: dict[BlockType, list[tuple[Ints, int, Ints]]] = {}
    for family, rows in groups.items():
        ends = [(WARPING, labels) for labels in warping[rows].T] if family.warps else []
        for column, (kind, labels) in enumerate([*ends, *family.extra_blocks(rows, nodes[rows])], 2):
            needed.setdefault(kind, []).append((rows, column, labels))
    rows = tied.nonzero()[0]
    if not needed and not len(rows):
        return {NODE: slice(0, count)}, nodes
    width = max((column + 1 for uses in needed.values() for _, column, _ in uses), default=2) + (
        len(rows) > 0
    )
    needed = dict(sorted(needed.items(), key=lambda pair: not pair[0].rotates))
    if len(rows):
        needed[MULTIPLIER] = [(rows, -1, rows)]
    ranges, blocks = {NODE: slice(0, count)}, np.full((len(nodes), width), -1)
    blocks[:, :2] = nodes
    for kind, uses in needed.items():
        distinct = np.unique(np.concatenate([labels for _, _, labels in uses]))
        for rows, column, labels in uses:
            blocks[rows, column] = count + np.searchsorted(distinct, labels)
        ranges[kind] = slice(count, count := count + len(distinct))
    return ranges, blocks


def elimination_order(rank: Ints, blocks: Ints, warping: slice) -> Ints:
    """The blocks in order of elimination. `rank` orders the nodes.

    A block of `warping` is eliminated with its node, and any other straight after the earlier blocks of its
    elements. A multiplier's pivot is well sized only then.
    """
    if (width := blocks.shape[1]) == 2:
        return rank.argsort(kind="stable")
    position = np.append(rank, np.zeros(max(blocks.max() + 1 - len(rank), 0)))
    for column in range(2, width):
        own = blocks[blocks[:, column] >= 0, : column + 1]
        latest = np.where(own >= 0, position[own], 0)[:, :-1].max(axis=1)
        if column < 4 and warping.stop > warping.start:
            at_node = (own[:, -1] >= warping.start) & (own[:, -1] < warping.stop)
            latest[at_node] = position[own[at_node, column - 2]]
        np.maximum.at(position, own[:, -1], latest + 1 / width)
    return position.argsort(kind="stable")


def _pairs(blocks: Ints) -> tuple[Ints, Ints, Ints]:
    """Each two blocks of an element; which element that is; and their two columns."""
    columns = np.array(list(combinations(range(blocks.shape[1]), 2)))
    pairs = blocks.take(columns, axis=1).reshape(-1, 2)
    used = (np.minimum(pairs[:, 0], pairs[:, 1]) >= 0).nonzero()[0]
    element, pair = np.divmod(used, len(columns))
    return pairs.take(used, axis=0), element, columns.take(pair, axis=0)


def sparsity(order: Ints, *elements: Ints) -> tuple[Pattern, list[Ints]]:
    """The pattern for this `order` of the blocks, and the `slots` of each [element, block] table."""
    tables, out = [_pairs(one) for one in elements], []
    every = np.concatenate([table[0] for table in tables]) if len(tables) > 1 else tables[0][0]
    pattern, found, flipped = analyse(order, every)
    for own, (pairs, element, columns) in zip(elements, tables, strict=True):
        (count, width), rows, flip = own.shape, np.arange(len(pairs)), flipped[: len(pairs)]
        slots = np.full((count, width, width), -1)
        slots.reshape(count, width * width)[:, :: width + 1] = np.where(own >= 0, pattern.diagonal[own], -1)
        slots[element, columns[rows, flip], columns[rows, 1 - flip]] = found[: len(pairs)]
        found, flipped = found[len(pairs) :], flipped[len(pairs) :]
        out.append(slots)
    return pattern, out

"""The fixed sparsity of a mesh: 6 x 6 blocks of the upper triangle, in order of elimination."""

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from intrados.numerics.arrays import Bools, Floats, Ints
from intrados.numerics.compiled import helper, kernel

if TYPE_CHECKING:
    from scipy.sparse import csr_array


class Pattern(NamedTuple):
    """Row k holds blocks `start[k]` to `start[k + 1]`, its diagonal first."""

    order: Ints  # [row] the mesh's block that is eliminated k-th
    start: Ints  # [row + 1]
    column: Ints  # [slot] as a row number
    target: Ints  # [slot] as a block of the mesh
    joined: Bools  # [slot] False for fill, which is zero until the matrix is factorised

    @property
    def source(self) -> Ints:
        """Each slot's row, as a block of the mesh."""
        return np.repeat(self.order, np.diff(self.start))

    @property
    def diagonal(self) -> Ints:
        """The slot on the diagonal of each block of the mesh."""
        out = np.empty_like(self.order)
        out[self.order] = self.start[:-1]
        return out

    def zeros(self) -> Floats:
        return np.zeros((len(self.column), 6, 6))

    def to_scipy(self, values: Floats, skew: Floats | None = None) -> "csr_array":
        """The whole matrix, on all degrees of freedom, from its symmetric and skew parts."""
        from scipy.sparse import bsr_array

        rows, size = self.source, 6 * len(self.order)
        off = rows != self.target
        upper, lower = (values, values[off]) if skew is None else (values + skew, (values - skew)[off])
        rows, columns = np.concatenate([rows, self.target[off]]), np.concatenate([self.target, rows[off]])
        by_row = np.argsort(rows, kind="stable")
        start = np.searchsorted(rows[by_row], np.arange(len(self.order) + 1))
        blocks = np.concatenate([upper, lower.transpose(0, 2, 1)])[by_row]
        matrix = bsr_array((blocks, columns[by_row], start), shape=(size, size)).tocsr()
        matrix.eliminate_zeros()
        return matrix


def analyse(order: Ints, pairs: Ints) -> tuple[Pattern, Ints, Ints]:
    """Symbolic factorisation: the pattern, each pair's slot, and 1 where its second block is the row."""
    count = len(order)
    rank = np.empty_like(order)
    rank[order] = np.arange(count)
    first, second = rank[pairs[:, 0]], rank[pairs[:, 1]]
    row, column = np.minimum(first, second), np.maximum(first, second)
    by_column = np.argsort(column, kind="stable")
    edges = row[by_column], column[by_column]
    filled = np.ones(count, dtype=np.int64)
    _fill(filled, np.empty(0, dtype=np.int64), *edges, np.full((2, count), -1))
    start = np.concatenate([[0], np.cumsum(filled)])
    columns = np.repeat(np.arange(count), filled)
    row_keys = columns * count
    _fill(start[:-1] + 1, columns, *edges, np.full((2, count), -1))
    slots = np.searchsorted(row_keys + columns, row * count + column)
    joined = np.zeros(len(columns), dtype=bool)
    joined[slots] = True
    return Pattern(order, start, columns, order[columns], joined), slots, (first > second).astype(np.int64)


@kernel
def _fill(cursor: Ints, columns: Ints, row: Ints, column: Ints, work: Ints) -> None:
    """Walk the elimination tree from each entry; count each row's blocks, and list them if there is room."""
    parent, seen = work[0], work[1]
    for n in range(len(row)):
        k, j = row[n], column[n]
        while k != j and seen[k] != j:
            seen[k] = j
            if len(columns):
                columns[cursor[k]] = j
            cursor[k] += 1
            if parent[k] < 0:
                parent[k] = j
            k = parent[k]


def components(count: int, pairs: Ints) -> Ints:
    """The connected components of the graph with edges `pairs`, each labelled by its lowest vertex."""
    root = np.arange(count)
    _join(root, np.ascontiguousarray(pairs))
    return root


@helper
def _find(root: Ints, i: int) -> int:
    while root[i] != i:
        root[i] = root[root[i]]
        i = root[i]
    return i


@kernel
def _join(root: Ints, pairs: Ints) -> None:
    for n in range(len(pairs)):
        a, b = _find(root, pairs[n, 0]), _find(root, pairs[n, 1])
        root[max(a, b)] = min(a, b)
    for i in range(len(root)):
        root[i] = root[root[i]]

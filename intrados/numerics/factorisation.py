"""L D L' factorisation on 6 x 6 blocks, without pivoting, so that the pivots count the unstable modes.

Row k of the factors holds the inverse of its diagonal block of L, and then its blocks of D L'. A block is
narrow if all but its first degree of freedom are held, as one of warping is. Only the first row of each of
its blocks is then computed or read.
"""

import math

import numpy as np

from intrados.numerics.arrays import Bools, Floats
from intrados.numerics.blocks import add_xb, make_product, scratch, set_ab, set_xb, sub_atb, sub_xb
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.reductions import add_bx
from intrados.numerics.sparsity import Pattern
from intrados.numerics.vectors import dot, head, tail

_LANES = 8  # vectors that lie side by side in a [6, lane] tile, so that one instruction serves them all
_TILES = 2  # for each block in one pass over a matrix; more would crowd the cache
_FEW = 3  # vectors, up to which tiles do not pay

# For narrow blocks: `row` makes only the first row of a product, and `outer` takes only first rows.
_sub_row = make_product(1, transposed=True, update="fsub")
_sub_outer = make_product(depth=1, transposed=True, update="fsub")
_sub_row_outer = make_product(1, depth=1, update="fsub")

# A block, or its transpose, times a tile.
_set_tile = make_product(6, _LANES)
_add_tile = make_product(6, _LANES, update="fadd")
_add_tile_row = make_product(1, _LANES, update="fadd")
_set_transposed_tile = make_product(6, _LANES, transposed=True)
_sub_transposed_tile = make_product(6, _LANES, transposed=True, update="fsub")
_sub_outer_tile = make_product(6, _LANES, depth=1, transposed=True, update="fsub")


class Factor:
    """Factorises `values` in place. Held degrees of freedom are skipped, and are zero in every solution.

    `negative` is the number of negative pivots, or None if one was zero or not finite.
    """

    def __init__(self, pattern: Pattern, values: Floats, held: Bools) -> None:
        self.pattern, self.values = pattern, values
        self.inverse_pivots = np.empty(held.shape)
        negative = factorise_in_place(values, self.inverse_pivots, pattern, held)
        self.negative = negative if negative >= 0 else None

    def solve(self, force: Floats) -> Floats:
        """`force` is [block, 6], or several such, which then share their passes over the factors."""
        factors, shape = (self.values, self.inverse_pivots, self.pattern), (-1, *self.inverse_pivots.shape)
        if force.size <= _FEW * self.inverse_pivots.size:
            out = np.array(force, dtype=np.float64, order="C")
            solve_in_place(out.reshape(shape), *factors)
        else:
            out, force = np.empty(force.shape), np.ascontiguousarray(force, dtype=np.float64)
            _solve_many(out.reshape(shape), force.reshape(shape), *factors, _tiles(self.pattern))
        return out


def multiply(pattern: Pattern, values: Floats, vector: Floats, mirror: float = 1.0) -> Floats:
    """A matrix times a [block, 6] vector, or several. `mirror` is 1 if it is symmetric and -1 if skew."""
    out, shape = np.zeros(vector.shape), (-1, len(pattern.order), 6)
    multiply_into(out.reshape(shape), values, np.ascontiguousarray(vector).reshape(shape), pattern, mirror)
    return out


@kernel
def set_sum(out: Floats, first: Floats, factor: float, second: Floats) -> None:
    """In one pass, as matrices outgrow the cache."""
    for i in range(len(out)):
        out[i] = first[i] + factor * second[i]


def _tiles(pattern: Pattern) -> Floats:
    """[block, tile, 6, lane] workspace, each row of which fills one line of the cache."""
    size = len(pattern.order) * _TILES * 6 * _LANES
    room = np.empty(size + _LANES)
    skip = -room.ctypes.data // 8 % _LANES
    return room[skip : skip + size].reshape(-1, _TILES, 6, _LANES)


@helper
def _is_narrow(held: Bools) -> bool:
    return bool(held[1] & held[2] & held[3] & held[4] & held[5])


@helper
def _has_one_pivot(inverse: Floats) -> bool:
    return bool(inverse[1] == inverse[2] == inverse[3] == inverse[4] == inverse[5] == 0.0)


@helper
def _eliminate(k: int, upper: Floats, lower: Floats, inverse_pivots: Floats, held: Bools) -> int:
    """One step within a diagonal block. Returns 1 for a negative pivot, and -6 for one that is of no use."""
    pivot = upper[k, k]
    if held[k]:
        inverse_pivots[k] = 0.0
        return 0
    inverse_pivots[k] = inverse = 1.0 / pivot
    for i in range(k + 1, 6):
        ratio = upper[k, i] * inverse
        for j in range(6):
            if j >= i:
                upper[i, j] -= ratio * upper[k, j]
            elif j <= k:
                lower[i, j] -= ratio * lower[k, j]
    return -6 if pivot == 0.0 or not math.isfinite(pivot) else int(pivot < 0.0)


@helper
def _invert_lower(block: Floats, inverse_pivots: Floats, held: Bools, upper: Floats, lower: Floats) -> int:
    """Replace a diagonal block with the inverse of its L. Inverting the whole block would lose digits."""
    for i in range(6):
        for j in range(6):
            upper[i, j], lower[i, j] = block[i, j], 1.0 if i == j else 0.0
    # Written out, so that every loop has constant bounds and the block stays in registers.
    negative = (
        _eliminate(0, upper, lower, inverse_pivots, held)
        + _eliminate(1, upper, lower, inverse_pivots, held)
        + _eliminate(2, upper, lower, inverse_pivots, held)
        + _eliminate(3, upper, lower, inverse_pivots, held)
        + _eliminate(4, upper, lower, inverse_pivots, held)
        + _eliminate(5, upper, lower, inverse_pivots, held)
    )
    for i in range(6):
        for j in range(6):
            block[i, j] = lower[i, j]
    return negative


@kernel
def factorise_in_place(values: Floats, inverse_pivots: Floats, pattern: Pattern, held: Bools) -> int:
    """Returns the number of negative pivots, or -1 if one was zero or not finite."""
    start, column = pattern.start, pattern.column
    scaled, upper, lower = scratch((6, 6)), scratch((6, 6)), scratch((6, 6))
    negative = 0
    for k in range(len(pattern.order)):
        first, last, block = start[k], start[k + 1], pattern.order[k]
        pivots, narrow = inverse_pivots[block], _is_narrow(held[block])
        found = _invert_lower(values[first], pivots, held[block], upper, lower)
        if found < 0:
            return -1
        negative += found
        if not narrow:
            for p in range(first + 1, last):
                set_ab(values[p], values[first], values[p])
        for p in range(first + 1, last):
            for i in range(1 if narrow else 6):
                for j in range(6):
                    scaled[i, j] = pivots[i] * values[p, i, j]
            slot, onto_narrow = start[column[p]], _is_narrow(held[pattern.target[p]])
            for q in range(p, last):
                while column[slot] != column[q]:
                    slot += 1
                if narrow and onto_narrow:
                    _sub_row_outer(values[slot], scaled, values[q])
                elif narrow:
                    _sub_outer(values[slot], scaled, values[q])
                elif onto_narrow:
                    _sub_row(values[slot], scaled, values[q])
                else:
                    sub_atb(values[slot], scaled, values[q])
    return negative


@helper
def _forward(x: Floats, k: int, values: Floats, inverse: Floats, pattern: Pattern, z: Floats) -> None:
    own, first, last = x[pattern.order[k]], pattern.start[k], pattern.start[k + 1]
    if _has_one_pivot(inverse):
        own[0] *= inverse[0]
        for p in range(first + 1, last):
            _sub_row_outer(x[pattern.target[p]], own, values[p])
        return
    for i in range(6):
        z[i] = 0.0
    add_bx(z, values[first], own)
    for i in range(6):
        own[i] = z[i] = inverse[i] * z[i]
    for p in range(first + 1, last):
        sub_xb(x[pattern.target[p]], z, values[p])


@helper
def _backward(x: Floats, k: int, values: Floats, inverse: Floats, pattern: Pattern, z: Floats) -> None:
    """Takes the blocks of a row in descending order, for the prefetcher."""
    own, first, last = x[pattern.order[k]], pattern.start[k], pattern.start[k + 1]
    if _has_one_pivot(inverse):
        total = 0.0
        for p in range(last - 1, first, -1):
            row, other = values[p, 0], x[pattern.target[p]]
            total += dot(head(row), head(other)) + dot(tail(row), tail(other))
        own[0] -= inverse[0] * total
        for i in range(1, 6):
            own[i] = 0.0
        return
    for i in range(6):
        z[i] = 0.0
    for p in range(last - 1, first, -1):
        add_bx(z, values[p], x[pattern.target[p]])
    for i in range(6):
        z[i] = own[i] - inverse[i] * z[i]
    set_xb(own, z, values[first])


@kernel
def solve_in_place(vectors: Floats, values: Floats, inverse_pivots: Floats, pattern: Pattern) -> None:
    """[vector, block, 6] forces become displacements."""
    z = scratch((6,))
    for k in range(len(pattern.order)):
        for n in range(len(vectors)):
            _forward(vectors[n], k, values, inverse_pivots[pattern.order[k]], pattern, z)
    for k in range(len(pattern.order) - 1, -1, -1):
        for n in range(len(vectors)):
            _backward(vectors[n], k, values, inverse_pivots[pattern.order[k]], pattern, z)


@helper
def _solve_tiles(x: Floats, count: int, values: Floats, inverse_pivots: Floats, pattern: Pattern) -> None:
    """The same steps as `solve_in_place`, on the first `count` tiles of each block."""
    start, target, z = pattern.start, pattern.target, scratch((6, _LANES))
    for k in range(len(pattern.order)):
        block, first = pattern.order[k], start[k]
        inverse, narrow = inverse_pivots[block], _has_one_pivot(inverse_pivots[block])
        for t in range(count):
            _set_tile(z, values[first], x[block, t])
            for i in range(6):
                for lane in range(_LANES):
                    x[block, t, i, lane] = inverse[i] * z[i, lane]
            for p in range(first + 1, start[k + 1]):
                if narrow:
                    _sub_outer_tile(x[target[p], t], values[p], x[block, t])
                else:
                    _sub_transposed_tile(x[target[p], t], values[p], x[block, t])
    for k in range(len(pattern.order) - 1, -1, -1):
        block, first = pattern.order[k], start[k]
        inverse, narrow = inverse_pivots[block], _has_one_pivot(inverse_pivots[block])
        for t in range(count):
            for i in range(6):
                for lane in range(_LANES):
                    z[i, lane] = 0.0
            for p in range(start[k + 1] - 1, first, -1):
                if narrow:
                    _add_tile_row(z, values[p], x[target[p], t])
                else:
                    _add_tile(z, values[p], x[target[p], t])
            for i in range(6):
                for lane in range(_LANES):
                    z[i, lane] = x[block, t, i, lane] - inverse[i] * z[i, lane]
            _set_transposed_tile(x[block, t], values[first], z)


@kernel
def _solve_many(
    out: Floats, force: Floats, values: Floats, inverse_pivots: Floats, pattern: Pattern, tiles: Floats
) -> None:
    for first in range(0, len(force), _TILES * _LANES):
        count = min(len(force) - first, _TILES * _LANES)
        used = (count + _LANES - 1) // _LANES
        for block in range(len(tiles)):
            for n in range(used * _LANES):
                for i in range(6):
                    tiles[block, n // _LANES, i, n % _LANES] = force[first + min(n, count - 1), block, i]
        _solve_tiles(tiles, used, values, inverse_pivots, pattern)
        for block in range(len(tiles)):
            for n in range(count):
                for i in range(6):
                    out[first + n, block, i] = tiles[block, n // _LANES, i, n % _LANES]


@kernel
def multiply_into(out: Floats, values: Floats, x: Floats, pattern: Pattern, mirror: float) -> None:
    """Add the products with [vector, block, 6] `x` to `out`, in one pass over the matrix."""
    z = scratch((6,))
    for k in range(len(pattern.order)):
        block, first = pattern.order[k], pattern.start[k]
        for n in range(len(x)):
            for i in range(6):
                z[i] = mirror * x[n, block, i]
            add_xb(out[n, block], z, values[first])
            for p in range(first + 1, pattern.start[k + 1]):
                if pattern.joined[p]:
                    other = pattern.target[p]
                    add_xb(out[n, other], z, values[p])
                    add_bx(out[n, block], values[p], x[n, other])

"""L D L' factorisation on 6 x 6 blocks, without pivoting, so that the pivots count the unstable modes."""

import math

import numpy as np

from intrados.numerics.arrays import Bools, Floats
from intrados.numerics.blocks import add_xb, scratch, set_ab, set_xb, sub_atb, sub_xb
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.sparsity import Pattern
from intrados.numerics.vectors import dot, head, tail


class Factor:
    """Factorises `values` in place. Held degrees of freedom are skipped, and are zero in every solution.

    `negative` is the number of negative pivots, or None if one was zero or not finite.
    """

    def __init__(self, pattern: Pattern, values: Floats, held: Bools) -> None:
        self._pattern, self._values = pattern, values
        self.inverse_pivots = np.empty(held.shape)
        negative = _factorise(values, self.inverse_pivots, pattern, held)
        self.negative = negative if negative >= 0 else None

    def solve(self, force: Floats) -> Floats:
        """`force` is [block, 6], or several such, which then share one pass over the factors."""
        out = np.array(force, dtype=np.float64, order="C")
        _solve(out.reshape(-1, *self.inverse_pivots.shape), self._values, self.inverse_pivots, self._pattern)
        return out


def multiply(pattern: Pattern, values: Floats, vector: Floats, mirror: float = 1.0) -> Floats:
    """A matrix times a [block, 6] vector. `mirror` is 1 for a symmetric matrix and -1 for a skew one."""
    out = np.zeros(vector.shape)
    _multiply(out, values, np.ascontiguousarray(vector), pattern, mirror)
    return out


@helper
def _invert_lower(block: Floats, inverse_pivots: Floats, held: Bools, lower: Floats) -> int:
    """Replace a diagonal block with the inverse of its L. Inverting the whole block would lose digits."""
    negative = 0
    for i in range(6):
        for j in range(6):
            lower[i, j] = 1.0 if i == j else 0.0
    for k in range(6):
        pivot = block[k, k]
        if held[k]:
            inverse_pivots[k] = 0.0
            continue
        if pivot == 0.0 or not math.isfinite(pivot):
            return -1
        negative += pivot < 0.0
        inverse_pivots[k] = inverse = 1.0 / pivot
        for i in range(k + 1, 6):
            ratio = block[k, i] * inverse
            for j in range(i, 6):
                block[i, j] -= ratio * block[k, j]
            for j in range(k + 1):
                lower[i, j] -= ratio * lower[k, j]
    for i in range(6):
        for j in range(6):
            block[i, j] = lower[i, j]
    return negative


@kernel
def _factorise(values: Floats, inverse_pivots: Floats, pattern: Pattern, held: Bools) -> int:
    start, column, scaled, lower = pattern.start, pattern.column, scratch((6, 6)), scratch((6, 6))
    negative = 0
    for k in range(len(pattern.order)):
        first, last, block = start[k], start[k + 1], pattern.order[k]
        pivots = inverse_pivots[block]
        found = _invert_lower(values[first], pivots, held[block], lower)
        if found < 0:
            return -1
        negative += found
        for p in range(first + 1, last):
            set_ab(values[p], values[first], values[p])
        for p in range(first + 1, last):
            for i in range(6):
                for j in range(6):
                    scaled[i, j] = pivots[i] * values[p, i, j]
            slot = start[column[p]]
            for q in range(p, last):
                while column[slot] != column[q]:
                    slot += 1
                sub_atb(values[slot], scaled, values[q])
    return negative


@helper
def _row_times(block: Floats, i: int, x: Floats) -> float:
    return dot(head(block[i]), head(x)) + dot(tail(block[i]), tail(x))


@kernel
def _solve(vectors: Floats, values: Floats, inverse_pivots: Floats, pattern: Pattern) -> None:
    start, target, z = pattern.start, pattern.target, scratch((6,))
    for k in range(len(pattern.order)):
        block = pattern.order[k]
        for n in range(len(vectors)):
            x = vectors[n]
            for i in range(6):
                z[i] = inverse_pivots[block, i] * _row_times(values[start[k]], i, x[block])
            for i in range(6):
                x[block, i] = z[i]
            for p in range(start[k] + 1, start[k + 1]):
                sub_xb(x[target[p]], z, values[p])
    for k in range(len(pattern.order) - 1, -1, -1):
        block = pattern.order[k]
        for n in range(len(vectors)):
            x = vectors[n]
            for i in range(6):
                z[i] = 0.0
            for p in range(start[k + 1] - 1, start[k], -1):  # in descending order, for the prefetcher
                for i in range(6):
                    z[i] += _row_times(values[p], i, x[target[p]])
            for i in range(6):
                z[i] = x[block, i] - inverse_pivots[block, i] * z[i]
            set_xb(x[block], z, values[start[k]])


@kernel
def _multiply(out: Floats, values: Floats, x: Floats, pattern: Pattern, mirror: float) -> None:
    z = scratch((6,))
    for k in range(len(pattern.order)):
        block, first = pattern.order[k], pattern.start[k]
        for i in range(6):
            z[i] = mirror * x[block, i]
        add_xb(out[block], z, values[first])
        for p in range(first + 1, pattern.start[k + 1]):
            if not pattern.joined[p]:
                continue
            other = pattern.target[p]
            add_xb(out[other], z, values[p])
            for i in range(6):
                out[block, i] += _row_times(values[p], i, x[other])

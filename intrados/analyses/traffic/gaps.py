"""Which cables are slack, for many loads at once, with no further solution of the structure.

A slack cable is a taut one that has been shortened by its gap, until it has no force:

    N = forces + coupling gaps,    N >= 0,  gaps >= 0,  N gaps = 0

`forces` are those with every cable taut. This linear complementarity problem is solved by the dual active set
method of Goldfarb and Idnani, with a Cholesky factor of the slack cables' coupling. That copes with a
singular coupling, as in cross bracing, and tells when the cables that are left cannot hold the load.
"""

import math
from typing import NamedTuple

import numpy as np

from intrados.numerics.arrays import Bools, Floats, Ints
from intrados.numerics.compiled import helper, kernel

_ROUNDING = 1e-9  # of the largest force: a compression that is none
_LEAST_LEFT = 1e-9  # of a cable's own stiffness: with less between its ends, the rest is a mechanism


class Gaps(NamedTuple):
    gaps: Floats  # [row, cable]
    weights: Floats  # [row, cable] the rate of `per_gap` times `gaps` with `forces`, for these slack cables
    stands: Bools  # [row] false where the structure is a mechanism, or buckles, without its slack cables


def settle(
    coupling: Floats,
    stiffness: Floats,
    forces: Floats,
    per_gap: Floats | None = None,
    guess: Bools | None = None,
) -> Gaps:
    """`coupling` is symmetric, and `stiffness` is each cable's EA / L. The rest are [row, cable].

    `per_gap` is the rate of one value with each gap. A `guess` of the slack cables saves time.
    """
    shape, count = forces.shape, len(stiffness)
    out = Gaps(np.zeros(shape), np.zeros(shape), np.ones(len(forces), dtype=bool))
    per_gap = np.zeros(shape) if per_gap is None else per_gap
    guess = np.zeros(shape, dtype=bool) if guess is None else guess
    coupling, forces, per_gap = map(np.ascontiguousarray, (coupling, forces, per_gap))
    work = np.empty((count, count)), np.empty(count, dtype=np.int64), np.empty((2, count))
    _settle(*out, coupling, _LEAST_LEFT * stiffness, forces, per_gap, np.ascontiguousarray(guess), *work)
    return out


@helper
def _forward(x: Floats, lower: Floats, size: int, source: Floats, slack: Ints) -> None:
    """x = inverse(L) source[slack]"""
    for i in range(size):
        total = source[slack[i]]
        for k in range(i):
            total -= lower[i, k] * x[k]
        x[i] = total / lower[i, i]


@helper
def _backward(x: Floats, lower: Floats, size: int) -> None:
    """x = inverse(L') x"""
    for i in range(size - 1, -1, -1):
        x[i] = found = x[i] / lower[i, i]
        for k in range(i):
            x[k] -= lower[i, k] * found


@helper
def _next_row(lower: Floats, size: int, coupling: Floats, slack: Ints, cable: int) -> float:
    """Fill the factor's next row for this cable, and give its pivot: the stiffness that is left to it."""
    _forward(lower[size], lower, size, coupling[cable], slack)
    pivot = coupling[cable, cable]
    for k in range(size):
        pivot -= lower[size, k] * lower[size, k]
    return float(pivot)


@helper
def _remove(lower: Floats, size: int, slack: Ints, gone: int) -> None:
    """Take a row out of the factor, and make it triangular again by Givens rotations."""
    for i in range(gone, size - 1):
        slack[i] = slack[i + 1]
        for k in range(i + 2):
            lower[i, k] = lower[i + 1, k]
    for k in range(gone, size - 1):
        radius = math.sqrt(lower[k, k] * lower[k, k] + lower[k, k + 1] * lower[k, k + 1])
        c, s = lower[k, k] / radius, lower[k, k + 1] / radius
        for i in range(k, size - 1):
            a, b = lower[i, k], lower[i, k + 1]
            lower[i, k], lower[i, k + 1] = c * a + s * b, c * b - s * a


@helper
def _prune(gaps: Floats, lower: Floats, size: int, slack: Ints, forces: Floats, x: Floats) -> int:
    """Drop cables from a guess until all its gaps are open, and give the number left."""
    before = -1
    while size != before:
        before = size
        _forward(x, lower, size, forces, slack)
        _backward(x, lower, size)
        for i in range(before - 1, -1, -1):
            if x[i] >= 0:
                _remove(lower, size, slack, i)
                size -= 1
    for i in range(size):
        gaps[slack[i]] = -x[i]
    return size


@helper
def _open(
    gaps: Floats,
    lower: Floats,
    size: int,
    slack: Ints,
    coupling: Floats,
    cable: int,
    pushed: float,
    least: float,
    x: Floats,
) -> int:
    """Open one gap until its compression `pushed` is gone; others may close. Give the number slack, or -1."""
    while True:
        pivot = _next_row(lower, size, coupling, slack, cable)
        for i in range(size):
            x[i] = lower[size, i]
        _backward(x, lower, size)
        step, closes = pushed / pivot if pivot > least else math.inf, -1
        for i in range(size):
            if x[i] > _ROUNDING and gaps[slack[i]] < step * x[i]:
                step, closes = gaps[slack[i]] / x[i], i
        if step == math.inf:
            return -1
        for i in range(size):
            gaps[slack[i]] -= step * x[i]
        gaps[cable] += step
        if closes < 0:
            lower[size, size], slack[size] = math.sqrt(pivot), cable
            return size + 1
        gaps[slack[closes]], pushed = 0.0, pushed - step * pivot
        _remove(lower, size, slack, closes)
        size -= 1


@helper
def _most_pushed(
    now: Floats, forces: Floats, coupling: Floats, gaps: Floats, slack: Ints, size: int, noise: float
) -> int:
    """Fill `now` with N, and give the taut cable in most compression, or -1."""
    for j in range(len(now)):
        now[j] = forces[j]
    for i in range(size):
        gap, row = gaps[slack[i]], coupling[slack[i]]
        for j in range(len(now)):
            now[j] += gap * row[j]
    for i in range(size):
        now[slack[i]] = 0.0
    cable, least = -1, -noise
    for j in range(len(now)):
        if now[j] < least:
            cable, least = j, now[j]
    return cable


@kernel
def _settle(
    gaps: Floats,
    weights: Floats,
    stands: Bools,
    coupling: Floats,
    least: Floats,
    forces: Floats,
    per_gap: Floats,
    guess: Bools,
    lower: Floats,
    slack: Ints,
    work: Floats,
) -> None:
    x, now, count = work[0], work[1], len(least)
    for n in range(len(forces)):
        size, noise = 0, 0.0
        for j in range(count):
            noise = max(noise, _ROUNDING * abs(forces[n, j]))
            if guess[n, j]:
                pivot = _next_row(lower, size, coupling, slack, j)
                if pivot > least[j]:
                    lower[size, size], slack[size] = math.sqrt(pivot), j
                    size += 1
        size, stands[n] = _prune(gaps[n], lower, size, slack, forces[n], x), False
        for _ in range(20 * count + 1):
            j = _most_pushed(now, forces[n], coupling, gaps[n], slack, size, noise)
            if j < 0:
                stands[n] = True
                break
            size = _open(gaps[n], lower, size, slack, coupling, j, -now[j], least[j], x)
            if size < 0:
                gaps[n, j] = max(gaps[n, j], -now[j] / least[j])  # so that it counts among the slack ones
                break
        if stands[n]:
            _forward(x, lower, size, per_gap[n], slack)
            _backward(x, lower, size)
            for i in range(size):
                weights[n, slack[i]] = -x[i]

"""Lanczos iteration for the lowest eigenvalues above a shift of the symmetric problem (K + factor G) x = 0.

The operator inverse(A) (-G), with A = K + shift G, has eigenvalues 1 / (factor - shift), and is symmetric in
the inner product of A. That is positive definite once the modes below the shift are taken out. Each vector v
of the basis is kept with its force A v. The forces are orthogonalised, and v is solved for afresh, so that it
always meets the constraints and A is never multiplied.

ARPACK cannot move its shift, and spends longer in its calls to Python than in the solves of a small model.
"""

import math
from typing import NamedTuple

import numpy as np

from intrados.numerics.arrays import Floats
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.factorisation import Factor, multiply, multiply_into, solve_in_place
from intrados.numerics.reductions import accumulate
from intrados.numerics.sparsity import Pattern

MARGIN = 1e-4  # factors closer than this fraction count as one
_TOLERANCE = 1e-6  # of a residual in the norm of K, as a fraction of its mode
_USED_UP = 1e-16  # a new vector with less than this share of the energy of the last is rounding
_MOST_STEPS = 48
_STEP_WORK = 2000  # blocks of the factors whose solve takes as long as a test of convergence


class Ritz(NamedTuple):
    """Approximate eigenpairs, lowest first, of which the leading `converged` are exact enough."""

    inverses: Floats  # 1 / (factor - shift), each no more than the true one
    residuals: Floats  # bounds on the errors of those
    vectors: Floats  # [mode, block, 6]
    converged: int


def ritz_pairs(
    shifted: Factor, shift: float, geometric: Floats, known: Floats, start: Floats, count: int
) -> Ritz:
    """One run of limited length, for the next `count` modes and any that equal the last of them.

    The [mode, block, 6] vectors `known` are left out, and must include every mode below the shift.
    """
    pattern, first = shifted.pattern, len(known)
    end = first + 1 + min(2 * count + 20, _MOST_STEPS)
    basis, forces = np.empty((2, end, *start.shape))
    basis[:first], basis[first] = known, start
    if first:
        pushed = multiply(pattern, geometric, known)
        forces[:first] = pushed / np.einsum("mbi,mbi->m", pushed, known)[:, None, None]
    matrices, tridiagonal = (geometric, shifted.values, shifted.inverse_pivots, pattern), np.zeros((end, end))
    done, stride = first, min(max(_STEP_WORK // len(geometric), 2), 10)
    while True:
        goal = min(max(done, first + count + 2) + stride, end)
        done = _extend(basis, forces, tridiagonal, first, done, goal, *matrices)
        size = done - first - (done == goal)
        ritz = _ritz(tridiagonal[first : first + size + 1, first : first + size], shift, count)
        if ritz.converged == len(ritz.inverses) >= count or done < goal or done == end:
            return ritz._replace(vectors=mixed(ritz.vectors, basis[first : first + size]))


def mixed(mix: Floats, basis: Floats) -> Floats:
    """Sums of [vector, block, 6] by [vector, sum] weights. In BLAS their bits would depend on its threads."""
    return np.asarray(np.einsum("vs,vbi->sbi", mix, basis))


def _ritz(tridiagonal: Floats, shift: float, count: int) -> Ritz:
    """From the operator on the basis, with a last row for the next vector. Its vectors are [basis, mode]."""
    if not tridiagonal.size:
        return Ritz(np.empty(0), np.empty(0), np.empty((0, 0)), 0)
    inverses, mix = np.linalg.eigh(tridiagonal[:-1])
    inverses, mix = inverses[::-1], mix[:, ::-1]
    if count < len(inverses) and (last := inverses[count - 1]) > 0:
        count = int(np.count_nonzero(inverses >= last / (1 + MARGIN * (1 + shift * last))))
    inverses, mix = inverses[:count], mix[:, :count]
    residuals = np.abs(tridiagonal[-1, -1] * mix[-1])
    # A mode has 1 + shift * inverse times as much energy in K as in A.
    exact = residuals < _TOLERANCE * inverses * np.sqrt(1 + shift * np.abs(inverses))
    return Ritz(inverses, residuals, mix, len(exact) if exact.all() else int(exact.argmin()))


@helper
def _dot(a: Floats, b: Floats) -> float:
    total, left, right = 0.0, a.flat, b.flat
    for i in range(a.size):
        total = accumulate(total, left[i] * right[i])
    return total


@helper
def _remove(force: Floats, vector: Floats, its_force: Floats) -> float:
    """Make `force` do no work on `vector`. Returns the work that it did."""
    work, out, taken = _dot(vector, force), force.flat, its_force.flat
    for i in range(force.size):
        out[i] -= work * taken[i]
    return work


@kernel
def _extend(
    basis: Floats,
    forces: Floats,
    tridiagonal: Floats,
    first: int,
    done: int,
    goal: int,
    geometric: Floats,
    values: Floats,
    inverse_pivots: Floats,
    pattern: Pattern,
) -> int:
    """Make the vectors from `done` to `goal`, and return where it stopped: sooner, if the space is used up.

    Those before `first` are known modes, and `basis[first]` holds the start until it is replaced.
    """
    pivots, size = inverse_pivots.flat, inverse_pivots.size
    for j in range(done, goal):
        force, vector, last = forces[j].flat, basis[j].flat, max(j - 1, first)
        for i in range(size):
            force[i] = 0.0
        multiply_into(forces[j : j + 1], geometric, basis[last : last + 1], pattern, 1.0)
        for i in range(size):
            force[i] = -force[i] if pivots[i] else 0.0
        # The large parts go first, and then what rounding has left of all.
        large = range(first) if j == first else range(max(j - 2, first), j)
        before = 0.0
        for rows in (large, range(j)):
            for k in rows:
                work = _remove(forces[j], basis[k], forces[k])
                if k >= first:
                    before += work * work
                if k == last:
                    tridiagonal[k, k] += work
        for i in range(size):
            vector[i] = force[i]
        solve_in_place(basis[j : j + 1], values, inverse_pivots, pattern)
        energy = _dot(basis[j], forces[j])
        if j > first:
            tridiagonal[j, last] = math.sqrt(abs(energy))
        if not energy > _USED_UP * before:
            return j
        scale = 1 / math.sqrt(energy)
        for i in range(size):
            vector[i] *= scale
            force[i] *= scale
    return goal

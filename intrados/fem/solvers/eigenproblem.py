"""The lowest positive eigenvalues of (K + factor G) x = 0, with proof that none is missed.

The operator inverse(K + shift G) (-G) has eigenvalues 1 / (factor - shift), so with the shift below the
lowest factor the wanted ones are the largest. The negative pivots of K + factor G count the eigenvalues
below `factor` (Sylvester's law of inertia), which is the proof.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from intrados.errors import SolveError
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Matrix
from intrados.fem.solvers.eigenpairs import eigenpairs, start_vector
from intrados.fem.solvers.tangent import Tangent
from intrados.model.limits import MAX_MODE_ELEMENTS
from intrados.numerics.arrays import Floats, largest
from intrados.numerics.overflow import PastLimitError

UNSYMMETRIC = (
    "followers with a free end, or moments about a fixed axis, make the stiffness unsymmetric: it is not "
    "proved that no lower mode was missed"
)
_MARGIN = 1e-4  # factors closer than this count as one
_WIDEST = 1e8  # a factor this many times the first of either sign is rounding
_LARGEST_CLUSTER = 8  # of equal factors beyond those asked for, that is still worth finding whole


class Eigenpairs(NamedTuple):
    factors: Floats
    vectors: Floats  # [mode, block, 6]


def without_idle_skew(mesh: Mesh, matrix: Matrix) -> Matrix:
    """Drops a skew part that cancels on the free degrees of freedom.

    That of a pressure between two supports does.
    """
    if matrix.skew is None:
        return matrix
    symmetric, x = matrix._replace(skew=None), start_vector(mesh)
    plain = symmetric.times(x)
    sizes = [largest(mesh.free(y)[: len(mesh.points)] / mesh.scale) for y in (matrix.times(x) - plain, plain)]
    return symmetric if sizes[0] <= 1e-7 * sizes[1] else matrix


class Eigenproblem:
    """`base` is K factorised; factors beyond `ceiling` have no meaning. The proof holds if it is `symmetric`.

    An eigenvalue of an unsymmetric problem is taken as real if its imaginary part is less than `tolerance`
    times its real part. `least_complex` is the size of the lowest that was passed over for being complex.
    """

    def __init__(
        self,
        mesh: Mesh,
        stiffness: Matrix,
        geometric: Matrix,
        base: Tangent,
        ceiling: float,
        tolerance: float,
    ) -> None:
        self._mesh, self._stiffness, self._geometric = mesh, stiffness, geometric
        self._shift, self._tangent, self._ceiling = 0.0, base, ceiling
        self.symmetric = stiffness.skew is None and geometric.skew is None
        self._tolerance, self.least_complex = 1e-3 if self.symmetric else tolerance, np.inf
        self._choose_shift()

    def _at(self, factor: float) -> Tangent:
        return Tangent(self._mesh, self._stiffness.plus(factor, self._geometric))

    def _apply(self, x: Floats) -> Floats:
        return -self._tangent.solve(self._geometric.times(x))

    def _choose_shift(self) -> None:
        """Slender ties buckle early under the reversed load; a shift is needed only to get clear of that."""
        nodes, scale = len(self._mesh.points), self._mesh.scale
        x = start_vector(self._mesh)
        for _ in range(4):
            last, x = x, self._apply(x)
            growth = largest(x[:nodes] * scale)
            if not growth * self._ceiling > 1:
                self._ceiling = 0.0
                return
            x /= growth
        if np.vdot(x[:nodes] * scale, last[:nodes] * scale) > 0:
            self._ceiling = min(self._ceiling, _WIDEST / growth)
            return
        shift = 0.5 / growth
        while (tangent := self._at(shift)).indefinite == 0:
            self._shift, self._tangent, shift = shift, tangent, 4 * shift
            if shift > self._ceiling:
                self._ceiling = 0.0
                return
        self._ceiling = min(self._ceiling, _WIDEST * shift)

    def _below(self, factor: float) -> int:
        count = self._at(factor).indefinite
        return self._below(factor * (1 + 1e-9)) if count is None else count

    def _search(self, count: int, known: Floats, seed: int) -> Eigenpairs:
        """Some more eigenpairs, from the part of the space that the `known` vectors leave."""
        operator = self._apply
        if len(known):
            pushed = np.array([self._geometric.times(x) for x in known])
            duals = pushed / np.einsum("mbi,mbi->m", pushed, known)[:, None, None]

            def operator(x: Floats) -> Floats:
                y = self._apply(x)
                return np.asarray(y - np.tensordot(np.tensordot(duals, y, 2), known, 1))

        values, vectors = eigenpairs(self._mesh, operator, count, "LR", seed)
        real = np.abs(values.imag) <= self._tolerance * values.real
        meant = values.real * self._ceiling > 1
        passed, real = values[meant & ~real], real & meant
        if not self.symmetric:
            self.least_complex = float(np.abs(self._shift + 1 / passed).min(initial=np.inf))
            return Eigenpairs(self._shift + 1 / values[real].real, vectors[real])
        return self._best_in(np.concatenate([known, vectors[real]]))

    def _best_in(self, basis: Floats) -> Eigenpairs:
        """Rayleigh-Ritz: doubles the digits of the factors, and makes the modes of equal ones orthogonal."""
        if not len(basis):
            return Eigenpairs(np.empty(0), basis)
        k, g = (
            np.tensordot(basis, [m.times(x) for x in basis], ((1, 2), (1, 2)))
            for m in (self._stiffness, self._geometric)
        )
        scale = 1 / np.sqrt(np.abs(np.diag(k)))
        sizes, mix = eigh(k * scale * scale[:, None])
        mix = scale[:, None] * mix[:, sizes > 1e-10] / np.sqrt(sizes[sizes > 1e-10])
        inverses, ritz = eigh(-mix.T @ g @ mix)
        kept = np.flatnonzero(inverses * self._ceiling > 1)[::-1]
        return Eigenpairs(1 / inverses[kept], np.tensordot((mix @ ritz[:, kept]).T, basis, 1))

    def lowest(self, count: int) -> Eigenpairs:
        """At least `count` eigenpairs, or all that there are."""
        if count * (elements := len(self._mesh.member)) > MAX_MODE_ELEMENTS:
            raise PastLimitError(
                f"{count} modes times {elements} elements is past the limit of {MAX_MODE_ELEMENTS}. Ask for "
                "fewer `modes`, or give fewer `divisions`"
            )
        nothing = np.empty((0, *self._mesh.held.shape))
        if not self._ceiling:
            return Eigenpairs(np.empty(0), nothing)
        if not self.symmetric:
            return self._search(count + 4, nothing, 0)
        pairs = self._search(count, nothing, 0)
        for seed in range(1, 12):
            factors = pairs.factors
            top = factors[count - 1] * (1 + _MARGIN) if len(factors) >= count else self._ceiling
            found = int(np.sum(factors < top))
            missing = self._below(top) - found
            if missing > _LARGEST_CLUSTER and len(factors) >= count:
                under = top * (1 - 2 * _MARGIN)
                missing = self._below(under) - int(np.sum(factors < under))
            if missing == 0:
                return Eigenpairs(factors[:found], pairs.vectors[:found])
            if missing < 0:
                break
            pairs = self._search(min(missing, max(count, _LARGEST_CLUSTER)), pairs.vectors, seed)
        raise SolveError(
            "the modes found do not match the count of them, so rounding has spoiled one or the "
            'other. Use fewer `divisions` or `modes`, and kind = "rigid" in place of a very stiff member'
        )

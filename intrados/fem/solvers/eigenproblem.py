"""The lowest positive eigenvalues of (K + factor G) x = 0, with proof that none is missed.

The operator inverse(K + shift G) (-G) has eigenvalues 1 / (factor - shift), so with the shift below the
lowest factor the wanted ones are the largest. The negative pivots of K + factor G count the eigenvalues
below `factor` (Sylvester's law of inertia), which is the proof.
"""

from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from intrados.errors import SolveError
from intrados.fem.assembly.loading import Loading
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Matrix
from intrados.fem.solvers.eigenpairs import eigenpairs, start_vector
from intrados.fem.solvers.tangent import SPOILED, Tangent
from intrados.fem.solvers.unsymmetry import nonconservative, unsymmetric_by
from intrados.model.limits import MAX_MODE_ELEMENTS
from intrados.numerics.arrays import Floats, largest
from intrados.numerics.overflow import PastLimitError

_PROMISE = 1e-3  # the fraction of a factor to which the proof holds
_MARGIN = 1e-4  # factors closer than this count as one
_WIDEST = 1e8  # a factor this many times the first of either sign is rounding, unless many are asked for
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
    """`base` is K + origin G factorised, a stable state. Factors beyond `ceiling` have no meaning.

    An eigenvalue of an unsymmetric problem is taken as real if its imaginary part is less than `tolerance`
    times its real part. `least_complex` is the size of the lowest that was passed over for being complex.

    `guess` has approximate factors, lowest first, and either their vectors on this mesh or no vectors. It
    only saves work: a poor one changes neither the answer nor its proof.
    """

    def __init__(
        self,
        mesh: Mesh,
        stiffness: Matrix,
        geometric: Matrix,
        base: Tangent,
        ceiling: float,
        tolerance: float,
        origin: float = 0.0,
        guess: Eigenpairs | None = None,
    ) -> None:
        self._guess = guess
        self._mesh, self._geometric, self._origin = mesh, geometric, origin
        self._stiffness = stiffness.plus(origin, geometric) if origin else stiffness
        self._shift, self._tangent, self._highest = 0.0, base, ceiling
        self.symmetric = stiffness.skew is None and geometric.skew is None
        self._tolerance, self.least_complex = 1e-3 if self.symmetric else tolerance, np.inf
        self._rounding = base.rounding_error()
        if not self._rounding <= SPOILED:
            cause = "rounding has spoiled the stiffness, so its modes cannot be found"
            raise SolveError(f"{cause}. {mesh.topology.rounding_advice()}")
        self._first = self._choose_shift()
        self._ceiling = min(ceiling, _WIDEST * self._first)

    def _at(self, factor: float) -> Tangent:
        return Tangent(self._mesh, self._stiffness.plus(factor, self._geometric))

    def _apply(self, x: Floats) -> Floats:
        return -self._tangent.solve(self._geometric.times(x))

    def _choose_shift(self) -> float:
        """Returns about the size of the first factor, or 0 if there is none.

        Slender ties buckle early under the reversed load; a shift is needed only to get clear of that.
        """
        nodes, scale = len(self._mesh.points), self._mesh.scale
        x = start_vector(self._mesh)
        for _ in range(4):
            last, x = x, self._apply(x)
            growth = largest(x[:nodes] * scale)
            if not growth * self._highest > 1:
                return 0.0
            x /= growth
        if np.vdot(x[:nodes] * scale, last[:nodes] * scale) > 0:
            return 1 / growth
        shift = 0.5 / growth
        while (tangent := self._at(shift)).indefinite == 0:
            self._shift, self._tangent, shift = shift, tangent, 4 * shift
            if shift > self._highest:
                return 0.0
        return shift

    def _below(self, factor: float) -> int:
        count = self._at(factor).indefinite
        return self._below(factor * (1 + 1e-9)) if count is None else count

    def count_below(self, factor: float) -> int:
        """How many factors lie between the origin and this one; if unsymmetric, of the symmetric part."""
        return self._below(factor - self._origin)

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

    def doubts(self, factors: Floats, *loadings: Loading) -> tuple[str, ...]:
        """Why it is not proved that these are the lowest factors under these loads; nothing if it is.

        A matrix whose symmetric part is positive definite cannot be singular. So the pivots serve for an
        unsymmetric one too, if they change sign at the factors. Under loads with a potential, none flutters.
        """
        unproved, found = "it is not proved that no lower mode was missed", []
        if self._rounding > _PROMISE:
            cause = f"rounding may have changed the lowest modes by {self._rounding:.1%}, and {unproved}"
            found.append(f"{cause}. {self._mesh.topology.rounding_advice()}")
        if not self.symmetric and (nonconservative(*loadings) or not self._counted(factors - self._origin)):
            found.append(
                f"{unsymmetric_by(self._mesh, *loadings)}: {unproved}, and flutter is not looked for"
            )
        return tuple(found)

    def _counted(self, factors: Floats) -> bool:
        """Whether the symmetric part has no more modes than these below the first of them and the last."""
        ends = factors[[0, -1]] if len(factors) else np.array([self._ceiling])
        return all(self._below((1 - _PROMISE) * end) <= np.sum(factors < end) for end in np.unique(ends))

    def lowest(self, count: int) -> Eigenpairs:
        """At least `count` eigenpairs, or all that there are."""
        # The square of a beam's frequency grows as the fourth power of the mode's number.
        self._ceiling = min(self._highest, max(_WIDEST, 100.0 * count**4) * self._first)
        factors, vectors = self._above_origin(count)
        return Eigenpairs(self._origin + factors, vectors)

    def _above_origin(self, count: int) -> Eigenpairs:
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
            "the modes found do not match the count of them, so rounding has spoiled one or the other. "
            f"{self._mesh.topology.rounding_advice()}"
        )

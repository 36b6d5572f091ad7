"""A factorised stiffness matrix: solves with it, and counts its unstable modes."""

from functools import cached_property

import numpy as np
from scipy.sparse.linalg import SuperLU, splu

from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Matrix
from intrados.fem.solvers.eigenpairs import Complex, eigenpairs
from intrados.numerics.arrays import Floats, largest
from intrados.numerics.factorisation import Factor, multiply


def on_support_axes(mesh: Mesh, values: Floats) -> Floats:
    """Rotate the blocks of skewed supports onto their own axes, in place."""
    supports = mesh.topology.supports
    if len(supports.skewed):
        for blocks, view in ((mesh.pattern.source, values), (mesh.pattern.target, values.swapaxes(1, 2))):
            slots = np.flatnonzero(np.isin(blocks, supports.skewed))
            view[slots] = supports.rotation[np.searchsorted(supports.skewed, blocks[slots])] @ view[slots]
    return values


class Tangent:
    """Overwrites the matrix that it is given.

    `indefinite` counts the negative eigenvalues of the symmetric part; it is None if that is singular.
    """

    def __init__(self, mesh: Mesh, matrix: Matrix) -> None:
        self._mesh = mesh
        values = on_support_axes(mesh, matrix.values)
        self._skew = None if matrix.skew is None else on_support_axes(mesh, matrix.skew)
        self._whole = values if self._skew is None else values.copy()
        self.factor = Factor(mesh.pattern, values, mesh.held)
        negative = self.factor.negative
        self.indefinite = None if negative is None else negative - mesh.negative_pivots

    def solve(self, force: Floats) -> Floats:
        """`force` is [block, 6] on global axes, or several such."""
        supports = self._mesh.topology.supports
        force = supports.to_own(force)
        if self._skew is None:
            return supports.to_global(self.factor.solve(force))
        each = [self._solve_whole(one, self._skew) for one in force.reshape(-1, *self._mesh.held.shape)]
        return supports.to_global(np.reshape(each, force.shape))

    def _solve_whole(self, force: Floats, skew: Floats) -> Floats:
        """A small skew part is met by iteration on the symmetric factors."""
        if "_lower_upper" not in self.__dict__:
            out, change = self.factor.solve(force), np.inf
            for _ in range(12):
                last, out = out, self.factor.solve(force - multiply(self._mesh.pattern, skew, out, -1.0))
                before, change = change, largest(out - last)
                if change <= 1e-10 * largest(out):
                    return out
                if change > 0.2 * before:
                    break
        out, free = np.zeros(force.shape), ~self._mesh.held
        out[free] = self._lower_upper.solve(force[free]) if self._lower_upper else np.nan
        return out

    @cached_property
    def _lower_upper(self) -> "SuperLU[np.float64] | None":
        free = np.flatnonzero(~self._mesh.held)
        try:
            return splu(self._mesh.pattern.to_scipy(self._whole, self._skew)[free][:, free].tocsc())
        except RuntimeError:  # exactly singular
            return None

    @cached_property
    def unstable(self) -> int | None:
        """The number of unstable modes. The count of pivots proves it only for a symmetric matrix."""
        if self._skew is None or not self.indefinite:
            return self.indefinite
        inverses, _ = self.softest(self.indefinite + 4)
        return int(np.sum((inverses.real < 0) & (np.abs(inverses.imag) <= 1e-6 * np.abs(inverses))))

    def softest(self, count: int) -> tuple[Complex, Floats]:
        """The inverses of the eigenvalues nearest zero, and their [mode, block, 6] vectors."""
        mesh = self._mesh
        weights = mesh.scales**2
        weights[mesh.multipliers] = 0.0
        return eigenpairs(mesh, lambda x: self.solve(weights * x), count, "LM")

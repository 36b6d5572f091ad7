"""A factorised stiffness matrix: solves with it, and counts its unstable modes."""

import math
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Matrix
from intrados.fem.solvers.eigenpairs import Complex, eigenpairs, start_vector
from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.compiled import kernel
from intrados.numerics.factorisation import Factor, multiply

if TYPE_CHECKING:
    from scipy.sparse.linalg import SuperLU

SPOILED = 0.1  # a `rounding_error` past which the signs of the pivots mean nothing
_MOST_INSPECTED = 50  # negative pivots; a state with more counts as buckled, as its modes take long to find
_ITERATIONS, _SLIGHT = 4, 0.25


def on_support_axes(mesh: Mesh, values: Floats) -> Floats:
    """Rotate the blocks of skewed supports onto their own axes, in place."""
    supports = mesh.topology.supports
    if len(supports.skewed):
        for blocks, view in ((mesh.pattern.source, values), (mesh.pattern.target, values.swapaxes(1, 2))):
            slots = np.flatnonzero(np.isin(blocks, supports.skewed))
            view[slots] = supports.rotation[np.searchsorted(supports.skewed, blocks[slots])] @ view[slots]
    return values


def _common_radius(first: Complex, second: Complex) -> float:
    """The last gap in which both sets of eigenvalues are whole, so that none is lost from just one."""
    if not (len(first) and len(second)):
        return np.inf
    sizes = np.sort(np.abs(np.concatenate([first, second])))
    sizes = sizes[sizes <= min(np.abs(first).max(), np.abs(second).max())]
    gaps = np.flatnonzero(sizes[1:] > 1.05 * sizes[:-1])
    return float(sizes[gaps[-1] : gaps[-1] + 2].mean()) if len(gaps) else np.inf


@kernel
def _add_diagonal(out: Floats, stiffness: Floats, shape: Ints, nodes: Ints, chord: Floats) -> None:
    """Roughly the diagonal of the elastic matrix, from each element's K."""
    for e in range(len(shape)):
        k = stiffness[shape[e]]
        softest = min(k[0, 0], k[1, 1], k[2, 2])
        for end in range(2):
            for i in range(3):
                out[nodes[e, end], i] += k[i, i]
                out[nodes[e, end], 3 + i] += k[3 + i, 3 + i] + softest * (chord[e, i] * chord[e, i])


class Tangent:
    """Overwrites the matrix that it is given. A symmetric one may come as its `Factor`.

    `indefinite` counts the negative eigenvalues of the symmetric part; it is None if that is singular.
    """

    def __init__(self, mesh: Mesh, matrix: Matrix | Factor) -> None:
        self.mesh = mesh
        self._skew: Floats | None = None
        if isinstance(matrix, Factor):
            self._whole, self.factor = matrix.values, matrix
        else:
            values = on_support_axes(mesh, matrix.values)
            self._skew = None if matrix.skew is None else on_support_axes(mesh, matrix.skew)
            self._whole = values if self._skew is None else values.copy()
            self.factor = Factor(mesh.pattern, values, mesh.held)
        negative = self.factor.negative
        self.indefinite = None if negative is None else negative - mesh.negative_pivots

    def solve(self, force: Floats) -> Floats:
        """`force` is [block, 6] on global axes, or several such."""
        supports = self.mesh.topology.supports
        force = supports.to_own(force)
        if self._skew is None or not force.size:
            return supports.to_global(self.factor.solve(force))
        several = force.reshape(-1, *self.mesh.held.shape)
        return supports.to_global(self._solve_whole(several, self._skew).reshape(force.shape))

    def _solve_whole(self, forces: Floats, skew: Floats) -> Floats:
        """A small skew part is met by iteration on the symmetric factors, for each force until it settles."""
        out, rows = np.zeros(forces.shape), np.arange(len(forces))
        if "_lower_upper" not in self.__dict__:
            x, change = self.factor.solve(forces), np.full(len(forces), np.inf)
            for _ in range(12):
                last, x = x, self.factor.solve(forces - multiply(self.mesh.pattern, skew, x, -1.0))
                before, change = change, np.abs(x - last).max(axis=(1, 2))
                going = ~(change <= 1e-10 * np.abs(x).max(axis=(1, 2)))
                if not going.all():
                    out[rows] = x
                    if not going.any():
                        return out
                    rows, forces, x, before, change = (a[going] for a in (rows, forces, x, before, change))
                if (change > 0.2 * before).any():
                    break
        free = ~self.mesh.held
        for row, force in zip(rows, forces, strict=True):
            out[row][free] = self._lower_upper.solve(force[free]) if self._lower_upper else np.nan
        return out

    @cached_property
    def _lower_upper(self) -> "SuperLU[np.float64] | None":
        from scipy.sparse.linalg import splu

        free = np.flatnonzero(~self.mesh.held)
        try:
            return splu(self.mesh.pattern.to_scipy(self._whole, self._skew)[free][:, free].tocsc())
        except RuntimeError:  # exactly singular
            return None

    @cached_property
    def _nearest(self) -> Complex:
        """The eigenvalues nearest zero, where the pivots do not tell their signs."""
        if self._skew is None or not self.indefinite or self.indefinite > _MOST_INSPECTED:
            return np.empty(0, dtype=np.complex128)
        inverses, _ = self.softest(self.indefinite + 6)
        found = 1 / inverses[inverses != 0]
        hidden = np.sum(found.real < 0) < self.indefinite and self._is_slight(self._skew)
        return np.asarray(found[:0] if hidden else found)

    def _is_slight(self, skew: Floats) -> bool:
        """Whether no share of the skew part can make the matrix singular, so that the pivots still tell.

        That holds if iteration on the symmetric factors converges. It matters where soft modes that are
        stable, such as the twist of open sections, lie nearer zero than the one that has buckled.
        """
        x, growth = self.mesh.topology.supports.to_own(start_vector(self.mesh)), np.inf
        for _ in range(_ITERATIONS):
            before = self.mesh.motion(x)
            for _ in range(2):  # the eigenvalues come in pairs of opposite sign
                x = self.factor.solve(multiply(self.mesh.pattern, skew, x, -1.0))
            if not (after := self.mesh.motion(x)):
                return True
            x, growth = x / after, after / before
        return growth < _SLIGHT

    def _negative(self, radius: float = np.inf) -> tuple[int, int]:
        """How many eigenvalues within this distance of zero have a negative real part; and are real too."""
        if not len(self._nearest):
            return self.indefinite or 0, self.indefinite or 0
        negative = self._nearest[(self._nearest.real < 0) & (np.abs(self._nearest) < radius)]
        return len(negative), int(np.sum(np.abs(negative.imag) <= 1e-6 * np.abs(negative)))

    @cached_property
    def unstable(self) -> int | None:
        """The number of modes that have buckled. The pivots prove it only for a symmetric matrix."""
        return self._negative()[1] if self.indefinite else self.indefinite

    def follow(self, earlier: "Tangent") -> None:
        """Count as buckled only the modes whose eigenvalues have passed through zero since `earlier`.

        Those of an unsymmetric matrix can go round zero as a complex pair, and part again as two negative
        ones. No neighbouring equilibrium arises on the way, so that is possible flutter and not buckling. A
        pair that turns negative together with the symmetric part has passed so near zero that it counts.
        """
        if self._skew is None or not self.indefinite or self.indefinite > _MOST_INSPECTED:
            return
        radius = _common_radius(self._nearest, earlier._nearest)
        (negative, real), (was_negative, was_real) = self._negative(radius), earlier._negative(radius)
        gained = negative - was_negative
        through_zero = real != was_real or self.indefinite - (earlier.indefinite or 0) == gained
        self.unstable = max((earlier.unstable or 0) + gained * through_zero, 0)

    def rounding_error(self, start: Floats | None = None) -> float:
        """An estimate of the fraction by which rounding has changed the stiffness of the softest motion.

        Each entry of the matrix is rounded, which puts a false spring of about eps times the diagonal D at
        each node. One step of inverse iteration finds the motion x with the greatest x' D x / x' K x.
        `start` is the mesh's `start_vector`, if the caller has it.
        """
        mesh, elements = self.mesh, self.mesh.elements
        diagonal = np.zeros(mesh.held.shape)
        _add_diagonal(diagonal, elements.stiffness, elements.shape, elements.nodes, elements.chord)
        if shells := mesh.topology.layout.shells:
            own = np.einsum("snnii->sni", shells.arrays.stiffness)[shells.arrays.shape[shells.rows]]
            np.add.at(
                diagonal,
                shells.grid.nodes[shells.rows],
                own.reshape(-1, 4, 2, 3).mean(axis=3).repeat(3, axis=2),
            )
        force = np.sqrt(diagonal) * (start_vector(mesh) if start is None else start) * mesh.scale
        x = self.solve(force)
        false_energy = math.ulp(1.0) * np.linalg.norm(diagonal * x * x)  # the springs have either sign
        return float(false_energy / (abs(np.vdot(x, force)) or 1.0))

    def softest(self, count: int) -> tuple[Complex, Floats]:
        """The inverses of the eigenvalues nearest zero, and their [mode, block, 6] vectors."""
        mesh = self.mesh
        weights = mesh.scales**2
        weights[mesh.multipliers] = 0.0
        if len(mesh.warping_rows):
            # Warping on its own then counts as stiff as the twist of its elements, and not as a soft mode.
            own = mesh.elements.warping_stiffness
            least = np.asarray(np.linalg.eigvalsh(mesh.elements.stiffness[:, 3:, 3:])[:, [0, 0]], np.float64)
            weights[mesh.warping] = (mesh.at_warping(own) / mesh.at_warping(least))[:, None]
        return eigenpairs(mesh, lambda x: self.solve(weights * x), count, "LM")

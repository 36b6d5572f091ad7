"""Many eigenpairs of (K - square M) x = 0, by spectrum slicing.

The negative pivots of K - shift M count the eigenvalues below the shift, and so cut the spectrum into slices
of known content. Each is found by block Lanczos iteration on inverse(K - shift M) M, with the shift in its
middle. So the work grows with the number of modes, and not with its square. Only symmetric parts count.
"""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from intrados.errors import SolveError
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Matrix
from intrados.fem.solvers.eigenproblem import Eigenpairs
from intrados.fem.solvers.tangent import Tangent, on_support_axes
from intrados.numerics.arrays import Floats
from intrados.numerics.overflow import OUT_OF_RANGE

if TYPE_CHECKING:
    from scipy.sparse import csr_array

_SLICE = 48  # modes
_BLOCK = 8  # vectors, which the factors solve for side by side
_NARROWEST = 1e-3  # of a slice, as a fraction of its upper end: a cluster so tight is not cut
_WIDEST = 1e4  # the ratio of the ends of a slice, beyond which its lowest modes look alike from its middle
_USED_UP = 1e-14  # a new vector with less than this share of its mass left is rounding
_CLEAN = 1e-5  # one with more than this share left by the last pass needs no other
_PATIENCE = 3  # steps, in which new vectors may bring a missing mode to light
_EDGE = 1e-6  # of an eigenvalue: how far rounding may put it beyond the end of the slice that counted it


class Slices:
    """Eigenvalues beyond `ceiling` have no meaning."""

    def __init__(self, mesh: Mesh, stiffness: Matrix, mass: Matrix, ceiling: float) -> None:
        self._mesh, self._ceiling = mesh, ceiling
        self._stiffness, self._mass = stiffness._replace(skew=None), mass
        self._counts = {0.0: 0}

    def _at(self, shift: float) -> Tangent:
        for nudge in range(8):  # a pivot that is zero by chance changes with the shift
            tangent = Tangent(self._mesh, self._stiffness.plus(-shift * (1 + 1e-9 * nudge), self._mass))
            if tangent.indefinite is not None:
                self._counts[shift] = tangent.indefinite
                return tangent
        raise SolveError(OUT_OF_RANGE)

    def count_below(self, square: float) -> int:
        if (square := min(square, self._ceiling)) not in self._counts:
            self._at(square)
        return self._counts[square]

    def above(self, count: int) -> float:
        """A value with `count` eigenvalues below it and few more; or with all that there are."""
        count, low, high = min(count, self.count_below(self._ceiling)), 0.0, self._ceiling
        while count and high - low > _NARROWEST * high:
            middle = float(np.sqrt(low * high)) if low else high / _WIDEST
            if count <= (found := self.count_below(middle)) <= count + 2 + count // 16 and low:
                return middle
            low, high = (middle, high) if found < count else (low, middle)
        return high

    def _slices(self, low: float, high: float) -> Iterator[tuple[float, float]]:
        if (count := self.count_below(high) - self.count_below(low)) <= 0:
            return
        if count > _SLICE and high - low > _NARROWEST * high:
            middle = ((np.sqrt(low) + np.sqrt(high)) / 2) ** 2
        elif not low and self.count_below(high / _WIDEST):
            middle = high / np.sqrt(_WIDEST)
        else:
            yield low, high
            return
        yield from self._slices(low, middle)
        yield from self._slices(middle, high)

    def below(self, square: float, tolerance: float) -> Eigenpairs:
        """All the pairs below `square`, with unit mass. `tolerance` is that of a vector's residual."""
        mesh, square, free = self._mesh, min(square, self._ceiling), np.flatnonzero(~self._mesh.held)
        mass = mesh.pattern.to_scipy(on_support_axes(mesh, self._mass.values.copy()))[free][:, free]
        squares, vectors = np.empty(total := self.count_below(square)), np.zeros((total, mesh.held.size))
        last, done = np.empty((0, len(free))), 0
        for low, high in self._slices(0.0, square):
            own = slice(done, done := self.count_below(high))
            count, shift = own.stop - own.start, low + 0.51 * (high - low)
            space = _Krylov(self._at(shift), mass, last, 8 * count + 40 * _BLOCK)
            steps, last = space.pairs(low * (1 - _EDGE) - shift, high * (1 + _EDGE) - shift, count, tolerance)
            squares[own], vectors[own, free] = shift + steps, last
        return Eigenpairs(squares, mesh.topology.supports.to_global(vectors.reshape(-1, *mesh.held.shape)))


class _Krylov:
    """Up to `room` vectors on the free degrees of freedom, orthonormal in the mass and to those `known`."""

    def __init__(self, shifted: Tangent, mass: "csr_array", known: Floats, room: int) -> None:
        self._shifted, self._mass, self._free = shifted, mass, np.flatnonzero(~shifted.mesh.held)
        self._first = self._size = len(known)
        self._basis, self._forces = np.empty((2, len(known) + room, len(self._free)))
        self._basis[: len(known)], self._forces[: len(known)] = known, self._pushed(known)
        self._operator, self._random = np.zeros((room, room)), np.random.default_rng(0)

    def _pushed(self, rows: Floats) -> Floats:
        return np.ascontiguousarray((self._mass @ rows.T).T)

    def _solved(self, forces: Floats) -> Floats:
        held = self._shifted.mesh.held
        whole = np.zeros((len(forces), held.size))
        whole[:, self._free] = forces
        moved = self._shifted.factor.solve(whole.reshape(-1, *held.shape))
        return moved.reshape(whole.shape).take(self._free, axis=1)

    def _drawn(self) -> Floats:
        start = self._random.uniform(-1, 1, (_BLOCK, len(self._free)))
        return self._solved(self._pushed(start / self._shifted.mesh.scales.ravel()[self._free]))

    def _orthonormal(self, new: Floats) -> tuple[Floats, Floats]:
        """What is new in some vectors, with unit mass; and M times that."""
        basis, pushed = self._basis[: self._size], self._forces[: self._size]
        # The large parts go first, and then what rounding has left of all.
        near = slice(max(self._size - 2 * len(new), self._first), None)
        taken = new @ pushed[near].T
        new, before = new - taken @ basis[near], np.sum(taken**2, axis=1)
        for _ in range(3):
            taken = new @ pushed.T
            new -= taken @ basis
            gram = new @ (forces := self._pushed(new)).T
            whole = np.sum(taken**2, axis=1) + np.abs(gram.diagonal())
            scale = 1 / np.sqrt(np.maximum(before + whole, 1e-300))
            sizes, mix = np.linalg.eigh(gram * scale * scale[:, None])
            kept = sizes > _USED_UP
            mix = (scale[:, None] * mix[:, kept] / np.sqrt(sizes[kept])).T
            new, forces, before = mix @ new, mix @ forces, np.zeros(len(mix))
            if not len(new) or sizes[kept][0] > _CLEAN * (whole * scale**2).max():
                break
        return new, forces

    def _extend(self, block: Floats, forces: Floats) -> Floats:
        """Add a block, and return the operator times it."""
        first, own = self._first, slice(self._size, self._size + len(block))
        self._basis[own], self._forces[own], self._size = block, forces, own.stop
        images = self._solved(forces)
        rows = self._operator[own.start - first : own.stop - first]
        rows[:, : own.stop - first] = images @ self._forces[first : own.stop].T
        return images

    def pairs(self, low: float, high: float, count: int, tolerance: float) -> tuple[Floats, Floats]:
        """The `count` eigenvalues that lie from `low` to `high` beyond the shift, and their vectors."""
        images, fresh, waited = self._basis[:0], True, 0
        while True:
            block, forces = self._orthonormal(np.concatenate([images, self._drawn()]) if fresh else images)
            size, settled = self._size - self._first, False
            if size >= (1.5 * count if len(block) else count):
                inverses, mix = np.linalg.eigh(self._operator[:size, :size])
                within = np.flatnonzero((inverses * low > 1) | (inverses * high > 1))
                chosen = within[np.argsort(1 / inverses[within])][:count]
                residuals = np.linalg.norm(forces @ images.T @ mix[size - len(images) :, chosen], axis=0)
                settled = bool((residuals <= tolerance * np.abs(inverses[chosen])).all())
                if settled and len(chosen) == count:
                    # One more solve restores the constraints, and the motion of what has no mass.
                    found = self._solved(mix[:, chosen].T @ self._forces[self._first : self._size])
                    sizes = np.sqrt(np.einsum("mi,mi->m", found, self._pushed(found)))
                    return 1 / inverses[chosen], found / sizes[:, None]
            if (fresh and not len(block)) or size + len(block) > len(self._operator):
                cause = "the modes found do not match the count of them, so rounding has spoiled one or both"
                raise SolveError(f"{cause}. {self._shifted.mesh.topology.rounding_advice()}")
            # A block finds no more copies of a repeated eigenvalue than it has vectors.
            waited = 0 if fresh else waited + 1
            fresh = not len(block) or (settled and waited >= _PATIENCE)
            images = self._extend(block, forces) if len(block) else block

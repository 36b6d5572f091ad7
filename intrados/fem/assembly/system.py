"""The equations of a mesh: out-of-balance forces and their matrix, at a given state."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from intrados.elements.beam import ELASTIC, GEOMETRIC, TANGENT
from intrados.fem.assembly.kernels import Elements, Forces, assemble_bars, assemble_beams
from intrados.fem.assembly.loading import Loading
from intrados.fem.assembly.mesh import Mesh
from intrados.loads.density import moment_of
from intrados.loads.work import lever_stiffness
from intrados.numerics import rotations
from intrados.numerics.arrays import Bools, Floats, Ints, spin_matrix
from intrados.numerics.factorisation import multiply
from intrados.numerics.sparsity import Pattern

_NO_MATRIX = np.empty((0, 6, 6))


class State(NamedTuple):
    u: Floats  # [block, 6] shifts and the sum of the spins so far, on global axes; multipliers
    quaternions: Floats  # [node, 4]
    share: Floats  # [element] 0 for a slack cable, else 1

    @classmethod
    def at_rest(cls, mesh: Mesh) -> "State":
        return cls(np.zeros(mesh.held.shape), rotations.identity(len(mesh.points)), np.ones(len(mesh.cable)))

    def same_cables(self, other: "State") -> bool:
        return self.share is other.share or bool((self.share == other.share).all())

    def moved(self, step: Floats) -> "State":
        quaternions = np.empty(self.quaternions.shape)
        rotations.spin(quaternions, self.quaternions, step)
        return State(self.u + step, quaternions, self.share)


class Matrix(NamedTuple):
    """On global axes, and on all freedoms, held or not."""

    pattern: Pattern
    values: Floats
    skew: Floats | None

    def times(self, vector: Floats) -> Floats:
        out = multiply(self.pattern, self.values, vector)
        return out if self.skew is None else out + multiply(self.pattern, self.skew, vector, -1.0)

    def copy(self) -> "Matrix":
        return Matrix(self.pattern, self.values.copy(), None if self.skew is None else self.skew.copy())

    def plus(self, factor: float, other: "Matrix") -> "Matrix":
        skews = [share * skew for share, skew in ((1.0, self.skew), (factor, other.skew)) if skew is not None]
        return Matrix(
            self.pattern, self.values + factor * other.values, np.sum(skews, axis=0) if skews else None
        )


class Balance(NamedTuple):
    """The forces at a state."""

    state: State  # with the cables that were found slack
    forces: Forces
    residual: Floats  # [block, 6] what must be added from outside; on held freedoms, the reaction


class Imperfect(NamedTuple):
    """A shape that is free of stress, as a displacement of the drawn one."""

    state: State
    free: Floats  # [element, 6] its deformations e


def _blank(internal: Floats, count: int, first: Balance | None = None) -> Forces:
    basic = first.forces.basic if first else np.zeros((count, 6))
    return Forces(internal, np.empty((count, 2, 6)), basic, np.zeros((count, 6)))


def _add_elements(
    order: int,
    elements: Elements,
    state: State,
    loading: Loading,
    cables: Bools | None,
    out: Forces,
    values: Floats,
    skew: Floats,
) -> None:
    """With `cables`, those of them that are in compression are marked slack in `state`."""
    (u, quaternions, share), free, rows = state, loading.free, loading.loaded
    if len(elements.beams):
        assemble_beams(order, elements, u, quaternions, free, rows, loading.elements, out, values, skew)
    if len(elements.bars):
        cables = np.zeros(0, dtype=bool) if cables is None else cables
        assemble_bars(order, elements, u, free, rows, loading.elements.lumped, cables, share, out, values)


def element_forces(order: int, elements: Elements, state: State, loading: Loading) -> Forces:
    """Of the elements alone, with their own loads."""
    out = _blank(np.zeros(state.u.shape), len(elements.nodes))
    _add_elements(order, elements, state, loading, None, out, _NO_MATRIX, _NO_MATRIX)
    return out


@dataclass(frozen=True)
class System:
    mesh: Mesh
    imperfect: Imperfect | None = None

    @cached_property
    def _diagonal(self) -> Ints:
        return self.mesh.pattern.diagonal

    @cached_property
    def _spinning(self) -> tuple[Ints, Ints]:
        """The nodes that can turn about two axes or more, and those of them held about the third."""
        count = self.mesh.held[: len(self.mesh.points), 3:].sum(axis=1)
        return np.flatnonzero(count <= 1), np.flatnonzero(count == 1)

    def balance(self, order: int, state: State, loading: Loading, *, decide: bool = False) -> Balance:
        """With `decide`, cables in compression go slack; otherwise they stay as `state` has them."""
        return self._assemble(order, state, loading, decide, None, _NO_MATRIX, _NO_MATRIX)

    def linearise(
        self,
        order: int,
        state: State,
        loading: Loading,
        *,
        decide: bool = False,
        first: Balance | None = None,
    ) -> tuple[Balance, Matrix]:
        """GEOMETRIC takes its forces from `first`, a first-order balance under the same loading."""
        pattern, elements = self.mesh.pattern, loading.elements
        turning = order != ELASTIC and bool(
            elements.follower.any() or elements.couple_lever.any() or elements.couple.any()
        )
        values, skew = pattern.zeros(), pattern.zeros() if turning else _NO_MATRIX
        balance = self._assemble(order, state, loading, decide, first, values, skew)
        if order != ELASTIC:
            # Spins do not commute, so a moment from outside, applied or a reaction, adds a skew part.
            nodes, forks = self._spinning
            if loading.nodal[:, 3:].any():
                forks = np.union1d(forks, nodes[loading.nodal[nodes, 3:].any(axis=1)])
            if len(forks):
                skew = skew if turning else pattern.zeros()
                moment = (first or balance).residual[forks, 3:] + loading.nodal[forks, 3:]
                skew[self._diagonal[forks], 3:, 3:] -= spin_matrix(moment) / 2
        return balance, Matrix(pattern, values, skew if len(skew) else None)

    def _assemble(
        self,
        order: int,
        state: State,
        loading: Loading,
        decide: bool,
        first: Balance | None,
        values: Floats,
        skew: Floats,
    ) -> Balance:
        mesh = self.mesh
        if self.imperfect:
            free = self.imperfect.free
            loading = loading._replace(free=free + loading.free if len(loading.free) else free)
        if decide and len(mesh.elements.bars):
            state = state._replace(share=state.share.copy())
        out = _blank(-loading.nodal, len(mesh.cable), first)
        _add_elements(order, mesh.elements, state, loading, mesh.cable if decide else None, out, values, skew)
        self._add_springs(order, state, out.internal, values)
        if len(loading.levered):
            levers = self.levers(order, state, loading)
            out.internal[loading.levered, 3:] -= moment_of(levers)
            if len(values) and order != ELASTIC:
                values[self._diagonal[loading.levered], 3:, 3:] += lever_stiffness(levers)
        return Balance(state, out, out.internal)

    def levers(self, order: int, state: State, loading: Loading) -> Floats:
        """The loading's levers, with their arms turned by the nodes."""
        if order != TANGENT:
            return loading.levers
        return rotations.rotate(
            state.quaternions[loading.levered, None], loading.levers.swapaxes(1, 2)
        ).swapaxes(1, 2)

    def spring_forces(self, state: State) -> Floats:
        """[sprung node, 3] what it takes to hold the springs against shifts where they are."""
        nodes, springs = self.mesh.topology.supports.sprung
        shift = state.u[nodes, :3] - (self.imperfect.state.u[nodes, :3] if self.imperfect else 0.0)
        return np.asarray(np.einsum("nij,nj->ni", springs[:, :3, :3], shift))

    def _add_springs(self, order: int, state: State, residual: Floats, values: Floats) -> None:
        nodes, springs = self.mesh.topology.supports.sprung
        if len(nodes) and order != GEOMETRIC:
            residual[nodes, :3] += self.spring_forces(state)
            if len(values):
                values[self._diagonal[nodes], :3, :3] += springs[:, :3, :3]

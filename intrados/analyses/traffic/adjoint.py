"""The linearised equations of a structure with plates.

A slab has far more places for a load than anyone asks for values, so each value gets one adjoint solution:
the transpose of K is solved for its row of R. The displacements from that are the value's influence surface.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np
from scipy.sparse import csr_array

from intrados.analyses.traffic.functionals import PER_END, Functionals, Motions, OnShells
from intrados.analyses.traffic.linearised import DIFFERENCE_STEP, MOST_KEPT, Linearised, UnitLoads
from intrados.elements.shell.shells import NO_STRAIN, Shells
from intrados.fem.assembly.system import Matrix, State
from intrados.numerics import rotations
from intrados.numerics.arrays import Floats, Ints, cross, spin_matrix

_AT_ONCE = 16  # solves
_SIX = np.arange(6)


def scattered(shape: tuple[int, int], row: Ints, columns: Ints, entries: Floats) -> csr_array:
    """`columns` and `entries` have a row for each of `row`. Entries in one place are added."""
    rows = np.broadcast_to(row.reshape(-1, *[1] * (entries.ndim - 1)), entries.shape)
    return csr_array((entries.ravel(), (rows.ravel(), columns.ravel())), shape=shape)


class Adjoint(Linearised):
    @property
    def shells(self) -> Shells:
        assert self.mesh.topology.layout.shells
        return self.mesh.topology.layout.shells

    def _solved_with(self, matrix: Matrix) -> Matrix:
        return matrix if matrix.skew is None else matrix._replace(skew=-matrix.skew)

    def turned(self, nodes: Ints, vectors: Floats) -> Floats:
        """[..., 3] that have turned with these nodes."""
        return rotations.rotate(self._state.quaternions[nodes], vectors) if self.held else vectors

    @cached_property
    def wrenches(self) -> Floats:
        """[shell, 4, 6] on the nodes, from a downward load of 1 on each corner of the middle surface."""
        nodes = self.shells.grid.nodes
        arms = self.turned(nodes, self.shells.arms[:, None].repeat(4, axis=1))
        down = np.broadcast_to([0.0, 0.0, -1.0], arms.shape)
        return np.concatenate([down, cross(arms, down)], axis=-1)

    @cached_property
    def _from_corners(self) -> csr_array:
        """[4 x shell, dof] the same."""
        nodes = self.shells.grid.nodes.reshape(-1, 1)
        shape, wrenches = (len(nodes), self.mesh.held.size), self.wrenches.reshape(-1, 6)
        return scattered(shape, np.arange(len(nodes)), 6 * nodes + _SIX[2:5], wrenches[:, 2:5])

    def with_plates(self, on_members: UnitLoads | None, on_plates: csr_array) -> UnitLoads:
        """The same cases, with [case, 4 x shell] downward forces on the corners of the shells."""
        none, count = np.empty(0, dtype=np.int64), on_plates.shape[0]
        parts = np.empty(0), np.empty((0, self._width)), np.empty((0, 2 * PER_END))
        loads = on_members or UnitLoads(count, none, none, *parts)
        whole = scattered((count, self.mesh.held.size), loads.column, self._dofs(loads.element), loads.forces)
        loads.on_plates, loads.nodal = on_plates, csr_array(whole + on_plates @ self._from_corners)
        if self._propped:
            self._refuse_on_props(loads.nodal.T @ np.random.default_rng(0).uniform(1, 2, count))
        return loads

    def shortenings(self, rows: Ints) -> UnitLoads:
        return self.with_plates(super().shortenings(rows), csr_array((len(rows), 4 * len(self.shells.area))))

    def _shell_rates(self, rows: Ints) -> Floats:
        """[step, shell, 32] the change of its `ends` and of its means, with each of its 24 dofs."""
        shells, whole, every = self.shells, self._state, np.tile(rows, 24)
        nodes, own = shells.grid.nodes[every].ravel(), np.arange(4 * len(every)).reshape(-1, 4)
        each = {key: part[every] for key, part in shells.arrays._asdict().items() if key != "stiffness"}
        arrays = shells.arrays._replace(**each)._replace(nodes=own)
        parts = {key: getattr(shells, key)[every] for key in ("offset", "area", "factors")}
        alone = replace(shells, arrays=arrays, standing=np.ones(len(every), dtype=bool), **parts)
        free = self._loading.shell_free[every] if len(self._loading.shell_free) else NO_STRAIN
        state, sizes = (
            State(whole.u[nodes], whole.quaternions[nodes], whole.active, {}),
            np.ones((24, len(rows))),
        )
        if self.held:
            sizes[np.tile(_SIX < 3, 4)] = np.sqrt(shells.area[rows])
            sizes *= DIFFERENCE_STEP

        def after(sign: float) -> Floats:
            moved = state.moved((sign * np.eye(24)[:, None] * sizes[..., None]).reshape(-1, 6))
            found = alone.forces(self._order, moved.u, moved.quaternions, free)
            return np.hstack([found.ends.reshape(-1, 24), alone.mean_forces(found.local)])

        change = (after(1.0) - after(-1.0)) / 2 if self.held else after(1.0)
        return np.asarray(change.reshape(24, len(rows), -1) / sizes[..., None])

    def _of_shells(self, shape: tuple[int, int], terms: OnShells) -> csr_array:
        rows, which = np.unique(terms.shell, return_inverse=True)
        weights = np.hstack([terms.ends.reshape(-1, 24), terms.means])
        change = np.einsum("dek,ek->ed", self._shell_rates(rows)[:, which], weights)
        dofs = 6 * self.shells.grid.nodes[terms.shell, :, None] + _SIX
        return scattered(shape, terms.row, dofs, change)

    def _of_motions(self, shape: tuple[int, int], terms: Motions) -> csr_array:
        along, about = terms.weights[:, :3], terms.weights[:, 3:]
        if self.held:  # a rotation vector does not grow by just the spin
            angles = rotations.to_vector(self._state.quaternions[terms.node], self._state.u[terms.node, 3:])
            spin = spin_matrix(angles)
            about = (about[:, None] @ (np.eye(3) - spin / 2 + spin @ spin / 12))[:, 0]
        change = np.hstack([along, about + cross(self.turned(terms.node, terms.arm), along)])
        return scattered(shape, terms.row, 6 * terms.node[:, None] + _SIX, change)

    def _gradients(self, wanted: Functionals) -> csr_array:
        """[value, dof] R"""
        out = csr_array(shape := (wanted.size, self.mesh.held.size))
        if len(wanted.row):
            out = out + scattered(shape, wanted.row, self._dofs(wanted.element), self._changes(wanted))
        if wanted.shells:
            out = out + self._of_shells(shape, wanted.shells)
        if wanted.motions:
            out = out + self._of_motions(shape, wanted.motions)
        return out

    def along(self, wanted: Functionals, motions: Floats) -> Floats:
        return np.asarray(self._gradients(wanted) @ motions)

    def _direct(self, wanted: Functionals) -> csr_array:
        """[value, 4 x shell] L"""
        shape, terms = (wanted.size, 4 * len(self.shells.area)), wanted.shells
        if not terms:
            return csr_array(shape)
        return scattered(shape, terms.row, 4 * terms.shell[:, None] + np.arange(4), terms.direct)

    def _by_reciprocity(self, wanted: Functionals, nodal: csr_array) -> Floats:
        """[value, case] R inverse(K) F, for [case, dof] forces."""
        gradients, out = self._gradients(wanted), np.empty((wanted.size, nodal.shape[0]))
        for i in range(0, wanted.size, _AT_ONCE):
            forces = gradients[i : i + _AT_ONCE].toarray()
            found = self._tangent.solve(forces.reshape(len(forces), -1, 6)).reshape(forces.shape)
            out[i : i + _AT_ONCE] = [nodal @ one for one in found]
        return out

    def expect(self, values: int, loads: UnitLoads) -> None:
        """Only a few loads off the plates are solved for, such as those that stand for lost members."""
        assert loads.nodal is not None
        assert loads.on_plates is not None
        few = loads.count < values and loads.count * self.mesh.held.size <= MOST_KEPT
        if few and loads.solved is None and self._symmetric and not loads.on_plates.nnz:
            found = self._tangent.solve(loads.nodal.toarray().reshape(loads.count, -1, 6))
            loads.solved = found.reshape(loads.count, -1).T.copy()

    def _through_structure(self, wanted: Functionals, loads: UnitLoads) -> Floats:
        assert loads.nodal is not None
        assert loads.on_plates is not None
        if loads.solved is not None:
            return np.asarray(self._gradients(wanted) @ loads.solved)
        direct = self._direct(wanted) @ loads.on_plates.T
        return np.asarray(self._by_reciprocity(wanted, loads.nodal) + direct.toarray())

    def surfaces(self, wanted: Functionals) -> Floats:
        """[value, shell, 4] under a downward load of 1 on each corner."""
        found = self._by_reciprocity(wanted, self._from_corners) + self._direct(wanted).toarray()
        return np.asarray(found.reshape(wanted.size, -1, 4))

"""First-order solutions on one mesh, with cables that go slack."""

import numpy as np

from intrados.elements.beam import ELASTIC
from intrados.errors import SolveError
from intrados.fem.assembly.division import as_given
from intrados.fem.assembly.loading import Loading, place
from intrados.fem.assembly.mesh import Mesh, build_mesh
from intrados.fem.assembly.system import Balance, State, System
from intrados.fem.solvers.equilibrium import Solution, accept, force_scale, vet_constraints
from intrados.fem.solvers.tangent import Tangent
from intrados.fem.structure.topology import Topology
from intrados.loads.table import Loads
from intrados.numerics.arrays import Bools, Floats, largest

_TRACE = 1e-8  # of its stiffness, which a slack cable keeps while the slack ones are being found
_MOST_ROUNDS = 200


class FirstOrder:
    """Keeps the last factorisation, for the next load with the same slack cables."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh, self.system = mesh, System(mesh)
        self.warnings: dict[str, None] = {}
        self._factorised: tuple[Floats, Tangent] | None = None

    @classmethod
    def as_given(cls, topology: Topology, neglect: tuple[str, ...]) -> "FirstOrder":
        """First-order answers are exact on any mesh, so it has only the model's own `divisions`."""
        return cls(build_mesh(topology, as_given(topology), neglect))

    def tangent(self, share: Floats, loading: Loading) -> Tangent:
        if self._factorised is None or not np.array_equal(self._factorised[0], share):
            state = State.at_rest(self.mesh)._replace(share=share)
            tangent = Tangent(self.mesh, self.system.linearise(ELASTIC, state, loading)[1])
            if tangent.indefinite != 0:
                raise SolveError(
                    "rounding has made the stiffness singular, as its parts differ too widely. "
                    f"{self.mesh.topology.rounding_advice()}"
                )
            self._factorised = share, tangent
        return self._factorised[1]

    def balance(self, loading: Loading, share: Floats) -> Balance:
        """The solution with given shares of the cables' stiffness, refined until only rounding is left."""
        tangent = self.tangent(share, loading)
        state, last = State.at_rest(self.mesh)._replace(u=loading.imposed, share=share), np.inf
        for _ in range(20):
            balance = self.system.balance(ELASTIC, state, loading)
            step = tangent.solve(balance.residual)
            # The work of the step: it weighs stiff and soft directions alike, and counts the multipliers.
            size = np.abs(step * balance.residual).sum()
            if last == np.inf:
                enough = 1e-24 * size
            if size <= enough or not size < last / 4:
                break
            state, last = state._replace(u=state.u - step), size
        return balance

    def shares(self, loading: Loading) -> Floats:
        """0 for each cable that is slack. Minimises the energy, which is convex, by Newton's method."""
        share = np.ones(len(self.mesh.cable))
        if not self.mesh.cable.any():
            return share
        state = self.balance(loading, share).state
        for _ in range(_MOST_ROUNDS):
            slack = self._slack(state, loading)
            if np.array_equal(slack, share < 1) and state.share is share:
                if slack.any():
                    self.refuse_without(slack)
                return np.where(slack, 0.0, 1.0)
            share = np.where(slack, _TRACE, 1.0)
            state = self._towards(state, self.balance(loading, share).state, loading)
        raise SolveError("the cables do not settle on which are slack. Prestress them, or make some trusses")

    def refuse_without(self, cables: Bools) -> None:
        """Raise if the structure is a mechanism without these elements."""
        gone = np.zeros(len(self.mesh.topology.members.names), dtype=bool)
        gone[self.mesh.member[np.flatnonzero(cables)]] = True
        self.mesh.topology.refuse_mechanism(gone)

    def idle_cables(self, loading: Loading, share: Floats) -> Bools:
        """The elements that are neither slack nor in tension."""
        if not self.mesh.cable.any():
            return self.mesh.cable
        balance = self.balance(loading, share)
        slight = balance.forces.basic[:, 0] <= 1e-8 * force_scale(self.system, loading, balance)
        return np.asarray(self.mesh.cable & (share > 0) & slight)

    def _slack(self, state: State, loading: Loading) -> Bools:
        stretch = self.system.balance(ELASTIC, state, loading).forces.deformation[:, 0]
        if len(loading.free):
            stretch = stretch - loading.free[:, 0]
        return np.asarray(
            self.mesh.cable & (stretch < -1e-12 * largest(state.u[: len(self.mesh.points), :3]))
        )

    def _towards(self, state: State, goal: State, loading: Loading) -> State:
        """`goal`, or the state of least energy on the way to it."""
        step = goal.u - state.u

        def at(part: float) -> State:
            return state._replace(u=state.u + part * step, share=goal.share.copy())

        def rising(part: float) -> bool:
            trial = at(part)._replace(share=np.where(self._slack(at(part), loading), _TRACE, 1.0))
            return bool(np.vdot(step, self.system.balance(ELASTIC, trial, loading).residual) > 0)

        if np.array_equal(self._slack(goal, loading), goal.share < 1) or not rising(1.0):
            return goal
        low, high = 0.0, 1.0
        while high - low > 1e-3 * high and high > 1e-14:
            middle = (low + high) / 2
            low, high = (low, middle) if rising(middle) else (middle, high)
        return at(high)

    def solve(self, loads: Loads, loading: Loading | None = None, share: Floats | None = None) -> Solution:
        loading = loading or place(self.mesh, loads)[0]
        share = self.shares(loading) if share is None else share
        balance = self.balance(loading, share)
        self.warnings |= dict.fromkeys(
            vet_constraints(self.system, self.tangent(share, loading), loading, balance)
        )
        return accept(self.system, ELASTIC, loads, loading, balance)

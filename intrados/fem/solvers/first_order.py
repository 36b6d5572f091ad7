"""First-order solutions on one mesh."""

from collections.abc import Iterator

import numpy as np

from intrados.elements.family import ELASTIC
from intrados.elements.members import Neglect
from intrados.errors import SolveError
from intrados.fem.assembly.division import as_given
from intrados.fem.assembly.loading import Loading, place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.sharing import shared_mesh
from intrados.fem.assembly.system import Balance, State, System
from intrados.fem.solvers.active_set import barely_taut, find_active, names_of
from intrados.fem.solvers.equilibrium import Solution, accept, check_constraints
from intrados.fem.solvers.slackened import Slackening
from intrados.fem.solvers.tangent import Tangent
from intrados.fem.structure.topology import Topology
from intrados.loads.table import Loads
from intrados.numerics.arrays import Bools, Floats
from intrados.numerics.factorisation import Factor
from intrados.numerics.recent import Recent

IDLE = 1e-8  # of the largest force: a tension that is only rounding
_MOST_SHARED = 20_000  # blocks of a matrix, which take 6 MB and last as long as the mesh


class FirstOrder:
    """Keeps its last factorisations for loads with the same active elements, on the mesh if that is small."""

    def __init__(self, mesh: Mesh) -> None:
        self.mesh = mesh.propped
        self.system = System(self.mesh)
        self.warnings: dict[str, None] = {}
        self._play = np.zeros(len(mesh.unilateral), dtype=bool)
        self._slackening: Slackening | None = None
        shared = len(mesh.pattern.column) <= _MOST_SHARED
        self._factors = self.mesh.elastic_factors if shared else Recent[Factor](1)

    @classmethod
    def as_given(cls, topology: Topology, neglect: Neglect) -> "FirstOrder":
        """First-order answers are exact on any mesh, so it has only the model's own `divisions`."""
        return cls(shared_mesh(topology, as_given(topology), neglect))

    def on(self, mesh: Mesh) -> "FirstOrder":
        """A solver for a variant of its mesh, whose warnings are gathered with its own."""
        other = FirstOrder(mesh)
        other.warnings, other._play = self.warnings, self._play
        return other

    def sagged(self, loading: Loading) -> tuple["FirstOrder", Loading]:
        """The solver and the loading that give cables the sag that they have under just this load.

        Without this they are straight bars, which also take compression, and solutions add up.
        """
        if not len(self.mesh.sagging):
            return self, loading
        from intrados.fem.solvers.sagging import settle

        return settle(self, loading)[:2]

    def solve_whole(self, loads: Loads) -> Solution:
        """As `solve`, for loads that are all that the structure carries: see `sagged`."""
        solver, loading = self.sagged(place(self.mesh, loads)[0])
        return solver.solve(loads, loading)

    def _factorise(self, active: Floats, loading: Loading) -> Factor:
        state = State.at_rest(self.mesh)._replace(active=active)
        tangent = Tangent(self.mesh, self.system.linearise(ELASTIC, state, loading)[1])
        if tangent.indefinite != 0:
            raise SolveError(
                "rounding has made the stiffness singular, as its parts differ too widely. "
                f"{self.mesh.topology.rounding_advice()}"
            )
        return tangent.factor

    def tangent(self, active: Floats, loading: Loading) -> Tangent:
        factor = self._factors.get(active.tobytes(), lambda: self._factorise(active, loading))
        return Tangent(self.mesh, factor)

    def _solver(self, active: Floats, loading: Loading) -> Tangent:
        """As `tangent`, but it may have no factors of its own."""
        if not (len(self.mesh.shell_slots) and self.mesh.unilateral.any()):
            return self.tangent(active, loading)
        self._slackening = self._slackening or Slackening(self.tangent(np.ones(len(active)), loading))
        return self._slackening.with_active(active) or self.tangent(active, loading)

    def balance(self, loading: Loading, active: Floats) -> Balance:
        """The solution with these factors on the elements' stiffness, refined until only rounding is left."""
        tangent = self._solver(active, loading)
        state, last = State.at_rest(self.mesh)._replace(u=loading.imposed, active=active), np.inf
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

    def active(self, loading: Loading) -> Floats:
        """1 for each element that is taut; for a slack one 0, or a trace: see `find_active`."""
        return find_active(self.system, loading, lambda active: self.balance(loading, active).state)

    def idle(self, loading: Loading, active: Floats) -> Bools:
        """The unilateral elements that are neither slack nor in tension."""
        if not self.mesh.unilateral.any():
            return self.mesh.unilateral
        return barely_taut(self.system, loading, self.balance(loading, active), IDLE)

    def solve(self, loads: Loads, loading: Loading | None = None, active: Floats | None = None) -> Solution:
        loading = loading or place(self.mesh, loads)[0]
        active = self.active(loading) if active is None else active
        balance = self.balance(loading, active)
        tangent = self._solver(active, loading)
        self.warnings |= dict.fromkeys(check_constraints(self.system, tangent, loading, balance))
        if self.mesh.unilateral.any():
            self._play |= (active > 0) & (active < 1)
            balance = balance._replace(state=balance.state._replace(active=np.floor(active)))
        return accept(self.system, ELASTIC, loads, loading, balance)

    def play_warnings(self) -> Iterator[str]:
        """Of the displacements that the loads solved so far have left undecided."""
        if self._play.any():
            yield (
                f"cable {names_of(self.mesh, self._play)} goes slack and leaves some free play: the "
                "forces are right, and the displacements are those at the middle of that play"
            )

"""The Newton-Raphson method on the deformed shape, for a load that grows on top of one that is held."""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

import numpy as np

from intrados.elements.family import ELASTIC, TANGENT
from intrados.fem.assembly.load_line import LoadLine
from intrados.fem.assembly.loading import Loading
from intrados.fem.assembly.measures import chord_motion, inspect_step, largest_component, largest_scaled
from intrados.fem.assembly.system import Balance, Matrix, State, System
from intrados.fem.solvers.equilibrium import Solution, accept, nodal_error
from intrados.fem.solvers.step_rules import MOST_ITERATIONS, TOLERANCE, judge
from intrados.fem.solvers.tangent import Tangent
from intrados.loads.table import Loads, combine
from intrados.numerics.arrays import Bools, Floats

MAX_ROTATION = 0.1  # radians in a step that chooses its own size
_SLIGHT = 1e-6  # of the load factor, in a difference
_NO_RATE = np.empty((0, 6))


class PathPoint(NamedTuple):
    state: State
    factor: float
    rate: Floats  # [block, 6] change of the displacements with the factor
    tangent: Tangent
    balance: Balance  # at `state` if the point is exact, else one correction short of it
    excess: Floats  # the displacement that the residual there causes
    caught: Bools | None = None  # the cables that ended a sway across their free play, if it came by one
    strayed: bool = False  # Newton's method passed a less stable state, with other cables taut, to reach it

    @property
    def swayed(self) -> bool:
        return self.caught is not None


# The change of the factor that goes with a correction, from (state, factor, correction, rate).
Condition = Callable[[State, float, Floats, Floats], float]
Placed = tuple[Loads, Loading]  # the same loads, as tables and on the mesh


def marked(point: PathPoint, unstable: list[tuple[int, State]]) -> PathPoint:
    """`unstable` has the iterations that had negative pivots, with the number of those."""
    for count, state in unstable:
        if count > (point.tangent.indefinite or 0) and not state.same_active(point.state):
            return point._replace(strayed=True)
    return point


class Ramp:
    """The structure under `held + factor * growing`. `end` is the same at a factor of 1, without rounding."""

    def __init__(self, system: System, held: Placed, growing: Placed, end: Placed | None = None) -> None:
        self._end, mesh = end, system.mesh
        self.system, self.mesh = system, mesh
        self._held_loads, self._growing_loads = held[0], growing[0]
        self.line = LoadLine(held[1], growing[1])
        self.symmetric = all(system.is_symmetric(one[1]) for one in (held, growing, end) if one)
        self.scales = mesh.scales[: mesh.multipliers.start]  # of the displacements
        self.iterations = 0
        self.caught = np.zeros(len(mesh.elements.nodes), dtype=bool)  # the cables that have ended a sway

    def loading(self, factor: float) -> Loading:
        return self._end[1] if self._end and factor == 1 else self.line.at(factor)

    def loads(self, factor: float) -> Loads:
        if self._end and factor == 1:
            return self._end[0]
        return combine([(1.0, self._held_loads), (factor, self._growing_loads)])

    def accept(self, point: PathPoint) -> Solution:
        return accept(
            self.system, TANGENT, self.loads(point.factor), self.loading(point.factor), point.balance
        )

    def rotation(self, vector: Floats) -> float:
        """The largest rotation of a chord or a node."""
        chords = chord_motion(vector, *self.mesh.chords)
        return max(chords, largest_component(vector, len(self.mesh.points), 0.0, 1.0))

    def troubles(
        self, start: PathPoint, end: PathPoint, before: Floats, after: Floats, stride: float
    ) -> tuple[bool, bool]:
        """Two signs that a step may have snapped, given that its tangents are `stride` times these.

        It deviates far from one of them; and the stiffness dips so far that it may have passed zero.
        """
        mesh, step, kinked = self.mesh, end.state.u - start.state.u, not start.state.same_active(end.state)
        if len(mesh.sagging) and not kinked:
            from intrados.fem.solvers.sagging import has_kink

            kinked = has_kink(mesh, start.balance, end.balance)
        near = np.zeros(len(mesh.points))
        return inspect_step(step, before, after, stride, kinked, *mesh.chords, near)

    def softened(self, start: PathPoint, end: PathPoint) -> bool:
        """Whether the stiffness dips so far between these stable points that it may have passed zero."""
        return self.troubles(start, end, start.rate, end.rate, float(end.factor - start.factor))[1]

    def advance(self, point: PathPoint, step: Floats, change: float) -> State:
        """The state after a predicted step, with the supports exactly where the new factor has them."""
        if self.line.moves or len(self.mesh.topology.supports.skewed):
            step = self.mesh.free(step) + change * self.line.growing.imposed
        return point.state.moved(step)

    def _push(self, balance: Balance, factor: float) -> Floats:
        """The fall of the residual with the factor, while nothing moves."""
        if self.line.is_nodal:
            return self.line.growing.nodal
        stride, state = max(abs(factor), 1.0), balance.state
        if len(self.mesh.sagging):  # their forces are not linear in the load
            stride *= _SLIGHT
        if state.history:
            pairs = state.history.items()
            state = state._replace(
                history={one: one.linearised(old, balance.history[one]) for one, old in pairs}
            )
        further = self.system.balance(TANGENT, state, self.line.beside(factor + stride))
        return (balance.residual - further.residual) / stride

    def rated(self, point: PathPoint) -> PathPoint:
        if point.rate is not _NO_RATE:
            return point
        return point._replace(rate=point.tangent.solve(self._push(point.balance, point.factor)))

    @cached_property
    def _elastic(self) -> Matrix:
        return self.system.linearise(ELASTIC, State.at_rest(self.mesh), self.line.held)[1]

    def linearise(
        self,
        state: State,
        factor: float,
        loading: Loading,
        *,
        decide: bool,
        rated: bool = True,
        damping: float = 0.0,
    ) -> PathPoint | None:
        """None where the tangent is singular. Unless `rated`, a rate that takes an assembly is left out.

        `damping` times the first-order stiffness is added to the tangent.
        """
        system, moves = self.system, self.line.moves
        symmetric = self.symmetric and (loading is self.loading(factor) or system.is_symmetric(loading))
        balance, matrix = system.linearise(TANGENT, state, loading, decide=decide, symmetric=symmetric)
        if damping:
            matrix = matrix.plus(damping, self._elastic)
        pull = matrix.times(self.line.growing.imposed) if moves else None
        tangent = Tangent(self.mesh, matrix)
        if tangent.indefinite is None:
            return None
        if not (rated or moves or self.line.is_nodal):
            return PathPoint(
                balance.state, factor, _NO_RATE, tangent, balance, tangent.solve(balance.residual)
            )
        push = self._push(balance, factor)
        both = tangent.solve(np.array((push if pull is None else push - pull, balance.residual)))
        rate = both[0] + self.line.growing.imposed if moves else both[0]
        return PathPoint(balance.state, factor, rate, tangent, balance, both[1])

    def correct(
        self, state: State, factor: float, *, exact: bool, condition: Condition | None = None
    ) -> PathPoint | None:
        """Find equilibrium near a predicted state, or None. An exact point has nothing left but rounding."""
        if self.mesh.stations:
            from intrados.fem.solvers.inelastic_newton import correct_inelastic

            return correct_inelastic(self, state, factor, condition)
        loading, point, last_size, last_error = self.loading(factor), None, np.inf, np.inf
        unstable: list[tuple[int, State]] = []
        for _ in range(MOST_ITERATIONS):
            self.iterations += 1
            balance = self.system.balance(TANGENT, state, loading, decide=True) if point else None
            fresh = not (point and balance and balance.state.same_active(point.state))
            if fresh:
                point = self.linearise(state, factor, loading, decide=True, rated=condition is not None)
                balance = point.balance if point else None
            if point is None or balance is None:
                return None
            if fresh and point.tangent.indefinite:
                unstable.append((point.tangent.indefinite, point.state))
            excess = point.excess if fresh else point.tangent.solve(balance.residual)
            change = condition(balance.state, factor, -excess, point.rate) if condition else 0.0
            if change:
                excess = excess - change * point.rate
            size = largest_scaled(excess, self.scales)
            diverges, close, keep = judge(size, largest_scaled(state.u, self.scales), last_size)
            if diverges:
                return None
            close = close and abs(change) <= TOLERANCE * abs(factor) + 1e-300
            if close and exact and fresh:
                error = nodal_error(self.system, loading, balance)
                if error <= 1e-10 or error > last_error / 2:
                    return marked(self.rated(point), unstable)
                last_error = error
            state, factor = balance.state.moved(excess, -1.0), factor + change
            if close and not exact:
                return marked(PathPoint(state, factor, *self.rated(point)[2:]), unstable)
            if change:
                loading = self.loading(factor)
            if close or not keep:
                point = None
            last_size = size
        return None

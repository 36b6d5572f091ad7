"""The Newton-Raphson method on the deformed shape, for a load that grows on top of one that is held."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from intrados.elements.family import TANGENT
from intrados.fem.assembly.loading import Loading
from intrados.fem.assembly.measures import (
    allowed_deviation,
    chord_motion,
    deviates,
    largest_component,
    passes_soft_spot,
)
from intrados.fem.assembly.system import Balance, State, System
from intrados.fem.solvers.equilibrium import Solution, accept, nodal_error
from intrados.fem.solvers.tangent import Tangent
from intrados.loads.table import Loads, combine
from intrados.numerics.arrays import Bools, Floats

MAX_ROTATION = 0.1  # radians in a step that chooses its own size
_TOLERANCE = 1e-6  # of the last correction, over the displacement
_MOST_ITERATIONS = 25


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


def _marked(point: PathPoint, unstable: list[tuple[int, State]]) -> PathPoint:
    """`unstable` has the iterations that had negative pivots, with the number of those."""
    others = (count for count, state in unstable if not state.same_active(point.state))
    return point._replace(strayed=True) if max(others, default=0) > (point.tangent.indefinite or 0) else point


class Ramp:
    """The structure under `held + factor * growing`. `end` is the same at a factor of 1, without rounding."""

    def __init__(self, system: System, held: Placed, growing: Placed, end: Placed | None = None) -> None:
        self._end = end
        self.system, self.mesh = system, system.mesh
        (self._held_loads, self._held), (self._growing_loads, self._growing) = held, growing
        self._moves = bool(self._growing.imposed.any())
        self._only_forces = self._growing.is_nodal and not self._moves
        self.iterations = 0
        self.caught = np.zeros(len(self.mesh.unilateral), dtype=bool)  # the cables that have ended a sway

    def loading(self, factor: float) -> Loading:
        if self._end and factor == 1:
            return self._end[1]
        if self._only_forces:
            return self._held._replace(nodal=self._held.nodal + factor * self._growing.nodal)
        return self._held.plus(factor, self._growing)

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
        chords = chord_motion(vector, self.mesh.elements.nodes, self.mesh.lengths)
        return max(chords, largest_component(vector, len(self.mesh.points), 0.0, 1.0))

    def jumped(self, start: PathPoint, end: PathPoint, *tangents: Floats) -> bool:
        """Whether a step deviates so far from its tangents that it may have snapped to another branch."""
        step, chords = end.state.u - start.state.u, (self.mesh.elements.nodes, self.mesh.lengths)
        allowed, near = np.empty(len(self.mesh.lengths)), np.zeros(len(step))
        allowed_deviation(allowed, step, *chords, not start.state.same_active(end.state), near)
        return any(deviates(step - tangent, *chords, allowed) for tangent in tangents)

    def softened(self, start: PathPoint, end: PathPoint) -> bool:
        """Whether the stiffness dips so far between these stable points that it may have passed zero."""
        step, change = end.state.u - start.state.u, end.factor - start.factor
        chords = self.mesh.elements.nodes, self.mesh.lengths
        smooth = start.state.same_active(end.state)
        return smooth and passes_soft_spot(step, change * start.rate, change * end.rate, *chords)

    def advance(self, point: PathPoint, step: Floats, change: float) -> State:
        """The state after a predicted step, with the supports exactly where the new factor has them."""
        if self._moves or len(self.mesh.topology.supports.skewed):
            step = self.mesh.free(step) + change * self._growing.imposed
        return point.state.moved(step)

    def linearise(self, state: State, factor: float, loading: Loading, *, decide: bool) -> PathPoint | None:
        """None where the tangent is singular."""
        balance, matrix = self.system.linearise(TANGENT, state, loading, decide=decide)
        push = self._growing.nodal
        if not self._growing.is_nodal:
            stride = max(abs(factor), 1.0)
            further = self.system.balance(TANGENT, balance.state, self.loading(factor + stride))
            push = (balance.residual - further.residual) / stride
        if self._moves:
            push = push - matrix.times(self._growing.imposed)
        tangent = Tangent(self.mesh, matrix)
        if tangent.indefinite is None:
            return None
        rate, excess = tangent.solve(np.array([push, balance.residual]))
        if self._moves:
            rate += self._growing.imposed
        return PathPoint(balance.state, factor, rate, tangent, balance, excess)

    def correct(
        self, state: State, factor: float, *, exact: bool, condition: Condition | None = None
    ) -> PathPoint | None:
        """Find equilibrium near a predicted state, or None. An exact point has nothing left but rounding.

        Close to the answer the factorisation is kept for as long as it gains a digit in each iteration.
        """
        loading, point, last_size, last_error = self.loading(factor), None, np.inf, np.inf
        unstable: list[tuple[int, State]] = []
        for _ in range(_MOST_ITERATIONS):
            self.iterations += 1
            balance = self.system.balance(TANGENT, state, loading, decide=True) if point else None
            fresh = not (point and balance and balance.state.same_active(point.state))
            if fresh:
                point = self.linearise(state, factor, loading, decide=True)
                balance = point.balance if point else None
            if point is None or balance is None:
                return None
            if fresh and point.tangent.indefinite:
                unstable.append((point.tangent.indefinite, point.state))
            step = -(point.excess if fresh else point.tangent.solve(balance.residual))
            change = condition(balance.state, factor, step, point.rate) if condition else 0.0
            if change:
                step += change * point.rate
            size, total = self.mesh.motion(step), self.mesh.motion(state.u) + 1e-4
            if not size < 1.0:
                return None
            close = size <= _TOLERANCE * total and abs(change) <= _TOLERANCE * abs(factor) + 1e-300
            if close and exact and fresh:
                error = nodal_error(self.system, loading, balance)
                if error <= 1e-10 or error > last_error / 2:
                    return _marked(point, unstable)
                last_error = error
            state, factor = balance.state.moved(step), factor + change
            if close and not exact:
                return _marked(point._replace(state=state, factor=factor), unstable)
            if change:
                loading = self.loading(factor)
            if close or size > 1e-3 * total or size > last_size / 10:
                point = None
            last_size = size
        return None

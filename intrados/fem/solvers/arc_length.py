"""Follows a path of equilibrium by its length, so that the load may rise or fall.

Length is measured in shares of the largest load factor and the largest displacement so far, so steps
grow with the path and no scale has to be given.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from intrados.errors import SolveError
from intrados.fem.assembly.system import State
from intrados.fem.solvers.newton import MOST_TURN, Condition, PathPoint, Ramp
from intrados.numerics.arrays import Floats

LONGEST = 0.2
_SHORTEST = 1e-5  # to which a critical point is found
_MOST_BEND = np.cos(0.25)  # of the path within one step
_FIRST_TURN = 0.02  # radians
# Of a node, over the structure's size. On a finer scale rounding acts as an imperfection, and turns the
# bifurcation of a funicular arch, which hardly moves, into a limit point.
_LEAST_MOTION = 1e-4


class Move(NamedTuple):
    u: Floats
    factor: float

    def times(self, scale: float) -> "Move":
        return Move(scale * self.u, scale * self.factor)


class Goal(NamedTuple):
    """Where a path ends: `gap` is zero there, and falls by `gain` along a move."""

    gap: Callable[[State, float], float]
    gain: Callable[[Move], float]


class Step(NamedTuple):
    point: PathPoint
    critical: str | None  # what lies between the last point and this one, which are then very close
    arrived: bool


class ArcLength:
    def __init__(self, ramp: Ramp, start: PathPoint, goal: Goal | None) -> None:
        self._ramp, self._goal, self._origin = ramp, goal, start.state.u
        self.point, self.length = start, LONGEST
        self._reach: float | None = None  # how far ahead the count of unstable modes is known to differ
        self._factor_scale, self._u_scale = self._opening(), _LEAST_MOTION * len(ramp.mesh.points) ** 0.5
        self._u_scale = max(self._u_scale, self._factor_scale * self._spread(start.rate))
        self._heading = self._unit(Move(start.rate, 1.0))
        self._branching = False

    def _opening(self) -> float:
        """A factor that is of the right size, and below the first critical one."""
        ramp, start = self._ramp, self.point
        factor = _FIRST_TURN / turn if (turn := ramp.turn(start.rate)) else 1.0
        for _ in range(60):
            found = ramp.correct(ramp.advance(start, factor * start.rate, factor), factor, exact=True)
            if found and found.tangent.unstable == 0 and not ramp.jumped(start, found, factor * start.rate):
                return factor
            factor /= 4
        raise SolveError("the structure is not stable under any part of the load", 0.0)

    def _pure(self, u: Floats) -> Floats:
        return u[: len(self._ramp.mesh.points)] * self._ramp.mesh.scale

    def _spread(self, u: Floats) -> float:
        return float(np.linalg.norm(self._pure(u)))

    def _dot(self, a: Move, b: Move) -> float:
        along = np.vdot(self._pure(a.u), self._pure(b.u)) / self._u_scale**2
        return float(along + a.factor * b.factor / self._factor_scale**2)

    def _unit(self, move: Move) -> Move:
        return move.times(self._dot(move, move) ** -0.5)

    def _tangent(self, point: PathPoint, like: Move) -> Move:
        tangent = self._unit(Move(point.rate, 1.0))
        return tangent if self._dot(tangent, like) >= 0 else tangent.times(-1.0)

    def _land(self, move: Move, condition: Condition) -> PathPoint | None:
        state = self._ramp.advance(self.point, *move)
        return self._ramp.correct(state, self.point.factor + move.factor, exact=True, condition=condition)

    def _try(self, length: float) -> tuple[PathPoint | None, bool]:
        """The point that far ahead, or the goal if that comes first; and whether it is the goal."""
        heading, goal, start = self._heading, self._goal, self.point

        def square(state: State, factor: float, step: Floats, rate: Floats) -> float:
            return -self._dot(heading, Move(step, 0.0)) / (self._dot(heading, Move(rate, 1.0)) or np.nan)

        found = self._land(heading.times(length), square)
        if found is None or goal is None:
            return found, False
        before, after = goal.gap(start.state, start.factor), goal.gap(found.state, found.factor)
        if before * after > 0 or before == 0:
            return found, False

        def onto(state: State, factor: float, step: Floats, rate: Floats) -> float:
            return (goal.gap(state, factor) - goal.gain(Move(step, 0.0))) / (
                goal.gain(Move(rate, 1.0)) or np.nan
            )

        chord = Move(found.state.u - start.state.u, found.factor - start.factor)
        return self._land(chord.times(before / (before - after)), onto), True

    def _smooth(self, found: PathPoint, ahead: Move, chord: Move) -> bool:
        length = self._dot(chord, self._heading)
        if min(self._dot(ahead, self._heading), self._dot(self._unit(chord), self._heading)) < _MOST_BEND:
            return False
        return not self._ramp.jumped(self.point, found, length * self._heading.u, length * ahead.u)

    def step(self) -> Step:
        """Go on by one point. A change of stability is closed in on by halving."""
        for _ in range(200):
            length = min(self.length, MOST_TURN / (self._ramp.turn(self._heading.u) + 1e-300))
            if self._reach is not None:
                length = min(length, self._reach / 2 if self._reach > _SHORTEST else 1.01 * self._reach)
            found, arrived = self._try(length)
            tiny = length <= 2 * _SHORTEST
            if found and found.tangent.unstable is not None:
                chord = Move(found.state.u - self.point.state.u, found.factor - self.point.factor)
                ahead = self._tangent(found, chord)
                changed = found.tangent.unstable != self.point.tangent.unstable and not self._branching
                # A cable that goes slack or taut puts a true corner in the path.
                corner = length < 1e-3 and not np.array_equal(found.state.active, self.point.state.active)
                if tiny or corner or self._branching or self._smooth(found, ahead, chord):
                    if tiny or not changed:
                        return self._move_to(found, ahead, length, changed, arrived)
                    self._reach = length
                    continue
            if length < _SHORTEST / 100:
                break
            self.length, self._reach = length / 2, None
        raise SolveError(
            f"the path cannot be followed beyond a load factor of {self.point.factor:.6g}", self.point.factor
        )

    def _move_to(self, found: PathPoint, ahead: Move, length: float, changed: bool, arrived: bool) -> Step:
        turned = ahead.factor * self._heading.factor < 0
        critical = ("limit point" if turned else "bifurcation") if changed else None
        if self._reach is None:
            self.length = min(1.5 * length, LONGEST)
        else:
            self._reach = None if changed or self._reach <= length else self._reach - length
        # So near a bifurcation the tangent is mostly rounding, while the heading still holds.
        heading = self._heading if self._reach is not None or critical == "bifurcation" else ahead
        self.point, self._branching = found, False
        self._factor_scale = max(self._factor_scale, abs(found.factor))
        self._u_scale = max(self._u_scale, self._spread(found.state.u - self._origin))
        self._heading = self._unit(ahead if length > 1e-3 or turned else heading)
        return Step(found, critical, arrived)

    def branch(self, unstable: int) -> None:
        """Turn onto the buckled branch, just past a bifurcation with `unstable` modes before it."""
        if (count := abs((self.point.tangent.unstable or 0) - unstable)) > 1:
            raise SolveError(
                f"{count} modes buckle together at a load factor of {self.point.factor:.6g}, so there is no "
                "one buckled branch. Choose one with an `imperfection`",
                self.point.factor,
            )
        mode = Move(self.point.tangent.softest(1)[1][0], 0.0)
        shifts = mode.u[: len(self._ramp.mesh.points), :3].ravel()
        sign = shifts[np.argmax(np.abs(shifts) >= 0.999 * np.abs(shifts).max())]
        if self._goal and abs(gain := self._goal.gain(mode)) > 1e-6 * np.abs(shifts).max():
            sign = gain * self._goal.gap(self.point.state, self.point.factor)
        mode = mode.times(np.copysign(_FIRST_TURN, sign) / self._ramp.turn(mode.u))
        self._u_scale = max(self._u_scale, self._spread(mode.u) / LONGEST)
        self._heading, self.length = self._unit(mode), min(self._dot(mode, mode) ** 0.5, LONGEST)
        self._branching, self._reach = True, None

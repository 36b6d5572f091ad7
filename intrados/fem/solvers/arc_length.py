"""The arc-length method, which follows a path of equilibrium on which the load may rise or fall.

Length is measured in fractions of the largest load factor and the largest displacement so far, so steps
grow with the path and no scale has to be given.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from intrados.errors import SolveError
from intrados.fem.assembly.system import State
from intrados.fem.solvers.newton import MAX_ROTATION, PathPoint
from intrados.fem.solvers.stepper import Stepper, Trial
from intrados.numerics.arrays import Floats

LONGEST = 0.2
_SHORTEST = 1e-5  # to which a critical point is found
_LEAST_COSINE = np.cos(0.25)  # of the angle by which the path bends within one step
_MOST_TRIES = 200  # for one point
_FIRST_ROTATION = 0.02  # radians
# Of a node, over the structure's size. On a finer scale rounding acts as an imperfection, and turns the
# bifurcation of a funicular arch, which hardly moves, into a limit point.
_LEAST_MOTION = 1e-4


class Move(NamedTuple):
    u: Floats
    factor: float

    @classmethod
    def between(cls, start: PathPoint, end: PathPoint) -> "Move":
        return cls(end.state.u - start.state.u, end.factor - start.factor)

    def times(self, scale: float) -> "Move":
        return Move(scale * self.u, scale * self.factor)


class Goal(NamedTuple):
    """Where a path ends: `gap` is zero there, and falls by `gain` along a move."""

    gap: Callable[[State, float], float]
    gain: Callable[[Move], float]

    def landing(self, start: PathPoint, found: PathPoint) -> Trial | None:
        """The step onto the goal, if that lies between these points."""
        before, after = self.gap(start.state, start.factor), self.gap(found.state, found.factor)
        if before * after > 0 or before == 0:
            return None
        move = Move.between(start, found).times(before / (before - after))
        return Trial(move.u, start.factor + move.factor, condition=self._onto)

    def _onto(self, state: State, factor: float, step: Floats, rate: Floats) -> float:
        return (self.gap(state, factor) - self.gain(Move(step, 0.0))) / (self.gain(Move(rate, 1.0)) or np.nan)


class ArcLength:
    """A control for the stepper. It closes in on a change of stability by halving the step.

    After a step, `critical` names what lies between the last point and the new one, which are then very
    close, and `arrived` says whether the new one is the goal.
    """

    def __init__(self, stepper: Stepper, goal: Goal | None) -> None:
        ramp, start = stepper.ramp, stepper.point
        self._ramp, self._goal, self._origin = ramp, goal, start.state.u
        self._length = self._tried = LONGEST
        self._tries, self.arrived = 0, False
        self.critical: str | None = None
        self._landing: Trial | None = None  # onto the goal, which the last trial has passed
        self._reach: float | None = None  # how far ahead the count of unstable modes is known to differ
        self._factor_scale = self._first_factor(stepper)
        least = _LEAST_MOTION * len(ramp.mesh.points) ** 0.5
        self._u_scale = max(least, self._factor_scale * self._norm(start.rate))
        self._heading = self._unit(Move(start.rate, 1.0))
        self._branching = False

    def _first_factor(self, stepper: Stepper) -> float:
        """A load factor of the right size for the first step, and below the first critical one."""
        ramp, start = self._ramp, stepper.point
        factor = _FIRST_ROTATION / rotation if (rotation := ramp.rotation(start.rate)) else 1.0
        for _ in range(60):
            found = stepper.attempt(Trial(factor * start.rate, start.factor + factor))
            if found and found.tangent.unstable == 0:
                jumped, _ = ramp.troubles(start, found, start.rate, start.rate, factor)
                if found.swayed or not (jumped or ramp.softened(start, found)):
                    return factor
            factor /= 4
        raise SolveError("the structure is not stable under any part of the load", 0.0)

    def _scaled(self, u: Floats) -> Floats:
        return u[: len(self._ramp.mesh.points)] * self._ramp.mesh.scale

    def _norm(self, u: Floats) -> float:
        return float(np.linalg.norm(self._scaled(u)))

    def _dot(self, a: Move, b: Move) -> float:
        along = np.vdot(self._scaled(a.u), self._scaled(b.u)) / self._u_scale**2
        return float(along + a.factor * b.factor / self._factor_scale**2)

    def _unit(self, move: Move) -> Move:
        return move.times(self._dot(move, move) ** -0.5)

    def _tangent(self, point: PathPoint, like: Move) -> Move:
        tangent = self._unit(Move(point.rate, 1.0))
        return tangent if self._dot(tangent, like) >= 0 else tangent.times(-1.0)

    def _orthogonal(self, state: State, factor: float, step: Floats, rate: Floats) -> float:
        """Keeps the corrections orthogonal to the heading."""
        slope = self._dot(self._heading, Move(rate, 1.0))
        return -self._dot(self._heading, Move(step, 0.0)) / (slope or np.nan)

    def _smooth(self, start: PathPoint, found: PathPoint, ahead: Move, chord: Move) -> bool:
        length = self._dot(chord, self._heading)
        if min(self._dot(ahead, self._heading), self._dot(self._unit(chord), self._heading)) < _LEAST_COSINE:
            return False
        if start.tangent.unstable == found.tangent.unstable == 0 and self._ramp.softened(start, found):
            return False
        return not self._ramp.troubles(start, found, self._heading.u, ahead.u, length)[0]

    def propose(self, point: PathPoint) -> Trial:
        if self._landing:
            return self._landing
        if self._tries >= _MOST_TRIES:
            cause = f"the path cannot be followed beyond a load factor of {point.factor:.6g}"
            raise SolveError(cause, point.factor)
        self._tried = min(self._length, MAX_ROTATION / (self._ramp.rotation(self._heading.u) + 1e-300))
        if self._reach is not None:
            self._tried = min(self._tried, self._reach / 2 if self._reach > _SHORTEST else 1.01 * self._reach)
        move, self._tries = self._heading.times(self._tried), self._tries + 1
        return Trial(move.u, point.factor + move.factor, condition=self._orthogonal)

    def accepts(self, start: PathPoint, found: PathPoint | None) -> bool:
        self.arrived, length = self._landing is not None, self._tried
        self._landing = None
        if self._goal and found and not self.arrived:
            self._landing = self._goal.landing(start, found)
        if self._landing:
            return False
        if found and found.swayed:
            self._reach = None
            self._move_to(found, self._unit(Move(found.rate, 1.0)), LONGEST, changed=False)
            return True
        if found and found.tangent.unstable is not None:
            chord, tiny = Move.between(start, found), length <= 2 * _SHORTEST
            ahead = self._tangent(found, chord)
            changed = found.tangent.unstable != start.tangent.unstable and not self._branching
            # An element that goes slack or taut puts a true corner in the path.
            corner = length < 1e-3 and not found.state.same_active(start.state)
            if tiny or corner or self._branching or self._smooth(start, found, ahead, chord):
                if changed and not tiny:
                    self._reach = length
                    return False
                self._move_to(found, ahead, length, changed)
                return True
        self._length, self._reach = length / 2, None
        self._tries += _MOST_TRIES * (length < _SHORTEST / 100)
        return False

    def _move_to(self, found: PathPoint, ahead: Move, length: float, changed: bool) -> None:
        reverses = ahead.factor * self._heading.factor < 0
        self.critical = ("limit point" if reverses else "bifurcation") if changed else None
        if self._reach is None:
            self._length = min(1.5 * length, LONGEST)
        else:
            self._reach = None if changed or self._reach <= length else self._reach - length
        # So near a bifurcation the tangent is mostly rounding, while the heading still holds.
        heading = self._heading if self._reach is not None or self.critical == "bifurcation" else ahead
        self._tries, self._branching = 0, False
        self._factor_scale = max(self._factor_scale, abs(found.factor))
        self._u_scale = max(self._u_scale, self._norm(found.state.u - self._origin))
        self._heading = self._unit(ahead if length > 1e-3 or reverses else heading)

    def branch(self, point: PathPoint, unstable: int) -> None:
        """Switch to the buckled branch, just past a bifurcation with `unstable` modes before it."""
        if (count := abs((point.tangent.unstable or 0) - unstable)) > 1:
            raise SolveError(
                f"{count} modes buckle together at a load factor of {point.factor:.6g}, so there is no "
                "one buckled branch. Choose one with an `imperfection`",
                point.factor,
            )
        mode = Move(point.tangent.softest(1)[1][0], 0.0)
        moves = mode.u[: len(self._ramp.mesh.points), :3].ravel()
        sign = moves[np.argmax(np.abs(moves) >= 0.999 * np.abs(moves).max())]
        if self._goal and abs(gain := self._goal.gain(mode)) > 1e-6 * np.abs(moves).max():
            sign = gain * self._goal.gap(point.state, point.factor)
        mode = mode.times(np.copysign(_FIRST_ROTATION, sign) / self._ramp.rotation(mode.u))
        self._u_scale = max(self._u_scale, self._norm(mode.u) / LONGEST)
        self._heading, self._length = self._unit(mode), min(self._dot(mode, mode) ** 0.5, LONGEST)
        self._branching, self._reach = True, None

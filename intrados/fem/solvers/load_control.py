"""Raises a load from nothing to its full value, through stable states only."""

import logging
import math
from contextlib import suppress

import numpy as np

from intrados.errors import SolveError
from intrados.fem.assembly.loading import Loading
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import State
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.newton import MOST_TURN, PathPoint, Ramp
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats
from intrados.numerics.overflow import PastLimitError

_FINEST = 1e-5  # step, over the load reached
_MOST_TRIES = 5000  # beyond the steps that were asked for
_MOST_DIVERGED = 500  # likewise; a structure that loses stability takes a few dozen
_log = logging.getLogger("intrados.progress")


def begin(ramp: Ramp, state: State | None) -> PathPoint:
    """The ramp's first point, from a loaded `state` or else from rest."""
    mesh, loading = ramp.mesh, ramp.loading(0.0)
    if state is None:
        state = ramp.system.imperfect.state if ramp.system.imperfect else State.at_rest(mesh)
        state = state._replace(active=_first_active(mesh, ramp.loading(1.0)))
    point = ramp.linearise(state, 0.0, loading, decide=False)
    if point is None or point.tangent.unstable != 0:
        FirstOrder(mesh).tangent(state.active, loading)
        raise SolveError("the structure is not stable before the load is applied", 0.0)
    return point


def _first_active(mesh: Mesh, loading: Loading) -> Floats:
    """At rest every cable is on the point of going slack; first-order analysis tells which will."""
    with suppress(SolveError):
        return FirstOrder(mesh).active(loading)
    return np.ones(len(mesh.elements.nodes))


class _Predictor:
    """Steps along the cubic that fits the last two points and their rates, or else along the tangent.

    Over equal steps the cubic misses by nearly the same each time, so its last miss is added.
    """

    def __init__(self) -> None:
        self._stride = 0.0
        self._cubic: Floats | None = None
        self._step: Floats = np.empty(0)
        self._rate = self._step
        self._miss: Floats | float = 0.0

    def predict(self, point: PathPoint, stride: float) -> Floats:
        if stride > 2.01 * self._stride:
            self._cubic = None
            return stride * point.rate
        x = stride / self._stride
        cubic = (1 + x) * stride * ((1 + x) * point.rate + x * self._rate) - x * x * (3 + 2 * x) * self._step
        self._cubic = cubic if abs(x - 1) < 1e-6 else None
        return cubic if self._cubic is None else cubic + self._miss

    def passed(self, start: PathPoint, end: PathPoint) -> None:
        """A cable that has gone slack or taut makes the past no guide."""
        self._step, self._rate = end.state.u - start.state.u, start.rate
        self._stride = (end.factor - start.factor) * end.state.same_active(start.state)
        self._miss = 0.0 if self._cubic is None else self._step - self._cubic


def _attempt(ramp: Ramp, point: PathPoint, step: Floats, factor: float, *, exact: bool) -> PathPoint | str:
    """The stable point at `factor`, or what went wrong."""
    stride = factor - point.factor
    found = ramp.correct(ramp.advance(point, step, stride), factor, exact=exact or factor == 1.0)
    if found is None:
        return "diverged"
    if found.tangent.unstable != 0:
        return "unstable"
    return "jumped" if ramp.jumped(point, found, stride * point.rate, stride * found.rate) else found


def raise_load(ramp: Ramp, point: PathPoint, steps: int | None, load: str) -> PathPoint:
    """`steps` equal steps, cut only on trouble; with None, steps that choose their own size."""
    count, done, predictor, start, name = steps or 1, 0, _Predictor(), point, shown(load)
    stride, troubles, careful = 1 / count, list[str](), False
    # A node held about one axis alone gathers a twist that depends on its route, which long steps cut short.
    longest = 0.05 if (ramp.mesh.held[: len(ramp.mesh.points), 3:].sum(axis=1) == 1).any() else 1.0
    for _ in range(count + _MOST_TRIES):
        if steps is None:
            stride = min(stride, MOST_TURN / (ramp.turn(point.rate) + 1e-300), longest)
        goal = (done + 1) / count
        factor = goal if point.factor + 1.01 * stride >= goal else point.factor + stride
        stride = factor - point.factor
        found = _attempt(ramp, point, predictor.predict(point, stride), factor, exact=careful)
        if isinstance(found, str):
            # One correction short, a slender member has a false axial force that spoils rate and pivots.
            if not careful and point is not start:
                point = ramp.correct(point.state, point.factor, exact=True) or point
            careful = True
            troubles.append(found)
            if troubles.count("diverged") > count + _MOST_DIVERGED:
                raise _crawling(ramp, point, load)
            if stride < _FINEST * point.factor or stride < 1e-14:
                break
            stride /= 2
            continue
        predictor.passed(point, found)
        point = found
        done += factor == goal
        _log.info("%.0f%% of load %s", 100 * factor, name)
        if done == count:
            return point
        if not troubles or troubles[-1] == "passed":
            stride *= 2
        troubles.append("passed")
    else:
        raise PastLimitError(
            f"only {point.factor:.3g} of load {name} is on at the limit of {_MOST_TRIES} steps. Lower it",
            point.factor,
        )
    raise _failure(ramp, start, point, troubles[-6:], load)


def _crawling(ramp: Ramp, point: PathPoint, load: str) -> SolveError:
    return PastLimitError(
        f"{_MOST_DIVERGED} steps have failed to converge on the way to {point.factor:.3g} of load "
        f"{shown(load)}, as when stiffnesses lie very far apart. {ramp.mesh.topology.rounding_advice()}",
        point.factor,
    )


def _failure(ramp: Ramp, start: PathPoint, point: PathPoint, troubles: list[str], load: str) -> SolveError:
    last = None
    if exact := ramp.correct(point.state, point.factor, exact=True):
        with suppress(SolveError):
            last = ramp.accept(exact)
    fraction = point.factor
    digits = max(4, 3 - math.floor(math.log10(fraction))) if fraction > 1e-9 else 0
    reached = f"{math.floor(fraction * 10**digits + 0.5) / 10**digits:.{digits}f} of load {shown(load)}"
    if ramp.turn(point.rate) * fraction > 10 * ramp.turn(point.state.u - start.state.u):
        cause = f"stability is lost at {reached}, at a limit point: the structure snaps or collapses"
    elif "unstable" in troubles and (digits or not ramp.mesh.unilateral.any()):
        cause = f"stability is lost at {reached}: the structure buckles"
    elif ramp.mesh.unilateral.any():
        cause = f"stability is lost at {reached}: slack cables leave nothing to hold the structure"
    else:
        cause = f"no equilibrium is found beyond {reached}"
    return SolveError(
        f'{cause}. Lower the load or stiffen the structure; type = "path" follows it further', fraction, last
    )


def stability_warnings(point: PathPoint) -> tuple[str, ...]:
    if point.tangent.unstable or not point.tangent.indefinite:
        return ()
    return (
        "followers with a free end, or moments about a fixed axis, make the stiffness unsymmetric: no mode "
        "of buckling is found, but stability is not proved, and flutter is not looked for",
    )

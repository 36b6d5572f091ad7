"""Member axes: plane curves with a parameter t that runs from 0 at the first node to 1 at the second."""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from intrados.geometry.quadrature import PLACES, WEIGHTS
from intrados.numerics.arrays import Floats, Ints, cross, dot, norm, unit
from intrados.numerics.compiled import kernel

PANEL_ANGLE = 0.25  # radians; keeps the quadrature error near 1e-10
_AT_KNOT = 1e-11  # more than a parameter moves when it is snapped


def piece_of(knots: Floats, t: Floats) -> Ints:
    """The knot interval of each t. At a knot it is the one towards the row's mean, or else the next."""
    inward = np.clip(t.mean(axis=-1, keepdims=True) - t, -_AT_KNOT, _AT_KNOT) if t.ndim and t.size else 0.0
    return np.asarray(np.searchsorted(knots[1:-1], t + inward + _AT_KNOT / 1000, side="right"))


def _intervals(edges: Floats) -> Floats:
    return np.column_stack([edges[:-1], edges[1:]])


def find_root(function: Callable[[Floats], Floats], low: float, high: float) -> float:
    """The root between two points where `function` differs in sign, by repeated division into 64 parts."""
    for _ in range(5):
        t = np.linspace(low, high, 65)
        values = function(t)
        i = max(int(np.argmax(values * np.sign(values[0]) <= 0)), 1)
        low, high = t[i - 1], t[i]
    gap = values[i - 1] - values[i]
    return float(low + (high - low) * values[i - 1] / gap) if gap else float(low)


class Curve(ABC):
    """An axis from `start` to `start + chord`, in the plane of the chord and the unit vector `up`."""

    corners: Floats = np.empty(0)  # the parameters at which the tangent jumps

    def __init__(self, start: Floats, chord: Floats, up: Floats) -> None:
        self.start, self.chord, self.up = start, chord, up

    @abstractmethod
    def shape(self, t: Floats) -> tuple[Floats, Floats, Floats]:
        """The point measured from `start`, and its first two derivatives by t.

        At a corner they are those of the side on which the middle of that row of `t` lies.
        """

    @abstractmethod
    def _panel_edges(self) -> Floats:
        """Parameters from 0 to 1, close enough for one panel to span each interval."""

    def point(self, t: ArrayLike) -> Floats:
        return self.start + self.shape(np.asarray(t, dtype=np.float64))[0]

    @cached_property
    def breaks(self) -> Floats:
        """Panel edges, also where the tangent is normal to a global axis: projected loads kink there."""
        edges, directions = self._panel_edges(), np.concatenate([np.eye(3), self.up[None]])
        rates = self.shape(_intervals(edges))[1] @ directions.T
        rates[np.abs(rates) < 1e-12 * norm(self.chord)] = 0.0
        crossed = np.argwhere(rates[:, 0] * rates[:, 1] < 0).tolist()
        found = [self._normal_to(directions[d], edges[i], edges[i + 1]) for i, d in crossed]
        return np.unique(np.concatenate([edges, found]).round(12))

    def _normal_to(self, direction: Floats, low: float, high: float) -> float:
        """The parameter between these two at which the tangent is normal to `direction`."""
        return find_root(lambda t: self.shape(t)[1] @ direction, low, high)

    def _roots(self, function: Callable[[Floats], Floats], edges: Floats) -> Floats:
        gaps = _intervals(edges)
        values = function(gaps)
        values[np.abs(values) < 1e-12 * norm(self.chord)] = 0.0
        crossed = gaps[values[:, 0] * values[:, 1] < 0]
        return np.array([*np.unique(gaps[values == 0]), *(find_root(function, *gap) for gap in crossed)])

    def _arc(self, low: Floats, high: Floats) -> Floats:
        t = low[..., None] + (high - low)[..., None] * PLACES
        return np.asarray(norm(self.shape(t)[1]) @ WEIGHTS * (high - low))

    @cached_property
    def _distances(self) -> Floats:
        return np.concatenate([[0.0], np.cumsum(self._arc(self.breaks[:-1], self.breaks[1:]))])

    @property
    def length(self) -> float:
        return float(self._distances[-1])

    def distance(self, t: Floats) -> Floats:
        """Length along the axis from its start."""
        i = np.searchsorted(self.breaks[1:-1], t)
        return np.asarray(self._distances[i] + self._arc(self.breaks[i], t))

    def turn(self, t: Floats) -> Floats:
        """The approximate total rotation of the tangent from the start, not counting corners."""
        tangent = unit(self.shape(_intervals(self.breaks))[1])
        angles = np.concatenate([[0.0], np.cumsum(norm(tangent[:, 1] - tangent[:, 0]))])
        return np.asarray(np.interp(t, self.breaks, angles))

    def fraction(self, t: Floats) -> Floats:
        """The fraction of the chord at which the point lands when it is projected along `up`."""
        across = cross(self.up, cross(self.chord, self.up))
        return np.asarray(dot(self.shape(t)[0], across) / dot(self.chord, across))

    def at_fraction(self, fraction: float) -> float:
        if fraction in (0.0, 1.0):
            return fraction
        return find_root(lambda t: self.fraction(t) - fraction, 0.0, 1.0)

    def at_distance(self, distance: ArrayLike) -> Floats:
        t = np.asarray(np.interp(np.asarray(distance, dtype=np.float64), self._distances, self.breaks))
        for _ in range(5):
            t = t - (self.distance(t) - np.asarray(distance)) / norm(self.shape(t)[1])
        return np.clip(t, 0.0, 1.0)

    def at_x(self, x: float) -> Floats:
        """Every parameter at which the axis has this global X."""
        residual = np.abs(self.point(self.breaks)[:, 0] - x)
        if residual.min() < 1e-9 * self.length:
            x = self.point(self.breaks[residual.argmin()])[0]
        return self._roots(lambda t: self.point(t)[..., 0] - x, self.breaks)


@kernel
def _parabola(out: Floats, t: Floats, chord: Floats, bow: Floats) -> None:
    for n in range(len(t)):
        for i in range(3):
            out[0, n, i] = t[n] * chord[i] + t[n] * (1 - t[n]) * bow[i]
            out[1, n, i] = chord[i] + (1 - 2 * t[n]) * bow[i]
            out[2, n, i] = -2 * bow[i]


class Parabola(Curve):
    """start + t chord + 4 rise t (1 - t) up"""

    def __init__(self, start: Floats, chord: Floats, up: Floats, rise: float) -> None:
        super().__init__(start, chord, up)
        self._bow = 4 * rise * up

    def shape(self, t: Floats) -> tuple[Floats, Floats, Floats]:
        out = np.empty((3, *t.shape, 3))
        _parabola(out.reshape(3, -1, 3), t.astype(float).ravel(), self.chord.copy(), self._bow)
        return out[0], out[1], out[2]

    def _panel_edges(self) -> Floats:
        run, climb, bow = norm(cross(self.chord, self.up)), self.chord @ self.up, self._bow @ self.up
        first, last = np.arcsinh((climb + bow) / run), np.arcsinh((climb - bow) / run)
        slopes = np.sinh(np.linspace(first, last, math.ceil(abs(first - last) / PANEL_ANGLE) + 1))
        return np.concatenate([[0.0], (climb + bow - run * slopes[1:-1]) / (2 * bow), [1.0]])

    def _normal_to(self, direction: Floats, low: float, high: float) -> float:
        return float(0.5 + self.chord @ direction / (2 * self._bow @ direction))

    def at_fraction(self, fraction: float) -> float:
        return fraction

    def at_x(self, x: float) -> Floats:
        run, close = float(self.chord[0]), 1e-9 * self.length
        if self._bow[0] or abs(run) <= close:
            return super().at_x(x)
        t = (x - float(self.start[0])) / run
        edge = min(self.breaks.tolist(), key=lambda edge: abs(edge - t))
        t = edge if abs((edge - t) * run) < close else t
        return np.array([t] if 0 <= t <= 1 else [])


class _ByLength(Curve):
    """A curve whose t is proportional to arc length."""

    def distance(self, t: Floats) -> Floats:
        return np.asarray(t * self.length)

    def at_distance(self, distance: ArrayLike) -> Floats:
        return np.asarray(np.clip(np.asarray(distance) / self.length, 0.0, 1.0))


class Line(_ByLength, Parabola):
    def __init__(self, start: Floats, chord: Floats, up: Floats) -> None:
        super().__init__(start, chord, up, 0.0)

    @cached_property
    def breaks(self) -> Floats:
        return np.array([0.0, 1.0])

    @property
    def length(self) -> float:
        return math.hypot(*self.chord.tolist())

    def fraction(self, t: Floats) -> Floats:
        return t


@kernel
def _circle(out: Floats, t: Floats, along: Floats, normal: Floats, half: float, radius: float) -> None:
    """The point is written as a chord from the start, which stays accurate however flat the arc."""
    for n in range(len(t)):
        reach, lean, angle = 2 * radius * math.sin(half * t[n]), half * (1 - t[n]), half * (1 - 2 * t[n])
        forwards, outwards, cosine, sine = math.cos(lean), math.sin(lean), math.cos(angle), math.sin(angle)
        for i in range(3):
            out[0, n, i] = reach * (forwards * along[i] + outwards * normal[i])
            out[1, n, i] = 2 * half * radius * (cosine * along[i] + sine * normal[i])
            out[2, n, i] = 4 * half * half * radius * (sine * along[i] - cosine * normal[i])


class Circle(_ByLength):
    """An arc whose `rise` is measured normal to the chord, at its middle."""

    def __init__(self, start: Floats, chord: Floats, up: Floats, rise: float) -> None:
        super().__init__(start, chord, up)
        self._along = unit(chord)
        self._out = unit(cross(chord, cross(up, chord)))
        self._half = 2 * math.atan2(2 * rise, norm(chord))
        self._radius = float(norm(chord)) / (2 * math.sin(self._half))
        self._slope = float(self._along @ up / (self._out @ up))  # of the chord

    def shape(self, t: Floats) -> tuple[Floats, Floats, Floats]:
        out = np.empty((3, *t.shape, 3))
        _circle(
            out.reshape(3, -1, 3), t.astype(float).ravel(), self._along, self._out, self._half, self._radius
        )
        return out[0], out[1], out[2]

    def _panel_edges(self) -> Floats:
        return np.linspace(0.0, 1.0, math.ceil(2 * abs(self._half) / PANEL_ANGLE) + 1)

    def at_fraction(self, fraction: float) -> float:
        """The root of a u^2 + b u - c, for u = tan(half t), in the form that does not cancel."""
        if fraction in (0.0, 1.0):
            return fraction
        sine, cosine = math.sin(self._half), math.cos(self._half)
        c = fraction * sine
        a, b = sine + self._slope * cosine - c, cosine - self._slope * sine
        root, sign = math.sqrt(max(b * b + 4 * a * c, 0.0)), math.copysign(1.0, sine)
        angle = math.atan2(2 * c, b + root) if b >= 0 else math.atan2(sign * (root - b), sign * 2 * a)
        return angle / self._half

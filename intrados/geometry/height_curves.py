"""Axes given by their height along `up` over each point of the chord. t is the fraction of the chord."""

import math
from abc import abstractmethod
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
from numpy.polynomial import polynomial

from intrados.geometry.curves import PANEL_ANGLE, Curve, find_root, piece_of
from intrados.geometry.quadrature import PLACES
from intrados.numerics.arrays import Floats, cross, norm


class HeightCurve(Curve):
    """start + t chord + height(t) up"""

    @abstractmethod
    def height(self, t: Floats) -> tuple[Floats, Floats, Floats]:
        """The height, and its first two derivatives by t."""

    def shape(self, t: Floats) -> tuple[Floats, Floats, Floats]:
        height, slope, bend = (value[..., None] * self.up for value in self.height(t))
        return t[..., None] * self.chord + height, self.chord + slope, bend

    def at_fraction(self, fraction: float) -> float:
        return fraction

    def refined(self, edges: Floats) -> Floats:
        """`edges`, with each interval halved until one panel can span it."""
        run, climb = norm(cross(self.chord, self.up)), self.chord @ self.up
        for _ in range(30):
            gaps = np.diff(edges)
            slopes = np.arcsinh((climb + self.height(edges[:-1, None] + gaps[:, None] * PLACES)[1]) / run)
            wide = (np.abs(np.diff(slopes)).sum(axis=1) > PANEL_ANGLE) & (gaps > 1e-6)
            if not wide.any():
                break
            edges = np.union1d(edges, (edges[:-1] + gaps / 2)[wide])
        return edges


class Catenary(HeightCurve):
    """A hyperbolic cosine over the level line, `rise` above the middle of the chord.

    Without a `ratio` its load is uniform along the arc. With one the load grows with the depth below the
    crown, and the mean of its values at the ends is `ratio` times that at the crown.
    """

    def __init__(self, start: Floats, chord: Floats, up: Floats, rise: float, ratio: float | None) -> None:
        super().__init__(start, chord, up)
        run, climb = float(norm(cross(chord, up))), float(chord @ up)

        def residual(log_k: Floats) -> Floats:
            k = np.exp(log_k)  # the change in the argument of cosh from end to end
            sag = 2 * np.sinh(k / 4) ** 2
            if ratio is None:
                return np.asarray(sag * np.hypot(run / k, climb / (2 * np.sinh(k / 2))) - abs(rise))
            lean = np.minimum((climb * np.tanh(k / 4) / (2 * rise)) ** 2, 1.0)
            return np.asarray(sag - (ratio - 1) + ratio * lean / (1 + np.sqrt(1 - lean)))

        self._k, self._rise, self._climb = math.exp(find_root(residual, -60.0, 5.0)), rise, climb

    def height(self, t: Floats) -> tuple[Floats, Floats, Floats]:
        k, u = self._k, t - 0.5
        even, odd = self._rise / (2 * math.sinh(k / 4) ** 2), self._climb / (2 * math.sinh(k / 2))
        sinh, cosh = np.sinh(k * u), np.cosh(k * u)
        # A product in place of a difference of cosines, which stays accurate however flat the curve.
        height = 2 * even * np.sinh(k * t / 2) * np.sinh(k * (1 - t) / 2) + odd * sinh - self._climb * u
        return height, k * (odd * cosh - even * sinh) - self._climb, k**2 * (odd * sinh - even * cosh)

    def _panel_edges(self) -> Floats:
        return self.refined(np.linspace(0.0, 1.0, 2 * math.ceil(self._k / 2) + 1))


@dataclass(frozen=True)
class Heights:
    """A polynomial between each pair of knots, in a variable that runs from -1 to 1 there."""

    knots: Floats
    series: Floats  # [power, piece]
    corners: Floats = field(default_factory=lambda: np.empty(0))

    @cached_property
    def _derivatives(self) -> list[Floats]:
        return [polynomial.polyder(self.series, n) * (2 / np.diff(self.knots)) ** n for n in range(3)]

    def __call__(self, t: Floats) -> tuple[Floats, Floats, Floats]:
        piece = piece_of(self.knots, t)
        low, high = self.knots[piece], self.knots[piece + 1]
        u = (2 * t - low - high) / (high - low)
        height, slope, bend = (
            np.asarray(polynomial.polyval(u, series[:, piece], tensor=False), dtype=np.float64)
            for series in self._derivatives
        )
        return height, slope, bend


class Piecewise(HeightCurve):
    def __init__(self, start: Floats, chord: Floats, up: Floats, heights: Heights) -> None:
        super().__init__(start, chord, up)
        self.given, self.corners = heights, heights.corners

    def height(self, t: Floats) -> tuple[Floats, Floats, Floats]:
        return self.given(t)

    def _panel_edges(self) -> Floats:
        return self.refined(self.given.knots)


def cubic_spline(knots: Floats, heights: Floats) -> Heights:
    """With not-a-knot ends: natural ones would take the curvature out of an arch at its springings."""
    from scipy.interpolate import CubicSpline

    spline, half = CubicSpline(knots, heights), np.diff(knots) / 2
    series = [spline(knots[:-1] + half, n) * half**n / math.factorial(n) for n in range(4)]
    return Heights(knots, np.array(series))

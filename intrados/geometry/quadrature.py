"""Gauss quadrature on panels: intervals of an element on which the integrand is smooth.

A panel has `POINTS` points: its start, eight Gauss points, and its end. The ends carry no weight.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.packs import Pack, read
from intrados.numerics.vectors import Vec, dot, head, plus, scale

_ORDER = 8
_GAUSS, _WEIGHTS = legendre.leggauss(_ORDER)
_TO_SERIES = np.linalg.inv(legendre.legvander(_GAUSS, _ORDER - 1))

POINTS = _ORDER + 2
PLACES = np.concatenate([[0.0], (_GAUSS + 1) / 2, [1.0]])
WEIGHTS = np.concatenate([[0.0], _WEIGHTS / 2, [0.0]])
# RUNNING[i] @ f integrates f from the panel's start to its point i.
RUNNING = np.zeros((POINTS, POINTS))
RUNNING[1:-1, 1:-1] = legendre.legval(_GAUSS, legendre.legint(_TO_SERIES, lbnd=-1)).T / 2
RUNNING[-1] = WEIGHTS
# DERIVATIVE[i] @ f is the slope of f at point i, per unit of the panel's coordinate.
DERIVATIVE = 2 * (
    legendre.legval(2 * PLACES - 1, legendre.legder(np.eye(POINTS))).T
    @ np.linalg.inv(legendre.legvander(2 * PLACES - 1, POINTS - 1))
)


def interpolation(count: int) -> Floats:
    """The matrix that takes values at a panel's points to `count` evenly spaced ones."""
    given = legendre.legvander(2 * PLACES - 1, POINTS - 1)
    return np.asarray(legendre.legvander(np.linspace(-1, 1, count), POINTS - 1) @ np.linalg.inv(given))


class Samples(NamedTuple):
    """The centroidal axis of some elements, at the points of their panels. Vectors are on global axes."""

    first: Ints  # [element + 1] where each element's panels begin
    chord: Floats  # [element, 3] from its start to its end
    arm: Floats  # [panel, point, 3] from the middle of the chord
    axes: Floats  # [panel, point, 3, 3] local x, y, z as rows
    length: Floats  # [panel, point] the Jacobian: arc length per unit of the panel's coordinate
    compliance: Floats  # [panel, point, 6] 1 / (EA, GAsy, GAsz, GJ, EIy, EIz)
    weight: Floats  # [panel, point] per length
    torsion: Floats = np.empty((0, POINTS, 0))  # [panel, point, constant] if the sections warp
    warping_length: float = 1.0  # see `Members`

    @property
    def owner(self) -> Ints:
        """The element of each panel."""
        return np.arange(len(self.chord)).repeat(self.first[1:] - self.first[:-1])

    def running(self, rates: Floats) -> Floats:
        """Integrate [panel, point, k] values, given per whole panel, from the start of each element."""
        out = np.empty(rates.shape)
        _accumulate(out, np.ascontiguousarray(rates), self.first)
        return out

    def total(self, rates: Floats) -> Floats:
        """Integrate [panel, point, ...] values, given per whole panel, over each element."""
        panels = np.einsum("g,pg...->p...", WEIGHTS, rates)
        return panels if len(panels) == len(self.chord) else np.add.reduceat(panels, self.first[:-1], axis=0)


@helper
def to_local(axes: Floats, a: Vec) -> Vec:
    """`axes` are those of one point of some `Samples`."""
    return dot(head(axes[0]), a), dot(head(axes[1]), a), dot(head(axes[2]), a)


@helper
def to_global(axes: Floats, a: Vec) -> Vec:
    return plus(plus(scale(a[0], head(axes[0])), a[1], head(axes[1])), a[2], head(axes[2]))


@helper
def integral_to(point: int, start: Pack, rates: Floats) -> Pack:
    """`start`, plus the integral of one panel's [point, lane] rates up to this point."""
    for j in range(1, POINTS - 1):
        start = start + RUNNING[point, j] * read(rates[j])
    return start


@helper
def length_of(samples: Samples, e: int) -> float:
    """The arc length of element e."""
    total = 0.0
    for p in range(samples.first[e], samples.first[e + 1]):
        for g in range(1, POINTS - 1):
            total += WEIGHTS[g] * samples.length[p, g]
    return total


@kernel
def _accumulate(out: Floats, rates: Floats, first: Ints) -> None:
    for e in range(len(first) - 1):
        for p in range(first[e], first[e + 1]):
            for k in range(rates.shape[2]):
                start = out[p - 1, POINTS - 1, k] if p > first[e] else 0.0
                for i in range(POINTS):
                    total = start
                    for j in range(1, POINTS - 1):
                        total += RUNNING[i, j] * rates[p, j, k]
                    out[p, i, k] = total

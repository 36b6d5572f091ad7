"""The line of thrust of the forces on one member, through its two nodes and at a given rise.

Forces are split along the chord and `up`, as a chord + b up. The line follows the force that passes each
section, so the slope of its height is b / a there.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import polynomial

from intrados.elements.members import Members
from intrados.geometry.curves import piece_of
from intrados.geometry.height_curves import Heights, Piecewise
from intrados.geometry.quadrature import PLACES, POINTS, WEIGHTS
from intrados.loads.density import densities
from intrados.loads.series import FROM_PANEL, terms_at
from intrados.loads.table import SHAPED, MemberLoads
from intrados.numerics.arrays import Floats, cross, keys, largest, norm, snap

_TO_POWERS = np.linalg.inv(polynomial.polyvander(2 * PLACES[1:-1] - 1, POINTS - 3))
_WIDEST = 0.125  # of the chord, for one polynomial
_LEAST_CORNER = 1e-9  # radians


class NoThrustLineError(Exception):
    """The message completes "no funicular of this rise is found, as"."""


class ThrustLine(NamedTuple):
    knots: Floats
    slopes: Floats  # [2, panel, point] of the axis on which the loads were found, and of the line
    run: float  # the span, normal to `up`
    couples: float  # the moment that the line leaves out, over thrust times rise

    def heights(self, fraction: float = 1.0) -> Heights:
        """The curve that lies this fraction of the way from the axis to the line."""
        slopes = (1 - fraction) * self.slopes[0] + fraction * self.slopes[1]
        series = polynomial.polyint(_TO_POWERS @ slopes[:, 1:-1].T, lbnd=-1) * np.diff(self.knots) / 2
        climbs = series.sum(axis=0)
        series[0] += np.cumsum(climbs) - climbs
        jumps = np.abs(slopes[1:, 0] - slopes[:-1, -1]) > _LEAST_CORNER * self.run
        return Heights(self.knots, series, self.knots[1:-1][jumps])


def _load_edges(m: int, curve: Piecewise, loads: MemberLoads) -> Floats:
    """Earth fades out at the crown, which moves each round: a knot left there would mark a second crown."""
    own = loads.member == m
    t, shaped = loads.span[own], loads.flags[own, SHAPED, None]
    level = np.abs(curve.shape(t)[1][..., 2]) < 1e-9 * norm(curve.chord)
    return np.asarray(t[~loads.joined[own] & ~(shaped & level)])


def _knots(members: Members, m: int, curve: Piecewise, stops: Floats) -> Floats:
    """Edges between which both the load and the line are smooth."""
    taper = curve.at_distance(members.tapers[m].breaks) if m in members.tapers else np.empty(0)
    stops = np.unique(snap(np.concatenate([[0.0, 0.5, 1.0], stops, taper])))
    counts = np.ceil(np.diff(stops) / _WIDEST - 1e-6).astype(int)
    even = [np.linspace(stops[i], stops[i + 1], count + 1) for i, count in enumerate(counts)]
    return np.unique(snap(curve.refined(np.unique(snap(np.concatenate([stops, *even]))))))


def _passed(members: Members, m: int, loads: MemberLoads, t: Floats) -> Floats:
    """The sum of the forces and of the couples on the member before each [panel, point] parameter."""
    # The loads' own breaks follow the last curve. Were they kept as knots, each round would add more.
    edges = np.concatenate([keys(m, t[:, 0]), loads.breaks])
    samples, panels = members.sample(np.array([m]), np.array([[0.0, 1.0]]), edges, loads.points)
    rates = densities(members, loads, samples, panels).on_axis().sum(axis=0)
    real = panels.t[:, -1] > panels.t[:, 0]
    series, span = FROM_PANEL @ samples.running(rates)[real], panels.t[real][:, [0, -1]]
    piece = piece_of(np.append(span[:, 0], 1.0), t).ravel()
    inside = np.clip(t.reshape(-1, 1), span[piece, :1], span[piece, 1:])
    return np.asarray((terms_at(span[piece], inside) @ series[piece]).reshape(*t.shape, 6))


def _slopes(passed: Floats, weights: Floats, old: Floats, rise: float) -> tuple[Floats, float]:
    """The slope at each [panel, point], and the part a of the force at mid-span.

    `passed` is a and b of all the load before each point, less their values at mid-span. The two rows of
    `weights` integrate over the whole chord and over its first half.
    """
    a, b = passed.reshape(-1, 2).T
    weights, goal = weights.reshape(2, -1), np.array([0.0, rise])
    across = weights @ (b - old.ravel() * a)
    beam = across[1] - across[0] / 2  # as the moment at the middle of a simple beam
    if abs(beam) <= 1e-6 * largest(passed):
        raise NoThrustLineError("it would put no moment at the middle of a simple beam on the same chord")
    inverse = rise / beam  # one over the force at mid-span
    inverse /= max(1.0, -(inverse * a).min() / 0.9)
    middle = -inverse * across[0]
    for _ in range(50):
        fraction = 1 + inverse * a
        slope = (middle + inverse * b) / fraction
        if largest(miss := weights @ slope - goal) <= 1e-13 * (weights[0] @ np.abs(slope)):
            return slope.reshape(old.shape), 1 / inverse
        rates = weights @ np.column_stack([1 / fraction, (b - slope * a) / fraction])
        step = np.linalg.lstsq(rates * [1, inverse], -miss)[0] * [1, inverse]
        step /= max(1.0, 2 * (-step[1] * a / fraction).max())
        middle, inverse = middle + step[0], inverse + step[1]
    raise NoThrustLineError("its forces along the span would turn the curve back on itself")


def thrust_line(
    members: Members, m: int, loads: MemberLoads, at: Floats, wrenches: Floats, rise: float
) -> ThrustLine:
    """For `loads` as they fall on member `m` in its present shape, and [node, 6] `wrenches` at `at`."""
    curve = members.curves[m]
    assert isinstance(curve, Piecewise)
    knots = _knots(members, m, curve, np.concatenate([at, _load_edges(m, curve, loads)]))
    t = knots[:-1, None] + np.diff(knots)[:, None] * PLACES
    passed = _passed(members, m, loads, t) + ((at <= t[:, :1]) @ wrenches)[:, None]
    passed -= passed[np.searchsorted(knots, 0.5), 0]
    parts = passed[..., :3] @ np.linalg.pinv(np.array([curve.chord, curve.up]))
    if largest(parts * [norm(curve.chord), 1]) <= 1e-12 * largest(passed[..., :3]):
        raise NoThrustLineError("none of it reaches the member between its ends and in its plane")
    weights = np.diff(knots)[:, None] * WEIGHTS * np.stack([t[:, :1] < 1, t[:, :1] < 0.5])
    slope = curve.height(t)[1]
    slopes, thrust = _slopes(parts, weights, slope, rise)
    run = float(norm(cross(curve.chord, curve.up)))
    couples = np.ptp(passed[..., 3:] @ members.across[m]) / abs(thrust * run * rise)
    return ThrustLine(knots, np.stack([slope, slopes]), run, float(couples))

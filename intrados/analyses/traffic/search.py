"""The exact extremes of axles on influence lines that are cubic in pieces.

Axles at fixed spacings make a cluster, whose effect is cubic between the positions at which an axle meets
a break. At the optimum each spacing that may vary is either at a bound, which joins two clusters, or free,
and then each cluster stands on a peak of its own. So every such arrangement is tried, with all its peaks.

Where axles that relieve are dropped, the line is cut off at zero, and its roots are further breaks.

Only the part of the lane that can hold the optimum is searched: see `cubics.within_reach`.

`lines` are as in `cubics`. Results have the least first, then the greatest.
"""

import itertools
import math
from functools import cached_property
from typing import NamedTuple

import numpy as np

from intrados.analyses.traffic.cubics import (
    INSIDE,
    SLIGHT,
    Cubic,
    Train,
    find_roots,
    size_of,
    turning_points,
    value_at,
    within_reach,
)
from intrados.loads.vehicles import LoadModel
from intrados.model.limits import MAX_AXLE_PLACES
from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.overflow import PastLimitError

Cluster = tuple[tuple[float, ...], tuple[float, ...]]  # distances from its first axle, and weights
# Spacings are closed by this much, so that two axles exactly on the lane's two ends, or on an end and a
# section, both count.
_CLOSER = 5 * INSIDE
_ROUNDING = 1e-9  # of a line's largest ordinate


class _Intervals(NamedTuple):
    """Of the position of each cluster's first axle."""

    first: Ints  # [cluster + 1]
    bounds: Floats  # [interval, 2]
    terms: Ints  # [interval + 1] one for each axle that is on the lane
    piece: Ints  # [term]
    place: Floats  # [term, 3] x at the interval's start, its gain over the interval, and the weight
    inside: float  # `INSIDE` as a length


class _Arrangements(NamedTuple):
    first: Ints  # [arrangement + 1]
    cluster: Ints  # [link]
    gap: Floats  # [link, 2] least and greatest distance from the cluster before


class Axles:
    """The search for one set of axles, crossing both ways, on lines with the given breaks."""

    def __init__(self, loading: LoadModel, breaks: Floats) -> None:
        closer = _CLOSER * breaks[-1]
        gaps = tuple((max(low - closer, 0.0), max(high - closer, 0.0)) for low, high in loading.spacings)
        ways = {(loading.axles, gaps): None, (loading.axles[::-1], gaps[::-1]): None}
        reach = sum(high for _, high in loading.spacings) + 10 * closer
        self._train = Train(float(sum(loading.axles)), float(max(loading.axles)), float(reach))
        self._breaks, self._drops = breaks, loading.drops_relieving
        self._chains = [chain for way in ways for chain in _chains(*way)]
        links = [link for chain in self._chains for link in chain]
        clusters = {cluster: i for i, cluster in enumerate(dict.fromkeys(cluster for cluster, _ in links))}
        first = np.cumsum([0, *map(len, self._chains)])
        numbers = np.array([clusters[cluster] for cluster, _ in links])
        self._arrangements = _Arrangements(first, numbers, np.array([gap for _, gap in links]))
        self._intervals = _intervals(list(clusters), breaks)
        at_roots = 9 * len(breaks) * len(loading.axles) * self._drops
        self._room = 4 * np.diff(self._intervals.first).max() + 2 + at_roots  # the points of an outline

    def search(self, lines: Floats) -> tuple[Floats, Floats]:
        """[line, 2] extremes, and for `stations` where each is reached."""
        depth, room = max(map(len, self._chains)), self._room
        best, where = np.zeros((len(lines), 2)), np.full((len(lines), 2, depth + 1), -1.0)
        clusters = len(self._intervals.first) - 1
        work = np.empty((3, clusters, 2, room)), np.empty((2, clusters), np.int64), np.empty((2, depth, room))
        roots = np.empty((lines.shape[1] * self._drops, 4))
        tables = self._breaks, self._train, self._intervals, self._arrangements
        _search(best, where, lines, *tables, roots, *work)
        return best, where

    @cached_property
    def _layout(self) -> Floats:
        """[chain, axle, 3] the axle's link, its distance from the link's first axle, and its weight."""
        return np.array(
            [
                [(k, *axle) for k, (cluster, _) in enumerate(chain) for axle in zip(*cluster, strict=True)]
                for chain in self._chains
            ]
        )

    def stations(self, where: Floats) -> tuple[Floats, Floats]:
        """[line, axle] stations, on the lane or off it; and weights, of 0 if no position does harm."""
        link, distance, weight = np.moveaxis(self._layout[where[:, 0].astype(np.int64)], 2, 0)
        return np.take_along_axis(where, link.astype(np.int64) + 1, 1) + distance, weight * (
            where[:, :1] >= 0
        )


def _chains(
    axles: tuple[float, ...], spacings: tuple[tuple[float, float], ...]
) -> list[list[tuple[Cluster, tuple[float, float]]]]:
    chains = []
    options = ([low] if low == high else [low, high, None] for low, high in spacings)
    for gaps in itertools.product(*([gap for gap in some if gap != math.inf] for some in options)):
        chain, distances, weights, gap = [], [0.0], [axles[0]], (0.0, 0.0)
        for weight, spacing, (low, high) in zip(axles[1:], gaps, spacings, strict=True):
            if spacing is None:
                chain.append(((tuple(distances), tuple(weights)), gap))
                distances, weights, gap = [0.0], [weight], (distances[-1] + low, distances[-1] + high)
            else:
                distances.append(distances[-1] + spacing)
                weights.append(weight)
        chains.append([*chain, ((tuple(distances), tuple(weights)), gap)])
    return chains


def _intervals(clusters: list[Cluster], breaks: Floats) -> _Intervals:
    if (places := len(breaks) * sum(len(weights) ** 2 for _, weights in clusters)) > MAX_AXLE_PLACES:
        raise PastLimitError(
            f"the vehicle's axles have {places} places on the lane, past the limit of {MAX_AXLE_PLACES}. "
            "Give fewer axles, with `uniform` for the rest, or fewer ranges among the spacings"
        )
    parts, widths = [], np.diff(breaks)
    for distances, weights in clusters:
        edges = np.sort(np.subtract.outer(breaks, distances).ravel())
        edges = edges[np.diff(edges, prepend=-np.inf) > 4 * INSIDE * breaks[-1]]
        bounds = np.column_stack([edges[:-1], edges[1:]])
        piece = np.searchsorted(breaks, bounds.mean(axis=1)[:, None] + distances) - 1
        interval, axle = np.nonzero(on := (piece >= 0) & (piece < len(widths)))
        start = bounds[interval, 0] + np.take(distances, axle) - breaks[piece[on]]
        width = widths[piece[on]]
        place = np.column_stack([start / width, np.diff(edges)[interval] / width, np.take(weights, axle)])
        parts.append((bounds, on.sum(axis=1), piece[on], place))
    bounds, counts, piece, place = map(np.concatenate, zip(*parts, strict=True))
    first = np.cumsum([0, *(len(part[0]) for part in parts)])
    return _Intervals(first, bounds, np.append(0, counts.cumsum()), piece, place, INSIDE * float(breaks[-1]))


@helper
def _summed(
    line: Floats, roots: Floats, intervals: _Intervals, i: int, start: float, sign: float
) -> tuple[Cubic, float, float]:
    """The effect over interval i, the place up to which it holds from `start`, and the heaviest axle.

    With a `sign`, axles whose ordinate has the other sign are left out, so it holds until one meets a root.
    """
    c0 = c1 = c2 = c3 = heaviest = 0.0
    end = 1.0
    for term in range(intervals.terms[i], intervals.terms[i + 1]):
        p, place = intervals.piece[term], intervals.place[term]
        c, a, b, w = (line[p, 0], line[p, 1], line[p, 2], line[p, 3]), place[0], place[1], place[2]
        heaviest = max(heaviest, w)
        if sign:
            k = 0
            while (roots[p, k] - a) / b <= start:
                k += 1
            end = min(end, (roots[p, k] - a) / b)
            # A line may touch zero, so its sign between two roots is read at two places.
            low, high = roots[p, k - 1] if k else 0.0, min(roots[p, k], 1.0)
            if sign * (value_at(c, (2 * low + high) / 3) + value_at(c, (low + 2 * high) / 3)) <= 0:
                continue
        c0 += w * value_at(c, a)
        c1 += w * b * (c[1] + a * (2 * c[2] + 3 * a * c[3]))
        c2 += w * b * b * (c[2] + 3 * a * c[3])
        c3 += w * b * b * b * c[3]
    return (c0, c1, c2, c3), end, heaviest


@helper
def _outline(
    out: Floats,
    line: Floats,
    roots: Floats,
    intervals: _Intervals,
    cluster: int,
    part: tuple[float, float],
    sign: float,
    noise: float,
) -> int:
    """Fill out[0] with positions and out[1] with effects, between which the effect is monotonic.

    They cover that `part` of the lane, with an effect of zero at each end.
    """
    inside, first, last = intervals.inside, intervals.first[cluster], intervals.first[cluster + 1]
    while first < last - 1 and intervals.bounds[first, 1] < part[0]:
        first += 1
    while last > first + 1 and intervals.bounds[last - 1, 0] > part[1]:
        last -= 1
    out[0, 0], out[1, 0], count = intervals.bounds[first, 0] - inside, 0.0, 1
    for i in range(first, last):
        low, high, start = intervals.bounds[i, 0], intervals.bounds[i, 1], 0.0
        while start < 1:
            c, end, heaviest = _summed(line, roots, intervals, i, start, sign)
            if start == 0 and abs(c[0] - out[1, count - 1]) > noise * heaviest:
                out[0, count], out[1, count] = low + inside, c[0]
                count += 1
            a, b = turning_points(c)
            for x in (a if a < end else 0.0, b if b < end else 0.0, end):
                if x > start:
                    out[0, count] = min(max(low + x * (high - low), low + inside), high - inside)
                    out[1, count] = value_at(c, x)
                    count += 1
            start = end
    out[0, count], out[1, count] = out[0, count - 1] + 2 * inside, 0.0
    return count + 1


@helper
def _peaks(out: Floats, outline: Floats, count: int, sign: float) -> int:
    """Of a level stretch, only the ends count."""
    found = 0
    for i in range(count):
        here = sign * outline[1, i]
        before = sign * outline[1, i - 1] if i else -math.inf
        after = sign * outline[1, i + 1] if i < count - 1 else -math.inf
        if here >= max(before, after) and here > min(before, after):
            out[0, found], out[1, found] = outline[0, i], here
            found += 1
    return found


@helper
def _alike(first: Floats, second: Floats, noise: float) -> bool:
    for p in range(len(first)):
        for k in range(4):
            if not abs(first[p, k] - second[p, k]) <= noise:
                return False
    return True


@helper
def _link(
    best: Floats, where: Floats, ways: _Arrangements, way: int, peaks: Floats, counts: Ints, chain: Floats
) -> None:
    """Raise best[0] to the best sum of one peak of each cluster of an arrangement, with gaps in range.

    chain[0, k, i] is the best sum up to peak i of link k, and chain[1, k, i] the peak before it.
    """
    links = ways.cluster[ways.first[way] : ways.first[way + 1]]
    for k in range(len(links)):
        here, before, gap, start = peaks[links[k]], peaks[links[k - 1]], ways.gap[ways.first[way] + k], 0
        for i in range(counts[links[k]]):
            lead, count = (-math.inf, counts[links[k - 1]]) if k else (0.0, 0)
            while start < count and here[0, i] - before[0, start] > gap[1]:
                start += 1
            for j in range(start, count):
                if here[0, i] - before[0, j] < gap[0]:
                    break
                if chain[0, k - 1, j] > lead:
                    lead, chain[1, k, i] = chain[0, k - 1, j], j
            chain[0, k, i] = total = lead + here[1, i]
            if k == len(links) - 1 and total > best[0]:
                best[0], where[0], j = total, way, i
                for back in range(k, -1, -1):
                    where[back + 1] = peaks[links[back], 0, j]
                    j = int(chain[1, back, j]) if back else 0


@kernel
def _search(
    best: Floats,
    where: Floats,
    lines: Floats,
    breaks: Floats,
    train: Train,
    intervals: _Intervals,
    ways: _Arrangements,
    roots: Floats,
    peaks: Floats,
    counts: Ints,
    chain: Floats,
) -> None:
    """`peaks[:, cluster]` are its troughs, its peaks and its outline.

    `roots` has no rows unless axles that relieve are dropped.
    """
    last = -1
    for n in range(len(lines)):
        size = size_of(lines[n])
        noise = _ROUNDING * size
        # Most lines repeat: elements share their ends, and only moments vary along an unloaded member.
        if last >= 0 and _alike(lines[n], lines[last], noise):
            for side in range(2):
                best[n, side] = best[last, side]
                for k in range(where.shape[2]):
                    where[n, side, k] = where[last, side, k]
        elif noise:
            last = n
            if len(roots):
                find_roots(roots, lines[n], noise)
            below = within_reach(lines[n], breaks, train, -1.0, len(roots) > 0)
            above = within_reach(lines[n], breaks, train, 1.0, len(roots) > 0)
            both = min(below[0], above[0]), max(below[1], above[1])
            for c in range(peaks.shape[1]):
                count = 0
                for side in range(2):
                    if len(roots) or not side:
                        sign = 2.0 * side - 1.0 if len(roots) else 0.0
                        part = (above if side else below) if len(roots) else both
                        count = _outline(peaks[2, c], lines[n], roots, intervals, c, part, sign, noise)
                    counts[side, c] = _peaks(peaks[side, c], peaks[2, c], count, 2.0 * side - 1.0)
            for side in range(2):
                for way in range(len(ways.first) - 1):
                    _link(best[n, side:], where[n, side], ways, way, peaks[side], counts[side], chain)
                if best[n, side] <= SLIGHT * train.weight * size:
                    best[n, side], where[n, side, 0] = 0.0, -1.0
            best[n, 0] = -best[n, 0]

"""Influence lines that are cubic in pieces: their roots, and their peaks in each span.

`lines` are [line, piece, 4]: the coefficients of 1, x, x^2, x^3, where x runs from 0 to 1 over the piece.
Results have the least first, then the greatest.
"""

import math
from typing import NamedTuple

import numpy as np

from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.compiled import helper, kernel

Cubic = tuple[float, float, float, float]
INSIDE = 1e-8  # of the lane: an axle at a jump stands this far to the side that counts
SLIGHT = 1e-6  # of a line's largest ordinate: no load is placed for less, as a fit may cross zero by so much
APART = 1e-7  # of the lane: the least distance between breaks
GAUSS = (np.polynomial.legendre.leggauss(4)[0] + 1) / 2
AT_GAUSS = np.vander(GAUSS, increasing=True).T
_TO_CUBIC = np.linalg.inv(AT_GAUSS)


class Lines(NamedTuple):
    """The influence lines of some values along one lane."""

    cubics: Floats
    breaks: Floats  # the stations of the pieces' ends
    band: "Lines | None" = None  # on a slab, those of a load that is spread across the lane

    @property
    def across(self) -> "Lines":
        """Those of the uniform load, and of a knife edge."""
        return self.band or self

    def some(self, rows: slice | Ints) -> "Lines":
        return Lines(self.cubics[rows], self.breaks, self.band and self.band.some(rows))

    def areas(self) -> Floats:
        cubics, breaks, _ = self.across
        return np.asarray((cubics / np.arange(1, 5) * np.diff(breaks)[:, None]).sum(axis=(1, 2)))

    def cut(self, breaks: Floats) -> Floats:
        """The same cubics on shorter pieces."""
        piece = np.searchsorted(self.breaks[1:-1], (breaks[:-1] + breaks[1:]) / 2)
        widths = np.diff(self.breaks)[piece]
        a, b = (breaks[:-1] - self.breaks[piece]) / widths, np.diff(breaks) / widths
        c0, c1, c2, c3 = np.moveaxis(self.cubics, 2, 0)[:, :, piece]
        value, slope = c0 + a * (c1 + a * (c2 + a * c3)), c1 + a * (2 * c2 + 3 * a * c3)
        return np.stack([value, b * slope, b**2 * (c2 + 3 * a * c3), b**3 * c3], axis=-1)

    def on(self, breaks: Floats) -> Floats:
        """As `cut`, where the breaks may be its own."""
        return self.cubics if np.array_equal(breaks, self.breaks) else self.cut(breaks)

    def plus(self, weights: Floats, others: "Lines") -> "Lines":
        """Each line, with its [line, other] `weights` times `others`, which are along the same lane."""
        breaks = self.breaks
        if not np.array_equal(breaks, theirs := others.breaks):
            after = np.searchsorted(breaks[1:-1], theirs) + 1
            clear = np.minimum(theirs - breaks[after - 1], breaks[after] - theirs) > APART * breaks[-1]
            breaks = np.union1d(breaks, theirs[clear])
        added = weights @ others.on(breaks).reshape(len(others.cubics), -1)
        band = self.band and self.band.plus(weights, others.across)
        return Lines(self.on(breaks) + added.reshape(len(weights), len(breaks) - 1, 4), breaks, band)


def fitted(ordinates: Floats, breaks: Floats) -> Lines:
    """From [value, station] ordinates at the pieces' `GAUSS` points, so that a jump has both its sides."""
    return Lines((ordinates.reshape(-1, 4) @ _TO_CUBIC).reshape(len(ordinates), -1, 4), breaks)


class Train(NamedTuple):
    """Some axles, taken together."""

    weight: float
    heaviest: float
    reach: float  # a little over their greatest length


class SpanPeaks(NamedTuple):
    """Each is [line, 2, span], for the parts of a line below zero and for those above it."""

    ordinate: Floats  # the size of the greatest, or zero
    station: Floats  # where it is
    length: Floats  # of those parts


@helper
def value_at(c: Cubic, x: float) -> float:
    return c[0] + x * (c[1] + x * (c[2] + x * c[3]))


@helper
def turning_points(c: Cubic) -> tuple[float, float]:
    """In order, and 0 in place of one that is not inside (0, 1)."""
    square = c[2] * c[2] - 3 * c[1] * c[3]
    if abs(c[1]) > 2 * abs(c[2]) + 3 * abs(c[3]) or square <= 0:
        return 0.0, 0.0
    q = -c[2] - math.copysign(math.sqrt(square), c[2])
    a, b = c[1] / q, q / (3 * c[3])
    a, b = a if 0 < a < 1 else 0.0, b if 0 < b < 1 else 0.0
    return min(a, b), max(a, b)


@helper
def root_between(c: Cubic, low: float, high: float, noise: float) -> float:
    """Of a cubic that is monotonic there; `low` if it does not pass zero by more than `noise`."""
    first, last = value_at(c, low), value_at(c, high)
    if first * last < 0 and min(abs(first), abs(last)) > noise:
        for _ in range(40):
            middle = (low + high) / 2
            low, high = (middle, high) if first * value_at(c, middle) > 0 else (low, middle)
    return low


@helper
def size_of(line: Floats) -> float:
    """About the largest ordinate."""
    size = 0.0
    for p in range(len(line)):
        c = line[p, 0], line[p, 1], line[p, 2], line[p, 3]
        size = max(size, abs(c[0]), abs(value_at(c, 1 / 3)), abs(value_at(c, 2 / 3)), abs(value_at(c, 1.0)))
    return size


@helper
def find_roots(out: Floats, line: Floats, noise: float) -> None:
    """Fill [piece, 4] with the places where each piece changes sign, in order, and then with infinity."""
    for p in range(len(line)):
        c, count = (line[p, 0], line[p, 1], line[p, 2], line[p, 3]), 0
        a, b = turning_points(c)
        for low, high in ((0.0, a), (a, b), (b, 1.0)):
            root = root_between(c, low, high, noise)
            if root > low:
                out[p, count] = root
                count += 1
        out[p, count] = math.inf


@helper
def _highest(line: Floats, p: int, sign: float) -> float:
    c = sign * line[p, 0], sign * line[p, 1], sign * line[p, 2], sign * line[p, 3]
    a, b = turning_points(c)
    return max(c[0], value_at(c, a), value_at(c, b), value_at(c, 1.0))


@helper
def within_reach(line: Floats, breaks: Floats, train: Train, sign: float, drops: bool) -> tuple[float, float]:
    """The stations between which all the axles stand when `sign` times their effect is greatest.

    With its heaviest axle on the highest peak, the train is sure of some effect. To do as much, it must have
    an axle where the ordinate is at least that effect over its weight. It `drops` the axles that relieve.
    """
    top, at = 0.0, 0
    for p in range(len(line)):
        highest = _highest(line, p, sign)
        if highest > top:
            top, at = highest, p
    if top == 0:
        return math.inf, -math.inf
    relief = 0.0
    for p in range(0 if drops else len(line)):
        if breaks[p + 1] >= breaks[at] - train.reach and breaks[p] <= breaks[at + 1] + train.reach:
            relief = max(relief, _highest(line, p, -sign))
    least = (train.heaviest * (1 - SLIGHT) * top - (train.weight - train.heaviest) * relief) / train.weight
    if not least > 0:
        return -math.inf, math.inf
    first, last = 0, len(line) - 1
    while _highest(line, first, sign) < least:
        first += 1
    while _highest(line, last, sign) < least:
        last -= 1
    return breaks[first] - train.reach, breaks[last + 1] + train.reach


def ordinates_at(lines: Floats, breaks: Floats, stations: Floats) -> Floats:
    """[line, station] for [line, station] stations."""
    piece = np.searchsorted(breaks[1:-1], stations)
    x = (stations - breaks[piece]) / np.diff(breaks)[piece]
    return np.asarray(
        (lines[np.arange(len(lines))[:, None], piece] * x[..., None] ** np.arange(4)).sum(axis=2)
    )


def span_peaks(lines: Floats, breaks: Floats, edges: Floats) -> SpanPeaks:
    """`edges` are the ends of the spans, which are among the `breaks`."""
    out = SpanPeaks(*np.zeros((3, len(lines), 2, len(edges) - 1)))
    _span_peaks(out, lines, breaks, np.searchsorted(edges[1:-1], (breaks[:-1] + breaks[1:]) / 2))
    return out


@kernel
def _span_peaks(out: SpanPeaks, lines: Floats, breaks: Floats, span: Ints) -> None:
    inside = INSIDE * breaks[-1]
    for n in range(len(lines)):
        noise = SLIGHT * size_of(lines[n])
        for p in range(lines.shape[1]):
            c, k = (lines[n, p, 0], lines[n, p, 1], lines[n, p, 2], lines[n, p, 3]), span[p]
            width, (a, b) = breaks[p + 1] - breaks[p], turning_points(c)
            for x in (0.0, a, b, 1.0):
                ordinate = value_at(c, x)
                if abs(ordinate) > max(noise, out.ordinate[n, int(ordinate > 0), k]):
                    side, along = int(ordinate > 0), min(max(x * width, inside), width - inside)
                    out.ordinate[n, side, k], out.station[n, side, k] = abs(ordinate), breaks[p] + along
            for low, high in ((0.0, a), (a, b), (b, 1.0)):
                root = root_between(c, low, high, noise)
                for start, end in ((low, root), (root, high)):
                    middle = value_at(c, (start + end) / 2)
                    if abs(middle) > noise:
                        out.length[n, int(middle > 0), k] += (end - start) * width

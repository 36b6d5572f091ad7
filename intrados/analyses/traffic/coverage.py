"""The stretches of a lane that a uniform load covers, and what any load on the lane does.

`lines` are as in `cubics`. Results have the least first, then the greatest.
"""

import numpy as np

from intrados.analyses.traffic.cubics import SLIGHT, root_between, size_of, turning_points, value_at
from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.compiled import helper, kernel

_TOUCHING = 1e-12  # of the lane: stretches that come so close are one


def adverse(lines: Floats, breaks: Floats) -> tuple[Floats, Floats]:
    """[line, 2] the areas of each line below and above zero, and their lengths."""
    out, none = np.zeros((2, len(lines), 2)), np.empty(0, dtype=np.int64)
    _adverse(out[0], out[1], np.empty((0, 0, 2)), none, none, lines, breaks)
    return out[0], out[1]


def stretches(lines: Floats, breaks: Floats, sides: Ints) -> Floats:
    """[line, stretch, 2] where each is below zero (side 0) or above it (side 1). The rest have no length."""
    out, counts = np.zeros((len(lines), 3 * lines.shape[1], 2)), np.zeros(len(lines), dtype=np.int64)
    sums, given = np.zeros((2, len(lines), 2)), (np.ascontiguousarray(sides), np.ascontiguousarray(lines))
    _adverse(sums[0], sums[1], out, counts, *given, breaks)
    return out[:, : counts.max(initial=0)].copy()


def on_cubics(breaks: Floats, stations: Floats, weights: Floats, loaded: Floats, uniform: Floats) -> Floats:
    """[load, piece, 4] the factors on a line's coefficients that add up to the effect of each load.

    A load is [load, axle] `weights` at `stations`, and [load] `uniform` on [load, stretch, 2] `loaded`.
    """
    out = np.zeros((len(uniform), len(breaks) - 1, 4))
    _on_cubics(out, breaks, *map(np.ascontiguousarray, (stations, weights, loaded, uniform)))
    return out


@helper
def _piece(breaks: Floats, station: float) -> int:
    """At a break, the one before it."""
    low, high = 0, len(breaks) - 2
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if breaks[middle + 1] < station else (low, middle)
    return low


@kernel
def _on_cubics(
    out: Floats, breaks: Floats, stations: Floats, weights: Floats, loaded: Floats, uniform: Floats
) -> None:
    for n in range(len(out)):
        for i in range(stations.shape[1]):
            p, term = _piece(breaks, stations[n, i]), weights[n, i]
            x = (stations[n, i] - breaks[p]) / (breaks[p + 1] - breaks[p])
            for k in range(4):
                out[n, p, k] += term
                term *= x
        for i in range(loaded.shape[1]):
            low, high = loaded[n, i, 0], loaded[n, i, 1]
            for p in range(_piece(breaks, low), _piece(breaks, high) + 1 if high > low else 0):
                width = breaks[p + 1] - breaks[p]
                a = min(max((low - breaks[p]) / width, 0.0), 1.0)
                b = min(max((high - breaks[p]) / width, 0.0), 1.0)
                before = after = uniform[n] * width
                for k in range(4):
                    before, after = before * a, after * b
                    out[n, p, k] += (after - before) / (k + 1)


@kernel
def _adverse(
    areas: Floats, lengths: Floats, parts: Floats, counts: Ints, sides: Ints, lines: Floats, breaks: Floats
) -> None:
    for n in range(len(lines)):
        noise = SLIGHT * size_of(lines[n])
        for p in range(lines.shape[1]):
            c = lines[n, p, 0], lines[n, p, 1], lines[n, p, 2], lines[n, p, 3]
            width = breaks[p + 1] - breaks[p]
            integral, (a, b) = (c[0], c[1] / 2, c[2] / 3, c[3] / 4), turning_points(c)
            for low, high in ((0.0, a), (a, b), (b, 1.0)):
                if low == high:
                    continue
                root = root_between(c, low, high, noise)
                for start, end in ((low, root), (root, high)):
                    area = end * value_at(integral, end) - start * value_at(integral, start)
                    if end > start and abs(area) > noise * (end - start):
                        side = int(area > 0)
                        areas[n, side] += area * width
                        lengths[n, side] += (end - start) * width
                        if len(sides) and sides[n] == side:
                            at, last = breaks[p] + start * width, counts[n] - 1
                            if last < 0 or at - parts[n, last, 1] >= _TOUCHING * breaks[-1]:
                                parts[n, last + 1, 0], counts[n] = at, last + 2
                            parts[n, counts[n] - 1, 1] = breaks[p] + end * width

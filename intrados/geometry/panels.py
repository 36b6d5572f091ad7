"""Cuts elements into the panels of `quadrature`."""

import numpy as np

from intrados.geometry.members import NO_KEYS, Panels
from intrados.geometry.quadrature import PLACES, POINTS
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, keys
from intrados.numerics.compiled import helper, kernel


def cut_into_panels(
    member: Ints, span: Floats, edges: Keys, points: Keys = NO_KEYS, tips: Keys = NO_KEYS
) -> tuple[Ints, Panels]:
    """Where each element's panels begin, and the panels. The elements are in order of member and of t.

    Panels end at `edges`, and there is one of no length at each of `points`. A point at the edge of two
    elements goes to the later. One at the end of a member, or among the `tips`, goes to the last.
    """
    member, span = np.ascontiguousarray(member, np.int64), np.ascontiguousarray(span, np.float64)
    closed = span[:, 1] == 1.0
    if len(tips):
        closed |= np.isin(keys(member, span[:, 1]), tips)
    edges, points = np.concatenate([edges, points]), points.copy()
    edges.sort(kind="stable")
    points.sort(kind="stable")
    room, first = len(member) + len(edges) + len(points), np.empty(len(member) + 1, dtype=np.int64)
    owner, t = np.empty(room, dtype=np.int64), np.empty((room, POINTS))
    count = _cut(first, owner, t, member, span, closed, edges, points)
    return first, Panels(owner[:count], t[:count])


@helper
def _skip(places: Keys, i: int, member: int, t: float) -> int:
    """The first place from i on that is not before t on this member."""
    while i < len(places) and (places[i].real < member or (places[i].real == member and places[i].imag < t)):
        i += 1
    return i


@helper
def _spread(t: Floats, low: float, high: float) -> None:
    for g in range(POINTS - 1):
        t[g] = low + (high - low) * PLACES[g]
    t[POINTS - 1] = high


@kernel
def _cut(
    first: Ints, owner: Ints, t: Floats, member: Ints, span: Floats, closed: Bools, edges: Keys, points: Keys
) -> int:
    """Returns the count of panels. `edges` and `points` are sorted, and each is passed only once."""
    count = edge = point = 0
    for e in range(len(member)):
        m, low, end, first[e] = member[e], span[e, 0], span[e, 1], count
        goes_on = e + 1 < len(member) and member[e + 1] == m and span[e + 1, 0] == end
        while True:
            point = _skip(points, point, m, low)
            here = point < len(points) and points[point].real == m and points[point].imag == low
            if here and (low < end or (closed[e] and not goes_on)):
                _spread(t[count], low, low)
                owner[count], count, point = m, count + 1, point + 1
            if low >= end and count > first[e]:
                break
            edge, high = _skip(edges, edge, m, low), end
            while edge < len(edges) and edges[edge].real == m and edges[edge].imag < high:
                high = edges[edge].imag if edges[edge].imag > low else end
                edge += 1
            owner[count] = m
            _spread(t[count], low, high)
            count, low = count + 1, high
    first[len(member)] = count
    return count

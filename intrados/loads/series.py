"""Quantities that vary along a member, as a Legendre series on each piece of its parameter."""

from collections.abc import Callable

import numpy as np
from numpy.polynomial import legendre

from intrados.geometry.members import Panels
from intrados.geometry.quadrature import PLACES, POINTS
from intrados.numerics.arrays import Floats, Ints, expand, keys, largest, snap

TERMS = POINTS
_GAUSS = legendre.leggauss(TERMS)[0]
_FROM_GAUSS = np.linalg.inv(legendre.legvander(_GAUSS, TERMS - 1))
FROM_PANEL = np.linalg.inv(legendre.legvander(2 * PLACES - 1, TERMS - 1))  # takes a panel's values to terms
_TAIL = 1e-9  # of the largest value: the last terms of a series that has converged
_SHORTEST = 1e-6  # a kink in a piece this short causes an error of the square of its length


def between(edges: Floats) -> Floats:
    """The [piece, 2] spans that these parameters mark off."""
    edges = np.unique(snap(edges))
    return np.column_stack([edges[:-1], edges[1:]])


def fit(function: Callable[[Floats], Floats], span: Floats) -> tuple[Floats, Floats]:
    """Spans and [piece, term] series fitting a function of [piece, point] t. Unconverged ones are halved."""
    spans, found, scale = [span[:0]], [np.empty((0, TERMS))], 0.0
    while len(span):
        values = function(span[:, :1] + np.diff(span) * (_GAUSS + 1) / 2)
        series, scale = values @ _FROM_GAUSS.T, max(scale, largest(values))
        rough = (np.abs(series[:, -2:]).max(axis=1) > _TAIL * scale) & (np.diff(span)[:, 0] > _SHORTEST)
        spans.append(span[~rough])
        found.append(series[~rough])
        low, high = span[rough].T
        middle = snap((low + high) / 2)
        span = np.column_stack([low, middle, middle, high]).reshape(-1, 2)
    span = np.concatenate(spans)
    order = np.argsort(span[:, 0])
    return span[order], np.concatenate(found)[order]


def where_positive(function: Callable[[Floats], Floats], span: Floats) -> Floats:
    """The parts of these adjoining spans in which the function is above zero."""
    pieces, series = fit(function, span)
    edges, noise = [span.ravel()], 1e-12 * largest(series)
    for i in np.flatnonzero(np.abs(series[:, 0]) < np.abs(series[:, 1:]).sum(axis=1)):
        roots = legendre.legroots(legendre.legtrim(series[i], noise))
        inside = roots.real[(roots.imag == 0) & (np.abs(roots.real) < 1 - _SHORTEST)]
        edges += [pieces[i], pieces[i, 0] + np.diff(pieces[i]) * (inside + 1) / 2]
    # The function may also change sign just where two pieces meet.
    edges.append(pieces[1:, 0][series[1:, 0] * series[:-1, 0] <= 0])
    span = between(np.concatenate(edges))
    return np.asarray(span[function(span.mean(axis=1, keepdims=True))[:, 0] > noise])


def terms_at(span: Floats, t: Floats) -> Floats:
    """[row, point, term] the Legendre polynomials at [row, point] parameters within [row, 2] spans."""
    return np.asarray(legendre.legvander(2 * (t - span[:, :1]) / np.diff(span) - 1, TERMS - 1))


def covered(member: Ints, span: Floats, panels: Panels) -> tuple[Ints, Ints]:
    """Each pair of a row and a panel that lies within its span, ends included."""
    middles = keys(panels.member, (panels.t[:, 0] + panels.t[:, -1]) / 2)
    first = np.searchsorted(middles, keys(member, span[:, 0]))
    row, step = expand(np.searchsorted(middles, keys(member, span[:, 1]), side="right") - first)
    return row, first[row] + step

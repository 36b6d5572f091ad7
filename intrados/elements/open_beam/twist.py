"""Vlasov's equation along elements, for the rate of twist k and the bimoment B.

    B = -EIw (k' + g k),    Ts = GJ k + B' - g B

Ts is the torque about the shear centre, which statics gives. g is 2 h' / h for flanges that are h apart: as
the section twists, a flange that slopes bends sideways even where k is uniform (Kitipornchai and Trahair).

The equation is met at the Gauss points of each panel. Its solutions die away from an end or a load within a
few times a = sqrt(EIw / GJ), and `layers` cuts the panels to suit. The stiffness is then exact to about
twelve digits, and the values between nodes to eight, whether the element is straight, curved or tapered.
"""

from typing import NamedTuple

import numpy as np

from intrados.geometry.quadrature import POINTS, RUNNING, Samples
from intrados.numerics.arrays import Bools, Floats, Ints
from intrados.numerics.blocks import scratch
from intrados.numerics.compiled import helper, kernel

_CUTS = np.array([2.0, 5.0, 10.0, 20.0])  # times a, from where a layer starts
_ONE_PANEL = 2.5  # times a: a shorter length needs no cut
THINNEST = 1e-5  # of an element's length: the least a, below which rounding would exceed its effect
_GAUSS = POINTS - 2


class Twist(NamedTuple):
    """[panel, point, case]"""

    rate: Floats
    bimoment: Floats


def layers(span: Floats, decay: Floats) -> tuple[Floats, Bools]:
    """[piece, cut] parameters from the two ends of each `span`, whose `decay` is a there as a parameter.

    The second array is true where the cut is needed.
    """
    length, reach = np.diff(span), decay[..., None] * _CUTS
    needed = np.broadcast_to(((decay > 0) & (length > _ONE_PANEL * decay))[..., None], reach.shape)
    middle = span.mean(axis=1)[:, None, None]
    cuts = np.where(reach < 0.45 * length[..., None], span[..., None] + reach * [[1], [-1]], middle)
    return cuts.reshape(len(span), -1), needed.reshape(len(span), -1)


def solve_twist(
    samples: Samples, uniform: Floats, warping: Floats, slope: Floats, torque: Floats, ends: Floats
) -> Twist:
    """`uniform`, `warping` and `slope` are GJ, EIw and g at each [panel, point].

    `torque` is Ts at [panel, point, case], and `ends` is k at [element, 2, case]. An element with no EIw has
    k = Ts / GJ up to its very ends.
    """
    owner, count = samples.owner, torque.shape[2]
    lengths = samples.total(samples.length)
    stiff = np.maximum.reduceat(warping.max(axis=1), samples.first[:-1])[owner] > 0
    warping = np.maximum(warping, uniform * (THINNEST * lengths[owner, None]) ** 2)
    growth = np.ones(uniform.shape)
    if slope.any():  # in terms of k exp(integral of g) and B over the same, g drops out
        growth = np.exp(samples.running((slope * samples.length)[..., None])[..., 0])
        ends = ends * np.stack([np.ones(len(ends)), growth[samples.first[1:] - 1, -1]], axis=1)[..., None]
    factors = np.stack([growth**2 / warping, uniform / growth**2], axis=1) * samples.length[:, None]
    loads = torque * (samples.length / growth)[..., None]
    out = np.zeros((len(owner), 2, POINTS, count + 2))
    _solve(out, samples.first, factors, loads, np.ascontiguousarray(ends), np.empty((len(owner), count + 1)))
    rate, bimoment = out[:, 0, :, :count] / growth[..., None], out[:, 1, :, :count] * growth[..., None]
    if not stiff.all():
        rate[~stiff], bimoment[~stiff] = torque[~stiff] / uniform[~stiff, :, None], 0.0
    return Twist(rate, bimoment)


@helper
def _eliminate(matrix: Floats, sides: Floats) -> None:
    """Solve in place for the rows of `sides`, by Gauss's method with pivoting."""
    for i in range(_GAUSS):
        best = i
        for j in range(i + 1, _GAUSS):
            best = j if abs(matrix[j, i]) > abs(matrix[best, i]) else best
        for array in (matrix, sides):
            for k in range(array.shape[1]):
                array[i, k], array[best, k] = array[best, k], array[i, k]
        for j in range(i + 1, _GAUSS):
            ratio = matrix[j, i] / matrix[i, i]
            for array in (matrix, sides):
                for k in range(array.shape[1]):
                    array[j, k] -= ratio * array[i, k]
    for i in range(_GAUSS - 1, -1, -1):
        for k in range(sides.shape[1]):
            for j in range(i + 1, _GAUSS):
                sides[i, k] -= matrix[i, j] * sides[j, k]
            sides[i, k] /= matrix[i, i]


@helper
def _in_panel(out: Floats, factors: Floats, loads: Floats, matrix: Floats) -> None:
    """Fill out[k or B, point, case], which is zero, for a start with no k and no B.

    Two more cases follow, which start with a unit k and a unit B.
    """
    count, rate, bimoment, compliance, stiffness = loads.shape[1], out[0], out[1], factors[0], factors[1]
    for i in range(1, POINTS - 1):
        rate[i, count] = 1.0
        for j in range(1, POINTS - 1):
            total = 0.0
            for k in range(1, POINTS - 1):
                total += RUNNING[i, k] * compliance[k] * RUNNING[k, j]
            matrix[i - 1, j - 1] = (i == j) - total * stiffness[j]
            rate[i, count + 1] -= RUNNING[i, j] * compliance[j]
            for case in range(count):
                rate[i, case] -= total * loads[j, case]
    _eliminate(matrix, rate[1 : POINTS - 1])
    for i in range(POINTS):
        bimoment[i, count + 1] = 1.0
        for j in range(1, POINTS - 1):
            for case in range(count):
                bimoment[i, case] += RUNNING[i, j] * loads[j, case]
            for case in range(count + 2):
                bimoment[i, case] -= RUNNING[i, j] * stiffness[j] * rate[j, case]
    rate[0, count] = rate[POINTS - 1, count] = 1.0
    for j in range(1, POINTS - 1):
        for case in range(count + 2):
            rate[POINTS - 1, case] -= RUNNING[POINTS - 1, j] * compliance[j] * bimoment[j, case]


@kernel
def _solve(out: Floats, first: Ints, factors: Floats, loads: Floats, ends: Floats, sweep: Floats) -> None:
    """A sweep forwards finds k = p - f B at the start of each panel, and one backwards finds B.

    `sweep` keeps each case's p, and then f. Unlike shooting from one end, this loses no digits.
    """
    count, matrix = loads.shape[2], scratch((_GAUSS, _GAUSS))
    for e in range(len(ends)):
        for p in range(first[e], first[e + 1]):
            _in_panel(out[p], factors[p], loads[p], matrix)
        for case in range(count):
            known, flexibility = ends[e, 0, case], 0.0
            for p in range(first[e], first[e + 1]):
                sweep[p, case], sweep[p, count] = known, flexibility
                k, b = out[p, 0, POINTS - 1], out[p, 1, POINTS - 1]
                flexibility = (k[count] * flexibility - k[count + 1]) / (
                    b[count + 1] - b[count] * flexibility
                )
                known = k[count] * known + k[case] + flexibility * (b[count] * known + b[case])
            bimoment = (known - ends[e, 1, case]) / flexibility
            for p in range(first[e + 1] - 1, first[e] - 1, -1):
                known, flexibility, b = sweep[p, case], sweep[p, count], out[p, 1, POINTS - 1]
                bimoment = (bimoment - b[count] * known - b[case]) / (b[count + 1] - b[count] * flexibility)
                rate = known - flexibility * bimoment
                for part in range(2):
                    for i in range(POINTS):
                        row = out[p, part, i]
                        row[case] += rate * row[count] + bimoment * row[count + 1]

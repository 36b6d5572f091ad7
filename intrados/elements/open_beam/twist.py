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

from intrados.elements.torsion import STIFFNESS, WIDENING
from intrados.geometry.quadrature import POINTS, RUNNING, WEIGHTS, Samples, integral_to, length_of
from intrados.numerics.arrays import Bools, Floats
from intrados.numerics.blocks import scratch
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.packs import LANES, UNITS, read, read_six, write

_CUTS = np.array([2.0, 5.0, 10.0, 20.0])  # times a, from where a layer starts
ONE_PANEL = 2.5  # times a: a shorter length needs no cut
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
    needed = np.broadcast_to(((decay > 0) & (length > ONE_PANEL * decay))[..., None], reach.shape)
    middle = span.mean(axis=1)[:, None, None]
    cuts = np.where(reach < 0.45 * length[..., None], span[..., None] + reach * [[1], [-1]], middle)
    return cuts.reshape(len(span), -1), needed.reshape(len(span), -1)


def solve_twist(samples: Samples, uniform: Floats, torque: Floats) -> Twist:
    """`uniform` is GJ at each [panel, point], and `torque` is Ts at [panel, point, case].

    The first six cases have no k at the element's ends. The last two must have no torque: they have a unit p
    at its start and at its end, as in `modes`. An element with no EIw has k = Ts / GJ up to its very ends.
    """
    growth = np.ones(uniform.shape)
    # In terms of k exp(integral of g) and B over the same, g drops out.
    if (slope := samples.torsion[..., WIDENING]).any():
        growth = np.exp(samples.running((slope * samples.length)[..., None])[..., 0])
    out = Twist(np.empty(torque.shape), np.empty(torque.shape))
    _solve(out, samples, uniform, growth, torque, np.empty((len(torque), 2, LANES)))
    return out


@helper
def _eliminate(matrix: Floats, sides: Floats) -> None:
    """Solve in place for the rows of `sides`, by Gauss's method with pivoting."""
    for i in range(_GAUSS):
        best = i
        for j in range(i + 1, _GAUSS):
            best = j if abs(matrix[j, i]) > abs(matrix[best, i]) else best
        factor = 1 / matrix[best, i]
        row, side = factor * read(matrix[best]), factor * read(sides[best])
        write(matrix[best], read(matrix[i]))
        write(sides[best], read(sides[i]))
        write(matrix[i], row)
        write(sides[i], side)
        for j in range(i + 1, _GAUSS):
            ratio = matrix[j, i]
            write(matrix[j], read(matrix[j]) - ratio * row)
            write(sides[j], read(sides[j]) - ratio * side)
    for i in range(_GAUSS - 1, 0, -1):
        for j in range(i):
            write(sides[j], read(sides[j]) - matrix[j, i] * read(sides[i]))


@helper
def _in_panel(rate: Floats, bimoment: Floats, factors: Floats, loads: Floats, matrix: Floats) -> None:
    """Fill [point, case] k and B for a start with neither, but in the last two cases a unit k and a unit B.

    `factors` are 1 / EIw and GJ, and `loads` are Ts, which are overwritten. All are per whole panel.
    """
    compliance, stiffness, unit_rate, unit_bimoment = factors[0], factors[1], read(UNITS[6]), read(UNITS[7])
    for i in range(1, POINTS - 1):
        write(bimoment[i], -compliance[i] * integral_to(i, unit_bimoment, loads))
    for i in range(1, POINTS - 1):
        twice = 0.0 * unit_rate
        for k in range(1, POINTS - 1):
            twice = twice + RUNNING[i, k] * compliance[k] * read(RUNNING[k, 1:])
        write(matrix[i - 1], read(UNITS[i - 1]) - twice * read(stiffness[1:]))
        write(rate[i], integral_to(i, unit_rate, bimoment))
    _eliminate(matrix, rate[1:])
    for i in range(1, POINTS - 1):
        write(loads[i], read(loads[i]) - stiffness[i] * read(rate[i]))
    reached = unit_rate
    for i in range(POINTS):
        here = integral_to(i, unit_bimoment, loads)
        write(bimoment[i], here)
        reached = reached - WEIGHTS[i] * compliance[i] * here
    write(rate[0], unit_rate)
    write(rate[POINTS - 1], reached)


@helper
def _join_panels(out: Twist, low: int, high: int, unit: float, growth: Floats, sweep: Floats) -> None:
    """A sweep forwards finds k = p - f B at the start of each panel, and one backwards finds B.

    `sweep` keeps each case's p, and then f. Unlike shooting from one end, this loses no digits.
    """
    known, flexibility = unit * read(UNITS[6]), 0.0
    for p in range(low, high):
        write(sweep[p, 0], known)
        sweep[p, 1, 0] = flexibility
        k, b = out.rate[p, POINTS - 1], out.bimoment[p, POINTS - 1]
        flexibility = (k[6] * flexibility - k[7]) / (b[7] - b[6] * flexibility)
        known = k[6] * known + read_six(k) + flexibility * (b[6] * known + read_six(b))
    bimoment = (known - unit * growth[high - 1, POINTS - 1] * read(UNITS[7])) * (1 / flexibility)
    for p in range(high - 1, low - 1, -1):
        known, flexibility, b = read(sweep[p, 0]), sweep[p, 1, 0], out.bimoment[p, POINTS - 1]
        bimoment = (bimoment - b[6] * known - read_six(b)) * (1 / (b[7] - b[6] * flexibility))
        rate = known - flexibility * bimoment
        for g in range(POINTS):
            k, b = out.rate[p, g], out.bimoment[p, g]
            write(k, (read_six(k) + k[6] * rate + k[7] * bimoment) * (1 / growth[p, g]))
            write(b, (read_six(b) + b[6] * rate + b[7] * bimoment) * growth[p, g])


@kernel
def _solve(
    out: Twist, samples: Samples, uniform: Floats, growth: Floats, torque: Floats, sweep: Floats
) -> None:
    matrix, factors, loads = scratch((_GAUSS, LANES)), scratch((2, POINTS)), scratch((POINTS, LANES))
    for e in range(len(samples.chord)):
        low, high, stiff = samples.first[e], samples.first[e + 1], False
        for p in range(low, high):
            for g in range(POINTS):
                stiff = stiff or samples.torsion[p, g, STIFFNESS] > 0
        if not stiff:
            for p in range(low, high):
                for g in range(POINTS):
                    write(out.rate[p, g], read(torque[p, g]) * (1 / uniform[p, g]))
                    write(out.bimoment[p, g], 0.0)
            continue
        thinnest = THINNEST * length_of(samples, e)
        for p in range(low, high):
            for g in range(1, POINTS - 1):
                warping = max(samples.torsion[p, g, STIFFNESS], uniform[p, g] * thinnest * thinnest)
                length, grown, shrunk = samples.length[p, g], growth[p, g], 1 / growth[p, g]
                factors[0, g] = length * grown * grown / warping
                factors[1, g] = length * shrunk * shrunk * uniform[p, g]
                write(loads[g], length * shrunk * read(torque[p, g]))
            _in_panel(out.rate[p], out.bimoment[p], factors, loads, matrix)
        _join_panels(out, low, high, 1 / (samples.warping_length * samples.warping_length), growth, sweep)

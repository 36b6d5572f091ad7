"""The least and the greatest of each value along each member."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from intrados.fem.results import stresses
from intrados.fem.results.recovery import profile
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.topology import Topology
from intrados.geometry.quadrature import PLACES, POINTS, interpolation
from intrados.loads.pruning import rows_of, stacked
from intrados.model import STRESS_VALUES
from intrados.numerics.arrays import Floats, Ints

_SLICES = 32
_ZOOMS = 7  # each three times closer, to within 1e-5 of a panel
_TO_SERIES = np.linalg.inv(legendre.legvander(2 * PLACES - 1, POINTS - 1))


class Peaks(NamedTuple):
    member: Ints  # [row]
    value: Floats  # [row, value, 2] least, greatest
    t: Floats


def _series(values: Floats) -> Floats:
    return np.asarray(_TO_SERIES @ values)


def _of_polynomials(values: Floats) -> tuple[Floats, Floats]:
    """Peaks of [panel, point, value], and how far through the panel they lie.

    Each panel's polynomial is sampled closely, and read where a parabola through the best three peaks.
    """
    samples = (interpolation(_SLICES + 1) @ values).swapaxes(1, 2)
    best = np.stack([samples.argmin(axis=2), samples.argmax(axis=2)], axis=2)
    middle = best.clip(1, _SLICES - 1)
    a, b, c = (np.take_along_axis(samples, middle + step, axis=2) for step in (-1, 0, 1))
    bow = a - 2 * b + c
    curved = bow * [1, -1] > 1e-12 * (np.abs(a) + np.abs(c))
    x = np.divide(a - c, 2 * bow, out=(best - middle).astype(float), where=curved).clip(-1, 1)
    fraction, series = (middle + x) / _SLICES, _series(values).swapaxes(0, 1)[..., None]
    return np.asarray(legendre.legval(2 * fraction - 1, series, tensor=False)), fraction


def _of_not_linear(terms: Floats, forces: Floats) -> tuple[Floats, Floats]:
    """These values have kinks, so the search closes in on each peak with only their parts interpolated."""
    series = _series(np.concatenate([forces, terms], axis=-1))[:, None, None]
    count = forces.shape[-1]

    def best_of(fractions: Floats) -> tuple[Floats, Floats]:
        parts = legendre.legvander(2 * fractions - 1, POINTS - 1) @ series
        found = stresses.not_linear(parts[..., count:], parts[..., :count])
        shape = len(series), found.shape[-1], 2, fractions.shape[-1]
        own = np.einsum("pvbsv->pvbs", np.broadcast_to(found, (*shape, shape[1])))
        signed = own * [[-1], [1]]
        top = signed.max(axis=-1, keepdims=True)
        best = (signed >= top - 1e-13 * np.abs(top)).argmax(axis=-1)[..., None]
        places = np.broadcast_to(fractions, shape)
        return np.take_along_axis(own, best, -1), np.take_along_axis(places, best, -1)

    peak, fraction = best_of(np.linspace(0, 1, _SLICES + 1)[None, None, None])
    for closer in range(_ZOOMS):
        peak, fraction = best_of((fraction + np.linspace(-1, 1, 7) / (_SLICES * 3**closer)).clip(0, 1))
    return peak[..., 0], fraction[..., 0]


def _of_stresses(structure: Topology, member: Ints, t: Floats, values: Floats) -> Floats:
    """[2, panel, value, 2] the peaks, and how far through the panel they lie; zero for an absent value."""
    out = np.zeros((2, len(member), len(STRESS_VALUES), 2))
    for rows in stresses.in_groups(structure, member):
        terms = stresses.terms_in_panels(structure, member[rows], t[rows])
        forces = stresses.acting(terms, values[rows])
        parts = _of_polynomials(stresses.linear(terms, forces)), _of_not_linear(terms, forces)
        found = stresses.in_order(np.array(parts[0]), np.array(parts[1]), axis=2)
        out[:, rows, : found.shape[2]] = found
    return out


def _in_panels(solution: Solution, of_stresses: bool) -> Iterator[Peaks]:
    mesh = solution.mesh
    for rows in mesh.batches(np.arange(len(mesh.member))):
        panels, values = profile(solution, rows)
        real = panels.t[:, -1] > panels.t[:, 0]
        member, t, values = panels.member[real], panels.t[real], values[real]
        if of_stresses:
            peak, fraction = _of_stresses(mesh.topology, member, t, values)
        else:
            peak, fraction = _of_polynomials(values[..., :12])
        low, high = t[:, :1, None], t[:, -1:, None]
        yield Peaks(member, peak, low + (high - low) * fraction)


def by_panel(solution: Solution, of_stresses: bool = False) -> Peaks:
    """The peaks of the forces and displacements, or else of `STRESS_VALUES`."""
    found = stacked(*_in_panels(solution, of_stresses))
    return rows_of(found, np.argsort(found.member, kind="stable"))


def by_member(solution: Solution, of_stresses: bool = False) -> Peaks:
    """Of peaks that are equal but for rounding, the first along the member is given."""
    member, value, t = by_panel(solution, of_stresses)
    members, first = np.unique(member, return_index=True)
    signed = value * [-1, 1]
    best = np.maximum.reduceat(signed, first)
    equal = signed >= (best - 1e-9 * np.abs(best))[member]
    return Peaks(members, best * [-1, 1], np.minimum.reduceat(np.where(equal, t, np.inf), first))


def largest_translation(solution: Solution) -> float:
    """The largest component of translation, signed as the lowest in X, Y, Z of those within 0.1%."""
    structure = solution.mesh.topology
    member, value, t = by_panel(solution)
    size = np.abs(value[:, 6:9])
    panel, component, side = np.nonzero(size >= 0.999 * size.max())
    members, member = structure.members, member[panel]
    points = members.start[member] + members.axis(member, t[panel, 6 + component, side, None]).point[:, 0]
    lowest = np.lexsort((points / structure.size).round(6).T[::-1])[0]
    return float(np.copysign(size.max(), value[panel[lowest], 6 + component[lowest], side[lowest]]))

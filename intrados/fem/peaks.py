"""The least and the greatest of each value along each member."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre

from intrados.elements.arrays import Floats, Ints
from intrados.elements.quadrature import PLACES, POINTS, interpolation
from intrados.fem.equilibrium import Solution
from intrados.fem.recovery import profile
from intrados.fem.stiffness import batches

_SLICES = 32
_TO_SERIES = np.linalg.inv(legendre.legvander(2 * PLACES - 1, POINTS - 1))


class Peaks(NamedTuple):
    member: Ints  # [row]
    value: Floats  # [row, 12, 2] least, greatest
    t: Floats


def _in_panels(solution: Solution) -> Iterator[Peaks]:
    """Each panel's polynomial is sampled closely, and read where a parabola through the best three peaks."""
    spread = interpolation(_SLICES + 1)
    for rows in batches(np.arange(len(solution.system.mesh.member))):
        panels, values = profile(solution, rows)
        real = panels.t[:, -1] > panels.t[:, 0]
        samples = (spread @ values[real]).swapaxes(1, 2)
        best = np.stack([samples.argmin(axis=2), samples.argmax(axis=2)], axis=2)
        middle = best.clip(1, _SLICES - 1)
        a, b, c = (np.take_along_axis(samples, middle + step, axis=2) for step in (-1, 0, 1))
        bow = a - 2 * b + c
        curved = bow * [1, -1] > 1e-12 * (np.abs(a) + np.abs(c))
        x = np.divide(a - c, 2 * bow, out=(best - middle).astype(float), where=curved).clip(-1, 1)
        low, high = panels.t[real, :1, None], panels.t[real, -1:, None]
        share, series = (middle + x) / _SLICES, (_TO_SERIES @ values[real]).swapaxes(0, 1)[..., None]
        peak = legendre.legval(2 * share - 1, series, tensor=False)
        yield Peaks(panels.member[real], np.asarray(peak), low + (high - low) * share)


def by_panel(solution: Solution) -> Peaks:
    return Peaks(*map(np.concatenate, zip(*_in_panels(solution), strict=True)))


def by_member(solution: Solution) -> Peaks:
    """Of peaks that are equal but for rounding, the first along the member is given."""
    member, value, t = by_panel(solution)
    members, first = np.unique(member, return_index=True)
    signed = value * [-1, 1]
    best = np.maximum.reduceat(signed, first)
    equal = signed >= (best - 1e-9 * np.abs(best))[member]
    return Peaks(members, best * [-1, 1], np.minimum.reduceat(np.where(equal, t, np.inf), first))


def largest_shift(solution: Solution) -> float:
    """The largest component of translation, signed as the lowest in X, Y, Z of those within 0.1%."""
    structure = solution.system.mesh.structure
    member, value, t = by_panel(solution)
    size = np.abs(value[:, 6:9])
    panel, component, side = np.nonzero(size >= 0.999 * size.max())
    members, member = structure.members, member[panel]
    points = members.start[member] + members.axis(member, t[panel, 6 + component, side, None]).point[:, 0]
    lowest = np.lexsort((points / structure.size).round(6).T[::-1])[0]
    return float(np.copysign(size.max(), value[panel[lowest], 6 + component[lowest], side[lowest]]))

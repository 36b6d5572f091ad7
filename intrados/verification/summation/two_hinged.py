"""The two-hinged arch or frame, by the summation that Geisler (1934) used for the Wellington underpass."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from intrados.verification._inputs import require
from intrados.verification.summation._plane import PlaneForces, cantilever, least_work, misfit
from intrados.verification.summation._segments import ROUNDING, segments


def two_hinged_frame(
    *,
    x: ArrayLike,
    y: ArrayLike,
    ds: ArrayLike,
    inertia: ArrayLike,
    span: float,
    end_height: float = 0.0,
    loads: ArrayLike = (),
    earth: tuple[float, float] | None = None,
    modulus: float | None = None,
    strain: float = 0.0,
    spread: float = 0.0,
    area: ArrayLike | None = None,
    slope: ArrayLike | None = None,
) -> PlaneForces:
    """H = sum(m y ds/I) / sum(y^2 ds/I), with m the moment in a simple beam.

    The hinges are at (0, 0) and (`span`, `end_height`), with y upwards, and (x, y) are the centres of all
    the segments from left to right. `loads` are pairs of (x, downward force). `earth` is (w, h): a
    horizontal pressure w (h - y) on both sides, legs and rib alike, below the height h. `strain` is the
    free stretch of the axis (alpha times the warming, less any shrinkage) and `spread` the opening of the
    span; both need `modulus`.

    Only bending counts, as in Geisler, unless the areas `area` and the `slope` in degrees are given.
    """
    axis = segments(x, y, ds, inertia, span, end_height)
    chord = axis.end_height / axis.span
    curved = np.abs(axis.y - chord * axis.x).max() > ROUNDING * axis.span
    require(bool(curved), "y", "lies on the line between the hinges: this is a beam, not an arch or a frame")
    loaded = cantilever(axis, loads, earth)
    beam = replace(loaded, V_left=-loaded.M_right / axis.span)
    redundants = np.array([[1, chord, 0]])
    return least_work(axis, beam, redundants, misfit(axis, modulus, strain, spread), area, slope)

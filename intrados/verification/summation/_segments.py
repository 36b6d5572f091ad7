"""The checked table of segments that every summation starts from."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike, NDArray

from intrados.errors import Fault, ModelError
from intrados.verification._inputs import positive, require

Array = NDArray[np.float64]
ROUNDING = 1e-9


def numbers(name: str, given: ArrayLike) -> Array:
    try:
        values = np.array(given, dtype=float)
    except (TypeError, ValueError):
        raise ModelError([Fault((name,), "must hold only numbers, in rows of equal length")]) from None
    require(bool(np.isfinite(values).all()), name, "must hold only finite numbers")
    return values


def number(name: str, given: float) -> float:
    value = numbers(name, given)
    require(value.ndim == 0, name, "must be one number")
    return float(value)


def column(name: str, given: ArrayLike, count: int) -> Array:
    values = numbers(name, given)
    require(values.shape in ((), (count,)), name, f"must be one number, or {count}: one for each segment")
    return np.broadcast_to(values, (count,))


def sizes(name: str, given: ArrayLike, count: int) -> Array:
    values = column(name, given, count)
    positive(**{name: float(values.min())})
    return values


def within(name: str, x: Array, span: float) -> None:
    inside = bool(((x >= -ROUNDING * span) & (x <= (1 + ROUNDING) * span)).all())
    require(inside, name, f"must lie from 0 to the span, {span:g}: measure it from the left support")


def angles(given: ArrayLike) -> Array:
    """A slope in degrees, as radians."""
    slope = numbers("slope", given)
    require(bool((np.abs(slope) <= 90 + ROUNDING).all()), "slope", "must lie from -90 to 90 degrees")
    return np.radians(slope)


@dataclass(frozen=True)
class SegmentTable:
    x: Array
    y: Array
    ds: Array
    bending: Array  # ds / I
    span: float
    end_height: float

    def slopes(self, given: ArrayLike) -> Array:
        """In radians, and refused if they run against the points."""
        slope = angles(column("slope", given, self.x.size))
        climb = np.diff(self.y) @ (np.sin(slope[1:]) + np.sin(slope[:-1]))
        require(bool(climb > 0), "slope", "must follow the axis: positive where it climbs to the right")
        return slope


def segments(
    x: ArrayLike, y: ArrayLike, ds: ArrayLike, inertia: ArrayLike, span: float, end_height: float
) -> SegmentTable:
    positive(span=number("span", span))
    along = numbers("x", x)
    require(along.ndim == 1 and along.size >= 3, "x", "must list the centres of three or more segments")
    within("x", along, span)
    ordered = bool((np.diff(along) >= -ROUNDING * span).all())
    mend = "list the segments from left to right, on an axis with no overhang"
    require(ordered, "x", f"must never fall: {mend}")
    whole = along[0] < span / 2 < along[-1]
    require(bool(whole), "x", "must cover the whole span: list both halves, even if they are alike")
    heights = numbers("y", y)
    require(heights.shape == along.shape, "y", f"must hold {along.size} numbers: one for each segment")
    lengths = sizes("ds", ds, along.size)
    bending = lengths / sizes("inertia", inertia, along.size)
    return SegmentTable(along, heights, lengths, bending, float(span), number("end_height", end_height))

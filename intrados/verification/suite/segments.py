"""Tables of segments for the summation methods."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]


def outwards(half: ArrayLike, sign: int = 1) -> Array:
    """A whole row from its right half, listed from the crown."""
    values = np.asarray(half, dtype=float)
    return np.concatenate([sign * values[::-1], values])


def divided(edges: ArrayLike, parts: int) -> Array:
    """The edges, with each interval cut into equal parts."""
    given = np.asarray(edges, dtype=float)
    places = np.arange((given.size - 1) * parts + 1) / parts
    return np.asarray(np.interp(places, np.arange(given.size), given))


def chords(x: ArrayLike, y: ArrayLike) -> tuple[dict[str, Array], Array]:
    """The centres and lengths of the chords between these points, and their slopes in degrees."""
    along, up = np.asarray(x, dtype=float), np.asarray(y, dtype=float)
    dx, dy = np.diff(along), np.diff(up)
    table = {"x": along[:-1] + dx / 2, "y": up[:-1] + dy / 2, "ds": np.hypot(dx, dy)}
    return table, np.degrees(np.arctan2(dy, dx))

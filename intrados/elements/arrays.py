"""Array types, and index arithmetic shared by the mesh and the loads."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]
Keys = NDArray[np.complex128]


def snap(t: ArrayLike) -> Floats:
    """Round axis parameters, so that one position reached in two ways compares equal."""
    return np.asarray(t, dtype=np.float64).round(12)


def keys(member: ArrayLike, t: ArrayLike) -> Keys:
    """Positions that sort by member and then along it: numpy orders complex numbers that way."""
    return np.asarray(np.asarray(member) + 1j * np.asarray(t), dtype=np.complex128)


def expand(counts: Ints) -> tuple[Ints, Ints]:
    """For groups of the given sizes laid end to end: each item's group, and its place in the group."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]


def cross(a: Floats, b: Floats) -> Floats:
    """Cross product on the last axis, at a fraction of the overhead of `numpy.cross`."""
    ax, ay, az, bx, by, bz = a[..., 0], a[..., 1], a[..., 2], b[..., 0], b[..., 1], b[..., 2]
    first = ay * bz - az * by
    out = np.empty((*np.shape(first), 3))
    out[..., 0], out[..., 1], out[..., 2] = first, az * bx - ax * bz, ax * by - ay * bx
    return out


def dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.einsum("...i,...i->...", a, b))


def norm(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def unit(a: Floats) -> Floats:
    return a / norm(a)[..., None]


def spin_matrix(a: Floats) -> Floats:
    """The matrices that take b to a x b."""
    return cross(np.eye(3), a[..., None, :])


def largest(a: Floats) -> float:
    return float(np.abs(a).max(initial=0.0))

"""Array types, and index arithmetic shared by the mesh and the loads."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from intrados.numerics.compiled import kernel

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
    """For groups of the given sizes laid end to end: each item's group, and its index within the group."""
    group = np.repeat(np.arange(len(counts)), counts)
    return group, np.arange(len(group)) - (np.cumsum(counts) - counts)[group]


def cross(a: Floats, b: Floats) -> Floats:
    """Cross product on the last axis, at a tenth of the overhead of `numpy.cross`."""
    shape = np.broadcast(a, b).shape
    out, other = np.empty(shape), np.empty(shape)
    out[...], other[...] = a, b
    _cross(out.reshape(-1, 3), other.reshape(-1, 3))
    return out


@kernel
def _cross(a: Floats, b: Floats) -> None:
    for n in range(len(a)):
        x, y, z = a[n, 0], a[n, 1], a[n, 2]
        bx, by, bz = b[n, 0], b[n, 1], b[n, 2]
        a[n, 0], a[n, 1], a[n, 2] = y * bz - z * by, z * bx - x * bz, x * by - y * bx


def dot(a: Floats, b: Floats) -> Floats:
    return np.asarray(np.vecdot(a, b))


def norm(a: Floats) -> Floats:
    return np.sqrt(dot(a, a))


def unit(a: Floats) -> Floats:
    return a / norm(a)[..., None]


def spin_matrix(a: Floats) -> Floats:
    """The skew-symmetric matrices [a]x, for which [a]x b = a x b."""
    return cross(np.eye(3), a[..., None, :])


def largest(a: Floats) -> float:
    return float(np.abs(a).max(initial=0.0))

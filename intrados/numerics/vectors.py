"""Vectors in space for kernels, as tuples that stay in registers."""

import math

from intrados.numerics.arrays import Floats
from intrados.numerics.compiled import helper

Vec = tuple[float, float, float]
Mat = tuple[Vec, Vec, Vec]


@helper
def head(a: Floats) -> Vec:
    return a[0], a[1], a[2]


@helper
def tail(a: Floats) -> Vec:
    return a[3], a[4], a[5]


@helper
def store(out: Floats, a: Vec, b: Vec) -> None:
    out[0], out[1], out[2] = a
    out[3], out[4], out[5] = b


@helper
def put(out: Floats, a: Vec) -> None:
    out[0], out[1], out[2] = a


@helper
def dot(a: Vec, b: Vec) -> float:
    return a[0] * b[0] + a[1] * b[1] + a[2] * b[2]


@helper
def magnitude(a: Vec) -> float:
    return math.sqrt(dot(a, a))


@helper
def cross(a: Vec, b: Vec) -> Vec:
    return a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]


@helper
def scale(s: float, a: Vec) -> Vec:
    return s * a[0], s * a[1], s * a[2]


@helper
def plus(a: Vec, s: float, b: Vec) -> Vec:
    """a + s b"""
    return a[0] + s * b[0], a[1] + s * b[1], a[2] + s * b[2]


@helper
def times_transposed(m: Mat, a: Vec) -> Vec:
    return plus(plus(scale(a[0], m[0]), a[1], m[1]), a[2], m[2])


@helper
def add_outer(block: Floats, i: int, j: int, s: float, a: Vec, b: Vec) -> None:
    """Add s a b' to the 3 x 3 corner of `block` that starts at (i, j)."""
    for k in range(3):
        for n in range(3):
            block[i + k, j + n] += s * a[k] * b[n]


@helper
def add_spin(block: Floats, i: int, j: int, s: float, a: Vec) -> None:
    """Add s I + [a]x to the 3 x 3 corner of `block` that starts at (i, j)."""
    for k in range(3):
        block[i + k, j + k] += s
    block[i, j + 1] -= a[2]
    block[i, j + 2] += a[1]
    block[i + 1, j] += a[2]
    block[i + 1, j + 2] -= a[0]
    block[i + 2, j] -= a[1]
    block[i + 2, j + 1] += a[0]


@helper
def clear(block: Floats) -> None:
    for i in range(6):
        for j in range(6):
            block[i, j] = 0.0

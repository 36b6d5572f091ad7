"""Finite rotations for kernels, as tuples that stay in registers. `rotations` has them as arrays."""

import math

import numpy as np

from intrados.numerics.arrays import Floats
from intrados.numerics.compiled import helper
from intrados.numerics.vectors import Vec, cross, dot, magnitude, plus, scale

Quaternion = tuple[float, Vec]


@helper
def quaternion(row: Floats) -> Quaternion:
    return row[0], (row[1], row[2], row[3])


@helper
def undone(q: Quaternion) -> Quaternion:
    return q[0], scale(-1.0, q[1])


@helper
def product(p: Quaternion, q: Quaternion) -> Quaternion:
    return p[0] * q[0] - dot(p[1], q[1]), plus(plus(cross(p[1], q[1]), p[0], q[1]), q[0], p[1])


@helper
def moved_by(q: Quaternion, a: Vec) -> Vec:
    twice = scale(2.0, cross(q[1], a))
    return plus(cross(q[1], twice), q[0], twice)


@helper
def rotated_by(q: Quaternion, a: Vec) -> Vec:
    return plus(a, 1.0, moved_by(q, a))


@helper
def turned(frame: Quaternion, phi: Vec) -> Quaternion:
    """`frame`, after the rotation vector `phi` on its own axes."""
    s = dot(phi, phi) / 4
    if s < 1e-3:
        w = 1 - s * (1 / 2 - s * (1 / 24 - s * (1 / 720)))
        v = scale(1 / 2 - s * (1 / 12 - s * (1 / 240 - s * (1 / 10080))), phi)
    else:
        half = math.sqrt(s)
        w, v = math.cos(half), scale(math.sin(half) / (2 * half), phi)
    return product(frame, (w, v))


@helper
def nearest_vector(q: Quaternion, near: Vec) -> Vec:
    """Of its equivalent rotation vectors, the one that is closest to `near`."""
    sine, far = magnitude(q[1]), magnitude(near)
    angle, axis = 2 * math.atan2(sine, q[0]), scale(1 / sine if sine > 0 else 1.0, q[1])
    if sine < 1e-9 and far > math.pi:  # a whole revolution defines no axis
        axis = scale(1 / far, near)
    return scale(angle + math.tau * np.rint((dot(near, axis) - angle) / math.tau), axis)

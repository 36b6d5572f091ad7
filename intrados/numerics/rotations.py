"""Finite rotations as unit quaternions (w, x, y, z), on the last axis of an array."""

import math

import numpy as np

from intrados.numerics.arrays import Floats, cross, dot, norm
from intrados.numerics.compiled import kernel
from intrados.numerics.quaternions import nearest_vector, quaternion
from intrados.numerics.vectors import head, put


def identity(count: int) -> Floats:
    out = np.zeros((count, 4))
    out[:, 0] = 1.0
    return out


def from_vector(rotation: Floats) -> Floats:
    half = norm(rotation)[..., None] / 2
    return np.concatenate([np.cos(half), rotation * np.sinc(half / np.pi) / 2], axis=-1)


@kernel
def _set_vectors(near: Floats, q: Floats) -> None:
    for n in range(len(q)):
        put(near[n], nearest_vector(quaternion(q[n]), head(near[n])))


def to_vector(q: Floats, near: Floats) -> Floats:
    """Of the equivalent rotation vectors, the one that is closest to `near`."""
    out = np.array(near, dtype=np.float64, order="C")
    _set_vectors(out.reshape(-1, 3), np.ascontiguousarray(q).reshape(-1, 4))
    return out


def inverse(q: Floats) -> Floats:
    return np.asarray(q * np.array([1.0, -1.0, -1.0, -1.0]))


def compose(p: Floats, q: Floats) -> Floats:
    """The rotation q followed by p."""
    pw, pv, qw, qv = p[..., :1], p[..., 1:], q[..., :1], q[..., 1:]
    return np.concatenate([pw * qw - dot(pv, qv)[..., None], pw * qv + qw * pv + cross(pv, qv)], axis=-1)


def rotate(q: Floats, a: Floats) -> Floats:
    twice = 2 * cross(q[..., 1:], a)
    return a + (q[..., :1] * twice + cross(q[..., 1:], twice))


@kernel
def move(moved: Floats, out: Floats, u: Floats, q: Floats, step: Floats, share: float) -> None:
    """Add `share` times a [block, 6] step to u, and update each quaternion by its spins, on global axes."""
    for n in range(len(u)):
        for i in range(6):
            moved[n, i] = u[n, i] + share * step[n, i]
    for n in range(len(q)):
        x, y, z = share * step[n, 3], share * step[n, 4], share * step[n, 5]
        square = x * x + y * y + z * z
        if square < 1e-5:
            c, s = 1 - square * (1 / 8 - square * (1 / 384)), 0.5 - square * (1 / 48 - square * (1 / 3840))
        else:
            angle = math.sqrt(square)
            c, s = math.cos(angle / 2), math.sin(angle / 2) / angle
        x, y, z = s * x, s * y, s * z
        qw, qx, qy, qz = q[n, 0], q[n, 1], q[n, 2], q[n, 3]
        # One Newton step towards unit length keeps rounding from building up.
        k = 1.5 - 0.5 * (qw * qw + qx * qx + qy * qy + qz * qz)
        out[n, 0] = k * (c * qw - x * qx - y * qy - z * qz)
        out[n, 1] = k * (c * qx + qw * x + y * qz - z * qy)
        out[n, 2] = k * (c * qy + qw * y + z * qx - x * qz)
        out[n, 3] = k * (c * qz + qw * z + x * qy - y * qx)

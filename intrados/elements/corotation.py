"""The corotational frame of an element: halfway between its two nodes, in position and in rotation.

The local degrees of freedom are on the frame's axes, in this order. Any further ones follow them.

    0 to 5    (x, w)         translation and spin of the frame
    6 to 11   (delta d, r)   change of the relative translation d, and spin of the end less that of the start

With t = |theta|, the relative rotation theta changes by T r, and the frame spins by the mean of the nodes'
spins less beta theta x r:

    T = I + alpha [theta]x^2,   alpha = (1 - (t/2) / sin(t/2)) / t^2,   beta = tan(t/4) / (2 t)

This is exact for a relative rotation of up to 2 pi, so a link of no length makes a true hinge.

The assembly calls these helpers with an element in each lane: see `numerics.lanes`.
"""

import math
from typing import NamedTuple

import numpy as np

from intrados.numerics.arrays import Floats, spin_matrix
from intrados.numerics.compiled import helper
from intrados.numerics.lanes import AT_ONCE, lane, spread, with_lane
from intrados.numerics.vectors import (
    Mat,
    Vec,
    add_outer,
    add_spin,
    cross,
    dot,
    head,
    plus,
    scale,
    tail,
    times_transposed,
)

# [6, 12] matrices that give the mean motion of two nodes, and the motion of the second less the first.
_FIRST, _SECOND = np.eye(12).reshape(2, 6, 12)
MEAN, DIFFERENCE = (_FIRST + _SECOND) / 2, _SECOND - _FIRST


def first_order_deformation(chord: Floats) -> Floats:
    """[element, 6, 12] takes small motions of the two nodes to d and theta."""
    out = np.tile(DIFFERENCE, (len(chord), 1, 1))
    out[:, :3] += spin_matrix(chord) @ MEAN[3:]
    return out


class Frame(NamedTuple):
    rotation: Mat
    d: Vec
    theta: Vec
    span: Vec  # chord + d
    alpha: float
    beta: float
    alpha1: float  # derivatives by t^2
    beta1: float


@helper
def at_rest(chord: Vec) -> Frame:
    one, nil = spread(1.0), spread(0.0)
    zero, eye = (nil, nil, nil), ((one, nil, nil), (nil, one, nil), (nil, nil, one))
    return Frame(eye, zero, zero, chord, -one / 24, one / 8, -7 * one / 5760, one / 384)


@helper
def _of_large_angle(s: float, cosine: float) -> tuple[float, float, float, float, float]:
    """t / sin(t/2), alpha, beta and their derivatives, from the squared sine and the cosine of t/2."""
    sine = math.sqrt(s)
    t = 2 * math.atan2(sine, cosine)
    t2, ratio, tangent = t * t, t / (2 * sine), sine / (1 + cosine)
    alpha, beta = (1 - ratio) / t2, tangent / (2 * t)
    alpha1 = -(ratio * (1 - ratio * cosine) / (2 * t2) + alpha) / t2
    return t / sine, alpha, beta, alpha1, ((1 + tangent * tangent) / 8 - beta) / (2 * t2)


@helper
def follow(chord: Vec, translation: Vec, a: Floats, b: Floats) -> Frame:
    """The frame of an element whose nodes have quaternions a and b, and this relative `translation`."""
    va, vb = (a[1], a[2], a[3]), (b[1], b[2], b[3])
    w, v = a[0] + b[0], plus(va, 1.0, vb)
    k = 2 / (w * w + dot(v, v))
    x, y, z = v
    less_identity = (
        (-k * (y * y + z * z), k * (x * y - w * z), k * (x * z + w * y)),
        (k * (x * y + w * z), -k * (x * x + z * z), k * (y * z - w * x)),
        (k * (x * z - w * y), k * (y * z + w * x), -k * (x * x + y * y)),
    )
    # Leaving out the identity keeps the digits of a small strain.
    d = plus(translation, 1.0, times_transposed(less_identity, plus(chord, 1.0, translation)))
    rotation = (
        plus(less_identity[0], 1.0, (1.0, 0.0, 0.0)),
        plus(less_identity[1], 1.0, (0.0, 1.0, 0.0)),
        plus(less_identity[2], 1.0, (0.0, 0.0, 1.0)),
    )
    cosine = a[0] * b[0] + dot(va, vb)
    half = plus(plus(scale(a[0], vb), -b[0], va), -1.0, cross(va, vb))
    s = dot(half, half)
    size = 2 + s * (1 / 3 + s * (3 / 20 + s * (5 / 56)))
    t2 = size * size * s
    alpha, alpha1 = -1 / 24 - t2 * (7 / 5760 + t2 * (31 / 967680)), -7 / 5760 - t2 * (31 / 483840)
    beta, beta1 = 1 / 8 + t2 * (1 / 384 + t2 * (1 / 15360)), 1 / 384 + t2 * (1 / 7680)
    for n in range(AT_ONCE):
        if lane(s, n) >= 2.5e-4 or lane(cosine, n) < 0:  # beyond the reach of those series
            exact = _of_large_angle(lane(s, n), lane(cosine, n))
            size = with_lane(size, n, exact[0])
            alpha, beta = with_lane(alpha, n, exact[1]), with_lane(beta, n, exact[2])
            alpha1, beta1 = with_lane(alpha1, n, exact[3]), with_lane(beta1, n, exact[4])
    return Frame(rotation, d, scale(size, half), plus(chord, 1.0, d), alpha, beta, alpha1, beta1)


@helper
def rotation_rate(frame: Frame, a: Vec) -> Vec:
    """T a"""
    return plus(a, frame.alpha, cross(frame.theta, cross(frame.theta, a)))


@helper
def to_nodes(frame: Frame, local: Floats, first: Floats, second: Floats) -> None:
    """Turn a force on the local degrees of freedom into forces on the two nodes, on global axes."""
    n, half = (local[6], local[7], local[8]), scale(0.5, head(local))
    mu = plus(tail(local), 1.0, cross(n, frame.span))
    m, mean = plus((local[9], local[10], local[11]), -frame.beta, cross(mu, frame.theta)), scale(0.5, mu)
    pull, push, start, end = plus(half, -1.0, n), plus(half, 1.0, n), plus(mean, -1.0, m), plus(mean, 1.0, m)
    for i in range(3):
        axis = frame.rotation[i]
        first[i], first[i + 3] = dot(axis, pull), dot(axis, start)
        second[i], second[i + 3] = dot(axis, push), dot(axis, end)


@helper
def to_spins(frame: Frame, local: Floats) -> None:
    """Change a force on the local degrees of freedom from theta to r."""
    local[9], local[10], local[11] = rotation_rate(frame, (local[9], local[10], local[11]))


@helper
def add_curvature(hessian: Floats, frame: Frame, n: Vec, m: Vec, couple: Vec) -> None:
    """Add the work that the forces on d, theta and w do on the second derivatives of those measures."""
    theta, span, alpha, beta = frame.theta, frame.span, frame.alpha, frame.beta
    zero = (0.0, 0.0, 0.0)
    mu = plus(couple, 1.0, cross(n, span))
    t2, twist = dot(theta, theta), dot(m, theta)

    p = scale(alpha + (2 * frame.alpha1 + alpha * alpha) * t2, m)
    p = plus(p, beta * alpha + 2 * frame.beta1, cross(mu, theta))
    p = plus(p, -2 * (frame.alpha1 + alpha * alpha) * twist, theta)
    add_spin(hessian, 9, 9, alpha * (1 - alpha * t2) * twist, zero)
    add_outer(hessian, 9, 9, -0.5, theta, p)
    add_outer(hessian, 9, 9, -0.5, p, theta)

    half, lean = scale(0.5, rotation_rate(frame, m)), -0.5 * beta * dot(mu, theta)
    add_spin(hessian, 3, 6, 0.0, n)
    add_spin(hessian, 6, 3, 0.0, scale(-1.0, n))
    add_spin(hessian, 3, 9, lean, half)
    add_spin(hessian, 9, 3, lean, scale(-1.0, half))
    add_outer(hessian, 3, 9, 0.5 * beta, mu, theta)
    add_outer(hessian, 9, 3, 0.5 * beta, theta, mu)

    add_spin(hessian, 3, 3, dot(n, span), zero)
    add_outer(hessian, 3, 3, -0.5, n, span)
    add_outer(hessian, 3, 3, -0.5, span, n)

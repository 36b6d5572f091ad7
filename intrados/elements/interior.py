"""Forces and displacements inside elements, by integrating from their ends along the true axis.

On a deformed element the forces depend on the shape and the shape on the forces, so the two are found
in turn. Each integral has a known value at both ends; what it misses at the far one, by rounding or by
the error of the mesh, is spread evenly.

In a taut element the moment is the small difference between those of the load and of the tension, and each
pass would magnify its error. There it is interpolated between the ends.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from intrados.elements.corotation import follow
from intrados.elements.family import Ends
from intrados.elements.loading import Densities
from intrados.errors import SolveError
from intrados.geometry.quadrature import POINTS, RUNNING, WEIGHTS, Samples
from intrados.numerics.arrays import Floats
from intrados.numerics.blocks import scratch
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.overflow import OUT_OF_RANGE
from intrados.numerics.vectors import Vec, cross, dot, head, plus, put, scale, store, tail

Quaternion = tuple[float, Vec]
_PASSES = 4
TAUT = 2.0  # an element's length times sqrt(N / EI), beyond which its cubic shape cannot follow its bending


class Rods(NamedTuple):
    """Vectors are on the global axes of the undeformed structure; loads are per whole panel."""

    compliance: Floats  # [panel, point, 6]
    free: Floats  # [panel, point, 6] strain without stress, on local axes
    loads: Floats  # [2, panel, point, 6] those that keep their direction, then followers
    levers: Floats  # [2, panel, point, 3, 3] sum of a p' for forces p at a from the axis
    forces: Floats  # [element, 2, 6] of the nodes on the element
    motions: Floats  # [element, 2, 6] of the nodes
    quaternions: Floats  # [element, 2, 4] of the nodes; no rows in first order


@helper
def _between(out: Floats, rates: Floats, length: Floats, ends: Floats, low: int, high: int) -> None:
    """Integrate columns `low` to `high` of `rates`, to match `ends`."""
    whole = 0.0
    for p in range(len(out)):
        for g in range(1, POINTS - 1):
            whole += WEIGHTS[g] * length[p, g]
    for k in range(low, high):
        reached, missed = ends[0, k], ends[1, k] - ends[0, k]
        for p in range(len(out)):
            for g in range(1, POINTS - 1):
                missed -= WEIGHTS[g] * rates[p, g, k]
        for p in range(len(out)):
            for g in range(POINTS):
                out[p, g, k] = reached
            for j in range(1, POINTS - 1):
                rate = rates[p, j, k] + missed * length[p, j] / whole
                for g in range(POINTS):
                    out[p, g, k] += RUNNING[g, j] * rate
            reached = out[p, POINTS - 1, k]


@helper
def _moved_by(q: Quaternion, a: Vec) -> Vec:
    twice = scale(2.0, cross(q[1], a))
    return plus(cross(q[1], twice), q[0], twice)


@helper
def _rotate(q: Quaternion, a: Vec) -> Vec:
    return plus(a, 1.0, _moved_by(q, a))


@helper
def _rotated(frame: Quaternion, phi: Vec) -> Quaternion:
    angle = math.sqrt(dot(phi, phi)) + 1e-300
    w, v = math.cos(angle / 2), scale(math.sin(angle / 2) / angle, phi)
    return frame[0] * w - dot(frame[1], v), plus(plus(cross(frame[1], v), frame[0], v), w, frame[1])


@helper
def _on_global(axes: Floats, a: Vec) -> Vec:
    return plus(plus(scale(a[0], head(axes[0])), a[1], head(axes[1])), a[2], head(axes[2]))


@helper
def _load(rods: Rods, p: int, g: int, q: Quaternion, grown: float) -> tuple[Vec, Vec]:
    """Force, and moment about the axis, on a section that has rotated by q."""
    dead, follower = rods.loads[0, p, g], rods.loads[1, p, g]
    couple, following = tail(dead), tail(follower)
    for j in range(3):
        unit = (1.0 * (j == 0), 1.0 * (j == 1), 1.0 * (j == 2))
        couple = plus(couple, 1.0, cross(_rotate(q, head(rods.levers[0, p, g, :, j])), unit))
        following = plus(following, 1.0, cross(head(rods.levers[1, p, g, :, j]), unit))
    return plus(head(dead), grown, _rotate(q, head(follower))), plus(couple, grown, _rotate(q, following))


@helper
def _interpolate_if_taut(wrench: Floats, strain: Floats, compliance: Floats, length: Floats) -> None:
    """All are [panel, point, ...] of one element."""
    whole = 0.0
    for p in range(len(length)):
        for g in range(1, POINTS - 1):
            whole += WEIGHTS[g] * length[p, g]
    for k in range(4, 6):
        if wrench[0, 0, 0] * compliance[0, 0, k] * whole**2 <= TAUT**2:
            continue
        reached, slope = wrench[0, 0, k], (wrench[-1, -1, k] - wrench[0, 0, k]) / whole
        for p in range(len(length)):
            for g in range(POINTS):
                wrench[p, g, k] = reached
                for j in range(1, POINTS - 1):
                    wrench[p, g, k] += RUNNING[g, j] * slope * length[p, j]
                strain[p, g, k] = compliance[p, g, k] * wrench[p, g, k]
            reached = wrench[p, -1, k]


@kernel
def _integrate(
    wrench: Floats, motion: Floats, rotated: Floats, samples: Samples, rods: Rods, work: Floats, passes: int
) -> None:
    """Fill [panel, point] arrays: the wrench on the face that looks along +x, on the section's own axes;
    translation and rotation; and, on a deformed element, the whole rotation as a quaternion."""
    finite, rates, strain = len(rods.quaternions) > 0, work[0], work[1]
    known, tips = scratch((2, 6)), scratch((2, 6))
    for e in range(len(samples.chord)):
        lo, hi = samples.first[e], samples.first[e + 1]
        length, chord, start = samples.length[lo:hi], head(samples.chord[e]), head(rods.motions[e, 0])
        relative, frame = plus(head(rods.motions[e, 1]), -1.0, start), (1.0, (0.0, 0.0, 0.0))
        store(known[0], start, tail(rods.motions[e, 0]))
        store(known[1], head(rods.motions[e, 1]), tail(rods.motions[e, 1]))
        if finite:
            a, b = rods.quaternions[e, 0], rods.quaternions[e, 1]
            theta, mean = follow(chord, relative, a, b).theta, plus(head(a[1:]), 1.0, head(b[1:]))
            size = 1 / math.sqrt((a[0] + b[0]) ** 2 + dot(mean, mean))
            frame = size * (a[0] + b[0]), scale(size, mean)
            put(known[0, 3:], scale(-0.5, theta))
            put(known[1, 3:], scale(0.5, theta))
        for end in range(2):
            sign, force = 2.0 * end - 1.0, head(rods.forces[e, end])
            arm = plus(scale(sign / 2, chord), 1.0 * end * finite, relative)
            moment = plus(tail(rods.forces[e, end]), 1.0, cross(arm, force))
            store(tips[end], scale(sign, force), scale(sign, moment))

        for _ in range(passes):
            for p in range(lo, hi):
                for g in range(POINTS):
                    local = plus(tail(strain[p, g]), 1.0, tail(rods.free[p, g]))
                    kappa = _on_global(samples.axes[p, g], local)
                    kappa = plus(kappa, 0.5 * finite, cross(tail(motion[p, g]), kappa))
                    put(rates[p, g, 3:], scale(samples.length[p, g], kappa))
            _between(motion[lo:hi], rates[lo:hi], length, known, 3, 6)
            for p in range(lo, hi):
                for g in range(POINTS):
                    t, phi = head(samples.axes[p, g, 0]), tail(motion[p, g])
                    local = plus(head(strain[p, g]), 1.0, head(rods.free[p, g]))
                    gamma = _on_global(samples.axes[p, g], local)
                    q = _rotated(frame, phi) if finite else frame
                    rotated[p, g, 0] = q[0]
                    put(rotated[p, g, 1:], q[1])
                    slope = plus(_rotate(q, gamma), 1.0, _moved_by(q, t) if finite else cross(phi, t))
                    put(rates[p, g], scale(samples.length[p, g], slope))
            _between(motion[lo:hi], rates[lo:hi], length, known, 0, 3)
            for p in range(lo, hi):
                for g in range(POINTS):
                    stretch = strain[p, g, 0] + rods.free[p, g, 0] if finite and samples.length[p, g] else 0.0
                    q = rotated[p, g, 0], head(rotated[p, g, 1:])
                    force, couple = _load(rods, p, g, q, 1 + stretch)
                    arm = plus(head(samples.arm[p, g]), 1.0 * finite, plus(head(motion[p, g]), -1.0, start))
                    store(rates[p, g], scale(-1.0, force), plus(cross(force, arm), -1.0, couple))
            _between(wrench[lo:hi], rates[lo:hi], length, tips, 0, 6)
            for p in range(lo, hi):
                for g in range(POINTS):
                    arm = plus(head(samples.arm[p, g]), 1.0 * finite, plus(head(motion[p, g]), -1.0, start))
                    n, back = head(wrench[p, g]), (-rotated[p, g, 0], head(rotated[p, g, 1:]))
                    n, m = _rotate(back, n), _rotate(back, plus(tail(wrench[p, g]), 1.0, cross(n, arm)))
                    for i in range(3):
                        axis = head(samples.axes[p, g, i])
                        wrench[p, g, i], wrench[p, g, i + 3] = dot(axis, n), dot(axis, m)
                    for i in range(6):
                        strain[p, g, i] = rods.compliance[p, g, i] * wrench[p, g, i]
            if finite:
                _interpolate_if_taut(wrench[lo:hi], strain[lo:hi], rods.compliance[lo:hi], length)


def recover_rods(
    samples: Samples,
    ends: Ends,
    compliance: Floats,
    free: Floats,
    loads: Densities,
    strains: Callable[[Floats], Floats] | None = None,
) -> tuple[Floats, Floats, Floats]:
    """As `Family.recover`. `strains` gives those of a wrench, where the `compliance` alone does not."""
    shape = samples.length.shape
    wrench, motion, rotated = np.zeros((*shape, 6)), np.zeros((*shape, 6)), np.zeros((*shape, 4))
    rods, work = Rods(compliance, free, *loads, *ends[:3]), np.zeros((2, *shape, 6))
    passes = _PASSES if len(ends.quaternions) else 2
    for _ in range(passes if strains else 1):
        _integrate(wrench, motion, rotated, samples, rods, work, 1 if strains else passes)
        if strains:
            work[1] = strains(wrench)
    if not np.isfinite(wrench.sum() + motion.sum()):  # compiled code overflows in silence
        raise SolveError(OUT_OF_RANGE)
    if len(ends.quaternions):
        motion[..., 3:] = ends.motions[samples.owner, :1, 3:]
    return wrench, motion, rotated

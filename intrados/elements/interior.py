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
from intrados.elements.loading import Densities, load_at
from intrados.errors import SolveError
from intrados.geometry.quadrature import (
    POINTS,
    RUNNING,
    WEIGHTS,
    Samples,
    integral_to,
    length_of,
    to_global,
    to_local,
)
from intrados.numerics.arrays import Floats
from intrados.numerics.blocks import scratch
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.overflow import OUT_OF_RANGE
from intrados.numerics.packs import LANES, read, write
from intrados.numerics.quaternions import Quaternion, moved_by, rotated_by, turned
from intrados.numerics.vectors import Vec, cross, dot, head, plus, put, scale, store, tail

TAUT = 2.0  # an element's length times sqrt(N / EI), beyond which its cubic shape cannot follow its bending
# Even steps find the shape from the strains, and odd ones the forces on that shape.
_SECOND_ORDER_STEPS, _FIRST_ORDER_STEPS = (0, 8), (1, 3)


class Rods(NamedTuple):
    """Vectors are on the global axes of the undeformed structure."""

    compliance: Floats  # [panel, point, 6]
    free: Floats  # [panel, point, 6] strain without stress, on local axes
    loads: Densities
    forces: Floats  # [element, 2, 6] of the nodes on the element
    motions: Floats  # [element, 2, 6] of the nodes
    quaternions: Floats  # [element, 2, 4] of the nodes; no rows in first order


class Interior(NamedTuple):
    """[panel, point, ...] what the steps find."""

    wrench: Floats  # on the face that looks along +x, on the section's own axes
    motion: Floats  # on a deformed element, the rotation is from its frame
    rotated: Floats  # on a deformed element, the whole rotation as a quaternion
    strain: Floats  # less the free one


@helper
def _between(rates: Floats, length: Floats, whole: float, ends: Floats, even: Floats) -> None:
    """Replace one element's [panel, point, lane] rates by their integrals, which match `ends`."""
    reached = read(ends[0])
    missed = read(ends[1]) - reached
    for p in range(len(length)):
        for g in range(1, POINTS - 1):
            missed = missed - WEIGHTS[g] * read(rates[p, g])
    missed = missed * (1 / whole)
    for p in range(len(length)):
        for g in range(1, POINTS - 1):
            write(even[g], read(rates[p, g]) + length[p, g] * missed)
        for g in range(POINTS):
            write(rates[p, g], integral_to(g, reached, even))
        reached = read(rates[p, POINTS - 1])


@helper
def _load(given: Densities, p: int, g: int, q: Quaternion, grown: float) -> tuple[Vec, Vec]:
    """Force, and moment about the axis, on a section that has rotated by q."""
    if not len(given.loads):
        return (0.0, 0.0, 0.0), (0.0, 0.0, 0.0)
    force, couple = head(given.loads[0, p, g]), tail(given.loads[0, p, g])
    for j in range(3 if len(given.levers) else 0):
        unit = (1.0 * (j == 0), 1.0 * (j == 1), 1.0 * (j == 2))
        arm = given.levers[0, p, g, 0, j], given.levers[0, p, g, 1, j], given.levers[0, p, g, 2, j]
        couple = plus(couple, 1.0, cross(rotated_by(q, arm), unit))
    if len(given.loads) > 1:
        follower, following = load_at(given, 1, p, g)
        return plus(force, grown, rotated_by(q, follower)), plus(couple, grown, rotated_by(q, following))
    return force, couple


@helper
def _interpolate_if_taut(
    wrench: Floats, strain: Floats, compliance: Floats, length: Floats, whole: float
) -> None:
    """All are [panel, point, ...] of one element, whose arc length is `whole`."""
    for k in range(4, 6):
        if wrench[0, 0, 0] * compliance[0, 0, k] * whole * whole <= TAUT * TAUT:
            continue
        reached, slope = wrench[0, 0, k], (wrench[-1, -1, k] - wrench[0, 0, k]) / whole
        for p in range(len(length)):
            for g in range(POINTS):
                wrench[p, g, k] = reached
                for j in range(1, POINTS - 1):
                    wrench[p, g, k] += RUNNING[g, j] * slope * length[p, j]
                strain[p, g, k] = compliance[p, g, k] * wrench[p, g, k]
            reached = wrench[p, -1, k]


@helper
def _set_ends(known: Floats, rods: Rods, e: int, chord: Vec) -> Quaternion:
    """Set [rotation, translation or wrench, end, lane], and return the element's frame.

    The wrench is about where the middle of the chord would be if it moved with the start.
    """
    finite, motions, frame = len(rods.quaternions) > 0, rods.motions[e], (1.0, (0.0, 0.0, 0.0))
    relative = plus(head(motions[1]), -1.0, head(motions[0]))
    for end in range(2):
        sign, force = 2.0 * end - 1.0, head(rods.forces[e, end])
        arm = plus(scale(sign / 2, chord), 1.0 * end * finite, relative)
        moment = plus(tail(rods.forces[e, end]), 1.0, cross(arm, force))
        put(known[0, end], tail(motions[end]))
        put(known[1, end], head(motions[end]))
        store(known[2, end], scale(sign, force), scale(sign, moment))
    if finite:
        a, b = rods.quaternions[e, 0], rods.quaternions[e, 1]
        theta, mean = follow(chord, relative, a, b).theta, (a[1] + b[1], a[2] + b[2], a[3] + b[3])
        size = 1 / math.sqrt((a[0] + b[0]) * (a[0] + b[0]) + dot(mean, mean))
        frame = size * (a[0] + b[0]), scale(size, mean)
        put(known[0, 0], scale(-0.5, theta))
        put(known[0, 1], scale(0.5, theta))
    return frame


@kernel
def _integrate(out: Interior, samples: Samples, rods: Rods, rates: Floats, first: int, last: int) -> bool:
    """Take these steps, and return whether all is finite. `rates` has room for any element's panels."""
    wrench, motion, rotated, strain = out
    known, even = scratch((3, 2, LANES)), scratch((POINTS, LANES))
    finite, check = len(rods.quaternions) > 0, 0.0
    for e in range(len(samples.chord)):
        lo, hi = samples.first[e], samples.first[e + 1]
        length, whole, start = samples.length[lo:hi], length_of(samples, e), head(rods.motions[e, 0])
        frame = _set_ends(known, rods, e, head(samples.chord[e]))
        for step in range(first, last):
            if step % 2 == 0:
                for p in range(lo, hi):
                    for g in range(1, POINTS - 1):
                        local = plus(tail(strain[p, g]), 1.0, tail(rods.free[p, g]))
                        kappa = to_global(samples.axes[p, g], local)
                        kappa = plus(kappa, 0.5 * finite, cross(tail(motion[p, g]), kappa))
                        store(rates[p - lo, g], scale(samples.length[p, g], kappa), (0.0, 0.0, 0.0))
                _between(rates, length, whole, known[0], even)
                for p in range(lo, hi):
                    for g in range(POINTS):
                        t, phi = head(samples.axes[p, g, 0]), head(rates[p - lo, g])
                        local = plus(head(strain[p, g]), 1.0, head(rods.free[p, g]))
                        gamma, swing = to_global(samples.axes[p, g], local), cross(phi, t)
                        motion[p, g, 3], motion[p, g, 4], motion[p, g, 5] = phi
                        if finite:
                            q = turned(frame, phi)
                            rotated[p, g, 0], (rotated[p, g, 1], rotated[p, g, 2], rotated[p, g, 3]) = q
                            swing = moved_by(q, plus(t, 1.0, gamma))
                        put(rates[p - lo, g], scale(samples.length[p, g], plus(gamma, 1.0, swing)))
                _between(rates, length, whole, known[1], even)
                for p in range(lo, hi):
                    for g in range(POINTS):
                        put(motion[p, g], head(rates[p - lo, g]))
                        check += motion[p, g, 0] + motion[p, g, 1] + motion[p, g, 2]
                continue
            for p in range(lo, hi):
                for g in range(1, POINTS - 1):
                    arm, q, grown = head(samples.arm[p, g]), frame, 1.0
                    if finite:
                        arm = plus(arm, 1.0, plus(head(motion[p, g]), -1.0, start))
                        q = rotated[p, g, 0], (rotated[p, g, 1], rotated[p, g, 2], rotated[p, g, 3])
                        grown += strain[p, g, 0] + rods.free[p, g, 0] if samples.length[p, g] else 0.0
                    force, couple = _load(rods.loads, p, g, q, grown)
                    store(rates[p - lo, g], scale(-1.0, force), plus(cross(force, arm), -1.0, couple))
            _between(rates, length, whole, known[2], even)
            for p in range(lo, hi):
                for g in range(POINTS):
                    arm = plus(head(samples.arm[p, g]), 1.0 * finite, plus(head(motion[p, g]), -1.0, start))
                    n = head(rates[p - lo, g])
                    m = plus(tail(rates[p - lo, g]), 1.0, cross(n, arm))
                    if finite:
                        back = -rotated[p, g, 0], (rotated[p, g, 1], rotated[p, g, 2], rotated[p, g, 3])
                        n, m = rotated_by(back, n), rotated_by(back, m)
                    n, m = to_local(samples.axes[p, g], n), to_local(samples.axes[p, g], m)
                    c = rods.compliance[p, g]
                    store(wrench[p, g], n, m)
                    gamma = c[0] * n[0], c[1] * n[1], c[2] * n[2]
                    store(strain[p, g], gamma, (c[3] * m[0], c[4] * m[1], c[5] * m[2]))
                    check += n[0] + n[1] + n[2] + m[0] + m[1] + m[2]
            if finite:
                _interpolate_if_taut(wrench[lo:hi], strain[lo:hi], rods.compliance[lo:hi], length, whole)
    return math.isfinite(check)


def recover_rods(
    samples: Samples,
    ends: Ends,
    compliance: Floats,
    free: Floats,
    loads: Densities,
    set_strains: Callable[[Floats, Floats], None] | None = None,
) -> tuple[Floats, Floats, Floats]:
    """As `Family.recover`. `set_strains` finds those of a wrench, where the `compliance` alone does not."""
    count, finite = len(samples.arm), len(ends.quaternions) > 0
    wrench, motion, strain = np.zeros((3, count, POINTS, 6))
    out = Interior(wrench, motion, np.empty((count * finite, POINTS, 4)), strain)
    rods = Rods(compliance, free, loads, *ends[:3])
    rates = np.zeros((count - len(samples.chord) + 1, POINTS, LANES))
    step, last = _SECOND_ORDER_STEPS if finite else _FIRST_ORDER_STEPS
    while step < last:
        stop = min(step // 2 * 2 + 2, last) if set_strains else last
        if not _integrate(out, samples, rods, rates, step, stop):  # compiled code overflows in silence
            raise SolveError(OUT_OF_RANGE)
        if set_strains and stop % 2 == 0:
            set_strains(strain, wrench)
        step = stop
    if finite:
        motion[..., 3:] = ends.motions[samples.owner, :1, 3:]
    return wrench, motion, out.rotated

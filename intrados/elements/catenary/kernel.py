"""The elastic catenary, after Irvine's *Cable Structures*, under a uniform load in any direction.

T is the tension at the middle of the unstressed length, as a vector, and W the whole load. The tension at a
fraction s of that length is T - (s - 1/2) W. With L the unstressed length, changed by any free strain, and
c = L / EA, the chord is

    d = L g(T, W) + c T

where g is the mean direction of the tension. That is the gradient of a convex function of T, so T is unique,
and the tangent stiffness, the inverse of L dg/dT + c, is symmetric. In the plane of d and W, T has the parts
H across the load and V along it.
"""

import math

from intrados.elements.arguments import Unnamed, named
from intrados.elements.bar import TRACE, add_stiffness, stretch
from intrados.elements.family import TANGENT
from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.vectors import Vec, add_outer, add_spin, dot, head, magnitude, plus, put, scale, store

_PLUMB = 1e-9  # radians: a chord that is nearer than this to the load's direction is taken as so far from it
_NO_LOAD = 1e-20  # of EA: a load whose sag would be lost in rounding
_MOST_ITERATIONS, _MOST_HALVINGS = 200, 60
_ZERO = (0.0, 0.0, 0.0)


@helper
def _means(H: float, V: float, w: float) -> tuple[float, float, float, float]:
    """Along the cable, the means of V / T, 1 / T, H^2 / T^3 and H V / T^3, in forms that lose no digits."""
    upper, lower = abs(V) + w / 2, abs(V) - w / 2
    most, least = math.hypot(H, upper), math.hypot(H, lower)
    slope = 2 * abs(V) / (most + least)
    if lower > 0:
        foot, across = lower + least, 2 * H * H * abs(V) / (most * least * (upper * least + lower * most))
    else:
        foot, across = H * H / (least - lower), (upper / most - lower / least) / w
    rise = w * (1 + slope) / foot
    inverse = math.log1p(rise) / w if rise > 1e-16 else (1 + slope) / foot
    slope = math.copysign(slope, V)
    return slope, inverse, across, H * slope / (most * least)


@helper
def _first_guess(h: float, z: float, w: float, length: float, c: float) -> tuple[float, float]:
    """The stretch of a straight cable, and what a shallow sag adds to that."""
    chord = math.hypot(h, z)
    sag = (w * h / chord) ** 2 * length / 24
    added = (sag / c) ** (1 / 3)
    if chord != length:
        gap = abs(chord - length)
        added = min(added, math.sqrt(sag / gap) if chord < length else sag * c / (gap * gap))
    tension = max(chord - length, 0.0) / c + added + w * abs(z) / (2 * max(length, chord))
    return tension * h / chord, tension * z / chord


@helper
def _tension(h: float, z: float, w: float, length: float, c: float) -> tuple[float, float]:
    """H and V, by Newton's method. A step is halved while it goes far past the least energy along it."""
    H, V = _first_guess(h, z, w, length, c)
    slope, inverse, across, mixed = _means(H, V, w)
    for _ in range(_MOST_ITERATIONS):
        miss_h, miss_z = h - (length * inverse + c) * H, z - length * slope - c * V
        hh, zz, hz = length * max(inverse - across, 0.0) + c, length * across + c, -length * mixed
        determinant = max(hh * zz - hz * hz, c * c)
        dH, dV = (zz * miss_h - hz * miss_z) / determinant, (hh * miss_z - hz * miss_h) / determinant
        if abs(miss_h) <= 1e-14 * h and abs(miss_z) <= 1e-14 * (abs(z) + h):
            return H + dH, V + dV
        gain, share = miss_h * dH + miss_z * dV, min(1.0, 0.9 * H / abs(dH)) if dH < 0 else 1.0
        for _ in range(_MOST_HALVINGS):
            new_H, new_V = H + share * dH, V + share * dV
            slope, inverse, across, mixed = _means(new_H, new_V, w)
            left = (h - (length * inverse + c) * new_H) * dH + (z - length * slope - c * new_V) * dV
            if left >= -gain / 2 or gain <= 1e-28 * length * (H + abs(V)):
                break
            share /= 2
        H, V = H + share * dH, V + share * dV
    missed = math.hypot(h - (length * inverse + c) * H, z - length * slope - c * V)
    return (H, V) if missed <= 1e-11 * length else (math.nan, math.nan)


@helper
def _plane(vector: Vec, load: Vec) -> tuple[Vec, Vec, float, float, float]:
    """The load's direction; the vector's part across it, and the size of that; its part along it; |load|."""
    w = magnitude(load)
    down = scale(1 / w, load)
    along = dot(vector, down)
    aside = plus(vector, -along, down)
    return down, aside, max(magnitude(aside), _PLUMB * abs(along), 1e-30 * w), along, w


@helper
def _add_tangent(block: Floats, sign: float, down: Vec, aside: Vec, k: tuple[float, ...]) -> None:
    """`k` is that out of the plane, across the load, along it, and between those two."""
    add_spin(block, 0, 0, sign * k[0], _ZERO)
    add_outer(block, 0, 0, sign * (k[1] - k[0]), aside, aside)
    add_outer(block, 0, 0, sign * (k[2] - k[0]), down, down)
    add_outer(block, 0, 0, sign * k[3], aside, down)
    add_outer(block, 0, 0, sign * k[3], down, aside)


@kernel
def assemble_catenaries(rows: Ints, given: Unnamed) -> None:
    """On the deformed shape. With no load on it, the cable is straight or else slack."""
    elements, at = named(given)
    u, out, values = at.u, at.out, at.values
    for e in rows:
        chord = head(elements.chord[e])
        relative = plus(head(u[elements.nodes[e, 1]]), -1.0, head(u[elements.nodes[e, 0]]))
        elongation, span, t = stretch(TANGENT, chord, relative)
        stiffness, free = elements.stiffness[elements.shape[e], 0, 0], at.free[e, 0] if len(at.free) else 0.0
        length, c, load = magnitude(chord) + free, 1 / stiffness, _ZERO
        if at.loaded[e] >= 0:
            load = plus(head(at.loads.lumped[at.loaded[e], 0]), 1.0, head(at.loads.lumped[at.loaded[e], 1]))
        sags, down, aside, k = (
            magnitude(load) > _NO_LOAD * stiffness * span,
            _ZERO,
            _ZERO,
            (0.0, 0.0, 0.0, 0.0),
        )
        taut = elongation - free >= -1e-15 * span
        tension = scale(taut * stiffness * (elongation - free), t)
        if sags:
            down, aside, h, z, w = _plane(plus(chord, 1.0, relative), load)
            H, V = _tension(h, z, w, length, c) if length > 0 else (math.nan, math.nan)
            _, inverse, across, mixed = _means(H, V, w)
            aside = scale(1 / h, aside)
            tension = plus(scale(H, aside), V, down)
            hh, zz, hz = length * max(inverse - across, 0.0) + c, length * across + c, -length * mixed
            determinant = max(hh * zz - hz * hz, c * c)
            k = H / h, zz / determinant, hh / determinant, -hz / determinant
        out.deformation[e, 0], out.basic[e, 0] = elongation, dot(tension, t)
        for end in range(2):
            force = plus(scale(2.0 * end - 1.0, tension), -0.5, load)
            store(out.ends[e, end], force, _ZERO)
            for i in range(3):
                out.internal[elements.nodes[e, end], i] += force[i]
        for i in range(2 if len(values) else 0):
            for j in range(2):
                slot, sign = elements.slots[e, i, j], 1.0 if i == j else -1.0
                if slot >= 0 and sags:
                    _add_tangent(values[slot], sign, down, aside, k)
                elif slot >= 0 and taut:
                    add_stiffness(values[slot], sign, TANGENT, stiffness, out.basic[e, 0], span, t)
                elif slot >= 0:
                    add_spin(values[slot], 0, 0, sign * TRACE * stiffness, _ZERO)


@kernel
def set_directions(out: Floats, softness: Floats, tension: Floats, load: Floats) -> None:
    """Set [row, 3] g, and [row] t' (dg/dT) t for t along T. A cable with no load has T's own direction."""
    for n in range(len(out)):
        pull = head(tension[n])
        size = magnitude(pull)
        if magnitude(head(load[n])) <= _NO_LOAD * size or not magnitude(head(load[n])):
            put(out[n], scale(1 / size if size else 0.0, pull))
            softness[n] = 0.0
            continue
        down, aside, H, V, w = _plane(pull, head(load[n]))
        slope, inverse, across, mixed = _means(H, V, w)
        put(out[n], plus(scale(inverse, aside), slope, down))
        form = H * H * max(inverse - across, 0.0) + V * V * across - 2 * H * V * mixed
        softness[n] = max(form, 0.0) / (H * H + V * V)

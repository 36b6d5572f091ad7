"""How large a [block, 6] displacement is, in radians and strains."""

import math

from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.vectors import Vec, dot, head, plus

_KINK = 0.003  # radians
_MUCH = 0.02  # of the greatest motion of a chord
_DIP = 0.6  # of the lesser stiffness at the ends of a step


@kernel
def largest_component(vector: Floats, nodes: int, per_length: float, per_radian: float) -> float:
    """The largest component at the first `nodes` blocks, weighted; NaN if there is one."""
    translation = rotation = total = 0.0
    for n in range(nodes):
        row = vector[n]
        translation = max(translation, max(abs(row[0]), abs(row[1]), abs(row[2])))
        rotation = max(rotation, max(abs(row[3]), abs(row[4]), abs(row[5])))
        total += (row[0] + row[1] + row[2]) + (row[3] + row[4] + row[5])
    return max(per_length * translation, per_radian * rotation) if math.isfinite(total) else math.nan


@helper
def _chord_change(vector: Floats, pair: Ints) -> Vec:
    return plus(head(vector[pair[1]]), -1.0, head(vector[pair[0]]))


@kernel
def chord_motion(vector: Floats, nodes: Ints, lengths: Floats) -> float:
    """The most that the chord of an element rotates or stretches."""
    most = 0.0
    for e in range(len(lengths)):
        relative = _chord_change(vector, nodes[e])
        most = max(most, dot(relative, relative) / (lengths[e] * lengths[e]))
    return math.sqrt(most)


@kernel
def allowed_deviation(
    out: Floats, step: Floats, nodes: Ints, lengths: Floats, kinked: bool, near: Floats
) -> None:
    """By how much each chord's motion in `step` may differ from a tangent's. `near` is zeros, one a node.

    That is half of its own motion, and a little for its neighbours'. Motion further off adds almost nothing,
    or it would hide a small snap. A cable that goes slack or taut puts a kink in the path, which allows more.
    """
    most = 0.0
    for e in range(len(lengths)):
        relative = _chord_change(step, nodes[e])
        out[e] = motion = math.sqrt(dot(relative, relative)) / lengths[e]
        most = max(most, motion)
        for end in range(2):
            near[nodes[e, end]] = max(near[nodes[e, end]], motion)
    for e in range(len(lengths)):
        beside = min(_KINK, 0.25 * max(near[nodes[e, 0]], near[nodes[e, 1]]))
        out[e] = 0.5 * out[e] + (_KINK if kinked else beside + 1e-4 * most + 1e-7)


@kernel
def passes_soft_spot(step: Floats, before: Floats, after: Floats, nodes: Ints, lengths: Floats) -> bool:
    """Whether the stiffness dips within a step, given the steps along the tangents at its two ends.

    The load is taken as a cubic in the motion of each chord that moves much, as it is for a flat arch. A
    snap is a dip below zero, and a small one can lie between two ends whose tangents differ little.
    """
    most = 0.0
    for e in range(len(lengths)):
        moved = _chord_change(step, nodes[e])
        most = max(most, dot(moved, moved) / lengths[e] ** 2)
    for e in range(len(lengths)):
        moved = _chord_change(step, nodes[e])
        square = dot(moved, moved)
        a, b = dot(_chord_change(before, nodes[e]), moved), dot(_chord_change(after, nodes[e]), moved)
        if square < max(_MUCH**2 * most, 1e-12) * lengths[e] ** 2 or min(a, b) <= 0:
            continue
        first, last = square / a, square / b  # the stiffness at each end, over the mean
        if min(first, last) < 0.8 and square < most / 2 * lengths[e] ** 2:
            continue  # a lesser motion that merely gathers pace, which no cubic fits
        curvature, fall = 3 * (first + last - 2), 2 * first + last - 3
        if 0 < fall < curvature and first - fall**2 / curvature < _DIP * min(first, last):
            return True
    return False


@kernel
def deviates(miss: Floats, nodes: Ints, lengths: Floats, allowed: Floats) -> bool:
    for e in range(len(lengths)):
        relative = _chord_change(miss, nodes[e])
        if dot(relative, relative) > (allowed[e] * lengths[e]) ** 2:
            return True
    return False

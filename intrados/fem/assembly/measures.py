"""How large a [block, 6] displacement is, in radians and strains."""

import math

from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.vectors import Vec, dot, head, magnitude, plus, scale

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


@kernel
def largest_scaled(vector: Floats, scales: Floats) -> float:
    """The largest product of the two, in the blocks that have scales; NaN if there is one."""
    most = total = 0.0
    for n in range(len(scales)):
        a, b, c = vector[n, 0] * scales[n, 0], vector[n, 1] * scales[n, 1], vector[n, 2] * scales[n, 2]
        d, e, f = vector[n, 3] * scales[n, 3], vector[n, 4] * scales[n, 4], vector[n, 5] * scales[n, 5]
        most = max(most, max(max(abs(a), abs(b), abs(c)), max(abs(d), abs(e), abs(f))))
        total += (a + b + c) + (d + e + f)
    return most if math.isfinite(total) else math.nan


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


@helper
def _is_soft_spot(moved: Vec, before: Vec, after: Vec, most: float) -> bool:
    """Whether the stiffness dips while a chord has `moved`, given its motions along the two tangents.

    The load is taken as a cubic in the motion of each chord that moves much, as it is for a flat arch. A
    snap is a dip below zero, and a small one can lie between two ends whose tangents differ little.
    """
    square, a, b = dot(moved, moved), dot(before, moved), dot(after, moved)
    if square < max((_MUCH * most) ** 2, 1e-12) or min(a, b) <= 0:
        return False
    first, last = square / a, square / b  # the stiffness at each end, over the mean
    if min(first, last) < 0.8 and square < most * most / 2:
        return False  # a lesser motion that merely gathers pace, which no cubic fits
    curvature, fall = 3 * (first + last - 2), 2 * first + last - 3
    return 0 < fall < curvature and first - fall**2 / curvature < _DIP * min(first, last)


@kernel
def inspect_step(
    step: Floats,
    before: Floats,
    after: Floats,
    stride: float,
    kinked: bool,
    nodes: Ints,
    lengths: Floats,
    near: Floats,
) -> tuple[bool, bool]:
    """Whether a step deviates from `stride` times the tangents at its ends; and whether it has a soft spot.

    A chord's motion may deviate by half of itself, and a little for its neighbours'. Motion further off adds
    almost nothing, or it would hide a small snap. A cable that goes slack or taut puts a kink in the path,
    which allows more, and which no cubic fits. `near` is zeros, one for each node.
    """
    most, deviates, soft = 0.0, False, False
    for e in range(len(lengths)):
        moved = _chord_change(step, nodes[e])
        motion = magnitude(moved) / lengths[e]
        most = max(most, motion)
        for end in range(2):
            near[nodes[e, end]] = max(near[nodes[e, end]], motion)
    for e in range(len(lengths)):
        pair, per = nodes[e], 1 / lengths[e]
        moved = scale(per, _chord_change(step, pair))
        first, last = (
            scale(stride * per, _chord_change(before, pair)),
            scale(stride * per, _chord_change(after, pair)),
        )
        beside = min(_KINK, 0.25 * max(near[pair[0]], near[pair[1]]))
        allowed = 0.5 * magnitude(moved) + (_KINK if kinked else beside + 1e-4 * most + 1e-7)
        for miss in (plus(moved, -1.0, first), plus(moved, -1.0, last)):
            deviates |= dot(miss, miss) > allowed * allowed
        soft |= not kinked and _is_soft_spot(moved, first, last, most)
    return deviates, soft

"""How large a [block, 6] displacement is, in radians and strains."""

import math

from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.vectors import Vec, dot, head, plus

_KINK = 0.003  # radians


@kernel
def greatest(vector: Floats, nodes: int, per_shift: float, per_turn: float) -> float:
    """The largest component at the first `nodes` blocks, weighted; NaN if there is one."""
    shift = turn = total = 0.0
    for n in range(nodes):
        row = vector[n]
        shift = max(shift, max(abs(row[0]), abs(row[1]), abs(row[2])))
        turn = max(turn, max(abs(row[3]), abs(row[4]), abs(row[5])))
        total += (row[0] + row[1] + row[2]) + (row[3] + row[4] + row[5])
    return max(per_shift * shift, per_turn * turn) if math.isfinite(total) else math.nan


@helper
def _apart(vector: Floats, pair: Ints) -> Vec:
    return plus(head(vector[pair[1]]), -1.0, head(vector[pair[0]]))


@kernel
def greatest_swing(vector: Floats, nodes: Ints, lengths: Floats) -> float:
    """The most that the chord of an element turns or stretches."""
    most = 0.0
    for e in range(len(lengths)):
        apart = _apart(vector, nodes[e])
        most = max(most, dot(apart, apart) / (lengths[e] * lengths[e]))
    return math.sqrt(most)


@kernel
def allow(out: Floats, step: Floats, nodes: Ints, lengths: Floats, kinked: bool, near: Floats) -> None:
    """By how much each chord's swing in `step` may differ from that of a tangent. `near` is zeros, by node.

    Half of its own swing, and a little for its neighbours'. Motion further off excuses almost nothing, or it
    would hide a small snap. A cable that goes slack or taut puts a kink in the path, which excuses more.
    """
    most = 0.0
    for e in range(len(lengths)):
        apart = _apart(step, nodes[e])
        out[e] = swing = math.sqrt(dot(apart, apart)) / lengths[e]
        most = max(most, swing)
        for end in range(2):
            near[nodes[e, end]] = max(near[nodes[e, end]], swing)
    for e in range(len(lengths)):
        beside = min(_KINK, 0.25 * max(near[nodes[e, 0]], near[nodes[e, 1]]))
        out[e] = 0.5 * out[e] + (_KINK if kinked else beside + 1e-4 * most + 1e-7)


@kernel
def strays(miss: Floats, nodes: Ints, lengths: Floats, allowed: Floats) -> bool:
    for e in range(len(lengths)):
        apart = _apart(miss, nodes[e])
        if dot(apart, apart) > (allowed[e] * lengths[e]) ** 2:
            return True
    return False

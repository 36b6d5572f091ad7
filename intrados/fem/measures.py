"""How large a [block, 6] displacement is, in radians and strains."""

import math

from intrados.elements.arrays import Floats, Ints
from intrados.elements.compiled import helper, kernel
from intrados.elements.vectors import Vec, dot, head, plus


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
def strays(step: Floats, guess: Floats, nodes: Ints, lengths: Floats, slack: float) -> bool:
    """Whether `guess` misses the swing of any chord in `step` by more than half of it, plus `slack`."""
    for e in range(len(lengths)):
        apart = _apart(step, nodes[e])
        miss = plus(apart, -1.0, _apart(guess, nodes[e]))
        allowed = slack * lengths[e]
        if dot(miss, miss) > allowed * allowed:
            allowed += 0.5 * math.sqrt(dot(apart, apart))
            if dot(miss, miss) > allowed * allowed:
                return True
    return False

"""The peaks of a diagram that are worth a label."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from intrados.numerics.arrays import Floats, largest, norm
from intrados.output.geometry import Lines, polylines

Evaluate = Callable[[Lines], Floats]
_LEAST = 0.08  # of the greatest size
_NEAR = 0.09  # of the structure's size: a peak within this of a higher one has no label


class Peak(NamedTuple):
    """`there` holds the place in its `row`. A peak that is `needed` is the greatest or the least of all."""

    there: Lines
    row: int
    value: float
    needed: bool


def refined(lines: Lines, row: int, evaluate: Evaluate) -> tuple[Lines, Floats]:
    """Close points over the cells on both sides of a row, and the values at them."""
    low, high = row - bool(row and lines.after[row - 1]), row + bool(lines.after[row])
    span, counts = np.array([lines.t[[low, high]]]), np.array([64])
    near = polylines(lines.structure, lines.member[[row]], span, counts)
    return near, evaluate(near)


def _local_maxima(lines: Lines, signed: Floats, floor: float, most: int) -> list[int]:
    """Rows that are above the floor and highest in their neighbourhood, the highest first."""
    level = (signed / largest(signed)).round(7)
    before = np.where(np.roll(lines.after, 1), np.roll(level, 1), -np.inf)
    beyond = np.where(lines.after, np.roll(level, -1), -np.inf)
    rows, found = np.flatnonzero((level >= before) & (level >= beyond) & (signed > 0)), list[int]()
    # Along a level stretch the middle is the place for a label.
    inward = np.abs(lines.t[rows] - 0.5) + ~(lines.after & np.roll(lines.after, 1))[rows]
    for row in rows[np.lexsort((inward, -level[rows]))][:400].tolist():
        near = norm(lines.points - lines.points[row]) < _NEAR * lines.structure.size
        repeated = ((level[found] == level[row]) & (lines.member[found] == lines.member[row])).any()
        flat = level[row] in (before[row], beyond[row])
        if found and (signed[row] < floor or near[found].any() or (repeated and flat)):
            continue
        if level[near].max() <= level[row] and len(found) < most:
            found.append(row)
    return found


def peaks_of(
    lines: Lines, found: Floats, evaluate: Evaluate | None, most: int = 4, signs: tuple[int, ...] = (1, -1)
) -> list[Peak]:
    """Up to `most` of each sign. With `evaluate` each is sought between the points too."""
    out = []
    for sign in signs if largest(found) else ():
        rows = _local_maxima(lines, sign * found, _LEAST * largest(found), most)
        own = [Peak(lines, row, float(found[row]), False) for row in rows]
        for i, row in enumerate(rows):
            if evaluate:
                near, close = refined(lines, row, evaluate)
                if sign * close[best := int((sign * close).argmax())] > abs(found[row]) * (1 + 1e-9):
                    own[i] = Peak(near, best, float(close[best]), False)
        own.sort(key=lambda peak: -round(abs(peak.value) / largest(found), 7))
        out += [peak._replace(needed=not i) for i, peak in enumerate(own)]
    return sorted(out, key=lambda peak: (not peak.needed, -abs(peak.value)))

"""The points that lie near each of many line segments, found through a tree of bounding boxes.

A k-d tree answers only for a ball, and the ball around a long member holds most of a bridge.
"""

import numpy as np

from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.compiled import helper, kernel

_BITS = 20  # of each coordinate, in a point's place on the Z-order curve
_MOST_PAIRS = 8  # for each point and segment, which bounds the work where thousands coincide


def near_segments(
    points: Floats, groups: Ints, ends: Floats, reach: Floats, own: Ints
) -> tuple[Ints, Ints, Floats]:
    """Each pair of a point and a segment within its `reach`, and the fraction of the segment that is nearest.

    `ends` is [segment, 2, 3]. A segment passes over each point whose number, or whose entry in `groups`,
    is in its row of `own`.
    """
    codes = np.empty(len(points), dtype=np.int64)
    _z_order(points, codes)
    order = codes.argsort()
    boxes = np.empty((2 << (len(points) - 1).bit_length(), 2, 3))
    _fill_boxes(points, order, boxes)
    room = _MOST_PAIRS * (len(points) + len(ends))
    pairs, fractions = np.empty((room, 2), dtype=np.int64), np.empty(room)
    count = _search(order, groups, boxes, ends, reach, own, pairs, fractions)
    return pairs[:count, 0], pairs[:count, 1], fractions[:count]


@kernel
def _z_order(points: Floats, codes: Ints) -> None:
    """Sorted by these codes, points that are near in space are mostly near in the list."""
    extent = 1e-300
    for n in range(len(points)):
        for i in range(3):
            extent = max(extent, abs(points[n, i] - points[0, i]))
    for n in range(len(points)):
        codes[n] = 0
        for i in range(3):
            cell = int(((points[n, i] - points[0, i]) / extent + 1) / 2 * (2**_BITS - 1))
            for bit in range(_BITS):
                codes[n] |= ((cell >> bit) & 1) << (3 * bit + i)


@kernel
def _fill_boxes(points: Floats, order: Ints, boxes: Floats) -> None:
    """Box k holds boxes 2k and 2k + 1. The second half are the points, and the last fills any spare ones."""
    leaves = len(boxes) // 2
    for k in range(len(boxes) - 1, 0, -1):
        for i in range(3):
            if k >= leaves:
                boxes[k, 0, i] = boxes[k, 1, i] = points[order[min(k - leaves, len(order) - 1)], i]
            else:
                boxes[k, 0, i] = min(boxes[2 * k, 0, i], boxes[2 * k + 1, 0, i])
                boxes[k, 1, i] = max(boxes[2 * k, 1, i], boxes[2 * k + 1, 1, i])


@helper
def _meets(box: Floats, ends: Floats, reach: float) -> bool:
    """Whether the segment passes through the box, once that has grown by `reach` on all sides."""
    apart = False
    for i in range(3):
        apart |= box[0, i] - reach > max(ends[0, i], ends[1, i])
        apart |= box[1, i] + reach < min(ends[0, i], ends[1, i])
    if apart:
        return False
    first, last = 0.0, 1.0
    for i in range(3):
        run = ends[1, i] - ends[0, i]
        if run != 0.0:
            low, high = (box[0, i] - reach - ends[0, i]) / run, (box[1, i] + reach - ends[0, i]) / run
            first, last = max(first, min(low, high)), min(last, max(low, high))
    return first <= last


@helper
def _nearest(point: Floats, ends: Floats) -> tuple[float, float]:
    """The fraction of the segment that is nearest to the point, and the square of the distance."""
    along, length, square = 0.0, 0.0, 0.0
    for i in range(3):
        along += (point[i] - ends[0, i]) * (ends[1, i] - ends[0, i])
        length += (ends[1, i] - ends[0, i]) ** 2
    fraction = min(max(along / length, 0.0), 1.0) if length > 0.0 else 0.0
    for i in range(3):
        square += (point[i] - ends[0, i] - fraction * (ends[1, i] - ends[0, i])) ** 2
    return fraction, square


@kernel
def _search(
    order: Ints,
    groups: Ints,
    boxes: Floats,
    ends: Floats,
    reach: Floats,
    own: Ints,
    pairs: Ints,
    fractions: Floats,
) -> int:
    """Stores as many pairs as there is room for, and returns their count."""
    leaves, count = len(boxes) // 2, 0
    for s in range(len(ends)):
        k = 1
        while k > 0 and count < len(pairs):
            meets = _meets(boxes[k], ends[s], reach[s])
            if meets and k < leaves:
                k *= 2
                continue
            if meets and k - leaves < len(order):
                point = order[k - leaves]
                fraction, square = _nearest(boxes[k, 0], ends[s])
                near = square <= reach[s] ** 2
                for i in range(own.shape[1]):
                    near = near and own[s, i] != point and own[s, i] != groups[point]
                if near:
                    pairs[count, 0], pairs[count, 1], fractions[count] = point, s, fraction
                    count += 1
            while k & 1:  # climb out of every box that is finished, then go on to the next
                k >>= 1
            k += k > 0
    return count

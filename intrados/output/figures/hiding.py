"""The stretches of lines that lie behind plates, as seen from one side."""

from typing import NamedTuple

import numpy as np

from intrados.numerics.arrays import Bools, Floats, Ints, cross, expand, norm

_STEPS = 400  # across the picture: the places at which a line may pass out of sight
_BEHIND = 2e-3  # of the picture's size: a line that is any nearer to a plate lies in it


class Parted(NamedTuple):
    """Lines with a further point wherever one passes behind a plate."""

    points: Floats  # [row, 3]
    cells: Ints  # the first row of each
    source: Ints  # [cell] among the cells that were given
    hidden: Bools


def _area(a: Floats, b: Floats) -> Floats:
    return np.asarray(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0])


def _near(points: Floats, triangles: Floats) -> tuple[Ints, Ints]:
    """Pairs of a point and a triangle that share a square of a grid over the page."""
    count, low = int(np.sqrt(len(triangles))) + 1, triangles.min(axis=(0, 1))
    side = np.ptp(triangles, axis=(0, 1)) / count

    def square(places: Floats) -> Ints:
        return np.asarray(((places - low) / side).clip(0, count - 1).astype(np.int64))

    first = square(triangles.min(axis=1))
    extent = square(triangles.max(axis=1)) - first + 1
    triangle, step = expand(extent.prod(axis=1))
    covered = (first[triangle] + np.column_stack(np.divmod(step, extent[triangle, 1]))) @ [count, 1]
    order, own = covered.argsort(), square(points) @ [count, 1]
    start, end = np.searchsorted(covered[order], [own, own + 1])
    point, step = expand(end - start)
    return point, triangle[order[start[point] + step]]


def _behind(points: Floats, triangles: Floats, size: float) -> Bools:
    """Both are given as right, up and towards the reader."""
    hidden, sides = np.zeros(len(points), dtype=bool), triangles[:, 1:] - triangles[:, :1]
    facing = np.abs(_area(sides[:, 0], sides[:, 1])) > 1e-6 * norm(sides).prod(axis=1)
    if facing.any():
        point, triangle = _near(points[:, :2], triangles[facing, :, :2])
        (b, c), away = sides[facing][triangle].swapaxes(0, 1), points[point] - triangles[facing][triangle, 0]
        u, v = _area(away, c) / _area(b, c), _area(b, away) / _area(b, c)
        inside = np.minimum(np.minimum(u, v), 1 - u - v) > -1e-9
        hidden[point[inside & (u * b[:, 2] + v * c[:, 2] - away[:, 2] > _BEHIND * size)]] = True
    return hidden


def parted(points: Floats, cells: Ints, triangles: Floats, ways: Floats) -> Parted:
    """A cell runs from its row of `points` to the next. `ways` point right and up on the page."""
    turn = np.vstack([ways, cross(*ways)]).T
    seen, cover = points @ turn, triangles @ turn
    size = float(np.ptp(np.vstack([seen, cover.reshape(-1, 3)]), axis=0).max())
    counts = (norm(seen[cells + 1] - seen[cells]) * _STEPS / size).astype(np.int64) + 1
    source, step = expand(counts)

    def along(share: float) -> Floats:
        start, end = points[cells[source]], points[cells[source] + 1]
        return np.asarray(start + ((step + share) / counts[source])[:, None] * (end - start))

    hidden = _behind(along(0.5) @ turn, cover, size)
    cuts = (step > 0) & (hidden != np.roll(hidden, 1))
    starts = cuts | (step == 0)
    points = np.insert(points, cells[source[cuts]] + 1, along(0.0)[cuts], axis=0)
    return Parted(points, (cells[source] + cuts.cumsum())[starts], source[starts], hidden[starts])

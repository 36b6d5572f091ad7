"""Integrates over parts of plates, and finds the shell that holds a position."""

from typing import NamedTuple

import numpy as np

from intrados.geometry.plates.grid import Grid, is_rectangle
from intrados.geometry.plates.surfaces import SQUARE, bilinear, step_towards
from intrados.numerics.arrays import Floats, Ints

GAUSS = 0.5 + (SQUARE - 0.5) / np.sqrt(3)  # on the unit square
_HAIR = 1e-7  # of a plate: the width that stands for a line or a point


class Quadrature(NamedTuple):
    """Points in shells."""

    shell: Ints
    shapes: Floats  # [point, 4] the share of each corner
    uv: Floats  # [point, 2]
    weights: Floats  # areas in (u, v)


def _shapes(local: Floats) -> Floats:
    """At [point, 2] places on the unit square. A triangle is a square with one side of no length."""
    return np.asarray(np.where(SQUARE == 0, 1 - local[:, None], local[:, None]).prod(axis=2))


def shapes_at(grid: Grid, shell: Ints, uv: Floats) -> Floats:
    """[row, 4] the share of each corner. One is negative if the position is outside that shell."""
    corners, triangle = grid.uv[shell].copy(), grid.triangle[shell]
    corners[triangle, 2] += corners[triangle, 1] - corners[triangle, 0]
    local = np.full(uv.shape, 0.5)
    for _ in range(8):
        point, by_first, by_second = bilinear(corners, local)
        local = (local + (step := step_towards(uv - point, by_first, by_second))).clip(-0.25, 1.25)
        if np.abs(step).max(initial=0.0) < 1e-12:
            break
    linear = np.column_stack([1 - local.sum(axis=1), local, np.zeros(len(local))])
    return np.where(triangle[:, None], linear, _shapes(local))


def holders(grid: Grid, rows: Ints, uv: Floats) -> tuple[Ints, Floats]:
    """Those of some shells of one plate that hold a position, inside or on a side; and their `shapes_at`."""
    rows = rows[
        ((grid.uv[rows].min(axis=1) <= uv + 1e-9) & (grid.uv[rows].max(axis=1) >= uv - 1e-9)).all(axis=1)
    ]
    shapes = shapes_at(grid, rows, np.tile(uv, (len(rows), 1)))
    inside = shapes.min(axis=1, initial=1.0) > -1e-6
    return rows[inside], shapes[inside]


def _on_quadrilaterals(corners: Floats, local: Floats = GAUSS) -> tuple[Floats, Floats]:
    """The points and weights of [row, 4, 2] corners, at `local` places of equal weight on the unit square."""
    uv, by_first, by_second = bilinear(corners.repeat(len(local), axis=0), np.tile(local, (len(corners), 1)))
    return uv, (by_first[:, 0] * by_second[:, 1] - by_first[:, 1] * by_second[:, 0]) / len(local)


def over_shells(grid: Grid, rows: Ints, parts: int = 1) -> Quadrature:
    local = (np.indices((parts, parts)).reshape(2, -1, 1).transpose(1, 2, 0) + GAUSS).reshape(-1, 2) / parts
    shapes = np.tile(_shapes(local), (len(rows), 1))
    return Quadrature(rows.repeat(len(local)), shapes, *_on_quadrilaterals(grid.uv[rows], local))


def _clipped(polygon: Floats, low: Floats, high: Floats) -> Floats:
    """The part of a convex polygon inside a rectangle, as [part, 4, 2] triangles."""
    for axis, sign, limit in ((0, 1, low[0]), (0, -1, high[0]), (1, 1, low[1]), (1, -1, high[1])):
        depth, kept = sign * (polygon[:, axis] - limit), []
        for i in range(len(polygon)):
            if depth[i - 1] * depth[i] < 0:
                kept.append(polygon[i] + depth[i] / (depth[i] - depth[i - 1]) * (polygon[i - 1] - polygon[i]))
            kept += [polygon[i]] * bool(depth[i] >= 0)
        polygon = np.reshape(kept, (-1, 2))
    return np.reshape([polygon[[0, i - 1, i, i]] for i in range(2, len(polygon))], (-1, 4, 2))


def over_patch(grid: Grid, p: int, low: Floats, high: Floats) -> Quadrature:
    """Between two opposite corners. In a direction in which they are equal, the weights have no length."""
    rows, thin = grid.rows_of(p), high - low < _HAIR
    low = np.where(thin, (low - _HAIR / 2).clip(0, 1 - _HAIR), low)
    high = np.where(thin, low + _HAIR, high)
    rows = rows[((grid.uv[rows].min(axis=1) < high) & (grid.uv[rows].max(axis=1) > low)).all(axis=1)]
    uv = grid.uv[rows]
    plain = is_rectangle(uv) | ((uv >= low) & (uv <= high)).all(axis=(1, 2))
    parts = [_clipped(corners, low, high) for corners in uv[~plain]]
    shell = np.append(rows[plain], rows[~plain].repeat([len(one) for one in parts])).repeat(4)
    points, weights = _on_quadrilaterals(np.concatenate([uv[plain].clip(low, high), *parts]))
    return Quadrature(shell, shapes_at(grid, shell, points), points, weights / (high - low)[thin].prod())

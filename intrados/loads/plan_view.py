"""Plates as seen from above: the line that a lane follows, and the shells that a line in plan crosses."""

from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from intrados.geometry.plates.grid import Grid
from intrados.geometry.plates.patches import GAUSS, shapes_at
from intrados.geometry.plates.surfaces import Surfaces, step_towards
from intrados.numerics.arrays import Floats, Ints, dot, norm

PAIR = GAUSS[:2, 0]  # two Gauss points, between 0 and 1
DENSE = np.linspace(0.0, 1.0, 513)  # along a curve, which is taken as straight between them
_UPRIGHT = 1e-3  # plan area over true area, below which a shell is a wall
_SEEDS = np.linspace(0.0, 1.0, 65)


def _left(heading: Floats) -> Floats:
    return np.stack([-np.sin(heading), np.cos(heading)], axis=-1)


def _turned(first: Floats, second: Floats) -> Floats:
    return np.asarray(first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0])


class Centreline(NamedTuple):
    """A line in plan, which runs straight on past its ends."""

    station: Floats
    point: Floats  # [place, 2]
    heading: Floats  # the angle from X, about Z

    @classmethod
    def through(cls, point: Floats, tangent: Floats) -> "Centreline":
        station = np.append(0.0, norm(np.diff(point, axis=0)).cumsum())
        new = np.diff(station, prepend=-np.inf) > 1e-9 * station[-1]
        return cls(station[new], point[new], np.unwrap(np.arctan2(tangent[new, 1], tangent[new, 0])))

    def beside(self, aside: float) -> "Centreline":
        """The parallel line, so far to the left."""
        turn = self.heading - self.heading[0]
        return Centreline(self.station - aside * turn, self.point + aside * _left(self.heading), self.heading)

    def at(self, stations: Floats, aside: Floats | float = 0.0) -> Floats:
        """[..., 2] the points so far to the left of these stations."""
        left = _left(np.interp(stations, self.station, self.heading))
        beyond = stations - stations.clip(self.station[0], self.station[-1])
        point = np.stack([np.interp(stations, self.station, one) for one in self.point.T], axis=-1)
        return np.asarray(
            point + np.expand_dims(aside, -1) * left + beyond[..., None] * left[..., ::-1] * [1, -1]
        )

    def curvature(self, stations: Floats) -> Floats:
        """Positive where it turns to the left."""
        return np.asarray(np.interp(stations, self.station, np.gradient(self.heading, self.station)))


def _positions(surfaces: Surfaces, p: int, points: Floats) -> Floats:
    """[point, 2] on a curved plate, of points in plan. Past an edge they go on along its tangents."""
    seeds = np.column_stack([_SEEDS, np.full(len(_SEEDS), 0.5)])
    middle, _, across = (one[:, :2] for one in surfaces.shape(np.full(len(seeds), p), seeds))
    away = points[:, None] - middle
    away -= across * (dot(away, across) / (dot(across, across) + 1e-300)).clip(-0.5, 0.5)[..., None]
    uv, plate = seeds[norm(away).argmin(axis=1)], np.full(len(points), p)
    for _ in range(20):
        last = uv.clip(1e-9, 1 - 1e-9)  # as a barrel may be upright at its springing
        point, by_u, by_v = (one[:, :2] for one in surfaces.shape(plate, last))
        step = step_towards(points - point, by_u, by_v)
        uv = last + step.clip([-_SEEDS[1], -1], [_SEEDS[1], 1])
        if np.abs(uv.clip(1e-9, 1 - 1e-9) - last).max(initial=0.0) < 1e-12:
            break
    return np.asarray(last + step)


class Crossings(NamedTuple):
    """The parts of some lines that lie in each shell."""

    line: Ints
    shell: Ints
    span: Floats  # [part, 2] as fractions of the line, whose points count as evenly spaced
    ends: Floats  # [part, 2, 2] in the shell's chart


class _Chart:
    """Some shells, by their [row, 4, 2] corners in one plane."""

    def __init__(self, rows: Ints, corners: Floats) -> None:
        self._rows, self._corners, self._tree = rows, corners, KDTree(corners.mean(axis=1))
        self._reach = float(norm(corners - corners.mean(axis=1, keepdims=True)).max())
        way = np.sign(_turned(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1]))
        self._sides = (np.roll(corners, -1, axis=1) - corners) * way[:, None, None]

    def clipped(self, ends: Floats) -> tuple[Ints, Ints, Floats]:
        """Each of the [segment, 2, 2] with each shell that it crosses, and the span of it that is inside."""
        found = self._tree.query_ball_point(
            ends.mean(axis=1), norm(ends[:, 1] - ends[:, 0]) / 2 + 1.01 * self._reach
        )
        which = np.arange(len(ends)).repeat([len(one) for one in found])
        near = np.fromiter(chain.from_iterable(found), np.int64, len(which))
        depths = _turned(self._sides[near], ends[which].swapaxes(0, 1)[:, :, None] - self._corners[near])
        # A line may run along a side.
        first, last = np.where(np.abs(depths) < 1e-10 * self._reach**2, 0.0, depths)
        meets = first / np.where(first == last, 1.0, first - last)
        low = np.where(first < 0, np.where(last < 0, 1.0, meets), 0.0).max(axis=1)
        high = np.where(last < 0, np.where(first < 0, 0.0, meets), 1.0).min(axis=1)
        inside = high - low > 1e-9
        return which[inside], self._rows[near[inside]], np.column_stack([low, high])[inside]


class PlanView:
    """Shells of flat plates are charted by X and Y. Those of a curved plate are charted by their positions on
    it, so that a load stands where it would on the true surface, however coarse the mesh.
    """

    def __init__(self, grid: Grid, rows: Ints) -> None:
        corners, curved = grid.points[grid.nodes], grid.surfaces.curved[grid.plate]
        diagonals = corners[:, 2:] - corners[:, :2]
        area = np.cross(diagonals[:, 0], diagonals[:, 1])
        self.rows = rows = rows[(np.abs(area[:, 2]) > _UPRIGHT * norm(area))[rows]]
        chart = np.where(
            curved[:, None, None], grid.uv * grid.surfaces.extents[grid.plate, None], corners[..., :2]
        )
        self._charted, owner = replace(grid, uv=chart), np.where(curved, grid.plate, -1)[rows]
        self._charts = {p: _Chart(own := rows[owner == p], chart[own]) for p in np.unique(owner).tolist()}

    def crossings(self, lines: Floats) -> Crossings:
        """Of [line, point, 2] lines in plan, which are straight between their points."""
        surfaces, count, found = self._charted.surfaces, lines.shape[1] - 1, []
        for p, chart in self._charts.items():
            ends = np.stack([lines[:, :-1], lines[:, 1:]], axis=2).reshape(-1, 2, 2)
            chosen = np.arange(len(ends))
            if p >= 0:
                centre, radius = (one[p] for one in surfaces.spheres)
                chosen = chosen[norm(ends - centre[:2]).min(axis=1) <= radius + norm(ends[:, 1] - ends[:, 0])]
                uv = _positions(surfaces, p, ends[chosen].reshape(-1, 2)).reshape(-1, 2, 2).clip(-9, 10)
                near = (np.abs(uv[..., 0] - 0.5) <= 0.5).any(axis=1)
                chosen, ends = chosen[near], uv[near] * surfaces.extents[p]
            which, shell, span = chart.clipped(ends)
            line, step = np.divmod(chosen[which], count)
            inner = ends[which, :1] + span[..., None] * np.diff(ends[which], axis=1)
            found.append((line, shell, (step[:, None] + span) / count, inner))
        return Crossings(*map(np.concatenate, zip(*found, strict=True)))

    def shapes(self, crossings: Crossings) -> Floats:
        """[2 x part, 4] the share of each corner, at the `PAIR` of each part."""
        points = crossings.ends[:, :1] + PAIR[:, None] * np.diff(crossings.ends, axis=1)
        return shapes_at(self._charted, crossings.shell.repeat(2), points.reshape(-1, 2))

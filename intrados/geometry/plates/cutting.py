"""Cuts the plates into quadrilaterals and triangles that meet side to side.

The stations make rectangles in (u, v). A line that is oblique to them cuts those that it crosses, and what is
left with more than four vertices becomes a fan of triangles.
"""

import numpy as np

from intrados.errors import Fault, ModelError
from intrados.geometry.plates.contents import EDGE, Lines, pairs_within
from intrados.geometry.plates.stations import Stations
from intrados.geometry.plates.surfaces import SQUARE, TRIANGLE, Surfaces
from intrados.numerics.arrays import Floats, Ints, cross, dot, expand, norm, unit
from intrados.numerics.sparsity import components

_MOST_BLOCKS = 200_000


def _cut(cell: Floats, ends: Floats, tolerance: float) -> list[Floats]:
    """A convex [vertex, 3] polygon, in two if the line between `ends` passes through it."""
    along = unit(ends[1] - ends[0])
    normal = unit(cross(cell, np.roll(cell, -1, axis=0)).sum(axis=0))
    aside = (cell - ends[0]) @ cross(normal, along)
    side = np.sign(aside) * (np.abs(aside) > tolerance)
    if side.min() >= 0 or side.max() <= 0:
        return [cell]
    points, sides = list[Floats](), list[float]()
    for i in range(len(cell)):
        points, sides, j = [*points, cell[i]], [*sides, side[i]], (i + 1) % len(cell)
        if side[i] * side[j] < 0:
            points, sides = (
                [*points, cell[i] + aside[i] / (aside[i] - aside[j]) * (cell[j] - cell[i])],
                [*sides, 0],
            )
    every, side = np.array(points), np.array(sides)
    if not 0 < (every[side == 0].mean(axis=0) - ends[0]) @ along < norm(ends[1] - ends[0]):
        return [cell]
    return [every[side >= 0], every[side <= 0]]


def _rectangles(u: list[float], v: list[float]) -> Floats:
    low, high = (np.stack(np.meshgrid(u[part], v[part]), axis=-1) for part in (slice(-1), slice(1, None)))
    return np.asarray(np.where(SQUARE == 0, low.reshape(-1, 1, 2), high.reshape(-1, 1, 2)))


def _whole_cells(stations: Stations, p: int) -> list[Floats]:
    """In (u, v). The stations of a triangle meet on its third side, so that side halves rectangles."""
    rectangles = _rectangles(*stations.of(p))
    if not stations.surfaces.triangle[p]:
        return list(rectangles)
    inside = rectangles.sum(axis=2) < 1 + 1e-12
    return [cell[kept] for cell, kept in zip(rectangles, inside, strict=True) if kept[1]]


def _cut_cells(stations: Stations, p: int, cells: list[Floats], oblique: Floats) -> list[Floats]:
    """`oblique` has the [line, 2, 2] ends of the lines, which are straight in space and not in (u, v)."""
    surfaces, reach = stations.surfaces, float(stations.gaps[p]) / 2

    def in_space(uv: Floats) -> Floats:
        return surfaces.point(np.full(len(uv), p), uv)

    def parted(rows: Floats) -> list[Floats]:
        return np.split(rows, np.cumsum([len(cell) for cell in cells])[:-1])

    cells = parted(in_space(np.concatenate(cells)))
    for ends in in_space(oblique.reshape(-1, 2)).reshape(-1, 2, 3):
        low, high = ends.min(axis=0) - reach, ends.max(axis=0) + reach
        near = [(cell.max(axis=0) >= low).all() and (cell.min(axis=0) <= high).all() for cell in cells]
        cut = (_cut(cell, ends, reach) if hit else [cell] for cell, hit in zip(cells, near, strict=True))
        cells = [part for parts in cut for part in parts]
    points = np.concatenate(cells)
    return parted(stations.snapped(p, surfaces.locate(np.full(len(points), p), points)[0], 1e-10))


def _polygons(stations: Stations, lines: Lines) -> tuple[Ints, Ints, Floats]:
    """The plate of each polygon, its count of vertices, and all their positions in a row."""
    surfaces, found, oblique = stations.surfaces, stations.found, lines.oblique
    if (count := sum(len(u) * len(v) for u, v in found.values())) > _MOST_BLOCKS:
        cause = (
            f"the nodes and beams in the plates cut them into {count} parts, and the limit is {_MOST_BLOCKS}"
        )
        raise ModelError([Fault(("plates",), f"{cause}; line the nodes up, or use fewer")])
    parted = sorted({*found, *lines.plate[oblique].tolist()})
    whole = np.setdiff1d(np.arange(len(surfaces.names)), np.array(parted, dtype=np.int64))
    triangle = surfaces.triangle[whole]
    corners = np.where(triangle[:, None, None], TRIANGLE, SQUARE)[np.arange(4) < 4 - triangle[:, None]]
    plates, counts, positions = [whole], [4 - triangle], [corners]
    for p in parted:
        cells = _whole_cells(stations, p)
        if len(cuts := lines.ends[oblique & (lines.plate == p)]):
            cells = _cut_cells(stations, p, cells, cuts)
        plates.append(np.full(len(cells), p))
        counts.append(np.array([len(cell) for cell in cells]))
        positions += cells
    return np.concatenate(plates), np.concatenate(counts), np.concatenate(positions)


def _strays(stations: Stations, lines: Lines, moves: Floats, plate: Ints, uv: Floats) -> Floats:
    """How far each position may lie from the edge of another plate, and yet be meant to lie on it."""
    edges, out = lines.member == EDGE, np.zeros(len(plate))
    line, row, _, aside = stations.on_lines(lines.only(edges), plate, uv)
    np.maximum.at(out, row, moves[edges][line] + aside)
    return out


def _merged(plate: Ints, points: Floats, near: Floats, strays: Floats) -> Ints:
    """A label for each set of points that are `near` enough to be one."""
    far = np.flatnonzero(strays > near / 100)
    row, other = pairs_within(points, points[far], (near + strays)[far])
    across = np.column_stack([far[row], other])[plate[far[row]] != plate[other]]
    return components(len(points), np.vstack([np.column_stack(pairs_within(points, points, near)), across]))


def _hanging(
    surfaces: Surfaces, plate: Ints, uv: Floats, ends: Ints, points: Floats, strays: Floats
) -> tuple[Ints, Ints, Floats]:
    """The vertices that lie part-way along straight sides: the side, the vertex and how far along it is."""
    start, tolerance = points[ends[:, 0]], surfaces.tolerance[plate]
    chord = points[ends[:, 1]] - start
    side, vertex = pairs_within(points, start + chord / 2, np.maximum(norm(chord) / 2 - tolerance, 0.0))
    fraction = dot(points[vertex] - start[side], chord[side]) / dot(chord[side], chord[side])
    foreign = ~np.isin(vertex * len(plate) + plate[side], ends * len(plate) + plate[:, None])
    reach = tolerance[side] + foreign * np.maximum(strays[vertex], strays[ends[side]].max(axis=1))
    on = norm(points[vertex] - start[side] - fraction[:, None] * chord[side]) <= reach
    on &= ~surfaces.curved[plate[side]] | (uv[side, 0, 0] == uv[side, 1, 0])
    return side[on], vertex[on], fraction[on]


def cut_up(stations: Stations, lines: Lines, moves: Floats) -> tuple[Ints, Floats, Ints, Floats]:
    """The plate, positions and vertices of each block, and the points of the vertices."""
    surfaces, (plate, counts, uv) = stations.surfaces, _polygons(stations, lines)
    polygon, step = expand(counts)
    points, stray = surfaces.point(plate[polygon], uv), _strays(stations, lines, moves, plate[polygon], uv)
    root = _merged(plate[polygon], points, 1.5 * surfaces.tolerance[plate[polygon]], stray)
    first, vertex = np.unique(root, return_inverse=True)
    strays = np.zeros(len(first))
    np.maximum.at(strays, vertex, stray + norm(points - points[first[vertex]]))
    following = np.arange(len(uv)) - step + (step + 1) % counts[polygon]
    real = vertex != vertex[following]
    sides = np.column_stack([np.arange(len(uv)), following])[real]
    polygon, points = polygon[real], points[first]
    side, hanging, fraction = _hanging(surfaces, plate[polygon], uv[sides], vertex[sides], points, strays)
    between = uv[sides[side, 0]] + fraction[:, None] * np.diff(uv[sides[side]], axis=1)[:, 0]
    order = np.argsort(np.concatenate([np.arange(len(sides)), side + fraction]))
    fans = np.isin(np.arange(len(counts)), polygon[side])
    polygon, vertex = np.append(polygon, polygon[side])[order], np.append(vertex[real], hanging)[order]
    uv, counts = np.concatenate([uv[real], between])[order], np.bincount(polygon, minlength=len(counts))
    start, fans = np.cumsum(counts) - counts, fans | (counts > 4)
    plain = np.flatnonzero(~fans & (counts > 2))
    corners = start[plain, None] + np.minimum(np.arange(4), counts[plain, None] - 1)
    rim = np.flatnonzero(fans[polygon])
    owner, centre = np.unique(polygon[rim], return_inverse=True)
    middles = np.column_stack([np.bincount(centre, one) for one in uv[rim].T]) / counts[owner, None]
    ahead = start[polygon[rim]] + (rim + 1 - start[polygon[rim]]) % counts[polygon[rim]]
    corners = np.concatenate([corners, np.column_stack([rim, ahead, len(uv) + centre, len(uv) + centre])])
    vertex, uv = np.append(vertex, len(points) + np.arange(len(owner))), np.concatenate([uv, middles])
    plate, points = (
        plate[np.append(plain, polygon[rim])],
        np.concatenate([points, surfaces.point(plate[owner], middles)]),
    )
    order = np.argsort(plate, kind="stable")
    return plate[order], uv[corners[order]], vertex[corners[order]], points

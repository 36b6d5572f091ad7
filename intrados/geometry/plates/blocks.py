"""Cuts the plates into blocks: quadrilaterals and triangles that meet side to side, with beams on sides.

A mesh divides each block evenly. The stations make rectangles in (u, v). A line that is oblique to them cuts
those that it crosses, and what is left with more than four vertices becomes a fan of triangles.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from intrados.errors import Fault, ModelError
from intrados.geometry.layout import Geometry
from intrados.geometry.plates.contents import (
    EDGE,
    Contents,
    contents_of,
    members_at,
    nearest_on,
    pairs_within,
)
from intrados.geometry.plates.stations import first_size, stations_of
from intrados.geometry.plates.surfaces import SQUARE, TRIANGLE, Surfaces, surfaces_of
from intrados.model import Model
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints, cross, dot, expand, norm, unit
from intrados.numerics.sparsity import components

_MOST_ANGLE = np.radians(20)  # by which a curved plate turns within one element of the coarsest mesh
_MOST_BLOCKS = 200_000
_FEW_SHELLS = 1_000  # the first mesh is the coarsest one halved, if that has no more


class Seams(NamedTuple):
    """Sides that lie on beams. Side i runs from corner i to the next."""

    row: Ints  # of a block, or of a shell
    side: Ints
    member: Ints


@dataclass(frozen=True)
class Blocks:
    surfaces: Surfaces
    plate: Ints  # [block]
    uv: Floats  # [block, 4, 2]
    vertices: Ints  # [block, 4]
    points: Floats  # [vertex, 3]
    node: Ints  # [vertex] of the model, or -1
    seams: Seams
    given: Ints  # [block, 2] the elements along its first two sides that `divisions` ask for
    coarsest: Ints  # [block, 2] and those of the coarsest mesh that chooses itself; or 0
    warnings: tuple[str, ...]

    @property
    def first_level(self) -> int:
        return 2 if self.count(2) <= _FEW_SHELLS else 1

    def parts(self, level: int) -> Ints:
        return np.maximum(self.given, level * self.coarsest)

    def count(self, level: int) -> int:
        """Of the shells at a level, which is the number of parts of each element of the coarsest mesh."""
        return int(self.parts(level).astype(float).prod(axis=1).sum())


def _cut(cell: Floats, ends: Floats, tolerance: float) -> list[Floats]:
    """A convex [vertex, 3] polygon, in two if the line between `ends` passes through it."""
    along = unit(ends[1] - ends[0])
    normal = unit(cross(cell, np.roll(cell, -1, axis=0)).sum(axis=0))
    aside = (cell - ends[0]) @ cross(normal, along)
    side = np.sign(aside) * (np.abs(aside) > 2 * tolerance)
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


def _polygons(surfaces: Surfaces, p: int, rectangles: Floats, oblique: Floats) -> list[Floats]:
    """In space. `oblique` has the [line, 2, 2] ends of the lines that cut them."""
    cells = list(surfaces.point(np.full(4 * len(rectangles), p), rectangles.reshape(-1, 2)).reshape(-1, 4, 3))
    tolerance = float(surfaces.tolerance[p])
    if surfaces.triangle[p]:
        a, b, c, _ = surfaces.outline[p]
        inward = cross(cross(b - a, c - a), c - b)
        parts = (part for cell in cells for part in _cut(cell, np.array([b, c]), tolerance))
        cells = [part for part in parts if (part.mean(axis=0) - b) @ inward > 0]
    for ends in surfaces.point(np.full(2 * len(oblique), p), oblique.reshape(-1, 2)).reshape(-1, 2, 3):
        low, high = ends.min(axis=0) - tolerance, ends.max(axis=0) + tolerance
        near = [(cell.max(axis=0) >= low).all() and (cell.min(axis=0) <= high).all() for cell in cells]
        cut = (_cut(cell, ends, tolerance) if hit else [cell] for cell, hit in zip(cells, near, strict=True))
        cells = [part for parts in cut for part in parts]
    return cells


def _cells(
    model: Model, geometry: Geometry, surfaces: Surfaces, contents: Contents
) -> tuple[Ints, Ints, Floats]:
    """The plate of each polygon, its count of vertices, and all their positions in a row."""
    found, lines = stations_of(model, geometry, surfaces, contents).found, contents.lines
    spans = np.abs(lines.ends[:, 1] - lines.ends[:, 0]) * surfaces.extents[lines.plate]
    oblique = (spans.min(axis=1) > 2 * surfaces.tolerance[lines.plate]) & ~surfaces.curved[lines.plate]
    whole = np.setdiff1d(np.arange(len(surfaces.names)), [*found, *lines.plate[oblique]])
    if (count := sum(len(u) * len(v) for u, v in found.values())) > _MOST_BLOCKS:
        cause = (
            f"the nodes and beams in the plates cut them into {count} parts, and the limit is {_MOST_BLOCKS}"
        )
        raise ModelError([Fault(("plates",), f"{cause}; line the nodes up, or use fewer")])
    triangle = surfaces.triangle[whole]
    corners = np.where(triangle[:, None, None], TRIANGLE, SQUARE)[np.arange(4) < 4 - triangle[:, None]]
    plates, counts, positions = [whole], [4 - triangle], [corners]
    for p in np.setdiff1d(np.arange(len(surfaces.names)), whole).tolist():
        rectangles = _rectangles(*found.get(p, ([0.0, 1.0], [0.0, 1.0])))
        sizes, uv = np.full(len(rectangles), 4), rectangles.reshape(-1, 2)
        if len(cuts := lines.ends[oblique & (lines.plate == p)]) or surfaces.triangle[p]:
            cells = _polygons(surfaces, p, rectangles, cuts)
            sizes = np.array([len(cell) for cell in cells])
            uv = surfaces.locate(np.full(sizes.sum(), p), np.concatenate(cells))[0].round(13)
        plates, counts, positions = [*plates, np.full(len(sizes), p)], [*counts, sizes], [*positions, uv]
    return np.concatenate(plates), np.concatenate(counts), np.concatenate(positions)


def _hanging(
    surfaces: Surfaces, plate: Ints, uv: Floats, ends: Ints, points: Floats
) -> tuple[Ints, Ints, Floats]:
    """The vertices that lie part-way along straight sides: the side, the vertex and how far along it is."""
    start, chord, tolerance = (
        points[ends[:, 0]],
        points[ends[:, 1]] - points[ends[:, 0]],
        surfaces.tolerance[plate],
    )
    side, vertex = pairs_within(points, start + chord / 2, np.maximum(norm(chord) / 2 - tolerance, 0.0))
    fraction = dot(points[vertex] - start[side], chord[side]) / dot(chord[side], chord[side])
    on = norm(points[vertex] - start[side] - fraction[:, None] * chord[side]) <= tolerance[side]
    on &= ~surfaces.curved[plate[side]] | (uv[side, 0, 0] == uv[side, 1, 0])
    return side[on], vertex[on], fraction[on]


def _conforming(
    surfaces: Surfaces, plate: Ints, counts: Ints, uv: Floats
) -> tuple[Ints, Floats, Ints, Floats]:
    """The plate, positions and vertices of each block, and the points of the vertices."""
    polygon, step = expand(counts)
    points = surfaces.point(plate[polygon], uv)
    root = components(
        len(uv), np.column_stack(pairs_within(points, points, 1.5 * surfaces.tolerance[plate[polygon]]))
    )
    first, vertex = np.unique(root, return_inverse=True)
    following = np.arange(len(uv)) - step + (step + 1) % counts[polygon]
    real = vertex != vertex[following]
    sides = np.column_stack([np.arange(len(uv)), following])[real]
    polygon, points = polygon[real], points[first]
    side, hanging, fraction = _hanging(surfaces, plate[polygon], uv[sides], vertex[sides], points)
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


def _twin_faults(geometry: Geometry, corners: list[list[int]], discrete: Bools) -> Iterator[Fault]:
    names, at = list(geometry.node_index), members_at(geometry)
    for first, *others in corners:
        if other := [n for n in others if all(discrete[m] or m not in at[n] for m in at[first])]:
            cause = (
                f"nodes {shown(names[first])} and {shown(names[other[0]])} are corners of plates at one point"
            )
            yield Fault(("nodes", names[other[0]]), f"{cause}; use one node to join them, or leave a gap")


def _model_nodes(
    model: Model, geometry: Geometry, surfaces: Surfaces, contents: Contents, points: Floats, discrete: Bools
) -> Ints:
    """The node at each vertex. Of several: a corner, or one of a beam in the plate, or one off the ground."""
    node, first = np.unique(contents.node, return_index=True)
    row, vertex = pairs_within(points, geometry.points[node], 3 * surfaces.tolerance[contents.plate[first]])
    nearest = np.lexsort((norm(points[vertex] - geometry.points[node[row]]), row))
    nearest = nearest[np.unique(row[nearest], return_index=True)[1]]
    node, vertex, out = node[row[nearest]], vertex[nearest], np.full(len(points), -1)
    out[vertex] = node
    rivals: dict[int, list[int]] = defaultdict(list)
    for i in np.flatnonzero(np.bincount(vertex)[vertex] > 1).tolist():
        rivals[int(vertex[i])].append(int(node[i]))
    if not rivals:
        return out
    at, corners, joined = (
        members_at(geometry),
        set(surfaces.corners.ravel().tolist()),
        set(contents.lines.member),
    )
    supported = {geometry.node_index[name] for name in model.supports}
    for v, own in rivals.items():
        out[v] = max(own, key=lambda n: (n in corners, not joined.isdisjoint(at[n]), n not in supported))
    twins = [found for own in rivals.values() if len(found := [n for n in own if n in corners]) > 1]
    if faults := list(_twin_faults(geometry, twins, discrete)):
        raise ModelError(faults)
    return out


def _seams(geometry: Geometry, surfaces: Surfaces, contents: Contents, plate: Ints, uv: Floats) -> Seams:
    lines = contents.lines
    own, member = lines.plate[lines.member != EDGE], lines.member[lines.member != EDGE]
    first = np.searchsorted(plate, own)
    line, step = expand(4 * (np.searchsorted(plate, own, side="right") - first))
    block, side, member = first[line] + step // 4, step % 4, member[line]
    ends = np.stack([uv[block, side], uv[block, (side + 1) % 4]])
    box, margin = lines.ends[lines.member != EDGE], 8 * surfaces.tolerance[own, None] / surfaces.extents[own]
    # Its ends on a curved plate are known only roughly, and an oblique line bows in (u, v).
    margin = np.where(np.ptp(box, axis=1) <= margin, margin, 1.0)
    low, high = (box.min(axis=1) - margin)[line], (box.max(axis=1) + margin)[line]
    rows = np.flatnonzero(
        (ends[0] != ends[1]).any(axis=1) & ((ends >= low) & (ends <= high)).all(axis=(0, 2))
    )
    for share in (0.5, 0.0, 1.0):
        points = surfaces.point(plate[block[rows]], (1 - share) * ends[0, rows] + share * ends[1, rows])
        apart = norm(nearest_on(geometry.members, member[rows], points)[1] - points)
        oblique = (np.abs(ends[0, rows] - ends[1, rows]) > 1e-9).all(axis=1) & (share == 0.5)
        rows = rows[oblique | (apart <= 3 * surfaces.tolerance[plate[block[rows]]])]
    return Seams(block[rows], side[rows], member[rows])


def _parts(surfaces: Surfaces, plate: Ints, uv: Floats, vertices: Ints) -> tuple[Ints, Ints]:
    """`Blocks.given` and `coarsest`. Opposite sides are divided alike, and so are all those of a triangle."""
    ahead, step = np.roll(vertices, -1, axis=1), np.roll(uv, -1, axis=1) - uv
    labels = np.minimum(vertices, ahead) * (vertices.max() + 1) + np.maximum(vertices, ahead)
    side = np.unique(labels, return_inverse=True)[1].reshape(-1, 4)
    triangle = vertices[:, 2] == vertices[:, 3]
    pairs = [side[~triangle][:, ::2], side[:, 1::2], side[triangle, :2]]
    alike = components(side.max() + 1, np.concatenate(pairs))[side]
    asked = np.array([np.broadcast_to(one.divisions or 0, 2) for one in surfaces.given])[plate]
    shapes = [surfaces.shape(plate.repeat(4), (uv + s * step).reshape(-1, 2)) for s in np.linspace(0, 1, 5)]
    lengths = norm(np.diff([one[0] for one in shapes], axis=0)).sum(axis=0).reshape(-1, 4)
    turns = norm(np.diff([unit(one[1]) for one in shapes], axis=0)).sum(axis=0).reshape(-1, 4)
    needed = np.maximum(
        lengths / first_size(surfaces) - 0.25, turns * surfaces.curved[plate, None] / _MOST_ANGLE
    )
    found = []
    for parts in (
        (np.abs(step) * asked[:, None]).max(axis=2) - 1e-6,
        np.maximum(needed, 1) * (asked[:, :1] == 0),
    ):
        most = np.zeros(side.max() + 1, dtype=np.int64)
        np.maximum.at(most, alike, np.ceil(parts).astype(np.int64))
        found.append(most[alike[:, :2]])
    return np.maximum(found[0], 1), found[1]


def _refuse_idle_connections(surfaces: Surfaces, contents: Contents) -> None:
    """A mesh file gives one to all its cells, so there it is enough if any has a beam."""
    given = np.array([one.connection is not None for one in surfaces.given])
    used = np.isin(np.arange(len(given)), contents.lines.plate[contents.lines.member != EDGE])
    used |= surfaces.is_cell & (used & given).any()
    for p in np.flatnonzero(given & ~used)[:1].tolist():
        cause = f"no beam lies in plate {shown(surfaces.names[p])}, so nothing can slip; remove `connection`"
        raise ModelError([Fault(("plates", surfaces.names[p], "connection"), cause)])


def blocks_of(model: Model, geometry: Geometry, joins: Bools, discrete: Bools) -> Blocks:
    """`joins` marks the members that are joined all along to a plate in which they lie."""
    surfaces = surfaces_of(model, geometry)
    contents = contents_of(model, geometry, surfaces, joins)
    _refuse_idle_connections(surfaces, contents)
    plate, uv, vertices, points = _conforming(surfaces, *_cells(model, geometry, surfaces, contents))
    node = _model_nodes(model, geometry, surfaces, contents, points, discrete)
    points[node >= 0] = geometry.points[node[node >= 0]]
    seams, parts = _seams(geometry, surfaces, contents, plate, uv), _parts(surfaces, plate, uv, vertices)
    return Blocks(surfaces, plate, uv, vertices, points, node, seams, *parts, contents.warnings)

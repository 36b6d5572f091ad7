"""The blocks of the plates: quadrilaterals and triangles that meet side to side, with beams on their sides.

A mesh divides each block evenly. Points and lines that all but meet are drawn together, lest they leave
slivers. That can itself spoil a block, so they are checked, and made again with another reach if need be.
"""

from dataclasses import dataclass

import numpy as np

from intrados.errors import Fault, ModelError
from intrados.geometry.layout import Geometry
from intrados.geometry.plates.contents import EDGE, Contents, contents_of
from intrados.geometry.plates.cutting import cut_up
from intrados.geometry.plates.joints import Seams, model_nodes, seams_of
from intrados.geometry.plates.misses import near_misses, overlaps
from intrados.geometry.plates.stations import first_size, stations_of
from intrados.geometry.plates.surfaces import Surfaces, surfaces_of
from intrados.model import Model
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints, cross, dot, norm, unit
from intrados.numerics.sparsity import components

_MOST_ANGLE = np.radians(20)  # by which a curved plate turns within one element of the coarsest mesh
_FEW_SHELLS = 1_000  # the first mesh is the coarsest one halved, if that has no more
_GAPS = (
    4.0,
    2.5,
    6.0,
    1.6,
    9.0,
    14.0,
    21.0,
    32.0,
)  # the least distances between stations to try, in tolerances


@dataclass(frozen=True)
class Blocks:
    surfaces: Surfaces
    plate: Ints  # [block]
    uv: Floats  # [block, 4, 2]
    vertices: Ints  # [block, 4]
    points: Floats  # [vertex, 3]
    node: Ints  # [vertex] of the model, or -1
    merged: Ints  # [pair, 2] a node with no member, and the one at its vertex that stands for it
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


def _spoiled(surfaces: Surfaces, plate: Ints, uv: Floats, corners: Floats) -> Bools:
    """The blocks that are turned over, on edge or all but without area, by their [block, 4, 3] corners."""
    _, by_u, by_v = surfaces.shape(plate, uv.mean(axis=1))
    normal, sides = unit(cross(by_u, by_v)), np.roll(corners, -1, axis=1) - corners
    area = cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])
    least = np.maximum(0.8 * norm(area), 0.1 * surfaces.tolerance[plate] * norm(sides).max(axis=1))
    turns = dot(cross(np.roll(sides, 1, axis=1), sides), normal[:, None])
    bad = (dot(area, normal) <= least) | (turns.min(axis=1) < -1e-9 * norm(area))
    return np.asarray(bad & ~surfaces.curved[plate])


def blocks_of(model: Model, geometry: Geometry, joins: Bools, discrete: Bools) -> Blocks:
    """`joins` marks the members that are joined all along to a plate in which they lie."""
    surfaces = surfaces_of(model, geometry)
    warnings, contents = overlaps(model, surfaces), contents_of(model, geometry, surfaces, joins)
    warnings += [] if model.bridge else near_misses(surfaces, geometry, contents, joins)
    _refuse_idle_connections(surfaces, contents)
    for gap in _GAPS:
        stations = stations_of(model, geometry, surfaces, contents, gap)
        lines, moves = stations.drawn_in(contents.lines)
        plate, uv, vertices, points = cut_up(stations, lines, moves)
        try:
            node, merged = model_nodes(model, geometry, stations, contents, points, discrete)
        except ModelError:
            if gap == _GAPS[0]:
                raise
            break  # only the wider reach has drawn those nodes together
        points[node >= 0] = geometry.points[node[node >= 0]]
        seams, broken = seams_of(stations, lines, plate, uv, vertices)
        spoiled = _spoiled(surfaces, plate, uv, points[vertices])
        if not (spoiled.any() or broken.any()):
            parts = _parts(surfaces, plate, uv, vertices)
            return Blocks(surfaces, plate, uv, vertices, points, node, merged, seams, *parts, tuple(warnings))
        p, places = (
            (plate[spoiled], uv[spoiled]) if spoiled.any() else (lines.plate[broken], lines.ends[broken])
        )
        name, (u, v) = surfaces.names[p[0]], places[0].mean(axis=0)
    cause = f"near [{u:.3g}, {v:.3g}] nodes, beams or edges all but meet, so that it cannot be meshed"
    raise ModelError([Fault(("plates", name), f"{cause}; make them meet, or move them apart")])

"""The lines of constant u or v at which each plate is first cut, and which every mesh of it keeps.

They pass through all that is joined to it, and run on into its neighbours. A mesh that chooses itself also
has some where loads change and outputs are read, and closer ones beside singular peaks and free edges.
"""

from bisect import bisect, insort
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from math import ceil
from typing import NamedTuple

import numpy as np

from intrados.geometry.layout import Geometry, locate
from intrados.geometry.members import rows_by_member
from intrados.geometry.plates.contents import EDGE, Contents, Lines, pairs_within
from intrados.geometry.plates.parts import ends_on_plates, joints_on
from intrados.geometry.plates.surfaces import SQUARE, Surfaces
from intrados.model import FREEDOMS, At, Model, PlateLineLoad, PlatePointLoad, Pressure
from intrados.model.schema.plates import edge_names, edge_supports
from intrados.numerics.arrays import Floats, Ints, dot, expand, norm

_FIRST_CELLS = 48  # about so many make up the coarsest mesh of all the plates
_GRADING = 4.0  # the ratio of the distances of neighbouring stations from a peak
_BESIDE_JOINT = 2.0  # times the averaging width: the cell about a node where a beam's force is asked for
_MOST_GRADED = 6  # point loads on one plate, beyond which only those near an output are resolved
_MOST_ROUNDS = 200  # in which stations are passed on; any that are left over are met by triangles
_THIN = 0.003  # of the width: the edge layer of a thinner plate changes nothing
Position = tuple[float, float]


class _Wish(NamedTuple):
    """A station that is wanted, unless there is one within the length `gap`."""

    axis: int
    at: float
    gap: float


def first_size(surfaces: Surfaces) -> float:
    """The size of an element of the coarsest mesh."""
    areas = surfaces.extents.prod(axis=1) / (1 + surfaces.triangle)
    return float(np.sqrt(areas.sum() / _FIRST_CELLS))


class Stations:
    """`found[plate]` has its fractions along u and along v; a plate that is not there has only its edges."""

    def __init__(self, surfaces: Surfaces, gap: float) -> None:
        self.surfaces, self._changed = surfaces, set[int]()
        self.gaps = np.minimum(
            gap * surfaces.tolerance, surfaces.widths.min(axis=1) / 10
        )  # the least lengths between them
        self.found: dict[int, tuple[list[float], list[float]]] = {}

    def of(self, p: int) -> tuple[list[float], list[float]]:
        return self.found.get(p, ([0.0, 1.0], [0.0, 1.0]))

    def add(self, p: int, axis: int, at: float, gap: float = 0.0) -> None:
        """A triangle's come in pairs, which meet on its third side."""
        surfaces = self.surfaces
        least = max(gap / surfaces.extents[p, axis], self.gaps[p] / surfaces.widths[p, axis])
        if least < at < 1 - least:
            both = self.found.setdefault(p, self.of(p))
            if min(both[axis][i := bisect(both[axis], at)] - at, at - both[axis][i - 1]) > least:
                both[axis].insert(i, at)
                if surfaces.triangle[p]:
                    insort(both[1 - axis], 1 - at)
                self._changed.add(p)

    def add_positions(self, plate: Ints, uv: Floats, gap: float = 0.0) -> None:
        inner = np.minimum(uv, 1 - uv) * self.surfaces.extents[plate] > self.gaps[plate, None]
        for row, axis in np.argwhere(inner).tolist():
            self.add(int(plate[row]), axis, float(uv[row, axis]), gap)

    def snapped(self, p: int, uv: Floats, within: float = 1.0) -> Floats:
        """Each fraction of these positions on one plate goes to its nearest station, if `within` reach."""
        out = uv.copy()
        for own, stations in zip(out.T, map(np.array, self.of(p)), strict=True):
            nearest = stations[np.searchsorted((stations[1:] + stations[:-1]) / 2, own)]
            own[:] = np.where(np.abs(nearest - own) <= within, nearest, own)
        return out

    def nearest(self, plate: Ints, uv: Floats) -> Floats:
        """The nearest positions at which stations cross."""
        out = uv.round()
        for p, rows in rows_by_member(plate, self.found):
            out[rows] = self.snapped(p, uv[rows])
        return out

    def drawn_in(self, lines: Lines) -> tuple[Lines, Floats]:
        """With their ends at the `nearest` positions, and how far that moves them. Points are left out."""
        plate, given = lines.plate.repeat(2), lines.ends.reshape(-1, 2)
        ends = self.nearest(plate, given)
        moves = norm(self.surfaces.point(plate, ends) - self.surfaces.point(plate, given)).reshape(-1, 2)
        lines = lines._replace(ends=ends.reshape(-1, 2, 2))
        kept = np.ptp(lines.ends, axis=1).any(axis=1) & ~(lines.oblique & self.surfaces.curved[lines.plate])
        return lines.only(kept), moves.max(axis=1)[kept]

    def on_lines(self, lines: Lines, plate: Ints, uv: Floats) -> tuple[Ints, Ints, Floats, Floats]:
        """Each line that is `drawn_in` with each position on it; how far along that is, and how far aside."""
        order, surfaces = np.argsort(plate, kind="stable"), self.surfaces
        first = np.searchsorted(plate[order], lines.plate)
        line, step = expand(np.searchsorted(plate[order], lines.plate, side="right") - first)
        row, box = order[first[line] + step], np.sort(lines.ends, axis=1)
        margin = np.where(lines.oblique, 1.0, 1e-9)[line, None]  # an oblique line bows in (u, v)
        boxed = ((uv[row] >= box[line, 0] - margin) & (uv[row] <= box[line, 1] + margin)).all(axis=1)
        line, row = line[boxed], row[boxed]
        start, end = (surfaces.point(lines.plate, lines.ends[:, i])[line] for i in range(2))
        seen, chord = surfaces.point(plate, uv)[row] - start, end - start
        along = dot(seen, chord) / (dot(chord, chord) + 1e-300)
        aside = norm(seen - along.clip(0, 1)[:, None] * chord) * lines.oblique[line]
        on = aside <= 0.501 * self.gaps[plate[row]]
        return line[on], row[on], along[on], aside[on]

    def even_out(self, p: int, size: float) -> None:
        """Triangles pass their divisions on both ways, so one long block would divide all the short ones."""
        divisions, extents = self.surfaces.given[p].divisions, self.surfaces.extents[p]
        counts = np.broadcast_to(divisions or extents / (0.85 * size), 2)
        for axis, count in enumerate([counts.max()] if self.surfaces.triangle[p] else counts):
            for low, high in list(pairwise(self.of(p)[axis])):
                for at in np.linspace(low, high, ceil((high - low) * count - 1e-6) + 1)[1:-1].tolist():
                    self.add(p, axis, at)

    def add_points(self, points: Floats, source: Ints | None = None) -> None:
        """Into every plate that they lie in. A triangle takes few from a `source`, or they would not end."""
        surfaces = self.surfaces
        plate, point = pairs_within(points, *surfaces.spheres)
        if source is not None:
            other = (plate != source[point]) & ~(surfaces.triangle & surfaces.is_cell)[plate]
            plate, point = plate[other], point[other]
        uv, distance = surfaces.locate(plate, points[point])
        inside, few = distance <= surfaces.tolerance[plate], surfaces.triangle[plate] & (source is not None)
        self.add_positions(plate[inside & ~few], uv[inside & ~few])
        self.add_positions(plate[inside & few], uv[inside & few], first_size(surfaces) / 4)

    def pass_on(self) -> None:
        for _ in range(_MOST_ROUNDS):
            changed, self._changed = sorted(self._changed), set()
            if not changed or len(self.surfaces.names) == 1:
                return
            grids = [np.stack(np.meshgrid(*self.found[p]), axis=-1).reshape(-1, 2) for p in changed]
            plate, uv = np.repeat(changed, [len(one) for one in grids]), np.concatenate(grids)
            real = ~self.surfaces.triangle[plate] | (uv.sum(axis=1) <= 1 + 1e-9)
            self.add_points(self.surfaces.point(plate[real], uv[real]), plate[real])


def _needed(model: Model, surfaces: Surfaces) -> Iterator[tuple[int, int, float]]:
    """Where the thickness has a station, and where a stage begins or ends a part."""
    for p, plate in enumerate(surfaces.given):
        yield from ((p, 0, at) for at, _ in plate.thickness) if isinstance(plate.thickness, tuple) else ()
    yield from ends_on_plates(model, surfaces)


def _graded(at: Position, widths: Position, extents: Floats, size: float) -> Iterator[_Wish]:
    for axis, width in enumerate(widths):
        yield _Wish(axis, at[axis], width / 8)
        reach = width / 2
        while reach < size / 2:
            yield from (_Wish(axis, at[axis] + side * reach / extents[axis], reach / 3) for side in (-1, 1))
            reach *= _GRADING


def _edge_layers(surfaces: Surfaces, contents: Contents, p: int, size: float) -> Iterator[_Wish]:
    """Where an edge is free to twist, the twisting moment dies away within about one thickness of it."""
    plate, thickness, extents = surfaces.given[p], surfaces.thinnest[p], surfaces.extents[p]
    if surfaces.is_cell[p] or surfaces.triangle[p] or not _THIN * extents.min() < thickness < size / 2:
        return
    supports, lines = edge_supports(plate), contents.lines.ends[contents.lines.plate == p]
    for side, name in enumerate(edge_names(plate)):
        axis = 1 - side % 2
        at, ends = SQUARE[side, axis], surfaces.corners[p, [side, (side + 1) % 4]]
        held = name in supports and set(supports[name].fix) & set(FREEDOMS[3:])
        shared = (surfaces.corners[:, :, None] == ends).any(axis=1).all(axis=1).sum() > 1
        if not (held or shared or (np.abs(lines[..., axis] - at) < 1e-6).all(axis=1).any()):
            yield _Wish(axis, abs(at - thickness / extents[axis]), thickness / 2)


def _at_joints(
    model: Model, surfaces: Surfaces, contents: Contents, geometry: Geometry
) -> Iterator[tuple[int, Position]]:
    """Where an output asks for the force of a beam at a node in its plate: the two share it out closely."""
    lines, members, found = contents.lines, geometry.members, set()
    for name, output in model.outputs.items():
        if not output.member or output.value in FREEDOMS or output.value.startswith("composite"):
            continue
        if (m := members.index[output.member]) in lines.member and isinstance(output.at, float | At):
            t = locate(members.curve(m), output.at, members.names[m], ("outputs", name, "at"))
            gaps = norm(geometry.points[contents.node] - members.curve(m).point(t))
            near = (gaps <= surfaces.averaging[contents.plate]) & ~surfaces.is_cell[contents.plate]
            found.update(np.flatnonzero(near).tolist())
    rows = sorted(found) if len(found) <= _MOST_GRADED else []
    places = surfaces.locate(contents.plate[rows], geometry.points[contents.node[rows]])[0]
    return zip(contents.plate[rows].tolist(), map(tuple, places.tolist()), strict=True)


def _wishes(
    model: Model, surfaces: Surfaces, contents: Contents, geometry: Geometry, size: float
) -> dict[int, list[_Wish]]:
    wishes: dict[int, list[_Wish]] = defaultdict(list)
    asked: dict[int, list[Position]] = defaultdict(list)
    for output in model.outputs.values():
        if output.plate and isinstance(output.at, tuple):
            p, width = surfaces.index[output.plate], surfaces.averaging[surfaces.index[output.plate]]
            point = surfaces.point(np.array([p]), np.array([output.at]))
            nodes = geometry.points[contents.node[contents.plate == p]]
            if (
                output.value not in FREEDOMS
                and norm(nodes - point).min() <= width
                and not surfaces.is_cell[p]
            ):
                wishes[p] += _graded(output.at, (width, width), surfaces.extents[p], size)
            asked[p].append(output.at)
    for p, at in _at_joints(model, surfaces, contents, geometry):
        wishes[p] += _graded(at, (_BESIDE_JOINT * surfaces.averaging[p],) * 2, surfaces.extents[p], size)
    loads = [load for case in model.cases.values() for load in case.loads if hasattr(load, "plate")]
    wheels: dict[int, dict[Position, Position]] = defaultdict(dict)
    for load in loads:
        if isinstance(load, PlatePointLoad):
            p = surfaces.index[load.plate]
            wheels[p][load.at] = load.size or (surfaces.averaging[p],) * 2
    for p, own in wheels.items():
        for at, widths in own.items():
            near = any(norm((np.array(at) - one) * surfaces.extents[p]) < size / 2 for one in asked[p])
            wishes[p] += (
                _graded(at, widths, surfaces.extents[p], size) if near or len(own) <= _MOST_GRADED else ()
            )
    for load in loads:
        if isinstance(load, PlateLineLoad):
            axis = int(load.from_[0] != load.to[0])
            wishes[surfaces.index[load.plate]].append(_Wish(axis, load.from_[axis], size / 50))
        elif isinstance(load, Pressure):
            for end in filter(None, (load.from_, load.to)):
                wishes[surfaces.index[load.plate]] += (_Wish(*pair, size / 2) for pair in enumerate(end))
    for p, places in asked.items():
        wishes[p] += (_Wish(*pair, size / 4) for at in places for pair in enumerate(at))
    for p in np.flatnonzero(~surfaces.is_cell).tolist():
        wishes[p] += _edge_layers(surfaces, contents, p, size)
    return wishes


def stations_of(
    model: Model, geometry: Geometry, surfaces: Surfaces, contents: Contents, gap: float
) -> Stations:
    """`gap` is the least distance between two, in tolerances."""
    stations, lines = Stations(surfaces, gap), contents.lines
    inner = (surfaces.corners[contents.plate] != contents.node[:, None]).all(axis=1)
    plate = contents.plate[inner]
    stations.add_positions(plate, surfaces.locate(plate, geometry.points[contents.node[inner]])[0])
    stations.add_positions(lines.plate.repeat(2), lines.ends.reshape(-1, 2))
    stations.add_points(
        np.concatenate([contents.marks, joints_on(model, geometry, set(lines.member.tolist()))])
    )
    for station in _needed(model, surfaces):
        stations.add(*station)
    stations.pass_on()
    for p, wishes in _wishes(model, surfaces, contents, geometry, first_size(surfaces)).items():
        for wish in wishes if surfaces.given[p].divisions is None and not surfaces.triangle[p] else ():
            stations.add(p, *wish)
        stations.pass_on()
    lines = stations.drawn_in(lines)[0]
    cut, even = set(lines.plate[lines.oblique].tolist()), set(np.flatnonzero(surfaces.is_cell).tolist())
    if (lines.member[lines.oblique] == EDGE).any():  # then the plate of that edge has triangles too
        cut.update(range(len(surfaces.names)))
    while uneven := cut.union(p for p in stations.found if surfaces.triangle[p]) - even:
        stations.even_out(p := min(uneven), first_size(surfaces))
        stations.pass_on()
        even.add(p)
    return stations

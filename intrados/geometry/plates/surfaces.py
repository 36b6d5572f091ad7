"""The surfaces through the plates' nodes, as flat arrays. A position is (u, v): along AB, and along AD."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from intrados.errors import Fault, ModelError
from intrados.geometry.axes import make_curve
from intrados.geometry.curves import Curve
from intrados.geometry.layout import Geometry
from intrados.geometry.members import rows_by_member
from intrados.model import Model, Plate
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints, cross, dot, norm, unit

SQUARE = np.array([[0.0, 0.0], [1.0, 0.0], [1.0, 1.0], [0.0, 1.0]])
TRIANGLE = SQUARE[[0, 1, 3, 3]]  # as in every array of corners, a triangle repeats its third
_MOST_WARP, _MOST_CELL_WARP = 1.0, 10.0  # degrees between the normals at opposite corners
_NO_ANGLE = 1e-6  # radians
_RULINGS = np.linspace(0.0, 1.0, 65)


def bilinear(corners: Floats, uv: Floats) -> tuple[Floats, Floats, Floats]:
    """The point of each [row, 4, n] quadrilateral, and its derivatives by u and by v."""
    (a, b, c, d), u, v = corners.swapaxes(0, 1), uv[:, :1], uv[:, 1:]
    twist = a - b + c - d
    return a + u * (b - a) + v * (d - a) + u * v * twist, b - a + v * twist, d - a + u * twist


def step_towards(miss: Floats, by_u: Floats, by_v: Floats) -> Floats:
    """[row, 2] the change of u and v that takes away as much as it can of each `miss`."""
    uu, uv, vv, mu, mv = dot(by_u, by_u), dot(by_u, by_v), dot(by_v, by_v), dot(miss, by_u), dot(miss, by_v)
    return np.column_stack([vv * mu - uv * mv, uu * mv - uv * mu]) / (uu * vv - uv * uv + 1e-300)[:, None]


@dataclass(frozen=True)
class Surfaces:
    names: tuple[str, ...]
    given: tuple[Plate, ...]
    corners: Ints  # [plate, 4] nodes
    outline: Floats  # [plate, 4, 3] their points
    curves: dict[int, tuple[Curve, Curve]]  # from A to B, and from D to C
    is_cell: Bools  # it comes from a mesh file

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.names)}

    @cached_property
    def triangle(self) -> Bools:
        return np.asarray(self.corners[:, 2] == self.corners[:, 3])

    @cached_property
    def curved(self) -> Bools:
        return np.isin(np.arange(len(self.names)), list(self.curves))

    @cached_property
    def _spanned(self) -> Floats:
        """The `outline`, with a triangle made up to a parallelogram."""
        out, own = self.outline.copy(), self.outline[self.triangle]
        out[self.triangle, 2] = own[:, 1] + own[:, 2] - own[:, 0]
        return out

    def shape(self, plate: Ints, uv: Floats) -> tuple[Floats, Floats, Floats]:
        """As `bilinear`, on the true surfaces."""
        point, by_u, by_v = bilinear(self._spanned[plate], uv)
        for p, rows in rows_by_member(plate, self.curves):
            (near, far), u, v = self.curves[p], uv[rows, 0], uv[rows, 1:]
            (first, first_rate, _), (second, second_rate, _) = near.shape(u), far.shape(u)
            by_v[rows] = far.start + second - near.start - first
            point[rows], by_u[rows] = (
                near.start + first + v * by_v[rows],
                (1 - v) * first_rate + v * second_rate,
            )
        return point, by_u, by_v

    def point(self, plate: Ints, uv: Floats) -> Floats:
        return self.shape(plate, uv)[0]

    def edge_nodes(self, p: int, edge: str) -> Ints:
        """Those at the ends of an edge such as "AB"."""
        return np.asarray(self.corners[p, ["ABCD".index(letter) for letter in edge]])

    def _rulings(self, p: int, v: float) -> Floats:
        return self.point(np.full(len(_RULINGS), p), np.column_stack([_RULINGS, np.full(len(_RULINGS), v)]))

    @cached_property
    def extents(self) -> Floats:
        """[plate, 2] the greatest length along u and along v."""
        sides = norm(np.roll(self._spanned, -1, axis=1) - self._spanned)
        out = np.maximum(sides[:, :2], sides[:, 2:])
        for p, pair in self.curves.items():
            out[p] = max(one.length for one in pair), norm(self._rulings(p, 1) - self._rulings(p, 0)).max()
        return np.asarray(out)

    @cached_property
    def normals(self) -> Floats:
        """[plate, 3] at the middle."""
        return unit(cross(*self.shape(np.arange(len(self.names)), np.full((len(self.names), 2), 0.5))[1:]))

    @cached_property
    def widths(self) -> Floats:
        """[plate, 2] square to the lines of constant u, and of constant v; a triangle's least height."""
        _, by_u, by_v = self.shape(np.arange(len(self.names)), np.full((len(self.names), 2), 0.5))
        across = np.column_stack([norm(by_v), norm(by_u)])
        across[self.triangle] = np.maximum(across.max(axis=1), norm(by_u - by_v))[self.triangle, None]
        return np.asarray(norm(cross(by_u, by_v))[:, None] / across)

    @cached_property
    def spheres(self) -> tuple[Floats, Floats]:
        """The centres and radii of spheres that hold the plates."""
        centre = self.outline.mean(axis=1)
        radius = norm(self.outline - centre[:, None]).max(axis=1)
        for p in self.curves:
            radius[p] = 1.01 * max(norm(self._rulings(p, v) - centre[p]).max() for v in (0, 1))
        return centre, radius + 4 * self.tolerance

    @cached_property
    def thinnest(self) -> Floats:
        stations = (one.thickness for one in self.given)
        return np.array([min(t for _, t in one) if isinstance(one, tuple) else one for one in stations])

    @cached_property
    def averaging(self) -> Floats:
        """The width over which a singular peak is averaged."""
        return np.array([one.averaging or t for one, t in zip(self.given, self.thinnest, strict=True)])

    @cached_property
    def tolerance(self) -> Floats:
        """How near a point must be to count as in the surface."""
        size = self.extents.max(axis=1)
        most = np.minimum(1e-4 * size, 0.01 * self.extents.min(axis=1))
        return np.asarray(np.minimum(np.maximum(self.thinnest / 100, 1e-7 * size), most))

    def locate(self, plate: Ints, points: Floats) -> tuple[Floats, Floats]:
        """The position of each point on its plate, and its distance; beyond an edge, at least that."""
        uv = np.full((len(plate), 2), 0.5)
        for p, rows in rows_by_member(plate, self.curves):
            uv[rows, 0] = _RULINGS[norm(points[rows, None] - self._rulings(p, 0.5)).argmin(axis=1)]
        rows = np.arange(len(plate))
        for _ in range(20):
            point, by_u, by_v = self.shape(plate[rows], last := uv[rows])
            uv[rows] = (last + step_towards(points[rows] - point, by_u, by_v)).clip(0, 1)
            if not len(rows := rows[np.abs(uv[rows] - last).max(axis=1) > 1e-13]):
                break
        uv /= np.where(self.triangle[plate], np.maximum(uv.sum(axis=1), 1.0), 1.0)[:, None]
        return uv, norm(self.point(plate, uv) - points)


def _shape_faults(surfaces: Surfaces, size: float) -> Iterator[tuple[int, str]]:
    outline, triangle = surfaces.outline, surfaces.triangle
    after = np.where(triangle[:, None], [1, 2, 0, 0], [1, 2, 3, 0])[..., None]
    before = np.where(triangle[:, None], [2, 0, 1, 1], [3, 0, 1, 2])[..., None]
    ahead, behind = (np.take_along_axis(outline, one, axis=1) - outline for one in (after, before))
    lengths = norm(ahead)
    sines = cross(ahead, behind) / (lengths * norm(behind) + 1e-300)[..., None]
    widest = sines[np.arange(len(sines)), norm(sines).argmax(axis=1)]
    turns = dot(sines, widest[:, None]) / (norm(widest)[:, None] + 1e-300)
    normals = sines / (norm(sines)[..., None] + 1e-300)
    warp = np.degrees(np.arccos(dot(normals[:, :2], normals[:, 2:]).min(axis=1).clip(-1, 1)))
    most = np.where(surfaces.is_cell, _MOST_CELL_WARP, _MOST_WARP)
    shrunk = lengths.min(axis=1) <= 1e-9 * size
    faulty = ~surfaces.curved & (shrunk | (turns.min(axis=1) < _NO_ANGLE) | (warp > most))
    for p in np.flatnonzero(faulty).tolist():
        corner = shown(surfaces.given[p].nodes[min(int(turns[p].argmin()), 3 - int(triangle[p]))])
        if norm(widest[p]) < _NO_ANGLE or (triangle[p] and turns[p].min() < _NO_ANGLE):
            yield p, "has no area, as its corners lie on one line; move one of them"
        elif shrunk[p]:
            yield p, "has a side of no length; move one of its nodes, or give three corners"
        elif turns[p].min() < -_NO_ANGLE:
            mend = "list its corners in order round it, or make two plates"
            yield p, f"is folded over, or is not convex, at node {corner}; {mend}"
        elif turns[p].min() < _NO_ANGLE:
            yield p, f"has no corner at node {corner}; leave that node out, and it is joined all the same"
        else:
            cause = f"is warped by {warp[p]:.3g} degrees, and the limit is {most[p]:g}"
            yield p, f"{cause}; put its corners in one plane, or make two triangles"


def _curved_faults(surfaces: Surfaces, size: float) -> Iterator[tuple[int, str]]:
    uv = np.column_stack([_RULINGS.repeat(2), np.tile([0.0, 1.0], len(_RULINGS))])
    for p in surfaces.curves:
        _, by_u, by_v = surfaces.shape(np.full(len(uv), p), uv)
        normals = cross(by_u, by_v).reshape(-1, 2, 3)
        if norm(normals).min() <= 1e-9 * size * surfaces.extents[p, 0]:
            yield p, "has no area where its edges AB and DC meet or run in line; move them apart"
        elif min(dot(normals[:, 0], normals[:, 1]).min(), dot(normals[1:], normals[:-1]).min()) <= 0:
            yield p, "is folded over; list its corners in order round it, and keep AB and DC from crossing"


def _curves(name: str, plate: Plate, outline: Floats) -> tuple[Curve, Curve]:
    axes = plate.axis if isinstance(plate.axis, tuple) else (plate.axis, plate.axis)
    (a, b, c, d), up = outline, unit(np.array(plate.up or (0.0, 0.0, 1.0)))
    if not ((b - a).any() and (c - d).any()):
        cause = f"plate {shown(name)} has a curved edge of no length; move one of its nodes"
        raise ModelError([Fault(("plates", name, "nodes"), cause)])
    try:
        return make_curve(axes[0], a, b - a, up), make_curve(axes[1], d, c - d, up)
    except ModelError as error:
        raise ModelError(Fault(("plates", name, "axis"), one.message) for one in error.faults) from None


def surfaces_of(model: Model, geometry: Geometry) -> Surfaces:
    """Refuses a plate that has no area, is folded over or is warped."""
    names, given, index = tuple(model.plates), tuple(model.plates.values()), geometry.node_index
    corners = np.array([[index[node] for node in (*one.nodes[:3], one.nodes[-1])] for one in given])
    outline = geometry.points[corners]
    curves = {p: _curves(names[p], one, outline[p]) for p, one in enumerate(given) if one.axis}
    is_cell = np.array([model._origins.get(("plates", name), ())[:1] == ("mesh",) for name in names])
    surfaces = Surfaces(names, given, corners, outline, curves, is_cell)
    found = [*_shape_faults(surfaces, geometry.size), *_curved_faults(surfaces, geometry.size)]
    if found:
        raise ModelError(
            Fault(("plates", names[p], "nodes"), f"plate {shown(names[p])} {c}") for p, c in found
        )
    return surfaces

"""The properties of a polygon with holes, on a mesh that is refined until they settle."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.spatial import ConvexHull, KDTree, QhullError

from intrados.errors import SolveError
from intrados.model import Polygon
from intrados.sections.plates import Floats
from intrados.sections.saint_venant import Solution, solve
from intrados.sections.shapes import Outline
from intrados.sections.triangulation import Marks, Mesh, TooIntricate, bisect, cross, sides_of, triangulate
from intrados.sections.warping import Warping

_TOLERANCE = 1e-3  # on the estimated error, and on what the last refinement changed
_CENTRE_TOLERANCE = 3e-4  # of the radius of gyration; a shear centre nearer than this to an axis is on it
_ROUNDING = 1e-9
_REFINED_SHARE = 0.8  # of the estimated error lies in the triangles that a round refines
_MOST_TRIANGLES = 150_000
_MOST_ROUNDS = 40
_SHARP = np.radians(31)  # a re-entrant corner that turns by more is a notch, and by less is part of a curve
_OMEGA_TOLERANCE = 0.005  # of its greatest value, in taking it as linear between two points of a side


class _Figure(NamedTuple):
    """The polygon about its centroid, with lengths in units of `size`, and the material left of each side."""

    size: float
    rings: list[Floats]
    sides: Floats  # [side, start end, y z]
    area: float
    inertia: Floats  # the integrals of y y, y z and z z, as a matrix
    wagner: Floats  # the integrals of y and of z, times y^2 + z^2

    @property
    def thickness(self) -> float:
        """The mean thickness of its walls: twice the area over the perimeter."""
        return float(2 * self.area / np.linalg.norm(self.sides[:, 1] - self.sides[:, 0], axis=1).sum())

    @property
    def radii(self) -> Floats:
        """Of gyration, along y and z."""
        return np.sqrt(np.diag(self.inertia) / self.area)


def _figure(section: Polygon) -> _Figure:
    """Each integral is the sum of those over the triangles between the origin and each side."""
    size = float(np.ptp(section.points, axis=0).max())
    rings = [(np.array(ring) - section.points[0]) / size for ring in (section.points, *section.holes)]
    for i, ring in enumerate(rings):
        if (cross(ring, np.roll(ring, -1, axis=0)).sum() > 0) != (i == 0):
            rings[i] = ring[::-1]
    sides = np.concatenate(rings)[sides_of(rings)]
    areas = cross(sides[:, 0], sides[:, 1]) / 2
    centroid = areas @ sides.sum(axis=1) / (3 * areas.sum())
    sides = sides - centroid
    areas = cross(sides[:, 0], sides[:, 1]) / 2
    gauss = sides.mean(axis=1, keepdims=True) + np.diff(sides, axis=1) * np.array([[-1], [1]]) / np.sqrt(12)
    inertia = np.einsum("s,sgi,sgj->ij", areas / 4, gauss, gauss)
    if abs(inertia[0, 1]) < _ROUNDING * np.sqrt(inertia[0, 0] * inertia[1, 1]):
        inertia = np.diag(np.diag(inertia))
    wagner = np.einsum("s,sgi,sg->i", areas / 5, gauss, (gauss**2).sum(axis=-1))
    return _Figure(size, [ring - centroid for ring in rings], sides, areas.sum(), inertia, wagner)


def _has_settled(figure: _Figure, old: Solution, new: Solution) -> bool:
    # The Iw of a tube or a circle is next to nothing, and needs no digits of its own.
    slight = 1e-4 * new.J * np.trace(figure.inertia) / figure.area
    return bool(
        new.errors.sum() < _TOLERANCE
        and abs(new.J - old.J) < _TOLERANCE * new.J
        and np.allclose(old.shear_areas, new.shear_areas, rtol=_TOLERANCE, atol=0)
        and abs(new.Iw - old.Iw) < _TOLERANCE * (new.Iw + slight)
        and (abs(new.shear_centre - old.shear_centre) < _CENTRE_TOLERANCE * figure.radii).all()
    )


def _worst(errors: Floats) -> Marks:
    falling = np.sort(errors)[::-1]
    return np.asarray(errors >= falling[np.searchsorted(np.cumsum(falling), _REFINED_SHARE * errors.sum())])


def _notches(figure: _Figure) -> Marks:
    """Whether each side starts at a sharp re-entrant corner."""
    steps = figure.sides[:, 1] - figure.sides[:, 0]
    before = steps[np.argsort(sides_of(figure.rings)[:, 1])]
    return np.asarray(np.arctan2(cross(before, steps), (before * steps).sum(axis=1)) < -_SHARP)


def _narrowest(figure: _Figure) -> float:
    """The least distance from a corner to a side that does not end there."""
    starts, ends = (figure.sides @ np.array([1, 1j])).T
    local = (starts[:, None] - starts) / (ends - starts)
    distances = np.abs((local - np.clip(local.real, 0, 1)) * (ends - starts))
    return float(distances[distances > _ROUNDING].min())


def _first_mesh(figure: _Figure) -> Mesh:
    """Fine round each notch, which in a thin wall matters to the peak stress though hardly to J."""
    thickness = figure.thickness
    mesh = triangulate(figure.rings, min(_narrowest(figure), thickness) / 4)
    notches = KDTree(figure.sides[_notches(figure), 0])
    while len(mesh.triangles) < _MOST_TRIANGLES:
        vertices = mesh.points[mesh.triangles]
        sizes = np.linalg.norm(vertices[:, 1] - vertices[:, 2], axis=1)
        distances = notches.query(vertices.mean(axis=1))[0]
        if not (coarse := (sizes > thickness / 2) & (distances < thickness + sizes)).any():
            return mesh
        mesh = bisect(mesh, coarse)
    raise TooIntricate


def _converged(figure: _Figure) -> Solution:
    mesh = _first_mesh(figure)
    old = solve(mesh, figure.inertia)
    for _ in range(_MOST_ROUNDS):
        mesh = bisect(mesh, _worst(old.errors))
        if len(mesh.triangles) > _MOST_TRIANGLES:
            break
        new = solve(mesh, figure.inertia)
        if _has_settled(figure, old, new):
            return new
        old = new
    raise TooIntricate


def _along_sides(figure: _Figure, boundary: Floats) -> list[Floats]:
    """For each side, its edges in order. The mesh has the polygon's corners, so they can be followed."""
    starting = {tuple(edge[0]): i for i, edge in enumerate(boundary[..., :2].tolist())}
    ends, found = list(map(tuple, boundary[:, 2, :2].tolist())), []
    for start, end in figure.sides.tolist():
        edges = [starting[tuple(start)]]
        while ends[edges[-1]] != tuple(end):
            edges.append(starting[ends[edges[-1]]])
        found.append(boundary[edges])
    return found


def _omega_at(edges: Floats, distance: Floats) -> Floats:
    """At distances from the start of a side."""
    marks = np.r_[0, np.linalg.norm(edges[:, 2, :2] - edges[0, 0, :2], axis=1)]
    which = np.searchsorted(marks[1:-1], distance)
    t, (first, middle, last) = (distance - marks[which]) / np.diff(marks)[which], edges[which, :, 2].T
    return np.asarray(first * (1 - t) * (1 - 2 * t) + 4 * middle * t * (1 - t) + last * t * (2 * t - 1))


def _peak_stress(figure: _Figure, sides: list[Floats], centre: Floats) -> float:
    """The greatest shear strain for a unit rate of twist, as a mean over a tenth of the walls' thickness.

    It is infinite at a notch, so a side is left out for that thickness from one, or a third of its length.
    """
    steps, notch_at_start = figure.sides[:, 1] - figure.sides[:, 0], _notches(figure)
    notch_at_end = notch_at_start[sides_of(figure.rings)[:, 1]]
    thickness, peak = figure.thickness, 0.0
    for edges, step, before, after in zip(sides, steps, notch_at_start, notch_at_end, strict=True):
        length = float(np.linalg.norm(step))
        gap = min(thickness, length / 3)
        distance = np.linspace(before * gap, length - after * gap, 2 + int(10 * length / thickness))
        slope = np.diff(_omega_at(edges, distance)) / np.diff(distance)
        peak = max(peak, np.abs(slope + cross(edges[0, 0, :2] - centre, step) / length).max())
    return peak


def _bends(points: Floats, tolerance: float) -> list[Floats]:
    """The points of a side, short of its end, between which omega is linear to within `tolerance`."""
    distance = np.linalg.norm(points[:, :2] - points[0, :2], axis=1)
    off = np.abs(points[:, 2] - np.interp(distance, distance[[0, -1]], points[[0, -1], 2]))
    if off.max() <= tolerance:
        return [points[0]]
    worst = int(off.argmax())
    return _bends(points[: worst + 1], tolerance) + _bends(points[worst:], tolerance)


def _corners(figure: _Figure, sides: list[Floats]) -> Floats:
    """The six named points, then the others. Stress is linear in y, z and omega, so their hull is enough."""
    vertices = np.array([edges[0, 0] for edges in sides])
    y, z = (vertices[:, :2] / np.ptp(vertices[:, :2], axis=0)).T
    named = [vertices[np.argmax(2 * up * z + left * y)] for up in (1, -1) for left in (1, -1)]
    for height in (z, -z):
        face = vertices[height > height.max() - _ROUNDING]
        named.append((face[face[:, 0].argmin()] + face[face[:, 0].argmax()]) / 2)
    slight = 0.01 * figure.radii.prod()  # a tube has next to no omega, and its ripples do not matter
    greatest = max(slight, *(np.abs(edges[..., 2]).max() for edges in sides))
    nodes = (np.vstack([edges[:, :2].reshape(-1, 3), edges[-1, 2]]) for edges in sides)
    others = np.array([point for each in nodes for point in _bends(each, _OMEGA_TOLERANCE * greatest)])
    if len(others) > 4:
        others = others[ConvexHull(others / [1, 1, greatest], qhull_options="QJ").vertices]
    return np.vstack([named, others])


def _warping(figure: _Figure, solution: Solution) -> Warping:
    centre = solution.shear_centre * (abs(solution.shear_centre) > _CENTRE_TOLERANCE * figure.radii)
    beta = np.linalg.solve(figure.inertia, figure.wagner) - 2 * centre
    beta_z, beta_y = figure.size * beta * (abs(beta) > _CENTRE_TOLERANCE * figure.radii)
    given = {
        "shear_y": figure.size * centre[0],
        "shear_z": figure.size * centre[1],
        "beta_y": beta_y,
        "beta_z": beta_z,
        "Iyz": figure.size**4 * figure.inertia[0, 1],
        "effective": solution.warping_shear / (solution.warping_shear + solution.J),  # Benscoter's factor
    }
    arrays = {key: np.asarray(value + 0.0) for key, value in given.items()}
    return Warping.of(np.asarray(figure.size**6 * solution.Iw), **arrays)


def outline(section: Polygon) -> Outline:
    """Its arrays are shared between calls, and have no leading axes. Raises SolveError."""
    return _outline(Polygon(material="", points=section.points, holes=section.holes))


@lru_cache(maxsize=256)
def _outline(section: Polygon) -> Outline:
    figure = _figure(section)
    try:
        solution = _converged(figure)
    except (TooIntricate, QhullError):
        which = "the polygon of {} points that starts at [{:g}, {:g}]".format(
            len(section.points), *section.points[0]
        )
        cause = "has walls or gaps too thin for its torsion and shear to be found"
        raise SolveError(
            f"{which} {cause}; leave out its finest details, or give it by its properties"
        ) from None
    size, sides = figure.size, _along_sides(figure, solution.boundary)
    areas = size**2 * np.r_[figure.area, solution.shear_areas]
    inertias = size**4 * np.r_[solution.J, figure.inertia[1, 1], figure.inertia[0, 0]]
    modulus = size**3 * solution.J / _peak_stress(figure, sides, solution.shear_centre)
    width, depth = size * np.ptp(figure.rings[0], axis=0)
    centroid = -size * figure.rings[0][:, 1].min()
    values = (*areas, *inertias, modulus, centroid, [0, 0, depth, depth], [width] * 4, width)
    return Outline._make([*map(np.asarray, values), *Outline._field_defaults.values()])._replace(
        warping=_warping(figure, solution), corners=_corners(figure, sides) * [size, size, size**2]
    )

"""The force that crosses a plane in shells, from their nodal forces, so that it agrees with statics."""

from typing import NamedTuple

import numpy as np

from intrados.elements.family import TANGENT
from intrados.elements.shell.shells import Shells
from intrados.elements.shell.stiffness import uniform_strains
from intrados.fem.results.cuts import SAME_X, Cuts, crossed
from intrados.fem.solvers.equilibrium import Solution
from intrados.geometry.plates.surfaces import SQUARE
from intrados.numerics import rotations
from intrados.numerics.arrays import Bools, Floats, Ints, cross, norm

_X = np.array([1.0, 0.0, 0.0])
_HALVES = np.array([[0, 1, 2], [0, 2, 3]])
_REPEATED = np.array([[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0.5, 0.5]])  # a triangle repeats its third corner
_GAUSS = (3 * np.eye(3) + 1) / 6  # in a triangle, as shares of its corners


def distances(points: Floats, origin: Floats, normal: Floats, size: float) -> Floats:
    """From a plane. Those that only rounding keeps off it are zero."""
    found = (points - origin) @ normal
    return np.asarray(np.where(np.abs(found) <= SAME_X * size, 0.0, found))


def is_beyond(distance: Floats, after: Bools | bool) -> Bools:
    """The plane lies just `after` the points that are on it, or else just before them."""
    return np.asarray((distance > 0) | ((distance == 0) & np.logical_not(after)))


def products(shells: Shells, rows: Ints, distance: Floats) -> Floats:
    """[row, 4, 4] integrals of Ni Nj over the part of each shell where the [row, 4] `distance` is positive.

    In each half of a shell, that part is the triangle at one corner, or all but that triangle.
    """
    corners, own = shells.arrays.corners[rows][:, _HALVES], distance[:, _HALVES]
    areas = norm(cross(corners[:, :, 1] - corners[:, :, 0], corners[:, :, 2] - corners[:, :, 0])) / 2
    most = (own > 0).sum(axis=2) > 1
    lone = (own > 0) != most[..., None]
    tip = (own * lone).sum(axis=2, keepdims=True)
    reach = np.divide(tip, tip - own, out=np.ones(own.shape), where=~lone & (tip != own))
    small = lone[..., None, :] * (1 - reach[..., None]) + reach[..., None] * np.eye(3)
    shares = _GAUSS @ np.stack([np.broadcast_to(np.eye(3), small.shape), small])
    weights = areas / 3 * np.stack([most, np.where(most, -1, 1) * lone.any(axis=2) * reach.prod(axis=2)])
    local = (shares @ SQUARE[_HALVES])[..., None, :]
    shapes = np.where(SQUARE == 0, 1 - local, local).prod(axis=-1)
    triangle = shells.grid.triangle[rows]
    shapes[:, triangle] = shares[:, triangle] @ _REPEATED
    return np.asarray(np.einsum("keh,kehpi,kehpj->eij", weights, shapes, shapes))


class Crossing(NamedTuple):
    """Shells on a plane or beside it."""

    rows: Ints
    beyond: Bools  # [row, 4]
    whole: Floats  # `products` over the whole of each
    part: Floats  # and over what lies beyond the plane

    @classmethod
    def of(cls, shells: Shells, rows: Ints, distance: Floats, after: Bools | bool) -> "Crossing":
        whole = products(shells, rows, np.ones(distance.shape))
        return cls(rows, is_beyond(distance, after), whole, products(shells, rows, distance))

    @property
    def load_shares(self) -> Floats:
        """[row, 4, 4] from the loads on the corners to those that stand for the load beyond the plane."""
        return np.asarray(self.part @ np.linalg.pinv(self.whole, 1e-10, hermitian=True))


def corner_points(solution: Solution, shells: Shells, rows: Ints) -> tuple[Floats, Floats]:
    """[row, 4, 3] the nodes, and the corners of the middle surface, on the shape that is in equilibrium."""
    nodes, arms = shells.grid.nodes[rows], shells.arms[rows, None].repeat(4, axis=1)
    points = shells.grid.points[nodes]
    if solution.order == TANGENT:
        points = points + solution.state.u[nodes, :3]
        arms = rotations.rotate(solution.state.quaternions[nodes], arms)
    return points, points + arms


def cut_line(distance: Floats, beyond: Bools, values: Floats) -> Floats:
    """[row, 2, n] the [row, 4, n] `values` at the two points where a plane meets each shell's outline."""
    met = beyond != np.roll(beyond, -1, axis=1)
    side = np.column_stack([met.argmax(axis=1), 3 - met[:, ::-1].argmax(axis=1)])
    row, ahead = np.arange(len(side))[:, None], (side + 1) % 4
    share = distance[row, side] / (distance[row, side] - distance[row, ahead])
    return np.asarray(values[row, side] + share[..., None] * (values[row, ahead] - values[row, side]))


def direct(shells: Shells, rows: Ints, along: Floats) -> Floats:
    """[row, 3] Nxx, Nyy and Nxy under a unit pull in the direction of each shell that is nearest `along`."""
    x, y = (shells.arrays.axes[rows, :2] @ along).T
    return np.asarray(np.column_stack([x * x, y * y, x * y]) / (x * x + y * y)[:, None])


def _rigidity(shells: Shells, rows: Ints) -> Floats:
    """[row, 6, 6] against the membrane strains and the curvatures."""
    strains = uniform_strains(shells.arrays.corners[rows])[:, :6]
    stiffness = shells.arrays.stiffness[shells.arrays.shape[rows]]
    found = np.einsum("eaip,eijpq,ebjq->eab", strains, stiffness, strains, optimize=True)
    return np.asarray(found / shells.area[rows, None, None])


def axial_stiffness(shells: Shells, rows: Ints, along: Floats) -> Floats:
    """E times the thickness, with any factors, in a direction."""
    pull = direct(shells, rows, along)
    strains = np.linalg.solve(_rigidity(shells, rows)[:, :3, :3], pull[..., None])[..., 0]
    return np.asarray(shells.factors[rows] / (pull * strains).sum(axis=1))


def twist_at_corners(shells: Shells, rows: Ints) -> Floats:
    """[row, side, 3] the force that Mxx, Myy and Mxy put on the corners at the ends of each side.

    A thin shell passes the twisting moment on a side to its nodes as a pair of forces, as in Kirchhoff's
    theory, and a thick one as moments. The share is that of the side's parabola: see `stiffness`.
    """
    xy, rigidity = shells.arrays.corners[rows, :, :2], _rigidity(shells, rows)
    sides = np.roll(xy, -1, axis=1) - xy
    lengths = np.where(sides.any(axis=2), norm(sides), 1.0)
    x, y = np.moveaxis(sides, -1, 0) / lengths
    given = [shells.grid.surfaces.given[p].factors for p in shells.grid.plate[rows].tolist()]
    factors = [[getattr(one, name, None) or 1.0 for name in ("Qx", "Qy", "Nxy")] for one in given]
    along_x, along_y, in_plane = np.array(factors).T[..., None]
    shear = (x * x / along_x + y * y / along_y) * in_plane / (5 / 6 * rigidity[:, 2, 2, None])
    squares = np.stack([x * x, y * y, 2 * x * y], axis=-1)
    flexural = np.einsum("esi,eij,esj->es", squares, rigidity[:, 3:, 3:], squares)
    share = 1 / (1 + 12 * flexural * shear / lengths**2)
    return np.asarray(share[..., None] * np.stack([-x * y, x * y, x * x - y * y], axis=-1))


def cut_shells(
    solution: Solution, shells: Shells, ends: Floats, chosen: Bools, x: Floats, after: Bools
) -> Cuts:
    """As `cut`, with a row for each of the `chosen` shells that a plane cuts. `ends` are of `ShellForces`.

    With the forces of the beams' own elements, which are not smoothed, these add up to statics.
    """
    size, rows = solution.mesh.topology.size, np.flatnonzero(chosen)
    at_rest = shells.grid.points[shells.grid.nodes]
    plane, which = crossed(at_rest[rows, :, 0], x, after, size)
    stiffness, rows = axial_stiffness(shells, rows, _X)[which], rows[which]
    distance = distances(at_rest[rows], x[plane, None, None] * _X, _X, size)
    crossing, (nodes, middle) = (
        Crossing.of(shells, rows, distance, after[plane, None]),
        corner_points(solution, shells, rows),
    )
    line = cut_line(distance, crossing.beyond, np.concatenate([middle, at_rest[rows]], axis=2))
    centre = line[..., :3].mean(axis=1)
    if solution.order != TANGENT:
        centre[:, 0] = x[plane]  # which the offset of a sloping slab takes it off

    def about_centre(forces: Floats, points: Floats) -> Floats:
        moments = forces[..., 3:] + cross(points - centre[:, None], forces[..., :3])
        return np.asarray(np.concatenate([forces[..., :3], moments], axis=2).sum(axis=1))

    wrench = about_centre(ends[rows] * crossing.beyond[..., None], nodes)
    if (loads := solution.loads.on_shells) is not None:
        wrench += about_centre(
            (crossing.load_shares - crossing.beyond[..., None] * np.eye(4)) @ loads[rows], middle
        )
    return Cuts(plane, rows, centre[:, 2], stiffness * norm(line[:, 1, 3:] - line[:, 0, 3:]), wrench)

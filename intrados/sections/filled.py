"""A filled tube or box as an equivalent section of the wall's material. Every size may be an array.

Wall and core are bonded. As for every shape, the shear areas are those of a Poisson's ratio of zero.
"""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import legendre, polynomial

from intrados.sections import shapes
from intrados.sections.plates import Floats, columns
from intrados.sections.shapes import Outline

_DEGREE = 4
_BATCH = 2_000_000  # entries of the matrices that are held at once


class Ratios(NamedTuple):
    """The fill's moduli over the wall's."""

    E: float
    G: float


class Core(NamedTuple):
    """Its centroid is the wall's."""

    A: Floats
    Iy: Floats
    Iz: Floats
    half_depth: Floats
    half_width: Floats


def tube_core(diameter: Floats, thickness: Floats) -> Core:
    radius = diameter / 2 - thickness
    return Core(np.pi * radius**2, np.pi * radius**4 / 4, np.pi * radius**4 / 4, radius, radius)


def box_core(hollow: Outline, flange: Floats, web: Floats, corner_radius: Floats) -> Core:
    """The whole of the box's outline less its walls."""
    depth, width = hollow.levels[..., 3], hollow.widths[..., 0]
    cut, square = (1 - np.pi / 4) * corner_radius**2, (1 - 5 * np.pi / 16) * corner_radius**4
    first = (5 / 6 - np.pi / 4) * corner_radius**3  # moments of one corner that is cut off, about its tip

    def inertia(along: Floats, across: Floats) -> Floats:
        return np.asarray(across * along**3 / 12 - (cut * along**2 - 4 * first * along + 4 * square))

    about_y, about_z = inertia(depth, width) - hollow.Iy, inertia(width, depth) - hollow.Iz
    return Core(depth * width - 4 * cut - hollow.A, about_y, about_z, depth / 2 - flange, width / 2 - web)


def _with_core(hollow: Outline, core: Core, ratio: float) -> Outline:
    return hollow._replace(
        A=hollow.A + ratio * core.A, Iy=hollow.Iy + ratio * core.Iy, Iz=hollow.Iz + ratio * core.Iz
    )


def tube(hollow: Outline, core: Core, ratios: Ratios) -> Outline:
    """All exact. Under shear each material warps by (a r + b / r - E r^3 / (8 G)) cos(theta)."""
    whole, radius = _with_core(hollow, core, ratios.E), hollow.centroid
    (n, g), u = ratios, (core.half_depth / radius) ** 2
    # The core has b = 0. With an outer radius of 1, the free face gives the wall a = b + 3 / 8, and the bond
    # gives its b.
    b = u * (3 * (1 - g) - u * (3 - g - 2 * n)) / (8 * (1 + g - u * (1 - g)))
    wall = (b + 3 / 8) * (1 - u**2) / 4 + b * (1 - u) / 2 - (1 - u**3) / 48
    inside = u * ((b + 3 / 8) * u + b - u**2 / 8) / 4 + n / g * u**3 / 96
    shear = whole.Iy**2 / (np.pi * radius**6 * (wall + n * inside))
    torsion = hollow.J + g * (core.Iy + core.Iz)
    return whole._replace(Asy=shear, Asz=shear, J=torsion, Wt=torsion / radius)


class _Line(NamedTuple):
    """Integrals along one axis, from the middle of the box outwards, of the shape functions N at x."""

    slopes: Floats  # [row, node, node] of N' N'
    products: Floats  # of N N
    slope: Floats  # [row, node] of N'
    moment: Floats  # of x N
    length: Floats  # [row] of 1
    square: Floats  # of x^2


_NODES = np.linspace(0, 1, _DEGREE + 1)
_LAGRANGE = np.linalg.inv(polynomial.polyvander(_NODES, _DEGREE))
_GAUSS, _WEIGHTS = (np.array(legendre.leggauss(_DEGREE + 1)) + np.array([[1], [0]])) / 2
_N, _SLOPE = (polynomial.polyval(_GAUSS, one) for one in (_LAGRANGE, polynomial.polyder(_LAGRANGE)))
_SLOPE_AT_START = _LAGRANGE[1]


def _line(strips: Floats, counted: range) -> _Line:
    """Over the `counted` ones of [row, strip] breadths."""
    rows, size = len(strips), _DEGREE * strips.shape[1] + 1
    out = _Line(*np.zeros((2, rows, size, size)), *np.zeros((2, rows, size)), *np.zeros((2, rows)))
    for i in counted:
        own, breadth = slice(_DEGREE * i, _DEGREE * (i + 1) + 1), strips[:, i]
        x = strips[:, :i].sum(axis=1)[:, None] + breadth[:, None] * _GAUSS
        out.slopes[:, own, own] += (_SLOPE * _WEIGHTS) @ _SLOPE.T / breadth[:, None, None]
        out.products[:, own, own] += (_N * _WEIGHTS) @ _N.T * breadth[:, None, None]
        out.slope[:, own] += _SLOPE @ _WEIGHTS
        out.moment[:, own] += (x * _WEIGHTS) @ _N.T * breadth[:, None]
        out.length[:] += breadth
        out.square[:] += x**2 @ _WEIGHTS * breadth
    return out


def _outer(along_y: Floats, along_z: Floats) -> Floats:
    return np.asarray(along_y[:, :, None] * along_z[:, None])


def _integrals(y: _Line, z: _Line) -> tuple[Floats, ...]:
    """Over some rectangles: the Laplacian, then a load and an inertia for twist and for each shear."""
    pairs = (y.slopes, z.products), (y.products, z.slopes)
    laplacian = sum(np.einsum("rik,rjl->rijkl", *pair) for pair in pairs)
    twist = _outer(y.slope, z.moment) - _outer(y.moment, z.slope)
    loads = _outer(y.moment, z.products.sum(axis=2)), _outer(y.products.sum(axis=2), z.moment)
    about_z, about_y = y.square * z.length, y.length * z.square
    return np.asarray(laplacian), twist, about_y + about_z, loads[0], about_z, loads[1], about_y


def _solved(laplacian: Floats, load: Floats, odd_y: int, odd_z: int) -> tuple[Floats, Floats]:
    """The warping, which is zero on an axis about which it is odd, and the work of the load on it."""
    free, out = load[:, odd_y:, odd_z:], np.zeros(load.shape)
    matrix = laplacian[:, odd_y:, odd_z:, odd_y:, odd_z:].reshape(len(free), free[0].size, -1)
    out[:, odd_y:, odd_z:] = np.linalg.solve(matrix, free.reshape(len(free), -1, 1)).reshape(free.shape)
    return out, (out * load).sum(axis=(1, 2))


def _face_slopes(warping: Floats, strips: Floats) -> Floats:
    """[row, place] of [row, node] values along a face: in the middle of the box, and clear of its corner."""
    nodes = _DEGREE * np.arange(strips.shape[1] - 1)[:, None] + np.arange(_DEGREE + 1)
    along = warping[:, nodes] / strips[:, :-1, None]
    return np.column_stack([along[:, 0] @ _SLOPE_AT_START, (along @ _SLOPE).reshape(len(strips), -1)])


def _quarter(across: Floats, upright: Floats, ratios: Ratios) -> Floats:
    """[row, 4] Asy, Asz, J and Wt, by Ritz's method with a polynomial in each rectangle of a quarter.

    The [row, strip] breadths run outwards, and end with the wall.
    """
    count = across.shape[1]
    whole = _integrals(_line(across, range(count)), _line(upright, range(2)))
    core = _integrals(_line(across, range(count % 2, count, 2)), _line(upright, range(1)))
    moduli = [ratios.G] * 3 + [ratios.E] * 4
    laplacian, twist, polar, *bending = (a + (m - 1) * b for a, b, m in zip(whole, core, moduli, strict=True))
    warping, relief = _solved(laplacian, twist, 1, 1)
    shear_y = 4 * bending[1] ** 2 / _solved(laplacian, bending[0], 1, 0)[1]
    shear_z = 4 * bending[3] ** 2 / _solved(laplacian, bending[2], 0, 1)[1]
    top = upright.sum(axis=1) - _face_slopes(warping[:, :, -1], across).min(axis=1)
    side = across.sum(axis=1) + _face_slopes(warping[:, -1], upright).max(axis=1)
    torsion = 4 * (polar - relief)
    return columns([shear_y, shear_z, torsion, torsion / np.maximum(top, side)])


def box(hollow: Outline, core: Core, ratios: Ratios, cells: int) -> Outline:
    """Round corners change the shear areas, J and Wt by as much as they change those of the empty box."""
    depth, width = hollow.levels[..., 3], hollow.widths[..., 0]
    flange, web = depth / 2 - core.half_depth, width / 2 - core.half_width
    strips = [(width - web) / cells - web, web] * (cells // 2 + 1)
    strips = strips[1 - cells % 2 :][: cells + 1]
    across = columns([strips[0] / 2, *strips[1:]]).reshape(-1, cells + 1)
    upright = columns([core.half_depth, flange]).reshape(-1, 2)
    step = max(_BATCH // ((_DEGREE * (cells + 1) + 1) * (2 * _DEGREE + 1)) ** 2, 1)
    parts = [
        _quarter(across[i : i + step], upright[i : i + step], ratios) for i in range(0, depth.size, step)
    ]
    found, square = np.concatenate(parts).T, shapes.box(depth, width, flange, web, cells)
    changed = {
        key: size.reshape(depth.shape) + getattr(hollow, key) - getattr(square, key)
        for key, size in zip(("Asy", "Asz", "J", "Wt"), found, strict=True)
    }
    return _with_core(hollow, core, ratios.E)._replace(**changed)

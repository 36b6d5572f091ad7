"""The warping of a web with flanges: an I, a T or a channel. Every size may be an array.

The warping function is taken to be bilinear in each plate, which is exact for thin walls and includes the
warping across their thickness. It steps at each junction, by an amount that is fitted to finite elements. The
shear centre is the pole that makes it orthogonal to y and z (Trefftz), and Iw is the integral of its square,
so Iw is positive whatever the sizes.

Here y is measured from the middle of the web, z from mid-depth, and omega about that point.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from intrados.sections import fillets
from intrados.sections.plates import Floats, columns
from intrados.sections.warping import Warping

# Four points of equal weight that have the first and second moments of a unit square, or of a unit fillet.
_SQUARE = 0.5 + np.array([[-1, -1, 1, 1], [-1, 1, -1, 1]]) / np.sqrt(12)
_FILLET = (
    fillets.CENTROID
    + np.sqrt(fillets.VARIANCE + fillets.COVARIANCE) * np.array([[1, -1, 0, 0], [1, -1, 0, 0]])
    + np.sqrt(fillets.VARIANCE - fillets.COVARIANCE) * np.array([[0, 0, 1, -1], [0, 0, -1, 1]])
)
_SQUARE_WARPING = 0.000134  # Iw of a unit square, none of which is bilinear
_CORNER = 1.0855  # 32 / pi^3 x the sum of 1 / n^3 over odd n: how the end of a strip lessens its warping
K = {
    1: [0.27, 0.5, 0.5, 0.5, 0.27, 0.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
    2: [0.27, 0.5, 0.5, 0.5, 0.0, 0.5, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
}


class Flange(NamedTuple):
    face: int  # 1 at the top, -1 at the bottom
    thickness: Floats
    breadth: Floats


class _Points(NamedTuple):
    """Each is [..., point]."""

    area: Floats
    y: Floats
    z: Floats
    omega: Floats


def _slope(height: Floats, breadth: Floats, end: float = 0.0) -> Floats:
    """omega / (y z) in a rectangle: on average, or at its corners if `end` is `_CORNER`."""
    return (height**2 - breadth**2) / (height**2 + breadth**2 + end * height * breadth)


class _Shape(NamedTuple):
    """Every size is [..., 1], so that it spreads over points."""

    depth: Floats
    web: Floats
    radius: Floats
    flanges: Sequence[Flange]
    sides: tuple[int, ...]  # towards which the flanges stand out

    def outstand(self, flange: Flange) -> Floats:
        return (flange.breadth - self.web) / len(self.sides)

    def steps(self, flange: Flange) -> tuple[Floats, Floats]:
        """The step in omega from the web to the flange: the web's part, and the flange's."""
        k, t, w, r = K[len(self.sides)], flange.thickness, self.web, self.radius
        size = w + k[1] * r
        thin = k[0] * size**3 / (size + k[2] * t)
        widest = w * (self.depth - t) / 2
        by_web = thin * widest / (thin ** (1 + k[3]) + widest ** (1 + k[3])) ** (1 / (1 + k[3]))
        size = t + k[1] * r
        return -flange.face * by_web, flange.face * k[4] * size**3 / (size + k[5] * w)

    def in_web(self, y: Floats, z: Floats, end: float = 0.0) -> Floats:
        return _slope(self.depth, self.web, end) * y * z

    def in_flange(self, flange: Flange, y: Floats, z: Floats, end: float = 0.0) -> Floats:
        middle = flange.face * (self.depth - flange.thickness) / 2
        centre = sum(self.sides) * self.outstand(flange) / 2
        across = (1 + _slope(flange.thickness, flange.breadth, end)) * (y - centre) - y
        by_web, by_flange = self.steps(flange)
        return y * middle + across * (z - middle) + by_web * np.clip(2 * y / self.web, -1, 1) + by_flange

    def points(self) -> _Points:
        found, (u, v) = [], _SQUARE
        low, high = -self.depth / 2, self.depth / 2
        for flange in self.flanges:
            face, thickness, length = flange.face, flange.thickness, self.outstand(flange)
            inner = face * (self.depth / 2 - thickness)
            low, high = (low, inner) if face > 0 else (inner, high)
            y, z = self.web * (u - 0.5), inner + face * thickness * v
            found.append((self.web * thickness, y, z, self.in_flange(flange, y, z)))
            for side in self.sides:
                y = side * (self.web / 2 + length * u)
                found.append((length * thickness, y, z, self.in_flange(flange, y, z)))
            for side in self.sides:
                y, z = (
                    side * (self.web / 2 + self.radius * _FILLET[0]),
                    inner - face * self.radius * _FILLET[1],
                )
                found.append((fillets.AREA * self.radius**2, y, z, self.in_web(y, z)))
        y, z = self.web * (u - 0.5), low + (high - low) * v
        found.append((self.web * (high - low), y, z, self.in_web(y, z)))
        area, y, z, omega = zip(*found, strict=True)
        weights = np.repeat(np.concatenate(area, axis=-1), 4, axis=-1) / 4
        return _Points(weights, *(np.concatenate(part, axis=-1) for part in (y, z, omega)))

    def corners(self) -> tuple[Floats, Floats, Floats]:
        """y, z and omega: the outer corners, the middles of the faces, and the flanges' inner corners."""
        outer, middles, inner = [], [], []
        for face in (1, -1):
            z = face * self.depth / 2
            flange = next((flange for flange in self.flanges if flange.face == face), None)
            for side in (1, -1):
                y = side * self.web / 2
                omega = self.in_web(y, z, _CORNER)
                if flange and side in self.sides:
                    y, under = y + side * self.outstand(flange), z - face * flange.thickness
                    omega = self.in_flange(flange, y, z, _CORNER)
                    inner.append((y, under, self.in_flange(flange, y, under, _CORNER)))
                elif flange:
                    omega = (omega + self.in_flange(flange, y, z, _CORNER)) / 2
                outer.append((y, z, omega))
            y = (outer[-1][0] + outer[-2][0]) / 2
            middles.append((y, z, self.in_flange(flange, y, z) if flange else 0 * y))
        y, z, omega = (np.concatenate(part, axis=-1) for part in zip(*outer, *middles, *inner, strict=True))
        return y, z, omega


def warping(
    depth: Floats, web: Floats, radius: Floats, flanges: Sequence[Flange], sides: tuple[int, ...]
) -> tuple[Warping, Floats]:
    """The warping constants, and `Outline.corners`. `flanges` are listed from the bottom up."""
    spread = [Flange(face, thickness[..., None], breadth[..., None]) for face, thickness, breadth in flanges]
    shape = _Shape(depth[..., None], web[..., None], radius[..., None], spread, sides)
    area, y, z, omega = shape.points()
    weight = area / area.sum(axis=-1, keepdims=True)

    def mean(value: Floats) -> Floats:
        return np.asarray((weight * value).sum(axis=-1, keepdims=True))

    # What symmetry makes zero is set to zero, so that rounding couples nothing.
    off_y = float(len(sides) == 1)
    top, bottom = spread[-1], spread[0]
    off_z = (len(flanges) == 1) | (top.thickness != bottom.thickness) | (top.breadth != bottom.breadth)
    centre_y, centre_z = off_y * mean(y), off_z * mean(z)
    y, z = y - centre_y, z - centre_z
    pole_y, pole_z = -off_y * mean(omega * z) / mean(z**2), off_z * mean(omega * y) / mean(y**2)
    omega = omega + pole_y * z - pole_z * y
    shear_y, shear_z = pole_y - centre_y, pole_z - centre_z
    found = {
        "shear_y": shear_y,
        "shear_z": shear_z,
        "beta_y": off_z * mean(z * (y**2 + z**2)) / mean(z**2) - 2 * shear_z,
        "beta_z": off_y * mean(y * (y**2 + z**2)) / mean(y**2) - 2 * shear_y,
    }
    if len(flanges) == 2:
        below, above = (flange.thickness * flange.breadth**3 for flange in spread)
        found["flange_spacing"] = shape.depth - (top.thickness + bottom.thickness) / 2
        found["top_share"] = above / (above + below)
    constant = (area * omega**2).sum(axis=-1)
    constant = constant + _SQUARE_WARPING * (depth * web) ** 3 * (1 - _slope(depth, web) ** 2)
    y, z, omega = shape.corners()
    y, z = y - centre_y, z - centre_z
    corners = columns([y, z, omega + pole_y * z - pole_z * y])
    return Warping.of(constant, **{key: value[..., 0] for key, value in found.items()}), corners

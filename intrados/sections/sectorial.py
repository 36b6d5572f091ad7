"""The warping of a web with flanges: an I, a T or a channel. Every size may be an array.

The warping function is taken to be bilinear in each plate, which is exact for thin walls and includes the
warping across their thickness. It steps at each junction, by an amount that is fitted to finite elements. The
shear centre is the pole that makes it orthogonal to y and z (Trefftz), and Iw is the integral of its square,
so Iw is positive whatever the sizes.

Here y is measured from the middle of the web, z from mid-depth, and omega about that point.
"""

from collections.abc import Iterator, Sequence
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
_CORNER = 1.0855  # 32 / pi^3 x the sum of 1 / n^3 over odd n, from the series for the end of a strip


class _Junction(NamedTuple):
    """Constants fitted to finite elements. w, t and r are the web, the flange and the root radius."""

    cubic: tuple[float, ...]  # a thin junction's step is a sum of w^3, w^2 r, w r^2, r^3, t w^2, t w r, t r^2
    linear: tuple[float, ...]  # over a sum of w, t and r
    widest: tuple[float, ...]  # how a wide web bounds the step: the fillets' part in its width, and a power
    heel: tuple[float, ...]  # the flange's own step, where it ends at the web
    reach: tuple[float, ...]  # how far the fillets spread the step along the flange and the web, over r
    shares: tuple[float, ...]  # how the fields of the flange and the web are mixed between them


# For a flange that stands out on one side of the web, and on both.
_JUNCTIONS = {
    1: _Junction(
        cubic=(0.688, 0.0, 0.0701, 0.462, 0.0, 0.0, 1.18),
        linear=(4.82, 0.721),
        widest=(0.806, 0.978),
        heel=(0.0957, 0.328, 0.112, 0.156),
        reach=(0.493, 3.72),
        shares=(19.1, 0.0, 0.451, 0.0187, 0.0, 1.9),
    ),
    2: _Junction(
        cubic=(0.399, 0.289, 0.454, 0.113, 0.183, 0.495, 0.497),
        linear=(3.45, 0.69),
        widest=(1.18, 1.23),
        heel=(),
        reach=(1.09, 7.07),
        shares=(8.74, 0.54, 0.504, 0.471, 0.873, 0.0),
    ),
}


class Flange(NamedTuple):
    face: int  # 1 at the top, -1 at the bottom
    thickness: Floats
    breadth: Floats


class _Points(NamedTuple):
    """Each is [..., point], but a single patch has one area for its four points."""

    area: Floats
    y: Floats
    z: Floats
    omega: Floats


def _slope(height: Floats, breadth: Floats, end: float = 0.0) -> Floats:
    """omega / (y z) in a rectangle: on average, or at its corners if `end` is `_CORNER`."""
    return (height**2 - breadth**2) / (height**2 + breadth**2 + end * height * breadth)


def _least(first: Floats, second: Floats, power: float = 2.0) -> Floats:
    """The lesser of two values that are not negative, with a smooth change from one to the other."""
    both = (first**power + second**power) ** (1 / power)
    return np.asarray(first * second / np.where(both > 0, both, 1))


class _Shape(NamedTuple):
    """Every size is [..., 1], so that it spreads over points."""

    depth: Floats
    web: Floats
    radius: Floats
    flanges: Sequence[Flange]
    sides: tuple[int, ...]  # towards which the flanges stand out

    def outstand(self, flange: Flange) -> Floats:
        return (flange.breadth - self.web) / len(self.sides)

    def step(self, flange: Flange) -> Floats:
        """What a junction adds to omega in the flange on the side of +y.

        A web that is far wider than it is deep twists about its own middle, which gives the greatest step.
        """
        fit, t, w, r = _JUNCTIONS[len(self.sides)], flange.thickness, self.web, self.radius
        terms = columns([w**3, w * w * r, w * r * r, r**3, t * w * w, t * w * r, t * r * r])
        thin = terms @ np.array(fit.cubic) / (w + fit.linear[0] * t + fit.linear[1] * r)
        widening, power = fit.widest
        step = _least(thin, (w + widening * r) * (self.depth - t) / 2, power)
        if fit.heel:
            a, b, c, d = fit.heel
            step = step + _least(t * t * (a * t + b * r) / (t + c * w), d * t * self.outstand(flange), power)
        return -flange.face * step

    def in_web(self, y: Floats, z: Floats, end: float = 0.0) -> Floats:
        return _slope(self.depth, self.web, end) * y * z

    def in_flange(self, flange: Flange, y: Floats, z: Floats, end: float = 0.0) -> Floats:
        """Without the step."""
        middle = flange.face * (self.depth - flange.thickness) / 2
        centre = sum(self.sides) * self.outstand(flange) / 2
        across = (1 + _slope(flange.thickness, flange.breadth, end)) * (y - centre) - y
        return y * middle + across * (z - middle)

    def flange_points(self, flange: Flange, reach: Floats) -> Iterator[_Points]:
        """A flange, its fillets, and the length `reach` of web that they disturb."""
        fit, w, r, (u, v) = _JUNCTIONS[len(self.sides)], self.web, self.radius, _SQUARE
        by_web, fillet_field, fillet_step, into_web, into_flange, lean = fit.shares
        face, t, length, step = flange.face, flange.thickness, self.outstand(flange), self.step(flange)
        inner, near = face * (self.depth / 2 - t), _least(fit.reach[0] * r, length)
        at_root = step * w / (w + into_flange * near)

        def mismatch(y: Floats, z: Floats) -> Floats:
            return self.in_flange(flange, y, z) - self.in_web(y, z)

        y, z = w * (u - 0.5), inner + face * t * v
        jump = (mismatch(y, z) + at_root * (2 * u - 1 + lean)) * t / (t + by_web * w)
        yield _Points(w * t, y, z, self.in_web(y, z) + jump)
        jump, below = mismatch(y, inner) + at_root * (2 * u - 1 + lean), inner - face * reach * v
        yield _Points(w * reach, y, below, self.in_web(y, below) + into_web * jump * (1 - v))
        for side in self.sides:
            y, growing = side * (w / 2 + near * u), at_root + (step - at_root) * u
            yield _Points(near * t, y, z, self.in_flange(flange, y, z) + side * growing)
            y = side * (w / 2 + near + (length - near) * u)
            yield _Points((length - near) * t, y, z, self.in_flange(flange, y, z) + side * step)
            y, below = side * (w / 2 + r * _FILLET[0]), inner - face * r * _FILLET[1]
            jump = fillet_field * mismatch(y, below) + fillet_step * side * step
            yield _Points(fillets.AREA * r**2, y, below, self.in_web(y, below) + jump)

    def points(self) -> _Points:
        """Points that integrate the whole section."""
        count, (u, v) = len(self.flanges), _SQUARE
        clear = self.depth - sum(flange.thickness for flange in self.flanges)
        reach = _least(_JUNCTIONS[len(self.sides)].reach[1] * self.radius, clear / count)
        patches = [patch for flange in self.flanges for patch in self.flange_points(flange, reach)]
        rest = clear - count * reach
        y, z = self.web * (u - 0.5), self.depth / 2 - self.flanges[-1].thickness - reach - rest * v
        patches.append(_Points(self.web * rest, y, z, self.in_web(y, z)))
        area, y, z, omega = (np.concatenate(part, axis=-1) for part in zip(*patches, strict=True))
        return _Points(np.repeat(area, 4, axis=-1) / 4, y, z, omega)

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
                    step = side * self.step(flange)
                    omega = self.in_flange(flange, y, z, _CORNER) + step
                    inner.append((y, under, self.in_flange(flange, y, under, _CORNER) + step))
                elif flange:
                    # A channel's heel goes with the thicker plate.
                    share = flange.thickness**2 / (flange.thickness**2 + self.web**2)
                    omega = omega + share * (self.in_flange(flange, y, z, _CORNER) - omega)
                outer.append((y, z, omega))
            y = (outer[-1][0] + outer[-2][0]) / 2
            middles.append((y, z, (outer[-1][2] + outer[-2][2]) / 2))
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
    found |= {"from_web": pole_y, "depth": shape.depth, "top_share": np.ones(pole_y.shape)}
    if len(flanges) == 2:
        below, above = (flange.thickness * flange.breadth**3 for flange in spread)
        found["flange_spacing"] = shape.depth - (top.thickness + bottom.thickness) / 2
        found["top_share"] = above / (above + below)
    # The top face rises from the centroid at this rate, and the shear centre keeps its share of the spacing.
    outstands = sum(one.face * one.thickness * (one.breadth - shape.web) for one in spread)
    top_rises = 0.5 + (shape.web * centre_z - outstands / 2) / area.sum(axis=-1, keepdims=True)
    found["rise"] = off_z * (top_rises - 1 + found["top_share"])
    constant = (area * omega**2).sum(axis=-1)
    constant = constant + _SQUARE_WARPING * (depth * web) ** 3 * (1 - _slope(depth, web) ** 2)
    y, z, omega = shape.corners()
    y, z = y - centre_y, z - centre_z
    corners = columns([y, z, omega + pole_y * z - pole_z * y])
    return Warping.of(constant, **{key: value[..., 0] for key, value in found.items()}), corners

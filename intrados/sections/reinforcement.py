"""Uncracked reinforced concrete as an equivalent section of concrete alone. Every size may be an array."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from intrados.sections.plates import Floats
from intrados.sections.shapes import Outline
from intrados.sections.warping import Warping


class _Layer(NamedTuple):
    area: Floats
    arm: Floats  # above the gross shape's centroid
    square_z: Floats  # mean squares about its own middle
    square_y: Floats


def _layer(outline: Outline, face: str, area: Floats, cover: Floats) -> _Layer:
    low, high, depth = (outline.levels[..., i] for i in (1, 2, 3))
    if face == "around":
        square = (depth / 2 - cover) ** 2 / 2
        return _Layer(area, depth / 2 - outline.centroid, square, square)
    if face == "sides":
        arm = (low + high) / 2 - outline.centroid
        return _Layer(area, arm, (high - low) ** 2 / 12, (outline.sides / 2 - cover) ** 2)
    height, level = (depth - cover, 3) if face == "top" else (cover, 0)
    return _Layer(area, height - outline.centroid, 0 * cover, outline.widths[..., level] ** 2 / 12)


def _warping(gross: Outline, layers: list[_Layer], rise: Floats, about_y: Floats) -> Warping | None:
    """About a centroid that is higher by `rise`. A shape that takes bars is symmetric about z."""
    if (warping := gross.warping) is None:
        return None
    # The integral of z (y^2 + z^2) dA.
    third = (warping.beta_y + 2 * warping.shear_z) * gross.Iy
    third = third - rise * (gross.Iz + 3 * gross.Iy + rise**2 * gross.A)
    for area, arm, square_z, square_y in layers:
        third = third + area * (arm - rise) * (square_y + 3 * square_z + (arm - rise) ** 2)
    shear_z = warping.shear_z - rise
    return warping._replace(shear_z=shear_z, beta_y=third / about_y - 2 * shear_z)


def transformed(gross: Outline, bars: Iterable[tuple[str, Floats, Floats]]) -> Outline:
    """`bars` are layers of (face, added area of concrete, cover).

    Torsion, shear, Iw and the place of the shear centre stay those of the gross section. The shear centre,
    the monosymmetry and the `corners` are measured from the new centroid.
    """
    layers = [_layer(gross, *one) for one in bars]
    area, moment, about_y, about_z = gross.A, 0 * gross.A, gross.Iy, gross.Iz
    for added, arm, square_z, square_y in layers:
        area, moment = area + added, moment + added * arm
        about_y, about_z = about_y + added * (arm**2 + square_z), about_z + added * square_y
    rise, about_y = moment / area, about_y - moment**2 / area
    corners = gross.corners
    return gross._replace(
        A=area,
        Iy=about_y,
        Iz=about_z,
        centroid=gross.centroid + rise,
        warping=_warping(gross, layers, rise, about_y),
        corners=None if corners is None else corners - np.asarray(rise)[..., None, None] * [0, 1, 0],
    )

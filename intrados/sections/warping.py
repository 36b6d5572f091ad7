"""What a section needs beyond its six stiffnesses if it warps. Every size may be an array."""

from typing import NamedTuple

import numpy as np

from intrados.sections.plates import Floats


class Warping(NamedTuple):
    """y and z are measured from the centroid.

    The axial displacement is omega times the rate of twist, so the normal stress is -B omega / Iw. In an I,
    omega = y (z - shear_z). The monosymmetry constants are such that the integral of the normal stress times
    the square of the distance from the shear centre is N r0^2 - My beta_y - Mz beta_z. On principal axes,
    beta_y = integral of z (y^2 + z^2) dA / Iy - 2 shear_z, and likewise for z.
    """

    Iw: Floats
    shear_y: Floats
    shear_z: Floats
    beta_y: Floats
    beta_z: Floats
    Iyz: Floats  # the integral of y z dA
    # These five serve a taper or a step, and are as for a symmetric section if its plates are not known.
    flange_spacing: Floats  # between the middles of two flanges; 1 for a section that has no such pair
    top_share: Floats  # the top flange's part of the flanges' Iz
    from_web: Floats  # y of the shear centre, from the middle of the web
    depth: Floats
    rise: Floats  # the growth of shear_z with the depth, as only the web grows
    effective: Floats  # the part of Iw that resists, which is below 1 where the walls shear as they warp

    @classmethod
    def of(cls, iw: Floats, **given: Floats) -> "Warping":
        """With the values of a doubly symmetric section for those that are not `given`."""
        plain = {key: np.zeros(np.shape(iw)) for key in cls._fields[1:]}
        plain |= {key: np.ones(np.shape(iw)) for key in ("flange_spacing", "effective")}
        return cls(iw, **(plain | given))

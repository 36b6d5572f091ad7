"""How a section that warps strains under its forces. Vectors of six are on local axes, as in `Family`.

The shear strains and the twist belong to the shear centre, while forces and motions are those of the
centroid. With w for the wrench on the face that looks along +x, and k for the rate of twist,

    Ts = lever . w,    strain = C w + k lever,    lever = (0, zs, -ys, 1, turn_y, turn_z)

where C has no twist in it. The last two terms of `lever` are those of a `taper`.
"""

from typing import NamedTuple

import numpy as np

from intrados.elements.torsion import (
    BETA_Y,
    BETA_Z,
    POLAR,
    SHEAR_Y,
    SHEAR_Z,
    SKEW,
    STIFFNESS,
    TURN_Y,
    TURN_Z,
    WIDENING,
)
from intrados.geometry.quadrature import Samples
from intrados.numerics.arrays import Floats

_NO_TWIST = np.array([1.0, 1, 1, 0, 1, 1])


class OpenSections(NamedTuple):
    """[panel, point, ...]"""

    constants: Floats  # see `torsion`
    lever: Floats
    slope: Floats  # g: see `twist`

    @classmethod
    def of(cls, samples: Samples) -> "OpenSections":
        constants = samples.torsion
        lever = np.zeros((*constants.shape[:2], 6))
        lever[..., 1], lever[..., 2], lever[..., 3] = constants[..., SHEAR_Z], -constants[..., SHEAR_Y], 1.0
        lever[..., 4:] = constants[..., [TURN_Y, TURN_Z]]
        return cls(constants, lever, constants[..., WIDENING])

    @property
    def warping(self) -> Floats:
        """E Iw"""
        return self.constants[..., STIFFNESS]

    def torque(self, wrench: Floats) -> Floats:
        """Ts at [panel, point, case], from [panel, point, case, 6]."""
        return np.asarray(np.einsum("pgi,pgci->pgc", self.lever, wrench))

    def strains(self, compliance: Floats, wrench: Floats, rate: Floats) -> Floats:
        """[panel, point, case, 6], with the `rate` of twist of each case."""
        out = (compliance * _NO_TWIST)[:, :, None] * wrench
        if (skew := self.constants[..., SKEW, None, None]).any():
            product = skew * np.sqrt(compliance[..., 4] * compliance[..., 5])[..., None, None]
            out[..., 4:] = (out[..., 4:] + product * wrench[..., :3:-1]) / (1 - skew**2)
        return np.asarray(out + rate[..., None] * self.lever[:, :, None])

    def wagner(self, *, about_shear_centre: bool) -> Floats:
        """[panel, point, 6], whose product with the wrench is the integral of stress times radius squared."""
        constants, out = self.constants, np.zeros(self.lever.shape)
        y, z = constants[..., SHEAR_Y], constants[..., SHEAR_Z]
        out[..., 0], out[..., 4], out[..., 5] = (constants[..., i] for i in (POLAR, BETA_Y, BETA_Z))
        if about_shear_centre:
            out[..., 0] += y**2 + z**2
        else:
            out[..., 4] += 2 * z
            out[..., 5] += 2 * y
        out[..., 5] *= -1
        return out

"""How a section that warps strains under its forces. Vectors of six are on local axes, as in `Family`.

The shear strains and the twist belong to the shear centre, while forces and motions are those of the
centroid. With w for the wrench on the face that looks along +x, and k for the rate of twist,

    Ts = lever . w,    strain = C w + k lever,    lever = (0, zs, -ys, 1, turn_y, turn_z)

where C has no twist in it. The last two terms of `lever` are those of a `taper`.
"""

import math

import numpy as np

from intrados.elements.torsion import SHEAR_Y, SHEAR_Z, SKEW, TURN_Y, TURN_Z
from intrados.geometry.quadrature import POINTS, Samples
from intrados.numerics.arrays import Floats
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.vectors import Vec, dot, head, plus, store, tail


@helper
def lever_of(constants: Floats) -> tuple[Vec, Vec]:
    return (0.0, constants[SHEAR_Z], -constants[SHEAR_Y]), (1.0, constants[TURN_Y], constants[TURN_Z])


@helper
def torque_of(constants: Floats, force: Vec, moment: Vec) -> float:
    """Ts"""
    on_force, on_moment = lever_of(constants)
    return dot(on_force, force) + dot(on_moment, moment)


@helper
def strains_of(constants: Floats, c: Floats, force: Vec, moment: Vec, rate: float) -> tuple[Vec, Vec]:
    """gamma and kappa of a section of compliance c, at this `rate` of twist."""
    about_y, about_z, skew = c[4] * moment[1], c[5] * moment[2], constants[SKEW]
    if skew:
        product, factor = skew * math.sqrt(c[4] * c[5]), 1 / (1 - skew * skew)
        about_y, about_z = factor * (about_y + product * moment[2]), factor * (about_z + product * moment[1])
    on_force, on_moment = lever_of(constants)
    gamma = plus((c[0] * force[0], c[1] * force[1], c[2] * force[2]), rate, on_force)
    return gamma, (rate, about_y + rate * on_moment[1], about_z + rate * on_moment[2])


def strains_under(samples: Samples, compliance: Floats, wrench: Floats, rate: Floats) -> Floats:
    """[panel, point, 6], with the [panel, point] `rate` of twist."""
    out = np.array(wrench, order="C")
    _to_strains(out, samples.torsion, compliance, np.ascontiguousarray(rate))
    return out


@kernel
def _to_strains(wrench: Floats, constants: Floats, compliance: Floats, rate: Floats) -> None:
    for p in range(len(wrench)):
        for g in range(POINTS):
            here = wrench[p, g]
            gamma, kappa = strains_of(constants[p, g], compliance[p, g], head(here), tail(here), rate[p, g])
            store(here, gamma, kappa)

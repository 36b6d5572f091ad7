"""The constants of sections that warp, as rows of numbers. See `sections.warping` for their meanings."""

import numpy as np

from intrados.numerics.arrays import Floats
from intrados.numerics.compiled import helper
from intrados.numerics.vectors import Vec
from intrados.sections.properties import SectionType

# STIFFNESS is E Iw, POLAR is (Iy + Iz) / A, and SKEW is Iyz / sqrt(Iy Iz).
STIFFNESS, SHEAR_Y, SHEAR_Z, BETA_Y, BETA_Z, POLAR, SKEW = range(7)
SPACING, TOP_SHARE, FROM_WEB, DEPTH, RISE = range(7, 12)
# These are zero until `open_beam.taper` finds them along a member.
TURN_Y, TURN_Z, WIDENING, STEP, COLUMNS = range(12, 17)


def constants_of(kind: SectionType, dimensions: Floats) -> Floats:
    """[..., COLUMNS]"""
    outline, _ = kind.outline(dimensions)
    warping = outline.warping
    assert warping is not None
    columns = (
        kind.warping_stiffness(outline, dimensions),
        warping.shear_y,
        warping.shear_z,
        warping.beta_y,
        warping.beta_z,
        (outline.Iy + outline.Iz) / outline.A,
        warping.Iyz / np.sqrt(outline.Iy * outline.Iz),
        warping.flange_spacing,
        warping.top_share,
        warping.from_web,
        warping.depth,
        warping.rise,
        *np.zeros(COLUMNS - TURN_Y),
    )
    return np.stack(np.broadcast_arrays(*columns), axis=-1)


def without_warping(constants: Floats) -> Floats:
    """For Saint-Venant's torsion about the centroid. Axes that are not principal stay as they are."""
    out = np.zeros(constants.shape)
    out[..., SKEW] = constants[..., SKEW]
    return out


@helper
def wagner_about_centroid(constants: Floats) -> Vec:
    """Its product with (N, My, Mz) is the integral of the normal stress times the radius squared."""
    y, z = constants[SHEAR_Y], constants[SHEAR_Z]
    return constants[POLAR], constants[BETA_Y] + 2 * z, -constants[BETA_Z] - 2 * y


@helper
def wagner_about_shear_centre(constants: Floats) -> Vec:
    y, z = constants[SHEAR_Y], constants[SHEAR_Z]
    return constants[POLAR] + y * y + z * z, constants[BETA_Y], -constants[BETA_Z]

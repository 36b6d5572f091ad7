"""The constants of sections that warp, as rows of numbers. See `sections.warping` for their meanings."""

import numpy as np

from intrados.numerics.arrays import Floats
from intrados.sections.properties import SectionType

# STIFFNESS is E Iw, POLAR is (Iy + Iz) / A, and SKEW is Iyz / sqrt(Iy Iz).
STIFFNESS, SHEAR_Y, SHEAR_Z, BETA_Y, BETA_Z, POLAR, SKEW, SPACING, TOP_SHARE, COLUMNS = range(10)


def constants_of(kind: SectionType, dimensions: Floats) -> Floats:
    """[..., COLUMNS]"""
    outline, _ = kind.outline(dimensions)
    warping = outline.warping
    assert warping is not None
    columns = (
        kind.warping_stiffness(dimensions),
        warping.shear_y,
        warping.shear_z,
        warping.beta_y,
        warping.beta_z,
        (outline.Iy + outline.Iz) / outline.A,
        warping.Iyz / np.sqrt(outline.Iy * outline.Iz),
        warping.flange_spacing,
        warping.top_share,
    )
    return np.stack(np.broadcast_arrays(*columns), axis=-1)


def without_warping(constants: Floats) -> Floats:
    """For Saint-Venant's torsion about the centroid. Axes that are not principal stay as they are."""
    out = np.zeros(constants.shape)
    out[..., SKEW], out[..., SPACING] = constants[..., SKEW], 1.0
    return out

"""Hand methods that sum over segments, and so suit any axis and any taper."""

from intrados.verification.summation._plane import PlaneForces
from intrados.verification.summation.fixed import (
    ElasticCentre,
    KernMoments,
    elastic_centre,
    fixed_arch,
    kern_moments,
)
from intrados.verification.summation.skew import SkewForces, skew_frame
from intrados.verification.summation.two_hinged import two_hinged_frame

__all__ = [
    "ElasticCentre",
    "KernMoments",
    "PlaneForces",
    "SkewForces",
    "elastic_centre",
    "fixed_arch",
    "kern_moments",
    "skew_frame",
    "two_hinged_frame",
]

"""The fixed arch by the elastic centre, as Harris (1916) and Nettleton ("Arch Bridges") work it."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from intrados.verification._inputs import positive, require
from intrados.verification.summation._plane import PlaneForces, cantilever, least_work, misfit
from intrados.verification.summation._segments import ROUNDING, SegmentTable, number, segments


@dataclass(frozen=True)
class ElasticCentre:
    """The centroid of ds/I, and sums over the whole arch with X and Y measured from it."""

    x: float
    y: float
    weight: float  # sum(ds/I)
    xx: float  # sum(X^2 ds/I)
    yy: float  # sum(Y^2 ds/I)
    xy: float  # sum(X Y ds/I), zero if the arch is symmetric


@dataclass(frozen=True)
class KernMoments:
    """Sagging moments about the two kern points, and the fibre stresses, with compression positive."""

    about_lower: float
    about_upper: float
    top_stress: float
    bottom_stress: float


def _centre(axis: SegmentTable) -> ElasticCentre:
    points = np.array([axis.x, axis.y])
    weight = float(axis.bending.sum())
    centre = points @ axis.bending / weight
    arms = points - centre[:, None]
    (xx, xy), (_, yy) = ((arms * axis.bending) @ arms.T).tolist()
    return ElasticCentre(float(centre[0]), float(centre[1]), weight, xx, yy, xy)


def elastic_centre(
    *, x: ArrayLike, y: ArrayLike, ds: ArrayLike, inertia: ArrayLike, span: float
) -> ElasticCentre:
    """The point at which the redundants of `fixed_arch` act, for the same segments."""
    return _centre(segments(x, y, ds, inertia, span, 0.0))


def fixed_arch(
    *,
    x: ArrayLike,
    y: ArrayLike,
    ds: ArrayLike,
    inertia: ArrayLike,
    span: float,
    end_height: float = 0.0,
    loads: ArrayLike = (),
    earth: tuple[float, float] | None = None,
    modulus: float | None = None,
    strain: float = 0.0,
    spread: float = 0.0,
    area: ArrayLike | None = None,
    slope: ArrayLike | None = None,
) -> PlaneForces:
    """The three redundants of an arch with both ends fixed, which need not be symmetric.

    The arguments are those of `two_hinged_frame`. Harris's unweighted sums are `ds=1, inertia=1`: they are
    right only for loads, and only if the points are the centres of segments of equal ds/I. With `area` and
    `slope` the axis shortens under thrust, as in Nettleton; his rib shortening is the result with them less
    the result without.
    """
    axis = segments(x, y, ds, inertia, span, end_height)
    centre = _centre(axis)
    curved = centre.yy - centre.xy**2 / centre.xx > ROUNDING * centre.xx
    require(curved, "y", "lies on a straight line: this is a beam, not an arch")
    redundants = np.array([[1, 0, centre.y], [0, 1, -centre.x], [0, 0, 1]])
    free = cantilever(axis, loads, earth)
    return least_work(axis, free, redundants, misfit(axis, modulus, strain, spread), area, slope)


def kern_moments(
    *, moment: float, thrust: float, area: float, inertia: float, top: float, bottom: float
) -> KernMoments:
    """Each fibre stress of an uncracked section, from the moment about the opposite kern point.

    `top` and `bottom` are the distances from the centroid to the fibres. Harris puts the kern points at a
    sixth of the depth d even with steel, which is to take A = 12 I / d^2.
    """
    moment, thrust = number("moment", moment), number("thrust", thrust)
    positive(
        area=number("area", area),
        inertia=number("inertia", inertia),
        top=number("top", top),
        bottom=number("bottom", bottom),
    )
    lower, upper = moment + thrust * inertia / (area * top), moment - thrust * inertia / (area * bottom)
    return KernMoments(lower, upper, lower * top / inertia, -upper * bottom / inertia)

"""Thrust and moment from load, temperature and rib shortening. Compression and sagging are positive.

A secant parabola has I = Ic sec(slope), no axial or shear strain and rigid abutments, and is linear.
Nettleton says "uniform I", but his coefficients are those of the secant law. Section values are those at the
crown.
"""

import math
from typing import Literal

from intrados.verification._inputs import require
from intrados.verification.nettleton.method import Form, Limit, method

COEFFICIENT = {"two-hinged": 15 / 8, "fixed": 90 / 8}
CROWN_THRUST = {"two-hinged": 25 / 128, "fixed": 15 / 64}
ROUNDED_CROWN_THRUST = {"two-hinged": 1 / 5, "fixed": 1 / 4}
ON_THE_AXIS = Limit("height/rise", lambda a: a.height / a.rise, high=1)
SMALL_LOSS = 0.05
"""A first-order loss of thrust is too large by up to its own share of the thrust. This bound is ours."""


def _loss(form: Form, gyration: float, rise: float) -> float:
    return COEFFICIENT[form] * (gyration / rise) ** 2


@method("4a, 4c", "exact", signed="strain")
def temperature_thrust(*, form: Form, rise: float, stiffness: float, strain: float) -> float:
    """H in a secant parabola of crown EI `stiffness`; `strain` is the expansion coefficient times the
    warming.

    For a tie colder than its rib, take the two-hinged form, the sum of their EI and the difference in strain.
    """
    return COEFFICIENT[form] * stiffness * strain / rise**2


@method("4b, 4d, 4e, 4g, 4i, 4m, 48h", "exact", ON_THE_AXIS, signed="thrust", zero="height")
def thrust_moment(*, form: Form, thrust: float, rise: float, height: float) -> float:
    """M at `height` above the springings, from a thrust of temperature, shrinkage or rib shortening.

    Two-hinged, or for rib plus tie, it is statics. Fixed, it assumes a secant parabola, whose elastic centre
    is at 2/3 of the rise: Eq. 4d and 4e print 3/4.
    """
    return -thrust * (height - (2 / 3 * rise if form == "fixed" else 0))


@method(
    "4f, 4h",
    "approximate",
    Limit("share of thrust lost", lambda a: _loss(a.form, a.gyration, a.rise), high=SMALL_LOSS),
    signed="thrust",
)
def shortening_thrust(*, form: Form, thrust: float, rise: float, gyration: float) -> float:
    """The change in the dead-load `thrust` as a secant parabola shortens, to first order in (r/h)²."""
    return -_loss(form, gyration, rise) * thrust


@method("", "exact")
def extensible_factor(*, form: Form, span: float, rise: float, gyration: float) -> float:
    """The factor on Eq. 4a, 4c, and under uniform load on 4f, 4h, for a secant parabola with A = Ac
    sec(slope).

    It is not Nettleton's: it adds the axial flexibility that he leaves out.
    """
    slope = 4 * rise / span
    return 1 / (1 + math.atan(slope) / slope * _loss(form, gyration, rise))


@method(
    "4k",
    "approximate",
    Limit("share of thrust lost", lambda a: 0.47 * (a.depth / a.rise) ** 2, high=SMALL_LOSS),
    signed="thrust",
)
def truss_shortening_thrust(*, thrust: float, rise: float, depth: float) -> float:
    """Eq. 4f for a two-hinged truss with equal chords, `depth` apart at the crown."""
    return -0.47 * (depth / rise) ** 2 * thrust


def _tied_loss(rise: float, inertia: float, rib_area: float, tie_area: float) -> float:
    return COEFFICIENT["two-hinged"] * inertia * (1 / rib_area + 1 / tie_area) / rise**2


@method(
    "4l",
    "approximate",
    Limit(
        "share of thrust lost",
        lambda a: _tied_loss(a.rise, a.rib_inertia + a.tie_inertia, a.rib_area, a.tie_area),
        high=SMALL_LOSS,
    ),
    signed="thrust",
    zero="tie_inertia",
)
def tied_shortening_thrust(
    *, thrust: float, rise: float, rib_inertia: float, tie_inertia: float, rib_area: float, tie_area: float
) -> float:
    """The change in `thrust` as the rib shortens and the tie stretches: first order, one E, rigid hangers."""
    return -_tied_loss(rise, rib_inertia + tie_inertia, rib_area, tie_area) * thrust


@method("4m", "approximate", signed="moment", zero="tie_inertia")
def tied_rib_moment(*, moment: float, rib_inertia: float, tie_inertia: float) -> float:
    """The rib's part of the `moment` on rib and tie, if both bend alike. The tie has the rest."""
    return moment * rib_inertia / (rib_inertia + tie_inertia)


@method("35", "exact", signed="load")
def uniform_thrust(*, load: float, span: float, rise: float, half_span: bool = False) -> float:
    """H in an axially rigid parabola, under a downward `load` per length of the span or half span."""
    return load * span**2 / (16 if half_span else 8) / rise


@method("36, 37", "approximate", signed="load")
def point_thrust(
    *, form: Form, at: Literal["crown", "quarter"], load: float, span: float, rise: float
) -> float:
    """H from a downward point `load`, with Nettleton's round coefficients for a secant parabola."""
    return load * span / rise * (ROUNDED_CROWN_THRUST[form] if at == "crown" else 1 / 7.3)


@method("", "exact", signed="load", zero="at")
def exact_point_thrust(*, form: Form, at: float, load: float, span: float, rise: float) -> float:
    """What Eq. 36 and 37 round: H in a secant parabola from a downward `load` at the fraction `at` of the
    span.
    """
    require(at <= 1, "at", f"must be a fraction of the span from 0 to 1, not {at:g}")
    product = at * (1 - at)
    return load * span / rise * (15 / 4 * product**2 if form == "fixed" else 5 / 8 * product * (1 + product))

"""Buckling in the plane of the arch, and the magnification of live-load moment.

Thrust, area and inertia are those at the quarter point. `effective_length` is k times half the axis.
"""

import math
from typing import Literal

import numpy as np
from numpy.polynomial import legendre

from intrados.verification._inputs import require
from intrados.verification.nettleton.method import Form, Limit, method


@method("", "exact")
def quarter_secant(*, span: float, rise: float) -> float:
    """The secant of a parabola's slope at the quarter point, which turns H into the thrust there."""
    return math.hypot(1, 2 * rise / span)


@method("", "exact")
def half_length(*, span: float, rise: float) -> float:
    """Half the length of a parabolic axis. Nettleton's estimate is half the span times `quarter_secant`."""
    slope = 4 * rise / span
    return span / 4 * (math.hypot(1, slope) + math.asinh(slope) / slope)


def _least_thrust(ratio: float, *, fixed: bool, symmetric: bool, crown_hinge: bool) -> float:
    """The buckling H of a parabola with half span and EI of one, by Ritz's method on the rotation of half
    the axis.
    """
    terms = 16
    points, weights = legendre.leggauss(64)
    slope = 2 * ratio * (points + 1)
    secant, dx = np.hypot(1, slope), weights / 2
    rotation = legendre.legvander(points, terms - 1)
    curvature = 2 * legendre.legvander(points, terms - 2) @ legendre.legder(np.eye(terms))
    # The crown cannot move sideways in a symmetric mode, nor up in an antisymmetric one.
    held: list[np.ndarray] = [(dx * slope if symmetric else dx) @ rotation]
    if fixed:
        held.append(np.ones(terms))
    if symmetric and not crown_hinge:
        held.append((-1.0) ** np.arange(terms))
    free = np.linalg.svd(np.array(held))[2][len(held) :].T
    rotation, curvature = rotation @ free, curvature @ free
    bending, work = (curvature.T * dx / secant) @ curvature, (rotation.T * dx * secant**2) @ rotation
    return float(np.linalg.eigvals(np.linalg.solve(work, bending)).real.min())


@method("", "exact", Limit("rise/span", lambda a: a.rise / a.span, high=1))
def length_factor(*, form: Literal["three-hinged", "two-hinged", "fixed"], span: float, rise: float) -> float:
    """k, computed in place of the lost Fig. 3, so that the Euler load on k L is the quarter-point thrust.

    Assumes an axially rigid parabola of uniform I, with no shear strain, under a dead load uniform on the
    span.
    """
    thrust = min(
        _least_thrust(
            rise / span, fixed=form == "fixed", symmetric=symmetric, crown_hinge=form == "three-hinged"
        )
        for symmetric in (False, True)
    )
    critical = thrust * quarter_secant(span=span, rise=rise)
    return math.pi / math.sqrt(critical) / (2 * half_length(span=span, rise=rise) / span)


@method(
    "",
    "approximate",
    Limit("two-hinged rise/span", lambda a: None if a.form == "fixed" else a.rise / a.span, 0.16, 0.17),
    Limit("fixed rise/span", lambda a: a.rise / a.span if a.form == "fixed" else None, 0.1, 0.4),
)
def printed_length_factor(*, form: Form, span: float, rise: float) -> float:
    """The values of k that survive in the text: 0.7 if fixed, and 1.04 if two-hinged with rise/span = 0.165.

    Span and rise serve only to judge the range. Outside it, use `length_factor`.
    """
    return 0.7 if form == "fixed" else 1.04


@method("", "exact")
def euler_stress(*, modulus: float, slenderness: float) -> float:
    """Fe of an elastic column, with `slenderness` = kL/r."""
    return math.pi**2 * modulus / slenderness**2


@method("", "exact")
def euler_load(*, stiffness: float, effective_length: float) -> float:
    """Pc, or A Fe, of an elastic column whose EI is `stiffness`."""
    return math.pi**2 * stiffness / effective_length**2


def _magnifier(thrust: float, critical: float) -> float:
    require(
        thrust < critical, "thrust", f"must be under {critical:g}, at which this formula has the rib buckle"
    )
    return 1 / (1 - thrust / critical)


def _stable(factor: float) -> Limit:
    # Short of the pole by more than a limit's allowance for round-off.
    return Limit("thrust/critical", lambda a: a.thrust / a.critical, high=(1 - 1e-9) / factor)


@method("1", "approximate", _stable(1), zero="thrust")
def deflection_magnifier(*, thrust: float, critical: float) -> float:
    """AFs, on service live-load deflection; `critical` is the Euler load A Fe.

    Assumes a deflection shaped like the buckling mode. Nettleton magnifies neither the effects of
    temperature, shrinkage and rib shortening, nor anything in a tied arch.
    """
    return _magnifier(thrust, critical)


@method("2", "historic rule", _stable(1.7), zero="thrust")
def service_magnifier(*, thrust: float, critical: float) -> float:
    """AF, on live-load moment in service-load design: Eq. 1 with the thrust raised by 1.7."""
    return _magnifier(thrust, critical / 1.7)


@method("3", "historic rule", _stable(1.18), zero="thrust")
def load_factor_magnifier(*, thrust: float, critical: float) -> float:
    """AF, on live-load moment in load-factor design: Eq. 1 with the factored thrust raised by 1.18."""
    return _magnifier(thrust, critical / 1.18)


@method("", "historic rule", zero="steel_inertia")
def concrete_stiffness(
    *, modulus: float, inertia: float, steel_modulus: float, steel_inertia: float
) -> float:
    """EI of a cracked, creeping rib at ultimate load, from the gross `inertia` and that of the bars."""
    return modulus * inertia / 5 + steel_modulus * steel_inertia


@method("", "historic rule", _stable(1 / 0.85), zero="thrust")
def concrete_magnifier(*, thrust: float, critical: float) -> float:
    """On live-load moment under factored `thrust`; `critical` is the Euler load of `concrete_stiffness`."""
    return _magnifier(thrust, 0.85 * critical)

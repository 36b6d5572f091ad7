"""First estimates of size, weight, live-load moment and deflection."""

import math
from typing import Literal

from intrados.model import Units
from intrados.verification._inputs import one, require
from intrados.verification.nettleton.method import Form, Limit, method
from intrados.verification.nettleton.thrust import CROWN_THRUST, ROUNDED_CROWN_THRUST

_WEIGHTS = {
    "two-hinged": {"solid web": 0.18, "tied": 0.23, "truss": 0.15},
    "fixed": {"solid web": 0.16, "truss": 0.14},
}
DEFLECTION_LIMIT = 1200
"""The least span over live-load deflection that Nettleton suggests."""


@method("", "approximate")
def steel_depth(
    *, span: float, units: Units, rib: Literal["two-hinged", "fixed", "truss"] = "two-hinged"
) -> float:
    """A trial depth from Fig. 6, for a solid web with either ends, or for a two-hinged truss."""
    share = {"two-hinged": 1, "fixed": 0.8, "truss": 1.25}[rib]
    return share * span / (44 + 0.6 * math.sqrt(span / one(units, "ft")))


@method("", "approximate")
def span_over_deflection(*, span: float, depth: float, bending: float, units: Units) -> float:
    """Fig. 5, for a two-hinged steel rib; `bending` is the service live-load stress, magnified by Eq. 1."""
    return 600_000 * one(units, "ksi") / bending * depth / span


@method("30, 31, 32, 33, 34", "approximate")
def steel_weight(
    *, form: Form, rib: Literal["solid web", "tied", "truss"], span: float, units: Units
) -> float:
    """The weight of steel per area of a highway deck, floor framing included. Take 0.9 of it to find H."""
    require(rib in _WEIGHTS[form], "form", 'must be "two-hinged" for a tied arch')
    return (_WEIGHTS[form][rib] * span / one(units, "ft") + 20) * one(units, "psf")


@method("39", "approximate")
def hinged_equivalent_span(*, span: float) -> float:
    """The simple span whose greatest live-load moment is that at the quarter point of a two-hinged arch."""
    return 0.36 * span


@method("38", "approximate", Limit("Is/Ic", lambda a: a.inertia_ratio, 1, 4))
def fixed_equivalent_span(*, span: float, inertia_ratio: float) -> float:
    """As Eq. 39 for a fixed arch; `inertia_ratio` is I at the springing over I at the crown.

    The moment at the springing is about 2.5 times that at the quarter point. The range is ours: it ends at
    the ratio that Nettleton's appendix works out.
    """
    require(inertia_ratio < 10, "inertia_ratio", "must be under 10, at which this formula leaves no span")
    return 0.36 * (1 - 0.1 * inertia_ratio) * span


@method("40", "approximate", signed="load")
def panel_moment(*, load: float, panel: float, at: Literal["load", "midway"] = "load") -> float:
    """The extra moment in a smooth axis from equal point loads `panel` apart, in the limit of many panels."""
    return load * panel / (12 if at == "load" else -24)


@method("41, 41a", "approximate", signed="moment")
def live_deflection(*, form: Form, moment: float, span: float, stiffness: float) -> float:
    """The greatest live-load deflection, from the quarter-point EI and `moment`, magnified by Eq. 1.

    The two-hinged divisor is 41, where a uniform load on half a secant parabola gives 38.4.
    """
    return moment * span**2 / ((76 if form == "fixed" else 41) * stiffness)


@method("42b, 42c, 46d, 47d", "approximate", signed="strain")
def crown_rise(*, form: Form, span: float, rise: float, strain: float) -> float:
    """The rise of the crown under a uniform free `strain`, with round coefficients for a secant parabola."""
    return strain * (ROUNDED_CROWN_THRUST[form] * span**2 / rise + rise)


@method("", "exact", signed="strain")
def exact_crown_rise(*, form: Form, span: float, rise: float, strain: float) -> float:
    """What Eq. 42b and 42c round, for a parabola with I = Ic sec(slope) that strains only in bending."""
    return strain * (CROWN_THRUST[form] * span**2 / rise + rise)


@method("42, 42a, 46a, 47a", "approximate", zero="axial tie_stress")
def dead_crown_drop(
    *, form: Form, span: float, rise: float, axial: float, modulus: float, tie_stress: float = 0
) -> float:
    """The elastic drop of the crown, if the `axial` stress is the same all along the rib."""
    require(form == "two-hinged" or not tie_stress, "form", 'must be "two-hinged" for a tied arch')
    return ((axial + tie_stress) * ROUNDED_CROWN_THRUST[form] * span**2 / rise + axial * rise) / modulus


def _impact(loaded_length: float, units: Units) -> float:
    return 50 / (125 + loaded_length / one(units, "ft"))


@method("", "historic rule", Limit("impact", lambda a: _impact(a.loaded_length, a.units), high=0.3))
def impact(*, loaded_length: float, units: Units) -> float:
    """The impact fraction, without the highway code's cap of 0.3. Half the span serves as a first length."""
    return _impact(loaded_length, units)

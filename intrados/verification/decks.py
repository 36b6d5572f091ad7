"""Slab and stringer of a simple-span, rolled-beam deck.

After T. S. Katalenich, *An Analysis of a Rolled Beam, Deck Type Highway Bridge* (1948). Names that begin
`michigan_1936` are rules of the historic specification that he follows, and of no current code.
"""

import math
from typing import NamedTuple

from intrados.model import Units
from intrados.verification._inputs import not_negative, one, positive, require

__all__ = [
    "Deflection",
    "Slab",
    "Stringer",
    "lever_rule",
    "michigan_1936_impact",
    "michigan_1936_least_moment",
    "michigan_1936_slab",
    "stringer",
    "stringer_deflection",
]


class Slab(NamedTuple):
    """Actions per unit width of slab. `moment` is dead plus sagging live with impact; the rest have none."""

    effective_width: float
    dead_moment: float
    live_sagging: float
    live_hogging: float
    moment: float
    shear: float


class Stringer(NamedTuple):
    """Actions on one stringer. `moment` and `shear` are totals, with impact.

    `moment` adds maxima that stand at different places, so it is a little above the true envelope.
    The heavy wheel that gives `live_moment` stands at `wheel_at`, with the light one beyond it.
    """

    dead_moment: float
    live_moment: float
    wheel_at: float
    moment: float
    dead_shear: float
    live_shear: float
    shear: float


class Deflection(NamedTuple):
    """Downward movement at midspan, without impact."""

    dead: float
    live: float


def michigan_1936_impact(*, span: float, units: Units) -> float:
    """Impact as a fraction of live load: (L + 20)/(6L + 20), with L in feet."""
    positive(span=span)
    feet = span / one(units, "ft")
    return (feet + 20) / (6 * feet + 20)


def michigan_1936_slab(*, spacing: float, wheel: float, dead: float, impact: float, units: Units) -> Slab:
    """A slab continuous over stringers, under `dead` load per unit area and one wheel at mid-bay.

    The wheel spreads over 0.7 S + 2 ft, and gives +PS/5 (the value for an end bay) and -PS/6.
    """
    positive(spacing=spacing)
    not_negative(wheel=wheel, dead=dead, impact=impact)
    width = 0.7 * spacing + 2 * one(units, "ft")
    line = wheel / width
    dead_moment, sagging = dead * spacing**2 / 12, line * spacing / 5
    total = dead_moment + (1 + impact) * sagging
    shear = 5 * dead * spacing / 8 + 11 * line / 16
    return Slab(width, dead_moment, sagging, -line * spacing / 6, total, shear)


def michigan_1936_least_moment(*, lane_moment: float, spacing: float, units: Units) -> float:
    """The least live moment that a stringer may be designed for: its share of a lane 9 ft wide."""
    positive(spacing=spacing)
    not_negative(lane_moment=lane_moment)
    return lane_moment * spacing / (9 * one(units, "ft"))


def lever_rule(*, spacing: float, gauge: float, gap: float) -> float:
    """How many wheel lines an inner stringer carries under two trucks abreast, if the slab hinges over each.

    `gauge` lies between the wheels of one axle, and `gap` between the nearest wheels of the two trucks.
    """
    positive(spacing=spacing, gauge=gauge, gap=gap)
    return sum(max(0.0, 1 - offset / spacing) for offset in (gauge, 0.0, gap, gap + gauge))


def stringer(
    *,
    span: float,
    dead: float,
    heavy: float,
    light: float,
    wheelbase: float,
    impact: float = 0.0,
    least_moment: float = 0.0,
) -> Stringer:
    """A simple span under `dead` load per unit length and its share, `heavy` and `light`, of two axles.

    `least_moment` replaces the live moment in the total where it is the larger.
    """
    positive(span=span, heavy=heavy, wheelbase=wheelbase)
    not_negative(dead=dead, light=light, impact=impact, least_moment=least_moment)
    require(light <= heavy, "light", f"must not exceed heavy, {heavy:g}: swap the two")
    at = (span - wheelbase * light / (heavy + light)) / 2
    live = (heavy + light) * at**2 / span
    if at + wheelbase > span or live < heavy * span / 4:  # on a short span the heavy wheel does more alone
        at, live = span / 2, heavy * span / 4
    dead_moment, dead_shear = dead * span**2 / 8, dead * span / 2
    shear = heavy + light * max(0.0, 1 - wheelbase / span)
    moment = dead_moment + (1 + impact) * max(live, least_moment)
    return Stringer(dead_moment, live, at, moment, dead_shear, shear, dead_shear + (1 + impact) * shear)


def stringer_deflection(
    *, span: float, dead: float, heavy: float, light: float, wheelbase: float, rigidity: float
) -> Deflection:
    """Bending deflection for a `rigidity` EI, with the wheels placed for the greatest moment."""
    positive(rigidity=rigidity)
    at = stringer(span=span, dead=dead, heavy=heavy, light=light, wheelbase=wheelbase).wheel_at
    wheels = ((heavy, at), (light, max(0.0, span - at - wheelbase)))  # each from its nearer support
    live = math.fsum(load * x * (3 * span**2 - 4 * x**2) for load, x in wheels) / 48
    return Deflection(5 * dead * span**4 / (384 * rigidity), live / rigidity)

"""Cantilever abutments, wingwalls and footings by rigid-body statics, per unit length of wall.

After Katalenich (1948) and Geisler (1934). x runs from the toe towards the fill. Water is not considered.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from intrados.verification._inputs import finite, not_negative, positive, require

__all__ = [
    "Bearing",
    "Cantilever",
    "Fill",
    "FootingPressures",
    "Stability",
    "Wall",
    "WallActions",
    "bearing_pressure",
    "cantilever_wall",
    "earth_thrust",
    "hinged_footing",
    "rankine_coefficient",
    "stability",
]

Load = tuple[float, float]
"""A downward force and its x."""


class Bearing(NamedTuple):
    """Soil pressure, linear from `toe` at x = `start` to `heel` at x = `end`, and zero where the base lifts.

    `eccentricity` is that of the resultant from the middle of the base, positive towards the toe.
    """

    eccentricity: float
    toe: float
    heel: float
    start: float
    end: float


class Stability(NamedTuple):
    """Forces on the base, moments about the toe, and factors of safety, infinite if nothing pushes."""

    vertical: float
    horizontal: float
    resisting_moment: float
    overturning_moment: float
    overturning_factor: float
    sliding_factor: float
    bearing: Bearing


class Cantilever(NamedTuple):
    """Root actions. Positive moment stretches the toe's underside, the heel's top or the stem's back."""

    shear: float
    moment: float


class WallActions(NamedTuple):
    """`stem` is the earth's action alone, and `stem_thrust` the weight on the stem's base.

    `stem_moment` is about the middle of that base, as a beam element reports it. Katalenich designs for
    `stem_moment_about_face`, the front one, which is fair for the steel only. Under sloping fill he uses
    `heel_without_slope`, which omits the wedge of fill and the earth's downward drag, and is unsafe.
    """

    stability: Stability
    toe: Cantilever
    heel: Cantilever
    heel_without_slope: Cantilever
    stem: Cantilever
    stem_thrust: float
    stem_moment: float
    stem_moment_about_face: float


class FootingPressures(NamedTuple):
    """Soil pressure under a footing and on its rear face."""

    base: float
    face: float


@dataclass(frozen=True, kw_only=True)
class Wall:
    """`toe`, `stem` and `heel` are widths that add up to the base; `height` is the stem's, above the footing.

    `batter` is how much thinner the stem is at its top, taken from the side of the fill.
    """

    toe: float
    stem: float
    heel: float
    height: float
    footing_depth: float
    unit_weight: float
    batter: float = 0.0

    def __post_init__(self) -> None:
        positive(stem=self.stem, height=self.height, footing_depth=self.footing_depth)
        positive(unit_weight=self.unit_weight)
        not_negative(toe=self.toe, heel=self.heel, batter=self.batter)
        require(self.batter < self.stem, "batter", f"must be less than the stem's thickness, {self.stem:g}")

    @property
    def width(self) -> float:
        return self.toe + self.stem + self.heel


@dataclass(frozen=True, kw_only=True)
class Fill:
    """Soil that rises at `slope` from the top of the stem. `surcharge` is given as a further height of it."""

    unit_weight: float
    coefficient: float
    slope: float = 0.0
    surcharge: float = 0.0

    def __post_init__(self) -> None:
        positive(unit_weight=self.unit_weight, coefficient=self.coefficient)
        not_negative(surcharge=self.surcharge)
        require(0 <= self.slope < 90, "slope", f"must be from 0 to under 90 degrees, not {self.slope:g}")


def rankine_coefficient(*, friction_angle: float, slope: float = 0.0) -> float:
    """The coefficient of active pressure on a vertical plane. The pressure is parallel to the slope."""
    require(0 <= friction_angle < 90, "friction_angle", "must be from 0 to under 90 degrees")
    require(
        0 <= slope <= friction_angle, "slope", "must be from 0 to the friction angle: steeper fill slides"
    )
    cosine = math.cos(math.radians(slope))
    root = math.sqrt(cosine**2 - math.cos(math.radians(friction_angle)) ** 2)
    return cosine * (cosine - root) / (cosine + root)


def earth_thrust(*, fill: Fill, height: float) -> Cantilever:
    """The horizontal force on a vertical plane of this height, and its moment about the plane's foot."""
    positive(height=height)
    rate = fill.unit_weight * fill.coefficient * math.cos(math.radians(fill.slope))
    force = rate * height * (fill.surcharge + height / 2)
    return Cantilever(force, rate * height**2 * (fill.surcharge / 2 + height / 6))


def bearing_pressure(*, width: float, vertical: float, eccentricity: float) -> Bearing:
    """Pressure under a rigid base on soil that takes no tension: a triangle beyond the middle third."""
    positive(width=width, vertical=vertical)
    require(
        abs(eccentricity) < width / 2,
        "eccentricity",
        f"the resultant is {abs(eccentricity):g} from the middle of a base {width:g} wide, so the footing "
        "overturns: widen it",
    )
    contact = 3 * (width / 2 - abs(eccentricity))
    if contact >= width:
        mean, tilt = vertical / width, 6 * eccentricity / width
        return Bearing(eccentricity, mean * (1 + tilt), mean * (1 - tilt), 0.0, width)
    if eccentricity > 0:
        return Bearing(eccentricity, 2 * vertical / contact, 0.0, 0.0, contact)
    return Bearing(eccentricity, 0.0, 2 * vertical / contact, width - contact, width)


def hinged_footing(*, width: float, depth: float, vertical: float, horizontal: float) -> FootingPressures:
    """Geisler's check under a frame's leg: each reaction spreads evenly, and base friction is not counted."""
    positive(width=width, depth=depth, vertical=vertical)
    not_negative(horizontal=horizontal)
    return FootingPressures(vertical / width, horizontal / depth)


def stability(
    *,
    width: float,
    loads: Sequence[Load],
    horizontal: float,
    overturning_moment: float,
    friction: float,
    passive: float = 0.0,
) -> Stability:
    """Overturning about the toe, sliding and bearing. A `passive` force resists sliding and nothing else."""
    not_negative(horizontal=horizontal, overturning_moment=overturning_moment)
    not_negative(friction=friction, passive=passive)
    vertical, resisting = _about(loads, 0.0)
    finite(loads=resisting)
    require(vertical > 0, "loads", "must add up to a downward force, which is positive")
    eccentricity = width / 2 - (resisting - overturning_moment) / vertical
    return Stability(
        vertical,
        horizontal,
        resisting,
        overturning_moment,
        resisting / overturning_moment if overturning_moment else math.inf,
        (friction * vertical + passive) / horizontal if horizontal else math.inf,
        bearing_pressure(width=width, vertical=vertical, eccentricity=eccentricity),
    )


def cantilever_wall(
    *, wall: Wall, fill: Fill, friction: float, deck: Load | None = None, passive: float = 0.0
) -> WallActions:
    """An abutment, or a wingwall if no `deck` bears on it. Soil over the toe is ignored.

    As in Katalenich, the stem takes the earth pressure of the fill's height at the end of the heel, and no
    relief from its drag. Both err on the safe side.
    """
    back, width = wall.toe + wall.stem, wall.width
    top = back - wall.batter
    gradient = math.tan(math.radians(fill.slope))
    height = wall.height + gradient * (width - top)
    earth = earth_thrust(fill=fill, height=height + wall.footing_depth)
    on_stem = _stem_loads(wall, fill, gradient)
    if deck is not None:
        not_negative(deck=deck[0])
        require(
            wall.toe <= deck[1] <= top, "deck", f"must bear on the stem, at x from {wall.toe:g} to {top:g}"
        )
        on_stem.append(deck)
    slab, soil = wall.unit_weight * wall.footing_depth, fill.unit_weight
    level = _strip(back, width, slab + soil * (wall.height + fill.surcharge))
    wedge = _strip(back, width, soil * gradient * wall.batter, soil * gradient * (width - top))
    on_heel = [*level, *wedge, (earth.shear * gradient, width)]
    whole = stability(
        width=width,
        loads=[*on_stem, *on_heel, *_strip(0.0, back, slab)],
        horizontal=earth.shear,
        overturning_moment=earth.moment,
        friction=friction,
        passive=passive,
    )
    toe = _about([*_strip(0.0, wall.toe, slab), *_reaction(whole.bearing, 0.0, wall.toe)], wall.toe)
    under_heel = _reaction(whole.bearing, back, width)
    stem = earth_thrust(fill=fill, height=height)
    thrust, relief = _about(on_stem, wall.toe)
    return WallActions(
        stability=whole,
        toe=Cantilever(-toe.shear, toe.moment),
        heel=_about(on_heel + under_heel, back),
        heel_without_slope=_about(level + under_heel, back),
        stem=stem,
        stem_thrust=thrust,
        stem_moment=stem.moment - relief + thrust * wall.stem / 2,
        stem_moment_about_face=stem.moment - relief,
    )


def _stem_loads(wall: Wall, fill: Fill, gradient: float) -> list[Load]:
    """The stem's weight, and that of the fill over its batter."""
    back = wall.toe + wall.stem
    top, concrete = back - wall.batter, wall.unit_weight * wall.height
    deepest = fill.surcharge + wall.height + gradient * wall.batter
    return [
        *_strip(wall.toe, top, concrete),
        *_strip(top, back, concrete, 0.0),
        *_strip(top, back, fill.unit_weight * fill.surcharge, fill.unit_weight * deepest),
    ]


def _strip(start: float, end: float, first: float, last: float | None = None) -> list[Load]:
    """A pressure that is uniform, or linear from `first` to `last`, as the resultants of two triangles."""
    length = end - start
    last = first if last is None else last
    return [(first * length / 2, start + length / 3), (last * length / 2, end - length / 3)]


def _reaction(bearing: Bearing, start: float, end: float) -> list[Load]:
    """The soil's upward push on this part of the base."""
    start, end = max(start, bearing.start), min(end, bearing.end)
    if end <= start:
        return []
    rate = (bearing.heel - bearing.toe) / (bearing.end - bearing.start)
    first, last = (-bearing.toe - rate * (x - bearing.start) for x in (start, end))
    return _strip(start, end, first, last)


def _about(loads: Sequence[Load], root: float) -> Cantilever:
    return Cantilever(sum(force for force, _ in loads), sum(force * (x - root) for force, x in loads))

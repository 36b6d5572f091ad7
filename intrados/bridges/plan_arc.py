"""A deck's centre line that is a circular arc in plan.

A place on the deck is a station `s`, the distance along that line, and `y`, square to it and to the left.
"""

import math
from typing import Any, NamedTuple

# The plane of the curve is level. The roll then turns a member's local z upright again.
LEVEL_CURVE = [0.0, 1.0, 0.0]
_ROLL = 90.0


class PlanArc(NamedTuple):
    """It runs from the origin to X = `chord`, and bows towards +Y if its `radius` is positive."""

    chord: float
    radius: float

    @property
    def half_angle(self) -> float:
        """With the sign of the radius."""
        return math.asin(self.chord / (2 * self.radius))

    @property
    def length(self) -> float:
        return 2 * self.radius * self.half_angle

    def heading(self, s: float) -> float:
        """The angle from X to the tangent, about Z."""
        return self.half_angle - s / self.radius

    def stretch(self, y: float) -> float:
        """The length of the line at `y`, over that of the centre line."""
        return 1 + y / self.radius

    def point(self, s: float, y: float) -> tuple[float, float]:
        """Global X and Y."""
        half, heading = s / (2 * self.radius), self.heading(s)
        chord, way = 2 * self.radius * math.sin(half), self.half_angle - half
        return chord * math.cos(way) - y * math.sin(heading), chord * math.sin(way) + y * math.cos(heading)

    def station(self, x: float, y: float) -> float:
        """Where the line at `y` has this global X."""
        sine = min(max((self.chord / 2 - x) / (self.radius + y), -1.0), 1.0)
        return self.radius * (self.half_angle - math.asin(sine))

    def station_abreast(self, x: float, global_y: float) -> float:
        """That of the radius through this point."""
        heading = math.atan((self.chord / 2 - x) / (self.radius * math.cos(self.half_angle) + global_y))
        return self.radius * (self.half_angle - heading)

    def across(self, s: float, global_y: float) -> float:
        """The y at which the radius at `s` has this global Y."""
        return (global_y - self.point(s, 0.0)[1]) / math.cos(self.heading(s))

    def axis(self, length: float, y: float) -> dict[str, Any]:
        """The `axis` of the line at `y`, beside this length of the centre line."""
        return {"shape": "circle", "rise": 2 * (self.radius + y) * math.sin(length / (4 * self.radius)) ** 2}

    def member_keys(self, length: float, y: float) -> dict[str, Any]:
        return {"axis": self.axis(length, y), "up": list(LEVEL_CURVE), "roll": _ROLL}

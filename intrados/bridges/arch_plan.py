"""Where the parts of an arch bridge lie.

A place along the bridge is a panel point `p`, counted from 0 at the first springing and on through all the
spans. It has a fraction between the points: the crown of 13 panels is at 6.5.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from intrados.bridges.builder import Builder
from intrados.errors import Fault, ModelError, Place, wrong_input
from intrados.geometry.axes import make_curve
from intrados.geometry.curves import Curve
from intrados.model import AnyAxis, ArchBridge
from intrados.numerics.arrays import Floats, cross, unit

T = TypeVar("T")
PANELS = 10
_TOUCHING = 1e-4  # of the longest span


def each(given: T | tuple[T, ...], count: int) -> tuple[T, ...]:
    """A list as it is, or one value `count` times."""
    return given if isinstance(given, tuple) else (given,) * count


def rib_count(bridge: ArchBridge) -> int:
    return int(bridge.rib.count or (2 if bridge.rib.spacing else 1))


def label(stem: str, number: int, p: float) -> str:
    return f"{stem}{number}_{p:.10g}"


class Span(NamedTuple):
    number: int
    first: int  # the panel point of its first springing
    panels: int
    x: float
    length: float
    levels: tuple[float, float]
    axis: AnyAxis

    @property
    def last(self) -> int:
        return self.first + self.panels

    @property
    def crown(self) -> float:
        return self.first + self.panels / 2

    def fraction(self, p: float) -> float:
        return (p - self.first) / self.panels


class RibPlane(NamedTuple):
    """The plane in which a rib lies through all the spans, with its columns, hangers and tie."""

    number: int
    y: float  # at Z = 0
    tilt: float  # the Y that it gains for each unit of Z

    @property
    def up(self) -> Floats:
        return unit(np.array([0.0, self.tilt, 1.0]))

    @property
    def upright(self) -> list[float] | None:
        """The `up` that gives a post in this plane the axes of a vertical one: Iy acts along the span."""
        return [-1.0, 0.0, 0.0] if self.tilt else None

    def point(self, x: float, z: float) -> Floats:
        return np.array([x, self.y + self.tilt * z, z])


@dataclass(frozen=True)
class ArchPlan:
    bridge: ArchBridge
    spans: list[Span]
    ribs: list[RibPlane]
    curves: dict[tuple[int, int], Curve]  # by the numbers of rib and span
    _points: dict[tuple[int, float], Floats] = field(default_factory=dict)  # by rib and panel point

    @cached_property
    def last(self) -> int:
        return self.spans[-1].last

    @cached_property
    def _lasts(self) -> list[int]:
        return [span.last for span in self.spans]

    @cached_property
    def touching(self) -> float:
        """The gap below which two parts are at one place."""
        return _TOUCHING * max(span.length for span in self.spans)

    def span(self, p: float) -> Span:
        return self.spans[bisect_left(self._lasts, p)]

    def x(self, p: float) -> float:
        span = self.span(p)
        return span.x + span.fraction(p) * span.length

    def is_springing(self, p: float) -> bool:
        return p in (0, self.span(p).last)

    def is_crown_hinge(self, p: float) -> bool:
        return self.bridge.rib.hinges == 3 and p == self.span(p).crown

    def is_on_ground(self, p: float) -> bool:
        """Whether this is an abutment, at which the rib meets nothing but its support."""
        return p in (0, self.last) and self.bridge.tie is None

    def deck_level(self, p: float) -> float:
        if self.bridge.deck and self.bridge.deck.level is not None:
            return self.bridge.deck.level
        span = self.span(p)
        return span.levels[0] + span.fraction(p) * (span.levels[1] - span.levels[0])

    def points(self, rib: RibPlane, span: Span, places: Iterable[float]) -> Floats:
        """[place, 3] on the axis."""
        curve = self.curves[rib.number, span.number]
        return curve.point([[curve.at_fraction(span.fraction(p))] for p in places])[:, 0]

    def point(self, rib: RibPlane, p: float) -> Floats:
        """The panel points of a span are found together, when the first is asked for."""
        if (rib.number, p) not in self._points:
            span = self.span(p)
            places = [p] if p % 1 else range(span.first + (span.number > 1), span.last + 1)
            keys = ((rib.number, place) for place in places)
            self._points.update(zip(keys, self.points(rib, span, places), strict=True))
        return self._points[rib.number, p]

    def normal(self, rib: RibPlane, p: float) -> Floats:
        """Square to the axis, out of the extrados."""
        span = self.span(p)
        curve = self.curves[rib.number, span.number]
        tangent = curve.shape(np.array(curve.at_fraction(span.fraction(p))))[1]
        return unit(cross(tangent, cross(curve.up, curve.chord)))

    def summit(self, rib: RibPlane) -> float:
        """The highest Z of the axis, or of a truss's upper chord."""
        if self.bridge.rib.truss:
            return max(float(self.faces(rib, p)[1][2]) for p in range(self.last + 1))
        curves = (self.curves[rib.number, span.number] for span in self.spans)
        return max(float(curve.point(curve.breaks)[:, 2].max()) for curve in curves)

    def has_depth(self, p: float) -> bool:
        """Whether two chords, or two planes of bracing, stand apart here. They meet at a pin."""
        rib = self.bridge.rib
        if self.is_crown_hinge(p):
            return False
        if not self.is_springing(p):
            return True
        if rib.truss:
            return not rib.hinges or (rib.truss.pin == "lower" and p in (0, self.last))
        return self.is_on_ground(p)

    def faces(self, rib: RibPlane, p: float) -> tuple[Floats, Floats]:
        """The lower and upper chord of a truss, or planes of bracing; failing those, the axis twice."""
        point, truss, bracing = self.point(rib, p), self.bridge.rib.truss, self.bridge.bracing
        if truss and self.has_depth(p):
            springing, crown = each(truss.depth, 2)
            step = (crown + (springing - crown) * (2 * self.span(p).fraction(p) - 1) ** 2) * rib.up
            return (point, point + step) if truss.pin == "lower" else (point - step / 2, point + step / 2)
        if bracing and bracing.depth and self.has_depth(p):
            step = bracing.depth * self.normal(rib, p)
            return point - step / 2, point + step / 2
        return point, point

    def reach(self, rib: RibPlane, p: float) -> tuple[float, float]:
        """The Z from which a hanger would hang, and that on which a column would stand."""
        lower, upper = self.faces(rib, p) if self.bridge.rib.truss else (self.point(rib, p),) * 2
        return float(lower[2]), float(upper[2])

    def is_hung(self, rib: RibPlane, p: float) -> bool:
        return not self.is_springing(p) and self.reach(rib, p)[1] > self.deck_level(p)


def _spans(bridge: ArchBridge) -> list[Span]:
    lengths = each(bridge.span, 1)
    levels = bridge.springings or (0.0,) * (len(lengths) + 1)
    panels = each(bridge.panels or PANELS, len(lengths))
    axes: tuple[AnyAxis, ...] = each(bridge.rib.axis, len(lengths))
    spans, first, x = [], 0, 0.0
    for i, length in enumerate(lengths):
        spans.append(Span(i + 1, first, int(panels[i]), x, length, (levels[i], levels[i + 1]), axes[i]))
        first, x = first + int(panels[i]), x + length
    return spans


def _planes(bridge: ArchBridge) -> list[RibPlane]:
    count, spacing = rib_count(bridge), bridge.rib.spacing or 0.0
    half, tilt = (count - 1) / 2, math.tan(math.radians(bridge.rib.lean or 0.0))
    return [RibPlane(i + 1, (i - half) * spacing, tilt * (half - i) / (half or 1)) for i in range(count)]


def make_plan(builder: Builder, bridge: ArchBridge) -> ArchPlan:
    """Raises ModelError if an axis cannot be drawn."""
    plan = ArchPlan(bridge, _spans(bridge), _planes(bridge), {})
    for span in plan.spans:
        place: Place = ("bridge", "rib", "axis")
        if isinstance(bridge.rib.axis, tuple):
            place += (span.number - 1,)
        try:
            for rib in plan.ribs:
                start = rib.point(span.x, span.levels[0])
                chord = rib.point(span.x + span.length, span.levels[1]) - start
                curve = plan.curves[rib.number, span.number] = make_curve(span.axis, start, chord, rib.up)
                if curve.point(curve.at_fraction(0.5))[2] <= sum(span.levels) / 2 + plan.touching:
                    raise wrong_input("it does not rise above its springings; give it more rise")
        except ModelError as error:
            faults = (Fault((*place, *fault.place), fault.message) for fault in error.faults)
            builder.faults += [fault for fault in faults if fault not in builder.faults]
    builder.stop_if_refused()
    return plan

"""Where the parts of an arch bridge lie.

A place along the bridge is a panel point `p`, counted from 0 at the first springing and on through all the
spans. It has a fraction between the points: the crown of 13 panels is at 6.5.
"""

import math
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from intrados.bridges.builder import Builder
from intrados.bridges.plan_arc import PlanArc
from intrados.errors import Fault, ModelError, Place, wrong_input
from intrados.geometry.axes import make_curve
from intrados.geometry.curves import Curve
from intrados.model import AnyAxis, ArchBridge
from intrados.numerics.arrays import Floats, cross, unit

T = TypeVar("T")
PANELS = 10
UPRIGHT = (-1.0, 0.0, 0.0)  # the `up` that gives a leaning post the axes of a vertical one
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
    """The plane in which a rib lies through all the spans, with its columns.

    Its hangers and tie lie in it too, unless the deck is curved.
    """

    number: int
    y: float  # at Z = 0
    tilt: float  # the Y that it gains for each unit of Z
    across: float  # the y on the deck of its tie and hangers
    overrun: float = 0.0  # how far it starts before X = 0, and ends after the span, to meet a curved tie

    @property
    def up(self) -> Floats:
        return unit(np.array([0.0, self.tilt, 1.0]))

    @property
    def upright(self) -> list[float] | None:
        return list(UPRIGHT) if self.tilt else None

    def point(self, x: float, z: float) -> Floats:
        return np.array([x, self.y + self.tilt * z, z])

    def springing(self, span: Span, is_last: bool) -> Floats:
        x = span.x + span.length + self.overrun if is_last else span.x - self.overrun
        return self.point(x, span.levels[is_last])


@dataclass(frozen=True)
class ArchPlan:
    bridge: ArchBridge
    spans: list[Span]
    ribs: list[RibPlane]
    curves: dict[tuple[int, int], Curve]  # by the numbers of rib and span
    arc: PlanArc | None  # the deck's centre line, if it is curved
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
        """That of its nodes, which in a tied arch lie with the ties."""
        if self.bridge.deck and self.bridge.deck.level is not None and not self.bridge.tie:
            return self.bridge.deck.level
        span = self.span(p)
        return span.levels[0] + span.fraction(p) * (span.levels[1] - span.levels[0])

    @cached_property
    def lift(self) -> float:
        """How far the deck's axis lies above its nodes."""
        deck = self.bridge.deck
        return deck.level - self.deck_level(0) if deck and deck.level is not None else 0.0

    def station(self, p: float) -> float:
        """The distance along the deck in plan. A curve that stands on columns keeps its panels over them."""
        if not self.arc:
            return self.x(p)
        if self.bridge.columns and 0 < p < self.last:
            middle = sum(rib.across for rib in self.ribs) / len(self.ribs)
            return self.arc.station_abreast(self.x(p), middle)
        return self.arc.length * (self.x(p) / self.arc.chord)

    def deck_point(self, p: float, y: float, shift: float = 0.0) -> list[float]:
        """The place at `y` from the centre line, and `shift` along it from a panel point."""
        s = self.station(p) + shift
        return [*(self.arc.point(s, y) if self.arc else (s, y)), self.deck_level(p)]

    def foot(self, rib: RibPlane, p: float) -> float:
        """The y at which a rib carries the deck. Hangers follow a curve, and columns stay over the rib."""
        if not self.arc or self.bridge.tie or p in (0, self.last) or self.is_hung(rib, p):
            return rib.across
        return self.arc.across(self.station(p), rib.across)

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


def _planes(bridge: ArchBridge, level: float, arc: PlanArc | None) -> Iterator[RibPlane]:
    """`level` is that of the deck's nodes. Tied ribs spring from the radial ends of a curved deck."""
    count, spacing = rib_count(bridge), bridge.rib.spacing or 0.0
    half, outer = (count - 1) / 2, math.tan(math.radians(bridge.rib.lean or 0.0))
    for i in range(count):
        y, tilt = (i - half) * spacing + (bridge.rib.y or 0.0), outer * (half - i) / half if half else outer
        across = y + tilt * level
        if arc and bridge.tie:
            x, y = arc.point(0.0, across)
            yield RibPlane(i + 1, y - tilt * level, tilt, across, -x)
        else:
            yield RibPlane(i + 1, y, tilt, across)


def make_plan(builder: Builder, bridge: ArchBridge) -> ArchPlan:
    """Raises ModelError if an axis cannot be drawn."""
    spans, deck = _spans(bridge), bridge.deck
    arc = PlanArc(spans[-1].x + spans[-1].length, deck.radius) if deck and deck.radius else None
    level = deck.level if deck and deck.level is not None and not bridge.tie else spans[0].levels[0]
    plan = ArchPlan(bridge, spans, list(_planes(bridge, level, arc)), {}, arc)
    for span in plan.spans:
        place: Place = ("bridge", "rib", "axis")
        if isinstance(bridge.rib.axis, tuple):
            place += (span.number - 1,)
        try:
            for rib in plan.ribs:
                start = rib.springing(span, is_last=False)
                chord = rib.springing(span, is_last=True) - start
                curve = plan.curves[rib.number, span.number] = make_curve(span.axis, start, chord, rib.up)
                if curve.point(curve.at_fraction(0.5))[2] <= sum(span.levels) / 2 + plan.touching:
                    raise wrong_input("it does not rise above its springings; give it more rise")
        except ModelError as error:
            faults = (Fault((*place, *fault.place), fault.message) for fault in error.faults)
            builder.faults += [fault for fault in faults if fault not in builder.faults]
    builder.stop_if_refused()
    return plan

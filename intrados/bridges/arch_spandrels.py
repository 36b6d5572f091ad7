"""What joins the deck to the ribs: columns, hangers, and the link at a tied crown."""

import math
from typing import Any

from intrados.bridges.arch_deck import Floor, tied_crowns
from intrados.bridges.arch_plan import UPRIGHT, ArchPlan, RibPlane, label
from intrados.bridges.arch_ribs import LOWER, UPPER, Ribs, pins
from intrados.bridges.builder import Builder
from intrados.model import Hangers

_SLOPE = 60.0  # degrees
_STEPS = 20  # places in a panel for the top of a network hanger, so that no two leave a sliver of rib


class _Hangings:
    """The places on one rib from which the panel points hang."""

    def __init__(self, plan: ArchPlan, hangers: Hangers, rib: RibPlane) -> None:
        self._plan, self._given, self._rib = plan, hangers, rib
        self._heights: dict[int, list[float]] = {}  # by span, at every step

    def _network_top(self, p: float, way: int) -> float:
        """Where a line from the deck, climbing at the slope in the plane of the rib, meets it."""
        plan, span = self._plan, self._plan.span(p)
        if span.number not in self._heights:
            places = (span.first + step / _STEPS for step in range(_STEPS * span.panels + 1))
            self._heights[span.number] = plan.points(self._rib, span, places)[:, 2].tolist()
        heights, foot = self._heights[span.number], round(_STEPS * (p - span.first))
        level, upward = plan.deck_level(p), float(self._rib.up[2])
        climb = span.length / (_STEPS * span.panels) * math.tan(math.radians(self._given.slope or _SLOPE))

        def gap(step: int) -> float:
            return (heights[foot + way * step] - level) / upward - step * climb

        low, high = 0, len(heights) - 1 - foot if way > 0 else foot
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (middle, high) if gap(middle) > 0 else (low, middle)
        return p + way * max(min(low, high, key=lambda step: abs(gap(step))), 1) / _STEPS

    def tops(self, p: float) -> dict[str, float]:
        """By the suffix of each hanger's name."""
        plan, pattern = self._plan, self._given.pattern
        if pattern == "vertical":
            return {"": p}
        tops = {
            suffix: p + way / 2 if pattern == "inclined" else self._network_top(p, way)
            for suffix, way in (("a", -1), ("b", 1))
        }
        above = plan.deck_level(p) + plan.touching
        return {suffix: top for suffix, top in tops.items() if plan.point(self._rib, top)[2] > above} or {
            "": p
        }


def add_spandrels(builder: Builder, plan: ArchPlan, ribs: Ribs, floor: Floor) -> None:
    columns, hangers, crowns = plan.bridge.columns, plan.bridge.hangers, tied_crowns(plan)
    add = builder.member
    for rib in plan.ribs:
        up = list(UPRIGHT) if plan.arc else rib.upright
        hangings = hangers and _Hangings(plan, hangers, rib)
        for p in floor.points[1:-1]:
            if p in crowns:
                ends = ribs.joint(rib, p, UPPER), floor.node(rib, p)
                release = pins(plan.is_crown_hinge(p), False)
                name = label("link", rib.number, p)
                add(name, *ends, "links", "deck.crown", kind="rigid", up=up, release=release)
            elif hangers and hangings and plan.is_hung(rib, p):
                side = LOWER if plan.reach(rib, p)[0] > plan.deck_level(p) else UPPER
                for suffix, top in hangings.tops(p).items():
                    ends = floor.node(rib, p), ribs.joint(rib, top, side)
                    name = label("hanger", rib.number, p) + suffix
                    keys: dict[str, Any] = {"section": hangers.section, "kind": hangers.kind}
                    keys |= {"sag": True} if hangers.sag else {}
                    add(name, *ends, "hangers", "hangers", **keys)
            elif columns:
                ends, rocks = (ribs.joint(rib, p, UPPER), floor.node(rib, p)), columns.ends == "rocker"
                release = pins(rocks or plan.is_crown_hinge(p), rocks)
                name, section = label("column", rib.number, p), columns.section
                add(name, *ends, "columns", "columns", section=section, up=up, release=release)

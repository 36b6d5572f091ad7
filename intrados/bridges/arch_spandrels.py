"""What joins the deck to the ribs: columns, hangers, and the link at a tied crown."""

import math

from intrados.bridges.arch_deck import Floor, tied_crowns
from intrados.bridges.arch_plan import ArchPlan, RibPlane, label
from intrados.bridges.arch_ribs import LOWER, UPPER, Ribs, pins
from intrados.bridges.builder import Builder
from intrados.model import Hangers

_SLOPE = 60.0  # degrees
_STEPS = 20  # places in a panel for the top of a network hanger, so that no two leave a sliver of rib


def _network_top(plan: ArchPlan, rib: RibPlane, p: float, way: int, slope: float) -> float:
    """Where a line from the deck, climbing at `slope` in the plane of the rib, meets it."""
    span, level = plan.span(p), plan.deck_level(p)

    def gap(step: int) -> float:
        top = p + way * step / _STEPS
        climb = abs(plan.x(top) - plan.x(p)) * math.tan(math.radians(slope))
        return float((plan.point(rib, top)[2] - level) / rib.up[2] - climb)

    low, high = 0, round(_STEPS * (span.last - p if way > 0 else p - span.first))
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if gap(middle) > 0 else (low, middle)
    return p + way * max(min(low, high, key=lambda step: abs(gap(step))), 1) / _STEPS


def _tops(plan: ArchPlan, hangers: Hangers, rib: RibPlane, p: float) -> dict[str, float]:
    """The places on the rib from which a panel point hangs, by the suffix of each hanger's name."""
    if hangers.pattern == "vertical":
        return {"": p}
    tops = {
        suffix: p + way / 2
        if hangers.pattern == "inclined"
        else _network_top(plan, rib, p, way, hangers.slope or _SLOPE)
        for suffix, way in (("a", -1), ("b", 1))
    }
    above = plan.deck_level(p) + plan.touching
    return {suffix: top for suffix, top in tops.items() if plan.point(rib, top)[2] > above} or {"": p}


def add_spandrels(builder: Builder, plan: ArchPlan, ribs: Ribs, floor: Floor) -> None:
    columns, hangers, crowns = plan.bridge.columns, plan.bridge.hangers, tied_crowns(plan)
    add = builder.member
    for rib in plan.ribs:
        for p in floor.points[1:-1]:
            if p in crowns:
                ends = ribs.joint(rib, p, UPPER), floor.node(rib, p)
                release = pins(plan.is_crown_hinge(p), False)
                name = label("link", rib.number, p)
                add(name, *ends, "links", "deck.crown", kind="rigid", up=rib.upright, release=release)
            elif hangers and plan.is_hung(rib, p):
                side = LOWER if plan.reach(rib, p)[0] > plan.deck_level(p) else UPPER
                for suffix, top in _tops(plan, hangers, rib, p).items():
                    ends = floor.node(rib, p), ribs.joint(rib, top, side)
                    name = label("hanger", rib.number, p) + suffix
                    add(name, *ends, "hangers", "hangers", section=hangers.section, kind=hangers.kind)
            elif columns:
                ends, rocks = (ribs.joint(rib, p, UPPER), floor.node(rib, p)), columns.ends == "rocker"
                release = pins(rocks or plan.is_crown_hinge(p), rocks)
                name, section = label("column", rib.number, p), columns.section
                add(name, *ends, "columns", "columns", section=section, up=rib.upright, release=release)

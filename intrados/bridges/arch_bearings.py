"""The bearings at the ends of an arch's deck, or under a tied arch."""

import math
from typing import Any

from intrados.bridges.arch_deck import Floor, pinned_ends
from intrados.bridges.arch_plan import ArchPlan
from intrados.bridges.builder import Builder


def rests_on_edges(plan: ArchPlan) -> bool:
    """Whether the deck is a slab with no beam to stand on a bearing."""
    deck = plan.bridge.deck
    return bool(deck and deck.slab and not (plan.bridge.tie or deck.section or deck.floor_beam))


def _support(plan: ArchPlan, p: int, held: list[str], is_guide: bool = False) -> list[str] | dict[str, Any]:
    """On a curve it has the axes of the deck. A mere guide points at the other end, as the deck grows."""
    springs = dict(plan.bridge.bearings or {})
    support: dict[str, Any] = {"springs": springs} if springs else {}
    if plan.arc and not is_guide:
        support["skew"] = {"z": math.degrees(plan.arc.heading(plan.station(p)))}
    held = [dof for dof in held if dof not in springs]
    return {"fix": held, **support} if support else held


def edge_support(plan: ArchPlan, p: int) -> list[str] | dict[str, Any] | None:
    """What holds a slab all along its edge at this panel point."""
    if p not in (0, plan.last) or not rests_on_edges(plan):
        return None
    is_pinned = pinned_ends(plan)[p > 0]
    return _support(plan, p, ["ux"] * is_pinned + ["uz"], not is_pinned)


def add_bearings(builder: Builder, plan: ArchPlan, floor: Floor) -> None:
    """Of several in a row, only one place is held sideways, which lets the deck expand."""
    bridge, springs = plan.bridge, plan.bridge.bearings or {}
    origin = "bearings" if springs else "tie" if bridge.tie else "deck"
    for p, is_pinned in zip((0, plan.last), pinned_ends(plan), strict=True):
        nodes = [] if rests_on_edges(plan) else floor.bearing_nodes(p)
        joined = len(nodes) != 1 and bridge.deck is not None
        held = dict.fromkeys(nodes, ["ux"] * is_pinned + (["uz"] if joined else ["uy", "uz", "rx"]))
        is_guide = joined and not is_pinned and "uy" not in springs
        supports = {node: _support(plan, p, dofs, is_guide) for node, dofs in held.items()}
        if joined and "uy" not in springs:
            has_beam = bridge.deck and bridge.deck.floor_beam
            guided = floor.middle(p) if has_beam or not nodes else nodes[(len(nodes) - 1) // 2]
            support = _support(plan, p, sorted([*held.get(guided, []), "uy"]), is_guide)
            if guided not in held and isinstance(support, dict):
                support.pop("springs", None)
            supports[guided] = support
        for node, support in supports.items():
            builder.add("supports", node, support, origin)

"""An arch bridge from its description."""

from intrados.bridges.arch_bearings import add_bearings
from intrados.bridges.arch_bracing import add_bracing
from intrados.bridges.arch_deck import Floor
from intrados.bridges.arch_faults import key_faults, shape_faults
from intrados.bridges.arch_plan import make_plan
from intrados.bridges.arch_ribs import Ribs
from intrados.bridges.arch_slab import add_arch_slab
from intrados.bridges.arch_spandrels import add_spandrels
from intrados.bridges.builder import Builder, Deck
from intrados.model import ArchBridge


def build_arch(builder: Builder, bridge: ArchBridge) -> None:
    for key, message in key_faults(bridge, builder.known):
        builder.refuse(key, message)
    builder.stop_if_refused()
    plan = make_plan(builder, bridge)
    for key, message in shape_faults(plan):
        builder.refuse(key, message)
    builder.stop_if_refused()

    ribs = Ribs(builder, plan)
    lines, slab = ribs.build(), None
    if bridge.bracing:
        add_bracing(builder, plan, ribs, bridge.bracing)
    if bridge.deck or bridge.tie:
        floor = Floor(builder, plan, ribs)
        lines = floor.add_lines()
        add_spandrels(builder, plan, ribs, floor)
        add_bearings(builder, plan, floor)
        if bridge.deck:
            floor.add_floor_beams()
            if bridge.deck.holds_top_flange:
                floor.add_flange_holds(lines)
            if bridge.deck.slab:
                slab = add_arch_slab(builder, plan, floor, bridge.deck.slab)
    elif bridge.rib.lean:
        return  # a road cannot stand on ribs that curve in plan
    edges = (-bridge.width / 2, bridge.width / 2) if bridge.width else None
    builder.deck = Deck(lines, edges, slab=slab, arc=plan.arc)

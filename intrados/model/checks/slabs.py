"""Warnings about a bridge's slab that is counted twice, or left out of a load."""

from collections.abc import Iterator

from intrados.errors import Fault
from intrados.model.schema import AnyLoad, ArchBridge, BeamBridge, DeckSlab
from intrados.model.tables import Tables
from intrados.model.wording import shown

_COVERED = 0.9  # of the deck's width


def _counted_twice(tables: Tables, slab: DeckSlab, name: str, count: float, width: float) -> Iterator[Fault]:
    section = tables.sections[name]
    if section.material == slab.material and count * (getattr(section, "width", 0) or 0) >= _COVERED * width:
        cause = f"the beams of section {shown(name)} already cover the deck, in the same material"
        mend = "if they include the slab, its weight and stiffness count twice, so give them without it"
        yield Fault(("bridge", "deck", "slab"), f"{cause}; {mend}")


def _reaches_plates(tables: Tables, load: AnyLoad) -> bool:
    return not (names := getattr(load, "members", None)) or bool(tables.plates_in(names))


def _left_out(tables: Tables) -> Iterator[Fault]:
    """An arch's group `deck` has no plate. A slab's weight may come from another case, or from a stage."""
    every = [load for case in tables.cases.values() for load in case.loads]
    staged = any(spec.type == "stages" for spec in tables.analyses.values())
    for name, case in tables.cases.items():
        for i, load in enumerate(case.loads):
            if load.type not in ("temperature", "strain", *["self_weight"] * (not staged)):
                continue
            alike = (
                one for one in (every if load.type == "self_weight" else case.loads) if one.type == load.type
            )
            if "deck" in (getattr(load, "members", None) or ()) and not any(
                _reaches_plates(tables, one) for one in alike
            ):
                cause = 'the group "deck" holds only beams, so the slab has none of this load'
                mend = 'add "slab", or list the beams by other names if that is meant'
                yield Fault(("cases", name, "loads", i, "members"), f"{cause}; {mend}")


def doubtful_slab(tables: Tables) -> Iterator[Fault]:
    bridge = tables.bridge
    if isinstance(bridge, ArchBridge) and (deck := bridge.deck) and deck.slab and bridge.width:
        if deck.section:
            yield from _counted_twice(tables, deck.slab, deck.section, deck.stringers or 1, bridge.width)
        yield from _left_out(tables)
    elif isinstance(bridge, BeamBridge) and bridge.deck:
        beams, count = bridge.stringers, bridge.stringers.count or 1
        width = bridge.width or count * (beams.spacing or 0.0)
        yield from _counted_twice(tables, bridge.deck.slab, beams.section, count, width)

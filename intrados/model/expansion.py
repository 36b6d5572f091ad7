"""How a `[bridge]` or a `[mesh]` becomes plain entries. Bridges are built above this layer, and handed in."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from intrados.errors import Fault, Place
from intrados.model.schema import AnyBridge, AnyBridgeLoad, AnyLoad, AnySection, Material, Units
from intrados.model.schema.footfall import Walkway
from intrados.model.tables import Tables

Tree = dict[str, Any]
# Finds what is wrong with a load only because of how the bridge is modelled.
LoadCheck = Callable[[AnyLoad, Place, Tables], Iterable[Fault]]

# The file's tables in which the names of a generated table may not be used; by default only the same table.
_PARTS = ("members", "plates", "groups")
_SHARED_NAMES = {**dict.fromkeys(_PARTS, _PARTS), "supports": ()}


@dataclass(frozen=True)
class Known:
    """What a generator may consult besides the bridge itself."""

    units: Units
    plane: bool
    materials: Mapping[str, Material]
    sections: Mapping[str, AnySection]


@dataclass(frozen=True)
class Generated:
    maker: str  # the top-level key
    tables: Mapping[str, Tree]  # entries as a file would have them, by table
    origins: Mapping[Place, Place]  # (table, name) -> the key of the maker that gave rise to it


@dataclass(frozen=True)
class Expansion(Generated):
    loads: Callable[[AnyBridgeLoad, Place], list[Tree]]  # one or more plain loads; raises ModelError
    checks: Sequence[LoadCheck] = ()
    # How far each lengthwise member and plate of a curved deck lies to the left of its centre line.
    asides: Mapping[str, float] = field(default_factory=dict)
    walkway: Walkway | None = None


# Raises ModelError, with places in the bridge, if it cannot be built.
Expander = Callable[[AnyBridge, Known], Expansion]


def merged(written: Mapping[str, Tree], expansion: Generated) -> tuple[dict[str, Tree], list[Fault]]:
    """The generated entries, then the file's own. Its support replaces a generated one, and [] removes it."""
    makes = f"the {expansion.maker} makes a"
    clashes = [
        Fault((own, name), f"{makes} {table.removesuffix('s')} with this name; rename yours")
        for table, entries in expansion.tables.items()
        for own in _SHARED_NAMES.get(table, (table,))
        for name in written[own]
        if name in entries
    ]
    tables = {table: {**entries, **written[table]} for table, entries in expansion.tables.items()}
    for node in expansion.tables.get("supports", ()):
        if isinstance(given := tables["supports"][node], list | tuple) and not given:
            del tables["supports"][node]
    return tables, clashes


def traced(faults: Iterable[Fault], origins: Mapping[Place, Place]) -> Iterator[Fault]:
    """Faults in generated entries, put at the keys that the user wrote."""
    return (Fault(origins.get(fault.place[:2], fault.place), fault.message) for fault in faults)

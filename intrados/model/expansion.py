"""How a `[bridge]` table becomes plain entries. The generators live above this layer, and are handed in."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from intrados.errors import Fault, Place
from intrados.model.schema import AnyBridge, AnyBridgeLoad, AnySection, Material, Units

Tree = dict[str, Any]


@dataclass(frozen=True)
class Known:
    """What a generator may consult besides the bridge itself."""

    units: Units
    plane: bool
    materials: Mapping[str, Material]
    sections: Mapping[str, AnySection]


@dataclass(frozen=True)
class Expansion:
    tables: Mapping[str, Tree]  # entries as a file would have them, by table
    origins: Mapping[Place, Place]  # (table, name) -> the key of the bridge that gave rise to it
    loads: Callable[[AnyBridgeLoad, Place], list[Tree]]  # one or more plain loads; raises ModelError


# Raises ModelError, with places in the bridge, if it cannot be built.
Expander = Callable[[AnyBridge, Known], Expansion]


def merged(
    written: Mapping[str, Mapping[str, Any]], expansion: Expansion
) -> tuple[dict[str, Tree], list[Fault]]:
    """The generated entries, then the file's own. A support in the file replaces the generated one."""
    cause = "the bridge makes an entry with this name; rename yours"
    clashes = [
        Fault((table, name), cause)
        for table, entries in expansion.tables.items()
        for name in written[table]
        if name in entries and table != "supports"
    ]
    return {table: {**entries, **written[table]} for table, entries in expansion.tables.items()}, clashes


def traced(faults: Iterable[Fault], origins: Mapping[Place, Place]) -> Iterator[Fault]:
    """Faults in generated entries, put at the keys that the user wrote."""
    return (Fault(origins.get(fault.place[:2], fault.place), fault.message) for fault in faults)

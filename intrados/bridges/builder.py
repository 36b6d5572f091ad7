"""Collects the entries of a plain model, each with the key of the bridge that it comes from."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

from intrados.errors import Fault, ModelError, Place
from intrados.model.expansion import Known, LoadCheck, Tree


class Piece(NamedTuple):
    """A member of a deck line, drawn towards +X."""

    member: str
    start: float  # global X
    end: float


class DeckLine(NamedTuple):
    y: float  # where it starts
    pieces: list[Piece]


@dataclass(frozen=True)
class Deck:
    """What deck loads stand on: a spine, stringers or, under a filled spandrel, the ribs."""

    lines: list[DeckLine]  # in order of y
    edges: tuple[float, float] | None  # the y of its two edges, where a width is known
    drift: float = 0.0  # the y that a line gains for each unit of x, where the roadway is skew to X
    stagger: float = 0.0  # the x that a line starts later for each unit of y, where supports are skew to Y


@dataclass
class Builder:
    """`origin` is a path of keys inside `[bridge]`, joined by dots: "rib.section"."""

    known: Known
    tables: dict[str, Tree] = field(default_factory=dict)
    origins: dict[Place, Place] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    deck: Deck | None = None
    checks: list[LoadCheck] = field(default_factory=list)

    def add(self, table: str, name: str, entry: Any, origin: str) -> str:
        self.tables.setdefault(table, {})[name] = entry
        self.origins[table, name] = _place(origin)
        return name

    def member(self, name: str, first: str, second: str, group: str, origin: str, **keys: Any) -> str:
        """Keys that are None are left out. Several groups are separated by spaces."""
        for one in group.split():
            self.tables.setdefault("groups", {}).setdefault(one, []).append(name)
        given = {key: value for key, value in keys.items() if value is not None}
        return self.add("members", name, {"nodes": [first, second], **given}, origin)

    def refuse(self, origin: str, message: str) -> None:
        self.faults.append(Fault(_place(origin), message))

    def stop_if_refused(self) -> None:
        if self.faults:
            raise ModelError(self.faults)


def _place(origin: str) -> Place:
    return ("bridge", *filter(None, origin.split(".")))

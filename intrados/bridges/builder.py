"""Collects the entries of a plain model, each with the key of the bridge that it comes from."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, NamedTuple

from intrados.bridges.plan_arc import PlanArc
from intrados.errors import Fault, ModelError, Place
from intrados.model.checks.stresses import warps
from intrados.model.expansion import Known, LoadCheck, Tree
from intrados.model.trees import ReadOnlyDict

_SPANS = (1e-9, 1e12)  # in any unit of length
_RATIO = 1e6


class Piece(NamedTuple):
    """A member of a girder, drawn towards +X."""

    member: str
    start: float  # global X; on a deck that is curved in plan, the station on its centre line
    end: float


class Girder(NamedTuple):
    """A line of members that carries deck loads."""

    y: float  # where it starts
    pieces: list[Piece]


class Surface(NamedTuple):
    """Plates in a row, each with AB towards +X and AD towards +Y. They are as wide as one another."""

    pieces: list[Piece]  # each with its X on the line y = 0; at a joint they meet, whatever the gap
    sides: tuple[float, float]  # the y of AB and of DC, where the deck starts
    gaps: Mapping[str, float] = ReadOnlyDict()  # by how much each plate is shorter than its piece
    secant: float = 1.0  # of the gradient
    lift: float = 0.0  # of the deck's axis above the plates' nodes


@dataclass(frozen=True)
class Deck:
    """What deck loads stand on: a slab, a spine, stringers or, under a filled spandrel, the ribs."""

    lines: list[Girder]  # in order of y
    edges: tuple[float, float] | None  # the y of its two edges, where a width is known
    drift: float = 0.0  # the y that a line gains for each unit of x, where the roadway is skew to X
    stagger: float = 0.0  # the x that a line starts later for each unit of y, where supports are skew to Y
    slab: Surface | None = None  # if there is one, it takes the loads in place of the lines
    arc: PlanArc | None = None  # where it is curved in plan; y is then measured from this centre line


@dataclass
class Builder:
    """`origin` is a path of keys inside `[bridge]`, joined by dots: "rib.section"."""

    known: Known
    tables: dict[str, Tree] = field(default_factory=dict)
    origins: dict[Place, Place] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    deck: Deck | None = None
    checks: list[LoadCheck] = field(default_factory=list)
    asides: dict[str, float] = field(default_factory=dict)  # as in an `Expansion`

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

    def freed_flanges(self, section: str | None) -> list[str]:
        """What else an end with no Mz must release: flanges that are free to bend carry no bimoment."""
        return ["B"] if not self.known.plane and warps(self.known.sections.get(section or "")) else []

    def refuse(self, origin: str, message: str) -> None:
        self.faults.append(Fault(_place(origin), message))

    def check_proportions(self, span: float, sizes: Iterable[tuple[str, float | None]]) -> None:
        """Refuses sizes so far apart that members would have no length, or their stiffness would overflow.

        `sizes` are lengths by their keys, and None where one is not given.
        """
        mend = "check it and its unit"
        if not _SPANS[0] < span < _SPANS[1]:
            self.refuse("span", f"{span:g} is not the size of a bridge; {mend}")
            return
        for key, size in sizes:
            if size is not None and not span / _RATIO < size < span * _RATIO:
                self.refuse(key, f"{size:g} is out of all proportion to the span of {span:g}; {mend}")

    def stop_if_refused(self) -> None:
        if self.faults:
            raise ModelError(self.faults)


@lru_cache(maxsize=256)
def _place(origin: str) -> Place:
    return ("bridge", *filter(None, origin.split(".")))

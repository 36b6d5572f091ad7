"""The deck of an arch bridge: its spine or stringers, ties, floor beams and joints."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from intrados.bridges.arch_plan import ArchPlan, RibPlane, each, label
from intrados.bridges.arch_ribs import Ribs
from intrados.bridges.builder import Builder, Girder, Piece
from intrados.bridges.deck_slab import Seating, seat
from intrados.bridges.top_flange import HELD_AT, Bay, hold_top_flanges, is_solid
from intrados.model import ArchDeck
from intrados.model.expansion import Known
from intrados.model.trees import plain

_JOINT = ["N", "My", "Mz"]
_HOLDS = "deck.holds_top_flange"


class DeckPart(NamedTuple):
    """A length of deck between joints. At a joint, the length nearer the bridge's end is the one to slide."""

    first: int
    last: int
    slides: tuple[bool, bool]


def parts(plan: ArchPlan) -> list[DeckPart]:
    joints = sorted(map(int, plan.bridge.deck.joints)) if plan.bridge.deck else []
    early = {p for p in joints if plan.x(p) <= plan.x(plan.last) / 2 + plan.touching}
    return [
        DeckPart(a, b, (a > 0 and a not in early, b in early)) for a, b in pairwise([0, *joints, plan.last])
    ]


def tied_crowns(plan: ArchPlan) -> list[float]:
    deck = plan.bridge.deck
    return [span.crown for span in plan.spans] if deck and deck.crown == "tied" else []


def is_held(plan: ArchPlan, part: DeckPart) -> bool:
    """Whether the arch holds this length of deck along the span."""
    first, last = part.first + part.slides[0] / 4, part.last - part.slides[1] / 4
    holds = tied_crowns(plan)
    if plan.bridge.columns and plan.bridge.columns.ends == "fixed":
        holds += [p for p in range(1, plan.last) if not all(plan.is_hung(rib, p) for rib in plan.ribs)]
    return any(first <= p <= last for p in holds)


def pinned_ends(plan: ArchPlan) -> tuple[bool, bool]:
    """Whether the bearings at each end hold the deck along the span, rigidly or by springs."""
    deck = plan.bridge.deck
    if "ux" in (plan.bridge.bearings or ()):
        return True, True
    if plan.bridge.tie or not deck:
        return True, False
    if deck.ends:
        first, last = each(deck.ends, 2)
        return first == "pinned", last == "pinned"
    found = parts(plan)
    return not is_held(plan, found[0]), len(found) > 1 and not is_held(plan, found[-1])


def stringer_places(plan: ArchPlan) -> list[float]:
    """The Y of each stringer, or of the spine."""
    deck = plan.bridge.deck
    if deck is None or deck.section is None:
        return []
    count = int(deck.stringers or 1)
    spacing = deck.spacing or (plan.bridge.width or 0.0) / count
    return [(i - (count - 1) / 2) * spacing for i in range(count)]


def lies_on_stringers(deck: ArchDeck, known: Known) -> bool:
    """Several stringers carry the deck, and hold the floor beams in turn, unless they are the slab itself."""
    is_slab = bool(deck.floor_beam) and is_solid(known, deck.section)
    return (deck.stringers or 1) > 1 and not is_slab


def slab_sides(plan: ArchPlan) -> tuple[float, float]:
    """The y of the slab's edges. One that all but meets a line of the deck is put on it."""
    deck, half = plan.bridge.deck, (plan.bridge.width or 0.0) / 2
    carriers = [rib.across for rib in plan.ribs]
    reached = [-half, half, *(carriers if deck and deck.slab and deck.slab.joins_ties else ())]
    lines = [*stringer_places(plan), *carriers]
    low, high = (
        next((y for y in lines if abs(y - side) <= plan.touching), side)
        for side in (min(reached), max(reached))
    )
    return low, high


def _seating(builder: Builder, plan: ArchPlan, deck: ArchDeck) -> Seating:
    """Ties count among the beams under a slab that passes over them, unless the deck has its own level."""
    if not deck.slab:
        return Seating(0.0, {})
    (low, high), tie, sections = slab_sides(plan), plan.bridge.tie, [deck.section, deck.floor_beam]
    if tie and deck.level is None and any(low < rib.across < high for rib in plan.ribs):
        sections.append(tie.section)
    return seat(builder, deck.slab, sections, "deck.slab")


def _floor_beam(p: float, piece: int) -> str:
    return f"floor_beam{p:.10g}_{piece}"


class Floor:
    """Builds the deck's beams, and knows the nodes at which the ribs carry it."""

    def __init__(self, builder: Builder, plan: ArchPlan, ribs: Ribs) -> None:
        self._builder, self._plan, self._ribs = builder, plan, ribs
        self._given = plan.bridge.deck or ArchDeck()
        self.points = sorted({*range(plan.last + 1), *tied_crowns(plan)})
        self.seating = _seating(builder, plan, self._given)
        self._rows: dict[float, dict[float, str]] = {p: {} for p in self.points}  # nodes by their y

    def find(self, p: float, y: float) -> str | None:
        touching = self._plan.touching
        return next((node for other, node in self._rows[p].items() if abs(other - y) <= touching), None)

    def node_at(self, p: float, y: float, name: str) -> str:
        """The node that is here already, or a new one with this name."""
        if node := self.find(p, y):
            return node
        self._rows[p][y] = self._builder.add("nodes", name, self._plan.deck_point(p, y), "deck")
        return name

    def node(self, rib: RibPlane, p: float) -> str:
        """Where a rib carries the deck."""
        return self.node_at(p, self._plan.foot(rib, p), label("floor", rib.number, p))

    def middle(self, p: int) -> str:
        return self.node_at(p, 0.0, f"middle_{p}")

    def _edges(self, p: float) -> list[str]:
        return [self.node_at(p, y, label("edge", k, p)) for k, y in enumerate(slab_sides(self._plan), 1)]

    def bearing_nodes(self, p: int) -> list[str]:
        """Under the ties; or the stringers; or the end floor beam, in line with the ribs or at its ends."""
        plan = self._plan
        if self._given.section and not plan.bridge.tie:
            return list(self._rows[p].values())
        if len(plan.ribs) == 1 and not plan.bridge.tie:
            return self._edges(p)
        return [self.node(rib, p) for rib in plan.ribs]

    def _offset(self, section: str | None) -> dict[str, float] | None:
        height = self._plan.lift + self.seating.lifts.get(section or "", 0.0)
        return {"z": height} if height else None

    def _curve(self, y: float, part: DeckPart) -> dict[str, Any]:
        plan = self._plan
        return plan.arc.member_keys(plan.station(part.last) - plan.station(part.first), y) if plan.arc else {}

    def add_lines(self) -> list[Girder]:
        """Returns the members on which the road stands, if it has no slab."""
        ties = [self._tie(rib) for rib in self._plan.ribs if self._plan.bridge.tie]
        return [self._stringer(k, y) for k, y in enumerate(stringer_places(self._plan), 1)] or ties

    def _along(self, member: str, stem: str, number: int, y: float, part: DeckPart) -> Piece:
        for p in self.points:
            if part.first < p < part.last:
                on = {"on": member, "at": {"x": self._plan.deck_point(p, y)[0]}}
                self._rows[p][y] = self._builder.add("nodes", label(stem, number, p), on, "deck")
        if self._plan.arc:
            self._builder.asides[member] = y
        return Piece(member, self._plan.station(part.first), self._plan.station(part.last))

    def _tie(self, rib: RibPlane) -> Girder:
        plan, y, whole = self._plan, rib.across, parts(self._plan)[0]
        for p in (0, plan.last):
            self._rows[p][y] = self._ribs.node(rib, p)
        ends = self._rows[0][y], self._rows[plan.last][y]
        keys = {"section": plan.bridge.tie and plan.bridge.tie.section, **self._curve(y, whole)}
        name = self._builder.member(f"tie{rib.number}", *ends, "deck ties", "tie", **keys)
        return Girder(y, [self._along(name, "tie", rib.number, y, whole)])

    def _stringer(self, number: int, y: float) -> Girder:
        found, pieces, is_spine = parts(self._plan), [], (self._given.stringers or 1) == 1
        group, section = "deck" if is_spine else "deck stringers", self._given.section
        joint = _JOINT + self._builder.freed_flanges(section)
        for i, part in enumerate(found, 1):
            name = ("spine" if is_spine else f"stringer{number}") + f"_part{i}" * (len(found) > 1)
            first, last = (self.node_at(p, y, label("deck", number, p)) for p in (part.first, part.last))
            release = plain({end: joint for k, end in enumerate(("start", "end")) if part.slides[k]}) or None
            keys = {"release": release, "offset": self._offset(section), **self._curve(y, part)}
            self._builder.member(name, first, last, group, "deck.section", section=section, **keys)
            pieces.append(self._along(name, "deck", number, y, part))
        return Girder(y, pieces)

    def add_floor_beams(self) -> None:
        """Last of all, once every node across the deck is known."""
        given = self._given
        for p, row in self._rows.items():
            if given.slab and given.floor_beam and (given.stringers or 1) == 1:
                self._edges(p)  # the slab spans from one floor beam to the next, over its whole width
            self.add_floor_beam(f"floor_beam{p:.10g}", row)

    def add_floor_beam(self, name: str, row: dict[float, str]) -> None:
        """Through these nodes, by their y. With no section it is rigid, or else a slab takes its place."""
        section = self._given.floor_beam
        if section is None and self._given.slab:
            return
        group = "deck floor_beams" if section else "links"
        keys = {"section": section, "offset": self._offset(section)} if section else {"kind": "rigid"}
        for k, (a, b) in enumerate(pairwise(sorted(row)), 1):
            self._builder.member(f"{name}_{k}", row[a], row[b], group, "deck.floor_beam", **keys)

    def add_flange_holds(self, lines: list[Girder]) -> None:
        on_stringers = lies_on_stringers(self._given, self._builder.known)
        section = self._given.section if on_stringers else self._given.floor_beam
        assert section
        bays = self._stringer_bays(lines) if on_stringers else self._floor_beam_bays()
        hold_top_flanges(self._builder, list(bays), section, _HOLDS, self._plan.lift)

    def _bay(self, name: str, first: tuple[float, float], last: tuple[float, float], inner: list[str]) -> Bay:
        """Its ends are each a panel point and a Y."""
        start, end = self._plan.deck_point(*first), self._plan.deck_point(*last)
        return Bay(name, [self.node_at(*first, ""), *inner, self.node_at(*last, "")], start, end)

    def _stringer_bays(self, lines: list[Girder]) -> Iterator[Bay]:
        for number, (y, pieces) in enumerate(lines, 1):
            for p, q in pairwise(self.points):
                name, start, end = label("stringer", number, q), self._plan.x(p), self._plan.x(q)
                member = next(piece.member for piece in pieces if piece.end >= end)
                places = [{"on": member, "at": {"x": start + at * (end - start)}} for at in HELD_AT]
                inner = [
                    self._builder.add("nodes", f"{name}_held{i}", on, _HOLDS)
                    for i, on in enumerate(places, 1)
                ]
                yield self._bay(name, (p, y), (q, y), inner)

    def _floor_beam_bays(self) -> Iterator[Bay]:
        """A bearing in the middle of an end floor beam does not hold it along the span, so it ends no bay."""
        for p, row in self._rows.items():
            ys = sorted(row)
            for low, high in pairwise(y for y in ys if row[y] != f"middle_{p}"):
                name, inner = _floor_beam(p, ys.index(low) + 1), []
                for i, at in enumerate(HELD_AT, 1):
                    y = low + at * (high - low)
                    k = bisect_left(ys, y - self._plan.touching)
                    if ys[k] - y <= self._plan.touching:
                        inner.append(row[ys[k]])
                    else:
                        on = {"on": _floor_beam(p, k), "at": (y - ys[k - 1]) / (ys[k] - ys[k - 1])}
                        inner.append(self._builder.add("nodes", f"{name}_held{i}", on, _HOLDS))
                yield self._bay(name, (p, low), (p, high), inner)

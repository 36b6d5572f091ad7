"""The deck of an arch bridge: its spine or stringers, ties, floor beams, joints and bearings."""

from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from intrados.bridges.arch_plan import ArchPlan, RibPlane, each, label
from intrados.bridges.arch_ribs import Ribs
from intrados.bridges.builder import Builder, Girder, Piece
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


def pinned_ends(plan: ArchPlan, deck: ArchDeck) -> tuple[bool, bool]:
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


def _floor_beam(p: float, piece: int) -> str:
    return f"floor_beam{p:.10g}_{piece}"


class Floor:
    """Builds the deck, and knows the nodes at which the ribs carry it."""

    def __init__(self, builder: Builder, plan: ArchPlan, ribs: Ribs) -> None:
        self._builder, self._plan, self._ribs = builder, plan, ribs
        self._given = plan.bridge.deck or ArchDeck()
        self.points = sorted({*range(plan.last + 1), *tied_crowns(plan)})
        self._rows: dict[float, dict[float, str]] = {p: {} for p in self.points}  # nodes by their Y

    def _at(self, p: float, y: float, name: str) -> str:
        """The node that is here already, or a new one with this name."""
        plan, row = self._plan, self._rows[p]
        for other, node in row.items():
            if abs(other - y) <= plan.touching:
                return node
        row[y] = self._builder.add("nodes", name, [plan.x(p), y, plan.deck_level(p)], "deck")
        return name

    def node(self, rib: RibPlane, p: float) -> str:
        """Where the plane of a rib meets the deck."""
        return self._at(p, self._y(rib), label("floor", rib.number, p))

    def _y(self, rib: RibPlane) -> float:
        return rib.y + rib.tilt * self._plan.deck_level(0)

    def add_lines(self) -> list[Girder]:
        """Returns the members on which the road stands."""
        ties = [self._tie(rib) for rib in self._plan.ribs if self._plan.bridge.tie]
        return [self._stringer(k, y) for k, y in enumerate(stringer_places(self._plan), 1)] or ties

    def _along(self, member: str, stem: str, number: int, y: float, part: DeckPart) -> Piece:
        for p in self.points:
            if part.first < p < part.last:
                on = {"on": member, "at": {"x": self._plan.x(p)}}
                self._rows[p][y] = self._builder.add("nodes", label(stem, number, p), on, "deck")
        return Piece(member, self._plan.x(part.first), self._plan.x(part.last))

    def _tie(self, rib: RibPlane) -> Girder:
        plan, y = self._plan, self._y(rib)
        for p in (0, plan.last):
            self._rows[p][y] = self._ribs.node(rib, p)
        ends = self._rows[0][y], self._rows[plan.last][y]
        section = plan.bridge.tie and plan.bridge.tie.section
        name = self._builder.member(f"tie{rib.number}", *ends, "deck ties", "tie", section=section)
        return Girder(y, [self._along(name, "tie", rib.number, y, parts(plan)[0])])

    def _stringer(self, number: int, y: float) -> Girder:
        found, pieces, is_spine = parts(self._plan), [], (self._given.stringers or 1) == 1
        group, section = "deck" if is_spine else "deck stringers", self._given.section
        joint = _JOINT + self._builder.freed_flanges(section)
        for i, part in enumerate(found, 1):
            name = ("spine" if is_spine else f"stringer{number}") + f"_part{i}" * (len(found) > 1)
            first, last = (self._at(p, y, label("deck", number, p)) for p in (part.first, part.last))
            release = plain({end: joint for k, end in enumerate(("start", "end")) if part.slides[k]}) or None
            self._builder.member(name, first, last, group, "deck.section", section=section, release=release)
            pieces.append(self._along(name, "deck", number, y, part))
        return Girder(y, pieces)

    def add_bearings(self) -> None:
        """Where a floor beam joins several, only its middle is held sideways, which lets it expand."""
        plan, is_tied = self._plan, self._plan.bridge.tie is not None
        pinned = (True, False) if is_tied else pinned_ends(plan, self._given)
        for p, is_pinned in zip((0, plan.last), pinned, strict=True):
            nodes = [self.node(rib, p) for rib in plan.ribs] if is_tied else list(self._rows[p].values())
            joined = len(nodes) > 1 and plan.bridge.deck is not None
            held = ["ux"] * is_pinned + (["uz"] if joined else ["uy", "uz", "rx"])
            supports = dict.fromkeys(nodes, held)
            if joined:
                middle = self._at(p, 0.0, f"middle_{p}")
                supports[middle] = sorted([*supports.get(middle, []), "uy"])
            for node, dofs in supports.items():
                self._builder.add("supports", node, list(dofs), "tie" if is_tied else "deck")

    def add_floor_beams(self) -> None:
        """Last of all, once every node across the deck is known. With no section they are rigid."""
        section = self._given.floor_beam
        group, kind = ("deck floor_beams", None) if section else ("links", "rigid")
        for p, row in self._rows.items():
            for k, (a, b) in enumerate(pairwise(sorted(row)), 1):
                name, ends = _floor_beam(p, k), (row[a], row[b])
                self._builder.member(name, *ends, group, "deck.floor_beam", section=section, kind=kind)

    def add_flange_holds(self, lines: list[Girder]) -> None:
        on_stringers = lies_on_stringers(self._given, self._builder.known)
        section = self._given.section if on_stringers else self._given.floor_beam
        assert section
        bays = self._stringer_bays(lines) if on_stringers else self._floor_beam_bays()
        hold_top_flanges(self._builder, list(bays), section, _HOLDS)

    def _bay(self, name: str, first: tuple[float, float], last: tuple[float, float], inner: list[str]) -> Bay:
        """Its ends are each a panel point and a Y."""
        start, end = ([self._plan.x(p), y, self._plan.deck_level(p)] for p, y in (first, last))
        return Bay(name, [self._at(*first, ""), *inner, self._at(*last, "")], start, end)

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

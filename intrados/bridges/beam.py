"""A beam-and-slab deck, with a slab of strips or of plates. Its stringers lie along X, whatever its skew."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import accumulate, pairwise

from intrados.bridges.builder import Builder, Deck, Girder, Piece, Surface
from intrados.bridges.deck_slab import Seating, add_slab, seat
from intrados.bridges.slabs import grillage_strip, weightless
from intrados.bridges.top_flange import HELD_AT, Bay, flange_faults, hold_top_flanges
from intrados.model import BeamBridge, CrossBeams, DeckSlab, Freedom, Slab

_PANELS = 8
_MOST_SPANS = 100
_HOLDS = "holds_top_flange"
_PLATES = "deck.slab"
_CLOSE = 1e-6  # of the width: an overhang any shorter is round-off


def build_beam(builder: Builder, bridge: BeamBridge) -> None:
    spans = bridge.span if isinstance(bridge.span, tuple) else (bridge.span,)
    count, spacing = int(bridge.stringers.count or 1), bridge.stringers.spacing or 0.0
    if not 1 <= len(spans) <= _MOST_SPANS:
        builder.refuse("span", f"list from 1 to {_MOST_SPANS} spans, not {len(spans)}")
    (_check_grillage if count > 1 else _check_spine)(builder, bridge)
    _check_bearings(builder, bridge.bearings)
    seating = _seating(builder, bridge)
    builder.stop_if_refused()
    sizes = {"span": min(spans), "width": bridge.width, "stringers.spacing": bridge.stringers.spacing}
    sizes["slab.depth"] = bridge.slab.depth if bridge.slab else None
    sizes[f"{_PLATES}.thickness"] = bridge.deck.slab.thickness if bridge.deck else None
    builder.check_proportions(max(spans), sizes.items())
    if bridge.deck and not builder.faults and (thickness := bridge.deck.slab.thickness) > min(spans) / 2:
        cause = f"{thickness:g} is too thick for a slab on a span of {min(spans):g}"
        builder.refuse(f"{_PLATES}.thickness", f"{cause}; check it and its unit")
    builder.stop_if_refused()
    ys = [spacing * (i - (count - 1) / 2) for i in range(count)]
    width = bridge.width or ys[-1] - ys[0]
    grid = _Grid(builder, [0.0, *accumulate(spans)], ys, math.tan(math.radians(bridge.skew or 0.0)), seating)
    grid.add_bearings(bridge.bearings or {})
    lines = grid.add_stringers(bridge.stringers.section)
    if bridge.floor_beams:
        grid.add_floor_beams(bridge.floor_beams)
    if bridge.slab:
        grid.add_strips(bridge.slab, width)
    if bridge.holds_top_flange:
        hold_top_flanges(builder, list(grid.bays()), bridge.stringers.section, _HOLDS)
    surface = grid.add_plates(bridge.deck.slab, width) if bridge.deck else None
    edges = (-width / 2, width / 2) if width else None
    builder.deck = Deck(lines, edges, stagger=grid.stagger, slab=surface)


def _seating(builder: Builder, bridge: BeamBridge) -> Seating:
    """How a slab of plates lies on the beams. What cannot go with one is refused."""
    if bridge.deck is None:
        return Seating(0.0, {})
    if bridge.slab:
        builder.refuse("slab", f"makes strips, and {_PLATES} makes the same slab of plates; remove one")
    if bridge.holds_top_flange:
        builder.refuse(_HOLDS, f"has no effect, as {_PLATES} holds the top flanges; remove it")
    if builder.known.plane:
        builder.refuse(_PLATES, 'needs a model in space; remove it, or remove plane = "xz"')
    sections = [bridge.stringers.section, bridge.floor_beams.section if bridge.floor_beams else None]
    return seat(builder, bridge.deck.slab, sections, _PLATES)


def _check_bearings(builder: Builder, springs: Mapping[Freedom, float] | None) -> None:
    if springs is not None and not springs:
        builder.refuse("bearings", 'is empty; give a stiffness, such as uz = "2500 kN/mm", or remove it')


def _check_spine(builder: Builder, bridge: BeamBridge) -> None:
    given = {
        "stringers.spacing": bridge.stringers.spacing,
        "slab": bridge.slab,
        "floor_beams": bridge.floor_beams,
        "skew": bridge.skew,
        _HOLDS: bridge.holds_top_flange,
    }
    for key in filter(given.get, given):
        builder.refuse(key, "needs two stringers or more; give their `count`, or remove this key")
    if bridge.deck and bridge.width is None:
        builder.refuse("width", "a slab on one stringer needs this key; add it")


def _check_grillage(builder: Builder, bridge: BeamBridge) -> None:
    stringers = bridge.stringers
    if builder.known.plane:
        builder.refuse("stringers.count", 'a plane model has one stringer; remove this key, or plane = "xz"')
    if not (bridge.slab or bridge.deck or bridge.floor_beams):
        builder.refuse("", "nothing joins the stringers; add a slab, floor_beams or both")
    for fault in (
        flange_faults(builder.known, stringers.section, "stringers") if bridge.holds_top_flange else ()
    ):
        builder.refuse(_HOLDS, fault)
    outer = ((stringers.count or 1) - 1) * (stringers.spacing or 0.0)
    if stringers.spacing is None:
        builder.refuse("stringers.spacing", "two stringers or more need this key; add it")
    elif bridge.width and bridge.width < outer * (1 - _CLOSE):
        cause = f"is {bridge.width:g}, but the outer stringers are {outer:g} apart"
        builder.refuse("width", f"{cause}; widen the deck")


@dataclass(frozen=True)
class _Grid:
    """A place along the deck is counted in spans: 3/2 is the middle of the second."""

    builder: Builder
    xs: list[float]  # of the lines of bearings, at y = 0
    ys: list[float]  # of the stringers
    stagger: float
    seating: Seating
    joints: dict[Fraction, list[str]] = field(default_factory=dict)

    def _point(self, place: Fraction, y: float) -> list[float]:
        span, at = divmod(place, 1)
        x = self.xs[span] + (float(at) * (self.xs[span + 1] - self.xs[span]) if at else 0.0)
        return [x + self.stagger * y, y, 0.0]

    def add_bearings(self, springs: Mapping[Freedom, float]) -> None:
        """The first line holds the deck along the span, and the middle stringer holds it sideways.

        In a direction that has a spring, every bearing has that instead.
        """
        for j in range(len(self.xs)):
            names = self.joints[Fraction(j)] = [f"bearing{i}_{j}" for i in range(1, len(self.ys) + 1)]
            for i, (name, y) in enumerate(zip(names, self.ys, strict=True)):
                self.builder.add("nodes", name, self._point(Fraction(j), y), "span")
                held = {"ux": j == 0, "uy": i == (len(names) - 1) // 2, "uz": True, "rx": len(names) == 1}
                fix = [way for way, holds in held.items() if holds and way not in springs]
                if springs:
                    self.builder.add("supports", name, {"fix": fix, "springs": dict(springs)}, "bearings")
                else:
                    self.builder.add("supports", name, fix, "span")

    def _beam(self, name: str, first: str, second: str, group: str, section: str) -> None:
        offset = self.seating.of_beam(section)
        self.builder.member(name, first, second, f"deck {group}", group, section=section, offset=offset)

    def add_stringers(self, section: str) -> list[Girder]:
        lines = []
        for i, y in enumerate(self.ys):
            pieces = []
            for j in range(1, len(self.xs)):
                first, second = (self.joints[Fraction(end)][i] for end in (j - 1, j))
                name = f"stringer{i + 1}_{j}"
                self._beam(name, first, second, "stringers", section)
                pieces.append(Piece(name, *(self._point(Fraction(end), y)[0] for end in (j - 1, j))))
            lines.append(Girder(y, pieces))
        return lines

    def _cross(self, name: str, place: Fraction, group: str, section: str) -> list[str]:
        """Members from stringer to stringer, parallel to the lines of bearings. Returns their nodes."""
        if place not in self.joints:
            span, at = divmod(place, 1)
            self.joints[place] = [f"{name}_{i}" for i in range(1, len(self.ys) + 1)]
            for i, node in enumerate(self.joints[place], 1):
                self.builder.add("nodes", node, {"on": f"stringer{i}_{span + 1}", "at": float(at)}, group)
        for i, (first, second) in enumerate(pairwise(self.joints[place]), 1):
            self._beam(f"{name}_{i}", first, second, group, section)
        return self.joints[place]

    def add_floor_beams(self, beams: CrossBeams) -> None:
        panels = int(beams.panels or 1)
        for k in range(panels * (len(self.xs) - 1) + 1):
            self._cross(f"floor_beam{k}", Fraction(k, panels), "floor_beams", beams.section)

    def add_strips(self, slab: Slab, width: float) -> None:
        """A strip through the middle of each panel, from edge to edge."""
        builder, panels = self.builder, int(slab.panels or _PANELS)
        material = weightless(builder, slab.material, "slab.material") if slab.composite else slab.material
        for span, (start, end) in enumerate(pairwise(self.xs)):
            strip = grillage_strip(material, (end - start) / panels / math.hypot(1, self.stagger), slab.depth)
            section = builder.add("sections", f"slab_strip{span + 1}", strip, "slab")
            for k in range(span * panels, (span + 1) * panels):
                name, place = f"slab{k + 1}", Fraction(2 * k + 1, 2 * panels)
                joints = self._cross(name, place, "slab", section)
                if width / 2 - self.ys[-1] > _CLOSE * width:
                    last = len(joints)
                    near = builder.add("nodes", f"{name}_0", self._point(place, -width / 2), "width")
                    far = builder.add("nodes", f"{name}_{last + 1}", self._point(place, width / 2), "width")
                    builder.member(f"{name}_0", near, joints[0], "deck slab", "width", section=section)
                    builder.member(f"{name}_{last}", joints[-1], far, "deck slab", "width", section=section)

    def add_plates(self, slab: DeckSlab, width: float) -> Surface:
        """One for each span, so that a stage can cast it alone."""
        ends = [self._corners(Fraction(j), width) for j in range(len(self.xs))]
        pieces = []
        for j, ((a, d), (b, c)) in enumerate(pairwise(ends), 1):
            name = add_slab(self.builder, slab, f"slab{j}", (a, b, c, d), self.seating.offset, _PLATES)
            for group in ("deck", "slab"):
                self.builder.tables["groups"].setdefault(group, []).append(name)
            pieces.append(Piece(name, self.xs[j - 1], self.xs[j]))
        return Surface(pieces, (-width / 2, width / 2))

    def _corners(self, place: Fraction, width: float) -> list[str]:
        if width / 2 - self.ys[-1] <= _CLOSE * width:
            return [self.joints[place][0], self.joints[place][-1]]
        return [
            self.builder.add("nodes", f"corner{i}_{place}", self._point(place, y), "width")
            for i, y in enumerate((-width / 2, width / 2), 1)
        ]

    def bays(self) -> Iterator[Bay]:
        """Each stringer from one line across the deck to the next, with nodes where the deck holds it."""
        for k, (start, end) in enumerate(pairwise(sorted(self.joints)), 1):
            span, first = divmod(start, 1)
            for i, y in enumerate(self.ys):
                name, nodes = f"stringer{i + 1}_bay{k}", [self.joints[start][i]]
                for n, at in enumerate(HELD_AT, 1):
                    on = {"on": f"stringer{i + 1}_{span + 1}", "at": float(first) + at * float(end - start)}
                    nodes.append(self.builder.add("nodes", f"{name}_held{n}", on, _HOLDS))
                yield Bay(name, [*nodes, self.joints[end][i]], self._point(start, y), self._point(end, y))

"""A rigid frame, as one beam, a grillage or shells. Its abutments lie along Y, whatever its skew."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import pairwise

from intrados.bridges import haunches
from intrados.bridges.builder import Builder, Deck, Girder, Piece
from intrados.bridges.shell_frame import build_shell_frame
from intrados.bridges.slabs import grillage_strip, solid, weightless
from intrados.errors import Fault, Place
from intrados.model import AnyLoad, Earth, Fill, FrameBridge, FrameLegs
from intrados.model.tables import Tables

_PANELS = 8
_MOST_ROWS = 100
_ROUNDED = 1.02  # allows for a strip's width written to two or three figures
_SIDES = ("left", "right")
# Free to rock at both ends, a frame would topple about the line through its footings: the right holds rx.
_FOOTINGS: dict[str, tuple[str | list[str], str | list[str]]] = {
    "fixed": ("fixed", "fixed"),
    "hinged": ("hinged", "hinged"),
    "rocking": (["ux", "uy", "uz", "rz"], "hinged"),
    "pinned": ("pinned", ["ux", "uy", "uz", "rx"]),
}


def build_frame(builder: Builder, bridge: FrameBridge) -> None:
    _check(builder, bridge)
    builder.check_proportions(bridge.span, _sizes(bridge))
    builder.stop_if_refused()
    if bridge.shells:
        build_shell_frame(builder, bridge, _FOOTINGS[bridge.footings])
        return
    count = int(bridge.strips or 1)
    width = bridge.width or 0.0
    ys = [width * (2 * i + 1 - count) / (2 * count) for i in range(count)]
    frame = _Frame(builder, bridge, ys, math.tan(math.radians(bridge.skew or 0.0)))
    lines = frame.add_strips()
    frame.add_footings()
    if count > 1:
        frame.add_cross_strips()
    builder.checks.append(partial(_check_soil, bridge))
    builder.deck = Deck(lines, (-width / 2, width / 2) if width else None, frame.drift)


def _check(builder: Builder, bridge: FrameBridge) -> None:
    parts = {"deck": bridge.deck, "legs": bridge.legs}
    grillage = (bridge.strips or 1) > 1
    for key, part in parts.items():
        haunches.check_profile(builder, part, key)
        if (grillage or bridge.shells) and part.section is not None:
            how = "made of `shells`" if bridge.shells else "cut into `strips`"
            builder.refuse(f"{key}.section", f"only a solid slab can be {how}; give its depth instead")
    if any(part.depth is not None for part in parts.values()):
        for key in ("width", "material"):
            if getattr(bridge, key) is None:
                builder.refuse(key, "a deck or legs given by `depth` need this key; add it")
    elif bridge.material is not None and all(part.section is not None for part in parts.values()):
        builder.refuse("material", "has no effect, as the sections name their own; remove it")
    if bridge.shells:
        for key in ("strips", "panels"):
            if getattr(bridge, key) is not None:
                builder.refuse(key, "is for a grillage; remove it, or remove `shells`")
    elif bridge.divisions is not None:
        builder.refuse("divisions", "has no effect on a frame of beams; add shells = true, or remove it")
    elif bridge.panels is not None and bridge.strips is None:
        builder.refuse("panels", "has no effect on a frame that is one beam; add `strips`, or remove it")
    if builder.known.plane:
        spatial = {"skew": bridge.skew, "strips": grillage, "footings": bridge.footings == "rocking"}
        spatial["shells"] = bridge.shells
        for key in filter(spatial.get, spatial):
            builder.refuse(key, 'needs a model in space; remove it, or remove plane = "xz"')


def _sizes(bridge: FrameBridge) -> Iterator[tuple[str, float | None]]:
    yield from (("height", bridge.height), ("width", bridge.width))
    yield from haunches.sizes(bridge.deck, "deck")
    yield from haunches.sizes(bridge.legs, "legs")


def _check_soil(bridge: FrameBridge, load: AnyLoad, place: Place, tables: Tables) -> Iterator[Fault]:
    """Given the whole width, every strip would carry the soil of them all.

    Fill lies on the plan of a strip, whose width square to its length is less than along a skew abutment.
    """
    if not (isinstance(load, Earth | Fill) and load.width and bridge.width):
        return
    named, strips = set(tables.members_in(load.members)), int(bridge.strips or 1)
    members = [(f"left_leg{i}", f"deck{i}", f"right_leg{i}") for i in range(1, strips + 1)]
    loaded = sum(not named.isdisjoint(strip) for strip in members)
    square = math.cos(math.radians(bridge.skew or 0.0)) if isinstance(load, Fill) else 1.0
    width = square * bridge.width
    if (loaded > 1 or square < 1) and loaded * load.width > _ROUNDED * width:
        way = ", square to its length" if square < 1 else ""
        total = f"{loaded * load.width:g} on a frame {width:g} wide{way}"
        cause = f"goes on each of {loaded} strips, which makes {total}"
        yield Fault((*place, "width"), f"{cause}; give the width of one strip, {width / strips:g}")


@dataclass(frozen=True)
class _Frame:
    builder: Builder
    bridge: FrameBridge
    ys: list[float]  # of the strips, at the left abutment
    drift: float

    def _node(self, name: str, side: str, y: float, z: float) -> str:
        x = self.bridge.span * _SIDES.index(side)
        return self.builder.add("nodes", name, [x, y + self.drift * x, z], "")

    def _foot(self, side: str, strip: int) -> str:
        return f"{side}_foot{strip}" if self.ys[strip - 1] else f"{side}_footing"

    def _taper(self, part: FrameLegs, key: str, narrowing: float) -> list[tuple[float, str]]:
        if part.section is not None:
            return haunches.sections(part)
        assert self.bridge.width
        assert self.bridge.material
        width = self.bridge.width / len(self.ys) * narrowing
        make = grillage_strip if len(self.ys) > 1 else solid
        stations = haunches.depths(part)
        names = {}
        for i, depth in enumerate(dict.fromkeys(depth for _, depth in stations), 1):
            section = make(self.bridge.material, width, depth)
            names[depth] = self.builder.add("sections", f"{key}_depth{i}", section, f"{key}.depth")
        return [(at, names[depth]) for at, depth in stations]

    def add_strips(self) -> list[Girder]:
        """Drawn up, across and down, so that local z points outwards all round."""
        builder, bridge = self.builder, self.bridge
        deck = _brief(self._taper(bridge.deck, "deck", 1 / math.hypot(1, self.drift)))
        up = self._taper(bridge.legs, "legs", 1.0)
        down = [(1 - at, name) for at, name in reversed(up)]
        axis = {"shape": "parabola", "rise": bridge.rise} if bridge.rise else None
        lines = []
        for i, y in enumerate(self.ys, 1):
            feet = [self._node(self._foot(side, i), side, y, 0.0) for side in _SIDES]
            knees = [self._node(f"{side}_knee{i}", side, y, bridge.height) for side in _SIDES]
            builder.member(f"left_leg{i}", feet[0], knees[0], "legs left_leg", "legs", section=_brief(up))
            name = builder.member(f"deck{i}", knees[0], knees[1], "deck", "deck", section=deck, axis=axis)
            builder.member(f"right_leg{i}", knees[1], feet[1], "legs right_leg", "legs", section=_brief(down))
            lines.append(Girder(y, [Piece(name, 0.0, bridge.span)]))
        return lines

    def add_footings(self) -> None:
        """A grillage stands on rigid footings. Unless they are fixed, each strip has its own hinge."""
        footings = self.bridge.footings
        held = _FOOTINGS["hinged" if self.builder.known.plane and footings == "pinned" else footings]
        for side, support in zip(_SIDES, held, strict=True):
            centre = self._node(f"{side}_footing", side, 0.0, 0.0)
            self.builder.add("supports", centre, support, "footings")
            feet = {y: self._foot(side, i) for i, y in enumerate(self.ys, 1)}
            for i, (first, second) in enumerate(pairwise(sorted({*feet, 0.0})), 1):
                # Where no strip stands on the centre, that node rotates with its neighbour.
                hinge = {"start": ["T"]} if footings != "fixed" and first in feet else None
                ends = feet.get(first, centre), feet.get(second, centre)
                self.builder.member(f"{side}_footing{i}", *ends, "", "footings", kind="rigid", release=hinge)

    def add_cross_strips(self) -> None:
        """One along Y through the middle of each panel."""
        bridge = self.bridge
        panels = int(bridge.panels or _PANELS)
        for k in range(panels):
            at = (k + 0.5) / panels
            slope = 4 * (bridge.rise or 0.0) * (1 - 2 * at) / bridge.span
            width = bridge.span / panels * math.hypot(1, slope)
            section = self._cross_section(f"slab{k + 1}", bridge.deck, width, k, panels)
            self._cross(f"slab{k + 1}", "deck", at, section, [-slope, 0.0, 1.0] if slope else None)
        rows = min(max(round(panels * bridge.height / bridge.span), 2), _MOST_ROWS)
        for k in range(rows):
            at = (k + 0.5) / rows
            section = self._cross_section(f"wall{k + 1}", bridge.legs, bridge.height / rows, k, rows)
            self._cross(f"left_wall{k + 1}", "left_leg", at, section, [-1.0, 0.0, 0.0])
            self._cross(f"right_wall{k + 1}", "right_leg", 1 - at, section, [1.0, 0.0, 0.0])

    def _cross_section(self, name: str, part: FrameLegs, width: float, panel: int, panels: int) -> str:
        assert self.bridge.material
        depth = haunches.bending_depth(haunches.depths(part), panel / panels, (panel + 1) / panels)
        material = weightless(self.builder, self.bridge.material, "material")
        return self.builder.add("sections", f"{name}_strip", grillage_strip(material, width, depth), "strips")

    def _cross(self, name: str, crossed: str, at: float, section: str, up: list[float] | None) -> None:
        joints = [
            self.builder.add("nodes", f"{name}_{i}", {"on": f"{crossed}{i}", "at": at}, "strips")
            for i in range(1, len(self.ys) + 1)
        ]
        group = "slab" if crossed == "deck" else "walls"
        for first, second in pairwise(joints):
            self.builder.member(first, first, second, group, "strips", section=section, up=up)


def _brief(stations: list[tuple[float, str]]) -> str | list[tuple[float, str]]:
    return stations if len({name for _, name in stations}) > 1 else stations[0][1]

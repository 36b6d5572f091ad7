"""The slab of an arch bridge: a plate for each length between its joints."""

import math
from itertools import product

from intrados.bridges.arch_bearings import edge_support
from intrados.bridges.arch_deck import Floor, parts, slab_sides
from intrados.bridges.arch_plan import ArchPlan, label
from intrados.bridges.builder import Builder, Piece, Surface
from intrados.bridges.deck_slab import add_slab
from intrados.bridges.plan_arc import LEVEL_CURVE
from intrados.bridges.top_flange import gross_outline
from intrados.model import ArchSlab

_End = tuple[int, float]  # of a plate: a panel point, and the distance from it along the deck
_ORIGIN = "deck.slab"
_GAP = 0.2  # of the thickness, at a joint of the deck


class _Slab:
    def __init__(self, builder: Builder, plan: ArchPlan, floor: Floor, slab: ArchSlab) -> None:
        self._builder, self._plan, self._floor, self._given = builder, plan, floor, slab
        self._sides = slab_sides(plan)

    def build(self) -> Surface:
        plan, gap = self._plan, _GAP * self._given.thickness
        lengths, pieces, gaps = parts(plan), [], {}
        for i, (first, last, slides) in enumerate(lengths, 1):
            start, end = (first, gap * slides[0]), (last, -gap * slides[1])
            name = self._plate(f"slab_part{i}" if len(lengths) > 1 else "slab", start, end)
            pieces.append(Piece(name, plan.station(first), plan.station(last)))
            gaps[name] = gap * sum(slides)
        if plan.arc:
            self._builder.asides |= dict.fromkeys(gaps, sum(self._sides) / 2)
        if len(pieces) > 1:
            self._builder.add("groups", "slab", [piece.member for piece in pieces], _ORIGIN)
        slope = (plan.deck_level(plan.last) - plan.deck_level(0)) / plan.station(plan.last)
        return Surface(pieces, self._sides, gaps, math.hypot(1, slope), plan.lift)

    def _plate(self, name: str, start: _End, end: _End) -> str:
        plan = self._plan
        (a, d), (b, c) = self._corners(*start), self._corners(*end)
        length = plan.station(end[0]) + end[1] - plan.station(start[0]) - start[1]
        edges = {"DA": edge_support(plan, start[0]), "BC": edge_support(plan, end[0])}
        return add_slab(
            self._builder,
            self._given,
            name,
            [a, b, c, d],
            plan.lift + self._floor.seating.offset,
            _ORIGIN,
            edges=edges if any(edges.values()) else None,
            axis=plan.arc and [plan.arc.axis(length, y) for y in self._sides],
            up=plan.arc and LEVEL_CURVE,
            loose=self._loose() or None,
        )

    def _loose(self) -> list[str]:
        plan, (low, high) = self._plan, self._sides
        reached = any(low <= rib.across <= high for rib in plan.ribs)
        return ["ties"] * (reached and self._given.joins_ties is False)

    def _corners(self, p: int, shift: float) -> list[str]:
        plan, nodes = self._plan, {}
        for number, y in enumerate(self._sides, 1):
            found = None if shift else self._floor.find(p, y)
            name = label("joint_edge" if shift else "edge", number, p)
            nodes[y] = found or self._builder.add("nodes", name, plan.deck_point(p, y, shift), _ORIGIN)
        if shift and not (plan.bridge.deck and plan.bridge.deck.section):
            self._carry_over(p, shift, dict(nodes))
        return list(nodes.values())

    def _carry_over(self, p: int, shift: float, row: dict[float, str]) -> None:
        """With no stringer to cross a joint, the sliding end stands on a bearing over each column."""
        plan, builder = self._plan, self._builder
        heading = plan.arc.heading(plan.station(p)) if plan.arc else 0.0
        along = [math.cos(heading), math.sin(heading), 0.0]
        for rib in plan.ribs:
            y = plan.foot(rib, p)
            y = next((other for other in row if abs(other - y) <= plan.touching), y)
            if y not in row:
                name = label("joint", rib.number, p)
                row[y] = builder.add("nodes", name, plan.deck_point(p, y, shift), _ORIGIN)
            held = (
                ["uy"] * (rib.number == (len(plan.ribs) + 1) // 2) + ["uz"] + ["rx"] * (len(plan.ribs) == 1)
            )
            name, ends = label("joint_bearing", rib.number, p), (self._floor.node(rib, p), row[y])
            builder.member(name, *ends, "links", "deck.joints", kind="spring", fix=held, along=along)
        self._floor.add_floor_beam(f"joint_beam{p}", row)


def _add_column_heads(builder: Builder, plan: ArchPlan, floor: Floor, section: str, thickness: float) -> None:
    """A slab cannot hold a moment at one point: the finer its mesh, the more freely the column would turn.

    So each column grips it along a rigid line, as wide as the rectangle that has the column's A and Iz.
    """
    if (outline := gross_outline(builder.known, section)) is None:
        return
    sides, most = slab_sides(plan), 0.4 * (plan.bridge.rib.spacing or math.inf)
    half = min(max(math.sqrt(3 * outline.Iz / outline.A), thickness / 2), most)
    for rib, p in product(plan.ribs, floor.points[1:-1]):
        y = plan.foot(rib, p)
        for suffix, way, side in zip("ab", (-1, 1), sides, strict=True) if not plan.is_hung(rib, p) else ():
            room, name = way * (side - y), label("head", rib.number, p) + suffix
            if room > plan.touching:
                tip = side if room < half + thickness / 2 else y + way * half
                ends = floor.node(rib, p), floor.node_at(p, tip, name)
                builder.member(name, *ends, "links", "columns", kind="rigid")


def add_arch_slab(builder: Builder, plan: ArchPlan, floor: Floor, slab: ArchSlab) -> Surface:
    """After the floor beams, whose nodes serve as corners where they can."""
    deck, columns = plan.bridge.deck, plan.bridge.columns
    if deck and columns and not deck.floor_beam:
        _add_column_heads(builder, plan, floor, columns.section, slab.thickness)
    return _Slab(builder, plan, floor, slab).build()

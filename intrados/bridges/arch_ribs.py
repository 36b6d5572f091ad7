"""The ribs of an arch bridge, solid or trussed, and the abutments, piers or bearings under them."""

from typing import Any

from intrados.bridges.arch_plan import ArchPlan, RibPlane, Span, each, label
from intrados.bridges.builder import Builder, Girder, Piece
from intrados.model import NAMED_SUPPORTS
from intrados.model.trees import plain
from intrados.numerics.arrays import Floats

LOWER, UPPER = 0, 1
FACES = ("lower", "upper")


def pins(start: bool, end: bool) -> dict[str, list[str]] | None:
    """The `release` that lets these ends rotate in the plane of the arch."""
    return {key: ["My"] for key, free in (("start", start), ("end", end)) if free} or None


def braces(span: Span, p: int, crossed: bool) -> list[tuple[str, int, int]]:
    """The diagonals of the panel that ends at `p`: a suffix for the name, and the two panel points.

    A lone one runs towards the crown. A panel across the crown has two, which keeps the span symmetric.
    """
    if crossed or p - 0.5 == span.crown:
        return [("a", p - 1, p), ("b", p, p - 1)]
    return [("", p - 1, p) if p <= span.crown else ("", p, p - 1)]


class Ribs:
    """Builds the ribs, and makes each node on them when it is first asked for."""

    def __init__(self, builder: Builder, plan: ArchPlan) -> None:
        self._builder, self._plan, self._given = builder, plan, plan.bridge.rib
        self._made: set[str] = set()

    def _add(self, name: str, entry: Floats | dict[str, Any]) -> str:
        self._made.add(name)
        return self._builder.add("nodes", name, plain(entry), "rib")

    def _name(self, rib: RibPlane, span: Span) -> str:
        return f"rib{rib.number}" + f"_span{span.number}" * (len(self._plan.spans) > 1)

    def node(self, rib: RibPlane, p: float) -> str:
        """The node on the axis."""
        name, span = label("rib", rib.number, p), self._plan.span(p)
        if name in self._made:
            return name
        if self._plan.is_springing(p):
            return self._add(name, rib.springing(span, is_last=p > span.first))
        if self._given.truss:
            return self._add(name, self._plan.point(rib, p))
        return self._add(name, {"on": self._name(rib, span), "at": span.fraction(p)})

    def face(self, rib: RibPlane, p: float, side: int) -> str:
        """The node of a chord, or of one of two planes of bracing, which a rigid arm joins to a solid rib."""
        plan, truss = self._plan, self._given.truss
        is_axis = side == LOWER and truss and truss.pin == "lower" and plan.is_springing(p)
        if is_axis or not plan.has_depth(p):
            return self.node(rib, p)
        name = label(FACES[side], rib.number, p)
        if name not in self._made:
            self._add(name, plan.faces(rib, p)[side])
            if not truss or (plan.is_springing(p) and not self._given.hinges):
                self._builder.member(f"arm_{name}", self.node(rib, p), name, "links", "rib", kind="rigid")
        return name

    def joint(self, rib: RibPlane, p: float, side: int) -> str:
        """Where a column, a hanger or a single plane of bracing meets the rib."""
        return self.face(rib, p, side) if self._given.truss else self.node(rib, p)

    def build(self) -> list[Girder]:
        """Returns the members on which a road over filled spandrels would stand."""
        lines = []
        for rib in self._plan.ribs:
            add = self._truss if self._given.truss else self._solid
            lines.append(Girder(rib.y, [piece for span in self._plan.spans for piece in add(rib, span)]))
            if self._plan.bridge.tie is None:
                self._foundations(rib)
        return lines

    def _is_released(self, p: float) -> bool:
        """At an abutment the pin is in the support instead."""
        plan = self._plan
        pinned = bool(self._given.hinges) and plan.is_springing(p) and not plan.is_on_ground(p)
        return pinned or plan.is_crown_hinge(p)

    def _solid(self, rib: RibPlane, span: Span) -> list[Piece]:
        nodes = [self.node(rib, p) for p in range(span.first, span.last + 1)]
        name = self._builder.member(
            self._name(rib, span),
            nodes[0],
            nodes[-1],
            "ribs",
            "rib",
            section=plain(self._given.section),
            axis=plain(span.axis),
            vary=self._given.vary,
            up=plain(rib.up) if rib.tilt else None,
            hinges=[0.5] if self._given.hinges == 3 else None,
            release=pins(self._is_released(span.first), self._is_released(span.last)),
        )
        return [Piece(name, span.x, span.x + span.length)]

    def _truss(self, rib: RibPlane, span: Span) -> list[Piece]:
        plan, pieces = self._plan, []
        for p in range(span.first + 1, span.last + 1):
            for side in (LOWER, UPPER):
                # One chord keeps hold of the pin at the crown, which would otherwise spin with its strut.
                holds_pin = side == LOWER and plan.is_crown_hinge(p - 1)
                name = self._builder.member(
                    label(f"{FACES[side]}_chord", rib.number, p),
                    self.face(rib, p - 1, side),
                    self.face(rib, p, side),
                    "ribs chords",
                    "rib.section",
                    section=self._given.section,
                    up=plain(rib.up) if rib.tilt else None,
                    release=pins(self._is_released(p - 1) and not holds_pin, self._is_released(p)),
                )
            pieces.append(Piece(name, plan.x(p - 1), plan.x(p)))
            if plan.has_depth(p - 1) and plan.has_depth(p):
                for suffix, top, foot in braces(span, p, crossed=False):
                    self._web(label("web", rib.number, p) + suffix, rib, foot, top)
        for p in range(span.first + 1, span.last):
            if plan.has_depth(p):
                self._web(label("post", rib.number, p), rib, p, p)
        for p in (span.first, span.last):
            if self._given.hinges and plan.has_depth(p):
                self._end_post(rib, p)
        return pieces

    def _end_post(self, rib: RibPlane, p: int) -> None:
        """A beam like the chords, as nothing else keeps the upper chord from falling sideways."""
        name, ends = label("post", rib.number, p), (self.face(rib, p, LOWER), self.face(rib, p, UPPER))
        section, release = self._given.section, pins(self._is_released(p), False)
        self._builder.member(
            name, *ends, "ribs webs", "rib.section", section=section, up=rib.upright, release=release
        )

    def _web(self, name: str, rib: RibPlane, foot: int, top: int) -> None:
        ends = self.face(rib, foot, LOWER), self.face(rib, top, UPPER)
        section = self._given.truss and self._given.truss.web
        self._builder.member(name, *ends, "ribs webs", "rib.truss.web", section=section, kind="truss")

    def _foundations(self, rib: RibPlane) -> None:
        builder, plan, piers = self._builder, self._plan, self._plan.bridge.piers
        abutment: str | dict[str, Any] = "hinged" if self._given.hinges else "fixed"
        if self._given.hinges and self._given.lean and len(plan.ribs) == 1:  # its pins lean with it
            abutment = {"fix": list(NAMED_SUPPORTS["hinged"]), "skew": {"x": -self._given.lean}}
        for p in (0, plan.last):
            builder.add("supports", self.node(rib, p), abutment, "rib")
        for span in plan.spans[:-1]:
            base = top = self.node(rib, span.last)
            if piers:
                point = rib.point(plan.x(span.last), span.levels[1])
                point[2] -= each(piers.height, len(plan.spans) - 1)[span.number - 1]
                base = self._add(label("base", rib.number, span.last), point)
                name = label("pier", rib.number, span.last)
                builder.member(name, base, top, "piers", "piers", section=plain(piers.section))
            builder.add("supports", base, "fixed", "rib")

"""The bracing between neighbouring ribs."""

from itertools import pairwise
from typing import Any

from intrados.bridges.arch_plan import ArchPlan, RibPlane, label
from intrados.bridges.arch_ribs import FACES, LOWER, UPPER, Ribs, braces
from intrados.bridges.builder import Builder
from intrados.model import Bracing
from intrados.model.trees import plain
from intrados.model.units import find_unit

_CLEARANCE = 5.5  # metres
_PIN_ENDED = {"start": ["My", "Mz"], "end": ["T", "My", "Mz"]}


class _Bay:
    """The space between two ribs. It takes the number of the first."""

    def __init__(
        self, builder: Builder, plan: ArchPlan, ribs: Ribs, bracing: Bracing, pair: tuple[RibPlane, RibPlane]
    ) -> None:
        self._builder, self._plan, self._ribs, self._given, self._pair = builder, plan, ribs, bracing, pair
        self._two_planes = bracing.planes == 2
        self._sides = (LOWER, UPPER) if self._two_planes else (UPPER,)
        self.clearance = bracing.clearance
        if self.clearance is None:
            self.clearance = _CLEARANCE / find_unit(builder.known.units.length).size
        self._heights = [
            [float(face[2]) - plan.deck_level(p) - plan.lift for rib in pair for face in plan.faces(rib, p)]
            for p in range(plan.last + 1)
            if plan.bridge.hangers
        ]

    def _is_clear(self, *points: int) -> bool:
        """Whether what joins these panel points stays out of the way of the traffic."""
        if not self._heights or not self.clearance:
            return True
        heights = [height for p in points for height in self._heights[p]]
        return max(heights) <= 0 or min(heights) >= self.clearance

    def _node(self, which: int, p: int, side: int) -> str:
        return (self._ribs.face if self._two_planes else self._ribs.joint)(self._pair[which], p, side)

    def _name(self, stem: str, p: int, side: int, apart: bool = True) -> str:
        return f"{FACES[side]}_" * (self._two_planes and apart) + label(stem, self._pair[0].number, p)

    def _bar(self, name: str, first: str, second: str, key: str, section: str | None) -> None:
        kind = "cable" if self._given.tension_only and key == "diagonal" else "truss"
        self._builder.member(name, first, second, "bracing", f"bracing.{key}", section=section, kind=kind)

    def build(self) -> None:
        plan = self._plan
        for p in range(1, plan.last):
            if self._is_clear(p) and (plan.bridge.piers or not plan.is_springing(p)):
                for side in self._sides if plan.has_depth(p) else (UPPER,):
                    self._strut(p, side)
                self._cross_frame(p)
        if self._given.pattern != "struts":
            for p in range(1, plan.last + 1):
                if self._is_clear(p - 1, p):
                    for side in self._sides if plan.has_depth(p - 1) or plan.has_depth(p) else (UPPER,):
                        self._diagonals(p, side)

    def _strut(self, p: int, side: int) -> None:
        given, plan = self._given, self._plan
        portal = None if self._is_clear(p - 1, p) and self._is_clear(p, p + 1) else given.portal
        keys: dict[str, Any] = {"kind": "truss"}
        if portal or given.pattern in ("struts", "K"):
            normal = sum(plan.normal(rib, p) for rib in self._pair) / 2
            keys = {"up": None if plan.is_springing(p) else plain(normal)}
            if given.pattern == "K" and not portal:
                warping = self._builder.freed_flanges(given.strut)
                keys["release"] = {end: forces + warping for end, forces in _PIN_ENDED.items()}
        name = self._name("strut", p, side, plan.has_depth(p))
        ends = self._node(0, p, side), self._node(1, p, side)
        origin = "bracing.portal" if portal else "bracing.strut"
        self._builder.member(name, *ends, "bracing", origin, section=portal or given.strut, **keys)

    def _cross_frame(self, p: int) -> None:
        section = self._given.cross_frame or self._given.diagonal
        if self._two_planes and section and self._plan.has_depth(p):
            for suffix, first, second in (("a", LOWER, UPPER), ("b", UPPER, LOWER)):
                name = label("cross_frame", self._pair[0].number, p) + suffix
                self._bar(name, self._node(0, p, first), self._node(1, p, second), "cross_frame", section)

    def _diagonals(self, p: int, side: int) -> None:
        given, name = self._given, self._name("diagonal", p, side)
        found = braces(self._plan.span(p), p, crossed=given.pattern == "X")
        if given.pattern == "K" and len(found) == 1:
            _, outer, inner = found[0]
            apart = self._plan.has_depth(inner)
            on = {"on": self._name("strut", inner, side, apart), "at": 0.5}
            apex = self._builder.add("nodes", self._name("apex", inner, side, apart), on, "bracing")
            for which, suffix in enumerate("ab"):
                self._bar(name + suffix, self._node(which, outer, side), apex, "diagonal", given.diagonal)
            return
        for suffix, first, second in found:
            ends = self._node(0, first, side), self._node(1, second, side)
            self._bar(name + suffix, *ends, "diagonal", given.diagonal)


def add_bracing(builder: Builder, plan: ArchPlan, ribs: Ribs, bracing: Bracing) -> None:
    for pair in pairwise(plan.ribs):
        bay = _Bay(builder, plan, ribs, bracing, pair)
        bay.build()
    if "bracing" not in builder.tables["groups"]:
        cause = f"none of it fits over the {bay.clearance:.4g} kept clear above the deck"
        builder.refuse("bracing", f"{cause}; give a smaller clearance or more rise, or remove the bracing")

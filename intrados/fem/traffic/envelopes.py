"""What moving loads and design combinations share: extremes at a place, along a member, and anywhere on it."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Generic, Literal, NamedTuple, TypeVar

import numpy as np

from intrados.elements.arrays import Floats, Ints
from intrados.fem.response import Side, Where, look_up, place_of
from intrados.fem.structure import Structure
from intrados.fem.traffic.quantity import Quantity, Sections, element_ends, one_section, quantity_of
from intrados.model import REACTIONS, SECTION_FORCES, Output

E = TypeVar("E")
Bound = Literal["min", "max"]
_SECTIONS_AT_ONCE = 1024
_MOST_SEARCHED = 4  # elements, for the extreme anywhere on a member


class Envelope(NamedTuple):
    """At both ends of each element."""

    at: Floats  # fraction of the chord
    s: Floats
    x: Floats
    min: Floats
    max: Floats


def beside(quantity: Quantity, supports: Mapping[str, object]) -> list[str]:
    """The forces that act together with a quantity."""
    if quantity.section is not None:
        return list(SECTION_FORCES)
    return list(REACTIONS) if quantity.node in supports else []


class Enveloped(ABC, Generic[E]):
    def __init__(self, structure: Structure) -> None:
        self._structure = structure
        self._found: dict[Output, E] = {}

    @abstractmethod
    def _bounds(self, names: list[str], sections: Sections) -> Floats:
        """[name, section, 2] least and greatest, at some of `element_ends`."""

    @abstractmethod
    def _bound(self, quantity: Quantity, side: int) -> float:
        """The least (side 0) or the greatest (side 1), anywhere."""

    @abstractmethod
    def _extreme(self, quantity: Quantity, side: int) -> E:
        """The same, with all that goes with it."""

    @cached_property
    def _ends(self) -> Sections:
        return element_ends(self._structure)

    def _along(self, names: list[str], members: Ints) -> tuple[Sections, Floats]:
        sections = self._ends.some(np.isin(self._ends.member, members))
        batches = (slice(i, i + _SECTIONS_AT_ONCE) for i in range(0, len(sections.t), _SECTIONS_AT_ONCE))
        found = [self._bounds(names, sections.some(some)) for some in batches]
        return sections, np.concatenate(found, axis=1)

    def envelopes(
        self, values: Iterable[str] = SECTION_FORCES, members: Iterable[str] | None = None
    ) -> dict[str, dict[str, Envelope]]:
        """By member and by value. One call for many is far quicker than a call for each."""
        geometry, names = self._structure.members, list(values)
        chosen = geometry.names if members is None else self._structure.model.members_in(members)
        index = np.array([look_up(geometry.index, name, "member") for name in chosen], dtype=np.int64)
        if not (names and len(index)):
            return {}
        (member, t, _), bounds = self._along(names, index)
        x = geometry.start[member, 0] + geometry.axis(member, t[:, None]).point[:, 0, 0]
        places = geometry.fraction(member, t[:, None])[:, 0], geometry.distance(member, t[:, None])[:, 0], x
        rows = zip(chosen, np.searchsorted(member, index), np.searchsorted(member, index + 1), strict=True)
        return {
            name: {
                value: Envelope(*(part[a:b] for part in (*places, *bounds[i].T)))
                for i, value in enumerate(names)
            }
            for name, a, b in rows
        }

    def envelope(self, member: str, value: str) -> Envelope:
        look_up(self._structure.members.index, member, "member")
        return self.envelopes([value], [member])[member][value]

    def _worst_section(self, value: str, member: int, side: int) -> Sections:
        """The envelope shows the elements that may hold the extreme; each is then searched."""
        from scipy.optimize import minimize_scalar

        (_, t, after), (bounds,) = self._along([value], np.array([member]))
        sign = 2 * side - 1
        harm = sign * bounds[:, side]
        best, section = harm.max(), one_section(member, t[harm.argmax()], after[harm.argmax()])
        spans, pairs = t.reshape(-1, 2), harm.reshape(-1, 2)
        # With few elements the envelope may rise far between their ends.
        near = pairs.max(axis=1) >= best - np.abs(bounds).max() * 20 * np.diff(spans)[:, 0] ** 2
        order = np.argsort(-pairs.sum(axis=1), kind="stable")
        for low, high in spans[order[near[order]][:_MOST_SEARCHED]]:
            found = minimize_scalar(
                lambda t: -sign * self._bound(Quantity(value, None, one_section(member, round(t, 12))), side),
                bounds=(low, high),
                options={"xatol": 2e-4},
            )
            if -found.fun > best + 1e-9 * abs(best):
                best, section = -found.fun, one_section(member, round(found.x, 12))
        return section

    def extreme(
        self,
        value: str,
        extreme: Bound,
        *,
        node: str | None = None,
        member: str | None = None,
        at: Where | None = None,
        side: Side = "after",
    ) -> E:
        """With `member` and no `at`, the extreme anywhere on that member."""
        bound = look_up({"min": 0, "max": 1}, extreme, "extreme")
        if member is None or node is not None or at is not None:
            return self._extreme(quantity_of(self._structure, value, node, member, at, side), bound)
        section = self._worst_section(value, look_up(self._structure.members.index, member, "member"), bound)
        return self._extreme(Quantity(value, None, section), bound)

    def _of(self, output: Output) -> E:
        if output not in self._found:
            self._found[output] = self.extreme(output.value, output.extreme or "max", **place_of(output))
        return self._found[output]


def fraction_of(structure: Structure, quantity: Quantity) -> float | None:
    section = quantity.section
    return float(structure.members.fraction(section.member, section.t[:, None])[0, 0]) if section else None

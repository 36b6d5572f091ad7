"""What moving loads and design combinations share: extremes at a place or anywhere, and envelopes."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Iterable, Mapping
from typing import Generic, Literal, NamedTuple, TypeVar

import numpy as np

from intrados.analyses.traffic.quantity import (
    Quantity,
    Sections,
    element_ends,
    for_envelopes,
    quantity_of,
    section_at,
    spans_of,
    traced,
)
from intrados.fem.assembly.division import Division
from intrados.fem.results.response import Side, Where, look_up, place_of
from intrados.fem.structure.structure import Structure
from intrados.geometry.members import NO_KEYS
from intrados.model import REACTIONS, SECTION_FORCES, Output
from intrados.numerics.arrays import Floats, Keys, keys, snap

E = TypeVar("E")
Bound = Literal["min", "max"]
# In the search for the extreme anywhere on a member. Each axle makes a hump of its own, so samples lie close.
_ROUNDS = ((16, 0.03), (128, 1e-3))  # samples between joints, and how far an envelope may rise between them
_MOST_SEARCHED = 6  # segments or stretches that go on from a round
_CLOSEST = 2e-4  # of the structure's size, between samples


class Envelope(NamedTuple):
    """At both ends of each element, and between them where `divisions` are few."""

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
        self._found: dict[tuple[object, ...], E] = {}

    @abstractmethod
    def _bounds(self, names: list[str], sections: Sections, division: Division) -> Floats:
        """[name, section, 2] least and greatest, at some of the `element_ends` of `division`."""

    @abstractmethod
    def _bound(self, quantity: Quantity, side: int) -> float:
        """The least (side 0) or the greatest (side 1), anywhere."""

    @abstractmethod
    def _extreme(self, quantity: Quantity, side: int) -> E:
        """The same, with all that goes with it."""

    def _kinks(self) -> Keys:
        """Places off the joints where an envelope may have a corner or a jump: steps in the section."""
        members = self._structure.members
        found = [
            keys(m, snap(members.curve(m).at_distance(taper.stations[1:][np.diff(taper.stations) == 0])))
            for m, taper in members.tapers.items()
        ]
        return np.concatenate([NO_KEYS, *found])

    def envelopes(
        self, values: Iterable[str] = SECTION_FORCES, members: Iterable[str] | None = None
    ) -> dict[str, dict[str, Envelope]]:
        """By member and by value. One call for many is far quicker than a call for each."""
        structure, geometry = self._structure, self._structure.members
        names = [values] if isinstance(values, str) else list(values)
        if members is None:
            chosen = [geometry.names[m] for m in np.unique(structure.skeleton.segments.member)]
        else:
            chosen = list(structure.model.members_in([members] if isinstance(members, str) else members))
            for name in chosen:
                spans_of(structure, name)
        if not (names and chosen):
            return {}
        index = np.array([geometry.index[name] for name in chosen])
        ends = element_ends(structure, division := traced(structure))
        member, t, _ = sections = ends.some(np.isin(ends.member, index))
        bounds = self._bounds(names, sections, division)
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

    def _stretches(self, value: str, member: int, side: int) -> tuple[Sections, Floats]:
        """Both ends of each stretch between samples that may hold the extreme, and the harm there."""
        structure, segments, base = (
            self._structure,
            self._structure.skeleton.segments,
            for_envelopes(self._structure),
        )
        lengths = np.diff(structure.members.distance(segments.member, segments.span))[:, 0]
        room = lengths / (2 * _CLOSEST * structure.size) * ~structure.members.bar[segments.member]
        chosen = segments.member == member
        for samples, rise in _ROUNDS:
            doublings = np.ceil(np.log2((np.minimum(samples, room) * chosen / base.parts).clip(1)))
            division = base._replace(parts=base.parts * 2 ** doublings.astype(np.int64))
            segment = np.arange(len(chosen)).repeat(division.parts)
            sections = element_ends(structure, division).some(chosen[segment].repeat(2))
            harm = (2 * side - 1) * self._bounds([value], sections, division)[0, :, side].reshape(-1, 2)
            # Of peaks that are equal but for rounding, the first is taken.
            short = ((harm.max() - harm.max(axis=1)) / (np.abs(harm).max() or 1.0)).round(8)
            near = np.argsort(short, kind="stable")[: (short < rise).sum()]
            best = list(dict.fromkeys(segment[chosen[segment]][near].tolist()))[:_MOST_SEARCHED]
            chosen = np.isin(np.arange(len(chosen)), best)
        near = near[:_MOST_SEARCHED]
        return sections.some(np.column_stack([2 * near, 2 * near + 1]).ravel()), harm[near]

    def _worst_section(self, value: str, name: str, side: int) -> Sections:
        from scipy.optimize import minimize_scalar

        structure, sign = self._structure, 2 * side - 1
        present, member = spans_of(structure, name), structure.members.index[name]
        sections, harm = self._stretches(value, member, side)
        found = [(harm[0].max() + 1e-8 * abs(harm[0].max()), sections.some(harm[:1].argmax(axis=1)))]

        def tried(t: float, after: bool = True) -> float:
            section = section_at(structure, name, round(t, 12), after)
            found.append((sign * self._bound(Quantity(value, None, section), side), section))
            return float(found[-1][0])

        kinks = np.unique(self._kinks())
        for t, after in itertools.product(kinks.imag[kinks.real == member], (False, True)):
            if ((present[:, 0] < t) & (t < present[:, 1])).any():
                tried(t, after)
        for (low, high), ends in zip(sections.t.reshape(-1, 2), harm, strict=True):
            if (
                tried(low + (high - low) * (0.05, 0.95)[ends.argmax()]) > ends.max()
            ):  # it rises from the higher end
                minimize_scalar(
                    lambda t: -tried(t), bounds=(low, high), options={"xatol": 0.02 * (high - low)}
                )
        return max(found, key=lambda pair: pair[0])[1]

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
        return self._extreme(Quantity(value, None, self._worst_section(value, member, bound)), bound)

    def _of(self, output: Output) -> E:
        place = place_of(output)
        if (key := (output.value, output.extreme, *place.values())) not in self._found:
            self._found[key] = self.extreme(output.value, output.extreme or "max", **place)
        return self._found[key]


def fraction_of(structure: Structure, quantity: Quantity) -> float | None:
    section = quantity.section
    return float(structure.members.fraction(section.member, section.t[:, None])[0, 0]) if section else None

"""What moving loads and design combinations share: extremes at a place or anywhere, and envelopes."""

import itertools
from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Generic, TypeVar

import numpy as np

from intrados.analyses.traffic.quantity import (
    Quantity,
    Sections,
    element_ends,
    for_envelopes,
    section_at,
    spans_of,
)
from intrados.fem.assembly.division import Division
from intrados.fem.structure.structure import Structure
from intrados.model import REACTIONS, SECTION_FORCES
from intrados.numerics.arrays import Floats, Keys

E = TypeVar("E")
# In the search for the extreme anywhere on a member. Each axle makes a hump of its own, so samples lie close.
_ROUNDS = ((16, 0.03), (128, 1e-3))  # samples between joints, and how far an envelope may rise between them
_MOST_SEARCHED = 6  # segments or stretches that go on from a round
_CLOSEST = 2e-4  # of the structure's size, between samples


def concurrent_names(quantity: Quantity, supports: Mapping[str, object]) -> list[str]:
    """The forces that act together with a quantity."""
    if quantity.section is not None:
        return list(SECTION_FORCES)
    return list(REACTIONS) if quantity.node in supports else []


class EnvelopeSolver(ABC, Generic[E]):
    """Finds the least and the greatest of a value, over all the ways in which the loads can act."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure

    @property
    @abstractmethod
    def force_scale(self) -> float:
        """About the largest force that the loads cause."""

    @abstractmethod
    def bounds(self, names: list[str], sections: Sections, division: Division) -> Floats:
        """[name, section, 2] least and greatest, at some of the `element_ends` of `division`."""

    @abstractmethod
    def bound(self, quantity: Quantity, side: int) -> float:
        """The least (side 0) or the greatest (side 1), anywhere."""

    @abstractmethod
    def extreme_at(self, quantity: Quantity, side: int) -> E:
        """The same, with all that goes with it."""

    def kinks(self) -> Keys:
        """Places off the joints where an envelope may have a corner or a jump."""
        return self.structure.members.steps

    def _stretches(self, value: str, member: int, side: int) -> tuple[Sections, Floats]:
        """Both ends of each stretch between samples that may hold the extreme, and the harm there."""
        structure, segments = self.structure, self.structure.skeleton.segments
        members, base = structure.members, for_envelopes(structure)
        lengths = np.diff(members.distance(segments.member, segments.span))[:, 0]
        divisible = (members.flexural | members.rigid)[segments.member]
        room = lengths / (2 * _CLOSEST * structure.size) * divisible
        chosen = segments.member == member
        for samples, rise in _ROUNDS:
            division = base.at_least(np.minimum(samples, room) * chosen)
            segment = np.arange(len(chosen)).repeat(division.parts)
            sections = element_ends(structure, division).some(chosen[segment].repeat(2))
            harm = (2 * side - 1) * self.bounds([value], sections, division)[0, :, side].reshape(-1, 2)
            # Of peaks that are equal but for rounding, the first is taken.
            short = ((harm.max() - harm.max(axis=1)) / (np.abs(harm).max() or 1.0)).round(8)
            near = np.argsort(short, kind="stable")[: (short < rise).sum()]
            best = list(dict.fromkeys(segment[chosen[segment]][near].tolist()))[:_MOST_SEARCHED]
            chosen = np.isin(np.arange(len(chosen)), best)
        near = near[:_MOST_SEARCHED]
        return sections.some(np.column_stack([2 * near, 2 * near + 1]).ravel()), harm[near]

    def worst_section(self, value: str, name: str, side: int) -> Sections:
        from scipy.optimize import minimize_scalar

        structure, sign = self.structure, 2 * side - 1
        present, member = spans_of(structure, name), structure.members.index[name]
        sections, harm = self._stretches(value, member, side)
        found = [(harm[0].max() + 1e-8 * abs(harm[0].max()), sections.some(harm[:1].argmax(axis=1)))]

        def tried(t: float, after: bool = True) -> float:
            section = section_at(structure, name, round(t, 12), after)
            found.append((sign * self.bound(Quantity(value, None, section), side), section))
            return float(found[-1][0])

        kinks = np.unique(self.kinks())
        for t, after in itertools.product(kinks.imag[kinks.real == member], (False, True)):
            if ((present[:, 0] < t) & (t < present[:, 1])).any():
                tried(t, after)
        for (low, high), ends in zip(sections.t.reshape(-1, 2), harm, strict=True):
            near_higher_end = low + (high - low) * (0.05, 0.95)[ends.argmax()]
            if tried(near_higher_end) > ends.max():
                tolerance = 0.02 * (high - low)
                minimize_scalar(lambda t: -tried(t), bounds=(low, high), options={"xatol": tolerance})
        return max(found, key=lambda pair: pair[0])[1]


def fraction_of(structure: Structure, quantity: Quantity) -> float | None:
    section = quantity.section
    return float(structure.members.fraction(section.member, section.t[:, None])[0, 0]) if section else None

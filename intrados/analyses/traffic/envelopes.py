"""What moving loads and design combinations share: extremes at a place or anywhere, and envelopes."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable
from functools import partial
from typing import TYPE_CHECKING, Generic, TypeVar
from weakref import WeakValueDictionary

import numpy as np

from intrados.analyses.traffic import COMPOSITE_FORCES
from intrados.analyses.traffic.quantity import (
    SAME_PLACE,
    Quantity,
    Sections,
    element_ends,
    for_envelopes,
    one_section,
    spans_of,
    traced_ends,
)
from intrados.fem.structure.structure import Structure
from intrados.loads.lanes import AnyRoute
from intrados.loads.pruning import rows_of, stacked
from intrados.numerics.arrays import Bools, Floats, Keys
from intrados.numerics.recent import Recent

if TYPE_CHECKING:
    from intrados.analyses.traffic.slack.solver import SlackSolver

E = TypeVar("E")
# In the search for the extreme anywhere on a member. Each axle makes a hump of its own, so samples lie close.
_ROUNDS = ((16, 0.03), (128, 1e-3))  # samples between joints, and how far an envelope may rise between them
_ACROSS, _CLOSER = (
    64,
    ((0.15, 10), (0.01, 5)),
)  # with plates: that rise, and the most stretches, in each round
_MOST_SEARCHED = 6  # segments or stretches that go on from a round
_CLOSEST = 2e-4  # of the structure's size, between samples
_NEAR_END, _TOLERANCE = 0.05, 0.02  # of a stretch between samples
_GOLDEN = 0.382
_LEVEL = 1e-8  # of peaks that differ by less than this part, the first is taken
_ROUNDING = 1e-11  # a rise by less than this part is none


def _summit(harm: Callable[[float], float], t: list[float], found: list[float]) -> tuple[float, float]:
    """The greatest harm and its place, given three places of which the middle one is worst.

    Parabolas close in on it, until one foretells its own peak. scipy's search cannot start from known values,
    and each new one may cost a nonlinear solve.
    """
    tolerance = _TOLERANCE * (t[2] - t[0])
    while t[2] - t[0] > 2 * tolerance:
        slope, next_slope = ((found[i + 1] - found[i]) / (t[i + 1] - t[i]) for i in (0, 1))
        if not (bend := (next_slope - slope) / (t[2] - t[0])) < 0:
            break
        at = (t[0] + t[1] - slope / bend) / 2
        if abs(at - t[1]) < tolerance / 2:
            at = t[1] + _GOLDEN * max(t[0] - t[1], t[2] - t[1], key=abs)
        foretold, value = found[0] + (at - t[0]) * (slope + bend * (at - t[1])), harm(at := round(at, 12))
        points = sorted([*zip(t, found, strict=True), (at, value)])
        best = 1 if points[1][1] >= points[2][1] else 2
        t, found = ([point[i] for point in points[best - 1 : best + 2]] for i in (0, 1))
        if abs(value - foretold) <= 10 * _LEVEL * abs(value):
            break
    return found[1], t[1]


class EnvelopeSolver(ABC, Generic[E]):
    """Finds the least and the greatest of a value, over all the ways in which the loads can act."""

    def __init__(self, structure: Structure) -> None:
        self.structure = structure
        self._envelopes, self._sections = Recent[Floats](256), Recent[Sections](256)
        # An extreme refers to its solver. A cycle would hold their memory long after the result was dropped.
        self._extremes: WeakValueDictionary[Hashable, E] = WeakValueDictionary()

    @property
    @abstractmethod
    def force_scale(self) -> float:
        """About the largest force that the loads cause."""

    @property
    @abstractmethod
    def routes(self) -> list[AnyRoute]:
        """The lanes of all its traffic."""

    @property
    @abstractmethod
    def search(self) -> "SlackSolver | None":
        """None if no cable can go slack or taut."""

    @property
    def of_envelopes(self) -> "EnvelopeSolver[E]":
        """The solver that traces them."""
        return self

    @property
    def caution(self) -> str:
        """Words that go with the envelopes found so far, if those may be far out."""
        if self.search and self.search.fallen:
            return "No cable is taken to go slack or taut."
        if self.search and self.search.hurried:
            return (
                "So many cables go slack that this envelope's short search may leave a point up to a fifth "
                "too low. An output gets the full search."
            )
        return ""

    @abstractmethod
    def _bounds(self, names: list[str], sections: Sections, between: Sections | None) -> Floats: ...

    @abstractmethod
    def _extreme_at(self, quantity: Quantity, side: int) -> E: ...

    def bounds(self, names: list[str], sections: Sections, *, between: Sections | None = None) -> Floats:
        """[name, section, 2] least and greatest.

        The sections are `element_ends` of `for_envelopes`, or of its elements halved. Or they lie anywhere,
        and `between` has such ends of very short elements, inside which a magnified value needs no node.
        """
        if composite := [name for name in names if name in COMPOSITE_FORCES and self.structure.layout.shells]:
            rest = [name for name in names if name not in composite]
            found = dict(zip(rest, self.bounds(rest, sections, between=between), strict=True))
            return np.array(
                [found[name] if name in found else self._one_by_one(name, sections) for name in names]
            )
        key = sections.key, between and between.key
        missing = [name for name in names if (name, key) not in self._envelopes]
        new = dict(zip(missing, self._bounds(missing, sections, between), strict=True)) if missing else {}

        def find(name: str) -> Floats:
            return np.asarray(new[name] if name in new else self._bounds([name], sections, between)[0])

        return np.array([self._envelopes.get((name, key), partial(find, name)) for name in names])

    def _one_by_one(self, name: str, sections: Sections) -> Floats:
        each = (Quantity(name, None, sections.some(slice(i, i + 1))) for i in range(len(sections.t)))
        return np.array([[self.bound(one, side) for side in (0, 1)] for one in each])

    @abstractmethod
    def bound(self, quantity: Quantity, side: int) -> float:
        """The least (side 0) or the greatest (side 1), anywhere."""

    @abstractmethod
    def superposed(self, names: list[str], sections: Sections, between: Sections | None) -> Floats:
        """As `bounds`, but no cable goes slack or taut."""

    @abstractmethod
    def superposed_at(self, quantity: Quantity, side: int) -> float:
        """As `bound`, but no cable goes slack or taut."""

    def worst_side(self, quantity: Quantity, side: int) -> Quantity:
        """Of those that a force in a plate has where it jumps."""
        if len(sides := quantity.sides(self.structure)) == 1:
            return quantity
        return max(sides, key=lambda one: (2 * side - 1) * self.bound(one, side))

    def extreme_at(self, quantity: Quantity, side: int) -> E:
        """The same, with all that goes with it."""
        if (found := self._extremes.get(key := (quantity.key, side))) is None:
            self._extremes[key] = found = self._extreme_at(quantity, side)
        return found

    def kinks(self) -> Keys:
        """Places off the joints where an envelope may have a corner or a jump."""
        return self.structure.members.steps

    def _kinks_in(self, name: str) -> Floats:
        (low, high), kinks = spans_of(self.structure, name).T, np.unique(self.kinks())
        t = kinks.imag[kinks.real == self.structure.members.index[name], None]
        return np.asarray(t[((low + SAME_PLACE < t) & (t < high - SAME_PLACE)).any(axis=1), 0])

    def _stretches(self, value: str, member: int, side: int) -> tuple[Sections, Sections, Floats]:
        """The last samples, the ends of the stretches that may hold the extreme, and the harm at those."""
        structure, segments = self.structure, self.structure.skeleton.segments
        members, base = structure.members, for_envelopes(structure)
        chosen = np.arange(*np.searchsorted(segments.member, [member, member + 1]))
        for samples, rise in _ROUNDS:
            lengths = np.diff(members.distance(segments.member[chosen], segments.span[chosen]))[:, 0]
            room = lengths / (2 * _CLOSEST * structure.size) * (members.flexural | members.rigid)[member]
            division = rows_of(base, chosen).at_least(np.minimum(samples, room))
            sections = element_ends(structure, division)
            harm = (2 * side - 1) * self.bounds([value], sections)[0, :, side].reshape(-1, 2)
            # Of peaks that are equal but for rounding, the first is taken.
            short = ((harm.max() - harm.max(axis=1)) / (np.abs(harm).max() or 1.0)).round(8)
            near = np.argsort(short, kind="stable")[: (short < rise).sum()]
            chosen = np.sort(
                list(dict.fromkeys(chosen.repeat(division.parts)[near].tolist()))[:_MOST_SEARCHED]
            )
        near = near[:_MOST_SEARCHED]
        return sections, sections.some(np.column_stack([2 * near, 2 * near + 1]).ravel()), harm[near]

    def worst_section(self, value: str, name: str, side: int) -> Sections:
        find = self._closing_in if self.structure.layout.shells else self._worst_section
        return self._sections.get((value, name, side), partial(find, value, name, side))

    def _closing_in(self, value: str, name: str, side: int) -> Sections:
        """The same with fewer trials, each of which is a solution of all the plates."""
        spans_of(self.structure, name)
        member, kinks = self.structure.members.index[name], self._kinks_in(name)
        ends = traced_ends(self.structure, _ACROSS, 4, np.array([member]))
        trials = ends = ends.some(ends.member == member)
        if len(kinks):
            both = Sections(
                np.full(2 * len(kinks), member), kinks.repeat(2), np.tile([False, True], len(kinks))
            )
            trials = stacked(ends, both)
        sections, harm = trials, (2 * side - 1) * self.bounds([value], trials, between=ends)[0, :, side]
        for rise, most in _CLOSER:
            order = np.lexsort((sections.after, sections.t))
            t, own = sections.t[order], harm[order]
            short = (harm.max() - np.maximum(own[:-1], own[1:])) / (np.abs(harm).max() or 1.0)
            near = np.argsort(
                short := np.where(np.diff(t) > SAME_PLACE, short.round(8), np.inf), kind="stable"
            )
            near = near[: min((short < rise).sum(), most)]
            t = np.sort((t[near, None] + np.diff(t)[near, None] * [0.25, 0.5, 0.75]).ravel())
            trials = Sections(np.full(len(t), member), t, np.ones(len(t), dtype=bool))
            harm = np.append(harm, (2 * side - 1) * self.bounds([value], trials, between=ends)[0, :, side])
            sections = stacked(sections, trials)
        return sections.some(np.flatnonzero(harm >= harm.max() - _LEVEL * abs(harm.max()))[:1])

    def _worst_section(self, value: str, name: str, side: int) -> Sections:
        kinks, member = self._kinks_in(name), self.structure.members.index[name]
        samples, sections, ends = self._stretches(value, member, side)

        def harm(t: Floats, after: Bools) -> Floats:
            some = Sections(np.full(len(t), member), t, after)
            return (2 * side - 1) * self.bounds([value], some, between=samples)[0, :, side]

        low, high = sections.t.reshape(-1, 2).T
        near = low + (high - low) * np.where(ends.argmax(axis=1), 1 - _NEAR_END, _NEAR_END)
        t, after = np.append(kinks.repeat(2), near).round(12), np.ones(2 * len(kinks) + len(near), dtype=bool)
        after[: 2 * len(kinks) : 2] = False
        tried = harm(t, after)
        found = [(ends[0].max(), sections.some(ends[:1].argmax(axis=1)))]
        found += [(tried[i], one_section(member, t[i], after[i])) for i in range(len(t))]
        for i, (at, there) in enumerate(zip(t[-len(near) :], tried[-len(near) :], strict=True)):
            if there > ends[i].max() + _ROUNDING * abs(there):
                places, values = [low[i], at, high[i]], [ends[i, 0], there, ends[i, 1]]
                most, at = _summit(lambda x: float(harm(np.array([x]), after[-1:])[0]), places, values)
                found.append((most, one_section(member, at)))
        most = max(one for one, _ in found)
        return next(section for one, section in found if one >= most - _LEVEL * abs(most))


def fraction_of(structure: Structure, quantity: Quantity) -> float | None:
    section = quantity.section
    return float(structure.members.fraction(section.member, section.t[:, None])[0, 0]) if section else None

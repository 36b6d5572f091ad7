"""The values that a history follows, as linear functionals of the motion on one mesh."""

from collections.abc import Callable, Hashable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from intrados.analyses.history.inertia import inertia_of
from intrados.analyses.modal.motions import SmallMotions
from intrados.analyses.traffic.functionals import Functionals, named_weights
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.quantity import (
    Quantity,
    Sections,
    containing,
    quantity_of,
    read_at_sections,
    spans_of,
    traced_ends,
    weights_of,
)
from intrados.fem.results.response import Response
from intrados.fem.structure.structure import Structure
from intrados.loads.pruning import stacked
from intrados.model import FREEDOMS, REACTIONS
from intrados.model.schema.outputs import ACCELERATIONS
from intrados.numerics.arrays import Floats, keys, norm

_ACROSS, _FEWEST = 40, 12  # places along a member: in the size of the structure, and between two joints
_SHORT = 2e-3  # N L^2 / 8 EI of an element, which is about the error of a value inside it


class Gauge(NamedTuple):
    """A value at one place, or at several `sections`, or anywhere on a `member`. It may be `rough`."""

    value: str
    quantity: Quantity | None = None
    sections: Sections | None = None
    member: int | None = None
    rough: bool = False

    @property
    def key(self) -> Hashable:
        """For a dictionary."""
        return (
            self.value,
            self.quantity and self.quantity.key,
            self.sections and self.sections.key,
            self.member,
            self.rough,
        )

    @property
    def is_acceleration(self) -> bool:
        return self.value in ACCELERATIONS

    @property
    def static_value(self) -> str:
        """For an acceleration, the translation that has it."""
        return _static_value(self.value)


def _static_value(value: str) -> str:
    return f"u{value[1]}" if value in ACCELERATIONS else value


def gauge_of(structure: Structure, value: str, **place: Any) -> Gauge:
    """`place` is as for `Response.value`, but a member needs no `at`."""
    if (member := place.get("member")) and not any(
        place.get(key) is not None for key in ("at", "node", "plate", "edge", "width")
    ):
        start = spans_of(structure, member)[0, :1]
        number = structure.members.index[member]
        weights_of(structure, _static_value(value), Sections(np.array([number]), start, np.array([True])))
        return Gauge(value, member=number)
    quantity = quantity_of(structure, _static_value(value), **place)
    if quantity.section is not None and not quantity.is_composite:
        return Gauge(value, sections=quantity.section)
    return Gauge(value, quantity)


class Part(NamedTuple):
    """Some rows of a gauge. They are the first of `wanted`, and `read` gives them in a state."""

    wanted: Functionals
    read: Callable[[Response], Floats]
    places: list[str]  # in words
    support: tuple[int, int] | None = None  # the node and the direction of a reaction

    @property
    def rows(self) -> slice:
        return slice(len(self.places))


def _at_place(quantity: Quantity, response: Response) -> Floats:
    return np.array([quantity.read(response, quantity.name)])


def _in_words(structure: Structure, sections: Sections) -> list[str]:
    members = structure.members
    at = members.fraction(sections.member, sections.t[:, None])[:, 0].tolist()
    return [f"{members.names[m]} at {one:.3g}" for m, one in zip(sections.member.tolist(), at, strict=True)]


def _place_in_words(structure: Structure, quantity: Quantity) -> str:
    if quantity.section is not None:
        return _in_words(structure, quantity.section)[0]
    if not (spot := quantity.spot):
        return f"node {quantity.node}"
    return (
        f"{spot.plate} at [{spot.at[0]:.3g}, {spot.at[1]:.3g}]" if spot.at else f"{spot.plate}, {spot.edge}"
    )


def _traced(structure: Structure, member: int) -> Sections:
    found = traced_ends(structure, _ACROSS, _FEWEST, np.array([member]))
    return found.some(found.member == member)


def lacks_nodes(influences: InfluenceSolver, gauge: Gauge) -> bool:
    """Whether some place of it is inside an element, where it would not be found well."""
    mesh, structure = influences.mesh, influences.structure
    sections = gauge.sections if gauge.member is None else _traced(structure, gauge.member)
    if sections is None:
        return False
    element, force = containing(mesh, sections)[0], np.zeros(len(sections.t))
    if influences.held:
        force = norm(influences.held.solution.balance.forces.ends[element, 0, :3])
    bending = force * mesh.lengths[element] ** 2 * structure.members.bending_compliance[sections.member] / 8
    return bool(influences.lacks_nodes([gauge.static_value], sections, bending < _SHORT).any())


def _along(influences: InfluenceSolver, value: str, member: int) -> Sections:
    """The ends of its elements, and such places between them as need no node."""
    mesh, structure = influences.mesh, influences.structure
    span = mesh.span[mesh.member == member].ravel()
    traced = _traced(structure, member)
    ends = Sections(np.full(len(span), member), span, np.tile([True, False], len(span) // 2))
    both = stacked(ends, traced.some(~influences.lacks_nodes([value], traced, True)))
    both = both.some(np.unique(keys(both.t.round(9), both.after), return_index=True)[1])
    return both.some(~influences.repeats(both._replace(t=both.t.round(9))))


def parts_of(influences: InfluenceSolver, gauge: Gauge) -> Iterator[Part]:
    """A force in a plate may jump at its place, and then has a part for each side."""
    structure, value = influences.structure, gauge.static_value
    if gauge.quantity:
        for one in gauge.quantity.sides(structure):
            support = (
                (structure.node(one.node), REACTIONS.index(value))
                if one.node and value in REACTIONS
                else None
            )
            yield Part(
                influences.wanted(one), partial(_at_place, one), [_place_in_words(structure, one)], support
            )
        return
    sections = gauge.sections or _along(influences, value, gauge.member or 0)
    wanted = influences.weighted(named_weights(structure, [value], sections), sections)
    yield Part(wanted, partial(read_at_sections, value, sections), _in_words(structure, sections))


def modal_values(
    influences: InfluenceSolver,
    motions: SmallMotions,
    part: Part,
    value: str,
    shapes: Floats,
    squares: Floats,
) -> Floats:
    """[row, mode] of [dof, mode] `shapes`, each under the inertia forces that hold it in that shape.

    Without the share of those that acts on an element itself, a shear would be out by half of it.
    """
    found = influences.linearised.along(part.wanted, shapes)[part.rows]
    if part.support:
        unit = np.zeros(motions.mesh.held.shape)
        unit[part.support] = 1.0
        return np.asarray(found - squares * (motions.mass.times(unit).ravel() @ shapes))
    if value in (*FREEDOMS, *REACTIONS):
        return found
    return np.asarray(
        found - squares * inertia_of(influences.linearised, motions, part.wanted, shapes)[part.rows]
    )

"""One value at some places: in the intact structure with taut cables, and its rates with the actions."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from intrados.analyses.loss.updates import Updates
from intrados.analyses.traffic.crossing import Crossing
from intrados.analyses.traffic.cubics import Lines
from intrados.analyses.traffic.functionals import named_weights
from intrados.analyses.traffic.quantity import Quantity, Sections, read_at_sections
from intrados.analyses.traffic.roles import Roles
from intrados.model import FREEDOMS
from intrados.numerics.arrays import Floats, Ints


@dataclass(frozen=True)
class Probe:
    base: Floats  # [place]
    rates: Floats  # [place, action]
    member: Ints  # [place] -1 if it is on none
    cable: Ints  # [place] the cable whose force it is, or -1
    with_traffic: Callable[[Crossing], tuple[list[Lines], Roles]]

    @cached_property
    def _on_cables(self) -> Ints:
        return np.flatnonzero(self.cable >= 0)

    def values(self, amounts: Floats, live: Floats | float = 0.0) -> Floats:
        """[row, place], with what the traffic does to the taut structure. A cable has no compression."""
        out, places = self.base + live + amounts @ self.rates.T, self._on_cables
        if len(places):
            out[:, places] = np.maximum(out[:, places], 0.0) * (amounts[:, self.cable[places]] <= 0)
        return np.asarray(out)


def _cables(updates: Updates, value: str, member: Ints) -> Ints:
    number, cables = np.full(len(updates.influences.structure.members.names) + 1, -1), updates.cables
    if value not in FREEDOMS:
        number[updates.members[cables]] = np.arange(cables.stop)
    return number[member]


def at_sections(updates: Updates, value: str, sections: Sections) -> Probe:
    influences = updates.influences.for_ends([value], sections)
    wanted = influences.weighted(named_weights(influences.structure, [value], sections), sections)
    base = read_at_sections(value, sections, updates.taut)

    def with_traffic(crossing: Crossing) -> tuple[list[Lines], Roles]:
        return crossing.lines_along([value], sections, influences)

    cables = _cables(updates, value, sections.member)
    return Probe(base, updates.rates(influences, wanted), sections.member, cables, with_traffic)


def at_quantity(updates: Updates, quantity: Quantity) -> Probe:
    influences = updates.influences.for_quantity(quantity)
    member = quantity.section.member if quantity.section else np.array([-1])

    def with_traffic(crossing: Crossing) -> tuple[list[Lines], Roles]:
        lanes, sagging = updates.influences.lines_of(quantity)
        return [lines.some(slice(1)) for lines in lanes], crossing.rules.roles_of(quantity, sagging)

    base = np.array([quantity.read(updates.taut, quantity.name)])
    rates = updates.rates(influences, influences.wanted(quantity))[:1]
    return Probe(base, rates, member, _cables(updates, quantity.name, member), with_traffic)

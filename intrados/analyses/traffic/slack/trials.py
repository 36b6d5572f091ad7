"""The loads that a search may choose among, and what a choice does with every cable taut."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from intrados.analyses.traffic.crossing import Crossing
from intrados.analyses.traffic.cubics import Lines
from intrados.analyses.traffic.placings import Placings, joined
from intrados.analyses.traffic.roles import Roles
from intrados.loads.pruning import rows_of
from intrados.numerics.arrays import Bools, Floats, Ints


class Trials(NamedTuple):
    """One whole load in each row."""

    placings: list[Placings]  # of each moving analysis
    picks: Ints  # [row, choice] the option that counts

    def some(self, rows: Ints | Bools) -> "Trials":
        return Trials([rows_of(one, rows) for one in self.placings], self.picks[rows])


def together(*parts: Trials) -> Trials:
    placings = [joined(*each) for each in zip(*(part.placings for part in parts), strict=True)]
    return Trials(placings, np.concatenate([part.picks for part in parts]))


class OnLanes(NamedTuple):
    """Some values, under the traffic of one moving analysis."""

    lanes: list[Lines]
    roles: Roles
    impact: Floats | None  # [value, lane, 2] if it differs between values: see `Crossing.impacts`


class Values(NamedTuple):
    """Some values, with every cable taut."""

    traffic: list[OnLanes]
    cases: Floats  # [value, case]


class Aims(NamedTuple):
    """For each row, the value that is to be made least (side 0) or greatest (side 1)."""

    value: Ints
    side: Ints

    @property
    def sign(self) -> Floats:
        return 2.0 * self.side - 1


def impact_for(own: OnLanes, aims: Aims) -> Floats | None:
    return None if own.impact is None else own.impact[aims.value, :, aims.side]


@dataclass(frozen=True)
class Options:
    """The terms of a load are the moving analyses, and then the cases. A choice's first option is no load."""

    crossings: list[Crossing]
    lines: list[list[Lines]]  # of the cables' forces, for each moving analysis
    cases: Floats  # [case, cable] their forces
    always: Floats  # [term] factors
    choices: list[Floats]  # [option, term] factors

    def factors(self, picks: Ints) -> Floats:
        """[row, term]"""
        out = np.tile(self.always, (len(picks), 1))
        for choice, pick in zip(self.choices, picks.T, strict=True):
            out += choice[pick]
        return out

    def _summed(self, trials: Trials, lines: list[list[Lines]], cases: Floats) -> Floats:
        factors, count = self.factors(trials.picks), len(self.crossings)
        out = factors[:, count:] @ cases
        for i, (placings, lanes) in enumerate(zip(trials.placings, lines, strict=True)):
            out += factors[:, i, None] * placings.effects(lanes)
        return out

    def forces(self, trials: Trials) -> Floats:
        """[row, cable]"""
        return self._summed(trials, self.lines, self.cases)

    def effects(self, trials: Trials, values: Values) -> Floats:
        """[row, value]"""
        return self._summed(trials, [own.lanes for own in values.traffic], values.cases.T)

    def own_effects(self, trials: Trials, values: Values, value: Ints) -> Floats:
        """[row] each on its own value."""
        pairs = zip(trials.placings, values.traffic, strict=True)
        terms = [placings.own_effects(own.lanes, value) for placings, own in pairs]
        return np.asarray(
            (self.factors(trials.picks) * np.column_stack([*terms, values.cases[value]])).sum(1)
        )

    def place(self, values: Values, aims: Aims, weights: Floats) -> Trials:
        """The worst load for each value plus [row, cable] `weights` times the cables' forces."""
        placings, terms, rows = [], [], np.arange(len(weights))
        for crossing, own, cables in zip(self.crossings, values.traffic, self.lines, strict=True):
            pairs = zip(own.lanes, cables, strict=True)
            lanes = [lines.some(aims.value).plus(weights, others) for lines, others in pairs]
            placings.append(
                crossing.place(lanes, rows_of(own.roles, aims.value), aims.side, impact_for(own, aims))
            )
            terms.append(placings[-1].own_effects(lanes, rows))
        harm = aims.sign[:, None] * np.column_stack(
            [*terms, values.cases[aims.value] + weights @ self.cases.T]
        )
        picks = np.array([(harm @ choice.T).argmax(axis=1) for choice in self.choices], dtype=np.int64)
        return Trials(placings, picks.reshape(-1, len(rows)).T)

    def suit_all(self, trials: Trials) -> Bools:
        """[row] those with no load that a code keeps for hogging and for piers."""
        out = np.ones(len(trials.picks), dtype=bool)
        for crossing, one in zip(self.crossings, trials.placings, strict=True):
            out &= ~crossing.for_hogging(one).any(axis=1)
        return out

    def suited(self, trials: Trials, values: Values, aims: Aims) -> Trials:
        """Loads that were placed for other values, with the weights that the codes give them for these."""
        parts = zip(self.crossings, trials.placings, values.traffic, strict=True)
        placings = [
            crossing.suited(one, own.roles.heavier_load[aims.value], impact_for(own, aims))
            for crossing, one, own in parts
        ]
        return trials._replace(placings=placings)

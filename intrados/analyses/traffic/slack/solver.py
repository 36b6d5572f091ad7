"""Extremes and envelopes on the true structure: gathers the lines of each value, and runs the search."""

import itertools
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from intrados.analyses.traffic.cables import Cables
from intrados.analyses.traffic.crossing import Crossing, Placement, batches
from intrados.analyses.traffic.cubics import Lines
from intrados.analyses.traffic.functionals import named_weights
from intrados.analyses.traffic.gaps import Gaps
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.quantity import Quantity, Sections, concurrent_names
from intrados.analyses.traffic.roles import Roles
from intrados.analyses.traffic.slack.search import (
    BRISK,
    CAREFUL,
    MODERATE,
    ONCE,
    THOROUGH,
    Effort,
    Found,
    Outcome,
    Search,
    Starts,
)
from intrados.analyses.traffic.slack.starts import starts
from intrados.analyses.traffic.slack.trials import Aims, OnLanes, Options, Trials, Values
from intrados.errors import SolveError
from intrados.numerics.arrays import Bools, Floats, Ints
from intrados.numerics.recent import Recent

if TYPE_CHECKING:
    from intrados.analyses.traffic.slack.combinations import CaseValues

_DIGITS = 8  # in which values that are searched as one must agree
_MANY = 1536  # starts, for a value on which slack cables do much
_NEGLIGIBLE, _SLIGHT, _MODEST = 0.005, 0.02, 0.15  # of a value's range
_MOST_CAREFUL = 35_000  # points of envelopes, times cables; fewer where lanes have many pieces
_MANY_SLACK = 0.1  # of the cables, on average over the starts
_MOST_PEAKS = 10  # of each envelope
_Asked = tuple[list[str], Sections, Floats]  # values, sections, and the [value, section, case] of the cases


class Worst(NamedTuple):
    values: Floats  # the quantity, and then its concurrent forces
    picks: list[int]  # the option of each choice
    placements: list[list[Placement]]  # of each moving analysis
    slack: Bools  # [cable]
    forces: Floats  # [cable] if all were taut


def _on_lanes(crossing: Crossing, lanes: list[Lines], roles: Roles) -> OnLanes:
    return OnLanes(lanes, roles, crossing.impacts(lanes, roles))


def _distinct(values: Values, per_gap: Floats) -> tuple[Ints, Ints]:
    """The first of each set of equal values, and the set of each. Only moments vary along most members."""
    rng, parts = np.random.default_rng(0), [per_gap, values.cases]
    for lanes, roles, impact in values.traffic:
        parts += [lines.cubics for lines in lanes] + ([] if impact is None else [impact])
        parts.append(
            np.column_stack([roles.member, roles.heavier_load, roles.hogging, roles.hogs_under_uniform])
        )
    sums = np.array([part.reshape(len(part), part[0].size) @ rng.normal(size=part[0].size) for part in parts])
    fraction, exponent = np.frexp(sums)
    marks = np.concatenate([fraction.round(_DIGITS), exponent]).T
    _, first, which = np.unique(marks, return_index=True, return_inverse=True, axis=0)
    order = first.argsort()
    return first[order], order.argsort()[which.ravel()]


def _peaks(harm: Floats) -> Ints:
    """The highest summits of an envelope, in order."""
    around = np.pad(harm, 1, constant_values=-np.inf)
    summits = np.flatnonzero((harm > around[:-2]) & (harm >= around[2:]))
    return np.sort(summits[np.argsort(-harm[summits], kind="stable")[:_MOST_PEAKS]])


class SlackSolver:
    """With no `cases`, the one case of `options` is there first, and values are what the traffic adds."""

    def __init__(self, cables: Cables, options: Options, cases: "CaseValues | None" = None) -> None:
        self._cables, self._options, self._cases = cables, options, cases
        self._few, self._worst = self._started(starts(options)), Recent[Worst](256)
        # The cables without which the structure does not stand, if one of the starts slackens them.
        self.fallen = cables.fallen(self._few[1])
        self.hurried = False  # whether an envelope has had the shortest search, though many cables go slack
        self._before = np.zeros(len(cables.rows)) if cases else cables.settle(options.cases).gaps[0]

    def _started(self, trials: Trials) -> tuple[Trials, Gaps]:
        return trials, self._cables.settle(self._options.forces(trials))

    @cached_property
    def _many(self) -> tuple[Trials, Gaps]:
        return self._started(starts(self._options, _MANY))

    def _standing(self, found: Gaps) -> Floats:
        """What the gaps have gained."""
        if not found.stands.all():
            cause = f"the loads can slacken cable {self._cables.fallen(found)}"
            raise SolveError(f"{cause}, and the structure does not stand without it. Give it more tension")
        return np.asarray(found.gaps - self._before)

    def _effort_for(self, values: Values, per_gap: Floats) -> Effort:
        """The less that slack cables do to the first value, the less its peaks can differ."""
        trials, found = self._few
        added, taut = np.ptp(found.gaps @ per_gap[0]), np.ptp(self._options.effects(trials, values)[:, 0])
        return CAREFUL if added <= _SLIGHT * taut else MODERATE if added <= _MODEST * taut else THOROUGH

    def _is_negligible(self, values: Values, per_gap: Floats) -> bool:
        """Whether slack cables do next to nothing to any of the values of one envelope."""
        trials, found = self._few
        added, taut = (
            np.ptp(one, axis=0) for one in (found.gaps @ per_gap.T, self._options.effects(trials, values))
        )
        return bool(added.max() <= _NEGLIGIBLE * taut.max())

    def _search(
        self, values: Values, per_gap: Floats, aims: Aims, effort: Effort, *, few: bool = False
    ) -> Found:
        def respond(forces: Floats, value: Ints, guess: Bools | None) -> Outcome:
            found = self._cables.settle(forces, per_gap[value], guess)
            return Outcome(
                (per_gap[value] * self._standing(found)).sum(axis=1), found.weights, found.gaps > 0
            )

        def added(forces: Floats, guess: Bools) -> Floats:
            return self._standing(self._cables.settle(forces, guess=guess)) @ per_gap.T

        if effort is ONCE:
            return Search(self._options, values, respond, aims).placed_once()
        trials, found = self._few if few else self._many
        begin = Starts(trials, found.gaps > 0, self._standing(found) @ per_gap.T)
        return Search(self._options, values, respond, aims).worst(begin, effort, added)

    def _find(self, quantity: Quantity, side: int) -> Worst:
        options, influences, traffic = self._options, self._cables.influences, []
        names = [quantity.name, *concurrent_names(quantity, influences.structure)]
        for crossing in options.crossings:
            lanes, sagging = crossing.influences.taut.lines_of(quantity)
            own = _on_lanes(
                crossing, [one.some(slice(1)) for one in lanes], crossing.rules.roles_of(quantity, sagging)
            )
            traffic.append(own._replace(lanes=lanes))
        per_gap = influences.per_gap_of(quantity)
        values = Values(
            traffic, self._cases.at(names, quantity) if self._cases else np.zeros((len(names), 1))
        )
        aims, effort = Aims(np.array([0]), np.array([side])), self._effort_for(values, per_gap)
        found = self._search(values, per_gap, aims, effort, few=effort is not THOROUGH)
        forces = options.forces(found.trials)
        gaps = self._cables.settle(forces, guess=found.slack).gaps[0]
        sizes = options.effects(found.trials, values)[0] + per_gap @ (gaps - self._before)
        pairs = zip(options.crossings, found.trials.placings, strict=True)
        placements = [crossing.placements(one, 0) for crossing, one in pairs]
        return Worst(sizes, found.trials.picks[0].tolist(), placements, found.slack[0], forces[0])

    def worst(self, quantity: Quantity, side: int) -> Worst:
        return self._worst.get((quantity.key, side), lambda: self._find(quantity, side))

    def _at_once(
        self, solvers: list[InfluenceSolver], asked: _Asked, sides: list[int], effort: Effort
    ) -> Floats:
        """[name, section, side]. The last of the solvers is that of the cables."""
        (names, sections, cases), pairs = asked, zip(self._options.crossings, solvers, strict=False)
        traffic = [_on_lanes(one, *one.lines_along(names, sections, solver)) for one, solver in pairs]
        weights, last = named_weights(solvers[-1].structure, names, sections), solvers[-1]
        per_gap = last.per_gap(last.weighted(weights, sections))
        values = Values(traffic, cases.reshape(len(per_gap), cases.shape[2]))
        first, which = _distinct(values, per_gap)
        if len(names) == 1 and len(sides) > 1 and self._is_negligible(values, per_gap):
            effort = ONCE
        aims = Aims(first.repeat(len(sides)), np.tile(sides, len(first)))
        found = aims.sign * self._search(values, per_gap, aims, effort).harm + 0.0
        return np.asarray(found.reshape(len(first), -1)[which].reshape(len(names), -1, len(sides)))

    def _along(self, solvers: list[InfluenceSolver], asked: _Asked) -> Floats:
        """[name, section, 2]. Where there are too many for a careful search, only the peaks get one."""
        names, sections, cases = asked
        out = np.empty((len(names), len(sections.t), 2))
        pieces = sum(len(lane.breaks) for one in solvers[:-1] for lane in one.lanes)
        effort = CAREFUL if out.size * len(self._before) * (1 + pieces / 200) <= _MOST_CAREFUL else BRISK
        self.hurried |= effort is BRISK and bool((self._few[1].gaps > 0).mean() > _MANY_SLACK)
        for some in batches(solvers[:-1], len(names), sections, _MANY // 4):
            out[:, some] = self._at_once(
                solvers, (names, sections.some(some), cases[:, some]), [0, 1], effort
            )
        for (i, name), side in itertools.product(enumerate(names), (0, 1) if effort is BRISK else ()):
            harm = (sign := 2 * side - 1) * out[i, :, side]
            some = _peaks(harm)
            again = self._at_once(
                solvers, ([name], sections.some(some), cases[i : i + 1, some]), [side], CAREFUL
            )
            out[i, some, side] = sign * np.maximum(harm[some], sign * again[0, :, 0])
        return out

    def bounds(self, names: list[str], sections: Sections, between: Sections | None) -> Floats:
        """[name, section, 2] as `EnvelopeSolver.bounds`."""
        given = [*(one.influences.taut for one in self._options.crossings), self._cables.influences]
        solvers, apart = zip(*(one.serving(names, sections, between) for one in given), strict=True)
        alone, out = np.any(apart, axis=0), np.empty((len(names), len(sections.t), 2))
        for i in np.flatnonzero(alone).tolist():
            each = (Quantity(name, None, sections.some(slice(i, i + 1))) for name in names)
            out[:, i] = [[self.worst(one, side).values[0] for side in (0, 1)] for one in each]
        if alone.all():
            return out
        sections = sections.some(~alone)
        cases = (
            self._cases.along(names, sections) if self._cases else np.zeros((len(names), len(sections.t), 1))
        )
        new = ~np.all([one.repeats(sections) for one in solvers], axis=0)
        new[1:] |= (np.abs(np.diff(cases, axis=1)) > 1e-9 * np.abs(cases).max(axis=1, keepdims=True)).any(
            (0, 2)
        )
        found = self._along(list(solvers), (names, sections.some(new), cases[:, new]))
        out[:, ~alone] = found[:, new.cumsum() - 1]
        return out


def for_traffic(crossing: Crossing, cables: Cables, forces: Floats) -> SlackSolver:
    """For one moving analysis, on cables that start with these forces."""
    always, choice = np.array([0.0, 1.0]), np.array([[0.0, 0.0], [1.0, 0.0]])
    return SlackSolver(cables, Options([crossing], [cables.lines], forces[None], always, [choice]))

"""The worst that a vehicle can do in the lanes of one analysis."""

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from intrados.analyses.traffic import search
from intrados.analyses.traffic.codes import CodeRules, Provisions
from intrados.analyses.traffic.cubics import Lines, ordinates_at
from intrados.analyses.traffic.functionals import named_weights
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.quantity import Quantity, Sections
from intrados.analyses.traffic.roles import Roles, sagging_weights
from intrados.loads.vehicles import LoadModel, is_knife_edge
from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.recent import Recent

_AT_ONCE = 400_000  # cubics, which bounds the memory
_CUTS_AT_ONCE = 64  # sections that each add a break to the lines of all
_Searched = dict[tuple[search.Axles, bool], tuple[Floats, Floats]]  # on one set of lines


class Placement(NamedTuple):
    """The load in one lane, with every factor applied. Stations are in plan, from the lane's start."""

    lane: int  # counted from 1
    vehicle: str
    axles: list[tuple[float, float]]  # station and weight of those on the lane
    loaded: list[tuple[float, float]]  # the stretches under `uniform`
    uniform: float
    impact: float


class _Choice(NamedTuple):
    """One loading in one lane. Arrays are [value, 2], and `harm` is never negative."""

    loading: LoadModel
    harm: Floats
    where: Floats | None
    on_axles: Floats
    on_uniform: Floats
    provisions: Provisions


class Crossing:
    def __init__(self, influences: InfluenceSolver, rules: CodeRules) -> None:
        spec, traffic, count = rules.spec, rules.traffic, len(influences.lanes)
        self.influences, self._rules, self.ranks = influences, rules, traffic.ranks[:count]
        reduction = spec.reduction or (traffic.reduction if spec.lanes else (1.0,))
        reductions = [reduction[min(i, len(reduction) - 1)] for i in range(count)]
        self._factors = (spec.factor or 1.0) * np.array(reductions)
        self._searches = Recent[search.Axles](5 * count * len(self.ranks))
        for lane, loading in itertools.product(influences.lanes, itertools.chain(*self.ranks)):
            if loading.axles and not loading.over_piers:
                self._search(lane.breaks, loading)  # so that a vehicle with too many axles is refused at once

    def _search(self, breaks: Floats, loading: LoadModel) -> search.Axles:
        """For axles in the same proportions, of which the heaviest weighs 1."""
        axles = tuple(weight / (max(loading.axles) or 1.0) for weight in loading.axles)
        unit = LoadModel("", axles, loading.spacings, drops_relieving=loading.drops_relieving)
        return self._searches.get((breaks.tobytes(), unit), lambda: search.Axles(unit, breaks))

    def _axles(
        self, loading: LoadModel, lines: Lines, provisions: Provisions, found: _Searched
    ) -> tuple[Floats, Floats | None]:
        """[value, 2] the worst that the axles do, and where they stand for it."""
        count = len(lines.cubics)
        if not loading.axles:
            return np.zeros((count, 2)), None
        lines = _under_axles(loading.name, lines)
        axles, heaviest = self._search(lines.breaks, loading), max(loading.axles)
        if loading.over_piers:
            rows = provisions.over_piers.any(axis=1)
            some, where = axles.search(lines.cubics[rows])
            best, everywhere = np.zeros((count, 2)), np.full((count, *where.shape[1:]), -1.0)
            best[rows], everywhere[rows] = heaviest * some, where
            return best, everywhere
        if (key := (axles, is_knife_edge(loading.name))) not in found:
            found[key] = axles.search(lines.cubics)
        best, where = heaviest * found[key][0], found[key][1]
        if loading.second_load:
            best += loading.axles[0] * provisions.second_ordinate * [-1, 1]
        return best, where

    def _choices(self, lane: int, lines: Lines, roles: Roles) -> list[list[_Choice]]:
        """The loadings that this lane may take, for each rank that it may have among the lanes."""
        areas, lengths = search.adverse(*lines.across[:2])
        provisions = self._rules.provisions(lane, roles, *lines.across[:2], lengths)
        on_uniform = 1 + provisions.impact * self._rules.traffic.uniform_has_impact
        found: _Searched = {}

        def choice(one: LoadModel) -> _Choice:
            axles, where = self._axles(one, lines, provisions, found)
            on_axles = (1 + provisions.impact) * np.where(roles.heavier_load, one.in_shear, 1.0)[:, None]
            harm = np.abs(on_axles * axles + on_uniform * one.uniform * areas)
            harm *= provisions.over_piers if one.over_piers else 1.0
            return _Choice(one, harm, where, on_axles, on_uniform, provisions)

        needed = provisions.over_piers.any()
        return [[choice(one) for one in choices if needed or not one.over_piers] for choices in self.ranks]

    def _orders(self, harm: Floats) -> Iterator[tuple[Ints, Floats]]:
        """For [lane, rank, value, 2] harm, each ranking of the lanes, and its total by number loaded."""
        count, special = len(harm), harm.shape[1] - 1
        ranks = np.minimum(np.arange(count), special)[:, None, None]
        for first in itertools.permutations(range(count), special):
            rest = np.array([lane for lane in range(count) if lane not in first])
            order = np.empty((count, *harm.shape[2:]), dtype=np.int64)
            order[:special] = np.reshape(first, (-1, 1, 1))
            order[special:] = rest[np.argsort(-harm[rest, -1], axis=0, kind="stable")]
            each = harm[order, ranks, np.arange(harm.shape[2])[:, None], [0, 1]]
            yield order, each.cumsum(axis=0) * self._factors[:, None, None]

    def _bounds(self, lanes: list[Lines], roles: Roles) -> Floats:
        """[value, 2] least and greatest."""
        harm = _harm([self._choices(i, lines, roles) for i, lines in enumerate(lanes)])
        worst = functools.reduce(np.maximum, (totals.max(axis=0) for _, totals in self._orders(harm)))
        return np.asarray(worst * [-1, 1] + 0.0)

    def bounds(self, quantity: Quantity) -> Floats:
        """The least and the greatest."""
        lanes, sagging = self.influences.lines_of(quantity)
        own = [lines.some(slice(1)) for lines in lanes]
        return np.asarray(self._bounds(own, self._rules.roles_of(quantity, sagging))[0])

    def _at_once(self, influences: InfluenceSolver, names: list[str], sections: Sections) -> Floats:
        def sagging() -> Floats:
            weights = sagging_weights(influences.structure.members, sections)
            return np.asarray(influences.under_uniform_load(weights[None], sections)[0])

        wanted = influences.weighted(named_weights(influences.structure, names, sections), sections)
        roles = self._rules.roles_on_members(names, sections, sagging)
        return self._bounds(influences.lines(wanted), roles).reshape(len(names), -1, 2)

    def along(self, names: list[str], sections: Sections, influences: InfluenceSolver) -> Floats:
        """[name, section, 2] the same, at sections for which `influences` lacks no nodes."""
        new = ~influences.repeats(sections)
        sections, out = sections.some(new), np.empty((len(names), new.sum(), 2))
        influences.expect(len(names) * len(sections.t))
        step = _AT_ONCE // (len(names) * sum(len(lane.breaks) for lane in influences.lanes)) + 1
        cuts = influences.cuts_lanes(sections)
        for rows, most in ((np.flatnonzero(~cuts), step), (np.flatnonzero(cuts), min(step, _CUTS_AT_ONCE))):
            for some in (rows[i : i + most] for i in range(0, len(rows), most)):
                out[:, some] = self._at_once(influences, names, sections.some(some))
        return out[:, new.cumsum() - 1]

    def govern(self, quantity: Quantity, side: int) -> tuple[Floats, list[Placement]]:
        """The placements that make `quantity` worst; and under them its value and its concurrent forces."""
        lanes, sagging = self.influences.lines_of(quantity)
        roles = self._rules.roles_of(quantity, sagging)
        choices = [self._choices(i, lines.some(slice(1)), roles) for i, lines in enumerate(lanes)]
        order, totals = max(self._orders(_harm(choices)), key=lambda pair: pair[1][:, 0, side].max())
        loaded = int(totals[:, 0, side].argmax())
        values, placements = np.zeros(len(lanes[0].cubics)), []
        for rank, i in enumerate(order[: loaded + 1, 0, side].tolist()):
            choice = max(choices[i][min(rank, len(self.ranks) - 1)], key=lambda one: one.harm[0, side])
            if choice.harm[0, side] > 0:
                one = self._placement(i, choice, lanes[i], side, float(self._factors[loaded]))
                placements.append(one)
                values += effect_of(one, lanes[i])
        return values, sorted(placements)

    def _stations(self, i: int, choice: _Choice, lines: Lines, side: int) -> list[tuple[float, float]]:
        """Station and weight of the axles that count."""
        loading, length = choice.loading, self.influences.routes[i].length
        if choice.where is None:
            return []
        if loading.second_load and choice.provisions.second_ordinate[0, side]:
            return [(at, loading.axles[0]) for at in sorted(choice.provisions.point_loads[0, side].tolist())]
        found = self._search(lines.breaks, loading).stations(choice.where[0, side])
        weights = {weight / (max(loading.axles) or 1.0): weight for weight in loading.axles}
        axles = [(at, weights[share]) for at, share in found]
        stations = np.array([at for at, _ in axles])
        counts = (stations >= 0) & (stations <= length)
        if loading.drops_relieving:
            counts &= (2 * side - 1) * ordinates_at(lines.cubics[0], lines.breaks, stations) > 0
        return list(itertools.compress(axles, counts))

    def _placement(self, i: int, choice: _Choice, lines: Lines, side: int, factor: float) -> Placement:
        loading = choice.loading
        parts = choice.on_axles, choice.on_uniform, choice.provisions.impact
        on_axles, on_uniform, impact = (float(part[0, side]) for part in parts)
        stations, lines = self._stations(i, choice, _under_axles(loading.name, lines), side), lines.across
        axles = [(float(at), factor * on_axles * weight) for at, weight in stations]
        stretches = search.stretches(lines.cubics[0], lines.breaks, side).tolist() if loading.uniform else []
        loaded = [(low, high) for low, high in stretches]
        return Placement(i + 1, loading.name, axles, loaded, factor * on_uniform * loading.uniform, impact)


def _under_axles(vehicle: str, lines: Lines) -> Lines:
    return lines.across if is_knife_edge(vehicle) else lines


def effect_of(one: Placement, lines: Lines) -> Floats:
    """[line]"""
    stretches, under = np.reshape(one.loaded, (-1, 2)), _under_axles(one.vehicle, lines)
    if under is lines.across:
        return search.effect(*under[:2], one.axles, stretches, one.uniform)
    of_axles = search.effect(*under[:2], one.axles, stretches, 0.0)
    return of_axles + search.effect(*lines.across[:2], [], stretches, one.uniform)


def _harm(choices: list[list[list[_Choice]]]) -> Floats:
    """[lane, rank, value, 2] by the worst choice."""
    return np.array([[np.max([one.harm for one in rank], axis=0) for rank in lane] for lane in choices])

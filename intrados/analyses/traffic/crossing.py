"""The worst that a vehicle can do in the lanes of one analysis."""

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from intrados.analyses.traffic import search
from intrados.analyses.traffic.codes import CodeRules, Provisions
from intrados.analyses.traffic.cubics import ordinates_at
from intrados.analyses.traffic.linearised import Functionals
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.quantity import Quantity, Sections
from intrados.analyses.traffic.roles import Roles
from intrados.loads.vehicles import LoadModel
from intrados.numerics.arrays import Floats, Ints

_AT_ONCE = 400_000  # cubics, which bounds the memory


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
        self._searches: dict[tuple[int, LoadModel], search.Axles] = {}
        for lane, loading in itertools.product(range(count), itertools.chain(*self.ranks)):
            if loading.axles and not loading.over_piers:
                self._search(lane, loading)  # so that a vehicle with too many axles is refused at once

    def _search(self, lane: int, loading: LoadModel) -> search.Axles:
        if (lane, loading) not in self._searches:
            self._searches[lane, loading] = search.Axles(loading, self.influences.lanes[lane].breaks)
        return self._searches[lane, loading]

    def _axles(
        self, lane: int, loading: LoadModel, lines: Floats, provisions: Provisions
    ) -> tuple[Floats, Floats | None]:
        """[value, 2] the worst that the axles do, and where they stand for it."""
        if not loading.axles:
            return np.zeros((len(lines), 2)), None
        if loading.over_piers:
            rows = provisions.over_piers.any(axis=1)
            some, where = self._search(lane, loading).search(lines[rows])
            best, everywhere = np.zeros((len(lines), 2)), np.full((len(lines), *where.shape[1:]), -1.0)
            best[rows], everywhere[rows] = some, where
            return best, everywhere
        best, where = self._search(lane, loading).search(lines)
        if loading.second_load:
            best += loading.axles[0] * provisions.second_ordinate * [-1, 1]
        return best, where

    def _choices(self, lane: int, lines: Floats, roles: Roles) -> list[list[_Choice]]:
        """The loadings that this lane may take, for each rank that it may have among the lanes."""
        breaks = self.influences.lanes[lane].breaks
        areas, lengths = search.adverse(lines, breaks)
        provisions = self._rules.provisions(lane, roles, lines, breaks, lengths)
        on_uniform = 1 + provisions.impact * self._rules.traffic.uniform_has_impact

        def choice(one: LoadModel) -> _Choice:
            axles, where = self._axles(lane, one, lines, provisions)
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

    def _bounds(self, wanted: Functionals, roles: Roles) -> Floats:
        """[value, 2] least and greatest."""
        lanes = enumerate(self.influences.lanes)
        harm = _harm([self._choices(i, lane.cubics(wanted), roles) for i, lane in lanes])
        worst = functools.reduce(np.maximum, (totals.max(axis=0) for _, totals in self._orders(harm)))
        return np.asarray(worst * [-1, 1] + 0.0)

    def bounds(self, wanted: Functionals, quantity: Quantity) -> Floats:
        """The least and the greatest of one quantity, which is the only value that is `wanted`."""
        return np.asarray(self._bounds(wanted, self._rules.roles_of(self.influences, quantity))[0])

    def along(self, names: list[str], sections: Sections) -> Floats:
        """[name, section, 2] the same, at sections that are on nodes."""
        influences, found = self.influences, []
        for lane in influences.lanes:
            lane.expect(len(names) * len(sections.t))
        step = _AT_ONCE // (len(names) * max(len(lane.breaks) for lane in influences.lanes)) + 1
        for i in range(0, len(sections.t), step):
            some = sections.some(slice(i, i + step))
            roles = self._rules.roles_on_members(influences, names, some)
            bounds = self._bounds(influences.linearised.on_members(names, some), roles)
            found.append(bounds.reshape(len(names), -1, 2))
        return np.concatenate(found, axis=1)

    def govern(self, wanted: Functionals, quantity: Quantity, side: int) -> tuple[Floats, list[Placement]]:
        """The placements that make `quantity`, the first value, worst; and all the values under them."""
        lanes, roles = self.influences.lanes, self._rules.roles_of(self.influences, quantity)
        lines = [lane.cubics(wanted) for lane in lanes]
        choices = [self._choices(i, one[:1], roles) for i, one in enumerate(lines)]
        order, totals = max(self._orders(_harm(choices)), key=lambda pair: pair[1][:, 0, side].max())
        loaded = int(totals[:, 0, side].argmax())
        values, placements = np.zeros(wanted.size), []
        for rank, i in enumerate(order[: loaded + 1, 0, side].tolist()):
            choice = max(choices[i][min(rank, len(self.ranks) - 1)], key=lambda one: one.harm[0, side])
            if choice.harm[0, side] > 0:
                one = self._placement(i, choice, lines[i][0], side, float(self._factors[loaded]))
                placements.append(one)
                stretches = np.reshape(one.loaded, (-1, 2))
                values += search.effect(lines[i], lanes[i].breaks, one.axles, stretches, one.uniform)
        return values, sorted(placements)

    def _stations(self, i: int, choice: _Choice, line: Floats, side: int) -> list[tuple[float, float]]:
        """Station and weight of the axles that count."""
        lane, loading = self.influences.lanes[i], choice.loading
        if choice.where is None:
            return []
        if loading.second_load and choice.provisions.second_ordinate[0, side]:
            return [(at, loading.axles[0]) for at in sorted(choice.provisions.point_loads[0, side].tolist())]
        axles = self._search(i, loading).stations(choice.where[0, side])
        stations = np.array([at for at, _ in axles])
        counts = (stations >= 0) & (stations <= lane.route.length)
        if loading.drops_relieving:
            counts &= (2 * side - 1) * ordinates_at(line, lane.breaks, stations) > 0
        return list(itertools.compress(axles, counts))

    def _placement(self, i: int, choice: _Choice, line: Floats, side: int, factor: float) -> Placement:
        lane, loading = self.influences.lanes[i], choice.loading
        parts = choice.on_axles, choice.on_uniform, choice.provisions.impact
        on_axles, on_uniform, impact = (float(part[0, side]) for part in parts)
        stations = self._stations(i, choice, line, side)
        axles = [(float(at), factor * on_axles * weight) for at, weight in stations]
        stretches = search.stretches(line, lane.breaks, side).tolist() if loading.uniform else []
        loaded = [(low, high) for low, high in stretches]
        return Placement(i + 1, loading.name, axles, loaded, factor * on_uniform * loading.uniform, impact)


def _harm(choices: list[list[list[_Choice]]]) -> Floats:
    """[lane, rank, value, 2] by the worst choice."""
    return np.array([[np.max([one.harm for one in rank], axis=0) for rank in lane] for lane in choices])

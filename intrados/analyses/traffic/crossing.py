"""The worst that a vehicle can do in the lanes of one analysis."""

import functools
import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from intrados.analyses.traffic import coverage, search
from intrados.analyses.traffic.codes import CodeRules, Provisions
from intrados.analyses.traffic.cubics import Lines, ordinates_at
from intrados.analyses.traffic.functionals import named_weights
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.placings import Placings
from intrados.analyses.traffic.quantity import Quantity, Sections
from intrados.analyses.traffic.roles import Roles, sagging_weights
from intrados.loads.pruning import rows_of
from intrados.loads.vehicles import LoadModel, is_knife_edge
from intrados.numerics.arrays import Bools, Floats, Ints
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
        self.influences, self.rules, self.ranks = influences, rules, traffic.ranks[:count]
        self.loadings = tuple(itertools.chain(*self.ranks))
        reduction = spec.reduction or (traffic.reduction if spec.lanes else (1.0,))
        reductions = [reduction[min(i, len(reduction) - 1)] for i in range(count)]
        self._factors = (spec.factor or 1.0) * np.array(reductions)
        self._searches = Recent[search.Axles](5 * count * len(self.ranks))
        for lane, loading in itertools.product(influences.lanes, self.loadings):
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

    def _choices(
        self, lane: int, lines: Lines, roles: Roles | None, impact: Floats | None = None
    ) -> list[list[_Choice]]:
        """The loadings that this lane may take, for each rank that it may have among the lanes.

        With no `roles`, each is as heavy as its code makes it for any value.
        """
        areas, lengths = coverage.adverse(*lines.across[:2])
        if roles is None:
            provisions, heavier = self.rules.heaviest(*lines.across[:2]), np.zeros(len(areas), dtype=bool)
        else:
            provisions, heavier = (
                self.rules.provisions(lane, roles, *lines.across[:2], lengths),
                roles.heavier_load,
            )
        if impact is not None:
            provisions = provisions._replace(impact=impact[:, None].repeat(2, axis=1))
        on_uniform = 1 + provisions.impact * self.rules.traffic.uniform_has_impact
        found: _Searched = {}

        def choice(one: LoadModel) -> _Choice:
            axles, where = self._axles(one, lines, provisions, found)
            on_axles = (1 + provisions.impact) * np.where(heavier, one.in_shear, 1.0)[:, None]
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

    def extremes(self, lanes: list[Lines], roles: Roles | None) -> Floats:
        """[value, 2] least and greatest. With no `roles`, no load that is placed for any value does more."""
        harm = _harm([self._choices(i, lines, roles) for i, lines in enumerate(lanes)])
        worst = functools.reduce(np.maximum, (totals.max(axis=0) for _, totals in self._orders(harm)))
        return np.asarray(worst * [-1, 1] + 0.0)

    def bounds(self, quantity: Quantity) -> Floats:
        """The least and the greatest."""
        lanes, sagging = self.influences.lines_of(quantity)
        own = [lines.some(slice(1)) for lines in lanes]
        return np.asarray(self.extremes(own, self.rules.roles_of(quantity, sagging))[0])

    def lines_along(
        self, names: list[str], sections: Sections, influences: InfluenceSolver
    ) -> tuple[list[Lines], Roles]:
        """Of each value in turn at every section."""

        def sagging() -> Floats:
            weights = sagging_weights(influences.structure.members, sections)
            return np.asarray(influences.under_uniform_load(weights[None], sections)[0])

        wanted = influences.weighted(named_weights(influences.structure, names, sections), sections)
        roles = self.rules.roles_on_members(names, sections, sagging)
        return influences.lines(wanted), roles

    def along(self, names: list[str], sections: Sections, influences: InfluenceSolver) -> Floats:
        """[name, section, 2] as `bounds`, at sections for which `influences` lacks no nodes."""
        new = ~influences.repeats(sections)
        sections, out = sections.some(new), np.empty((len(names), new.sum(), 2))
        for some in batches([influences], len(names), sections):
            found = self.extremes(*self.lines_along(names, sections.some(some), influences))
            out[:, some] = found.reshape(len(names), -1, 2)
        return out[:, new.cumsum() - 1]

    def impacts(self, lanes: list[Lines], roles: Roles) -> Floats | None:
        """[value, lane, 2] if the impact depends on the lines."""
        if not self.rules.spec.impact_from_length:
            return None
        each = (lines.across[:2] for lines in lanes)
        found = (
            self.rules.provisions(i, roles, *one, coverage.adverse(*one)[1]) for i, one in enumerate(each)
        )
        return np.stack([one.impact for one in found], axis=1)

    def _in_shear(self, placings: Placings, heavier: Bools) -> Floats:
        factors = np.array([one.in_shear for one in self.loadings])[placings.loading]
        return np.where(heavier[:, None], factors, 1.0)

    def for_hogging(self, placings: Placings) -> Bools:
        """[row, lane] those with a second truck or a second point load, which only some values take."""
        trucks, loads = np.array([(one.over_piers, one.second_load) for one in self.loadings]).T
        two = trucks[placings.loading] | (loads[placings.loading] & ((placings.weights > 0).sum(axis=2) > 1))
        return np.asarray(two & (placings.loading >= 0))

    def suited(self, placings: Placings, heavier: Bools, impact: Floats | None) -> Placings:
        """The same loads, for values that take the [row] `heavier` load and this impact."""
        impact = placings.impact if impact is None else impact
        ratio = (1 + impact) / (1 + placings.impact)
        in_shear = self._in_shear(placings, heavier)
        weights = placings.weights * (ratio * in_shear / placings.in_shear)[..., None]
        uniform = placings.uniform * ratio**self.rules.traffic.uniform_has_impact
        return placings._replace(weights=weights, uniform=uniform, impact=impact, in_shear=in_shear)

    def _ranking(self, harm: Floats, sides: Ints) -> tuple[Ints, Floats]:
        """[lane, row] the rank of each lane, or -1 for an empty one; and [row] the factor on them all."""
        rows = np.arange(len(sides))
        most, best, count = np.full(len(rows), -1.0), np.zeros((len(harm), len(rows)), np.int64), 0 * rows
        for order, totals in self._orders(harm):
            own = totals[:, rows, sides]
            better = own.max(axis=0) > most
            most[better], count[better] = own.max(axis=0)[better], own.argmax(axis=0)[better]
            best[:, better] = order[:, rows, sides][:, better]
        rank = best.argsort(axis=0)
        return np.where(rank <= count, np.minimum(rank, len(self.ranks) - 1), -1), self._factors[count]

    def _stations(self, choice: _Choice, lines: Lines, rows: Ints, sides: Ints) -> tuple[Floats, Floats]:
        """[row, axle] stations, and the weights of the axles that count, before any factor."""
        loading, (cubics, breaks, _) = choice.loading, _under_axles(choice.loading.name, lines)
        assert choice.where is not None
        stations, shares = self._search(breaks, loading).stations(choice.where[rows, sides])
        if loading.drops_relieving:
            shares *= (2 * sides[:, None] - 1) * ordinates_at(cubics[rows], breaks, stations) > 0
        if loading.second_load:
            both = choice.provisions.second_ordinate[rows, sides, None] > 0
            stations = np.where(both, np.sort(choice.provisions.point_loads[rows, sides]), stations)
            shares = np.where(both, 1.0, shares * [1, 0])
        return stations, shares * max(loading.axles)

    def empty(self, count: int) -> Placings:
        """So many rows with no load."""
        axles = max(len(one.axles) + one.second_load for one in self.loadings)
        shape = count, len(routes := self.influences.routes)
        length, loaded = np.tile([route.length for route in routes], (count, 1)), np.zeros((*shape, 0, 2))
        (stations, weights), (uniform, impact) = np.zeros((2, *shape, axles)), np.zeros((2, *shape))
        return Placings(
            np.full(shape, -1), stations, weights, loaded, uniform, impact, 1 + impact, impact > 0, length
        )

    def place(self, lanes: list[Lines], roles: Roles, sides: Ints, impact: Floats | None = None) -> Placings:
        """For each line, the traffic that makes it least (side 0) or greatest (side 1).

        [line, lane] `impact` takes the place of that which the lines' own lengths would give.
        """
        given = [None if impact is None else impact[:, i] for i in range(len(lanes))]
        choices = [self._choices(i, lines, roles, given[i]) for i, lines in enumerate(lanes)]
        (ranks, factor), every = self._ranking(_harm(choices), sides), np.arange(len(sides))
        out = self.empty(len(sides))
        for i, rank in itertools.product(range(len(lanes)), range(len(self.ranks))):
            harm = np.array([one.harm[every, sides] for one in choices[i][rank]])
            picks = np.where((ranks[i] == rank) & harm.any(axis=0), harm.argmax(axis=0), -1)
            for pick, choice in enumerate(choices[i][rank]):
                if not len(rows := np.flatnonzero(picks == pick)):
                    continue
                loading, own = choice.loading, (rows, sides[rows])
                out.loading[rows, i], out.impact[rows, i] = (
                    self.loadings.index(loading),
                    choice.provisions.impact[own],
                )
                out.uniform[rows, i] = factor[rows] * choice.on_uniform[own] * loading.uniform
                out.knife_edge[rows, i] = is_knife_edge(loading.name)
                if loading.axles:
                    stations, weights = self._stations(choice, lanes[i], *own)
                    axles = rows, i, slice(weights.shape[1])
                    out.stations[axles] = stations
                    out.weights[axles] = (factor[rows] * choice.on_axles[own])[:, None] * weights
        return _covered(out._replace(in_shear=self._in_shear(out, roles.heavier_load)), lanes, sides)

    def placements(self, placings: Placings, row: int) -> list[Placement]:
        """Of the lanes that are loaded."""
        one, out = rows_of(placings, np.array([row])), []
        for i in np.flatnonzero(one.loading[0] >= 0).tolist():
            pairs = zip(one.stations[0, i].tolist(), one.on_lanes[0, i].tolist(), strict=True)
            axles = [(at, weight) for at, weight in pairs if weight]
            loaded = [(low, high) for low, high in one.loaded[0, i].tolist() if high > low]
            name, uniform, impact = self.loadings[one.loading[0, i]].name, one.uniform[0, i], one.impact[0, i]
            out.append(Placement(i + 1, name, axles, loaded, float(uniform), float(impact)))
        return out

    def placed_for(self, quantity: Quantity, side: int) -> Placings:
        lanes, sagging = self.influences.lines_of(quantity)
        own, roles = [lines.some(slice(1)) for lines in lanes], self.rules.roles_of(quantity, sagging)
        return self.place(own, roles, np.array([side]))

    def govern(self, quantity: Quantity, side: int) -> tuple[Floats, list[Placement]]:
        """The placements that make `quantity` worst; and under them its value and its concurrent forces."""
        found = self.placed_for(quantity, side)
        return found.effects(self.influences.lines_of(quantity).lanes)[0], self.placements(found, 0)


def batches(
    solvers: Sequence[InfluenceSolver], values: int, sections: Sections, beside: int = 0
) -> Iterator[Ints]:
    """The sections, some at a time. Each value needs room for its lines, and for so many cubics `beside`."""
    cuts, pieces = np.zeros(len(sections.t), dtype=bool), beside
    for influences in solvers:
        influences.expect(values * len(sections.t))
        cuts |= influences.cuts_lanes(sections)
        pieces += sum(len(lane.breaks) for lane in influences.lanes)
    step = _AT_ONCE // (values * pieces) + 1
    for rows, most in ((np.flatnonzero(~cuts), step), (np.flatnonzero(cuts), min(step, _CUTS_AT_ONCE))):
        yield from (rows[i : i + most] for i in range(0, len(rows), most))


def _under_axles(vehicle: str, lines: Lines) -> Lines:
    return lines.across if is_knife_edge(vehicle) else lines


def _covered(placings: Placings, lanes: list[Lines], sides: Ints) -> Placings:
    """With the uniform loads on the adverse stretches of the lines."""
    rows = [np.flatnonzero(uniform) for uniform in placings.uniform.T]
    pairs = zip(rows, (lines.across for lines in lanes), strict=True)
    found = [coverage.stretches(lines.cubics[some], lines.breaks, sides[some]) for some, lines in pairs]
    out = placings.with_room(max(one.shape[1] for one in found))
    for i, (some, stretches) in enumerate(zip(rows, found, strict=True)):
        out.loaded[some, i, : stretches.shape[1]] = stretches
    return out


def _harm(choices: list[list[list[_Choice]]]) -> Floats:
    """[lane, rank, value, 2] by the worst choice."""
    return np.array([[np.max([one.harm for one in rank], axis=0) for rank in lane] for lane in choices])

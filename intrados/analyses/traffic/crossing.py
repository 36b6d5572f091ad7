"""The worst that a vehicle can do in the lanes of one analysis."""

import functools
import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from intrados.analyses.traffic import search
from intrados.analyses.traffic.linearised import Functionals
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.quantity import Sections
from intrados.loads.vehicles import LoadModel, length_in, traffic_of
from intrados.model import Moving
from intrados.numerics.arrays import Bools, Floats, Ints

SHEARS = ("Vy", "Vz", "fz")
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
    impact: Floats


class Crossing:
    def __init__(self, influences: InfluenceSolver, spec: Moving) -> None:
        units = influences.structure.model.units
        self.influences, self._spec, self._foot = influences, spec, length_in(units, "ft")
        self.traffic, count = traffic_of(spec.vehicle, units), len(influences.lanes)
        reduction = spec.reduction or (self.traffic.reduction if spec.lanes else (1.0,))
        reductions = [reduction[min(i, len(reduction) - 1)] for i in range(count)]
        self._factors = (spec.factor or 1.0) * np.array(reductions)
        self.ranks = self.traffic.ranks[:count]
        self._searches = [
            {one: search.Axles(one, lane.breaks) for choices in self.ranks for one in choices if one.axles}
            for lane in influences.lanes
        ]

    def _choices(self, lane: int, lines: Floats, shear: Bools) -> list[list[_Choice]]:
        """The loadings that this lane may take, for each rank that it may have among the lanes."""
        areas, lengths = search.adverse(lines, self.influences.lanes[lane].breaks)
        impact = np.full(areas.shape, self._spec.impact or 0.0)
        if self._spec.impact_from_length:
            impact = np.minimum(50 / (lengths / self._foot + 125), 0.3)
        on_uniform = 1 + impact * self.traffic.uniform_has_impact

        def choice(one: LoadModel) -> _Choice:
            axles, where = self._searches[lane][one].search(lines) if one.axles else (0.0, None)
            on_axles = (1 + impact) * np.where(shear, one.in_shear, 1.0)[:, None]
            harm = np.abs(on_axles * axles + on_uniform * one.uniform * areas)
            return _Choice(one, harm, where, on_axles, on_uniform, impact)

        return [[choice(one) for one in choices] for choices in self.ranks]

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

    def bounds(self, wanted: Functionals, shear: Bools) -> Floats:
        """[value, 2] least and greatest. `shear` marks those that take the heavier point load."""
        lanes = enumerate(self.influences.lanes)
        harm = _harm([self._choices(i, lane.cubics(wanted), shear) for i, lane in lanes])
        worst = functools.reduce(np.maximum, (totals.max(axis=0) for _, totals in self._orders(harm)))
        return np.asarray(worst * [-1, 1] + 0.0)

    def along(self, names: list[str], sections: Sections) -> Floats:
        """[name, section, 2] the same, at sections that are on nodes."""
        influences, found = self.influences, []
        for lane in influences.lanes:
            lane.expect(len(names) * len(sections.t))
        step = _AT_ONCE // (len(names) * max(len(lane.breaks) for lane in influences.lanes)) + 1
        for i in range(0, len(sections.t), step):
            some = sections.some(slice(i, i + step))
            shear = np.isin(names, SHEARS).repeat(len(some.t))
            bounds = self.bounds(influences.linearised.on_members(names, some), shear)
            found.append(bounds.reshape(len(names), -1, 2))
        return np.concatenate(found, axis=1)

    def govern(self, wanted: Functionals, shear: bool, side: int) -> tuple[Floats, list[Placement]]:
        """The placements that make the first value worst, and all the values under them."""
        lanes = self.influences.lanes
        lines = [lane.cubics(wanted) for lane in lanes]
        choices = [self._choices(i, one[:1], np.array([shear])) for i, one in enumerate(lines)]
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

    def _placement(self, i: int, choice: _Choice, line: Floats, side: int, factor: float) -> Placement:
        lane, loading = self.influences.lanes[i], choice.loading
        on_axles, on_uniform, impact = (float(part[0, side]) for part in choice[3:])
        stations = [] if choice.where is None else self._searches[i][loading].stations(choice.where[0, side])
        on_lane = [(at, weight) for at, weight in stations if 0 <= at <= lane.route.length]
        axles = [(float(at), factor * on_axles * weight) for at, weight in on_lane]
        stretches = search.stretches(line, lane.breaks, side).tolist() if loading.uniform else []
        loaded = [(low, high) for low, high in stretches]
        return Placement(i + 1, loading.name, axles, loaded, factor * on_uniform * loading.uniform, impact)


def _harm(choices: list[list[list[_Choice]]]) -> Floats:
    """[lane, rank, value, 2] by the worst choice."""
    return np.array([[np.max([one.harm for one in rank], axis=0) for rank in lane] for lane in choices])

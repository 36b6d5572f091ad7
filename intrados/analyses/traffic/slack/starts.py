"""Loads from which the search starts, and loads near those that it has found.

The draws are seeded, so that a model always gives the same answer.
"""

import math

import numpy as np

from intrados.analyses.traffic.crossing import Crossing
from intrados.analyses.traffic.cubics import Lines
from intrados.analyses.traffic.placings import Placings
from intrados.analyses.traffic.roles import no_roles
from intrados.analyses.traffic.slack.trials import Aims, OnLanes, Options, Trials, Values, together
from intrados.numerics.arrays import Bools, Floats, Ints

_PIECES = 48  # of a lane, at whose ends a part-span load starts and stops
_MOST_CABLES = 192  # that each get the load that slackens them most
_MOST_COMBINATIONS = 4096  # of cases alone, that are all tried
_FAR = (
    0.01  # of the lane: among moves that are longer, some go anywhere, or take off part of the uniform load
)
_TOGETHER = 0.04  # of the lane: axles and ends of stretches that lie so close may be moved as one


def _elsewhere(one: Placings, chosen: Bools, rng: np.random.Generator) -> Placings:
    """The [row, lane] `chosen` vehicles stand abreast at any place, either way round, even partly off."""
    real = one.weights > 0
    first = np.where(real, one.stations, one.stations.max(initial=0.0)).min(
        axis=2, keepdims=True, initial=1e300
    )
    behind = (one.stations - first) * real
    long, (place, way) = behind.max(axis=2, keepdims=True, initial=0.0), rng.random((2, len(real), 1, 1))
    stations = place * (one.length[..., None] + long) - np.where(way < 0.5, behind, long - behind)
    return one._replace(stations=np.where(chosen[..., None], stations, one.stations))


def _swept(crossing: Crossing, count: int) -> Placings:
    """The vehicles step along the lanes, with uniform loads of every length. Some lanes are left empty.

    They are placed on made-up lines, so that the codes' rules for several lanes are kept.
    """
    rng, routes = np.random.default_rng(0), crossing.influences.routes
    x, middle = np.linspace(0, 1, _PIECES + 1), (np.arange(count)[:, None] + 0.5) / count
    ends = middle + rng.random((count, 2)) ** 2 * [-1, 1]
    anywhere = rng.random(count) < 0.25
    ends[anywhere] = np.sort(rng.uniform(-0.2, 1.2, (anywhere.sum(), 2)))
    covered = ((x[1:] > ends[:, :1]) & (x[:-1] < ends[:, 1:])) | ((x[1:] > middle) & (x[:-1] <= middle))
    steep = 8 ** rng.uniform(-1, 1, (count, 1))  # to one side, which turns the vehicle
    peak = 1 / (1 + 10 * np.maximum((x - middle) * steep, (middle - x) / steep))
    cubics = np.zeros((count, _PIECES, 4))
    cubics[..., 0], cubics[..., 1] = np.where(covered, peak[:, :-1], -0.01), covered * np.diff(peak)
    shares = rng.uniform(0.5, 1, (len(routes), count))
    shares *= (rng.random(shares.shape) < 0.8) | (shares == shares.max(axis=0))
    apart = rng.random(shares.shape) < 0.15 * (len(routes) > 1)  # such a lane has the load of another row
    rows = np.where(apart, rng.integers(count, size=shares.shape), np.arange(count))
    parts = zip(rows, shares, routes, strict=True)
    lanes = [Lines(cubics[own] * share[:, None, None], x * route.length) for own, share, route in parts]
    placed = crossing.place(lanes, no_roles(count), np.ones(count, dtype=np.int64))
    return _elsewhere(placed, rng.random((count, 1)) < 0.3, rng)


def _for_cables(options: Options) -> Trials:
    """The loads that take most from each cable."""
    count = options.cases.shape[1]
    cables = np.unique(np.linspace(0, count - 1, _MOST_CABLES).round().astype(np.int64))
    values = Values([OnLanes(lanes, no_roles(count), None) for lanes in options.lines], options.cases.T)
    return options.place(values, Aims(cables, 0 * cables), np.zeros((len(cables), count)))


def _picks(options: Options, count: int) -> Ints:
    sizes, rng, moving = (
        [len(one) for one in options.choices],
        np.random.default_rng(0),
        len(options.crossings),
    )
    if not moving and math.prod(sizes) <= _MOST_COMBINATIONS:
        return np.indices(sizes).reshape(len(sizes), math.prod(sizes)).T
    odds = [np.where(choice[:, :moving].any(axis=1), 20.0, 1.0) for choice in options.choices]
    return np.column_stack([rng.choice(len(one), count, p=one / one.sum()) for one in odds])


def unloaded(options: Options, count: int) -> Trials:
    """With only the loads that always count."""
    picks = np.zeros((count, len(options.choices)), dtype=np.int64)
    return Trials([crossing.empty(count) for crossing in options.crossings], picks)


def starts(options: Options, count: int = 256) -> Trials:
    """With `count` places of the vehicles. They are in the order of those, so that neighbours are alike."""
    swept = Trials([_swept(crossing, count) for crossing in options.crossings], _picks(options, count))
    trials = together(swept, _for_cables(options))
    if not trials.placings:
        return trials
    one = trials.placings[0]
    weights, stations = one.on_lanes, one.stations
    if not weights.any():
        weights, stations = np.diff(one.loaded)[..., 0], one.loaded.mean(axis=3)
    centre = (weights * stations).sum(axis=(1, 2)) / (weights.sum(axis=(1, 2)) + 1e-300)
    return trials.some(np.argsort(centre, kind="stable"))


def _cut(loaded: Floats, length: Floats, rng: np.random.Generator) -> Floats:
    """In some rows, the uniform load is taken off all the lanes before some place, or after it."""
    at, draw = np.split(rng.uniform(size=(len(loaded), 2)), 2, axis=1)
    low, high = np.where(draw < 0.08, at, 0.0) * length, np.where(draw > 0.92, at, 1.0) * length
    return loaded.clip(low[..., None, None], high[..., None, None])


def _moved(crossing: Crossing, one: Placings, reach: float, rng: np.random.Generator) -> Placings:
    """Vehicles and the ends of stretches move by about `reach` of the lane: alone, or some together."""
    count, lanes = one.uniform.shape
    total = one.weights.sum(axis=2)
    # A second point load has to stay in a span of its own.
    fixed = crossing.for_hogging(one) & one.knife_edge
    centre = (one.weights * one.stations).sum(axis=2) / (total + 1e-300)
    places = np.concatenate([centre[..., None], one.loaded.reshape(count, lanes, -1)], axis=2)
    free = np.concatenate(
        [((total > 0) & ~fixed)[..., None], (np.diff(one.loaded)[..., 0] > 0).repeat(2, 2)], 2
    )
    length, steps, rows = one.length[..., None], np.zeros(places.shape), np.arange(count)
    along, is_vehicle = places / length, np.arange(places.shape[2]) == 0
    for chance in (1.0, 0.6, 0.3):  # a ridge between two sets of slack cables is climbed by several moves
        lane, which = np.divmod(
            (rng.random(free.shape) * free).reshape(count, -1).argmax(axis=1), len(is_vehicle)
        )
        which[(rng.random(count) < 0.3) & free[rows, lane, 0]] = 0
        near = np.abs(along - along[rows, lane, which, None, None]) < _TOGETHER
        near &= (is_vehicle == is_vehicle[which, None])[:, None] & (rng.random((count, 1, 1)) < 0.5)
        near[rows, lane, which] = True
        size = rng.normal(0, reach, count) * np.power(4.0, rng.uniform(-1, 1, count))
        size[rng.random(count) > chance] = 0.0
        steps += size[:, None, None] * length * (near & free)
    loaded = np.sort((places + steps)[..., 1:].clip(0, length)).reshape(one.loaded.shape)
    one = one._replace(stations=one.stations + steps[..., :1], loaded=loaded)
    if reach <= _FAR:
        return one
    chosen = (rng.random((count, 1)) < 0.2) & (rng.random((count, lanes)) < max(1 / lanes, 0.6)) & ~fixed
    return _elsewhere(one._replace(loaded=_cut(loaded, one.length, rng)), chosen, rng)


def varied(options: Options, trials: Trials, reach: float, rng: np.random.Generator) -> Trials:
    """Each is moved a little, and some take another option of one choice."""
    pairs, picks = zip(options.crossings, trials.placings, strict=True), trials.picks.copy()
    if sizes := [len(choice) for choice in options.choices]:
        rows = np.flatnonzero(rng.random(len(picks)) < (0.25 if sizes != [2] else 0.0))
        which = rng.integers(len(sizes), size=len(rows))
        picks[rows, which] = rng.integers(np.take(sizes, which))
    return Trials([_moved(crossing, one, reach, rng) for crossing, one in pairs], picks)

"""Axles that cross a lane. The force on a mode is then an influence line, whatever the speed."""

import math
from collections.abc import Iterator, Sequence
from functools import partial, reduce
from itertools import groupby
from typing import NamedTuple, cast

import numpy as np

from intrados.analyses.history.action import JUST_AFTER, Action, Block, Request, Run, as_columns
from intrados.analyses.history.checks import in_words, too_many_steps
from intrados.analyses.history.gauges import Part
from intrados.analyses.history.oscillators import Oscillators, Passage
from intrados.analyses.job import Job
from intrados.analyses.modal.basis import Basis
from intrados.analyses.traffic.cubics import APART, GAUSS, Lines, fitted, ordinates_at
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.pieces import spread
from intrados.analyses.traffic.setup import vet_lanes
from intrados.errors import Fault, ModelError
from intrados.loads.lanes import AnyRoute, route_of
from intrados.loads.vehicles import footprint_of, traffic_of
from intrados.model import History, Influence, Lane
from intrados.model.schema.history import LONGEST_STEP, MAX_ALL_STEPS, speeds_of, vehicles_of
from intrados.numerics.arrays import Floats

FREE_PERIODS = 3  # of the lowest mode that the lane excites, after the last axle has left
_EXCITED = 0.05  # the whole mass over a mode's own, as seen from the lane; 2 for a simple beam
_RUNGS = 3  # strides to an octave. Speeds with one stride share the forces of a vehicle
_FEWEST_STRIDES, _MOST_STRIDES = 128, 8192  # along the lane, for the sake of the static values
_FEWEST_PLACES, _MOST_PLACES = 40, 1000  # at which the acceleration of the deck is found
_PLACES_MISS = 0.01  # of its peak, at the most
_AT_ENTRY = 0.3  # of its largest ordinate: a line that starts so high may peak as an axle comes on
_AT = np.vander(np.linspace(0, 1, 5), 4, increasing=True).T


class Axles(NamedTuple):
    behind: Floats  # the first
    loads: Floats


def axles_of(job: Job[History]) -> dict[str, Axles]:
    out = {}
    for name, vehicle in vehicles_of(job.spec).items():
        ((one,),) = traffic_of(vehicle, job.model.units).ranks
        out[name] = Axles(np.cumsum([0.0, *(gap for gap, _ in one.spacings)]), np.array(one.axles))
    return out


def routes_of(job: Job[History]) -> list[AnyRoute]:
    """Its lane, if it has one."""
    model, layout, place = job.structure.model, job.structure.layout, ("analyses", job.name, "lane")
    if (lane := job.spec.lane) is None:
        return []
    if not (isinstance(lane, Lane) and lane.plate):
        return [route_of(model, layout, lane, place)]
    from intrados.loads.slab_lanes import slab_route

    footprint, *others = dict.fromkeys(
        footprint_of(one, model.units) for one in vehicles_of(job.spec).values()
    )
    if others:
        message = "these stand on a slab with different wheels; give each kind an analysis of its own"
        raise ModelError([Fault(("analyses", job.name, "vehicle"), message)])
    return [slab_route(model, layout, lane, footprint, place)]


def _refuse_too_long(job: Job[History], runs: Sequence[Run], seconds: Floats, steps: Floats) -> None:
    place, worst = ("analyses", job.name, "speed"), int(np.argmax(seconds / steps))
    if cause := too_many_steps(seconds[worst], steps[worst]):
        speed = in_words(runs[worst].speed or 0.0, job.model.units)
        raise ModelError([Fault(place, f"at {speed}, {cause}; check the speed and its unit")])
    if (total := (seconds / steps).sum()) > MAX_ALL_STEPS:
        cause = f"the {len(runs):,} crossings take {total:.3g} steps, past the limit of {MAX_ALL_STEPS:,}"
        raise ModelError([Fault(place, f"{cause}; give fewer speeds, or higher ones")])


def _runs(spec: History) -> list[Run]:
    return [Run(name, speed) for name in vehicles_of(spec) for speed in speeds_of(spec)]


def _on_lane(axles: dict[str, Axles], length: float, runs: Sequence[Run]) -> Floats:
    """[run] the seconds until the last axle leaves."""
    return np.array([(length + axles[name or ""].behind[-1]) / (speed or 1.0) for name, speed in runs])


def vet_crossings(job: Job[History]) -> None:
    vet_lanes(cast(Job[Influence], job))
    seconds = _on_lane(axles_of(job), routes_of(job)[0].length, runs := _runs(job.spec))
    _refuse_too_long(job, runs, seconds, np.full(len(runs), LONGEST_STEP))


def _slopes(lines: Lines) -> Floats:
    """[line, piece, 5] at the quarter points."""
    return np.asarray((lines.cubics[..., 1:] * [1, 2, 3]) @ _AT[:3] / np.diff(lines.breaks)[:, None])


def _steps_between(values: Floats) -> Floats:
    """[line, break] the size of the change in [line, piece, 5] values, which are zero off the lane."""
    return np.abs(np.pad(values[..., 0], ((0, 0), (0, 1))) - np.pad(values[..., -1], ((0, 0), (1, 0))))


def _stride_for(lines: Lines, miss: Floats) -> float:
    """The stride at which an axle misses no peak by more than `miss`, at a jump, a kink or a bend.

    A jump makes a peak only in so far as it is a large part of its line.
    """
    values, slopes, widths = lines.cubics @ _AT, _slopes(lines), np.diff(lines.breaks)
    jumps = (_steps_between(values).max(axis=1) / (np.abs(values).max(axis=(1, 2)) + miss)).clip(max=1)
    kinks = _steps_between(slopes)[:, 1:-1].max(axis=1, initial=0.0) / 4
    steepest = np.maximum(jumps * np.abs(slopes).max(axis=(1, 2)), kinks)
    bends = 4 * (np.abs(np.diff(slopes)).max(axis=2) / widths).max(axis=1)
    return float(1 / np.maximum(steepest / miss, np.sqrt(bends / (8 * miss))).max(initial=1e-100))


def _with_entries(
    first: Block,
    block: Block,
    axles: tuple[Floats, Floats],
    statics: Passage,
    forces: Passage,
    modes: Oscillators,
) -> Block:
    """With a sample as each axle comes onto the lane: that of the step before, and the axle's own jump.

    A reaction there peaks at that instant, as inertia at once begins to take a share. `first` is the step
    before the block, and `axles` has their entries in steps from that, and their loads.
    """
    inside = (axles[0] >= 0) & (axles[0] < len(block.times))
    step, loads = axles[0][inside].astype(np.int64), axles[1][inside, None]
    g = loads * forces.cubics[0, 0]
    static = np.where(step[:, None] > 0, block.static[step - 1], first.static) + loads * statics.cubics[0, 0]
    moving = np.where(step[:, None] > 0, block.modes[:, step - 1], first.modes) - [g, modes.terms[5] * g]
    times = first.times + (step + JUST_AFTER) * modes.step
    parts = (block.times, times, 0), (block.static, static, 0), (block.modes, moving, 1)
    return Block(block.run, *(np.insert(old, step, new, axis) for old, new, axis in parts))


class Crossings(Action[Lines]):
    def __init__(self, job: Job[History], influences: InfluenceSolver, basis: Basis) -> None:
        self._job, self._influences, self._axles = job, influences, axles_of(job)
        self.runs, self.omega, self.length = (
            _runs(job.spec),
            np.sqrt(basis.squares),
            influences.routes[0].length,
        )
        breaks, self.shapes = influences.lanes[0].breaks, as_columns(basis.vectors)
        forces = influences.linearised.work(influences.loads_at([spread(breaks, GAUSS)]), self.shapes).T
        self._forces = fitted(
            np.ascontiguousarray(forces / basis.squares[:, None]), breaks
        )  # g of `oscillators`
        values = self._forces.cubics @ _AT
        self._largest, self._jump = np.abs(values).max(axis=(1, 2)), _steps_between(values).max(axis=1)
        self._steepest = np.abs(_slopes(self._forces)).max(axis=(1, 2))
        own = self._largest * basis.squares
        excited = basis.frequencies[own**2 * basis.motions.total >= _EXCITED]
        self.fundamental = float(excited[0]) if len(excited) else None
        self.free_time = FREE_PERIODS / (self.fundamental or float(basis.frequencies[0]))
        self.force = self.scale = float(max(one.loads.max() for one in self._axles.values()))
        self.motion = self.force * float((own * self._largest).max()) / job.structure.size

    def static(self, part: Part) -> Lines:
        return self._influences.lines(part.wanted)[0].some(part.rows)._replace(band=None)

    def static_in_modes(self, part: Part, modal: Floats) -> Lines:
        return self._forces._replace(cubics=np.tensordot(modal, self._forces.cubics, 1))

    def joined(self, statics: list[Lines]) -> Lines:
        breaks = reduce(np.union1d, (one.breaks for one in statics))
        breaks = breaks[np.diff(breaks, prepend=-np.inf) > APART * self.length]
        return Lines(np.concatenate([one.on(breaks) for one in statics]), breaks)

    def sizes(self, static: Lines) -> Floats:
        return np.asarray(np.abs(static.cubics @ _AT).max(axis=(1, 2)))

    def swings(self, speed: float | None) -> Floats:
        sudden = self._jump + 2 * (speed or 0.0) * self._steepest / self.omega
        return np.asarray(np.minimum(self._largest, sudden))

    def deck(self, count: int) -> tuple[Floats, Floats]:
        """Stations close enough for the lowest `count` modes; and [station, mode] how each lifts the lane."""
        lines, squares = self._forces, self.omega**2
        weights = (squares**2 * self.swings(self.runs[-1].speed))[:count, None, None] ** 2 * np.diff(
            lines.breaks
        )[:, None]
        steep, whole = ((weights * one[:count] ** 2).sum() for one in (_slopes(lines), lines.cubics @ _AT))
        places = self.length * np.sqrt(steep / (whole or 1.0) / (8 * _PLACES_MISS))
        stations = np.linspace(
            0, self.length, 2 * math.ceil(np.clip(places, _FEWEST_PLACES, _MOST_PLACES) / 2) + 1
        )
        found = ordinates_at(lines.cubics, lines.breaks, np.tile(stations, (len(squares), 1)))
        return stations, np.asarray(-squares * found.T)

    def _strides(self, request: Request[Lines]) -> dict[float | None, float]:
        """By the speed. They come from a ladder, so that a crossing does not depend on the others."""
        longest = self.length / _FEWEST_STRIDES
        if request.static is not None:
            longest = min(longest, _stride_for(request.static, request.misses))
        longest = max(longest, self.length / _MOST_STRIDES)
        out = {}
        for speed in {run.speed for run in request.runs}:
            rung = math.ceil(
                _RUNGS * math.log2(self.length / min(longest, (speed or 1.0) * request.step(speed)))
            )
            out[speed] = self.length / (2 * math.ceil(2 ** (rung / _RUNGS - 1)))
        return out

    def blocks(self, request: Request[Lines]) -> Iterator[Block]:
        runs, strides, static = request.runs, self._strides(request), request.static
        seconds = _on_lane(self._axles, self.length, runs) + self.free_time
        steps = np.array([strides[speed] / (speed or 1.0) for _, speed in runs])
        _refuse_too_long(self._job, runs, seconds, steps)
        counts, at_once = np.ceil(seconds / steps).astype(np.int64), request.steps_at_once
        forces = Passage.of(self._forces.cubics[request.modes], self._forces.breaks)
        statics = Passage.of(static.cubics, static.breaks) if static is not None else None
        jumps = static is not None and bool(
            (np.abs(static.cubics[:, 0, 0]) > _AT_ENTRY * self.sizes(static) + request.misses).any()
        )
        start = partial(Oscillators.of, self.omega[request.modes], self._job.spec.damping)
        for (name, stride), group in groupby(
            range(len(runs)), lambda i: (runs[i].vehicle, strides[runs[i].speed])
        ):
            moving = {i: start(steps[i]) for i in group}
            axles, last = self._axles[name or ""], int(counts[list(moving)].max())
            for some in (range(first, min(first + at_once, last)) for first in range(0, last, at_once)):
                g, integrals = forces.under(*axles, stride, some)
                at_rest = statics.under(*axles, stride, some)[0] if statics else g[:, :0]
                numbers = np.arange(some.start + 1, some.stop + 1, dtype=np.float64)
                for i, modes in moving.items():
                    if (left := min(counts[i] - some.start, len(some))) > 0:
                        before = modes.now(g[0]) if jumps else None
                        found = modes.advance(g[: left + 1], integrals[: left + 1])
                        block = Block(i, numbers[:left] * modes.step, at_rest[1 : left + 1], found)
                        if statics and before is not None:
                            entries = axles.behind / stride - some.start, axles.loads
                            first = Block(i, block.times[:1] - modes.step, at_rest[:1], before)
                            block = _with_entries(first, block, entries, statics, forces, modes)
                        yield block

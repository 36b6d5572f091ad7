"""The histories of any values, from the modes of one mesh."""

from collections.abc import Hashable, Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from intrados.analyses.history.action import Action, Run
from intrados.analyses.history.crossings import Crossings
from intrados.analyses.history.curves import Pattern, TimedLoad
from intrados.analyses.history.gauges import Gauge, modal_values, parts_of
from intrados.analyses.history.watch import Peaks, Readings, Watch
from intrados.analyses.job import Job
from intrados.analyses.modal.basis import Basis
from intrados.analyses.traffic.setup import solver_for
from intrados.loads.lanes import AnyRoute
from intrados.model import FREEDOMS, History
from intrados.model.schema.history import CUTOFF
from intrados.numerics.arrays import Floats

DECK = Gauge("az")  # anywhere along the lane
FIRST_COUNT = 12  # of modes, unless `modes` is given
_OF_VALUES, _OF_ACCELERATIONS, _ROUGH = 1e-3, 7e-3, 2e-2  # tolerances: see `Readings`
_ABOVE_FUNDAMENTAL = 1.5  # the least cut-off, over the lowest frequency that is excited
_NOISE = 1e-4  # of the action's typical force or motion


class Peak(NamedTuple):
    """An extreme in time. `value`, `initial` and `static` are totals, at the place `where` it occurs.

    `static` is the extreme with no inertia: under the same load or vehicle, or with the member gone.
    """

    value: float
    time: float
    initial: float
    static: float
    vehicle: str | None
    speed: float | None
    where: str

    @property
    def amplification(self) -> float | None:
        """The change over the static one. None if there is no static change that way."""
        return (
            (self.value - self.initial) / (self.static - self.initial)
            if self.static != self.initial
            else None
        )


class TimeHistory(NamedTuple):
    """`value` and its `static` part are totals with the initial state. `time` is in seconds."""

    time: Floats
    value: Floats
    static: Floats
    vehicle: str | None
    speed: float | None
    name: str  # of the value, such as "uz"
    where: str


class Asked(NamedTuple):
    """The `side` is 0 for the least and 1 for the greatest. With none, it is the one that changes more."""

    gauge: Gauge
    side: int | None
    runs: list[Run]


class Found(NamedTuple):
    """Where the extreme is among the peaks of a watch."""

    run: Run
    side: int
    row: int  # among those of the gauge
    change: float
    time: float
    swing: float  # the largest change, either way and anywhere


def _action_of(solver: "HistorySolver") -> Action[Any]:
    basis, spec = solver.basis, solver.job.spec
    if spec.remove:
        from intrados.analyses.history.removal import SuddenLoss

        return SuddenLoss(solver.influences, basis)
    return TimedLoad(basis) if spec.load else Crossings(solver.job, solver.influences, basis)


class HistorySolver:
    """Keeps the peaks that it has found, and no histories."""

    def __init__(self, job: Job[History], routes: list[AnyRoute], basis: Basis) -> None:
        self.job, self.basis, self.motions = job, basis, basis.motions
        structure, mesh = job.structure, basis.motions.about.mesh
        self.influences = solver_for(structure)(structure, job.initial, routes, mesh, held=self.motions.held)
        self.action = _action_of(self)
        self.cutoff: float | None = None
        if job.spec.cutoff or not (job.spec.modes or self._accelerations_settle):
            self.cutoff = job.spec.cutoff or max(
                CUTOFF, _ABOVE_FUNDAMENTAL * (self.action.fundamental or 0.0)
            )
        self.below_cutoff = int(np.sum(basis.frequencies <= (self.cutoff or np.inf)))
        self._readings: dict[Hashable, Readings] = {}
        self._watches: dict[Hashable, tuple[Watch, slice]] = {}
        self._peaks: dict[tuple[Watch, Run, bool], Peaks] = {}

    @property
    def _accelerations_settle(self) -> bool:
        """They do not under axles or a sudden force, unless the structure has only a few modes."""
        few = len(self.basis.squares) < FIRST_COUNT
        return isinstance(self.action, Pattern) and (few or not self.action.jumps)

    def _of_accelerations(self, modal: Floats, places: list[str]) -> Readings:
        used = np.arange(modal.shape[1]) < (self.below_cutoff if self.cutoff else np.inf)
        return Readings(np.zeros(len(places)), modal * used, None, places, _OF_ACCELERATIONS)

    def _of_deck(self) -> Readings:
        assert isinstance(self.action, Crossings)
        stations, modal = self.action.deck(self.below_cutoff)
        places = [f"{station:.4g} {self.job.model.units.length} along the lane" for station in stations]
        return self._of_accelerations(modal, places)._replace(care="overall")

    def _read(self, gauge: Gauge) -> Readings:
        action, held, value = self.action, self.motions.held, gauge.static_value
        action.refuse_absent(gauge)
        parts = list(parts_of(self.influences, gauge))
        modal = [
            modal_values(
                self.influences, self.motions, action.remaining(part), value, action.shapes, action.omega**2
            )
            for part in parts
        ]
        places = [words for part in parts for words in part.places]
        if gauge.is_acceleration:
            return self._of_accelerations(np.concatenate(modal), places)
        pairs = zip(parts, modal, strict=True)
        statics = [
            action.static_in_modes(*pair) if self.job.spec.modes else action.static(pair[0]) for pair in pairs
        ]
        initial = np.concatenate([part.read(held) for part in parts]) if held else np.zeros(len(places))
        if value in FREEDOMS:
            typical = action.motion / self.motions.mesh.scale[FREEDOMS.index(value)]
        else:
            typical = action.force * parts[0].wanted.force[parts[0].rows].max()
        found = initial, np.concatenate(modal), action.joined(statics), places
        if gauge.rough and isinstance(action, Crossings):
            return Readings(*found, _ROUGH, _NOISE * typical, "rough")
        return Readings(*found, _OF_VALUES, _NOISE * typical)

    def readings(self, gauge: Gauge) -> Readings:
        if gauge.key not in self._readings:
            self._readings[gauge.key] = self._of_deck() if gauge is DECK else self._read(gauge)
        return self._readings[gauge.key]

    def watch(self, gauges: Sequence[Gauge], count: int) -> Watch:
        """With only the first `count` of the action's modes."""
        used, found = np.arange(len(self.action.omega)) < count, map(self.readings, gauges)
        return Watch(self.action, [one._replace(modal=one.modal * used) for one in found])

    def follow(self, gauges: Iterable[Gauge]) -> None:
        """Have these gauges share their passes through the runs."""
        if new := {one.key: one for one in gauges if one.key not in self._watches}:
            watch = self.watch(list(new.values()), len(self.basis.squares))
            self._watches |= {key: (watch, rows) for key, rows in zip(new, watch.rows, strict=True)}

    def peaks(self, gauge: Gauge, runs: Sequence[Run], *, static: bool = False) -> Peaks:
        self.follow([gauge])
        watch, rows = self._watches[gauge.key]
        if missing := [run for run in runs if (watch, run, static) not in self._peaks]:
            found = zip(missing, *watch.peaks(missing, static=static), strict=True)
            self._peaks |= {(watch, run, static): Peaks(values, times) for run, values, times in found}
        known = [self._peaks[watch, run, static] for run in runs]
        return Peaks(*(np.array([one[i][:, rows] for one in known]) for i in range(2)))

    def found(self, asked: Asked) -> Found:
        """Of equal extremes, the first."""
        values, times = self.peaks(asked.gauge, asked.runs)
        swings = np.abs(values).max(axis=(0, 2))
        side = int(swings[1] > swings[0] * (1 + 1e-6)) if asked.side is None else asked.side
        totals = (2 * side - 1) * (values[:, side] + self.readings(asked.gauge).initial)
        run, row = np.unravel_index(np.argmax(totals >= totals.max() - 1e-9 * swings.max()), totals.shape)
        at = run, side, row
        return Found(
            asked.runs[run], side, int(row), float(values[at]), float(times[at]), float(swings.max())
        )

    def peak(self, asked: Asked) -> Peak:
        found, readings = self.found(asked), self.readings(asked.gauge)
        initial, static = float(readings.initial[found.row]), 0.0
        if not asked.gauge.is_acceleration:
            static = float(self.peaks(asked.gauge, [found.run], static=True).values[0, found.side, found.row])
            static *= float(abs(static) > _NOISE * readings.noise)
        totals = initial + found.change, found.time, initial, initial + static
        return Peak(*totals, *found.run, readings.places[found.row])

    def history(self, asked: Asked) -> TimeHistory:
        found, readings = self.found(asked), self.readings(asked.gauge)
        watch, rows = self._watches[asked.gauge.key]
        times, values, static = watch.series(found.run, rows.start + found.row)
        initial, where = readings.initial[found.row], readings.places[found.row]
        return TimeHistory(times, initial + values, initial + static, *found.run, asked.gauge.value, where)

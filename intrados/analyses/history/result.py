"""What a time history gives."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np

from intrados.analyses.history import tables
from intrados.analyses.history.checks import check_crossing
from intrados.analyses.history.crossings import vet_crossings
from intrados.analyses.history.gauges import gauge_of
from intrados.analyses.history.solve import asked_by, runs_of, settle, solver_for
from intrados.analyses.history.solver import DECK, Asked, HistorySolver, Peak, TimeHistory
from intrados.analyses.job import Job, Vetting
from intrados.analyses.result import AnalysisResult, FigureChoice, Rows, Scalar, Tree
from intrados.analyses.table import Table
from intrados.errors import SolveError, wrong_input
from intrados.fem.results.response import Side, Where, look_up
from intrados.model import History, Output, unit_label
from intrados.model.fields import Positive, Speed
from intrados.model.parsing.faults import Faults
from intrados.model.parsing.scope import Scope
from intrados.model.schema.history import speeds_of, vehicles_of
from intrados.numerics.arrays import Floats

Extreme = Literal["min", "max"]
_SHAKING = "modes below the cut-off"  # in `Job.coarser`
_MOST_DRAWN = 4  # outputs, in a report


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class HistoryResult(AnalysisResult):
    """Only peaks are kept. A history is integrated again when it is asked for.

    `modal_error` estimates what further modes would change the outputs by; None with `modes` or `cutoff`.
    """

    solver: HistorySolver
    asked: Mapping[str, Asked]
    modal_error: float | None

    @property
    def names(self) -> tuple[str, ...]:
        """Of its outputs, and then of the values that it gives unasked."""
        return tuple(self.asked)

    @property
    def frequencies(self) -> Floats:
        """Of the modes that are used, in hertz."""
        return self.solver.basis.frequencies

    @property
    def cutoff(self) -> float | None:
        """The frequency up to which the modes give accelerations; None if they all do."""
        return self.solver.cutoff

    @property
    def vehicles(self) -> tuple[str, ...]:
        return tuple(vehicles_of(self.job.spec))

    @property
    def speeds(self) -> Floats:
        return np.array(speeds_of(self.job.spec))

    @property
    def deck(self) -> str | None:
        """The one of its `names` that is the acceleration anywhere along the lane."""
        return next((name for name, one in self.asked.items() if one.gauge is DECK), None)

    def _among(self, asked: Asked, vehicle: str | None, speed: float | str | None) -> Asked:
        faults, units = Faults(), self.job.model.units
        scope = Scope(units, {"parameters": {}})
        number = None if speed is None else faults.read(Positive[Speed[float]], speed, ("speed",), scope)
        faults.raise_any()
        faults.extend(check_crossing((), self.job.spec, units, vehicle, number))
        faults.raise_any()
        runs = runs_of(self.solver, vehicle, number)
        return asked._replace(runs=[run for run in runs if run in asked.runs] or runs)

    def _named(self, name: str, vehicle: str | None = None, speed: float | str | None = None) -> Asked:
        return self._among(look_up(self.asked, name, "output"), vehicle, speed)

    def history(
        self,
        value: str,
        *,
        node: str | None = None,
        member: str | None = None,
        at: Where | tuple[float, float] | None = None,
        side: Side = "after",
        plate: str | None = None,
        edge: str | None = None,
        width: tuple[float, float] | None = None,
        vehicle: str | None = None,
        speed: float | str | None = None,
        extreme: Extreme | None = None,
    ) -> TimeHistory:
        """Of a value named as in `[outputs]`, in the crossing and at the place that give its `extreme`."""
        place = {"node": node, "member": member, "at": at, "side": side, "plate": plate, "edge": edge}
        gauge = gauge_of(self.job.structure, value, **place, width=width)
        way = None if extreme is None else look_up({"min": 0, "max": 1}, extreme, "extreme")
        asked = self._among(Asked(gauge, way, []), vehicle, speed)
        return solver_for(self.solver, gauge).history(asked)

    def history_of(
        self, name: str, vehicle: str | None = None, speed: float | str | None = None
    ) -> TimeHistory:
        """Of one of the `names`, in its worst crossing among those with this vehicle and speed."""
        return self.solver.history(self._named(name, vehicle, speed))

    def peak_of(self, name: str, vehicle: str | None = None, speed: float | str | None = None) -> Peak:
        return self.solver.peak(self._named(name, vehicle, speed))

    def against_speed(self, name: str | None = None) -> Floats:
        """[vehicle, speed] the extreme in every crossing. For the deck it is the size of the acceleration."""
        if not self.vehicles:
            raise wrong_input("no vehicle crosses in this history, so it has no speeds; ask for a history")
        gauge, side, _ = self._named(name or self.deck or "")
        totals = (
            self.solver.peaks(gauge, self.solver.action.runs).values + self.solver.readings(gauge).initial
        )
        found = (
            np.abs(totals).max(axis=(1, 2))
            if side is None
            else (np.min, np.max)[side](totals[:, side], axis=1)
        )
        return np.asarray(found).reshape(len(self.vehicles), -1)

    def read(self, output: Output) -> float:
        asked = asked_by(self.solver, output)
        if not output.amplification:
            found = self.solver.found(asked)
            return float(self.solver.readings(asked.gauge).initial[found.row] + found.change)
        if (ratio := (peak := self.solver.peak(asked)).amplification) is None:
            way = "rise" if output.extreme == "max" else "fall"
            raise SolveError(
                f"{output.value} of {peak.where} does not {way} in statics, so it has no amplification that "
                "way. Ask for the other `extreme`, or for the value itself"
            )
        return ratio

    def scalars(self) -> Iterator[Scalar]:
        units = self.job.model.units
        for name in (name for name in self.asked if name not in self.job.outputs):
            peak = self.peak_of(name)
            if name == self.deck:
                where = f"{tables.crossing_in_words(peak, units)}, {peak.where}"
                yield Scalar("peak deck acceleration", abs(peak.value), unit_label("az", units), where)
            elif peak.amplification is not None:
                yield Scalar(
                    f"amplification of {self.asked[name].gauge.value}", peak.amplification, "", peak.where
                )

    def to_settle(self) -> dict[str, Floats]:
        """The modes that give accelerations are counted on the first mesh, as some may cross the cut-off."""
        count = self.job.for_finer_plates[_SHAKING] = self.job.coarser.get(_SHAKING, self.solver.below_cutoff)
        lowest = self.solver.action.fundamental or self.frequencies[0]
        found = {"the lowest frequency that is excited": np.array([lowest])}
        if count and any(one.gauge.is_acceleration for one in self.asked.values()):
            found["the mean frequency of the modes"] = np.exp(
                np.log(self.frequencies[:count]).mean(keepdims=True)
            )
        return found

    def scale_of(self, output: Output) -> float:
        return 0.0 if output.amplification else self.solver.found(asked_by(self.solver, output)).swing

    def tables(self) -> Iterator[Table]:
        return tables.main_tables(self)

    def details(self) -> Iterator[Table]:
        return tables.by_speed(self)

    def tree(self, full: bool) -> Tree:
        peaks = {name: self.peak_of(name) for name in self.asked}
        out = super().tree(full) | {
            "modes": len(self.frequencies),
            "highest_frequency": float(self.frequencies[-1]),
        }
        out |= {"cutoff": self.cutoff, "modal_error": self.modal_error}
        out["peaks"] = {
            name: one._asdict() | {"amplification": one.amplification} for name, one in peaks.items()
        }
        if self.vehicles:
            out["speeds"] = self.speeds.tolist()
            out["against_speed"] = {
                name: dict(zip(self.vehicles, self.against_speed(name).tolist(), strict=True))
                for name in self.asked
            }
        return out

    def rows(self, table: str, points: int) -> Iterator[Rows]:
        for name, asked in self.asked.items():
            unit = unit_label(asked.gauge.value, self.job.model.units)
            if table == "histories":
                time, value, static, vehicle, speed, _, where = self.history_of(name)
                crossing = {"output": name, "where": where, "vehicle": vehicle, "speed": speed}
                yield crossing | {"time": time, "value": value, "static": static, "unit": unit}
            elif self.vehicles:
                for vehicle, peaks in zip(self.vehicles, self.against_speed(name), strict=True):
                    yield {
                        "output": name,
                        "vehicle": vehicle,
                        "speed": self.speeds,
                        "value": peaks,
                        "unit": unit,
                    }

    def figures(self) -> Iterator[FigureChoice]:
        unasked = [name for name in self.asked if name not in self.job.outputs]
        for name in (*unasked, *list(self.job.outputs)[:_MOST_DRAWN]):
            if len(self.speeds) > 1:
                yield FigureChoice("speeds", f"Peak of {name} against speed", {"of": name})
            yield FigureChoice("history", f"History of {name}", {"of": name})


def vet(job: Job[History]) -> Vetting:
    if job.spec.vehicle is not None:
        yield partial(vet_crossings, job)
    if job.spec.remove:
        from intrados.analyses.history.removal import vet_removal

        yield partial(vet_removal, job)


def analyse(job: Job[History]) -> HistoryResult:
    solver, asked, modal_error, warnings = settle(job)
    return HistoryResult(
        job=job,
        elements=solver.motions.mesh.size,
        mesh_error=solver.basis.mesh_error,
        warnings=warnings,
        solver=solver,
        asked=asked,
        modal_error=modal_error,
    )

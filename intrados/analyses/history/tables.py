"""The printed tables of a time history."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from intrados.analyses.history.checks import in_words
from intrados.analyses.history.solver import Peak
from intrados.analyses.table import Cell, Table, figures, heading, without_idle
from intrados.model import Units, unit_label
from intrados.model.schema.history import DECK_LIMITS
from intrados.model.units import road_speed, size_of

if TYPE_CHECKING:
    from intrados.analyses.history.result import HistoryResult

_AMPLIFICATION = "The amplification is the change from the initial value, over the static change."
_OF_CODES = "The codes take 1.5 (EN 1993-1-11) or 2 (PTI)."


def crossing_in_words(peak: Peak, units: Units) -> str:
    return f"{peak.vehicle} at {in_words(peak.speed, units)}" if peak.speed else ""


def _modes_in_words(count: int, highest: float) -> str:
    return f"{count} mode{'s' * (count != 1)}, up to {figures(highest, 3)} Hz"


def _of_accelerations(result: "HistoryResult") -> str:
    used = _modes_in_words(result.solver.below_cutoff, result.cutoff or result.frequencies[-1])
    return f"Accelerations are those of {used}."


def _deck(result: "HistoryResult") -> Table:
    """A vehicle that is given by its axles may be a train too."""
    model, (unit, factor) = result.job.model, road_speed(result.job.model.units.length)
    limits = {track: limit / size_of(model.units.length) for track, limit in DECK_LIMITS.items()}
    moves = result.solver.action.fundamental is not None  # else it would pass for want of a mode
    is_rail = moves and not any(name.endswith("-truck") for name in result.vehicles)
    rows: list[list[Cell]] = []
    for vehicle in result.vehicles:
        peak = result.peak_of(result.deck or "", vehicle)
        verdicts = ("over" if abs(peak.value) > limit else "within" for limit in limits.values() if is_rail)
        rows.append([vehicle, abs(peak.value), figures(factor * (peak.speed or 0.0)), peak.where, *verdicts])
    columns = ["vehicle", heading(model, "az"), f"speed [{unit}]", "where"]
    columns += [f"{figures(limit, 3)}, {track}" for track, limit in limits.items() if is_rail]
    note = f"{_of_accelerations(result)} Damping is {100 * result.job.spec.damping:g}%."
    note += " The limits are those of EN 1990 A2 for a railway deck." * is_rail
    return Table(f"Peak acceleration of the deck: {result.job.name}", columns, rows, note)


def _peaks(result: "HistoryResult", names: list[str]) -> Table:
    spec, units = result.job.spec, result.job.model.units
    rows: list[list[Cell]] = []
    for name in names:
        peak, value = result.peak_of(name), result.asked[name].gauge.value
        label = f"{name}: {value} of {peak.where}" if name in result.job.outputs else name
        ratio = None if peak.amplification is None else f"{peak.amplification:.2f}"
        found = peak.initial, None if ratio is None else peak.static, peak.value, ratio, figures(peak.time, 3)
        rows.append([label, unit_label(value, units), *found, crossing_in_words(peak, units)])
    before, after = ("intact", "damaged, static") if spec.remove else ("initial", "static")
    columns = ["value", "unit", before, after, "peak", "amplification", "time [s]", "crossing"]
    rest = "" if spec.modes else ", and the static part of the rest"
    notes = [_AMPLIFICATION, *([_OF_CODES] if spec.remove else [])]
    notes.append(f"It uses {_modes_in_words(len(result.frequencies), result.frequencies[-1])}{rest}.")
    if any(result.asked[name].gauge.is_acceleration for name in names):
        notes.append(_of_accelerations(result))
    title = f"Peaks after {spec.remove} breaks" if spec.remove else "Peaks in time"
    return without_idle(Table(f"{title}: {result.job.name}", columns, rows, " ".join(notes)), 2)


def main_tables(result: "HistoryResult") -> Iterator[Table]:
    """A value that is an output too is shown once."""
    asked, outputs = result.asked, result.job.outputs
    shown = {(asked[name].gauge.key, asked[name].side) for name in outputs}
    unasked = [
        name for name, one in asked.items() if name not in outputs and (one.gauge.key, one.side) not in shown
    ]
    if result.deck:
        yield _deck(result)
    if names := [*outputs, *(name for name in unasked if name != result.deck)]:
        yield _peaks(result, names)


def by_speed(result: "HistoryResult") -> Iterator[Table]:
    if len(result.speeds) > 1:
        model, (unit, factor) = result.job.model, road_speed(result.job.model.units.length)
        found = zip(result.speeds.tolist(), result.against_speed().T.tolist(), strict=True)
        rows: list[list[Cell]] = [
            [figures(factor * speed), *(figures(one, 3) for one in peaks)] for speed, peaks in found
        ]
        title = f"Peak acceleration of the deck [{unit_label('az', model.units)}] by speed: {result.job.name}"
        yield Table(title, [f"speed [{unit}]", *result.vehicles], rows)

"""Tables of moving loads and design combinations."""

from collections.abc import Callable, Iterator

from intrados.analyses.runner import Result
from intrados.analyses.traffic import design, moving
from intrados.analyses.traffic.crossing import Placement
from intrados.errors import SolveError
from intrados.model import Model, Output
from intrados.model.wording import few
from intrados.output.table import Cell, Table, heading, number, without_idle

_MOST_MEMBERS = 40


def outputs_of(result: Result, analysis: str) -> dict[str, Output]:
    return {name: output for name, output in result.model.outputs.items() if output.analysis == analysis}


def _position(placement: Placement, several: bool) -> str:
    parts = [f"lane {placement.lane}, {placement.vehicle}" if several else placement.vehicle]
    if placement.axles:
        parts.append(", ".join(f"{number(weight)} at {station:.2f}" for station, weight in placement.axles))
    if placement.loaded:
        stretches = ", ".join(f"{low:.2f} to {high:.2f}" for low, high in placement.loaded)
        parts.append(f"{number(placement.uniform)} per length on {stretches}")
    return "; ".join(parts)


def _unless_unstable(read: Callable[[], float]) -> Cell:
    try:
        return read()
    except SolveError as error:
        return "no answer" if error.fraction is None else f"unstable at {error.fraction:.3f}"


def _concurrent(model: Model, name: str, found: dict[str, dict[str, float]]) -> Iterator[Table]:
    """Forces on members and reactions get a table each, as their columns differ."""
    for keys in dict.fromkeys(tuple(forces) for forces in found.values() if forces):
        rows: list[list[Cell]] = []
        for output, forces in found.items():
            if tuple(forces) == keys:
                noise = 1e-9 * max(map(abs, forces.values()))
                rows.append([output, *(force if abs(force) > noise else 0.0 for force in forces.values())])
        yield without_idle(
            Table(f"Concurrent forces: {name}", ["output", *(heading(model, k) for k in keys)], rows), 1
        )


def _at(fraction: float | None) -> Cell:
    return None if fraction is None else f"{fraction:.3f}"


def _orders(one: moving.TrafficExtreme, output: Output) -> list[Cell]:
    second = one.magnified is not None or one.cables_change or output.order == "nonlinear"
    return [one.first_order, one.magnified, _unless_unstable(lambda: one.nonlinear) if second else None]


def moving_tables(result: Result, name: str, analysis: moving.MovingResult) -> Iterator[Table]:
    outputs = outputs_of(result, name)
    found = {key: analysis._of(output) for key, output in outputs.items()}
    rows: list[list[Cell]] = []
    for key, one in found.items():
        lanes = [_position(each, len(analysis._routes) > 1) for each in one.placements]
        rows.append(
            [key, _at(one.at), *_orders(one, outputs[key]), lanes[0] if lanes else "no load does harm"]
        )
        rows += [[None] * 5 + [lane] for lane in lanes[1:]]
    if rows:
        columns = ["output", "at", "first order", "magnified", "nonlinear", "governing load"]
        note = (
            "The live load's own effect. Loads include all factors; positions are from the start of the lane."
        )
        if analysis._spec.initial:
            note += " The governing load and its concurrent forces are those of the magnified value."
        if changed := [key for key, one in found.items() if one.cables_change]:
            note += f" Cables go slack or taut for {few(changed)}: the nonlinear value and forces hold."
        yield without_idle(Table(f"Moving load: {name}", columns, rows, note), 1)
        yield from _concurrent(result.model, name, {key: one.concurrent for key, one in found.items()})


def design_tables(result: Result, name: str, analysis: design.DesignResult) -> Iterator[Table]:
    found = {key: analysis._of(output) for key, output in outputs_of(result, name).items()}
    rows: list[list[Cell]] = [
        [key, _at(one.at), one.value, ", ".join(f"{f:.4g} {load}" for load, f in one.factors.items())]
        for key, one in found.items()
    ]
    if rows:
        yield without_idle(
            Table(f"Design combination: {name}", ["output", "at", "value", "governing load"], rows), 1
        )
        yield from _concurrent(result.model, name, {key: one.concurrent for key, one in found.items()})


def envelope_table(model: Model, name: str, analysis: moving.MovingResult | design.DesignResult) -> Table:
    envelopes = analysis.envelopes()
    peaks = {
        member: [(e.max.max(), e.min.min()) for e in by_value.values()]
        for member, by_value in envelopes.items()
    }
    chosen, note = set(peaks), "At the ends of elements; an output with no `at` finds the exact extreme."
    if len(peaks) > _MOST_MEMBERS:
        chosen = {
            max(peaks, key=lambda m: (1 - 2 * side) * peaks[m][i][side]) for i in range(6) for side in (0, 1)
        }
        note += " Only the members that govern are listed."
    noise = 1e-9 * max(abs(peak) for pairs in peaks.values() for pair in pairs for peak in pair)
    rows: list[list[Cell]] = [
        [None if side else member, bound, *(float(pair[side]) * (abs(pair[side]) > noise) for pair in pairs)]
        for member, pairs in peaks.items()
        if member in chosen
        for side, bound in enumerate(("max", "min"))
    ]
    columns = ["member", "", *(heading(model, value) for value in next(iter(envelopes.values())))]
    return without_idle(Table(f"Envelope: {name}", columns, rows, note), 2)

"""Tables and JSON for a stages analysis."""

from collections.abc import Iterator
from math import isfinite
from typing import Any

from intrados.analyses.stages.result import Adjustment, StageResponse, StagesResult
from intrados.fem.results.response import is_rounding
from intrados.model import SECTION_FORCES, Model, Stages, unit_label
from intrados.output.table import Cell, Table, heading, without_idle

_UNIT_LIKE = {"length": "ux", "opening": "ux", "kink": "ry", "factor": "factor"}
_OVERVIEW = ("N", "My", "Mz", "uz")


def cambered(model: Model, name: str) -> list[str]:
    spec = model.analyses[name]
    return model.members_in(spec.camber) if isinstance(spec, Stages) else []


def adjustment_unit(model: Model, adjustment: Adjustment) -> str:
    return unit_label(_UNIT_LIKE[adjustment.by], model.units)


def _largest(stage: StageResponse, value: str) -> float:
    found = (stage.extremes(member, value) for member in stage.members)
    peak = max((bound for one in found for bound in (one.min, one.max)), key=abs)
    return 0.0 if is_rounding(stage, value, peak) else peak


def _factor(stage: StageResponse) -> float | None:
    return stage.buckling_factor if isfinite(stage.buckling_factor or 0.0) else None


def stage_tables(model: Model, name: str, result: StagesResult) -> Iterator[Table]:
    rows: list[list[Cell]] = [
        [key, *(_largest(stage, value) for value in _OVERVIEW), _factor(stage)]
        for key, stage in result.items()
    ]
    columns = ["stage", *(heading(model, value) for value in _OVERVIEW), "buckling factor"]
    yield without_idle(
        Table(f"Stages: {name}", columns, rows, "The largest of each value, in any member."), 1
    )
    rows = [
        [key, one.of, one.by, one.amount, adjustment_unit(model, one)]
        for key, stage in result.items()
        for one in stage.adjustments
    ]
    if rows:
        yield Table(
            f"Adjustments: {name}",
            ["stage", "of", "by", "amount", "unit"],
            rows,
            "A negative length shortens.",
        )
    for member in cambered(model, name):
        line, unit = result.camber(member), unit_label("ux", model.units)
        noise = 1e-9 * abs(line.camber).max()
        rows = [
            [f"{at:.3f}", x, z, *(float(size) * (abs(size) > noise) for size in (*camber, *placed))]
            for at, x, z, camber, placed in zip(
                line.at, line.x.tolist(), line.z.tolist(), line.camber, line.placed, strict=True
            )
        ]
        columns = ["at", "x", "z", *(f"{what} {axis}" for what in ("camber", "placed") for axis in "XYZ")]
        note = "Offsets from the drawn axis: of the shape to make, and of each point when its part is added."
        yield without_idle(Table(f"Camber [{unit}]: {name}, member {member}", columns, rows, note), 3)


def stage_envelopes(model: Model, name: str, result: StagesResult) -> Table:
    rows: list[list[Cell]] = []
    for member in dict.fromkeys(member for stage in result.values() for member in stage.members):
        for value in SECTION_FORCES:
            found = result.envelope(value, member=member)
            least, greatest = (
                0.0 if is_rounding(result[stage], value, size) else size
                for size, stage in ((found.min, found.min_stage), (found.max, found.max_stage))
            )
            if least or greatest:
                rows.append(
                    [member, heading(model, value), least, found.min_stage, greatest, found.max_stage]
                )
    return Table(
        f"Envelope over the stages: {name}", ["member", "value", "min", "stage", "max", "stage"], rows
    )


def stage_tree(stage: StageResponse) -> dict[str, Any]:
    return {"buckling_factor": _factor(stage), "adjustments": [one._asdict() for one in stage.adjustments]}


def camber_tree(model: Model, name: str, result: StagesResult) -> dict[str, Any]:
    return {
        member: {key: column.tolist() for key, column in vars(result.camber(member)).items()}
        for member in cambered(model, name)
    }

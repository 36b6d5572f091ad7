"""The modes of vibration, as a table and as a tree."""

from collections.abc import Iterator
from typing import Any, get_args

from intrados.analyses.modal.solve import ModalResult
from intrados.model import Model
from intrados.model.fields import ModalValue
from intrados.model.units import find_unit, gravity, short_name
from intrados.output.table import Cell, Table, heading, number, without_idle

_SHARES = ("mass_share_x", "mass_share_y", "mass_share_z")


def _road_speed(length: str) -> tuple[str, float]:
    """The unit in which winds are reported where this length is used, and a length per second in it."""
    name, metres = ("mph", 1609.344) if short_name(length) in ("in", "ft", "yd") else ("km/h", 1000.0)
    return name, float(find_unit(length).size) * 3600 / metres


def _percent(share: float) -> Cell:
    return f"{share:.1%}" if share >= 5e-4 else None


def modal_tables(model: Model, name: str, result: ModalResult) -> Iterator[Table]:
    unit, factor = _road_speed(model.units.length)
    rows: list[list[Cell]] = [
        [
            str(i),
            mode.frequency,
            mode.period,
            mode.kind,
            *(_percent(getattr(mode, share)) for share in _SHARES),
            mode.wind_speed,
            mode.wind_speed and factor * mode.wind_speed,
        ]
        for i, mode in enumerate(result.modes, 1)
    ]
    if len(rows) > 1:
        sums = (_percent(sum(getattr(mode, share) for mode in result.modes)) for share in _SHARES)
        rows.append(["sum", None, None, None, *sums, None, None])
    columns = ["mode", heading(model, "frequency"), heading(model, "period"), "kind"]
    columns += ["mass X", "mass Y", "mass Z", heading(model, "wind_speed"), f"[{unit}]"]
    weight = number(result.mass * gravity(model.units.length))
    proof = "No lower mode exists." if result.proved else "It is not proved that no lower mode exists."
    member = getattr(model.analyses[name], "member", None)
    title = f"Vibration: {name}" + (f", member {member}" if member else "")
    yield without_idle(
        Table(title, columns, rows, f"The mass weighs {weight} {model.units.force}. {proof}"), 4
    )


def modal_tree(result: ModalResult) -> dict[str, Any]:
    modes = [{key: getattr(mode, key) for key in ("kind", *get_args(ModalValue))} for mode in result.modes]
    return {"modes": modes, "mass": result.mass, "proved": result.proved}

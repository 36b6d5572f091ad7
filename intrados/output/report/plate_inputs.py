"""The plates as they were given."""

from collections.abc import Iterator
from dataclasses import replace

from intrados.analyses.table import Cell, Table, without_idle
from intrados.fem.results.plate_peaks import parts_of
from intrados.model import Model, Plate
from intrados.output.report.entries import described, figure, joined, worded

_OWN_COLUMNS = ("nodes", "material", "thickness", "offset", "edges")  # edges are among the supports
_MOST_KINDS = 3


def _range(values: list[float]) -> str:
    return " to ".join(dict.fromkeys(map(figure, (min(values), max(values))))) * any(values)


def _of_group(model: Model, plates: list[Plate]) -> list[Cell]:
    triangles = sum(len(one.nodes) == 3 for one in plates)
    counts = (len(plates) - triangles, "quadrilateral"), (triangles, "triangle")
    stations = (
        one.thickness if isinstance(one.thickness, tuple) else ((0, one.thickness),) for one in plates
    )
    kinds = dict.fromkeys(replace(one, nodes=(), thickness=1.0, offset=None, edges=None) for one in plates)
    others = dict.fromkeys(described(one, model.units, *_OWN_COLUMNS) or "none" for one in kinds)
    listed = "; or ".join(list(others)[:_MOST_KINDS]) + "; and more" * (len(others) > _MOST_KINDS)
    return [
        ", ".join(f"{count:,} {noun}{'s' * (count > 1)}" for count, noun in counts if count),
        joined(list(dict.fromkeys(one.material for one in plates))),
        _range([thickness for own in stations for _, thickness in own]),
        _range([one.offset or 0.0 for one in plates]),
        listed * (listed != "none"),
    ]


def plate_tables(model: Model) -> Iterator[Table]:
    """Many plates, as the cells of a mesh file are, are summed up by group."""
    single: list[list[Cell]] = []
    groups: list[list[Cell]] = []
    for name, own in parts_of(model).items():
        if own == [name]:
            plate, words = model.plates[name], worded(model.plates[name], model.units)
            given = (words.get(key, "") for key in _OWN_COLUMNS[1:4])
            single.append(
                [name, ", ".join(plate.nodes), *given, described(plate, model.units, *_OWN_COLUMNS)]
            )
        else:
            groups.append([name, *_of_group(model, [model.plates[one] for one in own])])
    columns = ["plate", "corners", "material", "thickness", "offset", "other keys"]
    yield without_idle(Table("Plates", columns, single), 1)
    sizes = (f"{key} [{model.units.length}]" for key in ("thickness", "offset"))
    columns, note = ["group", "holds", "material", *sizes, "other keys"], "A plate may be in several groups."
    yield without_idle(Table("Groups of plates", columns, groups, note * (len(groups) > 1)), 1)

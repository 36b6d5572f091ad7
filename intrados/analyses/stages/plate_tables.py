"""Tables of the plates through the stages."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from operator import itemgetter

from intrados.analyses.stages.response import StageResponse
from intrados.analyses.table import Cell, Table, heading, without_idle
from intrados.fem.results.plate_peaks import part_extremes
from intrados.model import Model
from intrados.model.schema.outputs import PLATE_FORCES

_OVERVIEW = ("Nxx", "Nyy", "Mxx", "Myy", "uz")


def overview(name: str, model: Model, stages: Mapping[str, StageResponse]) -> Iterator[Table]:
    rows: list[list[Cell]] = []
    for key, stage in stages.items():
        if parts := list(part_extremes(stage)):
            peaks = ([peak.value for part in parts for peak in part.peaks[value]] for value in _OVERVIEW)
            rows.append([key, *(max(values, key=abs) for values in peaks)])
    if rows:
        columns = ["stage", *(heading(model, value) for value in _OVERVIEW)]
        note = "The largest of each value, in any plate."
        yield without_idle(Table(f"Plates in the stages: {name}", columns, rows, note), 1)


def envelope(name: str, model: Model, stages: Mapping[str, StageResponse]) -> Iterator[Table]:
    found: dict[tuple[str, str], list[tuple[float, str]]] = defaultdict(list)
    for key, stage in stages.items():
        for part in (part for one in (stage.before_creep, stage) if one for part in part_extremes(one)):
            for value in PLATE_FORCES:
                found[part.name, value] += ((peak.value, key) for peak in part.peaks[value])
    rows: list[list[Cell]] = [
        [plate, heading(model, value), *min(peaks, key=itemgetter(0)), *max(peaks, key=itemgetter(0))]
        for (plate, value), peaks in found.items()
        if any(size for size, _ in peaks)
    ]
    if rows:
        columns = ["plate", "value", "min", "stage", "max", "stage"]
        yield Table(f"Envelope of the plates over the stages: {name}", columns, rows)

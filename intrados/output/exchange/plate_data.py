"""The tidy tables of plates."""

from collections.abc import Iterator

import numpy as np

from intrados.analyses.result import Rows
from intrados.fem.results.plate_peaks import part_extremes, plate_values
from intrados.fem.results.response import Response
from intrados.model import Model, unit_label
from intrados.model.schema.outputs import PLATE_VALUES


def plate_list(model: Model) -> Rows:
    """The thickness of a plate that tapers is absent."""
    plates = model.plates.values()
    texts: Rows = {"plate": list(model.plates), "material": [one.material for one in plates]}
    texts |= {f"node_{corner}": [(*one.nodes, None)[i] for one in plates] for i, corner in enumerate("ABCD")}
    rows: Rows = {"number": np.arange(1, len(plates) + 1)}
    rows |= {key: np.array(column, dtype=object) for key, column in texts.items()}
    rows["thickness"] = np.array([np.nan if isinstance(p.thickness, tuple) else p.thickness for p in plates])
    return rows | {"offset": np.array([one.offset or 0.0 for one in plates])}


def over_plates(response: Response, count: int) -> Rows:
    """The first `count` of `PLATE_VALUES` at each point of each plate's mesh."""
    field, names = response.plates.field, response.plates.shells.grid.surfaces.names
    first = np.unique(field.plate[:, None] * len(field.points) + field.cells, return_index=True)[1]
    points, at = field.cells.ravel()[first], field.at.reshape(-1, 2)[first]
    columns = (*at.T, *field.points[points].T, *plate_values(response)[points, :count].T)
    keys = ("at_AB", "at_AD", "x", "y", "z", *PLATE_VALUES[:count])
    plate = np.array(names, dtype=object)[field.plate[first // 4]]
    return {"plate": plate, **dict(zip(keys, columns, strict=True))}


def peak_rows(response: Response) -> Iterator[Rows]:
    units = {value: unit_label(value, response.structure.model.units) for value in PLATE_VALUES}
    surfaces = response.plates.shells.grid.surfaces
    for name, _, peaks in part_extremes(response):
        for value, pair in peaks.items():
            for bound, (size, plate, at, point) in zip(("min", "max"), pair, strict=True):
                place = dict(
                    zip(("plate", "at_AB", "at_AD", "x", "y", "z"), (plate, *at, *point), strict=True)
                )
                what = {"part": name, "quantity": value, "bound": bound, "value": size, "unit": units[value]}
                yield what | place | {"averaging": float(surfaces.averaging[surfaces.index[plate]])}

"""The least and the greatest values on plates, for tables, figures and files."""

import numpy as np

from intrados.fem.results.response import Response, plate_rounding
from intrados.numerics.arrays import Floats, Ints


def plate_values(response: Response) -> Floats:
    """[point, value in `PLATE_VALUES`] of the response's field, with zero in place of round-off."""
    values = response.plates.field.values
    return np.where(np.abs(values) > plate_rounding(response), values, 0.0)


def averaging_words(response: Response, plates: Ints) -> str:
    widths = response.plates.shells.grid.surfaces.averaging[plates]
    span = " to ".join(dict.fromkeys(f"{one:.3g}" for one in (widths.min(), widths.max())))
    length = response.structure.model.units.length
    return f"At corners, and at supports and loads on a point, peaks are averaged over {span} {length}."

"""The extremes of plates, as a table."""

from collections.abc import Iterator

from intrados.analyses.table import Cell, Table, heading
from intrados.fem.results.plate_peaks import PlatePeak, averaging_words, part_extremes, width_words
from intrados.fem.results.response import Response
from intrados.model.schema.outputs import PLATE_FORCES

_LISTED = (*PLATE_FORCES, "ux", "uy", "uz")


def position(peak: PlatePeak, size: float) -> str:
    """Its coordinates, to about a ten-thousandth of the structure's `size`."""
    digits = max(0, 4 - len(f"{size:.0f}"))
    return ", ".join(f"{round(one, digits) + 0.0:.{digits}f}" for one in peak.point)


def _accuracy(peak_error: float | None) -> str:
    if peak_error is None:
        return "The mesh error of these peaks is not estimated."
    peaks = "these peaks, nor for those of beams in plates and the reactions of edges"
    return f"The mesh is not refined for {peaks}: they may be up to about {max(peak_error, 1e-3):.1%} out."


def plate_extremes(title: str, response: Response, peak_error: float | None) -> Iterator[Table]:
    model, size, parts = response.structure.model, response.structure.size, list(part_extremes(response))
    widths = {part.name: width_words(response, part.plates) for part in parts}
    rows: list[list[Cell]] = []
    for name, _, peaks in parts:
        for i, value in enumerate(one for one in _LISTED if any(peak.value for peak in peaks[one])):
            rows.append([None if i else name, heading(model, value)])
            for peak in peaks[value]:
                rows[-1] += [peak.value, position(peak, size) if peak.value else None]
    if rows:
        each = ", ".join(f"{width} in {name}" for name, width in widths.items())
        averaged = averaging_words(each if len(set(widths.values())) > 1 else widths[parts[0].name])
        at = f"at x, y, z [{model.units.length}]"
        note = f"Forces are on each plate's local axes. {averaged} {_accuracy(peak_error)}"
        yield Table(f"Plates: {title}", ["plate", "value", "min", at, "max", at], rows, note)

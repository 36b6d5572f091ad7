"""The least and the greatest values on plates, for tables, figures and files."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from intrados.fem.results.response import Response, plate_rounding
from intrados.model import REACTIONS, Model
from intrados.model.schema.outputs import PLATE_VALUES
from intrados.numerics.arrays import Floats, Ints

_MOST_PARTS = 24


class PlatePeak(NamedTuple):
    value: float
    plate: str
    at: tuple[float, float]
    point: tuple[float, float, float]  # on the undeformed middle surface


class PartExtremes(NamedTuple):
    """Of a plate, or of a group of them."""

    name: str
    plates: Ints
    peaks: dict[str, tuple[PlatePeak, PlatePeak]]  # by value: the least, and the greatest


def plate_values(response: Response) -> Floats:
    """[point, value in `PLATE_VALUES`] of the response's field, with zero in place of round-off."""
    values = response.plates.field.values
    return np.where(np.abs(values) > plate_rounding(response), values, 0.0)


def averaging_widths(response: Response, plates: Ints) -> tuple[float, float]:
    """The least and the greatest."""
    widths = response.plates.shells.grid.surfaces.averaging[plates]
    return float(widths.min()), float(widths.max())


def width_words(response: Response, plates: Ints) -> str:
    span = " to ".join(dict.fromkeys(f"{one:.3g}" for one in averaging_widths(response, plates)))
    return f"{span} {response.structure.model.units.length}"


def averaging_words(width: str) -> str:
    return f"Forces at a corner, or at a support or a load on one node, are averaged over {width}."


def parts_of(model: Model) -> dict[str, list[str]]:
    """Each plate by itself. Of many, or of a mesh file's: each group, and then those in no group."""
    if len(model.plates) <= _MOST_PARTS and not model.mesh:
        return {name: [name] for name in model.plates}
    # Of groups that hold the same plates the last is kept, as the user's follow those made for a mesh.
    alike = {frozenset(own): (name, own) for name in model.groups if (own := model.plates_in([name]))}
    parts = dict(alike.values())
    if len(parts) > _MOST_PARTS:
        parts = dict(sorted(parts.items(), key=lambda pair: -len(pair[1]))[:_MOST_PARTS])
    grouped = {name for own in parts.values() for name in own}
    rest = [name for name in model.plates if name not in grouped]
    if len(rest) <= _MOST_PARTS:
        return parts | {name: [name] for name in rest}
    label = "other plates" if parts else "all plates"
    while label in parts:
        label += "'"
    return parts | {label: rest}


def part_extremes(response: Response) -> Iterator[PartExtremes]:
    """Of the `parts_of` the model that stand. Of equal peaks, the first is given."""
    if not response.has_plates:
        return
    field, every = response.plates.field, plate_values(response)
    surfaces = response.plates.shells.grid.surfaces
    for name, own in parts_of(response.structure.model).items():
        rows = np.flatnonzero(np.isin(field.plate, [surfaces.index[one] for one in own]))
        if not len(rows):
            continue
        points, first = np.unique(field.cells[rows], return_index=True)
        values, peaks = every[points], {}
        signed = np.stack([-values, values])
        best = (signed >= signed.max(axis=1, keepdims=True) - 1e-9 * np.abs(values).max(axis=0)).argmax(
            axis=1
        )
        for column, value in enumerate(PLATE_VALUES):
            pair = []
            for i in best[:, column]:
                row, corner = rows[first[i] // 4], first[i] % 4
                at, point = tuple(field.at[row, corner].tolist()), tuple(field.points[points[i]].tolist())
                pair.append(PlatePeak(float(values[i, column]), surfaces.names[field.plate[row]], at, point))
            peaks[value] = pair[0], pair[1]
        yield PartExtremes(name, np.unique(field.plate[rows]), peaks)


def furthest_on_plates(response: Response, value: str) -> PlatePeak | None:
    """The peak that is furthest from zero, if any plate stands."""
    peaks = (peak for part in part_extremes(response) for peak in part.peaks[value])
    return max(peaks, key=lambda peak: abs(peak.value), default=None)


def edge_reactions(response: Response) -> dict[tuple[str, str], Floats]:
    """By the names of plate and edge."""
    if not response.has_plates:
        return {}
    names = response.plates.shells.grid.surfaces.names
    return {(names[p], edge): found for (p, edge), found in response.plates.edge_reactions.items()}


def plates_tree(response: Response, full: bool) -> dict[str, Any]:
    """For JSON."""
    edges: dict[str, dict[str, Any]] = {}
    for (plate, edge), found in edge_reactions(response).items():
        edges.setdefault(plate, {})[edge] = dict(zip(REACTIONS, found.tolist(), strict=True))
    parts: dict[str, dict[str, Any]] = {}
    for name, plates, peaks in part_extremes(response) if full else ():
        parts[name] = {"averaging": list(averaging_widths(response, plates))}
        for value, pair in peaks.items():
            own = parts[name][value] = dict[str, Any]()
            for bound, (size, plate, at, point) in zip(("min", "max"), pair, strict=True):
                place = {"plate": plate, "at": list(at), "point": list(point)}
                own |= {bound: size} | {f"{bound}_{key}": one for key, one in place.items()}
    return {"edge_reactions": edges} | ({"plate_extremes": parts} if full else {})

"""The extremes of plates and the reactions of their edges, for tables."""

from collections.abc import Iterable, Iterator, Mapping

import numpy as np

from intrados.analyses.table import Cell, Table, heading
from intrados.elements.family import TANGENT
from intrados.fem.results.plate_peaks import averaging_words, part_extremes, width_words
from intrados.fem.results.response import Response
from intrados.model import SECTION_FORCES
from intrados.model.schema.outputs import PLATE_FORCES
from intrados.numerics.arrays import Floats, cross, norm
from intrados.numerics.sparsity import components

_LISTED = (*PLATE_FORCES, "ux", "uy", "uz")


def _position(point: Iterable[float], size: float) -> str:
    """Its coordinates, to about a ten-thousandth of the structure's `size`."""
    digits = max(0, 4 - len(f"{size:.0f}"))
    return ", ".join(f"{round(one, digits) + 0.0:.{digits}f}" for one in point)


def _of_cells(response: Response, edges: dict[tuple[int, str], Floats]) -> Iterator[tuple[str, Floats]]:
    """The edges that adjoin and are held alike count as one, with moments about their centre."""
    solution, grid, kinds = response.solution, response.plates.shells.grid, dict[object, int]()
    ends = np.array([grid.surfaces.edge_nodes(p, edge) for p, edge in edges])
    kind = [kinds.setdefault(getattr(grid.surfaces.given[p].edges, edge), len(kinds)) for p, edge in edges]
    labels = ends + len(grid.points) * np.array(kind)[:, None]
    run, found = components(len(grid.points) * len(kinds), labels)[labels[:, 0]], np.array([*edges.values()])
    drawn, lengths = grid.points[ends].mean(axis=1), norm(np.diff(grid.points[ends], axis=1))[:, 0]
    moved = drawn + solution.state.u[ends, :3].mean(axis=1) * (solution.order == TANGENT)
    for own in (run == one for one in np.unique(run)):
        centre, now = (np.average(one[own], axis=0, weights=lengths[own]) for one in (drawn, moved))
        total = found[own].sum(axis=0)
        total[3:] += cross(moved[own] - now, found[own, :3]).sum(axis=0)
        words = f"{own.sum()} edge{'s' * int(own.sum() > 1)} about"
        yield f"{words} {_position(centre, response.structure.size)}", total


def edge_rows(response: Response) -> tuple[list[tuple[str, Floats]], str]:
    """The reactions of the supported edges, each with its name; and a note on them."""
    surfaces, every = response.plates.shells.grid.surfaces, response.plates.edge_reactions
    cells = {key: one for key, one in every.items() if surfaces.is_cell[key[0]]}
    rows = [(f"{surfaces.names[p]}, edge {e}", one) for (p, e), one in every.items() if (p, e) not in cells]
    notes = ["The moments of an edge are about the middle of its chord."] * bool(rows)
    if cells:
        rows += _of_cells(response, cells)
        notes.append("Edges of a mesh file that adjoin and are held alike are summed, about the point given.")
    return rows, " ".join(notes)


def _about(error: float) -> str:
    return f"{max(error, 1e-3):.{int(error < 0.1)}%}"


def _accuracy(errors: Mapping[str, float]) -> str:
    if not errors:
        return "The mesh error of these peaks is not estimated."
    words = "The mesh is not refined for these peaks; to have one settled, ask for it as an output."
    if beams := [f"{name} {_about(errors[name])}" for name in SECTION_FORCES if name in errors]:
        words += f" The mesh error of the peaks of beams that lie in plates is about: {', '.join(beams)}."
    if "edges" in errors:
        words += f" That of the reactions of edges is about {_about(errors['edges'])}."
    return words


def plate_extremes(title: str, response: Response, errors: Mapping[str, float]) -> Iterator[Table]:
    model, size, parts = response.structure.model, response.structure.size, list(part_extremes(response))
    widths = {part.name: width_words(response, part.plates) for part in parts}
    rows: list[list[Cell]] = []
    for name, _, peaks in parts:
        for i, value in enumerate(one for one in _LISTED if any(peak.value for peak in peaks[one])):
            rows.append([None if i else name, heading(model, value)])
            for peak in peaks[value]:
                rows[-1] += [peak.value, _position(peak.point, size) if peak.value else None]
            rows[-1] += [_about(errors[value]) if value in errors else None] * bool(errors)
    if rows:
        each = ", ".join(f"{width} in {name}" for name, width in widths.items())
        averaged = averaging_words(each if len(set(widths.values())) > 1 else widths[parts[0].name])
        at = f"at x, y, z [{model.units.length}]"
        note = f"Forces are on each plate's local axes. {averaged} {_accuracy(errors)}"
        yield Table(
            f"Plates: {title}",
            ["plate", "value", "min", at, "max", at] + ["mesh error"] * bool(errors),
            rows,
            note,
        )

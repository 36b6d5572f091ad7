"""Filled contours of values on plates."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm, LinearSegmentedColormap, ListedColormap
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import Triangulation

from intrados.analyses.runner import Result
from intrados.analyses.table import figures
from intrados.fem.results.plate_peaks import averaging_words, plate_values, width_words
from intrados.fem.results.response import Response
from intrados.fem.structure.structure import Structure
from intrados.model import FREEDOMS, Model, unit_label
from intrados.model.schema.outputs import PLATE_VALUES
from intrados.numerics.arrays import Floats, Ints, largest, norm, unit
from intrados.output.figures.choices import Names, mode_of, named_plates, only, refused, state_of, word
from intrados.output.figures.page import FAINT, GREY, INK, Page, PagePanel, Style
from intrados.output.figures.scene import VIEWS, Scene, View, strokes
from intrados.output.figures.sheets import Sheet, sheets_of
from intrados.output.figures.surfaces import (
    HELD_LOOK,
    bands,
    fill,
    held_sides,
    rim,
    seam_sides,
    separate,
    triangles,
)
from intrados.output.geometry import sample

if TYPE_CHECKING:
    from intrados.elements.shell.shells import Shells
    from intrados.fem.results.plates import PlateField

_SIGNED = LinearSegmentedColormap.from_list("signed", ["#b5372a", "#eda083", "#f8f6f3", "#8fbbdd", "#2a66a8"])
_BANDS = 14
_WORDS = {"u": "Displacement", "r": "Rotation", "N": "Membrane force", "M": "Moment", "Q": "Shear force"}
_BEAM_LOOK: Style = {"color": INK, "lw": 1.0}
_SUPPORT_LOOK: Style = {"marker": "^", "ls": "none", "ms": 6, "mfc": "white", "mec": INK, "mew": 0.8}


class Contours(NamedTuple):
    """A panel with the shells of a sheet. Anything else goes onto it through `sheet.project`."""

    panel: PagePanel
    sheet: Sheet


def _scale(values: Floats) -> tuple[Floats, Floats]:
    """Round levels, and the colour of each band between them: blue above zero and red below."""
    least, most, size = values.min(), values.max(), largest(values)
    if not size:
        return np.array([-1.0, 1.0]), _SIGNED([0.5])
    if most - least < 1e-3 * size:  # a uniform value would show only its rounding
        step = 10.0 ** np.ceil(np.log10(0.01 * size))
        levels = (np.round(most / step) + np.array([-1.0, 1.0])) * step
    else:
        levels = np.asarray(MaxNLocator(_BANDS, steps=[1, 2, 5, 10]).tick_values(least, most))
    middles = (levels[1:] + levels[:-1]) / 2
    sizes = np.abs(middles) - np.abs(levels).min() * (len(middles) > 1)
    return levels, _SIGNED(0.5 + 0.5 * np.sign(middles) * sizes / sizes.max())


def _keyed_scale(page: Page, values: Floats, name: str) -> tuple[Floats, Floats]:
    levels, colours = _scale(values)
    page.colour_bar(ScalarMappable(BoundaryNorm(levels, len(colours)), ListedColormap(colours)), name)
    return levels, colours


def _lines(panel: PagePanel, path: Floats, name: str, zorder: float, **look: object) -> None:
    style: Style = {"label": f"_{name}", "zorder": zorder, "capstyle": "round", **look}
    panel.axes.add_collection(LineCollection([path], **style), autolim=False)


def _on_sheet(page: Page, structure: Structure, shells: "Shells", drawn: Contours) -> None:
    """The beams and the supports that meet these shells."""
    (panel, sheet), points = drawn, shells.grid.points
    nodes = shells.grid.nodes[shells.rows[sheet.rows]]
    kinds = ("beam", seam_sides(shells), _BEAM_LOOK, 3), ("supported edge", held_sides(shells), HELD_LOOK, 4)
    for name, sides, look, zorder in kinds:
        if len(own := sides[np.isin(sides, nodes).all(axis=1)]):
            _lines(
                panel, separate(sheet.project(points[own.ravel()]).reshape(-1, 2, 2)), name, zorder, **look
            )
            page.key(name, **look)
    beam, plate = shells.connections.nodes.T
    supported = [structure.layout.node_index[name] for name in structure.model.supports]
    if len(held := np.intersect1d(supported, np.append(nodes, beam[np.isin(plate, nodes)])).astype(int)):
        page.plot(panel, sheet.project(points[held]), "support", 5, **_SUPPORT_LOOK)
    if sheet.in_plan and len((lines := sample(structure)).t):
        path = strokes(sheet.project(lines.points), np.flatnonzero(lines.after))
        _lines(panel, path, "members", 1, color=FAINT, lw=0.7)


def _in_scene(
    scene: Scene, field: "PlateField", rows: Ints, values: Floats, levels: Floats, colours: Floats
) -> Contours:
    corners = triangles(field.cells[rows])
    polygons, band, _ = bands(field.points[corners], values[corners], levels)
    fill(scene.axes, VIEWS[scene.view], polygons, colours[band])
    scene.cover = field.points[corners]
    outline = separate(scene.project(field.points[rim(field.cells[rows])]))
    scene.draw([outline], "outline", colors=GREY, lw=0.4, zorder=2.5)
    return Contours(scene.panel, Sheet(rows, scene.project, ("", ""), ""))


def _frame(scene: Scene) -> None:
    """After the plates, which hide some of it."""
    scene.members(lines := sample(scene.structure), INK, 0.5)
    scene.supports(lines)


def draw_contours(
    page: Page,
    structure: Structure,
    field: "PlateField",
    values: Floats,
    name: str,
    rows: Ints | None = None,
    view: str | None = None,
) -> list[Contours]:
    """Adds panels with [point] `values` on a field of this structure, and a colour bar with this `name`.

    `rows` choose among the field's cells. With no `view`, each plate is seen square on, or is developed.
    """
    shells, rows = structure.layout.shells, np.arange(len(field.cells)) if rows is None else rows
    assert shells
    levels, colours = _keyed_scale(page, values[field.cells[rows]], name)
    values, found = values.clip(levels[0], levels[-1]), []
    sheets = [] if view else sheets_of(shells, rows)
    for sheet in sheets:
        x, y = (f"{one} [{structure.model.units.length}]" for one in sheet.names)
        panel = page.panel(x, y, title=sheet.title * (len(sheets) > 1 or not sheet.in_plan))
        used, cells = np.unique(field.cells[sheet.rows], return_inverse=True)
        seen, cells = sheet.project(field.points[used]), cells.reshape(-1, 4)
        mesh = Triangulation(seen[:, 0], seen[:, 1], triangles(cells))
        panel.axes.tricontourf(mesh, values[used], levels=levels, colors=colours, zorder=2)
        if len(inner := levels[(levels > values[used].min()) & (levels < values[used].max())]):
            look: Style = {"colors": GREY, "linewidths": 0.25, "linestyles": "solid", "zorder": 2.2}
            panel.axes.tricontour(mesh, values[used], levels=inner, **look)
        _lines(panel, separate(seen[rim(cells)]), "outline", 2.5, color=GREY, lw=0.5)
        found.append(Contours(panel, sheet))
        _on_sheet(page, structure, shells, found[-1])
    if not sheets:
        scene = Scene(page, structure, view or "oblique")
        found.append(_in_scene(scene, field, rows, values, levels, colours))
        _frame(scene)
        scene.compass()
    return found


def mark_extremes(drawn: list[Contours], field: "PlateField", values: Floats) -> None:
    """The least and the greatest of all that is drawn, unless that is zero."""
    own = [np.unique(field.cells[one.sheet.rows]) for one in drawn]
    every = values[np.concatenate(own)]
    for words, value in (("min", every.min()), ("max", every.max())):
        for (panel, sheet), points in zip(drawn, own, strict=True):
            if value and (there := np.abs(values[points] - value) <= 1e-9 * largest(every)).any():
                seen = sheet.project(field.points[points[there][:1]])[0]
                inward = panel.axes.dataLim.get_points().mean(axis=0) - seen
                panel.mark(seen, f"{words} {figures(value)}", inward, INK)
                break


def _local_axes(shells: "Shells", field: "PlateField", drawn: list[Contours]) -> Iterator[str]:
    """Draws them on each panel whose plates agree on them, and gives a note for any other."""
    for panel, sheet in drawn:
        own = shells.rows[sheet.rows]
        axes, plate = shells.arrays.axes[own], shells.grid.plate[own]
        if np.ptp(plate) and np.abs(axes - axes[0]).max() > 0.5:
            yield "The plates differ in their local axes, and each has its forces on its own."
            continue
        centres = field.points[field.cells[sheet.rows]].mean(axis=1)
        seen, box = sheet.project(centres), panel.axes.dataLim
        row = norm(seen - (box.p0 + 0.12 * min(box.size))).argmin()
        steps = 0.05 * shells.area[own[row]] ** 0.5 * axes[row, :2]
        ways = sheet.project(centres[row] + steps) - seen[row]
        in_sight = norm(ways) > 0.05 * norm(steps)  # an axis that points at the reader has no arrow
        for name, way in zip(np.array(["x", "y"])[in_sight].tolist(), unit(ways[in_sight]), strict=True):
            look: Style = {"arrowstyle": "<-", "color": INK, "lw": 0.7, "shrinkA": 0, "shrinkB": 0}
            text: Style = {"fontsize": 7.5, "color": INK, "ha": "center", "va": "center", "zorder": 7}
            panel.axes.annotate(
                name, seen[row], 24 * way, textcoords="offset points", arrowprops=look, **text
            )


def plate_heading(model: Model, value: str) -> str:
    return f"{_WORDS[value[0]]} {value} [{unit_label(value, model.units)}]"


def contours_of_stages(page: Page, stages: dict[str, Response], value: str, view: str | None) -> Scene:
    """A panel for each, under its title, all to one scale. Returns the last."""
    column, last = PLATE_VALUES.index(value), [*stages.values()][-1]
    found = {title: plate_values(one)[:, column] for title, one in stages.items() if one.has_plates}
    name = f"{value} [{unit_label(value, last.structure.model.units)}]"
    scale = _keyed_scale(page, np.concatenate([[0.0], *found.values()]), name)
    level = (np.abs(last.plates.shells.arrays.axes[:, 2, 2]) > 0.9).all()
    for title, stage in stages.items():
        scene = Scene(page, stage.structure, view or ("plan" if level else "oblique"), title)
        if title in found:
            field, values = stage.plates.field, found[title]
            drawn = _in_scene(scene, field, np.arange(len(field.cells)), values, *scale)
            mark_extremes([drawn], field, values)
        _frame(scene)
    every = np.arange(len(last.plates.shells.grid.surfaces.names))
    page.note("On the plates' local axes. " + averaging_words(width_words(last, every)))
    return scene


def contour(
    result: Result,
    *,
    analysis: str | None = None,
    load: str | None = None,
    stage: str | None = None,
    step: int | None = None,
    mode: int | None = None,
    plates: Names | None = None,
    value: str | None = None,
    view: View | None = None,
    lost: str | None = None,
) -> Figure:
    """A force or a displacement over the plates, with its least and its greatest."""
    modal = mode_of(result, analysis, mode, load=load, stage=stage, step=step, lost=lost)
    response, words = modal or state_of(result, analysis, load, stage, step, lost)
    chosen, where = named_plates(response.structure, plates)
    field, every, model = response.plates.field, plate_values(response), result.model
    rows = np.flatnonzero(np.isin(field.plate, chosen))
    if value is None:
        sizes = dict(zip(PLATE_VALUES, np.abs(every[field.cells[rows].ravel()]).max(axis=0), strict=True))
        kinds = [FREEDOMS[:3]] if modal else [("Mxx", "Myy"), ("Nxx", "Nyy", "Nxy"), FREEDOMS[2::-1]]
        value = next((n for kind in kinds if sizes[n := max(kind, key=sizes.__getitem__)]), "uz")
    value = word("value", value, PLATE_VALUES)
    if modal and value not in FREEDOMS:
        raise refused("value", f"a mode has no forces of its own; use one of {', '.join(FREEDOMS)}")
    values = every[:, PLATE_VALUES.index(value)]
    name = value if modal else f"{value} [{unit_label(value, model.units)}]"
    page = Page(model, f"{_WORDS[value[0]]} {name}", words + only(where))
    seen = None if view is None else word("view", view, VIEWS)
    drawn = draw_contours(page, response.structure, field, values, name, rows, seen)
    mark_extremes(drawn, field, values)
    if not values[field.cells[rows]].any():
        page.note(f"{value} is zero throughout.")
    elif value not in FREEDOMS:
        page.note("On the plates' local axes. " + averaging_words(width_words(response, chosen)))
        for note in _local_axes(response.plates.shells, field, drawn):
            page.note(note)
    page.note("A mode has no size or sign of its own." * bool(modal))
    return page.finish()

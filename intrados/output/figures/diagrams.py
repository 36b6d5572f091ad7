"""Diagrams of one state, of first order over second, and of each stage."""

from functools import partial

import numpy as np
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from intrados.analyses.runner import Result
from intrados.analyses.table import figures
from intrados.fem.results import stresses
from intrados.fem.results.response import Response
from intrados.model import SECTION_FORCES, STRESS_VALUES
from intrados.model.schema.outputs import PLATE_FORCES
from intrados.numerics.arrays import Bools, Floats
from intrados.output.figures.along import (
    DiagramView,
    MemberPlot,
    Ordinates,
    best_view,
    draw,
    heading,
    note_beams_alone,
    on_structure,
)
from intrados.output.figures.choices import (
    Names,
    analysis_of,
    as_drawn,
    beams_of,
    loading,
    members_of,
    only,
    refused,
    state_of,
    word,
)
from intrados.output.figures.contouring import contours_of_stages, plate_heading
from intrados.output.figures.page import INK, PALE, Page
from intrados.output.figures.peaks import Peak, peaks_of
from intrados.output.figures.scene import VIEWS, Scene, View
from intrados.output.geometry import VALUES, Lines, line_at, sample, values

ON_MEMBERS = (*VALUES, *(name for name in STRESS_VALUES if name != "eccentricity"))
_COMPOSITE = ("composite_N", "composite_Vz", "composite_My")
_LEAST_FULL_SIZE = 1e4  # times round-off: the least value that is drawn at full size
_MOST_STAGES = 12


def evaluate(response: Response, value: str, lines: Lines) -> Floats:
    if not len(lines.t):
        return np.empty(0)
    found = values(response, lines)
    if value in VALUES:
        return found[:, VALUES.index(value)]
    terms = stresses.terms_at(lines.structure, *(places := (lines.member, lines.t, lines.after)))
    return stresses.in_state(response.solution, terms, places, found)[:, STRESS_VALUES.index(value)]


def with_value(lines: Lines, value: str, named: bool) -> Lines:
    """The lines of the members whose sections give this value. It is an error if a `named` one does not."""
    structure, every = lines.structure, np.unique(lines.member)
    if value in VALUES:
        return lines
    known = [m for m in every.tolist() if value in stresses.known(structure, structure.members.names[m])]
    for m in np.setdiff1d(every, known) if named or not known else ():
        stresses.refuse_unknown(structure, structure.members.names[m], value)
    return lines.of(np.array(known))


def _chosen(
    response: Response, members: Names | None, value: str | None, *, bars: bool
) -> tuple[Lines, str, str]:
    """The lines, the value, and words for the members. By default a moment if there is any, or else N."""
    lines = sample(response.structure, response)
    chosen, words = (members_of if bars else beams_of)(lines, members)
    lines = lines.of(chosen)
    if value is None:
        sizes = dict(zip(VALUES, np.abs(values(response, lines)).max(axis=0), strict=False))
        value = "Mz" if sizes["Mz"] > sizes["My"] else "My" if sizes["My"] or not sizes["N"] else "N"
    value = word("value", value, ON_MEMBERS)
    return with_value(lines, value, members is not None), value, only(words)


def _exact_peak(response: Response, value: str, lines: Lines, peak: Peak) -> Peak:
    """Of many peaks that are nearly level, the one that the points show highest may not be."""
    members, sign = lines.structure.members, np.sign(peak.value)
    found = {m: response.extremes(members.names[m], value) for m in np.unique(lines.member).tolist()}
    ends = {m: (one.max, one.max_at) if sign > 0 else (one.min, one.min_at) for m, one in found.items()}
    size, at = ends[m := max(ends, key=lambda m: sign * ends[m][0])]
    if sign * size <= abs(peak.value) * (1 + 1e-5):
        return peak
    return Peak(line_at(lines.structure, m, members.curve(m).at_fraction(at)), 0, size, True)


def _diagram(response: Response, lines: Lines, value: str, most: int = 4) -> MemberPlot:
    found, anywhere = evaluate(response, value, lines), partial(evaluate, response, value)

    def labels(some: Lines, rows: Bools) -> list[tuple[Peak, str]]:
        peaks = peaks_of(some, found[rows], anywhere, most)
        peaks = [_exact_peak(response, value, some, peak) if peak.needed else peak for peak in peaks]
        return [(peak, figures(peak.value)) for peak in peaks]

    least = _LEAST_FULL_SIZE * response.rounding[VALUES.index(value)] if value in VALUES else 0.0
    return MemberPlot(lines, value, [Ordinates("", found)], labels, least)


def forces(
    result: Result,
    *,
    analysis: str | None = None,
    load: str | None = None,
    stage: str | None = None,
    step: int | None = None,
    members: Names | None = None,
    value: str | None = None,
    view: DiagramView | None = None,
    lost: str | None = None,
) -> Figure:
    """A section force, a stress or a displacement along the members, with its peaks."""
    response, words = state_of(result, analysis, load, stage, step, lost)
    if result.model.plates and value is not None:
        value = word("value", value, (*VALUES, *_COMPOSITE, *ON_MEMBERS[len(VALUES) :], *PLATE_FORCES))
        if value in PLATE_FORCES:
            raise refused("value", f"{value} is a force in a plate; draw `contour`")
        if value in _COMPOSITE:
            from intrados.output.figures.composite import composite_plot

            diagram, where = composite_plot(response, members, value)
            page = Page(result.model, heading(result.model, value), words + only(where))
            draw(page, diagram, view)
            page.note("Each beam counts with its slab, as far as halfway to the next beam or to the edge.")
            return page.finish()
    lines, value, where = _chosen(response, members, value, bars=True)
    page = Page(result.model, heading(result.model, value), words + where)
    draw(page, _diagram(response, lines, value), view)
    return page.finish()


def second_order(
    result: Result,
    *,
    analysis: str | None = None,
    members: Names | None = None,
    value: str | None = None,
    view: DiagramView | None = None,
) -> Figure:
    """The totals of a nonlinear analysis, with those of first-order theory over them."""
    name = analysis_of(result, analysis, "first order")
    lines, value, where = _chosen(result[name], members, value, bars=False)
    first, second = result[name].first_order, _diagram(result[name], lines, value, 2)

    def labels(some: Lines, rows: Bools) -> list[tuple[Peak, str]]:
        return [
            (peak, f"{words} ({figures(evaluate(first, value, peak.there)[peak.row])})")
            for peak, words in second.labels(some, rows)
        ]

    linear = Ordinates("first order", evaluate(first, value, lines), INK, dashed=True)
    curves = [Ordinates("second order", second.curves[0].values), linear]
    title = f"{heading(result.model, value)} in first and second order"
    page = Page(result.model, title, loading(result.model, name) + where)
    draw(page, second._replace(curves=curves, labels=labels), view, graphs=True)
    page.note("Both are totals under the whole load.")
    page.note("In brackets is the first-order value at the same place.")
    return page.finish()


def _stages_of_members(
    result: Result, name: str, shown: dict[str, Response], members: Names | None, value: str, view: str | None
) -> Scene:
    """A panel for each, under its title. Returns the last."""
    whole = sample(as_drawn(result))
    chosen, words = members_of(whole, members)
    chosen = np.unique(with_value(whole.of(chosen), value, members is not None).member)
    names, diagrams = [whole.structure.members.names[m] for m in chosen], []
    for stage in shown.values():
        lines = sample(stage.structure, stage)
        index = lines.structure.members.index
        built = np.array([index[n] for n in names if n in index], dtype=np.int64)
        diagrams.append(_diagram(stage, lines.of(built), value, 1))
    title = f"{heading(result.model, value)} at the end of each stage"
    greatest = max(diagrams, key=lambda one: one.size)
    page = Page(result.model, title, loading(result.model, name) + only(words), 1 + (len(shown) > 2))
    for title, diagram in zip(shown, diagrams, strict=True):
        scene = Scene(page, whole.structure, view or best_view(greatest), title)
        scene.members(whole, PALE, 0.4, zorder=0.5)
        scene.plates(whole.structure, PALE, filled=False)
        on_structure(scene, diagram, greatest.size)
        note_beams_alone(page, diagram)
    page.note("All stages have one scale. Parts that do not stand are pale.")
    return scene


def stages(
    result: Result,
    *,
    analysis: str | None = None,
    members: Names | None = None,
    value: str | None = None,
    view: View | None = None,
) -> Figure:
    """What is built at the end of each stage, with a force or a stress on it, all to one scale."""
    name, model = analysis_of(result, analysis, "stages"), result.model
    if value is None:
        value = "My" if model.members else "Mxx"
    value = word("value", value, (*SECTION_FORCES, *ON_MEMBERS[12:], *PLATE_FORCES * bool(model.plates)))
    every, seen = list(result[name].values()), None if view is None else word("view", view, VIEWS)
    picked = np.unique(np.linspace(0, len(every) - 1, _MOST_STAGES).round().astype(int)).tolist()
    shown = {f"{i + 1}. {every[i].name}": every[i] for i in picked}
    if value not in PLATE_FORCES:
        scene = _stages_of_members(result, name, shown, members, value, seen)
    elif members is not None:
        raise refused("members", f"{value} is drawn on plates; leave this out, or choose another value")
    else:
        title = f"{plate_heading(model, value)} at the end of each stage"
        page = Page(model, title, loading(model, name), 1 + (len(shown) > 2))
        scene = contours_of_stages(page, shown, value, seen)
    page = scene.page
    box = Bbox.union([panel.axes.dataLim for panel in page.panels])
    for panel in page.panels:
        panel.axes.update_datalim(box.get_points())
    scene.compass()
    if len(picked) < len(every):
        page.note(f"{len(picked)} of the {len(every)} stages are shown; the force diagram can show any.")
    return page.finish()

"""The line of thrust, against the kern and the faces of the section."""

from functools import partial

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from intrados.analyses.runner import Result
from intrados.analyses.table import figures
from intrados.fem.results import stresses
from intrados.fem.results.response import Response
from intrados.numerics.arrays import Floats, largest
from intrados.output.figures.along import MOST_GRAPHS, Run, distinct_runs, outline, runs_of
from intrados.output.figures.choices import (
    Names,
    main_members,
    named_members,
    only,
    refuse_without_members,
    refused,
    state_of,
)
from intrados.output.figures.page import FAINT, GREEN, GREY, RED, Page, PagePanel, Style, round_down
from intrados.output.figures.peaks import peaks_of
from intrados.output.figures.scene import Scene
from intrados.output.geometry import Lines, sample, sections_at, values
from intrados.sections.fibres import extreme_fibres

_BANDS = {"section": ("#eceef1", GREY), "kern": ("#c4e2d3", GREEN)}
_WIDEST = 0.035  # of the structure's size: how far from the axis the elevation may draw
_LEAST_FULL_SIZE = 1e-4  # of the same: the least eccentricity that is drawn at full size
_FARTHEST = 6.0  # half depths: a thrust line further out is cut off


def _eccentricity(response: Response, lines: Lines) -> Floats:
    """NaN where there is no compression."""
    found = values(response, lines)
    return np.asarray(-found[:, 4] / np.where(found[:, 0] < 0, found[:, 0], np.nan))


def _bounds(lines: Lines) -> Floats:
    """[row, 4] local z of the top and the bottom, then of the kern points. NaN where they are not known."""
    out = np.full((len(lines.t), 4), np.nan)
    out[:, 2:] = stresses.terms_at(lines.structure, lines.member, lines.t, lines.after)[:, stresses.KERN]
    for rows, kind, sizes in sections_at(lines):
        out[rows, :2] = np.column_stack(extreme_fibres(kind.outline(sizes)[0])) * [1, -1]
    return np.where(np.isnan(out[:, :1]), np.nan, out)


def _draw(page: Page, panel: PagePanel, lines: Lines, base: Floats, ways: Floats, levels: Floats) -> None:
    """`levels` are the four `_bounds`, then the eccentricity."""
    for i, (name, (fill, edge)) in enumerate(_BANDS.items()):
        top, bottom = (base + ways * levels[:, [k]] for k in (2 * i, 2 * i + 1))
        pairs = zip(lines.split(top), lines.split(bottom), strict=True)
        if areas := [np.vstack([a, b[::-1]]) for a, b in pairs if np.isfinite(a).all()]:
            band = PolyCollection(areas, facecolors=fill, edgecolors=fill, lw=0.3, zorder=1)
            panel.axes.add_collection(band)
            edges = np.vstack([outline(lines, base, top), outline(lines, base, bottom)])
            panel.axes.plot(*edges.T, color=edge, lw=0.7, zorder=2, label=f"_{name}")
            page.key(name, Patch(fc=fill, ec=edge))
    look: Style = {"color": RED, "lw": 1.4}
    panel.axes.plot(*outline(lines, base, base + ways * levels[:, [4]]).T, zorder=4, label="_thrust", **look)
    page.key("line of thrust", **look)


def _verdict(response: Response, lines: Lines, levels: Floats) -> str:
    top, e = levels[:, 0], levels[:, 4]
    if np.isnan(top).any():
        return "A section that is given no depth has no kern to draw."
    if np.isnan(e).any():
        return ""

    def beyond(columns: slice, at: Lines) -> Floats:
        high, low = _bounds(at)[:, columns].T
        e = np.nan_to_num(_eccentricity(response, at))
        return np.asarray(np.maximum(e / high, e / low))

    for words, columns in (
        ("section", slice(0, 2)),
        ("kern, so the section has tension or cracks", slice(2, 4)),
    ):
        ratio = partial(beyond, columns)
        if any(peak.value > 1 for peak in peaks_of(lines, ratio(lines), ratio, 2, (1,))):
            return f"The line leaves the {words}."
    return "The line stays inside the kern, so thrust and My cause no tension."


def _chosen(every: Lines, members: Names | None) -> tuple[Lines, str]:
    """The beams to draw, and words for them. By default the ribs, or curved members, or the main ones."""
    refuse_without_members(structure := every.structure)
    curved = [structure.members.names[m] for m in structure.members.curves]
    if members is not None:
        chosen, words = named_members(structure, members)
    elif curved and not structure.model.groups.get("ribs"):
        chosen, words = named_members(structure, curved)
    else:
        chosen, words = main_members(every)
    lines = every.of(chosen[structure.members.flexural[chosen]])
    if members is None and len(runs := runs_of(lines)) > MOST_GRAPHS:
        words = f"{MOST_GRAPHS} of the {len(runs)} runs of {words or 'members'}"
        lines = lines.of(np.concatenate(runs[:MOST_GRAPHS]))
    return lines, words


def _elevation(page: Page, lines: Lines, levels: Floats) -> None:
    structure, whole = lines.structure, sample(lines.structure)
    reach = max(largest(np.nan_to_num(levels)), _LEAST_FULL_SIZE * structure.size)
    times = max(round_down(_WIDEST * structure.size / reach), 1.0)
    scene = Scene(page, structure, "elevation")
    scene.members(whole, FAINT, 0.4, zorder=0.5)
    scene.plates(structure, FAINT, filled=False)
    scene.supports(whole)
    base, ways = scene.project(lines.points), times * scene.project(lines.axes[:, 2])
    _draw(page, scene.panel, lines, base, ways, levels)
    if times > 1:
        page.note(f"In the elevation, distances from the axis are drawn {figures(times)} times their size.")


def _graph(page: Page, response: Response, run: Run, levels: Floats) -> None:
    structure = run.lines.structure
    panel = run.panel(page, f"Eccentricity [{structure.model.units.length}]", 1.7)
    base = np.column_stack([run.place(run.lines), 0 * run.lines.t])
    _draw(page, panel, run.lines, base, np.array([0.0, 1.0]), levels)
    panel.axes.update_datalim([(base[0, 0], sign * _LEAST_FULL_SIZE * structure.size) for sign in (1, -1)])
    if np.isfinite(levels[:, 4]).all():
        for there, row, value, _ in peaks_of(run.lines, levels[:, 4], partial(_eccentricity, response), 2):
            panel.mark((run.place(there)[row], value), figures(value), (0, value), RED)


def thrust_line(
    result: Result,
    *,
    analysis: str | None = None,
    load: str | None = None,
    stage: str | None = None,
    step: int | None = None,
    members: Names | None = None,
    lost: str | None = None,
) -> Figure:
    """Where the compression acts, -My / N along local z, in the elevation and as a graph."""
    response, words = state_of(result, analysis, load, stage, step, lost)
    structure, unit = response.structure, result.model.units.length
    lines, where = _chosen(sample(structure, response), members)
    if np.isnan(e := _eccentricity(response, lines)).all():
        cause = f"no beam among {where or 'the members'} is in compression, so there is no line of thrust"
        raise refused("members", f"{cause}; choose other members or another load")
    levels = np.column_stack([_bounds(lines), e])
    page = Page(result.model, "Line of thrust", words + only(where))
    page.note(_verdict(response, lines, levels))
    limit = _FARTHEST * largest(np.nan_to_num(levels[:, :2])) or 0.25 * structure.size
    if (hidden := ~(np.abs(e) <= limit)).any():
        far = f"{figures(limit)} {unit}"
        page.note(f"It is left out where there is no compression, or it is over {far} away.")
        levels[hidden, 4] = np.nan
    _elevation(page, lines, levels)
    for run in distinct_runs(lines, levels):
        _graph(page, response, run, levels[run.rows])
    return page.finish()

"""Values against time, and their peaks against a vehicle's speed."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure

from intrados.analyses.registry import ANALYSES
from intrados.analyses.runner import Result
from intrados.analyses.table import figures
from intrados.fem.results.response import Side, Where
from intrados.model import Model, unit_label
from intrados.model.schema.history import DECK_LIMITS
from intrados.model.schema.outputs import ACCELERATIONS
from intrados.model.units import road_speed, size_of
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats
from intrados.output.figures.choices import analysis_of, loading, one_of, refused, word
from intrados.output.figures.page import AMBER, BLUE, GREY, INK, RED, SERIES, Page, PagePanel, Style, short

if TYPE_CHECKING:
    from intrados.analyses.history.result import HistoryResult
    from intrados.analyses.history.solver import TimeHistory

_DASHES = ("-", (0, (4, 1.5)), (0, (1, 1.2)))
_COLOURS = SERIES[:5]
_MOST_POINTS = 6000  # of one curve
_MOST_MARKED = 40  # speeds
_NEAR_AN_END = 0.18  # of the width: half a label would not fit


def _is_acceleration(value: str) -> bool:
    return value in ACCELERATIONS


def _crossing(model: Model, vehicle: str | None, speed: float | None) -> str:
    unit, factor = road_speed(model.units.length)
    return f"{vehicle} at {figures(speed * factor)} {unit}" if speed else ""


def _thinned(time: Floats, values: Floats) -> Floats:
    """[point, 2] with the least and the greatest of each stretch, so that a long history loses no peak."""
    if len(time) > _MOST_POINTS:
        length = -(-2 * len(time) // _MOST_POINTS)
        rows = np.pad(values, (0, -len(values) % length), "edge").reshape(-1, length)
        starts = length * np.arange(len(rows))
        kept = np.unique([starts + rows.argmin(axis=1), starts + rows.argmax(axis=1), starts])
        kept = np.append(kept, len(time) - 1)
        time, values = time[kept], values[kept]
    return np.column_stack([time, values])


def _mark(
    panel: PagePanel, point: tuple[float, float], among: Floats, words: str, way: int, colour: str
) -> None:
    """The label stands above or below by `way`, or inwards if it is near either end of these abscissae."""
    share = (point[0] - among[0]) / np.ptp(among) if len(among) > 1 else 0.5
    inwards = int(share < _NEAR_AN_END) - int(share > 1 - _NEAR_AN_END)
    panel.mark(point, words, (20 * inwards, way), colour)


def _method(found: "HistoryResult", value: str) -> str:
    words = f"Damping is {figures(100 * found.job.spec.damping, 3)}% of critical."
    if _is_acceleration(value):
        words += (
            f" Accelerations are of the modes up to {figures(found.cutoff or found.frequencies[-1], 3)} Hz."
        )
    return words + " The analysis gave a warning, which bears on this figure." * bool(found.warnings)


def _draw_history(page: Page, panel: PagePanel, drawn: "TimeHistory", static: str, unit: str) -> None:
    points = _thinned(drawn.time, drawn.value)
    page.plot(panel, points, "in motion", 3, color=BLUE, lw=0.7 if _is_acceleration(drawn.name) else 1.1)
    if not _is_acceleration(drawn.name):
        page.plot(panel, _thinned(drawn.time, drawn.static), static, 4, color=AMBER, lw=1.2, ls=_DASHES[1])
    start, changes = drawn.value[0], np.ptp(drawn.value)
    for step, way in ((drawn.value.argmin(), -1), (drawn.value.argmax(), 1)):
        if way * (drawn.value[step] - start) > 0.02 * changes:
            words = f"{figures(drawn.value[step])} {unit} at {figures(drawn.time[step], 3)} s"
            _mark(panel, (drawn.time[step], drawn.value[step]), drawn.time, words, way, INK)
    panel.axes.margins(0.0, 0.13)


def history(
    result: Result,
    *,
    analysis: str | None = None,
    of: str | None = None,
    value: str | None = None,
    node: str | None = None,
    member: str | None = None,
    at: Where | tuple[float, float] | None = None,
    side: Side | None = None,
    plate: str | None = None,
    edge: str | None = None,
    vehicle: str | None = None,
    speed: float | str | None = None,
) -> Figure:
    """An output, or a `value` at a place, against time. By default the first, in its worst crossing."""
    name, model = analysis_of(result, analysis, "histories"), result.model
    found: HistoryResult = result[name]
    given: Style = {"node": node, "member": member, "at": at, "side": side, "plate": plate, "edge": edge}
    place = {key: one for key, one in given.items() if one is not None}
    if of is not None and (value is not None or place):
        raise refused("of", "names a value and its place; give it alone, or give `value` and a place")
    if place:
        asked = word("value", value or "uz", ANALYSES[found.job.spec.type].values)
        drawn = found.history(asked, **place, vehicle=vehicle, speed=speed)
    elif value is not None:
        raise refused("value", f"{shown(value)} needs a place; give `node`, or `member` and `at`")
    else:
        drawn = found.history_of(one_of("of", of or found.names[0], found.names), vehicle, speed)
    spec, unit = found.job.spec, unit_label(drawn.name, model.units)
    cause = f"{shown(spec.remove)} breaks" if spec.remove else _crossing(model, drawn.vehicle, drawn.speed)
    subject = ", ".join(filter(None, (loading(model, name), cause)))
    page = Page(model, f"{drawn.name} against time: {drawn.where}", subject)
    panel = page.panel("Time [s]", f"{drawn.name} [{unit}]", 3.2)
    _draw_history(page, panel, drawn, "at rest without it" if spec.remove else "static", unit)
    page.note(_method(found, drawn.name))
    if (spec.initial or spec.after) and not _is_acceleration(drawn.name):
        page.note("Values are totals, with the state that the motion starts from.")
    return page.finish()


def _deck_limits(page: Page, panel: PagePanel, model: Model, unit: str) -> None:
    for (track, limit), colour in zip(DECK_LIMITS.items(), (INK, GREY), strict=True):
        level = limit / size_of(model.units.length)
        look: Style = {"color": colour, "lw": 0.9, "ls": (0, (7, 2, 1, 2))}
        panel.axes.axhline(level, label=f"_{track}", zorder=1.5, **look)
        page.key(f"{track}: {figures(level, 3)} {unit}", **look)
    panel.axes.set_ylim(0, 1.15 * panel.axes.dataLim.y1)
    page.note("The limits are those of EN 1990 A2 for a railway deck.")


def speeds(result: Result, *, analysis: str | None = None, of: str | None = None) -> Figure:
    """The peak of an output against speed, for each vehicle. By default the acceleration of the deck."""
    name, model = analysis_of(result, analysis, "histories"), result.model
    if analysis is None:
        crossed = (key for key, spec in model.analyses.items() if getattr(spec, "speed", None) is not None)
        name = next(crossed, name)
    found: HistoryResult = result[name]
    if not found.vehicles:
        raise refused("analysis", f"no vehicle crosses in {shown(name)}, so it has no speeds; draw `history`")
    deck = found.names[-1]
    of = one_of("of", of or deck, found.names)
    peaks, value = found.against_speed(of), found.asked[of].gauge.value
    (speed_unit, factor), unit = road_speed(model.units.length), unit_label(value, model.units)
    title = "Peak acceleration of the deck" if of == deck else f"Peak of {shown(short(of))}"
    page = Page(model, f"{title} against speed", loading(model, name))
    panel = page.panel(f"Speed [{speed_unit}]", f"{value} [{unit}]", 3.6)
    marks: Style = {"marker": "o", "ms": 2.2 if len(found.speeds) > 1 else 5, "mew": 0}
    for i, (vehicle, own) in enumerate(zip(found.vehicles, peaks, strict=True)):
        look: Style = {"color": _COLOURS[i % len(_COLOURS)], "ls": _DASHES[i // len(_COLOURS) % len(_DASHES)]}
        look |= marks if len(own) <= _MOST_MARKED else {}
        page.plot(panel, np.column_stack([factor * found.speeds, own]), vehicle, lw=1.1, **look)
    worst = found.peak_of(of)
    size = abs(worst.value) if of == deck else worst.value
    words = f"{figures(size)} {unit}: {_crossing(model, worst.vehicle, worst.speed)}"
    way = 1 if size >= peaks.mean() else -1
    _mark(panel, (factor * (worst.speed or 0.0), size), factor * found.speeds, words, way, RED)
    page.note(_method(found, value))
    if of == deck:
        _deck_limits(page, panel, model, unit)
    return page.finish()

"""A value with each of some members lost."""

import math
from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from intrados.analyses.runner import Result
from intrados.analyses.table import figures
from intrados.model import unit_label
from intrados.model.schema.loss import DEFAULT_AMPLIFICATION
from intrados.model.wording import shown
from intrados.output.figures.choices import analysis_of, loading, one_of
from intrados.output.figures.page import BLUE, GREY, INK, RED, SMALL, Page, PagePanel, Style, short

if TYPE_CHECKING:
    from intrados.analyses.loss.result import LossResult

_MOST_NAMES, _LONGEST_NAME = 48, 16
_LETTERS_ACROSS = 95  # that fit along the axis
_COLLAPSE: Style = {"facecolor": "none", "edgecolor": RED, "hatch": "////", "lw": 0.6}
_WHERE = {"left": "of the members that remain", "above": "above the members", "below": "below the members"}


def _name_members(panel: PagePanel, names: tuple[str, ...]) -> None:
    """Upright if they would not fit side by side. Of very many, only some are named."""
    places = range(0, len(names), math.ceil(len(names) / _MOST_NAMES))
    ticks = [short(names[i], _LONGEST_NAME) for i in places]
    longest = max(map(len, ticks))
    upright = (longest + 2) * len(ticks) > _LETTERS_ACROSS
    panel.axes.set_xticks(places, ticks, rotation=90 * upright, fontsize=SMALL - upright, parse_math=False)
    panel.axes.set_xlim(-0.7, len(names) - 0.3)
    panel.below = 0.06 * longest * upright


def _title(found: "LossResult", of: str, value: str) -> str:
    if of in found.job.outputs:
        return f"{shown(short(of))} with each member lost"
    return f"The worst {value} {_WHERE[of.removeprefix(value).strip()]}, with each lost"


def losses(result: Result, *, analysis: str | None = None, of: str | None = None) -> Figure:
    """An output against the member that is lost. By default the worst force in those that remain."""
    name = analysis_of(result, analysis, "losses")
    found: LossResult = result[name]
    standard = [one for one in found.names if one not in found.job.outputs]
    of = standard[0] if of is None else one_of("of", of, found.names)
    value, intact, values, governing = found.by_loss(of)
    page = Page(result.model, _title(found, of, value), loading(result.model, name))
    unit, places = unit_label(value, result.model.units), np.arange(len(values))
    panel = page.panel("Lost member", f"{value} [{unit}]", 3.2)
    colours = [RED if one == governing else BLUE for one in found.lost]
    panel.axes.bar(places, values, 0.7, color=colours, label="_lost", zorder=2)
    page.key("with that member lost", color=BLUE, lw=6)
    if np.isfinite(intact):
        level = np.array([[-0.7, intact], [len(values) - 0.3, intact]])
        page.plot(panel, level, f"intact: {figures(intact)} {unit}", 3, color=INK, lw=1, ls=(0, (4, 2)))
    if governing is not None:
        worst = values[place := found.lost.index(governing)]
        words = f"{short(governing)}: {figures(worst)} {unit}"
        panel.label((place, worst), words, (0, np.sign(worst) or 1), RED, needed=True)
        page.key("the worst that it survives" if found.failures else "governs", color=RED, lw=6)
    fails = np.isin(found.lost, list(found.failures))
    for place in places[fails]:
        panel.axes.axvspan(place - 0.35, place + 0.35, label="_collapse", **_COLLAPSE)
        page.key("the structure does not survive", Patch(**_COLLAPSE))
    if (np.isnan(values) & ~fails).any():
        page.note("There is no bar where the value would be on the member that is lost.")
    page.note(f"The amplification is {figures(found.job.spec.amplification or DEFAULT_AMPLIFICATION)}.")
    page.note("Each value has the traffic where it does most harm." * bool(found.job.spec.traffic))
    panel.axes.axhline(0, color=GREY, lw=0.6)
    panel.axes.xaxis.grid(False)
    _name_members(panel, found.lost)
    return page.finish()

"""The acceleration of each mode of a footbridge, among the classes of comfort."""

from typing import TYPE_CHECKING

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from intrados.analyses.footfall import hivoss
from intrados.analyses.runner import Result
from intrados.analyses.table import figures
from intrados.model import unit_label
from intrados.numerics.arrays import Floats
from intrados.output.figures.choices import analysis_of, loading
from intrados.output.figures.page import BLUE, GREY, INK, Page, PagePanel

if TYPE_CHECKING:
    from intrados.analyses.footfall.result import FootfallResult

_SHADES = ("#dcefe4", "#f6f1cf", "#fbdfc2", "#f5cdc8")
_MOST_LABELLED = 4
_WORTH_A_LABEL = 0.02  # of the panel's height


def _panel(page: Page, found: "FootfallResult", way: int, sizes: Floats, unit: str) -> PagePanel:
    limits, name = found.limits[way], hivoss.DIRECTIONS[way]
    panel = page.panel("Frequency [Hz]", f"Acceleration [{unit}]", 2.0, name.capitalize())
    top = max(1.25 * sizes.max(), 1.2 * limits[min(np.searchsorted(limits, sizes.max()), 2)])
    bounds = [0.0, *limits, max(top, limits[-1])]
    for rank, shade in enumerate(_SHADES):
        panel.axes.axhspan(bounds[rank], bounds[rank + 1], color=shade, lw=0, zorder=0)
        page.key(f"class {rank + 1}, {hivoss.COMFORT[rank]}", Patch(color=shade))
    # The reduction has no unit, and is drawn to fill the panel.
    corners = np.array([0.0, *hivoss.CORNERS])
    psi = np.array([hivoss.reduction(one)[way] for one in corners])
    page.plot(
        panel,
        np.column_stack([corners, 0.97 * top * psi]),
        "psi, with 1 at the top",
        color=GREY,
        lw=0.7,
        ls=":",
    )
    panel.axes.vlines(found.frequencies, 0, sizes, color=BLUE, lw=1.2, zorder=3)
    points = np.column_stack([found.frequencies, sizes])
    page.plot(panel, points, "a mode", 4, color=BLUE, marker="o", ms=4.5, mew=0, ls="none", clip_on=False)
    for i in np.argsort(-sizes, kind="stable")[:_MOST_LABELLED].tolist():
        if sizes[i] > _WORTH_A_LABEL * top:
            words = f"mode {i + 1}: {figures(sizes[i], 3)}"
            panel.label(points[i], words, (0, 1), INK, needed=bool(sizes[i] == sizes.max()))
    panel.axes.grid(False)
    panel.axes.set(xlim=(0, 1.05 * max(hivoss.HIGHEST, found.frequencies.max())), ylim=(0, top))
    return panel


def comfort(result: Result, *, analysis: str | None = None) -> Figure:
    """Each mode's acceleration at its frequency. Along the deck it is drawn only if it costs comfort."""
    name, model = analysis_of(result, analysis, "comfort"), result.model
    found: FootfallResult = result[name]
    page = Page(model, "Comfort under walkers", loading(model, name))
    every, unit = np.array([one.accelerations for one in found.comfort]), unit_label("az", model.units)
    for way, sizes in enumerate(every.T):
        usual = way == hivoss.VERTICAL or (way == hivoss.LATERAL and not model.plane)
        if usual or sizes.max() > found.limits[way, 0]:
            _panel(page, found, way, sizes, unit)
    stream = found.stream
    page.note(
        f"By HiVoSS, for {figures(stream.density, 3)} walkers per m², with "
        f"{figures(100 * stream.damping, 3)}% of critical damping. Psi is the share of the walkers' force "
        "that acts at a frequency."
    )
    if found.lock_in_ratio > 1:
        page.note(f"Walkers may lock in: the lock-in ratio is {figures(found.lock_in_ratio, 3)}.")
    return page.finish()

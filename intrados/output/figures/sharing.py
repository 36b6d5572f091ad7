"""How rib and deck share a load."""

from contextlib import suppress

import numpy as np
from matplotlib.figure import Figure

from intrados.analyses.interaction.solve import InteractionResult, Sharing
from intrados.analyses.runner import Result
from intrados.analyses.table import figures
from intrados.errors import SolveError
from intrados.model import Units
from intrados.numerics.arrays import Bools, Floats, largest
from intrados.output.figures.choices import analysis_of, loading
from intrados.output.figures.page import AMBER, BLUE, GREEN, GREY, INK, VIOLET, Page, PagePanel
from intrados.output.geometry import VALUES, sample

_PARTS = {"rib": BLUE, "deck": AMBER, "couple": GREEN}
_NAMES = {"rib": "ribs", "deck": "deck", "couple": "couple of the deck's axial force"}
_LEAST_TOTAL = 0.2  # of the greatest total: near a zero of the total, shares mean nothing
_STEPS = 240


def _cuts(found: InteractionResult) -> tuple[Floats, Bools]:
    """Even steps, and both sides of each joint and point load of the ribs and the deck."""
    whole = sample(found.job.structure, found.response, bent=False)
    lines = whole.of(np.flatnonzero(found.ribs | found.deck))
    low, high = found.springings[[0, -1]]
    ends, gap = lines.points[np.append(lines.first[:-1], lines.first[1:] - 1), 0], 1e-6 * (high - low)
    ends = np.sort(ends[(ends > low + gap) & (ends < high - gap)])
    ends = ends[np.diff(ends, prepend=low) > gap]
    even = np.linspace(low, high, _STEPS + 1)
    even = even[(np.abs(even[:, None] - ends) > gap).all(axis=1)]
    x = np.sort(np.concatenate([even, ends, ends]))
    return x, np.diff(x, append=np.inf) > 0


def _part(page: Page, panel: PagePanel, x: Floats, y: Floats, part: str) -> None:
    """The curve of the ribs, the deck or the couple, with its peak."""
    page.plot(panel, np.column_stack([x, y]), _NAMES[part], color=_PARTS[part], lw=1.5)
    row = (np.abs(y) / (largest(y) or 1.0)).round(7).argmax()
    if y[row]:
        panel.mark((x[row], y[row]), figures(y[row]), (0, y[row]), _PARTS[part])


def _moments(page: Page, found: InteractionResult, whole: Sharing, after: Bools, floor: float) -> None:
    units, x = found.job.structure.model.units, whole.x
    parts = dict(zip(_PARTS, (whole.rib_moment, whole.deck_moment, whole.couple), strict=True))
    parts = {name: part * (np.abs(part) > floor) for name, part in parts.items()}
    total, across = np.sum(list(parts.values()), axis=0), f"X [{units.length}]"
    panel = page.panel(across, f"Sagging moment [{units.force}·{units.length}]", 2.7)
    panel.axes.axhline(0, color=INK, lw=0.7)
    panel.axes.update_datalim([(x[0], -1e4 * floor), (x[0], 1e4 * floor)])
    page.plot(panel, np.column_stack([x, total]), "total", color=INK, lw=0.8)
    with suppress(SolveError):
        alone = found.sharing(found.alone, x, after).rib_moment
        points = np.column_stack([x, alone * (np.abs(alone) > floor)])
        page.plot(panel, points, "ribs acting alone", color=GREY, lw=1, ls="--")
    if largest(parts["couple"]) <= 1e-3 * largest(total):
        del parts["couple"]
    for name, part in parts.items():
        _part(page, panel, x, part, name)
    if largest(total) <= 1e4 * floor:
        return
    inner = np.abs(x - x[[0, -1]].mean()) < 0.4 * np.ptp(x)
    row = (np.abs(total) / largest(total) * inner).round(7).argmax()
    panel = page.panel(across, "Share of the total [%]", 1.5)
    panel.axes.update_datalim([(x[0], 0), (x[-1], 100)])
    for name, part in parts.items():
        share = 100 * part / np.where(np.abs(total) > _LEAST_TOTAL * largest(total), total, np.nan)
        panel.axes.plot(x, share, color=_PARTS[name], lw=1.5, label=f"_{name} share")
        if np.isnan(share[row]):
            continue
        lowest = part[row] / total[row] == min(other[row] / total[row] for other in parts.values())
        words = f"{figures(round(share[row]))}%"
        panel.mark((x[row], share[row]), words, (0, -1 if lowest else 1), _PARTS[name])
    page.note("Shares are left out where the total is under a fifth of its greatest.")


def _slab(page: Page, units: Units, whole: Sharing, floor: float) -> None:
    """The deck's axial force, and the slab's part of it."""
    if whole.slab_force is None or whole.deck_force is None or largest(whole.deck_force) <= 1e4 * floor:
        return
    panel, x = page.panel(f"X [{units.length}]", f"Tension in the deck [{units.force}]", 1.7), whole.x
    panel.axes.axhline(0, color=INK, lw=0.7)
    _part(page, panel, x, whole.deck_force, "deck")
    page.plot(panel, np.column_stack([x, whole.slab_force]), "the slab's part", color=VIOLET, lw=1.5)
    row = np.abs(x - x[[0, -1]].mean()).argmin()
    if abs(whole.deck_force[row]) > _LEAST_TOTAL * largest(whole.deck_force):
        share = f"{whole.slab_force[row] / whole.deck_force[row]:.0%}"
        panel.mark(
            (x[row], whole.slab_force[row]), f"{figures(whole.slab_force[row])}, {share}", (0, -1), VIOLET
        )


def shares(result: Result, *, analysis: str | None = None) -> Figure:
    """The moments of the ribs and of the deck along the span, and their lateral shears if there are any."""
    name = analysis_of(result, analysis, "shares")
    found, units = result[name], result.model.units
    (x, after), floors = _cuts(found), found.response.rounding
    whole = found.sharing(found.response, x, after)
    page = Page(result.model, "How ribs and deck share the load", loading(result.model, name))
    shears = np.array([whole.rib_wind_shear, whole.deck_wind_shear])
    moments = np.array([whole.rib_moment, whole.deck_moment])
    has_shear = largest(shears.sum(axis=0)) > 1e4 * floors[VALUES.index("Vy")]
    if not has_shear or largest(moments) > 1e4 * floors[VALUES.index("My")]:
        _moments(page, found, whole, after, floors[VALUES.index("My")])
    _slab(page, units, whole, floors[VALUES.index("N")])
    if has_shear:
        panel = page.panel(f"X [{units.length}]", f"Lateral shear [{units.force}]", 2.0)
        panel.axes.axhline(0, color=INK, lw=0.7)
        for part, shear in zip(("rib", "deck"), shears, strict=True):
            _part(page, panel, x, shear, part)
        page.note("In lateral shear the bracing counts with the ribs.")
    if getattr(result.model.analyses[name], "initial", None):
        page.note("Values are what the load adds to those of the initial load.")
    return page.finish()

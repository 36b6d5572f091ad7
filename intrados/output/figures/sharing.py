"""How rib and deck share a load."""

from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.figure import Figure

from intrados.analyses.interaction.solve import InteractionResult, Sharing
from intrados.analyses.runner import Result
from intrados.analyses.table import figures
from intrados.errors import SolveError
from intrados.numerics.arrays import Bools, Floats, largest
from intrados.output.figures.choices import analysis_of, loading
from intrados.output.figures.sheet import AMBER, BLUE, GREEN, GREY, INK, Panel, Sheet
from intrados.output.geometry import VALUES, sample

_PARTS = {"rib": BLUE, "deck": AMBER, "couple": GREEN}
_NAMES = {"rib": "ribs", "deck": "deck", "couple": "couple of the deck's axial force"}
_WORTH_SHARING = 0.2  # of the greatest total: near a zero of the total, shares mean nothing
_STEPS = 240


def _planes(found: InteractionResult) -> tuple[Floats, Bools]:
    """Even steps, and both sides of each joint and point load of the ribs and the deck."""
    lines = sample(found.job.structure, found.response, bent=False).of(
        np.flatnonzero(found.ribs | found.deck)
    )
    low, high = found.springings[[0, -1]]
    ends = lines.points[np.append(lines.first[:-1], lines.first[1:] - 1), 0]
    ends = np.sort(ends[(ends > low + 1e-6 * (high - low)) & (ends < high - 1e-6 * (high - low))])
    ends = ends[np.diff(ends, prepend=low) > 1e-6 * (high - low)]
    even = np.linspace(low, high, _STEPS + 1)
    even = even[(np.abs(even[:, None] - ends) > 1e-6 * (high - low)).all(axis=1)]
    x = np.sort(np.concatenate([even, ends, ends]))
    return x, np.diff(x, append=np.inf) > 0


def _curve(sheet: Sheet, panel: Panel, x: Floats, y: Floats, name: str, **look: Any) -> None:
    panel.axes.plot(x, y, label=f"_{name}", **look)
    sheet.key(name, **look)


def _peak(panel: Panel, x: Floats, y: Floats, colour: str) -> None:
    row = (np.abs(y) / (largest(y) or 1.0)).round(7).argmax()
    if y[row]:
        panel.dot((x[row], y[row]), colour)
        panel.label((x[row], y[row]), figures(y[row]), (0, y[row]), colour, needed=True)


def _moments(sheet: Sheet, found: InteractionResult, whole: Sharing, after: Bools, floor: float) -> None:
    units, x = found.job.structure.model.units, whole.x
    parts = dict(zip(_PARTS, (whole.rib_moment, whole.deck_moment, whole.couple), strict=True))
    parts = {name: part * (np.abs(part) > floor) for name, part in parts.items()}
    total, across = np.sum(list(parts.values()), axis=0), f"X [{units.length}]"
    panel = sheet.panel(across, f"Sagging moment [{units.force}·{units.length}]", 2.7)
    panel.axes.axhline(0, color=INK, lw=0.7)
    panel.axes.update_datalim([(x[0], -1e4 * floor), (x[0], 1e4 * floor)])
    _curve(sheet, panel, x, total, "total", color=INK, lw=0.8)
    with suppress(SolveError):
        alone = found.sharing(found.alone, x, after).rib_moment
        _curve(
            sheet, panel, x, alone * (np.abs(alone) > floor), "ribs acting alone", color=GREY, lw=1, ls="--"
        )
    parts = {
        name: part
        for name, part in parts.items()
        if name != "couple" or largest(part) > 1e-3 * largest(total)
    }
    for name, part in parts.items():
        _curve(sheet, panel, x, part, _NAMES[name], color=_PARTS[name], lw=1.5)
        _peak(panel, x, part, _PARTS[name])
    if largest(total) <= 1e4 * floor:
        return
    inner = np.abs(x - x[[0, -1]].mean()) < 0.4 * np.ptp(x)
    panel, row = (
        sheet.panel(across, "Share of the total [%]", 1.5),
        (np.abs(total) / largest(total) * inner).round(7).argmax(),
    )
    panel.axes.update_datalim([(x[0], 0), (x[-1], 100)])
    for name, part in parts.items():
        share = 100 * part / np.where(np.abs(total) > _WORTH_SHARING * largest(total), total, np.nan)
        panel.axes.plot(x, share, color=_PARTS[name], lw=1.5, label=f"_{name} share")
        if np.isnan(share[row]):
            continue
        lowest = part[row] / total[row] == min(other[row] / total[row] for other in parts.values())
        panel.dot((x[row], share[row]), _PARTS[name])
        panel.label(
            (x[row], share[row]),
            f"{figures(round(share[row]))}%",
            (0, -1 if lowest else 1),
            _PARTS[name],
            needed=True,
        )
    sheet.note("Shares are left out where the total is under a fifth of its greatest.")


def shares(result: Result, *, analysis: str | None = None) -> Figure:
    """The moments of the ribs and of the deck along the span, and their lateral shears if there are any."""
    name = analysis_of(result, analysis, "shares")
    found, units = result[name], result.model.units
    (x, after), floors = _planes(found), found.response.rounding
    whole, sheet = (
        found.sharing(found.response, x, after),
        Sheet(result.model, "How ribs and deck share the load", loading(result.model, name)),
    )
    shears, moments = (
        np.array([whole.rib_wind_shear, whole.deck_wind_shear]),
        np.array([whole.rib_moment, whole.deck_moment]),
    )
    windy = largest(shears.sum(axis=0)) > 1e4 * floors[VALUES.index("Vy")]
    if not windy or largest(moments) > 1e4 * floors[VALUES.index("My")]:
        _moments(sheet, found, whole, after, floors[VALUES.index("My")])
    if windy:
        panel = sheet.panel(f"X [{units.length}]", f"Lateral shear [{units.force}]", 2.0)
        panel.axes.axhline(0, color=INK, lw=0.7)
        for part, shear in zip(("rib", "deck"), shears, strict=True):
            _curve(sheet, panel, x, shear, _NAMES[part], color=_PARTS[part], lw=1.5)
            _peak(panel, x, shear, _PARTS[part])
        sheet.note("In lateral shear the bracing counts with the ribs.")
    if getattr(result.model.analyses[name], "initial", None):
        sheet.note("Values are what the load adds to those of the initial load.")
    return sheet.finish()

"""Curves and contour maps of a sweep's outputs."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, cast

import numpy as np
from matplotlib import colormaps
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from matplotlib.tri import TriAnalyzer, Triangulation

from intrados.analyses.table import figures
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Bools, Floats
from intrados.output.figures.choices import one_of, refused
from intrados.output.figures.page import GREY, INK, RED, SERIES, SMALL, Page, PagePanel, short
from intrados.studies.result import Sweep

Settings = Mapping[str, float]
_MOST_CURVES, _MOST_MARKED = 12, 40
_MOST_DRAWN = 5000  # marks, beyond which they go into an SVG or PDF file as an image
_CROSS: dict[str, Any] = {"marker": "x", "ls": "", "ms": 5, "mew": 1.1}


def _heading(sweep: Sweep, name: str) -> str:
    return f"{short(name)} [{sweep.units[name]}]" if sweep.units[name] else short(name)


def _setting(sweep: Sweep, name: str, value: float) -> str:
    return f"{short(name)} = {figures(value, 6)} {sweep.units[name]}".rstrip()


def _chosen(sweep: Sweep, where: Settings | None) -> Bools:
    if not isinstance(sweep, Sweep):
        raise refused("sweep", f"a Sweep is needed, not {shown(sweep)}; make one with studies.sweep or read")
    chosen = np.ones(len(sweep), dtype=bool)
    for name, value in (where or {}).items():
        column = sweep[one_of("where", name, sweep.parameters)]
        if isinstance(value, str) or not (chosen := chosen & np.isclose(column, value, 1e-9, 0)).any():
            values = few([figures(one, 10) for one in np.unique(column)])
            raise refused("where", f"no case has {name} = {shown(value)}; it has the numbers {values}")
    if not (chosen & sweep.solved).any():
        raise refused("sweep", "no case has a result, so there is nothing to draw")
    return chosen


def _varying(sweep: Sweep, chosen: Bools) -> list[str]:
    return [name for name, column in sweep.parameters.items() if np.ptp(column[chosen]) > 0]


def _page(sweep: Sweep, chosen: Bools, title: str) -> Page:
    varying = _varying(sweep, chosen)
    steady = [name for name in sweep.parameters if name not in varying]
    return Page(sweep, title, ", ".join(_setting(sweep, name, sweep[name][chosen][0]) for name in steady))


def _note_failures(page: Page, drawn: Sequence[tuple[Sweep, Bools]], colour: str) -> None:
    failed = sum(int((chosen & ~sweep.solved).sum()) for sweep, chosen in drawn)
    warned = sum(bool(sweep.warnings[i]) for sweep, chosen in drawn for i in np.flatnonzero(chosen))
    if failed:
        page.key(f"no result ({failed:,})", color=colour, **_CROSS)
    if failed or warned:
        counts = {"no result": failed, "warnings": warned}
        cases = " and ".join(f"{count:,} with {what}" for what, count in counts.items() if count)
        page.note(f"Among the cases are {cases}: see the sweep's table.")
    if not all(sweep.complete for sweep, _ in drawn):
        page.note("The sweep is unfinished.")


def _series(label: str, sweep: Sweep, chosen: Bools, x: str) -> Iterator[tuple[str, Sweep, Any, bool]]:
    """Each curve's name, sweep and cases in order of `x`, and whether a line may join them."""
    rows = np.flatnonzero(chosen)
    rows = rows[np.argsort(sweep[x][rows], kind="stable")]
    others = [name for name in _varying(sweep, chosen) if name != x]
    if not others:
        yield label, sweep, rows, True
        return
    settings, group = np.unique([sweep[name][rows] for name in others], axis=1, return_inverse=True)
    if settings.shape[1] > min(_MOST_CURVES, len(rows) - 1):
        yield label, sweep, rows, False
        return
    for i, values in enumerate(settings.T):
        words = [label, *(_setting(sweep, name, value) for name, value in zip(others, values, strict=True))]
        yield ", ".join(filter(None, words)), sweep, rows[group.ravel() == i], True


def _curve(panel: PagePanel, x: Floats, y: Floats, colour: Any, joined: bool) -> None:
    solved = ~np.isnan(y)
    # On a long curve, only a case with no neighbour needs a mark to be seen.
    lone = solved & ~np.r_[False, solved[:-1]] & ~np.r_[solved[1:], False]
    marked = lone if joined and len(x) > _MOST_MARKED else None
    look: dict[str, Any] = {"color": colour, "rasterized": len(x) > _MOST_DRAWN}
    panel.axes.plot(x, y, "o-" if joined else "o", lw=1.4, ms=3.5, mew=0, markevery=marked, **look)
    if not solved.all():
        foot = panel.axes.get_xaxis_transform()
        panel.axes.plot(x[~solved], 0 * x[~solved], transform=foot, clip_on=False, **_CROSS, **look)


def curves(
    sweep: Sweep | Mapping[str, Sweep],
    outputs: str | Sequence[str] | None = None,
    *,
    x: str | None = None,
    where: Settings | None = None,
) -> Figure:
    """A panel for each output against the parameter `x`, by default the first that varies.

    Each setting of the other parameters has a curve; with more than twelve, the cases are drawn as dots.
    `where` keeps the cases with these values. A dict of sweeps draws them together, under its names.
    """
    sweeps = dict(sweep) if isinstance(sweep, Mapping) and sweep else {"": cast(Sweep, sweep)}
    drawn = [(one, _chosen(one, where)) for one in sweeps.values()]
    first, chosen = drawn[0]
    x = (_varying(first, chosen) or list(first.parameters))[0] if x is None else x
    names = [outputs] if isinstance(outputs, str) else list(outputs or first.outputs)
    for one, _ in drawn:
        checked = [one_of("x", x, one.parameters), *(one_of("outputs", name, one.outputs) for name in names)]
        for name in checked:
            if one.units[name] != first.units[name]:
                raise refused("sweep", f"the sweeps give {shown(name)} in different units; use one set")
    page = _page(first, chosen, f"{', '.join(names)} against {x}")
    height = max(3.4 / len(names), 1.9)
    panels = [page.panel(_heading(first, x), _heading(first, name), height) for name in names]
    series = [one for label, pair in zip(sweeps, drawn, strict=True) for one in _series(str(label), *pair, x)]
    many = colormaps["viridis"](np.linspace(0, 0.9, len(series)))
    for i, (label, one, rows, joined) in enumerate(series):
        colour = SERIES[i] if len(series) <= len(SERIES) else tuple(many[i])
        for panel, name in zip(panels, names, strict=True):
            _curve(panel, one[x][rows], one[name][rows], colour, joined)
        if label:
            page.key(label, color=colour, lw=1.4 * joined, marker="o", ms=3.5, mew=0)
        if not joined:
            page.note("Each dot is a case; other parameters change from one to the next.")
    _note_failures(page, drawn, INK)
    return page.finish()


def _surface(x: Floats, y: Floats, z: Floats) -> tuple[str, tuple[Any, ...]]:
    """The prefix of matplotlib's method for these points, and its arguments. Gaps stay blank."""
    (xs, i), (ys, j) = (np.unique(one, return_inverse=True) for one in (x, y))
    if len(xs) * len(ys) == len(np.unique(i * len(ys) + j)):
        grid = np.empty((len(ys), len(xs)))
        grid[j, i] = z
        gaps = np.isnan(grid).astype(int)
        if (gaps[1:, 1:] + gaps[1:, :-1] + gaps[:-1, 1:] + gaps[:-1, :-1] <= 1).any():
            return "", (xs, ys, np.ma.masked_invalid(grid))
    else:
        # Triangles are found on the unit square, since the two parameters have scales of their own.
        square = np.column_stack([(one - one.min()) / np.ptp(one) for one in (x, y)])
        if np.linalg.matrix_rank(square - square[0], tol=1e-9) == 2:
            net = Triangulation(*square.T)
            # Slivers along the edge join distant cases, and would bend the contours.
            blank = np.isnan(z)[net.triangles].any(axis=1) | TriAnalyzer(net).get_flat_tri_mask(0.1)
            if not blank.all():
                return "tri", (Triangulation(x, y, net.triangles, blank), np.nan_to_num(z, nan=np.nanmin(z)))
    raise refused("sweep", "the cases that have a result cover no area; draw curves instead")


def contours(sweep: Sweep, output: str, *, x: str | None = None, where: Settings | None = None) -> Figure:
    """A map of one output over the two parameters that vary, with `x` across. `where` holds any others."""
    chosen = _chosen(sweep, where)
    values, varying = sweep[one_of("output", output, sweep.outputs)][chosen], _varying(sweep, chosen)
    if len(varying) != 2:
        remedy = "hold the others with `where`" if len(varying) > 2 else "draw curves instead"
        raise refused("sweep", f"a map needs two parameters that vary, not {len(varying)}; {remedy}")
    x, y = varying if x is None or one_of("x", x, varying) == varying[0] else varying[::-1]
    across, up = sweep[x][chosen], sweep[y][chosen]
    prefix, surface = _surface(across, up, values)
    low, high = np.nanmin(values), np.nanmax(values)
    if high - low <= 1e-9 * abs(high):
        raise refused("output", f"{shown(output)} is {figures(high)} in every case, so it has no contours")
    page = _page(sweep, chosen, f"{output} over {x} and {y}")
    axes = page.panel(_heading(sweep, x), _heading(sweep, y), 4.2).axes
    axes.grid(False)
    axes.margins(0)
    levels = MaxNLocator(12, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high)
    contour, filled_contour = getattr(axes, f"{prefix}contour"), getattr(axes, f"{prefix}contourf")
    bands = filled_contour(*surface, levels=levels, cmap="YlGnBu", alpha=0.65)
    lines = contour(*surface, levels=levels, colors=INK, linewidths=0.5, linestyles="-")
    for label in axes.clabel(lines, fmt=lambda value: figures(value, 6), fontsize=SMALL):
        label.set_clip_on(False)  # half of a number is another number
    failed, many = np.isnan(values), len(values) > _MOST_DRAWN
    if not many:
        axes.plot(across[~failed], up[~failed], "o", color=GREY, ms=2, mew=0, clip_on=False)
        page.key("case", color=GREY, marker="o", ls="", ms=2, mew=0)
    axes.plot(across[failed], up[failed], color=RED, clip_on=False, rasterized=many, **_CROSS)
    page.colour_bar(bands, _heading(sweep, output))
    _note_failures(page, [(sweep, chosen)], RED)
    return page.finish()

"""The maps of a hand rule's error, as figures and in words."""

import io
import re
from itertools import groupby
from pathlib import Path
from typing import Any

import matplotlib as mpl
import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import BoundaryNorm, ListedColormap
from matplotlib.figure import Figure

from intrados.saving import replacing
from intrados.verification.suite.maps import ErrorMap, Panel

TRUSTED, _NOTICED = 5, 1  # per cent
_BOUNDS = [-1e3, -20, -TRUSTED, -_NOTICED, _NOTICED, TRUSTED, 20, 1e3]
_COLOURS = ListedColormap(["#e0705a", "#f4a582", "#fddbc7", "#f5f5f5", "#d1e5f0", "#92c5de", "#5ba3cf"])
# A fixed salt gives the same ids in every run.
_STYLE: Any = {
    "svg.fonttype": "none",
    "svg.hashsalt": "intrados",
    "font.size": 9,
    "font.sans-serif": ["DejaVu Sans"],
}


def _draw(axes: Axes, panel: Panel) -> None:
    errors = 100 * np.array(panel.errors)
    axes.pcolormesh(errors, cmap=_COLOURS, norm=BoundaryNorm(_BOUNDS, _COLOURS.N), edgecolors="white")
    for (row, column), error in np.ndenumerate(errors):
        axes.text(column + 0.5, row + 0.5, f"{error:+z.1f}", ha="center", va="center")
    axes.set_xticks(np.arange(len(panel.rises)) + 0.5, [f"{rise:g}" for rise in panel.rises])
    axes.set_yticks(np.arange(len(panel.levels)) + 0.5, [f"{level:g}" for level in panel.levels])
    axes.set(xlabel="Rise / span", ylabel=panel.label, frame_on=False)
    axes.set_title(panel.title, fontsize=10)
    axes.tick_params(length=0)


def _trimmed(svg: str) -> str:
    """Half the size: coordinates to a tenth of a point, and no markup that does nothing."""
    svg = re.sub(r' transform="rotate\(-0 [^"]*"| clip-path="[^"]*"| id="(?:text|line2d)_\d+"', "", svg)
    svg = re.sub(r"(\d\.\d)\d{2,}", r"\1", svg)
    return re.sub(r"\n +", "\n", svg.replace(" \n", " "))


def write_map(error_map: ErrorMap, file: Path) -> None:
    rows = len(error_map.panels) // error_map.across
    with mpl.rc_context():
        mpl.rcdefaults()
        mpl.rcParams.update(_STYLE)
        figure = Figure(figsize=(3.2 * error_map.across, 0.5 + 2.5 * rows), layout="constrained")
        title = f"{error_map.title}: error of the rule, %\nRed is unsafe and blue is safe"
        figure.suptitle(title, fontsize=11)
        for i, panel in enumerate(error_map.panels):
            _draw(figure.add_subplot(rows, error_map.across, i + 1), panel)
        figure.savefig(text := io.StringIO(), format="svg", metadata={"Date": None, "Creator": None})
    with replacing(file) as draft:
        draft.write_text(_trimmed(text.getvalue()), encoding="utf-8", newline="\n")


def _where_trusted(panel: Panel) -> str:
    """The longest run of levels at which no rise is too unsafe."""
    good = [100 * min(row) >= -TRUSTED for row in panel.errors]
    if all(good):
        return "anywhere on the map"
    runs = [list(run) for holds, run in groupby(range(len(good)), good.__getitem__) if holds]
    if not runs:
        return f"only where a cell is above -{TRUSTED}"
    first, last = (panel.levels[max(runs, key=len)[end]] for end in (0, -1))
    if last > first:
        return f"for {panel.label} from {first:g} to {last:g}"
    return f"only at {panel.label} = {first:g}"


def verdict(panel: Panel) -> str:
    """When the rule can be trusted, and on which side it errs."""
    errors = 100 * np.array(panel.errors)

    def worst(side: str, index: np.intp) -> str:
        row, column = divmod(int(index), len(panel.rises))
        place = f"rise/span {panel.rises[column]:g}, {panel.label} {panel.levels[row]:g}"
        return f"on the {side} side by up to {abs(errors[row, column]):.1f}% ({place})"

    sides = [worst("unsafe", errors.argmin())] if errors.min() < -_NOTICED else []
    sides += [worst("safe", errors.argmax())] if errors.max() > _NOTICED else []
    errs = f"it errs {', and '.join(sides)}" if sides else f"it errs by under {_NOTICED}%"
    return f"{panel.title}: trust it {_where_trusted(panel)}; {errs}."

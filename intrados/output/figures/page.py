"""The page that every figure is drawn on: its heading, panels, key, notes and labels.

Sizes are in inches. The page is laid out here, and not by matplotlib, because its height follows from what is
drawn, and because labels can keep clear of each other only once the scale is known.
"""

import io
import math
import textwrap
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache
from typing import Any, NamedTuple

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.cm import ScalarMappable
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager
from matplotlib.lines import Line2D
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, MaxNLocator
from numpy.typing import ArrayLike

from intrados.analyses.table import figures
from intrados.model import Model
from intrados.numerics.arrays import Floats
from intrados.studies.result import Sweep

INK, GREY, FAINT, PALE = "#1d2733", "#5f6b7a", "#c3c9d1", "#d9dde3"
BLUE, RED, GREEN, AMBER, VIOLET = "#1f63a8", "#c4402f", "#2a8565", "#c9820e", "#7a4fa3"
SERIES = (BLUE, RED, GREEN, AMBER, VIOLET, GREY)
SMALL = 8.0  # points
Style = dict[str, Any]  # keywords for matplotlib
_WIDTH, _EDGE, _LINE, _LETTER = 8.0, 0.18, 0.15, 0.069
_TICKS = 0.46  # room for numbers and a name below a panel
_GAPS, _FAR_GAPS = (0.055, 0.2), (0.14, 0.3, 0.5, 0.75, 1.0, 1.4)  # from a point to its label
_CLEARANCE = 0.05
_WIDE_FONTS = ("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "PingFang SC", "Arial Unicode MS")


class Drawing(Figure):
    """A figure that a notebook shows although pyplot has not set it up."""

    def _repr_png_(self) -> bytes:
        stream = io.BytesIO()
        self.savefig(stream, format="png", dpi=110)
        return stream.getvalue()


def round_down(value: float) -> float:
    """To 1, 2 or 5 times a power of ten."""
    power = 10.0 ** math.floor(math.log10(value))
    return max(step for step in (1, 2, 5) if step * power <= value * (1 + 1e-9)) * power


def short(name: str, most: int = 40) -> str:
    return name if len(name) <= most else f"{name[: most - 1]}…"


def _wrapped(text: str, letters: int, most: int) -> list[str]:
    return textwrap.wrap(text, letters, max_lines=most, placeholder=" …")


class _Label(NamedTuple):
    point: Floats
    text: str
    toward: Floats
    colour: str
    needed: bool


@dataclass
class PagePanel:
    """With no `height` it is drawn to scale, and is as high as its content needs."""

    axes: Axes
    height: float | None
    title: str
    framed: bool
    tallest: float = 9.0
    below: float = 0.0  # more room than numbers need, for names that stand upright
    under: "tuple[PagePanel, float] | None" = None  # a panel whose abscissae, less this, it lines up with
    labels: list[_Label] = field(default_factory=list)
    curves: list[Floats] = field(default_factory=list)  # that the labels keep clear of

    def label(
        self, point: ArrayLike, text: str, toward: ArrayLike, colour: str = INK, *, needed: bool = False
    ) -> None:
        """Earlier ones choose their places first. One that finds no room is left out, unless `needed`."""
        self.labels.append(_Label(np.asarray(point, float), text, np.asarray(toward, float), colour, needed))

    def dot(self, point: ArrayLike, colour: str, size: float = 3.5) -> None:
        self.axes.plot(*np.transpose(point), "o", color=colour, ms=size, mew=0, zorder=6, label="_dot")

    def mark(self, point: ArrayLike, text: str, toward: ArrayLike, colour: str, needed: bool = True) -> None:
        """A dot with a label."""
        self.dot(point, colour)
        self.label(point, text, toward, colour, needed=needed)

    def keep_clear(self, points: Floats) -> None:
        """No label covers this line. One that has to stand off for that gets a leader to its point."""
        steps = np.linspace(0, len(points) - 1, max(40 * len(points), 400))
        self.curves.append(np.column_stack([np.interp(steps, np.arange(len(points)), x) for x in points.T]))

    def fit(self, width: float, tallest: float) -> float:
        """Set the limits for this width, and give the height."""
        if self.under:
            self.axes.set_xlim(np.array(self.under[0].axes.get_xlim()) - self.under[1])
        if self.height is not None:
            return self.height
        box, room, tallest = self.axes.dataLim, 0.3 if width > 5 else 0.2, min(tallest, self.tallest)
        across = (width - 2.6 * room) / (box.width or 1e-300)
        upright = (tallest - 2 * room) / (box.height or 1e-300)
        scale = min(across, upright) if box.width or box.height else 1.0
        height = max(box.height * scale + 2 * room, 1.0)
        self.axes.set_xlim(box.intervalx.mean() + np.array([-0.5, 0.5]) * width / scale)
        self.axes.set_ylim(box.intervaly.mean() + np.array([-0.5, 0.5]) * height / scale)
        self.axes.set_aspect("equal")
        return float(height)

    def margin(self) -> float:
        """The room that the numbers and the name at its left need."""
        ticks = MaxNLocator(9, steps=[1, 2, 5, 10]).tick_values(*self.axes.get_ylim())
        return (0.3 + _LETTER * max(3, *(len(figures(tick, 7)) for tick in ticks))) * self.framed

    def place_labels(self, size: Floats) -> None:
        limits = np.array([self.axes.get_xlim(), self.axes.get_ylim()])
        taken: list[tuple[Floats, Floats]] = []
        lines = (
            (np.concatenate([np.empty((0, 2)), *self.curves]) - limits[:, 0]) / np.diff(limits)[:, 0] * size
        )

        def is_clear(centre: Floats, half: Floats) -> bool:
            if (np.abs(lines - centre) < half + _CLEARANCE).all(axis=1).any():
                return False
            return all((np.abs(centre - middle) >= half + other).any() for middle, other in taken)

        for label in self.labels:
            rows = label.text.split("\n")
            half = np.array([_LETTER * max(map(len, rows)) + 0.05, 0.135 * len(rows) + 0.02]) / 2
            anchor = (label.point - limits[:, 0]) / np.diff(limits)[:, 0] * size
            places = _around(label.toward, half, label.needed, _FAR_GAPS if self.curves else _GAPS)
            inside = [one for one in places if (np.abs(anchor + one - size / 2) + half <= size / 2).all()]
            free = [one for one in inside if is_clear(anchor + one, half)]
            if not (free or label.needed):
                continue
            step = (free or inside or places)[0]
            taken.append((anchor + step, half))
            backing = {"boxstyle": "round,pad=0.12", "fc": "white", "ec": "none", "alpha": 0.8}
            style = _style(SMALL, label.colour, ha="center", va="center", bbox=backing, zorder=9)
            (x, y), (dx, dy) = label.point, 72 * step
            if self.curves:
                style["arrowprops"] = {"arrowstyle": "-", "color": label.colour, "lw": 0.5, "shrinkB": 4}
            self.axes.annotate(label.text, (x, y), (dx, dy), textcoords="offset points", **style)


def _around(toward: Floats, half: Floats, anywhere: bool, gaps: tuple[float, ...]) -> list[Floats]:
    """Steps from a point to the middle of its label, the best first."""
    offsets = np.radians([0, 40, -40, 80, -80, 130, -130, 180][: 8 if anywhere else 3])
    angles = (np.arctan2(toward[1], toward[0]) if toward.any() else np.pi / 2) + offsets
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    reach = (half / np.maximum(np.abs(directions), 1e-9)).min(axis=1, keepdims=True)
    return [step for gap in (gaps if anywhere else gaps[:1]) for step in directions * (reach + gap)]


def _style(size: float, colour: str, **more: Any) -> dict[str, Any]:
    return {"fontsize": size, "color": colour, **more}


def _tick_label(value: float, position: int | None) -> str:
    return figures(value, 7)


def _style_axes(axes: Axes) -> None:
    axes.tick_params(labelsize=SMALL, colors=GREY, length=3, width=0.6)
    for side, spine in axes.spines.items():
        spine.set(visible=side in ("left", "bottom"), color=GREY, linewidth=0.6)
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10]))
        axis.set_major_formatter(FuncFormatter(_tick_label))
        axis.label.set(**_style(SMALL + 0.5, INK))


@cache
def _fallback_fonts() -> list[str]:
    installed = {font.name for font in fontManager.ttflist}
    return [name for name in _WIDE_FONTS if name in installed]


def _as_plain_text(text: Text) -> None:
    """Names are the user's: no `$` starts a formula, and no control character gets into an SVG file."""
    words = "".join(c if c.isprintable() or c == "\n" else " " for c in text.get_text())
    text.set(text=words, parse_math=False, usetex=False)
    if not words.isascii():
        text.set_fontfamily([*text.get_fontfamily(), *_fallback_fonts()])


def _texts(artist: Artist) -> Iterator[Text]:
    """Without making an axis's ticks, which is slow. Each will take its look from the first."""
    if isinstance(artist, Text):
        yield artist
    elif isinstance(artist, Axis):
        yield from (artist.label, artist.offsetText)
        if artist.axes.axison:
            yield from (artist.majorTicks[0].label1, artist.majorTicks[0].label2)
    else:
        for child in artist.get_children():
            yield from _texts(child)


class Page:
    def __init__(self, source: Model | Sweep, title: str, subject: str = "", columns: int = 1) -> None:
        self.figure, self.panels = Drawing(facecolor="white"), list[PagePanel]()
        self.figure.set_layout_engine("none")
        self._title, self.columns = title, columns
        self._subject = " · ".join(filter(None, (short(source.title or "", 120), subject)))
        self._keys: dict[str, Artist] = {}
        self._notes: dict[str, None] = {}
        self._colours: tuple[ScalarMappable, str] | None = None

    def panel(self, x: str, y: str, height: float | None = None, title: str = "") -> PagePanel:
        """With no names for `x` and `y` it has no frame."""
        axes = self.figure.add_axes((0, 0, 1, 1), facecolor="none", xlabel=x, ylabel=y)
        if x or y:
            _style_axes(axes)
            axes.grid(False)
        else:
            axes.set_axis_off()
        if height is not None:
            axes.grid(True, color="#e9ecf0", linewidth=0.6)
            axes.set_axisbelow(True)
            axes.margins(0.02, 0.16)
        self.panels.append(PagePanel(axes, height, title, bool(x or y)))
        return self.panels[-1]

    def key(self, name: str, sample: Artist | None = None, **line: Any) -> None:
        self._keys.setdefault(name, sample or Line2D([], [], **line))

    def plot(self, panel: PagePanel, points: Floats, name: str, zorder: float = 2, **look: Any) -> None:
        """Draw [point, 2] points on a panel, and enter them in the key."""
        panel.axes.plot(*points.T, zorder=zorder, label=f"_{name}", **look)
        self.key(name, **look)

    def note(self, words: str) -> None:
        self._notes |= dict.fromkeys([words] * bool(words))

    def colour_bar(self, colours: ScalarMappable, name: str) -> None:
        self._colours = colours, name

    def _boxes(self, top: float) -> tuple[list[Floats], float]:
        """Each panel's left, distance from the top, width and height; and where the last ends."""
        cell, boxes = (_WIDTH - 2 * _EDGE) / self.columns, []
        rows = [self.panels[i : i + self.columns] for i in range(0, len(self.panels), self.columns)]
        for i, panel in enumerate(self.panels if self.columns > 1 else ()):
            panel.axes.yaxis.label.set_visible(i % self.columns == 0)
            panel.axes.xaxis.label.set_visible(i >= len(self.panels) - self.columns)
        for panel in self.panels:
            panel.axes.autoscale_view()
        left = max(panel.margin() for panel in self.panels)
        width = cell - left
        for row in rows:
            top += 0.22 * any(panel.title for panel in row)
            heights = [panel.fit(width, min(max(5.4 / len(rows) ** 0.5, 1.7), 4.4)) for panel in row]
            boxes += [np.array([_EDGE + i * cell + left, top, width, h]) for i, h in enumerate(heights)]
            top += max(heights) + _TICKS * any(panel.framed for panel in row) + 0.06
            top += max(panel.below for panel in row)
            top -= 0.18 * (not any(panel.axes.xaxis.label.get_visible() for panel in row) and row[0].framed)
        return boxes, top

    def _key_columns(self) -> int:
        widest = max((len(name) for name in self._keys), default=1)
        return max(1, min(len(self._keys), int((_WIDTH - 2 * _EDGE) / (0.6 + 0.9 * _LETTER * widest))))

    def _bar(self, top: float, height: float) -> None:
        if self._colours:
            axes = self.figure.add_axes((0.55, 1 - (top + 0.12) / height, 0.38, 0.09 / height))
            self.figure.colorbar(self._colours[0], cax=axes, orientation="horizontal")
            _style_axes(axes)
            if max(len(figures(tick, 7)) for tick in axes.get_xticks()) > 4:
                axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
            axes.spines[:].set_visible(False)
            axes.set_yticks([])
            axes.text(-0.04, 0.4, self._colours[1], transform=axes.transAxes, ha="right", va="center")
            axes.texts[0].set(**_style(SMALL, INK))

    def finish(self) -> Figure:
        title, subject = _wrapped(self._title, 78, 2), _wrapped(self._subject, 118, 3)
        notes, columns = _wrapped(" ".join(self._notes), 132, 8), self._key_columns()
        boxes, bar = self._boxes(_EDGE + 0.22 * len(title) + _LINE * len(subject) + 0.08)
        key = bar + 0.44 * bool(self._colours)
        foot = key + (0.19 * math.ceil(len(self._keys) / columns) + 0.08) * bool(self._keys)
        height, figure = foot + 0.135 * len(notes) + 0.12, self.figure
        figure.set_size_inches(_WIDTH, height)

        def write(rows: list[str], top: float, **style: Any) -> None:
            figure.text(_EDGE / _WIDTH, 1 - top / height, "\n".join(rows), va="top", **style)

        write(title, _EDGE - 0.03, **_style(11, INK, fontweight="bold"))
        write(subject, _EDGE + 0.22 * len(title), **_style(SMALL + 0.5, GREY))
        write(notes, foot, **_style(SMALL - 0.5, GREY))
        for panel, (left, top, width, tall) in zip(self.panels, boxes, strict=True):
            panel.axes.set_position((left / _WIDTH, 1 - (top + tall) / height, width / _WIDTH, tall / height))
            name = short(panel.title, int(width / _LETTER))
            panel.axes.set_title(name, loc="left", pad=4, y=1.0, **_style(SMALL + 0.5, INK))
            panel.place_labels(np.array([width, tall]))
        self._bar(bar, height)
        if self._keys:
            corner, handles = (_EDGE / _WIDTH, 1 - key / height), list(self._keys.values())
            where: Style = {"loc": "upper left", "bbox_to_anchor": corner, "ncols": columns}
            look: Style = {"fontsize": SMALL, "labelcolor": INK, "frameon": False, "borderaxespad": 0}
            figure.legend(handles, list(self._keys), **where, **look)
        for text in _texts(figure):
            _as_plain_text(text)
        return figure

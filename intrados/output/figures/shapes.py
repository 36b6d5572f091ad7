"""Deformed shapes, and modes of buckling and of vibration."""

import math
from numbers import Real

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure

from intrados.analyses.runner import Result
from intrados.analyses.table import figures
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, cross, largest, norm
from intrados.output.figures.choices import analysis_of, loading, numbered, refused, state_of, word
from intrados.output.figures.peaks import sharpened
from intrados.output.figures.scene import VIEWS, Scene, View, is_flat, pen_widths, strokes
from intrados.output.figures.sheet import BLUE, FAINT, INK, PALE, Sheet, round_down
from intrados.output.geometry import Lines, sample, values

_COLOURS = LinearSegmentedColormap.from_list(
    "shift", ["#1b3a6b", "#5b3f9b", "#b93a78", "#e8562f", "#f29b1d"], 24
)
_REACH = 0.055  # of the structure's size: the largest displacement as it is drawn
_STEEPEST = 0.55  # the largest turn as it is drawn, which keeps a short member's own mode in proportion
_STILL = 1e-11  # of the structure's size: a smaller displacement is rounding


def _magnifier(lines: Lines, shift: Floats) -> float:
    beams = lines.pairs[lines.structure.members.flexural[lines.member[lines.pairs[:, 0]]]]
    moved, apart = (norm(np.diff(part[beams], axis=1)) for part in (shift, lines.points))
    turn = largest(moved / np.maximum(apart, 1e-6 * lines.structure.size))
    return 1 / max(largest(norm(shift)) / (_REACH * lines.structure.size), turn / _STEEPEST)


def _views(lines: Lines, shift: Floats, view: str | None, lateral: bool = False) -> list[str]:
    """What is not flat is shown twice: obliquely, and square to the way in which it moves."""
    if view is not None:
        return [word("view", view, VIEWS)]
    sideways, upright = largest(shift[:, 1]), largest(shift[:, ::2])
    if is_flat(lines.points, lines.structure) and sideways <= 0.01 * upright:
        return ["elevation"]
    if not (lateral or sideways > upright):
        return ["oblique", "elevation"]
    length, _, height = np.ptp(lines.points, axis=0)
    return ["oblique", "plan" if length >= 0.5 * height else "end"]


def _draw(sheet: Sheet, lines: Lines, shift: Floats, scale: float, view: str) -> Scene:
    scene, cells = Scene(sheet, lines.structure, view), np.flatnonzero(lines.after)
    scene.members(sample(lines.structure), PALE if len(cells) > 600 else FAINT, 0.45, zorder=1)
    scene.supports(lines)
    size, points = norm(shift), scene.project(lines.points + scale * shift)
    level = ((size[cells] + size[cells + 1]) / (2 * size.max() or 1.0) * _COLOURS.N).astype(int)
    # One path for each pen keeps the files of a large model small.
    pens, pen = np.unique(np.column_stack([pen_widths(lines)[cells], level]), axis=0, return_inverse=True)
    paths = [strokes(points, cells[pen.ravel() == i]) for i in range(len(pens))]
    scene.draw(paths, "deformed", colors=_COLOURS(pens[:, 1].astype(int)), linewidths=pens[:, 0], zorder=3)
    return scene


def deformed(
    result: Result,
    *,
    analysis: str | None = None,
    load: str | None = None,
    stage: str | None = None,
    step: int | None = None,
    scale: float | None = None,
    view: View | None = None,
) -> Figure:
    """The displaced shape over the drawn one. `scale` multiplies the displacements: 1 is true to life."""
    response, words = state_of(result, analysis, load, stage, step)
    if scale is not None and (isinstance(scale, bool) or not isinstance(scale, Real) or not 0 < scale < 1e15):
        raise refused("scale", f"give a number above zero, not {shown(scale)}")
    structure, unit = response.structure, result.model.units.length
    lines, sheet = sample(structure, response), Sheet(result.model, "Deformed shape", words)
    shift = values(response, lines)[:, 6:9]
    if still := largest(shift) <= _STILL * structure.size:
        shift = 0 * shift
    scale = scale or (1.0 if still else max(round_down(1.3 * _magnifier(lines, shift)), 1.0))
    near, sizes = sharpened(lines, int(norm(shift).argmax()), lambda at: norm(values(response, at)[:, 6:9]))
    moved = values(response, near)[(row := int(sizes.argmax())), 6:9]
    for name in _views(lines, shift, view):
        scene = _draw(sheet, lines, shift, scale, name)
        if not still:
            point = scene.project(near.points[row] + scale * moved)
            scene.panel.dot(point, INK)
            scene.panel.label(point, f"{figures(sizes[row])} {unit}", scene.project(moved), needed=True)
        scene.compass()
    if still:
        sheet.note("Nothing moves.")
    else:
        sheet.colour_bar(ScalarMappable(Normalize(0, sizes[row]), _COLOURS), f"Displacement [{unit}]")
        parts = ", ".join(
            f"u{axis} = {figures(part)}"
            for axis, part in zip("xyz", moved, strict=True)
            if abs(part) > 0.01 * sizes[row]
        )
        times = "true to scale" if scale == 1 else f"{figures(scale)} times their size"
        sheet.note(f"Displacements are drawn {times}. At the largest, {parts} {unit}.")
    return sheet.finish()


def _twisted(sheet: Sheet, lines: Lines, turn: Floats, view: str) -> None:
    """A mode that moves no axis is shown by spokes along local z."""
    scene, spokes = Scene(sheet, lines.structure, view), _REACH * lines.structure.size * lines.axes[:, 2]
    angle = _STEEPEST / largest(turn) * turn
    tips = scene.project(lines.points + np.cos(norm(angle))[:, None] * spokes + cross(angle, spokes))
    cells, roots = np.flatnonzero(lines.after), scene.project(lines.points)
    scene.members(lines)
    scene.supports(lines)
    scene.draw([strokes(scene.project(lines.points + spokes), cells)], "untwisted", colors=FAINT, lw=0.8)
    rays = np.stack([roots, tips, math.nan * tips], axis=1)[::2].reshape(-1, 2)
    scene.draw([strokes(tips, cells), rays], "twisted", colors=BLUE, linewidths=[1.2, 0.4])
    scene.compass()
    sheet.note("The mode is a pure twist. Spokes along local z show how the sections turn.")


def mode(result: Result, *, analysis: str | None = None, mode: int = 1, view: View | None = None) -> Figure:
    """A mode of buckling or of vibration, counted from the lowest."""
    name = analysis_of(result, analysis, "modes")
    found = result[name].modes[numbered("mode", mode, len(result[name].modes)) - 1]
    shape = found.shape  # refused for a taut string
    title = next(state.caption for state in result[name].states() if state.key == mode)
    sheet, lines = Sheet(result.model, title, loading(result.model, name)), sample(shape.structure, shape)
    # A high mode has more waves than the usual points can follow.
    if mode > 6:
        lines = sample(lines.structure, shape, density=16 * mode)
    shift, turn = np.split(values(shape, lines)[:, 6:], 2, axis=1)
    if largest(shift) < 1e-4 * lines.structure.size * largest(turn):
        _twisted(sheet, lines, turn, word("view", "oblique" if view is None else view, VIEWS))
        return sheet.finish()
    for one in _views(lines, shift, view, found.kind == "lateral"):
        _draw(sheet, lines, shift, _magnifier(lines, shift), one).compass()
    sheet.note("A mode has no size or sign of its own. The warmer the colour, the more a point moves.")
    return sheet.finish()

"""Deformed shapes, and modes of buckling and of vibration."""

import math
from numbers import Real

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure

from intrados.analyses.runner import Result
from intrados.analyses.table import figures
from intrados.model import FREEDOMS
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, cross, largest, norm
from intrados.output.figures.choices import analysis_of, loading, numbered, refused, state_of, word
from intrados.output.figures.page import BLUE, FAINT, INK, PALE, Page, round_down
from intrados.output.figures.peaks import refined
from intrados.output.figures.scene import VIEWS, Scene, View, is_flat, pen_widths, strokes
from intrados.output.geometry import Lines, sample, values

_COLD_TO_WARM = ["#1b3a6b", "#5b3f9b", "#b93a78", "#e8562f", "#f29b1d"]
_COLOURS = LinearSegmentedColormap.from_list("translation", _COLD_TO_WARM, 24)
_MAX_TRANSLATION = 0.055  # as drawn, over the structure's size
_MAX_ROTATION = 0.55  # as drawn, which keeps a short member's own mode in proportion
_ROUND_OFF = 1e-11  # of the structure's size: a smaller translation counts as zero


def _scale_factor(lines: Lines, translation: Floats) -> float:
    beams = lines.pairs[lines.structure.members.flexural[lines.member[lines.pairs[:, 0]]]]
    moved, apart = (norm(np.diff(part[beams], axis=1)) for part in (translation, lines.points))
    rotation = largest(moved / np.maximum(apart, 1e-6 * lines.structure.size))
    relative = largest(norm(translation)) / (_MAX_TRANSLATION * lines.structure.size)
    return 1 / max(relative, rotation / _MAX_ROTATION)


def _views(lines: Lines, translation: Floats, view: str | None, lateral: bool = False) -> list[str]:
    """What is not flat is shown twice: obliquely, and normal to its main displacement."""
    if view is not None:
        return [word("view", view, VIEWS)]
    sideways, upright = largest(translation[:, 1]), largest(translation[:, ::2])
    if is_flat(lines.points, lines.structure) and sideways <= 0.01 * upright:
        return ["elevation"]
    if not (lateral or sideways > upright):
        return ["oblique", "elevation"]
    length, _, height = np.ptp(lines.points, axis=0)
    return ["oblique", "plan" if length >= 0.5 * height else "end"]


def _draw(page: Page, lines: Lines, translation: Floats, scale: float, view: str) -> Scene:
    scene, cells = Scene(page, lines.structure, view), np.flatnonzero(lines.after)
    scene.members(sample(lines.structure), PALE if len(cells) > 600 else FAINT, 0.45, zorder=1)
    scene.supports(lines)
    size, points = norm(translation), scene.project(lines.points + scale * translation)
    level = ((size[cells] + size[cells + 1]) / (2 * size.max() or 1.0) * _COLOURS.N).astype(int)
    # One path for each pen keeps the files of a large model small.
    pens, pen = np.unique(np.column_stack([pen_widths(lines)[cells], level]), axis=0, return_inverse=True)
    paths = [strokes(points, cells[pen.ravel() == i]) for i in range(len(pens))]
    scene.draw(paths, "deformed", colors=_COLOURS(pens[:, 1].astype(int)), linewidths=pens[:, 0], zorder=3)
    scene.springs(lines, lines.points + scale * translation)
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
    lines, page = sample(structure, response), Page(result.model, "Deformed shape", words)
    translation = values(response, lines)[:, 6:9]
    if still := largest(translation) <= _ROUND_OFF * structure.size:
        translation = 0 * translation
    scale = scale or (1.0 if still else max(round_down(1.3 * _scale_factor(lines, translation)), 1.0))
    farthest = int(norm(translation).argmax())
    near, sizes = refined(lines, farthest, lambda at: norm(values(response, at)[:, 6:9]))
    moved = values(response, near)[(row := int(sizes.argmax())), 6:9]
    for name in _views(lines, translation, view):
        scene = _draw(page, lines, translation, scale, name)
        if not still:
            point = scene.project(near.points[row] + scale * moved)
            scene.panel.mark(point, f"{figures(sizes[row])} {unit}", scene.project(moved), INK)
        scene.compass()
    if still:
        page.note("Nothing moves.")
    else:
        page.colour_bar(ScalarMappable(Normalize(0, sizes[row]), _COLOURS), f"Displacement [{unit}]")
        components = zip(FREEDOMS[:3], moved, strict=True)
        parts = ", ".join(f"{dof} = {figures(u)}" for dof, u in components if abs(u) > 0.01 * sizes[row])
        times = "true to scale" if scale == 1 else f"{figures(scale)} times their size"
        page.note(f"Displacements are drawn {times}. At the largest, {parts} {unit}.")
    return page.finish()


def _twisted(page: Page, lines: Lines, rotation: Floats, view: str) -> None:
    """A mode that moves no axis is shown by spokes along local z."""
    scene = Scene(page, lines.structure, view)
    spokes = _MAX_TRANSLATION * lines.structure.size * lines.axes[:, 2]
    angle = _MAX_ROTATION / largest(rotation) * rotation
    tips = scene.project(lines.points + np.cos(norm(angle))[:, None] * spokes + cross(angle, spokes))
    cells, roots = np.flatnonzero(lines.after), scene.project(lines.points)
    scene.members(lines)
    scene.supports(lines)
    scene.draw([strokes(scene.project(lines.points + spokes), cells)], "untwisted", colors=FAINT, lw=0.8)
    rays = np.stack([roots, tips, math.nan * tips], axis=1)[::2].reshape(-1, 2)
    scene.draw([strokes(tips, cells), rays], "twisted", colors=BLUE, linewidths=[1.2, 0.4])
    scene.compass()
    page.note("The mode is a pure twist. Spokes along local z show how the sections turn.")


def mode(result: Result, *, analysis: str | None = None, mode: int = 1, view: View | None = None) -> Figure:
    """A mode of buckling or of vibration, counted from the lowest."""
    name = analysis_of(result, analysis, "modes")
    found = result[name].modes[numbered("mode", mode, len(result[name].modes)) - 1]
    shape = found.shape  # refused for a taut string
    title = next(state.caption for state in result[name].states() if state.key == mode)
    page, lines = Page(result.model, title, loading(result.model, name)), sample(shape.structure, shape)
    # A high mode has more waves than the usual points can follow.
    if mode > 6:
        lines = sample(lines.structure, shape, density=16 * mode)
    translation, rotation = np.split(values(shape, lines)[:, 6:12], 2, axis=1)
    if largest(translation) < 1e-4 * lines.structure.size * largest(rotation):
        _twisted(page, lines, rotation, word("view", "oblique" if view is None else view, VIEWS))
        return page.finish()
    for one in _views(lines, translation, view, found.kind == "lateral"):
        _draw(page, lines, translation, _scale_factor(lines, translation), one).compass()
    page.note("A mode has no size or sign of its own. The warmer the colour, the more a point moves.")
    return page.finish()

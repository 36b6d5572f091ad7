"""Deformed shapes, and modes of buckling and of vibration."""

import math
from numbers import Real
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure

from intrados.analyses.runner import Result
from intrados.analyses.table import figures
from intrados.fem.results.response import Response
from intrados.model import FREEDOMS
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, cross, largest, norm
from intrados.output.figures.choices import analysis_of, loading, numbered, refused, state_of, word
from intrados.output.figures.page import BLUE, FAINT, INK, PALE, Page, round_down
from intrados.output.figures.peaks import refined
from intrados.output.figures.scene import VIEWS, Scene, View, is_flat, pen_widths, strokes
from intrados.output.figures.surfaces import bands, fill, lit, outlines, separate, triangles
from intrados.output.geometry import Lines, sag_in, sample, values

if TYPE_CHECKING:
    from intrados.fem.results.plates import PlateResults

_COLD_TO_WARM = ["#1b3a6b", "#5b3f9b", "#b93a78", "#e8562f", "#f29b1d"]
_COLOURS = LinearSegmentedColormap.from_list("translation", _COLD_TO_WARM, 24)
_MAX_TRANSLATION = 0.055  # as drawn, over the structure's size
_MAX_ROTATION = 0.55  # as drawn, which keeps a short member's own mode in proportion
_PALER = 0.4  # the part of white in the colour of a plate
_ROUND_OFF = 1e-11  # of the structure's size: a smaller translation counts as zero


class _Motion(NamedTuple):
    """The translations of the members' lines, and then of the points of the plates.

    The sag of cables is in the `points`, and so is not magnified.
    """

    lines: Lines
    plates: "PlateResults | None"
    points: Floats
    translation: Floats


def _motion(response: Response, lines: Lines) -> _Motion:
    translation = values(response, lines)[:, 6:9]
    sag = sag_in(lines, translation)
    found = _Motion(lines, None, lines.points + sag, translation - sag)
    if not response.has_plates:
        return found
    field = response.plates.field
    points, moved = (
        np.vstack([found.points, field.points]),
        np.vstack([found.translation, field.values[:, :3]]),
    )
    return _Motion(lines, response.plates, points, moved)


def _scale_factor(motion: _Motion) -> float:
    lines, plates, points, translation = motion
    sides = lines.pairs[lines.structure.members.flexural[lines.member[lines.pairs[:, 0]]]]
    if plates:
        sides = np.vstack([sides, len(lines.t) + plates.field.cells[:, [0, 1, 0, 3]].reshape(-1, 2)])
    moved, apart = (norm(np.diff(part[sides], axis=1)) for part in (translation, points))
    rotation = largest(moved / np.maximum(apart, 1e-6 * lines.structure.size))
    relative = largest(norm(translation)) / (_MAX_TRANSLATION * lines.structure.size)
    return 1 / max(relative, rotation / _MAX_ROTATION)


def _views(motion: _Motion, view: str | None, lateral: bool = False) -> list[str]:
    """What is not flat is shown twice: obliquely, and normal to its main displacement."""
    if view is not None:
        return [word("view", view, VIEWS)]
    sideways, upright = largest(motion.translation[:, 1]), largest(motion.translation[:, ::2])
    if is_flat(motion.points, motion.lines.structure) and sideways <= 0.01 * upright:
        return ["elevation"]
    if not len(motion.lines.t) and np.ptp(motion.points[:, 2]) < 0.05 * motion.lines.structure.size:
        return ["oblique", "plan"]  # a slab by itself shows little from the side
    if not (lateral or sideways > upright):
        return ["oblique", "elevation"]
    length, _, height = np.ptp(motion.points, axis=0)
    return ["oblique", "plan" if length >= 0.5 * height else "end"]


def _moved_plates(scene: Scene, plates: "PlateResults", points: Floats, share: Floats) -> None:
    """`share` is each point's part of the largest translation. Plates are paler, so that beams show."""
    cells = plates.field.cells
    corners = triangles(cells)
    polygons, band, which = bands(points[corners], share[corners], np.linspace(0, 1, _COLOURS.N + 1))
    colours = _COLOURS(band)[:, :3]
    colours += (1 - colours) * _PALER * bool(scene.structure.members.names)
    fill(scene.axes, VIEWS[scene.view], polygons, lit(points[corners[which][:, [0, 1, 2, 2]]], colours))
    scene.cover = points[corners]
    rims = separate(scene.project(points[outlines(plates.shells, cells)]))
    scene.draw([rims], "deformed outline", colors=INK, lw=0.4, zorder=2.5)


def _draw(page: Page, motion: _Motion, scale: float, view: str) -> Scene:
    lines, count = motion.lines, len(motion.lines.t)
    scene, cells = Scene(page, lines.structure, view), np.flatnonzero(lines.after)
    scene.members(sample(lines.structure), PALE if len(cells) > 600 else FAINT, 0.45, zorder=1)
    scene.plates(lines.structure, FAINT, filled=False)
    scene.supports(lines)
    size, moved = norm(motion.translation), motion.points + scale * motion.translation
    if motion.plates:
        _moved_plates(scene, motion.plates, moved[count:], size[count:] / (size.max() or 1.0))
    if count:
        level = ((size[cells] + size[cells + 1]) / (2 * size.max() or 1.0) * _COLOURS.N).astype(int)
        # One path for each pen keeps the files of a large model small.
        looks = np.column_stack([pen_widths(lines)[cells], level])
        for points, own, source, draw in scene.by_sight(moved[:count], cells, "deformed", zorder=3):
            pens, pen = np.unique(looks[source], axis=0, return_inverse=True)
            paths = [strokes(points, own[pen.ravel() == i]) for i in range(len(pens))]
            draw(paths, colors=_COLOURS(pens[:, 1].astype(int)), linewidths=pens[:, 0])
        scene.springs(lines, moved[:count])
    return scene


def _farthest(response: Response, motion: _Motion) -> tuple[Floats, Floats]:
    """The point that moves most, and its translation. On a member it is sought between the points."""
    lines, row = motion.lines, int(norm(motion.translation).argmax())
    if row >= len(lines.t) or lines.structure.members.sags[lines.member[row]]:
        return motion.points[row], motion.translation[row]
    near, sizes = refined(motion.lines, row, lambda at: norm(values(response, at)[:, 6:9]))
    return near.points[row := int(sizes.argmax())], values(response, near)[row, 6:9]


def deformed(
    result: Result,
    *,
    analysis: str | None = None,
    load: str | None = None,
    stage: str | None = None,
    step: int | None = None,
    scale: float | None = None,
    view: View | None = None,
    lost: str | None = None,
) -> Figure:
    """The displaced shape over the drawn one. `scale` multiplies the displacements: 1 is true to life."""
    response, words = state_of(result, analysis, load, stage, step, lost)
    if scale is not None and (isinstance(scale, bool) or not isinstance(scale, Real) or not 0 < scale < 1e15):
        raise refused("scale", f"give a number above zero, not {shown(scale)}")
    structure, unit = response.structure, result.model.units.length
    motion, page = _motion(response, sample(structure, response)), Page(result.model, "Deformed shape", words)
    if still := largest(motion.translation) <= _ROUND_OFF * structure.size:
        motion = motion._replace(translation=0 * motion.translation)
    scale = scale or (1.0 if still else max(round_down(1.3 * _scale_factor(motion)), 1.0))
    point, moved = _farthest(response, motion)
    size = float(norm(moved))
    for name in _views(motion, view):
        scene = _draw(page, motion, scale, name)
        if not still:
            words = f"{figures(size)} {unit}"
            scene.panel.mark(scene.project(point + scale * moved), words, scene.project(moved), INK)
        scene.compass()
    sag = largest(norm(motion.points[: len(motion.lines.t)] - motion.lines.points))
    if still:
        page.note("No node moves." if sag else "Nothing moves.")
    else:
        page.colour_bar(ScalarMappable(Normalize(0, size), _COLOURS), f"Displacement [{unit}]")
        components = zip(FREEDOMS[:3], moved, strict=True)
        parts = ", ".join(f"{dof} = {figures(u)}" for dof, u in components if abs(u) > 0.01 * size)
        times = "true to scale" if scale == 1 else f"{figures(scale)} times their size"
        page.note(f"Displacements are drawn {times}. At the largest, {parts} {unit}.")
    if sag:
        page.note(
            f"The sag of cables, up to {figures(sag)} {unit}, is drawn true to scale and is not coloured."
        )
    return page.finish()


def _twisted(page: Page, lines: Lines, rotation: Floats, view: str) -> None:
    """A mode that moves no axis is shown by spokes along local z."""
    scene = Scene(page, lines.structure, view)
    spokes = _MAX_TRANSLATION * lines.structure.size * lines.axes[:, 2]
    angle = _MAX_ROTATION / largest(rotation) * rotation
    tips = scene.project(lines.points + np.cos(norm(angle))[:, None] * spokes + cross(angle, spokes))
    cells, roots = np.flatnonzero(lines.after), scene.project(lines.points)
    scene.plates(lines.structure)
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
    motion, rotation = _motion(shape, lines), values(shape, lines)[:, 9:12]
    if largest(motion.translation) < 1e-4 * lines.structure.size * largest(rotation):
        _twisted(page, lines, rotation, word("view", "oblique" if view is None else view, VIEWS))
        return page.finish()
    for one in _views(motion, view, found.kind == "lateral"):
        _draw(page, motion, _scale_factor(motion), one).compass()
    page.note("A mode has no size or sign of its own. The warmer the colour, the more a point moves.")
    return page.finish()

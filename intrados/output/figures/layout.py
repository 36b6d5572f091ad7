"""The model, with its supports and one load."""

from collections.abc import Iterator

import numpy as np
from matplotlib.figure import Figure

from intrados.analyses.runner import Result
from intrados.analyses.table import figures
from intrados.fem.structure.structure import Structure
from intrados.geometry.members import NO_KEYS
from intrados.loads.density import densities
from intrados.loads.pruning import rows_of
from intrados.loads.table import LOCAL, PROJECTED, WEIGHT, Loads, MemberLoads
from intrados.model import FREEDOMS, REACTIONS, Model, unit_label
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, norm
from intrados.output.figures.arrows import DISTRIBUTED, PITCH, POINT, draw_arrows
from intrados.output.figures.choices import as_drawn, one_of, word
from intrados.output.figures.page import BLUE, GREEN, GREY, INK, RED, VIOLET, Page, Style, short
from intrados.output.figures.scene import VIEWS, Scene, View, is_flat, strokes
from intrados.output.geometry import Lines, as_hung, polylines, sample, spans

_MOST_NAMED, _MOST_ARROWS = 12, 400
_NOT_DRAWN = ("self_weight", "temperature", "strain", "camber")


def _distinct(sizes: Floats, most: int) -> list[int]:
    """One row for each of the greatest sizes: the middle one of those that have it."""
    rounded = (sizes / sizes.max()).round(6)
    rows = [np.flatnonzero(rounded == size) for size in np.unique(rounded)[::-1][:most] if size]
    return [int(alike[len(alike) // 2]) for alike in rows]


def _intensity(structure: Structure, loads: MemberLoads) -> tuple[Lines, Floats]:
    """Lines with a point for each arrow, and the [row, 6] load per length there."""
    members, (member, span) = structure.members, spans(structure, loads.edges)
    loaded = np.isin(member, loads.member)
    member, span = member[loaded], span[loaded]
    lengths = np.diff(members.distance(member, span))[:, 0]
    counts = np.rint(lengths / (PITCH * structure.size)).astype(int).clip(1)
    lines = polylines(structure, member, span, counts)
    starts, ends = lines.pairs.T
    samples, panels = members.sample(lines.member[starts], lines.t[lines.pairs], loads.breaks, NO_KEYS)
    found = densities(members, loads, samples, panels).loads.sum(axis=0) / samples.length[..., None]
    out = np.empty((len(lines.t), 6))
    out[ends], out[starts] = found[samples.first[1:] - 1, -1], found[samples.first[:-1], 0]
    return as_hung(lines), out


def _distributed(scene: Scene, loads: MemberLoads) -> None:
    """Loads per length of projection are drawn apart from the rest, at the size that they were given."""
    structure, flags = scene.structure, loads.flags.copy()
    along = (loads.span[:, 0] < loads.span[:, 1]) & ~flags[:, WEIGHT]
    flags[:, PROJECTED] = False
    found = [
        (*_intensity(structure, rows_of(loads._replace(flags=flags), rows)), colour, per)
        for projected, colour, per in ((True, BLUE, "projection"), (False, GREEN, "axis"))
        if (rows := along & (loads.flags[:, PROJECTED] == projected)).any()
    ]
    greatest = max((norm(load[:, :3]).max() for _, load, _, _ in found), default=0.0)
    unit = f"{structure.model.units.force}/{structure.model.units.length}"
    for lines, load, colour, per in found:
        if load[:, 3:].any():
            scene.page.note("Moments per length are not drawn.")
        if not (sizes := norm(load[:, :3])).any():
            continue
        tips, arrows = scene.project(lines.points), load[:, :3] * DISTRIBUTED * scene.extent / greatest
        shafts, loaded = scene.project(arrows), sizes > 1e-9 * greatest
        draw_arrows(scene, tips, arrows, colour, 0.4 if scene.view == "oblique" else 0.55)
        cells = np.flatnonzero(lines.after & (loaded | np.roll(loaded, -1)))
        scene.draw([strokes(tips - shafts, cells)], "spread", colors=colour, lw=0.8, zorder=4.5)
        scene.page.key(f"load per length of {per}", color=colour, lw=1)
        levels = len(np.unique((sizes / greatest).round(6)))
        for i, row in enumerate(_distinct(sizes, 5 if levels <= 6 else 1)):
            words = f"{figures(sizes[row])} {unit}"
            scene.panel.label(tips[row] - shafts[row], words, -shafts[row], colour, needed=not i)


def _at_points(structure: Structure, loads: Loads) -> tuple[Floats, Floats]:
    """Each loaded point, and the sum of its forces, moments and movements: [point, 12]."""
    members = structure.members
    on = rows_of(loads.members, loads.members.span[:, 0] == loads.members.span[:, 1])
    axis, given = members.axis(on.member, on.span[:, :1]), on.values[:, 0]
    rotated = (given.reshape(-1, 2, 3) @ axis.axes[:, 0]).reshape(-1, 6)
    forces = np.pad(np.where(on.flags[:, LOCAL, None], rotated, given), ((0, 0), (0, 6)))
    nodes = structure.layout.points[loads.nodes.node]
    points = np.vstack([nodes, members.start[on.member] + axis.point[:, 0]])
    rounded = (points / structure.size).round(9)
    _, first, which = np.unique(rounded, axis=0, return_index=True, return_inverse=True)
    sums = np.zeros((len(first), 12))
    np.add.at(sums, which.ravel(), np.vstack([loads.nodes.values.reshape(-1, 12), forces]))
    return points[first], sums


def _concentrated(scene: Scene, loads: Loads) -> None:
    structure, model = scene.structure, scene.structure.model
    points, sums = _at_points(structure, loads)
    tips, sizes = scene.project(points), norm(sums[:, :3])
    if len(rows := np.flatnonzero(sizes)):
        many = len(rows) > _MOST_NAMED
        if len(rows) > _MOST_ARROWS:
            rows = rows[np.argsort(-sizes[rows], kind="stable")]
            directions = sums[rows, :3] / sizes[rows, None]
            squares = np.column_stack([tips[rows] / (0.012 * structure.size), directions])
            rows = rows[np.unique(squares.round() + 0.0, axis=0, return_index=True)[1]]
            scene.page.note("Where forces crowd together, only the greatest is drawn.")
        lengths = (DISTRIBUTED if many else POINT) * scene.extent * (sizes[rows] / sizes.max()).clip(0.3)
        shafts = scene.project(arrows := sums[rows, :3] * (lengths / sizes[rows])[:, None])
        draw_arrows(scene, tips[rows], arrows, RED, 0.6 if many else 1.2)
        for i, k in enumerate(_distinct(sizes[rows], 5) if many else np.argsort(-sizes[rows]).tolist()):
            words = f"{figures(sizes[rows[k]])} {model.units.force}"
            scene.panel.label(tips[rows[k]] - shafts[k], words, -shafts[k], RED, needed=not (many and i))
    if len(rows := np.flatnonzero(sums[:, 3:].any(axis=1))):
        look: Style = {"marker": "D", "ls": "none", "ms": 5, "mfc": "white", "mec": VIOLET, "mew": 1.2}
        scene.axes.plot(*tips[rows].T, zorder=6, **look)
        scene.page.key("moment or movement", **look)
        for i, row in enumerate(rows[:_MOST_NAMED]):
            parts = zip((*REACTIONS[3:], *FREEDOMS), sums[row, 3:], strict=True)
            words = "\n".join(f"{n} = {figures(v)} {unit_label(n, model.units)}" for n, v in parts if v)
            scene.panel.label(tips[row], words, (1, 1), VIOLET, needed=i < 3)


def _not_drawn(model: Model, load: str, loads: Loads) -> Iterator[str]:
    types = {one.type for case in model.factors(load) for one in model.cases[case].loads}
    if rest := [name.replace("_", "-") for name in _NOT_DRAWN if name in types]:
        yield f"Also in this load, and not drawn: {', '.join(rest)}."
    if loads.nodes.offset.any() or loads.members.offset.any():
        yield "Loads with an offset are drawn at their node or on their member's axis."


def _names(scene: Scene, lines: Lines) -> None:
    structure = lines.structure
    if len(structure.members.names) > _MOST_NAMED:
        return
    for m, name in enumerate(structure.members.names):
        axis = structure.members.axis(np.array([m]), np.array([[0.62]]))
        point, below = structure.members.start[m] + axis.point[0, 0], -axis.axes[0, 0, 2]
        if structure.members.sags[m]:
            point = (own := lines.points[lines.member == m])[int(0.62 * len(own))]
        if structure.members.discrete[m]:  # beside it, clear of the support that it often stands on
            below = np.array([np.sign(point[0] - lines.points[:, 0].mean()) or 1.0, 0.0, 0.0])
        scene.panel.label(scene.project(point), short(name, 20), scene.project(below), GREY)


def model(source: Model | Result, *, load: str | None = None, view: View | None = None) -> Figure:
    """The members, plates, supports and hinges, under a case or a combination: by default the first case.

    Nothing is solved, so a mechanism can be drawn too.
    """
    structure = as_drawn(source)
    names, lines = (*structure.model.cases, *structure.model.combinations), as_hung(sample(structure))
    load = next(iter(names), None) if load is None else one_of("load", load, names)
    loads = structure.loads(load)
    sideways = loads.nodes.values[:, 0, 1].any() or loads.members.values[..., 1].any()
    usual = "elevation" if is_flat(lines.points, structure) and not sideways else "oblique"
    page = Page(structure.model, "The model" if load is None else f"The model under load {shown(load)}")
    scene = Scene(page, structure, word("view", usual if view is None else view, VIEWS))
    scene.plates(structure)
    scene.members(lines)
    scene.supports(lines, keyed=True)
    scene.springs(lines)
    if scene.joints(lines):
        page.key("hinge or release", marker="o", ls="none", ms=4.5, mfc="white", mec=INK, mew=0.8)
    if load is not None:
        _concentrated(scene, loads)
        _distributed(scene, loads.members)
        for words in _not_drawn(structure.model, load, loads):
            page.note(words)
    if structure.layout.shells:
        from intrados.output.figures.plate_loads import name_plates, plate_loads, soil_loads

        if load is not None:
            plate_loads(scene, structure.layout.shells, load)
            soil_loads(scene, structure.layout.shells, load)
        name_plates(scene, structure.layout.shells)
    _names(scene, lines)
    scene.compass()
    return page.finish()

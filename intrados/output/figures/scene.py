"""A structure as seen from one side, with its supports and hinges."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import partial
from itertools import cycle, pairwise
from typing import Any, Literal

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from intrados.analyses.table import figures
from intrados.fem.structure.plates import held_edges
from intrados.fem.structure.structure import Structure
from intrados.model import FREEDOMS, Model, Support
from intrados.model.checks.stresses import has_warping
from intrados.numerics.arrays import Floats, Ints, norm
from intrados.output.figures.page import GREY, INK, SMALL, Page, PagePanel, round_down
from intrados.output.figures.surfaces import HELD_LOOK, fill, lit, outlines, separate, triangles
from intrados.output.geometry import Lines, middle_surface

View = Literal["elevation", "plan", "end", "oblique"]
_AROUND, _ABOVE = np.radians([25.0, 24.0])
_OBLIQUE_RIGHT = [np.cos(_AROUND), np.sin(_AROUND), 0.0]
_OBLIQUE_UP = [-np.sin(_AROUND) * np.sin(_ABOVE), np.cos(_AROUND) * np.sin(_ABOVE), np.cos(_ABOVE)]
# The directions that point right and up on the page.
VIEWS: dict[str, Floats] = {
    "elevation": np.eye(3)[[0, 2]],
    "plan": np.eye(3)[[0, 1]],
    "end": np.eye(3)[[1, 2]],
    "oblique": np.array([_OBLIQUE_RIGHT, _OBLIQUE_UP]),
}
# Points on the page, their cells, the place of each among the cells that were given, and what draws them.
_InSight = tuple[Floats, Ints, Ints, Callable[..., None]]
_HIDDEN: dict[str, Any] = {"alpha": 0.22}
_PLATE = (0.9, 0.92, 0.94)
_EDGE_COLOURS = (HELD_LOOK["color"], "#7b5a3c", "#4c9a8a", "#8f7bb5", GREY)
_FILLS = ("white", "#9aa5b1", "#f2cf87", "#a5cdb9", "#a9c6e6", "#d3bde6")


def _symbol(*strokes: list[tuple[float, float]]) -> Path:
    return Path.make_compound_path(*(Path(one, closed=one[0] == one[-1]) for one in strokes))


def _ground(level: float) -> list[list[tuple[float, float]]]:
    hatching = [[(x, level), (x - 0.25, level - 0.3)] for x in (-0.55, -0.15, 0.25, 0.65)]
    return [[(-0.8, level), (0.8, level)], *hatching]


_TRIANGLE = [(0.0, 0.0), (-0.5, -0.8), (0.5, -0.8), (0.0, 0.0)]
_BLOCK = [(-0.8, 0.0), (-0.8, -0.25), (0.8, -0.25), (0.8, 0.0), (-0.8, 0.0)]
_ZIGZAG = [(0.0, 0.0), (0.0, -0.2), (0.3, -0.3), (-0.3, -0.5), (0.3, -0.7), (0.0, -0.8), (0.0, -1.0)]
_SYMBOLS = {
    "fixed": _symbol(_BLOCK, *_ground(-0.25)),
    "guided": _symbol(_BLOCK, *_ground(-0.5)),
    "pinned": _symbol(_TRIANGLE, *_ground(-0.8)),
    "roller": _symbol(_TRIANGLE, *_ground(-1.05)),
    "spring": _symbol(*([a, b] for a, b in pairwise(_ZIGZAG)), *_ground(-1.0)),
}


SPRING_LOOK: dict[str, Any] = {
    "marker": "s",
    "ls": "none",
    "ms": 4.5,
    "mfc": "#f2cf87",
    "mec": INK,
    "mew": 0.8,
}


def is_flat(points: Floats, structure: Structure) -> bool:
    """Whether they lie in one plane of constant Y, with any plates."""
    if shells := structure.layout.shells:
        points = np.concatenate([points, shells.grid.points])
    return bool(np.ptp(points[:, 1]) <= 1e-6 * structure.size)


def extent(structure: Structure) -> float:
    """The length that arrows and ordinates are in proportion to: the size, or less in a long viaduct."""
    points, index = structure.layout.points, structure.layout.node_index
    supported = points[[index[node] for node in structure.model.supports], 0]
    stops = np.sort([*supported, points[:, 0].min(), points[:, 0].max()])
    longest = max(np.diff(stops).max(), *np.ptp(points[:, 1:], axis=0))
    return min(structure.size, 3 * longest or structure.size)


def bending_stiffness(lines: Lines) -> Floats:
    """[line] the greater EI at its middle; zero for a bar or a rigid member."""
    middle = (lines.first[:-1] + lines.first[1:] - 1) // 2
    member, members = lines.member[middle], lines.structure.members
    compliance = members.sections(member, lines.t[middle, None], lines.axes[middle, None, 0])[0]
    beam = members.flexural[member]
    return np.asarray(beam / np.where(beam, compliance[:, 0, 4:].min(axis=1), 1.0))


def pen_widths(lines: Lines) -> Floats:
    """[row] in points, so that the main members stand out."""
    stiffness = bending_stiffness(lines)
    relative = (stiffness / stiffness.max()) ** 0.25 if stiffness.any() else stiffness + 0.5
    curved = lines.structure.members.curved[lines.member[lines.first[:-1]]]
    if is_flat(lines.points, lines.structure):
        relative = np.where(stiffness > 0, relative.clip(0.55), relative)
    relative = np.where(curved, relative.clip(0.85), relative)
    finer = 0.7 if len(stiffness) > 300 else 1.0
    return np.asarray(finer * np.repeat((relative * 7).round().clip(2) * 0.3, np.diff(lines.first)))


def strokes(points: Floats, cells: Ints) -> Floats:
    """Cells, each given by its first row, as one path with a row of NaN at each gap."""
    ends = np.flatnonzero(np.diff(cells, append=-1) != 1)
    rows = np.insert(cells, np.repeat(ends + 1, 2), np.column_stack([cells[ends] + 1, 0 * ends - 1]).ravel())
    return np.asarray(np.vstack([points, np.full(points.shape[1], np.nan)])[rows])


def _kind_of_support(held: list[bool]) -> str:
    """By what it does in the plane of the span."""
    if not any(held):
        return "spring"
    if held[4]:
        return "fixed" if held[0] and held[2] else "guided"
    return "pinned" if held[0] and held[2] else "roller"


def _holds(model: Model, support: Support) -> str:
    active = FREEDOMS[::2] if model.plane else FREEDOMS
    held: list[str] = [name for name in active if name in support.fix]
    if "warping" in support.fix and has_warping(model):
        held.append("warping")
    sprung = [name for name in active if name in (support.springs or ())]
    parts = [f"holds {' '.join(held)}" * bool(held), f"springs {' '.join(sprung)}" * bool(sprung)]
    return ", ".join(filter(None, [*parts, "skew" * bool(support.skew)])) or "holds nothing in the plane"


class Scene:
    """A panel that is drawn to scale."""

    def __init__(self, page: Page, structure: Structure, view: str, title: str = "") -> None:
        self.page, self.structure, self.view, self._projection = page, structure, view, VIEWS[view]
        names = [f"{'XYZ'[way.argmax()]} [{structure.model.units.length}]" for way in self._projection]
        x, y = ("", "") if view == "oblique" else names
        self.panel: PagePanel = page.panel(x, y, title=title)
        self.axes, self.extent = self.panel.axes, extent(structure)
        self.cover: Floats | None = None  # [triangle, 3, 3] the plates that have been drawn

    def project(self, vectors: Floats) -> Floats:
        return vectors @ self._projection.T

    def draw(self, paths: list[Floats], name: str, **style: Any) -> None:
        """Paths on the page, which may have gaps."""
        if paths := [path for path in paths if len(path)]:
            drawn = LineCollection(paths, label=f"_{name}", capstyle="round", joinstyle="round", **style)
            self.axes.add_collection(drawn, autolim=False)
            self.axes.update_datalim(np.concatenate(paths))

    def by_sight(self, points: Floats, cells: Ints, name: str, **style: Any) -> Iterator[_InSight]:
        """The cells in plain sight, and then those behind the `cover`, which are drawn faintly."""
        if self.cover is None:
            yield self.project(points), cells, np.arange(len(cells)), partial(self.draw, name=name, **style)
            return
        from intrados.output.figures.hiding import parted

        found = parted(points, cells, self.cover, self._projection)
        for own, look in (
            (~found.hidden, {"name": name}),
            (found.hidden, {"name": f"hidden {name}", **_HIDDEN}),
        ):
            if own.any():
                draw = partial(self.draw, **style | look)
                yield self.project(found.points), found.cells[own], found.source[own], draw

    def members(self, lines: Lines, colour: str = INK, weight: float = 1.0, zorder: float = 3) -> None:
        if not len(lines.t):
            return
        every = np.flatnonzero(lines.after)
        for points, cells, source, draw in self.by_sight(lines.points, every, "members", zorder=zorder):
            pens = np.unique(widths := pen_widths(lines)[every[source]])
            paths = [strokes(points, cells[widths == pen]) for pen in pens]
            draw(paths, colors=colour, linewidths=(weight * pens).clip(0.45))

    def plates(self, structure: Structure, colour: str = GREY, *, filled: bool = True) -> None:
        """Those that stand, under all else. If `filled`, they are the `cover` of members drawn later."""
        if not ((shells := structure.layout.shells) and len(shells.rows)):
            return
        points, cells = middle_surface(shells)
        if filled:
            fill(self.axes, self._projection, points[cells], lit(points[cells], _PLATE), 0.6)
            self.cover = points[triangles(cells)]
        rims = separate(self.project(points[outlines(shells, cells)]))
        self.draw([rims], "outline", colors=colour, lw=0.6, zorder=0.7)

    def _held_edges(self, structure: Structure, keyed: bool) -> None:
        if not (shells := structure.layout.shells):
            return
        alike = defaultdict(list)
        for edge in held_edges(shells):
            alike[f"edge {_holds(structure.model, edge.support)}" * keyed].append(edge.sides)
        for (words, sides), colour in zip(alike.items(), cycle(_EDGE_COLOURS)):
            path = separate(self.project(shells.grid.points[np.concatenate(sides)]))
            look: dict[str, Any] = HELD_LOOK | {"color": colour}
            self.draw([path], "supported edge", zorder=4, **look)
            self.page.key(words or "supported edge", **look)

    def joints(self, lines: Lines) -> int:
        """The arms of offsets, and hinges. One at the end of a member is drawn just inside it."""
        structure, shown = lines.structure, set(lines.member.tolist())
        skeleton, members = structure.skeleton, structure.members
        self.draw(list(self.project(skeleton.points[skeleton.connectors.nodes])), "arms", colors=GREY, lw=0.6)
        released = skeleton.connectors.nodes[np.count_nonzero(norm(skeleton.connectors.held), axis=1) < 6]
        standing = np.intersect1d(released, skeleton.segments.nodes).tolist()
        places = sorted({skeleton.added[node] for node in standing if node in skeleton.added})
        if places := [place for place in places if place[0] in shown]:
            member, t = np.array([m for m, _ in places]), np.array([t for _, t in places])
            inset = np.minimum(0.007 * structure.size / norm(members.chord[member]), 0.2)
            axis = members.axis(member, t.clip(inset, 1 - inset)[:, None])
            points = members.start[member] + axis.point[:, 0]
            size = 4.5 if len(places) < 10 else 3.0
            look: dict[str, Any] = {"ms": size, "mfc": "white", "mec": INK, "mew": 0.8, "zorder": 5}
            self.axes.plot(*self.project(points).T, "o", label="_hinges", **look)
        return len(places)

    def springs(self, lines: Lines, points: Floats | None = None) -> None:
        """A mark halfway along each spring member. `points` are those of the lines, if they have moved."""
        cells = np.flatnonzero(lines.after & lines.structure.members.discrete[lines.member])
        if len(cells):
            points = lines.points if points is None else points
            middles = self.project(points[cells] + points[cells + 1]) / 2
            self.axes.plot(*middles.T, zorder=5, label="_springs", **SPRING_LOOK)
            self.page.key("spring member", **SPRING_LOOK)

    def _facing(self, lines: Lines, node: int, kind: str, held: list[bool]) -> float:
        """The angle of a support's symbol from upright, in degrees."""
        structure, way = lines.structure, np.array([0.0, 0.0, 1.0])
        if kind == "fixed" and self.view != "oblique":
            there = norm(lines.points - structure.layout.points[node]) < 1e-9 * structure.size
            there &= ~structure.members.discrete[lines.member]
            if there.any():
                leaving = lines.axes[there, 0] * np.where(lines.after[there], 1, -1)[:, None]
                way = leaving.sum(axis=0) if norm(leaving.sum(axis=0)) > 0.5 else way
        elif kind in ("roller", "guided") and any(held[:3]):
            own = structure.supports.axes(structure.skeleton.alias[[node]])[0]
            way = own[next(i for i in (2, 0, 1) if held[i]), :3]
        right, up = self.project(way)
        return round(float(np.degrees(np.arctan2(-right, up)))) if np.hypot(right, up) > 0.2 else 0.0

    def supports(self, lines: Lines, *, keyed: bool = False) -> None:
        """With `keyed`, supports that hold different things have different fills, which the key explains."""
        structure, alike = lines.structure, defaultdict(list)
        model, fills = structure.model, dict[str, str]()
        size = (15.0 if len(model.supports) < 9 else 11.0) * (0.8 if self.view == "oblique" else 1.0)
        self._held_edges(structure, keyed)
        size *= 0.7 if self.page.columns > 1 else 1.0
        for name, support in model.supports.items():
            if structure.stage and ("support at node", name) in structure.stage.missing:
                continue
            node, held = structure.layout.node_index[name], [one in support.fix for one in FREEDOMS]
            kind, words = _kind_of_support(held), _holds(model, support) if keyed else ""
            fills.setdefault(words, _FILLS[len(fills) % len(_FILLS)])
            alike[kind, self._facing(lines, node, kind, held), words].append(node)
        for (kind, angle, words), nodes in alike.items():
            symbol = _SYMBOLS[kind].transformed(Affine2D().rotate_deg(angle))
            look: dict[str, Any] = {"ls": "none", "mfc": fills[words], "mec": INK, "mew": 0.7}
            points = self.project(structure.layout.points[nodes])
            marker_size = 1.2 * size * np.abs(symbol.vertices).max()
            self.axes.plot(*points.T, marker=symbol, ms=marker_size, zorder=4, label=f"_{kind}", **look)
            if keyed:
                centred = _SYMBOLS[kind].transformed(Affine2D().translate(0, 0.45))
                self.page.key(words, marker=centred, ms=11, **look)

    def compass(self) -> None:
        """In an oblique view, the three axes with a length on them. It goes on last, in the empty corner."""
        if self.view != "oblique":
            return
        box = self.axes.dataLim
        length = round_down(max(box.width, 1.8 * box.height) / 9.5)
        outlined = (one for one in self.axes.collections if one.get_label() != "_plates")
        drawn = [path.vertices for one in outlined for path in one.get_paths()]
        x, y = np.concatenate([np.empty((0, 2)), *map(np.asarray, drawn)]).T
        ceiling = np.min(y, where=x < box.x0 + 1.5 * length, initial=np.inf)
        corner = np.array([box.x0, min(box.y0 + 0.2 * length, ceiling - 1.6 * length)])
        tips = corner + length * self._projection.T
        self.draw([np.array([corner, tip]) for tip in tips], "compass", colors=GREY, linewidths=0.8)
        for name, tip in zip("XYZ", tips, strict=True):
            self.panel.label(tip, name, tip - corner, GREY, needed=True)
        words = f"each arm {figures(length)} {self.structure.model.units.length}"
        below: dict[str, Any] = {"xytext": (-6, -7), "textcoords": "offset points", "va": "top"}
        foot = corner[0], tips[0, 1] - 0.1 * length
        self.axes.annotate(words, foot, fontsize=SMALL - 1, color=GREY, annotation_clip=False, **below)

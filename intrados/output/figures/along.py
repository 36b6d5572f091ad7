"""A value along members: drawn on the structure, or as graphs with one for each run of members."""

from collections import defaultdict
from collections.abc import Callable
from typing import Any, Literal, NamedTuple

import numpy as np
from matplotlib.collections import PolyCollection
from matplotlib.patches import Patch

from intrados.model import FREEDOMS, SECTION_FORCES, Model, unit_label
from intrados.numerics.arrays import Bools, Floats, Ints, dot, largest, norm
from intrados.output.figures.choices import refused, word
from intrados.output.figures.page import BLUE, FAINT, GREY, INK, RED, Page, PagePanel, short
from intrados.output.figures.peaks import Peak
from intrados.output.figures.scene import VIEWS, Scene, View, strokes
from intrados.output.geometry import Lines, beams_in_plates, sample

DiagramView = View | Literal["graph"]
NAMES = {"N": "Axial force", "Vy": "Shear", "Vz": "Shear", "T": "Torque", "My": "Moment", "Mz": "Moment"}
NAMES |= {f"composite_{name}": NAMES[name] for name in ("N", "Vz", "My")}
NAMES |= {"B": "Bimoment", "Tsv": "Saint-Venant torque", "Tw": "Warping torque"}
NAMES |= dict.fromkeys(FREEDOMS[:3], "Displacement") | dict.fromkeys(FREEDOMS[3:], "Rotation")
_MAX_ORDINATE = 0.085  # of the structure's size: the greatest ordinate
MOST_GRAPHS = 6


class Ordinates(NamedTuple):
    """With no `colour` it is filled, and coloured by its sign."""

    name: str
    values: Floats  # [row]
    colour: str | None = None
    dashed: bool = False


class MemberPlot(NamedTuple):
    """`labels` gives the peaks, and words for each, on the members that have some of the rows.

    A value that stays under `least` is drawn to the scale of `least`, so that a negligible one looks small.
    """

    lines: Lines
    value: str
    curves: list[Ordinates]
    labels: Callable[[Lines, Bools], list[tuple[Peak, str]]]
    least: float = 0.0
    alone: bool = True  # False if the slab's part is added to the forces of a beam

    @property
    def size(self) -> float:
        return max(self.least, *(largest(curve.values) for curve in self.curves))


def heading(model: Model, value: str) -> str:
    return f"{NAMES.get(value, '')} {value} [{unit_label(value, model.units)}]".strip()


def _colour(value: float) -> str:
    return BLUE if value > 0 else RED


def _side(value: str) -> tuple[int, float]:
    """The local axis along which a value is drawn, and the sign of a positive one."""
    return (1 if value in ("Vy", "Mz") else 2), (-1.0 if value in ("My", "Mz") else 1.0)


def _meanings(diagram: MemberPlot) -> tuple[str, str]:
    """Of a positive value, and of a negative one."""
    lines = diagram.lines
    beams = ~lines.structure.members.axial_only[lines.member]
    if diagram.value == "My" and (lines.axes[beams, 2, 2] > 0.1).all():
        return "sagging", "hogging"
    if diagram.value in ("My", "Mz"):
        axis = diagram.value[1].translate(str.maketrans("yz", "zy"))
        return f"local \N{MINUS SIGN}{axis} face stretched", f"local +{axis} face stretched"
    normal_stress = diagram.value.startswith("stress") and diagram.value not in (
        "stress_torsion",
        "stress_warping",
    )
    return ("tension", "compression") if diagram.value == "N" or normal_stress else ("", "")


def _fill(panel: PagePanel, lines: Lines, base: Floats, ways: Floats, values: Floats) -> None:
    """The area between the axis and the curve, parted where the curve crosses the axis."""
    crossing = np.flatnonzero(lines.after & (values * np.roll(values, -1) < 0))
    fraction = (values[crossing] / (values[crossing] - values[crossing + 1]))[:, None]
    middle = (1 - fraction) * base[crossing] + fraction * base[crossing + 1]
    roots = np.insert(base, crossing + 1, middle, axis=0)
    tips = np.insert(base + ways * values[:, None], crossing + 1, middle, axis=0)
    signed, after = np.insert(values, crossing + 1, 0.0), np.insert(lines.after, crossing + 1, True)
    for sign, name in ((1, "positive"), (-1, "negative")):
        cells = np.flatnonzero(after & (sign * (signed + np.roll(signed, -1)) > 0))
        adjoining = np.split(cells, np.flatnonzero(np.diff(cells) > 1) + 1)
        runs = [np.append(run, run[-1] + 1) for run in adjoining if len(run)]
        areas = [np.vstack([tips[run], roots[run[::-1]]]) for run in runs]
        look: dict[str, Any] = {"facecolors": _colour(sign), "edgecolors": "none", "alpha": 0.2}
        panel.axes.add_collection(PolyCollection(areas, label=f"_{name} area", **look), autolim=False)
        edges = [np.vstack([roots[run[0]], tips[run], roots[run[-1]], [np.nan] * 2]) for run in runs]
        for path, run in zip(edges, runs, strict=True):
            _open_joints(path, run, roots, tips, signed)
        if edges:
            panel.axes.plot(*np.vstack(edges).T, color=_colour(sign), lw=1.0, zorder=3.5, label=f"_{name}")


def _open_joints(path: Floats, run: Ints, roots: Floats, tips: Floats, signed: Floats) -> None:
    """Where the next line carries on from this one, only the jump between them is drawn."""
    for end, own, other in ((0, run[0], run[0] - 1), (-2, run[-1], run[-1] + 1)):
        if 0 <= other < len(roots) and signed[own] * signed[other] > 0:
            mine, theirs = tips[own] - roots[own], tips[other] - roots[other]
            parallel = mine @ theirs > 0.9 * np.hypot(*mine) * np.hypot(*theirs)
            if parallel and np.allclose(roots[own], roots[other], rtol=1e-9, atol=1e-9 * np.hypot(*mine)):
                path[end] = tips[other]


def outline(lines: Lines, base: Floats, tips: Floats) -> Floats:
    """The curve, which runs on through a jump where two lines meet."""
    meets = norm(base - np.roll(base, -1, axis=0)) <= 1e-9 * largest(base)
    return strokes(tips, np.flatnonzero((lines.after | meets)[:-1]))


def _curves(page: Page, panel: PagePanel, diagram: MemberPlot, base: Floats, ways: Floats) -> None:
    for curve in diagram.curves:
        if curve.colour is None:
            _fill(panel, diagram.lines, base, ways, curve.values)
            for sign, meaning in zip((1, -1), _meanings(diagram), strict=True):
                words = ", ".join(filter(None, (curve.name, "positive" if sign > 0 else "negative")))
                sample = Patch(fc=(_colour(sign), 0.2), ec=_colour(sign))
                page.key(f"{words}: {meaning}" if meaning else words, sample)
            continue
        path = outline(diagram.lines, base, base + ways * curve.values[:, None])
        dashes = (0, (4, 2)) if curve.dashed else "-"
        page.plot(panel, path, curve.name, zorder=4, color=curve.colour, lw=1.1, ls=dashes)
    if len(diagram.curves) == 2 and all(curve.colour for curve in diagram.curves):
        low, high = (diagram.lines.split(base + ways * curve.values[:, None]) for curve in diagram.curves)
        band = [np.vstack([a, b[::-1]]) for a, b in zip(low, high, strict=True)]
        panel.axes.add_collection(PolyCollection(band, facecolors=GREY, alpha=0.15, lw=0), autolim=False)


def _directions(scene: Scene, lines: Lines, value: str) -> tuple[Floats, bool]:
    """[row, 2] the direction of a positive value on the page, and whether any had to be rotated into it."""
    axis, sign = _side(value)
    ways, other = (scene.project(sign * lines.axes[:, i]) for i in (axis, 3 - axis))
    if scene.view == "oblique":
        return ways, False
    hidden = norm(ways) < 0.3
    ways[hidden] = other[hidden]
    return ways / norm(ways)[:, None], bool(hidden.any())


def _bars(scene: Scene, diagram: MemberPlot, size: float) -> None:
    """The force of a bar is shown by its own colour and thickness, since many of them cross."""
    lines, found = diagram.lines, diagram.curves[0].values
    cells = np.flatnonzero(lines.after & lines.structure.members.axial_only[lines.member])
    mean, points = (found[cells] + found[cells + 1]) / (2 * size), scene.project(lines.points)
    level = (np.sign(mean) * np.ceil(8 * np.abs(mean))).astype(int)
    if len(pens := np.setdiff1d(level, 0)):
        paths, colours = [strokes(points, cells[level == pen]) for pen in pens], list(map(_colour, pens))
        scene.draw(paths, "bars", colors=colours, linewidths=0.6 + 0.3 * np.abs(pens), zorder=3.2)
        scene.page.note("A truss or cable member has its sign's colour, and is thicker the more it carries.")


def on_structure(scene: Scene, diagram: MemberPlot, size: float | None = None) -> None:
    """`size` is the value that has the greatest ordinate, by default the diagram's own."""
    lines, whole, size = diagram.lines, sample(diagram.lines.structure), size or diagram.size
    scene.members(whole.of(np.setdiff1d(whole.member, lines.member)), FAINT, 0.5, zorder=1)
    scene.members(whole.of(lines.member), INK, 0.7)
    scene.plates(lines.structure, FAINT)
    scene.supports(whole)
    scene.joints(lines)
    scene.springs(whole)
    if scene.view != "oblique" and len(whole.t) and not np.ptp(scene.project(whole.points)[:, 1]):
        # Beside a straight beam, a scale of heights would be taken for that of the diagram.
        scene.axes.set(yticks=[], ylabel="")
        scene.axes.spines["left"].set_visible(False)
    if not any(curve.values.any() for curve in diagram.curves):
        return
    page = scene.page
    scale = _MAX_ORDINATE * page.columns**0.6 * scene.extent / size
    ways, rotated = _directions(scene, lines, diagram.value)
    bar = lines.structure.members.axial_only & all(curve.colour is None for curve in diagram.curves)
    curves = [curve._replace(values=curve.values * ~bar[lines.member]) for curve in diagram.curves]
    _curves(page, scene.panel, diagram._replace(curves=curves), scene.project(lines.points), scale * ways)
    axis, sign = _side(diagram.value)
    if rotated:
        page.note("Ordinates that point at the reader are turned into the page: go by colour and label.")
    elif sign < 0:
        page.note("Moments are drawn on the face that they stretch.")
    else:
        page.note(f"Positive values are drawn on the local +{'xyz'[axis]} side.")
    if bar.any():
        _bars(scene, diagram, size)
    # Where members lie behind one another, a label has to say whose it is.
    deep = np.ptp(lines.points @ np.cross(*VIEWS[scene.view])) > 1e-6 * scene.structure.size
    named = deep and len(runs_of(lines)) > 1
    for (there, row, value, needed), words in diagram.labels(lines, np.ones(len(lines.t), dtype=bool)):
        words += f"\n{short(lines.structure.members.names[there.member[row]], 20)}" * bool(named and needed)
        way = value * scale * _directions(scene, there, diagram.value)[0][row]
        point = scene.project(there.points[row]) + way * (not bar[there.member[row]])
        scene.panel.mark(point, words, way, _colour(value), needed)


def runs_of(lines: Lines) -> list[list[int]]:
    """The members in runs, where each starts at the end of the one before. At a fork the straightest wins."""
    member, first = np.unique(lines.member, return_index=True)
    last, ends = np.append(first[1:], len(lines.t)) - 1, lines.structure.layout.ends[member].tolist()
    leaving, following = defaultdict(list), dict[int, int]()
    for i, (start, _) in enumerate(ends):
        leaving[start].append(i)
    links = [
        (-float(lines.axes[last[i], 0] @ lines.axes[first[k], 0]), i, k)
        for i, (_, end) in enumerate(ends)
        for k in leaving[end]
    ]
    taken = set[int]()
    for _, i, k in sorted(links):
        if i not in following and k not in taken:
            following[i] = k
            taken.add(k)
    runs, seen = [], set[int]()
    for start in sorted(range(len(member)), key=lambda i: i in taken):
        run, at = [], start
        while at >= 0 and at not in seen:
            seen.add(at)
            run.append(int(member[at]))
            at = following.get(at, -1)
        runs += [run] * bool(run)
    return runs


class Run:
    """Members end to end, placed by X if they run steadily along it, and otherwise by distance."""

    def __init__(self, lines: Lines, members: list[int]) -> None:
        structure, self.members = lines.structure, members
        self.rows, self.lines = np.isin(lines.member, members), lines.of(np.array(members))
        along, geometry = self.lines.axes[:, 0, 0], structure.members
        self._by_x = bool((along > 0.15).all() or (along < -0.15).all())
        lengths = geometry.distance(np.array(members), np.ones((len(members), 1)))[:, 0]
        self._starts = np.zeros(len(geometry.names))
        self._starts[members] = np.cumsum(lengths) - lengths
        self.axis = f"{'X' if self._by_x else 'Distance along the axis'} [{structure.model.units.length}]"
        names = [short(geometry.names[m], 24) for m in members]
        self.name = ", ".join(names) if len(names) < 4 else f"{names[0]} to {names[-1]}"

    def place(self, lines: Lines) -> Floats:
        if self._by_x:
            return lines.points[:, 0]
        along = lines.structure.members.distance(lines.member, lines.t[:, None])[:, 0]
        return np.asarray(self._starts[lines.member] + along)

    def panel(self, page: Page, name: str, height: float) -> PagePanel:
        panel, x = page.panel(self.axis, name, height, self.name), self.place(self.lines)
        panel.axes.plot([x.min(), x.max()], [0, 0], color=INK, lw=0.8, zorder=3, label="_zero")
        for joint in self._starts[self.members[1:]] if not self._by_x and len(self.members) < 12 else ():
            panel.axes.axvline(joint, color=FAINT, lw=0.8, zorder=1)
        return panel


def _alike(a: Floats, b: Floats) -> bool:
    return a.shape == b.shape and largest(np.nan_to_num(a - b)) <= 1e-6 * largest(np.nan_to_num(a))


def distinct_runs(lines: Lines, found: Floats) -> list[Run]:
    """Runs whose [row, ...] values are alike, as twin ribs' are, count as one."""
    kept: list[Run] = []
    for run in (Run(lines, members) for members in runs_of(lines)):
        own = found[run.rows]
        for other in kept:
            if _alike(run.place(run.lines), other.place(other.lines)) and _alike(own, found[other.rows]):
                other.name += f" and {run.name}"
                break
        else:
            kept.append(run)
        if len(kept) > MOST_GRAPHS:
            cause = f"they make over {MOST_GRAPHS} runs that differ, and each needs a graph; name fewer"
            raise refused("members", cause)
    return kept


def as_graphs(page: Page, diagram: MemberPlot) -> None:
    lines = diagram.lines
    runs = distinct_runs(lines, np.column_stack([curve.values for curve in diagram.curves]))
    name = heading(lines.structure.model, "composite_" * (not diagram.alone) + diagram.value)
    for run in runs:
        panel = run.panel(page, name, max(3.0 / len(runs) ** 0.7, 1.5))
        base = np.column_stack([run.place(run.lines), 0 * run.lines.t])
        curves = [curve._replace(values=curve.values[run.rows]) for curve in diagram.curves]
        _curves(page, panel, diagram._replace(lines=run.lines, curves=curves), base, np.array([0.0, 1.0]))
        if max(largest(curve.values) for curve in curves) < diagram.least:
            panel.axes.set_ylim(-diagram.least, diagram.least)
        for (there, row, value, needed), words in diagram.labels(run.lines, run.rows):
            panel.mark((run.place(there)[row], value), words, (0, value), _colour(value), needed)


def best_view(diagram: MemberPlot) -> str:
    """The first orthogonal view that shows the members and their ordinates nearly in full."""
    axes, weight = diagram.lines.axes, np.abs(diagram.curves[0].values) + 1e-300
    for view in ("elevation", "plan", "end"):
        sight = np.cross(*VIEWS[view])
        facing = np.abs(dot(axes[:, 3 - _side(diagram.value)[0]], sight))
        if facing @ weight >= 0.9 * weight.sum():
            return view
    return "oblique"


def note_beams_alone(page: Page, diagram: MemberPlot) -> None:
    structure = diagram.lines.structure
    drawn = (structure.members.names[m] for m in np.unique(diagram.lines.member))
    if diagram.alone and diagram.value in SECTION_FORCES and not beams_in_plates(structure).isdisjoint(drawn):
        page.note("A beam in a slab shows its own force alone, without the slab's part.")


def draw(page: Page, diagram: MemberPlot, view: str | None, *, graphs: bool = False) -> None:
    """`graphs` says that they are the default, where a few are enough."""
    if view is None:
        few = (graphs or diagram.value in FREEDOMS) and len(runs_of(diagram.lines)) <= 3
        view = "graph" if few else best_view(diagram)
    if (view := word("view", view, (*VIEWS, "graph"))) == "graph":
        as_graphs(page, diagram)
    else:
        on_structure(scene := Scene(page, diagram.lines.structure, view), diagram)
        scene.compass()
    note_beams_alone(page, diagram)
    if not any(curve.values.any() for curve in diagram.curves):
        page.note(f"{diagram.value} is zero throughout.")

"""The loads on plates, drawn as they were given, and the plates' names."""

from collections import defaultdict
from dataclasses import replace
from typing import Any

import numpy as np

from intrados.analyses.table import figures
from intrados.elements.shell.shells import Shells
from intrados.geometry.plates.patches import holders
from intrados.geometry.plates.surfaces import SQUARE, TRIANGLE
from intrados.loads.buried_plates import soil_on_plates
from intrados.loads.plates import rows_in
from intrados.model import (
    REACTIONS,
    Earth,
    EdgeLoad,
    Fill,
    Model,
    PlateLineLoad,
    PlatePointLoad,
    Pressure,
    unit_label,
)
from intrados.model.schema.plates import AnyPlateLoad, edge_names
from intrados.numerics.arrays import Floats, Ints, norm
from intrados.output.figures.arrows import DISTRIBUTED, PITCH, POINT, draw_arrows
from intrados.output.figures.page import BLUE, GREEN, GREY, RED, VIOLET, short
from intrados.output.figures.scene import Scene

_MOST_NAMED, _MOST_LABELS, _MOST_DRAWN = 12, 8, 200
_SOIL = "#7b5a3c"
_PRESSURE_PITCH = 0.07  # of the structure's size


def _summed(model: Model, name: str) -> dict[AnyPlateLoad, Floats]:
    """The six components of the loads that share a place, by that place as a load with none."""
    found: dict[AnyPlateLoad, Floats] = defaultdict(lambda: np.zeros(6))
    for case, factor in model.factors(name).items():
        for load in model.cases[case].loads:
            if isinstance(load, Pressure | EdgeLoad | PlateLineLoad | PlatePointLoad):
                none: dict[str, Any] = {key: None for key in REACTIONS if hasattr(load, key)}
                found[replace(load, **none)] += [factor * (getattr(load, key, 0) or 0) for key in REACTIONS]
    return found


def _on_plate(shells: Shells, p: int, uv: Floats) -> tuple[Floats, Ints]:
    """The points of the middle surface at these positions, and the shell nearest to each."""
    grid = shells.grid
    rows = grid.rows_of(p)
    if len(uv) == 1:
        rows = holders(grid, rows, uv[0])[0]
    rows = rows[norm(uv[:, None] - grid.uv[rows].mean(axis=1)).argmin(axis=1)]
    return grid.surfaces.point(np.full(len(uv), p), uv) + shells.arms[rows], rows


def _thinned(shells: Shells, rows: Ints, pitch: float) -> tuple[Floats, Ints]:
    """The centres of some of these shells, about a `pitch` apart."""
    grid = shells.grid
    centres = grid.points[grid.nodes[rows]].mean(axis=1) + shells.arms[rows]
    steps = (centres - centres.min(axis=0)) / pitch
    order = np.argsort(norm(steps % 1 - 0.5), kind="stable")
    kept = order[np.unique(np.floor(steps[order]), axis=0, return_index=True)[1]]
    return centres[kept], rows[kept]


def _patch(scene: Scene, shells: Shells, p: int, load: Pressure, colour: str) -> tuple[Floats, Ints]:
    """Places for its arrows. One that covers only a part of the plate is outlined."""
    surfaces, ends = shells.grid.surfaces, np.array([load.from_ or (0.0, 0.0), load.to or (1.0, 1.0)])
    low, size = ends.min(axis=0), np.ptp(ends, axis=0)
    counts = np.rint(size * surfaces.extents[p] / (_PRESSURE_PITCH * scene.extent)).astype(int).clip(1, 40)
    lattice = np.stack(np.meshgrid(*((np.arange(n) + 0.5) / n for n in counts)), axis=-1).reshape(-1, 2)
    uv = low + size * lattice
    if surfaces.triangle[p]:
        uv = uv[uv.sum(axis=1) < 1] if (uv.sum(axis=1) < 1).any() else low[None]
    elif load.from_ or load.to:
        round_it = np.linspace(SQUARE, np.roll(SQUARE, -1, axis=0), 17).swapaxes(0, 1).reshape(-1, 2)
        path = scene.project(_on_plate(shells, p, low + size * round_it)[0])
        scene.draw([path], "patch", colors=colour, lw=0.7, zorder=4.4)
    return _on_plate(shells, p, uv)


def _places(scene: Scene, shells: Shells, load: AnyPlateLoad, colour: str) -> tuple[Floats, Ints]:
    """The tips of its arrows, and the shell under each."""
    surfaces, plates = shells.grid.surfaces, scene.structure.model.plates_in([load.plate])
    p = surfaces.index[plates[0]]
    if isinstance(load, PlatePointLoad):
        return _on_plate(shells, p, np.array([load.at]))
    if isinstance(load, Pressure):
        if len(plates) > _MOST_NAMED:
            return _thinned(shells, rows_in(shells, plates), _PRESSURE_PITCH * scene.extent)
        each = [_patch(scene, shells, surfaces.index[name], load, colour) for name in plates]
        return np.concatenate([one[0] for one in each]), np.concatenate([one[1] for one in each])
    if isinstance(load, EdgeLoad):
        i = edge_names(surfaces.given[p]).index(load.edge)
        ends = (TRIANGLE[[0, 1, 2, 0]] if surfaces.triangle[p] else SQUARE)[[i, (i + 1) % 4]]
    else:
        ends = np.array([load.from_, load.to])
    count = int(norm((ends[1] - ends[0]) * surfaces.extents[p]) / (PITCH * scene.extent))
    return _on_plate(shells, p, np.linspace(ends[0], ends[1], min(count, 60) + 2))


def _look(model: Model, load: AnyPlateLoad) -> tuple[str, str, str]:
    """Its colour, its unit and its words in the key."""
    force, length = model.units.force, model.units.length
    if isinstance(load, PlatePointLoad):
        return RED, force, ""
    if isinstance(load, Pressure):
        words = "pressure" + ", per area of projection" * (load.per == "projection")
        return VIOLET, unit_label("stress_top", model.units), words
    colour, per = (BLUE, "projection") if load.per == "projection" else (GREEN, "axis")
    return colour, f"{force}/{length}", f"load per length of {per}"


def plate_loads(scene: Scene, shells: Shells, name: str) -> None:
    """Arrows are to scale among loads of one unit. Loads that overlap are drawn each for itself."""
    model = scene.structure.model
    loads = sorted(_summed(model, name).items(), key=lambda pair: -norm(pair[1][:3]))
    if any(six[3:].any() for _, six in loads):
        scene.page.note("Moments on plates are not drawn.")
    if len(loads) > _MOST_DRAWN:
        scene.page.note(f"Of {len(loads)} loads on plates, {_MOST_DRAWN} are drawn.")
    greatest: dict[str, float] = {}
    labelled: set[str] = set()
    for load, six in loads[:: -(-len(loads) // _MOST_DRAWN) or 1]:
        if not (size := float(norm(six[:3]))):
            continue
        (colour, unit, key), point = _look(model, load), isinstance(load, PlatePointLoad)
        tips, rows = _places(scene, shells, load, colour)
        ways = (
            six[:3] @ shells.arrays.axes[rows] if load.axes == "local" else np.tile(six[:3], (len(rows), 1))
        )
        share = max(size / greatest.setdefault(unit, size), 0.3)
        arrows, tips = (
            ways / size * share * (POINT if point else DISTRIBUTED) * scene.extent,
            scene.project(tips),
        )
        draw_arrows(scene, tips, arrows, colour, 1.2 if point else 0.55)
        tails, middle = tips - scene.project(arrows), len(tips) // 2
        if isinstance(load, EdgeLoad | PlateLineLoad):
            scene.draw([tails], "spread", colors=colour, lw=0.8, zorder=4.5)
        if key:
            scene.page.key(key, color=colour, lw=1)
        if (words := f"{figures(size)} {unit}") not in labelled and len(labelled) < _MOST_LABELS:
            labelled.add(words)
            scene.panel.label(tails[middle], words, (tails - tips)[middle], colour, needed=len(labelled) < 4)


def soil_loads(scene: Scene, shells: Shells, name: str) -> None:
    """The pressure of earth and fill together, as its mean over a shell here and there."""
    model, forces = scene.structure.model, np.zeros((len(shells.area), 3))
    for case, factor in model.factors(name).items():
        for load in model.cases[case].loads:
            if isinstance(load, Earth | Fill) and (plates := model.plates_in(load.members)):
                forces += factor * soil_on_plates(load, shells, plates, ("cases", case))[..., :3].sum(axis=1)
    if not (loaded := np.flatnonzero(forces.any(axis=1))).size:
        return
    tips, rows = _thinned(shells, loaded, _PRESSURE_PITCH * scene.extent)
    pressure = forces[rows] / shells.area[rows, None]
    sizes, tips = norm(pressure), scene.project(tips)
    arrows = pressure / sizes.max() * POINT * scene.extent
    draw_arrows(scene, tips, arrows, _SOIL, 0.55)
    scene.page.key("earth and fill, per area of plate", color=_SOIL, lw=1)
    shaft, unit = scene.project(arrows[row := sizes.argmax()]), unit_label("stress_top", model.units)
    scene.panel.label(tips[row] - shaft, f"{figures(sizes[row], 3)} {unit} here", -shaft, _SOIL, needed=True)


def name_plates(scene: Scene, shells: Shells) -> None:
    surfaces = shells.grid.surfaces
    for p, name in enumerate(surfaces.names if len(surfaces.names) <= _MOST_NAMED else ()):
        point = _on_plate(shells, p, np.array([[0.3, 0.3]]))[0][0]
        scene.panel.label(scene.project(point), short(name, 20), (0, -1), GREY)

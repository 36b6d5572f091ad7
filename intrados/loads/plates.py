"""Loads on plates, as [shell, 4, 6] forces on the corners of the shells' middle surfaces."""

from collections.abc import Callable

import numpy as np

from intrados.elements.shell.shells import Shells
from intrados.geometry.plates.patches import GAUSS, Quadrature, over_patch, over_shells
from intrados.model import (
    REACTIONS,
    EdgeLoad,
    Model,
    PlateLineLoad,
    PlatePointLoad,
    Pressure,
    SelfWeight,
    Strain,
    Temperature,
)
from intrados.model.schema.plates import AnyPlateLoad, edge_names
from intrados.numerics.arrays import Floats, Ints, cross, norm, unit

# [point, 3] forces per area, from the points of the middle surface, their normals and their shells.
Intensity = Callable[[Floats, Floats, Ints], Floats]


def rows_in(shells: Shells, plates: list[str] | None) -> Ints:
    """The shells of these plates, or of all."""
    index = shells.grid.surfaces.index
    chosen = list(index.values()) if plates is None else [index[name] for name in plates]
    return np.flatnonzero(np.isin(shells.grid.plate, chosen))


def _on_corners(shells: Shells, points: Quadrature, forces: Floats) -> Floats:
    out = np.zeros((len(shells.area), 4, 6))
    np.add.at(out[..., : forces.shape[1]], points.shell, points.shapes[..., None] * forces[:, None])
    return out


def _areas(shells: Shells, points: Quadrature) -> tuple[Floats, Floats]:
    """The points on the true surface, and the area that each stands for, along its normal."""
    point, by_u, by_v = shells.grid.surfaces.shape(shells.grid.plate[points.shell], points.uv)
    return point, cross(by_u, by_v) * points.weights[:, None]


def spread_over(shells: Shells, rows: Ints, intensity: Intensity, parts: int = 1) -> Floats:
    """A force per area that varies over these shells, each integrated in so many `parts` a side."""
    points = over_shells(shells.grid, rows, parts)
    point, areas = _areas(shells, points)
    found = intensity(point + shells.arms[points.shell], unit(areas), points.shell)
    return _on_corners(shells, points, found * norm(areas)[:, None])


def weight_of(shells: Shells, rows: Ints) -> Floats:
    weight = shells.unit_weight * shells.thickness
    return spread_over(shells, rows, lambda point, normal, shell: np.outer(weight[shell], [0.0, 0.0, -1.0]))


def under_wheel(shells: Shells, p: int, at: Floats, size: Floats) -> Quadrature:
    """A patch of this `size` about a position, with weights that add up to 1. By an edge it is narrower."""
    surfaces = shells.grid.surfaces
    _, by_u, by_v = surfaces.shape(np.array([p]), at[None])
    room = np.minimum(at, (1 - at.sum()) / 2 if surfaces.triangle[p] else 1 - at).clip(0)
    if surfaces.triangle[p] and at.sum() > 1 - 1e-6:
        at = at + 1e-6 * (1 / 3 - at)  # so that a point at a corner covers some of the plate
    half = np.minimum(size / 2 / norm(np.concatenate([by_u, by_v])), room)
    points = over_patch(shells.grid, p, at - half, at + half)
    return points._replace(weights=points.weights / points.weights.sum())


def _along_edge(shells: Shells, p: int, edge: int) -> tuple[Quadrature, Floats]:
    """Its Gauss points, and the step in (u, v) that each stands for."""
    shell, side = (one.repeat(2) for one in shells.grid.along_edge(p, edge))
    far, eye = np.tile(GAUSS[:2, :1], (len(shell) // 2, 1)), np.eye(4)
    shapes, uv = (1 - far) * eye[side] + far * eye[(side + 1) % 4], shells.grid.uv
    points = Quadrature(shell, shapes, np.einsum("pn,pni->pi", shapes, uv[shell]), np.ones(len(shell)))
    return points, (uv[shell, (side + 1) % 4] - uv[shell, side]) / 2


def _measured(model: Model, shells: Shells, load: AnyPlateLoad) -> tuple[Quadrature, Floats]:
    """Its points, and [point, 6] or [point, 1] what each component is multiplied by there."""
    grid, p = shells.grid, shells.grid.surfaces.index.get(load.plate, -1)
    if isinstance(load, PlatePointLoad):
        size = np.array(load.size or (grid.surfaces.averaging[p],) * 2)
        points = under_wheel(shells, p, np.array(load.at), size)
        return points, points.weights[:, None]
    if isinstance(load, Pressure):
        if load.from_ or load.to:
            points = over_patch(grid, p, np.array(load.from_ or (0.0, 0.0)), np.array(load.to or (1.0, 1.0)))
        else:
            points = over_shells(grid, rows_in(shells, model.plates_in([load.plate])))
        areas = _areas(shells, points)[1]
        return points, np.tile(np.abs(areas), 2) if load.per == "projection" else norm(areas)[:, None]
    if isinstance(load, EdgeLoad):
        points, steps = _along_edge(shells, p, edge_names(grid.surfaces.given[p]).index(load.edge))
    else:
        assert isinstance(load, PlateLineLoad)
        points = over_patch(grid, p, np.minimum(load.from_, load.to), np.maximum(load.from_, load.to))
        steps = np.outer(points.weights, np.not_equal(load.from_, load.to))
    _, by_u, by_v = grid.surfaces.shape(grid.plate[points.shell], points.uv)
    lengths = steps[:, :1] * by_u + steps[:, 1:] * by_v
    if load.per != "projection":
        return points, norm(lengths)[:, None]
    seen = np.column_stack([np.hypot(*np.delete(lengths, i, axis=1).T) for i in range(3)])
    return points, np.column_stack([seen, norm(lengths)[:, None].repeat(3, axis=1)])


def forces_of(model: Model, shells: Shells, load: AnyPlateLoad) -> Floats:
    points, measures = _measured(model, shells, load)
    forces = measures * [getattr(load, key, None) or 0.0 for key in REACTIONS]
    if load.axes == "local":
        forces = (forces.reshape(-1, 2, 3) @ shells.arrays.axes[points.shell]).reshape(-1, 6)
    return _on_corners(shells, points, forces)


def on_plates(model: Model, shells: Shells, load: object) -> tuple[list[Floats], list[Floats]]:
    """The forces and the free deformations that any load gives the shells: none of either, or one."""
    if isinstance(load, Pressure | EdgeLoad | PlateLineLoad | PlatePointLoad):
        return [forces_of(model, shells, load)], []
    if not isinstance(load, SelfWeight | Temperature | Strain):
        return [], []
    if not len(rows := rows_in(shells, None if load.members is None else model.plates_in(load.members))):
        return [], []
    if isinstance(load, SelfWeight):
        return [weight_of(shells, rows)], []
    strains = np.zeros((2, len(shells.area)))
    if isinstance(load, Strain):
        strains[0, rows] = load.value
    else:
        strains[:, rows] = np.outer([load.change or 0.0, load.gradient_z or 0.0], shells.alpha[rows])
    return [], [shells.deformation(*strains)]

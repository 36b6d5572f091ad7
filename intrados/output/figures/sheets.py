"""Plates laid out on the page so that none hides another: in plan, in their own plane, or developed."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from intrados.model.wording import few
from intrados.numerics.arrays import Bools, Floats, Ints, cross, norm, unit
from intrados.numerics.sparsity import components

if TYPE_CHECKING:
    from intrados.elements.shell.shells import Shells
    from intrados.geometry.plates.surfaces import Surfaces

_LEVEL = np.cos(np.radians(20))  # a plate that slopes less is seen in plan
_STEEPEST_CELL = 0.2  # the upward part of its normal, in a vault from a mesh file that is seen in plan
_PARALLEL = np.cos(np.radians(1))
_MOST_SHEETS = 6
_STRIPS = 256


class Sheet(NamedTuple):
    """`project` takes [point, 3] points in space to the page."""

    rows: Ints  # among the shells that stand
    project: Callable[[Floats], Floats]
    names: tuple[str, str]  # of the page's two axes
    title: str
    in_plan: bool = False


def _unrolled(surfaces: "Surfaces", p: int) -> Floats:
    """[ruling, 2 ends, 2] on the page, strip by strip, with every length kept and the rulings upright."""
    uv = np.column_stack([np.linspace(0, 1, _STRIPS + 1).repeat(2), np.tile([1.0, 0.0], _STRIPS + 1)])
    points = surfaces.point(np.full(len(uv), p), uv)
    flat = [1j * float(norm(points[1] - points[0])), 0j]
    for i in range(2, len(points)):
        side, step = points[i - 1] - points[i - 2], points[i] - points[i - 2]
        turned = complex(side @ step, float(norm(cross(side, step))) * (-1) ** i) / (side @ side)
        flat.append(flat[-2] + (flat[-1] - flat[-2]) * turned)
    ends = np.reshape(flat, (-1, 2))[:, ::-1]
    upright = np.diff(ends).sum()
    ends = ends * 1j * abs(upright) / upright
    return np.stack([ends.real, ends.imag], axis=-1)


def _developed(surfaces: "Surfaces", p: int, rulings: Floats, points: Floats) -> Floats:
    u, v = surfaces.locate(np.full(len(points), p), points)[0].T
    ends = [np.interp(u * _STRIPS, np.arange(_STRIPS + 1), one) for one in rulings.reshape(-1, 4).T]
    return np.asarray(((1 - v) * np.array(ends[:2]) + v * np.array(ends[2:])).T)


def _along(ways: Floats, points: Floats) -> Floats:
    return points @ ways.T


def _ways(normal: Floats) -> Floats:
    """The directions that point right and up on the page."""
    if normal[2] == 1:
        return np.eye(3)[:2]
    right = unit(cross(np.eye(3)[2], normal))
    up = cross(normal, right)
    return np.array([right * np.sign(right[np.abs(right).argmax()]), up * np.sign(up[2])])


def _layers(shells: "Shells", rows: Ints, ways: Floats, normal: Floats) -> list[Ints]:
    """Parts that are not joined share a sheet, unless one would hide the other."""
    points, nodes = shells.grid.points, shells.grid.nodes[shells.rows[rows]]
    part = components(len(points), nodes[:, [0, 1, 0, 2, 0, 3]].reshape(-1, 2))[nodes[:, 0]]
    layers: list[list[tuple[Ints, Floats, Floats, float]]] = []
    slack = 1e-6 * np.ptp(points, axis=0).max()
    for one in np.unique(part):
        own = points[nodes[part == one].ravel()]
        seen, depth = own @ ways.T, float(own[0] @ normal)
        low, high = seen.min(axis=0) + slack, seen.max(axis=0) - slack
        for layer in layers:
            if all(abs(depth - d) < slack or (low > b).any() or (high < a).any() for _, a, b, d in layer):
                break
        else:
            layers.append(layer := [])
        layer.append((rows[part == one], low, high, depth))
    return [np.sort(np.concatenate([one[0] for one in layer])) for layer in layers]


def _level(surfaces: "Surfaces", plate: Ints, upward: Floats) -> Bools:
    """Whether each shell is seen in plan."""
    level, cell = ~np.isin(plate, plate[np.abs(upward) < _LEVEL]), surfaces.is_cell[plate]
    vault = (upward[cell] > _STEEPEST_CELL).all() or (upward[cell] < -_STEEPEST_CELL).all()
    return np.asarray(level | (cell & vault))


def _sheets(shells: "Shells", rows: Ints) -> Iterator[Sheet]:
    surfaces, plates = shells.grid.surfaces, shells.grid.plate[shells.rows]
    plate, normals = plates[rows], shells.arrays.axes[shells.rows[rows], 2]
    level = _level(surfaces, plate, normals[:, 2])

    def named(some: Ints) -> str:
        own = np.unique(plates[some])
        return "" if surfaces.is_cell[own].all() else few([surfaces.names[p] for p in own], 3)

    def flat(some: Ints, normal: Floats) -> Iterator[Sheet]:
        ways = _ways(normal)
        x, y = (
            "XYZ"[way.argmax()] if way.max() > 1 - 1e-9 else f"{words} the plate"
            for way, words in zip(ways, ("along", "up"), strict=True)
        )
        for layer in _layers(shells, some, ways, normal):
            yield Sheet(layer, partial(_along, ways), (x, y), named(layer), normal[2] == 1)

    if level.any():
        yield from flat(rows[level], np.eye(3)[2])
    for p in np.unique(plate[~level & surfaces.curved[plate]]).tolist():
        own, project = rows[plate == p], partial(_developed, surfaces, p, _unrolled(surfaces, p))
        yield Sheet(own, project, ("along the curve", "across"), f"{named(own)}, developed")
    left = ~level & ~surfaces.curved[plate]
    while left.any():
        normal = normals[left.argmax()]
        alike = left & (np.abs(normals @ normal) > _PARALLEL)
        yield from flat(rows[alike], normal)
        left &= ~alike


def sheets_of(shells: "Shells", rows: Ints) -> list[Sheet]:
    """For these among the shells that stand; or none, if they lie in too many planes."""
    found = []
    for sheet in _sheets(shells, rows):
        found.append(sheet)
        if len(found) > _MOST_SHEETS:
            return []
    return found

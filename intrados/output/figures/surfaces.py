"""Plates in a scene, where the nearer hide the farther."""

from typing import TYPE_CHECKING, Any, cast

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from numpy.typing import ArrayLike

from intrados.fem.structure.plates import held_edges
from intrados.numerics.arrays import Floats, Ints, cross, expand, keys, unit
from intrados.output.figures.page import AMBER, Style

if TYPE_CHECKING:
    from intrados.elements.shell.shells import Shells

HELD_LOOK: Style = {"color": AMBER, "lw": 3.0}
_LIGHT = unit(np.array([0.3, -0.35, 0.9]))
_MOST_POLYGONS = 600  # beyond which they go into a vector file as one image


def triangles(cells: Ints) -> Ints:
    """[triangle, 3] of [shell, 4] cells."""
    return np.concatenate([cells[:, :3], cells[cells[:, 2] != cells[:, 3]][:, [0, 2, 3]]])


def rim(cells: Ints) -> Ints:
    """[side, 2] the sides that only one of these [shell, 4] cells has."""
    sides = np.sort(np.column_stack([cells.ravel(), np.roll(cells, -1, axis=1).ravel()]))
    _, first, count = np.unique(keys(*sides.T), return_index=True, return_counts=True)
    sides = sides[first[count == 1]]
    return np.asarray(sides[sides[:, 0] != sides[:, 1]])


def held_sides(shells: "Shells") -> Ints:
    """[side, 2] the nodes along the supported edges."""
    return np.concatenate([np.empty((0, 2), np.int64), *(edge.rim for edge in held_edges(shells))])


def seam_sides(shells: "Shells") -> Ints:
    """[side, 2] the plates' nodes along the beams that are joined to them."""
    row, side, _ = shells.grid.seams
    return np.asarray(shells.grid.sides(row, side)[shells.standing[row]])


def separate(ends: Floats) -> Floats:
    """[line, 2, n] straight lines as one path, with a row of NaN after each."""
    return np.pad(ends, ((0, 0), (0, 1), (0, 0)), constant_values=np.nan).reshape(-1, ends.shape[2])


def bands(corners: Floats, values: Floats, levels: Floats) -> tuple[Floats, Ints, Ints]:
    """[triangle, 3, n] corners cut at the levels: [polygon, 5, n], with each one's band and triangle."""
    order = values.argsort(axis=1)
    corners, values = np.take_along_axis(corners, order[..., None], 1), np.take_along_axis(values, order, 1)
    low, high = (np.searchsorted(levels, values[:, ::2], side="right") - 1).clip(0, len(levels) - 2).T
    which, step = expand(high - low + 1)
    band, (a, b, c), (least, middle, most) = low[which] + step, corners[which].swapaxes(0, 1), values[which].T
    start, end = levels[band].clip(least, most), levels[band + 1].clip(least, most)

    def share(level: Floats, first: Floats, last: Floats, if_equal: ArrayLike) -> Floats:
        found = ((level - first) / np.where(last > first, last - first, 1.0)).clip(0, 1)
        return np.where(last > first, found, if_equal)[:, None]

    def by_middle(level: Floats, first: ArrayLike, second: ArrayLike) -> Floats:
        to_b, to_c = share(level, least, middle, first), share(level, middle, most, second)
        return np.asarray(a + to_b * (b - a) + to_c * (c - b))

    # A side with one value all along belongs whole to the first polygon of its triangle, or to the last.
    is_first, is_last, knee = step == 0, band == high[which], middle.clip(start, end)
    direct = [a + share(start, least, most, 0) * (c - a), a + share(end, least, most, 1) * (c - a)]
    bent = [by_middle(end, 1, is_last), by_middle(knee, 1, 0), by_middle(start, ~is_first, 0)]
    return np.stack([*direct, *bent], axis=1), band, which


def lit(polygons: Floats, colours: ArrayLike) -> Floats:
    """[polygon, 3] the colours, darker where a [polygon, 4, 3] shell faces away from the light."""
    normals = unit(cross(polygons[:, 2] - polygons[:, 0], polygons[:, 3] - polygons[:, 1]))
    return np.asarray(np.asarray(colours)[..., :3] * (0.8 + 0.2 * np.abs(normals @ _LIGHT))[:, None])


def fill(axes: Axes, ways: Floats, polygons: Floats, colours: Floats, zorder: float = 2) -> None:
    """[polygon, corner, 3] in space, each with its colour. `ways` point right and up on the page."""
    order = np.argsort(polygons.mean(axis=1) @ cross(*ways), kind="stable")
    seen, colours = polygons[order] @ ways.T, colours[order]
    look: Style = {"facecolors": colours, "edgecolors": colours, "linewidths": 0.4, "zorder": zorder}
    drawn = PolyCollection(cast(Any, seen), label="_plates", rasterized=len(seen) > _MOST_POLYGONS, **look)
    axes.add_collection(drawn, autolim=False)
    axes.update_datalim(seen.reshape(-1, 2))


def outlines(shells: "Shells", cells: Ints) -> Ints:
    """[side, 2] the rim of each plate among the cells of the shells that stand; of a mesh file's, as one."""
    plate = shells.grid.plate[shells.rows]
    part, count = np.where(shells.grid.surfaces.is_cell[plate], 0, plate + 1), cells.max() + 1
    return np.asarray(rim(cells + count * part[:, None]) % count)

"""A slab with a hinge across it wherever the ribs carry it."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from intrados.elements.shell.shells import Shells
from intrados.errors import SolveError
from intrados.fem.structure.structure import Structure
from intrados.geometry.plates.grid import side_numbers
from intrados.loads.table import Loads
from intrados.numerics.arrays import Bools, Floats, Ints, cross, dot, unit
from intrados.numerics.sparsity import components

_LEFT = 1e-9  # of the stiffness that a hinge takes away, so that no node is free to turn


class HingeLines(NamedTuple):
    nodes: Bools  # [node of the skeleton] on a line
    axes: Floats  # [node, 3] along its line, towards +Y


def nodes_of_shells(structure: Structure, shells: Shells) -> Ints:
    """[shell, 4] with a beam's node in place of one that slips on it."""
    own = structure.skeleton.alias.copy()
    own[shells.connections.nodes[:, 1]] = own[shells.connections.nodes[:, 0]]
    return np.asarray(own[shells.grid.nodes])


def hinge_lines(
    structure: Structure, shells: Shells, slab: Bools, carried: Ints, across: Bools
) -> HingeLines:
    """The lines of the mesh that cross the slab from the `carried` nodes, or from members `across` at those.

    They follow the plates, and so are radial in a curved deck and skew in a skew one.
    """
    grid, skeleton, nodes = shells.grid, structure.skeleton, nodes_of_shells(structure, shells)[slab]
    ends = np.stack([nodes, np.roll(nodes, -1, axis=1)], axis=-1)
    chords = np.diff(skeleton.points[ends], axis=2)[:, :, 0]
    outline = grid.surfaces.outline[grid.plate[slab]]
    lengthwise = np.abs(unit(outline[:, [1, 3]] - outline[:, :1])[..., 0]).argmax(axis=1)
    steps = (np.roll(grid.uv[slab], -1, axis=1) - grid.uv[slab])[np.arange(len(nodes)), :, lengthwise]
    square = np.abs(chords[..., 0]) <= 1e-6 * structure.size
    level = np.where(grid.surfaces.triangle[grid.plate[slab], None], square, square | (np.abs(steps) < 1e-9))
    real, number = ends[..., 0] != ends[..., 1], side_numbers(nodes)
    once = np.unique(number[level & real], return_index=True)[1]
    sides, chords = ends[level & real][once], chords[level & real][once]
    root = components(
        len(skeleton.points), np.concatenate([sides, structure.seams[1][across[skeleton.segments.member]]])
    )
    marked, axes = np.isin(root, root[carried]), np.zeros(skeleton.points.shape)
    np.add.at(axes, sides, (unit(chords) * np.sign(chords[:, 1:2]))[:, None])
    count, rim = (
        np.bincount(sides.ravel(), minlength=len(root)),
        ends[real & (np.bincount(number.ravel())[number] == 1)],
    )
    if len(stops := np.setdiff1d(nodes[marked[nodes] & (count[nodes] != 2)], rim[count[rim] == 1])):
        cause = f"no line of its mesh runs straight across it at {structure.describe(int(stops[0]))}"
        raise SolveError(
            f"the slab cannot be hinged, as {cause}. Give it such a line wherever the ribs carry it"
        )
    return HingeLines(marked, axes)


def sides_of(structure: Structure, shells: Shells, lines: HingeLines) -> Floats:
    """[shell, 4] positive where a shell lies towards +X of the line at that corner; zero off the lines."""
    nodes, points = nodes_of_shells(structure, shells), structure.skeleton.points
    away = points[nodes].mean(axis=1, keepdims=True) - points[nodes]
    return np.asarray(cross(away, lines.axes[nodes])[..., 2] * lines.nodes[nodes])


def hinged(structure: Structure, shells: Shells, slab: Bools, lines: HingeLines, freed: Bools) -> Shells:
    """The [shell, 4] `freed` corners turn freely about their line.

    The slab comes down to its nodes, or its force would make a couple with that of the beams at each hinge.
    """
    rows, arrays = np.flatnonzero(freed.any(axis=1)), shells.arrays
    stiffness = arrays.stiffness[arrays.shape[rows]].swapaxes(2, 3).reshape(-1, 24, 24)
    axes = lines.axes[nodes_of_shells(structure, shells)[rows]] @ arrays.axes[rows].swapaxes(1, 2)
    for corner in range(4):
        own = np.flatnonzero(freed[rows, corner] & ((corner < 3) | ~shells.grid.triangle[rows]))
        turn = np.zeros((len(own), 24))
        turn[:, 6 * corner + 3 : 6 * corner + 5] = axes[own, corner, :2]
        forces = (stiffness[own] @ turn[..., None])[..., 0]
        stiffness[own] -= (1 - _LEFT) * forces[..., None] * (forces / dot(forces, turn)[:, None])[:, None]
    shape, offset = arrays.shape.copy(), np.where(slab, 0.0, shells.offset)
    shape[rows] = len(arrays.stiffness) + np.arange(len(rows))
    every = np.concatenate([arrays.stiffness, stiffness.reshape(-1, 4, 6, 4, 6).swapaxes(2, 3)])
    arrays = arrays._replace(offset=offset, shape=shape, stiffness=np.ascontiguousarray(every))
    return replace(shells, arrays=arrays, offset=offset)


def where_they_were(loads: Loads, whole: Structure, alone: Structure) -> Loads:
    """With the couples that make up for the slab's having come down."""
    before, now = whole.layout.shells, alone.layout.shells
    if loads.on_shells is None or not before or not now:
        return loads
    moved = loads.on_shells.copy()
    moved[..., 3:] += cross((before.arms - now.arms)[:, None], moved[..., :3])
    return loads._replace(on_shells=moved)

"""Divides the blocks into shells, numbers their nodes, and joins those to the beams.

The model's nodes keep their numbers, and the further nodes of the plates follow them.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from intrados.errors import Fault, ModelError
from intrados.geometry.layout import Geometry
from intrados.geometry.plates.blocks import Blocks
from intrados.geometry.plates.connections import Connections, Joined, connections_of
from intrados.geometry.plates.contents import members_at, nearest_on, on_members
from intrados.geometry.plates.joints import Seams
from intrados.geometry.plates.surfaces import SQUARE, TRIANGLE, Surfaces
from intrados.model.limits import MAX_SHELLS
from intrados.numerics.arrays import Bools, Floats, Ints, cross, expand, keys, norm, snap
from intrados.numerics.sparsity import components


class Splices(NamedTuple):
    """The nodes that the plates put on members."""

    member: Ints
    t: Floats
    node: Ints
    aside: Bools  # it lies just off the member, so an arm joins them


@dataclass(frozen=True)
class Grid:
    """Shells are in order of plate. A triangle repeats its third corner."""

    blocks: Blocks
    level: int
    points: Floats  # [node, 3]
    nodes: Ints  # [shell, 4]
    block: Ints  # [shell]
    plate: Ints
    uv: Floats  # [shell, 4, 2]
    seams: Seams
    on_beams: Ints  # [seam, 2] the beam's nodes, which are the shell's unless there are `connections`
    splices: Splices
    connections: Connections

    @property
    def surfaces(self) -> Surfaces:
        return self.blocks.surfaces

    @cached_property
    def triangle(self) -> Bools:
        return np.asarray(self.nodes[:, 2] == self.nodes[:, 3])

    def rows_of(self, p: int) -> Ints:
        """The shells of a plate."""
        return np.arange(*np.searchsorted(self.plate, [p, p + 1]))

    def sides(self, shell: Ints, side: Ints) -> Ints:
        """[side, 2] the nodes at its ends."""
        return ends_of(self.nodes, shell, side)

    def along_edge(self, p: int, edge: int) -> tuple[Ints, Ints]:
        """The shells on an edge of a plate, which is numbered from AB, and their sides there."""
        outline, rows = TRIANGLE[[0, 1, 2, 0]] if self.surfaces.triangle[p] else SQUARE, self.rows_of(p)
        start, (du, dv) = outline[edge], outline[(edge + 1) % 4] - outline[edge]
        on = np.abs((self.uv[rows] - start) @ [dv, -du]) < 1e-9
        shell, side = np.nonzero(
            on & np.roll(on, -1, axis=1) & ~(self.triangle[rows, None] & (np.arange(4) == 2))
        )
        return rows[shell], side


def ends_of(corners: Ints, row: Ints, side: Ints) -> Ints:
    """[side, 2] from [row, 4] corners."""
    return np.column_stack([corners[row, side], corners[row, (side + 1) % 4]])


def side_numbers(nodes: Ints) -> Ints:
    """[shell, side] a number that the shells on one side have in common."""
    ends = np.sort(np.stack([nodes, np.roll(nodes, -1, axis=1)], axis=-1)) @ [nodes.max() + 1, 1]
    return np.asarray(np.unique(ends, return_inverse=True)[1].reshape(-1, 4))


def _pattern(triangle: bool, first: int, second: int) -> tuple[Floats, Ints, list[Ints]]:
    """One block: [point, 4] weights of its corners, [shell, 4] points, and the shells along each side."""
    i, j = (one.ravel() for one in np.meshgrid(np.arange(first + 1), np.arange(second + 1), indexing="ij"))
    s, t = i / first, j / second
    low = np.flatnonzero((i < first) & (j < second))
    cells = low[:, None] + np.array([0, second + 1, second + 2, 1])
    if not triangle:
        weights = np.column_stack([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t])
        sides = j[low] == 0, i[low] == first - 1, j[low] == second - 1, i[low] == 0
        return weights, cells, [np.flatnonzero(one) for one in sides]
    upright, inside = low[(i + j)[low] < first], i + j <= first
    cells = np.concatenate(
        [cells[(i + j)[low] < first][:, [0, 1, 3, 3]], cells[(i + j)[low] < first - 1][:, [2, 3, 1, 1]]]
    )
    sides = j[upright] == 0, (i + j)[upright] == first - 1, upright < 0, i[upright] == 0
    weights = np.column_stack([1 - s - t, s, t, 0 * t])[inside]
    return weights, (np.cumsum(inside) - 1)[cells], [np.flatnonzero(one) for one in sides]


def _divided(blocks: Blocks, level: int) -> tuple[Floats, Ints, Ints, Floats, Seams]:
    """The vertices and the points of every block; each shell's block, points and positions; and its seams."""
    kinds = np.column_stack([blocks.vertices[:, 2] == blocks.vertices[:, 3], blocks.parts(level)])
    distinct, kind = np.unique(kinds, axis=0, return_inverse=True)
    sizes, kind, surfaces = kinds[:, 1] * kinds[:, 2], kind.ravel(), blocks.surfaces
    (block, _), start = expand(sizes), np.cumsum(sizes) - sizes
    corners, uv = np.empty((len(block), 4), dtype=np.int64), np.empty((len(block), 4, 2))
    points, count, seams = [blocks.points], len(blocks.points), [np.empty((3, 0), dtype=np.int64)]
    for k, (triangle, first, second) in enumerate(distinct.tolist()):
        own, (weights, cells, sides) = np.flatnonzero(kind == k), _pattern(triangle, first, second)
        found, positions, plate = (
            weights @ blocks.points[blocks.vertices[own]],
            weights @ blocks.uv[own],
            blocks.plate[own],
        )
        if (bent := surfaces.curved[plate]).any():
            true = surfaces.point(plate[bent].repeat(len(weights)), positions[bent].reshape(-1, 2))
            at_corners = surfaces.point(plate[bent].repeat(4), blocks.uv[own[bent]].reshape(-1, 2))
            found[bent] += true.reshape(-1, len(weights), 3) - weights @ at_corners.reshape(-1, 4, 3)
        if (cut := ~bent & ~is_rectangle(blocks.uv[own]) & ~surfaces.triangle[plate]).any():
            located = surfaces.locate(plate[cut].repeat(len(weights)), found[cut].reshape(-1, 3))[0]
            located, even = located.reshape(-1, len(weights), 2), positions[cut]
            positions[cut] = np.where(np.minimum(even, 1 - even) < 1e-12, even, located)
        rows = start[own, None] + np.arange(len(cells))
        corners[rows], uv[rows] = (
            count + len(weights) * np.arange(len(own))[:, None, None] + cells,
            positions[:, cells],
        )
        points, count = [*points, found.reshape(-1, 3)], count + len(own) * len(weights)
        for side, shells in enumerate(sides):
            seam = np.flatnonzero((kind[blocks.seams.row] == k) & (blocks.seams.side == side))
            found_rows = (start[blocks.seams.row[seam], None] + shells).ravel()
            member = blocks.seams.member[seam].repeat(len(shells))
            seams.append(np.array([found_rows, np.full(len(member), side), member]))
    return np.concatenate(points), block, corners, uv, Seams(*np.concatenate(seams, axis=1))


def is_rectangle(uv: Floats) -> Bools:
    """Whether the [row, 4, 2] corners are those of a rectangle, in the order of the plate's own."""
    boxed = np.where(SQUARE == 0, uv.min(axis=1, keepdims=True), uv.max(axis=1, keepdims=True))
    return np.asarray((np.abs(uv - boxed) < 1e-12).all(axis=(1, 2)))


def _narrowest(points: Floats, nodes: Ints) -> Floats:
    """[node] about the least width of the shells that meet there."""
    corners, out = points[nodes], np.full(len(points), np.inf)
    area = norm(cross(corners[:, 2] - corners[:, 0], corners[:, 3] - corners[:, 1])) / 2
    np.minimum.at(out, nodes, (area / norm(np.roll(corners, -1, axis=1) - corners).max(axis=1))[:, None])
    return out


def _nearest_joints(geometry: Geometry, member: Ints, t: Floats) -> tuple[Floats, Ints]:
    """The parameter and the number of the nearest node that each member is given with."""
    every, carried = np.arange(len(geometry.ends)), [complex(*place) for place in geometry.carried.values()]
    joints = np.append(keys(every.repeat(2), np.tile([0.0, 1.0], len(every))), carried)
    order, places = np.argsort(joints), keys(member, t)
    after = joints[order].searchsorted(places).clip(1, len(joints) - 1)
    low, high = order[after - 1], order[after]
    nearest = np.where(
        (joints[low].real == member) & (t - joints[low].imag < joints[high].imag - t), low, high
    )
    return joints[nearest].imag, np.array([*geometry.ends.ravel(), *geometry.carried], np.int64)[nearest]


def _splices(geometry: Geometry, points: Floats, nodes: Ints, seams: Seams, tolerance: Floats) -> Splices:
    """The further nodes are moved onto their members, in place, unless that would spoil a narrow shell."""
    members, given = geometry.members, len(geometry.points)
    ends = ends_of(nodes, seams.row, seams.side).ravel()
    first = np.unique(seams.member.repeat(2) * len(points) + ends, return_index=True)[1]
    member, node = seams.member[first // 2], ends[first]
    t, least = nearest_on(members, member, points[node]), tolerance[first // 2] / norm(members.chord[member])
    joint_t, joint = _nearest_joints(geometry, member, t)
    new = node != joint
    # A node that a spring or a beam joins to the member's own, close by, must not be tied to it as well.
    if len(twins := np.flatnonzero(new & (node < given) & (np.abs(t - joint_t) < 50 * least))):
        at = members_at(geometry)
        new[twins] = [set(at[node[i]]).isdisjoint(at[joint[i]]) for i in twins.tolist()]
    way = np.where((joint_t == 1) | (t < joint_t), -1.0, 1.0)
    t = np.where((np.abs(t - joint_t) < least / 4), joint_t + way * least / 4, t)
    member, t, node = member[new], snap(t[new]), node[new]
    found = on_members(members, member, t)
    free = (node >= given) & (norm(points[node] - found) < _narrowest(points, nodes)[node] / 20)
    points[node[free]] = found[free]
    return Splices(member, t, node, norm(points[node] - found) > 1e-10 * geometry.size)


def grid_of(geometry: Geometry, blocks: Blocks, level: int, shears: Bools) -> Grid:
    """`shears` marks the members that have shear strain."""
    if (count := blocks.count(level)) > MAX_SHELLS:
        cause = f"the plates would have {count} shells, and the limit is {MAX_SHELLS}"
        raise ModelError([Fault(("plates",), f"{cause}; give fewer `divisions`")])
    found, block, corners, uv, seams = _divided(blocks, level)
    same = KDTree(found).query_pairs(1e-9 * geometry.size, output_type="ndarray").astype(np.int64)
    first, distinct = np.unique(components(len(found), same)[corners], return_inverse=True)
    number = np.append(blocks.node, np.full(len(found), -1))[first]
    points = np.concatenate([geometry.points, found[first[number < 0]]])
    number[number < 0] = np.arange(len(geometry.points), len(points))
    nodes, plate, surfaces = number[distinct].reshape(-1, 4), blocks.plate[block], blocks.surfaces
    on_beams = ends_of(nodes, seams.row, seams.side)
    splices = _splices(geometry, points, nodes, seams, surfaces.tolerance[plate[seams.row]])
    stiffness = np.array([one.connection or np.inf for one in surfaces.given])[plate[seams.row]]
    apart = np.array([bool(one.offset) for one in surfaces.given])[plate[seams.row]]
    apart |= geometry.members.offset[seams.member].any(axis=1)
    joined = Joined(seams.row, on_beams, stiffness, shears[seams.member], apart)
    connections, own = connections_of(points, nodes, joined), np.arange(len(points))
    own[connections.nodes[:, 0]] = connections.nodes[:, 1]
    points = np.concatenate([points, points[connections.nodes[:, 0]]])
    return Grid(blocks, level, points, own[nodes], block, plate, uv, seams, on_beams, splices, connections)

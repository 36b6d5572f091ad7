"""Puts the model's nodes and beams on the vertices and the sides of the blocks."""

from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from intrados.errors import Fault, ModelError
from intrados.geometry.layout import Geometry
from intrados.geometry.plates.contents import EDGE, Contents, Lines, members_at
from intrados.geometry.plates.stations import Stations
from intrados.model import Model
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints, norm
from intrados.numerics.sparsity import components


class Seams(NamedTuple):
    """Sides that lie on beams. Side i runs from corner i to the next."""

    row: Ints  # of a block, or of a shell
    side: Ints
    member: Ints


def _refuse_twins(
    geometry: Geometry, nodes: list[int], at: dict[int, list[int]], corners: set[int], discrete: Bools
) -> None:
    """One node at a vertex is joined to the plate, so members must lead from it to others that have any."""
    pairs = list(combinations(range(len(nodes)), 2))
    shared = {(i, j): set(at[nodes[i]]).intersection(at[nodes[j]]) for i, j in pairs}
    root = components(len(nodes), np.array([pair for pair in pairs if shared[pair]], np.int64).reshape(-1, 2))
    for i, j in pairs:
        first, second = (shown(list(geometry.node_index)[nodes[k]]) for k in (i, j))
        apart = norm(geometry.points[nodes[i]] - geometry.points[nodes[j]])
        where = f"only {apart:.2g} apart" if apart > 1e-9 * geometry.size else "at one point"
        if {nodes[i], nodes[j]} <= corners and all(discrete[m] for m in shared[i, j]):
            cause, mend = f"are corners of plates {where}", "use one node to join them, or leave a gap"
        elif root[i] != root[j] and at[nodes[i]] and at[nodes[j]]:
            cause = f"lie in a plate {where}"
            mend = "use one node for both, move them apart, or list the members of one under `loose`"
        else:
            continue
        place = ("nodes", list(geometry.node_index)[nodes[j]])
        raise ModelError([Fault(place, f"nodes {first} and {second} {cause}; {mend}")])


def model_nodes(
    model: Model, geometry: Geometry, stations: Stations, contents: Contents, points: Floats, discrete: Bools
) -> tuple[Ints, Ints]:
    """The node at each vertex; and [pair, 2] each node with no member that falls on another, with that other.

    Of several that have members, it is a corner, or one of a beam in the plate, or one off the ground.
    """
    surfaces, (node, first) = stations.surfaces, np.unique(contents.node, return_index=True)
    plate, places = contents.plate[first], geometry.points[node]
    if len(inner := np.flatnonzero(~np.isin(node, surfaces.corners))):
        uv = stations.nearest(plate[inner], surfaces.locate(plate[inner], places[inner])[0])
        places[inner] = surfaces.point(plate[inner], uv)
    vertex, out = np.asarray(KDTree(points).query(places)[1]), np.full(len(points), -1)
    out[vertex] = node
    rivals: dict[int, list[int]] = defaultdict(list)
    for i in np.flatnonzero(np.bincount(vertex)[vertex] > 1).tolist():
        rivals[int(vertex[i])].append(int(node[i]))
    if not rivals:
        return out, np.empty((0, 2), dtype=np.int64)
    at, corners = members_at(geometry), set(surfaces.corners.ravel().tolist())
    joined, supported = set(contents.lines.member), {geometry.node_index[name] for name in model.supports}

    def rank(n: int) -> tuple[bool, ...]:
        return bool(at[n]), n in corners, not joined.isdisjoint(at[n]), n not in supported

    for v, own in rivals.items():
        _refuse_twins(geometry, own, at, corners, discrete)
        out[v] = max(own, key=rank)
    merged = [(n, out[v]) for v, own in rivals.items() for n in own if n != out[v] and not at[n]]
    return out, np.array(merged, dtype=np.int64).reshape(-1, 2)


def seams_of(
    stations: Stations, lines: Lines, plate: Ints, uv: Floats, vertices: Ints
) -> tuple[Seams, Bools]:
    """Also the lines that are broken: beams with no row of sides, and edges that are not joined all along."""
    line, corner, along, _ = stations.on_lines(lines, plate.repeat(4), uv.reshape(-1, 2))
    labels = line * vertices.size + corner
    order, wanted = np.argsort(labels), labels - corner % 4 + (corner + 1) % 4
    ahead = order[np.searchsorted(labels[order], wanted).clip(max=len(labels) - 1)]
    sides = np.sort([vertices, np.roll(vertices, -1, axis=1)], axis=0).reshape(2, -1)
    on = (labels[ahead] == wanted) & (sides[0, corner] != sides[1, corner])
    line, corner, lengths = line[on], corner[on], np.abs(along[ahead] - along)[on]
    side = np.unique(sides[0] * vertices.size + sides[1], return_inverse=True)[1]
    plates = np.bincount(np.unique(side * len(plate) + plate.repeat(4)) // len(plate))  # at each side
    once = np.unique(line * vertices.size + side[corner], return_index=True)[1]
    covered = np.bincount(line[once], lengths[once], len(lines.plate))
    beam, alone = lines.member != EDGE, once[plates[side[corner[once]]] == 1]
    spans = norm(np.diff(lines.ends, axis=1)[:, 0] * stations.surfaces.extents[lines.plate])
    unjoined = np.bincount(line[alone], lengths[alone], len(beam)) * spans > 10 * stations.gaps[lines.plate]
    broken = np.where(beam, (np.abs(covered - 1) > 1e-6) & lines.oblique, unjoined)
    line, corner = line[beam[line]], corner[beam[line]]
    return Seams(corner // 4, corner % 4, lines.member[line]), broken

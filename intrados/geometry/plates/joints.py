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
from intrados.numerics.arrays import Bools, Floats, Ints, dot, expand, norm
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
        if {nodes[i], nodes[j]} <= corners and all(discrete[m] for m in shared[i, j]):
            cause, mend = "are corners of plates at one point", "use one node to join them, or leave a gap"
        elif root[i] != root[j] and at[nodes[i]] and at[nodes[j]]:
            apart = norm(geometry.points[nodes[i]] - geometry.points[nodes[j]])
            where = f"only {apart:.2g} apart" if apart > 1e-9 * geometry.size else "at one point"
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


def seams_of(stations: Stations, lines: Lines, plate: Ints, uv: Floats, vertices: Ints) -> tuple[Seams, Ints]:
    """Also the members whose sides do not make one unbroken row. The `lines` end at stations."""
    lines, surfaces = lines.only(lines.member != EDGE), stations.surfaces
    first = np.searchsorted(plate, lines.plate)
    line, step = expand(4 * (np.searchsorted(plate, lines.plate, side="right") - first))
    block, side = first[line] + step // 4, step % 4
    ends, box = np.stack([uv[block, side], uv[block, (side + 1) % 4]]), np.sort(lines.ends, axis=1)
    boxed = ((ends >= box[line, 0] - 1e-9) & (ends <= box[line, 1] + 1e-9)).all(axis=(0, 2))
    rows = np.flatnonzero((ends[0] != ends[1]).any(axis=1) & (boxed | lines.oblique[line]))
    line, block, side, ends = line[rows], block[rows], side[rows], ends[:, rows]
    start, end = (surfaces.point(lines.plate, lines.ends[:, i])[line] for i in range(2))
    seen, chord = np.stack([surfaces.point(plate[block], one) - start for one in ends]), end - start
    along = dot(seen, chord) / (dot(chord, chord) + 1e-300)
    apart = norm(seen - along.clip(0, 1)[..., None] * chord).max(axis=0)
    on = ~lines.oblique[line] | (apart <= 0.501 * stations.gaps[plate[block]])
    line, block, side = line[on], block[on], side[on]
    pairs = np.sort(np.column_stack([vertices[block, side], vertices[block, (side + 1) % 4]]))
    once = np.unique(np.column_stack([line, pairs]), axis=0, return_index=True)[1]
    covered = np.bincount(line[once], np.abs(along[1] - along[0])[on][once], len(lines.plate))
    broken = lines.member[(np.abs(covered - 1) > 1e-6) & lines.oblique]
    return Seams(block, side, lines.member[line]), broken

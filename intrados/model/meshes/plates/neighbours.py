"""The pairs of cells that share a side, and the smooth surfaces that they make."""

import math
from collections.abc import Mapping
from itertools import combinations
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from intrados.errors import Fault, ModelError
from intrados.model.limits import MAX_ON_EDGE
from intrados.model.meshes.contents import Contents, Label
from intrados.model.meshes.editing import coincident
from intrados.model.meshes.plates.cells import Cells, Integers, dot, refuse_cells, unit
from intrados.model.wording import shown

Flags = NDArray[np.bool_]
_FOLD = math.cos(math.radians(44))  # so that a corner of 45 degrees is a fold, whatever the rounding
_OVERLAP = math.cos(math.radians(1))


class Pairs(NamedTuple):
    first: Integers
    second: Integers
    opposed: Flags  # both run the same way along the side, so their normals are on opposite faces
    smooth: Flags  # the one goes on from the other, with no fold
    overlapping: Flags
    alone: Flags  # no third cell has that side
    alike: Flags  # they belong to one entry


def check_touching(cells: Cells, mesh: Contents, names: Mapping[Label, str]) -> None:
    """Plates that touch must be joined, if only by springs. Raises ModelError."""
    corners = {point for some in cells.corners for point in some}
    twins = [pair for pair in coincident(mesh).items() if set(pair) <= corners]
    if twins:
        second, first = (shown(names[point]) for point in twins[0])
        others = f", as are {len(twins) - 1} more such pairs" if len(twins) > 1 else ""
        cause = f"the nodes {first} and {second} are corners of cells at one place{others}"
        raise ModelError(
            [Fault(("mesh", "merge"), f"{cause}; set merge = true to join them, or leave a gap")]
        )


def pairs_of(cells: Cells) -> Pairs:
    """Raises ModelError."""
    at_side: dict[frozenset[Label], list[tuple[int, int, int, Label]]] = {}
    for cell, points in enumerate(cells.corners):
        for end, point in enumerate(points):
            start = (end - 1) % len(points)
            at_side.setdefault(frozenset((points[start], point)), []).append((cell, start, end, point))
    crowded = f"shares a side with {MAX_ON_EDGE} cells or more, which is past the limit; remove any copies"
    refuse_cells(cells, {some[0][0]: crowded for some in at_side.values() if len(some) > MAX_ON_EDGE})
    rows = [
        (*one[:3], other[0], one[3] == other[3], len(some) == 2)
        for some in at_side.values()
        for one, other in combinations(some, 2)
    ]
    first, starts, ends, second, opposed, alone = np.array(rows, np.intp).reshape(-1, 6).T
    origin, centres = cells.points[first, starts], cells.points.mean(axis=1)
    along = unit(cells.points[first, ends] - origin)
    inward = (unit(np.cross(along, centres[cell] - origin)) for cell in (first, second))
    cosine, entries = dot(*inward), np.unique(cells.entries, return_inverse=True)[1]
    alike = entries[first] == entries[second]
    return Pairs(first, second, opposed > 0, cosine < -_FOLD, cosine > _OVERLAP, alone > 0, alike)


def check_overlaps(cells: Cells, pairs: Pairs) -> list[Fault]:
    """Two entries may be meant as layers, so they get a warning. Raises ModelError."""
    messages, warnings = {}, list[Fault]()
    for pair in np.flatnonzero(pairs.overlapping):
        under, over = int(pairs.first[pair]), int(pairs.second[pair])
        cause = f"cell {cells.faces[over]} of the file lies over {shown(cells.names[under])}"
        if pairs.alike[pair]:
            messages[over] = f"{cause}; remove it if it is a copy, or move the node that folds it over"
        elif not warnings:
            warnings.append(Fault(cells.place(over), f"{cause}, so the stiffness and weight of both count"))
    refuse_cells(cells, messages)
    return warnings


def surfaces_of(cells: Cells, pairs: Pairs) -> tuple[Integers, Flags]:
    """The surface of each cell, and one of the two ways to turn cells over so that each surface agrees.

    The graph has each cell twice, as drawn and turned over. Raises ModelError.
    """
    count, linked = len(cells.names), pairs.smooth & pairs.alike
    first, second, shift = pairs.first[linked], pairs.second[linked], count * pairs.opposed[linked]
    ends = np.r_[first, first + count], np.r_[second + shift, second + count - shift]
    graph = coo_array((np.ones(len(ends[0])), ends), shape=(2 * count, 2 * count))
    drawn, turned = connected_components(graph, directed=False)[1].reshape(2, count)
    one_sided = (
        "is in a surface that comes back on itself upside down; part it into groups with their own entries"
    )
    refuse_cells(cells, dict.fromkeys(np.flatnonzero(drawn == turned)[:1].tolist(), one_sided))
    return np.unique(np.minimum(drawn, turned), return_inverse=True)[1], turned < drawn

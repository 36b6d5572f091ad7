"""Where the supports of a mesh act: at nodes, or all along the sides of its plates.

The solver divides a plate further, so a support at its corners alone would leave the new nodes free.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from intrados.errors import Fault
from intrados.model.meshes.assignment import find_group, owners_of
from intrados.model.meshes.contents import Contents, Label
from intrados.model.schema import MeshFile, Support
from intrados.model.trees import ReadOnlyDict

Side = frozenset[Label]
_IN_LINE = math.cos(math.radians(30))


class Held(NamedTuple):
    points: dict[Label, str]  # the entry in `supports` of each
    sides: dict[Side, str]
    lines: set[Label]  # those that lie along held sides, and so need not be members
    warnings: list[Fault]


def along_side(support: Support) -> Support:
    return replace(support, springs=ReadOnlyDict())


def _sides_in(points: Sequence[Label], mesh: Contents, sides: Mapping[Side, int]) -> list[Side]:
    """Those that a set of nodes stands for. An inner one that only cuts a corner, or spans a gap, is not."""
    within = set(points)
    found = [side for side in sides if side <= within]
    on_boundary = {point for side in found if sides[side] == 1 for point in side}
    neighbours: dict[Label, list[Label]] = {}
    for a, b in found:
        neighbours.setdefault(a, []).append(b)
        neighbours.setdefault(b, []).append(a)

    def continues(a: Label, b: Label) -> bool:
        start, turn = ((*mesh.points[point], 0, 0)[:3] for point in (a, b))
        for end in ((*mesh.points[point], 0, 0)[:3] for point in neighbours[b]):
            dot = sum((q - p) * (r - q) for p, q, r in zip(start, turn, end, strict=True))
            if dot > _IN_LINE * math.dist(start, turn) * math.dist(turn, end):
                return True
        return False

    def is_meant(side: Side) -> bool:
        a, b = side
        return sides[side] == 1 or (not side <= on_boundary and (continues(a, b) or continues(b, a)))

    return list(filter(is_meant, found))


def _lone_sides(written: str, held: Sequence[Side]) -> Iterator[Fault]:
    ends = [point for side in held for point in side]
    if ends and len(set(ends)) == len(ends):
        cause = "has nodes at both ends of a cell's side, so that side is held all along"
        yield Fault(
            ("mesh", "supports", written), f"{cause}; if they are two bearings, give each a set of its own"
        )


def held_parts(table: MeshFile, mesh: Contents, sides: Mapping[Side, int], faults: list[Fault]) -> Held:
    """`sides` has the count of plates at each."""
    lines = {name: some for name, some in mesh.line_groups.items() if some}
    groups = {name: [p for line in some for p in mesh.lines[line]] for name, some in lines.items()}
    ends, node_sets = dict(groups), set(mesh.node_sets)
    groups |= mesh.point_groups
    points, edges, marks, warnings = (
        dict[str, list[Label]](),
        dict[str, list[Side]](),
        set[Label](),
        list[Fault](),
    )
    for written, support in table.supports.items():
        if (name := find_group("supports", written, groups, faults)) is None:
            continue
        held: list[Side] = []
        # Gmsh writes a curve to an Abaqus file as a set of lines and as a set of their nodes.
        is_lines = name in lines and (name not in mesh.point_groups or name in node_sets)
        if sides and is_lines and set(ends[name]) == set(groups[name]):
            segments = {line: list(map(frozenset, pairwise(mesh.lines[line]))) for line in lines[name]}
            held = [side for some in segments.values() for side in some if side in sides]
            marks.update(line for line, some in segments.items() if all(side in sides for side in some))
        elif sides and name in node_sets:
            held = _sides_in(groups[name], mesh, sides)
            warnings += _lone_sides(written, held) if support.fix else ()
        on_sides = {point for side in held for point in side}
        if on_sides and support.springs:
            cause = f"each of its {len(set(groups[name]))} nodes gets the whole of these springs"
            remedy = "they are not per length, so change them when the mesh changes"
            warnings.append(Fault(("mesh", "supports", written, "springs"), f"{cause}; {remedy}"))
        points[written] = [point for point in groups[name] if support.springs or point not in on_sides]
        edges[written] = held if support.fix else []
    at_points = owners_of("supports", table.supports, points, faults)
    return Held(
        at_points, owners_of("supports", table.supports, edges, faults, "cell's side"), marks, warnings
    )

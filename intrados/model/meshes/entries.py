"""The entries that a mesh's lines, faces and groups become."""

import os
from collections.abc import Mapping
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from intrados.errors import Fault, ModelError, Place
from intrados.model.expansion import Generated, Tree
from intrados.model.meshes.assignment import (
    EVERY_FACE,
    EVERY_LINE,
    Owners,
    assign,
    face_groups,
    line_groups,
    unassigned_lines,
)
from intrados.model.meshes.cautions import beams_as_edges, cautions
from intrados.model.meshes.contents import Contents, Label, numbered_name
from intrados.model.meshes.editing import edited, used_points, without
from intrados.model.meshes.reading import read_contents
from intrados.model.meshes.supports import Held, Side, held_parts
from intrados.model.schema import MeshFile, Units
from intrados.model.trees import plain
from intrados.model.units import LENGTH, find_unit
from intrados.model.wording import explain, match_case, shown

if TYPE_CHECKING:
    from intrados.model.meshes.plates.cells import Cells

_ROUNDING = 1e-12  # of the mesh's size: a mesher leaves 1e-16 where a coordinate should be zero


def contents_of(table: MeshFile, model_file: str | None) -> Contents:
    path = os.path.join(os.path.dirname(model_file or ""), table.file.replace("\\", "/"))
    try:
        return read_contents(os.path.abspath(path))
    except ValueError as error:
        raise ModelError([Fault(("mesh", "file"), f"cannot read {shown(table.file)}: {error}")]) from None


def _scale(table: MeshFile, units: Units) -> float:
    try:
        unit = find_unit((table.length or units.length).strip())
        if unit.powers != LENGTH:
            raise ValueError(f"{shown(table.length)} is not a unit of length; use one such as mm or ft")
    except ValueError as error:
        raise ModelError([Fault(("mesh", "length"), explain(error))]) from None
    return float(unit.size / find_unit(units.length).size)


def _node_names(mesh: Contents) -> dict[Label, str]:
    """Only the points of cells are nodes. One that is alone in a group takes its name, even one like n7."""
    alone = {some[0]: name for name, some in reversed(mesh.point_groups.items()) if len(set(some)) == 1}
    used = used_points(mesh)
    taken = {alone[point] for point in used if point in alone}
    names = {}
    for point in used:
        names[point] = alone.get(point) or numbered_name(point)
        while point not in alone and names[point] in taken:
            names[point] += "_"
    return names


def _nodes(table: MeshFile, mesh: Contents, names: Mapping[Label, str], scale: float) -> Tree:
    noise = _ROUNDING * max(abs(each) for point in names for each in mesh.points[point])
    nodes = {}
    for point, name in names.items():
        x, y, z = (each * scale if abs(each) > noise else 0.0 for each in (*mesh.points[point], 0, 0)[:3])
        nodes[name] = [x, y, z] if table.vertical == "z" else [x, 0.0 - z, y]
    return nodes


def _with_cells(table: MeshFile, mesh: Contents, owners: Owners) -> "tuple[Cells, Contents]":
    from intrados.model.meshes.plates.cells import cells_of
    from intrados.model.meshes.plates.places import with_named_points

    cells, mesh = cells_of(table, mesh, owners.faces)
    supported = (match_case(written, mesh.point_groups) for written in table.supports)
    held = [point for name in supported if name for point in mesh.point_groups[name]]
    used = used_points(without(mesh, mesh.lines.keys() - owners.lines.keys(), ()))
    return cells, with_named_points(table, mesh, cells, set(used), held)


def _supported(
    table: MeshFile, mesh: Contents, owners: Owners, sides: Mapping[Side, int]
) -> tuple[Held, Contents]:
    """What is held, and the mesh without the lines that are no members. Raises ModelError."""
    of_supports: list[Fault] = []
    held = held_parts(table, mesh, sides, of_supports)
    free = mesh.lines.keys() - owners.lines.keys()
    faults = [*unassigned_lines(mesh, free - held.lines - owners.skipped_lines), *of_supports]
    held.warnings.extend(beams_as_edges(mesh, free - owners.skipped_lines))
    mesh = without(mesh, free, ())
    nodes, cell = set(used_points(mesh)), "line or face" if sides else "line"
    for group in dict.fromkeys(group for point, group in held.points.items() if point not in nodes):
        faults.append(Fault(("mesh", "supports", group), f"has a point that is on no {cell}; join it to one"))
    if not (faults or nodes):
        faults.append(Fault(("mesh", "skip"), "leaves nothing of the mesh; give a group an entry"))
    if faults:
        raise ModelError(faults)
    return held, mesh


def _groups(of_lines: Mapping[str, list[str]], of_faces: Mapping[str, list[str]]) -> Tree:
    """A group that has both also gets one of each kind, for the keys that take only that kind."""
    groups = {**of_lines, **of_faces}
    for name in filter(of_faces.__contains__, of_lines):
        groups[name] = of_lines[name] + of_faces[name]
        groups.setdefault(f"{name}.{EVERY_LINE}", of_lines[name])
        groups.setdefault(f"{name}.{EVERY_FACE}", of_faces[name])
    return groups


def _parts(groups: Mapping[str, list[Label]], of_cell: Mapping[Label, list[str]]) -> dict[str, list[str]]:
    return {
        name: [*dict.fromkeys(part for cell in cells for part in of_cell[cell])]
        for name, cells in groups.items()
        if cells
    }


def generate(table: MeshFile, mesh: Contents, units: Units) -> tuple[Generated, tuple[Fault, ...]]:
    """The entries, and the warnings. Raises ModelError."""
    mesh = edited(table, mesh)
    owners = assign(table, mesh)
    mesh, cells = without(mesh, (), owners.skipped_faces), None
    if owners.faces:
        cells, mesh = _with_cells(table, mesh, owners)
    held, mesh = _supported(table, mesh, owners, cells.sides() if cells else {})
    names, scale = _node_names(mesh), _scale(table, units)
    members, of_line, origins = _members(table, mesh, names, owners.lines)
    nodes = _nodes(table, mesh, names, scale)
    runs = {
        name: _end_to_end(some, members, nodes) for name, some in _parts(line_groups(mesh), of_line).items()
    }
    supports = {names[point]: table.supports[group] for point, group in held.points.items()}
    tables: dict[str, Tree] = {"nodes": nodes, "members": members, "groups": runs, "supports": supports}
    warnings = [*cautions(table, mesh, names, owners.lines), *held.warnings]
    if cells:
        from intrados.model.meshes.plates.entries import plates_of

        plates = plates_of(table, mesh, cells, names, held.sides, scale)
        tables |= {
            "plates": plates.entries,
            "groups": _groups(runs, _parts(face_groups(mesh), plates.of_face)),
        }
        origins |= plates.origins
        warnings += plates.warnings
    origins |= {
        ("supports", names[point]): ("mesh", "supports", group) for point, group in held.points.items()
    }
    origins |= {(key, name): ("mesh", "file") for key in ("nodes", "groups") for name in tables[key]}
    return Generated("mesh", tables, origins), tuple(warnings)


def _members(
    table: MeshFile, mesh: Contents, names: Mapping[Label, str], owners: Mapping[Label, str]
) -> tuple[Tree, dict[Label, list[str]], dict[Place, Place]]:
    """The members, those of each line, and where each comes from. Inner points divide a line."""
    members: Tree = {}
    pieces: dict[Label, list[str]] = {}
    origins: dict[Place, Place] = {}
    counts = dict.fromkeys(table.members, 0)
    keys: dict[str, Any] = {group: plain(entry) for group, entry in table.members.items()}
    for line, points in mesh.lines.items():
        group = owners[line]
        if len(points) > 2 and (table.members[group].release or table.members[group].kind != "beam"):
            message = "has lines with inner points; mesh it in first order"
            raise ModelError([Fault(("mesh", "members", group), message)])
        for first, second in pairwise(points):
            counts[group] += 1
            name = f"{group}_{counts[group]}"
            members[name] = {"nodes": [names[first], names[second]], **keys[group]}
            pieces.setdefault(line, []).append(name)
            origins["members", name] = ("mesh", "members", group)
    return members, pieces, origins


def _end_to_end(group: list[str], members: Tree, nodes: Tree) -> list[str]:
    """A group that makes one run is put in order from its end with the least X, so that it can be a lane."""
    meeting: dict[str, list[str]] = {}
    for name in group:
        for node in members[name]["nodes"]:
            meeting.setdefault(node, []).append(name)
    tips = [node for node, some in meeting.items() if len(some) == 1]
    if len(tips) != 2 or any(len(some) > 2 for some in meeting.values()):
        return group
    node, run = min(tips, key=nodes.__getitem__), list[str]()
    while onward := [name for name in meeting[node] if [name] != run[-1:]]:
        run += onward
        first, second = members[onward[0]]["nodes"]
        node = second if node == first else first
    return run if len(run) == len(group) else group

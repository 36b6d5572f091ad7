"""The entries that a mesh's lines and groups become."""

import os
from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, TypeVar

from intrados.errors import Fault, ModelError, Place
from intrados.model.expansion import Generated, Tree
from intrados.model.meshes.cautions import cautions
from intrados.model.meshes.contents import Contents, Label, numbered_name
from intrados.model.meshes.editing import edited, used_points
from intrados.model.meshes.reading import read_contents
from intrados.model.schema import MeshFile, Units
from intrados.model.trees import plain
from intrados.model.units import LENGTH, find_unit
from intrados.model.wording import explain, few, match_case, shown, suggest

T = TypeVar("T")
_EVERY_LINE = "lines"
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


def _cell_faults(table: MeshFile, mesh: Contents) -> Iterator[Fault]:
    skipped = {match_case(kind, mesh.other_cells) for kind in table.skip}
    if others := {kind: count for kind, count in mesh.other_cells.items() if kind not in skipped}:
        counts = ", ".join(f"{count} {kind}" for kind, count in others.items())
        cause = f"has cells that are not lines ({counts}), and a frame has no place for them"
        skip = f"leave them and their stiffness out with skip = [{', '.join(map(shown, others))}]"
        yield Fault(("mesh", "file"), f"{cause}; remove them, or {skip}")
    for i, kind in enumerate(table.skip):
        if not match_case(kind, [*mesh.other_cells, *mesh.line_types]):
            yield Fault(("mesh", "skip", i), f"the mesh has no cells {shown(kind)} to leave out; remove it")
    if not mesh.lines:
        is_gmsh = mesh.path.lower().endswith(".msh")
        remedy = (
            "in Gmsh, put the curves in physical groups" if is_gmsh else "a frame is made of line elements"
        )
        yield Fault(("mesh", "file"), f"has no lines; {remedy}")


def _assigned(
    key: str, given: Mapping[str, T], groups: Mapping[str, list[Label]], faults: list[Fault]
) -> dict[Label, str]:
    """For each line or point in a listed group, that group as the model spells it."""
    noun = "line" if key == "members" else "point"
    owners: dict[Label, str] = {}
    for written, entry in given.items():
        name, place = match_case(written, groups), ("mesh", key, written)
        if name is None:
            faults.append(Fault(place, f"the mesh has no such group of {noun}s; {suggest(written, groups)}"))
            continue
        if not groups[name]:
            faults.append(Fault(place, "this group of the mesh is empty; fill it, or remove this entry"))
        for number in groups[name]:
            if given[owners.setdefault(number, written)] != entry:
                other = shown(owners[number])
                faults.append(Fault(place, f"shares a {noun} with {other}, which differs; part the groups"))
                break
    return owners


def _node_names(mesh: Contents) -> dict[Label, str]:
    """Only the points of lines are nodes. One that is alone in a group takes its name, even one like n7."""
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


def _unassigned_lines(groups: Mapping[str, list[Label]], owners: Mapping[Label, str]) -> Iterator[Fault]:
    if unassigned := set(groups[_EVERY_LINE]) - set(owners):
        homes = [name for name, lines in groups.items() if unassigned.intersection(lines)]
        cause = f"{len(unassigned)} of the mesh's lines have no section"
        remedy = f'add an entry for their group, as in {homes[0]} = {{ section = "..." }}'
        yield Fault(("mesh", "members"), f"{cause}; {remedy}. They lie in {few(homes, 12)}")


def generate(table: MeshFile, mesh: Contents, units: Units) -> tuple[Generated, tuple[Fault, ...]]:
    """The entries, and the warnings. Raises ModelError."""
    mesh = edited(table, mesh)
    if faults := list(_cell_faults(table, mesh)):
        raise ModelError(faults)
    names = _node_names(mesh)
    line_groups = {name: lines for name, lines in mesh.line_groups.items() if lines}
    owners = _assigned("members", table.members, {_EVERY_LINE: list(mesh.lines)} | line_groups, faults)
    if not faults:
        faults += _unassigned_lines(line_groups | {_EVERY_LINE: list(mesh.lines)}, owners)
    ends = {name: [p for line in lines for p in mesh.lines[line]] for name, lines in line_groups.items()}
    held = _assigned("supports", table.supports, ends | mesh.point_groups, faults)
    for group in dict.fromkeys(group for point, group in held.items() if point not in names):
        faults.append(Fault(("mesh", "supports", group), "has a point that is on no line; join it to one"))
    if faults:
        raise ModelError(faults)
    members, pieces, origins = _members(table, mesh, names, owners)
    nodes = _nodes(table, mesh, names, _scale(table, units))
    groups = {_EVERY_LINE: list(members)}
    groups |= {name: [m for line in lines for m in pieces[line]] for name, lines in line_groups.items()}
    groups = {name: _end_to_end([*dict.fromkeys(some)], members, nodes) for name, some in groups.items()}
    supports = {names[point]: table.supports[group] for point, group in held.items()}
    tables: dict[str, Tree] = {"nodes": nodes, "members": members, "groups": groups, "supports": supports}
    origins |= {("supports", names[point]): ("mesh", "supports", group) for point, group in held.items()}
    origins |= {(key, name): ("mesh", "file") for key in ("nodes", "groups") for name in tables[key]}
    return Generated("mesh", tables, origins), cautions(table, mesh, names, owners)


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

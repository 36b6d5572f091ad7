"""Warnings of where the model may differ from what the author of the mesh meant."""

from collections.abc import Iterator, Mapping

from intrados.errors import Fault
from intrados.model.meshes.abaqus.elements import PLANAR, TRUSS
from intrados.model.meshes.contents import Contents, Label, numbered_name
from intrados.model.meshes.editing import coincident
from intrados.model.schema import MeshFile, MeshMembers
from intrados.model.wording import few, shown

_FILE = ("mesh", "file")


def _twin_lines(mesh: Contents) -> Iterator[Fault]:
    first: dict[frozenset[Label], Label] = {}
    for line, points in mesh.lines.items():
        if (twin := first.setdefault(frozenset(points), line)) != line:
            note = f"lines {twin} and {line} join the same points, and each is a member"
            if note not in mesh.notes:  # where a pickled model may have it
                yield Fault(_FILE, note)
            return


def _bends(entry: MeshMembers) -> bool:
    release = entry.release
    return entry.kind == "beam" and not (release and "My" in release.start and "My" in release.end)


def _element_types(table: MeshFile, mesh: Contents, owners: Mapping[Label, str]) -> Iterator[Fault]:
    bending = {group for group, entry in table.members.items() if _bends(entry)}
    for kind in filter(TRUSS.fullmatch, mesh.line_types):
        for group in dict.fromkeys(owners[line] for line in mesh.line_types[kind] if owners[line] in bending):
            cause = f"has {kind} elements, which are trusses, but they are taken as beams that carry moments"
            remedy = 'give their group kind = "truss", or give them the type of a beam in the file'
            yield Fault(("mesh", "members", group), f"{cause}; {remedy}")
    planar = [kind for kind, lines in mesh.line_types.items() if lines and PLANAR.fullmatch(kind)]
    if planar and table.vertical == "z":
        cause = f"the {few(planar)} elements are drawn in the XY plane, so they lie flat here, where Z is up"
        yield Fault(("mesh", "vertical"), f'{cause}; to stand them up, set vertical = "y"')


def beams_as_edges(mesh: Contents, lines: set[Label]) -> Iterator[Fault]:
    """`lines` are no members, and only show where plates are held."""
    for kind, some in mesh.line_types.items():
        if count := len(lines.intersection(some)):
            cause = f"{count} {kind} elements along supported edges have no section, so they are left out"
            yield Fault(("mesh", "members"), f"{cause}; add an entry for their group, or add it to `skip`")


def _unjoined_pieces(table: MeshFile, mesh: Contents, names: Mapping[Label, str]) -> Iterator[Fault]:
    if table.merge is not None or sum(any(point in names for point in each) for each in mesh.pieces) < 2:
        return
    piece_of = {point: i for i, points in enumerate(mesh.pieces) for point in points}
    if pairs := [pair for pair in coincident(mesh).items() if piece_of.get(pair[0]) != piece_of.get(pair[1])]:
        second, first = (shown(names[point]) for point in pairs[0])
        others = f", nor are {len(pairs) - 1} more such pairs" if len(pairs) > 1 else ""
        cause = f"the nodes {first} and {second} are at one place, in different instances or pieces"
        remedy = "set merge = true to join them, or merge = false if they are meant to be apart"
        yield Fault(_FILE, f"{cause}, and are not joined{others}; {remedy}")


def _taken_names(mesh: Contents, names: Mapping[Label, str]) -> Iterator[Fault]:
    for point, name in names.items():
        if name.endswith("_") and name not in mesh.point_groups:
            cause = f"the node {shown(numbered_name(point))} is the point in the group of that name"
            yield Fault(_FILE, f"{cause}, so point {point} is named {shown(name)}")


def cautions(
    table: MeshFile, mesh: Contents, names: Mapping[Label, str], owners: Mapping[Label, str]
) -> tuple[Fault, ...]:
    """`names` has the node of each point, and `owners` the entry in `members` of each line."""
    return (
        *_element_types(table, mesh, owners),
        *_unjoined_pieces(table, mesh, names),
        *(Fault(_FILE, note) for note in mesh.notes),
        *_twin_lines(mesh),
        *_taken_names(mesh, names),
    )

"""Which entry of `[mesh]` takes each line, face and point. Nothing is left out unless `skip` names it."""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple, TypeVar

from intrados.errors import Fault, ModelError
from intrados.model.meshes.contents import Contents, Label
from intrados.model.schema import MeshFile
from intrados.model.wording import few, match_case, shown, suggest

T = TypeVar("T")
Groups = Mapping[str, list[Label]]
EVERY_LINE, EVERY_FACE = "lines", "faces"
_NOUNS = {"members": "line", "plates": "face", "supports": "point"}


class Owners(NamedTuple):
    """The entry of each line and of each face, and the cells of the groups in `skip` that have none."""

    lines: dict[Label, str]
    faces: dict[Label, str]
    skipped_lines: set[Label]
    skipped_faces: set[Label]


def line_groups(mesh: Contents) -> dict[str, list[Label]]:
    return {EVERY_LINE: list(mesh.lines)} | {name: lines for name, lines in mesh.line_groups.items() if lines}


def face_groups(mesh: Contents) -> dict[str, list[Label]]:
    named = {name: faces for name, faces in mesh.face_groups.items() if faces}
    return {EVERY_FACE: list(mesh.faces)} | named if mesh.faces else {}


def find_group(key: str, written: str, groups: Groups, faults: list[Fault]) -> str | None:
    """The group that an entry under this key names, as the file spells it."""
    name, place = match_case(written, groups), ("mesh", key, written)
    if name is None:
        faults.append(
            Fault(place, f"the mesh has no such group of {_NOUNS[key]}s; {suggest(written, groups)}")
        )
    elif not groups[name]:
        faults.append(Fault(place, "this group of the mesh is empty; fill it, or remove this entry"))
    return name


def owners_of(
    key: str, given: Mapping[str, object], parts: Mapping[str, list[T]], faults: list[Fault], noun: str = ""
) -> dict[T, str]:
    """The first entry that has each part. Any other that has it must be the same."""
    owners: dict[T, str] = {}
    for written, some in parts.items():
        for other in dict.fromkeys([owners.setdefault(part, written) for part in some]):
            if given[other] != given[written]:
                cause = f"shares a {noun or _NOUNS[key]} with {shown(other)}, which differs"
                faults.append(Fault(("mesh", key, written), f"{cause}; part the groups"))
                break
    return owners


def _assigned(key: str, given: Mapping[str, object], groups: Groups, faults: list[Fault]) -> dict[Label, str]:
    found = {written: find_group(key, written, groups, faults) for written in given}
    return owners_of(key, given, {written: groups[name] for written, name in found.items() if name}, faults)


def _skip_phrase(kinds: Collection[str]) -> str:
    return f"leave them and their stiffness out with skip = [{', '.join(map(shown, kinds))}]"


def _counted(kinds: Mapping[str, int]) -> str:
    return ", ".join(f"{count} {kind}" for kind, count in kinds.items())


def _cell_faults(table: MeshFile, mesh: Contents) -> Iterator[Fault]:
    skipped = {match_case(kind, mesh.other_cells) for kind in table.skip}
    if others := {kind: count for kind, count in mesh.other_cells.items() if kind not in skipped}:
        cause = f"has cells that can be neither members nor plates ({_counted(others)})"
        flaw = next((mesh.flaws[kind] for kind in others if kind in mesh.flaws), None)
        mend = (
            f"{flaw}; mend them"
            if flaw
            else "make them lines, or triangles or quadrilaterals of first or second order"
        )
        yield Fault(("mesh", "file"), f"{cause}; {mend}, or {_skip_phrase(others)}")
    if not mesh.lines and not mesh.faces:
        is_gmsh = mesh.path.lower().endswith(".msh")
        remedy = (
            "in Gmsh, put the curves and surfaces in physical groups" if is_gmsh else "add beams or shells"
        )
        yield Fault(("mesh", "file"), f"has no lines or faces; {remedy}")


def _skipped(table: MeshFile, mesh: Contents, owners: Owners, faults: list[Fault]) -> None:
    kinds = [*mesh.other_cells, *mesh.line_types, *mesh.face_types]
    lines, faces = line_groups(mesh), face_groups(mesh)
    for i, word in enumerate(table.skip):
        if match_case(word, dict.fromkeys(kinds)):
            continue
        name = match_case(word, lines | faces) or ""
        free_lines = set(lines.get(name, ())) - owners.lines.keys()
        free_faces = set(faces.get(name, ())) - owners.faces.keys()
        owners.skipped_lines.update(free_lines)
        owners.skipped_faces.update(free_faces)
        if not (free_lines or free_faces):
            faults.append(
                Fault(("mesh", "skip", i), f"the mesh has no cells {shown(word)} to leave out; remove it")
            )


def _homes(groups: Groups, cells: set[Label], every: str) -> list[str]:
    named = [name for name, some in groups.items() if name != every and not cells.isdisjoint(some)]
    return [*named, every]


def _as_key(name: str) -> str:
    return name if name.isascii() and name.replace("_", "").replace("-", "").isalnum() else shown(name)


def _unassigned_faces(mesh: Contents, owners: Owners) -> Iterator[Fault]:
    if not (left := mesh.faces.keys() - owners.faces.keys() - owners.skipped_faces):
        return
    homes = _homes(face_groups(mesh), left, EVERY_FACE)
    kinds = Counter(kind for kind, faces in mesh.face_types.items() for face in faces if face in left)
    cause = f"{len(left)} of the mesh's faces ({_counted(kinds)}) have no material or thickness"
    entry = (
        f'add an entry for their group, as in {_as_key(homes[0])} = {{ material = "...", thickness = 0.25 }}'
    )
    skip = _skip_phrase(homes[:1] if owners.faces else kinds)
    yield Fault(("mesh", "plates"), f"{cause}; {entry}, or {skip}. They lie in {few(homes, 12)}")


def unassigned_lines(mesh: Contents, left: set[Label]) -> Iterator[Fault]:
    if left:
        homes = _homes(line_groups(mesh), left, EVERY_LINE)
        cause = f"{len(left)} of the mesh's lines have no section"
        remedy = f'add an entry for their group, as in {_as_key(homes[0])} = {{ section = "..." }}'
        if mesh.faces:
            remedy += f", or if they only mark the plates, add {shown(homes[0])} to `skip`"
        yield Fault(("mesh", "members"), f"{cause}; {remedy}. They lie in {few(homes, 12)}")


def assign(table: MeshFile, mesh: Contents) -> Owners:
    """Lines may still lack an entry, since a support can account for them. Raises ModelError."""
    if faults := list(_cell_faults(table, mesh)):
        raise ModelError(faults)
    lines = _assigned("members", table.members, line_groups(mesh), faults)
    owners = Owners(lines, _assigned("plates", table.plates, face_groups(mesh), faults), set(), set())
    _skipped(table, mesh, owners, faults)
    if faults := faults or list(_unassigned_faces(mesh, owners)):
        raise ModelError(faults)
    return owners

"""The entries of `[plates]` that the cells become."""

from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from intrados.errors import Fault, Place
from intrados.model.expansion import Tree
from intrados.model.meshes.contents import Contents, Label
from intrados.model.meshes.plates.axes import local_x, turned_over
from intrados.model.meshes.plates.cells import Cells, sides_of
from intrados.model.meshes.plates.neighbours import check_overlaps, check_touching, pairs_of, surfaces_of
from intrados.model.meshes.supports import Side, along_side
from intrados.model.schema import MeshFile, MeshPlates
from intrados.model.trees import plain
from intrados.model.wording import few, shown

_EDGES = {3: ("AB", "BC", "CA"), 4: ("AB", "BC", "CD", "DA")}
_AGREE = 1e-3  # of the thickness


class Plates(NamedTuple):
    entries: Tree
    of_face: dict[Label, list[str]]
    origins: dict[Place, Place]
    warnings: list[Fault]


def _differences(
    entry: MeshPlates, thickness: float | None, offset: float, options: list[str]
) -> Iterator[str]:
    if thickness and abs(thickness - entry.thickness) > _AGREE * entry.thickness:
        yield f"is {thickness:g} thick, but the plates are {entry.thickness:g}; check which is right"
    wanted = offset * (thickness or entry.thickness)
    if offset and abs(wanted - (entry.offset or 0)) > _AGREE * entry.thickness:
        yield f"has an OFFSET, which is not read; offset = {wanted:g} would match it"
    if options:
        yield f"has {few(options)}, which is not read; see that the keys of this entry allow for it"


def _section_cautions(
    table: MeshFile, mesh: Contents, cells: Cells, turned: list[bool], scale: float
) -> Iterator[Fault]:
    """Where the file says something of its shells that the plates do not."""
    taken = dict(zip(cells.faces, zip(cells.entries, turned, strict=True), strict=True))
    told = set()
    for faces, thickness, offset, options in mesh.shell_sections:
        for name, is_turned in dict.fromkeys(taken[face] for face in faces if face in taken):
            section = thickness and thickness * scale, -offset if is_turned else offset, options
            if name not in told and (found := list(_differences(table.plates[name], *section))):
                told.add(name)
                yield from (Fault(("mesh", "plates", name), f"its *SHELL SECTION {each}") for each in found)
    for kind in mesh.membranes:
        for name in dict.fromkeys(taken[face][0] for face in mesh.face_types.get(kind, ()) if face in taken):
            cause = f"has {shown(kind)} elements, which do not bend, but they are taken as shells that do"
            yield Fault(("mesh", "plates", name), f"{cause}; give them the type of a shell in the file")


def plates_of(
    table: MeshFile,
    mesh: Contents,
    cells: Cells,
    names: Mapping[Label, str],
    held: Mapping[Side, str],
    scale: float,
) -> Plates:
    """A held side goes to the first cell that has it. Raises ModelError."""
    if table.merge is None:
        check_touching(cells, mesh, names)
    pairs = pairs_of(cells)
    overlaps = check_overlaps(cells, pairs)
    surfaces, agreeing = surfaces_of(cells, pairs)
    turned, of_z = turned_over(table, cells, pairs, surfaces, agreeing)
    along, of_x = local_x(table, cells, pairs, surfaces)
    sections = _section_cautions(table, mesh, cells, turned.tolist(), scale)
    made = Plates({}, {}, {}, [*overlaps, *of_z, *of_x, *sections])
    keys: dict[str, Any] = {name: plain(entry) for name, entry in table.plates.items()}
    for given in keys.values():
        given.pop("up", None)
    left = {side: along_side(table.supports[group]) for side, group in held.items()}
    for cell, (name, corners, x) in enumerate(zip(cells.names, cells.corners, along.tolist(), strict=True)):
        if turned[cell]:
            corners = (corners[0], *corners[:0:-1])
        entry = {"nodes": [names[point] for point in corners], **keys[cells.entries[cell]], "along": x}
        sides = zip(_EDGES[len(corners)], sides_of(corners), strict=True) if left else ()
        if edges := {edge: left.pop(side) for edge, side in sides if side in left}:
            entry["edges"] = edges
        made.entries[name] = entry
        made.of_face.setdefault(cells.faces[cell], []).append(name)
        made.origins["plates", name] = cells.place(cell)
    return made

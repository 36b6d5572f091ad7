"""From a Gmsh, VTK or Abaqus file to its points, lines and groups."""

import io
import math
import os
import tempfile
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from pathlib import Path
from typing import Any

from intrados.model.limits import MAX_FILE_BYTES, MAX_MESH_LINES
from intrados.model.meshes.abaqus import read_abaqus
from intrados.model.meshes.contents import Contents
from intrados.model.parsing.files import decode
from intrados.model.wording import listed

_FORMATS = {".msh": "gmsh", ".inp": "abaqus", ".vtu": "vtu", ".vtk": "vtk"}
_MOST_LABELS = 200  # an array with more values than this numbers its cells, and does not group them


def read_contents(path: str) -> Contents:
    """Raises ValueError."""
    kind = _FORMATS.get(os.path.splitext(path)[1].lower())
    if kind is None:
        raise ValueError(f"its name must end in {listed(_FORMATS)}; `meshio convert` turns others into .vtu")
    try:
        if os.path.exists(path) and not os.path.isfile(path):
            raise ValueError("it is not a file")
        with open(path, "rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise ValueError(f"{error.strerror or error}; a path starts from the model's folder") from None
    if len(data) > MAX_FILE_BYTES:
        raise ValueError(f"it is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
    if kind == "abaqus":
        mesh = read_abaqus(path, decode(data))
    else:
        with _as_plain_text(path, data) as readable:
            mesh = _contents(path, _by_meshio(readable, kind))
    _check(mesh)
    return mesh


@contextmanager
def _as_plain_text(path: str, data: bytes) -> Iterator[str]:
    """The path of the file in UTF-8 with no byte-order mark, which is the only text that meshio reads."""
    plain = data
    with suppress(ValueError):  # a binary file stays as it is
        plain = decode(data).encode()
    if plain == data:
        yield path
        return
    with tempfile.TemporaryDirectory() as folder:
        copy = Path(folder, Path(path).name)
        copy.write_bytes(plain)
        yield str(copy)


def _check(mesh: Contents) -> None:
    if len(mesh.lines) > MAX_MESH_LINES:
        raise ValueError(f"it has more than the limit of {MAX_MESH_LINES} lines")
    for number, points in mesh.lines.items():
        if not all(point in mesh.points for point in points):
            raise ValueError(f"line {number} ends at a point that the file does not define")
    first: dict[frozenset[int], int] = {}
    for number, points in mesh.lines.items():
        if (twin := first.setdefault(frozenset(points), number)) != number:
            mesh.notes.append(f"lines {twin} and {number} join the same points, and each is a member")
            break
    for number, coordinates in mesh.points.items():
        if not all(map(math.isfinite, coordinates)):
            raise ValueError(f"point {number} has a coordinate that is not finite")


def _by_meshio(path: str, kind: str) -> Any:
    import meshio

    # meshio prints when it skips cells or meets the end too soon, and then goes on. Its own `read` would
    # also end the process on a fault, which the reader of each format does not.
    printed = io.StringIO()
    try:
        with redirect_stdout(printed), redirect_stderr(printed), warnings.catch_warnings():
            warnings.simplefilter("ignore")
            mesh = getattr(meshio, kind).read(path)
    except Exception as error:  # a damaged file can raise nearly anything
        printed.write(f" {str(error)[:200]}")
        mesh = None
    complaint = " ".join(printed.getvalue().split()).removeprefix("Warning: ")
    if mesh is None or complaint:
        remedy = {"gmsh": "as version 4.1 or 2.2, without Mesh.SaveAll"}.get(kind, "as an unstructured grid")
        cause = f" ({complaint})" if complaint else ""
        raise ValueError(f"it is damaged, or not all of it can be read{cause}; save it again {remedy}")
    return mesh


def _labelled(name: str, arrays: list[Any]) -> Iterator[tuple[str, int, int]]:
    """The group, block and index of each entry of an array of whole numbers."""
    if name.startswith("gmsh:") or any(array.dtype.kind not in "iu" for array in arrays):
        return
    labels = [array.ravel().tolist() for array in arrays if array.size == len(array)]
    if len(labels) == len(arrays) and len({label for block in labels for label in block}) <= _MOST_LABELS:
        for block, values in enumerate(labels):
            yield from ((f"{name}_{value}", block, i) for i, value in enumerate(values))


def _memberships(mesh: Any) -> Iterator[tuple[str, int, int]]:
    """The group, block and index of each cell in each group."""
    for name, blocks in mesh.cell_sets.items():
        if not name.startswith("gmsh:"):
            yield from ((name, block, i) for block, some in enumerate(blocks) for i in some.tolist())
    if "gmsh:physical" in mesh.cell_data:
        names = {(int(tag), int(dimension)): name for name, (tag, dimension) in mesh.field_data.items()}
        for block, tags in enumerate(mesh.cell_data["gmsh:physical"]):
            for i, tag in enumerate(map(abs, tags.tolist())):
                if tag:
                    yield names.get((tag, mesh.cells[block].dim), f"physical_{tag}"), block, i
    for name, arrays in mesh.cell_data.items():
        yield from _labelled(name, arrays)


def _contents(path: str, mesh: Any) -> Contents:
    found = Contents(path, {i: tuple(point) for i, point in enumerate(mesh.points.tolist(), 1)})
    # Version 2.2 of Gmsh writes a line again for each further group that it is in.
    repeats = "gmsh:physical" in mesh.cell_data and not mesh.cell_sets
    known: dict[frozenset[int], int] = {}
    numbers: dict[int, list[int]] = {}
    for block, cells in enumerate(mesh.cells):
        if cells.type == "vertex":
            numbers[block] = (cells.data[:, 0] + 1).tolist()
        elif cells.type.startswith("line"):
            numbers[block] = []
            for first, last, *inner in (cells.data + 1).tolist():
                number = len(found.lines) + 1
                if repeats:
                    number = known.setdefault(frozenset((first, last)), number)
                found.lines.setdefault(number, (first, *inner, last))
                numbers[block].append(number)
        else:
            found.other_cells[cells.type] += len(cells)
    for name, block, i in dict.fromkeys(_memberships(mesh)):
        if block in numbers:
            groups = found.point_groups if mesh.cells[block].type == "vertex" else found.line_groups
            groups.setdefault(name, []).append(numbers[block][i])
    for key, array in mesh.point_data.items():
        for name, _, i in _labelled(key, [array]):
            found.point_groups.setdefault(name, []).append(i + 1)
    return found

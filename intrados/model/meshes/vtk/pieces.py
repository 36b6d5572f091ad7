"""From the pieces of a VTK data set, in whichever form it was stored, to lines, faces and groups."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import count, pairwise
from typing import Any

from numpy.typing import NDArray

from intrados.model.meshes.contents import Contents, Label
from intrados.model.wording import shown

POLY_VERTEX, POLY_LINE, STRIP, POLYGON, QUAD = 2, 4, 6, 7, 9
_EMPTY, _VERTEX, _LAGRANGE_CURVE = 0, 1, 68
_LINES = {3: 2, 21: 3, 35: 4}  # the points of each type
# The counts of points that each type of face may have. Lagrange's cells of other orders are not read.
_PIXEL = 8
_FACES = {5: (3,), _PIXEL: (4,), 9: (4,), 22: (6,), 23: (8,), 28: (9,), 34: (7,)}
_OF_ANY_SIZE = {POLYGON: (3, 4), 69: (3, 6, 7), 70: (4, 9)}
# As meshio names them, which is how `skip` spells them.
_NAMES = {
    **dict(enumerate(("triangle", "triangle_strip", "polygon", "pixel", "quad", "tetra", "voxel"), 5)),
    **dict(enumerate(("hexahedron", "wedge", "pyramid", "penta_prism", "hexa_prism"), 12)),
    **dict(enumerate(("triangle6", "quad8", "tetra10", "hexahedron20", "wedge15", "pyramid13"), 22)),
    **dict(enumerate(("quad9", "hexahedron27", "quad6", "wedge12", "wedge18", "hexahedron24"), 28)),
    34: "triangle7",
    42: "polyhedron",
    **{
        first + i: f"VTK_{family}_{shape}"
        for first, family in ((68, "LAGRANGE"), (75, "BEZIER"))
        for i, shape in enumerate(
            ("CURVE", "TRIANGLE", "QUADRILATERAL", "TETRAHEDRON", "HEXAHEDRON", "WEDGE", "PYRAMID")
        )
    },
}
_MOST_LABELS = 200  # an array with more values than this numbers its cells, and does not group them
_GHOSTS = "vtkGhostType"  # its lowest bit marks the copy of a cell that another piece owns


@dataclass
class Piece:
    """Only the arrays that hold one whole number for each point or cell are kept."""

    points: list[list[float]] = field(default_factory=list)
    cells: list[list[int]] = field(default_factory=list)
    types: list[int] = field(default_factory=list)
    point_data: dict[str, list[int]] = field(default_factory=dict)
    cell_data: dict[str, list[int]] = field(default_factory=dict)


def split(connectivity: NDArray[Any], ends: NDArray[Any]) -> list[list[int]]:
    """The points of each cell. Raises ValueError."""
    points, bounds = connectivity.tolist(), [0, *ends.tolist()]
    whole = connectivity.dtype.kind in "iu" and ends.dtype.kind in "iu"
    if not whole or bounds[-1] != len(points) or any(end < start for start, end in pairwise(bounds)):
        raise ValueError("the offsets of its cells do not match their points")
    return [points[start:end] for start, end in pairwise(bounds)]


def _check(piece: Piece) -> None:
    if len(piece.types) != len(piece.cells):
        raise ValueError(f"it has {len(piece.cells)} cells, and types for {len(piece.types)}")
    for arrays, size in ((piece.point_data, len(piece.points)), (piece.cell_data, len(piece.cells))):
        for name, values in arrays.items():
            if len(values) != size:
                raise ValueError(f"the array {shown(name)} has {len(values)} values, and needs {size}")
    for number, (kind, cell) in enumerate(zip(piece.types, piece.cells, strict=True)):
        if not all(0 <= point < len(piece.points) for point in cell):
            raise ValueError(f"cell {number} has a point that the file does not define")
        if len(cell) != _LINES.get(kind, len(cell)) or (
            kind in (POLY_LINE, _LAGRANGE_CURVE) and len(cell) < 2
        ):
            raise ValueError(f"cell {number} has the wrong number of points for its type of line")


def _grouping(arrays: Sequence[dict[str, list[int]]]) -> Iterator[str]:
    """The names of the arrays, in any piece, whose values stand for groups."""
    labels: dict[str, set[int]] = {}
    for of_piece in arrays:
        for name, values in of_piece.items():
            labels.setdefault(name, set()).update(values)
    for name, some in labels.items():
        if len(some) <= _MOST_LABELS and name != _GHOSTS and not name.startswith("gmsh:"):
            yield name


def _add_faces(mesh: Contents, number: int, kind: int, points: list[Label]) -> list[Label]:
    name = _NAMES.get(kind, f"type_{kind}")
    if kind == STRIP and len(points) > 2:  # every other triangle is listed the other way round
        strip = ((points[i + i % 2], points[i + 1 - i % 2], points[i + 2]) for i in range(len(points) - 2))
        triangles = (
            corners for corners in strip if len(set(corners)) == 3
        )  # a repeated point turns a corner
        return [mesh.add_face(f"{number}_{i}", name, corners) for i, corners in enumerate(triangles, 1)]
    if len(points) in (_FACES.get(kind) or _OF_ANY_SIZE.get(kind, ())):
        corners = (*points[:2], points[3], points[2]) if kind == _PIXEL else tuple(points)
        return [mesh.add_face(number, name, corners)]
    if kind in _FACES:
        mesh.add_flawed_face(
            name, f"cell {number} has {len(points)} points, and a {name} has {_FACES[kind][0]}"
        )
    elif kind != _EMPTY:
        mesh.other_cells[name] += 1
    return []


def _groups_for(mesh: Contents, kind: int) -> dict[str, list[Label]]:
    if kind in (_VERTEX, POLY_VERTEX):
        return mesh.point_groups
    return mesh.line_groups if kind in _LINES or kind in (POLY_LINE, _LAGRANGE_CURVE) else mesh.face_groups


def _add_cell(mesh: Contents, number: int, kind: int, points: list[Label]) -> list[Label]:
    """Gives the points of a vertex, and the new lines or faces of any other cell."""
    if kind in (_VERTEX, POLY_VERTEX):
        return points
    if kind == POLY_LINE:
        lines: list[tuple[Label, ...]] = list(pairwise(points))
    elif kind in _LINES or kind == _LAGRANGE_CURVE:
        lines = [(points[0], *points[2:], points[1])]
    else:
        return _add_faces(mesh, number, kind, points)
    labels: list[Label] = list(range(len(mesh.lines) + 1, len(mesh.lines) + len(lines) + 1))
    mesh.lines.update(zip(labels, lines, strict=True))
    if kind == _LAGRANGE_CURVE:
        mesh.line_types.setdefault(_NAMES[kind], []).extend(labels)
    return labels


def contents(path: str, pieces: Sequence[Piece]) -> Contents:
    """Points and lines are numbered from 1 through all the pieces, and cells from 0. Raises ValueError."""
    mesh, numbers = Contents(path), count()
    on_cells = list(_grouping([piece.cell_data for piece in pieces]))
    on_points = list(_grouping([piece.point_data for piece in pieces]))
    for piece in pieces:
        _check(piece)
        points: list[Label] = list(range(len(mesh.points) + 1, len(mesh.points) + len(piece.points) + 1))
        mesh.points.update(zip(points, map(tuple, piece.points), strict=True))
        mesh.pieces.append(points)
        ghosts = piece.cell_data.get(_GHOSTS, [0] * len(piece.cells))
        made = [
            [] if ghost & 1 else _add_cell(mesh, number, kind, [points[i] for i in cell])
            for kind, cell, ghost, number in zip(piece.types, piece.cells, ghosts, numbers, strict=False)
        ]
        for name in filter(piece.cell_data.__contains__, on_cells):
            for kind, labels, value in zip(piece.types, made, piece.cell_data[name], strict=True):
                if labels:
                    _groups_for(mesh, kind).setdefault(f"{name}_{value}", []).extend(labels)
        for name in filter(piece.point_data.__contains__, on_points):
            for point, value in zip(points, piece.point_data[name], strict=True):
                mesh.point_groups.setdefault(f"{name}_{value}", []).append(point)
            mesh.node_sets += (f"{name}_{value}" for value in dict.fromkeys(piece.point_data[name]))
    return mesh

"""Faces as plain triangles and quadrilaterals, with their names and their shapes."""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from intrados.errors import Fault, ModelError, Place
from intrados.model.limits import MAX_MESH_PLATES, MAX_NUMBER
from intrados.model.meshes.contents import Contents, Label, numbered_name
from intrados.model.meshes.supports import Side
from intrados.model.schema import MeshFile

Floats = NDArray[np.float64]
Integers = NDArray[np.intp]
# The parts of a face of second order, by its count of points. One of eight is first given a centre.
_PARTS = {
    6: ((0, 3, 5), (3, 1, 4), (5, 4, 2), (3, 4, 5)),
    7: ((0, 3, 6, 5), (3, 1, 4, 6), (6, 4, 2, 5)),
    9: ((0, 4, 8, 7), (4, 1, 5, 8), (8, 5, 2, 6), (7, 8, 6, 3)),
}
_SLIVER = 1e-9  # an area, over the square of the longest side
_MOST_NAMED = 10


@dataclass(frozen=True)
class Cells:
    """Each becomes one plate. In the arrays a triangle repeats its last corner."""

    names: list[str]
    entries: list[str]  # in `plates`
    faces: list[Label]  # of which each is the whole or a part
    corners: list[tuple[Label, ...]]
    points: Floats  # [cell, corner, axis], on the model's axes and in the file's unit
    areas: Floats  # [cell, axis]: the normal by the right-hand rule, times the area

    @property
    def normals(self) -> Floats:
        return unit(self.areas)

    def place(self, cell: int) -> Place:
        return "mesh", "plates", self.entries[cell], self.names[cell]

    def sides(self) -> Counter[Side]:
        """The count of cells at each."""
        return Counter(side for corners in self.corners for side in sides_of(corners))


def unit(vectors: Floats) -> Floats:
    """A zero stays as it is."""
    lengths = np.linalg.norm(vectors, axis=-1, keepdims=True)
    return np.asarray(vectors / np.where(lengths > 0, lengths, 1))


def dot(a: Floats, b: Floats) -> Floats:
    return np.asarray((a * b).sum(axis=-1))


def sides_of(corners: tuple[Label, ...]) -> Iterator[Side]:
    return map(frozenset, zip(corners, (*corners[1:], corners[0]), strict=True))


def upright(table: MeshFile, mesh: Contents, labels: list[Label]) -> Floats:
    """[point, axis], on the model's axes."""
    points = np.array([(*mesh.points[label], 0, 0)[:3] for label in labels], float).reshape(-1, 3)
    return points if table.vertical == "z" else points[:, [0, 2, 1]] * [1, -1, 1]


def refuse_cells(cells: Cells, messages: Mapping[int, str]) -> None:
    """Raises ModelError if there are any. `messages` is by cell."""
    faults = [Fault(cells.place(cell), messages[cell]) for cell in list(messages)[:_MOST_NAMED]]
    if len(messages) > _MOST_NAMED:
        faults.append(Fault(("mesh", "plates"), f"{len(messages) - _MOST_NAMED} more cells have such faults"))
    if faults:
        raise ModelError(faults)


def _check_faces(mesh: Contents) -> None:
    count = sum(
        len(_PARTS.get(len(points), range(4))) if len(points) > 4 else 1 for points in mesh.faces.values()
    )
    if count > MAX_MESH_PLATES:
        cause = f"makes {count} plates, past the limit of {MAX_MESH_PLATES}"
        raise ModelError(
            [Fault(("mesh", "file"), f"{cause}; mesh it more coarsely, as the solver divides it")]
        )
    for face, points in mesh.faces.items():
        for point in points:
            if point not in mesh.points:
                cause = f"cell {face} has node {point}, which the file does not define"
                raise ModelError([Fault(("mesh", "file"), f"{cause}; add the node, or mend the cell")])


def _with_centres(mesh: Contents) -> Contents:
    """The centre of a quadrilateral of eight points is where its serendipity functions put it."""
    centres: dict[Label, tuple[float, ...]] = {}
    faces, named = dict(mesh.faces), dict[str, list[Label]]()
    for face, points in mesh.faces.items():
        if len(points) == 8:
            label = f"{numbered_name(face, 'cell')}_centre"
            by_axis = zip(*((*mesh.points[point], 0, 0)[:3] for point in points), strict=True)
            centres[label] = tuple(sum(each[4:]) / 2 - sum(each[:4]) / 4 for each in by_axis)
            faces[face], named[label] = (*points, label), [label]
    return replace(mesh, points=mesh.points | centres, faces=faces, point_groups=mesh.point_groups | named)


def _distinct(corners: tuple[Label, ...]) -> tuple[Label, ...]:
    """A quadrilateral that repeats a corner is how some programs write a triangle."""
    if len(corners) == 4 and len(set(corners)) == 3:
        return tuple(point for i, point in enumerate(corners) if point != corners[i - 1])
    return corners


def _check_shapes(cells: Cells) -> None:
    """Those whose normal would mean nothing. The solver checks how far each is warped."""
    sides = np.roll(cells.points, -1, axis=1) - cells.points
    least = _SLIVER * dot(sides, sides).max(axis=1)
    turns = np.cross(np.roll(sides, 1, axis=1), sides)
    is_flat = np.linalg.norm(turns, axis=-1).max(axis=1) <= least
    is_quadrilateral = np.array([len(corners) == 4 for corners in cells.corners])
    is_folded = is_quadrilateral & (dot(turns, cells.normals[:, None]).min(axis=1) <= least)
    messages = {}
    for cell in np.flatnonzero(is_flat | is_folded).tolist():
        cause = (
            "has no area; move its nodes apart, or remove it"
            if is_flat[cell]
            else "is folded over or not convex; list its corners in order, or make it two triangles"
        )
        messages[cell] = f"cell {cells.faces[cell]} of the file {cause}"
    refuse_cells(cells, messages)


def cells_of(table: MeshFile, mesh: Contents, owners: Mapping[Label, str]) -> tuple[Cells, Contents]:
    """The cells, and the mesh with any points that they add. Raises ModelError."""
    _check_faces(mesh)
    mesh = _with_centres(mesh)
    names, faces, corners = list[str](), list[Label](), list[tuple[Label, ...]]()
    for face, points in mesh.faces.items():
        name = f"{owners[face]}_{numbered_name(face, 'cell')}"
        if parts := _PARTS.get(len(points)):
            names += (name + letter for letter in "abcd"[: len(parts)])
            faces += [face] * len(parts)
            corners += (_distinct(tuple(points[i] for i in part)) for part in parts)
        else:
            names.append(name)
            faces.append(face)
            corners.append(_distinct(points))
    at = upright(table, mesh, [point for some in corners for point in (*some, some[-1])[:4]]).reshape(
        -1, 4, 3
    )
    if np.abs(at).max() > MAX_NUMBER:
        raise ModelError(
            [Fault(("mesh", "file"), f"has a coordinate past the limit of {MAX_NUMBER:g}; mend it")]
        )
    areas = np.cross(at[:, 2] - at[:, 0], at[:, 3] - at[:, 1]) / 2
    cells = Cells(names, [owners[face] for face in faces], faces, corners, at, areas)
    _check_shapes(cells)
    return cells, mesh

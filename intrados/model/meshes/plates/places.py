"""Where in the plates of a mesh a point lies, so that nobody needs to know the name of a cell."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from intrados.errors import Fault
from intrados.model.meshes.contents import Contents, Label
from intrados.model.meshes.plates.cells import Cells, Floats, dot, unit, upright
from intrados.model.schema import MeshFile, Output, Plate
from intrados.model.schema.outputs import PLATE_FORCES
from intrados.model.trees import ReadOnlyDict
from intrados.model.wording import shown

_NEAR = 1e-4  # of a cell's size
_ITERATIONS = 20
_ONE_SURFACE = 0.7  # the cosine between the axes of two cells, below which their forces are different things


class _Finder:
    """`corners` is [cell, corner, axis], in which a triangle repeats its last."""

    def __init__(self, corners: Floats) -> None:
        from scipy.spatial import KDTree

        self.corners, self.centres = corners, corners.mean(axis=1)
        self.radii = np.linalg.norm(corners - self.centres[:, None], axis=-1).max(axis=1)
        self.tree = KDTree(self.centres)

    def cells_at(self, point: Floats) -> dict[int, tuple[float, float]]:
        """The cells in which it lies, with its fractions in each."""
        near = np.array(
            self.tree.query_ball_point(point, 1.01 * self.radii.max(), p=np.inf, return_sorted=True), int
        )
        near = near[np.linalg.norm(self.centres[near] - point, axis=1) <= 1.01 * self.radii[near]]
        found = {cell: self._fractions(cell, point) for cell in near.tolist()}
        return {cell: at for cell, at in found.items() if at}

    def _fractions(self, cell: int, point: Floats) -> tuple[float, float] | None:
        """By Newton's method on the bilinear surface a + u ab + v ad + u v twist."""
        a, b, c, d = self.corners[cell]
        is_triangle = bool((c == d).all())
        twist = np.zeros(3) if is_triangle else a - b + c - d

        def gap(u: float, v: float) -> Floats:
            return np.asarray(point - a - u * (b - a) - v * (d - a) - u * v * twist)

        at = np.full(2, 0.5)
        for _ in range(_ITERATIONS):
            tangents = np.array([b - a + at[1] * twist, d - a + at[0] * twist]).T
            before, at = at, np.clip(at + np.linalg.lstsq(tangents, gap(*at), rcond=None)[0], 0, 1)
            if np.abs(at - before).max() < 1e-13:
                break
        u, v = (at / max(at.sum(), 1) if is_triangle else at).round(12).tolist()
        return (u, v) if np.linalg.norm(gap(u, v)) <= 2 * _NEAR * self.radii[cell] else None


def with_named_points(
    table: MeshFile, mesh: Contents, cells: Cells, used: Collection[Label], held: Collection[Label]
) -> Contents:
    """A named or supported point that the mesher did not embed is a node too, if it lies in a cell."""
    named = [some[0] for some in mesh.point_groups.values() if len(set(some)) == 1]
    loose = [point for point in dict.fromkeys((*named, *held)) if point not in used and point in mesh.points]
    if not loose:
        return mesh
    finder, same, inside = _Finder(cells.points), dict[Label, Label](), list[Label]()
    for point, place in zip(loose, upright(table, mesh, loose), strict=True):
        if found := finder.cells_at(place):
            cell = next(iter(found))
            distances = np.linalg.norm(cells.points[cell] - place, axis=1)
            if distances.min() <= 2 * _NEAR * finder.radii[cell]:
                same[point] = cells.corners[cell][int(distances.argmin())]
            else:
                inside.append(point)
    groups = {name: [same.get(point, point) for point in some] for name, some in mesh.point_groups.items()}
    return replace(mesh, point_groups=groups, in_faces=inside)


def _axes(corners: Floats, plate: Plate) -> Floats:
    """Local x and z."""
    z = unit(np.cross(corners[2] - corners[0], corners[3] - corners[1]))
    along = np.array(plate.along, float)
    return np.array([unit(along - dot(along, z) * z), z])


def _agree(one: Floats, other: Floats) -> bool:
    x, z = dot(one, other)
    return bool(abs(x) > _ONE_SURFACE and z > _ONE_SURFACE)


def outputs_at_nodes(
    outputs: Mapping[str, Output], nodes: Mapping[str, Any], plates: Mapping[str, Plate]
) -> tuple[Mapping[str, Output], list[Fault]]:
    """An output of a plate's force at a `node` gets its `plate` and `at`. One with a fault is left out."""
    asked = {
        name: output
        for name, output in outputs.items()
        if output.value in PLATE_FORCES and (output.plate, output.at) == (None, None) and output.node in nodes
    }
    names = (
        [name for name, plate in plates.items() if all(node in nodes for node in plate.nodes)]
        if asked
        else []
    )
    if not names:
        return outputs, []
    corners = np.array(
        [[nodes[node] for node in (*plates[name].nodes, plates[name].nodes[-1])[:4]] for name in names]
    )
    finder, placed, faults = _Finder(corners), dict(outputs), []
    for name, output in asked.items():
        point = nodes[output.node or ""]
        found = finder.cells_at(np.array(point)) if isinstance(point, tuple) else {}
        surfaces: dict[int, Floats] = {}
        for cell in found:
            axes = _axes(corners[cell], plates[names[cell]])
            if not any(_agree(axes, other) for other in surfaces.values()):
                surfaces[cell] = axes
        if len(surfaces) == 1:
            (cell,) = surfaces
            placed[name] = replace(output, node=None, plate=names[cell], at=found[cell])
            continue
        choices = " or ".join(f"plate = {shown(names[cell])}, at = {list(found[cell])}" for cell in surfaces)
        cause = f"lies in surfaces whose axes differ; in its place write {choices}"
        if not surfaces:
            cause = "is at no coordinates in a cell of the mesh; move it into one, or give plate and at"
        faults.append(Fault(("outputs", name, "node"), f"{shown(output.node)} {cause}"))
        del placed[name]
    return ReadOnlyDict(placed), faults

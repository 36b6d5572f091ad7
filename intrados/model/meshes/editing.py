"""What `skip` and `merge` make of a mesh. What was read stays as it is, for the next variant of the model."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from intrados.model.meshes.contents import Contents, Label
from intrados.model.schema import MeshFile
from intrados.model.wording import match_case

_SAME_PLACE = 1e-6  # of the mesh's size, as a file may keep coordinates in single precision


def used_points(mesh: Contents) -> list[Label]:
    """Those of lines and faces, in the file's order."""
    used = {point for cells in (mesh.lines, mesh.faces) for points in cells.values() for point in points}
    used.update(mesh.in_faces)
    return [point for point in mesh.points if point in used]


def coincident(mesh: Contents) -> dict[Label, Label]:
    """For each point of a line or face that lies where an earlier one does, the first point at that place."""
    import numpy as np
    from scipy.spatial import KDTree

    labels = used_points(mesh)
    if not labels:
        return {}
    points = np.array([(*mesh.points[label], 0, 0)[:3] for label in labels], float)
    points /= np.abs(points).max() or 1.0
    places, first, place_of = np.unique(points, axis=0, return_index=True, return_inverse=True)
    tree, reach = KDTree(places), _SAME_PLACE * np.ptp(places, axis=0).max()
    to_nearest, _ = tree.query(places, [2], distance_upper_bound=reach)
    crowded = np.flatnonzero(np.isfinite(to_nearest))
    owner, free = first.copy(), np.ones(len(places), bool)
    for place in crowded[np.argsort(first[crowded])]:
        if free[place]:
            near = np.array(tree.query_ball_point(places[place], reach))
            near = near[free[near]]
            owner[near], free[near] = first[place], False
    return {labels[i]: labels[j] for i, j in enumerate(owner[place_of.ravel()].tolist()) if i != j}


def without(mesh: Contents, lines: Collection[Label], faces: Collection[Label]) -> Contents:
    def kept(groups: dict[str, list[Label]], gone: Collection[Label]) -> dict[str, list[Label]]:
        return {name: [cell for cell in cells if cell not in gone] for name, cells in groups.items()}

    if lines:
        left = {line: points for line, points in mesh.lines.items() if line not in lines}
        groups, types = kept(mesh.line_groups, lines), kept(mesh.line_types, lines)
        mesh = replace(mesh, lines=left, line_groups=groups, line_types=types)
    if faces:
        left = {face: points for face, points in mesh.faces.items() if face not in faces}
        groups, types = kept(mesh.face_groups, faces), kept(mesh.face_types, faces)
        mesh = replace(mesh, faces=left, face_groups=groups, face_types=types)
    return mesh


def _of_types(words: Iterable[str], types: dict[str, list[Label]]) -> set[Label]:
    return {cell for word in words if (kind := match_case(word, types)) for cell in types[kind]}


def _merged(mesh: Contents) -> Contents:
    same = coincident(mesh)

    def moved(cells: dict[Label, tuple[Label, ...]]) -> dict[Label, tuple[Label, ...]]:
        return {cell: tuple(same.get(point, point) for point in points) for cell, points in cells.items()}

    groups = {name: [same.get(point, point) for point in some] for name, some in mesh.point_groups.items()}
    return replace(mesh, lines=moved(mesh.lines), faces=moved(mesh.faces), point_groups=groups)


def edited(table: MeshFile, mesh: Contents) -> Contents:
    """Without the types of cell that `skip` names. Its groups wait until the entries have taken theirs."""
    mesh = without(mesh, _of_types(table.skip, mesh.line_types), _of_types(table.skip, mesh.face_types))
    return _merged(mesh) if table.merge else mesh

"""What `skip` and `merge` make of a mesh. What was read stays as it is, for the next variant of the model."""

from collections.abc import Iterable
from dataclasses import replace

from intrados.model.meshes.contents import Contents, Label
from intrados.model.schema import MeshFile
from intrados.model.wording import match_case

_SAME_PLACE = 1e-6  # of the mesh's size, as a file may keep coordinates in single precision


def used_points(mesh: Contents) -> list[Label]:
    """Those of lines, in the file's order."""
    used = {point for points in mesh.lines.values() for point in points}
    return [point for point in mesh.points if point in used]


def coincident(mesh: Contents) -> dict[Label, Label]:
    """For each point of a line that lies where an earlier one does, the first point at that place."""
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


def _without(mesh: Contents, types: Iterable[str]) -> Contents:
    gone = {line for kind in types for line in mesh.line_types[kind]}

    def kept(groups: dict[str, list[Label]]) -> dict[str, list[Label]]:
        return {name: [line for line in lines if line not in gone] for name, lines in groups.items()}

    lines = {line: points for line, points in mesh.lines.items() if line not in gone}
    return replace(mesh, lines=lines, line_groups=kept(mesh.line_groups), line_types=kept(mesh.line_types))


def _merged(mesh: Contents) -> Contents:
    same = coincident(mesh)
    lines = {line: tuple(same.get(point, point) for point in points) for line, points in mesh.lines.items()}
    groups = {name: [same.get(point, point) for point in some] for name, some in mesh.point_groups.items()}
    return replace(mesh, lines=lines, point_groups=groups)


def edited(table: MeshFile, mesh: Contents) -> Contents:
    if types := [kind for word in table.skip if (kind := match_case(word, mesh.line_types))]:
        mesh = _without(mesh, types)
    return _merged(mesh) if table.merge else mesh

"""From a Gmsh, VTK or Abaqus file to its points, lines, faces and groups."""

import math
import os

from intrados.model.limits import MAX_MESH_LINES
from intrados.model.meshes.abaqus.flattening import read_abaqus
from intrados.model.meshes.contents import Contents
from intrados.model.meshes.gmsh import read_gmsh
from intrados.model.meshes.sources import Sources
from intrados.model.meshes.vtk.legacy import read_legacy
from intrados.model.meshes.vtk.xml import read_xml
from intrados.model.wording import listed

_READERS = {
    ".msh": read_gmsh,
    ".inp": read_abaqus,
    ".vtk": read_legacy,
    **dict.fromkeys((".vtu", ".vtp", ".pvtu", ".pvtp"), read_xml),
}


def read_contents(path: str) -> Contents:
    """Raises ValueError."""
    reader = _READERS.get(os.path.splitext(path)[1].lower())
    if reader is None:
        raise ValueError(f"its name must end in {listed(_READERS)}; `meshio convert` turns others into .vtu")
    sources = Sources()
    if not (data := sources.read(path, "the model's folder")):
        raise ValueError("it is empty; save the mesh again")
    mesh = reader(path, data, sources)
    mesh.included = list(dict.fromkeys(sources.paths[1:]))
    _check(mesh)
    return mesh


def _check(mesh: Contents) -> None:
    if len(mesh.lines) > MAX_MESH_LINES:
        raise ValueError(f"it has more than the limit of {MAX_MESH_LINES} lines")
    for label, points in mesh.lines.items():
        if not all(point in mesh.points for point in points):
            raise ValueError(f"line {label} ends at a point that the file does not define")
    for label, coordinates in mesh.points.items():
        if not all(map(math.isfinite, coordinates)):
            raise ValueError(f"point {label} has a coordinate that is not finite")

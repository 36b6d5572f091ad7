"""VTK's XML files. meshio writes the grid; names and field data, which it cannot, are then put in."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, NamedTuple
from xml.etree import ElementTree

import numpy as np
from numpy.typing import NDArray

from intrados.numerics.arrays import Floats, Ints
from intrados.saving import replacing

_NOT_IN_XML = re.compile("[\x00-\x1f\ud800-\udfff\ufffe\uffff]")
_TYPES = {"uint8": "UInt8", "int64": "Int64", "float64": "Float64"}


class Grid(NamedTuple):
    """Straight cells between `pairs` of points, and after them the `shells`.

    The first array with three columns is the active vector.
    """

    points: Floats
    pairs: Ints
    on_points: Mapping[str, Floats]
    on_cells: Mapping[str, NDArray[Any]]
    fields: Mapping[str, NDArray[Any]]
    shells: Ints = np.empty((0, 4), dtype=np.int64)  # a triangle repeats its third point


def legible(name: str) -> str:
    """With a mark in place of each character that an attribute cannot hold."""
    return _NOT_IN_XML.sub("\N{REPLACEMENT CHARACTER}", name)


def _field_data(fields: Mapping[str, NDArray[Any]]) -> ElementTree.Element:
    parent = ElementTree.Element("FieldData")
    for name, array in fields.items():
        keys = {"type": _TYPES[array.dtype.name], "Name": legible(name), "NumberOfTuples": str(len(array))}
        child = ElementTree.SubElement(parent, "DataArray", keys, format="ascii")
        child.text, child.tail = " ".join(map(repr, array.tolist())), "\n"
    parent.text = parent.tail = "\n"
    return parent


def write_grid(file: Path, grid: Grid) -> None:
    """The names of the arrays must be `legible`."""
    import meshio

    names, start = list(grid.on_points), len(grid.pairs)
    triangle = grid.shells[:, 2] == grid.shells[:, 3]
    blocks = [
        ("line", grid.pairs, np.arange(start)),
        ("quad", grid.shells[~triangle], start + np.flatnonzero(~triangle)),
        ("triangle", grid.shells[triangle, :3], start + np.flatnonzero(triangle)),
    ]
    blocks = [one for one in blocks if len(one[1])] or blocks[:1]
    mesh = meshio.Mesh(
        grid.points,
        [(kind, cells) for kind, cells, _ in blocks],
        point_data={str(i): np.ascontiguousarray(array) for i, array in enumerate(grid.on_points.values())},
        cell_data={name: [array[rows] for _, _, rows in blocks] for name, array in grid.on_cells.items()},
    )
    with replacing(file) as draft:
        meshio.write(draft, mesh, "vtu")
        tree = ElementTree.parse(draft)
        for parent in tree.iter("PointData"):
            for child in parent:
                child.set("Name", names[int(child.attrib["Name"])])
            parent.set("Vectors", next(name for name in names if grid.on_points[name].ndim == 2))
        tree.getroot()[0].insert(0, _field_data(grid.fields))
        tree.write(draft, encoding="utf-8", xml_declaration=True)


def write_series(file: Path, steps: Iterable[Path]) -> None:
    """A collection whose time is the number of the step, from 1."""
    root = ElementTree.Element("VTKFile", type="Collection", version="0.1")
    collection = ElementTree.SubElement(root, "Collection")
    for number, step in enumerate(steps, 1):
        name = step.relative_to(file.parent).as_posix()
        ElementTree.SubElement(collection, "DataSet", timestep=str(number), part="0", file=name)
    ElementTree.indent(root)
    with replacing(file) as draft:
        ElementTree.ElementTree(root).write(draft, encoding="utf-8", xml_declaration=True)


def steps_of(file: Path) -> list[str]:
    """The files that a collection lists; none if it cannot be read."""
    try:
        return [one.get("file", "") for one in ElementTree.parse(file).iter("DataSet")]
    except (OSError, ValueError, ElementTree.ParseError):
        return []

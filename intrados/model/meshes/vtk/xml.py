"""VTK's XML formats: `.vtu` and `.vtp`, and the `.pvtu` and `.pvtp` that list a file for each piece."""

import os
import re
from xml.etree.ElementTree import Element, ParseError, fromstring

from intrados.model.meshes.contents import Contents
from intrados.model.meshes.sources import Sources, in_utf8
from intrados.model.meshes.stream import counts, text_of
from intrados.model.meshes.vtk import pieces
from intrados.model.meshes.vtk.arrays import TYPES, Arrays
from intrados.model.wording import shown

# In the order in which cell data counts them.
_POLYDATA = {
    "Verts": pieces.POLY_VERTEX,
    "Lines": pieces.POLY_LINE,
    "Polys": pieces.POLYGON,
    "Strips": pieces.STRIP,
}
_APPENDED = re.compile(rb"<AppendedData([^<>]*)>\s*_")


def _parse(data: bytes, sources: Sources) -> tuple[Element, Arrays]:
    """Appended data may be raw bytes, which are not XML, so it is cut off first."""
    text, appended, is_raw = in_utf8(data), b"", False
    if found := _APPENDED.search(text):
        appended, is_raw = text[found.end() :].rpartition(b"</AppendedData")[0], b"raw" in found[1]
        text = text[: found.start()] + b"</VTKFile>"
    if b"<!ENTITY" in text:
        raise ValueError("it defines XML entities, which VTK does not write; remove them")
    try:
        root = fromstring(text_of(text).lstrip())
    except ParseError as error:
        raise ValueError(f"it is damaged, as it is not valid XML ({error}); save it again") from None
    return root, Arrays(root, appended, is_raw, sources)


def _count(piece: Element, what: str) -> int:
    return counts([piece.get(f"NumberOf{what}", "0")])[0]


def _labels(piece: Element, tag: str, count: int, arrays: Arrays) -> dict[str, list[int]]:
    labels = {}
    for array in piece.iterfind(f"{tag}/DataArray"):
        is_whole = TYPES.get(array.get("type", ""), "f")[0] != "f"
        if is_whole and (name := array.get("Name")) and array.get("NumberOfComponents", "1") in ("1", ""):
            labels[name] = arrays.read(array, name, count).tolist()
    return labels


def _piece(element: Element, arrays: Arrays) -> pieces.Piece:
    piece = pieces.Piece()
    points = arrays.read(element.find("Points/DataArray"), "Points", 3 * _count(element, "Points"))
    piece.points = points.reshape(-1, 3).astype(float).tolist()
    for tag in ("Cells", *_POLYDATA):
        named = {array.get("Name"): array for array in element.iterfind(f"{tag}/DataArray")}
        count = _count(element, tag)
        ends = arrays.read(named.get("offsets"), "offsets", count)
        size = int(ends[-1]) if count and ends.dtype.kind != "f" else 0
        piece.cells += pieces.split(arrays.read(named.get("connectivity"), "connectivity", size), ends)
        if tag == "Cells":
            piece.types += arrays.read(named.get("types"), "types", count).tolist()
        else:
            piece.types += [_POLYDATA[tag]] * count
    piece.point_data = _labels(element, "PointData", len(piece.points), arrays)
    piece.cell_data = _labels(element, "CellData", len(piece.cells), arrays)
    return piece


def _own_pieces(root: Element, arrays: Arrays) -> list[pieces.Piece]:
    if root.get("type") not in ("UnstructuredGrid", "PolyData"):
        raise ValueError(
            f"it holds {shown(root.get('type', root.tag))}; save it as PolyData or UnstructuredGrid"
        )
    try:
        return [_piece(element, arrays) for element in root.iterfind("*/Piece")]
    except ValueError as error:
        raise ValueError(f"{error}; save the file again") from None


def read_xml(path: str, data: bytes, sources: Sources) -> Contents:
    """Raises ValueError."""
    root, arrays = _parse(data, sources)
    if root.get("type") not in ("PUnstructuredGrid", "PPolyData"):
        return pieces.contents(path, _own_pieces(root, arrays))
    found = []
    for element in root.iterfind("*/Piece"):
        name = element.get("Source", "")
        try:
            file = os.path.join(os.path.dirname(path), name.replace("\\", "/"))
            found += _own_pieces(*_parse(sources.read(file, "the folder of the file that lists it"), sources))
        except ValueError as error:
            raise ValueError(f"the piece {shown(name)}: {error}") from None
    return pieces.contents(path, found)

"""The legacy `.vtk` format, text or binary, with the cells laid out as in version 5.1 or as before it."""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from intrados.model.meshes.contents import Contents
from intrados.model.meshes.sources import Sources, in_utf8
from intrados.model.meshes.stream import Stream, counts
from intrados.model.meshes.vtk import pieces
from intrados.model.wording import shown

_TYPES = {
    **{name: f"i{size}" for name, size in (("char", 1), ("short", 2), ("int", 4), ("long", 8))},
    **{f"unsigned_{name}": f"u{size}" for name, size in (("char", 1), ("short", 2), ("int", 4), ("long", 8))},
    **{f"vtktype{sign}int{8 * size}": f"{sign or 'i'}{size}" for sign in ("", "u") for size in (1, 2, 4, 8)},
    **{"signed_char": "i1", "vtkidtype": "i4", "float": "f4", "double": "f8"},
    **{"vtktypefloat32": "f4", "vtktypefloat64": "f8"},
}
# In the order in which cell data counts them.
_POLYDATA = {
    "VERTICES": pieces.POLY_VERTEX,
    "LINES": pieces.POLY_LINE,
    "POLYGONS": pieces.POLYGON,
    "TRIANGLE_STRIPS": pieces.STRIP,
}
_COMPONENTS = {
    **{"VECTORS": 3, "NORMALS": 3, "TENSORS": 9, "TENSORS6": 6},
    **{"GLOBAL_IDS": 1, "PEDIGREE_IDS": 1, "EDGE_FLAGS": 1},
}
_OF_GRIDS = (
    "DIMENSIONS",
    "ORIGIN",
    "SPACING",
    "ASPECT_RATIO",
    "X_COORDINATES",
    "Y_COORDINATES",
    "Z_COORDINATES",
)
_HEADER = rb"\s*# *vtk DataFile Version[^\n]*\n[^\n]*\n\s*(ASCII|BINARY)\s+DATASET[ \t]+\w+"
_NOTHING = np.empty(0)


class _File:
    def __init__(self, stream: Stream, sources: Sources) -> None:
        self.stream, self.sources = stream, sources
        self.piece = pieces.Piece()
        self.cells: dict[str, list[list[int]]] = {}
        self.grid: dict[str, list[Any]] = {}
        self.arrays: dict[
            str, list[int]
        ] = {}  # those of the points or of the cells, whichever are being read
        self.count = 0  # of those points or cells

    def read(self) -> pieces.Piece:
        if not (header := self.stream.take(_HEADER)):
            raise ValueError("it does not begin with a version, a title, ASCII or BINARY, and DATASET")
        self.stream.byte_order = ">" if header[1].upper() == b"BINARY" else ""
        seen = set()
        while words := self._heading():
            keyword = words[0].upper()
            if keyword in seen:
                raise ValueError(f"it has two sections {keyword}")
            if self._geometry(keyword, words[1:]):
                seen.add(keyword)
            else:
                self._attribute(keyword, words[1:])
        piece = self.piece
        piece.cells = self.cells.get("CELLS", [])
        for keyword, kind in _POLYDATA.items():
            piece.cells += self.cells.get(keyword, [])
            piece.types += [kind] * len(self.cells.get(keyword, []))
        if "DIMENSIONS" in self.grid:
            self._structured()
        return piece

    def _heading(self) -> list[str]:
        return self.stream.line().split()

    def _values(self, words: list[str], count: int, components: int = 1) -> NDArray[Any]:
        """The array whose type is the first of the words. One of bits or strings is only passed over."""
        kind, stream, size = "".join(words[:1]).lower(), self.stream, count * components
        values: NDArray[Any] = _NOTHING
        if kind in _TYPES:
            values = stream.array(_TYPES[kind], size)
        elif kind == "bit":
            stream.array("u1", -(-size // 8) if stream.byte_order else size)
        elif kind in ("string", "utf8_string"):
            for _ in range(size):
                self._pass_over_string()
        else:
            raise ValueError(f"{shown(kind)} is not a type of number")
        if stream.take(rb"\s*METADATA[ \t\r]*\n"):
            if stream.take(rb"COMPONENT_NAMES[ \t\r]*\n"):  # a component with no name has a blank line
                stream.take(rb"(?:[^\n]*\n){0,%d}" % min(components, len(stream.data)))
            stream.take(rb"(?:[ \t\r]*\S[^\n]*\n?)*+")
        return values

    def _pass_over_string(self) -> None:
        stream = self.stream
        if not stream.byte_order:
            if not stream.take(rb"[^\n]*\n"):
                raise ValueError("it ends within an array of strings")
            return
        first = stream.raw(1)[0]  # its two high bits tell how many bytes the length takes
        stream.raw(int.from_bytes(bytes([first & 63]) + stream.raw((7, 3, 1, 0)[first >> 6])))

    def _geometry(self, keyword: str, words: list[str]) -> bool:
        """Whether the section is one of points or cells, and so has been read."""
        if keyword == "POINTS":
            self.piece.points = (
                self._values(words[1:], counts(words)[0], 3).reshape(-1, 3).astype(float).tolist()
            )
        elif keyword == "CELLS" or keyword in _POLYDATA:
            self.cells[keyword] = self._cells(*counts(words, 2))
        elif keyword == "CELL_TYPES":
            self.piece.types = self.stream.numbers("i4", *counts(words))
        elif keyword.endswith("_COORDINATES") and keyword in _OF_GRIDS:
            self.grid[keyword] = self._values(words[1:], *counts(words)).tolist()
        elif keyword == "DIMENSIONS":
            self.grid[keyword] = counts(words, 3)
        elif keyword in _OF_GRIDS:
            numbers = Stream(" ".join(words).encode()).numbers("f8", 3)
            self.grid[keyword.replace("ASPECT_RATIO", "SPACING")] = numbers
        else:
            return False
        return True

    def _cells(self, count: int, size: int) -> list[list[int]]:
        if self.stream.take(rb"\s*OFFSETS"):
            offsets = self._values(self._heading(), count)
            if not self.stream.take(rb"\s*CONNECTIVITY") or offsets[:1].any():
                raise ValueError("its OFFSETS must start from 0, and be followed by CONNECTIVITY")
            return pieces.split(self._values(self._heading(), size), offsets[1:])
        numbers, cells, start = self.stream.numbers("i4", size), [], 0
        while start < size and numbers[start] >= 0:
            cells.append(numbers[start + 1 : start + 1 + numbers[start]])
            start += 1 + numbers[start]
        if (len(cells), start) != (count, size):
            raise ValueError(f"it announces {count} cells in {size} numbers, and has others")
        return cells

    def _array(self, name: str, words: list[str], count: int, components: int) -> None:
        values = self._values(words, count, components)
        if components == 1 and values.dtype.kind in "iu":
            self.arrays[name] = values.tolist()

    def _attribute(self, keyword: str, words: list[str]) -> None:
        name, stream = "".join(words[:1]), self.stream
        if keyword in ("POINT_DATA", "CELL_DATA"):
            self.arrays = self.piece.point_data if keyword == "POINT_DATA" else self.piece.cell_data
            (self.count,) = counts(words)
        elif keyword == "SCALARS":
            stream.take(rb"\s*LOOKUP_TABLE[^\n]*\n")
            self._array(name, words[1:], self.count, *counts(words[2:] or ["1"]))
        elif keyword in _COMPONENTS:
            self._array(name, words[1:], self.count, _COMPONENTS[keyword])
        elif keyword == "TEXTURE_COORDINATES":
            self._values(words[2:], self.count, *counts(words[1:]))
        elif keyword in ("COLOR_SCALARS", "LOOKUP_TABLE"):
            rows = self.count if keyword == "COLOR_SCALARS" else 4
            self._values(["char" if stream.byte_order else "float"], rows, *counts(words[1:]))
        elif keyword == "FIELD":
            for _ in range(*counts(words[1:])):
                name, *words = self._heading() or [""]
                if name != "NULL_ARRAY":
                    components, count = counts(words, 2)
                    self._array(name, words[2:], count, components)
        else:
            raise ValueError(f"{shown(keyword)} stands where a keyword should")

    def _structured(self) -> None:
        """A grid that has one row is a run of lines, and one that has one layer is of quadrilaterals."""
        piece, sizes = self.piece, self.grid["DIMENSIONS"]
        spans = [size - 1 for size in sizes if size > 1]
        if len(spans) not in (1, 2) or 0 in sizes:
            raise ValueError("its grid is not one row or one layer of points, so it has no lines or faces")
        self.sources.expand(5 * math.prod(sizes))
        if not piece.points:
            origin, step = self.grid.get("ORIGIN", [0.0] * 3), self.grid.get("SPACING", [1.0] * 3)
            x, y, z = (
                self.grid.get(f"{axis}_COORDINATES") or [start + i * each for i in range(size)]
                for axis, start, each, size in zip("XYZ", origin, step, sizes, strict=True)
            )
            if [len(x), len(y), len(z)] != sizes:
                raise ValueError("its coordinates do not match its DIMENSIONS")
            piece.points = [[float(a), float(b), float(c)] for c in z for b in y for a in x]
        if len(spans) == 1:
            piece.cells = [[i, i + 1] for i in range(spans[0])]
        else:
            row = spans[0] + 1
            firsts = (i + row * j for j in range(spans[1]) for i in range(spans[0]))
            piece.cells = [[i, i + 1, i + 1 + row, i + row] for i in firsts]
        piece.types = [pieces.POLY_LINE if len(spans) == 1 else pieces.QUAD] * len(piece.cells)


def read_legacy(path: str, data: bytes, sources: Sources) -> Contents:
    """Raises ValueError."""
    stream = Stream(in_utf8(data))
    try:
        piece = _File(stream, sources).read()
    except ValueError as error:
        remedy = "save it again as POLYDATA or an unstructured grid"
        raise ValueError(f"it cannot be read {stream.place()}: {error}; {remedy}") from None
    return pieces.contents(path, [piece])

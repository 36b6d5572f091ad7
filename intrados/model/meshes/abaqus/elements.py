"""The types of element that are lines or faces, and the data lines of *ELEMENT."""

import re
from collections.abc import Iterator

from intrados.model.meshes.abaqus.keywords import Block, filled, whole

TRUSS = re.compile(r"T[23]D[23]H?")
PLANAR = re.compile(r"(B2|T2D|PIPE2|FRAME2D)\w*")
_LINES = {
    2: re.compile(r"(B[23][13]|T[23]D2|PIPE[23]1|FRAME[23]D)(OS)?[HR]?"),
    3: re.compile(r"(B[23]2|T[23]D3|PIPE[23]2)(OS)?[HR]?"),
}
MEMBRANE = re.compile(r"(?:CPS|M3D)([34689])[RIM]?")
_SHELL = re.compile(r"(?:S|STRI)([34689])(?:R|RS|RSW|R?5)?")
_SOLID = re.compile(r"[A-Z]{1,2}3D(\d\d?)[A-Z]*")


def nodes_of_line(kind: str) -> int | None:
    return next((count for count, pattern in _LINES.items() if pattern.fullmatch(kind)), None)


def nodes_of_face(kind: str) -> int | None:
    found = _SHELL.fullmatch(kind) or MEMBRANE.fullmatch(kind)
    return int(found[1]) if found else None


def element_rows(block: Block, kind: str) -> Iterator[tuple[int, list[str]]]:
    """The number and the nodes of each element, which may take several data lines. Raises ValueError."""
    count, solid = nodes_of_line(kind), _SOLID.fullmatch(kind)
    known = count or nodes_of_face(kind)
    least = known or (int(solid[1]) if solid else 1)
    words: list[str] = []
    for i, row in enumerate(block.rows, 1):
        words += filled(row)
        # CalculiX continues a long element without a comma.
        if len(words) <= least and i < len(block.rows) and not (known and row[-1]):
            continue
        number, nodes, words = whole(words[0]), words[1:], []
        if count and len(nodes) != count:
            cause = f"element {number} lists {len(nodes)} nodes, and a {kind} has {count}"
            remedy = "in place of a node for its orientation, give the group an `up`"
            raise ValueError(f"{cause}; {remedy if len(nodes) > count else 'add the others'}")
        yield number, nodes

"""Reads the nodes, elements and sets of an Abaqus input file.

meshio's reader is not used, as it misreads ordinary files without a word: it drops the data after a comment,
keeps only the last *NODE block and the last part of a set, and takes B33 for an element of three nodes.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from intrados.model.limits import MAX_MESH_LINES
from intrados.model.meshes.contents import Contents
from intrados.model.wording import few, match_case, shown

_LINES = {
    2: re.compile(r"(B[23][13]|T[23]D2|PIPE[23]1|FRAME[23]D)(OS)?H?"),
    3: re.compile(r"(B[23]2|T[23]D3|PIPE[23]2)(OS)?H?"),
}
_MAKE_GEOMETRY = ("INCLUDE", "NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM", "IMPORT")
_SAY_NOTHING = ("HEADING", "PREPRINT", "PART", "ASSEMBLY", "INSTANCE")
_OPTIONS = {
    "NODE": ("NSET",),
    "ELEMENT": ("TYPE", "ELSET"),
    "NSET": ("NSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED"),
    "ELSET": ("ELSET", "GENERATE", "INSTANCE", "INTERNAL", "UNSORTED"),
}
_FLATTEN = "write the file flat, with every node and element listed in it and no parts"


class _Block(NamedTuple):
    keyword: str
    options: dict[str, str]
    line: int
    rows: list[list[str]]


def _blocks(text: str) -> Iterator[_Block]:
    block = _Block("HEADING", {}, 0, [])
    for number, line in enumerate(text.splitlines(), 1):
        words = [word.strip() for word in line.strip().removesuffix(",").split(",")]
        if words[0].startswith("**") or words == [""]:
            continue
        if words[0].startswith("*"):
            yield block
            pairs = (word.partition("=") for word in words[1:])
            options = {key.strip().upper(): value.strip().strip('"') for key, _, value in pairs}
            block = _Block(words[0][1:].strip().upper(), options, number, [])
        else:
            block.rows.append(words)
    yield block


def _whole(word: str) -> int:
    if not (word.isascii() and word.isdigit() and len(word) < 12):
        raise ValueError(f"{shown(word)} stands where the number of a node or an element should")
    return int(word)


def _coordinate(word: str) -> float:
    try:
        return float(word.upper().replace("D", "E") or 0)
    except ValueError:
        raise ValueError(f"{shown(word)} is not a coordinate") from None


def _join(groups: dict[str, list[int]], name: str | None, numbers: list[int]) -> None:
    """A set that is named again grows, and letter case does not tell sets apart."""
    if name:
        group = groups.setdefault(match_case(name, groups) or name, [])
        group[:] = dict.fromkeys([*group, *numbers])


def _add_nodes(block: _Block, mesh: Contents) -> None:
    for first, *rest in block.rows:
        if _whole(first) in mesh.points:
            raise ValueError(f"node {first} is defined twice; {_FLATTEN}")
        if not 1 <= len(rest) <= 3:
            raise ValueError(f"node {first} needs up to three coordinates, with commas, and no normal")
        mesh.points[int(first)] = tuple(map(_coordinate, rest))
    _join(mesh.point_groups, block.options.get("NSET"), [int(row[0]) for row in block.rows])


def _add_elements(block: _Block, mesh: Contents) -> None:
    kind = block.options.get("TYPE", "").upper()
    count = next((count for count, pattern in _LINES.items() if pattern.fullmatch(kind)), None)
    if count is None:
        mesh.other_cells[kind or "untyped"] += len(block.rows)
        return
    for first, *rest in block.rows:
        if _whole(first) in mesh.lines:
            raise ValueError(f"element {first} is defined twice; {_FLATTEN}")
        if len(rest) != count:
            raise ValueError(
                f"element {first} lists {len(rest)} nodes, and a {kind} has {count}; in place of a node for "
                "its orientation, give the group an `up`"
            )
        mesh.lines[int(first)] = tuple(map(_whole, rest))
    _join(mesh.line_groups, block.options.get("ELSET"), [int(row[0]) for row in block.rows])


def _listed(block: _Block, groups: dict[str, list[int]]) -> Iterator[int]:
    for row in block.rows:
        if "GENERATE" in block.options:
            first, last, step = (*map(_whole, row), 1, 1)[:3]
            if not (2 <= len(row) <= 3 and step and 0 <= last - first <= step * MAX_MESH_LINES):
                raise ValueError("GENERATE needs a first number, a last one and a step")
            yield from range(first, last + 1, step)
            continue
        for word in filter(None, row):
            name = match_case(word.strip('"'), groups)
            yield from groups[name] if name else [_whole(word)]


def _add(block: _Block, mesh: Contents, met: list[str]) -> None:
    keyword = block.keyword
    placed = keyword == "INSTANCE" and (block.rows or keyword in met)
    if keyword in _MAKE_GEOMETRY or placed or (keyword == "PART" and keyword in met):
        raise ValueError(f"this makes or moves nodes in a way that is not read; {_FLATTEN}")
    if unknown := [option for option in block.options if option not in _OPTIONS.get(keyword, block.options)]:
        raise ValueError(f"the option {few(unknown)} is not read; {_FLATTEN}")
    if keyword == "NODE":
        _add_nodes(block, mesh)
    elif keyword == "ELEMENT":
        _add_elements(block, mesh)
    elif keyword in ("NSET", "ELSET"):
        groups = mesh.point_groups if keyword == "NSET" else mesh.line_groups
        _join(groups, block.options.get(keyword), list(dict.fromkeys(_listed(block, groups))))


def read_abaqus(path: str, text: str) -> Contents:
    """Raises ValueError."""
    mesh, met = Contents(path), list[str]()
    for block in _blocks(text):
        try:
            _add(block, mesh, met)
        except ValueError as error:
            raise ValueError(f"*{block.keyword[:40]} at line {block.line}: {error}") from None
        if block.keyword not in met:
            met.append(block.keyword)
    for name, numbers in mesh.line_groups.items():
        mesh.line_groups[name] = [number for number in numbers if number in mesh.lines]
    unread = [f"*{word}" for word in met if word not in (*_OPTIONS, *_SAY_NOTHING) and word[:3] != "END"]
    if unread:
        mesh.notes.append(f"only nodes, elements and sets are read, not {few(unread, 12)}")
    return mesh

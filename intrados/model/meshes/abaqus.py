"""Reads the nodes, elements and sets of an Abaqus input file.

meshio's reader is not used, as it misreads ordinary files without a word: it drops the data after a comment,
keeps only the last *NODE block and the last part of a set, and takes B33 for an element of three nodes.
"""

import re
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from intrados.model.limits import MAX_MESH_LINES
from intrados.model.meshes.contents import Contents
from intrados.model.wording import few, shown

_LINES = {
    2: re.compile(r"(B[23][13]|T[23]D2|PIPE[23]1|FRAME[23]D)(OS)?H?"),
    3: re.compile(r"(B[23]2|T[23]D3|PIPE[23]2)(OS)?H?"),
}
_MAKE_GEOMETRY = ("INCLUDE", "NGEN", "NFILL", "NCOPY", "NMAP", "ELGEN", "ELCOPY", "SYSTEM", "IMPORT")
_IGNORED = ("HEADING", "PREPRINT", "PART", "ASSEMBLY", "INSTANCE")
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


class _Sets:
    """A set that is named again grows, and letter case does not tell sets apart."""

    def __init__(self) -> None:
        self.numbers: dict[str, dict[int, None]] = {}
        self._spelling: dict[str, str] = {}
        self._of_part: set[str] = set()
        self.shadowed: list[str] = []

    def find(self, word: str) -> str | None:
        return self._spelling.get(word.strip('"').casefold())

    def join(self, name: str | None, numbers: Iterable[int]) -> None:
        if not name:
            return
        added = dict.fromkeys(numbers)
        if (old := self.find(name)) in self._of_part:  # the assembly's set is another one
            self._of_part.remove(old)
            self.shadowed.append(old)
            self.numbers[f"part.{old}"] = self.numbers.pop(old)
        self.numbers.setdefault(self._spelling.setdefault(name.casefold(), name), {}).update(added)

    def end_part(self) -> None:
        self._of_part = set(self.numbers)


class _InputFile(NamedTuple):
    mesh: Contents
    node_sets: _Sets
    element_sets: _Sets
    may_be_missing: set[int]  # elements that a set may list although they are not lines
    keywords: dict[str, None]  # those read so far, in order


def _add_nodes(block: _Block, parsed: _InputFile) -> None:
    mesh = parsed.mesh
    for first, *rest in block.rows:
        if _whole(first) in mesh.points:
            raise ValueError(f"node {first} is defined twice; {_FLATTEN}")
        if not 1 <= len(rest) <= 3:
            raise ValueError(f"node {first} needs up to three coordinates, with commas, and no normal")
        mesh.points[int(first)] = tuple(map(_coordinate, rest))
    parsed.node_sets.join(block.options.get("NSET"), [int(row[0]) for row in block.rows])


def _add_elements(block: _Block, parsed: _InputFile) -> None:
    mesh, kind = parsed.mesh, block.options.get("TYPE", "").upper()
    count = next((count for count, pattern in _LINES.items() if pattern.fullmatch(kind)), None)
    if count is None:
        mesh.other_cells[kind or "untyped"] += len(block.rows)
        parsed.may_be_missing.update(_whole(row[0]) for row in block.rows)
        return
    for first, *rest in block.rows:
        if _whole(first) in mesh.lines:
            raise ValueError(f"element {first} is defined twice; {_FLATTEN}")
        if len(rest) != count:
            cause = f"element {first} lists {len(rest)} nodes, and a {kind} has {count}"
            raise ValueError(f"{cause}; in place of a node for its orientation, give the group an `up`")
        mesh.lines[int(first)] = tuple(map(_whole, rest))
    parsed.element_sets.join(block.options.get("ELSET"), [int(row[0]) for row in block.rows])


def _listed(block: _Block, sets: _Sets) -> Iterator[int]:
    for row in block.rows:
        if "GENERATE" in block.options:
            first, last, step = (*map(_whole, row), 1, 1)[:3]
            if not (2 <= len(row) <= 3 and step and 0 <= last - first <= step * MAX_MESH_LINES):
                raise ValueError("GENERATE needs a first number, a last one and a step")
            yield from range(first, last + 1, step)
            continue
        for word in filter(None, row):
            name = sets.find(word)
            yield from sets.numbers[name] if name else [_whole(word)]


def _add(block: _Block, parsed: _InputFile) -> None:
    keyword, keywords = block.keyword, parsed.keywords
    placed = keyword == "INSTANCE" and (block.rows or keyword in keywords)
    if keyword in _MAKE_GEOMETRY or placed or (keyword == "PART" and keyword in keywords):
        raise ValueError(f"this makes or moves nodes in a way that is not read; {_FLATTEN}")
    if unknown := [option for option in block.options if option not in _OPTIONS.get(keyword, block.options)]:
        raise ValueError(f"the option {few(unknown)} is not read; {_FLATTEN}")
    if keyword == "NODE":
        _add_nodes(block, parsed)
    elif keyword == "ELEMENT":
        _add_elements(block, parsed)
    elif keyword in ("NSET", "ELSET"):
        sets = parsed.node_sets if keyword == "NSET" else parsed.element_sets
        numbers = list(dict.fromkeys(_listed(block, sets)))
        sets.join(block.options.get(keyword), numbers)
        if keyword == "ELSET" and "GENERATE" in block.options:  # a range may have gaps
            parsed.may_be_missing.update(numbers)
    elif keyword == "END PART":
        parsed.node_sets.end_part()
        parsed.element_sets.end_part()
    keywords[keyword] = None


def read_abaqus(path: str, text: str) -> Contents:
    """Raises ValueError."""
    parsed = _InputFile(mesh := Contents(path), _Sets(), _Sets(), set(), {})
    for block in _blocks(text):
        try:
            _add(block, parsed)
        except ValueError as error:
            raise ValueError(f"*{block.keyword[:40]} at line {block.line}: {error}") from None
    for name, numbers in parsed.element_sets.numbers.items():
        if unknown := [n for n in numbers if n not in mesh.lines and n not in parsed.may_be_missing]:
            raise ValueError(f"the set {shown(name)} lists element {unknown[0]}, which is not defined")
        mesh.line_groups[name] = [number for number in numbers if number in mesh.lines]
    mesh.point_groups = {name: list(numbers) for name, numbers in parsed.node_sets.numbers.items()}
    if twice := parsed.node_sets.shadowed + parsed.element_sets.shadowed:
        remedy = 'for the part\'s, put "part." before it'
        mesh.notes.append(f"the set {few(twice)} is that of the assembly; {remedy}")
    known = (*_OPTIONS, *_IGNORED)
    if unread := [f"*{word}" for word in parsed.keywords if word not in known and word[:3] != "END"]:
        mesh.notes.append(f"only nodes, elements and sets are read, not {few(unread, 12)}")
    return mesh

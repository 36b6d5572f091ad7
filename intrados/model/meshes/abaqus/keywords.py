"""From the text of an input file, and of those that it includes, to keywords with their data."""

import os
import re
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from intrados.model.limits import MAX_NESTING
from intrados.model.meshes.sources import Sources
from intrados.model.parsing.files import decode
from intrados.model.wording import shown

_FIELD = re.compile(r'(?:^|,)((?:[^,"]|"[^"]*"|")*+)')
# People also leave a comma after the last option, so the next line continues it only if it looks like one.
_OPTION = re.compile(r"[A-Z][A-Z ]*=|(GENERATE|INTERNAL|UNSORTED)\s*(,|$)", re.IGNORECASE)
_TAKE_INPUT = ("NODE", "ELEMENT")


@dataclass
class Block:
    """A row that ends in a comma has an empty last field."""

    keyword: str
    options: dict[str, str]
    place: str
    rows: list[list[str]] = field(default_factory=list)

    @contextmanager
    def blamed(self) -> Iterator[None]:
        try:
            yield
        except ValueError as error:
            raise ValueError(f"*{self.keyword[:40]} at {self.place}: {error}") from None


def is_number(word: str) -> bool:
    return word.isascii() and word.isdigit() and len(word) < 12


def whole(word: str) -> int:
    if not is_number(word):
        raise ValueError(f"{shown(word)} stands where the number of a node or an element should")
    return int(word)


def coordinate(word: str) -> float:
    try:
        return float(word.upper().replace("D", "E") or 0)
    except ValueError:
        raise ValueError(f"{shown(word)} is not a coordinate") from None


def filled(row: list[str]) -> list[str]:
    """The row without the empty fields at its end."""
    end = len(row)
    while end > 1 and not row[end - 1]:
        end -= 1
    return row[:end]


def _fields(line: str) -> list[str]:
    return [word.strip() for word in (_FIELD.findall(line) if '"' in line else line.split(","))]


def _statements(text: str) -> Iterator[tuple[int, str]]:
    """Each line that is no comment, with its number. A keyword line comes with those that continue it."""
    start, parts = 0, list[str]()
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line.strip(", \t") or line.startswith("**"):
            continue
        if parts and parts[0][0] == "*" and parts[-1][-1] == "," and _OPTION.match(line):
            parts.append(line)
            continue
        if parts:
            yield start, "".join(parts)
        start, parts = number, [line]
    if parts:
        yield start, "".join(parts)


def _block(line: str, place: str) -> Block:
    keyword, *words = _fields(line[1:])
    pairs = (word.partition("=") for word in words if word)
    options = {key.strip().upper(): value.strip().strip('"') for key, _, value in pairs}
    return Block(re.sub(r"^END ?", "END ", " ".join(keyword.upper().split())), options, place)


class _Reader:
    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.blocks = [Block("HEADING", {}, "line 1")]

    def read(self, chain: list[str], text: str, suffix: str) -> None:
        """`chain` has the path of each file from the main one to this. Its data may go on with a keyword."""
        for number, line in _statements(text):
            if line[0] != "*":
                self.blocks[-1].rows.append(_fields(line))
                continue
            block = _block(line, f"line {number}{suffix}")
            if block.keyword != "INCLUDE":
                self.blocks.append(block)
            if block.keyword == "INCLUDE" or (block.keyword in _TAKE_INPUT and "INPUT" in block.options):
                name = block.options.pop("INPUT", "")
                with block.blamed():
                    path, included = self._included(name, chain)
                self.read([*chain, path], included, f" of {shown(name)}")

    def _included(self, name: str, chain: list[str]) -> tuple[str, str]:
        if not name:
            raise ValueError("it names no file; add INPUT=")
        if len(chain) > MAX_NESTING:
            raise ValueError(f"files include one another more than {MAX_NESTING} deep; join some")
        # The solvers look in the folder of the job. A file that is not there may be beside its includer.
        first, second = (os.path.join(os.path.dirname(chain[i]), name.replace("\\", "/")) for i in (0, -1))
        path = second if not os.path.exists(first) and os.path.exists(second) else first
        try:
            if os.path.exists(path) and any(os.path.samefile(path, other) for other in chain):
                raise ValueError("it would include itself without end; remove this line")
            return path, decode(self.sources.read(path, "the folder of the main input file"))
        except ValueError as error:
            raise ValueError(f"cannot read {shown(name)}: {error}") from None


def read_blocks(path: str, data: bytes, sources: Sources) -> list[Block]:
    """Raises ValueError."""
    reader = _Reader(sources)
    reader.read([path], decode(data), "")
    return reader.blocks

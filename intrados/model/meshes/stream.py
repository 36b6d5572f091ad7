"""Lines of text mixed with arrays of numbers, as in the files of Gmsh and the legacy files of VTK."""

import re
from collections.abc import Sequence
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from intrados.model.wording import shown

_WORD = re.compile(rb"\S+")
_LINE = re.compile(rb"\s*([^\n]*)\n?")
_CUT_SHORT = "it ends before all that it announces has been read"


def text_of(data: bytes) -> str:
    return data.decode(errors="replace")


def parsed(words: Sequence[bytes] | Sequence[str], dtype: DTypeLike) -> NDArray[Any]:
    """Numbers that are written as text. Raises ValueError."""
    whole = np.dtype(dtype).kind != "f"
    read, numbers = int if whole else float, []
    for word in words:
        try:
            numbers.append(read(word))
        except ValueError:
            written = shown(word if isinstance(word, str) else text_of(word))
            raise ValueError(f"{written} stands where a {'whole ' * whole}number should") from None
    try:
        with np.errstate(over="ignore"):
            return np.array(numbers, dtype)
    except OverflowError:
        raise ValueError("a number is out of range") from None


class Stream:
    """Each method raises ValueError. Arrays are text until `byte_order` is set to "<" or ">"."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.position = 0
        self.byte_order = ""

    def place(self) -> str:
        if self.byte_order:
            return f"near byte {self.position}"
        line = self.data.count(b"\n", 0, max(self.position - 1, 0)) + 1
        return f"near line {line}"

    def line(self) -> str:
        """The next line that is not blank, or "" at the end of the file."""
        found = _LINE.match(self.data, self.position)
        assert found
        self.position = found.end()
        return text_of(found[1]).strip()

    def take(self, pattern: bytes) -> re.Match[bytes] | None:
        """Moves past the pattern, in any letter case, if it comes next."""
        if found := re.compile(pattern, re.IGNORECASE).match(self.data, self.position):
            self.position = found.end()
        return found

    def raw(self, count: int) -> bytes:
        if not 0 <= count <= len(self.data) - self.position:
            raise ValueError(_CUT_SHORT)
        self.position += count
        return self.data[self.position - count : self.position]

    def words(self, count: int) -> list[bytes]:
        if not 0 <= count <= len(self.data):
            raise ValueError(_CUT_SHORT)
        words = []
        for found in islice(_WORD.finditer(self.data, self.position), count):
            words.append(found[0])
            self.position = found.end()
        if len(words) < count:
            raise ValueError(_CUT_SHORT)
        return words

    def array(self, dtype: str, count: int) -> NDArray[Any]:
        if self.byte_order:
            return np.frombuffer(self.raw(count * np.dtype(dtype).itemsize), self.byte_order + dtype)
        start, words = self.position, self.words(count)
        try:
            return parsed(words, dtype)
        except ValueError:  # go through them again, to stop at the one that is at fault
            self.position = start
            for _ in words:
                parsed(self.words(1), dtype)
            raise

    def numbers(self, dtype: str, count: int = 1) -> list[Any]:
        return list(self.array(dtype, count).tolist())


def counts(words: Sequence[str], how_many: int = 1) -> list[int]:
    """The whole numbers with which a heading announces its data. Raises ValueError."""
    if len(words) < how_many:
        raise ValueError("a count is missing")
    return list(parsed(words[:how_many], "u8").tolist())

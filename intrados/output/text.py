"""Tables as text for a terminal.

They are set here, since rich takes longer to load, and to set a long table, than most analyses take.
"""

import os
import sys
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest
from typing import Any

from rich.cells import cell_len
from typer import echo, style

from intrados.analyses.table import Cell, Table, number

_REMARK_WIDTH = 79
_LONGEST_NOTE, _NOTE_WIDTH = 160, 100  # one that is longer is wrapped
_GAP = "   "
_OF_WORDS = ("", "unit", "kind", "governing load")  # columns that are set flush left, as the first is
_MOVE_THE_CURSOR = dict.fromkeys(map(ord, "\a\b\v\f\r"))


def _lines(cell: Cell) -> list[str]:
    text = number(cell) if isinstance(cell, float) else cell or ""
    return [text] if text.isprintable() else text.translate(_MOVE_THE_CURSOR).expandtabs().split("\n")


def _styled(text: str, **look: Any) -> str:
    return style("\n".join(_lines(text)), **look)


def _marked(text: str) -> str:
    if not (
        text.startswith(words := ("MISSED", "EXCEEDED")) and text.partition(" ")[0].rstrip(",;") in words
    ):
        return text
    return style(text, fg=None if os.environ.get("NO_COLOR") else "red", bold=True)


def _width(text: str) -> int:
    return len(text) if text.isascii() else cell_len(text)


def _grid(table: Table, rule: str) -> Iterator[str]:
    """A table that is too wide for the window wraps as lines; it never loses a digit."""
    cells: list[Sequence[Cell]] = [table.columns, *table.rows]
    head, *rows = (list(zip_longest(*map(_lines, row), fillvalue="")) for row in cells)
    body = [line for row in rows for line in row]
    widths = [max(map(_width, column)) for column in zip_longest(*head, *body, fillvalue="")]
    left = [i == 0 or column in _OF_WORDS for i, column in enumerate(table.columns)]

    def padded(line: Sequence[str]) -> Iterator[str]:
        for text, width, flush_left in zip_longest(line, widths, left, fillvalue=""):
            spaces = " " * (int(width) - _width(text))
            yield _marked(text) + spaces if flush_left else spaces + _marked(text)

    yield from (style(_GAP.join(padded(line)), bold=True) for line in head)
    yield rule * (sum(widths) + len(_GAP) * (len(widths) - 1))
    yield from (_GAP.join(padded(line)) for line in body)


def print_tables(title: str, tables: Iterable[Table]) -> None:
    rule = "─" if (getattr(sys.stdout, "encoding", None) or "utf").lower().startswith("utf") else "-"
    colour = False if os.environ.get("TERM") == "dumb" else None
    if title:
        echo(_styled(title, bold=True) + "\n", color=colour)
    for table in tables:
        lines = [_styled(table.title, bold=True), *(_grid(table, rule) if table.rows else ["none"])]
        if table.note:
            long = len(table.note) > _LONGEST_NOTE
            lines.append(_styled(textwrap.fill(table.note, _NOTE_WIDTH) if long else table.note, dim=True))
        for remark in table.remarks:
            lines += _lines(
                textwrap.fill(remark, _REMARK_WIDTH, subsequent_indent="  ", break_on_hyphens=False)
            )
        echo("\n".join(lines) + "\n", color=colour)

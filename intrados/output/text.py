"""Tables as text for a terminal."""

import math
from collections.abc import Iterable

from rich import box
from rich.console import Console
from rich.table import Table as Grid
from rich.text import Text

from intrados.output.tables import Cell, Table

_DIGITS = 5


def number(value: float) -> str:
    """Five figures, without an exponent over the range that engineers write out."""
    if value == 0 or not 1e-4 <= abs(value) < 1e9:
        return f"{value + 0.0:.{_DIGITS}g}"
    text = f"{value:.{max(0, _DIGITS - 1 - math.floor(math.log10(abs(value))))}f}"
    return text.rstrip("0").rstrip(".") if "." in text and float(text) == value else text


def _text(cell: Cell) -> Text:
    if cell == "MISSED":
        return Text(cell, "bold red")
    return Text(number(cell) if isinstance(cell, float) else cell or "")


def print_tables(title: str, tables: Iterable[Table]) -> None:
    # A table that is too wide for the window wraps as lines; it never loses a digit.
    console = Console(width=10_000, highlight=False)
    if title:
        console.print(Text(title, "bold"), end="\n\n")
    for table in tables:
        grid = Grid(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
        for i, column in enumerate(table.columns):
            words = i == 0 or column in ("", "unit", "kind")
            grid.add_column(Text(column), justify="left" if words else "right")
        for row in table.rows:
            grid.add_row(*map(_text, row))
        console.print(Text(table.title, "bold"), grid if table.rows else Text("none"), sep="\n")
        if table.note:
            console.print(Text(table.note, "dim"))
        console.print()

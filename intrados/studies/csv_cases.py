"""A table of cases in CSV, as people type it and as spreadsheets save it."""

import csv
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice, zip_longest
from typing import NamedTuple

from intrados.errors import wrong_input
from intrados.model import Model
from intrados.model.arithmetic import Value
from intrados.model.limits import MAX_FILE_BYTES
from intrados.model.parsing.files import decode
from intrados.model.units import common_name
from intrados.model.wording import match_case, shown, suggest
from intrados.studies.cells import Cells
from intrados.studies.plan import MAX_CASES
from intrados.studies.summaries import Summaries, names_a_summary
from intrados.studies.values import VariedParameter

# A lone column is taken to have the first, which leaves its commas within their cells.
_DELIMITERS = ";\t,|"
_TITLE_LINES = 100
_LONGEST_LINE = 100_000
_HEADING = re.compile(r"(.*?) ?(?:[\[(](.*)[\])])?", re.DOTALL)
_NOTES = re.compile("#.*|(?:case|comment|description|id|label|name|note|remark)s?", re.IGNORECASE)
_ONLY_NUMBERS = re.compile(r"[-+0-9.,;|\s\"]*[0-9][-+0-9.,;|\s\"]*")

_Line = tuple[int, list[str]]


class _Header(NamedTuple):
    line: int
    delimiter: str
    cells: list[str]


def read_csv_cases(file: str, model: Model) -> tuple[list[Cells], list[str]]:
    """The column of each parameter, and warnings. Raises ModelError."""
    try:
        with open(file, "rb") as stream:
            data = stream.read(MAX_FILE_BYTES + 1)
        if len(data) > MAX_FILE_BYTES:
            raise ValueError(f"the file is larger than the limit of {MAX_FILE_BYTES // 10**6} MB")
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            raise ValueError("this is a workbook; save the sheet as CSV")
        return _read(decode(data), model)
    except OSError as error:
        raise wrong_input(f"cannot read the file: {error.strerror or error}", file) from None
    except ValueError as error:
        raise wrong_input(str(error), file) from None


def _lines(text: str) -> Iterator[str]:
    return (found[0] for found in re.finditer(r".*\n|.+", text))


def _trimmed(cells: list[str]) -> list[str]:
    cells = [" ".join(cell.split()) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _name_and_unit(cell: str) -> tuple[str, str]:
    found = _HEADING.fullmatch(cell)
    assert found
    return found[1], (found[2] or "").strip()


def _parameter(cell: str, model: Model) -> str | None:
    """The one that a heading names: "Deck ratio [-]" is `deck_ratio`."""
    return match_case(_name_and_unit(cell)[0].replace(" ", "_"), model.parameters)


def _find_header(text: str, model: Model) -> _Header:
    """Of the first lines, however they are split, the one that names the most parameters."""
    best, header = (0, 0), None
    lines = list(islice(_lines(text), _TITLE_LINES))
    for number, line in enumerate(lines, start=1):
        for delimiter in _DELIMITERS:
            with suppress(csv.Error):
                cells = _trimmed(next(csv.reader([line], delimiter=delimiter, skipinitialspace=True), []))
                known = sum(bool(_parameter(cell, model)) for cell in cells)
                if known and (score := (known, known - sum(map(bool, cells)))) > best:
                    best, header = score, _Header(number, delimiter, cells)
    if header is None:
        first = re.search(r"[^\W\d]\w*", text[:1000])
        hint = suggest(first[0] if first else "", model.parameters)
        raise ValueError(f"no line is a header that names parameters of the model; {hint}")
    for number, line in enumerate(lines[: header.line - 1], start=1):
        words = re.findall(r"[^\W\d]+", line[:200])
        units = words and all(map(common_name, words))
        if units or _ONLY_NUMBERS.fullmatch(line[:200]):
            what = "units" if units else "numbers"
            raise ValueError(f"line {number} has {what} above the header; move it below, or remove it")
    return header


def _rows(text: str, header: _Header) -> Iterator[_Line]:
    lines = islice(_lines(text), header.line, None)
    reader = csv.reader(lines, delimiter=header.delimiter, skipinitialspace=True)
    try:
        for row in reader:
            if cells := _trimmed(row):
                yield header.line + reader.line_num, cells
    except csv.Error as error:
        raise ValueError(f"line {header.line + reader.line_num}: {error}; is a quote left open?") from None


def _unit(parameter: VariedParameter, written: str) -> Value | None:
    if written in ("", "-"):
        return None
    unit = parameter.value(f"1 {written}")
    if not (unit.known and written[0].isalpha()) and written != "\N{DEGREE SIGN}":
        raise ValueError(f"{shown(written)} is not a unit")
    return unit


def _names(header: _Header, model: Model) -> dict[int, str]:
    """The parameters by position."""
    names: dict[int, str] = {}
    for i, cell in enumerate(header.cells):
        if name := _parameter(cell, model):
            if name in names.values():
                raise ValueError(f"line {header.line}: {shown(name)} has two columns; keep one")
            names[i] = name
        elif cell and not _NOTES.fullmatch(cell):
            written = _name_and_unit(cell)[0]
            raise ValueError(
                f"line {header.line}: there is no parameter {shown(written)} (the heading of a column of "
                f"notes starts with #); {suggest(written, model.parameters)}"
            )
    return names


def _columns(header: _Header, below: list[str], model: Model) -> tuple[dict[int, Cells], bool]:
    """The columns by position, and whether the row `below` the header holds their units."""
    names = _names(header, model)
    parameters = {i: VariedParameter(model, name, names.values()) for i, name in names.items()}
    try:
        units = {i: _unit(one, _name_and_unit(header.cells[i])[1]) for i, one in parameters.items()}
    except ValueError as error:
        raise ValueError(f"line {header.line}, in a heading's unit: {error}") from None
    under = {i: cell.strip("[]()") for i, cell in enumerate(below) if i in names and cell}
    has_units = False
    with suppress(ValueError):
        more = {i: unit for i, cell in under.items() if (unit := _unit(parameters[i], cell))}
        if has_units := bool(under) and all(units[i] in (None, unit) for i, unit in more.items()):
            units |= more
    for i, unit in units.items():
        if unit:
            try:
                parameters[i].check_dimension(unit, header.cells[i])
            except ValueError as error:
                raise ValueError(f"line {header.line}, {names[i]}: {error}") from None
    return {i: Cells(one, units[i]) for i, one in parameters.items()}, has_units


def _add(columns: dict[int, Cells], row: _Line, header: _Header) -> None:
    line, cells = row
    for i, (cell, heading) in enumerate(zip_longest(cells, header.cells, fillvalue="")):
        if i in columns:
            try:
                columns[i].add(cell, line)
            except ValueError as error:
                raise ValueError(f"line {line}, {columns[i].parameter.name}: {error}") from None
        elif cell and not heading:
            commas = header.delimiter == "," and i >= len(header.cells)
            mend = "a comma in a number is ambiguous, so write 1500 or 1.5" if commas else "name it"
            raise ValueError(f"line {line}: {shown(cell)} is in column {i + 1}, which has no heading; {mend}")


def _is_summary(columns: dict[int, Cells], row: _Line, summaries: Summaries) -> bool:
    """Its label may be in any column, even a parameter's, where that is no value."""
    line, cells = row
    labels = [i for i, cell in enumerate(cells) if names_a_summary(cell)]
    if not labels:
        return False
    figures = {i: one.peek(cells[i]) if i < len(cells) and cells[i] else None for i, one in columns.items()}
    for i in labels:
        if (figure := figures.get(i)) is None or math.isnan(figure):
            others = [None if at == i else one for at, one in figures.items()]
            if summaries.leaves_out(f"line {line}", cells[i], others):
                return True
    return False


def _read(text: str, model: Model) -> tuple[list[Cells], list[str]]:
    if max(map(len, _lines(text)), default=0) > _LONGEST_LINE:
        raise ValueError(f"a line is longer than the limit of {_LONGEST_LINE:,} characters")
    header = _find_header(text, model)
    rows = islice(_rows(text, header), MAX_CASES + 1)
    if text.count("\n") > MAX_CASES and sum(1 for _ in rows) > MAX_CASES:
        raise ValueError(f"the table has more than the limit of {MAX_CASES:,} cases; split it")
    columns, has_units = _columns(header, next(_rows(text, header), (0, []))[1], model)
    found = list(columns.values())
    summaries = Summaries([one.numbers for one in found])
    last = 0
    for row in islice(_rows(text, header), has_units, None):
        if not _is_summary(columns, row, summaries):
            _add(columns, row, header)
            last = row[0]
    if not found[0].numbers:
        raise ValueError("there are no cases below the header; add a row for each")
    commas, points = (any(one.decimals[mark] for one in found) for mark in ",.")
    # Spreadsheets put semicolons between cells where the comma is the decimal mark.
    points_may_group = commas or (header.delimiter == ";" and len(header.cells) > 1 and not points)
    for one in found:
        if doubt := one.doubt(points_may_group):
            raise ValueError(f"line {doubt[0]}, {one.parameter.name}: {doubt[1]}")
    return found, summaries.warnings(f"line {last}")

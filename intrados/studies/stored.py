"""The stored form of a sweep: a plain CSV table with a line for each case, and its record in JSON."""

import csv
import json
import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import IO, NamedTuple

from intrados.saving import Destination, as_text_cell
from intrados.studies.plan import MAX_CASES
from intrados.studies.solving import CaseRow

FORMAT = 1
LAST_COLUMNS = ("reason", "warnings", "case")
BETWEEN = " | "  # two warnings
_LONGEST_CELL = 30_000  # Excel's limit is a little more
_LONGEST_LINE = 10_000_000
# A spreadsheet that splits at semicolons could otherwise find a formula inside a cell.
_NEEDS_QUOTES = re.compile('[,;"\t]')


@dataclass(frozen=True)
class Record:
    """What the table is the answer to. `parameters` and `outputs` give each column's unit."""

    title: str
    parameters: dict[str, str]
    outputs: dict[str, str]
    count: int
    model_digest: str
    cases_digest: str

    @property
    def header(self) -> list[str]:
        return [_text(name) for name in (*self.parameters, *self.outputs, *LAST_COLUMNS)]

    def as_json(self) -> str:
        return json.dumps({"format": FORMAT, "kind": "intrados sweep", **asdict(self)}, indent=2) + "\n"


def record_file(file: Destination) -> Path:
    return Path(f"{os.path.realpath(file) if os.path.islink(file) else os.fspath(file)}.json")


def read_record(file: Destination) -> Record:
    """The record beside a table. Raises OSError, or ValueError with the cause."""
    path = record_file(file)
    with path.open("rb") as stream:
        data = stream.read(_LONGEST_LINE)
    try:
        tree = json.loads(data)
        ours, version = tree.pop("kind") == "intrados sweep", tree.pop("format")
        if ours and version == FORMAT:
            record = Record(**tree)
            units = [*record.parameters.values(), *record.outputs.values(), record.title]
            if all(isinstance(unit, str) for unit in units) and record.count in range(1, MAX_CASES + 1):
                return record
    except (ValueError, TypeError, KeyError, AttributeError, RecursionError):
        ours = False
    if ours and version != FORMAT:
        raise ValueError(f"this version of Intrados reads format {FORMAT}, and {path.name} has {version}")
    raise ValueError(f"{path.name} is not the record of a sweep")


def _text(text: str) -> str:
    """On one line, so that a line of the file is a case."""
    text = " ".join(text.splitlines())
    return as_text_cell(text if len(text) <= _LONGEST_CELL else f"{text[:_LONGEST_CELL]}... (cut short)")


def as_line(cells: Iterable[str]) -> bytes:
    quoted = ('"' + cell.replace('"', '""') + '"' if _NEEDS_QUOTES.search(cell) else cell for cell in cells)
    return (",".join(quoted) + "\n").encode(errors="backslashreplace")


def row_as_line(record: Record, parameters: list[float], row: CaseRow) -> bytes:
    numbers = [repr(number).removesuffix(".0") for number in (*parameters, *row.outputs)]
    blanks = [""] * (len(record.outputs) - len(row.outputs))
    notes = _text(row.reason), _text(BETWEEN.join(row.warnings))
    return as_line([*numbers, *blanks, *notes, str(row.case + 1)])


class Stored(NamedTuple):
    offset: int
    case: int  # from 0
    numbers: list[float]  # the parameters, then the outputs if there are any
    reason: str
    warnings: str


def _cells(line: bytes) -> list[str]:
    return next(csv.reader([line.decode().removeprefix("\ufeff")]), [])


def read_rows(stream: IO[bytes], record: Record) -> Iterator[Stored]:
    """Leaves the stream after the last whole line. Raises ValueError if the table is not the record's."""
    header, seen, number = record.header, bytearray(record.count), 1
    try:
        line = stream.readline(_LONGEST_LINE)
        if _cells(line) != header or not line.endswith(b"\n"):
            raise ValueError
        offset = len(line)
        while line := stream.readline(_LONGEST_LINE):
            number += 1
            # A kill leaves the start of a line, and a power cut may leave zeros.
            if not line.endswith(b"\n") and line[:1] in b"-0123456789\0":
                break
            *numbers, reason, warnings, case = cells = _cells(line)
            index, wanted = int(case) - 1, len(record.parameters) if reason else len(numbers)
            if len(cells) != len(header) or index not in range(record.count) or seen[index]:
                raise ValueError
            seen[index] = True
            yield Stored(offset, index, [float(cell) for cell in numbers[:wanted]], reason, warnings)
            offset += len(line)
    except (ValueError, csv.Error):
        raise ValueError(f"line {number} is not as the sweep wrote it") from None
    stream.seek(offset)

"""Tidy tables as CSV."""

import csv
from pathlib import Path
from typing import Any

from intrados.analyses.runner import Result
from intrados.output.destination import refuse_own_input
from intrados.output.exchange.data import Data, data_tables
from intrados.saving import as_text_cell, replacing, together


def _cell(entry: Any) -> Any:
    return as_text_cell(entry) if isinstance(entry, str) else entry


def _write(file: Path, data: Data) -> None:
    # Without a byte-order mark Excel guesses the encoding. Without quotes, a spreadsheet that also splits
    # at semicolons could find a formula inside a name.
    with replacing(file) as draft, draft.open("w", encoding="utf-8-sig", newline="") as stream:
        writer = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(f"{key} [{data.units[key]}]" if key in data.units else key for key in data.columns)
        writer.writerows(map(_cell, row) for row in zip(*data.columns.values(), strict=True))


def write_tables(result: Result, file: Path, table: str | None, points: int) -> list[Path]:
    """The first table goes into `file`, and the others beside it."""
    (_, first), *others = data_tables(result, table, points).items()
    files = {file: first} | {file.with_stem(f"{file.stem}-{name}"): data for name, data in others}
    for path in files:
        refuse_own_input(result.model, path)
    with together():
        for path, data in files.items():
            _write(path, data)
    return list(files)

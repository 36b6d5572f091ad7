"""Tidy tables as CSV."""

import csv
import logging
from pathlib import Path
from typing import Any

import numpy as np

from intrados.analyses.runner import Result
from intrados.output.destination import refuse_own_input
from intrados.output.exchange.data import Data, data_tables, entries, row_count
from intrados.saving import as_text_cell, replacing, together

_ROWS_A_REPORT = 10_000
_log = logging.getLogger("intrados.analysis")  # whose line of progress replaces all the others


def _cells(column: Any, count: int) -> list[Any]:
    if isinstance(column, str):
        return [as_text_cell(column)] * count
    found = entries(column, count)
    if isinstance(column, np.ndarray) and column.dtype != float:
        return [as_text_cell(entry) if isinstance(entry, str) else entry for entry in found]
    return found


def _write(file: Path, data: Data) -> None:
    # Without a byte-order mark Excel guesses the encoding. Without quotes, a spreadsheet that also splits
    # at semicolons could find a formula inside a name.
    with replacing(file) as draft, draft.open("w", encoding="utf-8-sig", newline="") as stream:
        writer = csv.writer(stream, quoting=csv.QUOTE_NONNUMERIC)
        writer.writerow(f"{key} [{data.units[key]}]" if key in data.units else key for key in data.columns)
        done = 0
        for block in data.blocks:
            count = row_count(block)
            writer.writerows(zip(*(_cells(block.get(key), count) for key in data.columns), strict=True))
            if (done + count) // _ROWS_A_REPORT > done // _ROWS_A_REPORT:
                _log.info(f"{file.name}, row {done + count:,} of about {data.length:,}")
            done += count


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

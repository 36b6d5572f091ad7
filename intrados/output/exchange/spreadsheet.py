"""Tidy tables as CSV."""

import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import lru_cache, partial
from pathlib import Path
from typing import IO, Any

import numpy as np

from intrados.analyses.result import Rows
from intrados.analyses.runner import Result
from intrados.numerics.decimals import comma_separated
from intrados.output.destination import refuse_own_input
from intrados.output.exchange.data import Data, data_tables, entries, row_count
from intrados.saving import as_text_cell, replacing, together

_ROWS_A_REPORT = 10_000
_WORTH_A_THREAD = 1000  # rows
_log = logging.getLogger("intrados.analysis")  # whose line of progress replaces all the others


def _quoted(text: str) -> str:
    """Without quotes, a spreadsheet that also splits at semicolons could find a formula inside a name."""
    return '"' + text.replace('"', '""') + '"'


def _cell(entry: Any) -> bytes:
    if entry is None or isinstance(entry, str):
        return _quoted(as_text_cell(entry or "")).encode()
    return str(entry).encode()


def _lines(block: Rows, keys: list[str]) -> Callable[[], bytes | memoryview]:
    """The function returned does the slow part, in compiled code and from copies of the block's arrays."""
    columns, count = [block.get(key) for key in keys], row_count(block)
    if not any(isinstance(column, np.ndarray) for column in columns):
        return partial(bytes, b",".join(_cell(entries(column, 1)[0]) for column in columns) + b"\r\n")
    texts = [_cell(None)]

    @lru_cache(maxsize=None, typed=True)
    def index(entry: Any) -> int:
        texts.append(_cell(entries(entry, 1)[0]))
        return len(texts) - 1

    def packed(column: Any) -> Any:
        if not isinstance(column, np.ndarray):
            return np.full(count, index(column))
        if column.dtype == float:
            return column + 0.0
        starts = np.append(0, np.flatnonzero(column[1:] != column[:-1]) + 1)[:count]  # of runs of one name
        runs = np.fromiter(map(index, column[starts].tolist()), np.int64, len(starts))
        return runs.repeat(np.diff(starts, append=count))

    return partial(comma_separated, [packed(column) for column in columns], texts)


def _put(stream: IO[bytes], lines: Callable[[], bytes | memoryview]) -> int:
    return stream.write(lines())


def _write(file: Path, data: Data) -> None:
    headings = (f"{key} [{data.units[key]}]" if key in data.units else key for key in data.columns)
    with replacing(file) as draft, draft.open("wb") as stream, ThreadPoolExecutor(1) as writer:
        # Without a byte-order mark Excel guesses the encoding.
        written = writer.submit(stream.write, (",".join(map(_quoted, headings)) + "\r\n").encode("utf-8-sig"))
        done = 0
        for block in data.blocks:
            count, lines = row_count(block), _lines(block, data.columns)
            written.result()
            if count < _WORTH_A_THREAD:
                stream.write(lines())
            else:  # while the next block is worked out
                written = writer.submit(_put, stream, lines)
            if (done + count) // _ROWS_A_REPORT > done // _ROWS_A_REPORT:
                _log.info(f"{file.name}, row {done + count:,} of about {data.length:,}")
            done += count
        written.result()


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

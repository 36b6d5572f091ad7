"""The table of a sweep under way: rows are added as they finish, and put in order at the end."""

import codecs
import os
from array import array
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from itertools import pairwise
from pathlib import Path
from typing import IO

from filelock import FileLock, Timeout

from intrados.errors import wrong_input
from intrados.saving import Destination, cannot_write, replacing
from intrados.studies.plan import Plan
from intrados.studies.solving import CaseRow
from intrados.studies.stored import BETWEEN, Record, as_line, read_record, read_rows, record_file, row_as_line

_AFRESH = "give another file, or delete this one to start afresh"


class Tally:
    """How many rows have something to say, and the earliest of them."""

    def __init__(self) -> None:
        self.count, self.case, self.text = 0, -1, ""

    def add(self, case: int, text: str) -> None:
        if text:
            self.count += 1
            if self.count == 1 or case < self.case:
                self.case, self.text = case, text


class Journal:
    def __init__(self, file: Destination, record: Record, plan: Plan, accents: bool) -> None:
        self._file, self._record, self._plan = os.fspath(file), record, plan
        self._accents = accents  # in names that a reason or a warning may quote
        self._offsets = array("q", [0]) * plan.count  # of each case's line; 0 until it has one
        self._stream: IO[bytes]
        self._end = self.found = self.saved = 0
        self.resumed = False
        self.failed, self.warned = Tally(), Tally()

    @contextmanager
    def writing(self) -> Iterator[None]:
        """Starts the table, or takes it up where it stopped. Raises ModelError."""
        with ExitStack() as stack:
            try:
                _refuse_another_file(self._file)
                stack.enter_context(_locked(self._file))
                self.resumed = _has_content(self._file)
                self._resume() if self.resumed else self._start()
                if self.saved < self._plan.count:
                    self._stream = stack.enter_context(open(self._file, "r+b", buffering=0))
                    self._stream.truncate(self._stream.seek(self._end))
            except OSError as error:
                raise cannot_write(self._file, error) from None
            yield
            if self.saved > self.found:
                self._stream.close()  # Windows will not replace a file that is open
            self._put_in_order()

    def _start(self) -> None:
        header = as_line(self._record.header)
        # Excel takes a file for UTF-8 only with this mark, which some other readers take for part of a name.
        header = codecs.BOM_UTF8 + header if self._accents or not header.isascii() else header
        # The record is in place before the table, so a table of ours is never without one.
        with replacing(self._file) as table, replacing(record_file(self._file)) as record:
            table.write_bytes(header)
            record.write_text(self._record.as_json(), encoding="utf-8")
        self._end = len(header)

    def _resume(self) -> None:
        try:
            found = read_record(self._file)
            if found.model_digest != self._record.model_digest:
                raise ValueError("it holds a sweep of another model, or the model has changed")
            if found.cases_digest != self._record.cases_digest:
                raise ValueError("it holds a sweep of other cases")
            with open(self._file, "rb") as stream:
                for row in read_rows(stream, self._record):
                    if row.numbers[: len(found.parameters)] != self._plan.numbers(row.case):
                        raise ValueError(f"case {row.case + 1} is not as the sweep wrote it")
                    self._note(row.case, row.offset, row.reason, row.warnings)
                self._end, self.found = stream.tell(), self.saved
        except ValueError as error:
            raise wrong_input(f"{error}; {_AFRESH}", self._file) from None

    def _note(self, case: int, offset: int, reason: str, warnings: str) -> None:
        self._offsets[case] = offset
        self.saved += 1
        self.failed.add(case, reason)
        self.warned.add(case, warnings)

    def missing(self) -> Iterator[int]:
        return (case for case, offset in enumerate(self._offsets) if not offset)

    def save(self, rows: list[CaseRow]) -> None:
        lines = [row_as_line(self._record, self._plan.numbers(row.case), row) for row in rows]
        rest = b"".join(lines)
        try:
            self._stream.seek(self._end)  # over whatever a write that failed has left
            while rest:
                rest = rest[self._stream.write(rest) :]
        except OSError as error:
            raise cannot_write(self._file, error) from None
        for row, line in zip(rows, lines, strict=True):
            self._note(row.case, self._end, row.reason, BETWEEN.join(row.warnings))
            self._end += len(line)

    def _put_in_order(self) -> None:
        if all(one < other for one, other in pairwise(self._offsets)):
            return
        with replacing(self._file) as draft, draft.open("wb") as ordered, open(self._file, "rb") as stream:
            ordered.write(stream.readline())
            for offset in self._offsets:
                stream.seek(offset)
                ordered.write(stream.readline())


def _has_content(file: str) -> bool:
    return os.path.isfile(file) and os.path.getsize(file) > 0


def _refuse_another_file(file: str) -> None:
    """Raises ModelError unless the table and its record are a sweep's own, or are yet to be written."""
    if os.path.exists(file) and not os.path.isfile(file):
        raise wrong_input("is a folder or a device; give the name of a file", file)
    if not file.casefold().endswith(".csv"):
        raise wrong_input("a sweep's table is CSV; end the name in .csv", file)
    begun = _has_content(file)
    try:
        read_record(file)
    except FileNotFoundError:
        if begun:
            cause = f"it is not a sweep's own file, as there is no {record_file(file).name} beside it"
            raise wrong_input(f"{cause}; {_AFRESH}", file) from None
    except ValueError as error:
        mend = f"; {_AFRESH}" if begun else ", and would be overwritten; give another file"
        raise wrong_input(f"{error}{mend}", file) from None


@contextmanager
def _locked(file: str) -> Iterator[None]:
    """The system frees the lock however the process ends.

    The lock's file stays. Were it removed, a sweep that had just opened it and one that made it anew could
    each hold a lock.
    """
    target = Path(os.path.realpath(file))
    target.parent.stat()  # the lock would make a missing folder
    try:
        lock = FileLock(target.with_name(f".{target.name}.lock")).acquire(timeout=0)
    except Timeout:
        cause = "another sweep is writing it; wait for that one, or give another file"
        raise wrong_input(cause, file) from None
    with lock:
        yield

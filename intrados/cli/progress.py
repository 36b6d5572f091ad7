"""Shows on standard error what a long run is doing."""

import logging
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager

_QUIET = 1.0  # seconds before the first word
_IN_A_LOG = 10.0  # seconds between lines, where they cannot be written over


class _Status(logging.Handler):
    def __init__(self) -> None:
        super().__init__()
        self._live = sys.stderr.isatty()
        self._due = time.monotonic() + (_QUIET if self._live else _IN_A_LOG)
        self._parts: dict[str, str] = {}
        self._width, self._compiling = 0, False

    def emit(self, record: logging.LogRecord) -> None:
        if record.name == "intrados.compile":
            if not self._compiling:
                self.erase()
                print(record.getMessage(), file=sys.stderr, flush=True)
            self._compiling, self._due = True, time.monotonic() + 5 * _QUIET
            return
        if record.name == "intrados.analysis":
            self._parts.clear()
        self._parts[record.name] = record.getMessage()
        if time.monotonic() >= self._due:
            line = ", ".join(self._parts.values())
            self.erase()
            print(line, end="" if self._live else "\n", file=sys.stderr, flush=True)
            self._width = len(line) * self._live
            self._due = time.monotonic() + (0.1 if self._live else _IN_A_LOG)

    def erase(self) -> None:
        if self._width:
            print(f"\r{' ' * self._width}\r", end="", file=sys.stderr, flush=True)
            self._width = 0


@contextmanager
def progress() -> Iterator[None]:
    logger, status = logging.getLogger("intrados"), _Status()
    level = logger.level
    logger.addHandler(status)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        status.erase()
        logger.removeHandler(status)
        logger.setLevel(level)

"""The progress bar, on standard error. It needs no thread and no widget, so it works in a notebook too."""

import sys
import time
from contextlib import suppress

_WIDTH = 24
_LIVE, _IN_A_LOG = 0.2, 10.0  # seconds between updates


def _clock(seconds: float) -> str:
    minutes, seconds = divmod(round(seconds), 60)
    return f"{minutes // 60}:{minutes % 60:02}:{seconds:02}" if minutes >= 60 else f"{minutes}:{seconds:02}"


class Meter:
    def __init__(self, total: int, shown: bool) -> None:
        self._total, self._shown = total, shown and sys.stderr is not None
        self._live = self._shown and (sys.stderr.isatty() or "ipykernel" in sys.modules)
        self._due = time.monotonic() + (0 if self._live else 1)
        self._first: tuple[float, int] | None = None
        self._width = self._calls = 0

    def _write(self, text: str) -> None:
        if self._shown:
            with suppress(OSError):  # a closed terminal must not stop the sweep
                print(text, end="", file=sys.stderr, flush=True)

    def show(self, done: int, failed: int) -> None:
        now = time.monotonic()
        self._calls += 1
        if self._calls == 2:  # start-up, which ends with the first row, says nothing of the pace
            self._first = now, done
        if now < self._due:
            return
        self._due = now + (_LIVE if self._live else _IN_A_LOG)
        line = f"[{'#' * (_WIDTH * done // self._total):.<{_WIDTH}}] {done:,} of {self._total:,} cases"
        line += f", {failed:,} with no result" if failed else ""
        if self._first and done > self._first[1]:
            pace = (now - self._first[0]) / (done - self._first[1])
            line += f", {_clock(pace * (self._total - done))} left"
        self._write(f"\r{line:<{self._width}}" if self._live else f"{line}\n")
        self._width = len(line) * self._live

    def say(self, message: str) -> None:
        self.erase()
        self._write(f"{message}\n")

    def erase(self) -> None:
        if self._width:
            self._write(f"\r{' ' * self._width}\r")
            self._width = 0

"""Writing files so that nothing is lost or misread."""

import os
import secrets
import shutil
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from intrados.errors import ModelError, wrong_input

Destination = str | os.PathLike[str]
_TERMINATIONS = [getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name)]
_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r", "\n")


def cannot_write(file: Destination, error: OSError) -> ModelError:
    cause = error.strerror or str(error)
    return wrong_input(f"cannot be written ({cause}); mend that, or give another path", str(file))


@dataclass
class _TidyingHandler:
    """It raises nothing, since compiled code and libraries may swallow an exception."""

    tidy: Callable[[], object]
    outer: Any

    def __call__(self, number: int, frame: Any) -> None:
        with suppress(Exception):
            self.tidy()
        if callable(self.outer):
            self.outer(number, frame)
        signal.signal(number, signal.SIG_DFL)
        signal.raise_signal(number)
        os._exit(128 + number)  # the first process of a container outlives its own signal


@contextmanager
def on_termination(tidy: Callable[[], object]) -> Iterator[None]:
    """Calls `tidy` if SIGTERM or SIGHUP is about to end the process, which runs no `finally`.

    A signal that the program ignores, or handles itself, is left to it.
    """
    in_main = threading.current_thread() is threading.main_thread()
    before = {number: signal.getsignal(number) for number in _TERMINATIONS if in_main}
    ours = {n: old for n, old in before.items() if old == signal.SIG_DFL or isinstance(old, _TidyingHandler)}
    try:
        for number, old in ours.items():
            signal.signal(number, _TidyingHandler(tidy, old))
        yield
    finally:
        for number, old in ours.items():
            signal.signal(number, old)


@dataclass
class _Drafts:
    targets: dict[Path, Path] = field(default_factory=dict)  # by draft
    new_folders: list[Path] = field(default_factory=list)
    whole: bool = False

    def put_in_place(self) -> None:
        self.whole = True
        for draft, target in self.targets.items():
            try:
                os.replace(draft, target)
            except OSError as error:
                self.whole = False
                raise cannot_write(target, error) from None
        self.targets, self.new_folders = {}, []

    def tidy(self) -> None:
        """Once the first has taken its place the rest follow, so that old and new are never mixed."""
        for draft, target in self.targets.items():
            with suppress(OSError):
                os.replace(draft, target) if self.whole else draft.unlink()
        for folder in reversed(self.new_folders):
            with suppress(OSError):  # it stays if it holds anything
                folder.rmdir()


_waiting = ContextVar[_Drafts | None]("drafts", default=None)


@contextmanager
def together() -> Iterator[_Drafts]:
    """No file that is written inside this replaces its old one until all of them are whole."""
    if (waiting := _waiting.get()) is not None:
        yield waiting
        return
    token = _waiting.set(waiting := _Drafts())
    with on_termination(waiting.tidy):
        try:
            yield waiting
            waiting.put_in_place()
        finally:
            _waiting.reset(token)
            waiting.tidy()


@contextmanager
def into_folder(folder: Path) -> Iterator[None]:
    """As `together`, with a folder that is made if need be, and removed again if no file comes of it."""
    with together() as waiting:
        try:
            waiting.new_folders += reversed([one for one in (folder, *folder.parents) if not one.exists()])
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise cannot_write(folder, error) from None
        yield


@contextmanager
def replacing(file: Destination) -> Iterator[Path]:
    """A path to write to, with the same suffix, that takes the place of `file` once it is whole.

    After a full disk, Ctrl-C, SIGTERM or any other failure the old file is as it was. Raises ModelError.
    """
    # Through a link it is the file behind it that is replaced.
    target = Path(os.path.realpath(file))
    draft = target.parent / f".{secrets.token_hex(6)}.partial{target.suffix}"
    with together() as waiting:
        waiting.targets[draft] = target
        try:
            if target.exists():
                if not target.is_file():
                    raise wrong_input("is a folder or a device; give the name of a file", str(file))
                target.open("r+b").close()  # a write-protected file stays as it is
            yield draft
            with draft.open("r+b") as stream:
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
        except OSError as error:
            raise cannot_write(file, error) from None
        waiting.targets[draft] = waiting.targets.pop(draft)  # files take their places in the order finished


def as_text_cell(text: str) -> str:
    """Text for a CSV cell, with an apostrophe in front if a spreadsheet would take it for a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_STARTS_A_FORMULA) else text

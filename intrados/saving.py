"""Writing files so that nothing is lost or misread."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path

from intrados.errors import ModelError, wrong_input

Destination = str | os.PathLike[str]
_waiting = ContextVar[list[tuple[Path, Path]] | None]("drafts and their targets", default=None)
_STARTS_A_FORMULA = ("=", "+", "-", "@", "\t", "\r", "\n")


def cannot_write(file: Destination, error: OSError) -> ModelError:
    cause = error.strerror or str(error)
    return wrong_input(f"cannot be written ({cause}); mend that, or give another path", str(file))


@contextmanager
def together() -> Iterator[list[tuple[Path, Path]]]:
    """No file that is written inside this replaces its old one until all of them are whole."""
    if (waiting := _waiting.get()) is not None:
        yield waiting
        return
    token = _waiting.set(waiting := [])
    try:
        yield waiting
        for draft, target in waiting:
            try:
                os.replace(draft, target)
            except OSError as error:
                raise cannot_write(target, error) from None
    finally:
        _waiting.reset(token)
        for draft, _ in waiting:
            with suppress(OSError):
                draft.unlink()


@contextmanager
def replacing(file: Destination) -> Iterator[Path]:
    """A path to write to, with the same suffix, that takes the place of `file` once it is whole.

    After a full disk, Ctrl-C or any other failure the old file is as it was. Raises ModelError.
    """
    # Through a link it is the file behind it that is replaced.
    target = Path(os.path.realpath(file))
    draft = target.parent / f".{secrets.token_hex(6)}.partial{target.suffix}"
    with together() as waiting:
        waiting.append((draft, target))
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


def as_text_cell(text: str) -> str:
    """Text for a CSV cell, with an apostrophe in front if a spreadsheet would take it for a formula."""
    return f"'{text}" if text.lstrip(" ").startswith(_STARTS_A_FORMULA) else text

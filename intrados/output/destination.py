"""Checks on what is to be written and where. Those on the name can be made before anything is solved."""

import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from intrados.analyses.runner import Result
from intrados.errors import Fault, ModelError, wrong_input
from intrados.model import Model
from intrados.model.model import mesh_paths
from intrados.saving import Destination


def refuse_own_input(model: Model, file: Path) -> None:
    for what, own in (("file", model.file), *(("mesh", path) for path in mesh_paths(model))):
        with suppress(OSError, ValueError):
            if own and os.path.samefile(file, own):
                raise wrong_input(f"is the model's own {what}; give another name", str(file))


def destination(model: Model, file: Destination, suffixes: Sequence[str]) -> Path:
    """Raises ModelError unless the name has one of the suffixes, and a file of that name may be written."""
    if not isinstance(file, str | os.PathLike):
        raise ModelError([Fault(("file",), f"give the name of a file, not a {type(file).__name__}")])
    path = Path(file)
    refuse_own_input(model, path)
    if path.suffix.casefold() not in suffixes:
        cause = f"end the name in {' or '.join(suffixes)}"
    elif os.path.isdir(path):
        cause = "is a folder; give the name of a file"
    elif not os.path.isdir(path.parent):
        cause = f"there is no folder {path.parent}; make it, or give another path"
    else:
        return path
    raise wrong_input(cause, str(file))


def refuse_unsolved(result: object) -> None:
    if not isinstance(result, Result):
        cause = f"a Result is needed, not a {type(result).__name__}; make one with intrados.run"
        raise wrong_input(cause)

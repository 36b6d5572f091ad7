"""`intrados new`"""

import shlex
from contextlib import ExitStack
from pathlib import Path
from typing import Annotated

import typer

from intrados.cli.common import reported
from intrados.errors import wrong_input
from intrados.saving import on_termination

STARTERS = {file.stem: file for file in sorted(Path(__file__).with_name("starters").glob("*.toml"))}

Kind = Annotated[
    str, typer.Argument(metavar="KIND", help=f"One of: {', '.join(STARTERS)}.", show_default=False)
]
Target = Annotated[
    Path | None,
    typer.Argument(metavar="FILE", help="Where to write it: KIND.toml if not given.", show_default=False),
]


def new(kind: Kind, file: Target = None) -> None:
    """Write a commented starter file that runs as it is.

    An existing file is never overwritten.
    """
    name = kind.casefold()
    file = file or Path(f"{name}.toml")
    with reported(file):
        if name not in STARTERS:
            from intrados.model.wording import listed, shown

            raise wrong_input(f"there is no starter {shown(kind)}; use {listed(STARTERS)}")
        _write(file, STARTERS[name].read_bytes())
    typer.echo(f"Wrote {file}. Solve it with: intrados run {shlex.quote(str(file))}")


def _write(file: Path, content: bytes) -> None:
    try:
        if file.suffix.casefold() == ".json":
            cause = "a starter is TOML, and this name would be read as JSON; end it in .toml"
        else:
            stream = file.open("xb")
            # Part of a starter would stand in the way of the next try.
            with on_termination(file.unlink), ExitStack() as on_failure, stream:
                on_failure.callback(file.unlink)
                stream.write(content)
                stream.flush()
                on_failure.pop_all()
            return
    except FileExistsError:
        cause = "exists already, and is left as it is; give another name"
    except OSError as error:
        cause = f"cannot be written ({error.strerror}); give another path"
    raise wrong_input(cause, str(file))

"""What the commands share: the model's arguments, and exit statuses."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from intrados.errors import IntradosError, ModelError, SolveError, wrong_input

if TYPE_CHECKING:
    from intrados.api import Model

MISSED, WRONG_INPUT, NO_ANSWER = 1, 2, 3

File = Annotated[Path, typer.Argument(metavar="FILE", help="The model, as TOML or JSON.", show_default=False)]
Settings = Annotated[
    list[str] | None,
    typer.Option("--set", metavar="NAME=VALUE", help="Give a parameter another value. May be repeated."),
]
AsJson = Annotated[bool, typer.Option("--json", help="Print one JSON object in place of the tables.")]


def read(file: Path, settings: list[str] | None) -> "Model":
    from intrados.api import load

    parameters: dict[str, str] = {}
    for setting in settings or ():
        name, equals, value = (part.strip() for part in setting.partition("="))
        if not (name and equals and value):
            raise wrong_input(f"--set {setting}: write it as NAME=VALUE, such as --set rise=80")
        if name in parameters:
            raise wrong_input(f"--set gives {name} twice; keep one")
        parameters[name] = value
    return load(file, parameters)


def warn(warnings: tuple[str, ...]) -> None:
    for warning in warnings:
        typer.echo(f"warning: {warning}", err=True)


@contextmanager
def reported(file: Path, as_json: bool = False) -> Iterator[None]:
    """Turns a failure into a message and an exit status."""
    try:
        yield
    except (IntradosError, MemoryError) as error:
        wrong = isinstance(error, ModelError)
        cause = (
            "there is not enough memory; use fewer `divisions`" if isinstance(error, MemoryError) else error
        )
        message = str(cause) if wrong else f"{file}: {cause}"
        for line in message.splitlines():
            typer.echo(f"error: {line}", err=True)
        if as_json:
            typer.echo(json.dumps({"error": message}))
        raise typer.Exit(NO_ANSWER if isinstance(error, SolveError | MemoryError) else WRONG_INPUT) from None

"""The command line. Each command imports what it needs when it runs, so that help comes at once."""

import gc
import io
import os
import sys
import warnings
from typing import Annotated

import typer

from intrados.cli.check import check
from intrados.cli.common import WRONG_INPUT
from intrados.cli.expand import expand
from intrados.cli.export import export
from intrados.cli.new import new
from intrados.cli.plot import plot
from intrados.cli.report import report
from intrados.cli.run import run
from intrados.cli.schema import schema
from intrados.cli.solve import solve
from intrados.cli.sweep import sweep
from intrados.cli.verify import verify

app = typer.Typer(
    add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None
)
for _command in (new, run, check, plot, report, export, sweep, solve, expand, schema, verify):
    app.command()(_command)


def _print_version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        typer.echo(f"intrados {version('intrados')}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, help="Print the version.")
    ] = False,
) -> None:
    """A finite-element solver for 3D frames, made for arch bridges."""


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A name or a unit that the terminal's code page lacks must not lose the results.
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")
    # A library's warning is shown without its source.
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    # Importing makes many objects and no garbage, and the collector would walk them all again on exit.
    gc.set_threshold(200_000)
    # The dense algebra is too slight for threads, and idle ones spin and slow the solver by a tenth or more.
    if "OMP_NUM_THREADS" not in os.environ:
        os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    try:
        try:
            app(prog_name="intrados")
        finally:
            sys.stdout.flush()
    except OSError as error:  # the commands deal with their own files
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or it fails again on exit
        typer.echo(f"error: {error.filename or 'the output cannot be written'}: {error.strerror}", err=True)
        sys.exit(WRONG_INPUT)
    finally:
        gc.freeze()

"""Runs a file as `intrados run` does, and says what is wrong with the way that it ends."""

import json
import re
import traceback
import warnings
from pathlib import Path
from typing import NamedTuple
from unittest import mock

import typer
from typer.testing import CliRunner

from intrados import api
from intrados.cli.run import run

BALANCE = 1e-6  # as docs/theory.md promises
_NOT_FINITE = re.compile(r"(?<![\w\"])[-+]?(nan|inf)(?![\w\"])")
_app = typer.Typer(pretty_exceptions_enable=False)
_app.command()(run)


class Ending(NamedTuple):
    """`fault` is empty if all is well, and is the same for failures that have one cause."""

    status: int | None
    fault: str = ""
    detail: str = ""


def _imbalances(tree):
    if isinstance(tree, dict):
        for key, value in tree.items():
            yield from [value] if key == "imbalance" else _imbalances(value)


def _crash(error):
    frames = [frame for frame in traceback.extract_tb(error.__traceback__) if "intrados" in frame.filename]
    place = f"{Path(frames[-1].filename).name}:{frames[-1].name}" if frames else ""
    return Ending(None, f"{type(error).__name__} in {place}", "".join(traceback.format_exception(error)))


def _invoke(path, *options):
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)  # numpy's would reach the user's terminal
        done = CliRunner().invoke(_app, [str(path), *options])
    status = done.exit_code
    if done.exception and not isinstance(done.exception, SystemExit):
        return _crash(done.exception)
    if status in (2, 3) and not re.search("^error: .", done.stderr, re.MULTILINE):
        return Ending(status, "a refusal with no message", done.output)
    echoed = re.search(rb"(?i)nan|inf(?!l)", path.read_bytes())
    if _NOT_FINITE.search(done.output) and not (status == 2 and echoed):
        return Ending(status, f"a number that is not finite, with status {status}", done.output)
    if "--json" in options:
        tree = json.loads(done.stdout)
        if ("error" in tree) != (status in (2, 3)):
            return Ending(status, "the JSON belies the status", done.output)
        if not all(value <= BALANCE for value in _imbalances(tree)):
            return Ending(status, "an answer out of balance", done.output)
    return Ending(status, detail=done.stderr)


def ending(path, *, full=False):
    """Both as JSON and as tables, which share one solution to save time."""
    solve, solved = api.run, []

    def once(model):
        if not solved:
            solved.append(solve(model))
        return solved[0]

    options = ["--full"] if full else []
    with mock.patch.object(api, "run", once):
        first = _invoke(path, "--json", *options)
        if first.fault or not solved:
            return first
        second = _invoke(path, *options)
    return second if second.fault else first

"""`intrados report`"""

from pathlib import Path
from typing import Annotated, Any

import typer

from intrados.cli.check import Rib
from intrados.cli.common import File, Settings, option, read, reported, warn
from intrados.cli.progress import progress

Out = Annotated[Path, option("OUT", "The .html file to write.", "--output", "-o")]


def _load(role: str) -> Any:
    return option("NAME", f"For the hand check, the load that is {role}.")


def report(
    file: File,
    out: Out,
    settings: Settings = None,
    rib: Rib = None,
    dead: Annotated[str | None, _load("dead")] = None,
    live: Annotated[str | None, _load("live")] = None,
    temperature: Annotated[str | None, _load("temperature")] = None,
    wind: Annotated[str | None, _load("wind")] = None,
) -> None:
    """Solve a model and write a calculation report: one HTML file that works offline and prints."""
    with reported(file):
        model = read(file, settings)
        from intrados.output.report import solve_and_report

        with progress():
            result = solve_and_report(
                model, out, rib=rib or None, dead=dead, live=live, temperature=temperature, wind=wind
            )
    typer.echo(f"Wrote {out}")
    warn(result.warnings)

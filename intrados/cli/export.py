"""`intrados export`"""

from pathlib import Path
from typing import Annotated

import typer

from intrados.cli.common import File, Settings, option, read, reported, warn
from intrados.cli.progress import progress

Out = Annotated[Path, option("OUT", "The file to write: .vtu or .csv.", "--output", "-o")]
Table = Annotated[str | None, option("NAME", "Write only this CSV table, such as forces or reactions.")]
Points = Annotated[int | None, option("N", "Places along each member in CSV; 21 if not given.")]


def export(
    file: File, out: Out, settings: Settings = None, table: Table = None, points: Points = None
) -> None:
    """Solve a model and write its results for ParaView (.vtu) or as tables (.csv).

    Series for paths and stages, and further tables, go beside OUT under names that begin with its own.
    """
    with reported(file):
        model = read(file, settings)
        from intrados import api
        from intrados.output import exchange

        exchange.export_target(model, out, table, points)
        with progress():
            result = api.run(model)
            written = exchange.export(result, out, table=table, points=points)
    for path in written:
        typer.echo(f"Wrote {path}")
    warn(result.warnings)

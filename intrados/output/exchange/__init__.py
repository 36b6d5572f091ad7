"""Results as files for other programs: VTK grids for ParaView, and CSV tables."""

from pathlib import Path

from intrados.analyses.runner import Result
from intrados.errors import wrong_input
from intrados.model import Model
from intrados.output.destination import destination, refuse_unsolved
from intrados.output.exchange.data import POINTS, refuse_request
from intrados.output.exchange.paraview import write_for_paraview
from intrados.output.exchange.spreadsheet import write_tables
from intrados.saving import Destination

__all__ = ["export"]


def export_target(model: Model, file: Destination, table: str | None, points: int | None) -> Path:
    """Raises ModelError for whatever is wrong with a request and can be seen before solving."""
    path = destination(model, file, (".vtu", ".csv"))
    if path.suffix.casefold() == ".vtu" and (table, points) != (None, None):
        cause = "`table` and `points` are for CSV; leave them out, or end the name in .csv"
        raise wrong_input(cause, str(file))
    refuse_request(table, POINTS if points is None else points)
    return path


def export(
    result: Result, file: Destination, *, table: str | None = None, points: int | None = None
) -> list[Path]:
    """Write a result to a .vtu or .csv file. Returns the files written, of which `file` is the first.

    A .vtu file holds every case and mode; paths and stages go into .pvd series beside it. A .csv file holds
    the one `table` named, or else the outputs, with every other table beside it. Tables have `points` places
    along each member, 21 if not given.
    """
    refuse_unsolved(result)
    path = export_target(result.model, file, table, points)
    if path.suffix.casefold() == ".csv":
        return write_tables(result, path, table, points or POINTS)
    return write_for_paraview(result, path)

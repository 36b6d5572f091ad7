"""A result's tables as pandas frames, in full precision. Each has its columns' units in `attrs["units"]`."""

from typing import TYPE_CHECKING

from intrados.analyses.runner import Result
from intrados.errors import Fault, ModelError
from intrados.imports import import_pandas
from intrados.output.destination import refuse_unsolved
from intrados.output.exchange.data import POINTS, data_tables

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["frame", "frames"]


def _frames(result: Result, table: str | None, points: int) -> dict[str, "DataFrame"]:
    refuse_unsolved(result)
    pandas = import_pandas()
    out = {}
    for name, data in data_tables(result, table, points).items():
        out[name] = pandas.DataFrame(data.columns)
        # A column of numbers stays one when it has none.
        absent = [key for key, column in data.columns.items() if all(entry is None for entry in column)]
        out[name] = out[name].astype(dict.fromkeys(absent, float))
        out[name].attrs["units"] = data.units
    return out


def frame(result: Result, table: str, *, points: int = POINTS) -> "DataFrame":
    """One table, such as "forces", with `points` places along each member."""
    if not isinstance(table, str):
        raise ModelError([Fault(("table",), 'give the name of a table, such as "forces"')])
    return _frames(result, table, points)[table]


def frames(result: Result, *, points: int = POINTS) -> dict[str, "DataFrame"]:
    """Every table that the result has, by name."""
    return _frames(result, None, points)

"""A result's tables as pandas frames, in full precision. Each has its columns' units in `attrs["units"]`."""

from array import array
from typing import TYPE_CHECKING, Any

import numpy as np

from intrados.analyses.runner import Result
from intrados.errors import Fault, ModelError
from intrados.imports import import_pandas
from intrados.output.destination import refuse_unsolved
from intrados.output.exchange.data import POINTS, Data, data_tables, entries, row_count

if TYPE_CHECKING:
    from pandas import DataFrame

__all__ = ["frame", "frames"]

_MAX_VALUES = 100_000_000  # of 8 bytes each


def _extended(column: Any, more: Any, count: int) -> Any:
    """A column is packed for as long as it holds only floats, so one of numbers stays so when it has none."""
    if isinstance(column, array):
        given = np.asarray(more)
        if given.dtype == float or all(entry is None for entry in given.flat):
            column.frombytes((np.full(count, given.astype(float)) + 0.0).tobytes())
            return column
        column = entries(np.array(column), len(column))
    column += entries(more, count)
    return column


def _columns(data: Data) -> dict[str, Any]:
    columns: dict[str, Any] = {key: array("d") for key in data.columns}
    for block in data.blocks:
        count = row_count(block)
        columns = {key: _extended(column, block.get(key), count) for key, column in columns.items()}
    return {key: np.asarray(one) if isinstance(one, array) else one for key, one in columns.items()}


def _frames(result: Result, table: str | None, points: int) -> dict[str, "DataFrame"]:
    refuse_unsolved(result)
    pandas = import_pandas()
    tables = data_tables(result, table, points)
    if (size := sum(data.length * len(data.columns) for data in tables.values())) > _MAX_VALUES:
        cause = f"about {size:,} values are past the limit of {_MAX_VALUES:,} for frames"
        raise ModelError([Fault(("points",), f"{cause}; ask for fewer points or one table, or export CSV")])
    out = {}
    for name, data in tables.items():
        out[name] = pandas.DataFrame(_columns(data), copy=False)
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

"""Ways to choose the cases of a sweep: a grid, a Latin hypercube, or a table."""

import decimal
import math
import os
import random
import re
from array import array
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from numbers import Integral
from typing import Any

from intrados.errors import Fault, ModelError, wrong_input
from intrados.model import Model
from intrados.model.wording import few, shown
from intrados.studies.csv_cases import read_csv_cases
from intrados.studies.plan import MAX_CASES, MAX_VALUES, Column, Plan
from intrados.studies.summaries import Summaries, names_a_summary
from intrados.studies.values import VariedParameter

Written = float | str
_LIST_COMMA = re.compile(r",(?![^()]*\))")
_THOUSANDS = re.compile(r"(?<![\w.])(?:[1-9],[0-9]{3}|[0-9]+,0[0-9]{1,2})(?![0-9])")
_FORMS = "as a list, 6,7,8, or as start:stop:count, 50:90:5"


@dataclass(frozen=True, repr=False)
class Cases:
    """What `grid`, `hypercube` and `table` return. The values are read when they meet a model."""

    _description: str
    _plan: Callable[[Model], Plan]

    def __repr__(self) -> str:
        return f"<Cases: {self._description}>"


def plan_of(cases: Cases, model: Model) -> Plan:
    return cases._plan(model)


def grid(values: Mapping[str, str | Iterable[Written]]) -> Cases:
    """Every combination of the parameters' values, the last changing fastest.

    Each has a list or an array, or a string as on the command line: "6,7,8" or "50:90:5".
    """
    axes = {name: _axis(name, given) for name, given in _named(values, '{"rise": [50, 70, 90]}')}
    count = math.prod(map(len, axes.values()))
    _within_limit(count, 0)
    return Cases(f"a grid of {count} over {few(list(axes))}", partial(_grid_plan, axes, count))


def hypercube(ranges: Mapping[str, str | Sequence[Written]], count: int, *, seed: int = 0) -> Cases:
    """`count` random cases, with one in each of `count` equal parts of every range.

    A range is `(low, high)` or "low:high". A seed gives the same cases on every machine.
    """
    ends = {name: two_ends(name, given) for name, given in _named(ranges, '{"rise": (50, 90)}')}
    for noun, number, least in (("the number of cases", count, 1), ("the seed", seed, 0)):
        if isinstance(number, bool) or not isinstance(number, Integral) or number < least:
            raise wrong_input(f"{noun} must be a whole number, {least} or more, not {shown(number)}")
    _within_limit(int(count), len(ends))
    plan = partial(_hypercube_plan, ends, int(count), int(seed))
    return Cases(f"a Latin hypercube of {count} over {few(list(ends))}", plan)


def table(
    source: str | os.PathLike[str] | Mapping[str, Iterable[Written]] | Iterable[Mapping[str, Written]],
) -> Cases:
    """The rows of a CSV file or of a pandas frame, of a dict of columns, or of a list of dicts."""
    if isinstance(source, str | os.PathLike):
        return Cases(f"the table {os.fspath(source)}", partial(_csv_plan, os.fspath(source)))
    given = source if hasattr(source, "items") else _as_columns(source)
    columns = {name: _listed(name, column) for name, column in _named(given, '{"rise": [50, 70, 90]}')}
    if len(counts := {len(column) for column in columns.values()}) > 1:
        lengths = f"from {min(counts)} to {max(counts)}"
        raise wrong_input(f"the columns have {lengths} values; give them all as many")
    _within_limit(max(counts), len(columns))
    index = getattr(source, "index", None)  # a frame has the names of its rows there
    labels = list(index) if isinstance(index, Iterable) else [None] * max(counts)
    return Cases(f"a table of {max(counts)} over {few(list(columns))}", partial(_table_plan, columns, labels))


def _within_limit(count: int, held: int) -> None:
    if count > MAX_CASES:
        many = f"{count:,}" if count < 10**18 else "so many"
        raise wrong_input(
            f"{many} cases are past the limit of {MAX_CASES:,}; ask for fewer, or use a hypercube"
        )
    if count * held > MAX_VALUES:
        raise wrong_input(f"{count:,} cases of {held} parameters are past the limit of {MAX_VALUES:,} values")


def _named(given: Any, example: str) -> list[tuple[str, Any]]:
    pairs = list(given.items()) if hasattr(given, "items") else []
    if not pairs or not all(isinstance(name, str) for name, _ in pairs):
        raise wrong_input(f"give one or more parameters by name, as in {example}")
    if len(dict(pairs)) < len(pairs):
        raise wrong_input("a parameter is given twice; keep one")
    return pairs


@contextmanager
def values_of(name: str) -> Iterator[None]:
    try:
        yield
    except (ValueError, OverflowError) as error:
        raise ModelError([Fault((name,), str(error))]) from None


def _listed(name: str, given: Any) -> list[Any]:
    with values_of(name):
        if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
            raise ValueError(f"needs a list of values, not {shown(given)}")
        values = [value for _, value in zip(range(MAX_CASES + 1), given, strict=False)]
        if not 0 < len(values) <= MAX_CASES:
            raise ValueError(f"needs from 1 to the limit of {MAX_CASES:,} values")
    return values


def _as_columns(rows: Any) -> dict[str, list[Any]]:
    columns: dict[str, list[Any]] = {}
    for i, row in enumerate(_listed("rows", rows)):
        if not isinstance(row, Mapping) or (i and row.keys() != columns.keys()):
            raise ModelError([Fault(("rows", i), "every row must be a dict of the same parameters")])
        for name, value in row.items():
            columns.setdefault(name, []).append(value)
    return columns


@dataclass(frozen=True)
class _Range:
    start: str
    stop: str
    count: int

    def __len__(self) -> int:
        return self.count


def _axis(name: str, given: Any) -> _Range | list[Any]:
    if not isinstance(given, str):
        return _listed(name, given)
    with values_of(name):
        if ":" in given:
            return _range(given)
        if found := _THOUSANDS.search(given):
            raise ValueError(
                f"{shown(found[0])} is ambiguous; leave the comma out of a number, or put a space after a "
                "comma between two values"
            )
        values = [part.strip() for part in _LIST_COMMA.split(given)]
        if not all(values):
            raise ValueError(f"a value is missing from {shown(given)}; write them {_FORMS}")
        return values


def _range(text: str) -> _Range:
    parts = [part.strip() for part in text.split(":")]
    if len(parts) != 3 or not all(parts):
        raise ValueError(f"cannot read {shown(text)}; write the values {_FORMS}")
    if not re.fullmatch("[0-9]{1,18}", parts[2]) or int(parts[2]) < 2:
        raise ValueError(f"{shown(text)} must end in the number of values, 2 or more, and not in their step")
    return _Range(parts[0], parts[1], int(parts[2]))


def two_ends(name: str, given: Any) -> list[Any]:
    ends = given.split(":") if isinstance(given, str) else _listed(name, given)
    if len(ends) != 2:
        raise ModelError([Fault((name,), f"needs just two ends, such as 50:90, not {shown(given)}")])
    return ends


def read_ends(parameter: VariedParameter, ends: Sequence[Any]) -> tuple[float, float]:
    with values_of(parameter.name):
        start, stop = map(parameter.read, ends)
        if start == stop or not math.isfinite(stop - start):
            raise ValueError(f"{start:g} to {stop:g} is no range; give two different ends")
    return start, stop


def _numbers(parameter: VariedParameter, given: _Range | list[Any]) -> Sequence[float]:
    if not isinstance(given, _Range):
        with values_of(parameter.name):
            return array("d", map(parameter.read, given))
    # In decimals, so that 0.1:0.5:5 has 0.3 in it.
    start, stop = (decimal.Decimal(repr(end)) for end in read_ends(parameter, (given.start, given.stop)))
    with decimal.localcontext(decimal.Context(prec=40)):
        return array("d", (float(start + (stop - start) * i / (given.count - 1)) for i in range(given.count)))


def _column(parameter: VariedParameter, numbers: Sequence[float], stride: int = 1) -> Column:
    return Column(parameter.name, numbers, stride, parameter.unit(), parameter.suffix)


def _parameters(model: Model, names: Collection[str]) -> list[VariedParameter]:
    return [VariedParameter(model, name, names) for name in names]


def _grid_plan(axes: Mapping[str, _Range | list[Any]], count: int, model: Model) -> Plan:
    columns, stride = [], count
    for parameter in _parameters(model, axes):
        stride //= len(axes[parameter.name])
        columns.append(_column(parameter, _numbers(parameter, axes[parameter.name]), stride))
    return Plan(tuple(columns), count)


def _hypercube_plan(ends: Mapping[str, list[Any]], count: int, seed: int, model: Model) -> Plan:
    # Of all generators and methods, only this one is promised to repeat in later versions.
    draw = random.Random(seed).random
    columns = []
    for parameter in _parameters(model, ends):
        start, stop = read_ends(parameter, ends[parameter.name])
        numbers = array("d", (start + (stop - start) * ((i + draw()) / count) for i in range(count)))
        for i in range(count - 1, 0, -1):
            other = int(draw() * (i + 1))
            numbers[i], numbers[other] = numbers[other], numbers[i]
        columns.append(_column(parameter, numbers))
    return Plan(tuple(columns), count)


def _table_plan(given: Mapping[str, list[Any]], labels: list[Any], model: Model) -> Plan:
    parameters = _parameters(model, given)
    numbers = [array("d") for _ in parameters]
    summaries, last = Summaries(numbers), 0
    for row, (label, *cells) in enumerate(zip(labels, *given.values(), strict=True), 1):
        names = label if isinstance(label, tuple) else (label,)
        if name := next((one for one in names if isinstance(one, str) and names_a_summary(one)), None):
            figures = list(map(_figure, parameters, cells))
            with values_of("rows"):
                if summaries.leaves_out(f"row {row}", name, figures):
                    continue
        for parameter, cell, column in zip(parameters, cells, numbers, strict=True):
            try:
                column.append(parameter.read(cell))
            except (ValueError, OverflowError) as error:
                raise ModelError([Fault((parameter.name,), str(error))]) from None
        last = row
    if not last:
        raise wrong_input("the table has no cases; add a row for each")
    columns = tuple(map(_column, parameters, numbers))
    return Plan(columns, len(numbers[0]), tuple(summaries.warnings(f"row {last}")))


def _figure(parameter: VariedParameter, cell: Any) -> float | None:
    """None for an empty cell of a frame, and NaN for one that cannot be read."""
    try:
        return parameter.afresh().read(cell)
    except (ValueError, OverflowError):
        return math.nan if isinstance(cell, str) and cell else None


def _csv_plan(file: str, model: Model) -> Plan:
    found, warnings = read_csv_cases(file, model)
    columns = tuple(_column(one.parameter, one.numbers) for one in found)
    return Plan(columns, len(columns[0].numbers), tuple(f"{file}: {warning}" for warning in warnings))

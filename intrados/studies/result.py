"""A sweep as columns of numbers."""

import os
import sys
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from intrados.errors import wrong_input
from intrados.imports import import_pandas
from intrados.model.trees import ReadOnlyDict
from intrados.model.wording import shown, suggest
from intrados.studies.stored import BETWEEN, read_record, read_rows, record_file

Numbers = NDArray[np.float64]


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """One entry for each case, in their order. `sweep[name]` is a parameter's or an output's column.

    An output is NaN where the case has a reason, which is otherwise empty. `cases` are numbered from 1.
    """

    title: str
    parameters: Mapping[str, Numbers]
    outputs: Mapping[str, Numbers]
    units: Mapping[str, str]
    reasons: tuple[str, ...]
    warnings: tuple[tuple[str, ...], ...]
    cases: NDArray[np.int64]
    complete: bool

    @property
    def solved(self) -> NDArray[np.bool_]:
        return np.array([not reason for reason in self.reasons], dtype=bool)

    def __len__(self) -> int:
        return len(self.reasons)

    def __getitem__(self, name: str) -> Numbers:
        if name not in self.units:
            raise wrong_input(f"the sweep has no column {shown(name)}; {suggest(str(name), self.units)}")
        return self.parameters[name] if name in self.parameters else self.outputs[name]

    def frame(self) -> Any:
        """The columns of the stored table, as a frame whose `attrs["units"]` holds their units."""
        notes = {"reason": self.reasons, "warnings": [BETWEEN.join(some) for some in self.warnings]}
        frame = import_pandas().DataFrame({**self.parameters, **self.outputs, **notes, "case": self.cases})
        frame.attrs["units"] = dict(self.units)
        return frame

    def __repr__(self) -> str:
        state = f"{len(self)} cases, {self.solved.sum()} solved{'' if self.complete else ', unfinished'}"
        return f"<Sweep of {', '.join(self.parameters)}: {state}>"


def read(file: str | os.PathLike[str]) -> Sweep:
    """A stored sweep, or as much of it as is finished. Raises ModelError."""
    try:
        return _read(file)
    except ValueError as error:
        raise wrong_input(str(error), os.fspath(file)) from None
    except OSError as error:
        lone = isinstance(error, FileNotFoundError) and os.path.exists(file)
        cause = f"a sweep's table needs {record_file(file).name} beside it" if lone else error.strerror
        raise wrong_input(f"cannot read the file: {cause}", os.fspath(file)) from None


def _read(file: str | os.PathLike[str]) -> Sweep:
    with open(file, "rb") as stream:
        record = read_record(file)
        numbers = np.full((len(record.parameters) + len(record.outputs), record.count), np.nan)
        found = np.zeros(record.count, dtype=bool)
        reasons: dict[int, str] = {}
        warnings: dict[int, tuple[str, ...]] = {}
        for row in read_rows(stream, record):
            numbers[: len(row.numbers), row.case], found[row.case] = row.numbers, True
            if row.reason:
                reasons[row.case] = sys.intern(row.reason)
            if row.warnings:
                warnings[row.case] = tuple(map(sys.intern, row.warnings.split(BETWEEN)))
    cases = np.flatnonzero(found)
    order = cases.tolist()
    notes = tuple(reasons.get(i, "") for i in order), tuple(warnings.get(i, ()) for i in order)
    numbers = numbers[:, found]
    numbers.flags.writeable = False
    columns = iter(numbers)
    parameters = ReadOnlyDict({name: next(columns) for name in record.parameters})
    outputs = ReadOnlyDict({name: next(columns) for name in record.outputs})
    units = ReadOnlyDict(record.parameters | record.outputs)
    return Sweep(record.title, parameters, outputs, units, *notes, cases + 1, bool(found.all()))

"""Reads the answers back from what the `intrados` command prints and writes."""

import csv
import math
import re
from collections.abc import Iterable
from itertools import zip_longest
from pathlib import Path

from benchmarks.environment import BenchmarkError

COMPARED_TABLES = ("reactions", "displacements", "forces")
_KINDS = {
    **dict.fromkeys(("N", "Vy", "Vz", "fx", "fy", "fz"), "force"),
    **dict.fromkeys(("T", "My", "Mz", "mx", "my", "mz"), "moment"),
    **dict.fromkeys(("ux", "uy", "uz"), "translation"),
    **dict.fromkeys(("rx", "ry", "rz"), "rotation"),
}
_NUMBER = r"([-+]?\d[\d.]*(?:e[-+]?\d+)?)"


def _figures(text: str, heading: str, row: str, names: Iterable[str]) -> dict[str, float]:
    """The first figure after each name in the table with this heading. `row` is what leads up to it."""
    table, out = re.split(heading, text, maxsplit=1, flags=re.MULTILINE)[1:], {}
    for name in names:
        found = table and re.search(row.format(re.escape(name)) + _NUMBER, table[0], re.MULTILINE)
        if not found:
            raise BenchmarkError(f"No figure for {name!r} follows {heading!r} in:\n{text[:1500]}")
        out[name] = float(found[1])
    return out


def printed_outputs(text: str, names: Iterable[str]) -> dict[str, float]:
    return _figures(text, "^Outputs", "^{} +", names)


def most_elements(text: str, analyses: Iterable[str]) -> int:
    """In any analysis, as `run` prints them."""
    return int(max(_figures(text, "^analysis +elements", "^{} +", analyses).values()))


def reported_outputs(file: Path, names: Iterable[str]) -> dict[str, float]:
    return _figures(file.read_text(encoding="utf-8"), "<caption>Outputs<", "<td>{}</td><td[^>]*>", names)


def exported_outputs(file: Path) -> dict[str, float]:
    with file.open(encoding="utf-8-sig", newline="") as stream:
        return {row["output"]: float(row["value"]) for row in csv.DictReader(stream)}


def export_difference(first: Path, second: Path) -> float:
    """The largest `table_difference` between two folders; infinite unless they hold the same files."""
    names = [{file.name for file in folder.glob("*.csv")} for folder in (first, second)]
    if names[0] != names[1]:
        return math.inf
    return max(table_difference(*(one / f"out-{t}.csv" for one in (first, second))) for t in COMPARED_TABLES)


def table_difference(first: Path, second: Path) -> float:
    """The largest difference of a force, moment, translation or rotation, over the largest of its kind.

    It is infinite if the headings or the numbers of rows differ, or if a value is not a number.
    """
    errors, sizes = dict.fromkeys(_KINDS.values(), 0.0), dict.fromkeys(_KINDS.values(), 0.0)
    with (
        first.open(encoding="utf-8-sig", newline="") as a,
        second.open(encoding="utf-8-sig", newline="") as b,
    ):
        rows = zip_longest(csv.reader(a), csv.reader(b))
        heading, other = next(rows)
        if heading != other:
            return math.inf
        columns = {i: kind for i, name in enumerate(heading) if (kind := _KINDS.get(name.split(" [")[0]))}
        for ours, theirs in rows:
            if ours is None or theirs is None or ours[:3] != theirs[:3]:
                return math.inf
            for i, kind in columns.items():
                value = float(theirs[i] or 0)
                if math.isnan(error := abs(float(ours[i] or 0) - value)):
                    return math.inf
                errors[kind], sizes[kind] = max(errors[kind], error), max(sizes[kind], abs(value))
    return max(error / (sizes[kind] or 1.0) for kind, error in errors.items())

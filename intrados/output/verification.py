"""The verification suite as tables and as JSON."""

import math
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from intrados.analyses.table import Table, number
from intrados.verification.suite.maps import ErrorMap
from intrados.verification.suite.references import Check, Kind
from intrados.verification.suite.rows import NOT_PRINTED, Benchmark, Cell, Comparison, Group, Row

COLUMNS = ["quantity", "unit", "printed", "by hand", "as assumed", "error", "real", "error", "kind", ""]
LEGEND = (
    "By hand: our hand method, with slips of formula and arithmetic mended. As assumed: the solver under "
    "the author's assumptions. Real: the solver on the structure itself. Each error is that of the hand "
    "value against the column to its left. A letter in brackets gives the reason for an empty cell."
)
MARKS = "The capital after a solver figure names its reference: P a print, F a closed form, O OpenSeesPy."
_CAPITALS = {Kind.PRINT: "P", Kind.CLOSED_FORM: "F", Kind.OPENSEES: "O"}


def _figure(value: float) -> str:
    """Four digits or more, so that round-off does not show."""
    places = 3 - math.floor(math.log10(abs(value))) if value and math.isfinite(value) else 0
    return f"{value:.{max(0, places)}f}"


def _percent(fraction: float | None, places: int = 1) -> str:
    if fraction is None:
        return ""
    return "wrong sign" if fraction < -1 else f"{100 * fraction:+z.{places}f}%"


def _kind(row: Row) -> str:
    if not all(check.met for check in row.checks):
        return "MISSED"
    kind = "exact" if row.exact else "" if row.error(row.assumed) is None else "approximate"
    return ", ".join(filter(None, (kind, row.slip and "print wrong")))


def comparison_table(comparison: Comparison) -> Table:
    """The note has a line for each letter that the rows use."""
    notes: dict[str, str] = {}

    def mark(note: str) -> str:
        return notes.setdefault(note, f"({chr(ord('a') + len(notes))})")

    def cell(value: Cell) -> str:
        return mark(value) if isinstance(value, str) else _figure(value)

    def solver(row: Row, column: str) -> str:
        kinds = dict.fromkeys(_CAPITALS[reference.kind] for reference in row.references(column))
        return f"{cell(getattr(row, column))} {''.join(kinds)}".strip()

    rows: list[Any] = []
    for row in comparison.rows:
        printed, hand = row.printed or mark(NOT_PRINTED), cell(row.hand)
        assumed = solver(row, "assumed"), _percent(row.error(row.assumed), 2 if row.exact else 1)
        real = solver(row, "real"), _percent(row.error(row.real))
        marks = " ".join(mark(note) for note in (row.slip, row.rough, row.note) if note)
        rows.append([row.name, row.unit, printed, hand, *assumed, *real, _kind(row), marks])
    return Table(comparison.title, COLUMNS, rows, "\n".join(f"{mark} {note}" for note, mark in notes.items()))


def benchmark_table(benchmarks: Sequence[Benchmark]) -> Table:
    rows: list[Any] = []
    for name, _, _, check in benchmarks:
        error = _percent(check.found / check.expected - 1, 2)
        share = check.allowed / abs(check.expected)
        allowed = f"{share:.{1 if share > 5e-4 else 2}%}"
        verdict = "" if check.met else "MISSED"
        found = f"{number(check.found)} {_CAPITALS[check.kind]}"
        rows.append([name, number(check.expected), found, error, allowed, verdict])
    sources = dict.fromkeys(f"`{benchmark.file}.toml`: {benchmark.source}." for benchmark in benchmarks)
    columns = ["quantity", "expected", "solver", "error", "allowed", ""]
    return Table("Benchmarks", columns, rows, "\n".join(sources))


def introduction(comparison: Comparison) -> str:
    """What the table is about, and the files behind it."""
    columns = [("As assumed", comparison.assumed), ("Real", comparison.real)]
    if comparison.assumed == comparison.real:
        columns = [("Both solver columns", comparison.real)]
    files = {column: ", ".join(f"`{name}.toml`" for name in names) for column, names in columns if names}
    return " ".join([comparison.about, *(f"{column}: {names}." for column, names in files.items())]).strip()


def _for_a_terminal(*paragraphs: str) -> str:
    plain = "\n".join(paragraphs).replace("`", "").replace("**", "").strip()
    wrapper = textwrap.TextWrapper(110, subsequent_indent="    ", break_on_hyphens=False)
    return "\n".join(map(wrapper.fill, plain.splitlines()))


def tables(group: Group) -> Iterator[Table]:
    for comparison in group.comparisons:
        table = comparison_table(comparison)
        yield table._replace(note=_for_a_terminal(introduction(comparison), table.note))
    if group.benchmarks:
        table = benchmark_table(group.benchmarks)
        yield table._replace(note=_for_a_terminal(table.note.replace("*", "")))


def counts(checks: Iterable[tuple[str, Check]]) -> dict[Kind, int]:
    found = Counter(check.kind for _, check in checks)
    return {kind: found[kind] for kind in Kind}


def all_checks(parts: Sequence[Group | ErrorMap]) -> list[tuple[str, Check]]:
    return [pair for part in parts for pair in part.checks]


def footer(groups: Sequence[Group], maps: Sequence[ErrorMap] = ()) -> str:
    legend = LEGEND if any(group.comparisons for group in groups) else ""
    words = _for_a_terminal(legend, MARKS, "To open the model files: intrados verify --copy FOLDER")
    kinds = [f"{count:5}  {kind}" for kind, count in counts(all_checks(groups)).items()]
    kinds += [f"{len(all_checks(maps)):5}  {Kind.OPENSEES}, in the maps"] if maps else []
    return "\n".join([words, "", "Checks, by kind:", *kinds])


def _how_missed(check: Check) -> str:
    if check.kind is Kind.OPENSEES and math.isnan(check.expected):
        return "no value is stored for it; in a checkout, run `make references`"
    return f"{check.found:.7g} is not within {check.allowed:.2g} of {check.expected:.7g}"


def misses(parts: Sequence[Group | ErrorMap]) -> list[str]:
    return [
        f"{part.name}: {place}: {check.what}: {_how_missed(check)}"
        for part in parts
        for place, check in part.checks
        if not check.met
    ]


def summary(parts: Sequence[Group | ErrorMap]) -> str:
    count, missed = len(all_checks(parts)), len(misses(parts))
    return f"MISSED {missed} of {count} checks." if missed else f"All {count} checks are met."


def _finite(value: Cell) -> float | None:
    return None if isinstance(value, str) or not math.isfinite(value) else float(value)


def _check(check: Check) -> dict[str, Any]:
    figures = {key: _finite(getattr(check, key)) for key in ("found", "expected", "allowed")}
    return check._asdict() | figures | {"met": bool(check.met)}


def _row(row: Row) -> dict[str, Any]:
    cells: dict[str, Cell] = {"printed": float(row.printed) if row.printed else NOT_PRINTED}
    cells |= {"hand": row.hand, "assumed": row.assumed, "real": row.real}
    return {
        "name": row.name,
        "unit": row.unit,
        **{column: _finite(value) for column, value in cells.items()},
        "empty": {column: value for column, value in cells.items() if isinstance(value, str)},
        "exact": row.exact,
        "print_wrong": bool(row.slip),
        "notes": [note for note in (row.slip, row.rough, row.note) if note],
        "checks": [_check(check) for check in row.checks],
    }


def _comparison(table: Comparison) -> dict[str, Any]:
    models = {"assumed": table.assumed, "real": table.real}
    files = {column: [f"{name}.toml" for name in names] for column, names in models.items()}
    return {"title": table.title, "files": files, "rows": [_row(row) for row in table.rows]}


def _benchmark(benchmark: Benchmark) -> dict[str, Any]:
    name, file, source, check = benchmark
    source = source.replace("*", "")
    return {"name": name, "file": f"{file}.toml", "source": source, "checks": [_check(check)]}


def _group(group: Group) -> dict[str, Any]:
    return {
        "title": group.title,
        "source": group.source.replace("*", ""),
        "counts": counts(group.checks),
        "tables": [_comparison(table) for table in group.comparisons],
        "benchmarks": [_benchmark(benchmark) for benchmark in group.benchmarks],
    }


def document(groups: Sequence[Group], maps: Sequence[ErrorMap] = ()) -> dict[str, Any]:
    missed = misses([*groups, *maps])
    by_name = {group.name: _group(group) for group in groups}
    kinds = counts(all_checks(groups))
    return {"format": 1, "passed": not missed, "misses": missed, "counts": kinds, "groups": by_name}

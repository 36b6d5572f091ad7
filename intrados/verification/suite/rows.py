"""A row of the suite, and the checks that it has to pass. No tolerance here comes from our own output."""

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import NamedTuple

EXACT = 1e-4
SLIDE_RULE = 5e-3
"""What three-figure working adds to the rounding of a printed result."""
RECOMPUTED = 1e-3
"""What rounded data add to the rounding of an independent recomputation."""

Cell = float | str
"""A figure, or the reason why there is none."""

NOT_PRINTED = "The document prints no figure."
RULE = "A design rule, which no analysis gives."


class Check(NamedTuple):
    what: str
    found: float
    expected: float
    allowed: float

    @property
    def met(self) -> bool:
        return abs(self.found - self.expected) <= self.allowed


def decimals(figure: str) -> int:
    """The place of a written figure's last digit. A whole number's closing zeros count up to the third."""
    whole, point, fraction = figure.lstrip("-").partition(".")
    return len(fraction) if point else min(0, max(3, len(whole.rstrip("0"))) - len(whole))


def _against(what: str, found: float, figure: str, share: float) -> Check:
    return Check(what, found, float(figure), 0.5 * 10.0 ** -decimals(figure) + share * abs(float(figure)))


@dataclass(frozen=True)
class Row:
    """One quantity four ways. `printed` keeps the document's digits, and is empty if it gives none.

    `slip` says how the print is wrong, and `rough` why it is too coarse to be met. Either way the hand value
    is held to `redone`, an independent recomputation, if there is one; and still to the print if the hand
    method `repeats` the slip. `assumed_near` and `real_near` are
    figures from another program, each with the share by which the solver may differ.
    """

    name: str
    unit: str
    printed: str
    hand: Cell
    assumed: Cell
    real: Cell
    _: KW_ONLY
    exact: bool = False
    slip: str = ""
    repeats: bool = False
    rough: str = ""
    note: str = ""
    redone: str = ""
    assumed_near: tuple[float, float] | None = None
    real_near: tuple[float, float] | None = None

    @property
    def checks(self) -> list[Check]:
        checks = []
        if self.printed and (self.repeats or not (self.slip or self.rough)):
            checks.append(_against("hand against print", float(self.hand), self.printed, SLIDE_RULE))
        if self.redone:
            checks.append(_against("hand against recomputation", float(self.hand), self.redone, RECOMPUTED))
        if self.exact:
            hand = float(self.hand)
            checks.append(Check("solver against exact formula", float(self.assumed), hand, EXACT * abs(hand)))
        for what, found, near in (
            ("solver as assumed", self.assumed, self.assumed_near),
            ("solver on the real structure", self.real, self.real_near),
        ):
            if near:
                value, share = near
                checks.append(Check(f"{what} against reference", float(found), value, share * abs(value)))
        return checks

    def error(self, against: Cell) -> float | None:
        """The hand value over a solver's, less one."""
        if isinstance(self.hand, str) or isinstance(against, str) or not against:
            return None
        return self.hand / against - 1


class Comparison(NamedTuple):
    """A table of rows, with the model files behind its two solver columns."""

    title: str
    assumed: Sequence[str]
    real: Sequence[str]
    about: str
    rows: Sequence[Row]


class Benchmark(NamedTuple):
    name: str
    file: str
    source: str
    check: Check


class Group(NamedTuple):
    name: str
    title: str
    source: str
    comparisons: Sequence[Comparison] = ()
    benchmarks: Sequence[Benchmark] = ()

    @property
    def checks(self) -> list[tuple[str, Check]]:
        """Each with the place where it stands."""
        rows = [(table, row) for table in self.comparisons for row in table.rows]
        return [
            *((f"{table.title}: {row.name}", check) for table, row in rows for check in row.checks),
            *((benchmark.name, benchmark.check) for benchmark in self.benchmarks),
        ]

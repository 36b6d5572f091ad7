"""Rows that sum up a table of cases, such as a total or an average, and are no cases themselves.

A case may well be called "Max", so a row is left out only if its figures bear out its label.
"""

import math
import re
import statistics
from collections.abc import Callable, Sequence

from intrados.model.wording import shown

_Statistic = Callable[[Sequence[float]], float]
_STATISTICS: dict[str, tuple[str, tuple[_Statistic, ...]]] = {
    "sum": (
        r"(?:sub|grand)?[- ]?(?:totals?|sums?)|totale|totaal|totaux|sous-total|somme|soma|suma|summa|"
        r"(?:gesamt|zwischen)?summe|gesamt|razem|σ|∑|итого|合計|合计|总计",  # noqa: RUF001
        (sum,),
    ),
    "mean": (
        r"averages?|avg|ave|mean|moyenne|mittelwert|durchschnitt|promedio|m[eé]dia",
        (statistics.fmean,),
    ),
    "median": ("median", (statistics.median,)),
    "minimum": ("min|minimum", (min,)),
    "maximum": ("max|maximum", (max,)),
    "count": ("count|anzahl", (len,)),
    "standard deviation": (
        r"st(?:an)?d?(?:ard)?\.? ?dev(?:iation|p)?|std|sd",
        (statistics.stdev, statistics.pstdev),
    ),
    "variance": ("variance|varp?", (statistics.variance, statistics.pvariance)),
    "margin": ("all|overall", (sum, statistics.fmean)),
}
_WORD = re.compile(
    rf"(?<!\w)(?:{'|'.join(f'({words})' for words, _ in _STATISTICS.values())})(?!\w)", re.IGNORECASE
)
_IN_A_PHRASE = ("sum", "mean")  # "Steel total" is how a spreadsheet marks a group, but "Max wind" is a case
_QUALIFIERS = re.compile(r"\b(?:grand|overall|all|of|cases|rows)\b|[\W_]", re.IGNORECASE)
_ARITHMETIC = re.compile(r"[\w)] ?[*/+^] ?[\w(]")
_LONGEST_LABEL = 60
_ROUNDING = 0.005  # a sheet saves its figures as it shows them
_MOST_NAMES = 100  # past so many cases with such words in their labels, that is how this table names them
_LISTED = 5


def _meaning(label: str) -> tuple[str, bool] | None:
    """The statistic that it names, and whether it says nothing else."""
    if len(label) > _LONGEST_LABEL or not label.strip("0123456789+-.,") or _ARITHMETIC.search(label):
        return None
    for found in _WORD.finditer(label):
        kind = list(_STATISTICS)[(found.lastindex or 1) - 1]
        alone = not _QUALIFIERS.sub("", f"{label[: found.start()]} {label[found.end() :]}")
        if alone or kind in _IN_A_PHRASE:
            return kind, alone
    return None


def names_a_summary(label: str) -> bool:
    return _meaning(label) is not None


def _shows(figure: float, exact: float) -> bool:
    rounded = (round(exact, digits) for digits in range(4))
    return math.isclose(figure, exact, rel_tol=_ROUNDING) or (figure != 0 and figure in rounded)


class Summaries:
    """It is asked of each row that `names_a_summary`, while `columns` hold the cases above that row."""

    def __init__(self, columns: Sequence[Sequence[float]]) -> None:
        self._columns = columns
        self._group = self._next_group = 0  # the first case of the latest group, and of the one to follow
        self._left_out: list[str] = []
        self._doubtful: list[str] = []
        self._names = 0

    def leaves_out(self, place: str, label: str, figures: Sequence[float | None]) -> bool:
        """A figure is None where there is none. Raises ValueError for a row that could be either."""
        kind, alone = _meaning(label) or ("", False)
        count, row = len(self._columns[0]), f"{place} ({shown(label)})"
        group = self._next_group if count > self._next_group else self._group
        # After cases called "Min" and "Max", one called "Mean" is a case too.
        is_name = self._names > _MOST_NAMES or (
            bool(self._doubtful) and kind != "sum" and None not in figures
        )
        total = alone and kind == "sum"
        if (total or not is_name) and any(self._agree(kind, figures, start) for start in (group, 0)):
            self._group, self._next_group = group, count
            self._left_out.append(row)
            return True
        if total:
            raise ValueError(
                f"{place}: {shown(label)} is ambiguous, as its figures are not the sums of the rows above; "
                "remove the row if it is a total, or give it another name if it is a case"
            )
        self._names += 1
        if alone:
            self._doubtful.append(row)
        return False

    def _agree(self, kind: str, figures: Sequence[float | None], start: int) -> bool:
        """Whether each figure is that statistic of its column, from the case `start` on."""
        if len(self._columns[0]) - start < (1 if kind == "sum" else 2):
            return False
        try:
            return all(
                figure is None or any(_shows(figure, of(column[start:])) for of in _STATISTICS[kind][1])
                for figure, column in zip(figures, self._columns, strict=True)
            )
        except OverflowError:
            return False

    def warnings(self, last: str) -> list[str]:
        """Once every row is read. `last` is the place of the last case."""
        found = []
        if self._left_out:
            cause = "left out as a summary of the rows above"
            found.append(f"{_some(self._left_out)} {cause}; if it is a case, give it another name")
        if self._doubtful:
            cause = "named like a summary, but solved as a case"
            found.append(f"{_some(self._doubtful)} {cause}; remove it, or give it another name")
        # 1, 2, 3 is an ordinary series, so it takes three rows to make a total with no label.
        if len(self._columns[0]) > 3 and all(map(_ends_in_its_sum, self._columns)):
            found.append(
                f"{last} is the sum of the rows above, but is solved as a case; remove it if it is a total"
            )
        return found


def _ends_in_its_sum(column: Sequence[float]) -> bool:
    return column[-1] != 0 and math.isclose(sum(column[:-1]), column[-1], rel_tol=1e-6)


def _some(rows: list[str]) -> str:
    if len(rows) == 1:
        return f"{rows[0]} is"
    last = rows[-1] if len(rows) <= _LISTED else f"{len(rows) - _LISTED + 1:,} more"
    return f"each of {', '.join(rows[:-1][: _LISTED - 1])} and {last} is"

"""Numbers in the cells of a spreadsheet, whose decimal mark depends on where it was saved."""

import math
import re
from array import array

from intrados.model.arithmetic import Value
from intrados.model.wording import shown
from intrados.studies.values import VariedParameter

_PLAIN = re.compile(r"[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?")
_NUMBER = re.compile(r"(?<![\w.])[0-9]+(?:[.,][0-9]+)+")
_EITHER = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_SPACED = re.compile(r"^[-+]?[1-9][0-9]{0,2}(?: [0-9]{3})+(?![0-9/])")
_DATE = re.compile(r"[0-9]{1,4}([-/.])[0-9]{1,2}\1[0-9]{1,4}(?![0-9]).*")
_DASHED = re.compile(r"[0-9.,]+-[0-9][0-9., /]*")
_HUNDREDS = re.compile(r"-?[1-9][0-9]{2}")
_IN_BRACKETS = re.compile(r"\([0-9., ]+\)")


class Cells:
    """One column. What its commas and points mean is known only once the whole table has been read.

    "6,5" can only have a decimal comma. "1,125" is kept in `doubts` unless another cell settles it.
    """

    def __init__(self, parameter: VariedParameter, unit: Value | None) -> None:
        self.parameter, self._unit = parameter, unit
        self.numbers = array("d")
        self._hundreds = False  # beside 750, 1.200 may well be the greater
        self.decimals: dict[str, set[int]] = {",": set(), ".": set()}  # digits seen after a sure decimal mark
        self.doubts: dict[tuple[str, bool], tuple[int, str]] = {}  # (mark, ends in 0): first line and number

    def add(self, cell: str, line: int) -> None:
        """Raises ValueError."""
        if not cell:
            raise ValueError("the cell is empty; give it a value, or remove the row")
        text = _SPACED.sub(lambda found: found[0].replace(" ", ""), cell.replace("\N{MINUS SIGN}", "-"))
        text = _NUMBER.sub(lambda found: self._pointed(found[0], line), text)
        if _PLAIN.fullmatch(text):
            self._hundreds |= bool(_HUNDREDS.fullmatch(text))
            return self.numbers.append(self.parameter.read(float(text), self._unit))
        if _DATE.fullmatch(cell):
            raise ValueError(f"{shown(cell)} looks like a date; format the column as numbers")
        if _DASHED.fullmatch(cell):
            raise ValueError(f"{shown(cell)} is ambiguous; write one number, or feet and inches as 7'-6\"")
        if _IN_BRACKETS.fullmatch(cell):
            raise ValueError(f"{shown(cell)} is ambiguous; write a negative number with a minus sign")
        return self.numbers.append(self.parameter.read(text, self._unit))

    def peek(self, cell: str) -> float:
        """What `add` would make of it, or NaN, with no bearing on how the other cells are read."""
        trial = Cells(self.parameter.afresh(), self._unit)
        try:
            trial.add(cell, 0)
        except ValueError:
            return math.nan
        return trial.numbers[0]

    def _pointed(self, number: str, line: int) -> str:
        """With a decimal point, and no marks between thousands."""
        marks = re.sub("[0-9]", "", number)
        if _EITHER.fullmatch(number):
            self.doubts.setdefault((marks, number.endswith("0")), (line, number))
        elif len(marks) == 1:
            self.decimals[marks].add(len(number.partition(marks)[2]))
        elif grouped := _GROUPED.fullmatch(number):
            number = number.replace(grouped[1], "")
        else:
            return number
        return number.replace(",", ".")

    def doubt(self, points_may_group: bool) -> tuple[int, str] | None:
        """The line of a number that could be read in two ways, and what to say of it."""
        for (mark, padded), (line, number) in self.doubts.items():
            # A sheet that writes 6,5 would write 1,5 and not 1,500.
            settled = 3 in self.decimals[mark] if padded else self.decimals[mark]
            if (settled and not self.decimals["." if mark == "," else ","]) or (
                mark == "." and not (points_may_group or self._hundreds)
            ):
                continue
            whole, decimal = number.replace(mark, ""), number.replace(",", ".")
            decimal = f"{float(decimal):g}" if padded else f"{decimal}0"
            return line, (
                f"{shown(number)} is ambiguous: the {'comma' if mark == ',' else 'point'} may mark thousands "
                f"or decimals; write {whole} or {decimal}"
            )
        return None

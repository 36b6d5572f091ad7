"""The hand check's part of the report."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, NamedTuple

from intrados.analyses.table import Table
from intrados.errors import IntradosError, ModelError
from intrados.model import Model
from intrados.output.report.summary import Verdict, counted

if TYPE_CHECKING:
    from intrados.verification.checking import HandCheck

_PART = "hand-check"


class ByHand(NamedTuple):
    verdict: Verdict
    tables: list[Table]
    warnings: list[str]


def _verdict(check: "HandCheck") -> Verdict:
    if not (check.comparisons or check.utilisations):
        return Verdict("Hand check: no hand method fits this model.", False, _PART)
    words = f"Hand check: {counted(len(check.comparisons), 'value')} compared with the solver."
    if unsafe := sum(row.unsafe for row in check.comparisons):
        words += f" For {unsafe} of them a hand formula would err by over a tenth on the unsafe side."
    if exceeded := sum(row.worst > 1 for row in check.utilisations):
        words += f" {counted(exceeded, 'historic design rule')} exceeded."
    return Verdict(words, bool(exceeded), _PART)


def by_hand(model: Model, choices: Mapping[str, Any]) -> ByHand:
    """Raises ModelError only if there are `choices`, which may be what is wrong."""
    from intrados.output.hand_check import hand_check_tables
    from intrados.verification import checking

    try:
        check = checking.check(model, **choices)
        return ByHand(_verdict(check), list(hand_check_tables(check)), list(check.warnings))
    except Exception as error:  # a failure of the hand check must not stop the report
        if choices and isinstance(error, ModelError):
            raise
        cause = str(error) if isinstance(error, IntradosError) else f"{type(error).__name__}: {error}"
        return ByHand(Verdict(f"Hand check: it could not be made ({cause}).", True, _PART), [], [])

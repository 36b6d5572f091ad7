"""Runs the hand check, and puts the parts of the report into its template."""

import re
from collections.abc import Mapping
from datetime import date
from importlib.metadata import version
from importlib.resources import files
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from intrados.analyses.runner import Result
from intrados.analyses.table import Table
from intrados.errors import IntradosError, ModelError
from intrados.model import Model
from intrados.output import tables
from intrados.output.report.assistant import Assistant, Task
from intrados.output.report.inputs import MOST_INPUT_ROWS, assumptions, input_tables
from intrados.output.report.pictures import start_images
from intrados.output.report.printing import LONG_CELL, printed_table, printed_tables
from intrados.output.report.scene import scene
from intrados.output.report.summary import Verdict, counted, extent, summary_tables, verdicts

if TYPE_CHECKING:
    from intrados.verification.checking import HandCheck

_HAND_PART = "hand-check"
_LONGEST_FOOTER = 90
_EXPORTED = "`intrados export` writes them all"
_EXPANDED = "`intrados expand` prints the whole model"


class ByHand(NamedTuple):
    verdict: Verdict
    tables: list[Table]
    warnings: list[str]


def _hand_verdict(check: "HandCheck") -> Verdict:
    if not (check.comparisons or check.utilisations):
        return Verdict("Hand check: no hand method fits this model.", False, _HAND_PART)
    words = f"Hand check: {counted(len(check.comparisons), 'value')} compared with the solver."
    if unsafe := sum(row.unsafe for row in check.comparisons):
        words += f" For {unsafe} of them the hand formula is optimistic by over a tenth."
    if exceeded := sum(row.worst > 1 for row in check.utilisations):
        words += f" {counted(exceeded, 'historic design rule')} exceeded."
    return Verdict(words, bool(exceeded), _HAND_PART)


def by_hand(model: Model, choices: Mapping[str, Any]) -> ByHand:
    """Raises ModelError only if there are `choices`, which may be what is wrong."""
    from intrados.output.hand_check import hand_check_tables
    from intrados.verification import checking

    try:
        check = checking.check(model, **choices)
        return ByHand(_hand_verdict(check), list(hand_check_tables(check)), list(check.warnings))
    except Exception as error:  # a failure of the hand check must not stop the report
        if choices and isinstance(error, ModelError):
            raise
        cause = str(error) if isinstance(error, IntradosError) else f"{type(error).__name__}: {error}"
        return ByHand(Verdict(f"Hand check: it could not be made ({cause}).", True, _HAND_PART), [], [])


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _plotly() -> str:
    from plotly.offline import get_plotlyjs

    # Nothing in a script may look like its end.
    return re.sub(r"</(?=script)", r"<\\/", get_plotlyjs(), flags=re.IGNORECASE)


def page(result: Result, hand_check: Task[ByHand], assistant: Assistant) -> str:
    from jinja2 import Environment, StrictUndefined

    model, file = result.model, Path(result.model.file or "").name
    images = start_images(result, assistant)
    view, view_note = scene(result)
    summary = [printed_table(table, _EXPORTED) for table in summary_tables(result)]
    results = printed_tables(chain(tables.findings(result), tables.summary(result)), _EXPORTED)
    (pictures, pictures_note), hand = images(), hand_check.result()
    hand_warnings = [f"hand check: {one}" for one in hand.warnings if one not in result.warnings]
    warnings = [*result.warnings, *hand_warnings]
    title = model.title or file or "Calculation report"
    environment = Environment(autoescape=True, undefined=StrictUndefined, trim_blocks=True)
    return environment.from_string(_resource("page.html")).render(
        title=title,
        footer=[ord(letter) for letter in title[:_LONGEST_FOOTER]],
        file=file,
        units=model.units,
        version=version("intrados"),
        date=date.today().isoformat(),
        extent=extent(model),
        verdicts=list(verdicts(result, len(warnings), hand.verdict)),
        summary=summary,
        assumptions=list(assumptions(model)),
        inputs=printed_tables(input_tables(model), _EXPANDED, MOST_INPUT_ROWS),
        scene=view,
        scene_note=view_note,
        images=pictures,
        images_note=pictures_note,
        results=results,
        hand=hand.verdict,
        hand_tables=printed_tables(hand.tables, "`intrados check` prints them all"),
        warnings=warnings,
        accuracy=printed_table(tables.quality(result), _EXPORTED),
        has_plates=bool(model.plates),
        long_cell=LONG_CELL,
        style=_resource("style.css"),
        plotly=_plotly(),
        script=_resource("view.js"),
    )

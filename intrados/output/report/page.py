"""Puts the parts of the report into its template."""

import re
from collections.abc import Mapping
from datetime import date
from importlib.metadata import version
from importlib.resources import files
from itertools import chain
from pathlib import Path
from typing import Any

from intrados.analyses.runner import Result
from intrados.output import tables
from intrados.output.report.hand import by_hand
from intrados.output.report.inputs import MOST_INPUT_ROWS, assumptions, input_tables
from intrados.output.report.pictures import images
from intrados.output.report.printing import LONG_CELL, printed_table, printed_tables
from intrados.output.report.scene import scene
from intrados.output.report.summary import extent, summary_tables, verdicts

_LONGEST_FOOTER = 90
_EXPORTED = "`intrados export` writes them all"
_EXPANDED = "`intrados expand` prints the whole model"


def _resource(name: str) -> str:
    return files(__package__).joinpath(name).read_text(encoding="utf-8")


def _plotly() -> str:
    from plotly.offline import get_plotlyjs

    # Nothing in a script may look like its end.
    return re.sub(r"</(?=script)", r"<\\/", get_plotlyjs(), flags=re.IGNORECASE)


def page(result: Result, choices: Mapping[str, Any]) -> str:
    """`choices` are keywords for the hand check."""
    from jinja2 import Environment, StrictUndefined

    model, file = result.model, Path(result.model.file or "").name
    hand, (pictures, pictures_note) = by_hand(model, choices), images(result)
    hand_warnings = [f"hand check: {one}" for one in hand.warnings if one not in result.warnings]
    warnings = [*result.warnings, *hand_warnings]
    title = model.title or file or "Calculation report"
    view, view_note = scene(result)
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
        summary=[printed_table(table, _EXPORTED) for table in summary_tables(result)],
        assumptions=list(assumptions(model)),
        inputs=printed_tables(input_tables(model), _EXPANDED, MOST_INPUT_ROWS),
        scene=view,
        scene_note=view_note,
        images=pictures,
        images_note=pictures_note,
        results=printed_tables(chain(tables.findings(result), tables.summary(result)), _EXPORTED),
        hand=hand.verdict,
        hand_tables=printed_tables(hand.tables, "`intrados check` prints them all"),
        warnings=warnings,
        accuracy=printed_table(tables.quality(result), _EXPORTED),
        long_cell=LONG_CELL,
        style=_resource("style.css"),
        plotly=_plotly(),
        script=_resource("view.js"),
    )

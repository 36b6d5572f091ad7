"""A calculation report: one HTML file that needs nothing else."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from intrados.analyses.runner import Result, run
from intrados.model import Model
from intrados.output.destination import destination, refuse_unsolved
from intrados.output.report.assistant import Assistant, start_assistant
from intrados.output.report.page import by_hand, page
from intrados.saving import Destination, replacing

__all__ = ["report"]


def report_target(model: Model, file: Destination) -> Path:
    """Raises ModelError for a name that cannot be the report's."""
    return destination(model, file, (".html", ".htm"))


def report(
    result: Result,
    file: Destination,
    *,
    rib: str | Sequence[str] | None = None,
    dead: str | None = None,
    live: str | None = None,
    temperature: str | None = None,
    wind: str | None = None,
) -> Path:
    """Write the report of a result to an .html file, and return its path.

    The keywords are those of `intrados.check`, for the report's hand check.
    """
    choices = {"rib": rib, "dead": dead, "live": live, "temperature": temperature, "wind": wind}
    refuse_unsolved(result)
    path = report_target(result.model, file)
    _write(result.model, lambda: result, path, choices, Assistant())
    return path


def solve_and_report(model: Model, file: Destination, **choices: Any) -> Result:
    """With a second process, which makes the hand check while the model is solved, and then sets figures."""
    path = report_target(model, file)
    with start_assistant() as second:
        return _write(model, partial(run, model), path, choices, second)


def _write(
    model: Model, solve: Callable[[], Result], path: Path, choices: Mapping[str, Any], second: Assistant
) -> Result:
    hand = second.offer(
        partial(by_hand, model, {key: one for key, one in choices.items() if one is not None})
    )
    result = solve()
    if not hand.waiting:
        hand.result()  # a wrong choice is refused before anything is drawn
    text = page(result, hand, second)
    with replacing(path) as draft:
        # A file's name need not be valid Unicode.
        draft.write_text(text, encoding="utf-8", errors="replace", newline="\n")
    return result

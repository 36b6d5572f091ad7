"""A calculation report: one HTML file that needs nothing else."""

from collections.abc import Sequence
from pathlib import Path

from intrados.analyses.runner import Result
from intrados.model import Model
from intrados.output.destination import destination, refuse_unsolved
from intrados.output.report.page import page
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
    text = page(result, {key: one for key, one in choices.items() if one is not None})
    with replacing(path) as draft:
        # A file's name need not be valid Unicode.
        draft.write_text(text, encoding="utf-8", errors="replace", newline="\n")
    return path

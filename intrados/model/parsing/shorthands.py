"""Looser ways to write an entry, turned into its keys before it is validated."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

from intrados.model.parsing.scalars import keyword
from intrados.model.schema import NAMED_SUPPORTS, REACTIONS, SECTION_FORCES, Output, Support
from intrados.model.wording import match_case


def _support(given: Any) -> Any:
    if isinstance(given, str):
        return {"fix": NAMED_SUPPORTS[keyword(given, NAMED_SUPPORTS, "support")]}
    if isinstance(given, Iterable) and not isinstance(given, Mapping):
        return {"fix": given}
    return given


def _output(given: Any) -> Any:
    """The reaction my and the section force My differ only in case, so the place decides which is meant."""
    if isinstance(given, Mapping) and isinstance(value := given.get("value"), str):
        meant = match_case(value, REACTIONS if given.get("member") is None else SECTION_FORCES)
        if meant and value not in (*REACTIONS, *SECTION_FORCES):
            return {**given, "value": meant}
    return given


SHORTHANDS: dict[type, Callable[[Any], Any]] = {Support: _support, Output: _output}

"""Readers of single values: numbers, counts, names and keywords.

Each is called by pydantic with a `Scope` as the context, and raises ValueError. A large model calls them
many thousands of times, so each first tries the commonest input.
"""

import re
from collections.abc import Callable, Collection, Mapping
from itertools import chain
from numbers import Integral
from typing import Any

from intrados.model.fields import (
    ALONG_CHORD,
    NOT_NEGATIVE,
    PURE,
    VALUE_DIMENSIONS,
    Bounds,
    Dimension,
    Name,
    OfValue,
    Whole,
)
from intrados.model.limits import MAX_NUMBER
from intrados.model.wording import UnknownWord, listed, match_case, shown

Reader = Callable[[Any, Any], Any]
"""Takes the input and pydantic's ValidationInfo."""

_PERCENTAGE = re.compile(r"\s*((?:[0-9]{1,9}(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][-+]?[0-9]{1,2})?)\s*%\s*")
_FOR_PLATES = '. A plate takes a load of type "pressure", and a lane as { plate = ..., y = ... }'


def quantity(dimension: Dimension | None, bounds: Bounds | None = None) -> Reader:
    low = max(bounds.low, -MAX_NUMBER) if bounds else -MAX_NUMBER
    high = min(bounds.high, MAX_NUMBER) if bounds else MAX_NUMBER

    def read(given: Any, info: Any) -> float:
        if (type(given) is float or type(given) is int) and low <= given <= high:
            return float(given)
        number: float = info.context.number(given, dimension)
        if abs(number) > MAX_NUMBER:
            raise ValueError(f"{number:g} is past the limit of {MAX_NUMBER:g}; check its exponent")
        if bounds is None or low <= number <= high:
            return number
        if bounds is ALONG_CHORD:
            return _end_of_chord(number, info.data or {})
        raise ValueError(f"must be {bounds.wording}, not {number:g}")

    return read


def _end_of_chord(number: float, siblings: dict[str, Any]) -> float:
    """Tolerates the round-off of arithmetic such as "0.1 * 3 / 0.3"."""
    if abs(number - 0.5) < 0.5 + 1e-12:
        return float(round(number))
    if plate := siblings.get("plate"):
        raise ValueError(
            f"{number:g} is off plate {shown(plate)}; give the fraction of its side, from 0 to 1"
        )
    member = siblings.get("member") or siblings.get("on")
    cause = f"{number:g} is off {f'member {shown(member)}' if member else 'the length'}"
    distance = f"{{ x = {number:g} }}" + (f" or {{ s = {number:g} }}" if member else "")
    raise ValueError(f"{cause}: a position is {ALONG_CHORD.wording}; for a distance write {distance}")


def of_value(mark: OfValue) -> Reader:
    def read(given: Any, info: Any) -> float | str:
        if mark.relative and isinstance(given, str) and "%" in given:
            if percentage := _PERCENTAGE.fullmatch(given):
                return f"{percentage[1]}%"
            raise ValueError(f'a relative tolerance is written like "0.5%", not {shown(given)}')
        dimension = PURE if info.data.get("magnification") else VALUE_DIMENSIONS.get(info.data.get("value"))
        number: float = quantity(dimension, NOT_NEGATIVE if mark.relative else None)(given, info)
        return number

    return read


def count(mark: Whole) -> Reader:
    most = mark.most

    def read(given: Any, info: Any) -> int:
        if type(given) is int and 1 <= given <= most:
            return given
        number: float = info.context.number(given, PURE)
        whole = round(number)
        if whole > most:
            raise ValueError(f"{number:.12g} is past the limit of {most}; ask for fewer")
        if whole < 1 or abs(number - whole) > 1e-9:
            raise ValueError(f"must be a whole number, 1 or more, not {number:.12g}")
        return whole

    return read


def as_name(given: object) -> str:
    """A whole number serves as a name, since the key of `1 = [0, 0, 0]` is the text "1"."""
    if isinstance(given, str):
        return str.__str__(given)
    if isinstance(given, Integral) and not isinstance(given, bool) and abs(int(given)) < 10**18:
        return str(given)
    raise ValueError(f"must be a name in quotes, not {shown(given)}")


def _first_among(word: str, others: Collection[str], names: Any) -> str | None:
    """Of the entries that a name stands for, as they are written."""
    group = names["groups"].get(word) if isinstance(names["groups"], Mapping) else None
    parts = map(str, group) if isinstance(group, list | tuple) else (word,)
    return next((part for part in parts if part in others), None)


def name(mark: Name) -> Reader:
    first = mark.tables[0]

    def read(given: Any, info: Any) -> str:
        names = info.context.names
        if type(given) is str and given in names[first]:
            return given
        word = as_name(given)
        tables = [names[table] for table in mark.tables]
        noun, others = first.removesuffix("s"), names.get(mark.without)
        if others and (other := _first_among(word, others, names)):
            held = (
                f"holds {mark.without[:-1]} {shown(other)}" if other != word else f"is a {mark.without[:-1]}"
            )
            mend = "name those alone" + (_FOR_PLATES if mark.without == "plates" else "")
            raise ValueError(f"{shown(word)} {held}, and this key takes only {first}; {mend}")
        if any(word in table for table in tables):
            return word
        if first in ("members", "plates") and word in names.get("groups", ()):
            if (example := _first_among(word, names[first], names)) is None:
                raise ValueError(f"{shown(word)} is a group with no {noun} in it; name a {noun}")
            cause = f"{shown(word)} is a group, and this key takes one {noun}"
            raise ValueError(f"{cause}; name one of them, such as {shown(example)}")
        if first == "members" and word in names.get("plates", ()):
            raise ValueError(f"{shown(word)} is a plate; write plate = {shown(word)} in place of this key")
        raise UnknownWord(f"there is no {mark.noun} {shown(word)}", word, chain(*tables))

    return read


def keyword(given: object, choices: Collection[str], noun: str = "keyword") -> str:
    if not isinstance(given, str):
        raise ValueError(f"must be {listed(choices)}, not {shown(given)}")
    if match := match_case(given, choices):
        return match
    raise UnknownWord(f"unknown {noun} {shown(given)}", given, choices)


def one_of(choices: tuple[str, ...]) -> Reader:
    return lambda given, info: given if type(given) is str and given in choices else keyword(given, choices)

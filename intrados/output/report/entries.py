"""A model's entries in words, each number with the unit that its key has in the schema."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from typing import Any, get_args, get_type_hints

from intrados.model import Units, unit_label
from intrados.model.fields import ByKey, Dimension, OfValue
from intrados.model.trees import TAGS, file_key, written_keys
from intrados.model.units import spell

_MOST_ITEMS = 24
Mark = Dimension | ByKey | OfValue


def figure(value: float) -> str:
    """With more digits than a result gets, so that it can be told from the input."""
    return f"{value + 0.0:.7g}"


def _marks(annotation: object) -> Iterator[Mark]:
    if isinstance(annotation, Mark):
        yield annotation
    for part in get_args(annotation):
        yield from _marks(part)


@cache
def _marks_by_key(kind: type) -> dict[str, Mark]:
    hints = get_type_hints(kind, include_extras=True)
    found = {file_key(field): set(_marks(hints[field.name])) for field in fields(kind)}
    return {key: marks.pop() for key, marks in found.items() if len(marks) == 1}


def _unit(dimension: Dimension | None, units: Units) -> str:
    if dimension is None:
        return ""
    label = spell(dimension.powers, units.force, units.length)
    if dimension.seconds:
        return {1: "s", -1: f"{label}/s" if label else "Hz"}[dimension.seconds]
    return label if dimension.degrees else label.replace("deg", "rad")


def joined(parts: list[str]) -> str:
    more = [f"and {len(parts) - _MOST_ITEMS} more"] if len(parts) > _MOST_ITEMS else []
    return ", ".join(parts[:_MOST_ITEMS] + more)


def _words(value: Any, unit: str, units: Units) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, int | float):
        return f"{figure(value)}\N{NO-BREAK SPACE}{unit}" if unit else figure(value)
    if is_dataclass(value):
        return f"({described(value, units)})"
    if isinstance(value, Mapping):
        return f"({joined([f'{key} = {_words(one, unit, units)}' for key, one in value.items()])})"
    if isinstance(value, tuple | list):
        return f"[{joined([_words(one, unit, units) for one in value])}]"
    return str(value)


def worded(entry: Any, units: Units) -> dict[str, str]:
    """The keys that are not at their defaults, with any `type` or `shape` first."""
    kind: type = type(entry)
    marks, out = _marks_by_key(kind), {}
    for key, value in sorted(written_keys(entry).items(), key=lambda pair: pair[0] not in TAGS):
        mark = marks.get(key)
        if isinstance(value, Mapping) and not value:
            continue
        if isinstance(mark, ByKey):
            each = {name: _unit(dimension, units) for name, dimension in mark.dimensions}
            out[key] = joined([f"{name} = {_words(one, each[name], units)}" for name, one in value.items()])
        elif isinstance(mark, OfValue):
            has_value = isinstance(getattr(entry, "value", None), str)
            known = has_value and not getattr(entry, "magnification", False)
            out[key] = _words(value, unit_label(entry.value, units) if known else "", units)
        else:
            out[key] = _words(value, _unit(mark, units), units)
    return out


def described(entry: Any, units: Units, *but: str) -> str:
    pairs = worded(entry, units).items()
    return ", ".join(words if key in TAGS else f"{key} = {words}" for key, words in pairs if key not in but)

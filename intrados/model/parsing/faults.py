"""Collects faults, and puts pydantic's errors into the file's own terms."""

from collections.abc import Iterable, Mapping
from typing import Any

from pydantic_core import ErrorDetails, ValidationError

from intrados.errors import Fault, ModelError, Place
from intrados.model.expansion import traced
from intrados.model.limits import MAX_FAULTS
from intrados.model.parsing.scope import AlreadyReported, Scope
from intrados.model.parsing.validators import InvalidKey, validator
from intrados.model.wording import explain, shown

_WANTED = {
    "tuple_type": "a list in square brackets",
    "dict_type": "a table of keys and values",
    "bool_type": "true or false",
    "string_type": "text in quotes",
}


class Faults:
    """The faults found so far. Adding one raises ModelError once there are too many to be of use."""

    def __init__(self, file: str | None = None) -> None:
        self.file = file
        self.found: dict[Fault, None] = {}
        self.origins: Mapping[Place, Place] = {}

    def add(self, place: Place, message: str) -> None:
        if len(self.found) == MAX_FAULTS:
            last = Fault((), f"stopped after {MAX_FAULTS} faults; mend these first")
            raise ModelError([*self.found, last], self.file) from None
        self.found |= dict.fromkeys(traced([Fault(place, message)], self.origins))

    def extend(self, faults: Iterable[Fault]) -> None:
        for fault in faults:
            self.add(fault.place, fault.message)

    def add_invalid(self, place: Place, error: ValidationError) -> None:
        for details in error.errors(include_url=False):
            inner = tuple(key for key in details["loc"] if _is_in_file(key))
            if details["type"] == "missing" and isinstance(inner[-1], int):
                self.add(place + inner[:-1], f"the list is too short: item {inner[-1] + 1} is missing")
            elif message := _message(details):
                self.add(place + inner, message)

    def read(self, annotation: Any, given: object, place: Place, scope: Scope | None = None) -> Any:
        """The validated value, or None once its faults are noted."""
        try:
            return validator(annotation).validate_python(given, context=scope)
        except ValidationError as error:
            self.add_invalid(place, error)
            return None

    def raise_any(self) -> None:
        if self.found:
            raise ModelError(self.found, self.file)


def _is_in_file(key: str | int) -> bool:
    return key >= 0 if isinstance(key, int) else key != "[key]"


def _message(details: ErrorDetails) -> str | None:
    kind, given, context = details["type"], details["input"], details.get("ctx", {})
    if isinstance(given, InvalidKey):
        return explain(given.error)
    if kind == "value_error":
        return None if isinstance(context["error"], AlreadyReported) else explain(context["error"])
    if kind == "missing":
        return "this key is required; add it"
    if kind == "too_long":
        return f"the list is too long: it takes no more than {context['max_length']} items"
    return f"must be {_WANTED[kind]}, not {shown(given)}" if kind in _WANTED else details["msg"]

"""Runs the checks. One that has passed is not run on a variant whose tables it would find the same."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any

from intrados.errors import Fault
from intrados.model.checks.draft import Draft
from intrados.model.memo import Memo

Check = Callable[[Draft], Iterator[Fault]]


class _Watched(Draft):
    """It takes each field from its source when that is first read, and so ends with just those that were."""

    __slots__ = ("_source",)

    def __init__(self, source: Draft) -> None:
        object.__setattr__(self, "_source", source)

    def __getattr__(self, name: str) -> Any:
        value = vars(self)[name] = getattr(self._source, name)
        return value


def run_checks(checks: Iterable[Check], draft: Draft, passed: Memo) -> Iterator[Fault]:
    """`passed` notes what each check has read, and is to be kept only if there is no fault."""
    fields = vars(draft)
    for check in checks:
        if not draft.parameters:
            yield from check(draft)
        elif (read := passed.latest(check)) is None or any(fields[key] is not read[key] for key in read):
            yield from check(watched := _Watched(draft))
            passed.keep(check, vars(watched))

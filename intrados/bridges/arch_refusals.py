"""The commonest faults of a description. Each is a key of `[bridge]` and a message."""

from collections.abc import Iterator

Refusals = Iterator[tuple[str, str]]


def unused(table: str, given: object, keys: str, reason: str) -> Refusals:
    for key in keys.split():
        if getattr(given, key) not in (None, (), "free"):
            yield f"{table}.{key}", f"has no effect {reason}; remove it"


def missing(table: str, given: object, keys: str, user: str) -> Refusals:
    for key in keys.split():
        if getattr(given, key) is None:
            yield f"{table}.{key}", f"{user} needs this key; add it"

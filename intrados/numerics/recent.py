"""A small store of answers that would otherwise be worked out again."""

from collections.abc import Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")


class Recent(Generic[T]):
    """The `most` answers that were last asked for. `functools.lru_cache` takes no arrays as arguments."""

    def __init__(self, most: int) -> None:
        self._most = most
        self._kept: dict[Hashable, T] = {}

    def __contains__(self, key: Hashable) -> bool:
        return key in self._kept

    def get(self, key: Hashable, find: Callable[[], T]) -> T:
        found = self._kept.pop(key, None)
        self._kept[key] = found = find() if found is None else found
        for old in list(self._kept)[: -self._most]:
            self._kept.pop(old, None)
        return found

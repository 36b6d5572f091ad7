"""The results of the steps from a file to a structure, which a model shares with its variants."""

from collections.abc import Callable, Hashable
from operator import is_
from typing import Any, TypeVar

T = TypeVar("T")


class Memo:
    """The latest result of each step, with what it was made from.

    A step has one slot, so a chain of variants holds no more than one variant does. Neither the inputs nor
    the result may hold a model, and no input may change afterwards. Threads may share it.
    """

    def __init__(self) -> None:
        self._slots: dict[Hashable, tuple[tuple[object, ...], object, Any]] = {}

    def recall(self, step: Hashable, make: Callable[[], T], *same: object, equal: object = None) -> T:
        """The step's latest result, if it was made from these very objects and from a value like `equal`."""
        slot = self._slots.get(step)
        if slot and len(same) == len(slot[0]) and all(map(is_, same, slot[0])) and slot[1] == equal:
            found: T = slot[2]
            return found
        found = make()
        self._slots[step] = same, equal, found
        return found

    def latest(self, step: Hashable) -> Any:
        """The step's result whatever it was made from, or None."""
        return slot[2] if (slot := self._slots.get(step)) else None

    def keep(self, step: Hashable, result: object) -> None:
        self._slots[step] = (), None, result

    def copy(self) -> "Memo":
        other = Memo()
        other._slots = self._slots.copy()
        return other

    def __reduce__(self) -> tuple[type["Memo"], tuple[()]]:
        return Memo, ()

"""Reads each table of a tree. For a variant, it reads only the entries that the parameters have changed."""

from collections.abc import Callable, Collection, Mapping
from math import copysign
from typing import Any, NamedTuple, get_args

from pydantic_core import ValidationError

from intrados.model.arithmetic import Value
from intrados.model.fields import Dimension
from intrados.model.memo import Memo
from intrados.model.parsing.faults import Faults
from intrados.model.parsing.plain_entries import PLAIN_READERS
from intrados.model.parsing.scope import Scope
from intrados.model.parsing.validators import validator
from intrados.model.trees import ReadOnlyDict

_NONE: Mapping[str, Any] = ReadOnlyDict()


class _Table(NamedTuple):
    entries: Mapping[str, Any]
    uses: Mapping[str, frozenset[str]]  # the parameters of each entry that has any
    generated: Mapping[str, Any]  # as a bridge or a mesh wrote them


class Reading(NamedTuple):
    """What a validation that found no fault leaves for the next, in which only parameters differ."""

    parameters: Mapping[str, Value]
    uses: Mapping[str, set[Dimension]]
    declared: Scope  # it has the names alone
    tables: Mapping[tuple[str, bool], _Table]
    steps: Memo  # of all that follows from the tables


def _differ(old: Value, new: Value | None) -> bool:
    return new is None or old != new or copysign(1, old.number) != copysign(1, new.number)


class Reader:
    """A table in which nothing has changed is the very object that it was in the `earlier` reading."""

    def __init__(self, scope: Scope, faults: Faults, earlier: Reading | None) -> None:
        self.scope, self.faults = scope, faults
        self.steps = earlier.steps.copy() if earlier else Memo()
        self._declared = earlier.declared if earlier else None
        self._known = earlier.tables if earlier else {}
        self._tables: dict[tuple[str, bool], _Table] = {}
        if earlier:
            scope.uses = {name: set(dimensions) for name, dimensions in earlier.uses.items()}
        before = earlier.parameters.items() if earlier else ()
        self._changed = {name for name, old in before if _differ(old, scope.parameters.get(name))}

    def value(self, key: str, annotation: Any, given: object) -> Any:
        """A top-level key that is no table of entries. None if it has a fault."""
        known = self._known.get((key, False))
        if not known or not self._changed.isdisjoint(known.uses[key]):
            self.scope.used = used = set[str]()
            value = self.faults.read(annotation, given, (key,), self.scope)
            known = _Table({key: value}, {key: frozenset(used)}, _NONE)
        self._tables[key, False] = known
        return known.entries[key]

    def table(self, key: str, annotation: Callable[[], Any], generated: Mapping[str, Any] | None) -> Any:
        """Its valid entries. Those of `generated` are among the scope's names already."""
        written: Any = self.scope.names[key]
        if not written:
            return _NONE
        slot, generated = (key, bool(generated)), generated or _NONE
        if (known := self._known.get(slot)) is None:
            entries, uses = self._entries(key, annotation(), written)
        else:
            entries, uses = self._changes(key, annotation, known, generated)
        self._tables[slot] = _Table(entries, uses, generated)
        return entries

    def _changes(
        self, key: str, annotation: Callable[[], Any], known: _Table, generated: Mapping[str, Any]
    ) -> tuple[Mapping[str, Any], Mapping[str, frozenset[str]]]:
        written: Any = self.scope.names[key]
        stale = {name for name, used in known.uses.items() if not self._changed.isdisjoint(used)}
        same_names = generated is known.generated or list(written) == list(known.entries)
        if generated is not known.generated:
            stale.update(name for name, entry in generated.items() if entry != known.generated.get(name))
        if not same_names:
            stale.update(written.keys() - known.entries.keys())
        elif not stale:
            return known.entries, known.uses
        fresh = {name: entry for name, entry in written.items() if name in stale}
        read, uses = self._entries(key, annotation(), fresh)
        if same_names and len(read) == len(fresh):
            return ReadOnlyDict({**known.entries, **read}), {**known.uses, **uses}
        valid = (name for name in written if name in read or name not in stale)
        entries = ReadOnlyDict({name: (read if name in read else known.entries)[name] for name in valid})
        return entries, {name: used for name, used in known.uses.items() if name in entries} | dict(uses)

    def _entries(
        self, key: str, annotation: Any, written: Mapping[str, Any]
    ) -> tuple[Mapping[str, Any], Mapping[str, frozenset[str]]]:
        name_type, entry_type = get_args(annotation)
        scope, plainly, read = self.scope, PLAIN_READERS.get(key), None
        entries, uses = {}, {}
        scope.used = used = set[str]()
        for name, entry in written.items():
            if name_type is not str:
                self.faults.read(name_type, name, (key, name), scope)
            if plainly and (found := plainly(entry, scope)) is not None:
                entries[name] = found
            else:
                read = read or validator(entry_type).validate_python
                try:
                    entries[name] = read(entry, context=scope)
                except ValidationError as error:
                    self.faults.add_invalid((key, name), error)
            if used:
                uses[name] = frozenset(used)
                used.clear()
        return ReadOnlyDict(entries), uses

    def names_added(self) -> None:
        """A bridge or a mesh has added its entries. If a name has gone, any entry may have referred to it."""
        if self._declared and not all(old <= new for old, new in self._names(self._declared)):
            self._known = {}

    def _names(self, before: Scope) -> list[tuple[Any, Any]]:
        now: Any = self.scope.names
        return [(names, now[table].keys()) for table, names in before.names.items()]

    def declared(self) -> Scope:
        """A scope with the names alone, which is the same object for as long as they are the same."""
        if not self.scope.parameters:
            return self.scope
        if not self._declared or any(old != new for old, new in self._names(self._declared)):
            names: dict[str, Collection[str]] = {
                table: dict.fromkeys(names).keys() for table, names in self.scope.names.items()
            }
            self._declared = Scope(self.scope.units, names)
        return self._declared

    def reading(self) -> Reading:
        assert self._declared
        return Reading(self.scope.parameters, self.scope.uses, self._declared, self._tables, self.steps)

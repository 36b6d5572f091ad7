"""The schema's classes behave as the frozen dataclasses that they stand for."""

import inspect
from dataclasses import FrozenInstanceError, dataclass, field, replace

import pytest

from intrados.model.records import record


def made_by(decorator):
    @decorator
    class Base:
        name: str
        origin: str | None = field(default=None, init=False)

    @decorator
    class Entry(Base):
        size: float = 1.0
        table: tuple = field(default_factory=tuple)

    return Base, Entry


@pytest.mark.parametrize("decorator", [record, dataclass(frozen=True, kw_only=True)])
def test_a_record_is_made_shown_compared_and_frozen(decorator):
    base, entry = made_by(decorator)
    one = entry(name="a")
    assert repr(one).endswith(".Entry(name='a', origin=None, size=1.0, table=())")
    assert list(inspect.signature(entry).parameters) == ["name", "size", "table"]
    assert len({one, entry(name="a", size=1), replace(one, size=2), base(name="a")}) == 3
    with pytest.raises(FrozenInstanceError):
        one.size = 2
    for keys, named in (
        ({}, "name"),
        ({"name": "a", "sise": 2}, "sise"),
        ({"name": "a", "origin": ""}, "origin"),
    ):
        with pytest.raises(TypeError, match=named):
            entry(**keys)

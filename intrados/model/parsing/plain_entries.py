"""Readers of the simple nodes, members, plates and nodal loads that a large model has by the thousand.

They take a quarter of the time of the schema's validators, which call back into Python for each value. Each
returns None for an entry that is not simple or not valid, and the validator then reads it or names its fault.
"""

from collections.abc import Callable
from dataclasses import fields
from typing import Any, get_args

from intrados.model.limits import MAX_ELEMENTS, MAX_NUMBER
from intrados.model.parsing.scope import Scope
from intrados.model.schema import REACTIONS, Case, Member, NodalLoad, Plate, PlateFactors, Point

_LENGTH = get_args(get_args(Point)[0])[1]
_NUMBERS = (float, int)
_MEMBER, _NODAL, _PLATE, _FACTORS = (
    {one.name: one.default for one in fields(kind)} for kind in (Member, NodalLoad, Plate, PlateFactors)
)
_MEMBER_KEYS = frozenset(("nodes", "section", "kind", "divisions"))
_KINDS = get_args(Member.__annotations__["kind"])
_POSITIVE = ("thickness", "connection", "averaging")
_FORCES = frozenset(REACTIONS)
_new, _set = object.__new__, object.__setattr__


def _point(given: Any, scope: Scope) -> tuple[float, ...] | None:
    if type(given) is not list or len(given) != 3:
        return None
    x, y, z = given
    if type(x) is str or type(y) is str or type(z) is str:
        try:
            x, y, z = [scope.number(one, _LENGTH) if type(one) is str else one for one in given]
        except ValueError:
            return None
    if not (type(x) in _NUMBERS and type(y) in _NUMBERS and type(z) in _NUMBERS):
        return None
    if abs(x) <= MAX_NUMBER and abs(y) <= MAX_NUMBER and abs(z) <= MAX_NUMBER:
        return float(x), float(y), float(z)
    return None


def _member(given: Any, scope: Scope) -> Member | None:
    if type(given) is not dict or not _MEMBER_KEYS.issuperset(given):
        return None
    keys, nodes = _MEMBER | given, scope.names["nodes"]
    ends, section, kind, divisions = keys["nodes"], keys["section"], keys["kind"], keys["divisions"]
    if type(ends) is not list or len(ends) != 2:
        return None
    first, second = keys["nodes"] = tuple(ends)
    if not (
        type(first) is type(second) is type(section) is type(kind) is str
        and first in nodes
        and second in nodes
        and section in scope.names["sections"]
        and kind in _KINDS
        and (divisions is None or (type(divisions) is int and 1 <= divisions <= MAX_ELEMENTS))
    ):
        return None
    _set(member := _new(Member), "__dict__", keys)
    return member


def _is_number(given: Any) -> bool:
    return type(given) in _NUMBERS and -MAX_NUMBER <= given <= MAX_NUMBER


def _is_positive(given: Any) -> bool:
    return type(given) in _NUMBERS and 0 < given <= MAX_NUMBER


def _factors(given: Any) -> PlateFactors | None:
    if (
        type(given) is not dict
        or not given.keys() <= _FACTORS.keys()
        or not all(map(_is_positive, given.values()))
    ):
        return None
    _set(factors := _new(PlateFactors), "__dict__", _FACTORS | {key: float(given[key]) for key in given})
    return factors


def _plate(given: Any, scope: Scope) -> Plate | None:
    if type(given) is not dict or not ("nodes" in given and "material" in given and "thickness" in given):
        return None
    keys, nodes = _PLATE | given, scope.names["nodes"]
    for key, value in given.items():
        if key == "nodes" and type(value) is list and all(type(one) is str and one in nodes for one in value):
            keys[key] = tuple(value)
        elif key == "along" and type(value) is list and len(value) == 3 and all(map(_is_number, value)):
            keys[key] = tuple(map(float, value))
        elif (key in _POSITIVE and _is_positive(value)) or (key == "offset" and _is_number(value)):
            keys[key] = float(value)
        elif key == "factors" and (factors := _factors(value)):
            keys[key] = factors
        elif not (
            (key == "material" and type(value) is str and value in scope.names["materials"])
            or (key == "divisions" and type(value) is int and 1 <= value <= MAX_ELEMENTS)
        ):
            return None
    _set(plate := _new(Plate), "__dict__", keys)
    return plate


def _nodal_load(given: Any, scope: Scope) -> NodalLoad | None:
    if type(given) is not dict:
        return None
    word, node, keys = given.get("type"), given.get("node"), _NODAL | given
    if not (type(word) is type(node) is str and word == "nodal" and node in scope.names["nodes"]):
        return None
    for key, number in given.items():
        if key in _FORCES and type(number) in _NUMBERS and -MAX_NUMBER <= number <= MAX_NUMBER:
            keys[key] = float(number)
        elif key not in ("type", "node"):
            return None
    _set(load := _new(NodalLoad), "__dict__", keys)
    return load


def _case(given: Any, scope: Scope) -> Case | None:
    if type(given) is not dict or len(given) != 1 or type(given.get("loads")) is not list:
        return None
    loads = []
    for one in given["loads"]:
        if (load := _nodal_load(one, scope)) is None:
            return None
        loads.append(load)
    return Case(loads=tuple(loads))


PLAIN_READERS: dict[str, Callable[[Any, Scope], Any]] = {
    "nodes": _point,
    "members": _member,
    "plates": _plate,
    "cases": _case,
}

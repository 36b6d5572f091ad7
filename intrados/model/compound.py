"""Loads and lanes that stand for plain ones: those on a bridge's deck, and a line load on a group."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, get_args, get_origin

from intrados.errors import Fault, ModelError, Place
from intrados.model.checks.draft import PlacedLoad
from intrados.model.expansion import Expansion
from intrados.model.parsing.faults import Faults
from intrados.model.parsing.scope import Scope
from intrados.model.schema import REACTIONS, AnyBridgeLoad, AnyLoad, Case, Influence, Lane, LineLoad, Moving
from intrados.model.trees import ReadOnlyDict
from intrados.model.wording import shown

_DECK_LOADS = tuple(get_origin(kind) for kind in get_args(AnyBridgeLoad))


def _on_group(load: LineLoad, place: Place, members: tuple[str, ...]) -> list[AnyLoad]:
    keys = [key for key, value in (("from", load.from_), ("to", load.to)) if value is not None]
    keys += [key for key in REACTIONS if isinstance(getattr(load, key), tuple)]
    if keys:
        message = f"{shown(load.member)} is a group, whose members are loaded evenly from end to end"
        raise ModelError(Fault((*place, key), f"{message}; for this, name one member") for key in keys)
    return [replace(load, member=member) for member in members]


def _on_deck(load: Any, place: Place, bridge: Expansion | None, scope: Scope, faults: Faults) -> list[Any]:
    if bridge is None:
        raise ModelError([Fault(place, 'it needs the deck of a [bridge]; on a member, use type = "line"')])
    made = (faults.read(AnyLoad, tree, place, scope) for tree in bridge.loads(load, place))
    return [one for one in made if one]


def plain_loads(
    loads: list[PlacedLoad], tables: Mapping[str, Any], bridge: Expansion | None, scope: Scope, faults: Faults
) -> tuple[list[PlacedLoad], Mapping[str, Case]]:
    """The plain loads, and the cases that hold them.

    Where one load makes several, all but the first go last in their case, so that others keep their numbers.
    """
    if {type(load) for _, load in loads}.isdisjoint((*_DECK_LOADS, LineLoad)):
        return loads, tables["cases"]
    plain: list[PlacedLoad] = []
    cases = dict(tables["cases"])
    for place, load in loads:
        try:
            if isinstance(load, _DECK_LOADS):
                made = _on_deck(load, place, bridge, scope, faults)
            elif isinstance(load, LineLoad) and load.member not in scope.names["members"]:
                made = _on_group(load, place, tables["groups"].get(load.member, ()))
            else:
                plain.append((place, load))
                continue
        except ModelError as error:
            faults.extend(error.faults)
            continue
        plain += [(place, one) for one in made]
        name, i = str(place[1]), int(place[3])
        if name in cases and made:
            old = cases[name].loads
            cases[name] = Case(loads=(*old[:i], made[0], *old[i + 1 :], *made[1:]))
    return plain, ReadOnlyDict(cases)


def plain_lanes(
    analyses: Mapping[str, Any], groups: Mapping[str, tuple[str, ...]], asides: Mapping[str, float]
) -> Mapping[str, Any]:
    """A curved bridge takes `y` from its centre line, and a plain lane from the middle of its parts."""

    def moved(lane: Any) -> Any:
        if not isinstance(lane, Lane) or lane.through:
            return lane
        names = [lane.plate] if lane.plate else lane.members
        parts = [part for name in names for part in groups.get(name, (name,))]
        if not (ys := [asides[part] for part in parts if part in asides]):
            return lane
        middle = (min(ys) + max(ys)) / 2
        return replace(
            lane, y=tuple(y - middle for y in lane.y) if isinstance(lane.y, tuple) else lane.y - middle
        )

    found = dict(analyses)
    for name, spec in analyses.items():
        if isinstance(spec, Moving):
            found[name] = replace(spec, lane=moved(spec.lane), lanes=tuple(map(moved, spec.lanes)))
        elif isinstance(spec, Influence):
            found[name] = replace(spec, lane=moved(spec.lane))
    return ReadOnlyDict(found)

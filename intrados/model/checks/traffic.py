"""Vehicles, lanes and design combinations are complete."""

from collections.abc import Iterator

from intrados.errors import Fault, Place
from intrados.model.checks.draft import Draft, refuse
from intrados.model.limits import MAX_AXLES, MAX_LANES, MAX_RANGES
from intrados.model.schema import AnyLane, Design, Influence, Lane, Moving, Vehicle
from intrados.model.wording import shown


def lanes_of(spec: Influence | Moving) -> list[tuple[Place, AnyLane]]:
    """Each lane, with its place in the analysis."""
    several = [(("lanes", i), lane) for i, lane in enumerate(spec.lanes if isinstance(spec, Moving) else ())]
    return [*([(("lane",), spec.lane)] if spec.lane is not None else []), *several]


def _check_vehicle(place: Place, vehicle: Vehicle) -> Iterator[Fault]:
    axles, gaps = len(vehicle.axles), max(len(vehicle.axles) - 1, 0)
    if not axles and not vehicle.uniform:
        yield Fault(place, "has no load; give axles, uniform or both")
    if axles > MAX_AXLES:
        yield Fault((*place, "axles"), f"has more than the limit of {MAX_AXLES}")
    if len(vehicle.spacings) != gaps:
        yield Fault((*place, "spacings"), f"has {len(vehicle.spacings)}, but {axles} axles need {gaps}")
    ranges = [(i, spacing) for i, spacing in enumerate(vehicle.spacings) if isinstance(spacing, tuple)]
    if len(ranges) > MAX_RANGES:
        yield Fault((*place, "spacings"), f"has more than the limit of {MAX_RANGES} ranges; fix the others")
    for i, (least, most) in ranges:
        if least > most:
            yield Fault((*place, "spacings", i), "a range goes from its least to its greatest; swap the two")


def _check_moving(place: Place, spec: Moving) -> Iterator[Fault]:
    if (spec.lane is None) == (not spec.lanes):
        yield Fault(place, "give either lane, or a list of lanes")
    if not spec.lanes:
        yield from refuse(place, spec, ("reduction",), "is for several lanes; give `lanes`, or use `factor`")
    if len(spec.lanes) > MAX_LANES:
        yield Fault((*place, "lanes"), f"has more than the limit of {MAX_LANES}")
    if spec.impact_from_length:
        yield from refuse(place, spec, ("impact",), "impact_from_length sets it already; remove one")
    if isinstance(spec.vehicle, Vehicle):
        yield from _check_vehicle((*place, "vehicle"), spec.vehicle)


def _check_design(place: Place, spec: Design, draft: Draft) -> Iterator[Fault]:
    tables = {("always",): spec.always, ("reversible",): spec.reversible, ("adverse",): spec.adverse}
    choices = {("alternatives", i): table for i, table in enumerate(spec.alternatives)}
    if not (any(tables.values()) or choices):
        yield Fault(place, "has no load; give always, adverse, reversible or alternatives")
    for key in (key for key, table in choices.items() if not table):
        yield Fault((*place, *key), "is empty; give the loads to choose between")
    loads = {*draft.scope.names["cases"], *draft.scope.names["combinations"]}
    for path, table in (*tables.items(), *choices.items()):
        for name, factor in table.items():
            other, here = draft.analyses.get(name), (*place, *path, name)
            if other is None or (name in loads and not isinstance(other, Moving)):
                continue
            if name in loads:
                yield Fault(here, "both a load and an analysis have this name; rename one")
            elif not isinstance(other, Moving):
                yield Fault(here, f"{shown(name)} is a {other.type} analysis; name a moving one")
            elif factor < 0:
                yield Fault(here, "traffic cannot lift the bridge; give a positive factor")


def check_traffic(draft: Draft) -> Iterator[Fault]:
    for name, spec in draft.analyses.items():
        place = ("analyses", name)
        if isinstance(spec, Moving):
            yield from _check_moving(place, spec)
        if isinstance(spec, Design):
            yield from _check_design(place, spec, draft)
        for key, lane in lanes_of(spec) if isinstance(spec, Influence | Moving) else ():
            if not (lane.members if isinstance(lane, Lane) else lane):
                yield Fault((*place, *key), "is empty; list the members that the load runs along")
            elif isinstance(lane, Lane) and lane.y == ():
                yield Fault((*place, *key, "y"), "is empty; give the Y of the lane, or of each wheel line")

"""Influence lines, moving loads and design combinations, and the checks that each is complete."""

from collections.abc import Iterator
from itertools import chain

from intrados.analyses.interface import AnalysisType
from intrados.errors import Fault, Place
from intrados.model import AnyLane, Design, Influence, Lane, Moving, Output, Vehicle
from intrados.model.checks.draft import Draft, refuse
from intrados.model.limits import MAX_AXLES, MAX_LANES, MAX_RANGES
from intrados.model.schema.common import FREEDOMS, REACTIONS, SECTION_FORCES
from intrados.model.schema.outputs import LINEAR_STRESSES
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


def _check_moving(place: Place, spec: Moving, draft: Draft) -> Iterator[Fault]:
    yield from _check_lanes(place, spec, draft)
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
            elif other.after:
                cause = f"it combines loads on the structure as drawn, but {shown(name)} starts after a stage"
                yield Fault(place, f"{cause}; name a moving analysis without `after`")


def _check_lanes(place: Place, spec: Influence | Moving, draft: Draft) -> Iterator[Fault]:
    for key, lane in lanes_of(spec):
        if not (lane.members if isinstance(lane, Lane) else lane):
            yield Fault((*place, *key), "is empty; list the members that the load runs along")
        elif isinstance(lane, Lane) and lane.y == ():
            yield Fault((*place, *key, "y"), "is empty; give the Y of the lane, or of each wheel line")


def _check_moving_output(place: Place, output: Output, spec: Moving, draft: Draft) -> Iterator[Fault]:
    if output.magnification and (output.order == "first" or not (spec.initial or spec.after or output.order)):
        cause = "the value is of the first order, so this is always 1"
        yield Fault((*place, "magnification"), f"{cause}; give the analysis an initial load")


_SUPERPOSED = (*FREEDOMS, *REACTIONS, *SECTION_FORCES, *LINEAR_STRESSES)
_NEEDS_EXTREME = {"extreme": 'give "max" or "min"'}
_STATIC = "Vehicles are static loads, with only such impact as their analysis gives."
INFLUENCE = AnalysisType(
    schema=Influence,
    module="intrados.analyses.traffic.influence",
    values=_SUPERPOSED,
    keys=("unit_load",),
    needs={"unit_load": "say where the load stands, as { member = ..., at = ... }"},
    check=_check_lanes,
    follows_stages=True,
    offers=("influence lines",),
    exports=("influence",),
)
MOVING = AnalysisType(
    schema=Moving,
    module="intrados.analyses.traffic.moving",
    values=_SUPERPOSED,
    keys=("magnification", "extreme", "order"),
    needs=_NEEDS_EXTREME,
    check=_check_moving,
    check_output=_check_moving_output,
    follows_stages=True,
    offers=("envelopes", "influence lines"),
    exports=("envelopes",),
    assumption=_STATIC,
)
DESIGN = AnalysisType(
    schema=Design,
    module="intrados.analyses.traffic.design",
    values=_SUPERPOSED,
    keys=("extreme",),
    needs=_NEEDS_EXTREME,
    check=_check_design,
    requires=lambda spec: chain(spec.adverse, *spec.alternatives),
    offers=("envelopes", "combinations"),
    exports=("envelopes",),
    assumption=_STATIC,
)

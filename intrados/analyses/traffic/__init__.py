"""Influence lines, moving loads and design combinations, and the checks that each is complete."""

from collections.abc import Iterator
from itertools import chain
from typing import get_args

from intrados.analyses.interface import AnalysisType
from intrados.errors import Fault, Place
from intrados.model import AnyLane, Design, Influence, Lane, Moving, Output, Vehicle
from intrados.model.checks.draft import Draft, refuse
from intrados.model.limits import MAX_AXLES, MAX_LANES, MAX_RANGES
from intrados.model.schema.common import FREEDOMS, REACTIONS, SECTION_FORCES
from intrados.model.schema.outputs import COMPOSITE_VALUES, LINEAR_STRESSES, PLATE_FORCES
from intrados.model.schema.traffic import TrainName
from intrados.model.wording import shown

COMPOSITE_FORCES = tuple(name for name in COMPOSITE_VALUES if name.startswith("composite_"))


def lanes_of(spec: Influence | Moving) -> list[tuple[Place, AnyLane]]:
    """Each lane, with its place in the analysis."""
    several = [(("lanes", i), lane) for i, lane in enumerate(spec.lanes if isinstance(spec, Moving) else ())]
    return [*([(("lane",), spec.lane)] if spec.lane is not None else []), *several]


def is_train(vehicle: object) -> bool:
    return vehicle in get_args(TrainName)


def check_vehicle(place: Place, vehicle: Vehicle) -> Iterator[Fault]:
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
    yield from check_lanes(place, spec, draft)
    if (spec.lane is None) == (not spec.lanes):
        yield Fault(place, "give either lane, or a list of lanes")
    if not spec.lanes:
        yield from refuse(place, spec, ("reduction",), "is for several lanes; give `lanes`, or use `factor`")
    if len(spec.lanes) > MAX_LANES:
        yield Fault((*place, "lanes"), f"has more than the limit of {MAX_LANES}")
    if spec.impact_from_length:
        yield from refuse(place, spec, ("impact",), "impact_from_length sets it already; remove one")
    if spec.impact_from_length and is_train(spec.vehicle):
        cause = "is the rule for highway loads"
        yield Fault(
            (*place, "impact_from_length"), f"{cause}; give the train's dynamic factor less 1 as `impact`"
        )
    if isinstance(spec.vehicle, Vehicle):
        yield from check_vehicle((*place, "vehicle"), spec.vehicle)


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


def _check_on_plate(place: Place, lane: Lane, spec: Influence | Moving) -> Iterator[Fault]:
    vehicle = spec.vehicle if isinstance(spec, Moving) else Vehicle(axles=(1.0,))
    if isinstance(vehicle, Vehicle):
        has_wheels, has_uniform = bool(vehicle.axles), bool(vehicle.uniform)
        if has_uniform and lane.width is None:
            yield Fault((*place, "width"), "the uniform load needs a width to stand on; add this key")
    else:
        has_wheels, has_uniform = (
            not vehicle.endswith("-lane"),
            not (vehicle.endswith("-truck") or is_train(vehicle)),
        )
    if not has_uniform:
        yield from refuse(place, lane, ("width",), "is that of a uniform load, and there is none; remove it")
    if not has_wheels:
        yield from refuse(place, lane, ("wheel",), "the vehicle has no wheels; remove it")
        if isinstance(lane.y, tuple) and len(lane.y) > 1:
            yield Fault((*place, "y"), "the vehicle has no wheel lines; give the lane's middle, and `width`")
    if lane.through is not None and not 1 < len(lane.through) == len(set(lane.through)):
        yield Fault((*place, "through"), "give two or more different points [X, Y], in order along the deck")


def check_lanes(place: Place, spec: Influence | Moving, draft: Draft) -> Iterator[Fault]:
    if isinstance(spec, Influence) and spec.lane is None and not draft.scope.names["plates"]:
        yield Fault((*place, "lane"), "this key is required; list the members that the load runs along")
    for key, lane in lanes_of(spec):
        here = (*place, *key)
        if isinstance(lane, Lane) and lane.plate:
            yield from refuse(here, lane, ("members",), "a lane stands on members or on a plate; remove one")
            yield from _check_on_plate(here, lane, spec)
        elif not (lane.members if isinstance(lane, Lane) else lane):
            mend = "list the members that the load runs along" + ", or give a plate" * bool(draft.plates)
            yield Fault(here, f"is empty; {mend}")
            continue
        elif isinstance(lane, Lane):
            yield from refuse(
                here, lane, ("wheel", "width", "through"), "is for a lane on a `plate`; remove it"
            )
        if isinstance(lane, Lane) and lane.y == ():
            yield Fault((*here, "y"), "is empty; give the Y of the lane, or of each wheel line")


def _check_unit_load(place: Place, output: Output, spec: Influence, draft: Draft) -> Iterator[Fault]:
    if (load := output.unit_load) is None:
        return
    place, plate = (*place, "unit_load"), draft.plates.get(load.plate or "")
    if (load.member is None) == (load.plate is None):
        yield Fault(place, "say where the load stands: give either member or plate")
    elif load.member is not None:
        yield from refuse(place, load, ("size",), "is for a load on a `plate`; remove it")
        if isinstance(load.at, tuple):
            yield Fault((*place, "at"), "a pair of fractions is for a `plate`; give one position")
        if spec.lane is None and draft.scope.names["plates"]:
            yield Fault(
                (*place, "member"), "the analysis has no lane; give it one, or put the load on a plate"
            )
    elif not isinstance(load.at, tuple):
        yield Fault((*place, "at"), "give the fractions along AB and along AD, such as [0.5, 0.5]")
    elif plate and len(plate.nodes) == 3 and sum(load.at) > 1 + 1e-9:
        yield Fault((*place, "at"), "is outside the triangle; its two fractions add up to 1 at the most")


def _check_extreme(place: Place, output: Output, spec: Moving | Design, draft: Draft) -> Iterator[Fault]:
    if output.plate is not None and output.at is None and output.value not in REACTIONS:
        cause = "the extreme is not sought over a whole plate"
        yield Fault((*place, "at"), f"{cause}; give the fractions along AB and along AD, such as [0.5, 0.5]")


def _check_moving_output(place: Place, output: Output, spec: Moving, draft: Draft) -> Iterator[Fault]:
    yield from _check_extreme(place, output, spec, draft)
    if output.magnification and (output.order == "first" or not (spec.initial or spec.after or output.order)):
        cause = "the value is of the first order, so this is always 1"
        yield Fault((*place, "magnification"), f"{cause}; give the analysis an initial load")


_SUPERPOSED = (*FREEDOMS, *REACTIONS, *SECTION_FORCES, *LINEAR_STRESSES, *PLATE_FORCES, *COMPOSITE_FORCES)
_NEEDS_EXTREME = {"extreme": 'give "max" or "min"'}
_STATIC = "Vehicles are static loads, with only such impact as their analysis gives."
INFLUENCE = AnalysisType(
    schema=Influence,
    module="intrados.analyses.traffic.influence",
    values=_SUPERPOSED,
    keys=("unit_load",),
    needs={
        "unit_load": "say where the load stands, as { member = ..., at = ... } or { plate = ..., at = ... }"
    },
    check=check_lanes,
    check_output=_check_unit_load,
    follows_stages=True,
    offers=("influence lines",),
    exports=("influence", "surfaces"),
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
    check_output=_check_extreme,
    cables=lambda spec: spec.always,
    requires=lambda spec: chain(spec.adverse, *spec.alternatives),
    offers=("envelopes", "combinations"),
    exports=("envelopes",),
    assumption=_STATIC,
)

"""A history has one thing that moves the structure, and all that it needs for that."""

from collections.abc import Iterator
from itertools import pairwise
from math import isclose
from typing import cast

from intrados.analyses.modal.checks import check_mass
from intrados.analyses.traffic import check_lanes, check_vehicle
from intrados.errors import Fault, Place
from intrados.model import REACTIONS, Camber, History, Influence, Movement, Output, Speeds, Units, Vehicle
from intrados.model.checks.draft import Draft, is_given, refuse
from intrados.model.schema.history import (
    LONGEST_STEP,
    MAX_CURVE_POINTS,
    MAX_HISTORY_STEPS,
    MAX_SPEEDS,
    TRAINS,
    speeds_of,
    step_of,
    vehicles_of,
)
from intrados.model.schema.outputs import ACCELERATIONS
from intrados.model.units import road_speed
from intrados.model.wording import few, match_case, shown

# What moves the structure, and the other keys that it needs, each with advice.
_ACTIONS = {
    "load": {"curve": "give times and factors, such as [[0, 0], [0.1, 1]]", "duration": "give it in seconds"},
    "vehicle": {"lane": "list the members that it runs along", "speed": 'give one, such as "200 km/h"'},
    "remove": {"duration": "give it in seconds"},
}
_STRAINS = ("temperature", "strain")
_FIXED = (*TRAINS, "H15-truck", "H20-truck")


def in_words(speed: float, units: Units) -> str:
    unit, factor = road_speed(units.length)
    return f"{speed * factor:.5g} {unit}"


def too_many_steps(seconds: float, step: float) -> str:
    """The cause of a refusal, or nothing."""
    if seconds <= MAX_HISTORY_STEPS * step:
        return ""
    cause = f"{seconds:.4g} s in steps of at most {step:.3g} s"
    return f"{cause} is past the limit of {MAX_HISTORY_STEPS:,} steps in a history"


def _check_curve(place: Place, spec: History) -> Iterator[Fault]:
    curve = spec.curve or ()
    if len(curve) > MAX_CURVE_POINTS:
        yield Fault(place, f"has more than the limit of {MAX_CURVE_POINTS:,} points")
    elif not curve or curve[0][0]:
        yield Fault(place, "must start at time 0, such as [[0, 0], [0.1, 1]]; add that point")
    elif back := [i for i, (early, late) in enumerate(pairwise(curve), 1) if late[0] < early[0]]:
        yield Fault((*place, back[0]), "is earlier than the point before; give [time, factor], in order")
    elif spec.duration:
        reached = [early for early, _ in pairwise(curve) if early[0] < spec.duration]
        if not any(factor for _, factor in curve[: len(reached) + 1]):
            yield Fault(place, "is zero throughout the duration, so nothing moves; give some other factor")


def _check_load(place: Place, spec: History, draft: Draft) -> Iterator[Fault]:
    if spec.curve is not None:
        yield from _check_curve((*place, "curve"), spec)
    cases = draft.combinations.get(spec.load or "", (spec.load,))
    for where, load in (pair for pair in draft.loads if pair[0][1] in cases):
        holds = f"case {shown(where[1])} has a load of type {shown(load.type)}"
        if isinstance(load, Movement | Camber):
            yield Fault((*place, "load"), f"{holds}, which cannot follow a curve; name a case without it")
            return
        if spec.modes and load.type in _STRAINS:
            cause = f"{holds}, whose forces need the static part of the other modes"
            yield Fault((*place, "modes"), f"{cause}; remove this key")
            return


def _check_vehicles(place: Place, spec: History) -> Iterator[Fault]:
    if isinstance(given := spec.vehicle, Vehicle):
        if given.uniform is not None:
            yield Fault((*place, "uniform"), "only axles can cross in a history; give it as a row of axles")
        else:
            yield from check_vehicle(place, given)
        for i in (i for i, gap in enumerate(given.spacings) if isinstance(gap, tuple)):
            yield Fault((*place, "spacings", i), "a spacing cannot vary in a history; give one length")
    elif not given:
        yield Fault(place, 'is empty; name a train, such as "HSLM-A"')
    for name in (name for name in vehicles_of(spec) if name not in (*_FIXED, "vehicle")):
        why = "a spacing that varies" if name.endswith("-truck") else "a uniform load"
        mend = "give its axles, as { axles = [...], spacings = [...] }"
        yield Fault(place, f"{shown(name)} has {why}, and a history takes only fixed axles; {mend}")


def _speed_fault(spec: History) -> str:
    if isinstance(given := spec.speed, Speeds):
        if given.from_ > given.to:
            return "a range goes from its lowest speed to its highest; swap the two"
        if given.to - given.from_ > (MAX_SPEEDS - 1) * step_of(given) * (1 + 1e-9):
            return f"has more than the limit of {MAX_SPEEDS:,} speeds; give a longer step"
    elif isinstance(given, tuple):
        if not 0 < len(given) <= MAX_SPEEDS:
            return f"give from 1 to {MAX_SPEEDS:,} speeds"
        if len(set(given)) < len(given):
            return "lists a speed more than once"
    return ""


def _check_action(place: Place, spec: History) -> Iterator[Fault]:
    given = [key for key in _ACTIONS if getattr(spec, key) is not None]
    if len(given) != 1:
        choices = "load with curve and duration; vehicle with lane and speed; or remove with duration"
        cause = f"has both {given[0]} and {given[1]}" if given else "nothing moves the structure"
        yield Fault(place, f"{cause}; give one of: {choices}")
        return
    needed = _ACTIONS[given[0]]
    for key in dict.fromkeys(key for keys in _ACTIONS.values() for key in keys):
        if key in needed and getattr(spec, key) is None:
            yield Fault((*place, key), f"a history with `{given[0]}` needs this key; {needed[key]}")
        elif key not in needed and getattr(spec, key) is not None:
            yield Fault((*place, key), f"has no effect on a history with `{given[0]}`; remove it")


def check_history(place: Place, spec: History, draft: Draft) -> Iterator[Fault]:
    yield from check_mass(place, spec, draft)
    yield from _check_action(place, spec)
    if spec.modes:
        yield from refuse(place, spec, ("cutoff",), "`modes` already says which modes are used; remove one")
    if cause := too_many_steps(spec.duration or 0.0, LONGEST_STEP):
        yield Fault((*place, "duration"), f"{cause}; give a shorter one")
    if spec.load:
        yield from _check_load(place, spec, draft)
    if spec.vehicle is not None:
        yield from _check_vehicles((*place, "vehicle"), spec)
    if spec.lane is not None:
        yield from check_lanes(place, cast(Influence, spec), draft)
    if message := _speed_fault(spec):
        yield Fault((*place, "speed"), message)
    if spec.remove and not (spec.initial or spec.after):
        yield Fault((*place, "initial"), "a member that breaks must carry some force; name the load on it")


def picked(spec: History, vehicle: str | None, speed: float | None) -> tuple[str | None, float | None]:
    """The vehicle and the speed of the analysis that are meant by these; None for one that it lacks."""
    near = (one for one in speeds_of(spec) if speed and isclose(one, speed, rel_tol=1e-4))
    return match_case(vehicle or "", vehicles_of(spec)), min(
        near, key=lambda v: abs(v - (speed or 0)), default=None
    )


def check_crossing(
    place: Place, spec: History, units: Units, vehicle: str | None, speed: float | None
) -> Iterator[Fault]:
    if spec.vehicle is None:
        given = (key for key, one in (("vehicle", vehicle), ("speed", speed)) if is_given(one))
        yield from (Fault((*place, key), "no vehicle crosses in this history; remove it") for key in given)
    elif speeds := () if _speed_fault(spec) else speeds_of(spec):
        name, found = picked(spec, vehicle, speed)
        if vehicle is not None and name is None:
            mend = f"name one of {few(list(vehicles_of(spec)))}, or leave it out for the worst"
            yield Fault((*place, "vehicle"), f"{shown(vehicle)} does not cross in this history; {mend}")
        if speed is not None and found is None:
            nearest = in_words(min(speeds, key=lambda one: abs(one - speed)), units)
            cause = f"{in_words(speed, units)} is not among the speeds of this history"
            yield Fault((*place, "speed"), f'{cause}; the nearest is "{nearest}"')


def check_output(place: Place, output: Output, spec: History, draft: Draft) -> Iterator[Fault]:
    yield from check_crossing(place, spec, draft.scope.units, output.vehicle, output.speed)
    if output.plate is not None and output.at is None and output.value not in REACTIONS:
        cause = "the extreme is not sought over a whole plate"
        yield Fault((*place, "at"), f"{cause}; give the fractions along AB and along AD, such as [0.5, 0.5]")
    if output.value in ACCELERATIONS:
        message = "an acceleration has no static value to be set against; remove it"
        yield from refuse(place, output, ("amplification",), message)
    if spec.remove and output.member == spec.remove:
        yield Fault((*place, "member"), f"{shown(spec.remove)} is the member that breaks; name another")

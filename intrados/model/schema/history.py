"""Time history by modes."""

import math
from collections.abc import Mapping
from typing import Annotated, Generic, Literal, get_args

from intrados.model.fields import (
    Bounds,
    Dimension,
    LoadName,
    MemberName,
    ModeCount,
    NotNegative,
    Number,
    Positive,
    Q,
    Speed,
)
from intrados.model.records import record
from intrados.model.schema.common import Analysis
from intrados.model.schema.traffic import AnyLane, TrainName, Vehicle, VehicleName
from intrados.model.units import NO_POWERS

__all__ = ["History", "Speeds"]

MAX_HISTORY_STEPS = 5_000_000  # in one history
MAX_ALL_STEPS = 200_000_000  # in all the crossings of one analysis
MAX_SPEEDS = 1_000
MAX_CURVE_POINTS = 100_000
LONGEST_STEP = 0.005  # seconds
CUTOFF = 30.0  # hertz
DECK_LIMITS = {"ballasted track": 3.5, "direct fastening": 5.0}  # m/s², by EN 1990 A2

TRAINS: tuple[str, ...] = get_args(TrainName)
_Named = Literal["HSLM-A", TrainName, VehicleName]
_Seconds = Annotated[Q, Dimension("a bare number of seconds", NO_POWERS, seconds=1)]
_Hertz = Annotated[Q, Dimension("a bare number of hertz", NO_POWERS, seconds=-1)]
_DAMPING = Bounds(0, 0.99, "a share of critical damping from 0 to 0.99, such as 0.01 for 1%")


@record
class Speeds(Generic[Q]):
    """Both ends are run. `from_` is the file's key `from`. By default the `step` is a hundredth of `to`."""

    from_: Positive[Speed[Q]]
    to: Positive[Speed[Q]]
    step: Positive[Speed[Q]] | None = None


@record
class History(Analysis, Generic[Q]):
    """The motion under a `load` times a `curve`, or under a `vehicle`, or after a member breaks.

    `damping` is each mode's share of critical, and `curve` has pairs of a time in seconds and a factor.
    Accelerations are those of the modes below `cutoff`, in hertz.
    """

    damping: Annotated[Number[Q], _DAMPING]
    initial: LoadName | None = None
    mass: Mapping[LoadName, NotNegative[Number[Q]]] | None = None
    modes: ModeCount[Q] | None = None
    cutoff: Positive[_Hertz[Q]] | None = None
    load: LoadName | None = None
    curve: tuple[tuple[NotNegative[_Seconds[Q]], Number[Q]], ...] | None = None
    duration: Positive[_Seconds[Q]] | None = None
    lane: AnyLane[Q] | None = None
    vehicle: _Named | tuple[_Named, ...] | Vehicle[Q] | None = None
    speed: Positive[Speed[Q]] | tuple[Positive[Speed[Q]], ...] | Speeds[Q] | None = None
    remove: MemberName | None = None
    type: Literal["history"] = "history"


def step_of(speeds: Speeds) -> float:
    return speeds.step or speeds.to / 100


def speeds_of(spec: History) -> tuple[float, ...]:
    """Lowest first."""
    if not isinstance(given := spec.speed, Speeds):
        return tuple(sorted(given)) if isinstance(given, tuple) else (given,) if given else ()
    steps = math.ceil((given.to - given.from_) / step_of(given) - 1e-6)
    return (*(given.from_ + i * step_of(given) for i in range(steps)), given.to)


def vehicles_of(spec: History) -> dict[str, str | Vehicle]:
    """By the names that outputs and results use. One that is given by its axles is "vehicle"."""
    if isinstance(given := spec.vehicle, Vehicle):
        return {"vehicle": given}
    names = (given,) if isinstance(given, str) else given or ()
    return {one: one for name in names for one in (TRAINS if name == "HSLM-A" else (name,))}

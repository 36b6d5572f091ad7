"""Influence lines, moving loads, and design combinations."""

from collections.abc import Mapping
from dataclasses import field
from typing import Generic, Literal

from intrados.model.fields import (
    Force,
    Length,
    LineForce,
    LoadName,
    LoadOrAnalysis,
    MemberName,
    MemberOrGroup,
    NotNegative,
    Number,
    PlateName,
    PlateOrGroup,
    Positive,
    Q,
)
from intrados.model.records import record
from intrados.model.schema.common import Analysis, Position
from intrados.model.schema.plates import PlatePosition
from intrados.model.trees import ReadOnlyDict

__all__ = ["AnyLane", "Design", "Influence", "Lane", "Moving", "UnitLoad", "Vehicle", "VehicleName"]

VehicleName = Literal[
    "H15", "H15-truck", "H15-lane",
    "H20", "H20-truck", "H20-lane",
    "HS15", "HS15-truck", "HS15-lane",
    "HS20", "HS20-truck", "HS20-lane",
    "HL-93", "LM1",
]  # fmt: skip
TrainName = Literal[
    "HSLM-A1", "HSLM-A2", "HSLM-A3", "HSLM-A4", "HSLM-A5",
    "HSLM-A6", "HSLM-A7", "HSLM-A8", "HSLM-A9", "HSLM-A10",
]  # fmt: skip


@record
class Lane(Generic[Q]):
    """A lane at `y`, or with its load shared equally by wheel lines at several.

    `members` make one or more lines, which take the load by the lever rule. Or it stands on a `plate`, with
    wheels of the size `wheel`, along and across, and with its uniform load on a `width`. `y` is global, but
    on a deck that is curved in plan it is to the left of the deck's middle, or of a curve `through` points.
    """

    members: tuple[MemberOrGroup, ...] = ()
    plate: PlateOrGroup | None = None
    y: Length[Q] | tuple[Length[Q], ...]
    wheel: tuple[Positive[Length[Q]], Positive[Length[Q]]] | None = None
    width: Positive[Length[Q]] | None = None
    through: tuple[tuple[Length[Q], Length[Q]], ...] | None = None


AnyLane = tuple[MemberOrGroup, ...] | Lane[Q]


@record
class Vehicle(Generic[Q]):
    """A pair among the `spacings` is a range. `uniform` covers the adverse lengths."""

    axles: tuple[Positive[Force[Q]], ...] = ()
    spacings: tuple[Positive[Length[Q]] | tuple[Positive[Length[Q]], Positive[Length[Q]]], ...] = ()
    uniform: NotNegative[LineForce[Q]] | None = None


@record
class UnitLoad(Generic[Q]):
    """On a `member` of the lane; or anywhere on a `plate`, where it has the `size` of a point load."""

    member: MemberName | None = None
    plate: PlateName | None = None
    at: Position[Q] | PlatePosition[Q]
    size: tuple[Positive[Length[Q]], Positive[Length[Q]]] | None = None


@record
class Influence(Analysis, Generic[Q]):
    """A model with plates needs no `lane` for its influence surfaces."""

    lane: AnyLane[Q] | None = None
    initial: LoadName | None = None
    type: Literal["influence"] = "influence"


@record
class Moving(Analysis, Generic[Q]):
    """`reduction` holds the factor for one loaded lane, for two, and so on; its last serves for any more."""

    vehicle: Literal[VehicleName, TrainName] | Vehicle[Q]
    lane: AnyLane[Q] | None = None
    lanes: tuple[AnyLane[Q], ...] = ()
    reduction: tuple[Positive[Number[Q]], ...] = ()
    factor: Positive[Number[Q]] | None = None
    impact: NotNegative[Number[Q]] | None = None
    impact_from_length: bool = False
    initial: LoadName | None = None
    type: Literal["moving"] = "moving"


@record
class Design(Analysis, Generic[Q]):
    """Each table maps loads to factors. `adverse` and `alternatives` may also name moving analyses.

    `always` counts everywhere; `adverse` only where it harms; `reversible` with whichever sign harms; and of
    each table of `alternatives`, only the entry that harms most.
    """

    always: Mapping[LoadName, Number[Q]] = field(default_factory=ReadOnlyDict)
    adverse: Mapping[LoadOrAnalysis, Number[Q]] = field(default_factory=ReadOnlyDict)
    reversible: Mapping[LoadName, Number[Q]] = field(default_factory=ReadOnlyDict)
    alternatives: tuple[Mapping[LoadOrAnalysis, Number[Q]], ...] = ()
    type: Literal["design"] = "design"

"""Loads and load cases."""

from typing import Annotated, Generic, Literal

from intrados.model.fields import (
    Angle,
    AnyPart,
    Bounds,
    Force,
    Length,
    LineForce,
    LineMoment,
    LoadName,
    MemberName,
    MemberOrGroup,
    Moment,
    NodeName,
    NotNegative,
    Number,
    PerLength,
    Positive,
    Q,
    Rotation,
    Stress,
    UnitWeight,
)
from intrados.model.records import record
from intrados.model.schema.common import Offset, Point, Position
from intrados.model.schema.deck_loads import AnyBridgeLoad
from intrados.model.schema.plates import AnyPlateLoad

__all__ = [
    "AnyLoad",
    "Camber",
    "Case",
    "Earth",
    "Fill",
    "LineLoad",
    "Movement",
    "NodalLoad",
    "PointLoad",
    "SelfWeight",
    "Strain",
    "Temperature",
    "Wind",
]

_Heading = Literal["x", "+x", "-x", "y", "+y", "-y"]
_Friction = Annotated[Angle[Q], Bounds(0, 89, "an angle from 0 to 89 degrees")]


@record
class _Forces(Generic[Q]):
    fx: Force[Q] | None = None
    fy: Force[Q] | None = None
    fz: Force[Q] | None = None
    mx: Moment[Q] | None = None
    my: Moment[Q] | None = None
    mz: Moment[Q] | None = None


@record
class NodalLoad(_Forces[Q]):
    """`offset` is a rigid arm, on global axes, from the node to where the forces act."""

    node: NodeName
    offset: Point[Q] | None = None
    type: Literal["nodal"] = "nodal"


@record
class PointLoad(_Forces[Q]):
    member: MemberName
    at: Position[Q]
    axes: Literal["global", "local"] = "global"
    follower: bool = False
    offset: Offset[Q] | None = None
    type: Literal["point"] = "point"


@record
class LineLoad(Generic[Q]):
    """`from_` is the file's key `from`. A pair is the intensity at `from` and at `to`."""

    member: MemberOrGroup
    fx: LineForce[Q] | tuple[LineForce[Q], LineForce[Q]] | None = None
    fy: LineForce[Q] | tuple[LineForce[Q], LineForce[Q]] | None = None
    fz: LineForce[Q] | tuple[LineForce[Q], LineForce[Q]] | None = None
    mx: LineMoment[Q] | tuple[LineMoment[Q], LineMoment[Q]] | None = None
    my: LineMoment[Q] | tuple[LineMoment[Q], LineMoment[Q]] | None = None
    mz: LineMoment[Q] | tuple[LineMoment[Q], LineMoment[Q]] | None = None
    from_: Position[Q] | None = None
    to: Position[Q] | None = None
    axes: Literal["global", "local"] = "global"
    per: Literal["length", "projection"] = "length"
    follower: bool = False
    offset: Offset[Q] | None = None
    type: Literal["line"] = "line"


@record
class SelfWeight:
    members: tuple[AnyPart, ...] | None = None
    type: Literal["self_weight"] = "self_weight"


@record
class Temperature(Generic[Q]):
    change: Number[Q] | None = None
    gradient_y: PerLength[Q] | None = None
    gradient_z: PerLength[Q] | None = None
    members: tuple[AnyPart, ...] | None = None
    type: Literal["temperature"] = "temperature"


@record
class Strain(Generic[Q]):
    value: Number[Q]
    members: tuple[AnyPart, ...] | None = None
    type: Literal["strain"] = "strain"


@record
class Movement(Generic[Q]):
    """Imposed on held freedoms, along the support's own axes. Rotations are radians."""

    node: NodeName
    ux: Length[Q] | None = None
    uy: Length[Q] | None = None
    uz: Length[Q] | None = None
    rx: Rotation[Q] | None = None
    ry: Rotation[Q] | None = None
    rz: Rotation[Q] | None = None
    type: Literal["movement"] = "movement"


@record
class Earth(Generic[Q]):
    """Pressure below the global Z `surface`. With no `toward`, it presses inward on a frame or an arch.

    `members` may be plates instead, which need no `width`.
    """

    members: tuple[AnyPart, ...]
    surface: Length[Q]
    width: Positive[Length[Q]] | None = None
    fluid: NotNegative[UnitWeight[Q]] | None = None
    unit_weight: Positive[UnitWeight[Q]] | None = None
    friction: _Friction[Q] | None = None
    slope: Angle[Q] | None = None
    state: Literal["active", "at-rest", "passive"] | None = None
    surcharge: NotNegative[Stress[Q]] | None = None
    toward: _Heading | None = None
    type: Literal["earth"] = "earth"


@record
class Fill(Generic[Q]):
    """The weight of what lies between the extrados and the global Z `surface`. Plates need no `width`."""

    members: tuple[AnyPart, ...]
    surface: Length[Q]
    width: Positive[Length[Q]] | None = None
    unit_weight: NotNegative[UnitWeight[Q]]
    type: Literal["fill"] = "fill"


@record
class Wind(Generic[Q]):
    """With no `depth`, the wind sees the outline of each section."""

    members: tuple[MemberOrGroup, ...]
    pressure: Stress[Q]
    direction: _Heading = "y"
    depth: Positive[Length[Q]] | None = None
    offset: Offset[Q] | None = None
    type: Literal["wind"] = "wind"


@record
class Camber:
    """The members are made longer or shorter by just what `load` takes from or adds to their length."""

    members: tuple[MemberOrGroup, ...]
    load: LoadName
    type: Literal["camber"] = "camber"


AnyLoad = (
    NodalLoad[Q]
    | PointLoad[Q]
    | LineLoad[Q]
    | SelfWeight
    | Temperature[Q]
    | Strain[Q]
    | Movement[Q]
    | Earth[Q]
    | Fill[Q]
    | Wind[Q]
    | Camber
    | AnyBridgeLoad[Q]
    | AnyPlateLoad[Q]
)


@record
class Case(Generic[Q]):
    loads: tuple[AnyLoad[Q], ...]

"""Loads and load cases."""

from dataclasses import dataclass
from typing import Generic, Literal

from intrados.model.fields import (
    Force,
    Length,
    LineForce,
    LineMoment,
    MemberName,
    MemberOrGroup,
    Moment,
    NodeName,
    Number,
    PerLength,
    Q,
    Rotation,
)
from intrados.model.schema.common import Offset, Point, Position
from intrados.model.schema.deck_loads import AnyBridgeLoad

__all__ = [
    "AnyLoad",
    "Case",
    "LineLoad",
    "Movement",
    "NodalLoad",
    "PointLoad",
    "SelfWeight",
    "Strain",
    "Temperature",
]


@dataclass(frozen=True, kw_only=True)
class _Forces(Generic[Q]):
    fx: Force[Q] | None = None
    fy: Force[Q] | None = None
    fz: Force[Q] | None = None
    mx: Moment[Q] | None = None
    my: Moment[Q] | None = None
    mz: Moment[Q] | None = None


@dataclass(frozen=True, kw_only=True)
class NodalLoad(_Forces[Q]):
    """`offset` is a rigid arm, on global axes, from the node to where the forces act."""

    node: NodeName
    offset: Point[Q] | None = None
    type: Literal["nodal"] = "nodal"


@dataclass(frozen=True, kw_only=True)
class PointLoad(_Forces[Q]):
    member: MemberName
    at: Position[Q]
    axes: Literal["global", "local"] = "global"
    follower: bool = False
    offset: Offset[Q] | None = None
    type: Literal["point"] = "point"


@dataclass(frozen=True, kw_only=True)
class LineLoad(Generic[Q]):
    """`from_` is the file's key `from`. A pair is the intensity at `from` and at `to`."""

    member: MemberName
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


@dataclass(frozen=True, kw_only=True)
class SelfWeight:
    members: tuple[MemberOrGroup, ...] | None = None
    type: Literal["self_weight"] = "self_weight"


@dataclass(frozen=True, kw_only=True)
class Temperature(Generic[Q]):
    change: Number[Q] | None = None
    gradient_z: PerLength[Q] | None = None
    members: tuple[MemberOrGroup, ...] | None = None
    type: Literal["temperature"] = "temperature"


@dataclass(frozen=True, kw_only=True)
class Strain(Generic[Q]):
    value: Number[Q]
    members: tuple[MemberOrGroup, ...] | None = None
    type: Literal["strain"] = "strain"


@dataclass(frozen=True, kw_only=True)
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


AnyLoad = (
    NodalLoad[Q]
    | PointLoad[Q]
    | LineLoad[Q]
    | SelfWeight
    | Temperature[Q]
    | Strain[Q]
    | Movement[Q]
    | AnyBridgeLoad[Q]
)


@dataclass(frozen=True, kw_only=True)
class Case(Generic[Q]):
    loads: tuple[AnyLoad[Q], ...]

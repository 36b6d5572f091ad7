"""Nodes, members and supports."""

from collections.abc import Mapping
from dataclasses import field
from typing import Annotated, Generic, Literal

from intrados.model.fields import (
    SPRINGS,
    Angle,
    Count,
    Length,
    MemberName,
    NodeName,
    Number,
    Positive,
    Q,
    SectionName,
)
from intrados.model.records import record
from intrados.model.schema.axes import AnyAxis
from intrados.model.schema.common import FREEDOMS, Freedom, Offset, Position, SectionForce
from intrados.model.trees import ReadOnlyDict

__all__ = ["NAMED_SUPPORTS", "Member", "NodeOn", "Release", "Skew", "Support", "SupportName"]

Held = Literal[Freedom, "warping"]
Released = Literal[SectionForce, "B"]


@record
class NodeOn(Generic[Q]):
    """A node that lies on a member and is joined to it."""

    on: MemberName
    at: Position[Q]


@record
class Release:
    start: tuple[Released, ...] = ()
    end: tuple[Released, ...] = ()


@record
class Member(Generic[Q]):
    nodes: tuple[NodeName, NodeName]
    section: SectionName | tuple[tuple[Position[Q], SectionName], ...] | None = None
    kind: Literal["beam", "truss", "cable", "rigid", "spring"] = "beam"
    axis: AnyAxis[Q] | None = None
    vary: Literal["secant"] | None = None
    release: Release | None = None
    hinges: tuple[Position[Q], ...] = ()
    up: tuple[Number[Q], Number[Q], Number[Q]] | None = None
    roll: Angle[Q] | None = None
    offset: Offset[Q] | None = None
    divisions: Count[Q] | None = None
    stiffness: Annotated[Mapping[Freedom, Q], SPRINGS] | None = None
    fix: tuple[Freedom, ...] = ()
    along: tuple[Number[Q], Number[Q], Number[Q]] | None = None
    sag: bool = False
    length: Positive[Length[Q]] | None = None


@record
class Skew(Generic[Q]):
    """Degrees by which a support's axes are turned about global X, then Y, then Z."""

    x: Angle[Q] | None = None
    y: Angle[Q] | None = None
    z: Angle[Q] | None = None


@record
class Support(Generic[Q]):
    fix: tuple[Held, ...] = ()
    springs: Annotated[Mapping[Freedom, Q], SPRINGS] = field(default_factory=ReadOnlyDict)
    skew: Skew[Q] | None = None


SupportName = Literal["fixed", "pinned", "hinged"]
NAMED_SUPPORTS: dict[str, tuple[Held, ...]] = {
    "fixed": (*FREEDOMS, "warping"),
    "pinned": ("ux", "uy", "uz"),
    "hinged": ("ux", "uy", "uz", "rx", "rz"),
}

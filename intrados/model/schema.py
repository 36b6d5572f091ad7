"""The vocabulary of a model file, as frozen classes with the file's own keys.

`Q` is the type of a number. What the user writes may be a float or a string ("29000 ksi", "span / 4");
what a `Model` gives back is always a float in the model's units.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Annotated, Generic, Literal

from intrados.model.fields import (
    SPRINGS,
    AnalysisName,
    Angle,
    Area,
    ChordFraction,
    Count,
    Force,
    Inertia,
    Length,
    LineForce,
    LineMoment,
    LoadName,
    MaterialName,
    Measured,
    MemberName,
    ModeCount,
    Moment,
    NodeName,
    NotNegative,
    Number,
    PerLength,
    PoissonRatio,
    Positive,
    Q,
    Rotation,
    SectionName,
    StepCount,
    Stress,
    Tolerance,
    UnitWeight,
)
from intrados.model.trees import ReadOnlyDict

Freedom = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
Reaction = Literal["fx", "fy", "fz", "mx", "my", "mz"]
SectionForce = Literal["N", "Vy", "Vz", "T", "My", "Mz"]

FREEDOMS: tuple[Freedom, ...] = ("ux", "uy", "uz", "rx", "ry", "rz")
REACTIONS: tuple[Reaction, ...] = ("fx", "fy", "fz", "mx", "my", "mz")
SECTION_FORCES: tuple[SectionForce, ...] = ("N", "Vy", "Vz", "T", "My", "Mz")


@dataclass(frozen=True, kw_only=True)
class Units:
    force: str
    length: str


@dataclass(frozen=True, kw_only=True)
class At(Generic[Q]):
    """A position on a member by global `x`, or by the distance `s` along its axis."""

    x: Length[Q] | None = None
    s: Length[Q] | None = None


Position = ChordFraction[Q] | At[Q]


@dataclass(frozen=True, kw_only=True)
class Material(Generic[Q]):
    E: Positive[Stress[Q]]
    G: Positive[Stress[Q]] | None = None
    nu: PoissonRatio[Q] | None = None
    unit_weight: NotNegative[UnitWeight[Q]] | None = None
    alpha: Number[Q] | None = None


@dataclass(frozen=True, kw_only=True)
class Section(Generic[Q]):
    """A section given by its properties. Without a shear area there is no shear strain that way."""

    material: MaterialName
    A: Positive[Area[Q]]
    Iy: Positive[Inertia[Q]] | None = None
    Iz: Positive[Inertia[Q]] | None = None
    J: Positive[Inertia[Q]] | None = None
    Asy: Positive[Area[Q]] | None = None
    Asz: Positive[Area[Q]] | None = None


@dataclass(frozen=True, kw_only=True)
class Rectangle(Generic[Q]):
    material: MaterialName
    width: Positive[Length[Q]]
    depth: Positive[Length[Q]]
    shape: Literal["rectangle"] = "rectangle"


AnySection = Section[Q] | Rectangle[Q]

Point = tuple[Length[Q], Length[Q], Length[Q]]


@dataclass(frozen=True, kw_only=True)
class NodeOn(Generic[Q]):
    """A node that lies on a member and is joined to it."""

    on: MemberName
    at: Position[Q]


@dataclass(frozen=True, kw_only=True)
class Axis(Generic[Q]):
    shape: Literal["parabola", "circle"]
    rise: Length[Q]


@dataclass(frozen=True, kw_only=True)
class Release:
    start: tuple[SectionForce, ...] = ()
    end: tuple[SectionForce, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Offset(Generic[Q]):
    """A step across a member, along its local axes."""

    y: Length[Q] | None = None
    z: Length[Q] | None = None


@dataclass(frozen=True, kw_only=True)
class Member(Generic[Q]):
    nodes: tuple[NodeName, NodeName]
    section: SectionName | tuple[tuple[Position[Q], SectionName], ...] | None = None
    kind: Literal["beam", "truss", "cable", "rigid"] = "beam"
    axis: Axis[Q] | None = None
    vary: Literal["secant"] | None = None
    release: Release | None = None
    hinges: tuple[Position[Q], ...] = ()
    up: tuple[Number[Q], Number[Q], Number[Q]] | None = None
    roll: Angle[Q] | None = None
    offset: Offset[Q] | None = None
    divisions: Count[Q] | None = None


@dataclass(frozen=True, kw_only=True)
class Skew(Generic[Q]):
    """Degrees by which a support's axes are turned about global X, then Y, then Z."""

    x: Angle[Q] | None = None
    y: Angle[Q] | None = None
    z: Angle[Q] | None = None


@dataclass(frozen=True, kw_only=True)
class Support(Generic[Q]):
    fix: tuple[Freedom, ...] = ()
    springs: Annotated[Mapping[Freedom, Q], SPRINGS] = field(default_factory=ReadOnlyDict)
    skew: Skew[Q] | None = None


SupportName = Literal["fixed", "pinned", "hinged"]
NAMED_SUPPORTS: dict[str, tuple[Freedom, ...]] = {
    "fixed": FREEDOMS,
    "pinned": ("ux", "uy", "uz"),
    "hinged": ("ux", "uy", "uz", "rx", "rz"),
}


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
    members: tuple[MemberName, ...] | None = None
    type: Literal["self_weight"] = "self_weight"


@dataclass(frozen=True, kw_only=True)
class Temperature(Generic[Q]):
    change: Number[Q] | None = None
    gradient_z: PerLength[Q] | None = None
    members: tuple[MemberName, ...] | None = None
    type: Literal["temperature"] = "temperature"


@dataclass(frozen=True, kw_only=True)
class Strain(Generic[Q]):
    value: Number[Q]
    members: tuple[MemberName, ...] | None = None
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


AnyLoad = NodalLoad[Q] | PointLoad[Q] | LineLoad[Q] | SelfWeight | Temperature[Q] | Strain[Q] | Movement[Q]


@dataclass(frozen=True, kw_only=True)
class Case(Generic[Q]):
    loads: tuple[AnyLoad[Q], ...]


@dataclass(frozen=True, kw_only=True)
class _Analysis:
    neglect: tuple[Literal["axial", "shear"], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Linear(_Analysis):
    type: Literal["linear"] = "linear"


@dataclass(frozen=True, kw_only=True)
class Imperfection(Generic[Q]):
    analysis: AnalysisName
    amplitude: Length[Q]
    mode: ModeCount[Q] | None = None


@dataclass(frozen=True, kw_only=True)
class Nonlinear(_Analysis, Generic[Q]):
    load: LoadName
    initial: LoadName | None = None
    steps: StepCount[Q] | None = None
    imperfection: Imperfection[Q] | None = None
    type: Literal["nonlinear"] = "nonlinear"


@dataclass(frozen=True, kw_only=True)
class Buckling(_Analysis, Generic[Q]):
    load: LoadName
    initial: LoadName | None = None
    modes: ModeCount[Q] | None = None
    type: Literal["buckling"] = "buckling"


@dataclass(frozen=True, kw_only=True)
class Until(Generic[Q]):
    """Where a path ends: at a load `factor`, or when displacement `value` of `node` `reaches` a figure."""

    factor: Positive[Number[Q]] | None = None
    node: NodeName | None = None
    value: Freedom | None = None
    reaches: Measured[Q] | None = None


@dataclass(frozen=True, kw_only=True)
class Path(_Analysis, Generic[Q]):
    """`branch = "buckled"` leaves the primary path at its first bifurcation."""

    load: LoadName
    initial: LoadName | None = None
    imperfection: Imperfection[Q] | None = None
    until: Until[Q] | None = None
    branch: Literal["primary", "buckled"] = "primary"
    type: Literal["path"] = "path"


AnyAnalysis = Linear | Nonlinear[Q] | Buckling[Q] | Path[Q]


@dataclass(frozen=True, kw_only=True)
class Output(Generic[Q]):
    """One named number.

    `magnification = true` gives a nonlinear value over its first-order one. `kind` counts only buckling
    modes of that kind. `tolerance` is absolute as a number and relative as a string such as "0.5%".
    """

    analysis: AnalysisName
    value: Freedom | Reaction | SectionForce | Literal["factor", "limit"]
    load: LoadName | None = None
    node: NodeName | None = None
    member: MemberName | None = None
    at: Position[Q] | None = None
    side: Literal["before", "after"] | None = None
    mode: ModeCount[Q] | None = None
    kind: Literal["in-plane", "lateral"] | None = None
    magnification: bool = False
    expect: Measured[Q] | None = None
    tolerance: Tolerance[Q] | None = None

"""Erection in stages."""

from collections.abc import Mapping
from dataclasses import field
from typing import Annotated, Generic, Literal

from intrados.model.fields import (
    PURE,
    AnyPart,
    Bounds,
    Force,
    Length,
    LoadName,
    MaterialName,
    Measured,
    MemberName,
    MemberOrGroup,
    Moment,
    NodeName,
    NotNegative,
    Number,
    PlateForce,
    PlateName,
    PlateOrGroup,
    Positive,
    Q,
    Rotation,
    Stress,
)
from intrados.model.records import record
from intrados.model.schema.common import Analysis, Freedom, Position, Reaction, SectionForce
from intrados.model.schema.plates import PlatePosition
from intrados.model.trees import ReadOnlyDict

__all__ = ["Adjust", "Concrete", "Jack", "Part", "Stage", "Stages", "Target"]

MAX_TUNED = 2_000  # unknowns of one stage

_Creep = NotNegative[Number[Q]]
_Ageing = Annotated[Q, PURE, Bounds(0, 1, "from 0 to 1")]
_Shrinkage = Annotated[Q, PURE, Bounds(0, 0.01, "a shortening per length, from 0 to 0.01")]
_Days = Annotated[Q, PURE, Bounds(0.01, 1e6, "a number of days from 0.01 to 1,000,000")]
_Humidity = Annotated[Q, PURE, Bounds(20, 100, "a relative humidity in per cent, from 20 to 100")]


@record
class Part(Generic[Q]):
    """A stretch of a beam, or a length of a plate along AB. Pairs are the opposite corners of a patch."""

    member: MemberName = ""
    from_: Position[Q] | PlatePosition[Q] | None = None
    to: Position[Q] | PlatePosition[Q] | None = None
    plate: PlateName | None = None


@record
class Jack(Generic[Q]):
    """A cut in a beam, opened by `opening` or until it carries `N`, and turned by `kink` or until `My`.

    A positive kink opens the -z face, as a positive My would.
    """

    member: MemberName
    at: Position[Q]
    opening: Length[Q] | None = None
    N: Force[Q] | None = None
    kink: Rotation[Q] | None = None
    My: Moment[Q] | None = None


@record
class Adjust(Generic[Q]):
    """An unknown: the factor on a `load`, the length of a `member`, or a jack's movement `by` at `at`.

    `least` and `most` bound N at the middle of a member whose length it is.
    """

    load: LoadName | None = None
    member: MemberOrGroup | None = None
    at: Position[Q] | None = None
    by: Literal["opening", "kink"] | None = None
    least: Force[Q] | None = None
    most: Force[Q] | None = None


@record
class Target(Generic[Q]):
    """A value, placed as an output is, and the figure that it `equals`; or else it is to be `even`.

    A group stands for each of its members, and a member with no `at` for its whole length.
    """

    value: Freedom | Reaction | SectionForce | PlateForce
    equals: Measured[Q] | None = None
    node: NodeName | None = None
    member: MemberOrGroup | None = None
    at: Position[Q] | PlatePosition[Q] | None = None
    side: Literal["before", "after"] | None = None
    plate: PlateName | None = None
    even: bool = False
    weight: Annotated[Q, PURE, Bounds(1e-6, 1e6, "a weight from 1e-6 to 1e6")] | None = None


@record
class Stage(Generic[Q]):
    """The keys are in the order in which they act; those from `pour` to `targets` act together.

    `targets_at` names the stage at whose end the targets are to hold.
    """

    name: str
    add: tuple[AnyPart | Part[Q], ...] = ()
    support: tuple[NodeName, ...] = ()
    lock: tuple[MemberOrGroup, ...] = ()
    remove: tuple[AnyPart | Part[Q], ...] = ()
    unsupport: tuple[NodeName, ...] = ()
    pour: tuple[PlateOrGroup | Part[Q], ...] = ()
    apply: tuple[LoadName, ...] = ()
    jack: tuple[Jack[Q], ...] = ()
    stress: Mapping[MemberOrGroup, Force[Q]] = field(default_factory=ReadOnlyDict)
    adjust: tuple[Adjust[Q], ...] = ()
    targets: tuple[Target[Q], ...] = ()
    creep: Mapping[MaterialName, _Creep[Q]] | _Creep[Q] | None = None
    ageing: Mapping[MaterialName, _Ageing[Q]] | _Ageing[Q] | None = None
    shrinkage: Mapping[MaterialName, _Shrinkage[Q]] | _Shrinkage[Q] | None = None
    days: _Days[Q] | None = None
    targets_at: str | None = None


@record
class Concrete(Generic[Q]):
    """What EN 1992-1-1 needs to know of a material, for stages that last some `days`.

    `age` is that of each part when it is added, and `curing` that at which it starts to dry. `fck` is by
    default the material's `compressive_strength`, and `notional_size` is 2 A / u of each member or plate.
    """

    age: _Days[Q]
    cement: Literal["S", "N", "R"] = "N"
    curing: _Days[Q] | None = None
    fck: Positive[Stress[Q]] | None = None
    notional_size: Positive[Length[Q]] | None = None


@record
class Stages(Analysis, Generic[Q]):
    """With `self_weight`, each member and plate weighs from the stage that brings it.

    `stability` asks for each stage's buckling factor, and `camber` for a table along those members.
    """

    stages: tuple[Stage[Q], ...]
    nonlinear: bool = False
    self_weight: bool = False
    stability: bool = False
    camber: tuple[MemberOrGroup, ...] = ()
    type: Literal["stages"] = "stages"
    inelastic: bool = False
    humidity: _Humidity[Q] | None = None
    concrete: Mapping[MaterialName, Concrete[Q]] = field(default_factory=ReadOnlyDict)

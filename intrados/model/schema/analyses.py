"""What to solve."""

from typing import Generic, Literal

from intrados.model.fields import (
    AnalysisName,
    AnyPart,
    Length,
    LoadName,
    Measured,
    MemberOrGroup,
    ModeCount,
    NodeName,
    Number,
    Positive,
    Q,
    StepCount,
)
from intrados.model.records import record
from intrados.model.schema.common import Analysis, Freedom
from intrados.model.schema.footfall import Footfall
from intrados.model.schema.history import History
from intrados.model.schema.loss import Loss
from intrados.model.schema.modal import Modal
from intrados.model.schema.stages import Stages
from intrados.model.schema.traffic import Design, Influence, Moving

__all__ = [
    "AnyAnalysis",
    "Bow",
    "Buckling",
    "Imperfection",
    "Interaction",
    "Lean",
    "Linear",
    "Nonlinear",
    "Path",
    "Until",
]


@record
class Linear(Analysis):
    type: Literal["linear"] = "linear"


@record
class Imperfection(Generic[Q]):
    """The shape of a buckling mode."""

    analysis: AnalysisName
    amplitude: Length[Q]
    mode: ModeCount[Q] | None = None
    kind: Literal["in-plane", "lateral"] | None = None
    members: tuple[MemberOrGroup, ...] | None = None


@record
class Bow(Generic[Q]):
    """Half-waves of a sine along `members`. Those that continue each other bow as one."""

    members: tuple[MemberOrGroup, ...]
    amplitude: Length[Q]
    direction: Literal["x", "y", "z"]
    axes: Literal["global", "local"] = "global"
    waves: ModeCount[Q] | None = None
    type: Literal["bow"] = "bow"


@record
class Lean(Generic[Q]):
    """A sway of the whole structure, of `slope` times the height."""

    slope: Number[Q]
    direction: Literal["x", "y"]
    type: Literal["lean"] = "lean"


AnyImperfection = Imperfection[Q] | Bow[Q] | Lean[Q]


@record
class Nonlinear(Analysis, Generic[Q]):
    load: LoadName
    initial: LoadName | None = None
    steps: StepCount[Q] | None = None
    imperfection: AnyImperfection[Q] | tuple[AnyImperfection[Q], ...] | None = None
    type: Literal["nonlinear"] = "nonlinear"
    inelastic: bool = False


@record
class Buckling(Analysis, Generic[Q]):
    """With `members`, only the modes in which those members or groups take part are counted."""

    load: LoadName
    initial: LoadName | None = None
    modes: ModeCount[Q] | None = None
    members: tuple[MemberOrGroup, ...] | None = None
    type: Literal["buckling"] = "buckling"


@record
class Until(Generic[Q]):
    """Where a path ends: at a load `factor`, or when displacement `value` of `node` `reaches` a figure."""

    factor: Positive[Number[Q]] | None = None
    node: NodeName | None = None
    value: Freedom | None = None
    reaches: Measured[Q] | None = None


@record
class Path(Analysis, Generic[Q]):
    """`branch = "buckled"` leaves the primary path at its first bifurcation."""

    load: LoadName
    initial: LoadName | None = None
    imperfection: AnyImperfection[Q] | tuple[AnyImperfection[Q], ...] | None = None
    until: Until[Q] | None = None
    branch: Literal["primary", "buckled"] = "primary"
    type: Literal["path"] = "path"
    inelastic: bool = False


@record
class Interaction(Analysis):
    """How `ribs` and `deck`, which are members or groups, share a load. `deck` may have plates too."""

    load: LoadName
    initial: LoadName | None = None
    ribs: tuple[MemberOrGroup, ...] = ("ribs",)
    deck: tuple[AnyPart, ...] = ("deck",)
    nonlinear: bool = False
    type: Literal["interaction"] = "interaction"


# For annotations in users' programs. What a file may hold is decided by `intrados.analyses.registry`.
AnyAnalysis = (
    Linear
    | Nonlinear[Q]
    | Buckling[Q]
    | Path[Q]
    | Interaction
    | Influence[Q]
    | Moving[Q]
    | Design
    | Modal[Q]
    | Stages[Q]
    | Loss[Q]
    | History[Q]
    | Footfall[Q]
)

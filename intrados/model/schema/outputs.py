"""Which numbers to report."""

from dataclasses import dataclass
from typing import Generic, Literal, get_args

from intrados.model.fields import (
    AnalysisName,
    LoadName,
    Measured,
    MemberName,
    ModeCount,
    NodeName,
    Q,
    StressValue,
    Tolerance,
)
from intrados.model.schema.common import Freedom, Position, Reaction, SectionForce

__all__ = ["STRESS_VALUES", "Output"]

STRESS_VALUES: tuple[str, ...] = get_args(StressValue)


@dataclass(frozen=True, kw_only=True)
class Output(Generic[Q]):
    """One named number.

    `magnification = true` gives a nonlinear value over its first-order one. `kind` counts only buckling
    modes of that kind. `tolerance` is absolute as a number and relative as a string such as "0.5%".
    """

    analysis: AnalysisName
    value: Freedom | Reaction | SectionForce | StressValue | Literal["factor", "limit"]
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

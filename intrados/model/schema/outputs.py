"""Which numbers to report."""

from typing import Generic, Literal, get_args

from intrados.model.fields import (
    Acceleration,
    AnalysisName,
    ComfortValue,
    CompositeValue,
    Length,
    LoadName,
    Measured,
    MemberName,
    MemberOrGroup,
    ModalValue,
    ModeCount,
    MomentShare,
    NodeName,
    NotNegative,
    PlateForce,
    PlateName,
    Q,
    SlabShare,
    Speed,
    StressValue,
    Tolerance,
    WindShare,
)
from intrados.model.records import record
from intrados.model.schema.common import FREEDOMS, Freedom, Position, Reaction, SectionForce
from intrados.model.schema.plates import EdgeName, PlatePosition
from intrados.model.schema.traffic import UnitLoad

__all__ = ["MOMENT_SHARES", "STRESS_VALUES", "WIND_SHARES", "Output"]

STRESS_VALUES: tuple[str, ...] = get_args(StressValue)
# These are linear in the section forces, the bimoment and the two parts of the torque.
LINEAR_STRESSES = tuple(name for name in STRESS_VALUES if not name.endswith(("_max", "_min", "eccentricity")))
WARPING_VALUES = ("B", "Tsv", "Tw", "stress_warping")
ACCELERATIONS: tuple[str, ...] = get_args(Acceleration)
PLATE_FORCES: tuple[str, ...] = get_args(PlateForce)
PLATE_VALUES = (*FREEDOMS, *PLATE_FORCES)  # at a point of a plate
COMPOSITE_VALUES: tuple[str, ...] = get_args(CompositeValue)
MOMENT_SHARES: tuple[str, ...] = get_args(MomentShare)
SLAB_SHARES: tuple[str, ...] = get_args(SlabShare)
WIND_SHARES: tuple[str, ...] = get_args(WindShare)


@record
class Output(Generic[Q]):
    """One named number.

    `magnification = true` gives a nonlinear value over its first-order one. `kind` and `members` count only
    the modes of that kind and of those members. `tolerance` is absolute as a number and relative as a
    string such as "0.5%". `note` is a few sentences of plain text, shown with the number. `width` is
    that of the slab in a composite cut, to the left of the beam and to its right.
    """

    analysis: AnalysisName
    value: (
        Freedom
        | Reaction
        | SectionForce
        | StressValue
        | PlateForce
        | CompositeValue
        | MomentShare
        | SlabShare
        | WindShare
        | ModalValue
        | Acceleration
        | ComfortValue
        | Literal["factor", "limit", "first_yield", "first_cracking"]
    )
    load: LoadName | None = None
    stage: str | None = None
    node: NodeName | None = None
    member: MemberName | None = None
    plate: PlateName | None = None
    edge: EdgeName | None = None
    at: Position[Q] | PlatePosition[Q] | None = None
    side: Literal["before", "after"] | None = None
    mode: ModeCount[Q] | None = None
    kind: Literal["in-plane", "lateral"] | None = None
    members: tuple[MemberOrGroup, ...] | None = None
    alone: bool = False
    unit_load: UnitLoad[Q] | None = None
    extreme: Literal["min", "max"] | None = None
    order: Literal["first", "nonlinear"] | None = None
    magnification: bool = False
    expect: Measured[Q] | None = None
    tolerance: Tolerance[Q] | None = None
    note: str | None = None
    width: tuple[NotNegative[Length[Q]], NotNegative[Length[Q]]] | None = None
    lost: MemberName | None = None
    vehicle: str | None = None
    speed: Speed[Q] | None = None
    amplification: bool = False


def is_ratio(output: Output) -> bool:
    """Whether it asks for a ratio of its `value`, which has no unit."""
    return output.magnification or output.amplification


def position_along(output: Output) -> Position | None:
    """Its `at`, unless that is on a plate."""
    return None if isinstance(output.at, tuple) else output.at

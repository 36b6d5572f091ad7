"""The kinds of number and name that a key can hold, as annotations for the schema.

To a type checker each alias is just `Q` or `str`. The marks beside it tell `validators` what to accept.
"""

from dataclasses import dataclass
from math import inf
from typing import Annotated, Literal, get_args

from typing_extensions import TypeVar

from intrados.model.limits import MAX_ELEMENTS, MAX_MODES, MAX_STEPS
from intrados.model.units import ANGLE, FORCE, LENGTH, NO_POWERS, Powers

Q = TypeVar("Q", bound=float | str, default=float, covariant=True)
_T = TypeVar("_T")


@dataclass(frozen=True)
class Dimension:
    """An angle among the `powers` is read back in radians, unless `degrees`, and its unit may be left out.

    Time is always in seconds. It is written only in the unit of a speed or of an acceleration.
    """

    noun: str
    powers: Powers
    degrees: bool = False
    seconds: int = 0
    time_optional: bool = False  # the unit may leave its seconds out, as files of format 1 do


@dataclass(frozen=True)
class Bounds:
    """The values allowed, ends included, and the words that complete "must be"."""

    low: float
    high: float
    wording: str


@dataclass(frozen=True)
class Whole:
    """A whole number from 1 up to `most`."""

    most: int


@dataclass(frozen=True)
class Name:
    """The name of an entry in one of these top-level `tables`."""

    noun: str
    tables: tuple[str, ...]
    without: str = ""  # a table of which a group may hold no entry


@dataclass(frozen=True)
class OfValue:
    """A number with the dimension of the `value` key before it; if `relative`, a percentage will do."""

    relative: bool = False


@dataclass(frozen=True)
class ByKey:
    """A table in which each key has a dimension of its own."""

    dimensions: tuple[tuple[str, Dimension], ...]


PURE = Dimension("a pure number", NO_POWERS)
_LENGTH = Dimension("a length", LENGTH)
_FORCE = Dimension("a force", FORCE)
_MOMENT = Dimension("a moment", (1, 1, 0))
_STRESS = Dimension("a stress", (1, -2, 0))
_ROTATION = Dimension("a rotation", ANGLE)
_LINE_FORCE = Dimension("a force per length", (1, -1, 0))
_LINE_MOMENT = Dimension("a moment per length", FORCE)
_ROTATIONAL_STIFFNESS = Dimension("a moment per radian", (1, 1, -1))
_SPEED = Dimension("a speed", LENGTH, seconds=-1)
_ACCELERATION = Dimension("an acceleration", LENGTH, seconds=-2)

# Those of any section, and then those of one that warps or is filled. In each part the linear ones are first.
StressValue = Literal[
    "stress_top",
    "stress_bottom",
    "stress_top_left",
    "stress_top_right",
    "stress_bottom_left",
    "stress_bottom_right",
    "stress_torsion",
    "kern_moment_top",
    "kern_moment_bottom",
    "stress_max",
    "stress_min",
    "eccentricity",
    "B",
    "Tsv",
    "Tw",
    "stress_warping",
    "stress_fill_top",
    "stress_fill_bottom",
    "stress_fill_max",
    "stress_fill_min",
]

MomentShare = Literal["rib_moment", "deck_moment", "couple", "rib_share", "deck_share", "couple_share"]
SlabShare = Literal["slab_force", "deck_force", "slab_share"]
ModalValue = Literal[
    "frequency", "period", "mass_share_x", "mass_share_y", "mass_share_z", "wind_speed", "modal_mass"
]
Acceleration = Literal["ax", "ay", "az"]
ComfortValue = Literal["acceleration", "comfort_class", "lock_in_ratio"]
WindShare = Literal["rib_wind_share", "deck_wind_share"]
CompositeValue = Literal["composite_N", "composite_Vz", "composite_My", "effective_width"]
PlateForce = Literal["Nxx", "Nyy", "Nxy", "Mxx", "Myy", "Mxy", "Qx", "Qy"]

VALUE_DIMENSIONS: dict[str, Dimension] = {
    **{value: _MOMENT if value.startswith("kern") else _STRESS for value in get_args(StressValue)},
    **dict.fromkeys(("eccentricity", "effective_width"), _LENGTH),
    "B": Dimension("a bimoment", (1, 2, 0)),
    **{value: PURE if "share" in value else _MOMENT for value in get_args(MomentShare) + get_args(WindShare)},
    **{value: _LINE_MOMENT if value[0] == "M" else _LINE_FORCE for value in get_args(PlateForce)},
    **dict.fromkeys(("ux", "uy", "uz"), _LENGTH),
    **dict.fromkeys(("rx", "ry", "rz"), _ROTATION),
    **dict.fromkeys(
        ("fx", "fy", "fz", "N", "Vy", "Vz", "composite_N", "composite_Vz", "slab_force", "deck_force"), _FORCE
    ),
    **dict.fromkeys(("mx", "my", "mz", "T", "My", "Mz", "Tsv", "Tw", "composite_My"), _MOMENT),
    **dict.fromkeys(("factor", "limit", "first_yield", "first_cracking"), PURE),
    **dict.fromkeys(("slab_share", "mass_share_x", "mass_share_y", "mass_share_z"), PURE),
    "frequency": Dimension("a bare number of hertz", NO_POWERS, seconds=-1),
    "period": Dimension("a bare number of seconds", NO_POWERS, seconds=1),
    "wind_speed": Dimension("a speed", LENGTH, seconds=-1, time_optional=True),
    "modal_mass": Dimension("a mass, as a force over an acceleration", (1, -1, 0), seconds=2),
    **dict.fromkeys((*get_args(Acceleration), "acceleration"), _ACCELERATION),
    **dict.fromkeys(("comfort_class", "lock_in_ratio"), PURE),
}
_TRANSLATIONAL_SPRINGS = tuple((dof, _LINE_FORCE) for dof in ("ux", "uy", "uz"))
_ROTATIONAL_SPRINGS = tuple((dof, _ROTATIONAL_STIFFNESS) for dof in ("rx", "ry", "rz"))
SPRINGS = ByKey(_TRANSLATIONAL_SPRINGS + _ROTATIONAL_SPRINGS)
ALONG_CHORD = Bounds(0, 1, "a fraction from 0 to 1")
NOT_NEGATIVE = Bounds(0, inf, "zero or more")

Positive = Annotated[_T, Bounds(5e-324, inf, "greater than zero")]
NotNegative = Annotated[_T, NOT_NEGATIVE]

Number = Annotated[Q, PURE]
Length = Annotated[Q, _LENGTH]
Area = Annotated[Q, Dimension("an area", (0, 2, 0))]
SectionModulus = Annotated[Q, Dimension("a section modulus", (0, 3, 0))]
Inertia = Annotated[Q, Dimension("a second moment of area", (0, 4, 0))]
WarpingConstant = Annotated[Q, Dimension("a warping constant", (0, 6, 0))]
PerLength = Annotated[Q, Dimension("a change per length", (0, -1, 0))]
Force = Annotated[Q, _FORCE]
Moment = Annotated[Q, _MOMENT]
LineForce = Annotated[Q, _LINE_FORCE]
LineMoment = Annotated[Q, _LINE_MOMENT]
Stress = Annotated[Q, _STRESS]
UnitWeight = Annotated[Q, Dimension("a weight per volume", (1, -3, 0))]
Angle = Annotated[Q, Dimension("an angle", ANGLE, degrees=True)]
Rotation = Annotated[Q, _ROTATION]
Speed = Annotated[Q, _SPEED]
ChordFraction = Annotated[Q, PURE, ALONG_CHORD]
PoissonRatio = Annotated[Q, PURE, Bounds(-1 + 1e-9, 0.5, "above -1 and at most 0.5")]
Measured = Annotated[Q, OfValue()]
Tolerance = Annotated[Q | str, OfValue(relative=True)]

Count = Annotated[Q, Whole(MAX_ELEMENTS)]
StepCount = Annotated[Q, Whole(MAX_STEPS)]
ModeCount = Annotated[Q, Whole(MAX_MODES)]
PlateCount = Annotated[Q, Whole(20)]

NodeName = Annotated[str, Name("node", ("nodes",))]
MemberName = Annotated[str, Name("member", ("members",))]
MemberOrGroup = Annotated[str, Name("member or group", ("members", "groups"), "plates")]
PlateName = Annotated[str, Name("plate", ("plates",))]
PlateOrGroup = Annotated[str, Name("plate or group", ("plates", "groups"), "members")]
MemberOrPlate = Annotated[str, Name("member", ("members", "plates"))]
AnyPart = Annotated[str, Name("member or group", ("members", "plates", "groups"))]
SectionName = Annotated[str, Name("section", ("sections",))]
MaterialName = Annotated[str, Name("material", ("materials",))]
CaseName = Annotated[str, Name("case", ("cases",))]
LoadName = Annotated[str, Name("case or combination", ("cases", "combinations"))]
AnalysisName = Annotated[str, Name("analysis", ("analyses",))]
LoadOrAnalysis = Annotated[str, Name("load or moving analysis", ("cases", "combinations", "analyses"))]

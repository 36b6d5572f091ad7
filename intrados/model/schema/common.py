"""Words and small tables that several kinds of entry use."""

from typing import TYPE_CHECKING, Generic, Literal

from intrados.model.fields import AnalysisName, ChordFraction, Length, Q
from intrados.model.records import record

__all__ = [
    "FREEDOMS",
    "REACTIONS",
    "SECTION_FORCES",
    "After",
    "At",
    "Freedom",
    "Offset",
    "Point",
    "Position",
    "Reaction",
    "SectionForce",
    "Units",
]


Freedom = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
Reaction = Literal["fx", "fy", "fz", "mx", "my", "mz"]
SectionForce = Literal["N", "Vy", "Vz", "T", "My", "Mz"]

FREEDOMS: tuple[Freedom, ...] = ("ux", "uy", "uz", "rx", "ry", "rz")
REACTIONS: tuple[Reaction, ...] = ("fx", "fy", "fz", "mx", "my", "mz")
SECTION_FORCES: tuple[SectionForce, ...] = ("N", "Vy", "Vz", "T", "My", "Mz")


@record
class Units:
    force: str
    length: str


@record
class At(Generic[Q]):
    """A position on a member by global `x`, or by the distance `s` along its axis."""

    x: Length[Q] | None = None
    s: Length[Q] | None = None


Position = ChordFraction[Q] | At[Q]


Point = tuple[Length[Q], Length[Q], Length[Q]]


@record
class Offset(Generic[Q]):
    """A step across a member, along its local axes."""

    y: Length[Q] | None = None
    z: Length[Q] | None = None


@record
class After:
    """The end of a `stage`, by default the last, of a stages `analysis`."""

    analysis: AnalysisName
    stage: str | None = None


@record
class Analysis:
    """The keys that every analysis takes."""

    neglect: tuple[Literal["axial", "shear", "warping"], ...] = ()
    after: After | None = None

    if TYPE_CHECKING:

        @property
        def type(self) -> str:
            raise AttributeError  # each subclass has it as a field

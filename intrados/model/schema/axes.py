"""The curves that a member's axis can follow."""

from typing import Annotated, Generic, Literal

from intrados.model.fields import PURE, Angle, Bounds, Length, LoadName, Positive, Q
from intrados.model.records import record
from intrados.model.schema.common import Position

__all__ = [
    "AnyAxis",
    "CatenaryAxis",
    "CentredAxis",
    "CircularAxis",
    "FunicularAxis",
    "ParabolicAxis",
    "SplineAxis",
]

_LoadRatio = Annotated[Q, PURE, Bounds(1, 1000, "from 1 to 1000")]


@record
class ParabolicAxis(Generic[Q]):
    rise: Length[Q]
    shape: Literal["parabola"] = "parabola"


@record
class CircularAxis(Generic[Q]):
    rise: Length[Q]
    shape: Literal["circle"] = "circle"


@record
class CatenaryAxis(Generic[Q]):
    """`ratio`, the load at the springings over that at the crown, makes it a transformed catenary."""

    rise: Length[Q]
    ratio: _LoadRatio[Q] | None = None
    shape: Literal["catenary"] = "catenary"


@record
class CentredAxis(Generic[Q]):
    """Tangent arcs, from the crown outwards. `angles` are the slopes to the chord at which they meet.

    One of `rise`, the last radius and the last angle is left out, and follows from the nodes.
    """

    radii: tuple[Positive[Length[Q]], ...]
    angles: tuple[Positive[Angle[Q]], ...] = ()
    rise: Positive[Length[Q]] | None = None
    shape: Literal["centred"] = "centred"


@record
class SplineAxis(Generic[Q]):
    """Each point is a position along the chord and a height over the chord."""

    points: tuple[tuple[Position[Q], Length[Q]], ...]
    shape: Literal["spline"] = "spline"


@record
class FunicularAxis(Generic[Q]):
    """The shape that carries `load` without bending."""

    rise: Length[Q]
    load: LoadName
    shape: Literal["funicular"] = "funicular"


AnyAxis = (
    ParabolicAxis[Q] | CircularAxis[Q] | CatenaryAxis[Q] | CentredAxis[Q] | SplineAxis[Q] | FunicularAxis[Q]
)

"""Free vibration."""

from collections.abc import Mapping
from typing import Annotated, Generic, Literal

from intrados.model.fields import (
    Bounds,
    Dimension,
    Force,
    Length,
    LoadName,
    MemberName,
    ModeCount,
    NotNegative,
    Number,
    Positive,
    Q,
)
from intrados.model.records import record
from intrados.model.schema.common import Analysis, Point

__all__ = ["Mass", "Modal"]

# By the section's shape. Those of the H and the box are Nettleton's.
STROUHAL = {"I": 0.12, "box": 0.15, "plate_box": 0.15, "circle": 0.2, "tube": 0.2}


_Radius = NotNegative[Length[Q]]
_WeightInertia = NotNegative[Annotated[Q, Dimension("a weight times a length squared", (1, 2, 0))]]


@record
class Mass(Generic[Q]):
    """A body fixed to a node. Its mass is its `weight` over standard gravity, and acts at the `offset`.

    Its rotary inertia about global X, Y and Z through that point is given by its radii of `gyration`, or
    as a `weight_inertia`: a weight times the square of a radius.
    """

    weight: NotNegative[Force[Q]] | None = None
    offset: Point[Q] | None = None
    gyration: tuple[_Radius[Q], _Radius[Q], _Radius[Q]] | None = None
    weight_inertia: tuple[_WeightInertia[Q], _WeightInertia[Q], _WeightInertia[Q]] | None = None


@record
class Modal(Analysis, Generic[Q]):
    """`mass` holds factors on loads whose weight moves with the structure.

    With `member`, nothing else has mass. `strouhal` and `width`, across the wind, are that member's.
    `free` says that the supports, if there are any, leave the structure free to move as a rigid body.
    """

    initial: LoadName | None = None
    modes: ModeCount[Q] | None = None
    mass: Mapping[LoadName, NotNegative[Number[Q]]] | None = None
    member: MemberName | None = None
    strouhal: Annotated[Number[Q], Bounds(0.01, 1, "from 0.01 to 1 (0.1 to 0.2 is usual)")] | None = None
    width: Positive[Length[Q]] | None = None
    type: Literal["modal"] = "modal"
    free: bool = False

"""Free vibration."""

from collections.abc import Mapping
from typing import Annotated, Generic, Literal

from intrados.model.fields import (
    Bounds,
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
from intrados.model.schema.common import Analysis

__all__ = ["Modal"]

# By the section's shape. Those of the H and the box are Nettleton's.
STROUHAL = {"I": 0.12, "box": 0.15, "plate_box": 0.15, "circle": 0.2, "tube": 0.2}


@record
class Modal(Analysis, Generic[Q]):
    """`mass` holds factors on loads whose weight moves with the structure.

    With `member`, nothing else has mass. `strouhal` and `width`, across the wind, are that member's.
    """

    initial: LoadName | None = None
    modes: ModeCount[Q] | None = None
    mass: Mapping[LoadName, NotNegative[Number[Q]]] | None = None
    member: MemberName | None = None
    strouhal: Annotated[Number[Q], Bounds(0.01, 1, "from 0.01 to 1 (0.1 to 0.2 is usual)")] | None = None
    width: Positive[Length[Q]] | None = None
    type: Literal["modal"] = "modal"

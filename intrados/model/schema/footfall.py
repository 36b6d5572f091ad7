"""The comfort of a footbridge."""

from typing import Generic, Literal, NamedTuple

from intrados.model.fields import Q
from intrados.model.records import record
from intrados.model.schema.common import Analysis

__all__ = ["Footfall"]


class Walkway(NamedTuple):
    """The deck of a `[bridge]`: its members or plates, its width, and the y of the middle of those parts."""

    parts: tuple[str, ...]
    width: float | None
    middle: float


@record
class Footfall(Analysis, Generic[Q]):
    type: Literal["footfall"] = "footfall"

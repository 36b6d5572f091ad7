"""The comfort of a footbridge."""

from typing import Generic, Literal

from intrados.model.fields import Q
from intrados.model.records import record
from intrados.model.schema.common import Analysis

__all__ = ["Footfall"]


@record
class Footfall(Analysis, Generic[Q]):
    type: Literal["footfall"] = "footfall"

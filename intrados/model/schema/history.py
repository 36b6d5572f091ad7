"""Time history by modes."""

from typing import Generic, Literal

from intrados.model.fields import Q
from intrados.model.records import record
from intrados.model.schema.common import Analysis

__all__ = ["History"]


@record
class History(Analysis, Generic[Q]):
    type: Literal["history"] = "history"

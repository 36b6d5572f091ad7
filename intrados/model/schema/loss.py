"""The loss of each of some members in turn."""

from typing import Generic, Literal

from intrados.model.fields import Q
from intrados.model.records import record
from intrados.model.schema.common import Analysis

__all__ = ["Loss"]


@record
class Loss(Analysis, Generic[Q]):
    type: Literal["loss"] = "loss"

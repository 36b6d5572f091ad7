"""The description of an arch bridge."""

from dataclasses import dataclass
from typing import Generic, Literal

from intrados.model.fields import Length, Positive, Q

__all__ = ["ArchBridge"]


@dataclass(frozen=True, kw_only=True)
class ArchBridge(Generic[Q]):
    span: Positive[Length[Q]]
    type: Literal["arch"] = "arch"

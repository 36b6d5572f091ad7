"""The descriptions of a rigid frame and of a beam-and-slab deck."""

from dataclasses import dataclass
from typing import Generic, Literal

from intrados.model.fields import Length, Positive, Q

__all__ = ["BeamBridge", "FrameBridge"]


@dataclass(frozen=True, kw_only=True)
class FrameBridge(Generic[Q]):
    span: Positive[Length[Q]]
    type: Literal["frame"] = "frame"


@dataclass(frozen=True, kw_only=True)
class BeamBridge(Generic[Q]):
    span: Positive[Length[Q]]
    type: Literal["beam"] = "beam"

"""The curves that a member's axis can follow."""

from dataclasses import dataclass
from typing import Generic, Literal

from intrados.model.fields import (
    Length,
    Q,
)

__all__ = ["Axis"]


@dataclass(frozen=True, kw_only=True)
class Axis(Generic[Q]):
    shape: Literal["parabola", "circle"]
    rise: Length[Q]

"""Free vibration."""

from dataclasses import dataclass
from typing import Generic, Literal

from intrados.model.fields import LoadName, ModeCount, Q
from intrados.model.schema.common import Analysis

__all__ = ["Modal"]


@dataclass(frozen=True, kw_only=True)
class Modal(Analysis, Generic[Q]):
    initial: LoadName | None = None
    modes: ModeCount[Q] | None = None
    type: Literal["modal"] = "modal"

"""The loss of each of some members in turn."""

from typing import Generic, Literal

from intrados.model.fields import AnalysisName, LoadName, MemberOrGroup, Number, Positive, Q
from intrados.model.records import record
from intrados.model.schema.common import Analysis

__all__ = ["Loss"]

MAX_LOSSES = 1_000  # members in one analysis
DEFAULT_AMPLIFICATION = 2.0


@record
class Loss(Analysis, Generic[Q]):
    """The structure without a member carries the loads, and `amplification` - 1 times its force reversed.

    `traffic` names a moving analysis, whose vehicle is placed afresh for each lost member and each value.
    """

    members: tuple[MemberOrGroup, ...]
    load: LoadName | None = None
    amplification: Number[Q] | None = None
    nonlinear: bool = False
    initial: LoadName | None = None
    traffic: AnalysisName | None = None
    traffic_factor: Positive[Number[Q]] | None = None
    type: Literal["loss"] = "loss"

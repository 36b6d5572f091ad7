"""Erection in stages.

The end of a stage is the equilibrium of what then stands, under all that has been applied to it and all the
lack of fit that is locked in: free strains along members, openings of closed links, and movements of
supports. What is removed drops out of both. In second order each stage goes on from the state of the last.
"""

from intrados.analyses.interface import AnalysisType, exactly
from intrados.analyses.stages.checks import check_sequence, check_stage_output
from intrados.model import Stages
from intrados.model.checks.outputs import RESPONSE_VALUES

STAGES = AnalysisType(
    schema=Stages,
    module="intrados.analyses.stages.erection",
    values=(*RESPONSE_VALUES, "factor"),
    keys=("extreme", "stage"),
    check=check_sequence,
    check_output=check_stage_output,
    cables=exactly,
    offers=("states", "stages"),
    exports=("stages", "adjustments", "camber", "targets", "shop"),
)

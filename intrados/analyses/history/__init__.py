"""Time history by modes, about the state under the initial load."""

from intrados.analyses.history.checks import check_history, check_output
from intrados.analyses.interface import AnalysisType
from intrados.analyses.traffic import COMPOSITE_FORCES
from intrados.model import FREEDOMS, REACTIONS, SECTION_FORCES, History
from intrados.model.schema.outputs import ACCELERATIONS, LINEAR_STRESSES, PLATE_FORCES

_FORCES = (*REACTIONS, *SECTION_FORCES, *LINEAR_STRESSES, *PLATE_FORCES, *COMPOSITE_FORCES)

HISTORY = AnalysisType(
    schema=History,
    module="intrados.analyses.history.result",
    values=(*FREEDOMS, *ACCELERATIONS, *_FORCES),
    keys=("extreme", "vehicle", "speed", "amplification"),
    needs={"extreme": 'give "max" or "min"'},
    check=check_history,
    check_output=check_output,
    follows_stages=True,
    offers=("histories",),
    exports=("histories", "speeds"),
    assumption="Motions in time are small and elastic. Axles are forces, with no mass or springs.",
)

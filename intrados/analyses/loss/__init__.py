"""The loss of each of some members in turn."""

from intrados.analyses.interface import AnalysisType
from intrados.model import Loss

LOSS = AnalysisType(schema=Loss, module="intrados.analyses.loss.solve", values=())

"""Time history by modes."""

from intrados.analyses.interface import AnalysisType
from intrados.model import History

HISTORY = AnalysisType(schema=History, module="intrados.analyses.history.solve", values=())

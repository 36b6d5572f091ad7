"""The comfort of a footbridge."""

from intrados.analyses.interface import AnalysisType
from intrados.model import Footfall

FOOTFALL = AnalysisType(schema=Footfall, module="intrados.analyses.footfall.solve", values=())

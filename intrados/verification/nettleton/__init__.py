"""The formulas of Nettleton's "Arch Bridges" (FHWA), from Eq. 1 to 50f, with the slips of the print
corrected.

Each is a `Method`: call it with keywords, ask `outside` with the same keywords which limits of its range they
break, and read its `equation` and `kind`.
"""

# ruff: noqa: F403
from intrados.verification.nettleton.bracing import *
from intrados.verification.nettleton.concrete import *
from intrados.verification.nettleton.concrete import RELAXATION as RELAXATION
from intrados.verification.nettleton.lateral import *
from intrados.verification.nettleton.method import Limit, Method
from intrados.verification.nettleton.preliminary import *
from intrados.verification.nettleton.preliminary import DEFLECTION_LIMIT as DEFLECTION_LIMIT
from intrados.verification.nettleton.stability import *
from intrados.verification.nettleton.steel import *
from intrados.verification.nettleton.thrust import *

__all__ = ["DEFLECTION_LIMIT", "RELAXATION", "Limit", "Method"]
__all__ += sorted(name for name, value in globals().items() if isinstance(value, Method))

"""A finite-element solver for 3D frames, made for arch bridges.

The classes that a model is built from are in `intrados.model.schema`.
"""

from typing import TYPE_CHECKING

from intrados.errors import IntradosError, ModelError, SolveError
from intrados.imports import on_first_use

if TYPE_CHECKING:
    from intrados.analyses.runner import Result
    from intrados.api import Model, load, matrices, run
    from intrados.output.exchange import export
    from intrados.output.report import report
    from intrados.verification.checking import check

__all__ = [
    "IntradosError",
    "Model",
    "ModelError",
    "Result",
    "SolveError",
    "check",
    "export",
    "load",
    "matrices",
    "report",
    "run",
]

# Imported on first use, so that `intrados --help` starts at once.
_HOMES = dict.fromkeys(("Model", "load", "matrices", "run"), "api") | {
    "Result": "analyses.runner",
    "check": "verification.checking",
    "export": "output.exchange",
    "report": "output.report",
}
__getattr__ = on_first_use(__name__, _HOMES)


def __dir__() -> list[str]:
    return __all__

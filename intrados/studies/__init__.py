"""Parametric studies: sweeps over many cases, and the value of a parameter that meets a target."""

from typing import TYPE_CHECKING

from intrados.imports import on_first_use

if TYPE_CHECKING:
    from intrados.studies.cases import Cases, grid, hypercube, table
    from intrados.studies.result import Sweep, read
    from intrados.studies.sweeping import sweep
    from intrados.studies.target import Solution, solve

__all__ = ["Cases", "Solution", "Sweep", "grid", "hypercube", "read", "solve", "sweep", "table"]

# Imported on first use, so that a sweep can start its workers before anything slow is imported.
_HOMES = (
    dict.fromkeys(("Cases", "grid", "hypercube", "table"), "cases")
    | dict.fromkeys(("Sweep", "read"), "result")
    | dict.fromkeys(("Solution", "solve"), "target")
    | {"sweep": "sweeping"}
)
__getattr__ = on_first_use(__name__, _HOMES)


def __dir__() -> list[str]:
    return __all__

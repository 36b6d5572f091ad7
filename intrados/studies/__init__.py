"""Parametric studies: sweeps over many cases, and the value of a parameter that meets a target."""

from typing import TYPE_CHECKING, Any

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


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'intrados.studies' has no attribute {name!r}")
    from importlib import import_module

    globals()[name] = found = getattr(import_module(f"intrados.studies.{_HOMES[name]}"), name)
    return found


def __dir__() -> list[str]:
    return __all__

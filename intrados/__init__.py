"""A finite-element solver for 3D frames, made for arch bridges.

The classes that a model is built from are in `intrados.model.schema`.
"""

from typing import TYPE_CHECKING, Any

from intrados.errors import IntradosError, ModelError, SolveError

if TYPE_CHECKING:
    from intrados.api import Model, load, matrices, run
    from intrados.fem.result import Result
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
    "Result": "fem.result",
    "check": "verification.checking",
    "export": "output.exchange",
    "report": "output.report",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'intrados' has no attribute {name!r}")
    from importlib import import_module

    globals()[name] = found = getattr(import_module(f"intrados.{_HOMES[name]}"), name)
    return found


def __dir__() -> list[str]:
    return __all__

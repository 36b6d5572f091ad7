"""A finite-element solver for 3D frames, made for arch bridges.

The classes that a model is built from are in `intrados.model.schema`.
"""

from typing import TYPE_CHECKING, Any

from intrados.errors import IntradosError, ModelError, SolveError

if TYPE_CHECKING:
    from intrados.api import Model, load, matrices, run
    from intrados.fem.result import Result

__all__ = ["IntradosError", "Model", "ModelError", "Result", "SolveError", "load", "matrices", "run"]

# Imported on first use, so that `intrados --help` starts at once.
_HOMES = {"Model": "api", "Result": "fem.result", "load": "api", "matrices": "api", "run": "api"}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'intrados' has no attribute {name!r}")
    from importlib import import_module

    globals()[name] = found = getattr(import_module(f"intrados.{_HOMES[name]}"), name)
    return found


def __dir__() -> list[str]:
    return __all__

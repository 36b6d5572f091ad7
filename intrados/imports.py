"""Imports that wait until they are needed."""

from collections.abc import Callable, Mapping
from importlib import import_module
from typing import Any


def on_first_use(package: str, homes: Mapping[str, str]) -> Callable[[str], Any]:
    """A package's `__getattr__`, given the module inside it that holds each name."""

    def find(name: str) -> Any:
        if name not in homes:
            raise AttributeError(f"module {package!r} has no attribute {name!r}")
        found = getattr(import_module(f"{package}.{homes[name]}"), name)
        setattr(import_module(package), name, found)
        return found

    return find


def import_pandas() -> Any:
    try:
        return import_module("pandas")
    except ImportError:
        mend = 'run pip install ".[pandas]" in a clone of Intrados'
        raise ModuleNotFoundError(f"frames need pandas, an optional extra: {mend}", name="pandas") from None

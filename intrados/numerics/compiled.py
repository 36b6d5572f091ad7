"""The project's numba decorators: lazy, cached, and free of flags that assume away NaN.

Compiled code allocates nothing. Callers pass outputs and workspace in, so numba's reference counting is
switched off, which makes array views free and halves the time to compile.
"""

import functools
import hashlib
import logging
import pickle
import re
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache

F = TypeVar("F", bound=Callable[..., Any])
_OPTIONS = {"error_model": "numpy", "fastmath": {"contract"}, "_nrt": False, "no_cfunc_wrapper": True}
_COMPILED = re.compile(rb"^@(kernel|helper)\b|\bintrinsic\(", re.MULTILINE)
_DAMAGED = (OSError, EOFError, pickle.UnpicklingError)  # what reading a cache that was cut short raises


def _digest(package: Path) -> str:
    """A hash of every file in the package that defines compiled code, in whichever folder it lies."""
    texts = (path.read_bytes() for path in sorted(package.rglob("*.py")))
    return hashlib.sha256(b"".join(text for text in texts if _COMPILED.search(text))).hexdigest()


@functools.cache
def _sources() -> str:
    """Part of the cache's key, because numba itself misses a changed helper in another file."""
    return _digest(Path(__file__).parent.parent)


class _Cache(FunctionCache):  # type: ignore[misc]
    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return super()._index_key(sig, codegen), _sources()

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        # numba would first load all its typing tables, which takes 0.3 s and which only compiling needs.
        found = None
        with suppress(*_DAMAGED):
            found = self._load_overload(sig, target_context)
        if found is None:
            logging.getLogger("intrados.compile").info("Compiling the solver. This happens once.")
        return found

    def save_overload(self, sig: Any, data: Any) -> None:
        """numba lets a full disk stop the run, and a damaged index stop every run from then on."""
        with suppress(OSError):
            try:
                super().save_overload(sig, data)
            except _DAMAGED:
                self.flush()
                super().save_overload(sig, data)


def kernel(function: F) -> F:
    """Compile a function that Python calls."""
    compiled = numba.njit(nogil=True, **_OPTIONS)(function)
    # With no writable folder, beside the source or in the user's cache, each process compiles afresh.
    with suppress(RuntimeError):
        compiled._cache = _Cache(function)
    return cast(F, compiled)


def helper(function: F) -> F:
    """Compile a function that only kernels call, into its callers."""
    return cast(F, numba.njit(no_cpython_wrapper=True, forceinline=True, **_OPTIONS)(function))


def intrinsic(definition: Callable[..., Any]) -> Any:
    """Define a function for kernels by the LLVM code that it stands for."""
    return numba.extending.intrinsic(definition)

"""One case, from its parameters to its row. This is all that a worker does, here or on a cluster."""

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import TYPE_CHECKING, NamedTuple

from intrados.errors import ModelError, SolveError

if TYPE_CHECKING:
    from intrados.analyses.runner import Result
    from intrados.model import Model

Case = tuple[int, Mapping[str, float | str]]  # its number from 0, and its parameters


class CaseRow(NamedTuple):
    """It has either `outputs` or a `reason`. It is `valid` if the case got as far as the solver."""

    case: int
    outputs: tuple[float, ...] = ()
    reason: str = ""
    warnings: tuple[str, ...] = ()
    valid: bool = True


def solve_case(model: "Model", case: Case) -> CaseRow:
    from intrados.analyses.runner import run

    number, parameters = case
    warnings: tuple[str, ...] = ()
    try:
        variant = model.with_parameters(**parameters)
        warnings = variant.warnings
        result = run(variant)
    except ModelError as error:
        return CaseRow(number, (), "invalid: " + " | ".join(map(str, error.faults)), warnings, valid=False)
    except SolveError as error:
        return CaseRow(number, (), f"no answer: {error}", warnings)
    except MemoryError:
        return CaseRow(number, (), "failed: there is not enough memory; use fewer workers", warnings)
    except Exception as error:  # a fault of ours in one case must not cost the others
        return CaseRow(number, (), f"failed: {type(error).__name__}: {error}", warnings)
    return CaseRow(number, tuple(float(check.value) for check in result.checks), "", warnings_of(result))


def warnings_of(result: "Result") -> tuple[str, ...]:
    """A study has no table of checks, so a missed `expect` is among them."""
    missed = (check for check in result.checks if check.met is False)
    return (*result.warnings, *(f'output "{one.name}" misses its expect of {one.expect:g}' for one in missed))


class _Listener(logging.Handler):
    def __init__(self, tell: Callable[[str], None]) -> None:
        super().__init__()
        self._tell = tell

    def emit(self, record: logging.LogRecord) -> None:
        self._tell(record.getMessage())


@contextmanager
def on_compiling(tell: Callable[[str], None]) -> Iterator[None]:
    """Passes on the message that comes when a kernel is not in the cache."""
    logger, listener = logging.getLogger("intrados.compile"), _Listener(tell)
    level = logger.level
    logger.addHandler(listener)
    logger.setLevel(logging.INFO)
    try:
        yield
    finally:
        logger.removeHandler(listener)
        logger.setLevel(level)

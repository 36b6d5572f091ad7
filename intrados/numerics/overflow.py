"""Stops a solution that has outgrown a limit, or the range of numbers, before a NaN can pass for a result."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from intrados.errors import SolveError

OUT_OF_RANGE = (
    "the figures of the model are too far apart in size to compute with. Look for a wrong exponent or unit "
    "in its moduli, sections, lengths and loads"
)


class PastLimitError(SolveError):
    """The work would pass one of the stated limits, so a finer mesh is not worth trying."""


@contextmanager
def within_range() -> Iterator[None]:
    """Serves as a decorator too. Underflow is harmless, and is let pass."""
    try:
        with np.errstate(over="raise", divide="raise", invalid="raise", under="ignore"):
            yield
    except (ArithmeticError, np.linalg.LinAlgError) as error:
        raise SolveError(OUT_OF_RANGE) from error

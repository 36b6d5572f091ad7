"""Stops a solution that exceeds a limit or overflows, before a NaN can be mistaken for a result."""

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
    """Raise SolveError for floating-point errors other than underflow. It is also a decorator."""
    try:
        with np.errstate(over="raise", divide="raise", invalid="raise", under="ignore"):
            yield
    except (ArithmeticError, np.linalg.LinAlgError) as error:
        raise SolveError(OUT_OF_RANGE) from error

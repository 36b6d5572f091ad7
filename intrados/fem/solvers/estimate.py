"""Estimates the error of each mesh in a sequence, and chooses the pieces to halve for the next.

There are two estimates, and the smaller counts.

- The greatest error indicator, times the `Sensitivity` of the answer to an error in stiffness.
- The change since the last mesh over `GAIN`, or the indicated error of the pieces that were not halved.

Each change is also a test of the indicators. If it is greater than they allowed, the sensitivity rises. If it
is far smaller than the last change led one to expect, the error lies in other pieces, and all are halved.
"""

from typing import NamedTuple

import numpy as np

from intrados.elements.family import Errors
from intrados.numerics.arrays import Bools, Floats, Ints, largest

Probe = tuple[Floats, Floats]  # values, and the sizes that their errors are measured against

GAIN = 2.5  # the last change, over the error that it leaves
_STEEPEST = 40.0  # fall of the change with one halving that is believed; the fourth order gives 16
_MOST_TRUSTED = 0.1  # a greater indicator says only that the element is too long
_ENOUGH = 0.8  # of the aim: the indicated error at which a piece is left as it is


class Sensitivity(NamedTuple):
    """The error of an answer over the indicator of a piece: at first, and once that piece has been halved."""

    first: float
    tested: float
    bounds: bool = False  # it is so sure that a piece may be halved several times at once
    needs_change: bool = False  # but not so sure that it can overrule the last change

    def times(self, factor: float) -> "Sensitivity":
        return self._replace(first=factor * self.first, tested=factor * self.tested)


# An eigenvalue is out by no more than the stiffness. A force may be measured against a small fraction of the
# largest, and an error in its neighbours then shows in it many times over.
EIGENVALUE = Sensitivity(2.0, 2.0, bounds=True)
RESPONSE = Sensitivity(5e3, 40.0)
UNKNOWN = RESPONSE._replace(first=1e9)  # so that the first halving leaves out only what carries nothing


class Estimate:
    """`aim` is the error that is to be reached. `change` is that of the last `update`, or infinite."""

    def __init__(self, aim: float) -> None:
        self._aim, self.change = aim, np.inf
        self._sensitivity, self._observed, self._doubted = UNKNOWN, 0.0, False
        self._values: Floats | None = None
        self._parts: Errors | None = None
        self._errors: Floats | float = np.inf  # of each value, by the changes
        self._indicators = self._indicated = np.full(1, np.inf)  # [piece], without and with the sensitivity
        self._halved: Bools = np.ones(1, dtype=bool)  # [piece] in the last refinement
        self._tested: Bools = np.zeros(1, dtype=bool)  # in any

    def update(self, probe: Probe, errors: Errors | None, sensitivity: Sensitivity) -> float:
        """The error of the next mesh's values. With no [piece] `errors`, only their change tells."""
        (values, sizes), last, by_change = probe, self._values, np.inf
        if last is not None:
            by_change = self._by_change(np.abs(values - last) / sizes)
            if (most := self._indicators.max()) > 0:
                self._observed = max(self._observed, 2 * self.change / most)
        if sensitivity.bounds and self._observed > 2 * sensitivity.tested:
            sensitivity = UNKNOWN
        self._values, self._sensitivity, self._parts = values, sensitivity, errors
        if errors is None:
            self._indicators = self._indicated = np.full(1, np.inf)
            return by_change
        factors = np.maximum(np.where(self._tested, sensitivity.tested, sensitivity.first), self._observed)
        self._indicators = indicators = errors.total[0]
        self._indicated = factors * indicators
        sure = self._indicated if sensitivity.bounds else np.maximum(factors, sensitivity.first) * indicators
        return by_change if self._doubted or sensitivity.needs_change else min(by_change, float(sure.max()))

    def _by_change(self, changes: Floats) -> float:
        self.change, errors, before = largest(changes), changes / GAIN, self._errors
        if not self._halved.all():
            errors = np.maximum(errors, np.minimum(self._indicated[~self._halved].max(), before))
            if np.ndim(before) and not self._sensitivity.bounds:
                unexplained = np.where(_STEEPEST * changes < GAIN * before, before, 0.0)
                errors, self._doubted = np.maximum(errors, unexplained), largest(unexplained) > self._aim
        self._errors = errors
        return largest(errors)

    @property
    def unsettled(self) -> Bools:
        """[value] those that are known to need a finer mesh."""
        return np.atleast_1d((self._errors > self._aim) & (self._errors < np.inf))

    def halvings(self, most: int, also: Bools | bool) -> Ints:
        """[piece] how often to halve each, up to `most`; of length 1 if it is the same for all."""
        excess = self._indicated / (_ENOUGH * self._aim)
        times = ((excess > 1) | also).astype(np.int64)
        if self._sensitivity.bounds and self._parts:
            allowed = _ENOUGH * self._aim / max(self._sensitivity.tested, self._observed)
            times += (self._parts.total[1:most] > allowed).sum(axis=0) * (self._indicators < _MOST_TRUSTED)
        if self._doubted or not times.any():
            times = np.ones(1, dtype=np.int64)
        self._halved = (times > 0) | (excess == 0)
        self._tested = self._tested | self._halved
        return np.asarray(times)

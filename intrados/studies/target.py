"""The value of a parameter that brings an output to a target."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from intrados.analyses.runner import Result, run
from intrados.api import _checked
from intrados.errors import Fault, ModelError, SolveError
from intrados.model import Model
from intrados.model.fields import PURE, VALUE_DIMENSIONS
from intrados.model.parsing.scope import Scope
from intrados.model.wording import explain, shown, suggest
from intrados.studies.cases import read_ends, two_ends
from intrados.studies.solving import warnings_of
from intrados.studies.values import VariedParameter, output_units

_SAMPLES = 9
_NARROWEST = 1e-10  # of the range
_REACHED = 1e-7  # of the target
_MESH_ERROR = 1e-3  # an output steps by up to this where the mesh changes


@dataclass(frozen=True)
class Solution:
    """`value` is the parameter's, in `unit`, and `result` the model's there. `warnings` include its own."""

    value: float
    unit: str
    result: Result
    warnings: tuple[str, ...]


def solve(
    model: Model, parameter: str, between: str | Sequence[float | str], *, output: str, target: float | str
) -> Solution:
    """Search `between` two values, `(low, high)` or "low:high", which are first tried at nine places.

    Raises `SolveError` unless the output crosses the target just once there, and without a jump.
    """
    search = _Search(_checked(model), parameter, output, target)
    low, high = sorted(read_ends(search.parameter, two_ends(parameter, between)))
    return search.solution(low, high)


def _read_target(model: Model, output: str, target: float | str) -> float:
    if output not in model.outputs:
        message = f"there is no output {shown(output)}; {suggest(str(output), model.outputs)}"
        raise ModelError([Fault(("outputs",), message)], model.file)
    scope, spec = Scope(model.units, {"parameters": model.parameters}), model.outputs[output]
    try:
        return scope.number(target, PURE if spec.magnification else VALUE_DIMENSIONS[spec.value])
    except ValueError as error:
        cause = explain(error) or "it must be a number or a quantity, with no parameter in it"
        raise ModelError([Fault(("target",), cause)]) from None


class _Search:
    def __init__(self, model: Model, parameter: str, output: str, target: float | str) -> None:
        self.parameter = VariedParameter(model, parameter, [parameter])
        self._model, self._output, self._target = model, output, _read_target(model, output, target)
        self._misses: dict[float, float] = {}  # of the output from the target
        self._failures: dict[float, SolveError] = {}
        self._unit = ""

    def _at(self, *values: float) -> str:
        figures = " to ".join(f"{value:.6g}" for value in values)
        return f"{self.parameter.name} = {figures} {self._unit}".rstrip()

    def _amount(self, miss: float) -> str:
        return f"{self._target + miss:.6g} {output_units(self._model)[self._output]}".rstrip()

    def _run(self, value: float) -> Result:
        written = f"{value!r}{self.parameter.suffix}" if self.parameter.suffix else value
        try:
            return run(self._model.with_parameters(**{self.parameter.name: written}))
        except ModelError as error:
            faults = [Fault(one.place, f"{one.message} (with {self._at(value)})") for one in error.faults]
            raise ModelError(faults, error.file) from None
        except SolveError as error:
            raise SolveError(f"there is no answer at {self._at(value)}: {error}") from None

    def _miss(self, value: float) -> float:
        if value not in self._misses:
            self._misses[value] = self._run(float(value)).outputs[self._output] - self._target
        return self._misses[value]

    def _bracket(self, low: float, high: float) -> tuple[float, float]:
        values = np.linspace(low, high, _SAMPLES).tolist()
        for value in values:
            try:
                self._miss(value)
            except SolveError as error:
                self._failures[value] = error
        misses = self._misses
        crossings = [(value, value) for value, miss in misses.items() if miss == 0]
        crossings += [(a, b) for a, b in pairwise(misses) if np.sign(misses[a]) * np.sign(misses[b]) < 0]
        if len(crossings) == 1:
            return crossings[0]
        if not misses:
            raise self._failures[low]
        goal = f"{shown(self._output)} {'crosses' if crossings else 'does not reach'} {self._amount(0)}"
        if crossings:
            places = " and at ".join(self._at(*dict.fromkeys(pair)) for pair in sorted(crossings))
            raise SolveError(f"{goal} more than once, at {places}; narrow the range to the one you want")
        least, most = (pick(misses, key=misses.__getitem__) for pick in (min, max))
        found = " to ".join(f"{self._amount(misses[one])} ({self._at(one)})" for one in (least, most))
        notes = "".join(f". Note that {error}" for error in list(self._failures.values())[:1])
        reach = f"{goal}, but runs from {found}"
        raise SolveError(f"the range does not bracket the target: {reach}; move it{notes}")

    def solution(self, low: float, high: float) -> Solution:
        from scipy.optimize import brentq

        self._unit = self.parameter.unit()
        a, b = self._bracket(low, high)
        scale = abs(self._target) or min(abs(self._misses[a]), abs(self._misses[b]))

        def miss(value: float) -> float:
            return self._miss(value) if abs(self._miss(value)) > _REACHED * scale else 0.0

        value = a if a == b else brentq(miss, a, b, xtol=_NARROWEST * (b - a), maxiter=500)
        notes = [f"part of the range was passed over: {error}" for error in list(self._failures.values())[:1]]
        if miss(value):
            notes.append(self._judge_step(value, scale))
        result = self._run(float(value))
        return Solution(float(value), self._unit, result, (*warnings_of(result), *notes))

    def _judge_step(self, value: float, scale: float) -> str:
        """The search has closed in on a step in the output. A small one is the mesh's; a jump is refused."""
        across = [other for other, miss in self._misses.items() if (miss > 0) != (self._misses[value] > 0)]
        sides = [self._misses[one] for one in sorted([value, min(across, key=lambda one: abs(one - value))])]
        step = f"from {self._amount(sides[0])} to {self._amount(sides[1])} at {self._at(value)}"
        if abs(sides[1] - sides[0]) > 2 * _MESH_ERROR * scale:
            raise SolveError(f"{shown(self._output)} jumps {step}, and so never equals {self._amount(0)}")
        return f"{shown(self._output)} steps {step}, as it may where the mesh changes, and misses the target"

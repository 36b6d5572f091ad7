"""What every formula carries: its equation number, its class, its range and the checks on its arguments."""

import inspect
import math
from collections.abc import Callable, Sequence
from functools import update_wrapper
from numbers import Real
from types import SimpleNamespace
from typing import Any, Generic, Literal, NamedTuple, ParamSpec, get_args, get_origin

import numpy as np

from intrados.model.wording import shown
from intrados.verification._inputs import positive, require

P = ParamSpec("P")
Kind = Literal["exact", "approximate", "historic rule"]
Form = Literal["two-hinged", "fixed"]


class Limit(NamedTuple):
    """The range of one quantity, which `of` finds from the arguments: None if it has no bearing."""

    name: str
    of: Callable[[Any], float | None]
    low: float = -math.inf
    high: float = math.inf

    def __str__(self) -> str:
        if self.low == -math.inf:
            return f"{self.name} up to {self.high:g}"
        if self.high == math.inf:
            return f"{self.name} from {self.low:g}"
        return f"{self.name} from {self.low:g} to {self.high:g}"

    def holds(self, value: float) -> bool:
        """Allows for round-off, so that a value on the limit is inside it in any units."""
        return self.low - 1e-12 * abs(self.low) <= value <= self.high + 1e-12 * abs(self.high)


class Method(Generic[P]):
    """A formula, called with keywords. It still answers outside its range, unless it has no meaning there."""

    def __init__(
        self,
        formula: Callable[P, float],
        equation: str,
        kind: Kind,
        limits: Sequence[Limit],
        signed: str,
        zero: str,
    ) -> None:
        update_wrapper(self, formula)
        self.equation, self.kind, self.limits = equation, kind, tuple(limits)
        self._formula, self._signature = formula, inspect.signature(formula)
        self._signed, self._zero = signed.split(), zero.split()
        label = f"Eq. {equation}" if equation else "Unnumbered"
        reach = "; ".join(map(str, limits)) or "wherever the assumptions hold"
        self.__doc__ = f"{inspect.getdoc(formula)}\n\n{label}. Class: {kind}. Range: {reach}."

    def __call__(self, *args: P.args, **kwargs: P.kwargs) -> float:
        self._checked(*args, **kwargs)
        return float(self._formula(*args, **kwargs))

    def outside(self, *args: P.args, **kwargs: P.kwargs) -> tuple[str, ...]:
        """A line for each limit that these arguments break: empty if they are inside the range."""
        given = self._checked(*args, **kwargs)
        return tuple(
            f"{limit.name} is {value:.4g}; the range is{str(limit).removeprefix(limit.name)}"
            for limit in self.limits
            if (value := limit.of(given)) is not None and not limit.holds(value)
        )

    def _checked(self, *args: Any, **kwargs: Any) -> SimpleNamespace:
        bound = self._signature.bind(*args, **kwargs)
        bound.apply_defaults()
        for name, value in bound.arguments.items():
            parameter = self._signature.parameters[name]
            origin = get_origin(parameter.annotation)
            if origin is Literal:
                choices = get_args(parameter.annotation)
                require(value in choices, name, f"must be one of {', '.join(shown(c) for c in choices)}")
            elif origin is Sequence:
                require(np.ndim(value) == 1 and len(value) > 0, name, "must list one number for each segment")
                for item in value:
                    self._check_number(name, item)
            elif parameter.annotation is bool:
                require(value in (True, False), name, "must be True or False")
            elif name != "units" and not (value is None and parameter.default is None):
                self._check_number(name, value)
        return SimpleNamespace(**bound.arguments)

    def _check_number(self, name: str, value: Any) -> None:
        require(isinstance(value, Real) and math.isfinite(value), name, "must be a finite number")
        if name in self._zero:
            require(value >= 0, name, f"must be zero or more, not {value:g}")
        elif name not in self._signed:
            positive(**{name: value})


def method(
    equation: str, kind: Kind, *limits: Limit, signed: str = "", zero: str = ""
) -> Callable[[Callable[P, float]], Method[P]]:
    """Numbers must be positive, except those named in `signed` (any sign) and `zero` (not negative)."""
    return lambda formula: Method(formula, equation, kind, limits, signed, zero)

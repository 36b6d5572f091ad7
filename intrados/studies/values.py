"""The values that a study gives to parameters, read against the model's units."""

import math
from collections.abc import Collection, Mapping
from copy import copy
from functools import lru_cache
from numbers import Real

from intrados.errors import Fault, ModelError
from intrados.model import Model, unit_label
from intrados.model.arithmetic import Value, describe
from intrados.model.model import parameter_of
from intrados.model.parsing.expressions import evaluate, parse
from intrados.model.parsing.scope import Scope
from intrados.model.schema.outputs import is_ratio
from intrados.model.units import ANGLE, NO_POWERS, Powers, find_unit, spell
from intrados.model.wording import explain, shown, suggest


def tidy(number: float) -> float:
    """Without the round-off of a conversion: 900 mm is 0.9 m."""
    return float(f"{number:.15g}")


class VariedParameter:
    """One varied parameter. It learns its dimension from the model, or from the first value with a unit."""

    def __init__(self, model: Model, name: str, varied: Collection[str]) -> None:
        if name not in model.parameters:
            cause = f"there is no parameter {shown(name)} to vary; {suggest(str(name), model.parameters)}"
            raise ModelError([Fault(("parameters",), cause)], model.file)
        self.name, self._model, self._varied = name, model, varied
        self._own, self._uses = parameter_of(model, name)
        # Its numbers are then radians, so that a row means the same when it is given back bare.
        in_radians = [use.powers == ANGLE and not use.degrees for use in self._uses]
        self._radians = bool(in_radians) and all(in_radians)
        self._powers: Powers | None = None  # of the values given
        self._bare, self._seconds = False, self._own.seconds
        self._constants: Mapping[str, Value] | None = None
        self.value = lru_cache(maxsize=1024)(self._evaluate)

    def afresh(self) -> "VariedParameter":
        """A copy that has yet to read a value."""
        other = copy(self)
        other._powers, other._bare, other._seconds = None, False, self._own.seconds
        return other

    def _evaluate(self, text: str) -> Value:
        units, names = self._model.units, self._model.parameters
        try:
            steps = parse(text, names, find_unit(units.force), find_unit(units.length))
            named = any(isinstance(step, str) for step in steps)
            return evaluate(steps, self._constant_parameters() if named else {})
        except KeyError as error:
            cause = f"{error.args[0]} changes from case to case; put that formula in the model's [parameters]"
        except ValueError as error:
            cause = explain(error)
        raise ValueError(f"cannot read {shown(text)}: {cause}")

    def _constant_parameters(self) -> Mapping[str, Value]:
        """Those that are neither varied nor worked out from one that is."""
        if self._constants is None:
            written = self._model.to_dict()["parameters"]
            scope = Scope(self._model.units, {"parameters": written})
            list(scope.define({name: one for name, one in written.items() if name not in self._varied}))
            self._constants = scope.parameters
        return self._constants

    def read(self, given: object, unit: Value | None = None) -> float:
        """In the units of its `unit()`. A bare number is in the `unit` given. Raises ValueError."""
        if isinstance(given, str):
            value = self.value(given)
        elif isinstance(given, Real) and not isinstance(given, bool) and abs(float(given)) < math.inf:
            value = Value(float(given), literal=True)
        else:
            raise ValueError(f'must be a finite number, or a string such as "3 ft", not {shown(given)}')
        if unit and value.literal:
            value = unit._replace(number=value.number * unit.number)
        elif unit and not value.known:
            raise ValueError(f"the unit of {shown(given)} is not clear; write the number out")
        self.check_dimension(value, given)
        if not value.known:
            return value.number + 0.0
        return tidy(math.radians(value.number) if self._radians else value.number) + 0.0

    def check_dimension(self, value: Value, given: object) -> None:
        """Records the value's dimension. Raises ValueError if it is not that of the earlier values."""
        if not value.known:
            if value.powers[2]:
                raise ValueError(f"the unit of {shown(given)} is not clear; write the angle out")
            self._bare |= bool(value.number)
        else:
            wanted = self._powers or (self._own.powers if self._own.known else value.powers)
            seconds = self._seconds if self._powers or self._own.known else value.seconds
            if (value.powers, value.seconds) != (wanted, seconds):
                found = f"the dimension of {shown(given)} is {describe(value.powers, value.seconds)}"
                raise ValueError(f"must be {describe(wanted, seconds)}, but {found}")
            self._powers, self._seconds = wanted, seconds
        if self._bare and self._powers and any(self._powers):
            raise ValueError("a unit covers only its own number; give every value its unit, or none")

    @property
    def suffix(self) -> str:
        """What follows a number so that the model checks its dimension, and knows degrees for degrees."""
        return self._spelt(self._powers) if self._powers else ""

    def _spelt(self, powers: Powers) -> str:
        names = (self._model.units.force, self._model.units.length, "rad" if self._radians else "deg")
        if self._seconds:
            return f" * (1 {spell(powers, *names[:2], self._seconds)})"
        factors = [(name, power) for name, power in zip(names, powers, strict=True) if power]
        return "".join(f" * (1 {name})" + f"^{power:g}" * (power != 1) for name, power in factors)

    def unit(self) -> str:
        """The label of its numbers; empty if they are pure, or if nothing tells."""
        if self._radians:
            return "rad"
        powers = self._powers or (self._own.powers if self._own.known else self._powers_by_use())
        if not self._powers and self._own.known and powers[2]:
            return ""  # bare numbers in place of "2 deg" are degrees or radians, as their key has it
        return spell(powers, self._model.units.force, self._model.units.length, self._seconds)

    def _powers_by_use(self) -> Powers:
        """Where a bare parameter is the whole of some key's value, the one dimension that the model takes."""
        # Angles are labelled in degrees, so a key in radians gives no label; nor does one with seconds.
        found = {
            NO_POWERS if one.seconds or (one.powers[2] and not one.degrees) else one.powers
            for one in self._uses
        }
        return found.pop() if len(found) == 1 else NO_POWERS


def output_units(model: Model) -> dict[str, str]:
    return {
        name: "" if is_ratio(output) else unit_label(output.value, model.units)
        for name, output in model.outputs.items()
    }

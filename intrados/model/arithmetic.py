"""Arithmetic on numbers whose dimension may or may not be known."""

import math
from collections.abc import Callable
from functools import reduce
from typing import NamedTuple

from intrados.model.units import ANGLE, NO_POWERS, Powers, spell


class Value(NamedTuple):
    """A number in the model's units, with angles in degrees.

    `powers` counts the units that were written, and is the true dimension only if `known`. A value that
    is not known fits any dimension. A `literal` is made of bare figures alone: it fits any dimension too,
    but as a factor it is a pure number, where a bare parameter leaves the product unknown. `seconds` is the
    power of time, which only the unit of a speed or of an acceleration has.
    """

    number: float
    powers: Powers = NO_POWERS
    known: bool = False
    literal: bool = False
    seconds: float = 0


def describe(powers: Powers, seconds: float = 0) -> str:
    return spell(powers, "force", "length", seconds).replace("deg", "angle") or "a pure number"


def _alike(number: float, a: Value, b: Value) -> Value:
    """The result of adding or comparing two values, which must share a dimension."""
    if b.known and not a.known:
        a, b = b, a
    # Degrees are turned into radians by their power, so a term may not hide a different power of them.
    angles_agree = a.powers[2] == b.powers[2] or (a.known and not b.powers[2])
    if (b.known and (a.powers, a.seconds) != (b.powers, b.seconds)) or not angles_agree:
        raise ValueError(f"it mixes {describe(a.powers, a.seconds)} with {describe(b.powers, b.seconds)}")
    return Value(number, a.powers, a.known, a.literal and b.literal, a.seconds)


def _product(number: float, a: Value, b: Value, sign: int) -> Value:
    p, q = a.powers, b.powers
    literal = a.literal and b.literal
    known = not literal and (a.known or a.literal) and (b.known or b.literal)
    powers = p[0] + sign * q[0], p[1] + sign * q[1], p[2] + sign * q[2]
    return Value(number, powers, known, literal, a.seconds + sign * b.seconds)


def _pure(value: Value, role: str) -> float:
    if value.known and value.powers != NO_POWERS:
        raise ValueError(f"{role} must be a pure number, not {describe(value.powers)}")
    return value.number


def _power(base: Value, exponent: Value) -> Value:
    times = _pure(exponent, "an exponent")
    if base.number < 0 and not times.is_integer():
        raise ValueError("it takes a root of a negative number")
    if base.number == 0 and times < 0:
        raise ZeroDivisionError
    force, length, angle = (round(power * times, 9) for power in base.powers)
    number, seconds = math.pow(base.number, times), round(base.seconds * times, 9)
    return base._replace(number=number, powers=(force, length, angle), seconds=seconds)


def _of_angle(function: Callable[[float], float]) -> Callable[[Value], Value]:
    def apply(angle: Value) -> Value:
        if angle.known and angle.powers not in (ANGLE, NO_POWERS):
            raise ValueError(f"{function.__name__} takes an angle, not {describe(angle.powers)}")
        if function is math.tan and angle.number % 180 == 90:
            raise OverflowError
        return Value(function(math.radians(angle.number)), literal=True)

    return apply


def _to_angle(function: Callable[[float], float]) -> Callable[[Value], Value]:
    def apply(ratio: Value) -> Value:
        number = _pure(ratio, f"the argument of {function.__name__}")
        if function is not math.atan and abs(number) > 1:
            raise ValueError(f"{function.__name__} takes a number from -1 to 1, not {number:g}")
        return Value(math.degrees(function(number)), ANGLE, known=True)

    return apply


def _extreme(pick: Callable[[float, float], float]) -> Callable[..., Value]:
    return lambda *values: reduce(lambda a, b: _alike(pick(a.number, b.number), a, b), values)


def negate(value: Value) -> Value:
    return value._replace(number=-value.number)


OPERATORS: dict[str, Callable[[Value, Value], Value]] = {
    "+": lambda a, b: _alike(a.number + b.number, a, b),
    "-": lambda a, b: _alike(a.number - b.number, a, b),
    "*": lambda a, b: _product(a.number * b.number, a, b, 1),
    "/": lambda a, b: _product(a.number / b.number, a, b, -1),
    "^": _power,
}
VARIADIC = {"min": _extreme(min), "max": _extreme(max)}
FUNCTIONS: dict[str, Callable[..., Value]] = {
    "sqrt": lambda value: _power(value, Value(0.5)),
    "abs": lambda value: value._replace(number=abs(value.number)),
    **{function.__name__: _of_angle(function) for function in (math.sin, math.cos, math.tan)},
    **{function.__name__: _to_angle(function) for function in (math.asin, math.acos, math.atan)},
    **VARIADIC,
}

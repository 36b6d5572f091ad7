"""Quantities and arithmetic in strings: "29000 ksi", "span / 4 + 3 ft".

A string is parsed into steps for a stack machine that knows only floats, so it can run no code and no
step can take long.
"""

import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple

from intrados.model.arithmetic import FUNCTIONS, OPERATORS, VARIADIC, Value, negate
from intrados.model.limits import MAX_EXPRESSION_LENGTH, MAX_NESTING
from intrados.model.units import LENGTH, NO_POWERS, SPEEDS, TIMES, Unit, common_name, find_unit
from intrados.model.wording import UnknownWord, shown

Instruction = Value | str | tuple[Callable[..., Value], int]
"""A constant, a parameter's name, or a function with its number of arguments."""

_TYPOGRAPHY = str.maketrans(
    dict.fromkeys("\N{MINUS SIGN}\N{EN DASH}\N{HYPHEN}\N{NON-BREAKING HYPHEN}", "-")
    | dict.fromkeys("\N{MIDDLE DOT}\N{DOT OPERATOR}\N{BULLET OPERATOR}\N{MULTIPLICATION SIGN}", "*")
    | dict.fromkeys("\N{PRIME}\N{RIGHT SINGLE QUOTATION MARK}", "'")
    | dict.fromkeys("\N{DOUBLE PRIME}\N{RIGHT DOUBLE QUOTATION MARK}", '"')
    | {"\N{DEGREE SIGN}": " deg"}
)
_SUPERSCRIPTS = "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"
_LOWERED = str.maketrans(_SUPERSCRIPTS, "-0123456789")
_DECIMAL = r"(?:[0-9]+(?:_[0-9]+)*(?:\.[0-9]*)?|\.[0-9]+)"
_INCHES = rf"(?:([0-9]+)\s+)?([0-9]+/[0-9]+|{_DECIMAL})\s*"
_FEET_AND_INCHES = re.compile(rf"""(?<![\w.])({_DECIMAL})\s*(?:'\s*-?\s*|ft\s+){_INCHES}(?:"|in\b)""")
_MARKED_INCHES = re.compile(rf'(?<![\w.]){_INCHES}"')
_TOKEN = re.compile(rf"(\s*)(?:(?P<number>{_DECIMAL}(?:[eE][-+]?[0-9]+)?)|(?P<name>[^\W\d]\w*)|(?P<sign>\S))")
_HIGHEST_UNIT_POWER = 9


class _Token(NamedTuple):
    kind: str
    text: str
    spaced: bool


_END = _Token("end", "", True)


def _inches(whole: str | None, part: str) -> str:
    return f"({whole or 0} + {part}) * 1 in"


def _tokens(text: str) -> list[_Token]:
    if len(text) > MAX_EXPRESSION_LENGTH:
        raise ValueError(f"it is longer than {MAX_EXPRESSION_LENGTH} characters; split it into parameters")
    if re.search(r"(?<![\w.])[0-9.]+,[0-9]", text):
        remedy = "write 1500 or 1.5, and put a space after a comma that separates arguments"
        raise ValueError(f"a comma between digits is ambiguous; {remedy}")
    text = text.translate(_TYPOGRAPHY).replace("**", "^").replace("''", '"').strip()
    text = re.sub(f"[{_SUPERSCRIPTS}]+", lambda match: "^" + match[0].translate(_LOWERED), text)
    if re.search(r"ft-[0-9][0-9 ./]*(?:in\b|\")", text):
        raise ValueError('the dash is ambiguous; write "7 ft 6 in", or put spaces round a minus')
    text = _FEET_AND_INCHES.sub(lambda match: f"({match[1]} ft + {_inches(match[2], match[3])})", text)
    text = _MARKED_INCHES.sub(lambda match: f"({_inches(match[1], match[2])})", text)
    text = re.sub(r"(?<=[0-9])\s*'", " ft ", text).rstrip()
    found = ((match.lastgroup or "", match) for match in _TOKEN.finditer(text))
    return [_Token(kind, match[kind], bool(match[1])) for kind, match in found]


def _split_power(name: str) -> tuple[str, int]:
    """Reads the 4 of in4."""
    return (name[:-1], int(name[-1])) if name[-1] in "23456" else (name, 1)


class _Parser:
    """Recursive descent; each rule appends its steps in postfix order."""

    def __init__(self, text: str, parameters: Collection[str], force: Unit, length: Unit) -> None:
        self.tokens = _tokens(text)[::-1]
        self.parameters = parameters
        self.force, self.length = force, length
        self.steps: list[Instruction] = []
        self.depth = 0

    def peek(self, ahead: int = 0) -> _Token:
        return self.tokens[-1 - ahead] if ahead < len(self.tokens) else _END

    def take(self, *signs: str) -> str | None:
        return self.tokens.pop().text if self.peek().text in signs else None

    def unexpected(self, wanted: str) -> ValueError:
        found = "it ends" if self.peek() is _END else f"{shown(self.peek().text)} stands"
        return ValueError(f"{found} where {wanted} should come")

    def close(self) -> None:
        if not self.take(")"):
            raise self.unexpected('an operator or ")"')

    def sum(self) -> None:
        self.product()
        while sign := self.take("+", "-"):
            self.product()
            self.steps.append((OPERATORS[sign], 2))

    def product(self) -> None:
        self.factor()
        while sign := self.take("*", "/"):
            self.factor()
            self.steps.append((OPERATORS[sign], 2))

    def factor(self) -> None:
        self.depth += 1
        if self.depth > MAX_NESTING:
            raise ValueError(f"it is nested more than {MAX_NESTING} deep; split it into parameters")
        if sign := self.take("+", "-"):
            self.factor()
            if sign == "-":
                self.steps.append((negate, 1))
        else:
            self.atom()
            if self.take("^"):
                self.factor()
                self.steps.append((OPERATORS["^"], 2))
        self.depth -= 1

    def atom(self) -> None:
        if self.take("("):
            self.sum()
            self.close()
        elif self.peek().kind == "number":
            self.quantity(float(self.tokens.pop().text))
        elif self.peek().kind != "name":
            raise self.unexpected("a number or a parameter")
        elif self.peek(1).text == "(":
            self.call(self.tokens.pop().text)
        else:
            self.parameter(self.tokens.pop().text)

    def parameter(self, name: str) -> None:
        if name in self.parameters:
            self.steps.append(name)
        elif name == "pi":
            self.steps.append(Value(math.pi, literal=True))
        elif name in ("ft", "in") or (len(name) > 1 and common_name(name)):
            raise ValueError(f'the unit {name} must stand directly after a number, as in "1 {name}"')
        else:
            raise UnknownWord(f"there is no parameter {shown(name)}", name, sorted(self.parameters))

    def call(self, name: str) -> None:
        if name not in FUNCTIONS:
            raise UnknownWord(f"there is no function {shown(name)}", name, FUNCTIONS)
        count = 0
        while self.take("," if count else "("):
            self.sum()
            count += 1
        self.close()
        if count > 1 and name not in VARIADIC:
            raise ValueError(f"{name} takes one argument, not {count}")
        self.steps.append((FUNCTIONS[name], count))

    def quantity(self, number: float) -> None:
        if self.peek().kind != "name":
            self.steps.append(Value(number, literal=True))
            return
        if self.peek().text not in self.parameters and (speed := SPEEDS.get(self.peek().text.lower())):
            self.tokens.pop()
            converted = float(Fraction(number) * speed / self.length.size)
            self.steps.append(Value(converted, LENGTH, known=True, seconds=-1))
            return
        size: Fraction | float = Fraction(1)
        powers, seconds = NO_POWERS, 0
        sign: int | None = 1
        while sign:
            unit, power = self.unit()
            force, length, _ = unit.powers
            size *= (unit.size / self.force.size**force / self.length.size**length) ** (sign * power)
            force, length, angle = (p + sign * power * q for p, q in zip(powers, unit.powers, strict=True))
            powers = (force, length, angle)
            if powers == LENGTH and self.divides_by_time(unit):
                name, power = self.raised(self.tokens.pop().text)
                size, seconds = size / Fraction(TIMES[name]) ** power, -power
                break
            sign = self.unit_operator()
        self.steps.append(Value(float(Fraction(number) * size), powers, known=True, seconds=seconds))

    def divides_by_time(self, length: Unit) -> bool:
        """If so, takes the stroke. A parameter of the same name comes first, but for the h of km/h."""
        word = self.peek(1)
        if self.peek().text != "/" or word.kind != "name" or _split_power(word.text)[0] not in TIMES:
            return False
        is_usual = word.text == "h" and length == find_unit("km") and not word.spaced
        return (is_usual or word.text not in self.parameters) and bool(self.take("/"))

    def unit(self) -> tuple[Unit, int]:
        written = self.tokens.pop().text
        if written in self.parameters and not common_name(_split_power(written)[0]):
            raise ValueError(f'the parameter {written} stands where a unit would; write "* {written}"')
        name, power = self.raised(written)
        return find_unit(name), power

    def raised(self, written: str) -> tuple[str, int]:
        """The name of a unit, and its power."""
        name, power = _split_power(written)
        if self.take("^"):
            sign = -1 if self.take("-") else 1
            digits = self.peek().text
            if not (digits.isascii() and digits.isdigit() and int(digits) <= _HIGHEST_UNIT_POWER):
                raise self.unexpected(f"a whole power of {name}, up to {_HIGHEST_UNIT_POWER},")
            power *= sign * int(self.tokens.pop().text)
        return name, power

    def unit_operator(self) -> int | None:
        """1 or -1 if the unit goes on with a factor or a divisor, as in kip*ft, kip-ft, kip ft or kN/m."""
        first, second = self.peek(), self.peek(1)
        if first.kind == "name":
            return None if first.text in self.parameters else 1
        if first.text not in ("*", "/", "-") or second.kind != "name" or self.peek(2).text == "(":
            return None
        tight = not (first.spaced or second.spaced)
        common = common_name(_split_power(second.text)[0]) is not None
        if second.text in self.parameters:
            if tight and common:
                cause = f"{second.text} is ambiguous here, being both a unit and a parameter"
                remedy = f'rename the parameter, or put spaces round the "{first.text}" to mean it'
                raise ValueError(f"{cause}; {remedy}")
            return None
        if second.text == "pi" or not (tight or common) or (first.text == "-" and not tight):
            return None
        return -1 if self.tokens.pop().text == "/" else 1


def parse(text: str, parameters: Collection[str], force: Unit, length: Unit) -> list[Instruction]:
    """Steps whose quantities are converted to `force` and `length`. Raises ValueError."""
    parser = _Parser(text, parameters, force, length)
    try:
        parser.sum()
    except OverflowError:
        raise ValueError("it is too large to be a number") from None
    if parser.tokens:
        raise parser.unexpected("an operator")
    return parser.steps


def evaluate(steps: Iterable[Instruction], parameters: Mapping[str, Value]) -> Value:
    """Always finite. Raises ValueError, or KeyError for a parameter that has no value."""
    stack: list[Value] = []
    try:
        for step in steps:
            if isinstance(step, Value):
                stack.append(step)
            elif isinstance(step, str):
                stack.append(parameters[step])
            else:
                function, count = step
                stack[-count:] = [function(*stack[-count:])]
            if not math.isfinite(stack[-1].number):
                raise OverflowError
    except OverflowError:
        raise ValueError("it is too large to be a number") from None
    except ZeroDivisionError:
        raise ValueError("it divides by zero") from None
    return stack[0]

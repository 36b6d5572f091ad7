"""What a value is read against: the model's units, its parameters and the names that it declares."""

import math
from collections.abc import Collection, Iterator, Mapping, Sequence
from functools import lru_cache
from graphlib import CycleError, TopologicalSorter
from numbers import Real
from typing import NamedTuple

from intrados.errors import Fault
from intrados.model.arithmetic import Value, describe
from intrados.model.fields import Dimension
from intrados.model.parsing.expressions import Instruction, evaluate, parse
from intrados.model.schema import Units
from intrados.model.units import find_unit, spell
from intrados.model.wording import UnknownWord, explain, shown

_MOST_CYCLES = 10  # each takes a search through all the parameters


class AlreadyReported(ValueError):
    """The value depends on something whose own fault has been listed."""


def _finite(given: object) -> float:
    if isinstance(given, bool) or not isinstance(given, Real):
        raise ValueError(f'must be a number, or a string such as "3 ft" or "span / 4", not {shown(given)}')
    try:
        number = float(given)
    except OverflowError:
        number = math.inf
    if not math.isfinite(number):
        raise ValueError(f"must be a finite number, not {shown(given)}")
    return number


def _quoting(text: str, error: ValueError) -> ValueError:
    complaint = f"cannot read {shown(text)}: {error}"
    if isinstance(error, UnknownWord):
        return UnknownWord(complaint, error.word, error.choices)
    return ValueError(complaint)


class _Program(NamedTuple):
    steps: tuple[Instruction, ...]
    parameters: frozenset[str]
    alone: str | None  # the parameter that is all there is to it, but for a sign


@lru_cache(maxsize=4096)
def _program(text: str, parameters: frozenset[str], force: str, length: str) -> _Program:
    """Cached, since every case of a sweep has the same expressions."""
    steps = tuple(parse(text, parameters, find_unit(force), find_unit(length)))
    used, whole = frozenset(step for step in steps if isinstance(step, str)), text.strip().lstrip("-")
    return _Program(steps, used, whole if used and whole in parameters else None)


class Scope:
    """`names` holds the keys of each top-level table, whether or not their entries are valid."""

    def __init__(self, units: Units, names: Mapping[str, Collection[str]]) -> None:
        self.units = units
        self.names = names
        self.parameters: dict[str, Value] = {}
        self.used: set[str] = set()  # the parameters in the numbers read so far
        self.uses: dict[str, set[Dimension]] = {}  # the dimensions of keys that are set to a parameter alone
        self._declared = frozenset(names["parameters"])
        self._evaluated: dict[str, tuple[Value, _Program]] = {}

    def number(self, given: object, dimension: Dimension | None) -> float:
        """`given` in the model's units; of any dimension for None. Raises ValueError."""
        if not isinstance(given, str):
            return _finite(given)
        if given not in self._evaluated:
            program = self._parse(given)
            self._evaluated[given] = self._evaluate(given, program.steps), program
        value, program = self._evaluated[given]
        self.used |= program.parameters
        if dimension is None:
            return value.number
        if program.alone:
            self.uses.setdefault(program.alone, set()).add(dimension)
        force, length, _ = dimension.powers
        needs_time = length and value.powers[1] and not dimension.time_optional
        untimed = value.seconds != dimension.seconds and (value.seconds or needs_time)
        if untimed or (value.known and value.powers not in (dimension.powers, (force, length, 0))):
            unit = spell(
                (force, length, 0), self.units.force, self.units.length, length and dimension.seconds
            )
            wanted = f"{dimension.noun} ({unit})" if unit else dimension.noun
            found = describe(value.powers, value.seconds)
            raise ValueError(f"must be {wanted}, but the dimension of {shown(given)} is {found}")
        if dimension.degrees or not value.powers[2]:
            return value.number
        try:
            return _finite(value.number * math.pow(math.pi / 180, value.powers[2]))
        except OverflowError:
            raise ValueError(f"{shown(given)} is too large to be a number") from None

    def define(self, parameters: Mapping[str, object]) -> Iterator[Fault]:
        """Evaluates the parameters, each after those that it uses, and yields their faults."""
        programs: dict[str, Sequence[Instruction]] = {}
        for name, given in parameters.items():
            if not name.isidentifier():
                message = "a parameter's name is made of letters, digits and _, with no digit first"
                yield Fault(("parameters", name), message)
                continue
            try:
                steps = self._parse(given).steps if isinstance(given, str) else [Value(_finite(given))]
                programs[name] = steps
            except ValueError as error:
                yield Fault(("parameters", name), explain(error))
        uses = {name: [step for step in steps if isinstance(step, str)] for name, steps in programs.items()}
        order = [] if (linked := any(uses.values())) else list(uses)
        for _ in range(_MOST_CYCLES * linked):
            try:
                order = list(TopologicalSorter(uses).static_order())
                break
            except CycleError as error:
                cycle = error.args[1][::-1]
                chain = " -> ".join(cycle if len(cycle) < 12 else [*cycle[:10], "...", cycle[-1]])
                yield Fault(("parameters", cycle[0]), f"is defined by itself ({chain}); give one a value")
                del uses[cycle[0]]
        for name in filter(uses.__contains__, order):
            try:
                value = self._evaluate(str(parameters[name]), programs[name])
                self.parameters[name] = value._replace(literal=False)
            except AlreadyReported:
                continue
            except ValueError as error:
                yield Fault(("parameters", name), explain(error))

    def _parse(self, text: str) -> _Program:
        try:
            return _program(text, self._declared, self.units.force, self.units.length)
        except ValueError as error:
            raise _quoting(text, error) from None

    def _evaluate(self, text: str, steps: Sequence[Instruction]) -> Value:
        try:
            return evaluate(steps, self.parameters)
        except KeyError:
            raise AlreadyReported from None
        except ValueError as error:
            raise _quoting(text, error) from None

"""Checks on the arguments of hand methods, and the units of rules that have their own."""

import math

from intrados.errors import Fault, ModelError
from intrados.model import Units
from intrados.model.units import FORCE, LENGTH, find_unit
from intrados.model.wording import shown


def require(holds: bool, name: str, mend: str) -> None:
    if not holds:
        raise ModelError([Fault((name,), mend)])


def positive(**values: float) -> None:
    for name, value in values.items():
        require(math.isfinite(value) and value > 0, name, f"must be greater than zero, not {value:g}")


def finite(**values: float) -> None:
    for name, value in values.items():
        require(math.isfinite(value), name, f"must be a finite number, not {value:g}")


def not_negative(**values: float) -> None:
    for name, value in values.items():
        require(0 <= value < math.inf, name, f"must be zero or more, not {value:g}")


def one(units: Units, unit: str) -> float:
    """How many of the caller's units make one `unit`, such as "psi" or "ft"."""
    wanted = find_unit(unit)
    size = float(wanted.size)
    for key, powers, power in (("force", FORCE, wanted.powers[0]), ("length", LENGTH, wanted.powers[1])):
        try:
            own = find_unit(name := getattr(units, key))
        except ValueError as error:
            raise ModelError([Fault(("units", key), str(error))]) from None
        require(own.powers == powers, "units", f"{shown(name)} is not a unit of {key}")
        size /= float(own.size) ** power
    return size

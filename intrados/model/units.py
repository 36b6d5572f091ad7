"""Units of force, length and angle.

The usual ones are in an exact table, because loading pint's registry takes longer than most analyses.
"""

from fractions import Fraction
from functools import cache, lru_cache
from typing import Any, NamedTuple

from intrados.model.wording import UnknownWord, match_case, shown

Powers = tuple[float, float, float]
"""Exponents of force, length and angle."""

NO_POWERS: Powers = (0, 0, 0)
FORCE: Powers = (1, 0, 0)
LENGTH: Powers = (0, 1, 0)
ANGLE: Powers = (0, 0, 1)


class Unit(NamedTuple):
    """`size` is in newtons, metres and degrees."""

    size: Fraction
    powers: Powers


_INCH = Fraction("0.0254")
_FOOT = 12 * _INCH
_GRAVITY = Fraction("9.80665")
_POUND = Fraction("0.45359237") * _GRAVITY
_KIP = 1000 * _POUND

_SIZES: dict[Powers, dict[str, Fraction | int]] = {
    FORCE: {
        "N newton newtons": 1,
        "kN": 10**3,
        "MN": 10**6,
        "lb lbs lbf pound pounds": _POUND,
        "kip kips k": _KIP,
        "kgf": _GRAVITY,
        "tf": 1000 * _GRAVITY,
    },
    LENGTH: {
        "m metre metres meter meters": 1,
        "mm": Fraction(1, 1000),
        "cm": Fraction(1, 100),
        "km": 1000,
        "in inch inches": _INCH,
        "ft foot feet": _FOOT,
        "yd": 3 * _FOOT,
    },
    ANGLE: {"deg degree degrees": 1, "rad radian radians": Fraction("57.295779513082320876798")},
    (1, 1, 0): {"Nm": 1, "Nmm": Fraction(1, 1000), "kNm": 10**3, "MNm": 10**6},
    (1, -1, 0): {"plf": _POUND / _FOOT, "klf": _KIP / _FOOT},
    (1, -2, 0): {
        "Pa": 1,
        "kPa": 10**3,
        "MPa": 10**6,
        "GPa": 10**9,
        "psi": _POUND / _INCH**2,
        "ksi": _KIP / _INCH**2,
        "psf": _POUND / _FOOT**2,
        "ksf": _KIP / _FOOT**2,
    },
    (1, -3, 0): {"pcf": _POUND / _FOOT**3, "kcf": _KIP / _FOOT**3, "pci": _POUND / _INCH**3},
}
COMMON_UNITS = {
    name: Unit(Fraction(size), powers)
    for powers, sizes in _SIZES.items()
    for names, size in sizes.items()
    for name in names.split()
}

# Time has a unit only under a length, as in km/h and m/s². These are in seconds.
TIMES = {"s": 1, "sec": 1, "h": 3600, "hr": 3600}
# In metres per second.
SPEEDS = {"mph": 5280 * _FOOT / 3600, **dict.fromkeys(("kph", "kmh"), Fraction(1000, 3600))}

_SYMBOLS = [names.split()[0] for sizes in _SIZES.values() for names in sizes]

_RAISED: dict[float, str] = {1: "", 2: "²", 3: "³", 4: "⁴", 5: "⁵", 6: "⁶"}
_TONS = ("t", "ton", "tons", "tonne", "tonnes")
_AMBIGUOUS_PREFIXES = ("mN", "mPa", "mNm", "Mm", "nm")


def common_name(name: str) -> str | None:
    """The table's spelling of a unit that was written in any letter case."""
    if name in COMMON_UNITS:
        return name
    return None if name in _AMBIGUOUS_PREFIXES else match_case(name, COMMON_UNITS)


@lru_cache(maxsize=256)
def short_name(name: str) -> str:
    """The usual symbol for a unit: kip for "Kips", ft for "feet"."""
    unit = COMMON_UNITS.get(common_name(name) or "")
    return next((symbol for symbol, other in COMMON_UNITS.items() if other == unit), name)


@lru_cache(maxsize=256)
def find_unit(name: str) -> Unit:
    """The unit of this one name, without powers or products. Raises ValueError."""
    if common := common_name(name):
        return COMMON_UNITS[common]
    if name.casefold() in _TONS:
        cause = "a ton may be 2000 lb, 2240 lb or 1000 kgf"
        raise ValueError(f"{shown(name)} is ambiguous: {cause}; write kip, kN or tf")
    if name in _AMBIGUOUS_PREFIXES:
        raise UnknownWord(f"{shown(name)} is ambiguous: letter case changes its size", name, _SYMBOLS)
    return _from_pint(name)


@cache
def _registry() -> Any:
    import pint

    return pint.UnitRegistry()


def _from_pint(name: str) -> Unit:
    registry = _registry()
    spellings = registry.parse_unit_name(name) if name.isidentifier() else ()
    if not spellings:
        raise UnknownWord(f"unknown unit {shown(name)}", name, _SYMBOLS)
    refusal = ValueError(f"{shown(name)} is not a unit made of force and length")
    try:
        base = registry.Quantity(1.0, registry.get_name(name)).to_base_units()
    except (TypeError, ValueError):  # a prefix on a temperature scale, for one
        raise refusal from None
    powers = dict(base.dimensionality)
    mass, length, time = (powers.pop(f"[{key}]", 0) for key in ("mass", "length", "time"))
    if mass and not time:
        raise ValueError(f"{shown(name)} measures mass; give the weight, in a force unit such as kgf or kN")
    if time and not (mass or powers):
        remedy = "give hertz or seconds as a bare number, and a speed in m/s, ft/s, km/h or mph"
        raise ValueError(f"{refusal}; time is always in seconds, so {remedy}")
    if powers or time != -2 * mass or not (mass or length):
        raise refusal
    return Unit(Fraction(base.magnitude), (mass, length - mass, 0))


@lru_cache(maxsize=256)
def size_of(name: str) -> float:
    """In newtons or metres."""
    return float(find_unit(name).size)


def gravity(length: str) -> float:
    """Standard gravity, in this unit of length per second squared."""
    return float(_GRAVITY / find_unit(length).size)


def road_speed(length: str) -> tuple[str, float]:
    """The unit in which speeds are spoken of where this length is used, and a length per second in it."""
    name = "mph" if short_name(length) in ("in", "ft", "yd") else "km/h"
    return name, float(find_unit(length).size / SPEEDS.get(name, SPEEDS["kph"]))


def megapascal(force: str, length: str) -> float:
    """In these units."""
    return 1e6 * size_of(length) ** 2 / size_of(force)


def spell(powers: Powers, force: str, length: str, seconds: float = 0) -> str:
    """A unit such as kip·ft or kN/m², in the given names. Empty for a pure number."""
    above: list[str] = []
    below: list[str] = []
    for name, power in zip((force, length, "deg", "s"), (*powers, seconds), strict=True):
        if power:
            raised = _RAISED.get(abs(power), f"^{abs(power):g}")
            (above if power > 0 else below).append(name + raised)
    return "/".join(["·".join(above) or "1", *below]) if below else "·".join(above)

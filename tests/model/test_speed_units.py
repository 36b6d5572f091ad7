"""Speeds and accelerations with units. A mile is 1609.344 m, and a foot 0.3048 m."""

from typing import get_args

import pytest

from intrados.model import Units
from intrados.model.fields import VALUE_DIMENSIONS, Speed
from intrados.model.parsing.scope import Scope

SPEED = get_args(Speed)[1]
WIND_SPEED, ACCELERATION, LENGTH = (VALUE_DIMENSIONS[name] for name in ("wind_speed", "az", "uz"))


def scope(length="m", **parameters):
    made = Scope(Units(force="kN", length=length), {"parameters": parameters})
    assert not list(made.define(parameters))
    return made


@pytest.mark.parametrize(
    ("text", "length", "expected"),
    [
        ("180 km/h", "m", 50),
        ("180 kph", "mm", 50_000),
        ("60 mph", "ft", 88),
        ("3.048 m/s", "ft", 10),
        ("1.2 * 300 km/h", "m", 100),
        ("line + 36 km/h", "m", 60),
        ("line * 2", "m", 100),
    ],
)
def test_a_speed_is_converted(text, length, expected):
    assert scope(length, line="180 km/h").number(text, SPEED) == pytest.approx(expected)


def test_an_acceleration_is_converted():
    assert scope("ft").number("3.048 m/s²", ACCELERATION) == pytest.approx(10)
    assert scope("mm").number("3.5 m/s2", ACCELERATION) == pytest.approx(3500)


@pytest.mark.parametrize(
    ("text", "dimension", "words"),
    [
        ("200 km", SPEED, r"must be a speed \(m/s\)"),
        ("3 m/s2", SPEED, "must be a speed"),
        ("200 km/h", LENGTH, "must be a length"),
        ("line", LENGTH, "must be a length"),
        ("line + 3 m", SPEED, "mixes"),
    ],
)
def test_a_speed_is_not_a_length(text, dimension, words):
    with pytest.raises(ValueError, match=words):
        scope(line="180 km/h").number(text, dimension)


def test_a_parameter_named_as_a_time_still_divides_a_length_but_cannot_spoil_a_speed():
    both = scope(h=4, s=2)
    assert both.number("8 m/h", LENGTH) == 2
    assert both.number("180 km/h", SPEED) == pytest.approx(50)
    with pytest.raises(ValueError, match="must be a speed"):
        both.number("50 m/s", SPEED)


def test_a_wind_speed_may_still_be_the_length_covered_in_a_second():
    assert [scope().number(text, WIND_SPEED) for text in ("2000 cm", "72 km/h")] == pytest.approx([20, 20])

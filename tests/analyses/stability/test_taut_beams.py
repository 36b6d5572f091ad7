"""Beams under so much tension that they bend only beside their joints and their point loads."""

from math import pi, sqrt, tan, tanh

import pytest
from frames import beam, deform, follow, line, nodal, point, promised
from scipy.optimize import brentq

import intrados

PULL, SLIDING = 1e6, ["uz", "ry"]


def wire(k, *loads, **options):
    """Of unit length and clamped, with sqrt(N / EI) = k and a strain of a millionth."""
    section = {"A": 1e6 * PULL, "Iy": PULL / k**2}
    return beam("fixed", SLIDING, list(loads), held=[nodal("B", fx=PULL)], s=section, **options)


@pytest.mark.parametrize("k", [3, 10, 40, 300, 2e4])
def test_the_moments_under_an_even_load(k):
    result = deform(wire(k, line(fz=-1)))
    assert result.value("My", member="m", at=0) == promised(-(k / 2 / tanh(k / 2) - 1) / k**2)
    assert result.elements < 2000
    if k > 100:  # clear of the ends it hangs in a parabola, between nodes too
        sagging = [result.value("My", member="m", at=0.3137), result.extremes("m", "My").max]
        assert sagging == promised([1 / k**2] * 2, scale=0.01 / k)  # a fiftieth of the end moment


@pytest.mark.parametrize("at", [0.01, 0.37])
def test_the_moment_under_a_point_load(at):
    assert deform(wire(5000, point(at, fz=-1))).value("My", member="m", at=at) == promised(1 / 10_000)


def test_paths_and_stages_resolve_it_too():
    model, expected = wire(3000, line(fz=-1)), promised(-1499 / 3000**2)
    assert follow(model, until={"factor": 1}).response.value("My", member="m", at=0) == expected
    stages = [{"name": name, "apply": [name]} for name in ("held", "load")]
    analyses = {"it": {"type": "stages", "nonlinear": True, "stages": stages}}
    staged = intrados.run(intrados.load(model | {"analyses": analyses}))["it"]["load"]
    assert staged.value("My", member="m", at=0) == expected


def test_the_frequency_of_a_clamped_wire():
    k, model = 200, wire(200, line(fz=-1))
    model["materials"]["unit"]["unit_weight"] = 9.80665 / (1e6 * PULL)

    def mismatch(a):
        return a * tan(a / 2) + sqrt(a * a + k * k) * tanh(sqrt(a * a + k * k) / 2)

    a = brentq(mismatch, pi * 1.0001, 4)
    result = intrados.run(intrados.load(model | {"analyses": {"it": {"type": "modal", "initial": "held"}}}))
    assert result["it"].frequencies[0] == promised(a * sqrt(PULL * (1 + (a / k) ** 2)) / (2 * pi))


def test_too_few_divisions_for_the_tension_are_warned_of():
    assert "`divisions` are too few" in deform(wire(300, line(fz=-1), keys={"divisions": 20})).warnings[0]
    assert not deform(wire(30, line(fz=-1), keys={"divisions": 20})).warnings

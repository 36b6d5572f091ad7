"""A very short member, as rounding leaves at a splice, changes no answer. Spoiled pivots prove nothing."""

from itertools import pairwise
from math import pi, sqrt, tan

import numpy as np
import pytest
from builders import (
    CANTILEVER,
    EI,
    EIZ,
    PLAIN,
    SECTIONS,
    WEIGHT,
    A,
    E,
    G,
    L,
    frame,
    line,
    member,
    nodal,
    on,
    run,
    span,
)
from scipy.optimize import brentq

from intrados import SolveError

EULER = pi**2 * EIZ / (2 * L) ** 2
GAPS = pytest.mark.parametrize("gap", [1e-6, 3e-4, 3e-3, 0.1])
PLACES = pytest.mark.parametrize("place", [0, 0.5, 1])
ALONG, ACROSS = np.array([0.48, 0.36, 0.8]), np.array([-0.6, 0.8, 0])


def spliced(gap, place, force, analysis, **keys):
    """A cantilever along no axis, with a piece `gap` long in it."""
    start = place * (L - gap)
    stations = sorted({round(s, 12) for s in (0, start, start + gap, L)})
    names = ["A", *map(str, range(len(stations) - 2)), "B"]
    nodes = {name: (s * ALONG).tolist() for name, s in zip(names, stations, strict=True)}
    members = {f"{a}-{b}": member(a, b, **keys) for a, b in pairwise(names)}
    load = nodal("B", **dict(zip(("fx", "fy", "fz"), force.tolist(), strict=True)))
    result = run(frame(nodes, members, CANTILEVER, [load], analyses={"it": analysis}))
    assert not result.warnings
    return result["it"]


@GAPS
@PLACES
def test_the_euler_load(gap, place):
    result = spliced(gap, place, -ALONG, {"type": "buckling", "load": "load"})
    assert result.factors[0] == pytest.approx(EULER, rel=1e-3)
    assert result.proved


@GAPS
@PLACES
def test_the_lowest_frequency(gap, place):
    root = brentq(lambda x: np.cos(x) * np.cosh(x) + 1, 1, 3)
    frequency = root**2 * sqrt(EIZ * 9.80665 / (WEIGHT * A)) / (2 * pi * L**2)
    assert spliced(gap, place, -ALONG, {"type": "modal"}).frequencies[0] == pytest.approx(frequency, rel=1e-3)


@GAPS
@PLACES
@pytest.mark.parametrize("kind", [{"type": "nonlinear"}, {"type": "path", "until": {"factor": 1}}])
def test_the_sway_of_a_beam_column(gap, place, kind):
    thrust, push = EULER / 2, 0.01
    result = spliced(
        gap, place, push * ACROSS - thrust * ALONG, kind | {"load": "load", "neglect": ["axial"]}
    )
    k, response = sqrt(thrust / EIZ), getattr(result, "response", result)
    assert response.displacement("B")[:3] @ ACROSS == pytest.approx(
        push * (tan(k * L) / k - L) / thrust, rel=1e-3
    )


def test_a_short_member_that_is_divided():
    result = spliced(3e-3, 1, -ALONG, {"type": "buckling", "load": "load"}, divisions=8)
    assert result.factors[0] == pytest.approx(EULER, rel=1e-3)


def test_a_short_length_keeps_its_own_flexibility_and_load():
    """It is fixed at both ends, so that nothing else helps: w a^4 / (384 EI), and w a^2 / 12."""
    a = 0.005
    supports = {"A": "fixed", "P": "fixed", "B": "fixed"}
    response = run(span(supports, line(fz=-1), nodes={"P": on(a / L), "Q": on(a / L / 2)}))["linear"]["load"]
    assert response.displacement("Q")[2] == pytest.approx(-(a**4) / (384 * EI), rel=1e-4, abs=0)
    assert response.value("My", member="beam", at=0) == pytest.approx(-(a**2) / 12, rel=1e-4)


def test_forces_that_rounding_hides_are_warned_of():
    nodes = {"A": [0, 0, 0], "B": [L, 0, 0], "C": [L + 1e-6, 0, 0]}
    members = {"beam": member("A", "B"), "one": member("B", "C"), "two": member("B", "C", section="heavy")}
    warnings = run(frame(nodes, members, CANTILEVER, [nodal("C", fz=-1)])).warnings
    assert any('very short length of member "one"' in one and "use one node" in one for one in warnings)


def with_stiff_arm(contrast, kind):
    tree = span(CANTILEVER, nodal("B", fx=-1), nodes={"C": [12.3, 0, 0.7]})
    tree["materials"]["other"] = {"E": E * contrast, "G": G * contrast}
    tree["sections"] = SECTIONS | {"other": PLAIN | {"material": "other"}}
    tree["members"]["arm"] = member("B", "C", section="other")
    return run(tree | {"plane": "xz", "analyses": {"it": {"type": kind, "load": "load"}}})["it"]


@pytest.mark.parametrize("contrast", 10 ** np.arange(5, 16, 0.5))
def test_a_proved_factor_is_right_however_stiff_a_part(contrast):
    try:
        result = with_stiff_arm(contrast, "buckling")
    except SolveError as error:
        refusal = str(error)
    else:
        right = result.factors[0] == pytest.approx(pi**2 * EI / (2 * L) ** 2, rel=2e-3)
        assert right if result.proved else any("rounding" in warning for warning in result.warnings)
        return
    assert contrast > 1e6
    assert "rounding" in refusal or "still changes" in refusal


@pytest.mark.parametrize("contrast", 10.0 ** np.arange(8, 17))
def test_rounding_is_never_called_buckling(contrast):
    try:
        said = f"{with_stiff_arm(contrast, 'nonlinear').reaction('A')[0]:.3f}"
    except SolveError as error:
        said = str(error)
    assert said == "1.000" or "rounding" in said


def test_thousands_of_elements_are_not_proved():
    tree = span(CANTILEVER, nodal("B", fx=-1), divisions=5000)
    result = run(tree | {"plane": "xz", "analyses": {"it": {"type": "buckling", "load": "load"}}})
    assert not result["it"].proved
    assert "rounding may have changed" in result.warnings[0]


@GAPS
def test_a_lane_passes_over_a_short_member(gap):
    nodes = {"A": [0, 0, 0], "P": [L / 2, 0, 0], "Q": [L / 2 + gap, 0, 0], "B": [L, 0, 0]}
    members = {a + b: member(a, b) for a, b in pairwise(nodes)}
    analyses = {"it": {"type": "moving", "lane": list(members), "vehicle": {"axles": [1]}}}
    result = run(frame(nodes, members, {"A": "hinged", "B": "pinned"}, analyses=analyses))["it"]
    assert result.extreme("My", "max", member="AP", at=1).value == pytest.approx(L / 4, rel=1e-5)

"""Nettleton's exact formulas, corrected, meet the solver to 0.01% under their own assumptions."""

import math

import numpy as np
import pytest
from builders import ALPHA, EI, EIZ, GJ, IY, A, circle, line, parabola, point, run, solve, span, value

from intrados.verification import nettleton as n

SPAN, RISE = 60.0, 10.0
ARCH = {"span": SPAN, "rise": RISE}
WARMING, STRAIN = {"type": "temperature", "change": 30}, 30 * ALPHA
each_form = pytest.mark.parametrize("form", ["two-hinged", "fixed"])


def near(expected):
    return pytest.approx(expected, rel=1e-4)


def arch(form, load, axis=None, **keys):
    end = "fixed" if form == "fixed" else "hinged"
    return span({"A": end, "B": end}, load, end=(SPAN, 0, 0), axis=axis or parabola(RISE), **keys)


def secant(form, load):
    return solve(arch(form, load, vary="secant"), "axial")


@each_form
def test_temperature_and_the_elastic_centre_at_two_thirds(form):
    found = secant(form, WARMING)
    thrust = n.temperature_thrust(form=form, rise=RISE, stiffness=EI, strain=STRAIN)
    assert found.value("fx", node="A") == near(thrust)
    for at in (0, 0.25, 0.5):
        moment = n.thrust_moment(form=form, thrust=thrust, rise=RISE, height=4 * RISE * at * (1 - at))
        assert value(found, "My", at) == pytest.approx(moment, rel=1e-4, abs=1e-8)
    assert value(found, "uz", 0.5) == near(n.exact_crown_rise(form=form, strain=STRAIN, **ARCH))


@each_form
def test_thrust_of_loads(form):
    for half in (False, True):
        found = secant(form, line(fz=-7, per="projection", between=(0, 0.5 if half else 1)))
        assert found.value("fx", node="A") == near(n.uniform_thrust(load=7, half_span=half, **ARCH))
    for at in (0.25, 0.5):
        found = secant(form, point(at, fz=-7))
        assert found.value("fx", node="A") == near(n.exact_point_thrust(form=form, at=at, load=7, **ARCH))


@each_form
def test_rib_shortening_with_secant_area(form):
    places = np.linspace(0, 1, 41).tolist()
    tree = arch(form, line(fz=-7, per="projection"), vary="secant", section=[[at, str(at)] for at in places])
    secants = {str(at): math.hypot(1, 4 * RISE / SPAN * (1 - 2 * at)) for at in places}
    tree["sections"] = {
        name: {"material": "steel", "A": A / 100 * s, "Iy": IY} for name, s in secants.items()
    }
    rib = {"form": form, "rise": RISE, "gyration": math.sqrt(100 * IY / A)}
    rigid = n.uniform_thrust(load=7, **ARCH)
    loss = n.shortening_thrust(thrust=rigid, **rib) * n.extensible_factor(span=SPAN, **rib)
    assert solve(tree | {"plane": "xz"}).value("fx", node="A") - rigid == near(loss)


@pytest.mark.parametrize("form", ["three-hinged", "two-hinged", "fixed"])
@pytest.mark.parametrize("ratio", [0.1, 0.4])
def test_length_factors(form, ratio):
    shape = {"span": SPAN, "rise": ratio * SPAN}
    hinge = {"hinges": [0.5]} if form == "three-hinged" else {}
    tree = arch(form, line(fz=-1, per="projection"), parabola(ratio * SPAN), divisions=96, **hinge)
    analysis = {"type": "buckling", "load": "load", "neglect": ["axial"]}
    factor = run(tree | {"plane": "xz", "analyses": {"k": analysis}})["k"].factors[0]
    length = n.length_factor(form=form, **shape) * n.half_length(**shape)
    thrust = n.uniform_thrust(load=factor, **shape) * n.quarter_secant(**shape)
    assert thrust == near(n.euler_load(stiffness=EI, effective_length=length))


RADIUS, BETA = n.circle_radius(**ARCH), n.circle_half_angle(**ARCH)


def test_wind_on_a_circular_beam_needs_both_shares():
    found = solve(arch("fixed", line(fy=3), circle(RISE)))
    wind = {"wind": 3, "radius": RADIUS}
    wind["crown_moment"] = n.wind_crown_moment(half_angle=BETA, stiffness_ratio=EIZ / GJ, **wind)
    assert value(found, "Mz", 0.5) == near(-wind["crown_moment"])
    assert value(found, "Mz", 0) == near(-n.wind_moment(angle=BETA, **wind))
    assert value(found, "T", 0) == near(n.wind_torque(angle=-BETA, **wind))
    bent, twisted = (
        wind | {"half_angle": BETA, "stiffness": EIZ},
        wind | {"half_angle": BETA, "torsion_stiffness": GJ},
    )
    assert value(found, "uy", 0.5) == near(n.bending_sway(**bent) + n.torsion_sway(**twisted))
    assert value(found, "uy", 0.5) != pytest.approx(n.bending_sway(**bent), rel=1e-2)
    assert value(found, "rx", 0.5) == near(-n.bending_roll(**bent) - n.torsion_roll(**twisted))


def test_off_centre_load_and_the_sign_of_its_crown_moment():
    found = solve(arch("fixed", line(fz=-3, per="projection", offset={"y": 2}), circle(RISE)))
    load = {"load": 3, "eccentricity": 2, "radius": RADIUS}
    load["crown_moment"] = n.eccentric_crown_moment(half_angle=BETA, stiffness_ratio=EIZ / GJ, **load)
    assert value(found, "Mz", 0.5) == near(-load["crown_moment"])
    assert value(found, "Mz", 0) == near(-n.eccentric_moment(angle=BETA, **load))
    assert value(found, "T", 0) == near(n.eccentric_torque(angle=-BETA, **load))

"""Curved members against the classical arch formulas and statics."""

import numpy as np
import pytest
from builders import (
    ALPHA,
    CANTILEVER,
    CLAMPED,
    EI,
    EIZ,
    GJ,
    WEIGHT,
    A,
    E,
    L,
    assert_close,
    circle,
    line,
    member,
    nodal,
    parabola,
    point,
    solve,
    span,
    value,
)

W, P, RISE, R = 6.0, 50.0, 2.0, L / 2
HINGED = {"A": "hinged", "B": "hinged"}
TEXTBOOK = {"axis": parabola(RISE), "vary": "secant"}


@pytest.mark.parametrize("rise", [RISE, -RISE])
@pytest.mark.parametrize("supports", [HINGED, CLAMPED], ids=["hinged", "fixed"])
def test_a_parabola_is_funicular_for_a_projected_load(supports, rise):
    d = solve(span(supports, line(fz=-W, per="projection"), axis=parabola(rise)), "axial").along("beam")
    assert_close(d.z, 4 * rise * d.at * (1 - d.at))
    assert_close(d.N, -W * L**2 / 8 / rise * np.hypot(1, 4 * rise / L * (1 - 2 * d.at)), 1e-8)
    assert np.abs(d.My).max() < 1e-8 * W * L**2


@pytest.mark.parametrize("k", [0.1, 0.5])
def test_thrust_of_a_point_load(k):
    hinged, fixed = (solve(span(ends, point(k, fz=-P), **TEXTBOOK), "axial") for ends in (HINGED, CLAMPED))
    assert hinged.reaction("A")[0] == pytest.approx(5 * P * L / 8 / RISE * (k - 2 * k**3 + k**4))
    assert fixed.reaction("A")[0] == pytest.approx(15 * P * L / 4 / RISE * k**2 * (1 - k) ** 2)


@pytest.mark.parametrize(
    "load", [{"type": "temperature", "change": 25}, {"type": "movement", "node": "B", "ux": -25 * ALPHA * L}]
)
def test_thrust_of_warmth_or_of_a_closing_span(load):
    hinged, fixed = (solve(span(ends, load, **TEXTBOOK), "axial") for ends in (HINGED, CLAMPED))
    assert hinged.reaction("A")[0] == pytest.approx(15 / 8 * EI * ALPHA * 25 / RISE**2)
    assert fixed.reaction("A")[0] == pytest.approx(45 / 4 * EI * ALPHA * 25 / RISE**2)


def test_semicircle_under_a_crown_load():
    response = solve(span(HINGED, point(0.5, fz=-P), axis=circle(R)), "axial")
    assert response.reaction("A")[0] == pytest.approx(P / np.pi)
    assert response.extremes("beam", "My")[2:] == pytest.approx((P * R * (0.5 - 1 / np.pi), 0.5))


@pytest.mark.parametrize("rise", [1.0, R, 20.0])
def test_a_circle_is_funicular_for_pressure(rise):
    radius = (R**2 + rise**2) / (2 * rise)
    d = solve(span(CLAMPED, line(fz=-W, axes="local"), axis=circle(rise)), "axial").along("beam")
    assert_close(np.hypot(d.x - R, d.z - rise + radius), np.full(101, radius))
    assert d.s[-1] == pytest.approx(2 * radius * np.arccos(1 - rise / radius))
    assert_close(d.N, np.full(101, -W * radius), 1e-8)


def test_a_projected_load_counts_an_overhang_twice():
    response = solve(span(HINGED, line(fz=-W, per="projection"), axis=circle(10)))
    assert response.reaction("A")[2] == pytest.approx(W * (6.25 + 1.25))


def test_positions_on_a_horseshoe():
    """Its radius is 6.25, and its centre is 3.75 above the chord."""
    beside = {"s": 6.25 * np.arcsin(0.6)}
    for at, x, z in ((0.2, 2, 3.75 + np.sqrt(6.25**2 - 9)), ({"x": 5}, 5, 10), (beside, -1.25, 3.75)):
        response = solve(span(CANTILEVER, point(at, fy=1), axis=circle(10)))
        assert_close(response.reaction("A")[3:], [z, 0, -x])


def test_quarter_circle_loaded_out_of_its_plane():
    tree = span(CANTILEVER, nodal("B", fz=-P), end=(R, R, 0), axis=circle(R - R / 2**0.5), up=[1, -1, 0])
    drop = P * R**3 * (np.pi / 4 / EIZ + (3 * np.pi / 4 - 2) / GJ)
    assert solve(tree).displacement("B")[2] == pytest.approx(-drop)


@pytest.mark.parametrize("plane", [{}, {"plane": "xz"}], ids=["space", "plane"])
@pytest.mark.parametrize("shape", [parabola, circle])
def test_three_hinged_arch(shape, plane):
    tree = span(
        HINGED, point(0.25, fz=-P), {"type": "temperature", "change": 30}, axis=shape(RISE), hinges=[0.5]
    )
    response = solve(tree | plane)
    assert_close(response.reaction("A"), [P * L / 8 / RISE, 0, 0.75 * P, 0, 0, 0], 1e-8)


def test_tied_arch():
    tree = span({"A": "hinged", "B": ["uy", "uz"]}, line(fz=-W, per="projection"), **TEXTBOOK)
    tree["members"]["tie"] = member("A", "B", kind="truss")
    pull = W * L**2 / 8 / RISE / (1 + 15 * EI / (8 * RISE**2 * E * 1e-3))
    assert value(solve(tree, "axial"), "N", 0.5, of="tie") == pytest.approx(pull)


def test_an_offset_arc_weighs_as_its_centroid_is_long():
    response = solve(span(HINGED, {"type": "self_weight"}, axis=circle(R), offset={"z": 0.5}))
    assert response.reaction("A")[2] == pytest.approx(WEIGHT * A * np.pi * (R + 0.5) / 2)

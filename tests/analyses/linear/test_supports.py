"""Springs, skewed supports and movements."""

import numpy as np
import pytest
from builders import CLAMPED, EA, EI, GJ, SIMPLE, E, L, assert_close, line, nodal, solve, span, value
from scipy.spatial.transform import Rotation

from intrados.model import FREEDOMS

W, P = 6.0, 50.0
SKEW = {"x": 20, "y": -35, "z": 110}
AXES = np.kron(np.eye(2), Rotation.from_euler("xyz", list(SKEW.values()), degrees=True).as_matrix())
SIN, COS = 0.5, 0.75**0.5


@pytest.mark.parametrize("k", [1e-3, 240.0, 1e15])
def test_a_cantilever_on_a_spring(k):
    response = solve(span({"A": "fixed", "B": {"springs": {"uz": k}}}, line(fz=-W)))
    assert response.reaction("B")[2] == pytest.approx(3 * W * L / 8 / (1 + 3 * EI / k / L**3))


@pytest.mark.parametrize("plane", [{}, {"plane": "xz"}], ids=["space", "plane"])
@pytest.mark.parametrize("k", [1.0, 2.4e4, 1e15])
def test_a_rotational_spring(k, plane):
    supports = {"A": {"fix": SIMPLE["A"], "springs": {"ry": k}}, "B": SIMPLE["B"]}
    response = solve(span(supports, line(fz=-W)) | plane)
    assert response.reaction("A")[4] == pytest.approx(-W * L**2 / 8 / (1 + 3 * EI / k / L))


def test_springs_on_skewed_axes():
    k = np.array([1e4, 2e4, 3e4, 4e5, 5e5, 6e5])
    support = {"springs": dict(zip(FREEDOMS, k.tolist(), strict=True)), "skew": SKEW}
    response = solve(span({"A": support}, nodal("B", fy=2, fz=-3, mx=5)))
    wrench = np.array([0, 2, -3, 5, 3 * L, 2 * L])
    assert_close(response.reaction("A"), -wrench)
    assert_close(response.displacement("A"), AXES @ (wrench @ AXES / k))


@pytest.mark.parametrize("plane", [{}, {"plane": "xz"}], ids=["space", "plane"])
@pytest.mark.parametrize("kind", ["beam", "truss"])
def test_a_roller_on_a_slope(kind, plane):
    supports = {"A": SIMPLE["A"], "B": {"fix": ["uy", "uz"], "skew": {"y": 30}}}
    response = solve(span(supports, line(fz=-W), kind=kind) | plane)
    pull = W * L / 2 * SIN / COS
    assert_close(response.reaction("B"), [pull, 0, W * L / 2, 0, 0, 0])
    slide = pull * L / (EA if kind == "beam" else E * 1e-3)
    assert_close(response.displacement("B")[:3], [slide, 0, -slide * SIN / COS])


def test_a_sloping_roller_that_is_lifted_against_its_spring():
    support = {"fix": ["uy", "uz"], "springs": {"ux": 1e5}, "skew": {"y": 30}}
    response = solve(span({"A": SIMPLE["A"], "B": support}, {"type": "movement", "node": "B", "uz": 0.01}))
    slide = -EA / L * 0.01 * SIN * COS / (1e5 + EA / L * COS**2)
    assert_close(response.displacement("B")[:3], [slide * COS + 0.01 * SIN, 0, 0.01 * COS - slide * SIN])
    assert_close(response.reaction("B")[:3], [EA / L * (slide * COS + 0.01 * SIN), 0, 0])


def test_a_skewed_support_moves_along_its_own_axes():
    moves = np.array([1, -2, 3, 0.4, 0.5, -0.6]) / 1000
    load = {"type": "movement", "node": "A", **dict(zip(FREEDOMS, moves.tolist(), strict=True))}
    response = solve(span({"A": {"fix": list(FREEDOMS), "skew": SKEW}}, load, offset={"z": 1}))
    shift, turn = (AXES @ moves).reshape(2, 3)
    assert_close(response.displacement("B"), [*(shift + np.cross(turn, [L, 0, 0])), *turn])
    assert np.abs(response.reaction("A")).max() < 1e-9


def test_settlement_and_turn_of_a_fixed_end():
    response = solve(span(CLAMPED, {"type": "movement", "node": "B", "uz": -0.01, "ry": 0.002}))
    moments = EI / L * np.array([-6 * 0.01 / L + 2 * 0.002, 6 * 0.01 / L - 4 * 0.002])
    assert_close([value(response, "My", at) for at in (0, 1)], moments)


def test_a_load_on_a_support_goes_straight_into_it():
    response = solve(span(CLAMPED, nodal("A", fz=-P, mx=3, offset=[1, 0, 0])))
    assert_close(response.reaction("A"), [0, 0, P, -3, -P, 0])
    assert not response.reaction("B").any()


def test_a_skew_bridge_is_clamped_by_torsion():
    """Bearing lines at 30 degrees to the square leave the ends free to turn only about them."""
    bearing = {"fix": ["uz", "rx"], "skew": {"z": 30}}
    supports = {"A": bearing | {"fix": ["ux", "uy", "uz", "rx", "rz"]}, "B": bearing}
    response = solve(span(supports, line(fz=-W)))
    assert value(response, "My", 0) == pytest.approx(-W * L**2 / 12 / (1 + EI / GJ * (COS / SIN) ** 2))

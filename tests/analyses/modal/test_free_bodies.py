"""The modes of a body that is unsupported, or partly so."""

import numpy as np
import pytest
from builders import CANTILEVER, EA, EI, EIZ, GJ, E, L, circle, frame, member, nodal, run, span
from scipy.optimize import brentq
from vibrating import GRAVITY, MASS, assert_frequencies, hertz, in_plane, modal, weightless

import intrados
from intrados import ModelError, SolveError

FREE_FREE = [brentq(lambda x: np.cos(x) * np.cosh(x) - 1, n * np.pi, (n + 1) * np.pi) for n in (1, 2, 3)]


def test_a_free_beam():
    found = in_plane(span({}), free=True, modes=3, neglect=["axial"])
    assert_frequencies(found, hertz(FREE_FREE))
    assert found.rigid_modes == 3
    assert found.proved
    assert found.modes[0].modal_mass == pytest.approx(MASS * L / 4, rel=2e-3)
    assert found.modes[0].mass_share_z == pytest.approx(0, abs=1e-9)


def test_a_free_beam_in_space_at_any_angle():
    found = modal(span({}, end=np.array([2, 3, 6]) * L / 7), free=True, modes=2)
    assert_frequencies(found, np.sort([*hertz(FREE_FREE), *hertz(FREE_FREE, EIZ)])[:2])
    assert found.rigid_modes == 6


def test_a_beam_on_one_pin():
    found = in_plane(span({"A": "pinned"}), free=True)
    assert_frequencies(found, hertz([brentq(lambda x: np.tan(x) - np.tanh(x), 3.5, 4.5)]))
    assert found.rigid_modes == 1


def test_a_free_ring():
    """Love's frequencies of a thin ring, in its plane and out of it; each comes twice."""
    radius, n = 30.0, np.array([2, 3, 4])
    halves = {"top": member("A", "B", axis=circle(radius)), "low": member("A", "B", axis=circle(-radius))}
    found = modal(frame({"A": [0, 0, 0], "B": [2 * radius, 0, 0]}, halves, {}), free=True, modes=6)
    waves = n * (n**2 - 1) / (2 * np.pi * radius**2 * np.sqrt(MASS))
    exact = [*waves * np.sqrt(EI / (n**2 + 1)), *waves * np.sqrt(EIZ / (n**2 + EIZ / GJ))]
    assert_frequencies(found, np.sort(exact).repeat(2)[:6])


def test_a_free_plate_with_no_poisson_effect_bends_as_a_beam():
    corners = {"A": [0, 0, 0], "B": [L, 0, 0], "C": [L, 1, 0], "D": [0, 1, 0]}
    plate = {"nodes": list(corners), "material": "steel", "thickness": 0.02}
    tree = frame(corners, {}, {}, plates={"p": plate})
    tree |= {"materials": {"steel": {"E": E, "nu": 0, "unit_weight": 78}}, "sections": {}}
    found = modal(tree, free=True, modes=2)
    assert_frequencies(found, hertz(FREE_FREE[:2], E * 0.02**3 / 12, 78 * 0.02 / GRAVITY), 5e-3)
    assert found.rigid_modes == 6


def test_two_masses_on_a_bar():
    tree = weightless(span({}, kind="truss", section="plain"))
    found = modal(tree | {"masses": {"A": {"weight": 10}, "B": {"weight": 30}}}, free=True)
    assert_frequencies(found, [np.sqrt(EA / L * GRAVITY * (1 / 10 + 1 / 30)) / (2 * np.pi)], 1e-6)
    assert found.rigid_modes == 5


def test_a_rigid_link_between_two_halves_changes_nothing():
    nodes = {"A": [0, 0, 0], "B": [L / 2, 0, 0], "C": [L / 2, 0, 1e-2], "D": [L, 0, 1e-2]}
    members = {"one": member("A", "B"), "link": member("B", "C", kind="rigid"), "two": member("C", "D")}
    assert_frequencies(in_plane(frame(nodes, members, {}), free=True), hertz(FREE_FREE[:1]))


def test_the_matrices_of_a_free_body_are_singular():
    tree = span({}, divisions=2) | {"analyses": {"modes": {"type": "modal", "free": True}}}
    m = intrados.matrices(intrados.load(tree))
    assert m.mass.shape == (18, 18)
    assert np.linalg.matrix_rank(m.elastic.toarray()) == 12


def test_a_forgotten_support_is_still_refused():
    with pytest.raises(SolveError, match="mechanism"):
        modal(span({}))
    both = {"modes": {"type": "modal", "free": True}, "first": {"type": "linear"}}
    with pytest.raises(SolveError, match="mechanism"):
        run(span({}, nodal("B", fz=-1)) | {"analyses": both})


def test_a_mechanism_within_is_still_refused():
    with pytest.raises(SolveError, match=r"mechanism.*not one part against another"):
        in_plane(span({}, hinges=[0.5]), free=True)


def test_a_rigid_motion_that_moves_no_mass_is_refused():
    with pytest.raises(SolveError, match="moves no mass"):
        modal(weightless(span({})) | {"masses": {"A": {"weight": 1}, "B": {"weight": 1}}}, free=True)


def test_free_needs_a_free_body_and_no_load():
    with pytest.raises(ModelError, match=r"free.*the supports hold"):
        modal(span(CANTILEVER), free=True)
    with pytest.raises(ModelError, match=r"initial.*needs supports"):
        modal(span({}, nodal("B", fz=-1)), free=True, initial="load")

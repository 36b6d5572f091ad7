"""Masses and rotary inertias at nodes, modal mass, and the mass matrix."""

import numpy as np
import pytest
from builders import CANTILEVER, EI, GJ, SIMPLE, WEIGHT, A, L, frame, member, nodal, run, span
from scipy.linalg import eigh
from vibrating import GRAVITY, MASS, PINNED, ROLLER, assert_frequencies, hertz, in_plane, modal, weightless

import intrados
from intrados import ModelError, SolveError

OWN = {"type": "self_weight"}


def tip(*loads, **mass):
    return weightless(span(CANTILEVER, *loads)) | {"masses": {"B": mass}}


def swings(flexibility, inertia):
    """Hertz, from the flexibility and the mass of a few degrees of freedom."""
    return np.sort(np.linalg.eigvals(np.dot(flexibility, inertia)).real ** -0.5) / (2 * np.pi)


BENDING = np.array([[L**3 / 3, L**2 / 2], [L**2 / 2, L]]) / EI


@pytest.mark.parametrize("turning", [{"gyration": [0, 2, 0]}, {"weight_inertia": [0, "200 kN*m^2", 0]}])
def test_a_body_on_a_cantilever(turning):
    found = in_plane(tip(weight=50, **turning), modes=2, neglect=["axial"])
    assert_frequencies(found, swings(BENDING, np.diag([50, 200]) / GRAVITY), 1e-5)
    assert found.mass == pytest.approx(50 / GRAVITY)


def test_an_offset_along_the_beam_adds_to_the_inertia_about_the_node():
    found = in_plane(tip(weight=50, offset=[1.5, 0, 0], gyration=[0, 2, 0]), modes=2, neglect=["axial"])
    assert_frequencies(found, swings(BENDING, np.array([[1, 1.5], [1.5, 4 + 1.5**2]]) * 50 / GRAVITY), 1e-5)


def test_a_flywheel_with_no_weight_and_its_modal_mass():
    (mode,) = modal(tip(weight_inertia=[30, 0, 0])).modes
    assert mode.frequency == pytest.approx(np.sqrt(GJ / L * GRAVITY / 30) / (2 * np.pi))
    assert mode.modal_mass == pytest.approx(30 / GRAVITY)


def test_a_mass_weighs_in_self_weight_and_counts_once():
    tree = tip(OWN, nodal("B", fz=-10), weight=50, offset=[1, 0, 0])
    assert run(tree)["linear"]["load"].reaction("A")[[2, 4]] == pytest.approx([60, -60 * L - 50])
    assert modal(tree, mass={"load": 1.5}).mass == pytest.approx(65 / GRAVITY)
    assert modal(tree, mass={"load": 1.5}, member="beam").mass == pytest.approx(65 / GRAVITY)


def test_self_weight_part_by_part_leaves_the_masses_out_and_says_so():
    result = run(tip(OWN | {"members": ["beam"]}, weight=50))
    assert result["linear"]["load"].reaction("A")[2] == 0
    assert "weigh only in a self_weight load that has no `members`" in result.warnings[0]


def test_a_variant_weighs_its_own_mass():
    model = intrados.load(tip(OWN, weight="w") | {"parameters": {"w": 5}})
    for one in (5, 7, 9):
        assert intrados.run(model.with_parameters(w=one))["linear"]["load"].reaction("A")[2] == pytest.approx(
            one
        )


def test_a_mass_comes_with_its_node_and_weighs_once():
    nodes = {"A": [0, 0, 0], "B": [L, 0, 0], "C": [2 * L, 0, 0]}
    tree = weightless(frame(nodes, {"one": member("A", "B"), "two": member("B", "C")}, CANTILEVER))
    stages = [{"name": "first", "add": ["one"]}, {"name": "second", "add": ["two"]}]
    tree |= {"plane": "xz", "masses": {"B": {"weight": 0.5}, "C": {"weight": 0.2, "gyration": [0, 1, 0]}}}
    tree["analyses"] = {"build": {"type": "stages", "stages": stages, "self_weight": True}} | {
        name: {"type": "modal", "after": {"analysis": "build", "stage": name}} for name in ("first", "second")
    }
    result = run(tree)
    for name, weight in (("first", 0.5), ("second", 0.7)):
        assert result["build"][name].reaction("A")[2] == pytest.approx(weight)
        assert result[name].mass == pytest.approx(weight / GRAVITY)
    assert_frequencies(result["first"], swings(BENDING[:1, :1], [[0.5 / GRAVITY]]))


@pytest.mark.parametrize(
    ("mass", "words"),
    [
        ({}, "has no size"),
        ({"weight": -1}, "zero or more"),
        ({"weight": "500 kg"}, "kgf"),
        ({"weight_inertia": [1, 1, 1], "offset": [0, 0, 1]}, "needs a weight"),
        ({"weight": 1, "weight_inertia": [1, 1, 1], "gyration": [1, 1, 1]}, "remove one of them"),
    ],
)
def test_bad_masses(mass, words):
    with pytest.raises(ModelError, match=f"masses.B.*{words}"):
        intrados.load(tip(**mass))


def test_rotary_inertia_on_a_pinned_joint_is_refused():
    tree = span({"A": "pinned", "B": ["uy", "uz"]}, kind="truss", section="wire")
    with pytest.raises(SolveError, match="nothing holds the mass"):
        modal(tree | {"masses": {"B": {"weight": 1, "gyration": [1, 1, 1]}}})


def test_modal_mass_is_for_a_largest_translation_of_one():
    asked = {"m": {"analysis": "modes", "value": "modal_mass", "mode": 2}}
    result = run(span(ROLLER) | {"plane": "xz", "analyses": {"modes": {"type": "modal"}}, "outputs": asked})
    assert result.outputs["m"] == pytest.approx(MASS * L / 2, rel=1e-3)
    assert in_plane(span(CANTILEVER)).modes[0].modal_mass == pytest.approx(MASS * L / 4, rel=2e-3)
    string = modal(span(PINNED, kind="truss", section="plain"), member="beam")
    assert string.modes[0].modal_mass == pytest.approx(MASS * L / 2)


def test_the_mass_matrix_gives_the_frequencies_of_a_beam():
    load = {"type": "line", "member": "beam", "fz": -WEIGHT * A}
    model = intrados.load(span(ROLLER, load, divisions=12) | {"plane": "xz"})
    for mass, times in ((None, 1), ({"load": 3}, 4)):
        m = intrados.matrices(model, mass=mass)
        lowest = np.sqrt(eigh(m.elastic.toarray(), m.mass.toarray(), eigvals_only=True)[0]) / (2 * np.pi)
        assert lowest == pytest.approx(hertz(np.pi, mass=times * MASS), rel=1e-4)
    with pytest.raises(ModelError, match=r"^mass\.lod"):
        intrados.matrices(model, mass={"lod": 1})


def test_the_mass_matrix_holds_the_masses_and_needs_unit_weights():
    m = intrados.matrices(intrados.load(tip(weight=50, gyration=[1, 2, 3])))
    rows = m.freedoms[m.nodes["B"]]
    assert m.mass.diagonal()[rows] * GRAVITY == pytest.approx([50, 50, 50, 50, 200, 450])
    tree = span(SIMPLE) | {"materials": {"steel": {"E": 2e8, "nu": 0.3}}}
    assert intrados.matrices(intrados.load(tree)).mass is None

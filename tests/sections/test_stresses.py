"""Stresses, kern moments and the thrust line, against statics."""

import json

import numpy as np
import pytest
from builders import (
    CANTILEVER,
    IY,
    IZ,
    PLAIN,
    SECTIONS,
    SIMPLE,
    WEIGHT,
    A,
    E,
    L,
    assert_close,
    command,
    frame,
    line,
    member,
    nodal,
    parabola,
    point,
    run,
    solve,
    span,
    value,
)

import intrados
from intrados.analyses.runner import ready
from intrados.fem.results import stresses
from intrados.model import STRESS_VALUES

B, D = 0.2, 0.45  # the section "deep"
FIBRES = PLAIN | {"top": 0.1, "bottom": 0.3, "width": 0.25, "Wt": 2e-3}
TEE = {"material": "steel", "shape": "T", "depth": 0.5, "width": 0.4, "flange": 0.1, "web": 0.1}
ROUND = {"material": "steel", "shape": "circle", "diameter": 0.4}
TIP = nodal("B", fx=-900.0, fy=3.0, fz=-5.0, mx=7.0)  # at the root My = -50 and Mz = 30


def cantilever(section, *loads, **keys):
    return span(CANTILEVER, *(loads or [TIP]), section="it", **keys) | {"sections": {"it": section}}


def asking(tree, name, kind="linear", **keys):
    analysis = {"type": kind} | ({} if kind == "linear" else {"load": "load"})
    output = {"analysis": "it", "member": "beam", "at": 0, "value": name} | keys
    return tree | {"analyses": {"it": analysis}, "outputs": {"out": output}}


def test_every_value_at_the_root_of_a_cantilever():
    axial, top, bottom, left = -900 / A, 50 * 0.1 / IY, -50 * 0.3 / IY, -30 * 0.125 / IZ
    expected = {
        "stress_top": axial + top,
        "stress_bottom": axial + bottom,
        "stress_top_left": axial + top + left,
        "stress_top_right": axial + top - left,
        "stress_bottom_left": axial + bottom + left,
        "stress_bottom_right": axial + bottom - left,
        "stress_max": axial + top - left,
        "stress_min": axial + bottom + left,
        "stress_torsion": 7 / 2e-3,
        "kern_moment_top": (axial + bottom) * IY / 0.3,
        "kern_moment_bottom": -(axial + top) * IY / 0.1,
        "eccentricity": -50 / 900,
    }
    tree = cantilever(FIBRES)
    response, structure = solve(tree), ready(intrados.load(tree))
    diagram = response.along("beam")
    for name, figure in expected.items():
        assert value(response, name, 0) == pytest.approx(figure)
        assert getattr(diagram, name)[0] == pytest.approx(figure)
        assert run(asking(tree, name)).outputs["out"] == pytest.approx(figure)
    for name in set(stresses.LINEAR) & set(expected):
        found = stresses.coefficients(structure, name, np.array([0]), np.array([0.0]), np.array([True]))
        assert found[:, :6] @ [-900, -3, 5, 7, -50, 30] == pytest.approx([expected[name]])
    assert (diagram.kern_top[0], diagram.kern_bottom[0]) == pytest.approx((IY / A / 0.3, -IY / A / 0.1))


def test_a_thrust_at_the_upper_kern_point_leaves_the_bottom_unstressed():
    response = solve(cantilever(SECTIONS["deep"], nodal("B", fx=-100.0, offset=[0, 0, D / 6])))
    found = [
        value(response, name, 0.4)
        for name in ("eccentricity", "stress_bottom", "kern_moment_top", "stress_top")
    ]
    assert found == pytest.approx([D / 6, 0, 0, -200 / (B * D)], abs=1e-8)


def test_a_round_section_is_stressed_by_the_resultant_moment():
    response, modulus = solve(cantilever(ROUND)), np.pi * 0.4**3 / 32
    assert response.extremes("beam", "stress_min")[:2] == pytest.approx(
        (-900 / (np.pi * 0.04) - np.hypot(50, 30) / modulus, 0)
    )
    assert value(response, "stress_torsion", 0.5) == pytest.approx(7 / (2 * modulus))
    assert response.along("beam").stress_top_left is None


def test_the_underside_of_a_flange_can_govern():
    centroid = (0.04 * 0.2 + 0.04 * 0.45) / 0.08
    iy, iz = (0.1 * 0.4**3 + 0.4 * 0.1**3) / 12 + 0.08 * 0.125**2, (0.1 * 0.4**3 + 0.4 * 0.1**3) / 12
    response = solve(cantilever(TEE, nodal("B", fy=3.0, fz=0.5)), "warping")
    assert value(response, "stress_max", 0) == pytest.approx(-5 * (0.4 - centroid) / iy + 30 * 0.2 / iz)


def test_the_peak_stress_of_a_taper_lies_where_the_depth_has_doubled():
    tree = span(CANTILEVER, nodal("B", fz=-5.0), section=[[0, "root"], [1, "deep"]])
    response = solve(tree | {"sections": SECTIONS | {"root": SECTIONS["deep"] | {"depth": 4 * D}}})
    for name in ("stress_top", "stress_max"):
        found = response.extremes("beam", name)
        assert found.max == pytest.approx(5 * L / 3 * 6 / (B * 4 * D**2), rel=1e-7)
        assert found.max_at == pytest.approx(2 / 3, abs=1e-3)


def test_the_least_of_the_greatest_stress_lies_at_the_point_of_contraflexure():
    found = solve(cantilever(SECTIONS["deep"], nodal("B", fx=90.0, fz=-1.0, my=-3.7))).extremes(
        "beam", "stress_max"
    )
    assert found[:2] == pytest.approx((90 / (B * D), 0.63), rel=1e-4)


def test_a_step_has_two_sides():
    stations = [[0, "deep"], [0.437, "deep"], [0.437, "flat"], [1, "flat"]]
    response = solve(span(CANTILEVER, nodal("B", fz=-5.0), section=stations))
    expected = [5 * 5.63 * 6 / (B * D**2), 5 * 5.63 * 6 / (0.3 * 0.15**2)]
    assert [value(response, "stress_top", 0.437, side) for side in ("before", "after")] == pytest.approx(
        expected
    )
    diagram = response.along("beam")
    assert diagram.stress_top[np.isclose(diagram.at, 0.437)] == pytest.approx(expected)
    assert response.extremes("beam", "stress_top")[2:] == pytest.approx((expected[1], 0.437))


def test_secant_inertia_is_used_with_the_same_fibres():
    response = solve(cantilever(FIBRES, nodal("B", my=8.0), axis=parabola(2.5), vary="secant"))
    assert value(response, "stress_top", 0) == pytest.approx(0.8 / (IY * np.sqrt(2)))
    assert value(response, "stress_top", 0.5) == pytest.approx(0.8 / IY)
    assert response.along("beam").kern_top[0] == pytest.approx(IY * np.sqrt(2) / A / 0.3)


def test_factors_change_deflection_but_neither_weight_nor_stress():
    cracked = FIBRES | {"factors": {"Iy": 0.35, "A": 0.5}}
    response = solve(cantilever(cracked, {"type": "self_weight"}, nodal("B", fx=10.0)))
    assert value(response, "uz", 1) == pytest.approx(-WEIGHT * A * L**4 / (8 * 0.35 * E * IY))
    assert value(response, "ux", 1) == pytest.approx(10 * L / (0.5 * E * A))
    assert value(response, "stress_top", 0) == pytest.approx(10 / A + WEIGHT * A * L**2 / 2 * 0.1 / IY)


def test_a_bar_needs_no_fibres():
    tree = span({"A": "pinned", "B": ["uy", "uz"]}, nodal("B", fx=4.0), kind="truss")
    assert run(asking(tree, "stress_top_left")).outputs["out"] == pytest.approx(4 / 1e-3)


def test_a_beam_column_follows_the_secant_formula():
    thrust = 0.4 * np.pi**2 * E * IY / L**2
    ends = nodal("A", my=thrust * 0.01), nodal("B", fx=-thrust, my=-thrust * 0.01)
    tree = span(SIMPLE | {"A": "hinged", "B": ["uz"]}, *ends, section="it")
    tree |= {"plane": "xz", "sections": {"it": FIBRES | {"A": 100 * A}}}
    secant = 1 / np.cos(np.pi / 2 * np.sqrt(0.4))
    expected = -thrust / (100 * A) + thrust * 0.01 * secant * 0.3 / IY
    assert run(asking(tree, "stress_bottom", "nonlinear", at=0.5)).outputs["out"] == pytest.approx(
        expected, rel=1e-3
    )
    magnified = asking(tree, "eccentricity", "nonlinear", at=0.5, magnification=True)
    assert run(magnified).outputs["out"] == pytest.approx(secant, rel=1e-3)
    path = asking(tree, "stress_bottom", "path", at=0.5)
    path["analyses"]["it"]["until"] = {"factor": 1}
    assert run(path).outputs["out"] == pytest.approx(expected, rel=1e-3)


def test_a_stress_of_zero_converges_but_has_no_magnification():
    tree = cantilever(FIBRES, line(fz=-1.0))
    assert run(asking(tree, "stress_top", "nonlinear", at=1)).outputs["out"] == pytest.approx(0, abs=1e-3)
    with pytest.raises(intrados.SolveError, match="no magnification"):
        run(asking(tree, "stress_top", "nonlinear", at=1, magnification=True))


def test_no_thrust_has_no_eccentricity():
    tree = cantilever(FIBRES, nodal("B", fz=-5.0))
    with pytest.raises(intrados.SolveError, match='N of member "beam" is zero there'):
        run(asking(tree, "eccentricity"))
    assert np.isnan(solve(tree).along("beam").eccentricity).all()
    with pytest.raises(intrados.SolveError, match="somewhere along it"):
        solve(cantilever(FIBRES, line(fx=1.0), nodal("B", fx=-4.0, fz=1.0))).extremes("beam", "eccentricity")


RIGID = frame({"A": [0, 0, 0], "B": [1, 0, 0]}, {"beam": member("A", "B", kind="rigid")}, CANTILEVER, [TIP])


@pytest.mark.parametrize(
    ("tree", "name", "words"),
    [
        (cantilever(PLAIN), "stress_top", "add depth"),
        (cantilever(PLAIN | {"depth": 1}), "stress_max", "add width"),
        (cantilever(PLAIN | {"depth": 1}), "stress_top_left", "add width"),
        (cantilever(PLAIN), "stress_torsion", "add Wt"),
        (cantilever(ROUND), "stress_top_left", "no corners"),
        (span({"A": "pinned", "B": "pinned"}, nodal("B", fx=1), kind="truss"), "kern_moment_top", "only N"),
        (RIGID, "stress_top", "is rigid"),
    ],
)
def test_a_stress_that_the_section_cannot_give_is_refused(tree, name, words):
    with pytest.raises(intrados.ModelError, match=rf"outputs\.out\.value.*{words}"):
        intrados.load(asking(tree, name))
    with pytest.raises(intrados.ModelError, match=words):
        value(solve(tree), name, 0)


def test_the_command_line_shows_stresses(tmp_path):
    file = tmp_path / "beam.json"
    file.write_text(json.dumps(cantilever(FIBRES)))
    table = command("run", file).output.partition("Stresses [")[2]
    assert "-107500" in table
    found = json.loads(command("run", file, "--json").output)["analyses"]["linear"]["loads"]["load"][
        "extremes"
    ]["beam"]
    assert (found["stress_min"]["min"], found["eccentricity"]["min"]) == pytest.approx((-107500, -50 / 900))


def test_extremes_agree_with_a_dense_diagram_of_a_curved_taper():
    sections = {"first": TEE, "last": TEE | {"depth": 0.9, "width": 0.7}}
    loads = nodal("B", fx=-300.0), line(fy=2.0, fz=-9.0, mx=1.0), point(0.3, fz=40.0, fy=-15.0)
    tree = span(
        {"A": "fixed", "B": ["uy", "uz"]}, *loads, axis=parabola(0.5), section=[[0, "first"], [1, "last"]]
    )
    response = solve(tree | {"sections": sections})
    diagram = response.along("beam", 2001)
    for name in (name for name in STRESS_VALUES if "fill" not in name):
        found, dense = response.extremes("beam", name), getattr(diagram, name)
        assert_close([found.min, found.max], [dense.min(), dense.max()], 1e-3)

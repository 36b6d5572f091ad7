"""The warning of an elastic stress far past the strength of its material."""

import re

import numpy as np
import pytest
from builders import CANTILEVER, IY, SECTIONS, SIMPLE, A, L, frame, line, member, nodal, run, span

YIELD, CRUSH = 250e3, 30e3
MATERIALS = {
    "steel": {"E": 2e8, "nu": 0.3, "yield_stress": YIELD},
    "concrete": {"E": 2.5e7, "nu": 0.2, "compressive_strength": CRUSH},
}
BLOCK = {"material": "concrete", "shape": "rectangle", "width": 1.0, "depth": 1.0}
W, WZ = 0.2 * 0.45**2 / 6, 0.45 * 0.2**2 / 6  # of the section "deep"
LINEAR = {"type": "linear"}


def warned(tree, analysis=LINEAR, sections=None, **tables):
    tables |= {"materials": MATERIALS, "sections": SECTIONS | (sections or {}), "analyses": {"a": analysis}}
    return [warning for warning in run(tree | tables).warnings if "strength" in warning]


def stress_in(warnings):
    (warning,) = warnings
    return pytest.approx(float(re.search(r"reaches (\S+)", warning)[1]), rel=2e-3)


def bent(times, **keys):
    """A simple span whose greatest stress is this many times the yield stress."""
    return span(SIMPLE, line(fz=-8 * times * YIELD * W / L**2), section="deep", **keys)


def test_it_names_the_place_the_stress_and_the_strength():
    assert warned(bent(1.24)) == []
    (warning,) = warned(bent(1.26))
    assert re.search(r'member "beam" at 0.5 reaches -?3.15e\+05 kN/m², which is 1.26 times', warning)
    assert 'strength of material "steel", 2.5e+05 kN/m² (load "load", first order)' in warning


@pytest.mark.parametrize(("times", "count"), [(1.45, 0), (1.55, 1)])
def test_a_corner_may_go_further(times, count):
    assert len(warned(span(CANTILEVER, nodal("B", fy=times * YIELD * WZ / L), section="deep"))) == count


@pytest.mark.parametrize("kind", ["beam", "truss", "cable"])
def test_a_section_by_properties_has_its_mean_stress(kind):
    tree = span(SIMPLE, nodal("B", fx=2 * YIELD * A), kind=kind, section="plain")
    assert stress_in(warned(tree)) == 2 * YIELD


def test_an_unknown_fibre_is_at_the_radius_of_gyration():
    tree = span(CANTILEVER, nodal("B", fx=1, fz=200))
    assert stress_in(warned(tree)) == 200 * L * np.sqrt(IY / A) / IY


def test_a_taper_is_worst_where_theory_says():
    """A cantilever whose depth falls to a third is worst where that is twice the tip's."""
    tip = {"tip": SECTIONS["deep"] | {"depth": 0.15}}
    (warning,) = warned(
        span(CANTILEVER, nodal("B", fx=1, fz=400), section=[[0, "deep"], [1, "tip"]]), LINEAR, tip
    )
    assert stress_in([warning]) == 400 * L / 2 / (0.2 * 0.3**2 / 6)
    assert float(re.search(r" at (\S+) reaches", warning)[1]) == pytest.approx(0.5, abs=0.01)


def test_concrete_is_checked_only_in_compression():
    def found(force):
        return warned(span(CANTILEVER, nodal("B", fx=force), section="block"), LINEAR, {"block": BLOCK})

    assert (found(2 * CRUSH), stress_in(found(-2 * CRUSH))) == ([], -2 * CRUSH)


@pytest.mark.parametrize("shape", ["rectangle", "circle"])
def test_reinforcement_has_its_own_strength(shape):
    if shape == "circle":
        section, faces = {"material": "concrete", "shape": shape, "diameter": 1.0}, ["around"] * 2
        area, inertia = np.pi / 4, np.pi / 64 + 7 * 0.02 * 0.4**2 / 2
    else:
        section, faces, area, inertia = BLOCK, ["top", "bottom"], 1.0, 1 / 12 + 7 * 0.02 * 0.4**2
    bars = {"material": "steel", "layers": [{"face": face, "area": 0.01, "cover": 0.1} for face in faces]}
    tree = span(CANTILEVER, nodal("B", fx=4e4, my=2e3), section="block")
    found = warned(tree, LINEAR, {"block": section | {"reinforcement": bars}})
    assert stress_in(found) == 8 * (4e4 / (area + 7 * 0.02) + 2e3 * 0.4 / inertia)
    assert 'reinforcement of member "beam"' in found[0]


@pytest.mark.parametrize(
    ("analysis", "times"),
    [
        ({"type": "nonlinear", "load": "load"}, 2),
        ({"type": "path", "load": "load", "until": {"factor": 1.5}}, 3),
    ],
)
def test_second_order_states(analysis, times):
    assert stress_in(warned(span(SIMPLE, nodal("B", fx=2 * YIELD * A)), analysis)) == times * YIELD


def test_a_stage_that_the_finished_structure_hides():
    nodes = {"A": [0, 0, 0], "B": [L, 0, 0], "C": [2 * L, 0, 0]}
    members = {"later": member("B", "C", section="flat"), "beam": member("A", "B", section="deep")}
    stages = [
        {"name": "launch", "add": ["beam"], "apply": ["load"]},
        {"name": "clear", "add": ["later"], "apply": ["off"]},
    ]
    tree = frame(nodes, members, CANTILEVER, [nodal("B", fx=1, fz=-2 * YIELD * W / L)])
    found = warned(tree, {"type": "stages", "stages": stages}, combinations={"off": {"load": -1}})
    assert stress_in(found) == 2 * YIELD
    assert 'member "beam" at 0 ' in found[0]
    assert 'stage "launch"' in found[0]


@pytest.mark.parametrize(("length", "times", "count"), [(1, 0.5, 0), (1, 2, 1), (30, 2, 0)])
def test_a_buckling_factor_misleads_only_if_the_load_itself_crushes(length, times, count):
    """The short column's Euler stress is far past yield, and the long one buckles while it is elastic."""
    tree = span(SIMPLE, nodal("B", fx=-times * YIELD * A), end=(length, 0, 0))
    assert len(warned(tree, {"type": "buckling", "load": "load"})) == count


def test_the_stress_that_an_envelope_is_asked_for():
    outputs = {"worst": {"analysis": "a", "member": "beam", "value": "stress_bottom", "extreme": "max"}}
    found = warned(bent(1), {"type": "design", "always": {"load": 2}}, outputs=outputs)
    assert stress_in(found) == 2 * YIELD

"""`gradient_y`, against closed forms and against `gradient_z` on the same section rolled a quarter turn."""

import numpy as np
import pytest
from builders import (
    ALPHA,
    CANTILEVER,
    CLAMPED,
    EIZ,
    SECTIONS,
    L,
    assert_close,
    circle,
    line,
    parabola,
    run,
    solve,
    span,
)

from intrados import ModelError, load
from intrados.verification import checking

SUN = {"type": "temperature", "gradient_y": 20}
CURVATURE = ALPHA * 20
TURNED = {
    f"{name} turned": SECTIONS[name] | {"width": SECTIONS[name]["depth"], "depth": SECTIONS[name]["width"]}
    for name in ("deep", "flat")
}


def test_a_cantilever_curves_away_from_its_warm_side():
    tip = solve(span(CANTILEVER, SUN)).displacement("B")
    assert_close(tip, [0, -CURVATURE * L**2 / 2, 0, 0, 0, -CURVATURE * L])


def test_a_clamped_beam_has_its_cool_side_stretched():
    response = solve(span(CLAMPED, SUN, SUN))
    assert response.value("Mz", member="beam", at=0.3) == pytest.approx(2 * EIZ * CURVATURE)
    assert response.value("uy", member="beam", at=0.3) == pytest.approx(0, abs=1e-12)


def test_a_large_gradient_rolls_a_beam_into_an_arc():
    tree = span(CANTILEVER, SUN | {"gradient_y": 1 / (ALPHA * L)})
    tip = run(tree | {"analyses": {"a": {"type": "nonlinear", "load": "load"}}})["a"].displacement("B")
    assert_close(tip, [L * (np.sin(1) - 1), L * (np.cos(1) - 1), 0, 0, 0, -1], 1e-3)


HALVES = [
    {"name": "half", "add": [{"member": "beam", "to": 0.5}], "apply": ["load"]},
    {"name": "whole", "add": [{"member": "beam", "from": 0.5}], "apply": ["load"], "creep": 1.5},
]


@pytest.mark.parametrize(
    ("analysis", "output"),
    [
        ({"type": "linear"}, {}),
        ({"type": "nonlinear", "load": "load"}, {}),
        ({"type": "path", "load": "load", "until": {"factor": 2}}, {}),
        ({"type": "design", "reversible": {"load": 1.5}}, {"extreme": "max"}),
        ({"type": "stages", "stages": HALVES}, {"stage": "whole"}),
    ],
    ids=lambda given: given.get("type", ""),
)
def test_it_is_the_other_gradient_of_a_rolled_section(analysis, output):
    def found(heat, roll, suffix):
        taper = [[0, f"deep{suffix}"], [1, f"flat{suffix}"]]
        tree = span(CLAMPED, heat, end=(9, 2, 1), axis=circle(2), section=taper, roll=roll, divisions=8)
        tree["materials"]["steel"]["creeps"] = True
        place = {"analysis": "a", "member": "beam", "at": 0.4, **output}
        outputs = {value: place | {"value": value} for value in ("ux", "uy", "uz")}
        tables = {"sections": SECTIONS | TURNED, "analyses": {"a": analysis}, "outputs": outputs}
        return list(run(tree | tables).outputs.values())

    assert_close(found(SUN, 25, ""), found({"type": "temperature", "gradient_z": 20}, -65, " turned"), 1e-6)


def test_in_a_plane_model_it_bends_only_a_section_on_its_side():
    tip = solve(span(CANTILEVER, SUN, roll=90) | {"plane": "xz"}).displacement("B")
    assert tip[2] == pytest.approx(-CURVATURE * L**2 / 2)
    with pytest.raises(ModelError, match=r"gradient_y: .*out of the XZ plane"):
        solve(span(CANTILEVER, SUN) | {"plane": "xz"})


def test_it_is_refused_on_bars_alone():
    with pytest.raises(ModelError, match=r"gradient_y: bends only beams"):
        solve(span(CLAMPED, SUN, kind="truss"))


def test_the_hand_check_says_that_it_leaves_the_gradient_out():
    tree = span(CLAMPED, line(fz=-1), axis=parabola(2))
    tree["cases"]["sun"] = {"loads": [SUN | {"change": 10}]}
    found = repr(checking.check(load(tree), dead="load", temperature="sun"))
    assert "the load also has a gradient of temperature" in found


def test_it_may_be_in_the_load_that_a_camber_is_found_for():
    def thrust(heat, roll, section):
        camber = {"type": "camber", "members": ["beam"], "load": "load"}
        pins = {"A": "fixed", "B": "pinned"}
        tree = span(pins, heat, line(fz=-1), camber, axis=parabola(2), roll=roll, section=section)
        return solve(tree | {"sections": SECTIONS | TURNED}).reaction("A")

    assert_close(thrust(SUN, 90, "deep turned"), thrust({"type": "temperature", "gradient_z": 20}, 0, "deep"))

"""Warnings of axes that are unlikely to be meant. The mend that each gives must work."""

import json
import re

import pytest
from builders import CANTILEVER, CLAMPED, EI, SECTIONS, circle, line, nodal, run, solve, span

SHAPES = SECTIONS | {
    "round": {"material": "steel", "shape": "circle", "diameter": 0.3},
    "square": {"material": "steel", "shape": "rectangle", "width": 0.3, "depth": 0.3},
    "tee": {"material": "steel", "shape": "T", "width": 0.3, "depth": 0.4, "flange": 0.03, "web": 0.02},
}


def warned(end, *loads, **keys):
    return run(span(CLAMPED, *loads, end=end, **keys) | {"sections": SHAPES}).warnings


@pytest.mark.parametrize("end", [(0, 0.006, 5), (0, -0.025, 5), (0.02, 0.02, 5), (0, 0.5, 5), (0, 0.025, -5)])
def test_a_leaning_column_is_warned_of_and_mended(end):
    (warning,) = warned(end)
    assert warning.startswith('member "beam" is nearly upright')
    up = json.loads(re.search(r"up = (\[.*?\])", warning)[1])
    assert warned(end, up=up) == warned(end, roll=0) == ()
    mended, plumb = (
        solve(span(CANTILEVER, nodal("B", fx=1), end=tip, **keys))
        for tip, keys in ((end, {"up": up}), ((0, 0, end[2]), {}))
    )
    assert mended.displacement("B")[0] == pytest.approx(5**3 / 3 / EI, rel=0.02)
    moments = [one.value("My", member="beam", at=0) for one in (mended, plumb)]
    assert moments[0] == pytest.approx(moments[1], rel=0.02)


@pytest.mark.parametrize(
    ("end", "keys"),
    [
        ((0, 0.004, 5), {}),
        ((0.025, 0, 5), {"section": "tee"}),
        ((-0.025, 0, 5), {}),
        ((-0.5, 0, 5), {"section": "tee"}),
        ((0, 3, 5), {}),
        ((0, 0.025, 5), {"section": "round"}),
        ((0, 0.025, 5), {"section": "square", "release": {"end": ["My", "Mz"]}}),
        ((0, 0.025, 5), {"kind": "truss"}),
        ((0, 0.025, 5), {"up": [0, 0, 1]}),
    ],
)
def test_no_warning_where_the_turn_changes_nothing_or_is_chosen(end, keys):
    assert warned(end, **keys) == ()


@pytest.mark.parametrize(
    ("end", "loads", "keys"),
    [
        ((-0.025, 0, 5), [], {"section": "tee"}),
        ((-0.025, 0, 5), [], {"offset": {"z": 0.1}}),
        ((-0.025, 0, 5), [line(fz=1, axes="local")], {}),
        ((0, 0.025, 5), [], {"section": "round", "release": {"end": ["My"]}}),
        ((0, 0.025, 5), [{"type": "temperature", "gradient_y": 5}], {"section": "round"}),
        ((0, 0.025, 5), [], {"section": [[0, "deep"], [1, "square"]]}),
    ],
)
def test_what_else_makes_the_turn_matter(end, loads, keys):
    (warning,) = warned(end, *loads, **keys)
    assert "nearly upright" in warning


@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize("end", [(10, 0, 0), (-10, 0, 0.5)])
def test_a_girder_curved_in_plan_is_warned_of_and_mended(end, side):
    curved = {"axis": circle(0.01), "up": [0, side, 0]}
    (warning,) = warned(end, **curved)
    assert warning.startswith('member "beam" is curved in plan')
    roll = int(re.search(r"roll = (-?90)", warning)[1])
    assert warned(end, **curved, roll=roll) == warned(end, **curved, roll=0) == ()
    assert warned(end, **curved, section="round") == ()
    mended = solve(span(CANTILEVER, nodal("B", fz=-1), end=end, **curved, roll=roll))
    assert mended.displacement("B")[2] == pytest.approx(-(10**3) / 3 / EI, rel=0.01)
    assert mended.value("My", member="beam", at=0) == pytest.approx(-10, rel=0.01)


def test_a_leaning_arch_is_not_curved_in_plan():
    assert warned((10, 0, 0), axis=circle(2), up=[0, 1, 1]) == ()

"""One element is exact at every point, whatever its shape and its loads."""

import numpy as np
import pytest
from builders import CANTILEVER, CLAMPED, assert_close, circle, line, parabola, point, solve, span, value
from rod_theory import Rod

from intrados.model import FREEDOMS, SECTION_FORCES

PLACES = (0, 0.13, 0.5, 0.77, 1)
ASIDE = {"y": 0.25, "z": -0.4}
HAUNCHED = [[0, "deep"], [0.35, "flat"], [1, "deep"]]
STEPPED = [[0, "heavy"], [0.3, "heavy"], [0.3, "plain"], [1, "heavy"]]
MEMBERS = {
    "straight": {},
    "skew, rolled, soft in shear": {"end": (7, -4, 5), "roll": 35, "section": "soft"},
    "haunched": {"section": HAUNCHED, "up": [0.2, 1, 0.5]},
    "stepped": {"section": STEPPED},
    "straight, offset": {"end": (8, 3, -2), "offset": ASIDE, "roll": -70},
    "parabola, secant": {"axis": parabola(2.5), "vary": "secant"},
    "steep parabola on a slope": {"axis": parabola(12), "end": (8, 2, 4), "section": HAUNCHED},
    "hanging parabola, offset": {"axis": parabola(-3), "offset": ASIDE, "roll": 20, "section": STEPPED},
    "nearly flat circle": {"axis": circle(0.05)},
    "circle in plan": {"axis": circle(2), "up": [0, 1, 0], "section": "soft"},
    "horseshoe": {"axis": circle(8), "end": (10, 0, 2), "section": HAUNCHED},
    "hanging circle, offset": {"axis": circle(-3), "end": (6, 7, 1), "offset": ASIDE, "roll": 110},
}
LOADS = [
    point(0.3, fx=3, fy=-5, fz=-20, mx=4, my=-9, mz=6, offset=ASIDE),
    point(0.62, fx=-7, fy=2, fz=11, mx=-3, my=5, mz=8, axes="local"),
    line(between=(0.2, 0.9), fx=[1, -2], fy=[0, 3], fz=[-6, -1], mx=[2, 1], my=-1, mz=[0, 2]),
    line(between=(0, 0.55), fx=1.5, fy=[2, -1], fz=-4, my=[1, 3], axes="local", offset=ASIDE),
    line(between=(0.4, 1), fy=1, fz=[-2, 1], mx=1, axes="local", follower=True, offset=ASIDE),
    line(fx=2, fy=-1, fz=[-3, -5], per="projection"),
    {"type": "self_weight"},
    {"type": "temperature", "change": 4, "gradient_z": 25},
    {"type": "strain", "value": -2e-5},
]


def assert_values(response, expected):
    found = np.array([[value(response, name, at) for name in (*SECTION_FORCES, *FREEDOMS)] for at in PLACES])
    for kind in np.split(np.arange(12), 4):
        assert_close(found[:, kind], expected[:, kind], 1e-8)


@pytest.mark.parametrize("supports", [CANTILEVER, CLAMPED], ids=["cantilever", "clamped"])
@pytest.mark.parametrize("name", MEMBERS)
def test_any_number_of_elements_meets_the_rod_equations(name, supports):
    expected = Rod(span(supports, *LOADS, **MEMBERS[name])).values(PLACES)
    for divisions in (1, 2, 10):
        assert_values(solve(span(supports, *LOADS, **MEMBERS[name], divisions=divisions)), expected)


@pytest.mark.parametrize("neglect", [["axial"], ["shear"], ["axial", "shear"]], ids="+".join)
@pytest.mark.parametrize("divisions", [1, 7])
def test_neglected_strains_are_left_out_while_free_ones_act(neglect, divisions):
    tree = span(CLAMPED, *LOADS, axis=parabola(2), section=HAUNCHED, divisions=divisions)
    assert_values(solve(tree, *neglect), Rod(tree).values(PLACES, neglect))

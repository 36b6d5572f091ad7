"""Beam-and-slab decks, against statics and Katalenich's Johnson Creek bridge."""

import itertools
import math

import numpy as np
import pytest
from builders import assert_close, example_file
from frame_samples import GRID, SPINE, WEIGHT, E, carried, described, refused, respond, wrench

import intrados

SLAB = GRID["slab"]
BEAMS = {"section": "cross", "panels": 2}
CROSSINGS = {
    "slab": {"slab": SLAB | {"panels": 3}},
    "composite": {"slab": SLAB | {"panels": 3, "composite": True}},
    "beams": {"slab": None, "floor_beams": BEAMS},
    "both": {"slab": SLAB | {"panels": 3}, "floor_beams": BEAMS},
}


@pytest.mark.parametrize(
    ("spans", "skew", "crossing", "width"),
    list(itertools.product([[12], [7, 10, 7]], [0, -35], CROSSINGS, [None, 8])),
)
def test_a_deck_weighs_what_its_parts_do_and_rests_evenly(spans, skew, crossing, width):
    bridge = GRID | {"span": spans, "skew": skew, "width": width} | CROSSINGS[crossing]
    model, response = respond(described(bridge, {"type": "self_weight"}))
    length = sum(spans)
    volume = 4 * 0.4 * length + (crossing in ("slab", "both")) * 0.2 * (width or 6) * length
    volume += ("floor_beams" in bridge) * (2 * len(spans) + 1) * 0.15 * 6 / math.cos(math.radians(skew))
    assert_close(carried(model, response), wrench([0, 0, -WEIGHT * volume], [length / 2, 0, 0]))
    lifts = np.array(
        [[response.reaction(f"bearing{i}_{j}")[2] for j in range(len(spans) + 1)] for i in (1, 2, 3, 4)]
    )
    assert_close(lifts, lifts[::-1, ::-1] if skew else lifts[::-1], 1e-8)


def test_two_spans_are_continuous():
    tree = described(SPINE | {"span": [12, 12]}, {"type": "deck_line", "weight": 10}, plane="xz")
    _, response = respond(tree, "shear")
    assert response.value("My", member="stringer1_1", at=1) == pytest.approx(-10 * 12**2 / 8)
    assert response.value("fz", node="bearing1_1") == pytest.approx(1.25 * 10 * 12)


def test_the_obtuse_corners_of_a_skew_deck_carry_most():
    model, response = respond(described(GRID | {"skew": 40}, {"type": "self_weight"}))
    assert model.nodes["bearing4_0"] == pytest.approx((3 * math.tan(math.radians(40)), 3, 0))
    assert response.value("fz", node="bearing4_0") > 1.1 * response.value("fz", node="bearing1_0")


def test_a_floor_beam_shares_a_load_as_compatibility_says():
    """With no torsional stiffness, and a load where the floor beam crosses the middle of three stringers."""
    bridge = SPINE | {"stringers": {"section": "open", "count": 3, "spacing": 2}}
    bridge["floor_beams"] = {"section": "open", "panels": 2}
    tree = described(bridge, {"type": "point", "member": "stringer2_1", "at": 0.5, "fz": -100})
    tree["sections"]["open"] = {"material": "concrete", "A": 0.4, "Iy": 0.03, "Iz": 0.01, "J": 1e-10}
    stringer, beam = 12**3 / (48 * E * 0.03), 4**3 / (48 * E * 0.03)
    passed_on = 100 * stringer / (1.5 * stringer + beam)
    assert respond(tree, "shear")[1].value("fz", node="bearing1_0") == pytest.approx(passed_on / 4, rel=1e-6)


def test_katalenich_s_wheels_give_the_moment_of_statics_across_the_deck():
    model = intrados.load(example_file("katalenich-rolled-beam-deck"))
    wheels = [
        {"type": "point", "member": "stringer5_1", "at": {"x": x}, "fz": -force}
        for x, force in ((14.89, 22720), (28.89, 5680))
    ]
    _, response = respond(
        model.to_dict() | {"cases": {"load": {"loads": wheels}}, "combinations": {}, "outputs": {}}
    )
    moments = [response.value("My", member=name, at={"x": 14.89}) for name in model.groups["stringers"]]
    assert sum(moments) == pytest.approx(193_267, rel=2e-4)
    assert np.argmax(moments) == 4
    assert sum(response.value("fz", node=f"bearing{i}_1") for i in range(1, 10)) == pytest.approx(
        15_420, rel=2e-4
    )


@pytest.mark.parametrize(
    ("bridge", "plane", "fault"),
    [
        (GRID | {"span": []}, None, "bridge.span: list from 1 to 100 spans"),
        (GRID | {"width": 5}, None, "bridge.width: is 5, but the outer stringers are 6 apart"),
        (GRID | {"span": 1e-300}, None, "bridge.span: 1e-300 is not the size of a bridge"),
        (GRID | {"slab": None}, None, "bridge: nothing joins the stringers"),
        (GRID | {"skew": 90}, None, "bridge.skew: must be between -75 and 75"),
        (GRID | {"stringers": {"section": "girder", "count": 2}}, None, "bridge.stringers.spacing: two"),
        (GRID, "xz", "bridge.stringers.count: a plane model has one stringer"),
        (SPINE | {"slab": SLAB}, None, "bridge.slab: needs two stringers or more"),
        (SPINE | {"skew": 10}, None, "bridge.skew: needs two stringers or more"),
    ],
)
def test_a_deck_that_cannot_be_built_is_refused(bridge, plane, fault):
    (found,) = refused(described(bridge, plane=plane))
    assert found.startswith(fault)

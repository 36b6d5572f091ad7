"""Rigid frames, against closed forms, statics and symmetry."""

import itertools
import math

import numpy as np
import pytest
from builders import assert_close
from frame_samples import FRAME, WEIGHT, carried, described, refused, respond, wrench
from scipy.integrate import quad

import intrados
from intrados.sections.fibres import section_properties

HAUNCHED = FRAME | {"deck": {"depth": [[0, 1], [0.5, 0.6]]}, "legs": {"depth": [[0, 0.5], [1, 0.9]]}}
OF_SECTIONS = FRAME | {"deck": {"section": "girder"}, "legs": {"section": "cross"}, "material": None}
EARTH = {"type": "earth", "surface": 5, "fluid": 6}


@pytest.mark.parametrize("plane", ["xz", None])
@pytest.mark.parametrize(("footings", "a", "b"), [("hinged", 8, 12), ("pinned", 8, 12), ("fixed", 6, 12)])
def test_a_portal_has_the_knee_moment_of_the_handbooks(footings, a, b, plane):
    """M = w L² / (a k + b), with k = I(deck) h / (I(leg) L), and the inner face stretched when positive."""
    tree = described(FRAME | {"footings": footings}, {"type": "deck_pressure", "pressure": 2}, plane=plane)
    _, response = respond(tree, "axial", "shear")
    knees = [
        response.value("My", member=name, at=at)
        for name, at in (("left_leg1", 1), ("deck1", 0), ("right_leg1", 0))
    ]
    assert_close(knees, [-16 * 12**2 / (a * (0.6 / 0.7) ** 3 * 5 / 12 + b)] * 3, 1e-7)


@pytest.mark.parametrize(
    ("footings", "skew", "strips", "rise"),
    list(itertools.product(["fixed", "hinged", "rocking", "pinned"], [0, 35], [1, 2, 3], [0, 1.5])),
)
def test_a_frame_weighs_what_its_slabs_do_and_is_symmetric(footings, skew, strips, rise):
    bridge = HAUNCHED | {"footings": footings, "skew": skew, "strips": strips, "rise": rise, "panels": 3}
    model, response = respond(described(bridge, {"type": "self_weight"}))
    tan, cos = math.tan(math.radians(skew)), math.cos(math.radians(skew))
    length = quad(lambda t: math.hypot(12 / cos, 4 * rise * (1 - 2 * t)), 0, 1)[0]
    weight = WEIGHT * 8 * (2 * 5 * 0.7 + cos * length * 0.8)
    assert_close(carried(model, response), wrench([0, 0, -weight], [6, 6 * tan, 0]), 1e-8)
    left, right = response.reaction("left_footing"), response.reaction("right_footing")
    assert_close(left, right * [-1, -1, 1, -1, -1, 1], 1e-7)
    free = {"fixed": [], "hinged": [4], "rocking": [3, 4], "pinned": [3, 4, 5]}[footings]
    assert np.abs(left[free]).sum() < 1e-7 * weight


@pytest.mark.parametrize("footings", ["fixed", "hinged"])
@pytest.mark.parametrize("strips", [3, 4])
def test_a_square_grillage_under_even_loads_is_the_plane_frame(strips, footings):
    def reactions(count):
        earth = EARTH | {"members": ["left_leg"], "width": 8 / count, "toward": "+x"}
        bridge = HAUNCHED | {"rise": 1, "strips": count, "footings": footings}
        return respond(described(bridge, {"type": "self_weight"}, earth))[1].reaction("left_footing")

    assert_close(reactions(strips), reactions(1), 1e-8)


def test_earth_is_not_counted_on_every_strip():
    bridge = FRAME | {"strips": 4}
    earth = EARTH | {"members": ["left_leg"], "toward": "+x"}
    assert carried(*respond(described(bridge, earth | {"width": 2})))[0] == pytest.approx(6 * 5**2 / 2 * 8)
    (found,) = refused(described(bridge, earth | {"width": 8}))
    assert found.startswith("cases.load.loads[1].width: goes on each of 4 strips")
    assert found.endswith("give the width of one strip, 2")


def test_each_strip_of_a_grillage_has_half_the_torsional_stiffness_of_its_slab():
    model = intrados.load(described(FRAME | {"strips": 4, "panels": 4}))
    for member, width, depth in (("deck2", 2, 0.6), ("slab1_1", 3, 0.6), ("right_wall2_3", 2.5, 0.7)):
        name = model.members[member].section
        assert (
            pytest.approx(width * depth**3 / 6)
            == section_properties(model, name).J * model.sections[name].factors.J
        )


def test_a_haunch_is_a_parabola():
    bridge = FRAME | {"deck": {"depth": 0.6, "haunch": 1.2}}
    found = carried(*respond(described(bridge, {"type": "self_weight", "members": ["deck"]})))
    assert found[2] == pytest.approx(-WEIGHT * 8 * 12 * (0.6 + 0.6 / 3), rel=3e-4)


def test_stations_past_the_crown_are_not_mirrored():
    bridge = FRAME | {"deck": {"depth": [[0, 1], [1, 0.5]]}}
    found = carried(*respond(described(bridge, {"type": "self_weight", "members": ["deck"]})))
    assert_close(found, wrench([0, 0, -WEIGHT * 8 * 12 * 0.75], [12 * 4 / 9, 0, 0]))


@pytest.mark.parametrize(
    ("bridge", "plane", "fault"),
    [
        (FRAME | {"deck": {}}, None, "bridge.deck: give either a depth"),
        (FRAME | {"width": None}, None, "bridge.width: a deck or legs given by `depth` need"),
        (FRAME | {"material": "steel"}, None, 'bridge.material: there is no material "steel"'),
        (FRAME | {"legs": {"depth": [[0.5, 1], [0.2, 2]]}}, None, "bridge.legs.depth: the stations are out"),
        (FRAME | {"legs": {"depth": [[0, 1]]}}, None, "bridge.legs.depth: a taper needs two"),
        (FRAME | {"legs": {"depth": [[0, 1], [5, 2]]}}, None, "bridge.legs.depth[2][1]: must be a fraction"),
        (FRAME | {"deck": {"section": "girder", "haunch": 2}}, None, "bridge.deck.haunch: needs one `depth`"),
        (
            FRAME | {"deck": {"section": "girder"}, "strips": 2},
            None,
            "bridge.deck.section: only a solid slab",
        ),
        (OF_SECTIONS | {"material": "concrete"}, None, "bridge.material: has no effect"),
        (FRAME | {"height": 1e-9}, None, "bridge.height: 1e-09 is out of all proportion"),
        (FRAME | {"deck": {"depth": 1e20}, "strips": 2}, None, "bridge.deck.depth: 1e+20 is out of all"),
        (FRAME | {"panels": 4}, None, "bridge.panels: has no effect"),
        (FRAME | {"strips": 1000}, None, "bridge.strips: 1000 is past the limit"),
        (FRAME | {"skew": 20}, "xz", "bridge.skew: needs a model in space"),
        (FRAME | {"strips": 2}, "xz", "bridge.strips: needs a model in space"),
    ],
)
def test_a_frame_that_cannot_be_built_is_refused(bridge, plane, fault):
    (found,) = refused(described(bridge, plane=plane))
    assert found.startswith(fault)


@pytest.mark.parametrize("strips", [1, 4])
def test_fill_on_a_skew_frame_weighs_what_lies_on_its_plan(strips):
    bridge = {"type": "frame", "span": 14, "height": 6, "width": 10, "skew": 45, "strips": strips}
    bridge |= {"material": FRAME["material"], "deck": {"depth": 0.5}, "legs": {"depth": 0.6}}
    fill = {"type": "fill", "members": ["deck"], "surface": 7.25, "unit_weight": 20}
    (found,) = refused(described(bridge, fill | {"width": 10 / strips}))
    advised = float(found.split()[-1])
    assert carried(*respond(described(bridge, fill | {"width": advised})))[2] == pytest.approx(
        -20 * 14 * 10, rel=1e-5
    )

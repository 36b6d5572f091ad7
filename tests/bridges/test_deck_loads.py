"""Deck loads, against statics."""

import math

import numpy as np
import pytest
from builders import SIMPLE, assert_close, span
from frame_samples import FRAME, GRID, SPINE, carried, described, refused, respond, wrench

import intrados

CURVED = FRAME | {"rise": 1.5}
DECKS = {
    "spine": SPINE | {"width": 8},
    "two spans": GRID | {"span": [5, 7]},
    "skew beam": GRID | {"skew": 30},
    "curved": CURVED,
    "skew": FRAME | {"skew": 30},
    "curved skew": CURVED | {"skew": -30},
    "curved skew grillage": CURVED | {"skew": 30, "strips": 3, "panels": 3},
}
decks = pytest.mark.parametrize("bridge", DECKS.values(), ids=DECKS)


def centroid(bridge, y, low, high):
    """Of the line at `y` between two fractions of the deck; and the way along the deck, per unit of X."""
    x, tan = 12 * (low + high) / 2, math.tan(math.radians(bridge.get("skew", 0)))
    if bridge["type"] == "beam":
        return np.array([x + tan * y, y, 0]), np.array([1.0, 0, 0])
    mean = (low + high) / 2 - (low**2 + low * high + high**2) / 3
    return np.array([x, y + tan * x, 5 + 4 * bridge.get("rise", 0) * mean]), np.array([1, tan, 0])


@decks
@pytest.mark.parametrize("y", [None, (0.4, 4), (-3.2, -3.9)])
def test_a_pressure_acts_on_its_area_of_plan(bridge, y):
    load = {"type": "deck_pressure", "pressure": 5, "from": 0.1, "to": 0.65, "y": y}
    point, _ = centroid(bridge, np.mean(y or 0), 0.1, 0.65)
    weight = 5 * 0.55 * 12 * np.ptp(y or (-4, 4))
    assert_close(carried(*respond(described(bridge, load))), wrench([0, 0, -weight], point))


@decks
@pytest.mark.parametrize("y", [None, 0.7, -4])
def test_a_line_acts_on_its_length_of_plan(bridge, y):
    load = {"type": "deck_line", "weight": 9, "from": 0.3, "y": y}
    point, along = centroid(bridge, y or 0, 0.3, 1)
    weight = 9 * 0.7 * 12 * np.linalg.norm(along)
    assert_close(carried(*respond(described(bridge, load))), wrench([0, 0, -weight], point))


@decks
def test_braking_acts_along_the_roadway_at_its_height(bridge):
    load = {"type": "braking", "force": 300, "height": 1.8, "y": 3.5, "to": 0.8}
    point, along = centroid(bridge, 3.5, 0, 0.8)
    expected = wrench(300 * along / np.linalg.norm(along), point + np.array([0, 0, 1.8]))
    assert_close(carried(*respond(described(bridge, load))), expected)


def test_a_global_x_is_read_where_the_load_is():
    load = {"type": "deck_line", "weight": 1, "y": 2.5, "from": {"x": 4}, "to": {"x": 13}}
    assert_close(carried(*respond(described(GRID | {"skew": 30}, load))), wrench([0, 0, -9], [8.5, 2.5, 0]))


@pytest.mark.parametrize(
    ("load", "shares"),
    [
        ({"type": "deck_line", "weight": 8, "y": -0.5}, {"stringer2_1": 6, "stringer3_1": 2}),
        ({"type": "deck_line", "weight": 8, "y": 1}, {"stringer3_1": 8}),
        ({"type": "deck_line", "weight": 8, "y": 4}, {"stringer3_1": -4, "stringer4_1": 12}),
        (
            {"type": "deck_pressure", "pressure": 4},
            {"stringer1_1": 9, "stringer2_1": 7, "stringer3_1": 7, "stringer4_1": 9},
        ),
    ],
)
def test_stringers_share_a_load_by_the_lever_rule(load, shares):
    made = intrados.load(described(GRID, load)).cases["load"].loads
    assert {one.member: -one.fz for one in made} == pytest.approx(shares)


def test_an_eccentric_load_twists_a_spine():
    _, response = respond(described(SPINE, {"type": "deck_line", "weight": 10, "y": 1.5}))
    assert response.value("T", member="stringer1_1", at=0) == pytest.approx(-10 * 1.5 * 6)
    assert response.value("My", member="stringer1_1", at=0.5) == pytest.approx(10 * 12**2 / 8)


def test_a_plane_model_takes_centred_loads():
    loads = (
        {"type": "deck_pressure", "pressure": 2, "y": [-3, 3]},
        {"type": "braking", "force": 7, "height": 2},
    )
    expected = wrench([0, 0, -144], [6, 0, 0]) + wrench([7, 0, 0], [0, 0, 5 + 1 + 2])
    assert_close(carried(*respond(described(CURVED, *loads, plane="xz"))), expected)


@pytest.mark.parametrize(
    ("bridge", "keys", "plane", "fault"),
    [
        (GRID, {"y": [0, 4.1]}, None, ".y: lies off the deck, whose edges are at y = -4 and 4"),
        (GRID, {"y": [1, 1]}, None, ".y: the strip has no width"),
        (GRID, {"to": {"x": 12.5}}, None, ".to: lies off the deck, which runs from x = 0 to 12"),
        (GRID, {"from": {"s": 2}}, None, ".from: on a deck, give a fraction"),
        (GRID, {"from": 0.6, "to": 0.6}, None, ": `from` must come before `to`"),
        (SPINE, {}, None, ": the deck has no width"),
        (FRAME, {"y": [0, 4]}, "xz", ".y: a load off the line y = 0 twists the deck out of the plane"),
    ],
)
def test_a_load_that_cannot_act_is_refused_at_its_place(bridge, keys, plane, fault):
    loads = {"type": "deck_line", "weight": 1}, {"type": "deck_pressure", "pressure": 1, **keys}
    (found,) = refused(described(bridge, *loads, plane=plane))
    assert found.startswith(f"cases.load.loads[2]{fault}")


def test_loads_after_a_deck_load_keep_their_numbers():
    late = {"type": "point", "member": "stringer1_1", "at": {"x": 99}, "fz": -1}
    (found,) = refused(described(GRID, {"type": "deck_pressure", "pressure": 1}, late))
    assert found.startswith("cases.load.loads[2].at")


def test_a_deck_load_needs_a_bridge():
    (found,) = refused(span(SIMPLE, {"type": "deck_line", "weight": 1}))
    assert found.startswith("cases.load.loads[1]: it needs the deck of a [bridge]")

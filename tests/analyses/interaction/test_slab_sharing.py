"""A slab's part in the work of rib and deck, against statics."""

import json

import numpy as np
import pytest
from builders import assert_close, example, run

from intrados import ModelError, SolveError

SPAN, RISE, PANELS, WIDTH, PRESSURE = 60.0, 11.0, 6, 9.0, 5.0
HALF = {"type": "deck_pressure", "pressure": PRESSURE, "to": 0.5}
FULL = {"type": "deck_pressure", "pressure": PRESSURE}
PLACES = np.array([4.0, 10.0, 17.3, 30.0, 41.0, 55.5])


def bowstring(*loads, slab=None, deck=None, **analysis):
    tree = example("composite-tied-arch") | {"outputs": {}, "cases": {"load": {"loads": list(loads)}}}
    tree["bridge"] |= {"panels": PANELS}
    tree["bridge"]["deck"] |= deck or {}
    tree["bridge"]["deck"]["slab"] |= {"divisions": [12, 4], **(slab or {})}
    return tree | {"analyses": {"share": {"type": "interaction", "load": "load", **analysis}}}


def deck_arch(*loads, level=14, deck=None, **keys):
    """Three-hinged, so that statics gives its thrust."""
    tree = bowstring(*loads, **keys)
    bridge = tree["bridge"]
    del bridge["tie"], bridge["bracing"], bridge["deck"]["slab"]["joins_ties"]
    bridge["deck"] |= {"level": level, "section": "tie", "stringers": 2} | (deck or {})
    bridge["deck"] = {key: one for key, one in bridge["deck"].items() if one is not None}
    bridge["rib"] |= {"hinges": 3, "spacing": 6 if level > RISE else 10}
    bridge["columns"] = {"section": "brace"}
    if level > RISE:
        del bridge["hangers"]
    return tree


def simple_moment(x):
    """Under the load on half the span."""
    w = PRESSURE * WIDTH
    return np.where(x < SPAN / 2, 3 * w * SPAN / 8 * x - w * x**2 / 2, w * SPAN / 8 * (SPAN - x))


def height(x):
    return 4 * RISE * x * (SPAN - x) / SPAN**2


def sharing(found, x, alone=False):
    return found.sharing(found.alone if alone else found.response, x, np.ones(len(x), dtype=bool))


def total(parts):
    return parts.rib_moment + parts.deck_moment + parts.couple


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"slab": {"connection": "100 MPa"}},
        {"slab": {"joins_ties": False}},
        {"slab": {"joins_ties": False}, "deck": {"level": -0.5, "stringers": 2, "section": "floor_beam"}},
    ],
)
def test_the_moments_of_a_tied_arch_add_up_to_statics(keys):
    result = run(bowstring(HALF, **keys))
    found = result["share"]
    assert not result.warnings
    for alone in (False, True):
        parts = sharing(found, PLACES, alone)
        assert_close(total(parts), simple_moment(PLACES), 1e-8)
        thrust = found.value("deck_force", at=0.4, alone=alone)
        assert_close(parts.deck_force, [thrust] * len(PLACES), 1e-4)
    at_hangers = sharing(found, np.arange(1, PANELS) * SPAN / PANELS, alone=True)
    assert np.abs(at_hangers.deck_moment).max() < 1e-4 * simple_moment(PLACES).max()


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"deck": {"section": None, "stringers": None, "floor_beam": None}},
        {"deck": {"section": None, "stringers": None}, "slab": {"connection": "100 MPa"}},
        {"level": 8},
    ],
)
def test_the_rib_alone_has_the_moments_of_a_three_hinged_arch(keys):
    found = run(deck_arch(HALF, **keys))["share"]
    x, panel_points = np.array([10.0, 20.0, 40.0, 50.0]), np.linspace(0, SPAN, PANELS + 1)
    expected = simple_moment(x) - simple_moment(panel_points)[PANELS // 2] * height(x) / RISE
    assert_close(sharing(found, x, alone=True).rib_moment, expected, 1e-3)
    # With the deck's help the thrust is no longer known, but the moments still balance it.
    thrust = sum(found.response.reaction(name)[0] for name in ("rib1_0", "rib2_0"))
    assert_close(total(sharing(found, PLACES)), simple_moment(PLACES) - thrust * height(PLACES), 1e-8)


def test_a_slab_at_the_level_of_the_ties_shares_by_stiffness():
    tree = bowstring(FULL, slab={"offset": 0, "divisions": [24, 6]})
    tree["materials"]["concrete"]["nu"] = 0.0
    tree["outputs"] = {
        name: {"analysis": "share", "value": name, "at": 0.45} for name in ("slab_share", "slab_force")
    }
    result = run(tree)
    slab, ties = 34e6 * 0.28 * 10, 2 * 210e6 * (0.7 * 1.6 - 0.664 * 1.55)
    assert result.outputs["slab_share"] == pytest.approx(slab / (slab + ties), rel=1e-3)
    response = result["share"].response
    thrust, tie = (response.value("N", member=name, at=at) for name, at in (("rib1", 0.5), ("tie1", 0.45)))
    assert result.outputs["slab_force"] == pytest.approx(-2 * thrust - 2 * tie, rel=1e-4)
    assert [table.title for table in result["share"].tables()][1] == "Axial force of the deck: share"
    along = json.loads(json.dumps(result["share"].tree(False), allow_nan=False))["along"]
    assert along["slab_share"][9] == pytest.approx(result.outputs["slab_share"])


def test_the_slab_carries_wind_for_the_deck():
    wind = {"type": "pressure", "plate": "slab", "fy": 1.0}
    found = run(bowstring(wind))["share"]
    for alone in (False, True):
        parts = sharing(found, PLACES, alone)
        first = (found.alone if alone else found.response).reaction("middle_0")[1]
        assert_close(parts.rib_wind_shear + parts.deck_wind_shear, first + 10 * PLACES, 1e-8)
        assert found.value("deck_wind_share", alone=alone) > 0.98
    lifts = [one.reaction("rib1_0")[2] + one.reaction("rib1_6")[2] for one in (found.response, found.alone)]
    assert lifts == pytest.approx([-SPAN * 0.54] * 2)


def test_in_second_order_the_moments_are_what_the_load_adds():
    tree = bowstring(HALF, initial="dead")
    tree["cases"]["dead"] = {"loads": [FULL]}
    assert_close(total(sharing(run(tree)["share"], PLACES)), simple_moment(PLACES), 2e-3)


def test_a_plate_that_is_joined_to_no_part_draws_a_warning():
    tree = bowstring(HALF)
    tree["nodes"] = {"first": [0, 5, -2], "last": [SPAN, 5, -2], "second": [SPAN, 7, -2], "third": [0, 7, -2]}
    walkway = {"nodes": list(tree["nodes"]), "material": "concrete", "thickness": 0.3, "divisions": 2}
    tree["plates"] = {"walkway": walkway | {"edges": {"BC": "fixed"}}}
    assert any('plate "walkway"' in one and "none of the shares" in one for one in run(tree).warnings)


def test_a_share_needs_a_slab_and_a_force():
    tree = bowstring(HALF)
    del tree["bridge"]["deck"]["slab"]
    tree["outputs"] = {"part": {"analysis": "share", "value": "slab_share", "at": 0.5}}
    with pytest.raises(ModelError, match=r"outputs\.part\.value: the deck has no slab"):
        run(tree)
    with pytest.raises(SolveError, match="forces in the deck at x = 15 add up to zero"):
        run(deck_arch(HALF))["share"].value("slab_share", at=0.25, alone=True)

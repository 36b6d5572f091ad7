"""Barrels and frames of shells, against closed forms and statics."""

import math

import numpy as np
import pytest
from frame_samples import FRAME, WEIGHT, E, described, refused, wrench

import intrados
from intrados.model import REACTIONS

SHELLS = FRAME | {"shells": True, "divisions": [12, 4]}
BARREL = {"type": "barrel", "span": 12, "width": 8, "material": "concrete", "depth": 0.1}
BARREL |= {"axis": {"shape": "circle", "rise": 6}, "divisions": [24, 4]}
FEET = {"frame": (("left_leg", "DA"), ("right_leg", "BC")), "barrel": (("barrel", "DA"), ("barrel", "BC"))}
PRESSURE = {"type": "deck_pressure", "pressure": 10}


def read(bridge, loads, nu=0.2, **outputs):
    tree = described(bridge, *loads, analyses={"first": {"type": "linear"}})
    tree["materials"]["concrete"]["nu"] = nu
    tree["outputs"] = {name: {"analysis": "first", **output} for name, output in outputs.items()}
    return intrados.run(intrados.load(tree)).outputs


def footings(bridge, *loads):
    """[side, 6] the reactions, about the middle of each."""
    places = [{"plate": plate, "edge": edge} for plate, edge in FEET[bridge["type"]]]
    if bridge.get("footings") in ("rocking", "pinned"):
        places = [{"node": "left_footing"}, {"node": "right_footing"}]
    outputs = {f"{key}{i}": {**place, "value": key} for i, place in enumerate(places) for key in REACTIONS}
    return np.reshape(list(read(bridge, loads, **outputs).values()), (2, 6))


def carried(bridge, *loads):
    left, right = footings(bridge, *loads)
    far = bridge["span"] * np.array([1, math.tan(math.radians(bridge.get("skew", 0))), 0])
    return -(left + wrench(right[:3], far) + np.r_[0, 0, 0, right[3:]])


@pytest.mark.parametrize(
    ("held", "share"), [("hinged", 1 / math.pi), ("fixed", (4 - math.pi) / (math.pi**2 - 8))]
)
def test_the_thrust_of_a_semicircle_under_a_line_at_its_crown(held, share):
    line = {"type": "line", "plate": "barrel", "from": [0.5, 0], "to": [0.5, 1], "fz": -10}
    bridge = BARREL | {"footings": held, "divisions": None}
    found = read(bridge, [line], nu=0, H={"plate": "barrel", "edge": "DA", "value": "fx"})
    assert found["H"] == pytest.approx(share * 10 * 8, rel=5e-3)


def test_a_hinged_portal_has_kleinlogels_moments():
    bridge = SHELLS | {"deck": {"depth": 0.15}, "legs": {"depth": 0.2}, "divisions": None}
    places = {
        "knee": ("deck", 0),
        "crown": ("deck", 0.5),
        "left": ("left_leg", 0.8),
        "right": ("right_leg", 0.2),
    }
    outputs = {
        name: {"plate": plate, "at": [at, 0.5], "value": "Mxx"} for name, (plate, at) in places.items()
    }
    knee = -10 * 12**2 / (4 * (2 * (0.15 / 0.2) ** 3 * 5 / 12 + 3))
    expected = {"knee": knee, "crown": 10 * 12**2 / 8 + knee, "left": 0.8 * knee, "right": 0.8 * knee}
    assert read(bridge, [PRESSURE], nu=0, **outputs) == pytest.approx(expected, rel=5e-3)


def test_a_haunched_deck_and_tapered_legs_weigh_what_their_volume_does():
    bridge = SHELLS | {
        "skew": 30,
        "deck": {"depth": 0.5, "haunch": 1.1},
        "legs": {"depth": [[0, 0.4], [1, 1]]},
    }
    volume = 8 * (12 * (0.5 + 0.6 / 3) + 2 * 5 * 0.7)
    assert carried(bridge, {"type": "self_weight"})[2] == pytest.approx(-WEIGHT * volume, rel=3e-4)


def test_both_legs_taper_from_the_footing_to_the_knee():
    bridge = SHELLS | {"legs": {"depth": [[0, 0.4], [0.25, 0.4], [1, 1]]}}
    left, right = footings(bridge | {"footings": "fixed"}, PRESSURE)
    assert left[[0, 2, 4]] == pytest.approx(right[[0, 2, 4]] * [-1, 1, -1])
    plates = intrados.load(described(bridge)).plates
    assert plates["left_leg"].thickness[0] == (0, 0.4)


SKEW = {
    "frame": SHELLS | {"skew": 30, "rise": 0.5},
    "rocking": SHELLS | {"skew": -30, "footings": "rocking"},
    "circle": BARREL | {"skew": 30, "axis": {"shape": "circle", "rise": 5}},
    "horseshoe": BARREL | {"axis": {"shape": "circle", "rise": 8}},
    "catenary": BARREL | {"skew": -20, "axis": {"shape": "catenary", "rise": 3, "ratio": 3}},
}


@pytest.mark.parametrize("bridge", SKEW.values(), ids=SKEW)
def test_deck_loads_keep_their_resultant(bridge):
    drift = math.tan(math.radians(bridge.get("skew", 0)))
    patch = PRESSURE | {"y": [0, 3], "to": {"x": 4}}
    line = {"type": "deck_line", "weight": 7, "y": -2, "from": 0.5}
    expected = wrench([0, 0, -10 * 3 * 4], [2, 1.5 + 2 * drift, 0])
    expected += wrench([0, 0, -7 * 6 * math.hypot(1, drift)], [9, -2 + 9 * drift, 0])
    found = carried(bridge, patch, line)
    assert found[:3] == pytest.approx(expected[:3], abs=1e-3)
    # The shells are chords, so on a curve the load stands a little nearer to its centre.
    assert found[3:] == pytest.approx(expected[3:], rel=2e-3, abs=1e-3)


def test_braking_runs_along_the_roadway_at_its_height():
    force = 90 * np.array([math.cos(math.pi / 6), 0.5, 0])
    bridge = BARREL | {"skew": 30, "axis": {"shape": "parabola", "rise": 3}}
    found = carried(bridge, {"type": "braking", "force": 90, "y": 1, "height": 2})
    assert found == pytest.approx(wrench(force, [0, 1, 2 / 3 * 3 + 2]), rel=2e-3, abs=1e-6)


@pytest.mark.parametrize(
    ("held", "free"), [("fixed", []), ("hinged", [4]), ("rocking", [3, 4]), ("pinned", [3, 4, 5])]
)
def test_a_footing_takes_no_moment_where_it_turns(held, free):
    left, _ = footings(SHELLS | {"skew": 30, "footings": held}, PRESSURE | {"y": [0, 3], "to": 0.4})
    assert np.flatnonzero(np.abs(left) < 1e-6).tolist() == free


def test_a_hinged_barrel_buckles_under_radial_load_as_a_ring_does():
    """A semicircle, under a pressure that keeps its direction, at 3.271 D / R³."""
    press = {"type": "pressure", "plate": "barrel", "fz": -1, "axes": "local"}
    tree = described(BARREL | {"footings": "hinged", "divisions": [48, 2]}, press)
    tree["materials"]["concrete"]["nu"] = 0
    tree |= {"analyses": {"b": {"type": "buckling", "load": "load"}}}
    tree |= {"outputs": {"factor": {"analysis": "b", "value": "factor"}}}
    assert intrados.run(intrados.load(tree)).outputs["factor"] == pytest.approx(
        3.271 * E * 0.1**3 / 12 / 6**3, rel=5e-3
    )


@pytest.mark.parametrize(
    ("bridge", "words"),
    [
        (SHELLS | {"strips": 3}, "bridge.strips: is for a grillage"),
        (SHELLS | {"panels": 3}, "bridge.panels: is for a grillage"),
        (SHELLS | {"deck": {"section": "girder"}}, "bridge.deck.section: only a solid slab"),
        (SHELLS | {"shells": None}, "bridge.divisions: has no effect"),
        (SHELLS | {"width": None}, "bridge.width: a deck or legs given by `depth` need this key"),
        (BARREL | {"depth": [[0, 1], [0.5, 0.4]], "haunch": 1}, "bridge.haunch: needs one `depth`"),
        (BARREL | {"depth": [[0.5, 1], [0, 0.4]]}, "bridge.depth: the stations are out of order"),
        (BARREL | {"depth": 1e-9}, "bridge.depth: 1e-09 is out of all proportion"),
        (BARREL | {"axis": {"shape": "circle", "rise": -2}}, "bridge.axis.rise: a barrel rises"),
        (BARREL | {"axis": {"shape": "spline", "points": [[0.6, 2], [0.3, 2]]}}, "bridge.axis.points"),
        (BARREL | {"axis": {"shape": "funicular", "rise": 2, "load": "load"}}, "bridge.axis: only a rib"),
    ],
)
def test_faults(bridge, words):
    (fault,) = refused(described(bridge, PRESSURE))
    assert words in fault


@pytest.mark.parametrize("bridge", [SHELLS, BARREL], ids=["frame", "barrel"])
def test_shells_need_space_and_have_no_hand_method(bridge):
    (fault,) = refused(described(bridge, plane="xz"))
    assert "needs a model in space" in fault
    assert "this bridge is of shells" in str(intrados.check(intrados.load(described(bridge, PRESSURE))))


@pytest.mark.parametrize("bridge", [SKEW["rocking"], SKEW["circle"]], ids=["frame", "barrel"])
def test_the_expanded_model_is_the_same(bridge):
    model = intrados.load(described(bridge, PRESSURE))
    plain = intrados.load(model.expanded())
    assert (plain.bridge, plain.plates, plain.cases) == (None, model.plates, model.cases)

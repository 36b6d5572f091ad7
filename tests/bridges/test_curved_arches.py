"""A deck that is curved in plan, and a lone leaning rib, against statics and OpenSeesPy."""

import numpy as np
import pytest
from arch_samples import GRILLAGE, SLAB, arch, carried, deck_arch, half_through, solved, tied, wrench

import intrados

LEANING = {"lean": -25, "y": -3}
PAIR = {"spacing": 7}
COARSE = SLAB | {"divisions": [40, 2]}


def hung(**deck):
    return half_through(level=2, **deck) | {"columns": None}


BRIDGES = {
    "hung spine": (LEANING, hung(floor_beam="beam")),
    "hung on rigid arms": (LEANING, hung()),
    "lone tie": ({"lean": -20}, tied() | {"deck": {}}),
    "tie at the edge": (LEANING, tied() | {"deck": {"section": "deck", "floor_beam": "beam"}}),
    "two ties": (PAIR, tied(pattern="network") | {"deck": {"floor_beam": "beam"}}),
    "columns": (PAIR, deck_arch(**GRILLAGE, joints=[2, 8])),
    "half-through": ({"spacing": 12, "lean": 5}, half_through(**GRILLAGE)),
    "hung slab": (LEANING, hung(floor_beam="beam", slab=COARSE)),
    "tied slab": (PAIR, tied() | {"deck": {"floor_beam": "beam", "slab": COARSE | {"joins_ties": True}}}),
    "slab on columns": (PAIR, deck_arch(**GRILLAGE, slab=COARSE)),
}
bridges = pytest.mark.parametrize("name", BRIDGES)
radii = pytest.mark.parametrize("radius", [150, -400])


def curved(name, radius):
    rib, keys = BRIDGES[name]
    return arch(rib, **keys | {"deck": keys["deck"] | {"radius": radius}}, width=6)


def on_deck(radius, shares, ys):
    """Points of the plan, the way along the deck there, and the length of deck for a unit of the shares."""
    half = np.arcsin(50 / radius)
    angle, r = np.meshgrid(half * (2 * np.asarray(shares) - 1), radius + np.asarray(ys))
    points = np.stack([50 + r * np.sin(angle), r * np.cos(angle) - radius * np.cos(half), 0 * r], axis=-1)
    return points, np.stack([np.cos(angle), -np.sin(angle), 0 * r], axis=-1), 2 * half * r


def gauss(low, high):
    places, weights = np.polynomial.legendre.leggauss(8)
    return low + (high - low) * (places + 1) / 2, weights * (high - low) / 2


@bridges
@radii
def test_deck_loads_follow_the_curve(name, radius):
    tree, stretch = curved(name, radius), {"from": 0.13, "to": 0.72}
    result = solved(
        tree,
        strip={"type": "deck_pressure", "pressure": 2, "y": [-1, 3], **stretch},
        line={"type": "deck_line", "weight": 9, "y": -2.5, **stretch},
        brake={"type": "braking", "force": 300, "y": 2, "height": 1.8, **stretch},
    )
    (shares, along), (ys, across) = gauss(0.13, 0.72), gauss(-1, 3)
    points, _, lengths = on_deck(radius, shares, ys)
    expected = {"strip": wrench(points, (2 * lengths * np.outer(across, along))[..., None] * [0, 0, -1])}
    points, _, lengths = on_deck(radius, shares, [-2.5])
    expected["line"] = wrench(points, (9 * lengths * along)[..., None] * [0, 0, -1])
    points, ways, _ = on_deck(radius, shares, [2])
    points[..., 2] = tree["bridge"]["deck"].get("level", 0) + 1.8
    expected["brake"] = wrench(points, 300 * (along / along.sum())[:, None] * ways)
    # The sides of the shells are chords, which miss the curve by this much. The load is over 59 long.
    miss = 2.5**2 / (8 * abs(radius)) if "slab" in tree["bridge"]["deck"] else 1e-6
    for case, load in expected.items():
        size = np.linalg.norm(load[:3])
        assert carried(result, case)[:3] == pytest.approx(load[:3], abs=size * miss / 59), case
        assert carried(result, case)[3:] == pytest.approx(load[3:], abs=size * miss), case


@radii
def test_a_global_x_is_read_on_the_loads_own_line(radius):
    [[start, end]], _, lengths = on_deck(radius, [0.05, 0.6], [3])
    load = {"type": "deck_line", "weight": 1, "y": 3, "from": {"x": start[0]}, "to": {"x": end[0]}}
    result = solved(curved("columns", radius), line=load)
    assert carried(result, "line")[2] == pytest.approx(-0.55 * lengths[0, 0])


def test_a_footbridge_agrees_with_opensees():
    """The values are from benchmarks/references/footbridge.py, which sets the bridge out for itself."""
    crowd = {"type": "deck_pressure", "pressure": 5, "y": [0, 2], "to": 0.6}
    found = solved(curved("hung spine", 150), crowd=crowd)["first"]["crowd"]
    for expected, value, place in [
        (431.08, "fx", {"node": "rib1_0"}),
        (-1043.15, "mz", {"node": "rib1_0"}),
        (349.251, "fz", {"node": "deck1_0"}),
        (1776.22, "mx", {"node": "deck1_0"}),
        (103.637, "N", {"member": "hanger1_3", "at": 0.5}),
        (-0.876898, "uz", {"node": "deck1_3"}),
        (-0.0648128, "rx", {"node": "deck1_5"}),
        (0.114223, "uy", {"node": "rib1_5"}),
    ]:
        assert found.value(value, **place) == pytest.approx(expected, rel=1e-4), value


@radii
def test_a_curved_beam_has_its_web_upright_and_its_cross_beams_on_radii(radius):
    rib, keys = BRIDGES["hung spine"]
    weight = {"type": "deck_pressure", "pressure": 5}
    straight, gentle = (
        solved(arch(rib, **keys | {"deck": keys["deck"] | {"radius": one}}, width=6), crowd=weight)["first"]
        for one in (None, 1000 * radius)
    )
    for value in ("My", "Mz", "T", "Vz"):
        expected = straight["crowd"].value(value, member="spine", at=0.13)
        assert gentle["crowd"].value(value, member="spine", at=0.13) == pytest.approx(expected, rel=0.02)
    nodes = intrados.load(curved("hung spine", radius)).nodes
    [[tip]], *_ = on_deck(radius, [0.3], [-3 - 2 * np.tan(np.radians(25))])
    assert nodes["floor1_3"] == pytest.approx([*tip[:2], 2])


def test_columns_stand_upright_on_a_lone_rib_under_a_curve():
    nodes = intrados.load(arch({"y": 3}, **deck_arch(radius=250, floor_beam="beam"))).nodes
    for p in range(1, 10):
        assert nodes[f"floor1_{p}"] == pytest.approx([10 * p, 3, 27])


@pytest.mark.parametrize("name", ["lone tie", "two ties"])
def test_a_curved_tied_arch_grows_freely_on_its_bearings(name):
    found = solved(curved(name, 150), warm={"type": "temperature", "change": 30})
    for node in found.model.supports:
        assert found["first"]["warm"].reaction(node) == pytest.approx(np.zeros(6), abs=1e-4)


def test_a_lone_rib_leans_towards_y():
    """Three hinges: the thrust balances the part of a crown load that lies in the rib's plane."""
    lean = np.radians(30)
    load = {
        "type": "point",
        "member": "rib1",
        "at": 0.5,
        "fy": -100 * np.sin(lean),
        "fz": -100 * np.cos(lean),
    }
    found = solved(arch({"lean": 30, "hinges": 3}), crown=load)["first"]["crown"]
    assert found.reaction("rib1_0") == pytest.approx([125, 25, 50 * np.cos(lean), 0, 0, 0], abs=1e-6)


@pytest.mark.parametrize("name", ["hung slab", "tied slab", "slab on columns"])
def test_a_gently_curved_slab_works_with_its_beams_as_a_straight_one_does(name):
    crowd = {"type": "deck_pressure", "pressure": 5, "to": 0.5}
    straight, gentle = (solved(curved(name, one), crowd=crowd)["first"]["crowd"] for one in (None, 5e5))
    for value, place in [
        ("Nxx", {"plate": "slab", "at": [0.25, 0.4]}),
        ("uz", {"member": "rib1", "at": 0.3}),
    ]:
        assert gentle.value(value, **place) == pytest.approx(straight.value(value, **place), rel=0.01)


STRIP = {"plate": "slab", "width": 1}
LANES = {
    "hung spine": {"members": ["spine"]},
    "lone tie": {"members": ["ties"]},
    "two ties": {"members": ["ties"]},
    "columns": {"members": ["stringers"]},
    "hung slab": STRIP,
    "tied slab": STRIP,
    "slab on columns": STRIP,
}


@pytest.mark.parametrize("name", LANES)
@radii
def test_a_lane_follows_the_curve_as_a_deck_load_does(name, radius):
    """The stretches that raise a value and those that lower it make up the whole lane."""
    lane, place = LANES[name] | {"y": -1.5}, {"member": "rib1", "at": 0.27}
    load = {"type": "deck_line", "weight": 2, "y": -1.5}
    if "plate" in lane:
        load = {"type": "deck_pressure", "pressure": 2, "y": [-2, -1]}
    analyses = {
        "first": {"type": "linear"},
        "crowd": {"type": "moving", "vehicle": {"uniform": 2}, "lane": lane},
    }
    tree = curved(name, radius) | {"cases": {"whole": {"loads": [load]}}, "analyses": analyses}
    result = intrados.run(intrados.load(tree))
    for value in ("N", "My", "Mz"):
        most, least = (result["crowd"].extreme(value, way, **place).value for way in ("max", "min"))
        expected = result["first"]["whole"].value(value, **place)
        assert most + least == pytest.approx(expected, abs=2e-3 * (most - least)), value


OFF_CENTRE = {
    "a tie at the edge": (LEANING, {"section": "deck", "floor_beam": "beam"}, {"members": ["ties"]}),
    "a slab that is widened to its tie": (
        {"lean": -20, "y": -4},
        {"floor_beam": "beam", "slab": COARSE | {"joins_ties": True}},
        STRIP,
    ),
}


@pytest.mark.parametrize("name", OFF_CENTRE)
def test_a_lane_is_measured_from_the_centre_line_of_a_lopsided_deck(name):
    """By statics, the bearings take the load on an arc of radius 150 + y."""
    rib, deck, lane = OFF_CENTRE[name]
    tree = arch(rib, **tied(), deck=deck | {"radius": 150}, width=6)
    tree["analyses"] = {"crowd": {"type": "moving", "vehicle": {"uniform": 2}, "lane": lane | {"y": 1.5}}}
    model = intrados.load(tree)
    assert intrados.load(model.expanded()).analyses == model.analyses
    crowd = intrados.run(model)["crowd"]
    found = (crowd.extreme("fz", way, node=node).value for node in model.supports for way in ("max", "min"))
    assert sum(found) == pytest.approx(2 * 151.5 * 2 * np.arcsin(50 / 150), rel=3e-4)

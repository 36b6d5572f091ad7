"""Generated arches against statics, closed forms, and Douglas A. Nettleton's "Arch Bridges"."""

import numpy as np
import pytest
from arch_samples import (
    AREAS,
    GRILLAGE,
    UNIT_WEIGHT,
    arch,
    bracing,
    deck_arch,
    half_through,
    parabola_length,
    place,
    resultant,
    solved,
    tied,
)
from builders import ROOT, example

import intrados

PLANE = {"plane": "xz"}
EVEN = {"type": "deck_line", "weight": 10}
THRUST = 10 * 100**2 / (8 * 20)


def under(tree, load=EVEN, neglect=()):
    return solved(tree, neglect, load=load)["first"]["load"]


def test_the_description_gives_the_answers_of_the_model_written_out():
    short, long = (
        intrados.run(intrados.load(ROOT / file)).outputs
        for file in ("examples/nettleton-steel-arch.toml", "tests/cases/nettleton-plain.toml")
    )
    assert short == pytest.approx(long, rel=1e-6)


@pytest.mark.parametrize(("hinges", "share"), [(0, 15 / 64), (2, 25 / 128), (3, 1 / 4)])
def test_thrust_of_a_load_at_the_crown(hinges, share):
    tree = arch({"hinges": hinges, "vary": "secant"}) | PLANE
    found = under(tree, {"type": "nodal", "node": "rib1_5", "fz": -1}, ["axial"])
    assert found.value("fx", node="rib1_0") == pytest.approx(share * 100 / 20, rel=1e-6)


@pytest.mark.parametrize("pin", ["axis", "lower"])
def test_a_three_hinged_truss_has_the_thrust_of_statics(pin):
    tree = arch({"hinges": 3, "truss": {"depth": 3, "web": "rod", "pin": pin}}) | PLANE
    assert under(tree).value("fx", node="rib1_0") == pytest.approx(THRUST)


def test_unequal_springings_tilt_the_thrust():
    found = under(arch({"hinges": 3}, springings=[0, 8]) | PLANE)
    assert found.reaction("rib1_0")[[0, 2]] == pytest.approx([THRUST, 500 + THRUST * 8 / 100])


def test_a_chord_has_the_force_of_the_method_of_sections():
    tree = arch({"hinges": 3, "truss": {"depth": 3, "web": "rod"}}) | PLANE
    tree["sections"]["rib"]["Iy"] = 1e-9
    found = under(tree, {"type": "nodal", "node": "rib1_5", "fz": -100})
    # The third diagonal meets the lower chord at x = 30, z = 16.8 - 1.5; the upper chord climbs 4 in 10.
    moment = 50 * 30 - 125 * 15.3
    expected = -moment / 3 * np.hypot(1, 0.4)
    assert found.value("N", member="upper_chord1_3", at=0.5) == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize(("rib", "tie"), [(1.0, 0.01), (0.01, 1.0), (0.5, 0.5)])
def test_rib_and_tie_share_the_moment_by_their_stiffness(rib, tie):
    tree = arch({"vary": "secant"}, **tied(), panels=40) | PLANE
    tree["sections"]["rib"]["Iy"], tree["sections"]["deck"]["Iy"], tree["sections"]["bar"]["A"] = (
        rib,
        tie,
        100,
    )
    found = under(tree, [EVEN | {"to": 0.5}, EVEN | {"from": 0.5, "weight": -10}])
    moments = [found.value("My", member=member, at=0.25) for member in ("rib1", "tie1")]
    whole = 10 * 50**2 / 8
    assert sum(moments) == pytest.approx(whole, rel=1e-6)
    assert moments[0] / whole == pytest.approx(rib / (rib + tie), abs=0.01)


def test_piers_yield_as_cantilevers():
    """Three-hinged spans are determinate, so the pier takes the whole of the unbalanced thrust."""
    tree = arch({"hinges": 3}, span=[100, 100], piers={"section": "rib", "height": 6}) | PLANE
    found = under(tree, EVEN | {"to": 0.5})
    assert found.value("ux", node="rib1_10") == pytest.approx(THRUST * 6**3 / (3 * 2e8 * 0.09))


def test_the_weight_of_a_whole_bridge_adds_up():
    tree = arch({"spacing": 10}, **deck_arch(**GRILLAGE), width=12, bracing=bracing("X"))
    heights = 80 * np.linspace(0, 1, 11) * np.linspace(1, 0, 11)
    lengths = {
        "rib": 2 * parabola_length(100, 20),
        "deck": 3 * 100,
        "beam": 2 * (27 - heights[1:-1]).sum() + 9 * 10 + 9 * 10 + 2 * 8,  # columns, struts, floor beams
        "bar": 2 * np.sqrt(10**2 + 10**2 + np.diff(heights) ** 2).sum(),
    }
    total = UNIT_WEIGHT * sum(AREAS[name] * length for name, length in lengths.items())
    assert resultant(solved(tree, own={"type": "self_weight"}), "own")[2] == pytest.approx(total)


def test_a_tied_arch_expands_freely():
    tree = arch({"spacing": 10, "lean": 8}, **tied(), deck={"floor_beam": "beam"}, bracing=bracing("K"))
    found = under(tree, {"type": "temperature", "change": 30})
    assert found.value("ux", node="rib2_10") == pytest.approx(30e-5 * 100)
    assert found.value("N", member="floor_beam0_1", at=0.5) == pytest.approx(0, abs=1e-5)


def test_rockers_and_joints_carry_nothing_along_the_span():
    tree = arch(**deck_arch("rocker", crown="tied", joints=[2, 7])) | PLANE
    found = under(tree, {"type": "braking", "force": 100})
    assert found.value("Vz", member="column1_3", at=0.5) == pytest.approx(0, abs=1e-6)
    assert found.value("My", member="spine_part2", at=0) == pytest.approx(0, abs=1e-6)
    assert [found.value("fx", node=node) for node in ("deck1_0", "deck1_10")] == pytest.approx([-20, -30])
    assert found.value("fx", node="rib1_0") + found.value("fx", node="rib1_10") == pytest.approx(-50)


@pytest.mark.parametrize("slope", [45, 60, 75])
def test_network_hangers_have_the_slope_asked_for(slope):
    model = intrados.load(arch(**tied(pattern="network", slope=slope), panels=20))
    assert len(model.groups["hangers"]) == 2 * 19
    for p in range(1, 20):
        for suffix, way in (("a", -1), ("b", 1)):
            climb = way * np.tan(np.radians(slope))
            meets = next(x for x in np.roots([0.008, climb - 0.8, -climb * 5 * p]) if 0 < x < 100)
            top = place(model, model.members[f"hanger1_{p}{suffix}"].nodes[1])
            assert top[0] == pytest.approx(meets, abs=1.01 * 5 / 40)


def test_bracing_keeps_out_of_the_traffic():
    braced = bracing("X", portal="deck")
    model = intrados.load(arch({"spacing": 10}, **half_through(level=9), bracing=braced))
    # The rib stands at 7.2, 12.8 and 16.8 at points 1 to 3, and the traffic needs 9 to 14.5.
    assert [name for name in model.groups["bracing"] if "strut" in name] == [
        f"strut1_{p}" for p in (1, 3, 4, 5, 6, 7, 9)
    ]
    assert {int(name[10:-1]) for name in model.groups["bracing"] if "diagonal" in name} == {1, 4, 5, 6, 7, 10}
    assert [model.members[f"strut1_{p}"].section for p in (3, 4)] == ["deck", "beam"]


@pytest.mark.parametrize(
    "axis",
    [
        {"shape": "circle", "rise": 20},
        {"shape": "catenary", "rise": 20, "ratio": 3},
        {"shape": "spline", "points": [[0.2, 14], [0.5, 20], [0.8, 14]]},
        {"shape": "funicular", "rise": 20, "load": "load"},
    ],
    ids=lambda axis: axis["shape"],
)
@pytest.mark.parametrize("deck", [deck_arch("rocker"), tied()], ids=["columns", "hangers"])
def test_any_axis_carries_a_deck(axis, deck):
    """By statics, H f and the moment in the deck together make w L^2 / 8 at the crown hinge."""
    found = under(arch({"axis": axis, "hinges": 3}, **deck) | PLANE)
    if "tie" in deck:
        thrust, beam = found.value("N", member="tie1", at=0.5), "tie1"
    else:
        thrust, beam = found.value("fx", node="rib1_0"), "spine"
    assert thrust + found.value("My", member=beam, at=0.5) / 20 == pytest.approx(THRUST, rel=1e-5)


def test_counts_are_parameters():
    tree = arch(
        {"count": "n", "spacing": 4, "hinges": "n"},
        **deck_arch(**GRILLAGE | {"stringers": "n + 1"}),
        width=9,
        panels="2 * n",
    )
    groups = intrados.load(tree | {"parameters": {"n": 2}}).with_parameters(n=3).groups
    assert [len(groups[name]) for name in ("ribs", "stringers", "columns")] == [3, 4, 3 * 5]


def test_the_expanded_model_gives_the_same_answers():
    model = intrados.load(example("trussed-arch"))
    assert intrados.run(intrados.load(model.expanded())).outputs == pytest.approx(intrados.run(model).outputs)


@pytest.mark.parametrize(
    ("name", "changes", "sway"),
    [
        ("one-plane", {}, 2.79),
        ("one-plane", {"box": {"J": "1 in^4"}}, 2.93),
        ("struts", {}, 4.12),
        ("struts", {"strut": {"Iy": "29200 in^4"}}, 3.54),
        ("two-planes", {}, 1.88),
    ],
)
def test_sway_of_the_steel_arch_agrees_with_another_frame_program(name, changes, sway):
    """That model had panels of equal length along the axis, and the wind at their ends."""
    tree = example(f"nettleton-wind-{name}")
    for section, keys in changes.items():
        tree["sections"][section] |= keys
    assert intrados.run(intrados.load(tree)).outputs["sway"] * 12 == pytest.approx(sway, rel=0.03)


def test_one_plane_of_bracing_bends_the_ribs_as_by_hand():
    tree = example("nettleton-wind-one-plane")
    tree["sections"]["box"] |= {"J": "1 in^4", "Iz": "10 in^4"}  # the hand method leaves both out
    found = intrados.run(intrados.load(tree))["first"]["wind"]
    # At the crown, and at the middle of his fifth segment.
    opposed = [
        (found.value("My", member="rib2", at=at) - found.value("My", member="rib1", at=at)) / 2
        for at in (0.5, 0.1135)
    ]
    assert opposed == pytest.approx([970, -1253], rel=0.03)


def test_the_concrete_arch_with_its_transformed_sections():
    tree = example("nettleton-concrete-arch")
    x = [
        0,
        8.32,
        24.95,
        41.52,
        58.0,
        74.35,
        90.54,
        106.52,
        122.9,
        139.61,
        155.98,
        171.97,
        188.17,
        204.53,
        212.5,
    ]
    depths = [5.75, 5.77, 5.88, 6.03, 6.2, 6.4, 6.68, 7.03, 7.4, 7.8, 8.23, 8.68, 9.18, 9.73, 10]
    for i, d in enumerate(depths):
        steel = 7 * (0.428 * ((d - 0.667) / 2) ** 2 + 0.00917 * (d - 1.333) ** 2)
        inertia = (20 * d**3 - 17.5 * (d - 1.333) ** 3) / 12 + steel
        tree["sections"][f"s{i}"] = {"material": "concrete", "A": 2.5 * d + 23.333 + 7 * 0.538, "Iy": inertia}
    stations = {(0.5 + way * at / 425, f"s{i}") for i, at in enumerate(x) for way in (-1, 1)}
    tree["bridge"]["rib"]["section"] = sorted(stations)
    found = intrados.run(intrados.load(tree)).outputs
    assert [found["cold_thrust"], found["cold_moment"]] == pytest.approx([-134.3, -7228], rel=0.01)

"""Warping in the members that a bridge makes, and a deck that holds their top flanges."""

from itertools import product

import numpy as np
import pytest
from arch_samples import arch, bracing, deck_arch, solved, tied

import intrados

E, G, SPAN = 2e8, 2e8 / 2.6, 12.0
PLATED = {"material": "steel", "shape": "I", "depth": 1.1, "width": 0.45, "flange": 0.03, "web": 0.014}
GIVEN = {
    "material": "steel",
    "A": 0.04,
    "Iy": 4.0,
    "Iz": 4e-4,
    "J": 9e-6,
    "Iw": 1.2e-4,
    "top": 0.9,
    "bottom": 0.5,
}


def with_sections(tree, **sections):
    return tree | {"sections": tree["sections"] | {"open": PLATED} | sections}


def tied_arch(ribs=2, **deck):
    keys = tied() | {"deck": {"floor_beam": "open", **deck}, "width": 10, "panels": 4}
    return with_sections(arch({"spacing": SPAN, "count": ribs}, **keys))


def girders(**keys):
    stringers = {"section": "open", "count": 2, "spacing": 3}
    bridge = {"type": "beam", "span": SPAN, "stringers": stringers, "floor_beams": {"section": "beam"}}
    return with_sections(arch()) | {"bridge": bridge | keys}


def first_mode(tree, loads):
    keys = {"cases": {"load": {"loads": loads}}, "analyses": {"it": {"type": "buckling", "load": "load"}}}
    return intrados.run(intrados.load(tree | keys))["it"].modes[0]


def bent_girder(moment, holds):
    """One girder on fork supports. The floor beams are too slight to hold its ends in plan."""
    slight = {"material": "steel", "A": 1e-3, "Iy": 1e-9, "Iz": 1e-9, "J": 1e-9}
    tree = with_sections(girders(holds_top_flange=holds), open=GIVEN, beam=slight)
    tree["supports"] = {
        f"bearing{i}_{j}": ["uy", "uz", "rx"] + ["ux"] * (j == 0) for i in (1, 2) for j in (0, 1)
    }
    ends = ("bearing1_0", moment), ("bearing1_1", -moment)
    return first_mode(tree, [{"type": "nodal", "node": node, "my": size} for node, size in ends]).factor


def test_under_hogging_the_bottom_flange_buckles_about_the_held_one():
    """M = (G J + (pi / L)^2 E (Iw + Iz a^2)) / (2 a) about an axis at the height a, approached from below."""
    waves, arm = (np.pi / SPAN) ** 2, GIVEN["top"]
    twisting = G * GIVEN["J"] + waves * E * GIVEN["Iw"]
    assert bent_girder(-1.0, False) == pytest.approx(np.sqrt(waves * E * GIVEN["Iz"] * twisting), rel=2e-3)
    enforced = (twisting + waves * E * GIVEN["Iz"] * arm**2) / (2 * arm)
    assert bent_girder(-1.0, True) == pytest.approx(enforced, rel=2e-3)


def test_under_sagging_the_flange_buckles_only_in_three_half_waves_or_more():
    waves = (3 * np.pi / SPAN) ** 2
    third = np.sqrt(waves * E * GIVEN["Iz"] * (G * GIVEN["J"] + waves * E * GIVEN["Iw"]))
    assert bent_girder(1.0, True) > third > 7 * bent_girder(1.0, False)


def wind(*members):
    return [{"type": "line", "member": name, "fy": 5} for name in members]


CASES = {
    "weight": {"type": "self_weight"},
    "heat": [
        {"type": "temperature", "change": 30},
        {"type": "temperature", "change": 20, "members": ["ties"]},
    ],
    "braking": {"type": "braking", "force": 500},
}


def assert_unchanged(deck, cases, share):
    """To a share of each member's greatest moment, or force times a metre."""
    free, held = (solved(tied_arch(**deck, holds_top_flange=on), **cases)["first"] for on in (False, True))
    for case, member in product(cases, ("tie1", "rib1", "floor_beam1_1")):
        asked = list(product(("N", "My", "Mz"), (0, 0.4, 1)))
        before, after = (
            np.array([one[case].value(key, member=member, at=at) for key, at in asked])
            for one in (free, held)
        )
        assert abs(after - before).max() <= share * abs(before).max() + 0.01, (case, member)


DECKS = {
    "floor beams": {},
    "spine": {"section": "deck"},
    "stringers": {"section": "open", "stringers": 3},
    "four ribs": {"ribs": 4},
}


@pytest.mark.parametrize("deck", DECKS)
def test_the_holds_take_no_part_in_the_work_of_the_ties(deck):
    assert_unchanged(DECKS[deck], CASES, 0.03)


def test_the_holds_do_not_resist_the_shearing_of_the_floor_in_plan():
    assert_unchanged({}, {"wind": wind("tie1", "tie2", "rib1", "rib2")}, 0.005)


@pytest.mark.parametrize("deck", DECKS)
def test_wind_on_one_side_bows_the_beams_and_meets_the_holds(deck):
    """The most that the manual states."""
    assert_unchanged(DECKS[deck], {"wind": wind("tie1", "rib1")}, 0.08)


def test_loaded_floor_beams_no_longer_buckle_first():
    loads = [{"type": "line", "member": f"floor_beam{p}_1", "fz": -100} for p in (1, 2, 3)]
    free, held = (first_mode(tied_arch(holds_top_flange=on), loads) for on in (False, True))
    shares = [sum(share for name, share in mode.energy.items() if "floor" in name) for mode in (free, held)]
    assert shares[0] > 0.9 > 0.5 > shares[1]
    assert held.factor > 2 * free.factor


@pytest.mark.parametrize(
    "tree",
    [
        girders(
            span=[10, 14],
            skew=30,
            slab={"material": "steel", "depth": 0.05, "panels": 2},
            holds_top_flange=True,
        ),
        tied_arch(section="open", stringers=2, holds_top_flange=True),
        with_sections(
            arch(
                {"spacing": 6},
                panels=5,
                width=8,
                **deck_arch(
                    section="open",
                    stringers=2,
                    floor_beam="beam",
                    joints=[1],
                    crown="tied",
                    holds_top_flange=True,
                ),
            )
        ),
    ],
    ids=["skew spans", "tied", "joints"],
)
def test_each_hold_stands_over_its_node(tree):
    model = intrados.load(tree)
    points, index = (found := intrados.matrices(model)).points, found.nodes
    holds = [model.members[name] for name in model.members_in(["flange_holds"])]
    gaps = [points[index[one.nodes[0]]] - points[index[one.nodes[1]]] for one in holds if one.fix == ("uy",)]
    assert len(gaps) == 3 * len(holds) / 14
    np.testing.assert_allclose(gaps, [[0, 0, PLATED["depth"]]] * len(gaps), atol=1e-9)


@pytest.mark.parametrize(
    ("tree", "words"),
    [
        (tied_arch(holds_top_flange=True, floor_beam="beam"), 'give the section "beam" a depth'),
        (with_sections(tied_arch(holds_top_flange=True), open=PLATED | {"shape": "box"}), "solid or closed"),
        (arch(**deck_arch(holds_top_flange=True)), "no floor_beam and no stringers"),
        (tied_arch(ribs=1, section="deck", holds_top_flange=True) | {"plane": "xz"}, "plane model"),
        (girders(stringers={"section": "open"}, holds_top_flange=True), "two stringers or more"),
        (
            girders(span=[9] * 11, floor_beams={"section": "beam", "panels": 100}, holds_top_flange=True),
            "limit is 2000",
        ),
    ],
)
def test_a_hold_that_can_do_nothing_is_refused(tree, words):
    with pytest.raises(intrados.ModelError, match=f"holds_top_flange: .*{words}"):
        intrados.load(tree)


@pytest.mark.parametrize(
    ("change", "key"),
    [({"material": "tin"}, "material"), ({"flange": 0.55}, "flange"), ({"web": 0.45}, "web")],
)
def test_a_faulty_section_is_named_before_it_is_held(change, key):
    with pytest.raises(intrados.ModelError, match=f"sections.open.{key}"):
        intrados.load(with_sections(tied_arch(holds_top_flange=True), open=PLATED | change))


def test_a_floor_beam_warps_as_one_across_the_deck():
    """A torque at the bearing in its middle, with the ends held against twist: Vlasov's bimoment."""
    tree = with_sections(tied_arch(), open=GIVEN | {"Iy": 0.008})
    tree["supports"] = {"rib1_0": ["ux", "uz", "ry"], "rib2_0": ["ux", "uz", "ry"]}
    response = solved(tree, load={"type": "nodal", "node": "middle_0", "my": 1.0})["first"]["load"]
    decay = np.sqrt(G * GIVEN["J"] / (E * GIVEN["Iw"]))
    found = [response.value("B", member=f"floor_beam0_{k}", at=at) for k, at in ((1, 1), (2, 0))]
    assert found == pytest.approx([np.tanh(decay * SPAN / 2) / (2 * decay)] * 2, rel=1e-6)


@pytest.mark.parametrize(("section", "freed"), [("open", ("B",)), ("deck", ())])
def test_an_end_that_is_pinned_in_plan_is_free_to_warp(section, freed):
    keys = deck_arch(section=section, joints=[2]) | {"bracing": bracing("K", strut=section)}
    members = intrados.load(with_sections(arch({"spacing": 6, "count": 3}, **keys))).members
    assert members["spine_part1"].release.end == ("N", "My", "Mz", *freed)
    assert members["strut1_2"].release.start == ("My", "Mz", *freed)


def test_the_holds_may_come_with_the_deck_in_a_later_stage():
    stages = [{"name": "steel", "apply": ["load"]}, {"name": "deck", "add": ["flange_holds"]}]
    loads = [{"type": "line", "member": "floor_beam2_1", "fz": -200}]
    keys = {"cases": {"load": {"loads": loads}}}
    keys["analyses"] = {"it": {"type": "stages", "stability": True, "stages": stages}}
    keys["outputs"] = {
        name: {"analysis": "it", "stage": name, "value": "factor"} for name in ("steel", "deck")
    }
    found = intrados.run(intrados.load(tied_arch(holds_top_flange=True) | keys)).outputs
    expected = [first_mode(tied_arch(holds_top_flange=on), loads).factor for on in (False, True)]
    assert list(found.values()) == pytest.approx(expected, rel=0.01)


def test_under_strips_of_slab_it_is_the_floor_beams_that_are_held():
    strip = {"material": "steel", "shape": "rectangle", "width": 3, "depth": 0.05}
    model = intrados.load(
        with_sections(tied_arch(section="strip", stringers=3, holds_top_flange=True), strip=strip)
    )
    holds = model.members_in(["flange_holds"])
    assert len(holds) == 14 * 4 * 5  # four bays in each of five floor beams
    assert all(name.startswith("floor_beam") for name in holds)

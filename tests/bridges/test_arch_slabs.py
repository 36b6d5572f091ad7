"""The slab of an arch bridge, against statics and the theory of composite beams."""

import numpy as np
import pytest
from arch_samples import (
    AREAS,
    GRILLAGE,
    SLAB,
    UNIT_WEIGHT,
    arch,
    bracing,
    carried,
    deck_arch,
    half_through,
    solved,
    tied,
    wrench,
)

import intrados

PAIR, WIDE = {"spacing": 6}, {"spacing": 10}
COARSE = SLAB | {"divisions": [10, 2]}
FLOOR = {"floor_beam": "beam"}
TRUSS = {"truss": {"depth": [3.4, 2.2], "web": "bar"}, "hinges": 2}
PIERS = {"span": [50, 50], "panels": 4, "piers": {"section": "rib", "height": 12}}


def bowstring(hangers=None, **deck):
    return tied(**hangers or {}) | {"deck": deck}


BRIDGES = {
    "grillage": (PAIR, deck_arch(**GRILLAGE)),
    "spine": ({}, deck_arch()),
    "stringers alone": (PAIR, deck_arch(stringers=3)),
    "floor beams alone": (PAIR, deck_arch("rocker", section=None, **FLOOR)),
    "floor beams on one rib": ({}, deck_arch(section=None, **FLOOR)),
    "no beams": (PAIR, deck_arch(section=None)),
    "joints": (PAIR, deck_arch(**GRILLAGE, joints=[2, 8])),
    "joints, floor beams": (PAIR, deck_arch(section=None, **FLOOR, joints=[2, 8])),
    "joints, one rib": ({}, deck_arch(section=None, **FLOOR, joints=[2])),
    "joints, stringers": (PAIR, deck_arch(stringers=3, joints=[7])),
    "columns at the edges": ({"spacing": 8}, deck_arch(section=None, crown="tied")),
    "viaduct": (PAIR, deck_arch(**GRILLAGE, joints=[4]) | PIERS),
    "tied crown": (PAIR, deck_arch("rocker", **GRILLAGE, crown="tied") | {"panels": 7}),
    "truss": (PAIR | TRUSS, deck_arch(**GRILLAGE) | {"bracing": bracing("X", planes=2)}),
    "half-through": (
        {"spacing": 14, "lean": 10},
        half_through(**GRILLAGE) | {"bracing": bracing("K", clearance=2)},
    ),
    "ribs through it": (PAIR, half_through(hangers={"pattern": "network"}, section=None, **FLOOR)),
    "inside the ties": (WIDE, bowstring(**FLOOR)),
    "over the ties": (PAIR, bowstring({"pattern": "network"}, **GRILLAGE, section="deck")),
    "ties alone": ({"spacing": 8}, bowstring()),
    "lone tie": ({}, bowstring()),
    "tied truss": (WIDE | TRUSS, bowstring(**FLOOR)),
    "below the ties": (WIDE | {"lean": 10}, bowstring(**FLOOR, level=-0.7)),
    "elastic bearings": (WIDE, bowstring(**FLOOR) | {"bearings": {"ux": 4e3, "uy": 4e3, "uz": 2e6}}),
}


def with_slab(rib, keys, **slab):
    return arch(rib, **{"width": 8} | keys | {"deck": keys["deck"] | {"slab": COARSE | slab}})


@pytest.mark.parametrize("name", BRIDGES)
def test_it_carries_the_deck_loads_to_the_ground(name):
    tree, stretch = with_slab(*BRIDGES[name]), {"from": 0.13, "to": 0.92}
    result = solved(
        tree,
        strip={"type": "deck_pressure", "pressure": 5, "y": [-1, 3], **stretch},
        line={"type": "deck_line", "weight": 9, "y": -4, **stretch},
        brake={"type": "braking", "force": 300, "y": 2, "height": 1.8, **stretch},
        own={"type": "self_weight", "members": ["slab"]},
    )
    gaps, level = 0.04 * len(tree["bridge"]["deck"].get("joints", ())), tree["bridge"]["deck"].get("level", 0)
    expected = {
        "strip": wrench([52.5, 1, 0], [0, 0, -5 * 4 * 79]),
        "line": wrench([52.5, -4, 0], [0, 0, -9 * 79]),
        "brake": wrench([52.5, 2, level + 1.8], [300, 0, 0]),
    }
    for case, load in expected.items():
        size = np.abs(load[:3]).max()
        assert carried(result, case)[:3] == pytest.approx(load[:3], abs=1e-9 * size)
        assert carried(result, case)[3:] == pytest.approx(load[3:], abs=(1e-6 + gaps) * size)
    assert carried(result, "own")[2] == pytest.approx(-UNIT_WEIGHT * 0.2 * 8 * (100 - gaps))


def test_braking_on_a_sloping_slab_is_the_whole_force():
    tree = with_slab(WIDE, bowstring(**FLOOR) | {"springings": [0, 8]}, offset=0)
    result = solved(
        tree, brake={"type": "braking", "force": 300}, crowd={"type": "deck_pressure", "pressure": 5}
    )
    assert carried(result, "brake") == pytest.approx(wrench([50, 0, 4], [300, 0, 0]), abs=1e-6)
    assert carried(result, "crowd") == pytest.approx(wrench([50, 0, 4], [0, 0, -4000]), abs=1e-6)


def tie_share(spacing, **slab):
    """Of a pull on the ends of the ties, what they keep at midspan. The ribs hardly resist."""
    tree = with_slab({"spacing": spacing, "section": "thread"}, bowstring(**FLOOR), offset=0, **slab)
    tree["sections"]["thread"] = {"material": "steel"} | dict.fromkeys(("A", "Iy", "Iz", "J"), 1e-7)
    pull = [{"type": "nodal", "node": f"rib{rib}_10", "fx": 1000} for rib in (1, 2)]
    return solved(tree, pull=pull)["first"]["pull"].value("N", member="tie1", at=0.45) / 1000


@pytest.mark.parametrize(("spacing", "joins_ties", "width"), [(8, None, 8), (6, None, 8), (10, True, 10)])
def test_a_slab_that_is_joined_to_the_ties_shares_their_force_by_area(spacing, joins_ties, width):
    """The floor beams keep the slab from narrowing, which stiffens it by 0.2%."""
    ties = 2 * AREAS["deck"]
    assert tie_share(spacing, joins_ties=joins_ties) == pytest.approx(ties / (ties + 0.2 * width), rel=0.01)


def test_a_connection_slips_as_in_the_theory_of_shear_lag():
    """Two bars, joined all along by springs: the slab's share grows from the ends as 1 - cosh / cosh."""
    tie, slab, stiffness = 2e8 * AREAS["deck"], 2e8 * 0.2 * 4, 2e4
    tree = with_slab({"spacing": 8, "section": "thread"}, bowstring(), offset=0, connection=stiffness)
    tree["bridge"]["deck"]["slab"]["divisions"] = [40, 2]
    tree["sections"]["thread"] = {"material": "steel"} | dict.fromkeys(("A", "Iy", "Iz", "J"), 1e-7)
    pull = [{"type": "nodal", "node": f"rib{rib}_10", "fx": 1000} for rib in (1, 2)]
    found = solved(tree, pull=pull)["first"]["pull"].value("N", member="tie1", at=0.5125)
    rate = np.sqrt(stiffness * (1 / tie + 1 / slab))
    in_slab = 1000 * slab / (tie + slab) * (1 - np.cosh(rate * 1.25) / np.cosh(rate * 50))
    assert 1000 - found == pytest.approx(in_slab, rel=0.01)


def test_a_loose_tie_keeps_its_force_from_one_floor_beam_to_the_next():
    tree = with_slab(PAIR, bowstring(**FLOOR), joins_ties=False, divisions=[40, 4])
    found = solved(tree, crowd={"type": "deck_pressure", "pressure": 5})["first"]["crowd"]
    near, far = (found.value("N", member="tie1", at=at) for at in (0.01, 0.09))
    assert near == pytest.approx(far, rel=1e-9)


def test_a_joint_passes_no_force_along_the_deck():
    """On rocker columns, each length grows freely from its own pinned end."""
    for deck in (GRILLAGE, FLOOR | {"section": None}):
        tree = with_slab(PAIR, deck_arch("rocker", **deck, joints=[4], ends="pinned"))
        tree["materials"]["steel"]["nu"] = 0
        found = solved(tree, warm={"type": "temperature", "change": 30, "members": ["deck", "slab"]})["first"]
        for plate, at, grown in (("slab_part1", 1, 39.96), ("slab_part2", 0, -60)):
            assert found["warm"].value("ux", plate=plate, at=[at, 0.5]) == pytest.approx(
                3e-4 * grown, rel=0.02
            )


@pytest.mark.parametrize(
    ("rib", "deck", "soffit", "lifts"),
    [
        (WIDE, {}, 0.5, (0.2, 0)),
        (PAIR, {}, 1.0, (0.7, 0.5)),
        (PAIR, {"level": 1.5}, 2.0, (1.7, 1.5)),
    ],
    ids=["between the ties", "on the ties", "above the ties"],
)
def test_it_lies_on_the_deepest_beam_and_the_others_meet_it(rib, deck, soffit, lifts):
    tree = with_slab(rib, bowstring(**GRILLAGE, section="bar", **deck), offset=None)
    for name, depth in (("deck", 2.0), ("beam", 1.0), ("bar", 0.6)):
        tree["sections"][name] = {"material": "steel", "shape": "rectangle", "width": 0.1, "depth": depth}
    model = intrados.load(tree)
    assert model.plates["slab"].offset == pytest.approx(soffit + 0.1)
    offsets = [model.members[name].offset for name in ("stringer1", "floor_beam3_1", "tie1")]
    assert [one.z if one else 0 for one in offsets] == pytest.approx([*lifts, 0])

"""Bearings with a stiffness, and a deck above or below the ties, against closed forms."""

import numpy as np
import pytest
from arch_samples import AREAS, GRILLAGE, arch, deck_arch, resultant, solved, tied

PAIR = {"spacing": 10}
FLOOR = {"floor_beam": "beam"}
CROWD = {"type": "deck_pressure", "pressure": 5}


def test_a_tied_arch_sinks_and_drifts_on_its_bearings():
    tree = arch(PAIR, **tied(), deck=FLOOR, width=8, bearings={"ux": 4e3, "uy": 3e3, "uz": 2e6})
    pushes = [{"type": "line", "member": "ties", "fy": 1.5}]
    found = solved(tree, crowd=CROWD, brake={"type": "braking", "force": 400}, wind=pushes)["first"]
    corners = [f"rib{rib}_{p}" for rib in (1, 2) for p in (0, 10)]
    for case, dof, expected in (("crowd", 2, -1000 / 2e6), ("brake", 0, 100 / 4e3), ("wind", 1, 75 / 3e3)):
        assert np.mean([found[case].displacement(node)[dof] for node in corners]) == pytest.approx(expected)
    assert found["brake"].reaction("rib1_10")[0] == pytest.approx(-100, rel=0.01)


def test_a_direction_that_is_not_given_is_held_as_before():
    tree = arch(PAIR, **tied(), deck=FLOOR, width=8, bearings={"uz": 2e6})
    found = solved(tree, crowd=CROWD, brake={"type": "braking", "force": 400})["first"]
    assert found["crowd"].reaction("middle_0") == pytest.approx(np.zeros(6), abs=1e-6)
    assert found["brake"].reaction("rib1_0")[0] == pytest.approx(-200)


def test_elastic_bearings_hold_a_deck_on_rockers():
    tree = arch(PAIR, **deck_arch("rocker", **GRILLAGE), width=9, bearings={"ux": 2e3})
    found = solved(tree, brake={"type": "braking", "force": 600})["first"]["brake"]
    ends = [found.displacement(f"deck{line}_{p}")[0] for line in (1, 2, 3) for p in (0, 10)]
    assert np.mean(ends) == pytest.approx(600 / (6 * 2e3), rel=1e-3)


@pytest.mark.parametrize("level", [-0.8, 1.2])
def test_braking_acts_at_the_level_of_the_deck(level):
    deck = FLOOR | {"section": "deck", "stringers": 2, "level": 3 + level}
    tree = arch(PAIR, **tied(), deck=deck, width=8, springings=[3, 3])
    result = solved(tree, brake={"type": "braking", "force": 400, "height": 1.8})
    assert resultant(result, "brake") == pytest.approx([-400, 0, 0, 0, -400 * (4.8 + level), 0], abs=1e-6)


@pytest.mark.parametrize("level", [-0.8, 1.2])
def test_stringers_off_the_level_of_the_ties_bend_with_them_as_one_section(level):
    """With ribs that hardly resist, and stiff floor beams, the deck is one beam with plane sections."""
    deck = {"floor_beam": "stiff", "section": "deck", "stringers": 2, "level": level}
    tree = arch(PAIR | {"section": "thread"}, **tied(), deck=deck, width=8, panels=40)
    for name, size in (("stiff", 1e3), ("thread", 1e-9)):
        tree["sections"][name] = {"material": "steel"} | dict.fromkeys(("A", "Iy", "Iz", "J"), size)
    couples = [
        {"type": "nodal", "node": f"rib{rib}_{p}", "my": moment}
        for rib in (1, 2)
        for p, moment in ((0, 500), (40, -500))
    ]
    found = solved(tree, sagging=couples)["first"]["sagging"]
    area = AREAS["deck"]
    curvature = 1000 / (4 * area**2 + 4 * area * (level / 2) ** 2)
    assert found.value("N", member="tie1", at=0.51) == pytest.approx(area * curvature * level / 2, rel=0.01)

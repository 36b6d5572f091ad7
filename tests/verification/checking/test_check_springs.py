"""The hand check reads the form of an arch through the springs that it stands on."""

import pytest
from builders import ALPHA, EI, example, frame, line, member, parabola

import intrados

SPAN, RISE = 40, 8


def on_bearings(**bearing):
    nodes = {"A": [0, 0, 0], "B": [SPAN, 0, 0], "a": [0, 0, 0], "b": [SPAN, 0, 0]}
    members = {"rib": member("A", "B", axis=parabola(RISE), vary="secant")}
    members |= {f"under {end}": member(end.lower(), end, kind="spring", **bearing) for end in "AB"}
    cases = {
        "dead": {"loads": [line("rib", fz=-1, per="projection")]},
        "warm": {"loads": [{"type": "temperature", "change": 30}]},
    }
    return frame(nodes, members, {"a": "fixed", "b": "fixed"}, plane="xz", cases=cases)


def check(tree):
    return intrados.check(intrados.load(tree))


def test_bearings_that_rotate_make_a_two_hinged_arch_and_their_flexibility_lowers_its_thrust():
    found = check(on_bearings(fix=["uz"], stiffness={"ux": 2000}))
    assert found.structure == "two-hinged arch"
    assert any('spring "under A"' in note for note in found.notes)
    thrust = next(one for one in found.comparisons if (one.topic, one.quantity) == ("Temperature", "thrust"))
    (step,) = (one for one in thrust.steps if "supports" in one.cause)
    by_virtual_work = ALPHA * 30 * SPAN / (8 * RISE**2 * SPAN / (15 * EI) + 2 / 2000)
    assert thrust.hand + step.change == pytest.approx(by_virtual_work)


def test_joints_that_resist_rotation_make_a_fixed_arch():
    assert check(on_bearings(fix=["ux", "uz"], stiffness={"ry": 1e6})).structure == "fixed arch"


def test_an_arch_with_no_tie_on_bearings_that_slide_has_no_method():
    tree = on_bearings(fix=["uz", "ry"])
    tree["members"]["under A"]["fix"] = ["ux", "uz", "ry"]
    assert "free to slide" in check(tree).reason


def test_a_tie_that_is_stiffer_than_the_bearings_makes_a_tied_arch():
    tree = example("arch-on-bearings")
    assert check(tree).structure == "tied arch"
    tree["parameters"]["shear"] = "4000 kN/mm"
    assert check(tree).structure == "two-hinged arch"


def test_the_same_holds_for_the_springs_of_supports():
    tree = on_bearings(fix=["uz"])
    tree["members"] = {"rib": tree["members"]["rib"], "tie": member("A", "B", kind="truss")}
    tree["supports"] = {end: {"fix": ["uz"], "springs": {"ux": 100}} for end in "AB"}
    assert check(tree).structure == "tied arch"

"""Rigid and inextensible members where their forces are hard to find."""

import numpy as np
import pytest
from builders import (
    CLAMPED,
    EA,
    EI,
    L,
    assert_close,
    circle,
    frame,
    member,
    nodal,
    on,
    point,
    run,
    solve,
    span,
    value,
)

P = 50.0


@pytest.mark.parametrize("k", [1e4, 1e8, 1e10])
def test_a_rigid_bar_on_three_stiff_springs(k):
    spring = {"springs": {"uz": k}}
    supports = {"A": spring | {"fix": ["ux"]}, "Q": spring, "B": spring}
    tree = span(supports, point(0.25, fz=-P), kind="rigid", nodes={"Q": on(0.5)}) | {"plane": "xz"}
    assert_close([solve(tree).reaction(node)[2] for node in "AQB"], np.array([7, 4, 1]) * P / 12, 1e-7)


def test_a_rigid_loop_on_oblique_axes_is_warned_of():
    nodes = {"A": [4, 3, 6], "B": [0, 6, 6], "C": [4, 0, 3]}
    members = {
        "beam": member("A", "B", kind="rigid", release={"start": ["N"]}),
        "other": member("B", "C", axis=circle(0.5), up=[0.3, 0, 1]),
    }
    supports = {"A": "fixed", "C": "fixed", "B": {"fix": ["ux", "uz", "ry"], "skew": {"y": 30}}}
    assert any(
        "one of many" in text
        for text in run(frame(nodes, members, supports, [nodal("B", fx=1, fz=-1)])).warnings
    )


@pytest.mark.parametrize("divisions", [1, 2, 7])
def test_an_inextensible_bar_shares_a_load_without_complaint(divisions):
    tree = span(CLAMPED, point(0.3, fx=P), divisions=divisions)
    result = run(tree | {"analyses": {"first": {"type": "linear", "neglect": ["axial"]}}})
    assert value(result["first"]["load"], "N", 0) == pytest.approx(0.7 * P, rel=1e-4)
    assert not result.warnings


@pytest.mark.parametrize("gap", [1e-5, 2e-6])
def test_nodes_very_close_together_change_nothing(gap):
    response = solve(span(CLAMPED, nodal("Q", fz=-P), nodes={"Q": on(0.5), "R": on(0.5 + gap)}))
    assert response.displacement("Q")[2] == pytest.approx(-P * L**3 / (192 * EI), rel=1e-8)
    assert value(response, "Vz", 0.5 + gap / 2) == pytest.approx(-P / 2, rel=1e-8)


def test_a_slack_cable_carries_nothing_under_its_own_weight():
    nodes = {"A": [0, 0, 0], "B": [L, 0, 0], "C": [L, 0, -5]}
    members = {"beam": member("A", "B"), "stay": member("B", "C", kind="cable")}
    response = solve(frame(nodes, members, {"A": "fixed", "C": "pinned"}, [{"type": "self_weight"}]))
    assert not response.along("stay").N.any()


def test_a_group_stands_for_its_members_once():
    tree = span(CLAMPED, {"type": "strain", "value": 1e-4, "members": ["all", "beam"]})
    assert value(solve(tree | {"groups": {"all": ["beam"]}}), "N", 0.5) == pytest.approx(-1e-4 * EA)

"""Releases, hinges, nodes on members, offsets and rigid members."""

import numpy as np
import pytest
from builders import (
    CANTILEVER,
    CLAMPED,
    EA,
    EI,
    EIZ,
    GJ,
    SIMPLE,
    L,
    assert_close,
    circle,
    frame,
    line,
    member,
    nodal,
    on,
    point,
    run,
    solve,
    span,
    value,
)

from intrados import ModelError, SolveError
from intrados.model import SECTION_FORCES

W, P = 6.0, 50.0
BALL = ["My", "Mz"]
PLANES = pytest.mark.parametrize("plane", [{}, {"plane": "xz"}], ids=["space", "plane"])


@pytest.mark.parametrize("end", ["start", "end"])
@pytest.mark.parametrize(
    ("name", "load", "sign", "share"),
    [
        ("N", "fx", 1, L),
        ("Vy", "fy", -1, L),
        ("Vz", "fz", -1, L),
        ("T", "mx", 1, L),
        ("My", "fz", 0, L**2 / 8),
        ("Mz", "fy", 0, L**2 / 8),
    ],
)
def test_each_release(name, load, sign, share, end):
    """`sign` is that of the force at a held start; it is 0 for a moment, which is alike at either end."""
    keys = {"end": (6, 0, 8), "roll": 40, "release": {end: [name]}}
    response = solve(span(CLAMPED, line(**{load: W}, axes="local"), **keys))
    expected = [W * share * (sign or 1), 0] if end == "end" else [0, W * share * (-sign or 1)]
    assert_close([value(response, name, at) for at in (0, 1)], expected, 1e-8)


@pytest.mark.parametrize("name", SECTION_FORCES)
def test_a_release_is_on_the_tangent_and_centroid_of_a_curved_member(name):
    keys = {"axis": circle(3), "roll": 20, "offset": {"y": 0.2, "z": 0.4}, "release": {"end": [name]}}
    forces = getattr(solve(span(CLAMPED, line(fx=1, fy=2, fz=-W), **keys)).along("beam"), name)
    assert abs(forces[-1]) < 1e-8 * np.abs(forces).max()


@PLANES
def test_a_hinge_lets_the_slope_jump(plane):
    response = solve(span(CLAMPED, point(0.5, fz=-P), hinges=[{"x": 5}]) | plane)
    slope = P / 2 * 5**2 / 2 / EI
    assert [value(response, "ry", 0.5, side) for side in ("before", "after")] == pytest.approx(
        [slope, -slope]
    )
    assert value(response, "uz", 0.5) == pytest.approx(-P / 2 * 5**3 / 3 / EI)


@PLANES
def test_a_suspended_span(plane):
    response = solve(span(CLAMPED, line(fz=-W), hinges=[0.8, 0.2], divisions=7) | plane)
    assert [value(response, "My", at) for at in (0, 0.5)] == pytest.approx([-8 * W, 4.5 * W])


@PLANES
def test_a_support_on_a_member_makes_it_continuous(plane):
    response = solve(span(SIMPLE | {"Q": ["uz"]}, line(fz=-W), nodes={"Q": on(0.5)}) | plane)
    assert response.reaction("Q")[2] == pytest.approx(5 * W * L / 8)
    assert value(response, "My", 0.5) == pytest.approx(-W * L**2 / 32)


@pytest.mark.parametrize("offset", [{}, {"offset": {"z": 0.5}}], ids=["centred", "offset"])
def test_a_support_at_a_hinge_makes_two_simple_spans(offset):
    response = solve(span(SIMPLE | {"Q": ["uz"]}, line(fz=-W), nodes={"Q": on(0.4)}, hinges=[0.4], **offset))
    assert [response.reaction(node)[2] for node in "AQB"] == pytest.approx([2 * W, 5 * W, 3 * W])


def test_nodes_at_the_ends_or_at_one_place_are_one_joint():
    nodes = {"root": on(0), "tip": on({"s": L}), "Q": on(0.3), "twin": on({"x": 3}), "next": on(0.3 + 1e-9)}
    loads = [nodal(name, fz=-P) for name in ("tip", "Q", "twin", "next")]
    result = run(span({"root": "fixed"}, *loads, nodes=nodes))
    response = result["linear"]["load"]
    assert_close(response.reaction("root"), [0, 0, 4 * P, 0, -19 * P, 0])
    assert_close(response.displacement("twin"), response.displacement("Q"), 0)
    assert not [warning for warning in result.warnings if "joined" in warning]


@pytest.mark.parametrize("gap", [1e-2, 1e-3, 1e-4, 1e-7])
def test_nodes_close_together_on_a_member(gap):
    nodes = {"Q": on(0.5), "R": on(0.5 + gap)}
    response = solve(span(CLAMPED, nodal("Q", fz=-P), nodes=nodes))
    assert response.displacement("Q")[2] == pytest.approx(-P * L**3 / 192 / EI, rel=1e-5)


def test_a_node_may_lie_on_a_member_that_starts_on_another():
    nodes = {"tip": on(0.5, "spur"), "Q": on(0.4), "C": [4, 6, 0]}
    tree = span(CANTILEVER, nodal("tip", fz=-P), nodes=nodes)
    tree["members"]["spur"] = member("Q", "C")
    assert solve(tree).displacement("tip")[2] == pytest.approx(-P * ((4**3 + 3**3) / 3 / EI + 3**2 * 4 / GJ))


@PLANES
def test_a_pull_through_the_nodes_bends_an_offset_member(plane):
    response = solve(span(SIMPLE, nodal("B", fx=P), offset={"z": 0.3}) | plane)
    assert value(response, "My", 0.5) == pytest.approx(0.3 * P)
    assert response.displacement("B")[0] == pytest.approx(P * L / EA + P * 0.3**2 * L / EI)


def test_two_members_with_offsets_act_as_one_section():
    members = {name: member("A", "B", offset={"z": z}) for name, z in (("top", 0.4), ("bottom", -0.4))}
    response = solve(frame({"A": [0, 0, 0], "B": [L, 0, 0]}, members, CANTILEVER, [nodal("B", my=P)]))
    assert response.displacement("B")[4] == pytest.approx(P * L / (2 * EI + 2 * EA * 0.4**2))


def test_offset_loads_add_their_moments():
    loads = (
        nodal("B", fz=-P, offset=[1, 2, 3]),
        line(fy=W, offset={"z": 0.5}),
        point(0.5, fx=7, offset={"y": 2}),
    )
    response = solve(span(CANTILEVER, *loads))
    assert_close(-response.reaction("A")[3:], [-2 * P - 0.5 * W * L, 11 * P, W * L**2 / 2 - 14])


@PLANES
def test_a_loaded_rigid_arm(plane):
    tree = span(CANTILEVER, line("arm", fx=W), nodes={"C": [L, 0, 2]})
    tree["members"]["arm"] = member("B", "C", kind="rigid")
    response = solve(tree | plane)
    turn = 2 * W * L / EI
    assert_close(response.displacement("C"), [2 * W * L / EA + 2 * turn, 0, -turn * L / 2, 0, turn, 0], 1e-8)
    assert value(response, "My", 0.5, of="arm") == pytest.approx(-W / 2)
    assert value(response, "ux", 0.5, of="arm") == pytest.approx(2 * W * L / EA + turn)


@PLANES
def test_a_rigid_span_pinned_to_a_cantilever(plane):
    tree = span(CANTILEVER | {"C": ["uz"]}, point(0.25, "slab", fz=-P), nodes={"C": [14, 0, 0]})
    tree["members"]["slab"] = member("B", "C", kind="rigid", release={"start": ["My"]})
    response = solve(tree | plane)
    assert value(response, "My", 0.25, of="slab") == pytest.approx(0.75 * P)
    assert value(response, "uz", 0.5, of="slab") == pytest.approx(-0.75 * P * L**3 / 3 / EI / 2)


@pytest.mark.parametrize("k", [1e-2, 1e2])
def test_a_rigid_bar_on_three_springs(k):
    spring = {"springs": {"uz": k}}
    supports = {"A": spring | {"fix": ["ux"]}, "Q": spring, "B": spring}
    tree = span(supports, point(0.25, fz=-P), kind="rigid", nodes={"Q": on(0.5)}) | {"plane": "xz"}
    assert_close([solve(tree).reaction(node)[2] for node in "AQB"], np.array([7, 4, 1]) * P / 12, 1e-7)


def test_a_rigid_member_between_supports_is_warned_of():
    assert any("one of many" in text for text in run(span(CLAMPED, line(fz=-W), kind="rigid")).warnings)


def test_a_rigid_member_cannot_be_stretched():
    with pytest.raises(SolveError, match="infinite force"):
        solve(span(CLAMPED, {"type": "movement", "node": "B", "ux": 0.01}, kind="rigid"))


def pinned_triangle(release):
    members = {a + b: member(a, b, release={"start": release, "end": release}) for a, b in ("AB", "AC", "CB")}
    supports = {"A": "pinned", "B": ["uy", "uz"], "C": ["uy"]}
    return frame(
        {"A": [0, 0, 0], "B": [8, 0, 0], "C": [4, 0, 3]},
        members,
        supports,
        [nodal("C", fz=-P), line("AB", fz=-W)],
    )


@PLANES
@pytest.mark.parametrize("release", [["My"], BALL], ids="+".join)
def test_joints_where_every_member_is_pinned(release, plane):
    response = solve(pinned_triangle(release) | plane)
    assert [value(response, "N", 0.5, of=name) for name in ("AB", "AC")] == pytest.approx(
        [2 * P / 3, -5 * P / 6]
    )
    assert value(response, "My", 0.5, of="AB") == pytest.approx(8 * W)
    with pytest.raises(ModelError, match="ask for it on a member"):
        response.value("ry", node="C")


def test_a_tripod_of_pinned_beams():
    feet = {
        f"F{i}": [4 * np.cos(angle), 4 * np.sin(angle), 0]
        for i, angle in enumerate(np.radians([10, 130, 250]))
    }
    members = {foot: member(foot, "top", release={"start": BALL, "end": BALL}) for foot in feet}
    result = run(
        frame(feet | {"top": [0, 0, 3]}, members, dict.fromkeys(feet, "pinned"), [nodal("top", fz=-P)])
    )
    assert [value(result["linear"]["load"], "N", 0.5, of=foot) for foot in feet] == pytest.approx(
        [-5 * P / 9] * 3
    )
    assert any("spin" in text for text in result.warnings)


@pytest.mark.parametrize("load", [nodal("C", my=1), line("AB", mx=1)], ids=["joint", "member"])
def test_a_moment_that_only_pins_could_hold_is_refused(load):
    tree = pinned_triangle(BALL)
    tree["cases"]["load"]["loads"].append(load)
    with pytest.raises(SolveError, match="mechanism"):
        solve(tree)


def test_a_joint_that_is_pinned_about_a_skew_axis_has_only_its_other_rotations():
    along = np.array([0.6, 0.8, 0.0])
    nodes = {"A": [0, 0, 0], "C": (5 * along).tolist(), "B": (10 * along).tolist()}
    members = {
        "one": member("A", "C", release={"end": ["My"]}),
        "two": member("C", "B", release={"start": ["My"]}),
    }
    response = solve(frame(nodes, members, CLAMPED, [nodal("C", mx=0.6 * P, my=0.8 * P, mz=P)]))
    assert_close(response.displacement("C")[3:], along * P * 2.5 / GJ + [0, 0, P * L / 16 / EIZ], 1e-8)
    assert response.value("rz", node="C") == pytest.approx(P * L / 16 / EIZ)
    for name in ("rx", "ry"):
        with pytest.raises(ModelError, match="ask for it on a member"):
            response.value(name, node="C")

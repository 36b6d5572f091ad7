"""Crossed rods that gravity slackens still brace a frame, one of each pair at a time."""

from math import cos, pi, sin, sqrt, tan

import pytest
from frames import buckle, critical, deform, follow, frame, member, nodal, promised, refusal
from scipy.optimize import brentq

import intrados


def tower(storeys, rods=(20, 20), base="pinned", force=1, **keys):
    """Square panels with stiff posts and struts. The posts are beams if their `base` is fixed."""
    nodes = {f"{side}{i}": [x, 0, i] for i in range(storeys + 1) for x, side in enumerate("LR")}
    post, members = {"kind": "truss"} if base == "pinned" else {}, {}
    for i in range(storeys):
        members |= {f"post {side}{i}": member(f"{side}{i}", f"{side}{i + 1}", **post) for side in "LR"}
        members[f"strut{i}"] = member(f"L{i + 1}", f"R{i + 1}", kind="truss")
        members[f"up{i}"] = member(f"L{i}", f"R{i + 1}", "up", kind="cable")
        members[f"down{i}"] = member(f"R{i}", f"L{i + 1}", "down", kind="cable")
    loads = [nodal(f"{side}{storeys}", fz=-force) for side in "LR"]
    sections = {"s": {"A": 1e6, "Iy": 1}, "up": {"A": rods[0]}, "down": {"A": rods[1]}}
    return frame(nodes, members, {"L0": base, "R0": base}, loads, **sections, **keys)


def sway_stiffness(rod):
    """EA cos^2 / L."""
    return rod / 2 / sqrt(2)


@pytest.mark.parametrize("storeys", [1, 4])
@pytest.mark.parametrize("rods", [(20, 20), (20, 50), (50, 20)])
def test_a_pinned_frame_buckles_against_the_weaker_rod(storeys, rods):
    result = buckle(tower(storeys, rods))
    assert result.factors[0] == promised(sway_stiffness(20) / 2)
    assert result.limit is None
    (warning,) = result.warnings
    assert "cross bracing" in warning


def braced_posts(rod):
    """The load on each of two cantilevers that share a spring at their tips (Timoshenko and Gere)."""
    return brentq(lambda u: u**3 / (u - tan(u)) - sway_stiffness(rod) / 2, pi / 2 + 1e-6, pi) ** 2


@pytest.mark.parametrize("neglect", [[], ["axial"]])
def test_a_frame_that_stands_without_its_rods_gets_the_braced_factor(neglect):
    assert critical(tower(1, base="fixed"), neglect=neglect) == promised(braced_posts(20))


def test_an_initial_load_may_pass_the_unbraced_factor():
    held = [nodal(node, fz=-3) for node in ("L1", "R1")]
    assert critical(tower(1, base="fixed", held=held)) == promised(braced_posts(20) - 3)


def test_rods_that_are_far_too_long_do_not_brace():
    held = [{"type": "strain", "value": 0.05, "members": ["up0", "down0"]}]
    assert critical(tower(1, base="fixed", held=held)) == promised(pi**2 / 4)


@pytest.mark.parametrize(
    ("base", "storeys", "limit"), [("pinned", 3, sway_stiffness(20) / 2), ("fixed", 1, braced_posts(20))]
)
def test_second_order_goes_on_to_the_braced_load(base, storeys, limit):
    """The slack is a small imperfection, which takes a little off."""
    result = deform(tower(storeys, base=base, force=0.9 * limit))
    for i in range(storeys):
        assert sorted(result.value("N", member=f"{rod}{i}", at=0.5) > 0 for rod in ("up", "down")) == [
            False,
            True,
        ]
    assert refusal(tower(storeys, base=base, force=2 * limit), "stability").fraction == pytest.approx(
        0.5, rel=0.01
    )
    assert follow(tower(storeys, base=base)).limit == pytest.approx(limit, rel=0.01)


def test_frequencies_that_leave_out_slack_bracing_are_warned_of():
    model = tower(1, base="fixed") | {"analyses": {"it": {"type": "modal", "initial": "load"}}}
    model["materials"]["unit"]["unit_weight"] = 1e-6
    (warning,) = intrados.run(intrados.load(model))["it"].warnings
    assert 'cross bracing "up0" and "down0" is slack' in warning


@pytest.mark.parametrize("push", [0, -1e-4, -1e-2])
def test_no_step_jumps_from_the_weak_rod_to_the_strong(push):
    """The frame leans towards -X, on the rod "down"."""
    limit = sway_stiffness(20) / 2
    model = tower(1, rods=(60, 20), force=1.5 * limit)
    model["cases"]["load"]["loads"].append(nodal("L1", fx=push / 100))
    assert refusal(model, "stability").fraction == pytest.approx(1 / 1.5, rel=0.01)
    assert follow(model).limit == pytest.approx(1 / 1.5, rel=0.01)


def test_the_slack_of_soft_posts_lowers_the_limit_load():
    """Posts that shorten by 2% leave that much sway before a rod tightens."""
    model = tower(1)
    model["sections"]["s"]["A"] = 200
    result = buckle(model)
    assert result.limit == promised(follow(model).limit)
    assert result.limit < 0.95 * result.factors[0]


@pytest.mark.parametrize("plane", [True, False])
def test_rods_that_are_clamped_where_they_cross(plane):
    model = tower(1, base="fixed", plane=plane)
    model["sections"]["s"] |= {"Iz": 100, "J": 100}
    model["nodes"]["X"] = [0.5, 0, 0.5]
    for name in ("up0", "down0"):
        rod = model["members"].pop(name)
        model["members"] |= {f"{name}{end}": rod | {"nodes": [end, "X"]} for end in rod["nodes"]}
    assert critical(model) == promised(braced_posts(20))
    assert deform(model).value("N", member="post L0", at=0.5) == promised(-1)


def test_three_slack_guys_that_are_left_out_are_warned_of():
    anchors = {f"G{i}": [cos(2 * pi * i / 3), sin(2 * pi * i / 3), 0] for i in range(3)}
    members = {"mast": member("A", "B")} | {name: member(name, "B", "guy", kind="cable") for name in anchors}
    supports = {"A": "fixed"} | dict.fromkeys(anchors, "pinned")
    nodes = {"A": [0, 0, 0], "B": [0, 0, 1], **anchors}
    result = buckle(frame(nodes, members, supports, [nodal("B", fz=-1)], plane=False, guy={"A": 20}))
    assert result.factors[0] == promised(pi**2 / 4)
    assert "it may carry more" in result.warnings[0]

"""Trusses, and cables that go slack."""

from itertools import product

import numpy as np
import pytest
from builders import (
    ALPHA,
    CANTILEVER,
    EI,
    SIMPLE,
    WEIGHT,
    A,
    E,
    L,
    assert_close,
    frame,
    line,
    member,
    nodal,
    point,
    run,
    solve,
    span,
    value,
)

from intrados import SolveError

W, P, BAR = 6.0, 50.0, E * 1e-3
PINS = {"A": "pinned", "B": "pinned"}


def test_three_bars_share_a_load():
    nodes = {"O": [0, 0, 0], "A": [-3, 0, 4], "B": [0, 0, 4], "C": [3, 0, 4]}
    members = {name: member("O", name, kind="truss") for name in "ABC"}
    response = solve(frame(nodes, members, dict.fromkeys("ABC", "pinned"), [nodal("O", fz=-P)], plane="xz"))
    middle = P / (1 + 2 * 0.8**3)
    assert [value(response, "N", 0.5, of=name) for name in "AB"] == pytest.approx([0.64 * middle, middle])
    assert_close(response.displacement("O"), [0, 0, -4 * middle / BAR, 0, 0, 0])


def test_a_bar_passes_loads_across_it_by_the_lever_rule_and_along_it_by_stiffness():
    response = solve(span(PINS, point(0.3, fx=P, fy=P), line(fz=[0, -W]), kind="truss"))
    assert_close(response.reaction("A"), [-0.7 * P, -0.7 * P, W * L / 6, 0, 0, 0])
    assert [value(response, "N", 0.3, side) for side in ("before", "after")] == pytest.approx(
        [0.7 * P, -0.3 * P]
    )
    assert value(response, "ux", 0.3) == pytest.approx(0.7 * P * 3 / BAR)
    assert value(response, "My", 0.5) == 0


@pytest.mark.parametrize("kind", ["truss", "cable"])
def test_a_bar_hangs_by_its_own_weight(kind):
    response = solve(
        span({"A": "pinned", "B": ["ux", "uy"]}, {"type": "self_weight"}, end=(0, 0, -L), kind=kind)
    )
    d = response.along("beam", 5)
    assert_close(d.N, WEIGHT * 1e-3 * (L - d.s))
    assert_close(d.uz, -WEIGHT / E * d.s * (L - d.s / 2))


def test_a_tapered_bar():
    tree = span(SIMPLE, nodal("B", fx=P), kind="truss", section=[[0, "wire"], [1, "plain"]])
    assert solve(tree).displacement("B")[0] == pytest.approx(P * L * np.log(A / 1e-3) / E / (A - 1e-3))


def test_a_gradient_does_not_bend_a_bar():
    tree = span(
        PINS | {"C": "fixed"},
        {"type": "temperature", "change": 10, "gradient_z": 50},
        kind="truss",
        nodes={"C": [0, 5, 0]},
    )
    tree["members"]["other"] = member("C", "A")
    response = solve(tree)
    assert value(response, "N", 0.5) == pytest.approx(-BAR * ALPHA * 10)
    assert value(response, "uz", 0.5) == 0


@pytest.mark.parametrize(
    ("prestress", "pull", "forces"),
    [(0, P, [P, 0]), (40, P, [65, 15]), (20, P, [P, 0]), (20, -P, [0, P]), (-20, P, [P, 0])],
)
def test_two_cables_in_line(prestress, pull, forces):
    nodes = {"A": [0, 0, 0], "O": [5, 0, 0], "B": [10, 0, 0]}
    members = {name: member(name, "O", kind="cable") for name in "AB"}
    loads = [nodal("O", fx=pull), {"type": "strain", "value": -prestress / BAR}]
    response = solve(frame(nodes, members, PINS | {"O": ["uy", "uz"]}, loads))
    assert_close([value(response, "N", 0.5, of=name) for name in "AB"], forces)
    assert response.displacement("O")[0] == pytest.approx(np.sign(pull) * (max(forces) - prestress) * 5 / BAR)


def braced_panel(**cases):
    nodes = {"A": [0, 0, 0], "B": [4, 0, 0], "C": [4, 0, 3], "D": [0, 0, 3]}
    members = {a + b: member(a, b, kind="truss") for a, b in ("AD", "BC", "DC")}
    members |= {a + b: member(a, b, kind="cable") for a, b in ("AC", "BD")}
    return frame(
        nodes, members, PINS, plane="xz", cases={name: {"loads": loads} for name, loads in cases.items()}
    )


def test_cross_bracing_under_gravity_and_wind():
    tree = braced_panel(gravity=[nodal("C", fz=-500), nodal("D", fz=-500)], wind=[nodal("D", fx=1)])
    winds = {"east": 8, "west": -8, "breeze": 1e-3}
    tree["combinations"] = {name: {"gravity": 1, "wind": wind} for name, wind in winds.items()}
    result = run(tree)
    first = result["linear"]
    for name, wind in winds.items():
        forces = [value(first[name], "N", 0.5, of=cable) for cable in ("AC", "BD")]
        assert_close(forces, 1.25 * np.maximum([wind, -wind], 0), 1e-8)
    forces = [value(first["gravity"], "N", 0.5, of=name) for name in ("AD", "BC", "DC", "AC", "BD")]
    assert_close(forces, [-500, -500, 0, 0, 0], 1e-7)
    assert abs(first["gravity"].displacement("C")[0]) < 1e-6 * 500 * 3 / BAR
    assert any("slack" in text and "free play" in text for text in result.warnings)


def test_a_load_that_no_cable_can_take_has_no_answer():
    tree = braced_panel(east=[nodal("D", fx=1)], west=[nodal("D", fx=-1)])
    del tree["members"]["BD"]
    result = run(tree)
    assert list(result["linear"]) == ["east"]
    assert any("west" in text and "slack" in text for text in result.warnings)
    with pytest.raises(SolveError, match=r"west.*slack.*mechanism"):
        result["linear"]["west"]
    tree["outputs"] = {"sway": {"analysis": "first", "load": "west", "node": "C", "value": "ux"}}
    with pytest.raises(SolveError, match=r"first.*west"):
        solve(tree)


@pytest.mark.parametrize("seed", range(6))
def test_the_slack_cables_are_the_one_consistent_set(seed):
    """A node on soft springs has six cables, tight or loose at random. The reference tries every set."""
    rng = np.random.default_rng(seed)
    anchors, strains, force = 5 * rng.normal(size=(6, 3)), 2e-4 * rng.normal(size=6), P * rng.normal(size=3)
    lengths = np.linalg.norm(anchors, axis=1)
    along, names = -anchors / lengths[:, None], "ABCDEF"
    expected = []
    for taut in product([0, 1], repeat=6):
        k = BAR / lengths * taut
        u = np.linalg.solve(100 * np.eye(3) + along.T * k @ along, force + k * strains * lengths @ along)
        if np.array_equal(along @ u > strains * lengths, taut):
            expected.append(u)
    nodes = dict(zip(names, anchors.tolist(), strict=True)) | {"O": [0, 0, 0]}
    supports = dict.fromkeys(names, "pinned") | {"O": {"springs": {"ux": 100, "uy": 100, "uz": 100}}}
    loads = [
        {"type": "strain", "value": strain, "members": [name]}
        for name, strain in zip(names, strains, strict=True)
    ]
    loads.append(nodal("O", fx=force[0], fy=force[1], fz=force[2]))
    response = solve(frame(nodes, {name: member(name, "O", kind="cable") for name in names}, supports, loads))
    assert_close([response.displacement("O")[:3]], expected)


@pytest.mark.parametrize("load", [P, -P])
def test_a_stay_helps_only_in_tension(load):
    tree = span(CANTILEVER | {"C": "pinned"}, nodal("B", fz=-load), nodes={"C": [L, 0, 20]})
    tree["members"]["stay"] = member("B", "C", kind="cable")
    assert solve(tree).displacement("B")[2] == pytest.approx(-load / (3 * EI / L**3 + (load > 0) * BAR / 20))


@pytest.mark.parametrize(("sides", "warned"), [("W", True), ("WE", False)])
def test_a_mast_that_one_idle_stay_holds_has_no_one_displacement(sides, warned):
    nodes = {"A": [0, 0, 0], "B": [0, 0, 10], "W": [-8, 0, 10], "E": [8, 0, 10]}
    members = {"mast": member("A", "B")} | {side: member(side, "B", kind="cable") for side in sides}
    nodes = {name: nodes[name] for name in ("A", "B", *sides)}
    tree = frame(nodes, members, dict.fromkeys(("A", *sides), "hinged"), [nodal("B", fz=-10)], plane="xz")
    assert any("one of many" in warning for warning in run(tree).warnings) == warned

"""The spring member in every analysis, against closed forms and against the joints that it can stand for."""

import numpy as np
import pytest
from builders import (
    CANTILEVER,
    EI,
    L,
    assert_close,
    example,
    frame,
    line,
    member,
    nodal,
    on,
    parabola,
    run,
    solve,
)

import intrados
from intrados.model import FREEDOMS, SECTION_FORCES

K = dict(zip(FREEDOMS, (2e4, 3e4, 5e4, 7e3, 11e3, 13e3), strict=True))
ALL_BUT_RY = ["ux", "uy", "uz", "rx", "rz"]


def spring(first, second, fix=(), **keys):
    stiffness = {name: keys.pop(name) for name in FREEDOMS if name in keys}
    return member(
        first, second, kind="spring", fix=list(fix), **({"stiffness": stiffness} if stiffness else {}), **keys
    )


def lone(loads, end=(0, 0, 0), **keys):
    return frame({"A": [0, 0, 0], "B": list(end)}, {"s": spring("A", "B", **K | keys)}, CANTILEVER, loads)


def forces(response, name, at):
    return np.array([response.value(force, member=name, at=at) for force in SECTION_FORCES])


def test_each_direction_has_its_own_stiffness_and_the_signs_of_a_beam():
    load = np.array([1.0, 2, 3, 4, 5, 6])
    result = run(lone([nodal("B", **dict(zip(("fx", "fy", "fz", "mx", "my", "mz"), load, strict=True)))]))
    response = result["linear"]["load"]
    assert_close(response.displacement("B"), load / list(K.values()))
    assert_close(forces(response, "s", 0.5), load * [1, -1, -1, 1, -1, 1])
    assert response.value("uz", member="s", at=1) == pytest.approx(3 / K["uz"])
    assert result.warnings == ()


def test_along_turns_its_axes():
    response = solve(lone([nodal("B", fz=-10)], along=[0, 0, 1]))
    assert response.value("uz", node="B") == pytest.approx(-10 / K["ux"])
    assert response.value("N", member="s", at=0) == pytest.approx(-10)


def test_between_nodes_that_are_apart_it_acts_halfway_on_rigid_arms():
    response = solve(lone([nodal("B", fz=-10)], end=(3, 0, 0)))
    assert response.value("uz", node="B") == pytest.approx(-10 / K["uz"] - 10 * 1.5**2 / K["ry"])
    assert [response.value("My", member="s", at=at) for at in (0, 0.5, 1)] == pytest.approx([-30, -15, 0])
    assert response.value("my", node="A") == pytest.approx(-30)


def semi_rigid(k, **tables):
    nodes = {"A": [0, 0, 0], "a": [0, 0, 0], "b": [L, 0, 0], "B": [L, 0, 0]}
    joints = {"left": spring("A", "a", ALL_BUT_RY, ry=k), "right": spring("b", "B", ALL_BUT_RY, ry=k)}
    return frame(
        nodes, {"beam": member("a", "b"), **joints}, {"A": "fixed", "B": "fixed"}, [line(fz=-6)], **tables
    )


@pytest.mark.parametrize("plane", [None, "xz"])
def test_semi_rigid_joints_take_their_part_of_the_fixed_end_moment(plane):
    k = 3 * EI / L
    response, moment = solve(semi_rigid(k, plane=plane)), -6 * L**2 / 12 / (1 + 2 * EI / (k * L))
    assert response.value("My", member="beam", at=0) == pytest.approx(moment)
    assert response.value("My", member="left", at=0.5) == pytest.approx(moment)
    assert response.value("ry", node="a") == pytest.approx(-moment / k)
    assert response.value("Vz", member="left", at=0) == pytest.approx(
        response.value("Vz", member="beam", at=0)
    )


def column(**analyses):
    """A rigid column on a rotational spring."""
    nodes = {"A": [0, 0, 0], "a": [0, 0, 0], "B": [0, 0, L]}
    members = {"foot": spring("A", "a", ALL_BUT_RY, ry=500), "column": member("a", "B", kind="rigid")}
    return frame(nodes, members, CANTILEVER, [nodal("B", fz=-1)], plane="xz", analyses=analyses)


def test_a_column_on_a_spring_buckles_at_k_over_l_and_follows_its_buckled_branch():
    until = {"node": "B", "value": "ry", "reaches": 1.2}
    path = {"type": "path", "load": "load", "branch": "buckled", "until": until}
    result = run(column(stability={"type": "buckling", "load": "load"}, path=path))
    assert result["stability"].factors[0] == pytest.approx(500 / L)
    assert result["path"].factor == pytest.approx(500 * 1.2 / (L * np.sin(1.2)), rel=1e-7)
    assert result["path"].response.value("My", member="foot", at=0) == pytest.approx(-500 * 1.2, rel=1e-7)


def test_an_imperfection_leaves_the_spring_free_of_stress_and_is_magnified():
    bent = {"type": "nonlinear", "load": "half", "imperfection": {"analysis": "stability", "amplitude": 1e-3}}
    tree = column(stability={"type": "buckling", "load": "load"}, bent=bent)
    response = run(tree | {"combinations": {"half": {"load": 25}}})["bent"]
    assert response.value("ux", node="B") == pytest.approx(1e-3, rel=1e-5)
    assert response.value("ry", member="foot", at=1) == pytest.approx(1e-4, rel=1e-5)


def test_its_arms_buckle_as_two_rigid_bars():
    """Pinned at both ends, two bars of length a with a spring k between them buckle at 2 k / a."""
    members = {"s": spring("A", "B", ALL_BUT_RY, ry=500)}
    tree = frame({"A": [0, 0, 0], "B": [4, 0, 0]}, members, {"A": "hinged", "B": ["uz"]}, [nodal("B", fx=-1)])
    result = run(tree | {"plane": "xz", "analyses": {"it": {"type": "buckling", "load": "load"}}})
    assert result["it"].factors[0] == pytest.approx(2 * 500 / 2)


def test_a_mass_on_a_spring():
    tree = lone([nodal("B", fz=-9.80665 * 4)])
    modes = run(tree | {"analyses": {"it": {"type": "modal", "mass": {"load": 1}, "modes": 3}}})["it"]
    assert modes.frequencies == pytest.approx(np.sqrt(np.array([2e4, 3e4, 5e4]) / 4) / (2 * np.pi))


def on_a_bearing(k, **tables):
    """A simple span with a bearing under its middle."""
    nodes = {"A": [0, 0, 0], "B": [L, 0, 0], "M": on(0.5), "G": [L / 2, 0, -0.3]}
    members = {"beam": member("A", "B"), "bearing": spring("G", "M", uz=k)}
    supports = {"A": "hinged", "B": ["uz"], "G": "fixed"}
    return frame(nodes, members, supports, [line(fz=-6)], plane="xz", **tables)


def carried(k, x):
    """By the bearing, of a unit load at x."""
    x = np.minimum(x, L - x)
    return x * (3 * L**2 - 4 * x**2) / (48 * EI) / (L**3 / (48 * EI) + 1 / k)


def test_influence_lines_moving_loads_and_design_combinations_of_a_bearing():
    k, x, place = 5000, np.linspace(0.5, 9.5, 7), {"member": "bearing", "at": 0.5}
    analyses = {
        "lines": {"type": "influence", "lane": ["beam"]},
        "loaded": {"type": "influence", "lane": ["beam"], "initial": "slight"},
        "truck": {"type": "moving", "lane": ["beam"], "vehicle": {"axles": [80]}},
        "design": {"type": "design", "always": {"load": 1.3}, "adverse": {"truck": 2}},
    }
    result = run(on_a_bearing(k, analyses=analyses, combinations={"slight": {"load": 1e-3}}))
    assert_close(result["lines"].line("Vz", stations=x, **place).value, carried(k, x))
    assert_close(result["loaded"].line("Vz", stations=x, **place).value, carried(k, x), 1e-6)
    assert_close(result["lines"].line("fz", node="G", stations=x).value, carried(k, x))
    truck, dead = 80 * carried(k, L / 2), 5 * 6 * L**4 / (384 * EI) / (L**3 / (48 * EI) + 1 / k)
    assert result["truck"].extreme("Vz", "max", member="bearing").value == pytest.approx(truck)
    assert result["design"].extreme("Vz", "max", **place).value == pytest.approx(1.3 * dead + 2 * truck)
    assert result["design"].envelope("bearing", "Vz").max == pytest.approx(1.3 * dead + 2 * truck)


def test_a_lane_passes_over_a_joint():
    tree = semi_rigid(3 * EI / L, groups={"deck": ["left", "beam", "right"]})
    lines = run(tree | {"analyses": {"it": {"type": "influence", "lane": ["deck"]}}})["it"]
    assert lines.line("My", member="left", at=0.5, stations=[L / 2]).value == pytest.approx(-L / 8 * 3 / 5)


@pytest.mark.parametrize("nonlinear", [False, True])
def test_a_bearing_that_is_added_at_a_stage_takes_only_later_loads_and_can_be_removed(nonlinear):
    stages = [
        {"name": "before", "apply": ["load"]},
        {"name": "added", "add": ["bearing"]},
        {"name": "loaded", "apply": ["load"]},
        {"name": "removed", "remove": ["bearing"]},
    ]
    built = run(
        on_a_bearing(5000, analyses={"it": {"type": "stages", "stages": stages, "nonlinear": nonlinear}})
    )["it"]
    sag = 5 * 6 * L**4 / (384 * EI)
    assert built["added"].value("Vz", member="bearing", at=0) == pytest.approx(0, abs=1e-7)
    force = built["loaded"].value("Vz", member="bearing", at=0)
    assert force == pytest.approx(sag / (L**3 / (48 * EI) + 1 / 5000), rel=1e-4)
    assert built["removed"].value("uz", node="M") == pytest.approx(-2 * sag, rel=1e-4)


def deck_arch(joint):
    """A rib that carries a deck on two columns, and directly at its crown through `joint`."""
    nodes = {"A": [0, 0, 0], "B": [40, 0, 0], "L": [0, 0, 8], "R": [40, 0, 8], "crown": on(0.5, "rib")}
    members = {"rib": member("A", "B", axis=parabola(8)), "deck": member("L", "R", section="heavy")}
    for name, at in (("1", 0.25), ("2", 0.75)):
        nodes |= {f"foot{name}": on(at, "rib"), f"top{name}": on(at, "deck")}
        members[f"post{name}"] = member(f"foot{name}", f"top{name}")
    nodes["middle"], members["joint"] = on(0.5, "deck"), spring("crown", "middle", **joint)
    supports = {"A": "hinged", "B": "hinged", "L": ["uz"], "R": ["uz"]}
    tree = frame(nodes, members, supports, [line("deck", (0, 0.5), fz=-10), line("deck", (0.5, 1), fz=10)])
    return tree | {
        "plane": "xz",
        "analyses": {"it": {"type": "interaction", "load": "load", "ribs": ["rib"]}},
    }


def test_with_the_rib_acting_alone_a_spring_to_the_deck_is_a_pin():
    """The deck is then four simple spans, which put 100 kN down and up at the quarter points."""
    found = run(deck_arch({"ux": 1e6, "uz": 1e7, "ry": 1e6}))["it"]
    assert found.value("rib_moment", at=0.25, alone=True) == pytest.approx(100 * 20 / 4)
    assert found.alone.value("My", member="joint", at=0) == 0
    assert abs(found.response.value("My", member="joint", at=0)) > 1e-3


def test_a_direction_that_is_left_out_is_free():
    tree = lone([nodal("B", fz=-1)])
    del tree["members"]["s"]["stiffness"]["uy"]
    with pytest.raises(intrados.SolveError, match=r'node "B".* is free to move in uy'):
        run(tree)


def test_a_hinge_of_springs_is_the_hinge_of_a_release_at_large_rotations():
    def tip(members, nodes):
        nodes = {"A": [0, 0, 0], "M": [5, 0, 0], "B": [L, 1, 0], **nodes}
        supports = {"A": "fixed", "B": {"springs": {"uz": 300, "uy": 500}}}
        tree = frame(nodes, members, supports, [nodal("B", fz=-400, fy=300, mx=900)])
        return run(tree | {"analyses": {"it": {"type": "nonlinear", "load": "load"}}})["it"].displacement("B")

    near, far = member("A", "M", divisions=4), member("m", "B", divisions=4)
    sprung = tip({"near": near, "far": far, "pin": spring("M", "m", ALL_BUT_RY)}, {"m": [5, 0, 0]})
    released = tip({"near": near | {"release": {"end": ["My"]}}, "far": far | {"nodes": ["M", "B"]}}, {})
    assert np.abs(released[3:]).max() > 0.2
    assert_close(sprung, released, 1e-8)


FAULTS = {
    "joins nothing": ({"stiffness": {}}, {}),
    "has no effect, as uz is fixed": ({"fix": ["uz"]}, {}),
    "must be zero or more": ({"stiffness": {"uz": -1}}, {}),
    "a moment per radian": ({"stiffness": {"ry": "5 kN/m"}}, {}),
    "section: has no effect on a spring": ({"section": "plain"}, {}),
    "release: has no effect on a spring": ({"release": {"end": ["My"]}}, {}),
    "always one element": ({"divisions": 2}, {}),
    "along: has no direction": ({"along": [0, 0, 0]}, {}),
    "up: it lies along the member": ({"up": [1, 0, 0]}, {}),
    "stiffness.uy: acts out of the plane": ({"stiffness": {"uy": 1}}, {}),
    "local x and z must lie in the XZ plane": ({"roll": 90}, {}),
    'stiffness: is for kind = "spring"': ({"kind": "truss", "section": "wire"}, {}),
    "is a spring; put the load": ({}, {"cases": {"load": {"loads": [line("bearing", fz=1)]}}}),
    "no effect on the spring member": (
        {},
        {"cases": {"t": {"loads": [{"type": "strain", "value": 1e-4, "members": ["bearing"]}]}}},
    ),
    "no load can stand on the spring": ({}, {"analyses": {"it": {"type": "influence", "lane": ["bearing"]}}}),
    "has no modes of its own": ({}, {"analyses": {"it": {"type": "modal", "member": "bearing"}}}),
    "is a spring; make it a truss": (
        {},
        {"analyses": {"it": {"type": "stages", "stages": [{"name": "a", "stress": {"bearing": 1}}]}}},
    ),
}


@pytest.mark.parametrize("message", FAULTS)
def test_a_key_that_does_not_suit_a_spring_is_refused(message):
    (keys, tables), tree = FAULTS[message], on_a_bearing(5000)
    tree["members"]["bearing"] |= keys
    with pytest.raises(intrados.ModelError, match=message):
        run(tree | tables)


def test_no_node_lies_on_a_spring_and_it_has_no_stress():
    tree = on_a_bearing(5000)
    with pytest.raises(intrados.ModelError, match="is a spring and has no section"):
        solve(tree).value("stress_max", member="bearing", at=0)
    tree["nodes"]["X"] = on(0.5, "bearing")
    with pytest.raises(intrados.ModelError, match="use one of its two nodes"):
        run(tree)


def test_a_soft_bearing_stays_level_on_its_seat_as_the_springs_of_a_support_do():
    tree = example("arch-on-bearings")
    tree["parameters"]["shear"], tree["outputs"] = 200, {}
    tree["nodes"] |= {"west_seat": [0, 0, 0], "east_seat": ["span", 0, 0]}
    on_bearings = run(tree)
    for end in ("west", "east"):
        tree["supports"][end] = {"springs": tree["members"].pop(f"{end}_bearing")["stiffness"]}
    on_supports = run(tree)
    assert on_bearings["stability"].factors == pytest.approx(on_supports["stability"].factors, rel=1e-6)
    assert_close(on_bearings["second"].displacement("west"), on_supports["second"].displacement("west"), 1e-4)


def test_a_bearing_takes_the_place_of_a_support_that_a_bridge_makes_and_is_warned_of_beside_it():
    tree = example("tied-arch") | {"outputs": {}}
    tree["nodes"], tree["supports"] = {"seat": [80, -6, 0]}, {"seat": "fixed"}
    tree["members"] = {"bearing": spring("seat", "rib1_12", uz=1e9)}
    assert any('both nodes of spring "bearing" in its uz' in one for one in run(tree).warnings)
    tree["supports"]["rib1_12"] = []
    result = run(tree)
    assert result.warnings == ()
    assert result["first"]["crowd"].value("Vz", member="bearing", at=0) == pytest.approx(
        5 * 11 * 80 / 4, rel=1e-4
    )


@pytest.mark.parametrize("end", ["foot", "top"])
def test_a_rigid_spring_at_the_end_of_a_column_does_not_change_the_rib_acting_alone(end):
    tree = deck_arch({"fix": ["ux", "uz"]})
    tree["cases"]["dead"] = {"loads": [line("deck", fz=-8)]}
    tree["analyses"]["it"]["initial"] = "dead"
    expected = run(tree)["it"].value("rib_moment", at=0.25, alone=True)
    for name, x in (("1", 10), ("2", 30)):
        tree["nodes"][f"joint{name}"] = [x, 0, 6 if end == "foot" else 8]
        tree["members"][f"post{name}"]["nodes"][end == "top"] = f"joint{name}"
        tree["members"][f"fixing{name}"] = spring(f"{end}{name}", f"joint{name}", FREEDOMS)
    assert run(tree)["it"].value("rib_moment", at=0.25, alone=True) == pytest.approx(expected, rel=1e-4)


def test_a_long_row_of_joints_bends_as_its_beams_and_springs_in_series():
    count, k = 120, 1e7
    nodes = {f"{side}{i}": [i / count * L, 0, 0] for i in range(count + 1) for side in "ab"}
    members = {f"joint{i}": spring(f"a{i}", f"b{i}", ALL_BUT_RY, ry=k) for i in range(count + 1)}
    members |= {f"beam{i}": member(f"b{i}", f"a{i + 1}") for i in range(count)}
    response = solve(frame(nodes, members, {"a0": "fixed"}, [nodal(f"b{count}", my=10)]))
    assert response.value("ry", node=f"b{count}") == pytest.approx(10 * (L / EI + (count + 1) / k), rel=1e-5)


def test_a_spring_that_stands_for_a_column_rocks_like_one_when_the_rib_acts_alone():
    def alone(**keys):
        tree = deck_arch({"fix": ["ux", "uz"]})
        tree["cases"]["dead"] = {"loads": [line("deck", fz=-8)]}
        tree["analyses"]["it"]["initial"] = "dead"
        tree["members"] |= {f"post{name}": member(f"foot{name}", f"top{name}", **keys) for name in "12"}
        return run(tree)["it"].value("rib_moment", at=0.25, alone=True)

    assert alone(kind="spring", fix=FREEDOMS) == pytest.approx(alone(kind="rigid"), rel=1e-6)

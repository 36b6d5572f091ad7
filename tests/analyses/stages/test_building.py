"""Members, parts, supports and hinges that come and go."""

import pickle

import numpy as np
import pytest
from builders import (
    CANTILEVER,
    CLAMPED,
    EA,
    EI,
    SIMPLE,
    WEIGHT,
    A,
    L,
    assert_close,
    frame,
    line,
    member,
    nodal,
    on,
    parabola,
    point,
    random_frame,
    run,
    solve,
    span,
    value,
)
from stage_samples import build, forces, part, staged, with_analyses, with_cases

ORDERS = pytest.mark.parametrize("nonlinear", [False, True], ids=["first", "second"])
LOAD = {"apply": ["load"]}
W = WEIGHT * A


def ordinary(tree, nonlinear):
    if not nonlinear:
        return solve(tree)
    return run(tree | {"analyses": {"second": {"type": "nonlinear", "load": "load"}}})["second"]


@ORDERS
@pytest.mark.parametrize("seed", [0, 1])
def test_one_stage_is_the_ordinary_analysis(seed, nonlinear):
    tree = random_frame(seed)
    found, expected = build(tree, LOAD, nonlinear=nonlinear)["1"], ordinary(tree, nonlinear)
    assert_close(forces(found, tree["members"]), forces(expected, tree["members"]), 1e-8)
    assert_close(found.displacement("Q"), expected.displacement("Q"), 1e-8)


@ORDERS
@pytest.mark.parametrize(
    "late", [["prop"], ["east"], ["strut"], ["strut", "prop", "brace", "mast", "guy"]], ids="+".join
)
def test_what_is_added_to_a_displaced_frame_is_free_of_stress(late, nonlinear):
    tree = random_frame(2, cable=False)
    tree["nodes"] |= {"T": [7, 2, 10]}
    tree["supports"]["B"] = "fixed"  # a fork gathers a twist that depends on the route of the load
    tree["supports"]["R"] = {"springs": {"uz": 2e3, "uy": 2e3}}
    tree["members"] |= {
        "strut": member("M", "R", kind="rigid"),
        "brace": member("A", "Q", kind="truss"),
        "mast": member("Q", "T", release={"start": ["My"]}, offset={"y": 0.1}, divisions=2),
        "guy": member("T", "P", kind="truss"),
    }
    for name in {"strut", "brace", "mast", "guy"} - set(late):
        del tree["members"][name]
    loads = tree["cases"]["load"]["loads"]
    loads[:] = [load for load in loads if load.get("member") not in late]
    before, after = build(tree, LOAD, {"add": late}, nonlinear=nonlinear).values()
    scale = np.abs(forces(before, before.members)).max()
    assert np.abs(forces(after, late)).max() < 1e-7 * scale
    assert_close(forces(after, before.members), forces(before, before.members), 1e-7)


@ORDERS
def test_locking_and_supporting_a_displaced_frame_change_nothing(nonlinear):
    tree = random_frame(3)
    tree["supports"] |= {
        "R": {"fix": ["ux", "rx", "ry", "rz"], "springs": {"uy": 1e5, "uz": 3e4}, "skew": {"x": 20, "z": 35}},
        "M": {"springs": dict.fromkeys(("ux", "uy", "uz", "rx", "ry", "rz"), 1e5)},
    }
    before, after = build(
        tree, LOAD, {"lock": ["right", "prop"], "support": ["R", "M"]}, nonlinear=nonlinear
    ).values()
    assert_close(forces(after, before.members), forces(before, before.members), 1e-7)
    assert np.abs([after.reaction("R"), after.reaction("M")]).max() < 1e-7 * np.abs(after.reaction("A")).max()


def test_a_prop_takes_only_later_load_and_hands_it_back():
    tree = span({"A": "fixed", "B": ["uz"]}, line(fz=-3))
    result = build(tree, LOAD, {"support": ["B"], **LOAD}, {"unsupport": ["B"]})
    assert result["2"].value("fz", node="B") == pytest.approx(3 * 3 * L / 8)
    assert result["2"].value("uz", node="B") == pytest.approx(-3 * L**4 / (8 * EI))
    assert result["3"].value("uz", node="B") == pytest.approx(-6 * L**4 / (8 * EI))
    assert result.envelope("My", member="beam")[:3] == (pytest.approx(-3 * L**2), "3", 0)
    assert result.envelope("fz", node="B")[:2] == (pytest.approx(3 * 3 * L / 8), "2")


def test_a_spring_added_later_shares_later_load():
    k = 3 * EI / L**3
    tree = span({"A": "fixed", "B": {"springs": {"uz": k}}}, nodal("B", fz=-8))
    last = build(tree, LOAD, {"support": ["B"], **LOAD})["2"]
    assert last.value("fz", node="B") == pytest.approx(4)
    assert last.value("uz", node="B") == pytest.approx(-12 / k)


def test_two_cantilevers_closed_at_midspan():
    tree = with_cases(span(CLAMPED), late=[line(fz=-5)])
    halves = {"add": [part(0, 0.4), part(0.6, 1)]}
    result = build(tree, halves, {"add": ["beam"]}, {"apply": ["late"]}, self_weight=True)
    a, c = 0.4 * L, 0.2 * L
    assert value(result["1"], "My", 0) == pytest.approx(-W * a**2 / 2)
    # A fixed beam under a central patch of length c.
    closure = -W * c * (3 * L**2 - c**2) / (24 * L)
    assert value(result["3"], "My", 0) == pytest.approx(-W * a**2 / 2 + closure - 5 * L**2 / 12)
    assert list(result["1"].along("beam", 6).at) == pytest.approx([0, 0.2, 0.4, 0.6, 0.8, 1])
    assert result["1"].extremes("beam", "uz").min == pytest.approx(-W * a**4 / (8 * EI))


def test_segments_follow_the_tangent_and_the_camber_allows_for_it():
    result = build(span(CANTILEVER), *({"add": [part(0, i / 4)]} for i in range(1, 5)), self_weight=True)
    found = result.camber("beam", 5)
    x = found.x
    assert_close(found.camber[:, 2], W * x**2 * (6 * L**2 - 4 * L * x + x**2) / (24 * EI))
    # When the last segment goes on, its tip lies on the tangent of a cantilever of length a.
    a = 0.75 * L
    assert found.placed[-1, 2] == pytest.approx(W * (L**4 / 8 - a**4 / 8 - a**3 * (L - a) / 6) / EI)
    assert found.placed[1, 2] == pytest.approx(found.camber[1, 2])


def test_a_segment_follows_the_tangent_through_a_large_turn():
    turn, half = 1.2, L / 2
    tree = span(CANTILEVER, nodal("M", my=-turn * EI / half), nodes={"M": on(0.5)}) | {"plane": "xz"}
    last = build(tree, {"add": [part(0, 0.5)], **LOAD}, {"add": ["beam"]}, nonlinear=True)["2"]
    tip = half * np.array([np.sin(turn) / turn + np.cos(turn), (1 - np.cos(turn)) / turn + np.sin(turn)])
    assert_close(last.displacement("B")[[0, 2]], tip - [L, 0], 1e-4)


def test_a_stay_added_with_a_segment_leaves_it_on_the_tangent():
    tree = span(CANTILEVER | {"T": "pinned"}, point(0.5, fz=-9), nodes={"T": [0, 0, 6]})
    tree["members"]["stay"] = member("T", "B", kind="cable")
    last = build(tree, {"add": [part(0, 0.5)], **LOAD}, {"add": ["beam", "stay"]})["2"]
    assert last.value("uz", node="B") == pytest.approx(-9 * 5 * L**3 / (48 * EI))
    assert value(last, "N", 0.5, of="stay") == pytest.approx(0, abs=1e-9)


@ORDERS
def test_loads_on_a_part_act_on_what_stands_and_leave_with_it(nonlinear):
    heat = {"type": "temperature", "change": 20, "gradient_z": 5}
    tree = span(CANTILEVER, line(fz=[-2, -6]), point(0.5, fz=-7), heat, axis=parabola(1))
    cut = build(tree, LOAD, {"remove": [part(0.5, 1)]}, nonlinear=nonlinear)["2"]
    early = build(tree, {"add": [part(0, 0.5)], **LOAD}, nonlinear=nonlinear)["1"]
    same = ordinary(
        span(CANTILEVER, line(between=(0, 0.5), fz=[-2, -4]), point(0.5, fz=-7), heat, axis=parabola(1)),
        nonlinear,
    )
    for found in (cut, early):
        for name, at in (("My", 0), ("Vz", 0.5), ("uz", 0.5), ("ux", 0.3)):
            expected = value(same, name, at, "before")
            assert value(found, name, at) == pytest.approx(expected, rel=1e-3 if nonlinear else 1e-8)


def test_fill_on_a_cantilevered_part_is_the_weight_above_it():
    fill = {"type": "fill", "members": ["beam"], "surface": 3, "unit_weight": 20, "width": 1}
    found = build(span(CANTILEVER, fill, axis=parabola(2)), {"add": [part(0, 0.3)], **LOAD})["1"]
    under_axis = 4 * 2 * L * (0.3**2 / 2 - 0.3**3 / 3)
    assert found.value("fz", node="A") == pytest.approx(20 * (3 * 0.3 * L - under_axis))


def test_a_member_that_is_replaced_comes_back_unstressed():
    tree = span(CANTILEVER | {"T": "pinned"}, nodal("B", fz=-10), nodes={"T": [L, 0, 5]})
    tree["members"]["stay"] = member("T", "B", kind="truss")
    result = build(
        tree, {"add": ["stay"], "stress": {"stay": 30}, **LOAD}, {"remove": ["stay"]}, {"add": ["stay"]}
    )
    assert value(result["1"], "My", 0) == pytest.approx(20 * L)
    assert value(result["3"], "My", 0) == pytest.approx(-10 * L)


def test_the_drawing_may_be_a_mechanism_if_no_stage_is():
    tree = span(SIMPLE, line(fz=-2), hinges=[0.5])
    assert value(build(tree, {"lock": ["beam"], **LOAD})["1"], "My", 0.5) == pytest.approx(2 * L**2 / 8)


def test_stability_at_each_stage():
    nodes = {"A": [0, 0, 0], "B": [0, 0, L]}
    tree = frame(
        nodes, {"beam": member("A", "B")}, {"A": "fixed", "B": ["ux"]}, [nodal("B", fz=-100)], plane="xz"
    )
    tree["outputs"] = {"least": {"analysis": "build", "value": "factor", "extreme": "min"}}
    result = run(staged(tree, {}, LOAD, {"support": ["B"]}, stability=True))
    euler = EI / L**2 / 100
    factors = [stage.buckling_factor for stage in result["build"].values()]
    assert factors == pytest.approx([np.inf, np.pi**2 / 4 * euler, 4.49341**2 * euler], rel=1e-3)
    assert result.outputs["least"] == factors[1]
    assert pickle.loads(pickle.dumps(result))["build"]["3"].buckling_factor == factors[2]


def test_other_analyses_start_from_a_stage():
    """A simple beam with a hinge that is locked, a prop that is taken out, and a thrust that stays."""
    thrust = 0.3 * np.pi**2 * EI / L**2
    tree = span({"A": "hinged", "B": ["uz"], "M": ["uz"]}, nodes={"M": on(0.5)}, hinges=[0.5]) | {
        "plane": "xz"
    }
    tree = with_cases(
        tree, thrust=[nodal("B", fx=-thrust)], more=[nodal("B", fx=-thrust / 3)], push=[nodal("M", fz=-1)]
    )
    after = {"after": {"analysis": "build"}}
    tree = with_analyses(
        staged(tree, {"apply": ["thrust"]}, {"lock": ["beam"], "unsupport": ["M"]}),
        margin={"type": "buckling", "load": "thrust", "initial": "more", **after},
        second={"type": "nonlinear", "load": "push", **after},
        path={"type": "path", "load": "thrust", **after},
        modes={"type": "modal", **after},
        line={"type": "influence", "lane": ["beam"], **after},
        axle={"type": "moving", "lane": ["beam"], "vehicle": {"axles": [1]}, **after},
    )
    middle = {"member": "beam", "at": 0.5, "value": "My"}
    tree["outputs"] = {
        "margin": {"analysis": "margin", "value": "factor"},
        "limit": {"analysis": "path", "value": "limit"},
        "frequency": {"analysis": "modes", "value": "frequency"},
        "second": {"analysis": "second", **middle},
        "line": {"analysis": "line", "unit_load": {"member": "beam", "at": 0.5}, **middle},
        "axle": {"analysis": "axle", "extreme": "max", **middle},
    }
    u = np.pi / 2 * np.sqrt(0.3)
    frequency = np.pi / (2 * L**2) * np.sqrt(EI * 9.80665 / W * 0.7)
    expected = {"margin": 0.6 / 0.3, "limit": 0.7 / 0.3, "frequency": frequency}
    expected |= dict.fromkeys(("second", "line", "axle"), L / 4 * np.tan(u) / u)
    # The closed forms leave out the shortening of the beam.
    assert run(tree).outputs == pytest.approx(expected, rel=2 * thrust / 0.3 / EA)


def test_a_second_order_analysis_finds_the_fit_again_in_its_own_order():
    """A tie that joins a bent cantilever unstressed is still unstressed, though the tip has drawn back."""
    tree = span(CANTILEVER | {"T": "pinned"}, nodes={"T": [2 * L, 0, 0]}) | {"plane": "xz"}
    tree["members"]["tie"] = member("B", "T", kind="truss")
    tree = with_cases(tree, load=[nodal("B", fz=-100)], nothing=[nodal("B", fz=0)])
    later = {"type": "nonlinear", "load": "nothing", "after": {"analysis": "build"}}
    result = run(with_analyses(staged(tree, LOAD, {"add": ["tie"]}), later=later))["later"]
    assert result.value("ux", node="B") == pytest.approx(-0.6 * (100 * L**3 / (3 * EI)) ** 2 / L, rel=0.02)
    assert value(result, "N", 0.5, of="tie") == pytest.approx(0, abs=0.05)


@pytest.mark.parametrize("built", [0.3, 0.5])
def test_a_hinge_that_is_not_yet_built_is_not_locked(built):
    """Each half is then a cantilever."""
    tree = span(CLAMPED, line(fz=-2), hinges=[0.5], release={"start": ["My"]})
    result = build(tree, {"add": [part(0, built)], "lock": ["beam"]}, {"add": ["beam"], **LOAD})
    assert value(result["2"], "My", 0) == pytest.approx(-2 * L**2 / 8)


def test_a_part_that_is_replaced_has_its_hinge_again():
    tree = span(CLAMPED, line(fz=-2), hinges=[0.5])
    first = {"add": ["beam"], "lock": ["beam"]}
    result = build(tree, first, {"remove": [part(0.4, 0.6)]}, {"add": ["beam"], **LOAD})
    assert value(result["3"], "My", 0) == pytest.approx(-2 * L**2 / 8)


@pytest.mark.parametrize(("reach", "warned"), [(0.5, False), (1, True)])
def test_taking_a_load_off_what_never_carried_it_is_warned_of(reach, warned):
    tree = span(CANTILEVER, line(fz=-2, to=reach)) | {"combinations": {"off": {"load": -1}}}
    result = build(tree, {"add": [part(0, 0.5)], **LOAD}, {"add": ["beam"]}, {"apply": ["off"]})
    assert any("in reverse" in warning for warning in result.warnings) == warned


@pytest.mark.parametrize(("stress", "warned"), [({}, True), ({"stress": {"guy": 1}}, False)])
def test_a_buckling_factor_that_leans_on_an_unstressed_cable_is_warned_of(stress, warned):
    nodes = {"A": [0, 0, 0], "B": [0, 0, L], "T": [L, 0, L]}
    members = {"beam": member("A", "B"), "guy": member("B", "T", kind="cable")}
    tree = frame(nodes, members, {"A": "fixed", "T": "pinned"}, [nodal("B", fz=-100)], plane="xz")
    result = build(tree, LOAD, {"add": ["guy"], **stress}, stability=True)
    assert any("no tension" in warning for warning in result.warnings) == warned

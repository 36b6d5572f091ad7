"""A funicular axis is the shape that statics gives, and its load does not bend it."""

import numpy as np
import pytest
from builders import (
    CLAMPED,
    WEIGHT,
    A,
    L,
    assert_close,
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
from scipy.optimize import brentq

from intrados.errors import ModelError

OWN_WEIGHT = {"type": "self_weight"}
HAUNCHED = [[0, "deep"], [0.35, "flat"], [1, "deep"]]
PINNED = {"start": ["My"], "end": ["My"]}


def funicular(rise, load="load"):
    return {"shape": "funicular", "rise": rise, "load": load}


def unbent(tree, rise, rib="beam"):
    """The rib's diagram, once its moments are known to vanish."""
    found = solve(tree, "axial").along(rib, 41)
    assert np.abs(found.My).max() < 1e-7 * np.abs(found.N).min() * abs(rise)
    return found


@pytest.mark.parametrize(("rise", "climb"), [(2, 0), (9, 3), (-3, -2)])
def test_a_load_even_on_plan_gives_the_parabola(rise, climb):
    tree = span(CLAMPED, line(fz=-5, per="projection"), axis=funicular(rise), end=(L, 0, climb))
    found = unbent(tree, rise)
    assert_close(found.z, climb * found.x / L + 4 * rise * found.x * (L - found.x) / L**2)


@pytest.mark.parametrize("rise", [0.3, 3, 15])
def test_its_own_weight_gives_the_catenary(rise):
    found = unbent(span(CLAMPED, OWN_WEIGHT, axis=funicular(rise)), rise)
    a = brentq(lambda a: a * (np.cosh(L / 2 / a) - 1) - rise, 0.5, 100, xtol=1e-14)
    assert_close(found.z, rise - a * (np.cosh((found.x - L / 2) / a) - 1))
    assert_close(found.N, -WEIGHT * A * (a + rise - found.z), 1e-8)


@pytest.mark.parametrize("rise", [1, 3, 4.5])
def test_pressure_gives_the_circle(rise):
    found = unbent(span(CLAMPED, line(fz=-5, axes="local"), axis=funicular(rise)), rise)
    radius = (L**2 / 4 + rise**2) / (2 * rise)
    assert_close(np.hypot(found.x - L / 2, found.z - rise + radius), radius)


def test_point_loads_give_the_polygon_with_true_corners():
    tree = span(CLAMPED, point(0.2, fz=-30), point({"x": 7}, fz=-10), axis=funicular(2))
    found = unbent(tree, 2)
    # A simple beam has moments of 54 and 39 under the loads, and 45 at the middle.
    thrust = 45 / 2
    assert_close(found.z, np.interp(found.x, [0, 2, 7, L], [0, 54 / thrust, 39 / thrust, 0]))
    response = solve(tree, "axial")
    sides = [value(response, "N", at, side) for at in (0.2, {"x": 7}) for side in ("before", "after")]
    assert_close(sides, -np.hypot(thrust, [27, 3, 3, 13]))


def test_another_load_is_resolved_on_each_side_of_a_corner():
    tree = span({"A": "fixed"}, nodal("B", fx=1), axis=funicular(2, "shape"))
    tree["cases"]["shape"] = {"loads": [point(0.5, fz=-1)]}
    response, length = solve(tree), np.hypot(5, 2)
    for at in (0.5, {"x": 5}, {"s": length}):
        assert_close([value(response, "Vz", at, side) * length for side in ("before", "after")], [2, -2])
    found = response.along("beam", 4)
    assert_close(found.Vz * length, [2, 2, 2, -2, -2, -2])


@pytest.mark.parametrize("hinges", [[], [0.5]])
def test_an_offset_steps_round_a_corner(hinges):
    supports = {"A": "hinged", "B": "hinged"} if hinges else {"A": "fixed"}
    tree = span(supports, point(0.5, fz=-1), axis=funicular(2), offset={"z": 0.1}, hinges=hinges)
    response, cosine = solve(tree), 5 / np.hypot(5, 2)
    # The load stands on the centroid just past the corner.
    arm = 5 + 0.1 * np.sqrt(1 - cosine**2)
    assert_close(response.reaction("B")[2] * L if hinges else -response.reaction("A")[4], arm)


def test_any_forces_in_the_plane_with_a_taper_and_nodes_placed_by_distance():
    loads = [
        OWN_WEIGHT,
        line(between=(0.1, 0.6), fz=[-2, -7]),
        line(between=(0, 0.7), fx=0.8, per="projection"),
    ]
    loads += [point({"s": 8.5}, fx=-3, fz=-9), nodal("Q", fx=2, fz=-12)]
    tree = span(
        CLAMPED, *loads, axis=funicular(3), section=HAUNCHED, end=(L, 0, 2), nodes={"Q": on({"s": 3})}
    )
    found = unbent(tree, 3)
    assert_close(found.z[found.at == 0.5], 4)


def bridge(level, post, supports=CLAMPED, rise=2.5):
    """A rib with a continuous deck over or under it."""
    places = [0.2, 0.4, 0.55, 0.8]
    nodes = {"A": [0, 0, 0], "B": [L, 0, 0], "C": [0, 0, level], "D": [L, 0, level]}
    members = {"beam": member("A", "B", axis=funicular(rise), section=HAUNCHED), "deck": member("C", "D")}
    for i, at in enumerate(places):
        nodes |= {f"r{i}": on(at), f"d{i}": on(at, "deck")}
        members[f"post{i}"] = member(f"r{i}", f"d{i}", **post)
    supports = supports | {"C": "hinged", "D": ["uz"]}
    return frame(nodes, members, supports, [OWN_WEIGHT, line("deck", fz=-20)], plane="xz")


@pytest.mark.parametrize(
    ("level", "post"), [(4, {"release": PINNED}), (4, {"kind": "truss"}), (-1, {"kind": "cable"})], ids=str
)
def test_a_deck_reaches_the_rib_through_columns_or_hangers(level, post):
    found = unbent(bridge(level, post), 2.5)
    assert_close(found.z[found.at == 0.5], 2.5)


def test_inclined_hangers_of_a_tied_arch_turn_as_the_rib_moves():
    nodes = {"A": [0, 0, 0], "B": [L, 0, 0]}
    members = {"beam": member("A", "B", axis=funicular(2)), "tie": member("A", "B")}
    for i, (top, foot) in enumerate([(0.25, 0.2), (0.42, 0.4), (0.58, 0.6), (0.75, 0.8)]):
        nodes |= {f"r{i}": on(top), f"d{i}": on(foot, "tie")}
        members[f"hanger{i}"] = member(f"r{i}", f"d{i}", kind="truss")
    members["beam"]["release"] = PINNED
    unbent(
        frame(nodes, members, {"A": "hinged", "B": ["uz"]}, [OWN_WEIGHT, line("tie", fz=-20)], plane="xz"), 2
    )


def test_one_funicular_may_stand_on_another():
    tree = span(CLAMPED, OWN_WEIGHT, axis=funicular(2), nodes={"P": on(0.2), "Q": on(0.7)})
    tree["members"]["upper"] = member("P", "Q", axis=funicular(1.5))
    unbent(tree, 2)
    unbent(tree, 1.5, "upper")


def test_two_ribs_share_a_cross_beam_by_the_lever_rule():
    nodes = {
        "A": [0, 0, 0],
        "B": [L, 0, 0],
        "C": [0, 4, 0],
        "D": [L, 4, 0],
        "P": on(0.3),
        "Q": on(0.3, "far"),
    }
    members = {"beam": member("A", "B", axis=funicular(2)), "far": member("C", "D", axis=funicular(2))}
    nodes |= {"R": [3, 0, 5], "S": [3, 4, 5]}
    members |= {
        "cross": member("R", "S"),
        "a": member("P", "R", kind="truss"),
        "b": member("Q", "S", kind="truss"),
    }
    supports = dict.fromkeys("ABCD", "fixed") | {"R": ["ux", "uy", "ry"], "S": ["ux"]}
    loads = [point(0.25, "cross", fz=-40), *(line(rib, fz=-4, per="projection") for rib in ("beam", "far"))]
    for rib, force in (("beam", 30), ("far", 10)):
        found = unbent(frame(nodes, members, supports, loads), 2, rib)
        moment = 2 * found.x * (L - found.x) + force * np.minimum(0.7 * found.x, 0.3 * (L - found.x))
        assert_close(found.z, 2 * moment / (50 + 1.5 * force))


def test_couples_that_no_shape_can_carry_are_reported():
    tree = span(CLAMPED, line(fz=-8, per="projection"), point(0.3, my=5), axis=funicular(2))
    assert any("couples of 5.0% of thrust times rise" in warning for warning in run(tree).warnings)


def test_strains_and_movements_take_no_part_in_the_shape():
    tree = bridge(4, {"kind": "truss"})
    expected = solve(tree).along("beam").z
    tree["cases"]["load"]["loads"] += [
        {"type": "strain", "value": 1e-4},
        {"type": "movement", "node": "C", "uz": 0.01},
    ]
    assert_close(solve(tree).along("beam").z, expected)


def test_a_polygon_buckles_and_deflects_like_its_straight_members():
    analyses = {
        "buckling": {"type": "buckling", "load": "load"},
        "second": {"type": "nonlinear", "load": "load"},
    }
    outputs = {
        "factor": {"analysis": "buckling", "value": "factor"},
        "drop": {"analysis": "second", "node": "P", "value": "uz"},
    }
    loads = [nodal("P", fz=-3000), nodal("Q", fz=-1000)]
    curved = span(CLAMPED, *loads, axis=funicular(2), nodes={"P": on(0.2), "Q": on(0.7)})
    nodes = {"A": [0, 0, 0], "B": [L, 0, 0], "P": [2, 0, 54 / 22.5], "Q": [7, 0, 39 / 22.5]}
    straight = frame(nodes, {pair: member(*pair) for pair in ("AP", "PQ", "QB")}, CLAMPED, loads)
    found, expected = (
        run(tree | {"analyses": analyses, "outputs": outputs}).outputs for tree in (curved, straight)
    )
    assert found == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("loads", "rise", "words"),
    [
        ([nodal("A", fz=-1)], 2, "none of it reaches the member"),
        ([line(fy=1)], 2, "none of it reaches the member"),
        ([point(0.25, fz=-1), point(0.75, fz=1)], 2, "no moment at the middle"),
        ([line(fz=-5, axes="local")], 8, "back on itself"),
        ([OWN_WEIGHT], 0, "give a rise"),
    ],
)
def test_a_load_with_no_funicular_is_refused(loads, rise, words):
    with pytest.raises(ModelError, match=rf"members\.beam\.axis.*{words}"):
        run(span(CLAMPED, *loads, axis=funicular(rise)))


@pytest.mark.parametrize("cover", [1, 0.05])
def test_fill_gives_the_transformed_catenary(cover):
    fill = {"type": "fill", "members": ["beam"], "surface": 3 + cover, "width": 1, "unit_weight": 18}
    found = unbent(span(CLAMPED, fill, axis=funicular(3)), 3)
    assert_close(3 + cover - found.z, cover * np.cosh(np.arccosh(1 + 3 / cover) * (2 * found.x / L - 1)))


@pytest.mark.parametrize("climb", [0, 1, 2])
def test_fill_and_earth_on_a_thick_barrel(climb):
    ground = {"members": ["beam"], "surface": 5, "width": 1}
    loads = [
        {"type": "fill", "unit_weight": 18, **ground},
        {"type": "earth", "fluid": 5, **ground},
        OWN_WEIGHT,
    ]
    found = unbent(span(CLAMPED, *loads, axis=funicular(3), section=HAUNCHED, end=(L, 0, climb)), 3)
    assert_close(found.z[found.at == 0.5], 3 + climb / 2)


@pytest.mark.parametrize("deck_end", ["hinged", ["uz"]], ids=["held", "swaying"])
def test_short_fixed_columns_shape_the_rib_as_pinned_ones_do(deck_end):
    fixed = bridge(2.6, {})
    fixed["supports"]["C"] = deck_end
    assert_close(solve(fixed).along("beam").z, solve(bridge(2.6, {"release": PINNED})).along("beam").z, 1e-3)

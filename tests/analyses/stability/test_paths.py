"""Load-deflection paths through limit points and bifurcations."""

from math import cos, pi, sin, sqrt

import numpy as np
import pytest
from elastica import elastica, shallow_arch_limit, shallow_arch_load
from frames import (
    GUIDED,
    SLENDER,
    arc,
    beam,
    column,
    follow,
    frame,
    line,
    member,
    movement,
    nodal,
    point,
    promised,
    shallow_arch,
    two_bars,
    two_bars_force,
    two_bars_limit,
)

from intrados import SolveError


def until(node, value, reaches):
    return {"node": node, "value": value, "reaches": reaches}


def kinds(path):
    return [found.kind for found in path.critical_points]


@pytest.mark.parametrize("force", [1e-6, 1e3])
@pytest.mark.parametrize("rise", [0.5, 0.02, 1e-4])
def test_two_bars_snap_through(rise, force):
    limit = two_bars_limit(rise)
    path = follow(two_bars(rise, force * limit), until=until("C", "uz", -2.5 * rise))
    heights = rise + path.history("uz", node="C")
    assert path.factors * force == pytest.approx([two_bars_force(rise, h) / limit for h in heights], abs=1e-6)
    assert [found.factor * force for found in path.critical_points] == pytest.approx([1, -1])
    assert kinds(path) == ["limit point"] * 2
    assert heights[-1] == pytest.approx(-1.5 * rise)
    assert path.stable[0]
    assert path.stable[-1]
    assert not any(np.array(path.stable)[np.abs(heights) < rise / 2])


@pytest.mark.parametrize("excess", [0.99, 1.01, 50])
@pytest.mark.parametrize("rise", [0.3, 1e-3])
def test_until_a_factor_reports_the_snaps_on_the_way(rise, excess):
    path = follow(two_bars(rise, two_bars_limit(rise)), until={"factor": excess})
    height = rise + path.response.displacement("C")[2]
    assert two_bars_force(rise, height) / two_bars_limit(rise) == pytest.approx(excess)
    assert kinds(path) == ["limit point"] * (2 if excess > 1 else 0)


def test_soft_spring_makes_the_load_point_snap_back():
    model, spring = two_bars(0.2, 0), 0.01
    model["nodes"]["D"] = [0, 0, 10.2]
    model["members"]["spring"] = member("C", "D", "soft", kind="truss")
    model["sections"]["soft"] = {"material": "unit", "A": 10 * spring}
    model["supports"]["D"] = ["ux"]
    model["cases"]["load"]["loads"] = [nodal("D", fz=-1)]
    path = follow(model, until=until("C", "uz", -0.45))
    apex, top = path.history("uz", node="C"), path.history("uz", node="D")
    assert path.factors == pytest.approx([two_bars_force(0.2, 0.2 + w) for w in apex], abs=1e-9)
    assert top == pytest.approx(apex - path.factors / spring)
    assert (np.diff(top) > 0).any()
    assert path.limit == pytest.approx(two_bars_limit(0.2))


def test_steep_bars_sway_before_they_snap():
    """Sideways the stiffness is lost when the height h and length l obey l - l^3 / l0 = 1 / l."""
    height = max(np.sqrt(np.roots([1 / sqrt(10), -1, 0, 1])[:2].real ** 2 - 1))
    path = follow(two_bars(3, 1))
    assert path.limit == promised(two_bars_force(3, height))
    assert kinds(path) == ["bifurcation"]


def test_lees_frame():
    """Lee, Manuel and Rossow (1968): the greatest load is 18.55 EI / L^2."""
    nodes = {"A": [0, 0, 0], "B": [0, 0, 1], "C": [1, 0, 1], "P": {"on": "m", "at": 0.2}}
    members = {"post": member("A", "B"), "m": member("B", "C")}
    model = frame(
        nodes, members, {"A": "pinned", "C": "pinned"}, [nodal("P", fz=-1)], s={"A": 43200, "Iy": 1}
    )
    path = follow(model, until=until("P", "uz", -0.78))
    assert path.limit == promised(18.55)
    assert kinds(path) == ["limit point"] * 2
    assert (np.diff(path.history("uz", node="P")) > 0).any()


@pytest.mark.parametrize("rise", [2.1, 3, 4.4])
def test_shallow_arch_has_a_limit_point(rise):
    path = follow(shallow_arch(rise, [line(fz=-1e-3)]))
    assert path.limit == promised(shallow_arch_limit(rise))
    assert kinds(path)[0] == "limit point"


@pytest.mark.parametrize("rise", [5, 8])
def test_higher_arch_bifurcates_at_the_second_euler_thrust(rise):
    path = follow(shallow_arch(rise, [line(fz=-1e-3)]))
    assert path.limit == promised(shallow_arch_load(rise, 4 * pi**2)[1])
    assert kinds(path)[0] == "bifurcation"
    assert path.response.reaction("A")[0] == promised(4 * pi**2)


def test_buckled_branch_of_a_shallow_arch_keeps_its_thrust():
    model = shallow_arch(8, [line(fz=-1e-3)])
    model["nodes"]["C"] = {"on": "m", "at": 0.5}
    path = follow(model, branch="buckled", until=until("C", "uz", -8e-3))
    assert path.response.reaction("A")[0] == promised(4 * pi**2)
    assert not path.stable[-1]
    assert "unstable" in path.warnings[0]


def test_semicircle_sways_under_a_crown_load():
    """DaDeppo and Schmidt (1969): 5.86 EI / R^2 on hinges."""
    path = follow(arc(pi, "pinned", "pinned", [point(0.5, fz=-1)]))
    assert path.limit == promised(5.86)
    assert kinds(path) == ["bifurcation"]


def test_arch_under_follower_pressure():
    pressure = [line(fz=-1, axes="local", follower=True)]
    path = follow(arc(2, "pinned", "pinned", pressure, s=SLENDER | {"A": 1e5}))
    assert path.limit == promised(pi**2 - 1)
    assert kinds(path) == ["bifurcation"]
    assert not path.warnings


def test_inextensible_arch_bifurcates_without_having_moved():
    path = follow(arc(2, "pinned", "pinned", [line(fz=-1, axes="local", follower=True)]), neglect=["axial"])
    assert path.limit == promised(pi**2 - 1)
    assert kinds(path) == ["bifurcation"]
    assert path.elements <= 24  # its rotations are rounding, which no mesh settles


@pytest.mark.parametrize("angle", [0.05, 1, -2.8])
def test_buckled_column_follows_the_elastica(angle):
    path = follow(column("fixed", None), branch="buckled", until=until("B", "ry", angle))
    force, sway, shortening = elastica(angle)
    assert path.limit == promised(pi**2 / 4)
    assert path.factor == promised(force)
    assert path.response.displacement("B")[[0, 2]] == promised([-shortening, -sway * np.sign(angle)])
    assert path.stable[-1]
    assert kinds(path) == ["bifurcation"]


@pytest.mark.parametrize("plane", [True, False])
def test_buckled_column_until_a_factor(plane):
    force, sway, _ = elastica(1.2)
    model = column("fixed", None, plane=plane, s=SLENDER | {"Iz": 2})
    path = follow(model, branch="buckled", until={"factor": force})
    assert path.response.displacement("B")[2] == promised(sway)


def test_square_column_has_no_one_branch_but_follows_an_imperfection():
    force, sway, _ = elastica(1.2)
    model = column("fixed", None, plane=False)
    with pytest.raises(SolveError, match="2 modes buckle together"):
        follow(model, branch="buckled", until={"factor": force})
    path = follow(model, imperfection={"mode": 2, "amplitude": 1e-4}, until={"factor": force})
    assert path.response.displacement("B")[1:3] == promised([sway, 0], sway)


def test_straight_column_passes_each_of_its_bifurcations():
    path = follow(column(), until={"factor": 170})
    assert [found.factor for found in path.critical_points] == promised([(n * pi) ** 2 for n in (1, 2, 3, 4)])
    assert kinds(path) == ["bifurcation"] * 4
    assert "unstable" in path.warnings[0]


def test_bifurcation_just_short_of_the_end_is_not_lost_on_a_coarse_mesh():
    assert follow(column("fixed", GUIDED), until={"factor": 1.005 * 4 * pi**2}).limit == promised(4 * pi**2)


def test_repeated_bifurcation_is_found():
    path = follow(column("fixed", None, plane=False))
    assert path.limit == promised(pi**2 / 4)
    assert kinds(path)[0] == "bifurcation"


def test_inextensible_column_bifurcates():
    assert follow(column(), neglect=["axial"]).limit == promised(pi**2)


def test_rigid_bar_on_a_spring_has_a_falling_branch():
    model = column(end={"springs": {"uz": 2}}, keys={"kind": "rigid"})
    path = follow(model, branch="buckled", until=until("B", "uz", 0.6))
    assert [path.limit, path.factor] == promised([2, 2 * 0.8])
    assert not path.stable[-1]


@pytest.mark.parametrize("angle", [0.3, -0.3])
def test_post_with_a_sloping_stay_has_an_asymmetric_bifurcation(angle):
    """Bazant and Cedolin, Stability of Structures, 4.5: the load falls one way and rises the other."""
    nodes = {"A": [0, 0, 0], "B": [0, 0, 1], "C": [-1, 0, 0]}
    members = {"m": member("A", "B", kind="rigid"), "stay": member("C", "B", "wire", kind="truss")}
    model = frame(nodes, members, {"A": "pinned", "C": "pinned"}, [nodal("B", fz=-1)], wire={"A": sqrt(2)})
    path = follow(model, imperfection={"amplitude": 1e-6 * angle}, until=until("B", "ux", sin(angle)))
    assert path.factor == promised((1 - (1 + sin(angle)) ** -0.5) * cos(angle) / sin(angle))
    assert path.stable[-1] == (angle < 0)


@pytest.mark.parametrize("lean", [1e-2, 1e-4, 1e-6])
def test_imperfection_turns_a_bifurcation_into_a_limit_point(lean):
    model = column(end={"springs": {"uz": 1}}, keys={"kind": "rigid"})
    path = follow(model, imperfection={"amplitude": lean})
    assert path.limit == promised((1 - lean ** (2 / 3)) ** 1.5)
    assert kinds(path) == ["limit point"]


@pytest.mark.parametrize("amplitude", [1e-4, -1e-6])
def test_bowed_column_never_loses_stability(amplitude):
    force, sway, _ = elastica(1.5)
    path = follow(column("fixed", None), imperfection={"amplitude": amplitude}, until={"factor": force})
    assert path.response.displacement("B")[2] == promised(sway * np.sign(amplitude))
    with pytest.raises(SolveError, match="stable to its end"):
        _ = path.limit


def test_initial_load_is_held():
    path = follow(column(held=[nodal("B", fx=-6)]))
    assert path.limit == promised(pi**2 - 6)
    assert path.history("fx", node="A") == pytest.approx(6 + path.factors)


@pytest.mark.parametrize("load", [movement("B", ux=-1e-7), {"type": "temperature", "change": 0.01}])
def test_column_between_pins_bows_as_it_runs_out_of_room(load):
    """Past Euler's load the excess of length goes into a bow of height 2 sqrt(excess) / pi."""
    path = follow(beam("pinned", "pinned", [load]), branch="buckled", until={"factor": 1000})
    assert path.limit == promised(pi**2)
    assert path.response.value("uz", member="m", at=0.5) == promised(2 / pi * sqrt(1e-7 * (1000 - pi**2)))


def test_pushing_the_apex_down_is_stable_all_the_way():
    model = two_bars(0.2, 0)
    model["supports"]["C"] = ["uz"]
    model["cases"]["load"]["loads"] = [movement("C", uz=-1)]
    path = follow(model, until={"factor": 0.5})
    forces = [-two_bars_force(0.2, 0.2 - drop) for drop in path.factors]
    assert path.history("fz", node="C") == pytest.approx(forces, abs=1e-9)
    assert all(path.stable)


def test_path_turns_the_corner_where_a_cable_goes_slack():
    """A taut cable under the apex helps until it has lost its stretch."""
    model = two_bars(0.2, 1, held=[{"type": "strain", "value": -0.02, "members": ["stay"]}])
    model["nodes"]["D"] = [0, 0, -0.8]
    model["members"]["stay"] = member("C", "D", "bar", kind="cable")
    model["supports"]["D"] = "pinned"
    path = follow(model)
    assert path.limit == pytest.approx(two_bars_limit(0.2))
    assert path.history("N", member="stay", at=0)[[0, -1]].astype(bool).tolist() == [True, False]


def test_lateral_buckling_is_a_bifurcation():
    path = follow(beam("fixed", None, [nodal("B", fz=-1)], plane=False, s=SLENDER | {"Iy": 1e5}))
    assert path.limit == promised(4.0126)
    assert kinds(path) == ["bifurcation"]


@pytest.mark.parametrize("force", [1, 0])
def test_path_with_no_critical_point_is_refused(force):
    with pytest.raises(SolveError, match="no critical point"):
        follow(column(force=-force, keys={"divisions": 2}))


def test_search_ends_before_a_stretched_mesh_makes_up_a_critical_point():
    model = beam("fixed", "fixed", [point(0.3, fy=1, fz=-3)], plane=False, s=SLENDER | {"A": 1e3})
    with pytest.raises(SolveError, match="no critical point"):
        follow(model)

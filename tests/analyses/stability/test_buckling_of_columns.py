"""Flexural buckling. Sections cited are those of Timoshenko and Gere, Theory of Elastic Stability."""

from math import cos, pi, sin, sqrt, tan

import numpy as np
import pytest
from elastica import first_root, swing
from frames import (
    GUIDED,
    ROLLER,
    SLENDER,
    beam,
    buckle,
    column,
    critical,
    frame,
    line,
    member,
    movement,
    nodal,
    point,
    promised,
)
from scipy.special import jv

from intrados import SolveError

EULER = pi**2
PROPPED = [first_root(lambda k: sin(k) - k * cos(k), n * pi, (n + 1) * pi) ** 2 for n in (1, 2, 3)]


@pytest.mark.parametrize(
    ("start", "end", "factors"),
    [
        ("pinned", ROLLER, [EULER * n**2 for n in range(1, 13)]),
        ("fixed", None, [EULER / 4 * n**2 for n in (1, 3, 5)]),
        ("fixed", ROLLER, PROPPED),
        ("fixed", GUIDED, [4 * EULER, 4 * PROPPED[0], 16 * EULER]),
        ("fixed", ["ry"], [EULER, 4 * EULER]),
        ("pinned", ["ry"], [EULER / 4]),
    ],
)
def test_euler_columns(start, end, factors):
    result = buckle(column(start, end), modes=len(factors))
    assert result.proved
    assert np.abs(result.factors / factors - 1).max() <= result.mesh_error <= 1e-3


def test_mode_is_a_sine_of_height_one():
    for number, mode in enumerate(buckle(column(), modes=3).modes, 1):
        shape = mode.along("m")
        assert shape.uz == promised(np.sin(number * pi * shape.x), 1)


@pytest.mark.parametrize("force", [1e-12, 1e12])
def test_size_of_the_load_does_not_matter(force):
    assert critical(column(force=force)) * force == promised(EULER)


def test_error_falls_as_the_fourth_power_of_the_elements_length():
    errors = [critical(column(keys={"divisions": n})) / EULER - 1 for n in (4, 8, 16)]
    assert np.log2(errors[:-1]) - np.log2(errors[1:]) == pytest.approx([4, 4], abs=0.1)


def test_square_column_has_each_mode_twice_and_parts_them_by_kind():
    result = buckle(column("fixed", None, plane=False), modes=4)
    assert result.factors == promised(np.array([1, 1, 9, 9]) * EULER / 4)
    assert [mode.kind for mode in result.modes] == ["in-plane", "lateral"] * 2
    assert result.modes[0].displacement("B")[1:3] == pytest.approx([0, 1], abs=1e-6)


@pytest.mark.parametrize(("count", "modes"), [(5, 7), (30, 2), (12, 13)])
def test_identical_columns_each_have_their_mode(count, modes):
    nodes = {f"{end}{i}": [i, 0, z] for i in range(count) for z, end in enumerate("AB")}
    members = {f"m{i}": member(f"A{i}", f"B{i}") for i in range(count)}
    loads = [nodal(f"B{i}", fz=-1) for i in range(count)]
    result = buckle(frame(nodes, members, {f"A{i}": "fixed" for i in range(count)}, loads), modes=modes)
    assert result.factors == promised(np.repeat([1, 9], count)[:modes] * EULER / 4)


def test_kind_finds_a_mode_beyond_those_asked_for():
    model = column("fixed", None, plane=False, s=SLENDER | {"Iy": 60})
    result = buckle(model, outputs={"it": {"value": "factor", "kind": "in-plane"}})
    assert [mode.kind for mode in result.modes] == 4 * ["lateral"] + ["in-plane"]
    assert result.factors == promised(np.array([1, 9, 25, 49, 60]) * EULER / 4)


def test_column_under_its_own_weight():
    """Greenhill's problem (2.13)."""
    expected = 9 / 4 * first_root(lambda x: jv(-1 / 3, x), 1, 3) ** 2
    assert critical(beam("fixed", None, [line(fx=-1)])) == promised(expected)


@pytest.mark.parametrize("at", [0.005, 0.015, 0.37, 0.99])
def test_load_part_way_up_buckles_the_part_below_it(at):
    assert critical(beam("fixed", None, [point(at, fx=-1)])) == promised(EULER / 4 / at**2)


@pytest.mark.parametrize("shear", [5, 30, 1000])
def test_shear_lowers_the_load_as_engesser_found(shear):
    """Section 2.17."""
    model = column(s=SLENDER | {"Asz": shear})
    result = buckle(model)
    assert abs(result.factors[0] * (1 / EULER + 1 / shear) - 1) <= result.mesh_error <= 1e-3
    assert critical(model, neglect=["shear"]) == promised(EULER)


@pytest.mark.parametrize("shear", [3, 10, 40])
def test_clamped_column_that_is_soft_in_shear(shear):
    model = column("fixed", GUIDED, s=SLENDER | {"Asz": shear})
    assert critical(model) == promised(1 / (0.25 / EULER + 1 / shear))


def test_tapered_column():
    model = column(keys={"section": [[0, "s"], [1, "thick"]]}, thick=SLENDER | {"Iy": 20})
    assert critical(model) == promised(first_root(lambda p: swing(lambda x: p / (1 + 19 * x))[0], 10, 200))


def test_conical_column_takes_the_geometric_mean_of_its_ends():
    """Section 2.15, with I as the fourth power of the distance from the apex."""
    ends = {name: {"shape": "rectangle", "width": d, "depth": d} for name, d in (("s", 0.01), ("big", 0.04))}
    model = column(keys={"section": [[0, "s"], [1, "big"]]}, **ends)
    assert critical(model, neglect=["shear"]) / 0.02**4 == promised(EULER / 12)


@pytest.mark.parametrize("spring", [0.01, 3, 1e4])
def test_cantilever_on_a_rotational_spring(spring):
    model = column({"fix": ["ux", "uz"], "springs": {"ry": spring}}, None)
    assert critical(model) == promised(first_root(lambda k: k * sin(k) - spring * cos(k), 0, pi / 2) ** 2)


@pytest.mark.parametrize("spring", [2, 9.8, 30])
def test_column_on_an_end_spring_sways_or_bends(spring):
    assert buckle(column(end={"springs": {"uz": spring}}), modes=2).factors == promised(
        sorted([spring, EULER])
    )


def three_rigid_bars():
    nodes = {name: [x, 0, 0] for x, name in enumerate("ABCD")}
    members = {a: member(a, b, kind="rigid", release={"end": ["My"]}) for a, b in ("AB", "BC", "CD")}
    spring = {"springs": {"uz": 6}}
    return frame(nodes, members, {"A": "pinned", "B": spring, "C": spring, "D": ROLLER}, [nodal("D", fx=-1)])


def test_rigid_bars_on_springs():
    """Section 2.8."""
    assert buckle(three_rigid_bars(), modes=2).factors == pytest.approx([2, 6], rel=1e-7)


def test_more_modes_than_exist_are_refused():
    with pytest.raises(SolveError, match="no mode 3 among the 2"):
        buckle(three_rigid_bars(), modes=3)


def test_rigid_bar_on_a_rotational_spring():
    model = column({"fix": ["ux", "uz"], "springs": {"ry": 5}}, None, keys={"kind": "rigid"})
    assert critical(model) == pytest.approx(5, rel=1e-7)


def test_load_on_a_rigid_arm_lengthens_the_cantilever():
    model = beam("fixed", None, [nodal("B", fx=-1, offset=[0.5, 0, 0])])
    assert critical(model) == promised(first_root(lambda k: 0.5 * k * tan(k) - 1, 0.1, 1.5) ** 2)


@pytest.mark.parametrize(
    "pinned", [{"kind": "truss"}, {"release": {"start": ["My"], "end": ["My"]}}], ids=["truss", "released"]
)
def test_leaning_column(pinned):
    """A column that steadies n times its own load buckles at tan k = k (1 + 1 / n)."""
    nodes = {"A": [0, 0, 0], "B": [0, 0, 1], "C": [1, 0, 0], "D": [1, 0, 1]}
    members = {"m": member("A", "B"), "lean": member("C", "D", **pinned), "tie": member("B", "D", **pinned)}
    model = frame(nodes, members, {"A": "fixed", "C": "pinned"}, [nodal("B", fz=-1), nodal("D", fz=-3)])
    assert critical(model) == promised(first_root(lambda k: tan(k) - 4 * k / 3, 0.1, 1.5) ** 2)


@pytest.mark.parametrize("neglect", [[], ["axial"]])
def test_portal_sways(neglect):
    """Section 2.4: k tan k = 6 on pinned feet."""
    nodes = {"A": [0, 0, 0], "B": [0, 0, 1], "C": [1, 0, 1], "D": [1, 0, 0]}
    members = {a: member(a, b) for a, b in ("AB", "BC", "CD")}
    loads, section = [nodal("B", fz=-1), nodal("C", fz=-1)], SLENDER | ({"A": 30} if neglect else {})
    model = frame(nodes, members, {"A": "pinned", "D": "pinned"}, loads, s=section)
    assert critical(model, neglect=neglect) == promised(first_root(lambda k: k * tan(k) - 6, 0.1, 1.5) ** 2)


@pytest.mark.parametrize(
    ("keys", "factors"),
    [
        ({"release": {"end": ["My"]}}, PROPPED[:2]),
        ({"release": {"start": ["My"], "end": ["My"]}}, [EULER, 4 * EULER]),
        ({"hinges": [0.5]}, [EULER, 4 * PROPPED[0]]),
        ({"release": {"end": ["Vz"]}}, [EULER, 4 * EULER]),
    ],
)
def test_releases_and_hinges_in_a_clamped_column(keys, factors):
    assert buckle(column("fixed", GUIDED, keys=keys), modes=2).factors == promised(factors)


@pytest.mark.parametrize(
    "load",
    [{"type": "temperature", "change": 0.01}, {"type": "strain", "value": 1e-7}, movement("B", ux=-1e-7)],
    ids=lambda load: load["type"],
)
def test_restrained_strain_buckles_a_column(load):
    assert critical(beam("fixed", "fixed", [load])) == promised(4 * EULER)


@pytest.mark.parametrize("held", [-50, 4, 9.8])
def test_initial_load_is_not_scaled(held):
    assert critical(column(held=[nodal("B", fx=-held)])) == promised(EULER - held)


def test_initial_load_above_the_critical_one_is_refused():
    with pytest.raises(SolveError, match="buckles the structure by itself"):
        buckle(column(held=[nodal("B", fx=-1.002 * EULER)]))


@pytest.mark.parametrize(
    "loads",
    [[nodal("B", fx=1)], [nodal("A", fz=1)], [line(fz=-1)], [{"type": "temperature", "change": 30}]],
    ids=["tension", "on a support", "bending", "free expansion"],
)
def test_load_that_compresses_nothing_is_refused(loads):
    with pytest.raises(SolveError, match="no positive multiple"):
        buckle(beam("pinned", ROLLER, loads))


@pytest.mark.parametrize("slenderness", [1, 1e-4, 1e-8])
def test_slender_hanger_does_not_hide_the_mode(slenderness):
    """A tie in line with a strut of half its length takes back half its sway: tan k = -k."""
    nodes = {"A": [0, 0, 0], "B": [1, 0, 0], "C": [-1, 0, 0]}
    members = {"m": member("A", "B"), "tie": member("B", "C", "rod", release={"start": ["My"]})}
    supports = {"A": "fixed", "C": ROLLER}
    model = frame(nodes, members, supports, [nodal("C", fx=-1)], rod={"A": 1e5, "Iy": slenderness})
    assert critical(model) == promised(first_root(lambda k: tan(k) + k, 1.6, 3) ** 2)


def guyed_post(side, **options):
    """A pinned post of height 1, with a level cable of stiffness 3 to its left and one of 5 to its right."""
    nodes = {"A": [0, 0, 0], "B": [0, 0, 1], "L": [-1, 0, 1], "R": [1, 0, 1]}
    members = {"m": member("A", "B", kind="truss")} | {n: member(n, "B", n, kind="cable") for n in "LR"}
    loads = [nodal("B", fx=side, fz=-1)]
    return frame(nodes, members, dict.fromkeys("ALR", "pinned"), loads, L={"A": 3}, R={"A": 5}, **options)


@pytest.mark.parametrize(("side", "stiffness"), [(0.01, 3), (-0.01, 5)])
def test_slack_cable_gives_no_support(side, stiffness):
    assert critical(guyed_post(side)) == promised(stiffness)


def test_prestressed_cables_both_give_support():
    held = [{"type": "strain", "value": -0.05, "members": ["L", "R"]}]
    assert critical(guyed_post(0.001, held=held)) == promised(8)


def test_becks_column_has_no_static_mode_and_no_proof():
    with pytest.raises(SolveError, match="flutter is not looked for"):
        buckle(beam("fixed", None, [point(1, fx=-1, axes="local", follower=True)]))


def test_partly_following_load_is_found_but_not_proved():
    """With a share f of the load tangential, cos k = f / (f - 1) (Bolotin, Nonconservative Problems)."""
    result = buckle(
        beam("fixed", None, [point(1, fx=-0.3, axes="local", follower=True), nodal("B", fx=-0.7)])
    )
    assert sqrt(result.factors[0]) == promised(np.arccos(-3 / 7))
    assert not result.proved
    assert "not proved" in result.warnings[0]


def test_tangential_load_along_a_pinned_column():
    """Pflueger's column: 18.96 (Leipholz, Stability Theory)."""
    model = beam("pinned", ROLLER, [line(fx=-1, axes="local", follower=True)])
    assert critical(model) == promised(18.96)

"""Straight members against the handbook formulas, which also fix the signs."""

import numpy as np
import pytest
from builders import (
    ALPHA,
    CANTILEVER,
    CLAMPED,
    EA,
    EI,
    EIZ,
    GJ,
    SIMPLE,
    WEIGHT,
    A,
    G,
    L,
    assert_close,
    frame,
    line,
    member,
    nodal,
    on,
    point,
    random_frame,
    run,
    solve,
    span,
    value,
)

from intrados import SolveError

W, P = 6.0, 50.0


def test_simple_span_under_a_uniform_load():
    response = solve(span(SIMPLE, line(fz=-W, fy=-W)))
    d = response.along("beam", 23)
    sag = W * d.x * (L**3 - 2 * L * d.x**2 + d.x**3) / 24
    for moment, shear, move, stiffness in ((d.My, d.Vz, d.uz, EI), (d.Mz, d.Vy, d.uy, EIZ)):
        assert_close(moment, W * d.x * (L - d.x) / 2)
        assert_close(shear, W * (L / 2 - d.x))
        assert_close(move, -sag / stiffness)
    assert_close(response.reaction("A"), [0, W * L / 2, W * L / 2, 0, 0, 0])
    assert_close(response.displacement("A")[4:], np.array([1 / EI, -1 / EIZ]) * W * L**3 / 24)


def test_tension_and_torque():
    response = solve(span(CANTILEVER, nodal("B", fx=P, mx=7)))
    assert (value(response, "N", 0.3), value(response, "T", 0.3)) == pytest.approx((P, 7))
    assert_close(response.displacement("B"), [P * L / EA, 0, 0, 7 * L / GJ, 0, 0])


@pytest.mark.parametrize(("neglect", "share"), [((), 1), (("shear",), 0), (("axial",), 1)])
def test_shear_deflection(neglect, share):
    response = solve(span(CANTILEVER, nodal("B", fy=P, fz=P), section="soft"), *neglect)
    bending, shear = P * L**3 / 3 / np.array([EIZ, EI]), P * L / G / np.array([1e-3, 6e-4])
    assert_close(response.displacement("B")[1:3], bending + share * shear)


def test_torsion_of_a_square_bar_has_saint_venants_constant():
    tree = span(CANTILEVER, nodal("B", mx=1))
    tree["sections"] = {"plain": {"material": "steel", "shape": "rectangle", "width": 0.2, "depth": 0.2}}
    assert solve(tree).displacement("B")[3] == pytest.approx(L / (G * 0.140577 * 0.2**4), rel=1e-6)


def test_fixed_end_forces_of_a_triangular_load():
    response = solve(span(CLAMPED, line(fz=[0, -W])))
    assert_close(response.reaction("A"), [0, 0, 3 * W * L / 20, 0, -W * L**2 / 30, 0])
    assert_close(response.reaction("B"), [0, 0, 7 * W * L / 20, 0, W * L**2 / 20, 0])


def test_side_chooses_at_a_point_force_and_moment():
    response = solve(span(SIMPLE, point(0.3, fz=-P, my=20)))
    left = 0.7 * P - 20 / L
    assert [value(response, "Vz", 0.3, side) for side in ("before", "after")] == pytest.approx(
        [left, left - P]
    )
    assert [value(response, "My", 0.3, side) for side in ("before", "after")] == pytest.approx(
        [3 * left, 3 * left + 20]
    )
    assert response.value("Vz", member="beam", at=0.3) == pytest.approx(left - P)


@pytest.mark.parametrize("side", ["before", "after"])
def test_an_end_has_only_its_inner_side(side):
    response = solve(span(CANTILEVER, point(0, fz=-7), point(1, fz=-P)))
    assert [value(response, "Vz", at, side) for at in (0, 1)] == pytest.approx([P, P])
    assert response.reaction("A")[2] == pytest.approx(P + 7)


def test_positions_by_x_and_s_meet_those_by_fraction():
    tree = span(CANTILEVER, point({"x": 2}, fz=-P), line(between=({"s": 5}, {"x": 8}), fz=-W), end=(8, 0, 6))
    response = solve(tree)
    assert response.reaction("A")[4] == pytest.approx(-2 * P - 5 * W * 6)
    for at in (0.25, {"x": 2}, {"s": "2500 mm"}):
        assert value(response, "Vz", at, "before") - value(response, "Vz", at) == pytest.approx(0.8 * P)


@pytest.mark.parametrize(
    ("keys", "force"),
    [({}, [10, 0, 20]), ({"per": "projection"}, [6, 0, 16]), ({"axes": "local"}, [8 - 12, 0, 6 + 16])],
)
def test_line_loads_on_a_slope(keys, force):
    response = solve(span(CANTILEVER, line(fx=1, fz=2, **keys), end=(8, 0, 6)))
    assert_close(-response.reaction("A")[:3], force)


@pytest.mark.parametrize(
    ("keys", "y", "z"),
    [
        ({"end": (-L, 0, 0)}, [0, -1, 0], [0, 0, 1]),
        ({"end": (0, L, 0)}, [-1, 0, 0], [0, 0, 1]),
        ({"end": (0, 0, L)}, [0, 1, 0], [-1, 0, 0]),
        ({"end": (0, 0, -L)}, [0, 1, 0], [1, 0, 0]),
        ({"end": (-1e-9, 1e-9, L)}, [0, 1, 0], [-1, 0, 0]),
        ({"end": (0, 0, L), "up": [0, 1, 0]}, [1, 0, 0], [0, 1, 0]),
        ({"up": [3, -2, 0]}, [0, 0, 1], [0, -1, 0]),
        ({"roll": 30}, [0, 0.75**0.5, 0.5], [0, -0.5, 0.75**0.5]),
    ],
)
def test_local_axes(keys, y, z):
    response = solve(span(CANTILEVER, point(1, fy=1, fz=2, axes="local"), **keys))
    assert_close(response.displacement("B")[:3], L**3 / 3 * (np.array(y) / EIZ + 2 * np.array(z) / EI))
    assert [value(response, name, 0) for name in ("My", "Mz")] == pytest.approx([2 * L, L])


def test_temperature_when_free_and_when_locked():
    warm = {"type": "temperature", "change": 30, "gradient_z": 40}
    free, locked = solve(span(SIMPLE, warm)), solve(span(CLAMPED, warm))
    assert free.displacement("B")[0] == pytest.approx(ALPHA * 30 * L)
    assert value(free, "uz", 0.5) == pytest.approx(ALPHA * 40 * L**2 / 8)
    assert value(free, "My", 0.5) == pytest.approx(0, abs=1e-10)
    assert [value(locked, name, 0.2) for name in ("N", "My")] == pytest.approx(
        [-EA * ALPHA * 30, EI * ALPHA * 40]
    )


def test_strain_and_weight_act_only_on_the_members_named():
    nodes = {"A": [0, 0, 0], "B": [4, 0, 0], "C": [L, 0, 0]}
    loads = [
        {"type": "strain", "value": -1e-4, "members": ["one"]},
        {"type": "self_weight", "members": ["two"]},
    ]
    response = solve(
        frame(nodes, {"one": member("A", "B"), "two": member("B", "C")}, {"A": "fixed", "C": "fixed"}, loads)
    )
    assert value(response, "N", 0.5, of="two") == pytest.approx(EA * 4e-4 / L)
    assert response.reaction("A")[2] + response.reaction("C")[2] == pytest.approx(6 * A * WEIGHT)


def test_an_inextensible_bar_between_walls_cannot_be_warmed():
    with pytest.raises(SolveError, match="infinite force"):
        solve(span(CLAMPED, {"type": "temperature", "change": 30}), "axial")


@pytest.mark.parametrize("divisions", [2, 7])
@pytest.mark.parametrize("end", [(L, 0, 0), (6, 0, 8), (3.6, 4.8, 8)])
def test_an_inextensible_bar_shares_a_load_by_stiffness(end, divisions):
    response = solve(span(CLAMPED, point(0.3, fx=P, axes="local"), end=end, divisions=divisions), "axial")
    assert value(response, "N", 0) == pytest.approx(0.7 * P, rel=1e-4)


def test_a_combination_adds_every_type_of_load():
    tree = random_frame(1, cable=False)
    tree["cases"] = {str(i): {"loads": [load]} for i, load in enumerate(tree["cases"]["load"]["loads"])}
    factors = {name: 1.5 - 0.25 * i for i, name in enumerate(tree["cases"])}
    first = run(tree | {"combinations": {"all": factors}})["linear"]
    for read in (lambda r: r.reaction("C"), lambda r: value(r, "My", 0.6, of="left")):
        assert_close(read(first["all"]), sum(factor * read(first[name]) for name, factor in factors.items()))


def test_along_gives_both_sides_of_each_jump():
    tree = span(SIMPLE, point(0.33, fz=-P), nodal("Q", fz=-P), nodes={"Q": on(0.5)})
    d = solve(tree).along("beam", 3)
    assert_close(d.at, [0, 0.33, 0.33, 0.5, 0.5, 1])
    assert_close(d.Vz / P, [1.17, 1.17, 0.17, 0.17, -0.83, -0.83])


@pytest.mark.parametrize("divisions", [1, 5])
def test_extremes_of_a_propped_cantilever(divisions):
    response = solve(span({"A": "fixed", "B": ["uz"]}, line(fz=-W), divisions=divisions))
    assert response.extremes("beam", "My") == pytest.approx((-W * L**2 / 8, 0, 9 * W * L**2 / 128, 5 / 8))
    sag = response.extremes("beam", "uz")
    assert sag.min == pytest.approx(-W * L**4 / EI * (39 + 55 * 33**0.5) / 65536, rel=1e-6)
    assert sag.min_at == pytest.approx((15 - 33**0.5) / 16, abs=1e-3)


def test_extremes_at_a_jump():
    response = solve(span(SIMPLE, point(0.3, my=20)))
    assert response.extremes("beam", "My") == pytest.approx((-6, 0.3, 14, 0.3))


@pytest.mark.parametrize("seed", range(3))
def test_extremes_bound_the_diagram_and_lie_on_it(seed):
    response = solve(random_frame(seed))
    for name in ("left", "right", "arm", "tie"):
        d = response.along(name, 801)
        for key in ("N", "Vz", "T", "My", "uy", "uz"):
            found, sampled = response.extremes(name, key), getattr(d, key)
            assert_close([found.min, found.max], [sampled.min(), sampled.max()], 1e-4)

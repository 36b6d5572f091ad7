"""A load above the critical one is refused with the share that was carried; one just below is answered."""

from math import pi

import pytest
from elastica import elastica, shallow_arch_limit
from frames import (
    GUIDED,
    SLENDER,
    beam,
    column,
    deform,
    line,
    member,
    nodal,
    point,
    promised,
    refusal,
    shallow_arch,
    two_bars,
    two_bars_force,
    two_bars_limit,
)


@pytest.mark.parametrize("steps", [None, 1, 7])
@pytest.mark.parametrize("excess", [1.01, 3, 1000])
@pytest.mark.parametrize("rise", [0.5, 0.02, 1e-4])
def test_two_bars_never_snap_through(rise, excess, steps):
    error = refusal(two_bars(rise, excess * two_bars_limit(rise)), "limit point", steps=steps)
    assert error.fraction == promised(1 / excess)


@pytest.mark.parametrize("rise", [0.5, 1e-4])
def test_two_bars_carry_nearly_their_limit(rise):
    force = 0.9999 * two_bars_limit(rise)
    height = rise + deform(two_bars(rise, force)).displacement("C")[2]
    assert two_bars_force(rise, height) / force == pytest.approx(1)
    assert height > rise / 2


@pytest.mark.parametrize("steps", [None, 1])
@pytest.mark.parametrize("excess", [1.5, 4, 30])
@pytest.mark.parametrize("rise", [0.02, 1e-3, 1e-4])
def test_snap_of_a_small_part_is_seen_beside_a_large_motion(rise, excess, steps):
    model = two_bars(rise, excess * two_bars_limit(rise))
    model["nodes"] |= {"D": [5, 0, 0], "E": [105, 0, 0]}
    model["members"]["m"] = member("D", "E", divisions=2)
    model["supports"]["D"] = "fixed"
    model["cases"]["load"]["loads"].append(nodal("E", fz=-1e-5))
    assert refusal(model, "Lower the load", steps=steps).fraction == promised(1 / excess)


@pytest.mark.parametrize("steps", [None, 1, 3])
@pytest.mark.parametrize("excess", [1.05, 2, 20])
@pytest.mark.parametrize("rise", [2.3, 4])
def test_shallow_arch_never_snaps_through(rise, excess, steps):
    limit = 1e-3 * shallow_arch_limit(rise)
    error = refusal(shallow_arch(rise, [line(fz=-excess * limit)]), "stability is lost", steps=steps)
    assert error.fraction == promised(1 / excess)


@pytest.mark.parametrize("steps", [None, 1])
@pytest.mark.parametrize("excess", [1.002, 5, 1e4])
def test_straight_column_is_refused_above_eulers_load(excess, steps):
    error = refusal(column(force=excess * pi**2), "buckles", steps=steps)
    assert error.fraction == promised(1 / excess)
    assert error.last.reaction("A")[0] == promised(pi**2)


@pytest.mark.parametrize("share", [0.999, 0.99999])
def test_straight_column_stands_just_below_eulers_load(share):
    assert deform(column(force=share * pi**2)).reaction("A")[0] == pytest.approx(share * pi**2)


@pytest.mark.parametrize(
    ("model", "excess"),
    [
        (column(force=1.0003 * pi**2), 1.0003),
        (column("fixed", GUIDED, force=1.005 * 4 * pi**2), 1.005),
        (column("fixed", GUIDED, force=1.02 / (0.25 / pi**2 + 1 / 40), s=SLENDER | {"Asz": 40}), 1.02),
    ],
)
def test_coarse_mesh_does_not_carry_more_than_the_critical_load(model, excess):
    assert refusal(model, "buckles").fraction == promised(1 / excess)


def test_reserve_counts_the_initial_load():
    model = column("fixed", GUIDED, force=0.1, held=[nodal("B", fx=0.05 - 4 * pi**2)])
    assert 0.1 * refusal(model, "buckles").fraction == promised(0.05, 4 * pi**2)


def test_two_modes_at_once_are_not_taken_for_none():
    assert refusal(column("fixed", None, force=pi**2, plane=False), "buckles").fraction == promised(0.25)


def test_fraction_is_of_the_load_on_top_of_the_initial_one():
    error = refusal(column(force=10, held=[nodal("B", fx=-6)]), 'of load "load"')
    assert error.fraction == promised((pi**2 - 6) / 10)


def test_initial_load_that_is_too_great_is_named():
    assert refusal(column(held=[nodal("B", fx=-20)]), 'of load "held"').fraction == promised(pi**2 / 20)


def test_beam_is_refused_above_its_lateral_buckling_load():
    model = beam("fixed", None, [nodal("B", fz=-8)], plane=False, s=SLENDER | {"Iy": 1e5})
    assert refusal(model, "buckles").fraction == promised(4.0126 / 8)


def test_end_moments_are_refused_above_the_lateral_buckling_load():
    """With the curvature before buckling: M = pi / sqrt((1 - EIz / EIy) (1 - GJ / EIy)) (Michell, 1899)."""
    forks, loads = (["ux", "uy", "uz", "rx"], ["uy", "uz", "rx"]), [nodal("A", my=9), nodal("B", my=-9)]
    model = beam(*forks, loads, plane=False, s=SLENDER | {"Iy": 1e4})
    assert refusal(model, "buckles").fraction == promised(pi / (1 - 1e-4) / 9)


@pytest.mark.parametrize("steps", [None, 1])
@pytest.mark.parametrize("nudge", [1e-4, -1e-6])
def test_nudged_column_bends_the_way_it_is_pushed(nudge, steps):
    force, sway, _ = elastica(1.5)
    result = deform(beam("fixed", None, [nodal("B", fx=-force, fz=nudge)]), steps=steps)
    assert result.displacement("B")[2] == promised(sway * nudge / abs(nudge))


def test_becks_column_is_answered_with_a_warning():
    result = deform(beam("fixed", None, [point(1, fx=-30, axes="local", follower=True)]))
    assert "flutter" in result.warnings[0]


def test_partly_following_load_is_refused_past_divergence():
    """cos k = -3 / 7 and again at 2 pi - k, beyond which the determinant is positive once more."""
    model = beam(
        "fixed", None, [point(1, fx=-0.3 * 22, axes="local", follower=True), nodal("B", fx=-0.7 * 22)]
    )
    assert refusal(model, "buckles").fraction == promised(2.01371**2 / 22)

"""Katalenich's walls, against an unrounded recalculation of them (lb, ft), and against statics."""

import math
from dataclasses import replace

import pytest

from intrados.errors import ModelError
from intrados.verification import walls
from intrados.verification.walls import Fill, Wall, cantilever_wall

WALL = Wall(toe=4.33, stem=2.33, heel=3.84, height=12.75, footing_depth=2.5, unit_weight=150)
FILL = Fill(unit_weight=100, coefficient=0.33)
CASES = [(0, 0), (8, 2860), (4, 6200), (8, 6200)]
TOTALS = [
    (13290, 3837, 87166, 19506),
    (19222, 7863, 129139, 50204),
    (21026, 5850, 134197, 34855),
    (22562, 7863, 147376, 50204),
]
FACTORS = [(4.47, 1.73), (2.57, 1.22), (3.85, 1.80), (2.94, 1.43)]
PRESSURES = [(1381, 1151), (3027, 635), (2603, 1401), (3307, 991)]
FOOTING = [
    (4149, 9130, 1756, 3474),
    (9346, 21776, 5292, 11235),
    (8576, 19341, 1646, 3701),
    (10626, 24499, 3977, 8677),
]
STEM = [(2682, 11400, 11400), (6048, 32858, 32958), (4365, 22129, 22346), (6048, 32858, 33075)]
FACE = [6208, 24449, 9963, 20692]


@pytest.mark.parametrize("case", range(4))
def test_abutment(case):
    surcharge, deck = CASES[case]
    got = cantilever_wall(wall=WALL, fill=replace(FILL, surcharge=surcharge), friction=0.5, deck=(deck, 5.46))
    assert got.stability[:4] == pytest.approx(TOTALS[case], abs=1)
    assert got.stability[4:6] == pytest.approx(FACTORS[case], abs=0.005)
    assert got.stability.bearing[1:3] == pytest.approx(PRESSURES[case], abs=1)
    assert (*got.toe, *got.heel) == pytest.approx(FOOTING[case], abs=1)
    assert (*got.stem, got.stem_moment) == pytest.approx(STEM[case], abs=1)
    # For this moment alone the reference puts the deck 1.125 from the face, not 1.13.
    assert got.stem_moment_about_face == pytest.approx(FACE[case] - 0.005 * deck, abs=1)


def test_sheet_piling_resists_sliding():
    got = cantilever_wall(
        wall=WALL, fill=replace(FILL, surcharge=8), friction=0.5, deck=(2860, 5.46), passive=7550
    )
    assert got.stability.sliding_factor == pytest.approx(2.18, abs=0.005)
    assert got.stem_thrust == pytest.approx(7316, abs=0.5)


@pytest.mark.parametrize(
    ("coefficient", "expected", "heel"),
    [
        (0.4, (5537, 1502, 1594, 3.66, 1.47, 10679, 20426), 494),
        (
            walls.rankine_coefficient(friction_angle=30, slope=26),
            (7184, 1873, 1375, 3.02, 1.19, 13401, 26503),
            1569,
        ),
    ],
)
def test_wingwall(coefficient, expected, heel):
    """The reference rounds its weights, and the rise of the fill from 2.278 to 2.3: 0.45% on the stem."""
    fill = Fill(unit_weight=100, coefficient=coefficient, slope=26)
    got = cantilever_wall(wall=replace(WALL, batter=0.83), fill=fill, friction=0.5)
    whole = got.stability
    assert (
        whole.horizontal,
        *whole.bearing[1:3],
        *whole[4:6],
        got.toe.moment,
        got.stem.moment,
    ) == pytest.approx(expected, rel=6e-3)
    assert got.heel_without_slope.moment == pytest.approx(
        heel, abs=6e-3 * 12165
    )  # a small difference from 12,165
    gradient = math.tan(math.radians(26))
    omitted = whole.horizontal * gradient * 3.84 + 100 * gradient * (0.83 * 3.84**2 / 2 + 3.84**3 / 3)
    assert got.heel.moment - got.heel_without_slope.moment == pytest.approx(omitted)


def test_rankine():
    assert walls.rankine_coefficient(friction_angle=30) == pytest.approx(1 / 3)
    assert walls.rankine_coefficient(friction_angle=30, slope=26) == pytest.approx(0.519, abs=5e-4)


def test_resultant_outside_the_middle_third():
    assert walls.bearing_pressure(width=6, vertical=12, eccentricity=1) == pytest.approx((1, 4, 0, 0, 6))
    assert walls.bearing_pressure(width=6, vertical=12, eccentricity=2) == pytest.approx((2, 8, 0, 0, 3))
    assert walls.bearing_pressure(width=6, vertical=12, eccentricity=-2) == pytest.approx((-2, 0, 8, 3, 6))


def test_a_lifted_heel_hangs_from_the_stem():
    got = cantilever_wall(wall=WALL, fill=replace(FILL, coefficient=1.3), friction=0.5)
    whole = got.stability
    assert whole.bearing.end < 4.33
    assert got.heel == pytest.approx((1650 * 3.84, 1650 * 3.84**2 / 2))
    arm = 4.33 - (whole.resisting_moment - whole.overturning_moment) / whole.vertical
    assert got.toe == pytest.approx((whole.vertical - 375 * 4.33, whole.vertical * arm - 375 * 4.33**2 / 2))


def test_units_do_not_matter():
    def moments(lb, ft):
        sizes = {key: value * ft for key, value in vars(replace(WALL, batter=0.5)).items()}
        wall = Wall(**sizes | {"unit_weight": 150 * lb / ft**3})
        fill = Fill(unit_weight=100 * lb / ft**3, coefficient=0.5, slope=20, surcharge=2 * ft)
        got = cantilever_wall(wall=wall, fill=fill, friction=0.5, deck=(900 * lb / ft, 5 * ft))
        return [moment / lb for moment in (got.toe.moment, got.heel.moment, got.stem_moment)]

    assert moments(4.448, 304.8) == pytest.approx(moments(1, 1), rel=1e-11)


def test_geisler_footing():
    got = walls.hinged_footing(width=7, depth=3, vertical=30110, horizontal=8762)
    assert got.base / 2000 == pytest.approx(2.2, abs=0.05)
    assert got.face / 2000 == pytest.approx(1.45, rel=0.01)


def test_faults():
    with pytest.raises(ModelError, match="overturns"):
        cantilever_wall(wall=WALL, fill=replace(FILL, coefficient=2), friction=0.5)
    with pytest.raises(ModelError, match="bear on the stem"):
        cantilever_wall(wall=WALL, fill=FILL, friction=0.5, deck=(100, 1))
    with pytest.raises(ModelError, match="slides"):
        walls.rankine_coefficient(friction_angle=30, slope=31)
    with pytest.raises(ModelError, match="batter"):
        replace(WALL, batter=3)

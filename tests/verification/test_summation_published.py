"""The summations against the worked examples, as printed or as recomputed independently from their tables."""

import numpy as np
import pytest

from intrados import ModelError
from intrados.verification.summation import (
    elastic_centre,
    fixed_arch,
    kern_moments,
    skew_frame,
    two_hinged_frame,
)


def both(half):
    return np.r_[half, half[::-1]]


def outwards(half, sign=1):
    return np.r_[sign * np.array(half)[::-1], half]


RIB = 4.95 * (np.arange(10) + 0.5)
GEISLER = {
    "x": np.r_[0, 0, RIB, 49.5, 49.5],
    "y": both([3.5, 10.5, 14.97, 16.63, 17.82, 18.65, 19.03]),
    "ds": both([4.09, 2.14, 1.5, 3.32, 7.02, 13.52, 21.6]),
    "inertia": 1,
    "span": 49.5,
}
HARRIS = {
    "x": 95.2 + outwards([5.3, 16.4, 27, 37.6, 48, 58, 67.6, 76.4, 84.4, 91.8], -1),
    "y": 43.4 - outwards([0.15, 0.9, 2.5, 4.9, 8, 12.2, 17.6, 23.9, 31.1, 39.2]),
    "ds": 1,
    "span": 190.4,
}
DEPTHS = outwards([4, 4.1, 4.3, 4.6, 5, 5.6, 6.5, 7.7, 9.1, 10.9])
TAPER = DEPTHS**3 / 12 + 0.75 * (DEPTHS / 2 - 1 / 6) ** 2
ARCS = np.repeat([18.9145 / 7, 11.16 / 4, 5.6514 / 2], [7, 4, 2])
SLOPE = -outwards(np.cumsum(ARCS) - ARCS / 2, -1)
GROSS = 23.333 + 2.5 * outwards([5.77, 5.88, 6.03, 6.2, 6.4, 6.68, 7.03, 7.4, 7.8, 8.23, 8.68, 9.18, 9.73])
CENTRES = [8.32, 24.95, 41.52, 58, 74.35, 90.54, 106.52, 122.9, 139.61, 155.98, 171.97, 188.17, 204.53]
NETTLETON = {
    "x": 212.5 + outwards(CENTRES, -1),
    "y": outwards([69.9, 69.12, 67.55, 65.2, 62.08, 58.19, 53.55, 47.92, 41.27, 33.81, 25.56, 16.17, 5.59]),
    "ds": outwards(np.repeat([16.647, 17.991, 19.477], [7, 4, 2])),
    "inertia": outwards(
        [213.6, 223.4, 237.3, 253.6, 273.5, 302.8, 341.8, 386, 437.3, 496.5, 563.2, 642.9, 737.8]
    ),
    "span": 425,
}
COLUMNS = [16.35, 49.04, 81.73, 114.42, 147.12, 179.81]
SECTIONS = {"x": 212.5 + np.array([16.35, 81.73, 114.42, 212.5]), "y": [69.62, 60.41, 50.94, 0]}
CUBES = np.array([1.75, 2, 2.5, 1.4, 1, 1.4, 2.5, 2, 1.75]) ** 3
CHOWDIAH = {
    "x": [0, 0, 0, 4, 8, 12, 16, 16, 16],
    "y": [2, 6, 10, 10.75, 11, 10.75, 10, 6, 2],
    "slope": [90, 90, 45, 7, 0, -7, -45, -90, -90],
    **{"ds": 4, "inertia": CUBES / 12, "torsion_constant": CUBES / 3.58, "span": 16, "skew": 45},
}
DEAD = {"loads": [(4, 1.15), (8, 0.892), (12, 1.15)]}
LIVE, EARTH = {"loads": [(8, 2.263)]}, {"earth": (0.03, 11.5)}
WARM = {"modulus": 288e3, "shear_modulus": 288e3 / 2.67, "strain": 45 * 6.5e-6}


def test_geisler_loads():
    thrusts = [two_hinged_frame(**GEISLER, loads=[(at, 1)]).H for at in RIB[:5]]
    assert thrusts == pytest.approx([0.0658, 0.1939, 0.3136, 0.4144, 0.4768], abs=1e-4)
    dead = two_hinged_frame(**GEISLER, loads=np.c_[RIB, both([4610, 3395, 2575, 2030, 1748])])
    assert (dead.H, dead.V_left, dead.V_right) == pytest.approx((6887, 14358, 14358), abs=1)
    assert dead.moment(x=[0, 12.375, 24.75], y=[14, 17.82, 19.125]) == pytest.approx(
        [-96421, -7494, 10872], abs=2
    )


def test_geisler_temperature_spread_and_earth():
    assert pytest.approx(65.6, abs=0.05) == two_hinged_frame(**GEISLER, modulus=288e6, strain=25 * 6e-6).H
    assert pytest.approx(-368, abs=0.5) == two_hinged_frame(**GEISLER, modulus=288e6, spread=0.5 / 12).H
    earth = two_hinged_frame(**GEISLER, earth=(35, 22))
    assert pytest.approx(-5090, abs=0.5) == earth.H
    assert earth.moment(x=[0, 12.375, 24.75], y=[14, 17.82, 19.125]) == pytest.approx(
        [11804, 1453, -2671], abs=2
    )
    assert earth.thrust(x=[0, 24.75], y=[14, 19.125], slope=0) == pytest.approx([2260, 3240], abs=5)


@pytest.mark.parametrize(
    ("inertia", "thrusts", "moments", "design"),
    [
        (1, [1.0265, 0.9858, 0.8584, 0.6633], [11.208, 4.765, 0.633, -1.506], [142.3, 133.4, 139.4]),
        (TAPER, [1.3329, 1.2406, 0.9784, 0.6408], [8.343, 2.371, -0.524, -1.337], [148.4, 134.1, 81.2]),
    ],
)
def test_harris_unweighted_and_weighted(inertia, thrusts, moments, design):
    units = [fixed_arch(**HARRIS, inertia=inertia, loads=[(95.2 + at, 1)]) for at in (0, 15, 30, 45)]
    assert [unit.H for unit in units] == pytest.approx(thrusts, abs=1e-4)
    assert [float(unit.moment(x=95.2, y=43.4)) for unit in units] == pytest.approx(moments, abs=1e-3)
    loads = np.c_[95.2 + 15 * np.arange(-5, 6), [44, 26, 20, 19, 18, 18, 16, 16, 17, 23, 39]]
    full = fixed_arch(**HARRIS, inertia=inertia, loads=loads)
    assert [full.H, full.V_left, float(full.moment(x=95.2, y=43.4))] == pytest.approx(design, abs=0.06)


def test_kern_moments():
    harris = kern_moments(moment=11.2, thrust=1.025, area=12 * 7.85 / 16, inertia=7.85, top=2, bottom=2)
    assert (harris.about_lower, harris.about_upper) == pytest.approx((11.9, 10.5), abs=0.05)
    tee = kern_moments(moment=30, thrust=100, area=4, inertia=5, top=1, bottom=2)
    assert (tee.top_stress, tee.bottom_stress) == pytest.approx((25 + 6, 25 - 12))


def test_nettleton_dead_load_and_rib_shortening():
    centre = elastic_centre(**NETTLETON)
    assert (centre.y, centre.weight / 2, centre.yy / 2, centre.xx / 2) == pytest.approx(
        (53.82, 0.6654, 217.01, 7242.3), 3e-4
    )
    weights = [
        94.28,
        94.97,
        95.91,
        96.97,
        98.22,
        99.96,
        102.15,
        112.89,
        115.59,
        118.5,
        121.53,
        135.21,
        139.23,
    ]
    # The printed figure leaves a segment's own weight out of its thrust, so each stands just past its centre.
    places = [centre + 1e-5 for centre in CENTRES] + COLUMNS
    loads = np.c_[212.5 + outwards(places, -1), outwards([*weights, 244, 251, 263, 282, 308, 356])]
    rigid = fixed_arch(**NETTLETON, loads=loads)
    real = fixed_arch(**NETTLETON, loads=loads, area=GROSS + 15 * 0.538, slope=SLOPE)
    assert (rigid.H, real.H, real.V_left) == pytest.approx((4623.0, 4527.6, 3129.4), rel=2e-4)
    assert real.moment(**SECTIONS) - rigid.moment(**SECTIONS) == pytest.approx(
        [1508, 629, -275, -5136], rel=3e-3
    )


def test_nettleton_unit_loads_temperature_and_shrinkage():
    arch = NETTLETON | {"area": GROSS + 7 * 0.538, "slope": SLOPE}
    units = [fixed_arch(**arch, loads=[(212.5 + at, 1)]) for at in COLUMNS]
    assert [unit.H for unit in units] == pytest.approx(
        [1.4845, 1.315, 1.0195, 0.6669, 0.3345, 0.0918], abs=3e-3
    )
    assert [unit.V_left for unit in units] == pytest.approx(
        [0.4353, 0.3113, 0.2021, 0.114, 0.0505, 0.0125], abs=3e-3
    )
    cold = fixed_arch(**arch, modulus=518400, strain=-45 * 6e-6)
    assert cold.moment(**SECTIONS) == pytest.approx([2122, 885, -387, -7228], rel=2e-3)
    assert pytest.approx((-134.3, -59.7), abs=0.1) == (
        cold.H,
        fixed_arch(**arch, modulus=518400, strain=-1.2e-4).H,
    )


@pytest.mark.parametrize(
    ("action", "Rx", "extra", "Mx"),
    [
        (DEAD, 0.612, -0.0721, -1.326),
        (LIVE, 0.591, -0.0762, -1.349),
        ({"loads": [(4, 2.263)]}, 0.373, -0.0414, -0.781),
        (EARTH, 0.7245, 0.007, 7.948),
        (WARM, 0.2458, 0.825, 12.03),
    ],
)
def test_chowdiah_held(action, Rx, extra, Mx):
    found = skew_frame(**CHOWDIAH, footings="held", **action)
    assert (found.Rx, found.Rz_extra, found.Mx) == pytest.approx((Rx, extra, Mx), rel=1e-3, abs=5e-4)


@pytest.mark.parametrize(
    ("action", "rocking", "free"),
    [(DEAD, 0.0263, 0.0226), (EARTH | {"footing_moment": 3.8}, -0.301, -0.259), (WARM, -0.0684, -0.0588)],
)
def test_chowdiah_released(action, rocking, free):
    found = [skew_frame(**CHOWDIAH, footings=kind, **action).Rz_extra for kind in ("rocking", "free")]
    assert found == pytest.approx([rocking, free], rel=3e-3)


def test_chowdiah_torque_at_the_crown():
    cold = WARM | {"strain": -WARM["strain"]}
    found = skew_frame(**CHOWDIAH, footings="held", loads=DEAD["loads"] + LIVE["loads"], **EARTH, **cold)
    assert found.torque[4] == pytest.approx(3.73, abs=0.01)


@pytest.mark.parametrize("method", [two_hinged_frame, fixed_arch])
@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"x": GEISLER["x"][::-1]}, "left to right"),
        ({"x": GEISLER["x"] - 24.75}, "from the left support"),
        ({"span": 120}, "both halves"),
        ({"y": np.zeros(14)}, "a beam"),
        ({"inertia": [1, 2]}, "one for each segment"),
        ({"inertia": 0}, "greater than zero"),
        ({"ds": "long"}, "only numbers"),
        ({"loads": [(1, np.nan)]}, "finite"),
        ({"loads": [1, 2]}, "pairs"),
        ({"loads": [(50, 1)]}, "to the span"),
        ({"earth": (35, -1)}, "below the supports"),
        ({"strain": 1e-4}, "needed with a strain"),
        ({"area": 1}, "needed with an area"),
        ({"slope": 0}, "give the area too"),
        ({"area": 1, "slope": np.linspace(-90, 90, 14)}, "climbs"),
    ],
)
def test_plane_faults(method, change, words):
    with pytest.raises(ModelError, match=words):
        method(**GEISLER | change)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"skew": 90}, "between -90 and 90"),
        ({"footings": "A1"}, "rocking"),
        ({"footing_moment": 1}, "found, not given"),
        ({"modulus": 1, "strain": 1e-4}, "needed with a strain"),
        (EARTH | {"x": np.linspace(1, 15, 9)}, "vertical legs"),
    ],
)
def test_skew_faults(change, words):
    with pytest.raises(ModelError, match=words):
        skew_frame(**CHOWDIAH | {"footings": "held"} | change)

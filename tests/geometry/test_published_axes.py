"""Two concrete arches, against figures from independent fine meshes of straight elements."""

import numpy as np
import pytest
from builders import CLAMPED, line, point, run
from scipy.interpolate import CubicSpline

# Harris (1916), the Devil's Gate arch: from the crown outwards and down, in kip and ft.
OUT = [0, 5.3, 16.4, 27.0, 37.6, 48.0, 58.0, 67.6, 76.4, 84.4, 91.8, 95.2]
DOWN = [0, 0.15, 0.90, 2.5, 4.9, 8.0, 12.2, 17.6, 23.9, 31.1, 39.2, 43.4]
DEPTHS = [4.0, 4.0, 4.1, 4.3, 4.6, 5.0, 5.6, 6.5, 7.7, 9.1, 10.9, 12.0]
COLUMNS = [44, 26, 20, 19, 18, 18, 16, 16, 17, 23, 39]


def arch(half, axis, stations, cases, neglect, **material):
    """`stations` are positions, each with its area and inertia."""
    sections = {
        f"s{i}": {"material": "concrete", "A": a, "Iy": inertia} for i, (_, a, inertia) in enumerate(stations)
    }
    taper = [[at, f"s{i}"] for i, (at, _, _) in enumerate(stations)]
    tree = {
        "units": {"force": "kip", "length": "ft"},
        "plane": "xz",
        "materials": {"concrete": {"nu": 0.15, **material}},
        "sections": sections,
        "nodes": {"A": [-half, 0, 0], "B": [half, 0, 0]},
        "members": {"beam": {"nodes": ["A", "B"], "axis": axis, "section": taper}},
        "supports": CLAMPED,
        "cases": {name: {"loads": loads} for name, loads in cases.items()},
        "analyses": {"first": {"type": "linear", "neglect": neglect}},
    }
    return run(tree)["first"]


def mirrored(values, sign=1):
    return [sign * value for value in values[:0:-1]] + list(values)


def moment(response, x):
    return response.value("My", member="beam", at={"x": x})


@pytest.mark.parametrize(
    ("tapered", "neglect", "design", "thrusts"),
    [
        (False, ["axial"], (142.04, 133.35, 141.5, 419.9, 210.8), (1.0225, 0.8547, 0.4238)),
        (True, ["axial"], (148.40, 134.12, 80.6, 708.4, 353.2), (1.3365, 0.9777, 0.3232)),
        (True, [], (142.64, 134.12, 114.9, 492.4, 137.5), (1.2870, 0.9407, 0.3096)),
    ],
    ids=["constant", "tapered", "tapered and shortening"],
)
def test_devils_gate_on_a_spline(tapered, neglect, design, thrusts):
    x = mirrored(OUT, -1)
    axis = {
        "shape": "spline",
        "points": [[{"x": a}, 43.4 - b] for a, b in zip(x, mirrored(DOWN), strict=True)],
    }
    # The depth is linear along the axis between the points. The inertia is not, so it takes many stations.
    fine = np.interp(np.arange(22 * 16 + 1) / 16, np.arange(23), x)
    along = np.append(0, np.cumsum(np.hypot(np.diff(fine), np.diff(CubicSpline(x, mirrored(DOWN))(fine)))))
    depths = np.interp(along, along[::16], mirrored(DEPTHS)) if tapered else 4 + 0 * fine
    stations = [
        ({"x": a}, d + 0.75, d**3 / 12 + 0.75 * (d / 2 - 1 / 6) ** 2)
        for a, d in zip(fine, depths, strict=True)
    ]
    cases = {f"at{a}": [point({"x": a}, fz=-1)] for a in (0, 30, 60)}
    cases["design"] = [point({"x": 15 * i - 75}, fz=-force) for i, force in enumerate(COLUMNS)]
    result = arch(95.2, axis, stations, cases, neglect, E="2000 ksi")
    assert [result[f"at{a}"].reaction("A")[0] for a in (0, 30, 60)] == pytest.approx(thrusts, rel=5e-4)
    assert result["design"].reaction("A")[[0, 2]] == pytest.approx(design[:2], rel=3e-4)
    # The reference has 128 chords, which leave its springing moments up to 1.1 kip ft short of their limit.
    assert [moment(result["design"], a) for a in (0, 95.2, -95.2)] == pytest.approx(design[2:], abs=1.3)


# Nettleton (1977), Arch Bridges, the example in section 2.12: thirteen segments on each side of the crown.
FIVE_CENTRED = {"shape": "centred", "radii": [352.988, 369.473, 394.918], "angles": [18.9145, 30.0745]}
LENGTHS = np.repeat([16.647, 17.991, 19.477], [7, 4, 2])
SEGMENT_DEPTHS = np.array([5.77, 5.88, 6.03, 6.20, 6.40, 6.68, 7.03, 7.40, 7.80, 8.23, 8.68, 9.18, 9.73])
INERTIAS = [213.6, 223.4, 237.3, 253.6, 273.5, 302.8, 341.8, 386.0, 437.3, 496.5, 563.2, 642.9, 737.8]
WEIGHTS = [94.28, 94.97, 95.91, 96.97, 98.22, 99.96, 102.15, 112.89, 115.59, 118.50, 121.53, 135.21, 139.23]
BAY = 425 / 13


def nettleton(steel, neglect, axis=FIVE_CENTRED):
    edges = [{"s": s} for s in np.cumsum([0, *LENGTHS[::-1], *LENGTHS])[:-1]] + [1]
    order = [*range(12, -1, -1), *range(13)]
    areas = 2.5 * SEGMENT_DEPTHS + 23.333 + steel * 0.538
    stations = [(at, areas[k], INERTIAS[k]) for i, k in enumerate(order) for at in edges[i : i + 2]]
    dead = [line(between=edges[i : i + 2], fz=-WEIGHTS[k] / LENGTHS[k]) for i, k in enumerate(order)]
    for i, force in enumerate([244, 251, 263, 282, 308, 356]):
        dead += [point({"x": side * (i + 0.5) * BAY}, fz=-force) for side in (-1, 1)]
    cases = {"dead": dead, "cold": [{"type": "temperature", "change": -45}]}
    return arch(212.5, axis, stations, cases, neglect, E="3600 ksi", alpha=6e-6)


def column_moments(response):
    return np.array([moment(response, bays * BAY) for bays in (0.5, 2.5, 3.5, 6.5)])


@pytest.mark.parametrize("axis", [FIVE_CENTRED, FIVE_CENTRED | {"radii": [352.988, 369.473], "rise": 70}])
def test_nettletons_five_centred_arch_under_dead_load(axis):
    rigid, elastic = (nettleton(15, neglect, axis)["dead"] for neglect in (["axial"], []))
    assert rigid.along("beam").z.max() == pytest.approx(70, abs=0.002)
    assert rigid.reaction("A")[[0, 2]] == pytest.approx([4623.9, 3129.4], abs=0.2)
    assert elastic.reaction("A")[0] == pytest.approx(4528.8, abs=0.2)
    # The axis closes to 0.001 ft, which under this thrust is 5 kip ft.
    assert column_moments(rigid) == pytest.approx([681, 679, 778, 1033], abs=5)
    assert column_moments(elastic) - column_moments(rigid) == pytest.approx([1506, 629, -271, -5116], abs=2)
    assert -12 * elastic.value("uz", member="beam", at=0.5) == pytest.approx(1.64, abs=0.005)


def test_nettletons_five_centred_arch_in_the_cold():
    cold = nettleton(7, [])["cold"]
    assert cold.reaction("A")[0] == pytest.approx(-133.4, abs=0.05)
    assert column_moments(cold) == pytest.approx([2112, 883, -380, -7174], abs=2)
    assert -12 * cold.value("uz", member="beam", at=0.5) == pytest.approx(2.30, abs=0.005)

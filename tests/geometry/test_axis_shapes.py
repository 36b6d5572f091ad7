"""Catenaries, centred curves and splines: their geometry, their exactness and their faults."""

import numpy as np
import pytest
from builders import (
    CLAMPED,
    WEIGHT,
    A,
    L,
    assert_close,
    circle,
    line,
    nodal,
    on,
    parabola,
    point,
    run,
    solve,
    span,
    value,
)
from elements.rod_theory import Rod
from scipy.optimize import fsolve

from intrados.errors import ModelError
from intrados.geometry.axes import make_curve
from intrados.model import FREEDOMS, SECTION_FORCES, CatenaryAxis, CentredAxis, SplineAxis

T = np.linspace(0, 1, 41)
# On a chord of 10: a 3-4-5 basket handle whose ends stand upright.
HANDLE = {"radii": [7.5, 2.5], "angles": [30], "rise": 7.5 - 5 * np.cos(np.pi / 6)}


def points(axis, climb=0):
    return make_curve(axis, np.zeros(3), np.array([L, 0, climb]), np.array([0, 0, 1])).point(T)[:, ::2].T


def centred(*keys, **changes):
    return {"shape": "centred", **{key: HANDLE[key] for key in keys}, **changes}


def spline(*through):
    return {"shape": "spline", "points": list(through)}


@pytest.mark.parametrize(("rise", "climb"), [(0.01, 0), (3, 4), (20, -6), (-2, 15)])
def test_a_catenary_carries_its_own_weight_without_bending(rise, climb):
    axis = {"shape": "catenary", "rise": rise}
    supports = {"A": "hinged", "B": "hinged"}
    found = solve(span(supports, {"type": "self_weight"}, axis=axis, end=(L, 0, climb), hinges=[0.4])).along(
        "beam"
    )
    assert np.abs(found.My).max() < 1e-9 * WEIGHT * A * L**2
    assert_close(found.z[found.at == 0.5], rise + climb / 2)


@pytest.mark.parametrize("ratio", [1.0001, 2.24, 30])
def test_a_transformed_catenary_follows_strassners_equation(ratio):
    x, z = points(CatenaryAxis(rise=3, ratio=ratio))
    assert_close(3 - z, 3 / (ratio - 1) * (np.cosh(np.arccosh(ratio) * (2 * x / L - 1)) - 1))


def test_a_ratio_of_one_is_the_parabola():
    x, z = points(CatenaryAxis(rise=3, ratio=1))
    assert_close(z, 12 * x * (L - x) / L**2)


def test_on_a_slope_the_ratio_is_the_mean_of_the_two_ends():
    def height(x, a, k, crown):
        return a * (np.cosh(k * crown) - np.cosh(k * (x - crown)))

    def misses(unknown):
        _, k, crown = unknown
        mean = (np.cosh(k * crown) + np.cosh(k * (L - crown))) / 2
        return height(L, *unknown) - 2, height(L / 2, *unknown) - 4, mean - 3

    x, z = points(CatenaryAxis(rise=3, ratio=3), climb=2)
    assert_close(z, height(x, *fsolve(misses, [1.5, 0.35, 5.5], xtol=1e-12)))


@pytest.mark.parametrize(
    "keys",
    [
        {"radii": (7.5, 2.5), "angles": (30,)},
        {"radii": (7.5,), "angles": (30,), "rise": HANDLE["rise"]},
        {"radii": (7.5, 2.5), "rise": HANDLE["rise"]},
    ],
)
def test_each_description_gives_the_same_basket_handle(keys):
    x, z = points(CentredAxis(**keys))
    x = np.abs(x - L / 2)
    crown = x < 7.5 / 2
    assert_close(np.hypot(x, z - HANDLE["rise"] + 7.5)[crown], 7.5, 1e-7)
    assert_close(np.hypot(x - 2.5, z)[~crown], 2.5, 1e-7)


def test_a_spline_keeps_a_cubic_and_takes_either_kind_of_position():
    through = tuple((t, 9 * t * (1 - t) * (1 + t)) for t in (0, 0.2, 0.45, 0.9, 1))
    x, z = points(SplineAxis(points=through), climb=2)
    assert_close(z, 2 * T + 9 * T * (1 - T) * (1 + T))
    by_x = spline(*([{"x": L * t}, height] for t, height in through))
    found = solve(span(CLAMPED, line(fz=-1), axis=by_x, end=(L, 0, 2))).along("beam", len(T))
    assert_close([found.x, found.z], [x, z])


class Arcs(Rod):
    """The basket handle, by its slope from -90 to 90 degrees."""

    def _line(self, t):
        angle = np.pi * (t - 0.5)
        side = np.sign(angle.real) * (abs(angle.real) > np.pi / 6)
        radius, centre = (2.5, [5 + 2.5 * side, 0, 0]) if side else (7.5, [5, 0, HANDLE["rise"] - 7.5])
        sin, cos = np.sin(angle), np.cos(angle)
        return centre + radius * np.array([sin, 0, cos]), np.pi * radius * np.array([cos, 0, -sin])


class Cosh(Rod):
    def _line(self, t):
        k = 2 * np.arccosh(5)
        height, slope = 5 - np.cosh(k * (t - 0.5)), -k * np.sinh(k * (t - 0.5))
        return np.array([L * t, 0, height]), np.array([L, 0, slope])


class Wave(Rod):
    """Two cubics, which meet at 0.4 with a jump in the third derivative."""

    def _line(self, t):
        past = (t - 0.4) * (t.real > 0.4)
        height = 20 * t - 45 * t**2 + 11.5 * t**3 + 62.5 * past**3
        return np.array([L * t, 0, height]), np.array([L, 0, 20 - 90 * t + 34.5 * t**2 + 187.5 * past**2])


CURVES = {
    Arcs: centred("radii", "rise"),
    Cosh: {"shape": "catenary", "rise": 4, "ratio": 5},
    Wave: spline(*([t, float(Wave._line(None, t)[0][2])] for t in (0.2, 0.4, 0.8))),
}


@pytest.mark.parametrize("rod", CURVES)
def test_one_element_meets_the_rod_equations(rod):
    loads = [point(0.3, fx=3, fy=-5, fz=-20, my=-9), line(fx=2, fy=-1, fz=[-3, -5], per="projection")]
    loads += [{"type": "self_weight"}, {"type": "temperature", "change": 4, "gradient_z": 25}]
    # The stations of the taper fall where the arcs meet, so that the reference steps on those places.
    stations = [[0, "deep"], [0.125, "flat"], [0.4, "flat"], [0.875, "flat"], [1, "deep"]]
    keys = {"axis": CURVES[rod], "section": stations, "offset": {"y": 0.25, "z": -0.2}}
    places = (0, 0.2, 0.5, 0.77, 1)
    expected = rod(span(CLAMPED, *loads, **keys)).values(places)
    for divisions in (1, 7):
        response = solve(span(CLAMPED, *loads, **keys, divisions=divisions))
        found = np.array(
            [[value(response, name, at) for name in (*SECTION_FORCES, *FREEDOMS)] for at in places]
        )
        for kind in np.split(np.arange(12), 4):
            assert_close(found[:, kind], expected[:, kind], 1e-8)


@pytest.mark.parametrize(
    ("axis", "same"),
    [
        (centred(radii=[7.25, 7.25, 7.25], angles=[10, 25]), circle(2)),
        (spline([0.25, 1.5], [0.5, 2], [0.9, 0.72]), parabola(2)),
        ({"shape": "catenary", "rise": 2, "ratio": 1 + 1e-9}, parabola(2)),
    ],
)
def test_a_curve_buckles_and_deflects_like_the_plain_one_that_it_equals(axis, same):
    analyses = {
        "buckling": {"type": "buckling", "load": "load"},
        "second": {"type": "nonlinear", "load": "load"},
    }
    outputs = {
        "factor": {"analysis": "buckling", "value": "factor"},
        "moment": {"analysis": "second", "member": "beam", "at": {"x": 7}, "value": "My"},
    }
    found, expected = (
        run(
            span(CLAMPED, line(fz=-400), nodal("Q", fz=-900), axis=each, nodes={"Q": on({"s": 3})})
            | {"analyses": analyses, "outputs": outputs}
        ).outputs
        for each in (axis, same)
    )
    assert found == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize(
    ("axis", "key", "words"),
    [
        (centred("radii", "angles", "rise"), "rise", "already fix the rise, at 3.169872"),
        (centred("radii"), "rise", "not fixed"),
        (centred(radii=[7], rise=2), "radii", "two arcs or more"),
        (centred("radii", angles=[10, 20, 30]), "angles", "give 1"),
        (centred(radii=[9, 8, 7], angles=[20, 10]), "angles", "must grow"),
        (centred("angles", radii=[7.5, 2]), "radii", "make its radius 2.5 or more"),
        (centred(radii=[10, 2], angles=[40]), "angles", "less than 30"),
        (centred(radii=[10], angles=[40], rise=3), "angles", "the chord is only 10"),
        (centred("angles", radii=[7.5], rise=1), "rise", "more than 1.72649"),
        (centred(radii=[7, 6], rise=2), "radii", "one arc of radius 7.25 would"),
        ({"shape": "catenary", "rise": 2, "ratio": 0.5}, "ratio", "from 1 to 1000"),
        (spline(), "points", "is empty"),
        (spline([{"s": 1}, 1]), r"points\[1\]\[1\]", "x alone"),
        (spline([0.6, 1], [0.3, 1]), r"points\[2\]\[1\]", "in order"),
        (spline([{"x": 11}, 1]), r"points\[1\]\[1\]", "lies at 1.1"),
        (spline([0.5, 1], [1, 0.2]), r"points\[2\]\[2\]", "measured from the chord"),
    ],
)
def test_a_curve_that_cannot_be_built_is_refused(axis, key, words):
    with pytest.raises(ModelError, match=rf"members\.beam\.axis\.{key}: .*{words}"):
        run(span(CLAMPED, line(fz=-1), axis=axis))

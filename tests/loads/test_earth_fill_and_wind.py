"""Earth, fill and wind against statics, line loads and published figures."""

import math

import numpy as np
import pytest
from builders import (
    CANTILEVER,
    CLAMPED,
    COMPONENTS,
    PLAIN,
    SIMPLE,
    assert_close,
    circle,
    frame,
    line,
    member,
    parabola,
    run,
    solve,
    span,
    value,
)
from scipy.integrate import quad

import intrados
from intrados import ModelError

HINGED = {"A": "hinged", "B": "hinged"}
TAPER = [[0, "deep"], [1, "flat"]]


def earth(**keys):
    return {"type": "earth", "members": ["beam"], "surface": 6, "width": 2, **keys}


def fill(**keys):
    return {"type": "fill", "members": ["beam"], "surface": 4, "width": 2, "unit_weight": 18, **keys}


def wind(**keys):
    return {"type": "wind", "members": ["beam"], "pressure": 1.5, **keys}


def wall(*loads, height=8):
    return span(CANTILEVER, *loads, end=(0, 0, height))


def portal(*loads, left=5, right=5):
    nodes = {"A": [0, 0, 0], "C": [0, 0, left], "D": [10, 0, right], "B": [10, 0, 0]}
    members = {"west": member("A", "C"), "beam": member("C", "D"), "east": member("D", "B")}
    return frame(nodes, members, CLAMPED, loads) | {"groups": {"all": list(members)}}


def reactions(tree, node="A"):
    response = solve(tree)
    return np.array([response.value(name, node=node) for name in COMPONENTS])


def test_geislers_underpass():
    """Geisler's Wellington underpass (1934), against another program's 112 straight elements."""
    half = [(0, 3.665), (0.05, 3.26), (0.15, 2.45), (0.25, 1.88), (0.35, 1.5), (0.45, 1.28), (0.5, 1.25)]
    places, depths = zip(*half, *((1 - at, depth) for at, depth in half[-2::-1]), strict=True)
    sections = {}

    def taper(name, count, places, depths):
        stations = np.linspace(0, 1, count + 1).tolist()
        for at in stations:
            h = float(np.interp(at, places, depths))
            sections[f"{name}{at}"] = {
                "material": "steel",
                "A": h,
                "Iy": h**3 / 12 + 0.312 * (h / 2 - 0.2) ** 2,
            }
        return [[at, f"{name}{at}"] for at in stations]

    leg = taper("leg", 20, [0, 1], [2.205, 3.505])
    members = {
        "west": member("A", "C", section=leg),
        "beam": member("C", "D", section=taper("rib", 100, places, depths), axis=parabola(5.125)),
        "east": member("B", "D", section=leg),
    }
    nodes = {"A": [0, 0, 0], "C": [0, 0, 14], "D": [49.5, 0, 14], "B": [49.5, 0, 0]}
    load = earth(members=list(members), surface=22, width=1, fluid=35)
    response = solve(frame(nodes, members, HINGED, [load], plane="xz", sections=sections), "axial")
    assert response.value("fx", node="A") == pytest.approx(-5094, abs=1)
    assert response.value("fx", node="B") == pytest.approx(5094, abs=1)
    assert value(response, "My", 0) == pytest.approx(11858, abs=14)
    assert value(response, "My", 0.5) == pytest.approx(-2598, abs=19)


@pytest.mark.parametrize(
    ("soil", "fluid"),
    [
        ({"fluid": 5}, 5),
        ({"friction": 30}, 6),
        ({"friction": 30, "state": "at-rest"}, 9),
        ({"friction": 30, "state": "passive"}, 54),
    ],
)
@pytest.mark.parametrize("toward", ["+x", "-x"])
def test_a_wall_under_surcharge(soil, fluid, toward):
    found = reactions(wall(earth(unit_weight=18, surcharge=27, toward=toward, **soil)))
    push = 2 * fluid * (1 if toward == "+x" else -1)
    assert_close(found, [-push * (1.5 * 6 + 6**2 / 2), 0, 0, 0, -push * (1.5 * 6**2 / 2 + 6**3 / 6), 0])


def test_sloping_fill_presses_parallel_to_its_slope():
    """Coulomb's wedge gives Rankine's thrust when the wall's friction equals the slope."""
    phi, beta = math.radians(30), math.radians(26)
    root = math.sqrt(math.sin(phi + beta) * math.sin(phi - beta)) / math.cos(beta)
    thrust = math.cos(phi) ** 2 / math.cos(beta) / (1 + root) ** 2 * 18 * 2 * 6**2 / 2
    found = reactions(wall(earth(unit_weight=18, friction=30, slope=26, toward="-x")))
    assert_close(found[:3], [thrust * math.cos(beta), 0, thrust * math.sin(beta)])


@pytest.mark.parametrize("axis", [parabola(4), circle(4), circle(7)])
@pytest.mark.parametrize("surface", [2.7, 4, 9])
@pytest.mark.parametrize("ends", [["A", "B"], ["B", "A"]])
def test_earth_presses_inward_on_an_arch(axis, surface, ends):
    tree = span(SIMPLE, earth(fluid=5, surface=surface), axis=axis)
    tree["members"]["beam"]["nodes"] = ends
    rise, response = axis["rise"], solve(tree)
    top = min(surface, rise)
    thrust = 10 * (surface * top - top**2 / 2)
    moment = quad(lambda z: 10 * (surface - z) * (rise - z), 0, top)[0]
    assert_close([value(response, "N", 0.5), value(response, "My", 0.5)], [-thrust, -moment])


@pytest.mark.parametrize("right", [5, 4, 7])
def test_legs_are_pressed_inward_whichever_is_taller(right):
    inward = portal(earth(members=["all"], fluid=5, surface=3), right=right)
    by_hand = portal(
        line("west", (0, 0.6), fx=[30, 0]), line("east", (1 - 3 / right, 1), fx=[0, -30]), right=right
    )
    assert_close(reactions(inward), reactions(by_hand))


def test_ribs_side_by_side_are_one_arch_but_spans_in_a_row_are_not():
    def pair(x, y):
        nodes = {"A": [0, 0, 0], "B": [10, 0, 0], "C": [x, y, 0], "D": [x + 10, y, 0]}
        members = {"beam": member("A", "B", axis=circle(3)), "next": member("C", "D", axis=circle(3))}
        return frame(nodes, members, dict.fromkeys(nodes, "fixed"), [earth(members=list(members), fluid=5)])

    assert_close(reactions(pair(0, 4), "C"), reactions(span(CLAMPED, earth(fluid=5), axis=circle(3))))
    with pytest.raises(ModelError, match="side of the earth is unknown"):
        run(pair(12, 0))


@pytest.mark.parametrize("surface", [4, 3, 1.92])
def test_fill_over_a_parabola(surface):
    def weight(x):
        return 36 * max(surface - 0.12 * x * (10 - x), 0)

    response = solve(span(SIMPLE, fill(surface=surface), axis=parabola(3)))
    expected = [quad(f, 0, 5, points=[2])[0] for f in (weight, lambda x: x * weight(x))]
    assert_close([response.value("fz", node="A"), value(response, "My", 0.5)], expected)


def test_fill_stops_at_the_extrados():
    tapered = reactions(span(CLAMPED, fill(), section=TAPER))
    assert_close(tapered, reactions(span(CLAMPED, line(fz=[-36 * 3.775, -36 * 3.925]), section=TAPER)))
    # On a semicircle the top fibre is at (R + d / 2) sin(angle).
    arch = reactions(span(SIMPLE, fill(surface=6), section="deep", axis=circle(5)))
    assert_close(arch[2], 36 * (6 * 5 - math.pi / 4 * 5 * 5.225))


def test_no_fill_lies_on_the_underside_of_a_horseshoe():
    radius = (5**2 + 8**2) / 16
    found = reactions(span(SIMPLE, fill(surface=9), axis=circle(8)))
    assert_close(found[2], 36 * ((1 + radius) * radius - math.pi * radius**2 / 4))


@pytest.mark.parametrize(
    ("direction", "force"), [("y", {"fy": 3}), ("-y", {"fy": -3}), ("x", {"fx": 3}), ("-x", {"fx": -3})]
)
def test_wind_on_a_given_depth_is_a_projected_line_load(direction, force):
    arch, aside = {"axis": circle(3), "end": (10, 0, 2)}, {"z": 0.4}
    found = reactions(span(CLAMPED, wind(depth=2, direction=direction, offset=aside), **arch))
    assert_close(found, reactions(span(CLAMPED, line(per="projection", offset=aside, **force), **arch)))


@pytest.mark.parametrize("roll", [0, 30, 90])
def test_wind_sees_the_tapered_section(roll):
    c, s = math.cos(math.radians(roll)), math.sin(math.radians(roll))
    by_hand = line(fy=[1.5 * (0.45 * c + 0.2 * s), 1.5 * (0.15 * c + 0.3 * s)])
    found, expected = (reactions(span(CLAMPED, load, section=TAPER, roll=roll)) for load in (wind(), by_hand))
    assert_close(found, expected)


def test_wind_along_the_span_sees_the_width_of_both_halves():
    found = reactions(span(CANTILEVER, wind(direction="x"), section="deep", axis=parabola(3)))
    assert_close(found, [-1.5 * 0.2 * 6, 0, 0, 0, -1.5 * 0.2 * 6 * 1.5, 0])


@pytest.mark.parametrize(
    ("section", "roll", "seen"),
    [
        ({"shape": "tube", "diameter": 0.5, "thickness": 0.02}, 40, 0.5),
        (
            {"shape": "T", "depth": 0.6, "width": 0.8, "flange": 0.1, "web": 0.2},
            30,
            0.6 * 3**0.5 / 2 + 0.5 / 2,
        ),
        (PLAIN | {"depth": 0.7}, 0, 0.7),
    ],
)
def test_wind_sees_the_outline_of_any_section(section, roll, seen):
    tree = span(CANTILEVER, wind(), section="own", roll=roll)
    tree["sections"] = {"own": {"material": "steel", **section}}
    assert_close(reactions(tree)[1], -1.5 * 10 * seen)


def test_second_order_analyses_take_the_loads_in_combination():
    def answers(*loads):
        tree = span(CANTILEVER, end=(3, 0, 4))
        tree["cases"] = {name: {"loads": [load]} for name, load in zip("efw", loads, strict=True)}
        tree["combinations"] = {"all": {"e": 1.5, "f": 4, "w": -2}}
        tree["analyses"] = {kind: {"type": kind, "load": "all"} for kind in ("nonlinear", "buckling")}
        tree["outputs"] = {u: {"analysis": "nonlinear", "node": "B", "value": u} for u in ("ux", "uy")}
        tree["outputs"]["factor"] = {"analysis": "buckling", "value": "factor"}
        return run(tree).outputs

    found = answers(earth(fluid=5, toward="+x", surface=3), fill(), wind(depth=2))
    assert found == pytest.approx(
        answers(line(between=(0, 0.75), fx=[24, 0]), line(fz=[-86.4, 0]), line(fy=3)), 1e-7
    )


@pytest.mark.parametrize(
    ("tree", "words"),
    [
        (wall(earth(fluid=5)), "toward: .*side of the earth is unknown"),
        (portal(earth(fluid=5, members=["west", "beam"])), "side of the earth is unknown"),
        (wall(earth(toward="+x")), "give either fluid"),
        (wall(earth(toward="+x", fluid=5, friction=30)), "friction: has no effect"),
        (wall(earth(toward="+x", fluid=5, unit_weight=18)), "unit_weight: has no effect"),
        (wall(earth(toward="+x", fluid=5, surcharge=10)), "surcharge: needs the soil's unit_weight"),
        (wall(earth(toward="+x", unit_weight=18, friction=30, slope=31)), "slope: is steeper"),
        (wall(earth(toward="+x", unit_weight=18, friction=30, slope=9, state="at-rest")), "level fill"),
        (wall(earth(toward="+x", unit_weight=18, friction=90)), "friction: must be an angle"),
        (wall(earth(toward="+x", fluid=5, surface=0)), "surface: .*no height below"),
        (wall(earth(toward="y", fluid=5)) | {"plane": "xz"}, "toward: acts out of the plane"),
        (wall(fill()), "no fill lies"),
        (span(CLAMPED, fill(surface=-1)), "no fill lies"),
        (span(CLAMPED, fill(members=[])), "members: is empty"),
        (wall(wind()), "depth: .*give the exposed depth"),
        (span(CLAMPED, wind(depth=1, direction="x")), "sees none of it"),
        (span(CLAMPED, wind(depth=1, offset={"z": 1}), kind="truss"), "offset: cannot act"),
        (wall(wind(depth=1)) | {"plane": "xz"}, "direction: .*out of the plane"),
        (wall(wind(depth=1, direction="x", offset={"y": 1})) | {"plane": "xz"}, "offset: .*out of the XZ"),
    ],
)
def test_faults(tree, words):
    with pytest.raises(ModelError, match=words):
        run(tree)


@pytest.mark.parametrize(
    ("keys", "words"), [({"friction": 0.52}, "radians"), ({"unit_weight": 1900}, "not a mass")]
)
def test_soil_figures_that_look_like_slips_are_warned_of(keys, words):
    load = earth(**({"unit_weight": 19, "friction": 30, "surface": 5, "toward": "+x"} | keys))
    (warning,) = intrados.load(span(SIMPLE, load, end=(1, 0, 4))).warnings
    assert words in warning

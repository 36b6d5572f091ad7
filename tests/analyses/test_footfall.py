"""Footbridge comfort against closed forms for simple spans, whose modes are sines."""

import csv
import json
import re

import numpy as np
import pytest
from builders import command, example_file, frame, member, run

import intrados
from intrados import ModelError

G, SPAN, WIDTH, MASS, XI = 9.80665, 50.0, 3.0, 2.5, 0.015  # kN, m and tonnes
AREA, E = SPAN * WIDTH, 2.05e8
FORKS = {"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz", "rx"]}
STREAM = {"type": "footfall", "density": 0.2, "damping": XI, "walkers_mass": False}


def inertia(hertz, mass=MASS):
    return mass * (2 * hertz * SPAN**2 / np.pi) ** 2 / E


def sine(force, psi=1.0, density=0.2, mass=MASS, area=AREA):
    """The acceleration of a sine mode, for one walker's force in newtons."""
    walkers = density * area
    in_step = 10.8 * np.sqrt(XI * walkers) if density < 1 else 1.85 * np.sqrt(walkers)
    return 2 * force / 1000 * psi * in_step / (np.pi * SPAN * mass * XI)


def walked(tree, keys):
    spec = {key: value for key, value in (STREAM | keys).items() if value is not None}
    return tree | {"analyses": {"walk": spec}}


def steel(weight=MASS * G):
    return {"steel": {"E": E, "nu": 0.0, "unit_weight": weight}}


def simple(up=1.8, across=9.0, section=(), **keys):
    deck = {"material": "steel", "A": 1, "Iy": inertia(up), "Iz": inertia(across), "J": 1} | dict(section)
    tree = frame({"A": [0, 0, 0], "B": [SPAN, 0, 0]}, {"deck": member("A", "B", section="deck")}, FORKS)
    tree |= {"materials": steel(), "sections": {"deck": deck}}
    return walked(tree, {"deck": ["deck"], "width": WIDTH} | keys)


def walk(tree):
    return run(tree)["walk"]


def outputs(tree, **asked):
    return run(tree | {"outputs": {name: {"analysis": "walk"} | one for name, one in asked.items()}}).outputs


@pytest.mark.parametrize(("density", "expected", "rank"), [(0.2, 0.689, 2), (1, 2.154, 3)])
def test_the_span_of_fifty_metres(density, expected, rank):
    found = walk(simple(section={"Iy": 0.1}, density=density))
    assert found.frequencies == pytest.approx([1.799], abs=5e-4)
    assert found.acceleration == pytest.approx(expected, abs=6e-4)
    assert (found.comfort_class, found.lock_in_ratio) == (rank, 0)


@pytest.mark.parametrize(
    ("hertz", "psi"), [(1.475, 0.5), (2.2, 0.5), (2.4, 0), (2.95, 0.125), (4.4, 0.125), (6, 0)]
)
def test_the_reduction_with_frequency(hertz, psi):
    assert walk(simple(hertz)).acceleration == pytest.approx(sine(280, psi), rel=2e-3)


def test_a_second_mode_is_found_and_loaded_with_its_own_sign():
    asked = {"one": {"value": "acceleration", "mode": 1}, "two": {"value": "acceleration", "mode": 2}}
    found = outputs(simple(0.5), **asked, high={"value": "frequency", "kind": "lateral"})
    assert found == pytest.approx({"one": 0, "two": sine(280), "high": 9.0}, rel=1e-3)


def test_sway_and_lock_in():
    found = walk(simple(6, 0.9, density=1.5))
    sway, critical = found.comfort[0], 8 * np.pi * XI * (1000 * MASS * SPAN / 2) * 0.9 / 300
    assert (sway.direction, sway.comfort_class, sway.vertical) == ("lateral", 3, 0)
    assert (sway.lateral, sway.critical_walkers) == pytest.approx((sine(35, density=1.5), critical), rel=1e-3)
    assert found.lock_in_ratio == pytest.approx(sine(35, density=1.5) / 0.1, rel=1e-3)
    edge = walk(simple(6, 1.18, density=1.5))
    assert edge.lock_in_ratio == pytest.approx(1.5 * AREA / (critical * 1.18 / 0.9), rel=1e-3)


def test_outputs_by_kind():
    asked = {kind: {"value": "acceleration", "kind": kind} for kind in ("lateral", "in-plane")}
    found = outputs(
        simple(1.9, 0.9), **asked, first=asked["in-plane"] | {"mode": 1}, rank={"value": "comfort_class"}
    )
    assert found == pytest.approx(
        {"lateral": sine(35), "in-plane": sine(280), "first": sine(280), "rank": 2}, 1e-3
    )


def test_a_deck_that_slides_on_its_bearings():
    tree, spring = simple(7), MASS * SPAN * (2 * np.pi * 1.9) ** 2
    tree["supports"] = FORKS | {"A": {"fix": ["uy", "uz", "rx"], "springs": {"ux": spring}}}
    tree["analyses"]["walk"]["neglect"] = ["axial"]
    assert walk(tree).comfort[0].longitudinal == pytest.approx(sine(140) * np.pi / 4, rel=1e-3)


def test_twist_is_driven_by_both_halves_and_felt_at_the_edge():
    polar = MASS * (inertia(9) * 2)
    found = walk(simple(9, section={"J": polar * (2 * SPAN * 1.9) ** 2 / (E / 2)}))
    assert found.comfort[0].vertical == pytest.approx(sine(280, mass=polar) * WIDTH**2 / 8, rel=2e-3)


def test_the_walkers_mass_counts_above_five_percent():
    light, dense = (walk(simple(2, density=one, walkers_mass=None)) for one in (0.2, 1))
    heavier = MASS + 0.7 * WIDTH / G
    assert (light.walkers_mass, dense.walkers_mass) == (False, True)
    assert (light.frequencies[0], dense.frequencies[0]) == pytest.approx(
        (2, 2 * np.sqrt(MASS / heavier)), 1e-3
    )
    assert dense.acceleration == pytest.approx(sine(280, density=1, mass=heavier), rel=1e-3)
    assert dense.walkers_share == pytest.approx(heavier / MASS - 1, rel=1e-3)


def test_a_group_of_fifteen():
    assert walk(simple(traffic="TC1", density=None)).acceleration == pytest.approx(
        sine(280, density=0.1), 1e-3
    )


def test_feet_and_kips_on_a_bearing_of_their_own():
    tree = simple(density=1.5, walkers_mass=None, width="3 m") | {"units": {"force": "kip", "length": "ft"}}
    tree["nodes"]["B"] = ["-30 m", "40 m", 0]
    tree["supports"] = {
        "A": "pinned",
        "B": {"fix": ["uy", "uz", "rx"], "skew": {"z": np.degrees(np.arctan2(4, -3))}},
    }
    tree["materials"] = {"steel": {"E": f"{E} kPa", "nu": 0, "unit_weight": f"{MASS * G} kN/m^3"}}
    sizes = {"A": "1 m^2", "Iy": f"{inertia(2)} m^4", "Iz": f"{inertia(0.9)} m^4", "J": "1 m^4"}
    tree["sections"]["deck"] |= sizes
    found, mass = walk(tree), MASS + 1.5 * 0.7 * WIDTH / G
    sway, bounce = found.comfort[:2]
    expected = sine(35, density=1.5, mass=mass), sine(280, density=1.5, mass=mass)
    assert (sway.lateral * 0.3048, bounce.vertical * 0.3048) == pytest.approx(expected, rel=2e-3)
    critical = 8 * np.pi * XI * (1000 * mass * SPAN / 2) * 0.9 * np.sqrt(MASS / mass) / 300
    assert (sway.critical_walkers, bounce.comfort_class) == pytest.approx((critical, 3), rel=2e-3)


def twins(second, **keys):
    """Two girders 2 m apart that are not joined. Each is in two members, one drawn backwards."""
    tree = simple(**keys) | {"materials": steel(MASS * G / 2), "nodes": {}, "members": {}, "supports": {}}
    for side, y, hertz in (("l", 1, 1.9), ("r", -1, second)):
        tree["nodes"] |= {f"{node}{side}": [x, y, 0] for node, x in (("A", 0), ("M", 20), ("B", SPAN))}
        tree["members"] |= {f"{end}{side}": member(f"{end}{side}", f"M{side}", section=side) for end in "BA"}
        tree["supports"] |= {f"{end}{side}": FORKS[end] for end in "AB"}
        tree["sections"][side] = tree["sections"]["deck"] | {"Iy": inertia(hertz, MASS / 2)}
    tree["analyses"]["walk"]["deck"] = list(tree["members"])
    return tree


def test_a_deck_spans_between_two_girders_and_overhangs_them():
    """With one girder still, the motion is (1 + y) / 2: 1.25 at one edge, and -0.25 at the other."""
    mean = (1.25**2 + 0.25**2) / WIDTH
    assert walk(twins(8)).acceleration == pytest.approx(sine(280, mass=MASS / 2) * mean * 1.25, rel=2e-3)


def test_close_modes_draw_a_warning():
    result = run(twins(1.9001, width=2))
    assert result["walk"].acceleration == pytest.approx(sine(280, area=100), rel=2e-3)
    assert not result.warnings  # each girder moves alone at its own edge
    # A slight mass on a spring of the same frequency splits the mode in two, each with half of the motion.
    tree, spring = simple(), 1e-4 * (2 * np.pi * 1.8) ** 2
    tree["nodes"] |= {"M": {"on": "deck", "at": 0.5}, "T": [SPAN / 2, 0, 0]}
    fixed = {"fix": ["ux", "uy", "rx", "ry", "rz"], "stiffness": {"uz": 100 * spring}}
    tree["members"]["hung"] = member("M", "T", kind="spring", **fixed)
    result = run(tree | {"masses": {"T": {"weight": 1e-2 * G}}})
    assert result["walk"].acceleration == pytest.approx(sine(280) / 2, rel=0.05)
    assert "other modes lie close to mode" in result.warnings[0]
    assert "in comfort class 2" in result.warnings[0]


@pytest.mark.parametrize(
    ("up", "across", "words"),
    [
        (
            2.31,
            9,
            "at 2.310 Hz.*5.0% lower, the vertical acceleration would be 1.14 m/s², in comfort class 3",
        ),
        (6, 1.22, "mode 1 is at 1.220 Hz.*could lock in"),
        (7, 0.4, "mode 1 sways at 0.400 Hz, outside the range"),
    ],
)
def test_a_frequency_just_outside_a_range_draws_a_warning(up, across, words):
    assert any(re.search(words, one) for one in run(simple(up, across, density=1)).warnings)


def slab(**keys):
    thickness = np.cbrt(12 * inertia(1.9) / WIDTH)
    corners = {"A": [0, -1.5, 0], "B": [SPAN, -1.5, 0], "C": [SPAN, 1.5, 0], "D": [0, 1.5, 0]}
    edges = {"DA": ["ux", "uy", "uz"], "BC": ["uy", "uz"]}
    plate = {"nodes": list(corners), "material": "steel", "thickness": thickness, "edges": edges}
    tree = frame(corners, {}, {}, plates={"slab": plate | {"divisions": [40, 4]}})
    return walked(
        tree | {"materials": steel(MASS * G / (WIDTH * thickness)), "sections": {}}, {"deck": ["slab"]} | keys
    )


def test_a_deck_of_plates_and_a_strip_of_it():
    assert walk(slab()).comfort[0].vertical == pytest.approx(sine(280), rel=3e-3)
    strip = walk(slab(width=1, y=0.6))
    assert strip.walkers == pytest.approx(0.2 * SPAN)
    assert strip.comfort[0].vertical == pytest.approx(sine(280, area=SPAN), rel=3e-3)


def test_a_bridge_gives_its_own_deck_and_the_mass_of_a_crowd_on_it():
    tree = intrados.load(example_file("curved-footbridge")).to_dict() | {"outputs": {}}
    tree["cases"]["crowd"] = {"loads": [{"type": "deck_pressure", "pressure": 0.7, "y": [0.25, 1.75]}]}
    modal = {"type": "modal", "mass": {"crowd": 1}, "modes": 1}
    tree = walked(tree, {"density": 1, "walkers_mass": True, "width": 1.5, "y": 1})
    result = run(tree | {"analyses": tree["analyses"] | {"modes": modal}})
    arc = 2 * 120 * np.arcsin(24 / 120)
    assert result["walk"].walkers == pytest.approx(1.5 * arc * 121 / 120, rel=1e-4)
    assert result["walk"].frequencies[0] == pytest.approx(result["modes"].frequencies[0], rel=2e-3)
    with pytest.raises(ModelError, match=r"walk\.y: puts walkers off the deck"):
        intrados.load(walked(tree, {"width": 1.5, "y": 1.1}))
    plain = intrados.load(result.model.expanded())
    assert plain.analyses["walk"] == result.model.analyses["walk"]


def test_json_and_csv(tmp_path):
    (file := tmp_path / "span.json").write_text(json.dumps(simple()))
    found = json.loads(command("run", file, "--json").stdout)["analyses"]["walk"]
    assert found["modes"][0]["vertical"] == found["acceleration"] == pytest.approx(sine(280), rel=1e-3)
    assert "Comfort is of class 2, medium" in command("run", file).stdout
    intrados.export(run(simple()), tmp_path / "rows.csv", table="comfort")
    (row,) = csv.DictReader((tmp_path / "rows.csv").open(encoding="utf-8-sig"))
    assert (row["direction"], row["comfort_class"]) == ("vertical", "2")


def test_surfacing_that_has_no_mass_draws_a_warning():
    cases = {"dead": {"loads": [{"type": "self_weight"}, {"type": "line", "member": "deck", "fz": -1}]}}
    assert 'the weights in case "dead" have no mass' in run(simple() | {"cases": cases}).warnings[0]
    assert not run(simple(mass={}) | {"cases": cases}).warnings
    heavier = walk(simple(mass={"dead": 1}) | {"cases": cases, "masses": {"B": {"weight": 5}}})
    assert heavier.acceleration == pytest.approx(sine(280, mass=MASS + 1 / G), rel=1e-3)


def test_a_plane_model_says_what_it_leaves_out():
    result = run(simple() | {"plane": "xz", "supports": {"A": "pinned", "B": ["uz"]}})
    assert result["walk"].acceleration == pytest.approx(sine(280), rel=1e-3)
    assert "lock-in are not checked" in result.warnings[0]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"damping": -0.01}, "damping.*share of critical"),
        ({"damping": 1.5}, "damping.*0.004 for 0.4%"),
        ({"density": None}, "has no walkers"),
        ({"traffic": "TC2"}, "density.*is set by `traffic`"),
        ({"density": 4}, "per square metre"),
        ({"deck": None}, "deck.*say where people walk"),
        ({"width": None}, "width.*has no width"),
    ],
)
def test_bad_keys(keys, words):
    with pytest.raises(ModelError, match=words):
        intrados.load(simple(**keys))


def test_bad_decks():
    tree = twins(8)
    tree["members"]["cross"] = member("Ml", "Mr", section="deck")
    tree["analyses"]["walk"]["deck"].append("cross")
    with pytest.raises(ModelError, match=r'deck.*starts with "cross" does not run beside'):
        run(tree)
    with pytest.raises(ModelError, match=r"width.*partly off plate"):
        run(slab(width=3, y=1))

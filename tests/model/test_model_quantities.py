"""Units, expressions and parameters."""

import math
import subprocess
import sys

import pint
import pytest
from model_samples import CASES, PORTAL, faults, only_fault, portal

from intrados import ModelError
from intrados.model import Units, read_model, unit_label
from intrados.model.units import COMMON_UNITS


def with_load(key, given):
    """A tree whose live load has `given` as a length, a force, a moment, a rotation or a line force."""
    load = {
        "ux": {"type": "movement", "node": "A", "ux": given},
        "ry": {"type": "movement", "node": "A", "ry": given},
        "fx": {"type": "nodal", "node": "Q", "fx": given},
        "my": {"type": "nodal", "node": "Q", "my": given},
        "fz": {"type": "line", "member": "rib", "fz": given},
    }[key]
    tree = portal('parameters = { L = 8, t = "6 in", turn = "30 deg" }')
    tree["cases"]["live"]["loads"] = [load]
    return tree


@pytest.mark.parametrize(
    ("key", "text", "expected"),
    [
        ("ux", "18 in", 1.5),
        ("ux", "span + 3 ft", 43),
        ("ux", "2 * t + 1", 2),
        ("ux", "3 ft * L", 24),
        ("ux", "3 ft*h/L", 3.75),
        ("ux", "2 + 3 * 4 - 6 / 3", 12),
        ("ux", "-2^2", -4),
        ("ux", "2**3**2", 512),
        ("ux", "2^-1", 0.5),
        ("ux", "sqrt(9 ft^2 + (48 in)^2)", 5),
        ("ux", "max(t, 1 ft, 2) - min(1, abs(-3))", 1),
        ("ux", "span * sin(turn) + cos(60) + tan(45)", 21.5),
        ("ux", "L * asin(1)", 4 * math.pi),
        ("ux", "2 ft*pi", 2 * math.pi),
        ("ux", "\N{MINUS SIGN}0.3048 m", -1),
        ("ux", "7'-6\"", 7.5),
        ("ux", "-7' 6\"", -7.5),
        ("ux", "7'-4 1/2\"", 7.375),
        ("ux", "7\N{PRIME}6\N{DOUBLE PRIME}", 7.5),
        ("ux", "7 ft 6 in", 7.5),
        ("ux", "7 ft - 6 in", 6.5),
        ("ux", "7' + 3/4\"", 7.0625),
        ("ux", "288 in² / 1 FT", 2),
        ("ux", "20736 in4 / 1 ft^3", 1),
        ("ux", "1 nautical_mile", 1852 / 0.3048),
        ("fx", "2500 lb", 2.5),
        ("fx", "3 Kips", 3),
        ("fx", "2 ksi * 3 in^2", 6),
        ("fx", "4.4482216152605 kN", 1),
        ("my", "24 kip-in", 2),
        ("my", "2 ft kips", 2),
        ("my", "1.3558179483314 kN·m", 1),
        ("fz", "1.5 klf", 1.5),
        ("fz", "100 psf * 20 ft", 2),
        ("fz", "1000 lb / in", 12),
        ("fz", "16 kip/L", 2),
        ("fz", "2 kip·ft⁻¹", 2),
        ("ry", "0.01", 0.01),
        ("ry", "0.01 rad", 0.01),
        ("ry", "90°", math.pi / 2),
        ("ry", "L * 1 deg", 8 * math.pi / 180),
    ],
)
def test_strings_are_read_in_the_models_units(key, text, expected):
    load = read_model(with_load(key, text)).cases["live"].loads[0]
    assert getattr(load, key) == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("3 kip", "must be a length (ft)"),
        ("t * t", "length²"),
        ("30 deg", "angle"),
        ("3 ft + 2 kip", "mixes length with force"),
        ("2^t", "exponent"),
        ("sin(t)", "takes an angle"),
        ("1,500", "comma"),
        ("1,5 m", "comma"),
        ("2 ton", "ambiguous"),
        ("2 Mm", "ambiguous"),
        ("2 kg", "mass"),
        ("2 hour", "not a unit made of force and length"),
        ("2 ftt", 'did you mean "ft"'),
        ("spam / 2", 'did you mean "span"'),
        ("span * ft", "directly after a number"),
        ("2 span", 'write "* span"'),
        ("sqr(4)", 'did you mean "sqrt"'),
        ("sqrt(4, 9)", "one argument"),
        ("sqrt(-4)", "negative"),
        ("acos(2)", "from -1 to 1"),
        ("1 / (span - 40)", "divides by zero"),
        ("9**9**9**9", "too large"),
        ("1e999 ft", "too large"),
        ("1e308 * 10 - 1e308 * 10", "too large"),
        ("1 ft^99999999", "whole power"),
        ("(" * 100 + "1" + ")" * 100, "nested"),
        ("1+" * 1000 + "1", "longer than"),
        ("(1 + 2", '")"'),
        ("29 000", "an operator"),
        ("", "it ends"),
        ("nan", "no parameter"),
        ("span.real", "an operator"),
        ("print('x')", "no function"),
        (True, "not true"),
        (math.nan, "finite"),
        (math.inf, "finite"),
        pytest.param(10**400, "finite", id="huge"),
        ([1], "must be a number"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_bad_numbers_are_refused_with_their_cause(given, cause):
    fault = only_fault(with_load("ux", given))
    assert fault.startswith("cases.live.loads[1].ux: ")
    assert cause in fault


def test_a_name_that_is_both_unit_and_parameter_is_not_guessed():
    tree = with_load("fz", "10 kN/m")
    tree["parameters"]["m"] = 2
    assert "both a unit and a parameter" in only_fault(tree)


def test_the_table_of_units_agrees_with_pint():
    registry = pint.UnitRegistry()
    in_pint = {
        **dict.fromkeys(["lb", "lbs", "pound", "pounds"], "lbf"),
        **{"k": "kip", "Nm": "N*m", "Nmm": "N*mm", "kNm": "kN*m", "MNm": "MN*m"},
        **{"plf": "lbf/ft", "klf": "kip/ft", "psf": "lbf/ft**2", "ksf": "kip/ft**2"},
        **{"pcf": "lbf/ft**3", "kcf": "kip/ft**3", "pci": "lbf/in**3"},
    }
    for name, unit in COMMON_UNITS.items():
        force, length, angle = unit.powers
        base = registry.newton**force * registry.metre**length * registry.degree**angle
        size = registry.Quantity(1.0, in_pint.get(name, name)).to(base).magnitude
        assert float(unit.size) == pytest.approx(size, rel=1e-14), name


def test_common_units_load_no_heavy_library():
    script = (
        "import sys, tomllib; from intrados.model import read_model;"
        "read_model(tomllib.loads(sys.argv[1])); print('pint' in sys.modules)"
    )
    run = subprocess.run(
        [sys.executable, "-c", script, PORTAL], capture_output=True, text=True, cwd=CASES.parents[1]
    )
    assert run.stdout.strip() == "False", run.stderr


def test_each_key_takes_its_own_dimension():
    model = read_model(
        portal("""
        supports.B = { springs = { uz = "2 kip/in", ry = "24 kip*in/rad", rz = "1 kip*ft/deg" } }
        members.rib = { nodes = ["A", "B"], section = "box", roll = "0.5 rad", divisions = "span / 5" }
        outputs.a = { analysis = "second", node = "A", value = "my", expect = "36 kip*in", tolerance = "1 %" }
        outputs.b = { analysis = "second", node = "Q", value = "uz", expect = "6 in", tolerance = "3 in" }
        [analyses.trace]
        type = "path"
        load = "live"
        until = { node = "Q", value = "uz", reaches = "3 in" }
        """)
    )
    assert model.materials["steel"].E == 29000 * 144
    assert model.supports["B"].springs == pytest.approx({"uz": 24, "ry": 2, "rz": 180 / math.pi})
    assert model.members["rib"].roll == pytest.approx(90 / math.pi)
    assert repr(model.members["rib"].divisions) == "8"
    assert (model.outputs["a"].expect, model.outputs["a"].tolerance) == (3, "1%")
    assert (model.outputs["b"].expect, model.outputs["b"].tolerance) == (0.5, 0.25)
    assert model.analyses["trace"].until.reaches == 0.25


def test_parameters_may_come_in_any_order_and_in_long_chains():
    tree = portal()
    tree["parameters"] |= {f"p{i}": f"p{i + 1} + 1" for i in range(3000)} | {"p3000": 0}
    assert read_model(tree).parameters["p0"] == 3000


def test_each_circle_of_parameters_is_named_once():
    found = faults(portal('parameters = { span = "4 * h", a = "a + 1" }'))
    assert len(found) == 2
    assert any("span -> h -> span" in fault for fault in found)
    assert any("a -> a" in fault for fault in found)


def test_overrides_reach_every_expression():
    assert read_model(portal(), {"span": "1200 in"}).nodes["C"] == (0, 0, 25)
    assert 'did you mean "span"' in only_fault(portal(), {"spam": 1})


@pytest.mark.parametrize(
    ("material", "keys"),
    [
        ('E = "200 GPa", unit_weight = "77 kN/m^3", alpha = 1.2e-5', []),
        ('E = "9 GPa", unit_weight = "4 kN/m^3"', []),
        ('E = "29000 psi", unit_weight = "490 pcf"', ["E"]),
        ('E = "30000 GPa", unit_weight = "24 kN/m^3"', ["E"]),
        ('E = "29000 ksi", unit_weight = 490', ["unit_weight"]),
        ('E = "200 GPa", unit_weight = "7850 N/m^3"', ["unit_weight"]),
        ('E = "30 GPa", unit_weight = "2.4 kN/m^3"', ["unit_weight"]),
        ('E = "29000 ksi", unit_weight = 0.49, alpha = 6.5', ["alpha"]),
        ('E = "29000 ksi", unit_weight = 0.49, alpha = 6.5e-6, yield_stress = 50', ["yield_stress"]),
        ('E = "29000 ksi", unit_weight = 0.49, alpha = 6.5e-6, yield_stress = "50 ksi"', []),
        ("E = 29000, unit_weight = 0.49, alpha = 6.5e-6", ["E"]),
        ("E = 10000, unit_weight = 0.17, alpha = 13e-6", ["E"]),
    ],
)
def test_slips_of_units_are_warned_of(material, keys):
    model = read_model(portal(f"materials.steel = {{ nu = 0.3, {material} }}"))
    assert [warning.split(":")[0] for warning in model.warnings] == [f"materials.steel.{key}" for key in keys]


def test_a_section_in_the_wrong_unit_is_warned_of():
    tree = portal('sections.spare = { material = "steel", shape = "circle", diameter = 600 }')
    next(iter(tree["members"].values()))["section"] = "spare"
    assert [warning.split(":")[0] for warning in read_model(tree).warnings] == ["sections.spare.diameter"]


def test_a_tight_dash_between_feet_and_inches_is_no_minus():
    with pytest.raises(ModelError, match="the dash is ambiguous"):
        read_model(portal(), {"span": "40ft-6in"})


def test_unit_labels():
    labels = [
        unit_label(value, Units(force="kip", length="ft")) for value in ("My", "rx", "factor", "uz", "N")
    ]
    assert labels == ["kip·ft", "rad", "", "ft", "kip"]

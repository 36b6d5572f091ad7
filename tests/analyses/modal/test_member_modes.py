"""One member's modes, its wind speeds, what is printed and what is refused."""

import json
import pickle
import re

import numpy as np
import pytest
from builders import (
    CANTILEVER,
    CLAMPED,
    EI,
    PLAIN,
    ROOT,
    SIMPLE,
    WEIGHT,
    E,
    L,
    command,
    example_file,
    frame,
    line,
    member,
    nodal,
    point,
    run,
    span,
)
from scipy.optimize import brentq
from vibrating import EULER, GRAVITY, PINNED, ROLLER, assert_frequencies, hertz, in_plane, modal, weightless

import intrados

WIRE = WEIGHT * 1e-3 / GRAVITY
ROD = {"material": "steel", "shape": "circle", "diameter": 0.05}
H = {"material": "steel", "shape": "I", "depth": 0.3, "width": 0.2, "flange": 0.02, "web": 0.01}


def hanger(*loads, pull=100.0, kind="cable", section=None, **keys):
    tree = span(
        {"A": ["ux", "uy", "uz", "rz"], "B": ["ux", "uy"]},
        nodal("B", fz=pull),
        *loads,
        end=(0, 0, L),
        kind=kind,
        **keys,
    )
    return tree | ({"sections": {"wire": section, "plain": section}} if section else {})


def test_the_rest_of_the_structure_restrains_a_member_without_mass():
    """The next span is a spring of 3 EI / L, and needs no unit_weight."""
    nodes = {"A": [0, 0, 0], "B": [L, 0, 0], "C": [2 * L, 0, 0]}
    tree = frame(
        nodes,
        {"own": member("A", "B"), "next": member("B", "C", section="bare")},
        dict.fromkeys(nodes, "pinned"),
    )
    tree["materials"]["bare"] = {"E": E}
    tree["sections"] = {"plain": PLAIN, "bare": PLAIN | {"material": "bare"}}
    root = brentq(lambda b: 2 * b - 3 * (1 / np.tan(b) - 1 / np.tanh(b)), 3.2, 3.9)
    assert_frequencies(in_plane(tree, member="own"), hertz([root]))


def test_a_cable_is_a_taut_string():
    found = modal(hanger(), member="beam", initial="load", modes=6, strouhal=0.2, width=0.04)
    expected = np.repeat([1, 2, 3], 2) * np.sqrt(100 / WIRE) / (2 * L)
    assert_frequencies(found, expected, 1e-9)
    assert [mode.kind for mode in found.modes] == ["in-plane", "lateral"] * 3
    assert [mode.wind_speed for mode in found.modes] == pytest.approx(expected * 0.2)
    assert found.modes[0].mass_share_x == pytest.approx(8 / np.pi**2)
    assert found.warnings == ()
    with pytest.raises(intrados.ModelError, match="vibrates in a sine"):
        found.modes[0].along("beam")


@pytest.mark.parametrize("pull", [100.0, -3.0])
def test_a_rod_is_the_same_as_a_truss_and_as_a_beam(pull):
    keys = {"member": "beam", "initial": "load", "modes": 4, "neglect": ["shear", "axial"]}
    bar, beam = (modal(hanger(pull=pull, kind=kind, section=ROD), **keys) for kind in ("truss", "beam"))
    assert_frequencies(bar, beam.frequencies)
    assert [m.wind_speed for m in beam.modes] == pytest.approx(bar.frequencies * 0.05 / 0.2, rel=1e-3)


def test_a_string_warns_of_sag_and_of_a_varying_force():
    level = span(ROLLER, nodal("B", fx=10), kind="cable")
    assert "sag" in in_plane(level, member="beam", initial="load").warnings[0]
    assert "varies" in modal(hanger(line(fz=-3)), member="beam", initial="load").warnings[0]


def test_the_width_across_the_wind_is_the_one_along_which_the_member_moves():
    modes = modal(span(SIMPLE) | {"sections": {"plain": H}}, member="beam", modes=3).modes
    assert [mode.wind_speed / mode.frequency for mode in modes[::2]] == pytest.approx(
        [0.2 / 0.12, 0.3 / 0.12]
    )
    assert modes[1].wind_speed is None  # it twists


def test_glen_canyon_column():
    file = example_file("glen-canyon-column")
    done = command("run", file, "--json")
    tree = json.loads(done.stdout)
    assert [check["met"] for check in tree["checks"]] == [True] * 5 + [None]
    assert [check["unit"] for check in tree["checks"]] == ["Hz"] * 4 + ["ft/s"] * 2
    assert tree["analyses"]["bare"]["modes"][0]["wind_speed"] == tree["outputs"]["wind"]
    assert re.search(r"\[mph\](?s:.*) 33\.[78]", command("run", file).stdout)


def test_outputs_count_the_modes_of_a_kind_and_results_pickle():
    asked = {"analysis": "modes", "kind": "in-plane"}
    outputs = {name: asked | {"value": name} for name in ("period", "mass_share_z")}
    result = run(span(SIMPLE) | {"analyses": {"modes": {"type": "modal"}}, "outputs": outputs})
    expected = {"period": 1 / hertz(np.pi, EI), "mass_share_z": 8 / np.pi**2}
    assert pickle.loads(pickle.dumps(result)).outputs == pytest.approx(expected, rel=1e-3)


def test_deck_loads_of_a_bridge_are_masses_even_on_an_overhang():
    tree = intrados.load(ROOT / "intrados/cli/starters/beam.toml").to_dict()
    parapet = {"type": "deck_line", "weight": 6, "y": 5}
    tree |= {"cases": {"parapet": {"loads": [parapet]}}, "combinations": {}, "outputs": {}}
    assert modal(tree, mass={"parapet": 1}).mass - modal(tree).mass == pytest.approx(6 * 32 / GRAVITY)
    with pytest.raises(intrados.SolveError, match="negative mass"):
        modal(tree, mass={"parapet": 20})


def asking(tree, value, **keys):
    return tree | {"outputs": {"x": {"analysis": "modes", "value": value, **keys}}}


MASS = {"mass": {"load": 1}}
OWN = {"member": "beam", "initial": "load"}


@pytest.mark.parametrize(
    ("tree", "keys", "words"),
    [
        (
            span(CLAMPED) | {"materials": {"steel": {"E": E, "nu": 0.3}}},
            {},
            "steel.unit_weight.*takes its mass",
        ),
        (span(CLAMPED, line(fz=1)), MASS, "acts upward"),
        (span(CLAMPED, line(fz=-1)) | {"combinations": {"up": {"load": -1}}}, {"mass": {"up": 1}}, "upward"),
        (span(CLAMPED, line(fz=-1)), {"mass": {"load": -1}}, "zero or more"),
        (span(CLAMPED, line(fz=-1)), {"mass": {"laod": 1}}, 'did you mean "load"'),
        (span(CLAMPED, line(fz=-1, axes="local")), MASS, "local axes"),
        (span(CLAMPED, point(0.5, fz=-1, my=2)), MASS, "has my"),
        (span(CLAMPED, {"type": "strain", "value": 1e-4}), MASS, 'of type "strain"'),
        (span(CLAMPED, {"type": "self_weight"}), MASS, "only self-weight"),
        (span(CLAMPED), {"strouhal": 0.2}, "wind on one member"),
        (span(CLAMPED), {"member": "beam", "strouhal": 0.2}, "no depth or width"),
        (span(CLAMPED), {"member": "beam", "width": 0.2}, "strouhal.*does not tell"),
        (span(CANTILEVER, kind="rigid"), {"member": "beam"}, "no modes of its own"),
        (hanger(), {"member": "beam"}, "need its tension"),
        (hanger(pull=-1), OWN | MASS, "to add mass"),
        (asking(span(CLAMPED), "wind_speed"), {}, "belongs to one member"),
        (asking(span(CLAMPED), "mass_share_y") | {"plane": "xz"}, {}, "nothing moves along Y"),
        (asking(span(CLAMPED), "frequency", expect="2 Hz"), {}, "as a bare number"),
    ],
)
def test_bad_input_is_refused(tree, keys, words):
    with pytest.raises(intrados.ModelError, match=words):
        modal(tree, **keys)


@pytest.mark.parametrize(
    ("tree", "keys", "words"),
    [
        (weightless(span(CLAMPED)), {}, "the structure has no mass"),
        (weightless(hanger()), OWN, 'member "beam" has no mass'),
        (weightless(span(CLAMPED, nodal("A", fz=-1))), MASS, "no mass is free to move"),
        (weightless(span(CANTILEVER, nodal("B", fz=-1))), MASS | {"modes": 4}, "no mode 4 among the 3"),
        (span(CLAMPED, divisions=1), {}, "no mass is free to move"),
        (
            span(ROLLER, nodal("B", fx=-1.1 * EULER)) | {"plane": "xz"},
            {"initial": "load"},
            "stability is lost",
        ),
        (hanger(kind="truss"), {"member": "beam"}, "neither tension nor bending"),
        (hanger(kind="truss", pull=-50, section=ROD), OWN, "buckles between its nodes"),
        (span(PINNED, {"type": "strain", "value": 1e-3}, kind="cable"), OWN, "is slack"),
        (span(PINNED, nodal("B", fz=-1, offset=[0, 0, 1]), kind="truss"), MASS, "nothing holds the mass"),
        (
            asking(span(SIMPLE) | {"sections": {"plain": H}}, "wind_speed", mode=2),
            {"member": "beam"},
            "twists",
        ),
    ],
)
def test_what_has_no_answer_is_refused(tree, keys, words):
    with pytest.raises(intrados.SolveError, match=words):
        modal(tree, **keys)

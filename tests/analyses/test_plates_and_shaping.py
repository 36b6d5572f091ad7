"""Funicular axes, cambers and warnings of strength, on models with plates."""

import re
import runpy

import numpy as np
import pytest
from builders import ROOT, example, parabola, run

from intrados import ModelError, studies

DEAD = [{"type": "self_weight"}, {"type": "deck_pressure", "pressure": 5}]


def bowstring(**cases):
    tree = example("composite-tied-arch") | {"outputs": {}}
    tree["bridge"] |= {"panels": 6}
    tree["bridge"]["deck"]["slab"] |= {"divisions": [12, 4]}
    return tree | {"cases": {name: {"loads": loads} for name, loads in cases.items()}}


def strip(material, *loads, **plate):
    """4 m by 1 m, simply supported, with no members."""
    edges = {"DA": ["ux", "uy", "uz"], "BC": ["uz"]}
    keys = {"material": "stuff", "thickness": 0.1, "edges": edges, "divisions": [16, 2], **plate}
    return {
        "units": {"force": "kN", "length": "m"},
        "materials": {"stuff": {"E": 3e7, "nu": 0, **material}},
        "nodes": {"A": [0, 0, 0], "B": [4, 0, 0], "C": [4, 1, 0], "D": [0, 1, 0]},
        "plates": {"strip": {"nodes": ["A", "B", "C", "D"], **keys}},
        "cases": {"load": {"loads": [{"plate": "strip", **load} for load in loads]}},
        "analyses": {"first": {"type": "linear"}},
    }


def test_a_funicular_follows_the_loads_on_a_slab_and_not_its_shrinkage():
    shrinkage = {"type": "strain", "members": ["slab"], "value": -3e-4}
    forces = [*DEAD, {"type": "deck_pressure", "pressure": 20, "to": 0.5}]
    tree = bowstring(forces=forces, dead=[*forces, shrinkage])
    bridge = tree["bridge"]
    del bridge["tie"], bridge["bracing"], bridge["hangers"], bridge["deck"]["slab"]["joins_ties"]
    bridge["deck"] |= {"level": 15, "section": "tie", "stringers": 2}
    bridge["columns"] = {"section": "brace", "ends": "rocker"}
    bridge["rib"] |= {"spacing": 6, "axis": {"shape": "funicular", "rise": 11, "load": "dead"}}
    response = run(tree | {"analyses": {"first": {"type": "linear", "neglect": ["axial"]}}})["first"][
        "forces"
    ]
    moments = response.extremes("rib1", "My")
    assert max(-moments.min, moments.max) < 1e-5 * 11 * response.reaction("rib1_0")[0]


def test_a_funicular_member_cannot_lie_in_a_plate():
    tree = strip({}, {"type": "pressure", "fz": -1}, axis=parabola(1))
    tree["sections"] = {"rib": {"material": "stuff", "shape": "rectangle", "width": 0.2, "depth": 0.3}}
    axis = {"shape": "funicular", "rise": 1, "load": "load"}
    tree["members"] = {"rib": {"nodes": ["A", "B"], "section": "rib", "axis": axis}}
    with pytest.raises(ModelError, match='lies in plate "strip", which cannot follow a funicular'):
        run(tree)


def test_a_cambered_tie_keeps_its_length_under_the_weight_of_a_slab():
    camber = {"type": "camber", "load": "dead", "members": ["ribs", "ties", "hangers"]}
    result = run(bowstring(dead=DEAD, cambered=[*DEAD, camber]))
    plain, cambered = (result["first"][case].displacement("rib1_6")[0] for case in ("dead", "cambered"))
    assert abs(cambered) < 1e-6 * plain
    assert ['a plate is joined to member "tie1" and "tie2"' in one for one in result.warnings] == [True]


@pytest.mark.parametrize(
    ("material", "load", "stress"),
    [
        ({"compressive_strength": 3e4}, {"type": "pressure", "fz": -50}, -6 * 100 / 0.1**2),
        ({"compressive_strength": 3e4}, {"type": "pressure", "fz": -35}, None),
        ({"compressive_strength": 3e4}, {"type": "edge", "edge": "BC", "fx": -4000}, -4e4),
        ({"compressive_strength": 3e4}, {"type": "edge", "edge": "BC", "fx": 9000}, None),
        ({"yield_stress": 3e4}, {"type": "edge", "edge": "BC", "fx": 4000}, 4e4),
    ],
)
def test_a_plate_far_past_its_strength_draws_a_warning(material, load, stress):
    found = re.findall(
        r'plate "strip" at \[.*\] reaches (\S+)', "\n".join(run(strip(material, load)).warnings)
    )
    assert list(map(float, found)) == pytest.approx([stress] if stress else [], rel=5e-3)


def test_the_slab_study_runs(tmp_path, monkeypatch):
    grid = studies.grid
    monkeypatch.setattr(studies, "grid", lambda values: grid({"connection": ["10 MPa", "1000 MPa"]}))
    monkeypatch.setattr("sys.argv", ["", str(tmp_path / "slab.svg")])
    shares = runpy.run_path(str(ROOT / "examples/study-slab.py"), run_name="__main__")["sweep"]["slab_share"]
    slab, ties = 34e6 * 0.28 * 10, 2 * 210e6 * (0.7 * 1.2 - 0.664 * 1.15)
    assert np.all(np.diff([0, *shares, slab / (slab + ties)]) > 0)
    assert (tmp_path / "slab.svg").exists()


@pytest.mark.parametrize("neglect", ["axial", "shear"])
def test_beams_that_cannot_stretch_under_a_slab_that_can_draw_a_warning(neglect):
    tree = bowstring(dead=DEAD) | {"analyses": {"first": {"type": "linear", "neglect": [neglect]}}}
    warnings = run(tree).warnings
    assert ["but not the plate that is joined" in one for one in warnings] == [True] * (neglect == "axial")

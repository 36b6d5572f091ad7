"""What a loss analysis refuses, what it gives besides its outputs, and how it goes with other features."""

import csv
import json

import numpy as np
import pytest
from builders import command, example, member, on, run
from loss_models import bowstring, by_definition, solved, with_loss, without

from intrados import ModelError

AT = {"member": "tie", "at": 0.3, "value": "My"}
LORRY = {
    "lorry": {"type": "moving", "vehicle": {"axles": [100]}, "lane": ["tie"]},
    "first": {"type": "linear"},
}


@pytest.mark.parametrize(
    ("keys", "output", "words"),
    [
        ({"members": []}, None, "names no member"),
        ({"load": None}, None, "carries nothing"),
        ({"amplification": 0.5}, None, "is at least 1"),
        ({"traffic": "first"}, None, "name a moving one"),
        ({"traffic_factor": 0.75}, None, "there is no `traffic`"),
        ({"members": ["tie"]}, None, '"tie" has a node, a hinge or a plate between its ends'),
        ({"members": ["link"]}, None, '"link" is of kind "rigid"'),
        ({"members": ["post"], "neglect": ["axial"]}, None, '"post" is a beam that neglect'),
        ({}, AT, "name the member that is `lost`"),
        ({}, AT | {"lost": "rib"}, '"rib" is not among the `members`'),
        ({}, AT | {"lost": "h1", "member": "h1"}, '"h1" is the member that is lost'),
        ({}, AT | {"lost": "h1", "extreme": "max"}, "has one value"),
        ({"traffic": "lorry"}, AT | {"lost": "h1"}, "placed for the least or the greatest"),
        ({"traffic": "lorry"}, AT | {"value": "stress_max", "extreme": "max"}, "has no influence line"),
    ],
)
def test_a_fault_is_named(keys, output, words):
    tree = bowstring() | {"analyses": LORRY}
    tree["nodes"] |= {"top": [40, 0, 20], "far": on(0.45, "tie")}
    tree["members"] |= {"link": member("r3", "top", kind="rigid"), "post": member("far", "r3", section="rod")}
    with pytest.raises(ModelError) as caught:
        run(with_loss(tree, output and {"it": output}, **keys))
    assert words in str(caught.value)


def test_a_deflection_beyond_first_order_is_a_warning():
    tree = bowstring(panels=3)
    tree["sections"]["tie"]["depth"] = 0.12
    assert solved(without(tree, "h1")).value("uz", node="t1") < -8
    assert any(
        '"h2" lost, the structure moves by over a tenth' in one for one in run(with_loss(tree)).warnings
    )


def test_json_and_csv_have_every_loss(tmp_path):
    tree, file = bowstring(weight=0), tmp_path / "arch.json"
    file.write_text(json.dumps(with_loss(tree, {"moment": AT | {"extreme": "max"}})))
    names = tree["groups"]["hangers"]
    expected = [by_definition(tree, name, 2).value("My", member="tie", at=0.3) for name in names]
    found = json.loads(command("run", file, "--json").stdout)["analyses"]["broken"]
    assert found["governing"]["moment"]["lost"] == names[np.argmax(expected)]
    assert found["losses"]["h2"]["force"] == pytest.approx(solved(tree).value("N", member="h2", at=0))
    assert command("export", file, "-o", tmp_path / "out.csv").exit_code == 0
    with next(tmp_path.rglob("*losses.csv")).open(encoding="utf-8") as lines:
        rows = [row for row in csv.DictReader(lines) if row["output"] == "moment"]
    assert [row["lost"] for row in rows] == ["", *names]
    np.testing.assert_allclose([float(row["value"]) for row in rows[1:]], expected, rtol=1e-6)


@pytest.mark.parametrize(("nonlinear", "tolerance"), [(False, 2e-3), (True, 1e-4)])
def test_sagging_cables_are_lost_and_take_the_load(nonlinear, tolerance):
    """First order keeps the stiffness that the sag gives each cable under the load."""
    tree, place = bowstring("cable", panels=4, network=True, sag=True), {"member": "h2_1", "at": 0.5}
    outputs = {"left": {"lost": "h2_3", "value": "N", **place}}
    result = run(with_loss(tree, outputs, amplification=1, nonlinear=nonlinear))
    expected = solved(without(tree, "h2_3"), nonlinear=nonlinear).value("N", **place)
    assert result.outputs["left"] == pytest.approx(expected, rel=tolerance)


def test_a_hanger_of_open_section_on_a_rigid_link_over_a_spring():
    tree = bowstring("beam", panels=4, plane=False)
    tree["sections"]["rod"] = {
        "material": "steel",
        "shape": "I",
        "width": 0.3,
        "depth": 0.3,
        "flange": 0.02,
        "web": 0.01,
    }
    tree["nodes"]["arm"] = [20, 0.6, 0]
    tree["members"] |= {"link": member("t1", "arm", kind="rigid")}
    tree["members"]["h1"]["nodes"][0] = "arm"
    tree["supports"]["B"] = {"fix": ["uy", "rx"], "springs": {"uz": 1e5}}
    places = {"T": {"member": "tie", "at": 0.1}, "Mz": {"member": "h2", "at": 0.3}, "fz": {"node": "B"}}
    outputs = {value: {"lost": "h1", "value": value, **place} for value, place in places.items()}
    intact, damaged = solved(tree), solved(without(tree, "h1"))
    expected = {
        value: 2 * damaged.value(value, **at) - intact.value(value, **at) for value, at in places.items()
    }
    assert run(with_loss(tree, outputs)).outputs == pytest.approx(expected, rel=1e-6)


def test_with_a_slab():
    tree = example("composite-tied-arch")
    tree["bridge"] |= {"panels": 4}
    tree["bridge"]["deck"]["slab"]["divisions"] = [16, 4]
    places = {"Nxx": {"plate": "slab", "at": [0.3, 0.4]}, "composite_My": {"member": "tie1", "at": 0.3}}
    outputs = {value: {"lost": "hanger1_1", "value": value, **place} for value, place in places.items()}
    stages = [{"name": "all", "apply": ["half"]}, {"name": "cut", "remove": ["hanger1_1"]}]
    tree["analyses"] = {"cut": {"type": "stages", "stages": stages}}
    result = run(with_loss(tree, outputs, load="half"))
    for value, place in places.items():
        before, after = (result["cut"][stage].value(value, **place) for stage in ("all", "cut"))
        assert result.outputs[value] == pytest.approx(2 * after - before, rel=1e-6)

"""The static part of a history is what the static analyses give, on a bridge in three dimensions."""

import csv

import pytest
from builders import ROOT, example
from in_motion import run, with_history
from typer.testing import CliRunner

from intrados import ModelError
from intrados.cli import app

LANE = {"members": ["stringers"], "y": 0.4}
AXLE = {"axles": [200]}
PLACES = {
    "moment": {"member": "stringer1", "at": 0.33, "value": "My"},
    "stress": {"member": "rib1", "at": 0.42, "value": "stress_top"},
    "reaction": {"node": "rib1_0", "value": "fz"},
    "twist": {"member": "tie2", "at": 0.15, "value": "rx"},
}
HELD = {"initial": "dead", "mass": {"dead": 1}, "damping": 0.01, "cutoff": 8}


def beside(other, keys, **history):
    tree = example("railway-tied-arch") | {"analyses": {"other": other}}
    tree["cases"]["wind"] = {"loads": [{"type": "line", "member": "rib1", "fy": 0.01, "fz": -0.02}]}
    tree["parameters"].pop("line_speed")
    tree = with_history(
        tree, {name: one | {"extreme": "max"} for name, one in PLACES.items()}, **HELD, **history
    )
    tree["outputs"] |= {f"other {name}": one | {"analysis": "other"} | keys for name, one in PLACES.items()}
    return run(tree)


def test_an_axle_has_the_static_extremes_of_a_moving_load():
    moving = {"type": "moving", "initial": "dead", "lane": LANE, "vehicle": AXLE}
    result = beside(moving, {"extreme": "max"}, lane=LANE, vehicle=AXLE, speed=[30, "180 km/h"])
    history = result["h"]
    for name in PLACES:
        peak = history.peak_of(name)
        assert peak.static - peak.initial == pytest.approx(result.outputs[f"other {name}"], rel=4e-3)
    assert history.history("az", node="tie1_3", speed="108 km/h").speed == pytest.approx(30)
    with pytest.raises(ModelError, match='the nearest is "180 km/h"'):
        history.history("az", node="tie1_3", speed=45)


def test_a_small_load_has_the_static_response_of_the_second_order():
    nonlinear = {"type": "nonlinear", "initial": "dead", "load": "wind"}
    result = beside(nonlinear, {}, load="wind", curve=[[0, 1]], duration=1)
    for name, place in PLACES.items():
        static = result["h"].history_of(name).static
        assert static[-1] - static[0] == pytest.approx(result["other"].gain(**place), rel=4e-3)


def test_a_broken_hanger_leaves_the_static_state_of_its_loss():
    loss = {"type": "loss", "load": "dead", "members": ["hanger1_3"], "amplification": 1, "nonlinear": True}
    result = beside(loss, {"lost": "hanger1_3"}, remove="hanger1_3", duration=1)
    for name in PLACES:
        static = result["h"].history_of(name).static
        assert static[-1] - static[0] == pytest.approx(result.outputs[f"other {name}"] - static[0], rel=0.02)


def test_histories_and_speeds_are_rows_of_csv(tmp_path):
    file, out = ROOT / "tests/cases/history/train-at-resonance.toml", tmp_path / "out.csv"
    rows = {}
    for table in ("histories", "speeds"):
        assert not CliRunner().invoke(app, ["export", str(file), "-o", str(out), "--table", table]).exit_code
        with out.open(encoding="utf-8-sig") as stream:
            rows[table] = [row for row in csv.DictReader(stream) if row["output"] == "drop"]
        assert min(float(row["value"]) for row in rows[table]) == pytest.approx(-0.0140901, rel=1e-3)
    assert (len(rows["speeds"]), rows["speeds"][0]["vehicle"]) == (1, "HSLM-A1")
    assert float(rows["histories"][-1]["time [s]"]) == pytest.approx((30 + 397.525) / 54 + 1, abs=0.01)

"""Sagging cables and masses at nodes, in the figure of the model and in the report."""

import base64

import builders as b
import numpy as np
import pytest

import intrados
from intrados.output import figures
from intrados.output.report.inputs import assumptions, input_tables
from intrados.output.report.scene import scene
from intrados.output.report.summary import summary_tables

CABLE = b.ROOT / "tests/cases/cables/hanging-cable-with-a-load.toml"
DROP = -5.625035  # of the joint, by Irvine's equations


@pytest.fixture(scope="module")
def result():
    return intrados.run(intrados.load(CABLE))


def unpacked(text):
    return np.frombuffer(base64.b64decode(text), "<f4")


def test_the_model_shows_the_cable_as_it_hangs(result):
    """The joint lies on the catenary of the whole cable, whose published sag is 30.48 m."""
    axes = figures.model(result.model).axes[0]
    lowest = min(np.nanmin(path.vertices[:, 1]) for one in axes.collections for path in one.get_paths())
    assert lowest == pytest.approx(-30.48, rel=2e-3)


def test_the_view_and_the_summary_keep_the_sag_apart_from_the_movement(result):
    (state,) = scene(result)[0]["states"]
    assert unpacked(state["values"]["uz"]).min() == pytest.approx(DROP, rel=1e-3)
    assert unpacked(state["sag"][2]).min() < -1
    assert "largest uz" not in [row[2] for row in list(summary_tables(result))[-1].rows]


def test_the_inputs_list_the_cables_keys_and_the_masses(result):
    model = result.model.replace(masses={"P": {"weight": 12}})
    tables = {one.title: str(one.rows).replace("\\xa0", " ") for one in input_tables(model)}
    assert "sag = true" in tables["Members"]
    assert "length = 125.847 m" in tables["Members"]
    assert "weight = 12 kN" in tables["Masses"]
    words = " ".join(assumptions(model))
    assert "elastic catenary" in words
    assert "stay straight" not in words

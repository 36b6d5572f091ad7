"""Springs in the tables, the exports, the figures and the report."""

import numpy as np
import pytest
from builders import command, example, example_file, run

import intrados
from intrados.output import figures
from intrados.output.frames import frame


@pytest.fixture(scope="module")
def result():
    return run(example("arch-on-bearings"))


def test_each_force_in_the_table_is_the_stiffness_times_the_movement(result):
    table = frame(result, "springs")
    bearings, joints = (table[table["member"].str.endswith(end)] for end in ("bearing", "joint"))
    assert set(table["analysis"]) == {"first", "second"}
    assert bearings["N"].to_numpy() == pytest.approx(4e3 * bearings["ux"].to_numpy())
    assert bearings["Vz"].to_numpy() == pytest.approx(-2.5e6 * bearings["uz"].to_numpy())
    assert joints["My"].to_numpy() == pytest.approx(-1.5e5 * joints["ry"].to_numpy())
    assert not bearings["My"].any()
    assert not joints[["ux", "uz"]].to_numpy().any()
    live = bearings[bearings["state"] == "live"]
    assert live["Vz"].to_list() == pytest.approx([25 * 30 * 3 / 4, 25 * 30 / 4])


def test_a_spring_that_is_added_at_a_stage_has_moved_only_since_then():
    stages = [{"name": "built", "apply": ["dead"]}, {"name": "damped", "add": ["strut"]}]
    tree = example("arch-on-bearings") | {
        "analyses": {"it": {"type": "stages", "stages": stages}},
        "outputs": {},
    }
    tree["members"]["strut"] = {"nodes": ["foot2", "top2"], "kind": "spring", "stiffness": {"uz": 100}}
    table = frame(run(tree), "springs")
    assert not table[table["member"] == "strut"][["ux", "uz", "ry", "Vz"]].to_numpy().any()


def test_the_full_listing_and_the_report_have_them(result, tmp_path):
    assert "Springs: first, load dead" in command("run", example_file("arch-on-bearings"), "--full").stdout
    intrados.report(result, tmp_path / "report.html")
    assert "no bearing lifts off" in (tmp_path / "report.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("draw", [figures.model, figures.forces])
def test_a_figure_marks_each_spring_where_it_acts(result, draw):
    (marks,) = (line for line in draw(result).axes[0].lines if line.get_label() == "_springs")
    assert np.array(marks.get_xydata()) == pytest.approx(np.array([[0, 0], [60, 0], [0, -0.7], [60, -0.7]]))

"""Plates in the tables of a run, in JSON, and in the exports."""

import json
import pickle
import re

import meshio
import numpy as np
import pytest
from builders import command
from slab_models import MOMENT, SAG, SPAN, WIDTH, P, from_a_mesh_file, solved, strip, with_a_cantilever

import intrados
from intrados.output.document import document
from intrados.output.frames import frame, frames
from intrados.output.report.inputs import input_tables
from intrados.output.tables import tables

HALF = P * SPAN * WIDTH / 2
MODES = {"first": {"type": "linear"}, "shake": {"type": "modal", "modes": 1}}


@pytest.fixture(scope="module")
def mixed():
    return solved(with_a_cantilever(analyses=MODES))


def table(result, title):
    return next(one for one in tables(result, full=True) if one.title.startswith(title))


def column(found, name):
    return {row[0]: row[found.columns.index(name)] for row in found.rows}


def test_the_reactions_of_nodes_and_edges_add_up(mixed):
    found = column(table(mixed, "Reactions"), "fz [kN]")
    edges = {"slab, edge BC": HALF, "slab, edge DA": HALF, "gusset, edge AB": 0}
    assert found == pytest.approx({"root": 7, **edges, "sum": 2 * HALF + 7})


def test_the_peaks_of_a_plate_come_with_their_place_and_the_averaging_width(mixed):
    found = table(mixed, "Plates")
    *_, greatest, at = next(row for row in found.rows if row[1] == "Mxx [kN·m/m]")
    assert greatest == pytest.approx(MOMENT, rel=3e-3)
    assert at.startswith("4.00, ")
    assert next(row[2] for row in found.rows if row[1] == "uz [m]") == pytest.approx(-SAG, rel=3e-3)
    assert "averaged over 0.2 m" in found.note
    assert "not estimated" in found.note
    assert not any(row[0] == "gusset" or row[1].startswith("N") for row in found.rows)


def test_json_has_the_same(mixed):
    first = json.loads(json.dumps(document(mixed, full=True), allow_nan=False))["analyses"]["first"]
    assert (first["shells"], first["mesh_error"], first["peak_errors"]) == (32 * 4 + 4, None, {})
    load = first["loads"]["load"]
    assert load["edge_reactions"]["slab"]["BC"]["fz"] == pytest.approx(HALF)
    peak = load["plate_extremes"]["slab"]["Mxx"]
    assert peak["max"] == pytest.approx(MOMENT, rel=3e-3)
    assert (peak["max_plate"], peak["max_at"][0], peak["max_point"][0]) == ("slab", 0.5, SPAN / 2)


def test_first_order_has_a_mesh_error_where_the_mesh_chooses_itself():
    tree = strip()
    del tree["plates"]["slab"]["divisions"]
    result = solved(tree)
    assert re.fullmatch(r"0\.\d+%", column(table(result, "Mesh"), "mesh error")["first"])
    moment = next(row for row in table(result, "Plates").rows if row[1].startswith("Mxx"))
    assert moment[4] == pytest.approx(MOMENT, rel=float(moment[-1][:-1]) / 100)


def test_the_cells_of_a_mesh_file_are_summed_up_by_group_and_by_supported_line(tmp_path):
    result = solved(from_a_mesh_file(tmp_path))
    rows = {
        "3 edges about 0.000, 1.500, 0.000": HALF,
        "3 edges about 8.000, 1.500, 0.000": HALF,
        "sum": 2 * HALF,
    }
    reactions = table(result, "Reactions")
    assert column(reactions, "fz [kN]") == pytest.approx(rows)
    assert "mx [kN·m]" not in reactions.columns
    assert {"west", "east"} <= {row[0] for row in table(result, "Plates").rows}
    inputs = {one.title: one for one in input_tables(result.model)}
    assert "Plates" not in inputs
    assert column(inputs["Groups of plates"], "holds")["west"] == "24 quadrilaterals"


def test_the_tidy_tables_follow_the_parabola(mixed):
    every = frames(mixed)
    slab = every["plate_forces"].query("plate == 'slab'")
    assert len(slab) == 33 * 5
    assert slab["x"].to_numpy() == pytest.approx(SPAN * slab["at_AB"].to_numpy())
    inner = slab.query("0 < at_AD < 1")  # the corners are averaged
    assert inner["Mxx"].to_numpy() == pytest.approx(P / 2 * (inner.x * (SPAN - inner.x)).to_numpy(), abs=0.3)
    assert slab.attrs["units"]["Mxx"] == "kN·m/m"
    assert every["reactions"]["fz"].sum() == pytest.approx(2 * HALF + 7)
    assert list(every["plates"]["node_C"]) == ["C", "G"]
    (peak,) = (
        every["plate_extremes"].query("part == 'slab' and quantity == 'uz' and bound == 'min'").itertuples()
    )
    assert (peak.value, peak.x, peak.averaging) == pytest.approx((-SAG, SPAN / 2, 0.2), rel=3e-3)
    shape = every["plate_shapes"].query("plate == 'slab'")
    assert shape["uz"].abs().to_numpy() == pytest.approx(np.sin(np.pi * shape.x / SPAN).to_numpy(), abs=2e-3)
    assert "uz" not in shape.attrs["units"]


def test_a_vtu_file_has_shells_beside_the_members(mixed, tmp_path):
    (file,) = intrados.export(mixed, tmp_path / "out.vtu")
    mesh = meshio.read(file)
    assert [(one.type, len(one)) for one in mesh.cells[1:]] == [("quad", 128), ("triangle", 4)]
    assert [set(one) for one in mesh.cell_data["plate"]] == [{0}, {1}, {2}]
    assert [set(one) for one in mesh.cell_data["member"]] == [{1}, {0}, {0}]
    arm, slab = (np.unique(one.data) for one in mesh.cells[:2])
    x, found = (
        mesh.points[:, 0],
        {key.removeprefix("first/load/"): one for key, one in mesh.point_data.items()},
    )
    assert found["My"][arm] == pytest.approx(-7 * (2 - x[arm]))
    inner = slab[np.abs(mesh.points[slab, 1] - WIDTH / 2) < 1]  # the corners are averaged
    assert found["Mxx"][inner] == pytest.approx(P / 2 * x[inner] * (SPAN - x[inner]), abs=0.3)
    assert np.isnan(found["My"][slab]).all()
    assert np.isnan(found["Mxx"][arm]).all()
    assert found["displacement"][:, 2].min() == pytest.approx(-SAG, rel=3e-3)


def test_an_analysis_with_another_mesh_of_the_plates_has_its_own_file(tmp_path):
    tree = strip(analyses={"first": {"type": "linear"}, "shake": {"type": "modal", "modes": 12}})
    del tree["plates"]["slab"]["divisions"]
    result = solved(tree)
    counts = [one["shells"] for one in document(result, full=False)["analyses"].values()]
    files = intrados.export(result, tmp_path / "out.vtu")
    assert [file.name for file in files] == ["out.vtu", "out-shake.vtu"]
    assert [len(meshio.read(file).cells_dict["quad"]) for file in files] == counts


def test_a_stage_has_only_the_shells_that_stand(tmp_path):
    stages = [{"name": "before"}, {"name": "after", "add": ["slab"], "apply": ["load"]}]
    result = solved(with_a_cantilever(analyses={"build": {"type": "stages", "stages": stages}}))
    intrados.export(result, tmp_path / "out.vtu")
    first, second = (meshio.read(tmp_path / "out-build" / f"000{i}.vtu").cells_dict for i in (1, 2))
    assert "quad" not in first
    assert len(second["quad"]) == 128
    assert set(frame(result, "plate_forces").query("state == 'before'")["plate"]) == {"gusset"}


def test_every_command_takes_a_model_with_no_members(tmp_path):
    path = {"type": "path", "load": "load", "until": {"factor": 0.1}}
    tree = strip(analyses={"second": {"type": "nonlinear", "load": "load"}, "way": path})
    (file := tmp_path / "slab.json").write_text(json.dumps(tree), encoding="utf-8")
    printed = command("run", file).stdout
    assert re.search(r"slab +Mxx \[kN·m/m\] +0\.500, ", printed)
    assert "Extremes" not in printed
    assert command("export", file, "-o", tmp_path / "out.csv").exit_code == 0
    assert "uz of plate slab at 0.5" in (tmp_path / "out-path.csv").read_text(encoding="utf-8")
    assert (
        'ask for "plate_forces"'
        in command("export", file, "-o", tmp_path / "a.csv", "--table", "forces").stderr
    )
    options = "--plate", "slab", "--at", "0.5,0.5", "--value", "Mxx"
    assert command("plot", file, "path", *options, "-o", tmp_path / "path.svg").exit_code == 0
    assert (
        "two fractions" in command("plot", file, "path", *options[:3], "1", "-o", tmp_path / "a.svg").stderr
    )
    assert "draw `contour`" in command("plot", file, "forces", "-o", tmp_path / "a.svg").stderr
    (plain := tmp_path / "plain.toml").write_text(command("expand", file).stdout, encoding="utf-8")
    assert intrados.load(plain).plates == intrados.load(file).plates


def test_a_pickled_result_has_its_plates(mixed):
    again = pickle.loads(pickle.dumps(mixed))["first"]["load"]
    assert again.value("Mxx", plate="slab", at=(0.5, 0.5)) == pytest.approx(MOMENT, rel=3e-3)

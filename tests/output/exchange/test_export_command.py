"""`intrados export`, and the stored formats."""

import csv
import json

import builders as b
import exchange_models as models
import meshio
import pytest

import intrados

SAMPLES = b.ROOT / "tests" / "samples"


def written(file, tree):
    file.write_text(json.dumps(tree), encoding="utf-8")
    return file


def test_one_table_with_a_parameter_set(tmp_path):
    tree = b.span(b.CANTILEVER, b.nodal("B", fz="-P")) | {"parameters": {"P": 1}}
    file, out = written(tmp_path / "m.json", tree), tmp_path / "out.csv"
    done = b.command("export", file, "-o", out, "--table", "forces", "--points", 3, "--set", "P=4")
    assert (done.exit_code, done.stdout) == (0, f"Wrote {out}\n")
    found = csv.DictReader(out.read_text(encoding="utf-8-sig").splitlines())
    assert [float(row["My [kN·m]"]) for row in found] == pytest.approx([-40, -20, 0])


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["out.xlsx"], "end the name in .vtu or .csv"),
        (["nowhere/out.vtu"], "there is no folder nowhere"),
        (["folder.csv"], "is a folder"),
        (["model.vtu"], "the model's own file"),
        (["out.vtu", "--table", "forces"], "are for CSV"),
        (["out.csv", "--table", "reaction"], 'did you mean "reactions"'),
        (["out.csv", "--points", "0"], "from 2 to"),
    ],
)
def test_a_wrong_request_is_refused_before_solving(tmp_path, monkeypatch, arguments, words):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "folder.csv").mkdir()
    mechanism = written(tmp_path / "model.vtu", b.span({"A": "pinned"}, b.nodal("B", fz=-1)))
    before = mechanism.read_bytes()
    assert b.command("export", mechanism, "-o", "fine.vtu").exit_code == 3
    done = b.command("export", mechanism, "-o", *arguments)
    assert done.exit_code == 2
    assert words in done.stderr
    assert (mechanism.read_bytes(), len(list(tmp_path.iterdir()))) == (before, 2)


def test_a_file_beside_the_output_is_never_the_model(tmp_path):
    file = written(tmp_path / "out-forces.csv", models.beam())
    done = b.command("export", file, "-o", tmp_path / "out.csv")
    assert (done.exit_code, list(tmp_path.iterdir())) == (2, [file])
    assert json.loads(file.read_bytes()) == models.beam()


def test_the_mesh_that_a_model_reads_is_not_overwritten(tmp_path):
    mesh = tmp_path / "frame.vtu"
    meshio.write_points_cells(mesh, [[0.0, 0, 0], [1, 0, 0]], [("line", [[0, 1]])])
    tree = b.frame({}, {}, {}) | {"mesh": {"file": mesh.name, "members": {"lines": {"section": "plain"}}}}
    done = b.command("export", written(tmp_path / "m.json", tree), "-o", mesh)
    assert done.exit_code == 2
    assert "the model's own mesh" in done.stderr


# The samples pin what each key means, not how accurate it is; these depend on the way that the solver goes.
_OF_THE_SOLVER = ("elements", "iterations", "mesh_error", "imbalance", "factors", "stable", "warnings")


def assert_holds(today, stored, place=()):
    if place and (place[-1] in _OF_THE_SOLVER or str(place[-1]).endswith("_at")):
        assert type(today) is type(stored), place
    elif isinstance(stored, dict):
        for key in stored:
            assert key in today, (*place, key)
            assert_holds(today[key], stored[key], (*place, key))
    elif isinstance(stored, list):
        for i, pair in enumerate(zip(today, stored, strict=True)):
            assert_holds(*pair, (*place, i))
    elif isinstance(stored, float):
        assert today == pytest.approx(stored, rel=2e-3, abs=1e-7), place
    else:
        assert today == stored, place


def test_json_of_a_run_holds_all_that_format_1_did():
    stored = json.loads((SAMPLES / "run-1.json").read_bytes())
    today = json.loads(b.command("run", SAMPLES / "exchange-model.toml", "--json", "--full").stdout)
    assert_holds(today, stored)
    peak = ("analyses", "first", "loads", "load", "extremes", "rib", "My", "max_at")
    for key in peak:
        today, stored = today[key], stored[key]
    assert today == stored == pytest.approx(0.25)


@pytest.fixture(scope="module")
def sampled():
    return intrados.run(intrados.load(SAMPLES / "exchange-model.toml"))


def test_a_grid_holds_all_that_format_1_did(sampled, tmp_path):
    stored, today = map(
        meshio.read, (SAMPLES / "export-1.vtu", intrados.export(sampled, tmp_path / "o.vtu")[0])
    )
    for name, array in stored.point_data.items():
        if not name.startswith("curve/"):  # named after the number of its last point
            assert today.point_data[name].max(axis=0) == pytest.approx(array.max(axis=0), rel=5e-3, abs=1e-9)
    assert set(stored.cell_data) <= set(today.cell_data)
    assert set(stored.field_data) <= set(today.field_data)
    old, new = (json.loads(mesh.field_data["intrados_json"].tobytes()) for mesh in (stored, today))
    assert_holds(new, old | {"states": {"first/load": old["states"]["first/load"]}})


def test_tables_hold_all_the_columns_that_they_first_did(sampled, tmp_path):
    """Each line of the sample is a table's name and its header."""
    intrados.export(sampled, tmp_path / "o.csv")
    (tmp_path / "o.csv").rename(tmp_path / "o-outputs.csv")
    lines = list(csv.reader((SAMPLES / "export-1.csv").read_text(encoding="utf-8").splitlines()))
    assert len(lines) == 13
    for table, *columns in lines:
        today = (tmp_path / f"o-{table}.csv").read_text(encoding="utf-8-sig").splitlines()
        assert next(csv.reader(today))[: len(columns)] == columns

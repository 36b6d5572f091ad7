"""Sweeps in this process: their rows, their files, and taking them up again."""

import pickle
import shutil
import sys

import numpy as np
import pandas
import pytest
from builders import ROOT, command
from study_samples import COLUMN, SECOND_ORDER, STABILITY, column, drop, euler, model_file, refused

import intrados
from intrados import studies
from intrados.studies import local

MODEL, CASES = column(), studies.grid({"length": [4, -0.0, 6], "load": "1,2"})


def sweep(file=None, model=MODEL, cases=CASES):
    return studies.sweep(model, cases, file, workers=1, progress=False)


def test_rows_hold_closed_form_answers_or_reasons():
    cases = studies.grid({"length": [0, 8, 10], "push": [100, 2500]})
    found = sweep(model=column(STABILITY + SECOND_ORDER), cases=cases)
    good = found.solved
    assert good.tolist() == [False, False, True, True, True, False]  # 2500 kN buckles it beyond 8.9 m
    assert found["drop"][good] == pytest.approx(drop(found["length"][good]), rel=1e-9)
    assert found["margin"][good] == pytest.approx(
        euler(found["length"][good]) / found["push"][good], rel=1e-3
    )
    assert np.isnan(found["margin"][~good]).all()
    assert found.reasons[0].startswith("invalid: members.beam")
    assert found.reasons[5].startswith('no answer: analysis "second"')
    assert dict(found.units) == {"length": "m", "push": "kN", "drop": "m", "margin": ""}
    assert pickle.loads(pickle.dumps(found)).reasons == found.reasons
    refused('did you mean "drop"?', found.__getitem__, "dorp")


def test_warnings_and_missed_expectations_are_kept():
    outputs = {"drop": MODEL.to_dict()["outputs"]["drop"] | {"expect": float(drop(10)), "tolerance": "1%"}}
    found = sweep(model=column(outputs=outputs), cases=studies.grid({"modulus": "200 GPa, 200 MPa"}))
    assert found.warnings[0] == ()
    assert [one.split()[0] for one in found.warnings[1]] == ["materials.steel.E:", "analysis", "output"]


def test_pandas_reads_the_file_as_the_frame(tmp_path):
    frame = sweep(tmp_path / "out.csv").frame()
    stored = pandas.read_csv(tmp_path / "out.csv").fillna({"reason": ""})
    assert list(stored) == list(frame) == ["length", "load", "drop", "reason", "warnings", "case"]
    columns = ["length", "load", "drop", "reason", "case"]
    pandas.testing.assert_frame_equal(stored[columns], frame[columns], check_dtype=False)
    assert sorted(file.name for file in tmp_path.iterdir()) == [".out.csv.lock", "out.csv", "out.csv.json"]


def test_names_stay_text(tmp_path):
    name = '=flèche, "au bout";\n+1'
    found = sweep(tmp_path / "out.csv", column(outputs={name: MODEL.to_dict()["outputs"]["drop"]}))
    assert found[name][0] == pytest.approx(drop(4))
    assert (tmp_path / "out.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert pandas.read_csv(tmp_path / "out.csv").columns[2] == '\'=flèche, "au bout"; +1'


def test_the_first_stored_format_is_read():
    found = studies.read(ROOT / "tests/samples/sweep-1.csv")
    assert (found.title, found.complete, found.cases.tolist()) == ("Cantilever", True, [1, 2, 3, 4])
    assert found["drop"][2:] == pytest.approx(drop(10) * np.array([1, 1000]))
    assert (found.units["modulus"], found.solved.tolist()) == ("kN/m²", [False, False, True, True])
    assert "materials.steel.E" in found.warnings[3][0]


@pytest.fixture
def solved(monkeypatch):
    """The cases that this process solves."""
    numbers, solve_case = [], local.solve_case
    monkeypatch.setattr(
        local, "solve_case", lambda model, case: numbers.append(case[0]) or solve_case(model, case)
    )
    return numbers


def test_a_table_cut_anywhere_resumes_to_the_same_bytes(tmp_path, solved):
    file = tmp_path / "out.csv"
    sweep(file)
    whole = file.read_bytes()
    header, *lines = whole.splitlines(keepends=True)
    order = [5, 2, 0, 3, 1, 4]
    shuffled = b"".join(lines[i] for i in order)
    ends = np.cumsum([len(lines[i]) for i in order])
    for cut in sorted({0, *range(3, len(shuffled), 23), *ends, *(ends - 1)}):
        file.write_bytes(header + shuffled[:cut])
        kept = order[: (ends <= cut).sum()]
        assert studies.read(file).cases.tolist() == sorted(i + 1 for i in kept)
        solved.clear()
        assert sweep(file).complete
        assert (file.read_bytes(), sorted(solved + kept)) == (whole, list(range(6)))


def test_only_a_change_of_content_stops_a_resume(tmp_path, solved):
    file = tmp_path / "out.csv"
    sweep(file, intrados.load(model_file(tmp_path)))
    whole = file.read_bytes()
    sweep(file, intrados.load(model_file(tmp_path, "# a comment\n")).replace(title="Renamed"))
    assert len(solved) == 6
    # With a length of 10, the second is the same model until it is varied.
    for changed in (MODEL.with_parameters(push=101), column(nodes={"root": [0, 0, 0], "tip": [10, 0, 0]})):
        refused("the model has changed", sweep, file, changed)
    refused("other cases", sweep, file, MODEL, studies.grid({"length": [4, 0, 7], "load": "1,2"}))
    assert file.read_bytes() == whole


def test_a_changed_mesh_file_stops_a_resume_and_a_moved_one_does_not(tmp_path):
    def meshed(folder, length):
        mesh = f"*NODE\n1, 0, 0, 0\n2, {length}, 0, 0\n*ELEMENT, TYPE=B31, ELSET=beam\n1, 1, 2\n"
        (folder / "beam.inp").write_text(mesh, encoding="utf-8")
        tree = {key: table for key, table in MODEL.to_dict().items() if key not in ("nodes", "members")}
        tree["mesh"] = {"file": str(folder / "beam.inp"), "members": {"beam": {"section": "bar"}}}
        tree["supports"], tree["outputs"]["drop"]["node"] = {"n1": "fixed"}, "n2"
        tree["cases"] = {"across": {"loads": [{"type": "nodal", "node": "n2", "fz": "-load"}]}}
        return intrados.load(tree)

    file, cases = tmp_path / "out.csv", studies.grid({"load": [1]})
    (tmp_path / "moved").mkdir()
    for folder in (tmp_path, tmp_path / "moved"):
        assert sweep(file, meshed(folder, 4), cases)["drop"] == pytest.approx([drop(4)])
    refused("the model has changed", sweep, file, meshed(tmp_path, 5), cases)


@pytest.mark.parametrize(
    ("spoil", "words"),
    [
        (lambda text: "my,own\n1,2\n", "line 1 is not as the sweep wrote it"),
        (lambda text: text + text.splitlines(keepends=True)[1], "line 8 is not"),
        (lambda text: text + "a note of mine", "line 8 is not"),
        (lambda text: text.replace("\n4,1,", "\n5,1,"), "case 1 is not"),
    ],
)
def test_an_edited_table_is_left_alone(tmp_path, spoil, words):
    file = tmp_path / "out.csv"
    sweep(file)
    file.write_text(text := spoil(file.read_text(encoding="utf-8")), encoding="utf-8")
    refused(words, sweep, file)
    assert file.read_text(encoding="utf-8") == text


def test_other_files_are_left_alone(tmp_path):
    refused("end the name in .csv", sweep, model_file(tmp_path))
    (tmp_path / "mine.csv").write_text("length\n4\n", encoding="utf-8")
    refused("not a sweep's own file", sweep, tmp_path / "mine.csv")
    refused("needs mine.csv.json beside it", studies.read, tmp_path / "mine.csv")
    (tmp_path / "out.csv.json").write_text("[1]", encoding="utf-8")
    refused("out.csv.json is not the record of a sweep", sweep, tmp_path / "out.csv")
    refused("is a folder", sweep, tmp_path)
    refused("cannot be written", sweep, tmp_path / "absent" / "out.csv")
    assert {file.name: file.read_text(encoding="utf-8") for file in tmp_path.iterdir()} == {
        "column.toml": COLUMN,
        "mine.csv": "length\n4\n",
        "out.csv.json": "[1]",
    }


def test_a_later_format_is_refused(tmp_path):
    shutil.copy(ROOT / "tests/samples/sweep-1.csv", tmp_path / "out.csv")
    (tmp_path / "out.csv.json").write_text('{"format": 2, "kind": "intrados sweep"}', encoding="utf-8")
    refused("reads format 1", studies.read, tmp_path / "out.csv")
    refused("reads format 1", sweep, tmp_path / "out.csv")


def test_a_model_that_makes_no_table_is_refused():
    output = MODEL.to_dict()["outputs"]["drop"]
    refused("it has none", sweep, None, column(outputs={}))
    for name in ("length", "reason"):
        refused(
            f"outputs.{name}: the sweep's table has another column",
            sweep,
            None,
            column(outputs={name: output}),
        )
    refused("must come from grid", sweep, None, MODEL, {"length": [1]})


def test_the_bar_counts_cases_in_a_notebook(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ipykernel", None)
    monkeypatch.setattr("intrados.studies.meter._LIVE", 0)
    studies.sweep(MODEL, CASES, workers=1)
    assert "\r[############............] 3 of 6 cases, 1 with no result" in capsys.readouterr().err


def test_the_command_prints_or_saves_and_sums_up(tmp_path):
    start = ("sweep", model_file(tmp_path), "--workers", "1", "--set", "load=2 kN")
    printed = command(*start, "--vary", "length=0:6:3")
    assert printed.exit_code == 0
    assert float(printed.stdout.splitlines()[3].split(",")[1]) == pytest.approx(drop(6, 2))
    assert "warning: 1 of 3 cases has no result; case 1: invalid" in printed.stderr
    (tmp_path / "cases.csv").write_text("length\n0\n3\n6\n", encoding="utf-8")
    for words in ("3 cases, 2 solved", "3 cases (3 from before), 2 solved"):
        assert words in command(*start, "--cases", tmp_path / "cases.csv", "-o", tmp_path / "out.csv").stdout
    assert (tmp_path / "out.csv").read_text(encoding="utf-8") == printed.stdout
    assert len(command(*start, "--vary", "length=3:6", "--hypercube", "4", "--seed", "1").stdout.split()) == 5
    assert command(*start, "--vary", "length=0").exit_code == 3


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ("", "say what to vary"),
        ("--vary length", "give a name and its values"),
        ("--vary length=1 --vary length=2", "twice"),
        ("--vary length=1 --set length=2", "both set and varied"),
        ("--vary length=1 --seed 2", "only for --hypercube"),
        ("--vary length=1 --cases a.csv", "--cases gives every case"),
        ("--vary length=1 --workers 0", "from 1 to 1024"),
        ("--vary length=1 --scheduler tcp://127.0.0.1:1", "not both"),
        ("--vary length=1 --curve drop", "need a file"),
        ("--vary length=1 --figure a.doc", ".svg"),
        ("--vary length=1 --figure a.svg --curve dorp", '"drop"'),
        ("--vary length=1,2 --figure a.svg --contour drop", "two parameters"),
    ],
)
def test_wrong_options_are_refused_before_anything_is_solved(tmp_path, options, words):
    done = command(
        "sweep", model_file(tmp_path), "--workers", "1", "-o", tmp_path / "out.csv", *options.split()
    )
    assert (done.exit_code, words in done.stderr) == (2, True), done.output
    assert not (tmp_path / "out.csv").exists()

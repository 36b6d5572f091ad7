"""`intrados run` on a simple span, whose answers are known."""

import json
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from builders import EI, EIZ, IY, IZ, ROOT, SIMPLE, L, command, line, nodal, span

from intrados.analyses.table import number

MOMENT = {"analysis": "first", "member": "beam", "at": 0.5, "value": "My"}
FIRST = {"first": {"type": "linear"}}
EULER = np.pi**2 * EIZ / L**2


@pytest.fixture
def intrados_run(tmp_path):
    def invoke(*options, **tables):
        tree = span(SIMPLE, line(fz="-w"), nodal("B", fx="-push")) | {"parameters": {"w": 6, "push": 100}}
        file = tmp_path / "span.json"
        file.write_text(json.dumps(tree | tables), encoding="utf-8")
        return command("run", file, *options)

    return invoke


def asking(**keys):
    return {"analyses": FIRST, "outputs": {"moment": MOMENT | keys}}


def test_outputs_come_with_units_beside_the_expected_figure(intrados_run):
    done = intrados_run(title="Span [bold] é", **asking(expect=74, tolerance="2%"))
    assert done.exit_code == 0
    assert done.stdout.startswith("Span [bold] é\n")
    assert re.search(r"moment +75(\.0+)? +kN·m +74 +\+1\.35% +2% +met", done.stdout)
    assert "Reactions" not in done.stdout


@pytest.mark.parametrize(("tolerance", "status"), [("1%", 1), ("2%", 0), (0.9, 1), (1.1, 0), (None, 0)])
@pytest.mark.parametrize("options", [(), ("--json",)], ids=["tables", "json"])
def test_a_missed_figure_gives_status_one(intrados_run, tolerance, status, options):
    done = intrados_run(*options, **asking(expect=74, **({"tolerance": tolerance} if tolerance else {})))
    assert done.exit_code == status
    assert ('"passed": false' in done.stdout or "MISSED" in done.stdout) == bool(status)


def test_json_is_one_object(intrados_run):
    tree = json.loads(intrados_run("--json", "--full", **asking()).stdout)
    assert tree["outputs"] == pytest.approx({"moment": 75})
    assert tree["units"] == {"force": "kN", "length": "m"}
    response = tree["analyses"]["first"]["loads"]["load"]
    assert response["reactions"]["B"]["fz"] == pytest.approx(30)
    assert response["extremes"]["beam"]["My"]["max_at"] == pytest.approx(0.5)


def test_set_changes_parameters(intrados_run):
    done = intrados_run("--json", "--set", "w = 2000 N/m + push / 50", "--set", "push=200", **asking())
    assert json.loads(done.stdout)["outputs"]["moment"] == pytest.approx(75)
    done = intrados_run("--json", "--set", "w=-2", **asking())
    assert json.loads(done.stdout)["outputs"]["moment"] == pytest.approx(-25)


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (["w"], "NAME=VALUE"),
        (["psh=1"], '"push"'),
        (["w=1", "w=2"], "twice"),
        (["w=3 kg"], "kg"),
        (["w=1/0"], "zero"),
    ],
)
def test_a_wrong_setting_is_refused(intrados_run, settings, words):
    done = intrados_run(*(f"--set={setting}" for setting in settings))
    assert (done.exit_code, done.stdout) == (2, "")
    assert words in done.stderr


@pytest.mark.parametrize(
    ("options", "tables"), [((), {}), ((), {"analyses": FIRST}), (("--full",), asking())]
)
def test_with_no_outputs_or_with_full_there_is_a_summary(intrados_run, options, tables):
    done = intrados_run(*options, **tables)
    assert re.search(r"node +fx \[kN\] +fz \[kN\]\s[^A]+A +100(\.0+)? +30(\.0+)?\s", done.stdout)
    assert re.search(r"My \[kN·m\].*uz \[m\]", done.stdout)
    assert re.search(r"beam +max .* 75(\.0+)? +0\.500", done.stdout)
    assert "out of balance" in done.stdout


def test_the_summary_has_magnification_and_named_modes(intrados_run):
    analyses = {
        "second": {"type": "nonlinear", "load": "load", "neglect": ["axial"]},
        "stability": {"type": "buckling", "load": "load", "modes": 2},
        "path": {"type": "path", "load": "load"},
    }
    done = intrados_run("--set", "w=0.01", "--set", "push=1000", analyses=analyses)
    half = L / 2 * np.sqrt(1000 / EI)
    ratio = re.search(r"beam +My \[kN·m\] +0\.500 +\S+ +\S+ +(\S+)", done.stdout)[1]
    assert float(ratio) == pytest.approx(2 * (1 / np.cos(half) - 1) / half**2, rel=1e-3)
    modes = re.findall(r"^\d +(\S+) +(lateral|in-plane)", done.stdout, re.MULTILINE)
    assert [kind for _, kind in modes] == ["lateral", "in-plane"]
    assert [1000 * float(factor) for factor, _ in modes] == pytest.approx([EULER, EULER * IY / IZ], rel=1e-3)
    assert "bifurcation" in done.stdout
    tree = json.loads(intrados_run("--json", "--set", "w=0.01", analyses=analyses).stdout)
    assert [found["type"] for found in tree["analyses"].values()] == ["nonlinear", "buckling", "path"]


def test_a_model_with_no_loads_is_checked(intrados_run):
    done = intrados_run(cases={})
    assert done.exit_code == 0
    assert re.search(r"linear +1 +exact", done.stdout)


def test_warnings_stay_out_of_the_json(intrados_run):
    done = intrados_run("--json", nodes={"A": [0, 0, 0], "B": [L, 0, 0], "C": [1, 1, 1]})
    assert done.exit_code == 0
    assert f"warning: {json.loads(done.stdout)['warnings'][0]}" in done.stderr


@pytest.mark.parametrize(("tables", "status"), [({"supports": {"A": "fixd"}}, 2), ({"supports": {}}, 3)])
def test_a_failure_is_a_message_and_json_stays_json(intrados_run, tables, status):
    done = intrados_run("--json", **tables)
    assert done.exit_code == status
    assert f"error: {json.loads(done.stdout)['error']}\n" == done.stderr


@pytest.mark.parametrize("content", [None, b"", b"[nodes", b"\x00\xff\x01", b"{]"])
def test_a_file_that_cannot_be_read_is_named(tmp_path, content):
    file = tmp_path / "model.toml"
    if content is not None:
        file.write_bytes(content)
    done = command("run", file)
    assert done.exit_code == 2
    assert done.stderr.startswith(f"error: {file}")


def test_help_starts_without_the_solver():
    arguments = [sys.executable, "-X", "importtime", "-m", "intrados", "run", "--help"]
    done = subprocess.run(arguments, capture_output=True, text=True, check=True, cwd=ROOT)
    imported = {text.split("|")[-1].strip() for text in done.stderr.splitlines()}
    assert "--json" in done.stdout
    assert "typer" in imported
    assert not imported & {"numba", "scipy"}


@pytest.mark.parametrize(
    ("figure", "text"),
    [(-0.0, "0"), (1200.0, "1200"), (123456.7, "123457"), (-0.00123456, "-0.0012346"), (2.5e-7, "2.5e-07")],
)
def test_numbers_have_five_figures(figure, text):
    assert number(figure) == text


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="there is no device that is always full")
def test_a_full_disk_under_standard_output_is_a_message():
    with Path("/dev/full").open("wb") as full:
        done = subprocess.run(
            [sys.executable, "-m", "intrados", "schema"], stdout=full, stderr=subprocess.PIPE
        )
    assert (done.returncode, done.stderr.count(b"\n")) == (2, 1)
    assert b"the output cannot be written" in done.stderr

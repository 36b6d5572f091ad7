"""The files in `cases/` and `examples/`, through the command line with its default settings."""

import json
import re

import pytest
from builders import ROOT, command


def files(*folders):
    found = sorted(file for folder in folders for file in (ROOT / folder).glob("*.toml"))
    assert found
    return pytest.mark.parametrize("file", found, ids=lambda file: file.stem)


@files(
    "tests/cases/core",
    "tests/cases/traffic",
    "tests/cases/erection",
    "tests/cases/warping",
    "tests/cases/plates",
    "tests/cases/inelastic",
    "tests/cases/cables",
    "tests/cases/history",
)
def test_a_case_meets_its_expected_values(file):
    done = command("run", file, "--json")
    assert done.exit_code in (0, 1), done.stderr
    checks = json.loads(done.stdout)["checks"]
    assert [check for check in checks if check["met"] is False] == []
    assert any(check["met"] for check in checks)
    assert done.exit_code == 0


@files("tests/cases/refused")
def test_a_file_is_refused_as_its_first_line_says(file):
    status, words = re.match(r"# refused: exit (\d), naming (.+)", file.read_text(encoding="utf-8")).groups()
    done = command("run", file)
    assert (done.exit_code, done.stdout) == (int(status), "")
    assert str(file) in done.stderr
    message = done.stderr.replace(str(file), "")
    assert [word for word in words.split() if word not in message] == []


@files("tests/cases/reported")
def test_a_reported_problem_passes_as_its_first_line_says(file):
    passes = file.read_text(encoding="utf-8").splitlines()[0].removeprefix("# passes: ")
    done = command("run", file, "--json")
    assert done.exit_code in (0, 1), done.stderr
    found = json.loads(done.stdout)
    met = done.exit_code == 0 and any(check["met"] for check in found["checks"])
    words = passes.partition("naming ")[2].split()
    warned = words and any(all(word in text for word in words) for text in found["warnings"])
    assert (met and passes.startswith("its outputs")) or warned


@files("examples")
def test_an_example_runs_without_a_warning(file):
    done = command("run", file, "--full")
    assert done.exit_code == 0, done.output
    assert "Mesh and equilibrium" in done.stdout
    assert "warning" not in done.stderr


@files("intrados/verification/suite/models")
def test_a_worked_example_opens_and_meets_what_it_expects(file):
    done = command("run", file)
    assert done.exit_code == 0, done.output

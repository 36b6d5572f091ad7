"""A command that is told to end while it writes leaves the folder as it was."""

import os
import signal
import subprocess
import sys

import builders as b
import pytest

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="a process is ended without a signal")

MODEL = b.ROOT / "tests" / "samples" / "exchange-model.toml"
# The signal comes as the command makes that call of os.fsync, which finishes each file.
SCRIPT = """
import itertools, os, signal, sys
from intrados.cli import main
number, due, calls = int(sys.argv.pop(1)), int(sys.argv.pop(1)), itertools.count(1)
signal.signal(number, signal.SIG_DFL)
os.fsync = lambda file: next(calls) == due and os.kill(os.getpid(), number)
main()
"""


def terminated(folder, name, call, *arguments):
    number = getattr(signal, name)
    variables = os.environ | {"PYTHONPATH": str(b.ROOT), "TMPDIR": str(folder)}
    line = [sys.executable, "-c", SCRIPT, str(int(number)), str(call), *arguments]
    done = subprocess.run(line, capture_output=True, text=True, cwd=folder, env=variables)
    assert done.returncode == -number, done.stderr
    assert "Traceback" not in done.stderr
    return done


@pytest.mark.parametrize(
    ("name", "call", "arguments"),
    [
        ("SIGTERM", 3, ["export", MODEL, "-o", "old.csv"]),
        ("SIGHUP", 4, ["export", MODEL, "-o", "new.vtu"]),
        ("SIGTERM", 2, ["plot", MODEL, "-o", "new/figures"]),
        ("SIGTERM", 2, ["verify", "--copy", "."]),
    ],
)
def test_nothing_is_left_or_replaced(tmp_path, name, call, arguments):
    (old := tmp_path / "old.csv").write_text("old", encoding="utf-8")
    terminated(tmp_path, name, call, *arguments)
    assert (list(tmp_path.iterdir()), old.read_text(encoding="utf-8")) == ([old], "old")


def test_a_sweep_removes_its_temporary_table_and_says_how_to_keep_one(tmp_path):
    model = b.ROOT / "examples" / "study-deck-stiffness.toml"
    done = terminated(tmp_path, "SIGTERM", 1, "sweep", model, "--vary", "rise=60,70", "--workers", "1")
    assert (list(tmp_path.iterdir()), done.stderr) == ([], "interrupted: use -o to keep rows\n")

"""The `intrados` command from launch to exit: warm, with an empty cache, and from a read-only folder."""

import importlib.util
import shutil
import subprocess
import sys
import sysconfig
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from benchmarks import steel_arch
from benchmarks.environment import BenchmarkError, progress, variables
from benchmarks.tables import Table, at_most, duration, verdict

COMMAND = str(Path(sysconfig.get_path("scripts")) / "intrados")
RUN = (COMMAND, "run", str(steel_arch.FILE))
LIBRARIES = (sys.executable, "-c", "import numba, scipy.sparse.linalg")
WARM_LIMIT = 2.2
FIRST_RUN_LIMIT = 30  # seconds


@dataclass(frozen=True)
class Launch:
    seconds: float
    stderr: str

    @property
    def compiled(self) -> bool:
        return "Compiling" in self.stderr


def launch(command: tuple[str, ...], **settings: str) -> Launch:
    """Run a command, with numba's cache in its usual place unless the settings move it."""
    inherited = {name: value for name, value in variables().items() if name != "NUMBA_CACHE_DIR"}
    start = time.perf_counter()
    try:
        done = subprocess.run(command, env=inherited | settings, capture_output=True, text=True)
    except FileNotFoundError as error:
        raise BenchmarkError(f"{command[0]} is not installed. `make bench` installs it.") from error
    if done.returncode:
        said = (done.stdout + done.stderr)[-1500:]
        raise BenchmarkError(f"`{' '.join(command)}` ended with status {done.returncode}:\n{said}")
    return Launch(time.perf_counter() - start, done.stderr)


def startup(rounds: int | None) -> Table:
    rounds = rounds or 7
    with tempfile.TemporaryDirectory() as cache:
        progress("  First run, with an empty cache")
        first = launch(RUN, NUMBA_CACHE_DIR=cache)
        turns = [(launch(RUN, NUMBA_CACHE_DIR=cache), launch(LIBRARIES)) for _ in range(rounds)]
    warm, libraries = (min(one.seconds for one in launches) for launches in zip(*turns, strict=True))
    heavy = sorted(imported_by_help() & {"numba", "scipy"})
    progress("  First run, from a read-only folder")
    cached = read_only_folder_is_cached()

    note = (
        f"`intrados run {steel_arch.FILE.name}` takes {duration(warm)} when warm, and "
        f'`python -c "{LIBRARIES[-1]}"` takes {duration(libraries)}. Best of {rounds}.'
    )
    table = Table("Start-up", note, ("Check", "Measured", "Target", "Verdict"))
    table.add("Warm run over importing the libraries", *at_most(warm / libraries, WARM_LIMIT))
    table.add(
        "Of numba and scipy, `--help` loads", ", ".join(heavy) or "neither", "neither", verdict(not heavy)
    )
    table.add("First run, with an empty cache", *at_most(first.seconds, FIRST_RUN_LIMIT, " s"))
    table.add("The first run says that it is compiling", *expect_yes(first.compiled))
    table.add("Later runs do not compile", *expect_yes(not any(run.compiled for run, _ in turns)))
    table.add("The cache works with a read-only install folder", *expect_yes(cached))
    return table


def expect_yes(answer: bool) -> tuple[str, str, str]:
    return "yes" if answer else "no", "yes", verdict(answer)


def imported_by_help() -> set[str]:
    """Top-level packages, read from Python's own log of imports."""
    log = launch((COMMAND, "--help"), PYTHONPROFILEIMPORTTIME="1").stderr
    return {line.rpartition("|")[2].strip().partition(".")[0] for line in log.splitlines()}


def read_only_folder_is_cached() -> bool:
    """Whether a copy of the package that cannot be written to compiles once, into the user's cache."""
    package = importlib.util.find_spec("intrados")
    if not (package and package.origin):
        raise BenchmarkError("Intrados is not installed. `make bench` installs it.")
    with tempfile.TemporaryDirectory() as scratch:
        site, home = Path(scratch, "site"), Path(scratch, "home")
        home.mkdir()
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(Path(package.origin).parent, site / "intrados", ignore=ignore)
        for folder in {path.parent for path in site.rglob("*.py")}:
            # Permissions do not stop root, but a file where the cache folder would go does.
            (folder / "__pycache__").touch()
            folder.chmod(0o555)
        settings = {"PYTHONPATH": str(site), "HOME": str(home), "XDG_CACHE_HOME": str(home / ".cache")}
        first, second = launch(RUN, **settings), launch(RUN, **settings)
        return first.compiled and not second.compiled and any(home.rglob("*.nbi"))

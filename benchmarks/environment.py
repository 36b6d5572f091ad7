"""Where the programs run: the peers' own virtual environment, the thread limits and the machine."""

import functools
import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PEERS = ROOT / ".venv-peers"
REQUIREMENTS = Path(__file__).with_name("peers.txt")
THREAD_LIMITS = ("NUMBA", "OMP", "OPENBLAS", "MKL")


class BenchmarkError(Exception):
    """A program could not be installed or run."""


def progress(message: str) -> None:
    print(message, file=sys.stderr, flush=True)


def variables(threads: int = 1) -> dict[str, str]:
    """Our own environment variables, with every thread pool set to that size."""
    limits = {f"{library}_NUM_THREADS": str(threads) for library in THREAD_LIMITS}
    return {**os.environ, **limits, "VECLIB_MAXIMUM_THREADS": str(threads)}


def printed(*command: str | Path) -> str:
    """What a command prints; nothing if it is missing or fails."""
    try:
        return subprocess.run(command, capture_output=True, text=True, check=True).stdout.strip()
    except (OSError, subprocess.CalledProcessError):
        return ""


def candidate_pythons() -> Iterator[str]:
    if chosen := os.environ.get("PEERS_PYTHON"):
        yield chosen
        return
    yield from (sys.executable, "python3.12", "python3", "python")
    if root := printed("pyenv", "root"):
        yield from map(str, sorted(Path(root).glob("versions/3.12*/bin/python")))
    if found := printed("uv", "python", "find", "3.12"):
        yield found


def find_python() -> str:
    for python in candidate_pythons():
        if printed(python, "-c", "import ensurepip, sys; print(*sys.version_info[:2])") == "3 12":
            return python
    raise BenchmarkError(
        "OpenSeesPy and xara need Python 3.12 with its venv module. Install it (on PATH, or with pyenv "
        "or uv), or set PEERS_PYTHON to it."
    )


@functools.cache
def peers_python() -> Path:
    """The interpreter that has the peers. They are installed whenever their list has changed."""
    python, installed = PEERS / "bin" / "python", PEERS / "installed.txt"
    if python.exists() and installed.exists() and installed.read_text() == REQUIREMENTS.read_text():
        return python
    progress(f"Installing the peers in {PEERS.name}")
    install = [
        str(python),
        "-m",
        "pip",
        "install",
        "-q",
        "--disable-pip-version-check",
        "-r",
        str(REQUIREMENTS),
    ]
    for command in ([find_python(), "-m", "venv", "--clear", str(PEERS)], install):
        if subprocess.run(command, stdout=sys.stderr).returncode:
            raise BenchmarkError(f"The peers could not be installed: `{' '.join(command)}` failed.")
    shutil.copyfile(REQUIREMENTS, installed)
    return python


def versions(python: str | Path, *packages: str) -> str:
    script = (
        "import importlib.metadata as m, platform, sys;"
        "print(*(f'{p} {m.version(p)}' for p in sys.argv[1:]),"
        "'Python ' + platform.python_version(), sep=', ')"
    )
    return printed(python, "-c", script, *packages) or f"{packages[0]} is not installed"


def hardware() -> str:
    if sys.platform == "linux":
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        name = next((line.partition(":")[2].strip() for line in lines if line.startswith("model name")), "")
    else:
        name = printed("sysctl", "-n", "machdep.cpu.brand_string")
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    system = f"{platform.system()} {platform.machine()}"
    return f"{name or 'unnamed processor'}, {os.cpu_count()} cores, {memory:.0f} GiB, {system}"

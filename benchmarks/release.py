"""The earlier release that the jobs are timed against, taken from git and run by this interpreter."""

import compileall
import functools
import io
import os
import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from benchmarks.environment import ROOT, BenchmarkError, progress
from benchmarks.programs import COMMIT, RELEASE, Setup

FOLDER = ROOT / ".release" / COMMIT
# Without -P the current folder would come first on the path, and with it the present package.
PYTHON = (sys.executable, "-P")


@functools.cache
def release_folder() -> Path:
    """The folder that holds the release's package and examples, which are put there when first needed."""
    if FOLDER.exists():
        return FOLDER
    progress(f"Taking release {COMMIT} from git")
    command = ["git", "-C", str(ROOT), "archive", COMMIT, "intrados", "examples"]
    try:
        archive = subprocess.run(command, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError) as error:
        raise BenchmarkError(
            f"Git cannot find release {COMMIT} in {ROOT}. The benchmark needs git, and a clone that has that "
            "commit; in a shallow one, run `git fetch --unshallow`."
        ) from error
    FOLDER.parent.mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory(dir=FOLDER.parent) as scratch:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extraction_filter = getattr(tarfile, "data_filter", None)  # from Python 3.11.4
            files.extractall(Path(scratch, COMMIT))
        Path(scratch, COMMIT).rename(FOLDER)
    compileall.compile_dir(FOLDER, quiet=2)
    return FOLDER


def search_path(setup: Setup) -> dict[str, str]:
    """The environment variable under which `PYTHON` imports this version of Intrados, and the benchmark."""
    folders = [release_folder()] if setup == RELEASE else []
    path = [*map(str, folders), str(ROOT), os.environ.get("PYTHONPATH", "")]
    return {"PYTHONPATH": os.pathsep.join(filter(None, path))}

"""Intrados against an earlier release: whole bridges from launch to exit, and small models in one process."""

import functools
import json
import os
import subprocess
import tempfile
import tomllib
from contextlib import ExitStack
from pathlib import Path
from typing import NamedTuple

import intrados
from benchmarks import answers, steel_arch
from benchmarks.environment import ROOT, BenchmarkError, progress
from benchmarks.parts.scaling import megabytes
from benchmarks.programs import COMMIT, INTRADOS, RELEASE, Setup
from benchmarks.release import PYTHON, release_folder, search_path
from benchmarks.tables import FAILED, Table, at_least, duration, percent, verdict
from benchmarks.timing import AGREEMENT, Job, Timing, race, take_turns, worker
from benchmarks.workloads import Tree, parametric_rib

JOBS = ROOT / "benchmarks" / "jobs"
HEADER = ("Work", f"Release {COMMIT}", "Now", "Answers differ by", "Times faster", "Target", "Verdict")
WRITES = {"report": "out.html", "export": "out.csv"}
SMALL_TARGET = 2.5
VARIANTS = 20


class Work(NamedTuple):
    command: str
    file: Path
    target: float | None
    limits: tuple[int, int] | None = None  # on peak memory in MB, and on the elements of any analysis


WORK = {
    "run": (
        Work("run", JOBS / "network-arch.toml", 10, (300, 6000)),
        Work("run", JOBS / "basket-handle.toml", 4),
        Work("run", JOBS / "viaduct.toml", None),
    ),
    "report": (Work("report", JOBS / "basket-handle.toml", 7),),
    "export": (Work("export", JOBS / "viaduct.toml", 8),),
}
NOT_COMPARED = {
    "network-arch": (
        ("buckling", "rib_force", "drop"),
        "its I-sections warp, which the release neglects. That raises the buckling factor from 3.82 to 5.48, "
        "and changes the mode that the other two take as their imperfection",
    )
}
WARM_UPS = {"run": JOBS / "basket-handle.toml", "report": steel_arch.FILE, "export": steel_arch.FILE}


class Launch(NamedTuple):
    seconds: float
    peak: int  # bytes resident in the largest process
    printed: str


def launch(setup: Setup, command: str, file: Path, folder: Path) -> Launch:
    """What the command writes stays in the folder. A run that compiles a kernel is made again."""
    words = [*PYTHON, "-m", "intrados", command, str(file)]
    words += ["-o", WRITES[command]] if command in WRITES else []
    timed = [*PYTHON, "-m", "benchmarks.stopwatch", "time.json", *words]
    variables = os.environ | search_path(setup) | {"PYTHONIOENCODING": "utf-8"}
    for _ in range(2):
        for old in folder.iterdir():
            old.unlink()
        done = subprocess.run(timed, cwd=folder, env=variables, capture_output=True, encoding="utf-8")
        if done.returncode:
            said = (done.stdout + done.stderr)[-1500:]
            raise BenchmarkError(
                f"{setup.program}: `{command} {file.name}` ended with {done.returncode}:\n{said}"
            )
        if "Compiling" not in done.stderr:
            seconds, peak = json.loads((folder / "time.json").read_text(encoding="utf-8"))
            return Launch(seconds, peak, done.stdout)
    raise BenchmarkError(f"{setup.program} compiles its kernels in every run, so it cannot be timed warm.")


@functools.cache
def warm_up(setup: Setup, command: str, file: Path) -> None:
    progress(f"  Warming {setup.program}: {command} {file.name}")
    with tempfile.TemporaryDirectory() as folder:
        launch(setup, command, file, Path(folder))


def judged(theirs: float, ours: float, difference: float, target: float | None) -> tuple[str, ...]:
    """The cells of a row after its name, from two times."""
    cells = at_least(theirs / ours, target)
    outcome = cells if difference <= AGREEMENT else ("", cells[1], FAILED)
    return duration(theirs), duration(ours), percent(difference), *outcome


def outputs(work: Work, run: Launch, folder: Path, names: list[str]) -> dict[str, float]:
    if work.command == "run":
        return answers.printed_outputs(run.printed, names)
    if work.command == "report":
        return answers.reported_outputs(folder / WRITES["report"], names)
    every = answers.exported_outputs(folder / WRITES["export"])
    return {name: every[name] for name in names}


def in_turn(work: Work, folders: dict[Setup, Path], rounds: int, release_rounds: int) -> list[list[Launch]]:
    """Our runs and the release's, which come in the middle of ours."""
    warm_up(INTRADOS, work.command, work.file)
    for command in dict.fromkeys(("run", work.command)):
        warm_up(RELEASE, command, WARM_UPS[command])
    runs: dict[Setup, list[Launch]] = {INTRADOS: [], RELEASE: []}
    first = (rounds - release_rounds) // 2
    for turn in range(rounds):
        progress(f"  {work.command} {work.file.name}, round {turn + 1} of {rounds}")
        for setup in (INTRADOS, RELEASE) if first <= turn < first + release_rounds else (INTRADOS,):
            runs[setup].append(launch(setup, work.command, work.file, folders[setup]))
    return list(runs.values())


def add_work(table: Table, work: Work, rounds: int, release_rounds: int) -> None:
    tree, name = tomllib.loads(work.file.read_text(encoding="utf-8")), work.file.stem
    left_out, reason = NOT_COMPARED.get(name, ((), ""))
    names = [one for one in tree["outputs"] if one not in left_out]
    with tempfile.TemporaryDirectory() as now, tempfile.TemporaryDirectory() as then:
        runs = in_turn(work, {INTRADOS: Path(now), RELEASE: Path(then)}, rounds, release_rounds)
        ours, theirs = map(min, runs)
        found = Timing(INTRADOS, ours.seconds, outputs(work, ours, Path(now), names), 0, 0)
        difference = found.difference(outputs(work, theirs, Path(then), names))
        if work.command == "export":
            difference = max(difference, answers.export_difference(Path(now), Path(then)))
    table.add(f"`{work.command}` of {name}", *judged(theirs.seconds, ours.seconds, difference, work.target))
    if left_out:
        table.note += f" Of {name}, {', '.join(f'`{one}`' for one in left_out)} are not compared: {reason}."
    if work.limits:
        memory, elements = work.limits
        peak, old_peak = (max(run.peak for run in own) for own in runs)
        fits = f"under {memory} MB", verdict(peak < memory * 1e6)
        table.add("Its peak memory", megabytes(old_peak), megabytes(peak), "", "", *fits)
        most, old_most = (answers.most_elements(run.printed, tree["analyses"]) for run in (ours, theirs))
        fits = f"under {elements:,}", verdict(most < elements)
        table.add("Its most elements in any analysis", f"{old_most:,}", f"{most:,}", "", "", *fits)


def jobs(command: str, rounds: int | None) -> Table:
    rounds, release_rounds = rounds or 3, rounds or 1
    note = (
        "From launch to exit, with compiled kernels in the cache and every core free to use. Best of "
        f"{rounds}, in turn with the release's best of {release_rounds}. The answers are the file's outputs"
    )
    tables = f", and every row of {', '.join(answers.COMPARED_TABLES)} against the largest value of its kind"
    table = Table(f"Jobs: {command}", f"{note}{tables if command == 'export' else ''}.", HEADER)
    for work in WORK[command]:
        add_work(table, work, rounds, release_rounds)
    return table


def example(name: str) -> Tree:
    """As the release had it."""
    return tomllib.loads((release_folder() / "examples" / f"{name}.toml").read_text(encoding="utf-8"))


def variants(tree: Tree, varied: tuple[str, ...], rounds: int) -> list[Timing]:
    """The `varied` parameters grow together, by up to a fifth."""
    given = intrados.load(tree).parameters
    cases = [{name: given[name] * (1 + i / VARIANTS / 5) for name in varied} for i in range(VARIANTS)]
    with ExitStack() as stack:
        workers = [(one, stack.enter_context(worker(Job(one, tree, tree)))) for one in (INTRADOS, RELEASE)]
        return take_turns(workers, rounds, ("vary", cases))


def small(rounds: int | None) -> Table:
    rounds = rounds or 21
    note = (
        f"In one warm process, best of {rounds}. The steel arch is loaded, meshed, solved and checked. "
        f"Variants are made by `with_parameters`, and solved; their time is the mean of {VARIANTS}."
    )
    table, rows = Table("Small models", note, HEADER), {}
    for name, buckling in ((f"`{steel_arch.FILE.name}`", True), ("The same without buckling", False)):
        tree = steel_arch.curved(buckling=buckling)
        rows[name] = race([Job(setup, tree, tree) for setup in (INTRADOS, RELEASE)], rounds)
    for name, tree, varied in (
        ("`tied-arch.toml`", example("tied-arch"), ("rib_depth",)),
        ("`nettleton-steel-arch.toml`", example("nettleton-steel-arch"), ("rise",)),
        ("`rib`", parametric_rib(), ("inertia",)),
        ("`rib`", parametric_rib(), ("rise", "inertia")),
    ):
        rows[f"A variant of {name}, in {' and '.join(varied)}"] = variants(tree, varied, rounds)
    for name, (ours, theirs) in rows.items():
        table.add(name, *judged(theirs.seconds, ours.seconds, ours.difference(theirs.outputs), SMALL_TARGET))
    return table

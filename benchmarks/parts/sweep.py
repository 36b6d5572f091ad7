"""`intrados sweep` from launch to exit, against a loop in OpenSeesPy; and its memory as the cases grow."""

import csv
import json
import math
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from pathlib import Path
from typing import NamedTuple

from benchmarks.environment import ROOT, BenchmarkError, peers_python, progress, variables
from benchmarks.parts.speed import nonlinear_setups
from benchmarks.parts.startup import COMMAND
from benchmarks.programs import Setup
from benchmarks.tables import FAILED, Table, at_least, at_most, duration, figure, percent
from benchmarks.timing import AGREEMENT
from benchmarks.workloads import Tree, member, parametric_rib, start
from intrados.studies.worker import cores

RISES, INERTIAS = 40, 25
FEW, MANY = 1_000, 100_000
TARGETS = {"OpenSeesPy, tuned": 15}
FLAT = 1.1  # the most that memory may grow from the few cases to the many


class Run(NamedTuple):
    seconds: float
    peak: int  # bytes resident in the largest process


def together(commands: Sequence[Sequence[str | Path]], environment: dict[str, str] | None = None) -> Run:
    """From the launch of the first to the exit of the last."""
    with tempfile.TemporaryFile("w+", errors="replace") as log:
        begun, peak = time.perf_counter(), 0
        processes = [
            subprocess.Popen(one, stdout=log, stderr=log, cwd=ROOT, env=environment) for one in commands
        ]
        for process in processes:
            _, status, usage = os.wait4(process.pid, 0)
            process.returncode, peak = os.waitstatus_to_exitcode(status), max(peak, usage.ru_maxrss)
        seconds = time.perf_counter() - begun
        if any(process.returncode for process in processes):
            log.seek(0)
            raise BenchmarkError(f"`{' '.join(map(str, commands[0]))}` failed:\n{log.read()[-1500:]}")
    return Run(seconds, peak * (1 if sys.platform == "darwin" else 1024))


def ours(folder: Path, tree: Tree, *varied: str) -> Run:
    """Leaves `out.csv` in the folder."""
    model, table = folder / "model.json", folder / "out.csv"
    model.write_text(json.dumps(tree), encoding="utf-8")
    table.unlink(missing_ok=True)
    return together([[COMMAND, "sweep", model, *(f"--vary={one}" for one in varied), "-o", table]])


def solved(folder: Path, *names: str) -> Iterator[list[float]]:
    with (folder / "out.csv").open(encoding="utf-8", newline="") as stream:
        for row in csv.DictReader(stream):
            if row["reason"]:
                raise BenchmarkError(f"Case {row['case']} has no result: {row['reason']}")
            yield [float(row[name]) for name in names]


def theirs(folder: Path, setup: Setup, cases: list[list[float]]) -> tuple[Run, list[float]]:
    """A process on each core, with an equal share of the cases."""
    count, sags = cores(), [math.nan] * len(cases)
    files = [(folder / f"job{i}.json", folder / f"answers{i}.json") for i in range(count)]
    for i, (job, _) in enumerate(files):
        job.write_text(json.dumps({"setup": asdict(setup), "cases": cases[i::count]}), encoding="utf-8")
    run = together([[peers_python(), "-m", "benchmarks.rib_loop", *pair] for pair in files], variables())
    for i, (_, answers) in enumerate(files):
        sags[i::count] = json.loads(answers.read_text(encoding="utf-8"))
    return run, sags


def add_speed(table: Table, folder: Path, rounds: int) -> None:
    tree = parametric_rib()
    systems, methods = nonlinear_setups("OpenSeesPy", "rib")
    setups = {"OpenSeesPy": systems[0], "OpenSeesPy, tuned": methods[0]}
    ours(folder, tree, "rise=70")  # compiles the solver, if need be
    best = dict.fromkeys(("Intrados", *setups), math.inf)
    differences = dict.fromkeys(setups, 0.0)
    for turn in range(rounds):
        progress(f"  {RISES * INERTIAS:,} variants, round {turn + 1} of {rounds}")
        run = ours(folder, tree, f"rise=55:90:{RISES}", f"inertia=10:20:{INERTIAS}")
        best["Intrados"] = min(best["Intrados"], run.seconds)
        rows = list(solved(folder, "rise", "inertia", "sag"))
        for name, setup in setups.items():
            run, sags = theirs(folder, setup, [row[:2] for row in rows])
            errors = [abs(row[2] / sag - 1) for row, sag in zip(rows, sags, strict=True)]
            best[name] = min(best[name], run.seconds)
            differences[name] = math.inf if any(map(math.isnan, errors)) else max(errors)
    for name, setup in setups.items():
        ratio, difference = best[name] / best["Intrados"], differences[name]
        cells = at_least(ratio, TARGETS.get(name))
        times = f"{duration(best[name])} against {duration(best['Intrados'])}"
        table.add(
            f"{name} ({setup.method}) over Intrados, {len(rows):,} variants",
            f"{times}; answers differ by up to {percent(difference)}",
            *(cells if difference <= AGREEMENT else ("", cells[1], FAILED)),
        )


def cantilever() -> Tree:
    tree: Tree = start("A cheap model") | {"parameters": {"length": 10, "weight": 1}}
    tree |= {"nodes": {"root": [0, 0, 0], "tip": ["length", 0, 0]}, "supports": {"root": "fixed"}}
    member(tree, "root", "tip", "rib", 1)
    tree["cases"]["service"]["loads"] = [{"type": "nodal", "node": "tip", "fz": "-weight"}]
    sag = {"analysis": "first", "node": "tip", "value": "uz"}
    return tree | {"analyses": {"first": {"type": "linear"}}, "outputs": {"sag": sag}}


def add_memory(table: Table, folder: Path) -> None:
    peaks = []
    for count in (FEW, MANY):
        progress(f"  {count:,} cases of a cantilever")
        peaks.append(ours(folder, cantilever(), "length=10:20:10", f"weight=1:9:{count // 10}").peak)
        if sum(1 for _ in solved(folder)) != count:
            raise BenchmarkError(f"The table does not have {count:,} rows.")
    table.add(
        f"Peak memory of the largest process, {MANY:,} cases over {FEW:,}",
        f"{figure(peaks[1] / 1e6)} MB against {figure(peaks[0] / 1e6)} MB",
        *at_most(peaks[1] / peaks[0], FLAT),
    )


def sweep(rounds: int | None) -> Table:
    rounds = rounds or 2
    note = (
        f"Nonlinear variants of `rib`, over its rise and Iy, from launch to exit. Each program has all "
        f"{cores()} cores; best of {rounds}. Memory is measured on a cantilever."
    )
    table = Table("Sweep", note, ("Check", "Measured", "Ratio", "Target", "Verdict"))
    with tempfile.TemporaryDirectory() as folder:
        add_speed(table, Path(folder), rounds)
        add_memory(table, Path(folder))
    return table

"""Intrados against itself: buckling beside a nonlinear solve, larger structures, and more threads."""

import os
from dataclasses import replace

from benchmarks.environment import progress
from benchmarks.programs.frame import FREEDOMS
from benchmarks.tables import FAILED, Table, at_most, duration, figure, verdict
from benchmarks.timing import Job, race, worker, workload

STRUCTURES = ("bridge", "viaduct10", "viaduct100")
GROWTH_LIMIT = 13
MEMORY_LIMIT = 2  # GB


def buckling(rounds: int | None) -> Table:
    rounds = rounds or 11
    modes, solve = race([workload("bridge", "buckling"), workload("bridge")], rounds)
    factors = ", ".join(f"{factor:.4g}" for factor in modes.outputs.values())
    header = ("Model", "Five modes", "Nonlinear solve", "Ratio", "Target", "Verdict")
    table = Table("Buckling", f"The factors are {factors}. Best of {rounds}.", header)
    times = duration(modes.seconds), duration(solve.seconds)
    table.add("bridge", *times, *at_most(modes.seconds / solve.seconds, 1))
    return table


def growth(rounds: int | None) -> Table:
    rounds = rounds or 3
    jobs = [workload(name) for name in STRUCTURES]
    timings = race(jobs, rounds)
    # New processes: after the race, none of them spends memory on compiling.
    resident, allocated = zip(*map(memory, jobs), strict=True)
    note = (
        f"The nonlinear solve, best of {rounds}. *Allocated* is the peak of the objects and arrays that a "
        "solve makes; *resident* is the peak of the whole process, with its libraries and the input."
    )
    header = ("Model", "Elements", "Quantity", "Value", "Over the model before", "Target", "Verdict")
    table = Table("Growth", note, header)
    seconds = [timing.seconds for timing in timings]
    for i, (name, timing) in enumerate(zip(STRUCTURES, timings, strict=True)):
        model, blank = (name, f"{timing.elements:,}"), ("", "", "")
        for quantity, values, show in (("time", seconds, duration), ("allocated", allocated, megabytes)):
            grown = at_most(values[i] / values[i - 1], GROWTH_LIMIT) if i else blank
            table.add(*model, quantity, show(values[i]), *grown)
        fits = ("", f"under {MEMORY_LIMIT} GB", verdict(resident[i] < MEMORY_LIMIT * 1e9))
        table.add(*model, "resident", megabytes(resident[i]), *(fits if name == STRUCTURES[-1] else blank))
    return table


def memory(job: Job) -> tuple[int, int]:
    """Peak resident and allocated bytes, in that order since tracing takes memory of its own."""
    progress(f"  Memory of {job.tree['title']}")
    with worker(job) as call:
        call("solve")
        return call("peak_resident"), call("peak_allocated")


def megabytes(size: float) -> str:
    return f"{figure(size / 1e6)} MB"


def threads(rounds: int | None) -> Table:
    rounds = rounds or 3
    counts = sorted({1, 2, max(4, os.cpu_count() or 1)})
    note = (
        "Buckling factors, or all six displacements of nodes throughout the structure, must be equal to "
        f"the last bit. Best of {rounds}."
    )
    header = (
        "Model",
        "Analysis",
        *(f"Threads: {count}" for count in counts),
        "Values that differ",
        "Verdict",
    )
    table = Table("Threads", note, header)
    for name, kind in (("viaduct10", "linear"), ("viaduct10", "nonlinear"), ("bridge", "buckling")):
        job = workload(name, kind) if kind == "buckling" else with_displacements(workload(name, kind))
        timings = race([replace(job, threads=count) for count in counts], rounds)
        alone = timings[0].outputs
        differing = sum(any(other.outputs[key] != alone[key] for other in timings) for key in alone)
        times = (duration(timing.seconds) for timing in timings)
        table.add(name, kind, *times, f"{differing} of {len(alone)}", FAILED if differing else verdict(True))
    return table


def with_displacements(job: Job) -> Job:
    sag = job.tree["outputs"]["sag"]
    nodes = list(job.tree["nodes"])[::50]
    outputs = {
        f"{node}_{value}": sag | {"node": node, "value": value} for node in nodes for value in FREEDOMS
    }
    return replace(job, tree=job.tree | {"outputs": outputs})

"""A moving load's envelopes against one nonlinear solve by OpenSeesPy."""

from dataclasses import replace

from benchmarks.parts.scaling import megabytes, memory
from benchmarks.parts.speed import ROUNDS, nonlinear_setups
from benchmarks.tables import Table, at_most, duration, verdict
from benchmarks.timing import fastest, race, workload
from benchmarks.workloads import with_traffic

MEMORY_LIMIT = 1  # GB


def traffic(rounds: int | None) -> Table:
    solve, rounds = workload("bridge"), rounds or ROUNDS["bridge"]
    tree = with_traffic(solve.tree)
    job = replace(solve, tree=tree, warm_up=tree)
    systems, methods = nonlinear_setups("OpenSeesPy", "bridge")
    ours, *others = race([job, *map(solve.run_by, dict.fromkeys([*systems, *methods]))], rounds)
    theirs, (resident, _) = fastest(others), memory(job)
    note = (
        f"HS20 on one girder line: envelopes of all six forces at both ends of {ours.elements:,} elements "
        f"take {duration(ours.seconds)}. One nonlinear solve by OpenSeesPy at its fastest "
        f"({theirs.setup.method}) takes {duration(theirs.seconds)}. Best of {rounds}."
    )
    table = Table("Traffic: bridge", note, ("Check", "Measured", "Target", "Verdict"))
    table.add("Time over OpenSeesPy's", *at_most(ours.seconds / theirs.seconds, 1))
    fits = verdict(resident < MEMORY_LIMIT * 1e9)
    table.add("Peak resident memory", megabytes(resident), f"under {MEMORY_LIMIT} GB", fits)
    return table

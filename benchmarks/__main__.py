"""Time Intrados, an earlier release of it and its peers, and print Markdown tables.

Progress goes to standard error. The exit status is 1 if a program fails or answers disagree. A missed target
is only reported.
"""

import argparse
import os
import sys
from collections.abc import Callable
from functools import partial

from benchmarks.environment import BenchmarkError, hardware, peers_python, progress, versions
from benchmarks.parts import (
    accuracy,
    collapse,
    jobs,
    loss,
    scaling,
    shells,
    speed,
    startup,
    sweep,
    traffic,
    trains,
)
from benchmarks.tables import FAILED, Table

Part = Callable[[int | None], Table]

WITH_RELEASE: dict[str, Part] = {
    **{command: partial(jobs.jobs, command) for command in jobs.WORK},
    "small": jobs.small,
}
WITH_PEERS: dict[str, Part] = {
    **{name: partial(speed.nonlinear, name) for name in speed.NONLINEAR_TARGETS},
    "slab": shells.slab,
    **{f"collapse-{name}": partial(collapse.collapse, name) for name in collapse.BRIDGES},
    "linear": speed.linear,
    "p-delta": speed.p_delta,
    "traffic": traffic.traffic,
    "trains": trains.trains,
    "accuracy": accuracy.accuracy,
    "sweep": sweep.sweep,
}
PARTS: dict[str, Part] = {
    **WITH_RELEASE,
    **WITH_PEERS,
    "buckling": scaling.buckling,
    "loss": loss.loss,
    "growth": scaling.growth,
    "threads": scaling.threads,
    "startup": startup.startup,
}
GROUPS = {
    "jobs": list(WITH_RELEASE),
    "nonlinear": list(speed.NONLINEAR_TARGETS),
    "collapse": [f"collapse-{name}" for name in collapse.BRIDGES],
    "all": list(PARTS),
}


def read_arguments() -> tuple[list[str], int | None]:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    known = ", ".join([*GROUPS, *PARTS])
    parser.add_argument("parts", nargs="*", default=["all"], metavar="PART", help=f"any of: {known}")
    parser.add_argument("--rounds", type=int, help="timed runs of each program (default: to suit the model)")
    arguments = parser.parse_args()
    names = [name for part in arguments.parts for name in GROUPS.get(part, [part])]
    if unknown := [name for name in names if name not in PARTS]:
        parser.error(f"there is no part {unknown[0]!r}; choose from {known}")
    if arguments.rounds is not None and arguments.rounds < 1:
        parser.error("--rounds must be at least 1")
    return list(dict.fromkeys(names)), arguments.rounds


def heading(with_peers: bool) -> str:
    facts = [hardware(), versions(sys.executable, "intrados", "numba", "numpy", "scipy")]
    if with_peers:
        facts.append(versions(peers_python(), "OpenSeesPy", "xara", "PyNiteFEA"))
    if kernels := os.environ.get("OPENBLAS_CORETYPE"):
        facts.append(f"OpenBLAS is held to its {kernels} kernels")
    facts.append(
        "Each program runs in its own process, in turn with the others. Unless a table says otherwise it has "
        "one thread, and time runs from the model as a dict in memory to its outputs, after a warm-up."
    )
    return "# Benchmark\n\n" + "".join(f"- {fact}\n" for fact in facts)


def main() -> int:
    names, rounds = read_arguments()
    try:
        print(heading(any(name in WITH_PEERS for name in names)), flush=True)
    except BenchmarkError as error:
        progress(str(error))
        return 1
    failed = False
    for name in names:
        progress(f"Part: {name}")
        try:
            table = PARTS[name](rounds)
            print(table, flush=True)
            failed |= table.failed
        except BenchmarkError as error:
            print(f"## {name}\n\n{FAILED}\n\n```\n{str(error).strip()}\n```\n", flush=True)
            failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())

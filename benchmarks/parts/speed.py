"""Intrados against the peers on the same mesh."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass

from benchmarks.environment import progress
from benchmarks.programs import INTRADOS, PYNITE, Setup
from benchmarks.tables import FAILED, Table, at_least, duration, percent
from benchmarks.timing import AGREEMENT, Timing, fastest, race, workload
from benchmarks.tuning import PEERS, fastest_methods, fastest_systems

HEADER = (
    "Program",
    "Solver",
    "Iterations",
    "Time",
    "Answer differs by",
    "Time over Intrados's",
    "Target",
    "Verdict",
)
ROUNDS = {"rib": 21, "bridge": 5, "viaduct10": 2}
NONLINEAR_TARGETS = {
    "rib": {"OpenSeesPy": 10, "OpenSeesPy, tuned": 10},
    "bridge": {"OpenSeesPy": 20, "OpenSeesPy, tuned": 20, "xara, tuned": 25},
    "viaduct10": {"OpenSeesPy": 20, "OpenSeesPy, tuned": 20},
}
GOAL = 50
# The viaduct repeats the bridge, and trying every solver on it would take ten times as long.
TRIAL_MODELS = {"viaduct10": "bridge"}


@dataclass(frozen=True)
class Rival:
    """A row of a table: the fastest of its setups stands for it."""

    name: str
    setups: Sequence[Setup]
    target: float | None = None


def nonlinear(name: str, rounds: int | None) -> Table:
    note = (
        "Ten equal load steps, `elasticBeamColumn` with the corotational transformation. Each peer has its "
        "fastest linear solver, with full Newton iterations; *tuned* adds its fastest algorithm and "
        f"transformation. The goal beyond the target is {GOAL} times the faster peer."
    )
    rivals = []
    for peer in PEERS:
        systems, methods = nonlinear_setups(peer, TRIAL_MODELS.get(name, name))
        for rival, setups in ((peer, systems), (f"{peer}, tuned", methods)):
            rivals.append(Rival(rival, setups, NONLINEAR_TARGETS[name].get(rival)))
    table = Table(f"Nonlinear: {name}", note, HEADER)
    compare(table, name, "nonlinear", rivals, rounds)
    return table


@functools.cache
def nonlinear_setups(peer: str, name: str) -> tuple[list[Setup], list[Setup]]:
    job, rounds = workload(name), 9 if name == "rib" else 1
    systems = fastest_systems(peer, job, rounds)
    return systems, fastest_methods(systems, job, rounds)


def linear(rounds: int | None) -> Table:
    table = Table(
        "Linear: bridge", "One load case. OpenSeesPy and xara each have their fastest solver.", HEADER
    )
    job = workload("bridge", "linear")
    rivals = [
        Rival(peer, fastest_systems(peer, job, 3), 1 if peer == "OpenSeesPy" else None) for peer in PEERS
    ]
    compare(table, "bridge", "linear", [*rivals, Rival("PyNite", [PYNITE], 30)], rounds)
    return table


def p_delta(rounds: int | None) -> Table:
    note = "PyNite's P-delta analysis, in one step, against the ten nonlinear steps of Intrados."
    table = Table("P-delta: bridge", note, HEADER)
    compare(table, "bridge", "nonlinear", [Rival("PyNite", [PYNITE])], rounds)
    return table


def compare(table: Table, name: str, kind: str, rivals: list[Rival], rounds: int | None) -> None:
    job, rounds = workload(name, kind), rounds or ROUNDS[name]
    setups = list(dict.fromkeys([INTRADOS, *(setup for rival in rivals for setup in rival.setups)]))
    progress(f"  Timing {len(setups)} setups on {name}, {rounds} times each")
    timings = dict(zip(setups, race([job.run_by(setup) for setup in setups], rounds), strict=True))
    ours = timings[INTRADOS]
    table.note += f" {timings[setups[-1]].elements:,} elements; best of {rounds}."
    table.add("Intrados", *describe(ours), "", "", "", "")
    for rival in rivals:
        theirs = fastest([timings[setup] for setup in rival.setups])
        difference, ratio = ours.difference(theirs.outputs), theirs.seconds / ours.seconds
        cells = at_least(ratio, rival.target)
        judged = cells if difference <= AGREEMENT else ("", cells[1], FAILED)
        table.add(rival.name, *describe(theirs), percent(difference), *judged)


def describe(timing: Timing) -> tuple[str, str, str]:
    return timing.setup.method, str(timing.iterations or ""), duration(timing.seconds)

"""The time that each program needs to get the steel arch right, on the coarsest mesh that will do."""

from collections.abc import Callable
from dataclasses import replace

from benchmarks import steel_arch
from benchmarks.environment import progress
from benchmarks.programs import INTRADOS, PYNITE, Setup
from benchmarks.tables import FAILED, Table, duration, figure, percent
from benchmarks.timing import Job, Timing, fastest, race, worker
from benchmarks.tuning import PEERS, fastest_methods, fastest_systems
from benchmarks.workloads import Tree

ACCURACY = 0.001
POLYGONS = range(4, 129, 4)
CURVES = range(1, 65)


def accuracy(rounds: int | None) -> Table:
    rounds = rounds or 21
    expected = steel_arch.expected()
    rows = entrants(expected)
    timings = iter(race([job for jobs in rows.values() for job in jobs], rounds))
    best = {name: fastest([next(timings) for _ in jobs]) for name, jobs in rows.items()}
    note = (
        f"The time to get every force, moment and deflection of `{steel_arch.FILE.name}` within "
        f"{ACCURACY:.1%}, in its linear and both its nonlinear analyses. The peers have plane elements, "
        "one load step, their coarsest sufficient mesh and their fastest method; finding those is not "
        "timed. None has a buckling analysis, so the buckling factors have a row of their own. "
        f"Best of {rounds}."
    )
    header = ("Program", "Solver", "Elements", "Largest error", "Time", "Time over the first row's")
    table = Table("Equal accuracy", note, header)
    ours = next(iter(best.values()))
    for name, timing in best.items():
        error = timing.difference(expected)
        # P-delta is an approximation that no mesh mends, so it is no fault of the run if PyNite falls short.
        short = "never accurate enough" if timing.setup == PYNITE else FAILED
        ratio = figure(timing.seconds / ours.seconds) if error <= ACCURACY else short
        table.add(
            name, timing.setup.method, str(timing.elements), percent(error), duration(timing.seconds), ratio
        )
    return table


def entrants(expected: dict[str, float]) -> dict[str, list[Job]]:
    """For each row, the jobs of which the fastest counts."""
    automatic, whole = steel_arch.curved(), steel_arch.curved(buckling=True)
    rows = {
        "Intrados, choosing its mesh": [Job(INTRADOS, automatic, automatic)],
        "Intrados, coarsest mesh": [coarsest(INTRADOS, steel_arch.curved, CURVES, expected)],
        "Intrados, choosing its mesh, with buckling": [Job(INTRADOS, whole, whole)],
    }
    for peer in PEERS:
        job = coarsest(Setup(peer, "BandSPD", "RCM"), steel_arch.polygon, POLYGONS, expected)
        job = replace(job, judge=job.setup)
        rows[peer] = [job.run_by(setup) for setup in fastest_methods(fastest_systems(peer, job, 9), job, 9)]
    return rows | {"PyNite, P-delta": [coarsest(PYNITE, steel_arch.polygon, POLYGONS, expected)]}


def coarsest(setup: Setup, mesh: Callable[[int], Tree], divisions: range, expected: dict[str, float]) -> Job:
    """The coarsest mesh that is accurate along with every finer one, so that luck does not count.

    If even the finest falls short, that is the one returned.
    """
    progress(f"  Looking for {setup.program}'s coarsest mesh")
    tree = mesh(divisions[-1])
    with worker(Job(setup, tree, tree)) as call:
        for trial in map(mesh, reversed(divisions)):
            call("hold", trial)
            if Timing(setup, **call("solve")).difference(expected) > ACCURACY:
                break
            tree = trial
    return Job(setup, tree, tree)

"""The fastest ways to run OpenSeesPy and xara on a model, found by trying them."""

from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from itertools import product
from statistics import median

from benchmarks.environment import BenchmarkError, progress
from benchmarks.programs import Setup
from benchmarks.tables import duration
from benchmarks.timing import AGREEMENT, Job, take_turns, worker

PEERS = ("OpenSeesPy", "xara")
# The sparse systems order the equations themselves.
SYSTEMS = (
    ("BandSPD", "RCM"),
    ("BandGeneral", "RCM"),
    ("ProfileSPD", "RCM"),
    ("SparseSYM", "Plain"),
    ("SparseGeneral", "Plain"),
    ("UmfPack", "Plain"),
    ("Mumps", "Plain"),
)
ALGORITHMS = ("Newton", "ModifiedNewton", "KrylovNewton")
TRANSFORMATIONS = {"OpenSeesPy": ("Corotational",), "xara": ("Corotational", "Corotational02")}
FINALISTS = 2  # a trial is short and noisy, so its runner-up is timed in earnest too


def fastest_systems(peer: str, job: Job, rounds: int) -> list[Setup]:
    """The best linear solvers, with full Newton iterations and the standard transformation."""
    return finalists([Setup(peer, *system) for system in SYSTEMS], job, rounds)


def fastest_methods(systems: list[Setup], job: Job, rounds: int) -> list[Setup]:
    """The best of those solvers when the algorithm and the transformation are free as well."""
    choices = product(systems, ALGORITHMS, TRANSFORMATIONS[systems[0].program])
    return finalists([replace(setup, algorithm=a, transformation=t) for setup, a, t in choices], job, rounds)


def finalists(setups: Iterable[Setup], job: Job, rounds: int) -> list[Setup]:
    workers, failure = [], None
    with ExitStack() as stack:
        for setup in setups:
            try:
                call = stack.enter_context(worker(job.run_by(setup)))
                call("solve")
                workers.append((setup, call))
            except BenchmarkError as error:
                failure = error
                progress(f"  {setup.program} with {setup.method}: does not solve it")
        if not workers:
            raise BenchmarkError(f"No solver worked. The last: {failure}")
        timings = take_turns(workers, rounds)
    for timing in timings:
        progress(f"  {timing.setup.program} with {timing.setup.method}: {duration(timing.seconds)}")
    # A solver can be quick and wrong without a word, as xara's SparseSYM is.
    usual = {name: median(timing.outputs[name] for timing in timings) for name in timings[0].outputs}
    right = [timing for timing in timings if timing.difference(usual) <= AGREEMENT]
    if not right:
        raise BenchmarkError(f"{timings[0].setup.program}'s solvers disagree with each other.")
    return [timing.setup for timing in sorted(right, key=lambda timing: timing.seconds)[:FINALISTS]]

"""The fastest ways to run OpenSeesPy and xara on a model, found by trying them."""

from collections.abc import Iterable
from contextlib import ExitStack
from dataclasses import replace
from itertools import product
from statistics import median

from benchmarks.environment import BenchmarkError, progress
from benchmarks.programs import Setup
from benchmarks.tables import duration
from benchmarks.timing import AGREEMENT, Call, Job, Timing, TooSlowError, race, take_turns, worker

PEERS = ("OpenSeesPy", "xara")
# The sparse systems order the equations themselves. Those that are often quickest come first, so that the
# others can be stopped early.
SYSTEMS = (
    ("SparseSYM", "Plain"),
    ("BandSPD", "RCM"),
    ("ProfileSPD", "RCM"),
    ("UmfPack", "Plain"),
    ("Mumps", "Plain"),
    ("SparseGeneral", "Plain"),
    ("BandGeneral", "RCM"),
)
ALGORITHMS = ("Newton", "ModifiedNewton", "KrylovNewton")
TRANSFORMATIONS = {"OpenSeesPy": ("Corotational",), "xara": ("Corotational", "Corotational02")}
FINALISTS = 2  # a trial is short and noisy, so its runner-up is timed in earnest too
PATIENCE = 2  # times the best trial so far, after which a setup is dropped
GRACE = 0.25  # seconds more, for noise and for the work that is not timed


def fastest_systems(peer: str, job: Job, rounds: int) -> list[Setup]:
    """The best linear solvers, with full Newton iterations and the standard transformation."""
    return finalists([Setup(peer, *system) for system in SYSTEMS], job, rounds)


def fastest_methods(systems: list[Setup], job: Job, rounds: int) -> list[Setup]:
    """The best of those solvers when the algorithm and the transformation are free as well."""
    choices = product(systems, ALGORITHMS, TRANSFORMATIONS[systems[0].program])
    return finalists([replace(setup, algorithm=a, transformation=t) for setup, a, t in choices], job, rounds)


def trials(setups: Iterable[Setup], job: Job, stack: ExitStack) -> list[tuple[Timing, Call]]:
    """One run of each setup that works and keeps pace. Only a right answer sets the pace."""
    reference = race([job.run_by(job.judge)], 1)[0].outputs
    found: list[tuple[Timing, Call]] = []
    failure = None
    for setup in setups:
        right = [timing.seconds for timing, _ in found if timing.difference(reference) <= AGREEMENT]
        try:
            call = stack.enter_context(worker(job.run_by(setup)))
            reply = call("solve", within=PATIENCE * min(right) + GRACE if right else None)
            found.append((Timing(setup, **reply), call))
        except TooSlowError:
            progress(f"  {setup.program} with {setup.method}: over {PATIENCE} times the best")
        except BenchmarkError as error:
            failure = error
            progress(f"  {setup.program} with {setup.method}: does not solve it")
    if not found:
        raise BenchmarkError(f"No solver worked. The last: {failure}")
    # A solver can be quick and wrong without a word, as xara's SparseSYM is. If none agrees with the judge,
    # the usual answer stands, and the table shows the difference.
    if not any(timing.difference(reference) <= AGREEMENT for timing, _ in found):
        reference = {name: median(timing.outputs[name] for timing, _ in found) for name in reference}
    return [(timing, call) for timing, call in found if timing.difference(reference) <= AGREEMENT]


def finalists(setups: Iterable[Setup], job: Job, rounds: int) -> list[Setup]:
    """With one round, the trial itself is the timing."""
    with ExitStack() as stack:
        found = trials(setups, job, stack)
        timings = [timing for timing, _ in found]
        if rounds > 1:
            timings = take_turns([(timing.setup, call) for timing, call in found], rounds)
    if not timings:
        raise BenchmarkError("A peer's solvers disagree with each other.")
    for timing in timings:
        progress(f"  {timing.setup.program} with {timing.setup.method}: {duration(timing.seconds)}")
    return [timing.setup for timing in sorted(timings, key=lambda timing: timing.seconds)[:FINALISTS]]

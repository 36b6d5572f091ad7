"""A tied arch with a slab, against OpenSeesPy on the same mesh."""

from benchmarks.programs import INTRADOS
from benchmarks.tables import FAILED, Table, at_least, at_most, duration, percent
from benchmarks.timing import Job, fastest, race, worker
from benchmarks.tuning import fastest_methods, fastest_systems
from benchmarks.workloads import tied_arch

TARGET, MEGABYTES, AGREEMENT = 10, 600, 0.01


def slab(rounds: int | None) -> Table:
    note = (
        "Ten equal load steps. OpenSeesPy has the corotational `ASDShellQ4` and its fastest linear solver, "
        "with full Newton iterations; *tuned* adds its fastest algorithm. Both are chosen on a mesh of a "
        "fifth as many shells. The answers are a tie's sag, a rib's sway and a bearing's travel."
    )
    table = Table("Nonlinear: tied arch with 5,000 shells", note, ("Measure", "Value", "Target", "Verdict"))
    small = tied_arch(4, 2, 2)
    job, trial = Job(INTRADOS, tied_arch(), small), Job(INTRADOS, tied_arch(25, 4, 10), small)
    systems = fastest_systems("OpenSeesPy", trial, 1)
    rivals = {"OpenSeesPy": systems, "OpenSeesPy, tuned": fastest_methods(systems, trial, 1)}
    setups = list(dict.fromkeys([INTRADOS, *(one for own in rivals.values() for one in own)]))
    timings = dict(zip(setups, race([job.run_by(one) for one in setups], rounds or 1), strict=True))
    ours = timings[INTRADOS]
    table.add(f"Time of Intrados, {ours.iterations} iterations", duration(ours.seconds), "", "")
    for name, own in rivals.items():
        best = fastest([timings[one] for one in own])
        table.add(
            f"Time of {name}: {best.setup.method}, {best.iterations} iterations",
            duration(best.seconds),
            "",
            "",
        )
        table.add("Over that of Intrados", *at_least(best.seconds / ours.seconds, TARGET))
        differs = best.difference(ours.outputs)
        table.add(
            "Answers differ by",
            percent(differs),
            f"at most {AGREEMENT:.0%}",
            "met" if differs <= AGREEMENT else FAILED,
        )
    with worker(job) as call:
        call("solve")
        table.add(
            "Peak memory of Intrados's process", *at_most(call("peak_resident") / 1e6, MEGABYTES, " MB")
        )
    return table

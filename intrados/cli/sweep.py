"""`intrados sweep`"""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from intrados.cli.common import NO_ANSWER, File, Settings, assignments, option, read, reported, warn
from intrados.errors import wrong_input
from intrados.saving import on_termination

if TYPE_CHECKING:
    from intrados.api import Model
    from intrados.studies.cases import Cases
    from intrados.studies.journal import Journal
    from intrados.studies.plan import Plan
    from intrados.studies.worker import Worker

INTERRUPTED = 130
_EARLY = 3  # workers started before it is known whether there are cases enough for them

Varied = Annotated[
    list[str] | None, option("NAME=VALUES", "A list, 6,7,8, or start:stop:count. May be repeated.")
]
Table = Annotated[Path | None, option("CSV", "Take the cases from a table.")]
Hypercube = Annotated[int | None, option("COUNT", "A Latin hypercube, with each --vary as NAME=LOW:HIGH.")]
Seed = Annotated[int | None, option("N", "Of the hypercube. Default 0.")]
Out = Annotated[
    Path | None, option("CSV", "Save the table, or resume it. Otherwise it is printed.", "--output", "-o")
]
Picture = Annotated[Path | None, option("FILE", "Draw the outputs, as SVG, PNG or PDF.")]
Curves = Annotated[list[str] | None, option("OUTPUT", "Draw only this output's curves. May be repeated.")]
Contour = Annotated[str | None, option("OUTPUT", "Draw this output's map over two parameters.")]
Workers = Annotated[int | None, option("N", "Default: one for each core.")]
Scheduler = Annotated[str | None, option("ADDRESS", "Run on the Dask cluster at this address.")]


def sweep(
    file: File,
    vary: Varied = None,
    cases: Table = None,
    hypercube: Hypercube = None,
    seed: Seed = None,
    settings: Settings = None,
    out: Out = None,
    figure: Picture = None,
    curve: Curves = None,
    contour: Contour = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
) -> None:
    """Solve a model for many values of its parameters, with a row for each case.

    Exit status: 0 finished; 2 the input is wrong; 3 no case has a result; 130 interrupted.
    """
    with reported(file), _head_start(1 if scheduler else workers) as started, ExitStack() as stack:
        from intrados.studies.cases import plan_of

        chosen = _cases(varied(vary), cases, hypercube, seed)
        model = read(file, settings)
        plan = plan_of(chosen, model)
        refuse_set_and_varied(settings, [column.name for column in plan.columns])
        draw = _drawing(model, plan, figure, curve, contour)
        warn(plan.warnings)
        from intrados.studies.sweeping import fill, table_file

        table = Path(stack.enter_context(table_file(out)))
        try:
            with on_termination(partial(_say_interrupted, out)):
                journal = fill(
                    model, plan, table, workers=workers, scheduler=scheduler, progress=True, started=started
                )
        except KeyboardInterrupt:
            _say_interrupted(out)
            raise typer.Exit(INTERRUPTED) from None
        if not out:
            with table.open(encoding="utf-8-sig") as lines:
                for line in lines:
                    typer.echo(line, nl=False)
        _sum_up(journal, out)
        if journal.failed.count == plan.count:
            raise typer.Exit(NO_ANSWER)
        draw(table)


def _say_interrupted(out: Path | None) -> None:
    kept = f"{out} has the finished rows; the same command resumes" if out else "use -o to keep rows"
    typer.echo(f"interrupted: {kept}", err=True)


def varied(options: list[str] | None, example: str = "rise=50:90:5") -> dict[str, str]:
    return assignments("--vary", options, f"give a name and its values, such as --vary {example}")


def refuse_set_and_varied(settings: list[str] | None, names: list[str]) -> None:
    for setting in settings or ():
        if (name := setting.partition("=")[0].strip()) in names:
            raise wrong_input(f"{name} is both set and varied; remove its --set")


@contextmanager
def _head_start(workers: int | None) -> Iterator[list["Worker"]]:
    """Workers that import the solver while this process does."""
    from intrados.studies.worker import ONE_THREAD, Worker, cores

    started: list[Worker] = []
    added = [name for name in ONE_THREAD if name not in os.environ]
    try:
        # A BLAS that starts a thread for each core keeps them spinning while the workers are starting.
        os.environ.update({name: ONE_THREAD[name] for name in added})
        with suppress(OSError):  # the sweep tries again, and says why it cannot
            started.extend(Worker() for _ in range(min((workers or cores()) - 1, _EARLY)))
        yield started
    finally:
        for name in added:
            del os.environ[name]
        for worker in started:
            worker.close()


def _cases(values: dict[str, str], table: Path | None, count: int | None, seed: int | None) -> "Cases":
    if seed is not None and count is None:
        raise wrong_input("--seed is only for --hypercube; remove it")
    if table and (values or count is not None):
        raise wrong_input(
            "--cases gives every case; remove --vary and --hypercube, or add columns to the table"
        )
    if not (table or values):
        raise wrong_input("say what to vary, as in --vary rise=50:90:5, or give a table with --cases")
    from intrados.studies import cases

    if table:
        return cases.table(table)
    return cases.grid(values) if count is None else cases.hypercube(values, count, seed=seed or 0)


def _drawing(
    model: "Model", plan: "Plan", figure: Path | None, curves: list[str] | None, contour: str | None
) -> Callable[[Path], None]:
    """Checks the options before the sweep, and returns what draws its table afterwards."""
    if not figure:
        if curves or contour:
            raise wrong_input("--curve and --contour need a file to draw in; add --figure out.svg")
        return lambda table: None
    from intrados.output import figures
    from intrados.output.destination import destination
    from intrados.output.figures.choices import one_of
    from intrados.output.figures.files import SUFFIXES, save
    from intrados.studies.result import read

    destination(model, figure, SUFFIXES)
    if curves and contour:
        raise wrong_input(
            "a figure has curves or a map; keep --curve or --contour, and run again for the other"
        )
    for name in curves or ():
        one_of("--curve", name, model.outputs)
    if contour is None:
        return lambda table: save(figures.curves(read(table), curves), figure)
    one_of("--contour", contour, model.outputs)
    if (count := sum(min(one.numbers) < max(one.numbers) for one in plan.columns)) != 2:
        raise wrong_input(f"--contour needs two parameters that vary, not {count}; use --curve")
    return lambda table: save(figures.contours(read(table), contour), figure)


def _sum_up(journal: "Journal", out: Path | None) -> None:
    total, failed = journal.saved, journal.failed.count
    if out:
        earlier = f" ({journal.found:,} from before)" if journal.found else ""
        typer.echo(f"{out}: {total:,} case{'s' * (total != 1)}{earlier}, {total - failed:,} solved")
    for tally, what in ((journal.failed, "no result"), (journal.warned, "warnings")):
        if tally.count:
            share = f"{tally.count:,} of {total:,} cases {'has' if tally.count == 1 else 'have'} {what}"
            warn((f"{share}; case {tally.case + 1}: {tally.text}",))

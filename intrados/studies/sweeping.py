"""A sweep, from its cases to its finished table."""

import tempfile
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from numbers import Integral
from pathlib import Path
from typing import TYPE_CHECKING

from intrados.api import _checked
from intrados.errors import Fault, ModelError, wrong_input
from intrados.model import Model
from intrados.model.wording import shown
from intrados.saving import Destination, on_termination
from intrados.studies.backlog import Backlog
from intrados.studies.cases import Cases, plan_of
from intrados.studies.journal import Journal
from intrados.studies.local import LocalSweep
from intrados.studies.meter import Meter
from intrados.studies.plan import Plan, model_digest
from intrados.studies.solving import CaseRow
from intrados.studies.stored import LAST_COLUMNS, Record
from intrados.studies.values import output_units
from intrados.studies.worker import Worker, cores

if TYPE_CHECKING:
    from intrados.studies.result import Sweep

MAX_WORKERS = 1024
_BUSY = 16  # with more workers than this, feeding them is work enough


def sweep(
    model: Model,
    cases: Cases,
    file: Destination | None = None,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
) -> "Sweep":
    """Solve the model for every case. One that is invalid or has no answer becomes a row with its reason.

    Rows are saved in the CSV `file` as they finish, and the same call resumes there. The work goes to
    `workers` processes, by default one for each core, or to the Dask cluster at the address `scheduler`.
    """
    from intrados.studies.result import read

    if not isinstance(cases, Cases):
        raise wrong_input(f"the cases must come from grid, hypercube or table, and not be {shown(cases)}")
    plan = plan_of(cases, _checked(model))
    for warning in plan.warnings:
        warnings.warn(warning, stacklevel=2)
    with table_file(file) as table:
        fill(model, plan, table, workers=workers, scheduler=scheduler, progress=progress, started=[])
        return read(table)


@contextmanager
def table_file(file: Destination | None) -> Iterator[Destination]:
    """The file that is named, or else a temporary one."""
    if file is not None:
        yield file
        return
    folder = tempfile.TemporaryDirectory()
    with on_termination(folder.cleanup), folder:
        yield Path(folder.name, "sweep.csv")


def _record(model: Model, plan: Plan) -> Record:
    parameters, outputs = {one.name: one.unit for one in plan.columns}, output_units(model)
    faults = [
        Fault((table, name), "the sweep's table has another column of this name; rename this one")
        for table, names, taken in (("parameters", parameters, ()), ("outputs", outputs, parameters))
        for name in names
        if name in LAST_COLUMNS or name in taken
    ]
    if not outputs:
        faults.append(Fault(("outputs",), "a sweep records the model's outputs, and it has none; add some"))
    if faults:
        raise ModelError(faults, model.file)
    return Record(model.title, parameters, outputs, plan.count, model_digest(model), plan.digest())


def _worker_count(workers: object, scheduler: str | None) -> int:
    if workers is None:
        return cores()
    if scheduler is not None:
        raise wrong_input("a cluster has its own workers; give a number of workers or a scheduler, not both")
    if isinstance(workers, bool) or not isinstance(workers, Integral) or not 0 < int(workers) <= MAX_WORKERS:
        raise wrong_input(f"workers must be a whole number from 1 to {MAX_WORKERS}, not {shown(workers)}")
    return int(workers)


def fill(
    model: Model,
    plan: Plan,
    file: Destination,
    *,
    workers: int | None,
    scheduler: str | None,
    progress: bool,
    started: list[Worker],
) -> Journal:
    """Completes the table, holding none of its rows. Workers that it uses are taken out of `started`."""
    count = _worker_count(workers, scheduler)
    names = "".join(
        [*model.nodes, *model.members, *model.plates, *model.cases, *model.analyses, *model.materials]
    )
    journal = Journal(file, _record(model, plan), plan, accents=not names.isascii())
    meter = Meter(plan.count, progress)

    def save(rows: list[CaseRow]) -> None:
        journal.save(rows)
        meter.show(journal.saved, journal.failed.count)

    with ExitStack() as stack:
        if scheduler is not None:
            from intrados.studies.cluster import ClusterSweep, connected

            client = stack.enter_context(connected(scheduler))
        stack.enter_context(journal.writing())
        stack.callback(meter.erase)
        backlog = Backlog(journal.missing(), plan.count - journal.saved, plan.parameters, save)
        if backlog.unsaved:
            meter.show(journal.saved, journal.failed.count)
            if scheduler is not None:
                ClusterSweep(model, backlog, meter.say, client).run()
            else:
                # It may be a case that ended the last attempt, so this time only workers are put at risk.
                here = count <= _BUSY and (count == 1 or not journal.resumed)
                LocalSweep(model, backlog, meter.say, started).run(count, here)
    return journal

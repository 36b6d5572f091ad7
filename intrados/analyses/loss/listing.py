"""A survey as tables, as JSON and as tidy rows."""

from collections.abc import Iterator

from intrados.analyses.job import Job
from intrados.analyses.loss.survey import Survey
from intrados.analyses.loss.updates import INTACT
from intrados.analyses.loss.watches import REMAINING, Found, Watch
from intrados.analyses.result import Rows, Tree
from intrados.analyses.table import Cell, Table, without_idle
from intrados.analyses.traffic.moving import position_words
from intrados.model import Loss
from intrados.model.model import unit_label


def member_name(survey: Survey, found: Found) -> str | None:
    return survey.solver.structure.members.names[found.member] if found.member >= 0 else None


def place_words(survey: Survey, found: Found) -> str | None:
    """A bar's force is much the same all along it."""
    name = member_name(survey, found)
    whole = found.at is None or survey.solver.structure.members.axial_only[found.member]
    return name if whole else f"{name} at {found.at:.3f}"


def _ratio(survey: Survey, found: Found) -> float | None:
    """Of the force in a remaining member to its greatest in the intact structure."""
    before = survey.before.get(found.member)
    return found.value / before if before else None


def _force_before(survey: Survey, loss: int) -> float:
    return survey.before[int(survey.solver.lost[loss])]


def _theory(job: Job[Loss], survey: Survey) -> str:
    order = "Second" if job.spec.nonlinear else "First"
    words = f"{order} order, with an amplification of {survey.solver.amplification:g}."
    return words + " Each value has the traffic where it does most harm." * bool(job.spec.traffic)


def each_loss(job: Job[Loss], survey: Survey) -> Table:
    model, solver = job.model, survey.solver
    others = {words: watch for words, watch in survey.standard.items() if words != REMAINING}
    found = [survey.each(watch) for watch in (survey.standard[REMAINING], *others.values())]
    rows: list[list[Cell]] = []
    for loss in (INTACT, *survey.losses):
        row: list[Cell] = (
            ["none", None] if loss == INTACT else [solver.names[loss], _force_before(survey, loss)]
        )
        remaining, *rest = (each[loss] for each in found)
        if remaining:
            row += [
                member_name(survey, remaining),
                remaining.value,
                None if loss == INTACT else _ratio(survey, remaining),
            ]
        else:
            row += ["collapse" if loss in solver.failures else None, None, None]
        rows.append(row + [one.value if one else None for one in rest])
    force = unit_label("N", model.units)
    columns = ["lost", f"its N [{force}]", "worst left", f"N [{force}]", "ratio"]
    columns += [f"{words} [{unit_label(watch.value, model.units)}]" for words, watch in others.items()]
    note = f"{_theory(job, survey)} The ratio is to that member's worst force with none lost."
    note += " Above and below are the beams at the members' upper and lower ends."
    if solver.cables_change:
        note += " The traffic changes which cables are slack. The losses that come near to governing are"
        note += " searched as a moving analysis is; the others more briefly, and they may be a little low."
    return without_idle(Table(f"Members lost: {job.name}", columns, rows, note), 2)


def _watched(job: Job[Loss], survey: Survey) -> Iterator[tuple[str, Watch, str | None]]:
    """The name of each value, its watch, and the member that it names as lost."""
    yield from ((words, watch, None) for words, watch in survey.standard.items())
    yield from ((name, survey.outputs[name], output.lost) for name, output in job.outputs.items())


def governing(job: Job[Loss], survey: Survey) -> Table:
    solver, rows = survey.solver, list[list[Cell]]()
    for name, watch, lost in _watched(job, survey):
        if worst := survey.worst_survived(watch, lost):
            (loss, found), intact = worst, survey.each(watch, lost)[INTACT]
            lanes = [position_words(one, len(solver.routes) > 1) for one in found.placements]
            values = [intact.value if intact else None, found.value, unit_label(watch.value, job.model.units)]
            rows.append(
                [name, solver.names[loss], place_words(survey, found), *values, lanes[0] if lanes else None]
            )
            rows += [[None] * 6 + [lane] for lane in lanes[1:]]
    note = "Intact is the worst of the same value with no member lost."
    note += " Positions are from the start of the lane." * bool(job.spec.traffic)
    if solver.failures:
        note += " These are among the losses that the structure survives. "
        note += " ".join(f"W{str(error)[1:]}." for _, error in sorted(solver.failures.items())[:3])
    columns = ["value", "lost", "where", "intact", "damaged", "unit", "governing load"]
    return without_idle(Table(f"Governing losses: {job.name}", columns, rows, note), 2)


def outputs_by_loss(job: Job[Loss], survey: Survey) -> Table:
    found = [survey.each(watch) for watch in survey.outputs.values()]
    rows: list[list[Cell]] = []
    for loss, name in zip((INTACT, *survey.losses), ("none", *survey.solver.names), strict=True):
        rows.append([name, *(one.value if (one := each[loss]) else None for each in found)])
    units = (unit_label(watch.value, job.model.units) for watch in survey.outputs.values())
    columns = ["lost", *(f"{name} [{unit}]" for name, unit in zip(survey.outputs, units, strict=True))]
    return Table(f"Outputs with each member lost: {job.name}", columns, rows, _theory(job, survey))


def _found_tree(survey: Survey, found: Found | None) -> Tree | None:
    return found and {"value": found.value, "member": member_name(survey, found), "at": found.at}


def tree(job: Job[Loss], survey: Survey) -> Tree:
    solver, standard = survey.solver, {words: survey.each(watch) for words, watch in survey.standard.items()}
    losses: Tree = {}
    for loss, name in enumerate(solver.names):
        remaining, error = standard[REMAINING][loss], solver.failures.get(loss)
        losses[name] = {
            "force": _force_before(survey, loss),
            "failure": str(error) if error else None,
            "ratio": remaining and _ratio(survey, remaining),
            "worst": {words: _found_tree(survey, each[loss]) for words, each in standard.items()},
        }
    worst: Tree = {}
    for name, watch, lost in _watched(job, survey):
        if one := survey.worst_survived(watch, lost):
            intact, placements = (
                survey.each(watch, lost)[INTACT],
                [each._asdict() for each in one.found.placements],
            )
            worst[name] = {"lost": solver.names[one.loss], **(_found_tree(survey, one.found) or {})}
            worst[name] |= {"intact": intact and intact.value, "placements": placements}
    return {"amplification": solver.amplification, "losses": losses, "governing": worst}


def rows(job: Job[Loss], survey: Survey) -> Iterator[Rows]:
    """A row for each value and each loss. `lost` is empty for the intact structure."""
    solver = survey.solver
    for name, watch, _ in _watched(job, survey):
        unit = unit_label(watch.value, job.model.units)
        for loss, found in survey.each(watch).items():
            lost = None if loss == INTACT else solver.names[loss]
            figures = _found_tree(survey, found) or dict.fromkeys(("value", "member", "at"))
            force = None if loss == INTACT else _force_before(survey, loss)
            yield {
                "output": name,
                "lost": lost,
                "lost_force": force,
                **figures,
                "unit": unit,
                "survives": int(loss not in solver.failures),
            }

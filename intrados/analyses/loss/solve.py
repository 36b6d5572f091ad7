"""Solves every loss, for the outputs and for the values that are always given."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from intrados.analyses.job import Job, Vetting
from intrados.analyses.linear.solve import LARGE_ROTATION
from intrados.analyses.loss.first_order import FirstOrderLosses
from intrados.analyses.loss.result import LossResult
from intrados.analyses.loss.solver import LossSolver, moving_job
from intrados.analyses.loss.survey import Survey
from intrados.analyses.loss.watches import DEFLECTION
from intrados.analyses.traffic import lanes_of
from intrados.analyses.traffic.setup import vet_lanes
from intrados.errors import Fault, ModelError
from intrados.model import Lane, Loss
from intrados.model.wording import few, shown


def _why_not(job: Job[Loss], name: str) -> str:
    """The words for a member that cannot be lost as a whole, between two nodes."""
    structure = job.structure
    members, m = structure.members, structure.members.index[name]
    own = structure.skeleton.segments.member == m
    if m in members.stretches:
        return "is only partly built at that stage"
    if own.sum() > 1 or (structure.layout.shells and structure.seams[0][own].any()):
        return "has a node, a hinge or a plate between its ends"
    if job.spec.nonlinear and not job.spec.traffic:
        return ""
    if members.flexural[m] and "axial" in job.spec.neglect:
        return 'is a beam that neglect = ["axial"] makes rigid'
    if members.warps[m] and "warping" not in job.spec.neglect:
        joints = structure.warping.joint[own][0]
        shared = np.isin(
            structure.warping.joint[~own & members.warps[structure.skeleton.segments.member]], joints
        )
        if shared.any() or structure.warping.held[joints].any():
            return "passes a bimoment on at an end"
    return ""


def _vet_members(job: Job[Loss]) -> None:
    place, names = ("analyses", job.name, "members"), job.model.members_in(job.spec.members)
    for name in names:
        job.structure.refuse_absent("member", name, place)
    reasons = {name: _why_not(job, name) for name in names}
    if moving := moving_job(job):
        lanes = (lane.members if isinstance(lane, Lane) else lane for _, lane in lanes_of(moving.spec))
        loaded = job.model.members_in(name for lane in lanes for name in lane)
        reasons |= {name: f"carries a lane of {shown(moving.name)}" for name in names if name in loaded}
    faults = []
    for why in filter(None, dict.fromkeys(reasons.values())):
        cause = f"member {few([one for one in names if reasons[one] == why])} {why}, so it cannot be lost"
        faults.append(Fault(place, f"{cause} here; leave it out, or `remove` it in a stage"))
    if faults:
        raise ModelError(faults)


def vet(job: Job[Loss]) -> Vetting:
    yield partial(_vet_members, job)
    if moving := moving_job(job):
        yield partial(vet_lanes, moving)


def _with_lost(names: list[str]) -> str:
    return f"with {'any one of ' * (len(names) > 1)}{few(names)} lost"


def _too_far(survey: Survey) -> list[str]:
    """The members whose loss moves the structure by over a tenth of its size."""
    solver, found = survey.solver, survey.each(survey.standard[DEFLECTION])
    limit = LARGE_ROTATION * solver.structure.size
    return [solver.names[loss] for loss in survey.losses if (one := found[loss]) and abs(one.value) > limit]


def _warnings(job: Job[Loss], survey: Survey) -> Iterator[str]:
    solver = survey.solver
    if not job.spec.nonlinear and (far := _too_far(survey)):
        cause = f"{_with_lost(far)}, the structure moves by over a tenth of its size"
        yield f"{cause}, which is beyond first-order theory; give nonlinear = true"
    yield from solver.warnings
    yield from (f"{_with_lost(list(names))}, {words}" for words, names in solver.cautions.items())
    if failures := [solver.failures[loss] for loss in sorted(solver.failures)]:
        names = few([solver.names[loss] for loss in sorted(solver.failures)])
        yield f"the structure does not survive the loss of {names}: {failures[0]}"


def analyse(job: Job[Loss]) -> LossResult:
    solver: LossSolver
    if job.spec.nonlinear:
        from intrados.analyses.loss.second_order import SecondOrderLosses

        solver = SecondOrderLosses(job)
    else:
        solver = FirstOrderLosses(job)
    survey = Survey(solver, job.outputs)
    if solver.refined_again():
        survey = Survey(solver, job.outputs)
    elements, warnings = solver.mesh.size, tuple(_warnings(job, survey))
    return LossResult(
        job=job, elements=elements, mesh_error=solver.mesh_error, warnings=warnings, survey=survey
    )

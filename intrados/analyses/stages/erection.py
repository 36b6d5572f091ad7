"""A stages analysis, and the start that it gives to others."""

from dataclasses import replace
from functools import partial
from math import inf
from typing import Any

from intrados.analyses.buckling.solve import BucklingSolver, NeverBucklesError
from intrados.analyses.job import Job, LoadSet, refuse_unanswerable
from intrados.analyses.linear.solve import LARGE_ROTATION
from intrados.analyses.stages.actions import actions_of, load_warnings, refuse_absent_place, refuse_unplaced
from intrados.analyses.stages.periods import periods_of
from intrados.analyses.stages.plan import during, jointed, plan
from intrados.analyses.stages.response import StageResponse
from intrados.analyses.stages.result import StagesResult
from intrados.analyses.stages.sequence import StageSequence, Task
from intrados.analyses.stages.tuning.checks import is_tuned
from intrados.elements.family import ELASTIC, TANGENT
from intrados.errors import ModelError, Place, SolveError
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.results.handover import Start
from intrados.fem.solvers.prestress import refuse_unless_held
from intrados.fem.structure.structure import with_members
from intrados.loads.table import combine
from intrados.model import Buckling, Loss, Modal, Output, Stages
from intrados.model.checks.inelastic import is_inelastic
from intrados.model.schema.common import Analysis
from intrados.model.wording import few, shown


class Erection:
    """The constructor refuses all that can be refused without solving.

    Lack of fit is measured on displacements, so it holds only in the order of theory that found them. An
    analysis that starts from a stage therefore has the stages solved again in its own order.
    """

    def __init__(self, job: Job[Stages]) -> None:
        self._job, self._spec, place = job, job.spec, ("analyses", job.name)
        self._steps = plan(jointed(job.structure, job.spec, place), job.spec, place)
        actions = actions_of(self._steps, job.spec.self_weight)
        self._tasks = list(map(Task, self._steps, actions, periods_of(self._steps, job.spec)))
        for i, task in enumerate(self._tasks):
            if is_tuned(job.model, task.step.stage):
                from intrados.analyses.stages.tuning.problem import problem_of
                from intrados.analyses.stages.tuning.search import Tuner

                self._tasks[i] = task._replace(tuner=Tuner(problem_of(self._steps, actions, i)))
        self._refuse_mechanisms()
        self._done: dict[int, list[StageResponse]] = {}
        self._twin: Erection | None = None
        for member in job.model.members_in(job.spec.camber):
            self._steps[-1].structure.refuse_absent("member", member, (*place, "camber"))
        for key, output in job.outputs.items():
            self._vet_output(output, ("outputs", key))
        for key, other in job.model.analyses.items():
            if other.after and other.after.analysis == job.name:
                self._vet_follower(key, other)

    def _refuse_mechanisms(self) -> None:
        """Those that the loads so far do not hold by tension."""
        for i, step in enumerate(self._steps):
            if step.structure.props is not None:
                loads = combine([(1.0, task.actions.applied) for task in self._tasks[: i + 1]])
                with during(step.stage):
                    own = step.standing.own(step.standing.kept(loads, step.supported))
                    refuse_unless_held(
                        step.structure, [own], swings=self._spec.nonlinear or self._spec.inelastic
                    )

    def _index(self, stage: str | None) -> int:
        return len(self._steps) - 1 if stage is None else [one.name for one in self._spec.stages].index(stage)

    def _vet_output(self, output: Output, place: Place) -> None:
        over_all = output.stage is None and output.extreme is not None
        steps = self._steps if over_all else [self._steps[self._index(output.stage)]]
        for step in steps:
            try:
                return refuse_absent_place(step.structure, output, place)
            except ModelError:
                if step is steps[-1]:
                    raise
        return None

    def _vet_follower(self, name: str, spec: Analysis) -> None:
        step, place = self._steps[self._index(spec.after.stage if spec.after else None)], ("analyses", name)
        if isinstance(spec, Modal) and step.wet.any():
            cause = "has wet concrete, whose mass the modes would miss; start from a stage that has none"
            raise step.refused((*place, "after"), cause)
        named = [(key, getattr(spec, key, None)) for key in ("load", "initial")]
        for key, load in (*named, *(("mass", load) for load in getattr(spec, "mass", None) or ())):
            if load:
                refuse_unplaced(step, load, (*place, key))
        job = Job(name, spec, self._job.model, step.structure)
        for key, output in job.outputs.items():
            refuse_absent_place(step.structure, output, ("outputs", key))
        refuse_unanswerable([job])

    def _with_materials(self, inelastic: bool) -> "Erection":
        """Itself, or else the same stages with the other kind of materials."""
        if inelastic == self._spec.inelastic:
            return self
        if self._twin is None:
            job = replace(
                self._job,
                spec=replace(self._spec, inelastic=inelastic),
                structure=with_members(self._job.structure, laws=None),
            )
            self._twin = Erection(job.with_its_materials())
        return self._twin

    def _sequence(self, order: int, count: int) -> StageSequence:
        """The first so many stages, and any more that it takes to reach their targets."""
        ends = [task.tuner.problem.last + 1 for task in self._tasks[:count] if task.tuner]
        return StageSequence(self._tasks[: max([count, *ends])], self._spec.neglect, order)

    def _through(self, order: int, count: int) -> list[StageResponse]:
        if len(self._done.get(order, ())) < count:
            self._done[order] = self._sequence(order, count).run(self._job, [])[0]
        return self._done[order]

    def _buckling_factor(self, i: int) -> tuple[float, tuple[str, ...]]:
        """The factor of stage i, and its warnings."""
        solution = self._through(ELASTIC, len(self._steps))[i].solution
        if not (solution.state.u.any() or solution.balance.forces.ends.any() or solution.reactions.any()):
            return inf, ()
        structure, loads = self._steps[i].structure, solution.loads
        if structure.members.sags.any():
            from intrados.analyses.cables import as_bars

            structure, loads = as_bars(structure, loads, loads)
        solver = BucklingSolver(structure, LoadSet("all so far", loads))
        try:
            with during(self._steps[i].stage):
                found, _ = solver.solve(self._spec.neglect)
        except NeverBucklesError:
            return inf, ()
        return found.modes[0].factor, found.warnings

    def analyse(self) -> StagesResult:
        order = TANGENT if self._spec.nonlinear or self._spec.inelastic else ELASTIC
        outputs = list(self._job.outputs.values())
        sequence, unsettled = StageSequence(self._tasks, self._spec.neglect, order), tuple[str, ...]()
        if self._spec.inelastic:
            from intrados.analyses.stages.inelastic import run_inelastic

            done, (error, unsettled) = run_inelastic(sequence, outputs)
        else:
            done, error = sequence.run(self._job, outputs)
        self._done[order] = done
        actions = [task.actions for task in self._tasks]
        warnings = [*load_warnings(self._steps, actions, self._spec.self_weight), *unsettled]
        said: dict[str, list[str]] = {}
        for i, response in enumerate(done):
            if response.adjustments:
                from intrados.analyses.stages.shop import shop_lengths

                done[i] = response = replace(response, shop=tuple(shop_lengths(self._tasks, done, i)))
            notes = [*response.warnings, *_beyond_first_order(response), *_worse_for_tuning(response)]
            if self._spec.stability:
                factor, further = self._with_materials(False)._buckling_factor(i)
                done[i] = replace(response, buckling_factor=factor)
                notes += [note for note in further if note not in notes]
                notes += ["the buckling factor is below 1"] * (factor < 1)
            for note in notes:
                said.setdefault(note, []).append(response.name)
        warnings += [f"stage {few(names)}: {note}" for note, names in said.items()]
        return StagesResult(
            job=self._job,
            elements=max(one.solution.mesh.size for one in done),
            mesh_error=error,
            warnings=tuple(warnings),
            _stages={one.name: one for one in done},
            job_after=self.job_after,
        )

    def job_after(self, name: str, spec: Analysis) -> Job[Any]:
        """The job of an analysis that starts from one of the stages."""
        if (own := self._with_materials(is_inelastic(spec))) is not self:
            return own.job_after(name, spec)
        step = self._steps[i := self._index(spec.after.stage if spec.after else None)]
        drawn, standing = self._job.structure.cases.items(), step.standing
        cases = {key: standing.own(standing.kept(one, step.supported)) for key, one in drawn}
        job = Job(name, spec, self._job.model, replace(step.structure, cases=cases))
        first_order = isinstance(spec, Buckling) or (isinstance(spec, Loss) and not spec.nonlinear)
        built = partial(self._built, i, ELASTIC if first_order else TANGENT)
        return replace(job, built=built(None), built_on=built if self._spec.inelastic else None)

    def _built(self, i: int, order: int, mesh: Mesh | None) -> LoadSet:
        """The end of stage i. Inelastic stages are solved with the elements of any `mesh`."""
        try:
            if self._spec.inelastic:
                from intrados.analyses.stages.inelastic import end_on

                end = end_on(self._sequence(order, i + 1), i, mesh)
            else:
                end = self._through(order, i + 1)[i].solution
        except SolveError as error:
            raise SolveError(f"in {shown(self._job.name)}, {error}", error.fraction, error.last) from None
        start = Start([end], end.loads, remeshed=not self._spec.inelastic) if end.order == TANGENT else None
        return LoadSet(f"stage {self._steps[i].stage.name}", end.loads, start)


def _beyond_first_order(response: StageResponse) -> list[str]:
    solution = response.solution
    if solution.order == ELASTIC and solution.mesh.motion(solution.state.u) > LARGE_ROTATION:
        return ["the structure moves too far for first-order theory; give nonlinear = true"]
    return []


def _worse_for_tuning(response: StageResponse) -> list[str]:
    if not response.targets or response.targets[0].rms_before is None:
        return []
    before = sum(one.weight * ((one.rms_before or 0.0) / one.scale) ** 2 for one in response.targets)
    after = sum(one.weight * (one.rms / one.scale) ** 2 for one in response.targets)
    if after <= 1.01 * before + 1e-6 or not any(one.binds for one in response.shop):
        return []
    return [
        "the bounds on the forces leave the targets further off than with no tuning. Widen them; or, if the "
        "loads are still to come, name the finished stage in `targets_at`"
    ]


def analyse(job: Job[Stages]) -> StagesResult:
    return Erection(job).analyse()

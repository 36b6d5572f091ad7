"""A stages analysis, and the start that it gives to others."""

from dataclasses import replace
from math import inf
from typing import Any, cast

from intrados.analyses.buckling import solve as buckling
from intrados.analyses.linear.solve import LARGE_TURN
from intrados.analyses.requests import refuse_unanswerable
from intrados.analyses.stages.actions import actions_of, doubts, refuse_stray, refuse_unbuilt
from intrados.analyses.stages.creep import period_of
from intrados.analyses.stages.plan import PlannedStage, during, jointed, plan, refused
from intrados.analyses.stages.result import StageResponse, StagesResult
from intrados.analyses.stages.sequence import StageSequence, Task
from intrados.elements.beam import ELASTIC, TANGENT
from intrados.errors import ModelError, Place, SolveError
from intrados.fem.structure.structure import Structure
from intrados.loads.table import Loads, combine
from intrados.model import AnyAnalysis, Buckling, Case, Influence, Lane, Modal, Moving, Output, Path, Stages
from intrados.model.checks.traffic import lanes_of
from intrados.model.model import with_tables
from intrados.model.wording import few, shown


def _with_case(structure: Structure, name: str, loads: Loads) -> Structure:
    model = with_tables(structure.model, cases={**structure.model.cases, name: Case(loads=())})
    return replace(structure, model=model, cases=structure.cases | {name: loads})


class Erection:
    """Making one refuses all that can be refused without solving.

    Lack of fit is measured on displacements, so it holds only in the order of theory that found them. An
    analysis that starts from a stage therefore has the stages gone through in its own order.
    """

    def __init__(self, drawn: Structure, name: str, spec: Stages) -> None:
        self._drawn, self._name, self._spec = drawn, name, spec
        self._outputs = {key: one for key, one in drawn.model.outputs.items() if one.analysis == name}
        place = ("analyses", name)
        try:
            self._steps = plan(jointed(drawn, spec, place), spec, place)
        except SolveError as error:
            raise SolveError(f"analysis {shown(name)}: {error}") from None
        self._tasks = [
            Task(step, actions_of(step, spec.self_weight), period_of(step)) for step in self._steps
        ]
        self._done: dict[int, list[StageResponse]] = {}
        for member in drawn.model.members_in(spec.camber):
            self._steps[-1].structure.refuse_absent("member", member, (*place, "camber"))
        for key, output in self._outputs.items():
            self._vet_output(output, ("outputs", key))
        for key, other in drawn.model.analyses.items():
            if other.after and other.after.analysis == name:
                self._vet_follower(key, other)

    def _index(self, stage: str | None) -> int:
        return len(self._steps) - 1 if stage is None else [one.name for one in self._spec.stages].index(stage)

    def _vet_output(self, output: Output, place: Place) -> None:
        over_all = output.stage is None and output.extreme is not None
        steps = self._steps if over_all else [self._steps[self._index(output.stage)]]
        for step in steps:
            try:
                return refuse_unbuilt(step.structure, output, place)
            except ModelError:
                if step is steps[-1]:
                    raise
        return None

    def _vet_follower(self, name: str, spec: AnyAnalysis) -> None:
        step, place = self._steps[self._index(spec.after.stage if spec.after else None)], ("analyses", name)
        structure, model = step.structure, self._drawn.model
        for key in ("load", "initial"):
            if load := getattr(spec, key, None):
                refuse_stray(step, load, (*place, key))
        if isinstance(spec, Modal):
            for load in spec.mass or ():
                refuse_stray(step, load, (*place, "mass"))
            structure.refuse_absent("member", spec.member or "", (*place, "member"))
        if isinstance(spec, Path) and spec.until:
            structure.refuse_absent("node", spec.until.node or "", (*place, "until"))
        if isinstance(spec, Influence | Moving):
            _vet_lanes(step, spec, place)
        outputs = {key: one for key, one in model.outputs.items() if one.analysis == name}
        for key, output in outputs.items():
            refuse_unbuilt(structure, output, ("outputs", key))
        alone = with_tables(structure.model, analyses={name: replace(spec, after=None)}, outputs=outputs)
        refuse_unanswerable(replace(structure, model=alone))

    def _through(self, order: int, count: int) -> list[StageResponse]:
        if len(self._done.get(order, ())) < count:
            self._done[order] = StageSequence(self._tasks[:count], self._spec.neglect, order).run([])[0]
        return self._done[order]

    def _buckling_factor(self, i: int) -> tuple[float, tuple[str, ...]]:
        """With its warnings."""
        solution, name = self._through(ELASTIC, len(self._steps))[i]._solution, "all so far"
        structure = _with_case(self._steps[i].structure, name, solution.loads)
        if not solution.balance.state.u.any() and not solution.balance.forces.ends.any():
            return inf, ()
        try:
            with during(self._steps[i].stage):
                found = buckling.analyse(structure, Buckling(load=name, neglect=self._spec.neglect), [])
        except buckling.NeverBucklesError:
            return inf, ()
        return found.modes[0].factor, found.warnings

    def analyse(self) -> StagesResult:
        order = TANGENT if self._spec.nonlinear else ELASTIC
        done, error = StageSequence(self._tasks, self._spec.neglect, order).run(list(self._outputs.values()))
        self._done[order] = done
        warnings = list(doubts(self._steps, [task.actions for task in self._tasks]))
        said: dict[str, list[str]] = {}
        for i, response in enumerate(done):
            notes = [*response.warnings, *_beyond_first_order(response)]
            if self._spec.stability:
                response.buckling_factor, doubted = self._buckling_factor(i)
                notes += [note for note in doubted if note not in notes]
                notes += ["the buckling factor is below 1"] * (response.buckling_factor < 1)
            for note in notes:
                said.setdefault(note, []).append(response.name)
        warnings += [f"stage {few(names)}: {note}" for note, names in said.items()]
        return StagesResult(done, error, tuple(warnings))

    def start(self, name: str, spec: AnyAnalysis) -> tuple[Structure, AnyAnalysis]:
        """The structure that `spec` comes after, and `spec` with its state as the initial load."""
        i = self._index(spec.after.stage if spec.after else None)
        step, model = self._steps[i], self._drawn.model
        try:
            state = self._through(ELASTIC if isinstance(spec, Buckling) else TANGENT, i + 1)[
                i
            ]._solution.loads
        except SolveError as error:
            raise SolveError(f"in {shown(self._name)}, {error}", error.fraction, error.last) from None
        cases = {
            key: step.standing.own(step.standing.kept(one, step.supported))
            for key, one in self._drawn.cases.items()
        }
        structure, own = replace(step.structure, cases=cases), getattr(spec, "initial", None)
        initial = f"stage {step.stage.name}" + (f" and {own}" if own else "")
        while initial in model.cases or initial in model.combinations:
            initial += "'"
        structure = _with_case(structure, initial, combine([(1.0, state), (1.0, structure.loads(own))]))
        spec = replace(cast(Any, spec), initial=initial)
        return replace(
            structure, model=with_tables(structure.model, analyses={**model.analyses, name: spec})
        ), spec


def _beyond_first_order(response: StageResponse) -> list[str]:
    solution = response._solution
    if solution.order == ELASTIC and solution.system.mesh.motion(solution.balance.state.u) > LARGE_TURN:
        return ["the structure moves too far for first-order theory; give nonlinear = true"]
    return []


def _vet_lanes(step: PlannedStage, spec: Influence | Moving, place: Place) -> None:
    members = step.structure.members
    if members.stretches:
        partial = few([members.names[m] for m in members.stretches])
        raise refused(
            step.stage, (*place, "after"), f"has only part of member {partial}; put traffic on a later stage"
        )
    for key, lane in lanes_of(spec):
        for member in step.standing.whole.model.members_in(lane.members if isinstance(lane, Lane) else lane):
            step.structure.refuse_absent("member", member, (*place, *key))

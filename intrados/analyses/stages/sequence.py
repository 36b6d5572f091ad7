"""Goes through the stages. All share one mesh, so that what fits in one fits exactly in the next."""

from collections import deque
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from intrados.analyses.job import Job
from intrados.analyses.settled_members import hand_on, settled_mesh
from intrados.analyses.stages.actions import Actions, Unknown
from intrados.analyses.stages.creep import aged
from intrados.analyses.stages.creeping import Stressed
from intrados.analyses.stages.fitting import pose_of, with_cables_as_trusses, without_slip
from intrados.analyses.stages.periods import Period
from intrados.analyses.stages.plan import PlannedStage, during
from intrados.analyses.stages.response import Adjustment, StageResponse, read_among
from intrados.analyses.stages.stage_solver import StageSolver
from intrados.analyses.stages.substructure import Substructure, no_openings
from intrados.elements.family import ELASTIC
from intrados.elements.members import Neglect
from intrados.errors import SolveError
from intrados.fem.assembly.division import Division, as_given, first_guess
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.results.probes import probe_response
from intrados.fem.results.response import Response
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.margin import margin_of, probe_margin
from intrados.fem.solvers.refinement import Indication, Probe, joined, refine
from intrados.fem.structure.structure import Structure, with_members
from intrados.loads.pruning import compact, stacked
from intrados.loads.table import Loads, NodeLoads, combine
from intrados.model import Output, Stages
from intrados.numerics.arrays import Floats, keys

if TYPE_CHECKING:
    from intrados.analyses.stages.tuning.search import Tuner

_REMOVAL_FIRST = (
    "A stage's removal acts before its loads and jacks: if those are to come first, give them a stage of "
    "their own before it"
)


class Task(NamedTuple):
    step: PlannedStage
    actions: Actions
    period: Period | None
    tuner: "Tuner | None" = None

    @property
    def unknowns(self) -> list[Unknown]:
        """In the order of its response's `adjustments`."""
        return [*self.actions.unknowns, *(self.tuner.problem.unknowns if self.tuner else ())]

    def with_amounts(self, amounts: Floats) -> "Task":
        """With so much of each unknown that is tuned among its loads."""
        units = (one.unit for one in self.unknowns[len(self.actions.unknowns) :])
        applied = combine([(1.0, self.actions.applied), *zip(amounts, units, strict=True)])
        return self._replace(actions=self.actions._replace(applied=applied))


class Progress(NamedTuple):
    """After some of the stages."""

    loads: Loads
    done: tuple[StageResponse, ...] = ()
    past: tuple[Stressed, ...] = ()  # see `aged`


def _gaps(standing: Substructure, solution: Solution) -> Floats:
    """The deformations of its links and shear connections, as `no_openings` lists them."""
    out, first = no_openings(standing.whole), len(solution.mesh.member)
    out[standing.joints] = solution.balance.forces.deformation[first : first + standing.joints.sum(), :6]
    return out


def _links_locked_in(step: PlannedStage, last: PlannedStage, loads: Loads, solution: Solution) -> Loads:
    """`loads`, plus the openings of links that close."""
    if not len(links := np.flatnonzero(step.locked)):
        return loads
    openings = no_openings(step.standing.whole) if loads.openings is None else loads.openings.copy()
    openings[links] = _gaps(last.standing, solution)[links]
    return loads._replace(openings=openings)


def _slips_locked_in(
    step: PlannedStage, last: PlannedStage, loads: Loads, solutions: list[Solution]
) -> Loads:
    """`loads`, plus the slips with which new lengths of shear connection carry no force.

    `solutions` are the last stage's and those that place new parts.
    """
    old, new, first = last.standing, step.standing, len(step.locked)
    if not (old.plates and new.plates and step.placings and new.joints[first:].any()):
        return loads
    gaps, openings = no_openings(new.whole), no_openings(new.whole)
    for standing, solution in zip(
        (old, *(one.substructure for one in step.placings)), solutions, strict=True
    ):
        gaps[standing.joints] = _gaps(standing, solution)[standing.joints]
    openings += 0.0 if loads.openings is None else loads.openings
    before, now = (one.grid.connections.stiffness for one in (old.plates, new.plates))
    kept = np.divide(before, now, out=np.ones(len(now)), where=now < np.inf) * old.joints[first:]
    share = (1 - kept).clip(0) * new.joints[first:]
    openings[first:] += share[:, None] * (gaps - openings)[first:]
    return loads._replace(openings=openings)


def _supports_locked_in(step: PlannedStage, loads: Loads, pose: Floats) -> Loads:
    """`loads`, plus the movements of nodes that gain a support, their own or that of a plate's edge."""
    if not len(nodes := np.flatnonzero(step.newly_held.any(axis=1))):
        return loads
    values = np.zeros((len(nodes), 2, 6))
    values[:, 1] = (step.standing.whole.supports.to_own(pose) * step.newly_held)[nodes]
    return loads._replace(nodes=stacked(loads.nodes, NodeLoads(nodes, np.zeros((len(nodes), 3)), values)))


def _warping_of(whole: Structure, solution: Solution) -> Floats:
    """[segment of the whole, 2] the degrees of freedom for warping at its ends; NaN where there are none."""
    mesh, segments = solution.mesh, whole.skeleton.segments
    out, rows = np.full(segments.span.shape, np.nan), mesh.warping_rows
    numbers = np.array([whole.members.index[name] for name in mesh.topology.members.names], dtype=np.int64)
    member = numbers[mesh.member[rows]]
    segment = np.searchsorted(segments.starts, keys(member, mesh.span[rows].mean(axis=1))) - 1
    row, end = np.nonzero(mesh.elements.nodes[rows] < len(whole.skeleton.points))
    out[segment[row], end] = solution.state.u[mesh.elements.blocks[rows[row], 2 + end], 0]
    return out


def _warping_locked_in(step: PlannedStage, loads: Loads, solutions: list[Solution]) -> Loads:
    """`loads`, plus the differences in warping between ends that this stage joins, or gives a support.

    `solutions` are the last stage's and those that place new segments.
    """
    whole, standing = step.standing.whole, step.standing.segments
    if not any(len(solution.mesh.warping_rows) for solution in solutions):
        return loads
    joint, held, _ = step.structure.warping
    now, common = np.zeros(joint.shape), np.zeros(len(held) + 1)
    for solution in reversed(solutions):
        found = _warping_of(whole, solution)[standing]
        known = ~np.isnan(found)
        now[known] = common[joint[known]] = found[known]
    common[:-1] *= ~held
    if not (gaps := (now - common[joint]) * (joint >= 0)).any():
        return loads
    warped = np.zeros(whole.skeleton.segments.span.shape) if loads.warped is None else loads.warped.copy()
    warped[standing] += gaps
    return loads._replace(warped=warped)


@dataclass(frozen=True)
class StageSequence:
    tasks: list[Task]
    neglect: Neglect
    order: int

    def solver(self, i: int, division: Division) -> StageSolver:
        step = self.tasks[i].step
        return StageSolver(step.standing, step.structure, division, self.neglect, self.order)

    def first_order(self, *, linear: bool) -> "StageSequence":
        """The same stages in first order, with elastic materials. If `linear`, cables act as trusses."""
        tasks = []
        for task in self.tasks:
            structure = with_members(task.step.structure, laws=None)
            structure = with_cables_as_trusses(structure) if linear else structure
            tasks.append(task._replace(step=replace(task.step, structure=structure)))
        return StageSequence(tasks, self.neglect, ELASTIC)

    def _fitted(
        self, step: PlannedStage, last: PlannedStage, division: Division, loads: Loads, end: Solution
    ) -> tuple[Loads, list[Solution]]:
        """`loads` with all that this stage locks in at the `end` of the last; and how its new parts lie."""
        loads, pose, placed = _links_locked_in(step, last, loads, end), pose_of(end), []
        there = last.standing.nodes
        for placing in step.placings:
            pose = without_slip(step.standing.whole, pose, there)
            locked, solution = placing.fit(division, self.neglect, self.order, pose)
            loads, pose = combine([(1.0, loads), (1.0, locked)]), pose_of(solution)
            there = there | placing.substructure.nodes
            placed.append(solution)
        loads = _slips_locked_in(step, last, _supports_locked_in(step, loads, pose), [end, *placed])
        return _warping_locked_in(step, loads, [end, *placed]), placed

    def _stage(
        self,
        task: Task,
        solver: StageSolver,
        loads: Loads,
        last: Solution | None,
        placed: list[Solution],
        past: list[Stressed],
    ) -> tuple[Loads, StageResponse]:
        step, (applied, unknowns, targets), period, _ = task
        if removes := step.stage.remove or step.stage.unsupport:
            loads = step.standing.kept(loads, step.supported)
        solver = solver.after(loads, last, *placed) if last else solver
        # A new cable has no tension to take over with, so the removal then waits for the stage's loads.
        first, stage = bool(removes and solver.start and not step.adds_cables), step.stage
        try:
            solver = solver.after(loads, solver.solve(loads, "the removal")) if first else solver
            loads, solution, amounts = solver.meet(
                compact(combine([(1.0, loads), (1.0, applied)])), unknowns, targets
            )
        except SolveError as error:
            if not (first and (stage.apply or stage.jack or unknowns)):
                raise
            raise type(error)(f"{error}. {_REMOVAL_FIRST}", error.fraction, error.last) from None
        before_creep = Response(step.structure, solution) if period else None
        if period:
            loads, solution = aged(solver, period, loads, solution, past)
        pairs = zip(unknowns, amounts.tolist(), strict=True)
        return loads, StageResponse(
            step.structure,
            solution,
            name=step.stage.name,
            before_creep=before_creep,
            placed=placed,
            coefficients=period.by_code if period else (),
            adjustments=tuple(Adjustment(one.name, one.by, amount) for one, amount in pairs),
            warnings=tuple(solver.warnings),
        )

    def advance(self, progress: Progress, task: Task, division: Division) -> Progress:
        """Through the next stage, whose `task` has the amounts of anything that is tuned."""
        loads, done, past, i = progress.loads, progress.done, list(progress.past), len(progress.done)
        last, placed = done[-1].solution if done else None, list[Solution]()
        if last:
            loads, placed = self._fitted(task.step, self.tasks[i - 1].step, division, loads, last)
        loads, response = self._stage(task, self.solver(i, division), loads, last, placed, past)
        return Progress(loads, (*done, response), tuple(past))

    def _tuned(self, progress: Progress, task: Task, tuner: "Tuner", division: Division) -> Progress:
        found = tuner.tune(self, division, progress)
        progress = self.advance(progress, task.with_amounts(found.amounts), division)
        *earlier, end = progress.done
        pairs = zip(tuner.problem.unknowns, found.amounts.tolist(), strict=True)
        adjustments = *end.adjustments, *(Adjustment(one.name, one.by, amount) for one, amount in pairs)
        return progress._replace(done=(*earlier, replace(end, adjustments=adjustments, tuned=found)))

    def progress(self, division: Division, count: int) -> Progress:
        """Through the first so many stages."""
        progress = Progress(self.tasks[0].step.standing.whole.loads(None))
        for task in self.tasks[:count]:
            with during(task.step.stage):
                if task.tuner:
                    progress = self._tuned(progress, task, task.tuner, division)
                else:
                    progress = self.advance(progress, task, division)
        return progress

    def on(self, division: Division) -> list[StageResponse]:
        return list(self.progress(division, len(self.tasks)).done)

    def run(self, job: Job[Stages], outputs: list[Output]) -> tuple[list[StageResponse], float | None]:
        """The end of each stage, and the error of the mesh."""
        whole = self.tasks[0].step.standing.whole
        if self.order == ELASTIC:
            return self.on(as_given(whole)), 0.0

        solved = deque[Mesh](maxlen=1)

        def solve(mesh: Mesh) -> list[StageResponse]:
            solved.append(mesh)
            return self.on(Division.fixed(mesh.segment, mesh.span))

        key = len(self.tasks), bool(outputs)
        if known := settled_mesh(replace(job, structure=whole), key):
            return solve(known[0]), known[1]
        asked = [output for output in outputs if output.value != "factor" and output.plate is None]
        applied = [task.actions.applied for task in self.tasks]
        division, probe = first_guess(whole, applied), partial(probe_stages, asked, _probe)
        done, error = refine(
            whole, division, self.neglect, solve, probe, ends_of, lambda done: Indication(ends_of(done))
        )
        hand_on(job, solved[0], error, key)
        return done, error


def ends_of(done: list[StageResponse]) -> list[Solution]:
    """Those that have members to refine."""
    return [one.solution for one in done if one.members]


def _probe(solution: Solution, outputs: list[Output], found: list[float]) -> Probe:
    return joined(probe_margin(margin_of(solution)), probe_response(solution, outputs, found))


def probe_stages(
    outputs: list[Output],
    probe: Callable[[Solution, list[Output], list[float]], Probe],
    done: list[StageResponse],
) -> Probe:
    """Every stage; then each output, against the stage that it is read from. `probe` gives outputs last."""
    stages = {response.name: response for response in done}
    found = [read_among(stages, output) for output in outputs]
    probes, named = [], np.empty((2, len(outputs)))
    for response in (one for one in done if one.members):
        own = [i for i, (_, name) in enumerate(found) if name == response.name]
        values = [found[i][0] for i in own]
        both = np.array(probe(response.solution, [outputs[i] for i in own], values))
        both, named[:, own] = np.split(both, [both.shape[1] - len(own)], axis=1)
        probes.append((both[0], both[1]))
    return joined(*probes, (named[0], named[1]))

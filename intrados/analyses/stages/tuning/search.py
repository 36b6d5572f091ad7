"""Finds the amounts of a tuned stage's unknowns, by the Gauss-Newton method.

The values come from the stages themselves, gone through as far as the targets. Their slopes have two parts:
the tangent stiffness of the stage in which they are read; and, in first order, what the stages on the way
add to that by locking parts in, by creep, or by meeting forces of their own.
"""

from contextlib import nullcontext, suppress
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from intrados.analyses.stages.perturbation import slack_of
from intrados.analyses.stages.plan import during
from intrados.analyses.stages.response import Tuned
from intrados.analyses.stages.sequence import Progress, StageSequence
from intrados.analyses.stages.tuning.objective import Objective
from intrados.analyses.stages.tuning.problem import Problem
from intrados.elements.family import ELASTIC
from intrados.errors import SolveError
from intrados.fem.assembly.division import Division, as_given
from intrados.fem.results.response import Response
from intrados.numerics.arrays import Bools, Floats, largest

_SETTLED = 1e-7  # change of the unknowns
_ROUNDING = 1e-4  # the same, where it has stopped falling
_STALE = 1e-3  # a greater change calls for new slopes
_MOST_ROUNDS, _MOST_SWITCHES, _MOST_FAILURES = 60, 6, 8
_STRIDE = 10  # times an unknown's `size`, for a difference that stands well clear of rounding
_States = dict[int, Response]  # by the stage


@dataclass(frozen=True)
class _Trials:
    """Goes on from the stage before the tuned one, with any amounts of the unknowns."""

    problem: Problem
    sequence: StageSequence
    division: Division
    start: Progress

    def states(self, amounts: Floats) -> _States:
        problem, progress = self.problem, self.start
        for i in range(problem.first, problem.last + 1):
            task = self.sequence.tasks[i]
            if i == problem.first:
                task = task.with_amounts(amounts)
                task = task if task.step.stage.targets_at else task._replace(period=None)
            with during(task.step.stage) if i > problem.first else nullcontext():
                progress = self.sequence.advance(progress, task, self.division)
        return {stage: progress.done[stage] for stage in problem.readers}

    def values(self, states: _States) -> Floats:
        return np.concatenate([one.read(states[stage]) for stage, one in self.problem.readers.items()])

    def slopes(self, states: _States, active: dict[int, Floats]) -> Floats:
        """[row, unknown] of each stage as it stands, with its `active` elements."""
        blocks = []
        for stage, reader in self.problem.readers.items():
            step, solution = self.sequence.tasks[stage].step, states[stage].solution
            kept = (step.standing.kept(one.unit, step.supported) for one in self.problem.unknowns)
            unknowns = [
                one._replace(unit=unit) for one, unit in zip(self.problem.unknowns, kept, strict=True)
            ]
            solver = self.sequence.solver(stage, self.division)
            blocks.append(solver.slopes_at(solution, active[stage], unknowns, reader.gains))
        return np.concatenate(blocks)

    def differences(self, states: _States) -> Floats:
        """The slopes of linear stages from their `states` at zero, by going through them again."""
        readers, sizes = self.problem.readers, np.array([_STRIDE * one.size for one in self.problem.unknowns])
        base, columns = {stage: one.read(states[stage]) for stage, one in readers.items()}, []
        for changed in map(self.states, np.diag(sizes)):
            columns.append(np.concatenate([one.gains(changed[i], base[i]) for i, one in readers.items()]))
        return np.asarray(np.column_stack(columns) / sizes)

    def is_direct(self) -> bool:
        """Whether an unknown acts just as it would if it came in the stage in which it is read."""
        tasks = self.sequence.tasks[self.problem.first : self.problem.last + 1]
        stages = [task.step.stage for task in tasks]
        locking = any(one.add or one.support or one.lock for one in stages[1:])
        ageing = stages[0].targets_at is not None and any(task.period for task in tasks)
        return not (locking or ageing or any(task.actions.unknowns for task in tasks))


@dataclass(frozen=True)
class _Linearised:
    """The problem in first order with every cable taut, in which it is linear."""

    objective: Objective
    guess: Floats
    slopes: Floats
    on_the_way: Floats  # the part of the slopes that is due to the stages on the way


def _first_order(problem: Problem, sequence: StageSequence, *, linear: bool) -> _Trials:
    first, division = sequence.first_order(linear=linear), as_given(sequence.tasks[0].step.standing.whole)
    return _Trials(problem, first, division, first.progress(division, problem.first))


def _linearised(problem: Problem, sequence: StageSequence) -> _Linearised:
    trials = _first_order(problem, sequence, linear=True)
    zero = np.zeros(len(problem.unknowns))
    values = trials.values(states := trials.states(zero))
    direct = trials.slopes(states, {stage: one.solution.state.active for stage, one in states.items()})
    slopes = direct if trials.is_direct() else trials.differences(states)
    untuned = values
    with suppress(SolveError):  # it may not stand with slack cables
        true = _first_order(problem, sequence, linear=False)
        untuned = true.values(true.states(zero))
    objective = Objective.of(problem, untuned, slopes)
    return _Linearised(objective, objective.best(zero, values, slopes)[0], slopes, slopes - direct)


@dataclass(frozen=True)
class _Search:
    trials: _Trials
    linear: _Linearised

    def _taut(self, amounts: Floats, states: _States) -> tuple[Floats, dict[int, Floats]]:
        """The amounts that give the same states with no slack in a tuned cable; and what is active then."""
        amounts, slack = amounts.copy(), {stage: slack_of(one.solution) for stage, one in states.items()}
        active = {stage: one.solution.state.active.copy() for stage, one in states.items()}
        for bound in (one for one in self.trials.problem.bounds if one.is_cable):
            state, member = states[bound.stage], self.trials.problem.unknowns[bound.unknown].member
            element = np.searchsorted(state.solution.mesh.member, state.member_number(member))
            amounts[bound.unknown] -= slack[bound.stage][element]
            active[bound.stage][element] = 1.0
        return amounts, active

    def _slopes(self, states: _States, active: dict[int, Floats]) -> Floats:
        sags = any(one.structure.members.sags.any() for one in states.values())
        if self.trials.sequence.order == ELASTIC and not sags and all(one.all() for one in active.values()):
            return self.linear.slopes
        return self.linear.on_the_way + self.trials.slopes(states, active)

    def run(self, amounts: Floats) -> Tuned:
        objective, trials = self.linear.objective, self.trials
        slopes, reached = self.linear.slopes, np.zeros(len(amounts))
        since, last, failures, sets = np.inf, np.inf, 0, list[bytes]()
        for _ in range(_MOST_ROUNDS):
            try:
                states = trials.states(amounts)
            except SolveError as error:
                if (failures := failures + 1) > _MOST_FAILURES or np.array_equal(amounts, reached):
                    cause = "with the amounts that its targets and bounds call for"
                    raise SolveError(f"{cause}, {error}", error.fraction, error.last) from None
                amounts = (amounts + reached) / 2
                continue
            values, reached = trials.values(states), amounts
            taut, active = self._taut(amounts, states)
            # Slopes are held in the end, as a cable that is barely taut would switch them back and forth.
            if since > _STALE and sum(a != b for a, b in pairwise(sets)) < _MOST_SWITCHES:
                slopes, since = self._slopes(states, active), 0.0
                sets.append(np.concatenate(list(active.values())).tobytes())
            best, binding = objective.best(taut, values, slopes)
            size = max(largest(best / objective.sizes), 1.0)
            change = largest((best - amounts) / objective.sizes) / size
            if change <= _SETTLED or last <= change <= _ROUNDING:
                return self._tuned(amounts, states, values, binding)
            amounts, last, since = best, change, since + change
        raise SolveError(
            "the tuning does not settle: the structure may be near buckling, or cables may go slack on the "
            "way to the targets. Raise `least`, or add a target that holds the shape, such as a level"
        )

    def _tuned(self, amounts: Floats, states: _States, values: Floats, binding: Bools) -> Tuned:
        problem, before = self.trials.problem, None
        with suppress(SolveError):  # it may not stand without them
            before = self.trials.values(self.trials.states(np.zeros(len(amounts))))
        objective, end = self.linear.objective, states[problem.last]
        met = objective.targets_met(before, values, end)
        return Tuned(amounts, met, objective.bounded(values, binding))


@dataclass
class Tuner:
    """Keeps what the searches on one mesh after another can share."""

    problem: Problem
    _linear: _Linearised | None = None
    _found: dict[int, Floats] = field(default_factory=dict)  # the last amounts, by the order of theory

    def tune(self, sequence: StageSequence, division: Division, start: Progress) -> Tuned:
        """`start` has the stages before the tuned one."""
        self._linear = self._linear or _linearised(self.problem, sequence)
        search = _Search(_Trials(self.problem, sequence, division, start), self._linear)
        found = search.run(self._found.get(sequence.order, self._linear.guess))
        self._found[sequence.order] = found.amounts
        return found

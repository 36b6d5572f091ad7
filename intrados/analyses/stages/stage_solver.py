"""One state of one stage, and the unknown loads that make it meet its targets."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import numpy as np

from intrados.analyses.job import LoadSet
from intrados.analyses.second_order import SecondOrderSolver
from intrados.analyses.stages.actions import Unknown
from intrados.analyses.stages.fitting import with_cables_as_trusses
from intrados.analyses.stages.substructure import Substructure
from intrados.elements.family import ELASTIC, TANGENT
from intrados.elements.members import Neglect
from intrados.errors import SolveError
from intrados.fem.assembly.division import Division
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.results.handover import Start
from intrados.fem.results.response import Response, is_rounding, place_of, values_with_outputs
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.structure.structure import Structure, with_members
from intrados.loads.table import Loads, combine
from intrados.model import Output, Target
from intrados.numerics.arrays import Floats, largest

_SINGULAR = 1e-8  # least over greatest singular value, once rows and columns are of one size
_SETTLED = 1e-9  # change of the unknowns
_ROUNDING = 1e-6  # the same, where it has stopped falling
_MOST_ROUNDS, _MOST_FAILURES = 40, 12
_FEW = 4  # targets
_NUDGE = 0.01  # of an unknown's `size`, for a difference
# Some values of a response less the given ones, with zero for what is only rounding.
Reading = Callable[[Response, Floats | float], Floats]


@dataclass(frozen=True)
class StageSolver:
    """Takes loads that are numbered as in the whole. In second order it goes on from any `start`."""

    standing: Substructure
    structure: Structure
    division: Division
    neglect: Neglect
    order: int
    start: Start | None = None
    warnings: dict[str, None] = field(default_factory=dict)

    @cached_property
    def _mesh(self) -> Mesh:
        return self.standing.mesh(self.structure, self.division, self.neglect)

    @cached_property
    def _first(self) -> FirstOrder:
        return FirstOrder(self._mesh)

    def _linear(self, loads: Loads, active: Floats | None = None) -> Solution:
        return self._first.solve(self.standing.own(loads), active=active)

    def solve(self, loads: Loads, words: str = "the stage's load") -> Solution:
        if self.order == ELASTIC:
            solution = self._first.solve_whole(self.standing.own(loads))
            loose = *self._first.play_warnings(), *self.structure.prop_warnings()
            self.warnings.update(self._first.warnings | dict.fromkeys(loose))
            return solution
        everything = LoadSet("all so far", self.standing.own(loads), self.start, words)
        result = SecondOrderSolver(self.structure, everything).solve_on(self._mesh)
        self.warnings.update(dict.fromkeys(result.warnings))
        return result.solution

    def after(self, loads: Loads, *solutions: Solution) -> "StageSolver":
        """A solver that goes on from these solutions, under these loads."""
        if self.order != TANGENT:
            return self
        return replace(self, start=Start(solutions, self.standing.own(loads)))

    @cached_property
    def _with_trusses(self) -> "StageSolver | None":
        """None in place of itself, which would make a cycle."""
        taut = with_cables_as_trusses(self.structure)
        return None if taut is self.structure else replace(self, structure=taut)

    @property
    def _taut(self) -> "StageSolver":
        return self._with_trusses or self

    def _tangent_to(self, solution: Solution) -> "StageSolver":
        """As `_taut`, with the stiffness that each sagging cable has in this first-order solution."""
        if not len(rows := self._mesh.sagging):
            return self._taut
        drawn, now = (
            one.stiffness[one.shape[rows], 0, 0] for one in (self._mesh.elements, solution.mesh.elements)
        )
        softening = np.ones((len(self.structure.members.names), 6))
        softening[self._mesh.member[rows], 0] = drawn / now
        return replace(self, structure=with_members(self._taut.structure, softening=softening))

    def slopes_at(self, solution: Solution, active: Floats, unknowns: list[Unknown], read: Reading) -> Floats:
        """[value, unknown] about a solution, in which just the `active` cables are then taken to be taut."""
        if self.order == ELASTIC:
            solver = self._tangent_to(solution)
            responses = (Response(self.structure, solver._linear(one.unit, active)) for one in unknowns)
            return np.column_stack([read(one, 0.0) for one in responses])
        from intrados.analyses.stages.perturbation import nearby, taken_up

        solution, steps = taken_up(solution, active), np.array([_NUDGE * one.size for one in unknowns])
        pairs = zip(steps, unknowns, strict=True)
        changes = [self.standing.own(combine([(step, one.unit)])) for step, one in pairs]
        base = read(Response(self.structure, solution), 0.0)
        gains = [read(Response(self.structure, one), base) for one in nearby(solution, changes)]
        return np.asarray(np.column_stack(gains) / steps)

    def _slopes(
        self, unknowns: list[Unknown], targets: list[Target], active: Floats, about: Solution | None = None
    ) -> Floats:
        """[target, unknown] without the cables that are not `active`; in first order, unless any sag."""
        if about and len(self._mesh.sagging):
            return self.slopes_at(
                about, active, unknowns, lambda one, base: target_values(one, targets) - base
            )
        responses = (Response(self.structure, self._taut._linear(one.unit, active)) for one in unknowns)
        return np.column_stack([_significant(response, targets) for response in responses])

    def meet(
        self, loads: Loads, unknowns: list[Unknown], targets: list[Target]
    ) -> tuple[Loads, Solution, Floats]:
        """The loads with the unknowns among them, their solution, and the amounts of the unknowns.

        They are exact at once in first order with taut cables. Broyden's method takes them on from there;
        or Newton's if cables sag, as their stiffness changes too fast for it.
        """
        if not unknowns:
            return loads, self.solve(loads), np.empty(0)
        active, goal = (
            np.ones(len(self._mesh.elements.nodes)),
            np.array([one.equals for one in targets], dtype=float),
        )
        slopes = self._slopes(unknowns, targets, active)
        rows, columns = _scales(slopes, unknowns)
        slopes /= np.outer(rows, columns)
        unadjusted = Response(self.structure, self._taut._linear(loads))
        x = np.linalg.solve(slopes, (goal - target_values(unadjusted, targets)) / rows)
        step, last_miss, last, failures = None, None, np.inf, 0
        for _ in range(_MOST_ROUNDS + 2 * len(x)):
            total = combine([(1.0, loads), *zip(x / columns, (one.unit for one in unknowns), strict=True)])
            try:
                response = Response(self.structure, self.solve(total))
            except SolveError:
                # Elastic slopes overshoot a structure that yields, so go back half way.
                if not self._mesh.stations or (failures := failures + 1) > _MOST_FAILURES:
                    raise
                step = (x if step is None else step) / 2
                x = x - step
                continue
            miss = target_values(response, targets) - goal
            if step is not None and last_miss is not None:
                slopes += np.outer((miss - last_miss) / rows - slopes @ step, step) / (step @ step)
            if len(self._mesh.sagging) or not np.array_equal(active, response.solution.state.active):
                active = response.solution.state.active
                with suppress(SolveError):  # the slopes so far serve where these tell nothing
                    _scales(fresh := self._slopes(unknowns, targets, active, response.solution), unknowns)
                    slopes = fresh / np.outer(rows, columns)
            step = np.full(len(x), np.inf)
            with suppress(np.linalg.LinAlgError):
                step = -np.linalg.solve(slopes, miss / rows)
            change = largest(step) / (largest(x) + 1e-300)
            met = all(is_rounding(response, one.value, off) for one, off in zip(targets, miss, strict=True))
            if met or change <= _SETTLED or last <= change <= _ROUNDING:
                return total, response.solution, x / columns
            if not change < 1e6:
                break
            x, last_miss, last = x + step, miss, change
        raise SolveError(
            "the forces and targets asked for are not reached: a cable may have to push, or the structure be "
            "near buckling. Ask for figures nearer those that it has without them"
        )


def _place(target: Target) -> dict[str, Any]:
    return place_of(target) if target.plate is None else {"plate": target.plate, "at": target.at}


def target_values(response: Response, targets: list[Target]) -> Floats:
    if len(targets) > _FEW:  # one pass finds all that lie on members, and the response keeps them
        none = np.empty(0, dtype=np.int64)
        along = (
            Output(analysis="", value=one.value, member=one.member, at=one.at, side=one.side)
            for one in targets
        )
        values_with_outputs(response, none, np.empty(0), none > 0, along)
    return np.array([response.value(target.value, **_place(target)) for target in targets])


def _significant(response: Response, targets: list[Target]) -> Floats:
    """The targets' values, with zero for any that is near to rounding."""
    values = target_values(response, targets)
    pairs = zip(targets, values, strict=True)
    real = [not is_rounding(response, target.value, value / 100) for target, value in pairs]
    return np.asarray(values * real)


def _scales(slopes: Floats, unknowns: list[Unknown]) -> tuple[Floats, Floats]:
    """Sizes of the rows and the columns. Refuses unknowns that cannot be told from the targets."""
    rows, columns = np.ones((2, len(slopes)))
    for _ in range(20):
        sizes = np.abs(slopes) / rows[:, None] / columns
        by_row, by_column = sizes.max(axis=1), sizes.max(axis=0)
        rows = rows * np.sqrt(np.where(by_row > 0, by_row, 1.0))
        columns = columns * np.sqrt(np.where(by_column > 0, by_column, 1.0))
    _, sizes, directions = np.linalg.svd(slopes / rows[:, None] / columns)
    if sizes[-1] > _SINGULAR * sizes[0]:
        return rows, columns
    parts = zip(unknowns, directions[-1], strict=True)
    idle = [f"{one.by} of {one.name}" for one, part in parts if abs(part) > 1e-3]
    named = " and the ".join(idle[:5]) + " and others" * (len(idle) > 5)
    raise SolveError(
        f"the {named} can change {'together ' * (len(idle) > 1)}with no effect on the forces and targets "
        "asked for, so those cannot be set. Statics alone may fix them: ask for a level, or give one "
        "condition fewer"
    )

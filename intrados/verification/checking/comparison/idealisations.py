"""A ladder of structures, from a hand method's own to the real one, and a value followed up it."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from intrados.analyses.buckling.solve import ModeKind
from intrados.analyses.job import LoadSet
from intrados.analyses.second_order import SecondOrderResponse, SecondOrderSolver
from intrados.analyses.shaping.camber import camber_for
from intrados.errors import SolveError
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.first_order import FirstOrder
from intrados.loads.table import Loads, combine
from intrados.numerics.arrays import Floats
from intrados.verification.checking.comparison import meshes
from intrados.verification.checking.findings import Step
from intrados.verification.checking.survey.actions import Action
from intrados.verification.checking.survey.rib import Rib

T = TypeVar("T")
Neglect = tuple[Literal["axial", "shear"], ...]
Gauge = Callable[[Rib, Solution], float | Floats]
BENDING_ONLY: Neglect = ("axial", "shear")
NO_SHEAR: Neglect = ("shear",)

OWN = "the formula's own approximation"
SECOND_ORDER = "second order"


@dataclass(frozen=True, eq=False)
class Bench:
    """A structure, with the way in which it takes the user's loads. It solves nothing twice."""

    rib: Rib
    loads: Callable[[Action], Loads]
    _done: dict[object, Any] = field(default_factory=dict)

    def _once(self, key: object, find: Callable[[], T]) -> T:
        if key not in self._done:
            try:
                self._done[key] = find()
            except SolveError as error:
                self._done[key] = error
        if isinstance(found := self._done[key], SolveError):
            raise found
        return found  # type: ignore[no-any-return]

    def _sum(self, actions: Sequence[Action]) -> Loads:
        parts = [(1.0, self._once(action, partial(self.loads, action))) for action in actions]
        return combine(parts) if parts else self.rib.structure.loads(None)

    def first_order(self, actions: tuple[Action, ...], neglect: Neglect) -> Solution:
        structure = self.rib.structure

        def solve() -> Solution:
            first = self._once(neglect, lambda: FirstOrder.as_given(structure, neglect))
            loads = self._sum(actions)
            first.warnings.clear()
            solution = first.solve(loads)
            if neglect and first.warnings:
                raise SolveError(next(iter(first.warnings)))
            return solution

        return self._once((actions, neglect), solve)

    def second_order(self, held: Action | None, action: Action, neglect: Neglect) -> SecondOrderResponse:
        initial = LoadSet(held.name, self._sum([held])) if held else None
        solver = SecondOrderSolver(self.rib.structure, LoadSet(action.name, self._sum([action])), initial)
        return self._once((held, action, neglect), lambda: meshes.deformed(self.rib, solver, neglect))

    def buckled(
        self, actions: tuple[Action, ...], neglect: Neglect, kind: ModeKind, mesh: int | None = None
    ) -> list[meshes.Found]:
        """On each mesh in turn until the factor settles, or on just the one that is halved `mesh` times."""
        load = LoadSet(" + ".join(action.name for action in actions), self._sum(actions))
        found = meshes.refined(self.rib, load, neglect, kind, mesh or 0)
        return self._once(
            (actions, neglect, kind, mesh), lambda: list(found) if mesh is None else [next(found)]
        )

    def cambered(self, action: Action) -> Loads:
        """The load, with the free strain that keeps the rib and its tie at their lengths under it."""
        structure, loads = self.rib.structure, self._sum([action])
        return combine(
            [(1.0, loads), (1.0, camber_for(structure, loads, [*self.rib.members, *self.rib.tie]))]
        )

    @cached_property
    def unshortened(self) -> "Bench":
        """The same structure, with a rib and a tie that keep their lengths."""
        return Bench(self.rib, self.cambered)


class Rung(NamedTuple):
    """`cause` names what it has that the rung before had not."""

    cause: str
    bench: Bench
    neglect: Neglect
    deformed: bool = False

    def added(self, gauge: Gauge, action: Action, held: Action | None = None) -> float:
        """What `action` adds to a value on top of `held`; of several values, the greatest."""
        bench, rib = self.bench, self.bench.rib
        if self.deformed:
            result = bench.second_order(held, action, self.neglect)
            whole, before = result.solution, result.held
        elif held and rib.structure.members.tension_only.any():
            whole, before = (bench.first_order(on, self.neglect) for on in ((held, action), (held,)))
        else:
            whole, before = bench.first_order((action,), self.neglect), None
        return float(np.max(gauge(rib, whole) - (gauge(rib, before) if before else 0.0)))


def starting(rungs: Sequence[Rung], cause: str = OWN) -> list[Rung]:
    """These rungs, for a method whose assumptions are those of the first."""
    return [rungs[0]._replace(cause=cause), *rungs[1:]]


def climb(hand: float, rungs: Sequence[Rung], read: Callable[[Rung], float]) -> tuple[float, list[Step]]:
    """The value on the last rung, and the steps to it. A rung with no answer is taken with the next."""
    steps, causes, last = [], [], hand
    for i, rung in enumerate(rungs, 1):
        causes.append(rung.cause)
        try:
            value = read(rung)
        except SolveError:
            if i == len(rungs):
                raise
            continue
        steps.append(Step(", with ".join(causes), value - last))
        causes, last = [], value
    return last, steps


def tidied(steps: Sequence[Step], noise: float) -> tuple[Step, ...]:
    """A step within the solver's error becomes zero. What it held goes to the largest, to keep the sum."""
    changes = np.array([step.change for step in steps])
    kept = np.where(np.abs(changes) > noise, changes, 0.0)
    kept[np.abs(kept).argmax()] += (changes - kept).sum()
    return tuple(Step(step.cause, change) for step, change in zip(steps, kept.tolist(), strict=True))

"""A sequence of idealisations, from the structure that a hand method assumes to the real one.

Each removes one assumption, so the change in a value from one to the next is the effect of that assumption.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from intrados.analyses.job import LoadSet
from intrados.analyses.modes import ModeKind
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
Neglect = tuple[Literal["axial", "shear", "warping"], ...]
Reader = Callable[[Rib, Solution], float | Floats]
BENDING_ONLY: Neglect = ("axial", "shear")
NO_SHEAR: Neglect = ("shear",)


@dataclass(frozen=True, eq=False)
class LoadedStructure:
    """A structure, and the rule that turns each action into loads on it. Every solution is cached."""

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

    def _load_set(self, actions: Sequence[Action]) -> LoadSet:
        return LoadSet(" + ".join(action.name for action in actions), self._sum(actions))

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

    def buckling(
        self, actions: tuple[Action, ...], neglect: Neglect, kind: ModeKind | None, mesh: int | None = None
    ) -> list[meshes.Found]:
        """The buckling factor on each mesh until it converges, or only on the one halved `mesh` times."""
        found = meshes.refined(self.rib, self._load_set(actions), neglect, kind, mesh or 0)
        key = actions, neglect, kind, mesh
        return self._once(key, lambda: list(found) if mesh is None else [next(found)])

    def limit_load(self, actions: tuple[Action, ...]) -> meshes.Limit:
        found = self.buckling(actions, (), "in-plane")[-1]
        return self._once(
            (actions, "limit"), lambda: meshes.limit_load(self.rib, self._load_set(actions), found)
        )

    def cambered(self, action: Action) -> Loads:
        """The load, with the free strain that keeps the rib and its tie at their lengths under it."""
        loads = self._sum([action])
        camber = camber_for(self.rib.structure, loads, [*self.rib.members, *self.rib.tie])
        return combine([(1.0, loads), (1.0, camber)])

    @cached_property
    def unshortened(self) -> "LoadedStructure":
        """The same structure, with a rib and a tie that keep their lengths."""
        return LoadedStructure(self.rib, self.cambered)


class Idealisation(NamedTuple):
    """A structure and how it is analysed. `cause` names what sets it apart from the one before it."""

    cause: str
    loaded: LoadedStructure
    neglect: Neglect
    second_order: bool = False

    def effect(self, reader: Reader, action: Action, held: Action | None = None) -> float:
        """What `action` adds to a value on top of `held`; of several values, the greatest."""
        loaded, rib = self.loaded, self.loaded.rib
        if self.second_order:
            result = loaded.second_order(held, action, self.neglect)
            whole, before = result.solution, result.held
        elif held and rib.structure.members.tension_only.any():
            whole, before = (loaded.first_order(on, self.neglect) for on in ((held, action), (held,)))
        else:
            whole, before = loaded.first_order((action,), self.neglect), None
        return float(np.max(reader(rib, whole) - (reader(rib, before) if before else 0.0)))


def split_gap(
    hand: float, sequence: Sequence[Idealisation], read: Callable[[Idealisation], float]
) -> tuple[float, list[Step]]:
    """The solver's value, and the steps to it. An idealisation with no solution joins the next step."""
    steps, causes, last = [], [], hand
    for i, idealisation in enumerate(sequence, 1):
        causes.append(idealisation.cause)
        try:
            value = read(idealisation)
        except SolveError:
            if i == len(sequence):
                raise
            continue
        steps.append(Step(", with ".join(causes), value - last))
        causes, last = [], value
    return last, steps


def without_noise(steps: Sequence[Step], noise: float) -> tuple[Step, ...]:
    """Sets steps within the solver's error to zero, and adds them to the largest to keep the sum."""
    changes = np.array([step.change for step in steps])
    kept = np.where(np.abs(changes) > noise, changes, 0.0)
    kept[np.abs(kept).argmax()] += (changes - kept).sum()
    return tuple(Step(step.cause, change) for step, change in zip(steps, kept.tolist(), strict=True))

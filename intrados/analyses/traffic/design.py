"""Design combinations: at each place, the loads that do most harm there."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from intrados.analyses.job import Job, LoadSet
from intrados.analyses.result import Tree
from intrados.analyses.second_order import SecondOrderSolver
from intrados.analyses.settled_members import solve_settled
from intrados.analyses.table import Cell, Table, without_idle
from intrados.analyses.traffic.cables import stay_taut
from intrados.analyses.traffic.cases import Cases
from intrados.analyses.traffic.crossing import Placement
from intrados.analyses.traffic.envelopes import EnvelopeSolver, fraction_of
from intrados.analyses.traffic.moving import MovingResult
from intrados.analyses.traffic.positions import MovingSolver, output_for
from intrados.analyses.traffic.quantity import Quantity, Sections, concurrent_names, weights_of
from intrados.analyses.traffic.result import EnvelopeResult, at_cell
from intrados.fem.results.response import Response, cleaned
from intrados.fem.solvers.first_order import FirstOrder
from intrados.loads.lanes import AnyRoute
from intrados.loads.table import Loads, combine
from intrados.model import Design, Output
from intrados.numerics.arrays import Floats, Keys

if TYPE_CHECKING:
    from intrados.analyses.traffic.slack.solver import SlackSolver

Term = tuple[str, float]
_Worst = tuple[Floats, dict[str, float], dict[str, list[Placement]]]  # values, factors, and placements
_FIT = ""  # names the lack of fit of cables that sag or have a `length`, which always counts


@dataclass(frozen=True)
class DesignExtreme:
    """`factors` holds the loads that count here, and `concurrent` the forces or reactions under them."""

    value: float
    at: float | None
    factors: dict[str, float]
    concurrent: dict[str, float]


class DesignSolver(EnvelopeSolver[DesignExtreme]):
    """Cases are in first order. A moving analysis is magnified if it has an initial load."""

    def __init__(self, job: Job[Design], traffic: Mapping[str, MovingSolver]) -> None:
        super().__init__(structure := job.structure)
        self._job, spec = job, job.spec
        self._always = list(spec.always.items()) + [(_FIT, 1.0)] * bool(job.built)
        # Of each choice, the term that harms most counts, if any does.
        self._choices: list[list[Term]] = [[term] for term in spec.adverse.items()]
        self._choices += [[(name, factor), (name, -factor)] for name, factor in spec.reversible.items()]
        self._choices += [list(table.items()) for table in spec.alternatives]
        names = dict.fromkeys(name for choice in (self._always, *self._choices) for name, _ in choice)
        self.traffic = {name: traffic[name] for name in names if name in traffic}
        self._first, self._cases = (
            FirstOrder.as_given(structure, spec.neglect),
            Cases.of(structure, spec.neglect),
        )
        self.cases = {
            name: self._cases.response(name, self._loads(name)) for name in names if name not in traffic
        }
        self.elements = self._first.mesh.size
        self.warnings = tuple(dict.fromkeys(one for name in self.cases for one in self._cases.warnings[name]))

    def _loads(self, name: str) -> Loads:
        return self._job.built.loads if name == _FIT and self._job.built else self.structure.loads(name)

    @property
    def routes(self) -> list[AnyRoute]:
        return [route for one in self.traffic.values() for route in one.routes]

    @property
    def force_scale(self) -> float:
        cases = [case.solution.force_scale for case in self.cases.values()]
        return max([*cases, *(one.force_scale for one in self.traffic.values())])

    def kinks(self) -> Keys:
        points = [case.solution.loads.members.points for case in self.cases.values()]
        return np.concatenate([super().kinks(), *points])

    def _in_cables(self, case: str) -> Floats:
        return np.asarray(self.cases[case].solution.balance.forces.basic[self._first.mesh.unilateral, 0])

    @cached_property
    def _cable_bounds(self) -> Floats:
        """[cable, 2] bounds on their forces, if all are taut."""

        def effect(name: str) -> Floats:
            if name in self.traffic:
                return self.traffic[name].extremes.reach
            return self._in_cables(name)[:, None].repeat(2, axis=1)

        return self._sum(effect, np.array([-1.0, 1.0]))[0]

    @cached_property
    def search(self) -> "SlackSolver | None":
        """None if no cable can go slack."""
        if not self._first.mesh.unilateral.any():
            return None
        is_slack = any(one.influences.linearised.gaps.any() for one in self.traffic.values())
        if not is_slack and stay_taut(*self._cable_bounds.T):
            return None
        from intrados.analyses.traffic.slack.combinations import CaseValues, for_design

        cases = CaseValues(self.structure, self._cases, list(self.cases))
        return for_design(self._first.mesh, cases, self.traffic, self._always, self._choices)

    @property
    def _slack(self) -> "SlackSolver | None":
        return None if not self.search or self.search.fallen else self.search

    def cable_warnings(self) -> Iterator[str]:
        if self.search and (names := self.search.fallen):
            yield (
                f"its loads can slacken cable {names}, and the structure does not stand without it. So loads "
                "are chosen, and envelopes drawn, as if no cable went slack, and another choice may be "
                "worse; give the cables more tension in `always`"
            )
        if self._job.built and (mesh := self._first.mesh).unilateral.any():
            from intrados.analyses.traffic.sag import design_warnings

            permanent = np.sum([factor * self._in_cables(name) for name, factor in self._always], axis=0)
            members = mesh.member[np.flatnonzero(mesh.unilateral)]
            yield from design_warnings(self._job, members, permanent, self._cable_bounds)

    def _sum(self, effect: Callable[[str], Floats], sign: float | Floats) -> tuple[Floats, list[Any]]:
        """The worst total, and which term of each choice counts: 0 for none, else its number."""
        effects = {name: effect(name) for name in (*self.cases, *self.traffic)}
        total: Any = sum(factor * effects[name] for name, factor in self._always)
        picks = []
        for choice in self._choices:
            harm = np.array([sign * factor * effects[name] for name, factor in choice])
            harm = np.concatenate([0 * harm[:1], harm])
            total = total + sign * harm.max(axis=0)
            picks.append(harm.argmax(axis=0))
        return total, picks

    def _bounds(self, names: list[str], sections: Sections, between: Sections | None) -> Floats:
        if not self._slack:
            return self.superposed(names, sections, between)
        found = self._slack.bounds(names, sections, between)
        # Its own weight would leave a little compression at the foot of a slack cable.
        pulled = np.outer(np.isin(names, "N"), self.structure.members.tension_only[sections.member])
        return np.where(pulled[..., None], found.clip(0), found)

    def superposed(self, names: list[str], sections: Sections, between: Sections | None) -> Floats:
        weights = np.array([weights_of(self.structure, name, sections) for name in names])

        def effect(name: str) -> Floats:
            if name in self.traffic:
                return self.traffic[name].superposed(names, sections, between)
            values = self._cases.weighted(name, weights, sections)
            return np.stack([values, values], axis=-1)

        return self._sum(effect, np.array([-1.0, 1.0]))[0]

    def _chosen(self, quantity: Quantity, side: int) -> tuple[float, dict[str, float]]:
        values, section = self._cases.at(self.cases, [quantity.name], quantity), quantity.section
        member = self.structure.members.names[section.member[0]] if section else None

        def effect(name: str) -> Floats:
            if name in self.traffic:
                return np.array(self.traffic[name].superposed_at(quantity, side))
            return np.array(cleaned(self.cases[name], quantity.name, values[name][0], member))

        total, picks = self._sum(effect, 2.0 * side - 1)
        return float(total), self._factors(picks)

    def _factors(self, picks: list[int]) -> dict[str, float]:
        picked = [choice[pick - 1] for choice, pick in zip(self._choices, picks, strict=True) if pick]
        factors: dict[str, float] = {}
        for name, factor in (*self._always, *picked):
            factors[name] = factors.get(name, 0.0) + factor
        return factors

    def bound(self, quantity: Quantity, side: int) -> float:
        if self._slack:
            return float(self._slack.worst(quantity, side).values[0])
        return self.superposed_at(quantity, side)

    def superposed_at(self, quantity: Quantity, side: int) -> float:
        return self._chosen(quantity, side)[0]

    def _added_up(self, names: list[str], quantity: Quantity, side: int) -> _Worst:
        values, factors, placed = np.zeros(len(names)), self._chosen(quantity, side)[1], {}
        of_cases = self._cases.at(self.cases, names, quantity)
        for name, factor in factors.items():
            if name in self.traffic:
                own, placed[name] = self.traffic[name].crossing.govern(quantity, side)
            values += factor * (own if name in self.traffic else of_cases[name])
        return values, factors, placed

    def _extreme_at(self, quantity: Quantity, side: int) -> DesignExtreme:
        structure, names = self.structure, [quantity.name, *concurrent_names(quantity, self.structure)]
        if self._slack:
            found = self._slack.worst(quantity, side)
            values, factors, may_be_slack = found.values, self._factors(found.picks), bool(found.slack.any())
            placed = dict(zip(self.traffic, found.placements, strict=True))
        else:
            (values, factors, placed), may_be_slack = (
                self._added_up(names, quantity, side),
                bool(self.search),
            )
        if may_be_slack:
            parts = [
                (
                    factor,
                    self.traffic[name].applied(placed[name]) if name in placed else self._loads(name),
                )
                for name, factor in factors.items()
            ]
            if whole := self._if_slack(
                combine([(1.0, structure.loads(None)), *parts]), factors, quantity, side
            ):
                values = np.array([quantity.read(whole, one) for one in names])
        concurrent = dict(zip(names[1:], values[1:].tolist(), strict=True))
        factors.pop(_FIT, None)
        return DesignExtreme(float(values[0]), fraction_of(structure, quantity), factors, concurrent)

    def _if_slack(self, loads: Loads, names: Iterable[str], quantity: Quantity, side: int) -> Response | None:
        """The answer to the whole load if a cable is slack; nonlinear where the traffic is magnified."""
        whole = Response(self.structure, self._first.solve(loads))
        if whole.solution.state.active.all():
            return None
        if not any(self.traffic[name].job.initial for name in names if name in self.traffic):
            return whole
        solver = SecondOrderSolver(self.structure, LoadSet("design", loads))
        output = output_for(self.structure, quantity)
        return solve_settled(self._job, solver, [output], (output, side))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class DesignResult(EnvelopeResult[DesignExtreme]):
    def read(self, output: Output) -> float:
        return self.extreme_of(output).value

    def tables(self) -> Iterator[Table]:
        found, columns = self.extremes_asked(), ["output", "at", "value", "governing load"]
        rows: list[list[Cell]] = [
            [key, at_cell(one.at), one.value, ", ".join(f"{f:.4g} {load}" for load, f in one.factors.items())]
            for key, one in found.items()
        ]
        if rows:
            yield without_idle(Table(f"Design combination: {self.job.name}", columns, rows), 1)
            yield from self.concurrent_tables({key: one.concurrent for key, one in found.items()})

    def tree(self, full: bool) -> Tree:
        extremes = {key: asdict(one) for key, one in self.extremes_asked().items()}
        return super().tree(full) | {"extremes": extremes}


def analyse(job: Job[Design]) -> DesignResult:
    traffic: dict[str, Any] = {key: one for key, one in job.earlier.items() if isinstance(one, MovingResult)}
    solver = DesignSolver(job, {name: one.solver for name, one in traffic.items()})
    error = max((one.mesh_error or 0.0 for one in traffic.values()), default=0.0)
    elements, warnings = solver.elements, (*solver.warnings, *solver.cable_warnings())
    if job.structure.layout.shells:
        from intrados.analyses.traffic.settling import coarse_outputs

        warnings += tuple(coarse_outputs(job, solver.routes))
    return DesignResult(job=job, elements=elements, mesh_error=error, warnings=warnings, solver=solver)

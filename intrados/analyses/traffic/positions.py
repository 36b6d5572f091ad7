"""Moving loads: in first order, magnified by the initial load, and in full nonlinear analysis."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np

from intrados.analyses.job import Job, LoadSet
from intrados.analyses.second_order import SecondOrderResponse, SecondOrderSolver
from intrados.analyses.settled_members import solve_settled
from intrados.analyses.traffic.applied import applied, as_loads
from intrados.analyses.traffic.codes import CodeRules
from intrados.analyses.traffic.crossing import Crossing, Placement
from intrados.analyses.traffic.cubics import Lines
from intrados.analyses.traffic.envelopes import EnvelopeSolver, fraction_of
from intrados.analyses.traffic.functionals import named_weights
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.quantity import Quantity, Sections, concurrent_names
from intrados.analyses.traffic.setup import first_order
from intrados.fem.results.response import Response
from intrados.fem.structure.structure import Structure
from intrados.loads.lanes import AnyRoute
from intrados.loads.table import Loads
from intrados.model import AnyLoad, Moving, Output
from intrados.model.wording import few
from intrados.numerics.arrays import Floats, keys

_CLEAR = 1.2  # a cable that stays taut under this multiple of a load is taut in the nonlinear answer too


class Governing(NamedTuple):
    """The worst position of the traffic, and the values that superposition gives under it."""

    value: float
    concurrent: dict[str, float]
    placements: list[Placement]


def output_for(structure: Structure, quantity: Quantity) -> Output:
    """The quantity as an output, so that a mesh can be made fine enough for it."""
    return Output(analysis="", value=cast(Any, quantity.name), **quantity.place(structure))


def _slack(response: Response | None) -> set[int]:
    if response is None:
        return set()
    solution = response.solution
    return set(solution.mesh.member[np.flatnonzero(solution.state.active == 0)].tolist())


@dataclass(frozen=True, eq=False, repr=False)
class TrafficExtreme:
    """The live load's own effect, without that of `initial`.

    `value` is `magnified` if the analysis has an initial load, and otherwise `first_order`; but if the
    governing load makes a cable go slack or taut, it is `nonlinear`. `concurrent` holds the section forces or
    the reactions that go with it, `placements` the load in each lane, and `loads` the same as the loads of an
    ordinary case.

    `first_order`, `response` and `nonlinear` are solved by `position` when they are first asked for.
    """

    value: float
    at: float | None
    magnified: float | None
    concurrent: dict[str, float]
    placements: list[Placement]
    loads: tuple[AnyLoad, ...]
    cables_change: bool
    position: "PositionSolver"

    @property
    def first_order(self) -> float:
        """By the influence line of the unloaded structure, with the load where that makes it worst."""
        return self.position.first_order

    @property
    def response(self) -> SecondOrderResponse:
        """The nonlinear solution under `initial` and `loads` together."""
        return self.position.response

    @property
    def nonlinear(self) -> float:
        """What `loads` add in `response`."""
        return self.position.gain(self.position.quantity.name) if self.loads else 0.0

    def __repr__(self) -> str:
        return f"<{self.position.quantity.name} = {self.value:.6g} under {self.placements}>"


@dataclass(frozen=True)
class PositionSolver:
    """Solves for the governing position of the traffic by the other theories."""

    solver: "MovingSolver"
    quantity: Quantity
    side: int
    governing: Governing

    @cached_property
    def first_order(self) -> float:
        if not self.solver.job.initial:
            return self.governing.value
        found = [self.solver.unloaded.bounds(one) for one in self.quantity.sides(self.solver.structure)]
        return float((max if self.side else min)(one[self.side] for one in found))

    @cached_property
    def response(self) -> SecondOrderResponse:
        job, structure = self.solver.job, self.solver.structure
        traffic = LoadSet("traffic", self.solver.applied(self.governing.placements))
        solver = SecondOrderSolver(structure, traffic, job.initial)
        output = output_for(structure, self.quantity)
        return solve_settled(job, solver, [output], (output, self.side))

    def gain(self, name: str) -> float:
        held = self.response.held
        before = self.quantity.read(Response(self.solver.structure, held), name) if held else 0.0
        return self.quantity.read(self.response, name) - before


class MovingSolver(EnvelopeSolver[TrafficExtreme]):
    def __init__(self, job: Job[Moving], influences: InfluenceSolver) -> None:
        super().__init__(job.structure)
        self.job, self.influences, self.rules = job, influences, CodeRules(job.spec, influences)
        self.crossing = Crossing(influences, self.rules)

    @cached_property
    def unloaded(self) -> Crossing:
        return Crossing(first_order(self.job, self.influences.routes), self.rules)

    @property
    def routes(self) -> list[AnyRoute]:
        return self.influences.routes

    @property
    def force_scale(self) -> float:
        length = self.influences.routes[0].length
        return max(
            sum(one.axles) + one.uniform * length for one in self.crossing.ranks[0] if not one.over_piers
        )

    @cached_property
    def _at_risk(self) -> tuple[Sections, Floats]:
        """The starts of the cables that can be slack, and their initial forces."""
        mesh, held = self.influences.mesh, self.influences.linearised.held
        rows = np.flatnonzero(mesh.unilateral)
        starts = Sections(mesh.member[rows], mesh.span[rows, 0], np.ones(len(rows), dtype=bool))
        if not len(rows):
            return starts, np.empty(0)
        least = self.crossing.along(["N"], starts, self.influences)[0]
        pull = held.balance.forces.basic[rows, 0] if held else np.zeros(len(rows))
        slack = (pull + least[:, 0] < -1e-9 * np.abs(least).max()) | ((pull == 0) & bool(held))
        return starts.some(slack), pull[slack]

    @cached_property
    def _lines_at_risk(self) -> list[Lines]:
        influences, starts = self.influences, self._at_risk[0]
        return influences.lines(influences.weighted(named_weights(self.structure, ["N"], starts), starts))

    def _may_change_cables(self, quantity: Quantity, side: int) -> bool:
        """With plates, which make the nonlinear solution slow, superposition may rule that out."""
        if not self.structure.layout.shells:
            return bool(self.influences.mesh.unilateral.any())
        if not len(pull := self._at_risk[1]):
            return False
        change = self.crossing.placed_for(quantity, side).effects(self._lines_at_risk)[0]
        return bool((pull + _CLEAR * change <= 0).any())

    def cable_warnings(self) -> tuple[str, ...]:
        if not len(at_risk := self._at_risk[0].member):
            return ()
        names = few([self.structure.members.names[m] for m in at_risk])
        return (
            f"cable {names} can be slack, so loads do not add up. An extreme whose load changes which cables "
            "are slack is the nonlinear answer for that position, though another may be worse; envelopes "
            "leave the cables as they are",
        )

    def _bounds(self, names: list[str], sections: Sections, between: Sections | None) -> Floats:
        if between is not None and self.structure.layout.shells:  # a second mesh would take too long
            return self.crossing.along(names, sections, self.influences)
        influences = self.influences.for_ends(names, sections if between is None else between)
        if between is None:
            return self.crossing.along(names, sections, influences)
        short = np.searchsorted(keys(between.member, between.t), keys(sections.member, sections.t)) % 2 == 1
        alone, out = influences.lacks_nodes(names, sections, short), np.empty((len(names), len(short), 2))
        if not alone.all():
            out[:, ~alone] = self.crossing.along(names, sections.some(~alone), influences)
        for i in np.flatnonzero(alone).tolist():
            section = sections.some(slice(i, i + 1))
            out[:, i] = [self.crossing.bounds(Quantity(name, None, section)) for name in names]
        return out

    def bound(self, quantity: Quantity, side: int) -> float:
        return float(self.crossing.bounds(quantity)[side])

    def govern(self, quantity: Quantity, side: int) -> Governing:
        names = concurrent_names(quantity, self.structure)
        values, placements = self.crossing.govern(quantity, side)
        concurrent = dict(zip(names, values[1:].tolist(), strict=True))
        return Governing(float(values[0]), concurrent, placements)

    def applied(self, placements: list[Placement]) -> Loads:
        return applied(self.structure, self.routes, placements)

    def _extreme_at(self, quantity: Quantity, side: int) -> TrafficExtreme:
        value, concurrent, placements = found = self.govern(quantity, side)
        loads = tuple(load for one in placements for load in as_loads(self.routes, one))
        position, magnified = PositionSolver(self, quantity, side, found), value if self.job.initial else None
        cables = bool(loads) and self._may_change_cables(quantity, side)
        if change := cables and _slack(position.response) != _slack(self.influences.held):
            value = position.gain(quantity.name)
            concurrent = {name: position.gain(name) for name in concurrent}
        at = fraction_of(self.structure, quantity)
        return TrafficExtreme(value, at, magnified, concurrent, placements, loads, change, position)

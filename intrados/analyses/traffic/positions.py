"""Moving loads: in first order, magnified by the initial load, and in full nonlinear analysis."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, cast

import numpy as np

from intrados.analyses.job import Job, LoadSet
from intrados.analyses.registry import ANALYSES
from intrados.analyses.second_order import SecondOrderResponse, SecondOrderSolver
from intrados.analyses.settled_members import solve_settled
from intrados.analyses.traffic.applied import applied, as_loads
from intrados.analyses.traffic.codes import CodeRules
from intrados.analyses.traffic.crossing import Crossing, Placement
from intrados.analyses.traffic.envelopes import EnvelopeSolver, fraction_of
from intrados.analyses.traffic.extremes import Extremes, Governing
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.quantity import Quantity, Sections
from intrados.analyses.traffic.setup import first_order
from intrados.fem.results.response import Response
from intrados.fem.structure.structure import Structure
from intrados.loads.lanes import AnyRoute
from intrados.loads.table import Loads
from intrados.model import AnyLoad, Moving, Output
from intrados.numerics.arrays import Floats

if TYPE_CHECKING:
    from intrados.analyses.traffic.slack.solver import SlackSolver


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
        """By first-order theory, with the load where that makes it worst."""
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
        sides = self.quantity.sides(self.solver.structure)
        return (max if self.side else min)(self.solver.unloaded.bound(one, self.side) for one in sides)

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
    def __init__(self, job: Job[Moving], influences: InfluenceSolver, *, taut: bool = False) -> None:
        super().__init__(job.structure)
        self.job, self.influences, self.rules = job, influences, CodeRules(job.spec, influences)
        self.crossing = Crossing(influences, self.rules)
        self.extremes, self._is_taut = Extremes(self.crossing, taut=taut), taut

    @cached_property
    def _taut(self) -> "MovingSolver | None":
        has_cables = bool(self.influences.mesh.unilateral.any()) and not self._is_taut
        return (
            MovingSolver(self.job, self.influences, taut=True)
            if has_cables and not self.job.initial
            else None
        )

    @property
    def of_envelopes(self) -> EnvelopeSolver[TrafficExtreme]:
        """With no `initial`, they are the traffic's own effect on cables that some dead load keeps taut."""
        return self._taut or self

    @property
    def caution(self) -> str:
        return (
            "With no initial load, every cable is taken as taut here." if self._is_taut else super().caution
        )

    def _stands_alone(self) -> bool:
        """Whether it is read for itself, and is not just the traffic of other analyses."""
        others = self.job.model.analyses.values()
        named = (name for one in others for name in ANALYSES[one.type].requires(one))
        return bool(self.job.outputs) or self.job.name not in (
            *named,
            *(getattr(one, "traffic", None) for one in others),
        )

    @cached_property
    def unloaded(self) -> Extremes:
        """In first order. Cables that stay taut about `initial` are taken as taut here too."""
        job, held, sags = self.job, self.influences.linearised.held, self.structure.members.sags.any()
        if held and sags:
            from intrados.analyses.traffic.sag import softened

            job = replace(job, structure=softened(self.structure, held))
        crossing = Crossing(first_order(job, self.routes), self.rules)
        if not (held and self.search):
            return Extremes(crossing, taut=True)
        return Extremes(crossing, self.extremes.cables.held if sags else held.loads)

    @property
    def routes(self) -> list[AnyRoute]:
        return self.influences.routes

    @property
    def force_scale(self) -> float:
        length = self.influences.routes[0].length
        return max(
            sum(one.axles) + one.uniform * length for one in self.crossing.ranks[0] if not one.over_piers
        )

    def cable_warnings(self) -> Iterator[str]:
        extremes = self.extremes
        if self.search and (names := self.search.fallen):
            yield (
                f"the traffic can slacken cable {names}, and the structure does not stand without it. So the "
                "traffic is placed, and envelopes are drawn, as if no cable went slack or taut, and another "
                "position may be worse; give the cables more tension with `initial`"
            )
        elif self._taut and self._stands_alone() and self.search:
            yield (
                "with no `initial`, the cables start with no tension and some go slack. So its outputs are "
                "those of a weightless structure, while its envelopes keep every cable taut. Name the dead "
                "load in `initial`"
            )
        if self.structure.members.sags.any():
            from intrados.analyses.traffic.sag import traffic_warnings

            yield from traffic_warnings(self.job, extremes.every_cable, extremes.reach)

    @property
    def search(self) -> "SlackSolver | None":
        return self.extremes.search

    def _bounds(self, names: list[str], sections: Sections, between: Sections | None) -> Floats:
        return self.extremes.bounds(names, sections, between)

    def superposed(self, names: list[str], sections: Sections, between: Sections | None) -> Floats:
        if not self.extremes.search:
            return self.bounds(names, sections, between=between)
        return Extremes(self.crossing, taut=True).bounds(names, sections, between)

    def superposed_at(self, quantity: Quantity, side: int) -> float:
        return float(self.crossing.bounds(quantity)[side])

    def bound(self, quantity: Quantity, side: int) -> float:
        return self.extremes.bound(quantity, side)

    def applied(self, placements: list[Placement]) -> Loads:
        return applied(self.structure, self.routes, placements)

    def _extreme_at(self, quantity: Quantity, side: int) -> TrafficExtreme:
        value, concurrent, placements, near_change = found = self.extremes.govern(quantity, side)
        loads = tuple(load for one in placements for load in as_loads(self.routes, one))
        position, magnified = PositionSolver(self, quantity, side, found), value if self.job.initial else None
        # With `initial` the table needs the nonlinear solution anyway, but plates make it slow.
        is_cheap = bool(self.job.initial) and not self.structure.layout.shells
        cables = bool(loads) and (near_change or (is_cheap and bool(self.influences.mesh.unilateral.any())))
        if change := cables and _slack(position.response) != _slack(self.influences.held):
            value = position.gain(quantity.name)
            concurrent = {name: position.gain(name) for name in concurrent}
        at = fraction_of(self.structure, quantity)
        return TrafficExtreme(value, at, magnified, concurrent, placements, loads, change, position)

"""Moving loads: in first order, magnified by the initial load, and in full nonlinear analysis."""

from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np

from intrados.analyses.nonlinear import solve as nonlinear
from intrados.analyses.traffic.crossing import SHEARS, Crossing, Placement
from intrados.analyses.traffic.envelopes import Enveloped, beside, fraction_of
from intrados.analyses.traffic.lines import InfluenceSolver, about_initial, first_order
from intrados.analyses.traffic.quantity import Quantity, Sections, quantity_of, section_at, spans_of
from intrados.errors import SolveError
from intrados.fem.assembly.division import Division
from intrados.fem.results.response import Response, place_of
from intrados.fem.solvers.refinement import Probe
from intrados.fem.structure.structure import Structure
from intrados.loads.lanes import Route
from intrados.loads.table import Loads, loads_of
from intrados.model import AnyLoad, Moving, Nonlinear, Output
from intrados.model.wording import few
from intrados.numerics.arrays import Floats


class Governing(NamedTuple):
    """By superposition."""

    value: float
    concurrent: dict[str, float]
    placements: list[Placement]
    loads: tuple[AnyLoad, ...]


def _govern(influences: InfluenceSolver, spec: Moving, quantity: Quantity, side: int) -> Governing:
    names = beside(quantity, influences.mesh.structure.model.supports)
    influences, asked = influences.ask(quantity, [quantity.name, *names])
    values, placements = Crossing(influences, spec).govern(asked, quantity.name in SHEARS, side)
    loads = tuple(
        load
        for one in placements
        for track in influences.lanes[one.lane - 1].route.loaded
        for load in track.loads(one.axles, np.reshape(one.loaded, (-1, 2)), one.uniform)
    )
    return Governing(float(values[0]), dict(zip(names, values[1:].tolist(), strict=True)), placements, loads)


def _bounds_at(influences: InfluenceSolver, spec: Moving, quantity: Quantity) -> Floats:
    influences, asked = influences.ask(quantity, [quantity.name])
    return np.asarray(Crossing(influences, spec).bounds(asked, np.array([quantity.name in SHEARS]))[0])


def solve_nonlinear(
    structure: Structure, spec: Nonlinear, loads: list[Loads], quantity: Quantity
) -> nonlinear.NonlinearResult:
    """Under an initial load and a further one, on a mesh fine enough for `quantity`."""
    asked = Output(analysis="", value=cast(Any, quantity.name), **quantity.place(structure))
    return nonlinear.converged(structure, spec, loads, [asked], None)


def _slack(response: Response | None) -> set[int]:
    if response is None:
        return set()
    solution = response._solution
    return set(solution.system.mesh.member[np.flatnonzero(solution.balance.state.share == 0)].tolist())


class TrafficExtreme:
    """The live load's own effect, without that of `initial`.

    `value` is `magnified` if the analysis has an initial load, and otherwise `first_order`; but if the
    governing load makes a cable go slack or taut, it is `nonlinear`. `concurrent` holds the section forces or
    the reactions that go with it, `placements` the load in each lane, and `loads` the same as the loads of an
    ordinary case.
    """

    def __init__(self, result: "MovingResult", quantity: Quantity, side: int) -> None:
        self._result, self._quantity, self._side = result, quantity, side
        self.at = fraction_of(result._structure, quantity)
        self._linear, self.concurrent, self.placements, self.loads = result._govern(quantity, side)
        self.value, self.magnified = self._linear, self._linear if result._spec.initial else None
        cables = bool(result._influences.mesh.cable.any() and self.loads)
        self.cables_change = cables and _slack(self.response) != _slack(result._influences.held)
        if self.cables_change:
            self.value = self.nonlinear
            self.concurrent = {name: self._added(name) for name in self.concurrent}

    @cached_property
    def first_order(self) -> float:
        """By the influence line of the unloaded structure, with the load where that makes it worst."""
        if self.magnified is None:
            return self._linear
        return float(_bounds_at(self._result._first, self._result._spec, self._quantity)[self._side])

    @cached_property
    def response(self) -> nonlinear.NonlinearResult:
        """The nonlinear solution under `initial` and `loads` together."""
        structure, spec = self._result._structure, self._result._spec
        loads = [structure.loads(spec.initial), loads_of(structure.model, structure.layout, self.loads)]
        analysis = Nonlinear(load="traffic", initial=spec.initial, neglect=spec.neglect)
        return solve_nonlinear(structure, analysis, loads, self._quantity)

    def _added(self, name: str) -> float:
        return nonlinear.second_order_gain(
            self.response, name, **self._quantity.place(self._result._structure)
        )

    @cached_property
    def nonlinear(self) -> float:
        """What `loads` add in `response`."""
        return self._added(self._quantity.name) if self.loads else 0.0

    def __repr__(self) -> str:
        return f"<{self._quantity.name} = {self.value:.6g} under {self.placements}>"


def _probed(structure: Structure, output: Output) -> Quantity:
    """The mesh is chosen for fixed places, so the middle of a part stands for anywhere on a member."""
    if output.member is None or output.at is not None:
        return quantity_of(structure, output.value, **place_of(output))
    spans = spans_of(structure, output.member)
    section = section_at(structure, output.member, float(spans[len(spans) // 2].mean()), True)
    return Quantity(output.value, None, section)


class MovingResult(Enveloped[TrafficExtreme]):
    def __init__(
        self, structure: Structure, spec: Moving, routes: list[Route], outputs: list[Output]
    ) -> None:
        super().__init__(structure)
        self._spec, self._routes = spec, routes
        quantities = [_probed(structure, output) for output in outputs]

        def probe(influences: InfluenceSolver) -> Probe:
            found = np.array([_bounds_at(influences, spec, one) for one in quantities]).reshape(-1, 2)
            sizes = np.maximum(np.abs(found), 0.05 * np.abs(found).max(axis=1, keepdims=True))
            return found.ravel(), sizes.ravel() + 1e-9

        self.mesh_error: float | None = 0.0
        if spec.initial:
            self._influences, self.mesh_error = about_initial(structure, spec, routes, probe)
        else:
            self._influences = self._first
        self._crossing, self.elements = Crossing(self._influences, spec), len(self._influences.mesh.member)
        self.warnings = (
            self._influences.held.warnings if self._influences.held else ()
        ) + self._cable_warnings()

    @cached_property
    def _first(self) -> InfluenceSolver:
        return first_order(self._structure, self._spec, self._routes)

    def _cable_warnings(self) -> tuple[str, ...]:
        mesh, held = self._influences.mesh, self._influences.linearised.held
        rows = np.flatnonzero(mesh.cable)
        if not len(rows):
            return ()
        starts = Sections(mesh.member[rows], mesh.span[rows, 0], np.ones(len(rows), dtype=bool))
        least = self._crossing.along(["N"], starts)[0]
        pull = held.balance.forces.basic[rows, 0] if held else np.zeros(len(rows))
        slack = (pull + least[:, 0] < -1e-9 * np.abs(least).max()) | ((pull == 0) & bool(held))
        if not slack.any():
            return ()
        names = few([self._structure.members.names[m] for m in mesh.member[rows[slack]]])
        return (
            f"cable {names} can be slack, so loads do not add up. An extreme whose load changes which cables "
            "are slack is the nonlinear answer for that position, though another may be worse; envelopes "
            "leave the cables as they are",
        )

    def _bounds(self, names: list[str], sections: Sections, division: Division) -> Floats:
        influences = self._influences.finer(division)
        crossing = self._crossing if influences is self._influences else Crossing(influences, self._spec)
        return crossing.along(names, sections)

    def _bound(self, quantity: Quantity, side: int) -> float:
        return float(_bounds_at(self._influences, self._spec, quantity)[side])

    def _govern(self, quantity: Quantity, side: int) -> Governing:
        return _govern(self._influences, self._spec, quantity, side)

    def _extreme(self, quantity: Quantity, side: int) -> TrafficExtreme:
        return TrafficExtreme(self, quantity, side)


def read(result: MovingResult, output: Output) -> float:
    found = result._of(output)
    if output.magnification and found.first_order == 0:
        raise SolveError(
            f"the {output.extreme} of {output.value} is zero in first order, so it has no magnification"
        )
    value: float = getattr(
        found, {"first": "first_order", "nonlinear": "nonlinear", None: "value"}[output.order]
    )
    return value / found.first_order if output.magnification else value

"""Stable equilibrium on the deformed shape."""

from functools import cached_property
from typing import Any

from intrados.analyses.second_order import load_initially, loaded
from intrados.errors import SolveError
from intrados.fem.assembly.division import first_guess
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.results.probes import probe_response
from intrados.fem.results.response import Response, Side, Where, is_rounding, place_of
from intrados.fem.solvers.equilibrium import Solution, vet_constraints
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.load_control import begin, idle_cable_warnings, stability_warnings
from intrados.fem.solvers.refinement import Probe, converge, joined, probe_reserve
from intrados.fem.structure.structure import Structure
from intrados.loads.table import Loads
from intrados.model import Nonlinear, Output
from intrados.model.wording import shown


class NonlinearResult(Response):
    """The total response under `initial` and `load` together.

    `mesh_error` estimates the relative error that the mesh leaves; it is None where the model gives every
    member's `divisions`. `iterations` counts Newton's iterations on the last mesh.
    """

    def __init__(
        self, solution: Solution, held: Solution | None, iterations: int, warnings: tuple[str, ...]
    ) -> None:
        super().__init__(solution)
        self._held, self.iterations, self.warnings = held, iterations, warnings
        self.elements = len(solution.system.mesh.member)
        self.mesh_error: float | None = None

    @cached_property
    def _first_orders(self) -> list[Response]:
        """Under the whole load, and under `initial` if there is one."""
        first = FirstOrder(self._solution.system.mesh)
        loads = [solution.loads for solution in (self._solution, self._held) if solution]
        return [Response(first.solve(*pair)) for pair in zip(loads, place(first.mesh, *loads), strict=True)]

    @property
    def first_order(self) -> Response:
        """The same total load by first-order theory, with no imperfection."""
        return self._first_orders[0]

    def magnification(
        self,
        value: str,
        *,
        node: str | None = None,
        member: str | None = None,
        at: Where | None = None,
        side: Side = "after",
    ) -> float:
        """What `load` adds to a value, over what it adds by first-order theory."""
        first, second = added(self, value, node=node, member=member, at=at, side=side)
        if is_rounding(self.first_order, value, first, member):
            where = f"node {shown(node)}" if node else f"member {shown(member)}"
            raise SolveError(
                f"{value} of {where} is zero there in first order, so it has no magnification. Ask for the "
                "value itself"
            )
        return second / first


def _gain(responses: list[Response], value: str, place: dict[str, Any]) -> float:
    whole, *held = (response.value(value, **place) for response in responses)
    return whole - sum(held)


def second_order_gain(result: NonlinearResult, value: str, **place: Any) -> float:
    return _gain([result, *([Response(result._held)] if result._held else [])], value, place)


def added(result: NonlinearResult, value: str, **place: Any) -> tuple[float, float]:
    """What `load` adds to a value in first order, and in second."""
    return _gain(result._first_orders, value, place), second_order_gain(result, value, **place)


def read(result: NonlinearResult, output: Output) -> float:
    find = result.magnification if output.magnification else result.value
    return find(output.value, **place_of(output))


def solve_on(mesh: Mesh, spec: Nonlinear, loads: list[Loads], mode: Solution | None) -> NonlinearResult:
    steps = int(spec.steps) if spec.steps else None
    ramp, held = load_initially(mesh, spec, loads, mode, steps)
    point = loaded(ramp, begin(ramp, held.balance.state if held else None), steps, spec.load)
    warnings = vet_constraints(ramp.system, point.tangent, ramp.loading(1.0), point.balance)
    return NonlinearResult(
        ramp.accept(point),
        held,
        ramp.iterations,
        warnings + stability_warnings(point) + idle_cable_warnings(ramp, point),
    )


def analyse(
    structure: Structure, spec: Nonlinear, outputs: list[Output], mode: Solution | None
) -> NonlinearResult:
    return converged(
        structure, spec, [structure.loads(spec.initial), structure.loads(spec.load)], outputs, mode
    )


def converged(
    structure: Structure, spec: Nonlinear, loads: list[Loads], outputs: list[Output], mode: Solution | None
) -> NonlinearResult:
    """`loads` stand for the initial load and the load of `spec`."""

    def probe(result: NonlinearResult) -> Probe:
        found = [read(result, output) for output in outputs]
        return joined(probe_response(result._solution, outputs, found), probe_reserve(result._solution))

    result, error = converge(
        structure,
        first_guess(structure, loads),
        spec.neglect,
        lambda mesh: solve_on(mesh, spec, loads, mode),
        probe,
    )
    result.mesh_error = error
    return result

"""What a moving analysis gives."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial

import numpy as np

from intrados.analyses.job import Job, Vetting
from intrados.analyses.result import FigureChoice, Tree
from intrados.analyses.table import Cell, Table, number, without_idle
from intrados.analyses.traffic.codes import CodeRules
from intrados.analyses.traffic.crossing import Crossing, Placement
from intrados.analyses.traffic.influence import lines_to_draw
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.positions import MovingSolver, TrafficExtreme
from intrados.analyses.traffic.quantity import Quantity, quantity_of, section_at, spans_of
from intrados.analyses.traffic.result import EnvelopeResult, at_cell
from intrados.analyses.traffic.setup import about_initial, vet_lanes
from intrados.errors import SolveError
from intrados.fem.results.response import place_of
from intrados.fem.solvers.refinement import Probe
from intrados.fem.structure.structure import Structure
from intrados.model import Design, Moving, Output
from intrados.model.wording import few


def position_words(placement: Placement, several: bool) -> str:
    parts = [f"lane {placement.lane}, {placement.vehicle}" if several else placement.vehicle]
    if placement.axles:
        parts.append(", ".join(f"{number(weight)} at {station:.2f}" for station, weight in placement.axles))
    if placement.loaded:
        stretches = ", ".join(f"{low:.2f} to {high:.2f}" for low, high in placement.loaded)
        parts.append(f"{number(placement.uniform)} per length on {stretches}")
    return "; ".join(parts)


def _unless_unstable(read: Callable[[], float]) -> Cell:
    try:
        return read()
    except SolveError as error:
        return "no answer" if error.fraction is None else f"unstable at {error.fraction:.3f}"


def _is_second_order(one: TrafficExtreme) -> bool:
    return one.magnified is not None or one.cables_change


def _orders(one: TrafficExtreme, output: Output) -> list[Cell]:
    second = _is_second_order(one) or output.order == "nonlinear"
    return [one.first_order, one.magnified, _unless_unstable(lambda: one.nonlinear) if second else None]


def _tree(one: TrafficExtreme) -> Tree:
    tree: Tree = {key: getattr(one, key) for key in ("value", "at", "first_order", "magnified")}
    tree["nonlinear"] = None
    with suppress(SolveError):
        tree["nonlinear"] = one.nonlinear if _is_second_order(one) else None
    return tree | {"concurrent": one.concurrent, "placements": [each._asdict() for each in one.placements]}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class MovingResult(EnvelopeResult[TrafficExtreme]):
    influences: InfluenceSolver

    def read(self, output: Output) -> float:
        found = self.extreme_of(output)
        if output.magnification and found.first_order == 0:
            cause = f"the {output.extreme} of {output.value} is zero in first order"
            raise SolveError(f"{cause}, so it has no magnification")
        value: float = getattr(found, "first_order" if output.order == "first" else output.order or "value")
        return value / found.first_order if output.magnification else value

    def tables(self) -> Iterator[Table]:
        outputs, found = self.job.outputs, self.extremes_asked()
        rows: list[list[Cell]] = []
        for key, one in found.items():
            lanes = [position_words(each, len(self.influences.routes) > 1) for each in one.placements]
            first = lanes[0] if lanes else "no load does harm"
            rows.append([key, at_cell(one.at), *_orders(one, outputs[key]), first])
            rows += [[None] * 5 + [lane] for lane in lanes[1:]]
        if rows:
            columns = ["output", "at", "first order", "magnified", "nonlinear", "governing load"]
            note = "The live load's own effect. Loads include all factors; "
            note += "positions are from the start of the lane."
            if self.job.initial:
                note += " The governing load and its concurrent forces are those of the magnified value."
            if changed := [key for key, one in found.items() if one.cables_change]:
                note += f" Cables go slack or taut for {few(changed)}: the nonlinear value and forces hold."
                note += " With no `initial`, they start with no tension." * (not self.job.initial)
            yield without_idle(Table(f"Moving load: {self.job.name}", columns, rows, note), 1)
            yield from self.concurrent_tables({key: one.concurrent for key, one in found.items()})

    def tree(self, full: bool) -> Tree:
        extremes = {key: _tree(one) for key, one in self.extremes_asked().items()}
        return super().tree(full) | {"extremes": extremes}

    def figures(self) -> Iterator[FigureChoice]:
        """Envelopes are slow to draw, and those of a design combination hold the traffic's."""
        brief = any(isinstance(spec, Design) for spec in self.job.model.analyses.values())
        yield from list(super().figures())[: 1 if brief else None]
        yield from lines_to_draw(self.job)


def _probed(structure: Structure, output: Output) -> Quantity:
    """The mesh is chosen for fixed places, so the middle of a part stands for anywhere on a member."""
    if output.member is None or output.at is not None:
        return quantity_of(structure, output.value, **place_of(output))
    spans = spans_of(structure, output.member)
    section = section_at(structure, output.member, float(spans[len(spans) // 2].mean()), True)
    return Quantity(output.value, None, section)


def vet(job: Job[Moving]) -> Vetting:
    yield partial(vet_lanes, job)


def analyse(job: Job[Moving]) -> MovingResult:
    quantities = [_probed(job.structure, output) for output in job.outputs.values()]

    def probe(influences: InfluenceSolver) -> Probe:
        influences.prepare(quantities)
        crossing = Crossing(influences, CodeRules(job.spec, influences))
        found = np.array([crossing.bounds(one) for one in quantities]).reshape(-1, 2)
        sizes = np.maximum(np.abs(found), 0.05 * np.abs(found).max(axis=1, keepdims=True))
        return found.ravel(), sizes.ravel() + 1e-9

    influences, error = about_initial(job, probe)
    solver, elements = MovingSolver(job, influences), influences.mesh.size
    warnings = (*influences.warnings, *solver.rules.omissions(), *solver.cable_warnings())
    if job.structure.layout.shells:
        from intrados.analyses.traffic.settling import slab_warnings

        warnings += tuple(slab_warnings(job, influences.routes))
    return MovingResult(
        job=job, elements=elements, mesh_error=error, warnings=warnings, solver=solver, influences=influences
    )

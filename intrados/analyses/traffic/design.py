"""Design combinations: at each place, the loads that do most harm there."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from intrados.analyses.traffic.envelopes import Enveloped, beside, fraction_of
from intrados.analyses.traffic.moving import MovingResult, solve_nonlinear
from intrados.analyses.traffic.quantity import Quantity, Sections, weights_of
from intrados.elements.members import CABLE, TRUSS
from intrados.fem.assembly.division import Division, as_given
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mesh import build_mesh
from intrados.fem.results.recovery import values_at
from intrados.fem.results.response import Response, is_rounding
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.structure.structure import Structure, with_members
from intrados.loads.table import Loads, combine, loads_of
from intrados.model import Design, Nonlinear, Output
from intrados.numerics.arrays import Floats, Keys

Term = tuple[str, float]


@dataclass(frozen=True)
class DesignExtreme:
    """`factors` holds the loads that count here, and `concurrent` the forces or reactions under them."""

    value: float
    at: float | None
    factors: dict[str, float]
    concurrent: dict[str, float]


def _first_order(structure: Structure, spec: Design) -> FirstOrder:
    return FirstOrder(build_mesh(structure, as_given(structure), spec.neglect))


def _solve(first: FirstOrder, loads: Loads) -> Response:
    return Response(first.solve(loads, place(first.mesh, loads)[0]))


class DesignResult(Enveloped[DesignExtreme]):
    """Cases are in first order. A moving analysis is magnified if it has an initial load."""

    def __init__(self, structure: Structure, spec: Design, traffic: Mapping[str, MovingResult]) -> None:
        super().__init__(structure)
        self._always = list(spec.always.items())
        # Of each choice, the term that harms most counts, if any does.
        self._choices: list[list[Term]] = [[term] for term in spec.adverse.items()]
        self._choices += [[(name, factor), (name, -factor)] for name, factor in spec.reversible.items()]
        self._choices += [list(table.items()) for table in spec.alternatives]
        names = dict.fromkeys(name for choice in (self._always, *self._choices) for name, _ in choice)
        self._traffic = {name: traffic[name] for name in names if name in traffic}
        self._neglect, self._first = spec.neglect, _first_order(structure, spec)
        taut, kind = self._first, structure.members.kind
        if cables := self._first.mesh.cable.any():
            taut = _first_order(with_members(structure, kind=np.where(kind == CABLE, TRUSS, kind)), spec)
        self._cases = {name: _solve(taut, structure.loads(name)) for name in names if name not in traffic}
        self.elements, self.warnings = len(taut.mesh.member), tuple(taut.warnings)
        self.mesh_error = max((one.mesh_error or 0.0 for one in self._traffic.values()), default=0.0)
        if cables:
            self.warnings += (
                "loads are chosen, and envelopes drawn, as if no cable went slack. If one does under the "
                "whole load of an extreme, that load is solved as one case, and gives the answer",
            )

    def _kinks(self) -> Keys:
        points = [case._solution.loads.members.points for case in self._cases.values()]
        return np.concatenate([super()._kinks(), *points])

    def _sum(self, effect: Callable[[str], Floats], sign: float | Floats) -> tuple[Floats, list[Any]]:
        """The worst total, and which term of each choice counts: 0 for none, else its number."""
        effects = {name: effect(name) for name in (*self._cases, *self._traffic)}
        total: Any = sum(factor * effects[name] for name, factor in self._always)
        picks = []
        for choice in self._choices:
            harm = np.array([sign * factor * effects[name] for name, factor in choice])
            harm = np.concatenate([0 * harm[:1], harm])
            total = total + sign * harm.max(axis=0)
            picks.append(harm.argmax(axis=0))
        return total, picks

    def _bounds(self, names: list[str], sections: Sections, division: Division) -> Floats:
        weights = np.array([weights_of(self._structure, name, sections) for name in names])

        def effect(name: str) -> Floats:
            if name in self._traffic:
                return self._traffic[name]._bounds(names, sections, division)
            values = (weights * values_at(self._cases[name]._solution, *sections)).sum(axis=2)
            return np.stack([values, values], axis=-1)

        return self._sum(effect, np.array([-1.0, 1.0]))[0]

    def _chosen(self, quantity: Quantity, side: int) -> tuple[float, dict[str, float]]:
        where = quantity.place(self._structure)

        def effect(name: str) -> Floats:
            if name in self._traffic:
                return np.array(self._traffic[name]._bound(quantity, side))
            value = self._cases[name].value(quantity.name, **where)
            return np.array(
                0.0 if is_rounding(self._cases[name], quantity.name, value, where.get("member")) else value
            )

        total, picks = self._sum(effect, 2.0 * side - 1)
        picked = [choice[pick - 1] for choice, pick in zip(self._choices, picks, strict=True) if pick]
        factors: dict[str, float] = {}
        for name, factor in (*self._always, *picked):
            factors[name] = factors.get(name, 0.0) + factor
        return float(total), factors

    def _bound(self, quantity: Quantity, side: int) -> float:
        return self._chosen(quantity, side)[0]

    def _extreme(self, quantity: Quantity, side: int) -> DesignExtreme:
        structure, where = self._structure, quantity.place(self._structure)
        factors = self._chosen(quantity, side)[1]
        names = [quantity.name, *beside(quantity, structure.model.supports)]
        values, parts = np.zeros(len(names)), [(1.0, structure.loads(None))]
        for name, factor in factors.items():
            if name in self._traffic:
                # By superposition: a cable that traffic alone would slacken may be taut under the whole load.
                found = self._traffic[name]._govern(quantity, side)
                values += factor * np.array([found.value, *found.concurrent.values()])
                parts.append((factor, loads_of(structure.model, structure.layout, found.loads)))
            else:
                values += factor * np.array([self._cases[name].value(one, **where) for one in names])
                parts.append((factor, structure.loads(name)))
        if self._first.mesh.cable.any() and (whole := self._if_slack(combine(parts), factors, quantity)):
            values = np.array([whole.value(one, **where) for one in names])
        concurrent = dict(zip(names[1:], values[1:].tolist(), strict=True))
        return DesignExtreme(float(values[0]), fraction_of(structure, quantity), factors, concurrent)

    def _if_slack(self, loads: Loads, names: Iterable[str], quantity: Quantity) -> Response | None:
        """The answer to the whole load if a cable is slack; nonlinear where the traffic is magnified."""
        whole = _solve(self._first, loads)
        if whole._solution.balance.state.share.all():
            return None
        if not any(self._traffic[name]._spec.initial for name in names if name in self._traffic):
            return whole
        spec = Nonlinear(load="design", neglect=self._neglect)
        return solve_nonlinear(self._structure, spec, [self._structure.loads(None), loads], quantity)


def read(result: DesignResult, output: Output) -> float:
    return result._of(output).value

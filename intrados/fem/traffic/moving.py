"""Moving loads: in first order, magnified by the initial load, and in full nonlinear analysis."""

from functools import cached_property
from typing import Any, cast

import numpy as np

from intrados.elements.arrays import Floats
from intrados.errors import SolveError
from intrados.fem import nonlinear
from intrados.fem.refine import Probe
from intrados.fem.response import place_of
from intrados.fem.structure import Structure
from intrados.fem.traffic.crossing import SHEARS, Crossing, Placement
from intrados.fem.traffic.envelopes import Enveloped, beside, fraction_of
from intrados.fem.traffic.lines import Setting, about_initial, first_order
from intrados.fem.traffic.quantity import Quantity, Sections, quantity_of
from intrados.loads.lanes import Route
from intrados.loads.table import loads_of
from intrados.model import AnyLoad, Moving, Nonlinear, Output
from intrados.model.wording import few


def _govern(
    setting: Setting, spec: Moving, quantity: Quantity, side: int
) -> tuple[float, dict[str, float], list[Placement]]:
    names = beside(quantity, setting.mesh.structure.model.supports)
    setting, asked = setting.ask(quantity, [quantity.name, *names])
    values, placements = Crossing(setting, spec).govern(asked, quantity.name in SHEARS, side)
    return float(values[0]), dict(zip(names, values[1:].tolist(), strict=True)), placements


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
        self._linear, self.concurrent, self.placements = _govern(
            result._setting, result._spec, quantity, side
        )
        self.value, self.magnified = self._linear, self._linear if result._spec.initial else None
        self.cables_change = bool(result._setting.mesh.cable.any() and self.loads) and self._changes_cables()
        if self.cables_change:
            self.value, self.concurrent = (
                self.nonlinear,
                {name: self._added(name) for name in self.concurrent},
            )

    @cached_property
    def loads(self) -> tuple[AnyLoad, ...]:
        return tuple(
            load
            for lane, _, axles, loaded, uniform, _ in self.placements
            for track in self._result._routes[lane - 1].tracks
            if abs(track.share) > 1e-12
            for load in track.loads(axles, np.reshape(loaded, (-1, 2)), uniform)
        )

    @cached_property
    def first_order(self) -> float:
        """By the influence line of the unloaded structure, with the load where that makes it worst."""
        if self.magnified is None:
            return self._linear
        return _govern(self._result._first, self._result._spec, self._quantity, self._side)[0]

    @cached_property
    def response(self) -> nonlinear.NonlinearResult:
        """The nonlinear solution under `initial` and `loads` together."""
        structure, spec = self._result._structure, self._result._spec
        loads = [structure.loads(spec.initial), loads_of(structure.model, structure.layout, self.loads)]
        asked = Output(analysis="", value=cast(Any, self._quantity.name), **self._quantity.place(structure))
        return nonlinear.converged(
            structure,
            Nonlinear(load="traffic", initial=spec.initial, neglect=spec.neglect),
            loads,
            [asked],
            None,
        )

    def _added(self, name: str) -> float:
        return nonlinear.second_order_gain(
            self.response, name, **self._quantity.place(self._result._structure)
        )

    @cached_property
    def nonlinear(self) -> float:
        """What `loads` add in `response`."""
        return self._added(self._quantity.name) if self.loads else 0.0

    def _changes_cables(self) -> bool:
        states = [
            (r._solution.system.mesh, r._solution.balance.state)
            for r in (self.response, self._result._setting.held)
            if r
        ]
        slack = [set(mesh.member[np.flatnonzero(state.share == 0)].tolist()) for mesh, state in states]
        return slack[0] != (slack[1] if len(slack) > 1 else set())

    def __repr__(self) -> str:
        return f"<{self._quantity.name} = {self.value:.6g} under {self.placements}>"


class MovingResult(Enveloped[TrafficExtreme]):
    def __init__(
        self, structure: Structure, spec: Moving, routes: list[Route], outputs: list[Output]
    ) -> None:
        super().__init__(structure)
        self._spec, self._routes = spec, routes
        # The mesh is chosen for fixed places; the middle of a member stands for an extreme anywhere on it.
        places: list[dict[str, Any]] = [
            place_of(o) | ({"at": 0.5} if o.member and o.at is None else {}) for o in outputs
        ]
        quantities = [
            quantity_of(structure, o.value, **place) for o, place in zip(outputs, places, strict=True)
        ]

        def probe(setting: Setting) -> Probe:
            found = np.array(
                [[_govern(setting, spec, one, side)[0] for side in (0, 1)] for one in quantities]
            ).reshape(-1, 2)
            return found.ravel(), (
                np.maximum(np.abs(found), 0.05 * np.abs(found).max(axis=1, keepdims=True)) + 1e-9
            ).ravel()

        self.mesh_error: float | None = 0.0
        if spec.initial:
            self._setting, self.mesh_error = about_initial(structure, spec, routes, probe)
        else:
            self._setting = self._first
        self._crossing, self.elements = Crossing(self._setting, spec), len(self._setting.mesh.member)
        self.warnings = (self._setting.held.warnings if self._setting.held else ()) + self._cable_warnings()

    @cached_property
    def _first(self) -> Setting:
        return first_order(self._structure, self._spec, self._routes)

    def _cable_warnings(self) -> tuple[str, ...]:
        mesh, held = self._setting.mesh, self._setting.linearised.held
        rows = np.flatnonzero(mesh.cable)
        if not len(rows):
            return ()
        least = self._bounds(
            ["N"], Sections(mesh.member[rows], np.full(len(rows), 0.5), np.ones(len(rows), dtype=bool))
        )[0]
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

    def _bounds(self, names: list[str], sections: Sections) -> Floats:
        shear = np.isin(names, SHEARS).repeat(len(sections.t))
        return self._crossing.bounds(self._setting.linearised.on_members(names, sections), shear).reshape(
            len(names), -1, 2
        )

    def _bound(self, quantity: Quantity, side: int) -> float:
        setting, asked = self._setting.ask(quantity, [quantity.name])
        return float(
            Crossing(setting, self._spec).bounds(asked, np.array([quantity.name in SHEARS]))[0, side]
        )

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

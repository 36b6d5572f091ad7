"""Influence lines: the value of one thing, for each position of a downward load of 1."""

from typing import NamedTuple

import numpy as np

from intrados.elements.arrays import Floats
from intrados.elements.layout import locate
from intrados.errors import Fault, ModelError, Place
from intrados.fem.refine import Probe
from intrados.fem.response import Side, Where, place_of
from intrados.fem.structure import Structure
from intrados.fem.traffic.lines import Setting, about_initial, first_order
from intrados.fem.traffic.quantity import Quantity, quantity_of
from intrados.loads.lanes import Route
from intrados.model import Influence, Output, UnitLoad
from intrados.model.wording import shown

_SHARES = np.array([1e-7, 0.25, 0.5, 0.75, 1 - 1e-7])


class InfluenceLine(NamedTuple):
    """Each node of the lane comes twice, a hair to either side, so that jumps show."""

    station: Floats  # distance in plan from the start of the lane
    x: Floats  # where the load acts
    y: Floats
    z: Floats
    value: Floats


def station_of(structure: Structure, route: Route, load: UnitLoad, place: Place) -> float:
    member = structure.members.index[load.member]
    t = locate(structure.members.curve(member), load.at, load.member, (*place, "at"))
    for track in route.tracks:
        for i in np.flatnonzero(track.member == member).tolist():
            return float(track.station(i, np.array([t]))[0])
    raise ModelError(
        [Fault((*place, "member"), f"{shown(load.member)} is not on the lane; name a member that is")]
    )


def _ordinates(setting: Setting, quantity: Quantity, stations: Floats | None) -> tuple[Floats, Floats]:
    setting, asked = setting.ask(quantity, [quantity.name])
    stations = setting.lanes[0].spread(_SHARES) if stations is None else stations
    return stations, setting.linearised.ordinates(asked, setting.lanes[0].loads_at(stations))[0]


def _read(setting: Setting, output: Output) -> float:
    structure, route = setting.mesh.structure, setting.lanes[0].route
    stations = [station_of(structure, route, output.unit_load, ())] if output.unit_load else []
    return float(
        _ordinates(setting, quantity_of(structure, output.value, **place_of(output)), np.array(stations))[1][
            0
        ]
    )


class InfluenceResult:
    def __init__(
        self, structure: Structure, spec: Influence, routes: list[Route], outputs: list[Output]
    ) -> None:
        def probe(setting: Setting) -> Probe:
            quantities = [quantity_of(structure, output.value, **place_of(output)) for output in outputs]
            found = np.array([_read(setting, output) for output in outputs])
            peaks = np.array(
                [np.abs(_ordinates(setting, quantity, None)[1]).max() for quantity in quantities]
            )
            return found, np.maximum(np.abs(found), 0.05 * peaks) + 1e-300

        self.mesh_error: float | None = 0.0
        if spec.initial:
            self._setting, self.mesh_error = about_initial(structure, spec, routes, probe)
        else:
            self._setting = first_order(structure, spec, routes)
        self.elements, held = len(self._setting.mesh.member), self._setting.held
        self.warnings = held.warnings if held else ()
        if self._setting.mesh.cable.any():
            state = "stay as they are under the initial load" if held else "are taken as taut"
            self.warnings += (f"cables {state}: the lines hold only for loads that leave them so",)

    def line(
        self,
        value: str,
        *,
        node: str | None = None,
        member: str | None = None,
        at: Where | None = None,
        side: Side = "after",
        stations: Floats | None = None,
    ) -> InfluenceLine:
        """The line of a value named as in `[outputs]`: along the whole lane, or at the given `stations`."""
        route = self._setting.lanes[0].route
        if stations is not None:
            stations = np.array(stations, dtype=np.float64).ravel()
            if not (len(stations) and (np.abs(stations / route.length - 0.5) <= 0.5 + 1e-9).all()):
                raise ModelError([Fault(("stations",), f"give one or more, each from 0 to {route.length:g}")])
        quantity = quantity_of(self._setting.mesh.structure, value, node, member, at, side)
        stations, values = _ordinates(self._setting, quantity, stations)
        x, y, z = route.points(stations).T
        return InfluenceLine(stations, x, y, z, values)


def read(result: InfluenceResult, output: Output) -> float:
    return _read(result._setting, output)

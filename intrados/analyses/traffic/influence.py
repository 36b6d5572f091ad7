"""Influence lines: the value of one thing, for each position of a downward load of 1."""

from typing import NamedTuple, cast

import numpy as np

from intrados.analyses.traffic.lines import InfluenceSolver, about_initial, first_order
from intrados.analyses.traffic.quantity import Quantity, quantity_of
from intrados.errors import Fault, ModelError, Place
from intrados.fem.results.response import Side, Where, place_of
from intrados.fem.solvers.refinement import Probe
from intrados.fem.structure.structure import Structure
from intrados.geometry.layout import locate
from intrados.loads.lanes import Route
from intrados.model import Influence, Output, UnitLoad
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats

_SHARES = np.linspace(0, 1, 5)
_HAIR = 1e-8 * np.array([1, 0, 0, 0, -1])  # of the lane


class InfluenceLine(NamedTuple):
    """Each node of the lane comes twice, a hair to either side, so that jumps show."""

    station: Floats  # distance in plan from the start of the lane
    x: Floats  # where the load acts
    y: Floats
    z: Floats
    value: Floats


def station_of(structure: Structure, route: Route, load: UnitLoad, place: Place) -> float:
    return _placed(structure, route, load, place)[0]


def _placed(structure: Structure, route: Route, load: UnitLoad, place: Place) -> tuple[float, bool]:
    """The station, and whether the member lies after it: two members may meet there and not be joined."""
    member = structure.members.index[load.member]
    t = locate(structure.members.curve(member), load.at, load.member, (*place, "at"))
    for track in route.tracks:
        for i in np.flatnonzero(track.member == member).tolist():
            return float(track.station(i, np.array([t]))[0]), bool((t < 0.5) == track.forwards[i])
    cause = f"{shown(load.member)} is not on the lane; name a member that is"
    raise ModelError([Fault((*place, "member"), cause)])


def _line(
    influences: InfluenceSolver, quantity: Quantity, stations: Floats | None, later: bool = False
) -> tuple[Floats, Floats]:
    """Stations and ordinates."""
    influences, asked = influences.ask(quantity, [quantity.name])
    (lane,), linearised = influences.lanes, influences.linearised
    if stations is None:
        stations = (lane.spread(_SHARES).reshape(-1, 5) + _HAIR * lane.route.length).ravel()
    found, noise = (
        linearised.ordinates(asked, lane.loads_at(stations, later))[0],
        linearised.rounding(asked)[0],
    )
    return stations, found if np.abs(found).max() > noise else 0 * found


def _read(influences: InfluenceSolver, output: Output) -> float:
    structure, route = influences.mesh.structure, influences.lanes[0].route
    station, later = _placed(structure, route, cast(UnitLoad, output.unit_load), ())
    quantity = quantity_of(structure, output.value, **place_of(output))
    return float(_line(influences, quantity, np.array([station]), later)[1][0])


class InfluenceResult:
    def __init__(
        self, structure: Structure, spec: Influence, routes: list[Route], outputs: list[Output]
    ) -> None:
        def probe(influences: InfluenceSolver) -> Probe:
            quantities = [quantity_of(structure, output.value, **place_of(output)) for output in outputs]
            found = np.array([_read(influences, output) for output in outputs])
            peaks = np.array([np.abs(_line(influences, quantity, None)[1]).max() for quantity in quantities])
            return found, np.maximum(np.abs(found), 0.05 * peaks) + 1e-300

        self.mesh_error: float | None = 0.0
        if spec.initial:
            self._influences, self.mesh_error = about_initial(structure, spec, routes, probe)
        else:
            self._influences = first_order(structure, spec, routes)
        self.elements, held = len(self._influences.mesh.member), self._influences.held
        self.warnings = held.warnings if held else ()
        if self._influences.mesh.cable.any():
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
        route = self._influences.lanes[0].route
        if stations is not None:
            stations = np.array(stations, dtype=np.float64).ravel()
            if not (len(stations) and (np.abs(stations / route.length - 0.5) <= 0.5 + 1e-9).all()):
                raise ModelError([Fault(("stations",), f"give one or more, each from 0 to {route.length:g}")])
        quantity = quantity_of(self._influences.mesh.structure, value, node, member, at, side)
        stations, values = _line(self._influences, quantity, stations)
        x, y, z = route.points(stations).T
        return InfluenceLine(stations, x, y, z, values)


def read(result: InfluenceResult, output: Output) -> float:
    return _read(result._influences, output)

"""Influence lines: the value of one thing, for each position of a downward load of 1."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple, cast

import numpy as np

from intrados.analyses.job import Job, Vetting
from intrados.analyses.result import AnalysisResult, FigureChoice, Rows
from intrados.analyses.traffic.lines import InfluenceSolver, about_initial, routes_of, vet_lanes
from intrados.analyses.traffic.pieces import spread
from intrados.analyses.traffic.quantity import Quantity, quantity_of
from intrados.errors import Fault, ModelError, Place
from intrados.fem.results.response import Side, Where, place_of
from intrados.fem.solvers.refinement import Probe
from intrados.fem.structure.structure import Structure
from intrados.geometry.layout import locate
from intrados.loads.lanes import Route
from intrados.model import Influence, Moving, Output, UnitLoad
from intrados.model.model import unit_label
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats

_MOST_DRAWN = 2  # lines, in a report
_FRACTIONS = np.linspace(0, 1, 5)
_ASIDE = 1e-8 * np.array([1, 0, 0, 0, -1])  # of the lane


class InfluenceLine(NamedTuple):
    """Each node of the lane comes twice, just to either side, so that jumps show."""

    station: Floats  # distance in plan from the start of the lane
    x: Floats  # where the load acts
    y: Floats
    z: Floats
    value: Floats


def _placed(structure: Structure, route: Route, load: UnitLoad, place: Place) -> tuple[float, bool]:
    """The station, and whether the member lies after it: two members may meet there and not be joined."""
    member = structure.members.index[load.member]
    t = locate(structure.members.curve(member), load.at, load.member, (*place, "at"))
    for track in route.tracks:
        for i in np.flatnonzero(track.member == member).tolist():
            return float(track.station(i, np.array([t]))[0]), bool((t < 0.5) == track.forwards[i])
    cause = f"{shown(load.member)} is not on the lane; name a member that is"
    raise ModelError([Fault((*place, "member"), cause)])


def _ordinates(
    influences: InfluenceSolver, quantity: Quantity, stations: Floats, later: bool = False
) -> Floats:
    """Of a quantity that lacks no node."""
    wanted, linearised = influences.wanted(quantity), influences.linearised
    found = linearised.ordinates(wanted, influences.loads_at([stations], later))[0]
    return np.asarray(found if np.abs(found).max() > linearised.rounding(wanted)[0] else 0 * found)


def _drawn_stations(influences: InfluenceSolver, quantity: Quantity) -> Floats:
    (lane,), section = influences.lanes, quantity.section
    breaks = lane.breaks_with(lane.stations_of(section)[0]) if section else lane.breaks
    return np.asarray((spread(breaks, _FRACTIONS).reshape(-1, 5) + _ASIDE * lane.route.length).ravel())


def _read(influences: InfluenceSolver, outputs: list[Output], *, peaks: bool = False) -> Floats:
    """[output, 2] its ordinate, and if asked about the largest of its line."""
    structure, out = influences.structure, np.zeros((len(outputs), 2))
    quantities = [quantity_of(structure, output.value, **place_of(output)) for output in outputs]
    for i, solver in influences.for_each(quantities):
        station, later = _placed(structure, influences.routes[0], cast(UnitLoad, outputs[i].unit_load), ())
        out[i, 0] = _ordinates(solver, quantities[i], np.array([station]), later)[0]
        if peaks:
            (lines,) = solver.lines(solver.wanted(quantities[i]))
            out[i, 1] = np.abs(lines.cubics[0] @ np.vander(_FRACTIONS, 4, increasing=True).T).max()
    return out


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class InfluenceResult(AnalysisResult):
    influences: InfluenceSolver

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
        route = self.influences.lanes[0].route
        if stations is not None:
            stations = np.array(stations, dtype=np.float64).ravel()
            if not (len(stations) and (np.abs(stations / route.length - 0.5) <= 0.5 + 1e-9).all()):
                raise ModelError([Fault(("stations",), f"give one or more, each from 0 to {route.length:g}")])
        quantity = quantity_of(self.influences.structure, value, node, member, at, side)
        influences = self.influences.for_quantity(quantity, on_node=stations is None)
        stations = _drawn_stations(influences, quantity) if stations is None else stations
        values = _ordinates(influences, quantity, stations)
        x, y, z = route.points(stations).T
        return InfluenceLine(stations, x, y, z, values)

    @cached_property
    def _asked(self) -> list[tuple[Output, float]]:
        outputs = list(self.job.outputs.values())
        return list(zip(outputs, _read(self.influences, outputs)[:, 0].tolist(), strict=True))

    def read(self, output: Output) -> float:
        found = [value for one, value in self._asked if one is output]
        return found[0] if found else float(_read(self.influences, [output])[0, 0])

    def rows(self, table: str, points: int) -> Iterator[Rows]:
        for key, output in self.job.outputs.items():
            line = self.line(output.value, **place_of(output))
            unit = unit_label(output.value, self.job.model.units)
            yield {"output": key, **line._asdict(), "unit": unit}

    def figures(self) -> Iterator[FigureChoice]:
        return lines_to_draw(self.job)


def lines_to_draw(job: Job[Influence | Moving]) -> Iterator[FigureChoice]:
    wanted = {repr((one.value, place_of(one))): one for one in job.outputs.values()}
    for one in list(wanted.values())[:_MOST_DRAWN]:
        options = {key: getattr(one, key) for key in ("value", "node", "member", "at", "side")}
        yield FigureChoice("influence", f"Influence line of {one.value}", options)
    if not wanted:
        yield FigureChoice("influence", "Influence line")


def vet(job: Job[Influence]) -> Vetting:
    def on_lane(load: UnitLoad, output: str) -> None:
        vet_lanes(job)
        _placed(job.structure, routes_of(job)[0], load, ("outputs", output, "unit_load"))

    yield partial(vet_lanes, job)
    yield from (partial(on_lane, one.unit_load, key) for key, one in job.outputs.items() if one.unit_load)


def analyse(job: Job[Influence]) -> InfluenceResult:
    def probe(influences: InfluenceSolver) -> Probe:
        found, peaks = _read(influences, list(job.outputs.values()), peaks=True).T
        return found, np.maximum(np.abs(found), 0.05 * peaks) + 1e-300

    influences, error = about_initial(job, probe)
    elements, warnings = len(influences.mesh.member), influences.warnings
    if influences.mesh.unilateral.any():
        state = "stay as they are under the initial load" if influences.held else "are taken as taut"
        warnings += (f"cables {state}: the lines hold only for loads that leave them so",)
    return InfluenceResult(
        job=job, elements=elements, mesh_error=error, warnings=warnings, influences=influences
    )

"""Influence lines and surfaces: the value of one thing, for each position of a downward load of 1."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple, cast

import numpy as np

from intrados.analyses.job import Job, Vetting
from intrados.analyses.result import AnalysisResult, FigureChoice, Rows
from intrados.analyses.traffic import lanes_of
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.pieces import LanePieces, spread
from intrados.analyses.traffic.quantity import Quantity, larger, quantity_of
from intrados.analyses.traffic.setup import about_initial, routes_of, vet_lanes
from intrados.errors import Fault, ModelError, Place, wrong_input
from intrados.fem.results.response import Side, Where, place_of
from intrados.fem.solvers.refinement import Probe
from intrados.fem.structure.structure import Structure
from intrados.geometry.layout import locate
from intrados.loads.lanes import AnyRoute
from intrados.model import Influence, Lane, Moving, Output, UnitLoad
from intrados.model.model import unit_label
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats

if TYPE_CHECKING:
    from intrados.analyses.traffic.linearised import UnitLoads
    from intrados.analyses.traffic.surfaces import InfluenceSurface, SurfaceSolver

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


def _placed(structure: Structure, route: AnyRoute, load: UnitLoad, place: Place) -> tuple[float, bool]:
    """The station, and whether the member lies after it: two members may meet there and not be joined."""
    assert load.member is not None
    assert not isinstance(load.at, tuple)
    member = structure.members.index[load.member]
    t = locate(structure.members.curve(member), load.at, load.member, (*place, "at"))
    for track in route.tracks:
        for i in np.flatnonzero(track.member == member).tolist():
            return float(track.station(i, np.array([t]))[0]), bool((t < 0.5) == track.forwards[i])
    cause = f"{shown(load.member)} is not on the lane; name a member that is"
    raise ModelError([Fault((*place, "member"), cause)])


def _ordinates(influences: InfluenceSolver, quantity: Quantity, loads: "UnitLoads") -> Floats:
    """Of a quantity that lacks no node."""
    linearised, sides = influences.linearised, []
    for wanted in map(influences.wanted, quantity.sides(influences.structure)):
        found = linearised.ordinates(wanted, loads)[0]
        sides.append(found if np.abs(found).max() > linearised.rounding(wanted)[0] else 0 * found)
    return larger(np.array(sides))


def _drawn_stations(influences: InfluenceSolver, quantity: Quantity) -> Floats:
    (lane,), section = influences.lanes, quantity.section
    if not isinstance(lane, LanePieces):
        return lane.breaks
    breaks = lane.breaks_with(lane.stations_of(section)[0]) if section else lane.breaks
    return np.asarray((spread(breaks, _FRACTIONS).reshape(-1, 5) + _ASIDE * lane.route.length).ravel())


def _peak(influences: InfluenceSolver, quantity: Quantity, load: UnitLoad) -> float:
    """About the largest ordinate of the line or the surface."""
    if load.plate:
        return float(np.abs(cast("SurfaceSolver", influences).at_corners(quantity)).max())
    (lines,) = influences.lines(influences.wanted(quantity))
    return float(np.abs(lines.cubics[0] @ np.vander(_FRACTIONS, 4, increasing=True).T).max())


def _read(influences: InfluenceSolver, outputs: list[Output], *, peaks: bool = False) -> Floats:
    """[output, 2] its ordinate, and if asked its `_peak`."""
    structure, out = influences.structure, np.zeros((len(outputs), 2))
    quantities = [quantity_of(structure, output.value, **place_of(output)) for output in outputs]
    for i, solver in influences.for_each(quantities):
        if (load := cast(UnitLoad, outputs[i].unit_load)).plate:
            loads = cast("SurfaceSolver", solver).under(load)
        else:
            station, later = _placed(structure, influences.routes[0], load, ())
            loads = solver.loads_at([np.array([station])], later)
        out[i] = (
            _ordinates(solver, quantities[i], loads)[0],
            _peak(solver, quantities[i], load) if peaks else 0,
        )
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
        at: Where | tuple[float, float] | None = None,
        side: Side = "after",
        stations: Floats | None = None,
        plate: str | None = None,
        edge: str | None = None,
        width: tuple[float, float] | None = None,
    ) -> InfluenceLine:
        """The line of a value named as in `[outputs]`: along the whole lane, or at the given `stations`."""
        if not self.influences.routes:
            raise wrong_input(
                f"analysis {shown(self.job.name)} has no lane; give it one, or ask for a surface"
            )
        route = self.influences.routes[0]
        if stations is not None:
            stations = np.array(stations, dtype=np.float64).ravel()
            if not (len(stations) and (np.abs(stations / route.length - 0.5) <= 0.5 + 1e-9).all()):
                raise ModelError([Fault(("stations",), f"give one or more, each from 0 to {route.length:g}")])
        quantity = quantity_of(self.influences.structure, value, node, member, at, side, plate, edge, width)
        influences = self.influences.for_quantity(quantity, on_node=stations is None and bool(route.tracks))
        stations = _drawn_stations(influences, quantity) if stations is None else stations
        values = _ordinates(influences, quantity, influences.loads_at([stations]))
        x, y, z = route.points(stations).T
        return InfluenceLine(stations, x, y, z, values)

    def surface(
        self,
        value: str,
        *,
        node: str | None = None,
        member: str | None = None,
        at: Where | tuple[float, float] | None = None,
        side: Side = "after",
        plate: str | None = None,
        edge: str | None = None,
        width: tuple[float, float] | None = None,
    ) -> "InfluenceSurface":
        """The surface of a value named as in `[outputs]`, over all the plates."""
        structure = self.influences.structure
        quantity = quantity_of(structure, value, node, member, at, side, plate, edge, width)
        return surface_of(self.influences, quantity)

    @cached_property
    def _asked(self) -> list[tuple[Output, float]]:
        outputs = list(self.job.outputs.values())
        return list(zip(outputs, _read(self.influences, outputs)[:, 0].tolist(), strict=True))

    def read(self, output: Output) -> float:
        found = [value for one, value in self._asked if one is output]
        return found[0] if found else float(_read(self.influences, [output])[0, 0])

    def to_settle(self) -> dict[str, Floats]:
        from intrados.analyses.traffic.settling import volumes

        return volumes(cast("SurfaceSolver", self.influences), self.job.outputs)

    def scale_of(self, output: Output) -> float:
        return float(_read(self.influences, [output], peaks=True)[0, 1])

    def rows(self, table: str, points: int) -> Iterator[Rows]:
        for key, output in self.job.outputs.items():
            unit = unit_label(output.value, self.job.model.units)
            if table == "influence" and self.influences.routes:
                yield {"output": key, **self.line(output.value, **place_of(output))._asdict(), "unit": unit}
            elif table == "surfaces" and has_plates(self.job.structure):
                x, y, z, value, _, plate, at = self.surface(output.value, **place_of(output))
                place = {
                    "plate": np.array(plate),
                    "at_AB": at[:, 0],
                    "at_AD": at[:, 1],
                    "x": x,
                    "y": y,
                    "z": z,
                }
                yield {"output": key, **place, "value": value, "unit": unit}

    def figures(self) -> Iterator[FigureChoice]:
        return lines_to_draw(self.job)


def has_plates(structure: Structure) -> bool:
    """Whether any stand."""
    return bool(structure.layout.shells and len(structure.layout.shells.rows))


def surface_of(influences: InfluenceSolver, quantity: Quantity) -> "InfluenceSurface":
    if not has_plates(influences.structure):
        raise wrong_input("an influence surface lies on plates, and there are none; ask for a line")
    return cast("SurfaceSolver", influences).surface(quantity)


def lines_to_draw(job: Job[Influence | Moving]) -> Iterator[FigureChoice]:
    wanted = {repr((one.value, place_of(one))): one for one in job.outputs.values()}
    words = "Influence surface" if shows_surface(job.spec) else "Influence line"
    for one in list(wanted.values())[:_MOST_DRAWN]:
        options = {key: getattr(one, key) for key in ("value", "node", "member", "at", "side")}
        options |= {key: getattr(one, key) for key in ("plate", "edge", "width") if getattr(one, key)}
        yield FigureChoice("influence", f"{words} of {one.value}", options)
    if not wanted:
        yield FigureChoice("influence", words)


def shows_surface(spec: Influence | Moving) -> bool:
    """Whether it has no lanes, or one on plates."""
    lanes = [lane for _, lane in lanes_of(spec)]
    return not lanes or any(isinstance(lane, Lane) and lane.plate for lane in lanes)


def vet(job: Job[Influence]) -> Vetting:
    def stands(load: UnitLoad, output: str) -> None:
        place = ("outputs", output, "unit_load")
        if load.plate:
            from intrados.analyses.traffic.surfaces import on_plate

            on_plate(job.structure, load, place)
        else:
            vet_lanes(job)
            _placed(job.structure, routes_of(job)[0], load, place)

    yield partial(vet_lanes, job)
    yield from (partial(stands, one.unit_load, key) for key, one in job.outputs.items() if one.unit_load)


def analyse(job: Job[Influence]) -> InfluenceResult:
    def probe(influences: InfluenceSolver) -> Probe:
        found, peaks = _read(influences, list(job.outputs.values()), peaks=True).T
        return found, np.maximum(np.abs(found), 0.05 * peaks) + 1e-300

    influences, error = about_initial(job, probe)
    elements, warnings = influences.mesh.size, influences.warnings
    if job.structure.layout.shells:
        from intrados.analyses.traffic.settling import slab_warnings

        warnings += tuple(slab_warnings(job, influences.routes))
    if influences.mesh.unilateral.any():
        state = "stay as they are under the initial load" if influences.held else "are taken as taut"
        warnings += (f"cables {state}: the lines hold only for loads that leave them so",)
    return InfluenceResult(
        job=job, elements=elements, mesh_error=error, warnings=warnings, influences=influences
    )

"""An influence surface as contours, with its lanes and the wheels that govern."""

import numpy as np

from intrados.analyses.traffic.crossing import Placement
from intrados.analyses.traffic.influence import surface_of
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.plate_places import shells_of
from intrados.analyses.traffic.quantity import Quantity
from intrados.analyses.traffic.settling import coarse_words, is_coarse
from intrados.fem.results.plates import PlateField
from intrados.loads.lanes import Route
from intrados.loads.slab_lanes import SlabRoute
from intrados.loads.vehicles import is_knife_edge
from intrados.model import unit_label
from intrados.model.schema.outputs import PLATE_FORCES
from intrados.numerics.arrays import Floats
from intrados.output.figures.contouring import Contours, draw_contours, mark_extremes
from intrados.output.figures.page import AMBER, Page, Style

_LANE_LOOK: Style = {"color": AMBER, "lw": 0.9, "ls": (0, (5, 2))}


def _seen(drawn: Contours, route: SlabRoute, stations: Floats, aside: Floats | float) -> Floats:
    points = route.points(stations)
    points[:, :2] = route.line.at(stations, aside)
    return drawn.sheet.project(points)


def _lane(page: Page, drawn: Contours, route: SlabRoute, placed: list[tuple[str, Placement]]) -> None:
    axes, stations = drawn.panel.axes, np.linspace(0, route.length, 97)
    sides = (
        [-route.band.width / 2, route.band.width / 2] if route.band else [one.aside for one in route.wheels]
    )
    for aside in sides:
        axes.plot(*_seen(drawn, route, stations, aside).T, zorder=5, label="_lane", **_LANE_LOOK)
    page.key("edge of a lane" if route.band else "wheel line", **_LANE_LOOK)
    for colour, one in placed:
        knife_edge = is_knife_edge(one.vehicle)
        across = np.array(sides if knife_edge else [strip.aside for strip in route.wheels])
        look: Style = (
            {"lw": 2} if knife_edge else {"lw": 0.6, "marker": "s", "ms": 3.5, "mec": "white", "mew": 0.5}
        )
        for station, _ in one.axles:
            seen = _seen(drawn, route, np.full(len(across), station), across)
            axes.plot(*seen.T, color=colour, zorder=6, label="_axle", **look)


def draw_surface(
    page: Page,
    influences: InfluenceSolver,
    quantity: Quantity,
    placed: list[tuple[str, Placement]],
    mark: Style,
) -> None:
    """Each placement comes with its colour. `mark` shows where the value is read."""
    structure, surface = influences.structure, surface_of(influences, quantity)
    shells, units, points = shells_of(structure), structure.model.units, np.column_stack(surface[:3])
    field = PlateField(
        points, surface.cells, shells.grid.plate[shells.rows], shells.grid.uv[shells.rows], points
    )
    name = f"{quantity.name} [{unit_label(quantity.name, units)} per {units.force}]"
    drawn = draw_contours(page, structure, field, surface.value, name)
    mark_extremes(drawn, field, surface.value)
    here = quantity.point(structure)[None]
    nearest = np.linalg.norm(points[surface.cells].mean(axis=1) - here, axis=1).argmin()
    for one in drawn:
        if nearest in one.sheet.rows:
            page.plot(one.panel, one.sheet.project(here), f"where {quantity.name} is read", 7, **mark)
        for number, route in enumerate(influences.routes, 1):
            if (
                not isinstance(route, Route)
                and np.isin(shells.rows[one.sheet.rows], route.strips[0].view.rows).any()
            ):
                _lane(page, one, route, [pair for pair in placed if pair[1].lane == number])
    page.note("The contours give the value under a downward load of 1 at each point.")
    if quantity.name in PLATE_FORCES and quantity.name[0] != "N":
        page.note("Their peak at the place itself grows as the mesh is refined.")
    if is_coarse(structure, quantity, influences.routes):
        page.note(f"{coarse_words('that place').capitalize()}.")

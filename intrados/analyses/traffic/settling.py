"""What the mesh of the plates must settle for traffic, and the warnings that go with plates."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from intrados.analyses.job import Job
from intrados.analyses.traffic.envelopes import EnvelopeSolver
from intrados.analyses.traffic.plate_places import on_plate, shells_at, shells_of
from intrados.analyses.traffic.quantity import Quantity, Sections, quantity_of
from intrados.analyses.traffic.surfaces import SurfaceSolver
from intrados.fem.results.response import place_of
from intrados.fem.structure.structure import Structure
from intrados.loads.lanes import AnyRoute, Route
from intrados.loads.plan_view import PlanView
from intrados.model import Influence, Moving, Output, UnitLoad
from intrados.model.schema.outputs import PLATE_FORCES
from intrados.model.wording import few, shown
from intrados.numerics.arrays import Floats, norm

_MOST_MEMBERS = 4
_STATIONS = np.array([0.125, 0.375, 0.625, 0.875])
_UNLIKE = 25.0  # degrees between the two ends of a lane
_NEAR = 2.0  # shells: a wheel that comes so close to an output must be resolved


def typical_deflection(structure: Structure) -> Quantity | None:
    """In the largest plate that stands whole."""
    shells = shells_of(structure)
    plate = shells.grid.plate
    areas = np.bincount(plate, shells.area * np.abs(shells.arrays.axes[:, 2, 2]))
    areas[plate[~shells.standing]] = 0.0
    if not areas.any():
        return None
    p = int(np.argmax(areas >= (1 - 0.05) * areas.max()))
    return on_plate(structure, "uz", shells.grid.surfaces.names[p], (0.375, 0.375), None)


def typical_extremes(solver: EnvelopeSolver[Any]) -> dict[str, Floats]:
    """As for a static analysis: a deflection, and the means of N and My along the longest beams.

    They only test the mesh, so they need no search for slack cables.
    """
    structure, members, found = solver.structure, solver.structure.members, {}
    if quantity := typical_deflection(structure):
        found["the extremes of deflection"] = np.array(
            [solver.superposed_at(quantity, side) for side in (0, 1)]
        )
    beams = np.setdiff1d(
        np.intersect1d(np.flatnonzero(members.flexural), structure.skeleton.segments.member),
        list(members.stretches),
    )
    if len(beams := np.sort(beams[np.argsort(-norm(members.chord[beams]), kind="stable")[:_MOST_MEMBERS]])):
        t = np.tile(_STATIONS, len(beams))
        sections = Sections(beams.repeat(len(_STATIONS)), t, np.ones(len(t), dtype=bool))
        bounds = solver.superposed(["N", "My"], sections, sections).reshape(2, len(beams), -1, 2)
        found["the envelopes of the members"] = (bounds.mean(axis=2).T / [1.0, structure.size / 100]).ravel()
    return found


def volumes(influences: SurfaceSolver, outputs: Mapping[str, Output]) -> dict[str, Floats]:
    """Above zero and below it, under the surface of a deflection and under that of each output."""
    structure, shells, found = influences.structure, influences.adjoint.shells, {}
    quantities = {"the surface of a deflection": typical_deflection(structure)}
    for key, one in outputs.items():
        quantities[f"the surface of output {shown(key)}"] = quantity_of(structure, one.value, **place_of(one))
    for words, quantity in quantities.items():
        if quantity and len(shells.rows):
            ordinates = influences.at_corners(quantity)[shells.rows].mean(axis=1)
            found[words] = np.array([ordinates.clip(0), ordinates.clip(max=0)]) @ shells.area[shells.rows]
    return found


def _is_under_slab(structure: Structure, route: Route) -> bool:
    """Whether a plate lies over most of the lane, or in its members."""
    shells, points = shells_of(structure), route.points(np.linspace(0, route.length, 65))
    if not len((view := PlanView(shells.grid, shells.rows)).rows):
        return False
    found = view.crossings(np.stack([points[:-1, :2], points[1:, :2]], axis=1))
    level = shells.grid.points[shells.grid.nodes[found.shell], 2].max(axis=1) + shells.thickness[found.shell]
    return len(np.unique(found.line[level >= points[found.line, 2] - 0.02 * structure.size])) > 32


def is_coarse(
    structure: Structure, quantity: Quantity, routes: list[AnyRoute], load: UnitLoad | None = None
) -> bool:
    """Whether the shells at a moment or a shear are too large for this load, or else for a wheel, nearby."""
    if not (quantity.spot and quantity.name in PLATE_FORCES and quantity.name[0] != "N"):
        return False
    shells, here = shells_of(structure), quantity.point(structure)[:2]
    grid, surfaces = shells.grid, shells.grid.surfaces
    corners = grid.points[grid.nodes[shells_at(shells, quantity.spot._replace(shell=-1))[0]]]
    size = norm(corners - np.roll(corners, 1, axis=1)).max()
    patches = []  # the points that each passes, and its least width
    if load and load.plate:
        own = np.array([surfaces.index[load.plate]])
        patches.append((surfaces.point(own, np.array([load.at])), min(load.size or surfaces.averaging[own])))
    for route in (one for one in routes if not (load or isinstance(one, Route))):
        stations = np.linspace(0, route.length, int(2 * route.length / size) + 2)
        for strip in route.wheels:
            patches.append((route.line.at(stations, strip.aside), min(strip.width, route.wheel_length)))
    return any(
        size > width / 2 and norm(points[:, :2] - here).min() < _NEAR * size + width
        for points, width in patches
    )


def coarse_words(what: str) -> str:
    cause = f"a wheel comes close to {what}, where the shells are over half its size"
    return f"{cause}, so the peak under it may be too low"


def coarse_outputs(job: Job[Any], routes: list[AnyRoute]) -> Iterator[str]:
    """Refinement estimates the error of the others, whose plates have no `divisions`."""
    structure, plates = job.structure, job.model.plates
    coarse = [
        key
        for key, one in job.outputs.items()
        if one.plate
        and plates[one.plate].divisions
        and is_coarse(structure, quantity_of(structure, one.value, **place_of(one)), routes, one.unit_load)
    ]
    if coarse:
        yield f"{coarse_words(f'output {few(coarse)}')}; give more `divisions`, or remove that key"


def slab_warnings(job: Job[Influence | Moving], routes: list[AnyRoute]) -> Iterator[str]:
    structure = job.structure
    if any(isinstance(route, Route) and _is_under_slab(structure, route) for route in routes):
        yield (
            "a lane stands on members under a slab, so its load does not pass through the slab, and the slab "
            "and the floor beams get none of its local effect; give the lane as { plate = ..., y = ... }"
        )
    for number, route in enumerate(routes, 1):
        if not isinstance(route, Route) and np.ptp(route.skews) > _UNLIKE:
            start, end = map(abs, route.skews)
            yield (
                f"lane {number} starts at an edge that is skew by {start:.0f} degrees and ends at one of "
                f"{end:.0f}, so it may run off the side of the deck; if it does, give it `through`"
            )
    yield from coarse_outputs(job, routes)

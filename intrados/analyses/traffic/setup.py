"""The lanes of an analysis, and a solver for them whose mesh is fine enough."""

from collections.abc import Callable
from functools import partial

import numpy as np

from intrados.analyses.job import Job
from intrados.analyses.settled_members import hand_on, settled_mesh
from intrados.analyses.traffic import lanes_of
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.pieces import coarsest
from intrados.analyses.traffic.quantity import (
    for_envelopes,
)
from intrados.errors import Fault, ModelError, Place
from intrados.fem.assembly.sharing import shared_mesh
from intrados.fem.results.probes import probe_response
from intrados.fem.solvers.margin import margin_of, probe_margin
from intrados.fem.solvers.refinement import Probe, joined, refine, warm_started
from intrados.fem.structure.structure import Structure
from intrados.loads.lanes import AnyRoute, route_of
from intrados.loads.vehicles import Footprint, footprint_of
from intrados.model import AnyLane, Influence, Lane, Moving
from intrados.model.wording import few, shown


def routes_of(job: Job[Influence | Moving]) -> list[AnyRoute]:
    model, layout = job.structure.model, job.structure.layout

    def route(lane: AnyLane, place: Place) -> AnyRoute:
        if not (isinstance(lane, Lane) and lane.plate):
            return route_of(model, layout, lane, place)
        from intrados.loads.slab_lanes import slab_route

        footprint = (
            footprint_of(job.spec.vehicle, model.units) if isinstance(job.spec, Moving) else Footprint()
        )
        return slab_route(model, layout, lane, footprint, place)

    return [route(lane, ("analyses", job.name, *key)) for key, lane in lanes_of(job.spec)]


def solver_for(structure: Structure) -> type[InfluenceSolver]:
    if not structure.layout.shells:
        return InfluenceSolver
    from intrados.analyses.traffic.surfaces import SurfaceSolver

    return SurfaceSolver


def vet_lanes(job: Job[Influence | Moving]) -> None:
    structure, place = job.structure, ("analyses", job.name)
    if structure.stage and structure.members.stretches:
        part = few([structure.members.names[m] for m in structure.members.stretches])
        cause = f"stage {shown(structure.stage.name)} has only part of member {part}"
        raise ModelError([Fault((*place, "after"), f"{cause}; put traffic on a later stage")])
    for key, lane in lanes_of(job.spec):
        for member in job.model.members_in(lane.members if isinstance(lane, Lane) else lane):
            structure.refuse_absent("member", member, (*place, *key))
    routes_of(job)


def first_order(job: Job[Influence | Moving], routes: list[AnyRoute]) -> InfluenceSolver:
    """An influence analysis gives its lines at the nodes, so it has enough of them to draw one."""
    structure, neglect = job.structure, job.spec.neglect
    drawn = isinstance(job.spec, Influence)
    division = for_envelopes(structure) if drawn else coarsest(structure, routes, neglect)
    return solver_for(structure)(structure, None, routes, shared_mesh(structure, division, neglect))


def about_initial(
    job: Job[Influence | Moving], probe: Callable[[InfluenceSolver], Probe]
) -> tuple[InfluenceSolver, float | None]:
    """A solver whose mesh is fine enough for the initial state and for `probe`, and the mesh's error."""
    if not job.initial:
        return first_order(job, routes_of(job)), 0.0

    def probe_all(influences: InfluenceSolver) -> Probe:
        solution = influences.linearised.held
        held = (probe_response(solution, [], []), probe_margin(margin_of(solution))) if solution else ()
        return joined(*held, probe(influences), _probe_softness(influences))

    solve = warm_started(partial(solver_for(job.structure), job.structure, job.initial, routes_of(job)))
    if known := settled_mesh(job):
        return solve(known[0]), known[1]
    influences, error = refine(
        job.structure, for_envelopes(job.structure), job.spec.neglect, solve, probe_all
    )
    hand_on(job, influences.mesh, error)
    return influences, error


def _probe_softness(influences: InfluenceSolver) -> Probe:
    """Deflections under a few unit loads, which show the magnification even where `initial` bends nothing."""
    structure, held = influences.structure, influences.linearised.held
    found = influences.linearised.ordinates(influences.deflections(), influences.under_few_loads()).ravel()
    noise = 1e-9 * structure.size / (held.force_scale if held else 1.0)
    return found, np.full(len(found), np.abs(found).max() + noise)

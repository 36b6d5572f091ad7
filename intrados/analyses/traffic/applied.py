"""Traffic that has been placed, as the loads of an ordinary case."""

from typing import TYPE_CHECKING

import numpy as np

from intrados.analyses.traffic.crossing import Placement
from intrados.fem.structure.structure import Structure
from intrados.loads.lanes import AnyRoute, Route
from intrados.loads.table import Loads, loads_of
from intrados.loads.vehicles import is_knife_edge
from intrados.model import AnyLoad

if TYPE_CHECKING:
    from intrados.loads.patch_loads import Cover
    from intrados.loads.slab_lanes import SlabRoute


def _covers(route: "SlabRoute", one: Placement) -> list["Cover"]:
    stretches = np.reshape(one.loaded, (-1, 2))
    return list(route.covers(one.axles, stretches, one.uniform, is_knife_edge(one.vehicle)))


def as_loads(routes: list[AnyRoute], one: Placement) -> list[AnyLoad]:
    """As a model would give them."""
    route, stretches = routes[one.lane - 1], np.reshape(one.loaded, (-1, 2))
    if not isinstance(route, Route):
        return route.loads(_covers(route, one))
    return [load for track in route.loaded for load in track.loads(one.axles, stretches, one.uniform)]


def applied(structure: Structure, routes: list[AnyRoute], placements: list[Placement]) -> Loads:
    """Those on plates go straight to the shells, as they may be many."""
    on_members, on_shells = list[AnyLoad](), []
    for one in placements:
        if isinstance(route := routes[one.lane - 1], Route):
            on_members += as_loads(routes, one)
        else:
            on_shells.append(route.on_shells(_covers(route, one)))
    loads = loads_of(structure.model, structure.layout, tuple(on_members))
    return loads._replace(on_shells=np.sum(on_shells, axis=0)) if on_shells else loads

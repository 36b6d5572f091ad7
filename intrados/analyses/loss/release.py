"""The loss of a straight bar in second order, on the intact structure's own mesh.

The bar is switched off as a slack cable is, so the mesh, its ordering and its loads are all used again.
"""

from copy import copy
from dataclasses import replace

import numpy as np

from intrados.analyses.loss.removal import end_elements
from intrados.analyses.second_order import SecondOrderResponse
from intrados.errors import SolveError
from intrados.fem.solvers.active_set import idle_cable_warnings, stands_without
from intrados.fem.solvers.load_control import raise_load, stability_warnings
from intrados.fem.solvers.newton import Ramp
from intrados.numerics.overflow import PastLimitError


def released(intact: SecondOrderResponse, member: int, amplification: float) -> SecondOrderResponse | None:
    """Right for all but the member itself. None if it is no straight bar, or on any trouble."""
    solution, loading, mesh = intact.solution, intact.loading, copy(intact.solution.mesh)
    members, e = mesh.topology.members, int(end_elements(mesh, member)[0])
    gone, nodes = np.arange(len(mesh.unilateral)) == e, mesh.elements.nodes[e]
    if not members.axial_only[member] or members.sags[member] or mesh.topology.props is not None:
        return None
    if not stands_without(mesh, gone):
        return None
    vars(mesh)["unilateral"] = mesh.unilateral & ~gone
    forces = np.zeros(loading.nodal.shape)
    forces[nodes] = solution.balance.forces.ends[e]
    held = loading._replace(loaded=np.where(gone, -1, loading.loaded), nodal=loading.nodal - forces)
    growing = held.plus(-1.0, held)._replace(nodal=amplification * forces)
    end = held._replace(nodal=held.nodal + growing.nodal)
    system = replace(solution.system.after(solution.balance), mesh=mesh)
    ramp = Ramp(system, (solution.loads, held), (solution.loads, growing), (solution.loads, end))
    start = ramp.linearise(
        solution.state._replace(active=solution.state.active * ~gone), 0.0, held, decide=False
    )
    if start is None or start.tangent.unstable != 0:
        return None
    try:
        point = raise_load(ramp, start, None, "the release")
        found = ramp.accept(point)
    except PastLimitError:
        raise
    except SolveError:
        return None
    if ramp.caught.any() or stability_warnings(ramp, point) or idle_cable_warnings(ramp, point):
        return None
    return replace(intact, solution=found, loading=end, iterations=ramp.iterations, _found={}, _peaks={})

"""Whether the motion is small enough for the stiffness of the initial state to hold throughout."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from intrados.analyses.history.curves import Pattern
from intrados.analyses.history.solver import Asked, HistorySolver
from intrados.analyses.job import LoadSet
from intrados.analyses.linear.solve import LARGE_ROTATION
from intrados.analyses.second_order import SecondOrderSolver
from intrados.errors import SolveError
from intrados.fem.results.handover import Start
from intrados.fem.solvers.equilibrium import Solution
from intrados.loads.table import combine
from intrados.numerics.arrays import Floats, largest

_OUT = 0.05  # of the largest displacement


def _in_second_order(solver: HistorySolver, held: Solution, factor: float) -> Floats:
    """[node, 3] the change under this multiple of the action, held still. Joints come first on any mesh."""
    structure, spec = solver.job.structure, solver.job.spec
    if spec.remove:
        from intrados.analyses.loss.removal import Removal

        whole = replace(structure, layout=held.mesh.topology.layout)
        found = Removal(whole, structure.members.index[spec.remove]).second_order(held, factor)
        joints = np.arange(len(structure.skeleton.points))
        stays = np.isin(joints, found.solution.mesh.elements.nodes)[:, None]
        return np.where(stays, found.solution.state.u[joints, :3] - held.state.u[joints, :3], np.nan)
    loads = combine([(1.0, held.loads), (factor, structure.loads(spec.load))])
    start = Start([held], held.loads)
    found = SecondOrderSolver(structure, LoadSet("history", loads, start)).solve_on(held.mesh)
    return (found.solution.state.u - held.state.u)[: len(held.mesh.points), :3]


def linearity_warnings(solver: HistorySolver, motion: Asked) -> Iterator[str]:
    """`motion` is the largest displacement. The static load that gives its peak is tried in second order."""
    action, held = solver.action, solver.motions.held
    assert isinstance(action, Pattern)
    factor = solver.found(motion).change / solver.readings(motion.gauge).static[0]
    if not held:
        if solver.motions.mesh.motion(factor * action.displacement) > LARGE_ROTATION:
            cause = f"the structure turns by over {LARGE_ROTATION} rad, or moves by over a tenth of its size"
            yield f"{cause}, which is beyond first-order theory"
        return
    try:
        true = _in_second_order(solver, held.solution, factor)
    except SolveError:
        yield "the structure is unstable at the displacement that it reaches, so the answer no longer holds"
        return
    linear = factor * action.displacement[:, :3]
    if (miss := largest(np.nan_to_num(true - linear[: len(true)])) / (largest(linear) or 1.0)) > _OUT:
        yield (
            "the motion is taken as linear, but the stiffness changes on the way to its peak: in second "
            f"order the same forces give displacements that differ by {miss:.0%}. Check it that way"
        )

"""The start of a second-order solution: its imperfection and its initial load."""

import numpy as np

from intrados.elements.beam import TANGENT
from intrados.errors import SolveError
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Imperfect, State, System
from intrados.fem.results.recovery import values_at
from intrados.fem.results.response import Response
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.load_control import begin, raise_load
from intrados.fem.solvers.newton import PathPoint, Ramp
from intrados.loads.table import Loads
from intrados.model import Nonlinear, Path
from intrados.numerics import rotations


def _imperfect_system(mesh: Mesh, mode: Solution, amplitude: float) -> System:
    """The mesh with `mode`, which may come from another mesh, built into its stress-free shape."""
    state, joints, inner = State.at_rest(mesh), len(mesh.structure.skeleton.points), mesh.inner
    state.u[:joints] = mode.balance.state.u[:joints]
    found = values_at(mode, mesh.member[inner], mesh.span[inner, 0], np.ones(len(inner), dtype=bool))
    state.u[joints : joints + len(inner)] = found[:, 6:]
    u = amplitude * mesh.free(state.u)
    state = state._replace(u=u, quaternions=rotations.from_vector(u[: len(mesh.points), 3:]))
    v = System(mesh).balance(TANGENT, state, *place(mesh, mesh.structure.loads(None))).forces.deformation
    bowing = np.einsum("ekij,ei,ej->ek", mesh.elements.second_order[mesh.elements.shape], v, v) / 2
    return System(mesh, Imperfect(state, v + bowing))


def load_initially(
    mesh: Mesh, spec: Nonlinear | Path, loads: list[Loads], mode: Solution | None, steps: int | None
) -> tuple[Ramp, Solution | None]:
    """The ramp of `load`, and the solution under `initial` that it starts from. `loads` holds the two."""
    system = (
        _imperfect_system(mesh, mode, spec.imperfection.amplitude)
        if mode and spec.imperfection
        else System(mesh)
    )
    held, growing = zip(loads, place(mesh, *loads), strict=True)
    ramp = Ramp(system, held, growing)
    if spec.initial is None:
        return ramp, None
    first = Ramp(system, (mesh.structure.loads(None), held[1].plus(-1.0, held[1])), held)
    point = loaded(first, begin(first, None), steps, spec.initial)
    ramp.iterations = first.iterations
    return ramp, first.accept(point)


def loaded(ramp: Ramp, start: PathPoint, steps: int | None, load: str) -> PathPoint:
    """As `raise_load`, with the last stable state of a failure in the form that users read."""
    try:
        return raise_load(ramp, start, steps, load)
    except SolveError as error:
        error.last = error.last and Response(error.last)
        raise

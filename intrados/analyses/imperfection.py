"""A buckling mode built into the stress-free shape of a structure."""

from collections.abc import Iterator

import numpy as np

from intrados.analyses.job import Job
from intrados.analyses.modes import Mode, Wanted, local_mode
from intrados.elements.family import TANGENT
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Imperfect, State, System
from intrados.fem.results.recovery import elastic_warping, values_at
from intrados.fem.solvers.equilibrium import Solution
from intrados.loads.table import no_loads
from intrados.model import Nonlinear, Path
from intrados.model.wording import shown
from intrados.numerics import rotations
from intrados.numerics.arrays import dot

_MOST_TWIST = 0.5  # radians


def imperfect_system(mesh: Mesh, mode: Solution, amplitude: float) -> System:
    """The mesh with `mode`, which may come from another mesh, built into its stress-free shape."""
    state, joints, inner = State.at_rest(mesh), len(mesh.topology.skeleton.points), mesh.inner
    state.u[:joints] = mode.state.u[:joints]
    found = values_at(mode, mesh.member[inner], mesh.span[inner, 0])
    state.u[joints : joints + len(inner)] = found[:, 6:12]
    if len(rows := mesh.warping_rows):
        state.u[mesh.elements.blocks[rows, 2:4], 0] = elastic_warping(
            mode, mesh.member[rows], mesh.span[rows]
        )
    u = amplitude * mesh.free(state.u)
    state = state._replace(u=u, quaternions=rotations.from_vector(u[: len(mesh.points), 3:]))
    v = System(mesh).balance(TANGENT, state, *place(mesh, no_loads(mesh.topology.members))).forces.deformation
    shells = mesh.topology.layout.shells
    of_shells = shells.forces(TANGENT, state.u, state.quaternions).strained if shells else None
    return System(mesh, Imperfect(state, v + mesh.elements.bowing(v), of_shells))


def _twist_warnings(mode: Mode, amplitude: float) -> Iterator[str]:
    """A mode is a small motion. Scaled to a large twist, its sections no longer lie square to its axis."""
    mesh, u = mode.mesh, mode.shape.solution.state.u
    nodes, chord = mesh.elements.nodes[: len(mesh.member)], mesh.elements.chord[: len(mesh.member)]
    twist = np.abs(amplitude * dot(u[nodes, 3:], chord[:, None])).max(axis=1) / mesh.lengths
    twist *= mesh.topology.members.flexural[mesh.member]
    if twist.max(initial=0.0) > _MOST_TWIST:
        name = mesh.topology.members.names[mesh.member[twist.argmax()]]
        yield (
            f"the imperfection twists member {shown(name)} by {twist.max():.2g} rad, far beyond "
            "any tolerance, so forces may be several per cent out. Lower `amplitude`, or take another mode"
        )


def imperfection_warnings(job: Job[Nonlinear] | Job[Path]) -> tuple[str, ...]:
    if (given := job.spec.imperfection) is None:
        return ()
    source, found = job.earlier[given.analysis], []
    mode = Wanted.by(given).pick(source.modes)
    if not (given.members or source.job.spec.members) and mode.local:
        found.append(f"the imperfection is {local_mode(mode)}")
    if mode.twisting:
        found.append(
            "the imperfection is a twist in which the centroids hardly move, so its `amplitude` is taken as "
            "the twist times the section's polar radius of gyration"
        )
    else:
        found += _twist_warnings(mode, given.amplitude)
    return tuple(found)


def with_imperfection_error(job: Job[Nonlinear] | Job[Path], error: float | None) -> float | None:
    """The shape of an imperfection is no better than the mesh on which its mode was found."""
    if error is None or (given := job.spec.imperfection) is None:
        return error
    return max(error, job.earlier[given.analysis].mesh_error or 0.0)

"""The stiffness and the mass of one mesh, for small motions about the state under the initial load."""

from functools import cached_property
from typing import Any

import numpy as np

from intrados.analyses.job import Job
from intrados.analyses.modal.weights import added_weights, rotary_inertias
from intrados.analyses.participation import Equilibrium
from intrados.analyses.second_order import SecondOrderResponse, SecondOrderSolver
from intrados.elements.family import ELASTIC, TANGENT
from intrados.errors import SolveError
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mass import mass_matrix
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Matrix, State, System
from intrados.fem.solvers.cross_bracing import slack_bracing_warnings
from intrados.fem.solvers.eigenproblem import without_idle_skew
from intrados.fem.solvers.eigenslices import Slices
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.tangent import Tangent
from intrados.loads.table import Loads, no_loads
from intrados.model.units import gravity
from intrados.model.wording import shown


class SmallMotions:
    """About the state `held`, or else about the unloaded `mesh`. The job's spec has `mass`.

    `added` are weights in place of the job's own, and with `member` nothing else has mass. `total` is the
    whole mass, and `pushes` the [axis, block, 6] forces that give all of it a unit acceleration.
    """

    def __init__(
        self,
        job: Job[Any],
        mesh: Mesh,
        held: SecondOrderResponse | None,
        added: Loads | None = None,
        *,
        member: str | None = None,
        short_waves: bool = False,
    ) -> None:
        structure = job.structure
        if held:
            solution, self.loading = held.solution, held.loading
            self.about = Equilibrium(solution.mesh, TANGENT, solution.state, solution.balance.forces.ends)
        elif structure.props is not None and not getattr(job.spec, "free", False):
            raise structure.tension_error("it has none here. Name the load that stretches it in `initial`")
        else:
            self.about = Equilibrium(mesh, ELASTIC, State.at_rest(mesh), np.zeros((len(mesh.member), 2, 6)))
            self.loading = place(mesh, no_loads(mesh.topology.members))[0]
        self.job, self.held, self.mesh, self.short_waves = job, held, self.about.mesh, short_waves
        self.added = added_weights(structure, job.spec.mass, member) if added is None else added
        self.member, self.moving = member, np.arange(len(mesh.member))
        if member:
            self.moving = np.flatnonzero(mesh.member == structure.members.index[member])
        parts = self.mesh, self.about.state, self.moving, self.added, gravity(job.model.units.length)
        rotary = rotary_inertias(structure, member)
        self.mass = mass_matrix(*parts, short_waves=short_waves, plates=not member, rotary=rotary)
        translations = np.zeros((3, *self.mesh.held.shape))
        translations[:, : len(self.mesh.points), :3] = np.eye(3)[:, None]
        self.pushes = self.mass.times(translations)
        self.total = float(np.vdot(translations[0], self.pushes[0]))
        # A size for the mass even where all of it is rotary.
        self.size = self.total + (rotary.inertia.sum() / parts[-1] / structure.size**2 if rotary else 0.0)
        if not self.size > 0:
            what = f"member {shown(member)}" if member else "the structure"
            raise SolveError(f"{what} has no mass. Give a unit_weight above zero, or name loads in `mass`")

    @cached_property
    def stiffness(self) -> Matrix:
        mesh, about = self.mesh, self.about
        _, matrix = System(mesh).linearise(about.order, about.state, self.loading)
        return without_idle_skew(mesh, matrix, about.ends)

    @cached_property
    def tangent(self) -> Tangent:
        """The stiffness, factorised."""
        if self.held:
            return Tangent(self.mesh, self.stiffness.copy())
        return FirstOrder(self.mesh).tangent(self.about.state.active, self.loading)

    @property
    def ceiling(self) -> float:
        """Of (2 pi f)^2. A mode that only the regularisation of a constraint allows is far stiffer."""
        return float(1e7 * self.mesh.stiffest / self.size)

    @cached_property
    def slices(self) -> Slices:
        return Slices(self.mesh, self.stiffness, self.mass, self.ceiling)

    def count_below(self, frequency: float) -> int:
        """How many modes lie below so many hertz, by the signs of the pivots."""
        return self.slices.count_below((2 * np.pi * frequency) ** 2)


def bracing_warnings(job: Job[Any], held: SecondOrderResponse | None) -> tuple[str, ...]:
    if held:
        return tuple(slack_bracing_warnings(held.solution))
    bracing = getattr(job.structure.model.bridge, "bracing", None)
    if getattr(job.spec, "member", None) or not (bracing and bracing.tension_only):
        return ()
    return (
        "with no `initial` load both tension-only diagonals of each pair count, as if they were "
        'prestressed, so lateral frequencies may be too high. pattern = "diagonal" gives those with one '
        "of each pair",
    )


def held_state(
    job: Job[Any], mesh: Mesh, coarser: SecondOrderResponse | None = None
) -> SecondOrderResponse | None:
    """Under the job's initial load, if it has one."""
    return SecondOrderSolver(job.structure, job.initial).solve_on(mesh, coarser) if job.initial else None


def small_motions(job: Job[Any], mesh: Mesh, *, short_waves: bool = False) -> SmallMotions:
    """About the job's initial load. For `short_waves`, see `mass_matrix`."""
    return SmallMotions(job, mesh, held_state(job, mesh), short_waves=short_waves)

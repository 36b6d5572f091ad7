"""The stiffness and mass matrices of a model, for those who want to work with them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import cast

import numpy as np
import scipy.sparse as sparse

from intrados.analyses.buckling.loaded import geometric_matrix
from intrados.analyses.job import LoadSet
from intrados.analyses.modal.checks import without_weight
from intrados.analyses.modal.weights import added_weights, rotary_inertias
from intrados.analyses.second_order import SecondOrderSolver
from intrados.elements.family import ELASTIC, TANGENT
from intrados.errors import Fault, ModelError
from intrados.fem.assembly.division import first_guess
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mass import mass_matrix
from intrados.fem.assembly.mesh import Mesh, build_mesh
from intrados.fem.assembly.system import Matrix, State
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.tangent import on_support_axes
from intrados.fem.structure.free_body import with_rigid_props
from intrados.fem.structure.structure import Structure
from intrados.model import Modal, Model
from intrados.model.units import gravity
from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.overflow import within_range


@dataclass(frozen=True)
class Matrices:
    """Sparse matrices on the free degrees of freedom; those of a skewed support are on its own axes.

    `elastic @ u = force` is the first-order problem, `elastic + factor * geometric` is singular at a
    buckling factor, and `tangent` belongs to the nonlinear equilibrium under the load. Rows after those
    in `freedoms` are Lagrange multipliers that enforce releases, offsets and rigid members: each adds one
    negative eigenvalue. `mass` is that of the unloaded shape, in force times seconds squared per length;
    None if a material has no unit weight.
    """

    elastic: sparse.csr_array
    geometric: sparse.csr_array
    tangent: sparse.csr_array
    force: Floats
    freedoms: Ints  # [node, 6] the row of ux, uy, uz, rx, ry, rz, or -1 where it is held
    points: Floats  # [node, 3]
    nodes: dict[str, int]  # the model's nodes among those of the mesh
    mass: sparse.csr_array | None = None


def _on_free_dofs(mesh: Mesh, matrix: Matrix) -> sparse.csr_array:
    free = np.flatnonzero(~mesh.held)
    parts = (on_support_axes(mesh, part.copy()) for part in (matrix.values, matrix.skew) if part is not None)
    return mesh.pattern.to_scipy(*parts)[free][:, free]


def _stiffnesses(structure: Structure, mesh: Mesh, load: str | None) -> tuple[Floats, list[Matrix]]:
    """The force; and the elastic, geometric and tangent matrices."""
    loads = structure.with_lengths(own := structure.loads(load))
    first, loading = FirstOrder(mesh).sagged(place(mesh, loads)[0])
    state = State.at_rest(mesh)._replace(u=loading.imposed, active=first.active(loading))
    balance, elastic = first.system.linearise(ELASTIC, state, loading)
    geometric, tangent = geometric_matrix(first, first.solve(loads, loading, state.active), loading), elastic
    if load:
        loaded = SecondOrderSolver(structure, LoadSet(load, own)).solve_on(mesh)
        tangent = loaded.solution.system.linearise(TANGENT, loaded.solution.state, loaded.loading)[1]
    return -structure.supports.to_own(balance.residual), [elastic, geometric, tangent]


def _with_mass(model: Model, mass: Mapping[str, float | str]) -> Mapping[str, float] | None:
    """The factors, read and checked as those of a modal analysis are."""
    # Cables that sag ask such an analysis for an initial load. It is never run, so any will do.
    analyses = {"mass matrix": Modal[float | str](mass=mass, initial=next(iter(model.cases), None))}
    try:
        return cast(Modal, model.replace(analyses=analyses, outputs={}).analyses["mass matrix"]).mass
    except ModelError as error:
        faults = (Fault(one.place[2 * (one.place[0] == "analyses") :], one.message) for one in error.faults)
        raise ModelError(faults, model.file) from None


@within_range()
def assemble(
    structure: Structure, load: str | None, mass: Mapping[str, float | str] | None = None
) -> Matrices:
    model = structure.model
    added = added_weights(structure, _with_mass(model, mass) if mass else None)
    if structure.props is None and not structure.bodies.stands(structure.idle):  # it is analysed as `free`
        if load:
            raise structure.mechanism_error()
        structure = with_rigid_props(structure)
    mesh = build_mesh(structure, first_guess(structure, [structure.loads(load), added]), ())
    (force, stiffnesses), inertia = _stiffnesses(structure, mesh, load), None
    mesh = mesh.released
    if not without_weight(None, model):
        parts = State.at_rest(mesh), np.arange(len(mesh.member)), added, gravity(model.units.length)
        inertia = _on_free_dofs(mesh, mass_matrix(mesh, *parts, rotary=rotary_inertias(structure)))
    rows = np.where(mesh.held, -1, np.cumsum(~mesh.held).reshape(-1, 6) - 1)[: len(mesh.points)]
    nodes = {name: structure.node(name) for name in structure.layout.node_index}
    k, g, t = (_on_free_dofs(mesh, matrix) for matrix in stiffnesses)
    return Matrices(k, g, t, force[~mesh.held], rows, mesh.points, nodes, inertia)

"""The stiffness matrices of a model, for those who want to work with them."""

from dataclasses import dataclass

import numpy as np
import scipy.sparse as sparse

from intrados.analyses.buckling.loaded import geometric_matrix
from intrados.analyses.job import LoadSet
from intrados.analyses.second_order import SecondOrderSolver
from intrados.elements.family import ELASTIC, TANGENT
from intrados.fem.assembly.division import first_guess
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mesh import Mesh, build_mesh
from intrados.fem.assembly.system import Matrix, State
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.tangent import on_support_axes
from intrados.fem.structure.structure import Structure
from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.overflow import within_range


@dataclass(frozen=True)
class Matrices:
    """Sparse matrices on the free degrees of freedom; those of a skewed support are on its own axes.

    `elastic @ u = force` is the first-order problem, `elastic + factor * geometric` is singular at a
    buckling factor, and `tangent` belongs to the nonlinear equilibrium under the load. Rows after those
    in `freedoms` are Lagrange multipliers that enforce releases, offsets and rigid members: each adds one
    negative eigenvalue.
    """

    elastic: sparse.csr_array
    geometric: sparse.csr_array
    tangent: sparse.csr_array
    force: Floats
    freedoms: Ints  # [node, 6] the row of ux, uy, uz, rx, ry, rz, or -1 where it is held
    points: Floats  # [node, 3]
    nodes: dict[str, int]  # the model's nodes among those of the mesh


def _on_free_dofs(mesh: Mesh, matrix: Matrix) -> sparse.csr_array:
    free = np.flatnonzero(~mesh.held)
    parts = (on_support_axes(mesh, part.copy()) for part in (matrix.values, matrix.skew) if part is not None)
    return mesh.pattern.to_scipy(*parts)[free][:, free]


@within_range()
def assemble(structure: Structure, load: str | None) -> Matrices:
    loads = structure.loads(load)
    mesh = build_mesh(structure, first_guess(structure, [loads]), ())
    first, (loading,) = FirstOrder(mesh), place(mesh, loads)
    state = State.at_rest(mesh)._replace(u=loading.imposed, active=first.active(loading))
    balance, elastic = first.system.linearise(ELASTIC, state, loading)
    geometric, tangent = geometric_matrix(first, first.solve(loads, loading, state.active), loading), elastic
    if load:
        loaded = SecondOrderSolver(structure, LoadSet(load, loads)).solve_on(mesh).solution
        tangent = loaded.system.linearise(TANGENT, loaded.state, loading)[1]
    mesh = mesh.released
    rows = np.where(mesh.held, -1, np.cumsum(~mesh.held).reshape(-1, 6) - 1)[: len(mesh.points)]
    force = -structure.supports.to_own(balance.residual)[~mesh.held]
    nodes = {name: structure.node(name) for name in structure.layout.node_index}
    k, g, t = (_on_free_dofs(mesh, matrix) for matrix in (elastic, geometric, tangent))
    return Matrices(k, g, t, force, rows, mesh.points, nodes)

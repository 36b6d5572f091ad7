"""The symmetric eigenproblem against dense algebra, on columns whose modes are equal, close or far apart."""

import numpy as np
import pytest
from builders import PLAIN, assert_close, frame, member, nodal
from scipy.linalg import eigh

import intrados
from intrados.analyses.buckling.loaded import geometric_matrix
from intrados.elements.family import ELASTIC
from intrados.fem.assembly.loading import place
from intrados.fem.solvers.eigenproblem import Eigenpairs, Eigenproblem
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.structure.structure import prepare

LOADS = {
    "equal": [1.0] * 5,
    "a cluster above two modes": [3.0, *(1 + 3e-4 * np.arange(14) ** 1.5)],
    "a tie that buckles early if reversed": [1.0, 1.3, -1e4],
    "far apart": [1.0, 1e-5],
}


class Columns:
    """Cantilevers side by side, each as stiff about one axis as about the other."""

    def __init__(self, loads):
        names = [str(i) for i in range(len(loads))]
        nodes = {f"{end}{i}": [int(i), 0, z] for i in names for end, z in (("foot", 0), ("top", 10))}
        members = {f"column{i}": member(f"foot{i}", f"top{i}", divisions=3) for i in names}
        pushes = [nodal(f"top{i}", fz=-float(load)) for i, load in zip(names, loads, strict=True)]
        tree = frame(nodes, members, {f"foot{i}": "fixed" for i in names}, pushes)
        structure = prepare(intrados.load(tree | {"sections": {"plain": PLAIN | {"Iz": PLAIN["Iy"]}}}))
        first, load = FirstOrder.as_given(structure, ()), structure.loads("load")
        self.mesh, (loading,) = first.mesh, place(first.mesh, load)
        active = first.active(loading)
        solution = first.solve(load, loading, active)
        self.geometric = geometric_matrix(first, solution, loading)
        self.stiffness = first.system.linearise(ELASTIC, solution.state, loading)[1]
        self.base, free = first.tangent(active, loading), ~self.mesh.held.ravel()
        k, g = (
            m.pattern.to_scipy(m.values).toarray()[free][:, free] for m in (self.stiffness, self.geometric)
        )
        inverses = eigh(-g, k, eigvals_only=True)[::-1]
        self.factors = 1 / inverses[inverses > 1e-13]

    def problem(self, guess=None):
        return Eigenproblem(self.mesh, self.stiffness, self.geometric, self.base, 1e13, 1e-6, guess=guess)

    def check(self, pairs, count):
        factors, vectors = pairs
        assert len(factors) >= count
        assert_close(factors / self.factors[: len(factors)], np.ones(len(factors)), 1e-7)
        forces = self.stiffness.times(vectors)
        assert_close(np.einsum("abi,cbi->ac", vectors, forces), np.eye(len(factors)), 1e-8)
        residuals = forces + factors[:, None, None] * self.geometric.times(vectors)
        assert np.einsum("mbi,mbi->m", residuals, self.base.solve(residuals)).max() < 1e-8


@pytest.mark.parametrize("name", LOADS)
def test_more_and_more_modes_are_those_of_the_dense_problem(name):
    columns = Columns(LOADS[name])
    problem = columns.problem()
    for count in (1, 4, 22):
        columns.check(problem.lowest(count), count)
    middle = 1.00005 * columns.factors[3]
    assert problem.count_below(middle) == np.sum(columns.factors < middle)


@pytest.mark.parametrize("name", LOADS)
def test_no_guess_changes_the_modes(name):
    columns = Columns(LOADS[name])
    factors, vectors = columns.problem().lowest(8)
    for guess in (
        Eigenpairs(1.01 * factors, vectors),
        Eigenpairs(factors[3:], vectors[3:]),
        Eigenpairs(factors, 0 * vectors),
        Eigenpairs(1e-9 * factors, vectors[:0]),
        Eigenpairs(1e9 * factors, vectors[:0]),
    ):
        columns.check(columns.problem(guess).lowest(4), 4)

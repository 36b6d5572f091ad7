"""`intrados.matrices` hands out the equations that the analyses solve."""

import numpy as np
import pytest
from builders import (
    CANTILEVER,
    EA,
    EI,
    EIZ,
    GJ,
    SIMPLE,
    L,
    assert_close,
    nodal,
    random_frame,
    run,
    solve,
    span,
)
from scipy.linalg import eigvals, eigvalsh
from scipy.sparse.linalg import spsolve

import intrados


def matrices(tree, load="load"):
    return intrados.matrices(intrados.load(tree), load)


def lowest_factor(found):
    inverses = eigvals(-found.geometric.toarray(), found.elastic.toarray())
    return 1 / inverses.real[np.abs(inverses.imag) < 1e-9 * np.abs(inverses).max()].max()


def test_one_element_has_the_textbook_stiffness():
    found = matrices(span(CANTILEVER, divisions=1), None)
    expected = np.diag([EA / L, 12 * EIZ / L**3, 12 * EI / L**3, GJ / L, 4 * EI / L, 4 * EIZ / L])
    expected[[2, 4], [4, 2]], expected[[1, 5], [5, 1]] = 6 * EI / L**2, -6 * EIZ / L**2
    assert_close(found.elastic.toarray(), expected, 1e-13)
    assert found.freedoms[[found.nodes["A"], found.nodes["B"]]].tolist() == [[-1] * 6, list(range(6))]
    assert not found.geometric.toarray().any()
    assert_close(found.tangent.toarray(), expected, 1e-13)


def test_one_element_has_the_textbook_geometric_stiffness():
    found = matrices(span(CANTILEVER, nodal("B", fx=30), divisions=1))
    expected = np.array([[36, 3 * L], [3 * L, 4 * L**2]]) / L
    assert_close(found.geometric.toarray()[np.ix_([2, 4], [2, 4])], expected)


@pytest.mark.parametrize("seed", range(4))
def test_the_elastic_matrix_solves_the_first_order_problem(seed):
    tree = random_frame(seed)
    found, response = matrices(tree), solve(tree)
    u = spsolve(found.elastic.tocsc(), found.force)
    for node in "PQRSM":
        assert_close(u[found.freedoms[found.nodes[node]]], response.displacement(node), 1e-7)


def test_each_multiplier_adds_one_negative_eigenvalue():
    found = matrices(random_frame(0))
    multipliers = found.elastic.shape[0] - found.freedoms.max() - 1
    assert np.sum(eigvalsh(found.elastic.toarray()) < 0) == multipliers > 0


def test_the_pencil_gives_the_euler_load():
    found = matrices(span(SIMPLE, nodal("B", fx=-1), divisions=16))
    assert lowest_factor(found) == pytest.approx(np.pi**2 * EIZ / L**2, rel=1e-5)


@pytest.mark.parametrize("seed", range(2))
def test_the_pencil_gives_the_buckling_factor_of_a_frame(seed):
    tree = random_frame(seed) | {"analyses": {"stability": {"type": "buckling", "load": "load"}}}
    assert run(tree)["stability"].factors[0] == pytest.approx(lowest_factor(matrices(tree)), rel=1e-6)


def test_the_tangent_softens_as_a_beam_column_does():
    thrust = 0.5 * np.pi**2 * EIZ / (2 * L) ** 2
    found = matrices(span(CANTILEVER, nodal("B", fx=-thrust), divisions=16))
    row, k = found.freedoms[found.nodes["B"], 1], np.sqrt(thrust / EIZ)
    sway = np.linalg.inv(found.tangent.toarray())[row, row]
    # The closed form leaves out the shortening, of one part in ten thousand.
    assert sway == pytest.approx((np.tan(k * L) - k * L) / (thrust * k), rel=1e-3)


def test_a_load_that_the_structure_cannot_carry_is_refused():
    with pytest.raises(intrados.SolveError, match="stab"):
        matrices(span(SIMPLE, nodal("B", fx=-2 * np.pi**2 * EIZ / L**2), divisions=4))

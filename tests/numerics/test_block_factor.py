"""The block factorisation against dense algebra, on the patterns of random frames."""

import numpy as np
import pytest
from builders import assert_close
from scipy.linalg import eigvalsh, solve

from intrados.numerics.factorisation import Factor, multiply
from intrados.numerics.ordering import minimum_fill
from intrados.numerics.sparsity import analyse


def random_matrix(seed, shift):
    """A random pattern, a symmetric matrix on it with `shift` along the diagonal, and held freedoms."""
    rng = np.random.default_rng(seed)
    count = rng.integers(2, 25)
    pairs = rng.integers(count, size=(2 * count, 2))
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    pattern, slots, _ = analyse(np.argsort(minimum_fill(count, pairs)), pairs)
    values, blocks = pattern.zeros(), rng.normal(size=(count, 6, 6))
    values[slots] = rng.normal(size=(len(slots), 6, 6))
    values[pattern.diagonal] = blocks + blocks.swapaxes(1, 2) + shift * np.eye(6)
    held = rng.random((count, 6)) < 0.2
    held[rng.random(count) < 0.3, 1:] = True  # as in blocks of warping
    return pattern, values, held


@pytest.mark.parametrize("shift", [30, 6, -2])
@pytest.mark.parametrize("seed", range(8))
def test_solution_and_negative_pivots(seed, shift):
    pattern, values, held = random_matrix(seed, shift)
    free = ~held.ravel()
    dense = pattern.to_scipy(values).toarray()[np.ix_(free, free)]
    force = np.random.default_rng(seed).normal(size=((1, 3, 7, 27)[seed % 4], *held.shape))
    factor = Factor(pattern, values, held)
    found = factor.solve(force)
    assert factor.negative == np.sum(eigvalsh(dense) < 0)
    assert_close(found[:, ~held], solve(dense, force[:, ~held].T).T, 1e-8)
    assert not found[:, held].any()


@pytest.mark.parametrize("pivot", [0.0, np.nan, np.inf])
def test_a_pivot_that_is_zero_or_not_finite_gives_no_count(pivot):
    pattern, values, held = random_matrix(0, 30)
    values[0, 0, 0] = pivot
    assert Factor(pattern, values, held & False).negative is None


@pytest.mark.parametrize("mirror", [1.0, -1.0])
def test_product_with_a_symmetric_or_skew_matrix(mirror):
    pattern, values, held = random_matrix(3, 0)
    upper = np.triu(values[pattern.diagonal], 1)
    values[pattern.diagonal] = upper + mirror * upper.swapaxes(1, 2)
    dense = np.zeros((len(held), len(held), 6, 6))
    dense[pattern.target, pattern.source] = mirror * values.swapaxes(1, 2)
    dense[pattern.source, pattern.target] = values
    vector = np.random.default_rng(0).normal(size=(2, *held.shape))
    assert_close(multiply(pattern, values, vector, mirror), np.einsum("abij,nbj->nai", dense, vector), 1e-13)


def blocks_in_factors(count, pairs):
    rank = minimum_fill(count, pairs)
    assert sorted(rank) == list(range(count))
    return len(analyse(np.argsort(rank), pairs)[0].column)


def test_a_tree_is_ordered_without_fill():
    rng = np.random.default_rng(0)
    children = np.arange(1, 200)
    pairs = rng.permutation(200)[np.column_stack([children, rng.integers(children)])]
    assert blocks_in_factors(200, pairs) == 200 + 199


def test_a_lattice_fills_less_than_its_band():
    """Its cliques also outgrow the room that the ordering first takes."""
    nodes = np.arange(9**3).reshape(9, 9, 9)
    turned = [np.moveaxis(nodes, axis, 0) for axis in range(3)]
    pairs = np.concatenate([np.column_stack([one[1:].ravel(), one[:-1].ravel()]) for one in turned])
    assert blocks_in_factors(nodes.size, pairs) < 0.5 * len(analyse(nodes.ravel(), pairs)[0].column)

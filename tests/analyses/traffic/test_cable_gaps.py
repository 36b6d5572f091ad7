"""The slack cables of many loads at once, against the conditions that define them and against plain cases."""

import numpy as np
import pytest
from builders import point, solve
from traffic_models import bowstring, moving, with_cases

from intrados.analyses.traffic.cables import Cables
from intrados.analyses.traffic.cubics import ordinates_at
from intrados.analyses.traffic.gaps import settle
from intrados.analyses.traffic.quantity import quantity_of


@pytest.mark.parametrize("rank", [12, 7], ids=["definite", "singular"])
@pytest.mark.parametrize("guessed", [False, True])
def test_gaps_leave_no_compression_and_open_only_where_there_is_no_force(rank, guessed):
    rng = np.random.default_rng(rank)
    root = rng.normal(size=(12, rank))
    coupling, per_gap = root @ root.T, rng.normal(size=(200, rank)) @ root.T
    forces = rng.normal(size=(200, rank)) @ root.T + rng.uniform(size=(200, 12))
    guess = rng.random((200, 12)) < 0.6 * guessed
    gaps, weights, stands = settle(coupling, np.full(12, 30.0), forces, per_gap, guess)
    left = forces + gaps @ coupling
    assert stands.all()
    assert gaps.min() == 0
    assert left.min() > -1e-8
    assert np.abs(left * gaps).max() < 1e-7
    assert (weights * forces).sum(axis=1) == pytest.approx((per_gap * gaps).sum(axis=1), abs=1e-7)


def test_a_load_that_only_a_pushed_cable_could_carry_does_not_stand():
    found = settle(np.zeros((1, 1)), np.ones(1), np.array([[1.0], [-1.0]]))
    assert found.stands.tolist() == [True, False]


def test_gaps_give_the_answer_of_a_linear_analysis():
    tree, place = bowstring(1, network=True), {"member": "rib", "at": 0.3}
    influences = moving(tree, {"axles": [1]}).influences
    cables, quantity = Cables(influences), quantity_of(influences.structure, "My", **place)
    (own,), station = influences.lines_of(quantity).lanes, np.full((10, 1), 9.0)
    found = settle(cables.coupling, cables.stiffness, ordinates_at(*cables.lines[0][:2], station).T)
    per_gap = influences.per_gap(influences.wanted(quantity))[0]
    value = ordinates_at(*own[:2], station[:1])[0, 0] + per_gap @ found.gaps[0]
    assert found.gaps.any()
    assert value == pytest.approx(solve(with_cases(tree, load=[point({"x": 9}, fz=-1)])).value("My", **place))

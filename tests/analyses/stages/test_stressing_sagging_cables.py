"""Cables that sag or have a `length`, as they are stressed, adjusted and tuned."""

import numpy as np
import pytest
from builders import EI, WEIGHT, E, L, frame, member, nodal, span
from scipy.optimize import brentq
from stage_samples import build, with_cases

import intrados

approx = pytest.approx
SPAN, WIRE, W = 100.0, E * 1e-3, WEIGHT * 1e-3


def unstressed(tension, across=SPAN):
    """Of a level elastic catenary, by Irvine."""

    def excess(length):
        return tension * length / WIRE + 2 * tension / W * np.arcsinh(W * length / (2 * tension)) - across

    return brentq(excess, across / 2, 3 * across, xtol=1e-13)


def level(**keys):
    nodes, cable = {"A": [0, 0, 0], "B": [SPAN, 0, 0]}, member("A", "B", kind="cable", sag=True, **keys)
    return frame(nodes, {"stay": cable}, {"A": "pinned", "B": "pinned"}, plane="xz")


def stayed_post(**keys):
    """A post whose head is pulled by a load, and held back by a level stay."""
    tree = span({"A": "fixed", "C": "pinned"}, nodal("B", fx=20), end=(0, 0, L), nodes={"C": [-SPAN, 0, L]})
    tree["members"]["stay"] = member("C", "B", kind="cable", sag=True, **keys)
    return tree | {"plane": "xz"}


@pytest.mark.parametrize("keys", [{}, {"length": 103}])
@pytest.mark.parametrize("tension", [4.0, 20.0, 300.0])
def test_stress_gives_the_length_of_the_catenary(tension, keys):
    (cut,) = build(level(**keys), {"stress": {"stay": tension}}, self_weight=True, nonlinear=True)["1"].shop
    assert (cut.N, cut.drawn) == approx((tension, SPAN))
    assert cut.length == approx(unstressed(tension), abs=1e-4)


def test_a_cable_that_is_made_to_the_shop_length_has_the_force():
    """On a slope, and warm."""

    def sloping(stage, **keys):
        tree = with_cases(level(**keys), warm=[{"type": "temperature", "change": 30}])
        tree["nodes"]["B"] = [SPAN, 0, 60]
        return build(tree, {"apply": ["warm"]} | stage, self_weight=True, nonlinear=True)["1"]

    (cut,) = sloping({"stress": {"stay": 15}}).shop
    assert sloping({}, length=cut.length).value("N", member="stay", at=0.5) == approx(15, rel=1e-4)


def test_first_order_is_near_it_if_the_sag_is_slight():
    (cut,) = build(level(), {"stress": {"stay": 60}}, self_weight=True)["1"].shop
    assert (cut.N, cut.length) == (approx(60), approx(unstressed(60), abs=2e-4))


@pytest.mark.parametrize("keys", [{}, {"length": 101}])
@pytest.mark.parametrize("target", [{"node": "B", "value": "ux"}, {"member": "beam", "value": "My"}])
def test_a_stay_that_is_added_later_plumbs_its_post(target, keys):
    second = {"add": ["stay"], "adjust": [{"member": "stay"}], "targets": [target | {"equals": 0}]}
    stage = build(stayed_post(**keys), {"apply": ["load"]}, second, self_weight=True, nonlinear=True)["2"]
    assert stage.value("ux", node="B") == approx(0, abs=1e-8)
    assert (stage.shop[0].N, stage.shop[0].length) == approx((20, unstressed(20)), abs=1e-4)


@pytest.mark.parametrize("nonlinear", [False, True])
def test_a_bound_on_a_sagging_stay(nonlinear):
    stage = {"apply": ["load"], "adjust": [{"member": "stay", "least": 50}]}
    stage["targets"] = [{"member": "beam", "value": "My", "equals": 0}]
    (cut,) = build(stayed_post(), stage, self_weight=True, nonlinear=nonlinear)["1"].shop
    assert (cut.N, cut.binds) == (approx(50), "least")
    assert cut.length == approx(unstressed(50, SPAN - 30 * L**3 / (3 * EI)), abs=1e-3)


def test_a_straight_cable_with_a_length_is_cut_to_what_its_force_needs():
    tree = level(length=99)
    tree["members"]["stay"]["sag"] = False
    (cut,) = build(tree, {"stress": {"stay": 200}})["1"].shop
    assert cut.length == approx(SPAN / (1 + 200 / WIRE), abs=1e-8)


def test_the_shape_of_a_sagging_cable_is_no_target():
    stage = {"adjust": [{"member": "stay"}], "targets": [{"member": "stay", "value": "uz", "equals": -1}]}
    with pytest.raises(intrados.ModelError, match="no target for its own shape"):
        build(level(), stage, self_weight=True)

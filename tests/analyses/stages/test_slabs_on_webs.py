"""Stages of a slab on girders that have shear strain, and so are hinged to it."""

import pytest
from builders import L, member, run
from slab_samples import STEEL, WET, girder, in_girder, length
from stage_samples import build, staged, with_analyses

approx = pytest.approx


def on_web(**keys):
    tree = girder(divisions=[10, 2], **keys)
    tree["members"]["girder"]["section"] = "soft"
    return tree


@pytest.mark.parametrize("nonlinear", [False, True])
@pytest.mark.parametrize("connection", [{}, {"connection": 1e6}])
def test_a_girder_that_comes_under_a_clamped_slab_takes_none_of_its_moment(nonlinear, connection):
    tree = on_web(**connection) | {"supports": {"A": "fixed", "B": "fixed"}}
    stages = {"apply": ["top"]}, {"add": [{"member": "girder", "to": 0.5}]}, {"add": ["girder"]}
    alone, *later = build(tree, *stages, nonlinear=nonlinear).values()
    for stage in later:
        assert stage.reaction("A") == approx(alone.reaction("A"), abs=1e-5)
        assert stage.plates.means == approx(alone.plates.means, abs=1e-5)
        assert [in_girder(stage, value, 0.25) for value in ("N", "My")] == approx([0, 0], abs=1e-5)


def test_a_release_that_is_locked_under_a_slab_changes_nothing():
    tree = on_web() | {"supports": {"A": "fixed", "B": ["uy", "uz", "rx"]}}
    tree["members"]["girder"]["release"] = {"start": ["My"]}
    before, after = build(tree, {"apply": ["top"]}, {"lock": ["girder"]}).values()
    assert after.reaction("A") == approx(before.reaction("A"), abs=1e-7 * L**2)


def test_a_mass_may_list_the_weight_of_a_member_that_comes_later():
    tree = on_web()
    tree["nodes"]["E"], tree["supports"]["E"] = [L, 0, -3], "fixed"
    tree["members"]["post"] = member("E", "B")
    tree["cases"]["top"]["loads"] += [
        {"type": "self_weight", "members": ["slab", "post"]},
        {"type": "self_weight", "members": ["girder"]},
    ]
    tree = staged(tree, {"add": [length(0, 0.5)]}, {"add": ["slab", "post"]})
    modal = {"type": "modal", "mass": {"top": 1}, "after": {"analysis": "build", "stage": "1"}}
    assert run(with_analyses(tree, modes=modal))["modes"].mass * 9.80665 == approx(
        (STEEL + (WET + 5) / 2) * L
    )

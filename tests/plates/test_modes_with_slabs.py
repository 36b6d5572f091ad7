"""What the modes of a structure say of its slab."""

import pytest
from slabs import on_girders, run


def modal(tree, **keys):
    return run(tree | {"analyses": {"a": {"type": "modal", **keys}}})["a"]


def test_the_energy_of_a_slip_is_the_slabs_and_not_the_supports():
    for mode in modal(on_girders(divisions=[8, 2], connection=1e5), modes=3).modes:
        assert sum(mode.energy.values()) == pytest.approx(1)
        assert "supports" not in mode.holders


def test_the_modes_of_one_beam_say_that_they_leave_out_the_mass_of_its_slab():
    tree = on_girders(divisions=[8, 2])
    assert "plate, which stiffens it here but has no mass" in modal(tree, member="near").warnings[0]
    tree["nodes"]["E"], tree["supports"]["E"] = [0, 0, -3], "fixed"
    tree["members"]["post"] = {"nodes": ["E", "A"], "section": "s"}
    assert not modal(tree, member="post").warnings

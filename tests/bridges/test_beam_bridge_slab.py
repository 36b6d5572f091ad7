"""Beam bridges with a slab of plates, and with elastic bearings."""

import math

import numpy as np
import pytest
from frame_samples import GRID, SPINE, WEIGHT, E, carried, described, refused, respond, wrench

import intrados

SLAB = {"material": "concrete", "thickness": 0.2}
PLATED = GRID | {"slab": None, "deck": {"slab": SLAB | {"divisions": [6, 8]}}}
PRESSURE = {"type": "deck_pressure", "pressure": 10}
# A long T-beam, in which shear lag is slight.
SPAN, LOAD = 40, 10 * 1.5
APART = E * (0.4 * 1**3 + 1.5 * 0.2**3) / 12
AXIAL = E / (1 / 0.4 + 1 / 0.3)


def t_beam(**slab):
    tree = described(SPINE | {"span": SPAN, "width": 1.5, "deck": {"slab": SLAB | slab}}, PRESSURE)
    middle = {"analysis": "first", "member": "stringer1_1", "at": 0.5}
    tree["outputs"] = {key: middle | {"value": key} for key in ("uz", "N")}
    return intrados.run(
        intrados.load(tree | {"analyses": {"first": {"type": "linear", "neglect": ["shear"]}}})
    ).outputs


@pytest.mark.parametrize(("offset", "arm"), [(None, 0.6), (0.8, 0.8), (0, 0)])
def test_a_slab_lies_on_its_beams_unless_it_is_given_an_offset(offset, arm):
    found = t_beam(**({} if offset is None else {"offset": offset}))
    assert -found["uz"] == pytest.approx(5 * LOAD * SPAN**4 / (384 * (APART + AXIAL * arm**2)), rel=5e-3)


def test_a_flexible_connection_gives_newmarks_force():
    stiffness, whole = 4e4, APART + AXIAL * 0.6**2
    rate = math.sqrt(stiffness * whole / (AXIAL * APART))
    relief = (1 - 1 / math.cosh(rate * SPAN / 2)) / rate**2
    expected = AXIAL * 0.6 / whole * LOAD * (SPAN**2 / 8 - relief)
    assert t_beam(connection=stiffness)["N"] == pytest.approx(expected, rel=5e-3)


@pytest.mark.parametrize("width", [8, None], ids=["overhangs", "flush"])
def test_a_skew_deck_of_two_spans_carries_its_loads(width):
    bridge = PLATED | {"span": [12, 9], "skew": 40, "width": width, "floor_beams": {"section": "cross"}}
    stagger, width = math.tan(math.radians(40)), width or 6
    patch = PRESSURE | {"y": [0, 3], "from": 1 / 3}
    model, response = respond(described(bridge, patch, {"type": "self_weight", "members": ["slab"]}))
    expected = wrench([0, 0, -10 * 3 * 14], [14 + 1.5 * stagger, 1.5, 0])
    expected += wrench([0, 0, -WEIGHT * 0.2 * 21 * width], [10.5, 0, 0])
    assert carried(model, response) == pytest.approx(expected, abs=1e-5)
    assert model.groups["slab"] == ("slab1", "slab2")
    assert model.members["floor_beam1_1"].offset.z == pytest.approx(0.25)


@pytest.mark.parametrize("bridge", [GRID, PLATED], ids=["strips", "plates"])
def test_soft_bearings_share_the_load_as_under_a_rigid_deck(bridge):
    springs = {"ux": "0.002 kN/mm", "uz": 5}
    braking = {"type": "braking", "force": 1}
    _, response = respond(described(bridge | {"bearings": springs}, PRESSURE | {"pressure": 0.01}, braking))
    moved = [[response.value(key, node=f"bearing{i}_{j}") for i in (1, 4) for j in (0, 1)] for key in springs]
    assert np.mean(moved, axis=1) == pytest.approx([1 / (8 * 2), -0.01 * 12 * 8 / (8 * 5)], rel=1e-3)


@pytest.mark.parametrize(
    ("bridge", "words"),
    [
        (PLATED | {"slab": GRID["slab"]}, "bridge.slab: makes strips"),
        (PLATED | {"holds_top_flange": True}, "bridge.holds_top_flange: has no effect"),
        (SPINE | {"deck": {"slab": SLAB}}, "bridge.width: a slab on one stringer needs"),
        (PLATED | {"bearings": {}}, "bridge.bearings: is empty"),
        (PLATED | {"bearings": {"uz": -1}}, "bridge.bearings"),
        (PLATED | {"deck": {"slab": SLAB | {"thickness": 1e9}}}, "bridge.deck.slab.thickness: 1e+09 is out"),
    ],
)
def test_faults(bridge, words):
    assert any(words in fault for fault in refused(described(bridge)))


def test_a_plane_model_takes_no_slab_and_no_spring_out_of_its_plane():
    (fault,) = refused(described(SPINE | {"width": 2, "deck": {"slab": SLAB}}, plane="xz"))
    assert "bridge.deck.slab: needs a model in space" in fault
    (fault,) = refused(described(SPINE | {"bearings": {"uy": 5}}, plane="xz"))
    assert fault.startswith("bridge.bearings")

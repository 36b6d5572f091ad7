"""Plates alone, against closed forms and statics."""

import numpy as np
import pytest
from slabs import ALPHA, HARD, NU, WEIGHT, E, first_order, navier, rigidity, run, slab

import intrados

CANTILEVER = {"DA": "fixed"}


@pytest.mark.parametrize("thickness", [0.004, 0.2, 0.8])
def test_a_thin_or_a_thick_plate_meets_navier_to_its_stated_error(thickness):
    tree = slab(thickness=thickness)
    places = {"uz": (0.5, 0.5), "Mxx": (0.5, 0.5), "Myy": (0.3, 0.4), "Mxy": (0.2, 0.2), "Qy": (0.5, 0.25)}
    tree["outputs"] = {
        key: {"analysis": "a", "plate": "slab", "at": at, "value": key} for key, at in places.items()
    }
    result = run(tree)
    assert result["a"].mesh_error < 5e-3
    for value, at in places.items():
        assert result.outputs[value] == pytest.approx(
            navier(6, 4, thickness, at)[value], rel=result["a"].mesh_error
        )


def test_the_shear_at_a_supported_edge():
    output = {"analysis": "a", "plate": "slab", "at": [0, 0.5], "value": "Qx"}
    found = run(slab() | {"outputs": {"Qx": output}}).outputs["Qx"]
    assert found == pytest.approx(navier(6, 4, 0.2, (0, 0.5), terms=2000)["Qx"], rel=5e-3)


def test_the_moment_under_a_point_load_is_that_of_its_averaging_width():
    tree = slab(loads=[{"type": "point", "plate": "slab", "at": [0.4, 0.5], "fz": -100}], averaging=0.3)
    tree["outputs"] = {
        key: {"analysis": "a", "plate": "slab", "at": [0.4, 0.5], "value": key} for key in ("uz", "Myy")
    }
    patch = (0.4 - 0.15 / 6, 0.5 - 0.15 / 4), (0.4 + 0.15 / 6, 0.5 + 0.15 / 4)
    result, exact = run(tree), navier(6, 4, 0.2, (0.4, 0.5), patch=patch, pressure=100 / 0.09, terms=1000)
    assert result.warnings == ()
    assert result.outputs == pytest.approx({key: exact[key] for key in result.outputs}, rel=5e-3)


def test_a_patch_load_that_cuts_through_shells():
    patch = (0.13, 0.21), (0.58, 0.9)
    load = {"type": "pressure", "plate": "slab", "fz": -10, "from": patch[0], "to": patch[1]}
    found = first_order(slab(loads=[load], divisions=32)).value("uz", plate="slab", at=(0.5, 0.5))
    assert found == pytest.approx(navier(6, 4, 0.2, (0.5, 0.5), patch=patch)["uz"], rel=3e-3)


LOADS = [
    ({"type": "pressure", "plate": "slab", "fz": -2, "from": [0.5, 0.1], "to": [0.9, 0.6]}, 9.6, (4.2, 1.4)),
    ({"type": "edge", "plate": "slab", "edge": "CD", "fz": -2}, 12, (3, 4)),
    ({"type": "line", "plate": "slab", "from": [0.3, 1], "to": [0.3, 0.2], "fz": -2}, 6.4, (1.8, 2.4)),
    ({"type": "point", "plate": "slab", "at": [0.99, 0.37], "fz": -2}, 2, (5.94, 1.48)),
    ({"type": "point", "plate": "slab", "at": [1, 1], "fz": -2}, 2, (6, 4)),
    ({"type": "self_weight", "members": ["slab"]}, 24 * 0.2 * WEIGHT, (3, 2)),
]


@pytest.mark.parametrize(("load", "total", "centre"), LOADS)
@pytest.mark.parametrize("cut", [False, True])
def test_an_edge_reacts_to_each_load_as_statics_has_it(load, total, centre, cut):
    tree = slab(loads=[load], edges=CANTILEVER, divisions=[5, 3])
    if cut:  # a weightless diagonal makes the mesh one of triangles
        tree["materials"]["air"] = {"E": 1, "nu": 0, "unit_weight": 0}
        tree["sections"] = {"s": {"material": "air", "A": 1, "Iy": 1, "Iz": 1, "J": 1}}
        tree["members"] = {"diagonal": {"nodes": ["A", "C"], "section": "s"}}
    response = first_order(tree)
    found = [response.value(value, plate="slab", edge="DA") for value in ("fz", "mx", "my")]
    assert found == pytest.approx([total, total * (centre[1] - 2), -total * centre[0]], rel=1e-6, abs=1e-6)


def test_the_edges_and_a_node_share_the_reactions_once():
    tree = slab(divisions=8) | {"supports": {"C": ["uz"]}}
    response = first_order(tree)
    edges = sum(response.value("fz", plate="slab", edge=edge) for edge in HARD)
    assert edges + response.reaction("C")[2] == pytest.approx(240)


def test_factors_make_an_orthotropic_plate():
    """Huber's plate, by Navier's series with no shear strain."""
    factors = {"Mxx": 0.3, "Myy": 2.0, "Mxy": 0.1}
    found = first_order(slab(thickness=0.01, factors=factors, divisions=32)).value(
        "uz", plate="slab", at=(0.5, 0.5)
    )
    m, n = np.arange(1, 99, 2)[:, None] * np.pi, np.arange(1, 99, 2) * np.pi
    torsion = NU * np.sqrt(0.3 * 2.0) + (1 - NU) * 0.1
    stiffness = rigidity(0.01) * (0.3 * (m / 6) ** 4 + 2 * torsion * (m * n / 24) ** 2 + 2.0 * (n / 4) ** 4)
    assert found == pytest.approx(
        -np.sum(160 / (m * n) * np.sin(m / 2) * np.sin(n / 2) / stiffness), rel=3e-3
    )


def test_membrane_and_shear_factors_soften_their_own_directions():
    loads = [{"type": "edge", "plate": "slab", "edge": "BC", "fx": 50, "fz": -1}]
    response = first_order(
        slab(nu=0, loads=loads, edges=CANTILEVER, factors={"Nxx": 0.25, "Qx": 1e-3}, divisions=[6, 1])
    )
    sag = 6**3 / (3 * rigidity(0.2, 0)) + 6 / (1e-3 * 5 / 6 * E / 2 * 0.2)
    found = [response.value(value, plate="slab", at=(1, 0.5)) for value in ("ux", "uz")]
    assert found == pytest.approx([50 * 6 / (0.25 * E * 0.2), -sag], rel=1e-8)


def test_a_thickness_that_varies():
    loads = [{"type": "edge", "plate": "slab", "edge": "BC", "fx": 50}]
    tree = slab(
        nu=0, loads=loads, edges=CANTILEVER, thickness=[[0, 0.4], [0.5, 0.2], [1, 0.2]], divisions=[40, 1]
    )
    stretch = 50 / E * (3 * np.log(2) / 0.2 + 3 / 0.2)
    assert first_order(tree).value("ux", plate="slab", at=(1, 0.5)) == pytest.approx(stretch, rel=1e-4)


@pytest.mark.parametrize("offset", [0, 0.5])
def test_heat_stresses_a_held_plate_and_not_a_free_one(offset):
    heat = [{"type": "temperature", "change": 20, "gradient_z": 50}, {"type": "strain", "value": -1e-4}]
    held = first_order(slab(loads=heat, edges=dict.fromkeys(HARD, "fixed"), divisions=4, offset=offset))
    assert held.value("Nyy", plate="slab", at=(0.3, 0.6)) == pytest.approx(-E * 0.2 * 1e-4 / (1 - NU))
    assert held.value("Mxx", plate="slab", at=(0.3, 0.6)) == pytest.approx(
        rigidity(0.2) * (1 + NU) * ALPHA * 50
    )
    free = first_order(
        slab(loads=heat, edges=None, divisions=4, offset=offset) | {"supports": {"A": "fixed"}}
    )
    assert np.abs(free.plates.means).max() < 1e-7
    assert free.value("uz", plate="slab", at=(1, 1)) == pytest.approx(-ALPHA * 50 * (36 + 16) / 2)


@pytest.mark.parametrize("offset", [0, 0.3])
def test_bryans_buckling_load_whatever_the_offset(offset):
    push = [{"type": "edge", "plate": "slab", "edge": edge, "fx": fx} for edge, fx in (("BC", -1), ("DA", 1))]
    edges = {"AB": ["uz", "ry"], "BC": ["uz", "rx"], "CD": ["uz", "ry"], "DA": ["uz", "rx"]}
    tree = slab(
        2,
        2,
        thickness=0.01,
        loads=push,
        edges=edges,
        offset=offset,
        analysis={"type": "buckling", "load": "load"},
    )
    result = run(tree | {"supports": {"A": ["ux", "uy"], "B": ["uy"]}})["a"]
    assert result.factors[0] == pytest.approx(np.pi**2 * rigidity(0.01), rel=result.mesh_error + 3e-4)
    assert result.modes[0].shape.value("uz", plate="slab", at=(0.5, 0.5)) == pytest.approx(1)
    assert result.modes[0].energy == pytest.approx({"slab": 1})


def test_the_frequencies_of_a_plate_with_an_added_mass():
    modal = {"type": "modal", "modes": 3, "mass": {"load": 1}}
    loads = [{"type": "self_weight"}, {"type": "pressure", "plate": "slab", "fz": -0.25}]
    result = run(slab(thickness=0.01, loads=loads, analysis=modal))["a"]
    waves = np.array([1 / 36 + 1 / 16, 4 / 36 + 1 / 16, 1 / 36 + 4 / 16])
    exact = np.pi / 2 * waves * np.sqrt(rigidity(0.01) * 9.80665 / 0.5)
    assert [mode.frequency for mode in result.modes] == pytest.approx(exact, rel=result.mesh_error)


def test_an_end_moment_rolls_a_strip_into_a_half_circle():
    moment = [{"type": "edge", "plate": "slab", "edge": "BC", "my": -np.pi * rigidity(0.02, 0) / 6}]
    tree = slab(6, 1, nu=0, thickness=0.02, loads=moment, edges=CANTILEVER, divisions=[40, 1])
    result = run(tree | {"analyses": {"a": {"type": "nonlinear", "load": "load"}}})["a"]
    assert [result.value(v, plate="slab", at=(1, 0.5)) for v in ("ux", "uz")] == pytest.approx(
        [-6, 12 / np.pi], rel=2e-3
    )


def test_an_imperfect_strip_is_magnified_as_a_strut_is():
    critical = np.pi**2 * rigidity(0.02, 0) / 36
    push = [{"type": "edge", "plate": "slab", "edge": "BC", "fx": -0.6 * critical}]
    tree = slab(
        6, 1, nu=0, thickness=0.02, loads=push, edges={"DA": "pinned", "BC": ["uz"]}, divisions=[60, 1]
    )
    bent = {"type": "nonlinear", "load": "load", "imperfection": {"analysis": "b", "amplitude": 0.004}}
    result = run(tree | {"analyses": {"b": {"type": "buckling", "load": "load"}, "a": bent}})["a"]
    assert result.value("uz", plate="slab", at=(0.5, 0.5)) == pytest.approx(0.004 * 0.6 / 0.4, rel=2e-3)
    assert result.value("Mxx", plate="slab", at=(0.5, 0.5)) == pytest.approx(-0.6 * critical * 0.01, rel=2e-3)


def test_a_barrel_carries_its_funicular_load_by_thrust():
    load = [{"type": "pressure", "plate": "slab", "fz": -10, "per": "projection"}]
    tree = slab(
        20, 4, nu=0, loads=load, edges={"DA": "pinned", "BC": "pinned"}, axis={"shape": "parabola", "rise": 5}
    )
    response = first_order(tree)
    assert response.value("fz", plate="slab", edge="DA") == pytest.approx(400)
    assert response.value("Nxx", plate="slab", at=(0.5, 0.5)) == pytest.approx(-10 * 400 / 40, rel=2e-3)


def test_a_mesh_that_cannot_settle_says_so():
    """A thick plate has no finite deflection under a force at one node."""
    tree = slab(1, 1, thickness=0.4, loads=[{"type": "nodal", "node": "P", "fz": -100}])
    tree["nodes"]["P"] = [0.5, 0.5, 0]
    result = run(tree | {"outputs": {"sag": {"analysis": "a", "node": "P", "value": "uz"}}})
    assert result["a"].mesh_error > 0.05
    assert ['output "sag" may still be' in warning for warning in result.warnings] == [True]


def test_a_variant_equals_a_fresh_load():
    tree = slab(divisions=4, thickness="t", loads=[{"type": "self_weight"}]) | {
        "parameters": {"t": 0.2, "a": 6}
    }
    tree["nodes"] |= {"B": ["a", 0, 0], "C": ["a", 4, 0]}
    tree["outputs"] = {"sag": {"analysis": "a", "plate": "slab", "at": [0.5, 0.5], "value": "uz"}}
    model = intrados.load(tree)
    for values in ({}, {"t": 0.3}, {"a": 5}, {"t": 0.3}):
        fresh = intrados.load(tree | {"parameters": tree["parameters"] | values})
        assert intrados.run(model.with_parameters(**values)).outputs == intrados.run(fresh).outputs


def test_a_closed_box_twists_as_bredt_says_and_its_mesh_settles():
    tree, ring = slab(nu=0.3), {"a": (0, 0), "b": (2, 0), "c": (2, 1), "d": (0, 1)}
    tree["nodes"] = {f"{name}{i}": [30 * i, *at] for i in (0, 1) for name, at in ring.items()}
    wall = {"material": "m", "thickness": 0.02, "edges": {"DA": ["uy", "uz"]}}
    sides = "ab", "bc", "cd", "da"
    tree["plates"] = {m + n: {"nodes": [f"{m}0", f"{m}1", f"{n}1", f"{n}0"], **wall} for m, n in sides}
    tree["supports"] = {name: ["ux"] for name in ("a0", "b0", "d0")}
    flow = {"type": "edge", "edge": "BC", "fy": 1, "axes": "local"}
    tree["cases"]["load"]["loads"] = [flow | {"plate": name} for name in sides]
    result = run(tree)
    assert result.warnings == ()
    twist = result["a"]["load"].value("rx", plate="ab", at=(0.5, 0.5))
    assert twist == pytest.approx(4 * 15 / (E / 2.6 * 4 * 2**2 * 0.02 / 6), rel=5e-3)

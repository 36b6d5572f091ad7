"""Cuts through a beam and its width of slab, against statics and closed forms."""

import math
from itertools import pairwise

import meshio
import numpy as np
import pytest
from builders import assert_close, line, nodal, run

import intrados
from intrados import ModelError, SolveError

STEEL, CONCRETE, SPAN, THICK, DROP = 2.1e8, 3.4e7, 16.0, 0.2, 0.6
AREA, INERTIA = 0.03, 5e-3
FORCES = ("composite_N", "composite_Vz", "composite_My")
FIRST = {"first": {"type": "linear"}}


def deck(girders, sides, *loads, skew=0.0, **plate):
    """Girders g0, g1... at these Y, under a slab between two `sides`. Only the first is held in plan."""
    rows = sorted({*girders, *sides})
    nodes = {
        f"{end}{i}": [x + skew * y, y, 0] for i, y in enumerate(rows) for end, x in (("a", 0), ("b", SPAN))
    }
    numbers, last = [rows.index(y) for y in girders], len(rows) - 1
    supports = {f"{end}{i}": ["uz"] for i in numbers for end in "ab"}
    twist = ["rx"] * (len(girders) == 1)
    supports |= {f"a{numbers[0]}": ["ux", "uy", "uz", *twist], f"b{numbers[0]}": ["uy", "uz", *twist]}
    slab = {"material": "concrete", "thickness": THICK, "offset": DROP, "divisions": [12, 7]}
    return {
        "units": {"force": "kN", "length": "m"},
        "materials": {
            "steel": {"E": STEEL, "nu": 0.3},
            "concrete": {"E": CONCRETE, "nu": 0.2, "alpha": 1e-5},
        },
        "sections": {"girder": {"material": "steel", "A": AREA, "Iy": INERTIA, "Iz": 1e-3, "J": 1e-3}},
        "nodes": nodes,
        "members": {
            f"g{k}": {"nodes": [f"a{i}", f"b{i}"], "section": "girder"} for k, i in enumerate(numbers)
        },
        "plates": {"slab": {"nodes": ["a0", "b0", f"b{last}", f"a{last}"], **slab, **plate}},
        "supports": supports,
        "cases": {"load": {"loads": list(loads)}},
        "analyses": FIRST,
    }


def pressure(**keys):
    return {"type": "pressure", "plate": "slab", "fz": -5.0, **keys}


def first_order(tree):
    return run(tree)["first"]["load"]


def forces(response, member, at, **keys):
    return np.array([response.value(name, member=member, at=at, **keys) for name in FORCES])


def transformed(width):
    """The height of the centroid above the girder's, and EI."""
    slab = CONCRETE * THICK * width
    height = slab * DROP / (slab + STEEL * AREA)
    return height, STEEL * (INERTIA + AREA * height**2) + slab * (THICK**2 / 12 + (DROP - height) ** 2)


@pytest.mark.parametrize("connection", [{}, {"connection": 2e5}])
@pytest.mark.parametrize("at", [0.0, 0.25, 0.3, 0.5, 1.0])
def test_a_tee_beam_has_the_forces_of_statics_about_its_elastic_centroid(at, connection):
    tree = deck([0], [-1, 1], pressure(), line("g0", fz=-2), nodal("b1", fx=300), **connection)
    x, w = at * SPAN, 12
    expected = [300, w * (SPAN / 2 - x), w * x * (SPAN - x) / 2 + 300 * transformed(2)[0]]
    assert_close(forces(first_order(tree), "g0", at), expected, 1e-8)


def test_the_girder_takes_its_part_of_the_transformed_section():
    response = first_order(deck([0], [-0.3, 0.3], line("g0", fz=-10), divisions=[32, 2]))
    (height, stiffness), moment = transformed(0.6), response.value("composite_My", member="g0", at=0.5)
    own = [response.value(name, member="g0", at=0.5) for name in ("N", "My")]
    assert own == pytest.approx(moment * STEEL * np.array([AREA * height, INERTIA]) / stiffness, rel=3e-3)
    assert response.value("effective_width", member="g0", at=0.5) == pytest.approx(0.6, rel=5e-3)


@pytest.mark.parametrize("connection", [2e4, 3e5])
def test_a_flexible_connection_follows_newmark(connection):
    tree = deck([0], [-0.3, 0.3], line("g0", fz=-10), divisions=[48, 2], connection=connection)
    response, slab = first_order(tree), CONCRETE * THICK * 0.6
    apart, axial = STEEL * INERTIA + slab * THICK**2 / 12, 1 / (1 / slab + 1 / (STEEL * AREA))
    whole = apart + axial * DROP**2
    decay = math.sqrt(connection * whole / (axial * apart))
    lost = 10 / decay**2 * (1 - 1 / math.cosh(decay * SPAN / 2))
    moment = 10 * SPAN**2 / 8
    sag = 5 * 10 * SPAN**4 / 384 / whole + (moment - lost) / decay**2 * (1 / apart - 1 / whole)
    assert response.value("N", member="g0", at=0.5) == pytest.approx(
        axial * DROP / whole * (moment - lost), rel=3e-3
    )
    assert response.value("uz", member="g0", at=0.5) == pytest.approx(-sag, rel=3e-3)
    assert response.value("composite_My", member="g0", at=0.5) == pytest.approx(moment, rel=1e-8)


@pytest.mark.parametrize(
    ("ratio", "between", "share"), [(0.1, False, 0.9301), (0.3, False, 0.6113), (0.2, True, 0.7823)]
)
def test_the_effective_width_is_that_of_plane_stress_under_a_sine(ratio, between, share):
    b, stations = ratio * SPAN, np.linspace(0, 1, 17).tolist()
    heights = [(-math.sin(math.pi * s), -math.sin(math.pi * t)) for s, t in pairwise(stations)]
    girders = [-2 * b, 0, 2 * b] if between else [0]
    loads = [
        line(f"g{k}", stretch, fz=list(np.multiply(ends, 0.5 if y else 1.0).tolist()))
        for k, y in enumerate(girders)
        for stretch, ends in zip(pairwise(stations), heights, strict=True)
    ]
    tree = deck(girders, [girders[0] or -b, girders[-1] or b], *loads, offset=0, divisions=[32, 32])
    half = {key: size / 2 for key, size in tree["sections"]["girder"].items() if key != "material"}
    tree["sections"]["half"] = {"material": "steel", **half}
    for member, y in zip(tree["members"].values(), girders, strict=True):
        member |= {"offset": {"z": -DROP}, "section": "half" if y else "girder"}
    sides = {"AB": ["uy", "rx"], "CD": ["uy", "rx"]} if between else {}
    tree["plates"]["slab"]["edges"] = {"BC": ["uy", "uz", "rx"], "DA": ["uy", "uz", "rx"], **sides}
    found = first_order(tree).value("effective_width", member="g1" if between else "g0", at=0.5)
    assert found == pytest.approx(2 * b * share, rel=5e-3)


def statics(response, tree, x, load):
    """The shear and the moment at X, from the reactions at the near end and those of the `load`."""
    arms = {name: x - tree["nodes"][name][0] for name in tree["supports"] if name[0] == "a"}
    lifts = np.array([response.reaction(name)[2] for name in arms])
    return np.array([lifts.sum(), lifts @ list(arms.values())]) - load


@pytest.mark.parametrize("skew", [0.0, 0.6])
@pytest.mark.parametrize("connection", [{}, {"connection": 2e5}])
def test_the_cuts_of_all_girders_add_up_to_statics(skew, connection):
    heat = {"type": "temperature", "members": ["slab"], "change": 10}
    tree = deck([0, 2.5, 6], [-1, 7], pressure(), line("g2", fz=-20), heat, skew=skew, **connection)
    response = first_order(tree)
    for x in (6.3, 8.0):
        arms = x - skew * np.array([-1, 3, 7, 6])  # at the edges, between them, and on the last girder
        load = [40 * arms[1] + 20 * arms[3], 20 * (arms[:3] ** 2 @ [1, 4, 1]) / 6 + 10 * arms[3] ** 2]
        each = np.array([forces(response, f"g{k}", {"x": x}) for k in range(3)])
        heights = [transformed(width)[0] for width in (2.25, 3.0, 2.75)]
        pull, shear, moment = each.sum(axis=0)
        expected = [0, *statics(response, tree, x, load)]
        assert_close([pull, shear, moment - each[:, 0] @ heights], expected, 1e-8)
        assert_close(forces(response, "g1", {"x": x}, width=(9, 9)), expected, 1e-8)


def test_left_is_towards_local_y_and_a_beam_on_the_limit_counts_by_half():
    response = first_order(deck([0, 3, 6], [-1, 7], pressure(), line("g2", fz=-20)))
    assert_close(forces(response, "g0", 0.3, width=(1.5, 1)), forces(response, "g0", 0.3))
    halves = forces(response, "g0", 0.3, width=(3, 1)) + forces(response, "g2", 0.3, width=(1, 3))
    assert_close(halves[:2], [0, 60 * SPAN * 0.2], 1e-8)


@pytest.mark.parametrize("thickness", [0.05, 0.5])
def test_the_shear_in_a_width_of_slab_is_that_of_navier(thickness):
    """A plate on four hard simple supports, with a beam of no account. Its twisting moment is no shear."""
    edges = {"AB": ["uz", "ry"], "CD": ["uz", "ry"], "BC": ["uz", "rx"], "DA": ["uz", "rx"]}
    tree = deck([0], [-8, 8], pressure(), offset=0, thickness=thickness, edges=edges, divisions=32)
    tree["sections"]["girder"] |= {"Iy": 1e-9, "J": 1e-9}
    m, n = np.meshgrid(*[np.arange(1, 400, 2)] * 2)
    across = 2 * SPAN / (np.pi * n) * np.sin(np.pi * n * 3.3 / SPAN)
    shears = 16 * 5 * SPAN / np.pi**3 / (n * (m * m + n * n)) * np.cos(np.pi * m * 0.2) * across
    found = first_order(tree).value("composite_Vz", member="g0", at=0.2, width=(3.3, 3.3))
    assert found == pytest.approx((shears * np.sin(np.pi * n / 2)).sum(), rel=5e-3)


def test_a_curved_deck_adds_up_on_a_radial_cut():
    angle, radii = 0.5, (38.0, 42.0)
    tree = deck([0, 4], [0, 4], line("g0", fz=-10), line("g1", fz=-10), up=[0, 1, 0])
    for i, r in enumerate(radii):
        tree["nodes"] |= {
            e + str(i): [s * r * math.sin(angle / 2), r * math.cos(angle / 2), 0]
            for e, s in (("a", -1), ("b", 1))
        }
    axes = [{"shape": "circle", "rise": r * (1 - math.cos(angle / 2))} for r in radii]
    tree["plates"]["slab"]["axis"] = axes
    for member, axis in zip(tree["members"].values(), axes, strict=True):
        member |= {"axis": axis, "up": [0, 1, 0], "roll": 90}
    response = first_order(tree)
    up = response.structure.members.start_axes(np.array([0]))[0, 2, 2]
    for at in (0.5, 0.3):
        turn = angle / 2 + math.asin((2 * at - 1) * math.sin(angle / 2))
        lifts = np.array([response.reaction(f"a{i}")[2] for i in range(2)])
        moment = lifts @ radii * math.sin(turn) - 10 * np.dot(radii, radii) * (1 - math.cos(turn))
        found = forces(response, "g0", at, width=(9, 9))
        assert_close(found, [0, up * (lifts.sum() - 800 * turn), up * moment], 1e-4)


def test_cells_from_a_mesh_file_add_up(tmp_path):
    x, y = np.meshgrid(np.linspace(0, SPAN, 9), np.linspace(0, 4, 5), indexing="ij")
    x[1:-1] += np.random.default_rng(1).uniform(-0.5, 0.5, (7, 5))
    number = np.arange(45).reshape(9, 5)
    quads = np.stack([number[:-1, :-1], number[1:, :-1], number[1:, 1:], number[:-1, 1:]], -1).reshape(-1, 4)
    cells = [
        ("quad", quads[::3]),
        ("triangle", np.delete(quads, np.s_[::3], 0)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)),
    ]
    groups = {"part": [np.ones(len(one), dtype=int) for _, one in cells]}
    meshio.write(
        tmp_path / "slab.vtu",
        meshio.Mesh(np.column_stack([x.ravel(), y.ravel(), 0 * x.ravel()]), cells, cell_data=groups),
    )
    tree = deck([0, 4], [0, 4], pressure(plate="faces"), line("g1", fz=-20))
    slab = {key: tree["plates"]["slab"][key] for key in ("material", "thickness", "offset")}
    tree["mesh"] = {"file": str(tmp_path / "slab.vtu"), "plates": {"part_1": slab | {"divisions": 1}}}
    del tree["plates"], tree["nodes"]
    names = {"a0": "n1", "a1": "n5", "b0": "n41", "b1": "n45"}
    tree["supports"] = {names[node]: held for node, held in tree["supports"].items()}
    for member in tree["members"].values():
        member["nodes"] = [names[node] for node in member["nodes"]]
    response = first_order(tree)
    for x in (4.1, 8.0):
        found = forces(response, "g0", {"x": x}) + forces(response, "g1", {"x": x})
        assert_close(found, [0, 40 * (SPAN / 2 - x), 20 * x * (SPAN - x)], 1e-4)


@pytest.mark.parametrize("bow", [0.0, 0.05])
def test_in_second_order_the_thrust_acts_on_the_deflection(bow):
    tree = deck([0], [-1, 1], pressure(), nodal("b1", fx=-8000))
    flaw = {"imperfection": {"analysis": "modes", "mode": 1, "amplitude": bow}} if bow else {}
    tree["analyses"] = {"second": {"type": "nonlinear", "load": "load", **flaw}}
    tree["analyses"] |= {"modes": {"type": "buckling", "load": "load"}} if bow else {}
    tree["outputs"] = {"moment": {"analysis": "second", "member": "g0", "at": 0.5, "value": "composite_My"}}
    result = run(tree)
    response, state = result["second"], result["second"].solution.state
    middle = np.abs(response.solution.mesh.points - [SPAN / 2, 0, 0]).sum(axis=1).argmin()
    lever = transformed(2)[0] + state.u[middle, 2]
    assert result.outputs["moment"] == pytest.approx(10 * SPAN**2 / 8 - 8000 * lever, rel=2e-3)
    assert response.value("composite_N", member="g0", at=0.5) == pytest.approx(-8000, rel=1e-6)


def test_a_path_and_a_magnification_take_a_width():
    tree = deck([0, 3], [0, 3], pressure(), divisions=[8, 2])
    cut = {"member": "g0", "at": 0.5, "value": "composite_My", "width": ["300 cm", 0]}
    tree["analyses"] = {
        "path": {"type": "path", "load": "load", "until": {"factor": 1}},
        "second": {"type": "nonlinear", "load": "load"},
    }
    tree["outputs"] = {
        "end": {"analysis": "path", **cut},
        "gain": {"analysis": "second", "magnification": True, **cut},
    }
    result = run(tree)
    assert result.outputs == pytest.approx({"end": 15 * SPAN**2 / 8, "gain": 1}, rel=1e-3)
    history = result["path"].history("composite_My", member="g0", at=0.5, width=(3, 0))
    assert_close(history, result["path"].factors * 15 * SPAN**2 / 8, 1e-3)


def test_the_mesh_settles_although_the_axial_force_is_nothing():
    tree = deck([0], [-1, 1], pressure())
    del tree["plates"]["slab"]["divisions"]
    cut = {"analysis": "first", "member": "g0", "at": 0.4}
    result = run(tree | {"outputs": {name: cut | {"value": name} for name in (*FORCES, "effective_width")}})
    assert not result.warnings
    assert result.outputs["composite_My"] == pytest.approx(10 * SPAN**2 * 0.12)


def test_a_slab_with_no_force_has_no_effective_width():
    response = first_order(deck([0], [-1, 1], pressure(), offset=0))
    with pytest.raises(SolveError, match="next to no force along member"):
        response.value("effective_width", member="g0", at=0.5)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"at": None}, "needs one position"),
        ({"at": [0.5, 0.5]}, "needs one position"),
        ({"member": None}, "name the beam"),
        ({"plate": "slab"}, "give member and at"),
        ({"width": [0, 0]}, "takes in no slab"),
        ({"width": [-1, 1]}, "zero or more"),
        ({"width": [1, 1], "value": "My"}, "ask for one of those"),
        ({"member": "post"}, "outputs.cut.*joined to no plate"),
        ({"member": "g1"}, 'plate "wall" at an angle'),
    ],
)
def test_a_cut_that_cannot_be_made_is_refused(keys, words):
    tree = deck([0, 3], [0, 4], pressure())
    tree["nodes"] |= {"a": [0, 4, 1], "b": [SPAN, 4, 1], "top": [0, 0, 2]}
    tree["members"]["post"] = {"nodes": ["a0", "top"], "section": "girder"}
    tree["plates"]["wall"] = {"nodes": ["a2", "b2", "b", "a"], "material": "concrete", "thickness": 0.2}
    cut = {"analysis": "first", "member": "g0", "at": 0.5, "value": "composite_My"} | keys
    tree["outputs"] = {"cut": {key: one for key, one in cut.items() if one is not None}}
    with pytest.raises(ModelError, match=words):
        intrados.run(intrados.load(tree))


@pytest.mark.parametrize("connection", [{}, {"connection": 2e5}])
def test_in_stages_the_cut_has_what_the_beam_carried_alone(connection):
    tree = deck([0], [-1, 1], pressure(), **connection)
    tree["materials"]["concrete"]["unit_weight"] = 25
    tree["materials"]["steel"]["unit_weight"] = 0
    stages = [
        {"name": "wet", "pour": ["slab"]},
        {"name": "hard", "add": ["slab"]},
        {"name": "loaded", "apply": ["load"]},
    ]
    tree["analyses"] = {"build": {"type": "stages", "self_weight": True, "stages": stages}}
    cut = {"analysis": "build", "member": "g0", "at": 0.25, "value": "composite_My"}
    tree["outputs"] = {name: cut | {"stage": name} for name in ("wet", "hard")}
    result = run(tree | {"outputs": tree["outputs"] | {"most": cut | {"extreme": "max"}}})
    moment = 10 * SPAN**2 * 3 / 32
    assert result.outputs == pytest.approx({"wet": moment, "hard": moment, "most": 2 * moment}, rel=5e-3)
    with pytest.raises(ModelError, match='not there at stage "wet"'):
        result["build"]["wet"].value("effective_width", member="g0", at=0.25)

"""Slabs that are poured, added and removed, against the theory of composite beams and statics."""

import numpy as np
import pytest
from builders import EA, EI, EIZ, GJ, L, example, frame, member, run
from slab_samples import (
    COMPOSITE,
    DENSITY,
    HEIGHT,
    PAIR,
    SLAB_EA,
    SLAB_EI,
    STEEL,
    THICKNESS,
    WET,
    WIDTH,
    girder,
    in_girder,
    in_slab,
    length,
    sag,
    with_slab,
)
from stage_samples import build, staged, with_cases

approx = pytest.approx
ORDERS = pytest.mark.parametrize("nonlinear", [False, True])
POUR, ADD, TOP = {"pour": ["slab"]}, {"add": ["slab"]}, {"apply": ["top"]}
MIDSPAN = L**2 / 8
PROPPED = WET * MIDSPAN * PAIR * HEIGHT / COMPOSITE  # the slab's force, if it carried its own weight


def carried(stage):
    return sum(stage.reaction(node)[2] for node in stage.structure.model.supports)


@ORDERS
def test_unpropped(nonlinear):
    found = build(girder(), POUR, ADD, TOP, self_weight=True, nonlinear=nonlinear)
    assert not found.warnings
    for stage in "12":
        assert carried(found[stage]) == approx((STEEL + WET) * L, rel=1e-7)
        assert in_girder(found[stage], "uz") == approx(sag(STEEL + WET, EI), rel=1e-3)
        assert in_girder(found[stage], "My") == approx((STEEL + WET) * MIDSPAN, rel=1e-3)
    assert in_girder(found["1"], "Vz", 0.11) == approx((STEEL + WET) * 0.39 * L, rel=1e-3)
    assert in_slab(found["2"], "Nxx") == approx(0, abs=1e-3 * PROPPED)
    assert in_slab(found["2"], "uz") / WIDTH == approx(sag(STEEL + WET, EI), rel=1e-3)
    assert in_girder(found["3"], "uz") == approx(sag(STEEL + WET, EI) + sag(5, COMPOSITE), rel=2e-3)
    assert in_slab(found["3"], "Nxx") == approx(-5 * MIDSPAN * PAIR * HEIGHT / COMPOSITE, rel=2e-3)


def test_a_slab_that_is_not_poured_is_as_if_propped_and_says_so():
    found = build(girder(), {}, ADD, self_weight=True)
    assert in_girder(found["2"], "uz") == approx(sag(STEEL, EI) + sag(WET, COMPOSITE), rel=2e-3)
    assert "as if they were propped" in found.warnings[0]
    found = build(girder(), {}, self_weight=True)
    assert in_girder(found["1"], "uz") == approx(sag(STEEL + WET, COMPOSITE), rel=2e-3)
    assert not found.warnings


def test_one_prop():
    """It takes 5/8 of the wet concrete, and gives that to the composite beam."""
    tree = girder()
    tree["nodes"]["M"], tree["supports"]["M"] = {"on": "girder", "at": 0.5}, ["uz"]
    found = build(tree, POUR, ADD, {"unsupport": ["M"]})
    prop = 5 / 8 * WET * L
    assert found["2"].reaction("M")[2] == approx(prop, rel=1e-3)
    assert in_girder(found["3"], "uz") == approx(-prop * L**3 / (48 * COMPOSITE), rel=5e-3)


@ORDERS
def test_two_spans_cast_in_turn(nonlinear):
    """The second pour finds one span composite. The three-moment equation gives the moment at the pier."""
    first, second = length(0, 0.5), {"plate": "slab", "from": {"x": L}}
    stages = {"pour": [first]}, {"add": [first], "pour": [second]}, ADD
    found = build(girder(2, divisions=[120, 2]), *stages, nonlinear=nonlinear)
    pier = -WET * L**2 / 16, -WET * L**2 / 8 / (1 + EI / COMPOSITE)
    assert found["1"].reaction("C")[2] == approx(pier[0] / L, rel=2e-3)
    for stage in "23":
        assert found[stage].reaction("A")[2] == approx(WET * L / 2 + sum(pier) / L, rel=5e-3)
        assert carried(found[stage]) == approx(2 * WET * L, rel=1e-7)
    assert in_slab(found["3"], "Nxx", 0.25) == approx(-pier[1] / 2 * PAIR * HEIGHT / COMPOSITE, rel=0.01)
    assert in_slab(found["3"], "Nxx", 0.75) == approx(0, abs=0.01)


def test_one_pour_may_harden_in_lengths_or_stay_wet():
    found = build(girder(), POUR, {"add": [length(0, 0.3)]}, {"add": [length(0.3, 0.6)]})
    for stage in found.values():
        assert [stage.reaction(node)[2] for node in "AB"] == approx([WET * L / 2] * 2, rel=1e-6)


def test_an_overhang_twists_its_girder_and_a_panel_does_not():
    nodes = {"A": [0, 0, 0], "B": [L, 0, 0], "C": [0, 2, 0], "D": [L, 2, 0]}
    members = {"girder": member("A", "B"), "far": member("C", "D")}
    supports = dict.fromkeys("AC", ("ux", "uy", "uz", "rx")) | dict.fromkeys("BD", ("uy", "uz", "rx"))
    found = build(with_slab(frame(nodes, members, supports), y=(-1, 2), divisions=[20, 24]), POUR, ADD)
    wet, weight = found["1"], DENSITY * THICKNESS
    assert [wet.reaction(node)[2] for node in "AC"] == approx([weight * L, weight * L / 2], rel=1e-6)
    assert in_girder(wet, "rx") == approx(weight / 2 * L**2 / (8 * GJ), rel=1e-3)
    assert wet.value("T", member="far", at=0.1) == approx(0, abs=1e-5)
    # Once the formwork is struck, the slab carries its own overhang.
    moments = [found["2"].value("Myy", plate="slab", at=(u, 1 / 6)) for u in np.arange(0.025, 1, 0.05)]
    assert np.mean(moments) == approx(-weight / 8, rel=0.02)


def test_a_patch_is_statically_equivalent_on_a_sloping_skew_deck():
    nodes = {"A": [0, 0, 0], "B": [L, 0, 1], "C": [2, 3, 0.2], "D": [L + 2, 3, 1.2]}
    members = {
        "girder": member("A", "B"),
        "far": member("C", "D", offset={"z": -0.2}),
        "end": member("A", "C"),
    }
    tree = with_slab(frame(nodes, members, dict.fromkeys("ABCD", "fixed")), divisions=[10, 4])
    tree["nodes"] |= {"P": [-2 / 3, -1, -1 / 15], "Q": [L - 2 / 3, -1, 14 / 15]}
    del tree["nodes"]["R"], tree["nodes"]["S"]
    tree["plates"]["slab"]["nodes"] = ["P", "Q", "D", "C"]
    wet = build(tree, {"pour": [length([0.1, 0], [0.6, 0.5])]})["1"]
    start, along, across = np.array(tree["nodes"]["P"]), np.array([L, 0, 1]), np.array([8 / 3, 4, 4 / 15])
    normal = np.cross(along, across)
    weight = DENSITY * THICKNESS * np.linalg.norm(normal) / 4
    centre = start + 0.35 * along + 0.25 * across + HEIGHT * normal / np.linalg.norm(normal)
    total = np.zeros(6)
    for name, point in nodes.items():
        force, moment = wet.reaction(name).reshape(2, 3)
        total += [*force, *(moment + np.cross(point - centre, force))]
    assert total == approx([0, 0, weight, 0, 0, 0], abs=1e-5)


@ORDERS
@pytest.mark.parametrize("connection", [{}, {"connection": 1e5}])
def test_new_lengths_are_free_of_stress_on_a_bent_and_twisted_girder(nonlinear, connection):
    push = [{"type": "point", "member": "girder", "at": 0.4, "fz": -300, "fy": 30, "mx": 40}]
    tree = with_cases(girder(divisions=[20, 2], **connection), push=push)
    stages = {"apply": ["push"]}, {"add": [length(0.2, 0.5)]}, ADD
    found = build(tree, *stages, nonlinear=nonlinear)
    for value in ("My", "Mz", "uz", "rx"):
        assert in_girder(found["3"], value) == approx(in_girder(found["1"], value), rel=1e-6)
    for value in ("Nxx", "Nxy", "Mxx", "Mxy"):
        envelope = found.envelope(value, plate="slab")
        assert (envelope.min, envelope.max) == approx((0, 0), abs=1e-4)


def test_a_flexible_connection_slips_only_under_later_load():
    """Newmark's solution, with the connection built up in lengths."""
    k, free = 1e5, EI + SLAB_EI
    stages = POUR, {"add": [length(0, 0.3)]}, ADD, TOP
    found = build(girder(connection=k), *stages)
    a = np.sqrt(k * COMPOSITE / (PAIR * free))
    force = PAIR * HEIGHT / COMPOSITE * 5 * (MIDSPAN - (1 - 1 / np.cosh(a * L / 2)) / a**2)
    assert in_girder(found["3"], "N") == approx(0, abs=1e-3 * PROPPED)
    assert in_girder(found["4"], "N") == approx(force, rel=3e-3)


def test_a_length_has_just_its_own_connection_and_keeps_its_force_when_extended():
    """Half the span, under a uniform moment."""
    k, free = 1e5, EI + SLAB_EI
    ends = [{"type": "nodal", "node": "A", "my": 50}, {"type": "nodal", "node": "B", "my": -50}]
    tree = with_cases(girder(connection=k), ends=ends)
    found = build(tree, {"add": [length(0.25, 0.75)], "apply": ["ends"]}, ADD)
    a = np.sqrt(k * COMPOSITE / (PAIR * free))
    force = PAIR * HEIGHT / COMPOSITE * 50 * (1 - 1 / np.cosh(a * L / 4))
    assert [in_girder(stage, "N") for stage in found.values()] == approx([force] * 2, rel=5e-3)


@ORDERS
@pytest.mark.parametrize("connection", [{}, {"connection": 1e8}])
def test_a_girder_that_comes_under_a_loaded_slab_and_goes_again(nonlinear, connection):
    tree = girder(**connection)
    tree["cases"]["top"]["loads"][0]["fz"] /= 10
    found = build(tree, TOP, {"add": ["girder"]}, TOP, {"remove": ["girder"]}, nonlinear=nonlinear)
    assert found["1"].members == ()
    assert (in_girder(found["2"], "N"), in_girder(found["2"], "My")) == approx((0, 0), abs=1e-5)
    assert in_girder(found["3"], "My") == approx(0.5 * MIDSPAN * EI / COMPOSITE, rel=0.01)
    assert in_slab(found["4"], "Mxx") == approx(MIDSPAN, rel=0.01)
    assert [table.title for table in (*found.tables(), *found.details())]


@ORDERS
def test_a_slab_that_is_removed_takes_its_loads_and_strains_along(nonlinear):
    stages = POUR, ADD, TOP | {"creep": 2, "shrinkage": 2e-4}, {"remove": ["slab"]}, ADD
    found = build(girder(divisions=[20, 2], connection=1e6), *stages, nonlinear=nonlinear)
    assert in_girder(found["4"], "uz") == approx(0, abs=1e-9)
    assert in_girder(found["5"], "N") == approx(0, abs=1e-5)


def test_an_edge_holds_from_when_its_plate_comes_and_where_it_then_is():
    """A cantilever that has sagged becomes a propped one."""
    tree = girder(edges={"BC": ["uz"]}, offset=0) | {"supports": {"A": "fixed"}}
    tree["cases"]["own"] = {"loads": [{"type": "line", "member": "girder", "fz": -2}]}
    found = build(tree, {"apply": ["own"]}, {"add": [length(0, 0.5)]}, ADD, TOP, {"remove": ["slab"]})
    for stage in "12345":
        assert in_girder(found[stage], "uz", 1) == approx(-2 * L**4 / (8 * EI), rel=1e-6)
    assert found["3"].value("fz", plate="slab", edge="BC") == approx(0, abs=1e-6)
    assert found["4"].value("fz", plate="slab", edge="BC") == approx(3 / 8 * 5 * L, rel=2e-3)


@ORDERS
def test_a_slab_with_no_members_is_cast_as_a_cantilever(nonlinear):
    tree = with_slab(frame({}, {}, {}), x=2, edges={"DA": "fixed"}, offset=0, divisions=[16, 2])
    stages = {"add": [length(0, 0.5)]}, POUR, ADD
    found = build(tree, *stages, self_weight=True, nonlinear=nonlinear)
    for stage, reach in zip(found.values(), (1, 2, 2), strict=True):
        assert stage.value("fz", plate="slab", edge="DA") == approx(WET * reach, rel=1e-6)
        assert stage.value("my", plate="slab", edge="DA") == approx(-WET * reach**2 / 2, rel=1e-4)
    assert in_slab(found["2"], "Mxx", 0.25) == approx(-WET * 1.5**2 / 2, rel=0.01)


def restrained(softening, strain, curvature):
    """The girder's N and curvature, when the slab is softer by this and has these free strains."""
    axial, bending = SLAB_EA / softening, SLAB_EI / softening
    matrix = [[1 / EA + 1 / axial, -HEIGHT], [HEIGHT, EI + bending]]
    return np.linalg.solve(matrix, [strain, bending * curvature])


@ORDERS
def test_shrinkage_with_creep(nonlinear):
    found = build(girder(), {"creep": 2.5, "shrinkage": 3e-4}, nonlinear=nonlinear)["1"]
    force, curvature = restrained(1 + 0.8 * 2.5, -3e-4, 0)
    assert in_girder(found, "N") == approx(force, rel=2e-3)
    assert in_slab(found, "Nxx") == approx(-force, rel=2e-3)
    assert in_girder(found, "uz") == approx(-curvature * L**2 / 8, rel=5e-3)


@ORDERS
def test_creep_sheds_load_to_the_steel(nonlinear):
    stages = POUR, ADD, TOP | {"creep": 2, "ageing": 0.7}
    found = build(girder(divisions=[80, 2]), *stages, nonlinear=nonlinear)["3"]
    curvature = 5 * MIDSPAN / COMPOSITE
    force = PAIR * HEIGHT * curvature
    more = restrained(1 + 0.7 * 2, -2 * force / SLAB_EA, 2 * curvature)
    assert in_girder(found.before_creep, "N") == approx(force, rel=2e-3)
    assert in_girder(found, "N") == approx(force + more[0], rel=2e-3)
    assert in_girder(found, "My") == approx(WET * MIDSPAN + EI * (curvature + more[1]), rel=2e-3)


def test_outputs_over_the_stages_and_over_the_plate():
    places = {
        "last": {"at": [0.5, 0.25]},
        "loaded": {"at": [0.5, 0.25], "stage": "3"},
        "least": {"at": [0.5, 0.25], "extreme": "min"},
        "anywhere": {"extreme": "min"},
        "anywhere then": {"extreme": "min", "stage": "4"},
    }
    tree = staged(girder(), POUR, ADD, TOP, {"apply": ["half off"]})
    tree["combinations"] = {"half off": {"top": -0.5}}
    common = {"analysis": "build", "plate": "slab", "value": "Nxx"}
    found = run(tree | {"outputs": {name: common | keys for name, keys in places.items()}})
    force = -5 * MIDSPAN * PAIR * HEIGHT / COMPOSITE / WIDTH
    assert list(found.outputs.values()) == approx(np.array([0.5, 1, 1, 1, 0.5]) * force, rel=3e-3)
    envelope = found["build"].envelope("Nxx", plate="slab")
    assert (envelope.min_stage, envelope.min_at[0]) == ("3", 0.5)


def test_a_target_on_the_slab_and_the_camber():
    """A moment at one end takes away that of the later load at midspan."""
    tree = girder()
    tree["cases"]["ends"] = {"loads": [{"type": "nodal", "node": "A", "my": 1}]}
    target = {"plate": "slab", "at": [0.5, 0.25], "value": "Nxx", "equals": 0}
    found = build(tree, POUR, ADD, TOP | {"adjust": [{"load": "ends"}], "targets": [target]})
    assert found["3"].adjustments[0].amount == approx(-2 * 5 * MIDSPAN, rel=2e-3)
    assert found.camber("girder", 3, "2").camber[:, 2] == approx([0, -sag(WET, EI), 0], rel=1e-3)


def test_a_jack_and_a_part_in_a_plate_have_lines_of_the_mesh():
    """The girder is kinked before the slab comes, and then acts with it all along."""
    parts = {"add": [{"member": "girder", "to": 0.9}]}, {"add": ["girder"]}
    jack = {"jack": [{"member": "girder", "at": 0.333, "kink": 1e-3}]}
    tree = girder()
    tree["nodes"]["M"], tree["supports"]["M"] = {"on": "girder", "at": 0.8}, ["uy", "uz"]
    found = build(tree, *parts, {"unsupport": ["M"]}, jack, ADD, TOP)
    kinked = -1e-3 * 0.333 * L / 2
    assert in_girder(found["6"], "uz") == approx(kinked + sag(5, COMPOSITE), rel=2e-3)
    assert found["6"].structure.seams[0].all()


def test_the_wet_stage_buckles_sideways_under_a_load_above_the_girder():
    """As does the bare girder, under a line load at that height."""
    tree = girder()
    load = {"type": "line", "member": "girder", "fz": -WET, "offset": {"z": HEIGHT}}
    bare = frame({"A": [0, 0, 0], "B": [L, 0, 0]}, tree["members"], tree["supports"], [load])
    bare = run(bare | {"analyses": {"tip": {"type": "buckling", "load": "load"}}})["tip"]
    found = build(tree, POUR, ADD, stability=True)
    assert found["1"].buckling_factor == approx(bare.modes[0].factor, rel=2e-3)
    assert found["2"].buckling_factor > found["1"].buckling_factor


def test_buckling_and_vibration_start_from_the_composite_girder():
    tree = staged(girder(), POUR, ADD, {"remove": ["slab"]}, self_weight=True)
    tree["cases"]["push"] = {"loads": [{"type": "nodal", "node": "B", "fx": -1}]}
    for name, stage in (("composite", "2"), ("bare", "3")):
        after = {"after": {"analysis": "build", "stage": stage}}
        tree["analyses"][name] = {"type": "modal", "modes": 2} | after
    tree["analyses"]["tip"] = {"type": "buckling", "load": "push"} | after
    found = run(tree)
    for name, stiffness, weight in (("composite", COMPOSITE, STEEL + WET), ("bare", EI, STEEL)):
        vertical = np.pi / 2 / L**2 * np.sqrt(stiffness * 9.80665 / weight)
        assert found[name].modes[1].frequency == approx(vertical, rel=0.01)
    assert found["tip"].modes[0].factor == approx(np.pi**2 * EIZ / L**2, rel=0.01)


def test_the_example_by_the_three_moment_equation():
    """Of its wet spans; and in the end the bearings have all of the slab, once."""
    tree = example("slab-in-lengths")
    tree["bridge"]["deck"]["slab"]["divisions"] = [16, 7]
    found = run(tree)
    steel, spans, *_, old = found["build"].values()
    pier = [one.value("My", member="stringer1_1", at=1, side="before") for one in (steel, spans)]
    assert pier[1] - pier[0] == approx(-6.25 * 3.5 * 28**2 / 8 * (2 * 0.75**2 - 0.75**4), rel=0.01)
    assert carried(old) - carried(steel) == approx((6.25 + 2.5) * 7 * 56, rel=1e-7)
    assert not found.warnings
    envelope = next(one for one in found["build"].details() if "plates" in one.title)
    assert envelope.rows[0][4:] == [found["build"].envelope("Nxx", plate="slab1").max, "old"]


@ORDERS
def test_a_tied_arch_hangs_its_wet_slab_on_the_steel_alone(nonlinear):
    """As the same bridge with no slab does under that pressure, before and after the slab hardens."""
    tree = example("composite-tied-arch") | {"outputs": {}}
    tree["bridge"]["deck"]["slab"] |= {"divisions": [36, 6], "connection": "1000 MPa"}
    found = build(tree, POUR, ADD, nonlinear=nonlinear)
    del tree["bridge"]["deck"]["slab"]
    tree["bridge"]["width"] = 10
    bare = build(with_cases(tree, wet=[{"type": "deck_pressure", "pressure": 7}]), {"apply": ["wet"]})["1"]
    for stage in found.values():
        assert carried(stage) == approx(7 * 10 * 60, rel=1e-7)
        assert stage.value("N", member="tie1", at=0.46) == approx(
            bare.value("N", member="tie1", at=0.46), rel=0.01
        )


def test_wet_concrete_rests_on_walls_and_on_columns():
    """Simply supported, so the walls do not bend until the formwork is struck."""
    top = {"P": [0, 0, 0], "Q": [4, 0, 0], "R": [4, 2, 0], "S": [0, 2, 0]}
    nodes = top | {name + "0": [x, y, -3] for name, (x, y, _) in top.items()}
    tree = with_slab(frame(nodes, {}, {}), 4, (0, 2), offset=0, divisions=4)
    wall = tree["plates"]["slab"] | {"edges": {"AB": "fixed"}}
    walls = {
        "near": wall | {"nodes": ["P0", "S0", "S", "P"]},
        "far": wall | {"nodes": ["Q0", "R0", "R", "Q"]},
    }
    wet, weight = build(tree | {"plates": tree["plates"] | walls}, POUR)["1"], DENSITY * THICKNESS * 8
    foot = [wet.value(value, plate="near", edge="AB") for value in ("fx", "fz", "my")]
    assert foot == approx([0, weight / 2, 0], abs=1e-5)
    tree["members"] = {name: member(name + "0", name) for name in top}
    wet = build(tree | {"supports": {name + "0": "fixed" for name in top}}, POUR)["1"]
    assert wet.reaction("P0") == approx([0, 0, weight / 4, 0, 0, 0], abs=1e-5)


@ORDERS
def test_the_composite_moment_is_that_of_statics_wet_or_hard(nonlinear):
    tree = staged(girder(), POUR, ADD, TOP | {"creep": 2}, nonlinear=nonlinear)
    cut = {"analysis": "build", "member": "girder", "at": 0.5, "value": "composite_My"}
    places = {"wet": {"stage": "1"}, "most": {"extreme": "max"}, "least": {"extreme": "min", "width": [1, 1]}}
    found = run(tree | {"outputs": {name: cut | keys for name, keys in places.items()}})
    assert list(found.outputs.values()) == approx(np.array([WET, WET + 5, WET]) * MIDSPAN, rel=2e-3)

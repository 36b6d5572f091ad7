"""How plates are joined to beams and to each other, and what is refused."""

import numpy as np
import pytest
from slabs import HARD, E, first_order, navier, on_girders, run, slab

import intrados

# Each girder of `on_girders` with its half of the slab: the two axial stiffnesses in series, and EI.
IN_SERIES, APART = E / (1 / 0.2 + 1 / 0.1), E * (0.02 + 0.5 * 0.2**3 / 12)
TOGETHER = APART + IN_SERIES * 0.6**2


def sag(tree):
    return first_order(tree).value("uz", plate="slab", at=(0.5, 0.5))


@pytest.mark.parametrize("by", ["plate", "girders"])
def test_a_narrow_slab_and_its_girders_are_one_section(by):
    tree = on_girders(offset=0.6 * (by == "plate"), divisions=[64, 2])
    for member in tree["members"].values() if by == "girders" else ():
        member["offset"] = {"z": -0.6}
    response, x = first_order(tree), 16 * np.array([0.21, 0.25, 0.3, 0.5])
    assert response.value("uz", member="near", at=0.5) == pytest.approx(
        -5 * 5 * 16**4 / 384 / TOGETHER, rel=5e-3
    )
    moment = 5 * x * (16 - x) / 2
    for side in ("before", "after"):  # with no step at a node
        forces = [
            [response.value(v, member="near", at=at, side=side) for at in (x / 16).tolist()]
            for v in ("N", "My")
        ]
        assert forces[0] == pytest.approx(moment * IN_SERIES * 0.6 / TOGETHER, rel=5e-3)
        assert forces[1] == pytest.approx(moment * E * 0.02 / TOGETHER, rel=5e-3)


@pytest.mark.parametrize("stiffness", [2e4, 3e5])
def test_a_flexible_connection_meets_newmark(stiffness):
    rate = np.sqrt(stiffness * TOGETHER / (IN_SERIES * APART))
    force = IN_SERIES * 0.6 / TOGETHER * 5 * (16**2 / 8 - (1 - 1 / np.cosh(8 * rate)) / rate**2)
    tree = on_girders(connection=stiffness, divisions=[64, 2])
    assert first_order(tree).value("N", member="near", at=0.5) == pytest.approx(force, rel=3e-3)
    result = run(tree | {"analyses": {"a": {"type": "nonlinear", "load": "load"}}})["a"]
    assert result.value("N", member="near", at=0.5) == pytest.approx(force, rel=3e-3)


def with_thin_webs(**keys):
    tree = on_girders(**keys)
    tree["sections"]["s"]["Asz"] = 0.01
    return tree


WEB, OF_SLAB = E / 2 * 0.01, E * 0.5 * 0.2**3 / 12


@pytest.mark.parametrize("kind", ["linear", "nonlinear"])
@pytest.mark.parametrize("divisions", [[32, 2], [16, 16], [128, 4]])
def test_a_slab_takes_no_shear_from_a_web_by_sharing_its_strain(kind, divisions):
    """Sandwich theory: the slab has the shear of its own bending alone, whatever the mesh."""
    analysis = {"type": kind} | ({"load": "load"} if kind == "nonlinear" else {})
    result = run(with_thin_webs(divisions=divisions, analysis=analysis))["a"]
    response, share = result["load"] if kind == "linear" else result, 1 - OF_SLAB / TOGETHER
    assert abs(response.value("Vz", member="near", at=0.25)) == pytest.approx(5 * 4 * share, rel=3e-3)
    drop = 5 * 5 * 16**4 / 384 / TOGETHER + share**2 * 5 * 16**2 / 8 / WEB
    assert response.value("uz", member="near", at=0.5) == pytest.approx(-drop, rel=5e-3)


def test_the_drilling_penalty_adds_nothing_to_a_floor_beam_that_enters_a_slab(monkeypatch):
    def stretch():
        tree = on_girders(7, 11, divisions=4, loads=[{"type": "nodal", "node": "G", "fx": 100}])
        tree["nodes"]["G"] = [7, -1.5, 0]
        tree["members"] |= {"floor": {"nodes": ["G", "C"], "section": "s"}}
        tree["sections"]["s"]["J"] = 1e-5
        return first_order(tree).value("ux", node="G")

    usual = stretch()
    monkeypatch.setattr("intrados.elements.shell.stiffness._DRILLING", 0.01)
    assert stretch() == pytest.approx(usual, rel=1e-3)


def test_a_clamped_edge_holds_the_beams_that_end_on_it():
    tree = with_thin_webs(a=8, divisions=[64, 2], edges={"DA": ["ux", "uy", "uz", "rx", "ry", "rz"]})
    del tree["supports"]
    response = first_order(tree)
    drop = 5 * 8**4 / 8 / TOGETHER + (1 - OF_SLAB / TOGETHER) ** 2 * 5 * 8**2 / 2 / WEB
    assert response.value("uz", member="near", at=1) == pytest.approx(-drop, rel=0.02)
    assert response.value("fz", plate="slab", edge="DA") == pytest.approx(80)


def test_a_slab_holds_the_node_at_which_a_beam_is_pinned():
    tree = with_thin_webs(offset=0.0, divisions=[32, 2])
    for member in tree["members"].values():
        member["release"] = {"start": ["My"], "end": ["My"]}
    response, both = first_order(tree), E * 0.02 + OF_SLAB
    drop = 5 * 5 * 16**4 / 384 / both + (1 - OF_SLAB / both) ** 2 * 5 * 16**2 / 8 / WEB
    assert response.value("uz", member="near", at=0.5) == pytest.approx(-drop, rel=5e-3)


def test_a_composite_strut_buckles_at_eulers_load():
    centroid = 0.6 * 0.1 / 0.3
    push = [
        {"type": "nodal", "node": n, "fx": f, "offset": [0, 0, centroid]}
        for n, f in zip("ABCD", (1, -1, -1, 1), strict=True)
    ]
    tree = on_girders(
        80, 4, thickness=0.05, loads=push, divisions=[80, 4], analysis={"type": "buckling", "load": "load"}
    )
    tree["plates"]["slab"]["factors"] = {"Mxx": 1e3, "Myy": 1e3, "Mxy": 1e3, "Nxy": 10}
    stiffness = E * (0.02 + 1e3 * 2 * 0.05**3 / 12) + IN_SERIES * 0.6**2
    assert run(tree)["a"].factors[0] == pytest.approx(np.pi**2 * stiffness / 80**2, rel=5e-3)


def test_narrow_shells_under_a_moment_have_no_false_mode():
    def factor(across):
        return run(on_girders(16, 8, divisions=[across, 8], analysis={"type": "buckling", "load": "load"}))[
            "a"
        ].factors[0]

    assert factor(400) == pytest.approx(factor(50), rel=0.02)


def with_limp_beams(tree, **members):
    tree["sections"] = {"s": {"material": "m", "A": 1e-5, "Iy": 1e-10, "Iz": 1e-10, "J": 1e-10}}
    tree["members"] = {name: {"nodes": list(ends), "section": "s"} for name, ends in members.items()}
    return tree


def test_oblique_beams_that_cross_are_joined_and_leave_the_plate_whole():
    tree = with_limp_beams(slab(), one="AC", other="PQ", short="RS")
    tree["nodes"] |= {"P": [1, 4, 0], "Q": [4.3, 0, 0], "R": [4.1, 1, 0], "S": [5.2, 1.9, 0]}
    result = run(tree)
    assert result.warnings == ()
    for member, at, place in (
        ("one", 0.5, (0.5, 0.5)),
        ("other", 0.25, (1.825 / 6, 0.75)),
        ("short", 1.0, (5.2 / 6, 0.475)),
    ):
        found = result["a"]["load"].value("uz", member=member, at=at)
        assert found == pytest.approx(navier(6, 4, 0.2, place)["uz"], rel=5e-3)


def test_a_beam_that_runs_on_past_the_plate_is_joined_where_it_lies_in_it():
    tree = with_limp_beams(slab(divisions=24), long="PQ") | {"supports": {"P": "fixed", "Q": "fixed"}}
    tree["nodes"] |= {"P": [-3, 2, 0], "Q": [9, 2, 0]}
    found = first_order(tree).value("uz", member="long", at=0.5)
    assert found == pytest.approx(navier(6, 4, 0.2, (0.5, 0.5))["uz"], rel=3e-3)
    tree["plates"]["slab"]["loose"] = ["long"]
    assert first_order(tree).value("uz", member="long", at=0.5) == 0


PIECES = {
    "unlike neighbours": {"a": "AEGD", "b": "EBFH", "c": "HFCG"},
    "triangles": {"a": "ABC", "b": "ACD"},
    "trapezoids": {"a": "AEID", "b": "EBCI"},
    "a triangle beside two": {"a": "ABC", "b": "AJD", "c": "JCD"},
}


@pytest.mark.parametrize("pieces", PIECES.values(), ids=PIECES)
def test_plates_that_share_edges_act_as_one(pieces):
    tree = slab()
    points = tree["nodes"] | {
        "E": [2, 0, 0],
        "F": [6, 1.5, 0],
        "G": [2, 4, 0],
        "H": [2, 1.5, 0],
        "I": [4.5, 4, 0],
        "J": [1.5, 1, 0],
    }
    tree["nodes"], tree["plates"] = {name: points[name] for name in "".join(pieces.values())}, {}
    for name, nodes in pieces.items():
        edges, names = {}, ["AB", "BC", "CA"] if len(nodes) == 3 else list(HARD)
        for edge, first, second in zip(names, nodes, nodes[1:] + nodes[0], strict=True):
            for side, axis, at in (("AB", 1, 0), ("BC", 0, 6), ("CD", 1, 4), ("DA", 0, 0)):
                edges |= {edge: HARD[side]} if points[first][axis] == points[second][axis] == at else {}
        tree["plates"][name] = {
            "nodes": list(nodes),
            "material": "m",
            "thickness": 0.2,
            "edges": edges,
            "along": [1, 0, 0],
        }
    tree["groups"], tree["nodes"]["middle"] = {"slab": list(pieces)}, [3, 2, 0]
    field, exact = (response := first_order(tree)).plates.field, navier(6, 4, 0.2, (0.5, 0.5))
    assert response.value("uz", node="middle") == pytest.approx(exact["uz"], rel=5e-3)
    assert field.values[np.abs(field.points - [3, 2, 0]).max(axis=1) < 1e-9, 10] == pytest.approx(
        exact["Myy"], rel=1e-2
    )


def test_a_web_that_meets_the_middle_of_a_flange_makes_a_tee():
    loads = [{"type": "edge", "plate": "web", "edge": "AB", "fz": -1}]
    tree = slab(20, 1, nu=0, thickness=0.05, loads=loads, edges={"DA": "fixed"}, divisions=[40, 4])
    tree["nodes"] |= {"E": [0, 0.5, -1], "F": [20, 0.5, -1], "G": [20, 0.5, 0], "H": [0, 0.5, 0]}
    tree["plates"]["web"] = tree["plates"]["slab"] | {"nodes": list("EFGH"), "divisions": [25, 4]}
    inertia = 0.05 / 12 + 2 * 0.05 * 0.25**2 + 0.05**3 / 12
    found = first_order(tree).value("Nxx", plate="web", at=(0.5, 0))
    assert found == pytest.approx(-50 * 0.75 * 0.05 / inertia, rel=5e-3)


def test_a_deck_that_is_curved_in_plan_is_joined_to_a_concentric_beam():
    """A quarter of a ring, as a cantilever: statics about the middle of its fixed edge."""
    rise = 1 - np.sqrt(0.5)
    tree = slab(
        edges={"DA": "fixed"}, up=[1, 1, 0], axis=[{"shape": "circle", "rise": r * rise} for r in (12, 8)]
    )
    tree["nodes"] = {
        "A": [12, 0, 0],
        "B": [0, 12, 0],
        "C": [0, 8, 0],
        "D": [8, 0, 0],
        "P": [11, 0, 0],
        "Q": [0, 11, 0],
    }
    tree = with_limp_beams(tree, ring="PQ")
    tree["members"]["ring"] |= {"axis": {"shape": "circle", "rise": 11 * rise}, "up": [1, 1, 0]}
    tree["plates"]["slab"]["divisions"] = [24, 4]
    response, moment = first_order(tree), 10 * (12**3 - 8**3) / 3
    assert response.value("fz", plate="slab", edge="DA") == pytest.approx(10 * np.pi * 20)
    assert response.value("mx", plate="slab", edge="DA") == pytest.approx(moment, rel=1e-3)
    on_plate = response.value("uz", plate="slab", at=(0.5, 0.25))
    assert response.value("uz", member="ring", at=0.5) == pytest.approx(on_plate)


def test_nodes_that_are_rounded_off_the_surface_are_still_joined():
    tree = on_girders(16, 4, divisions=[16, 4])
    tree["nodes"] |= {"P": [8.0, 0.0004, 0.0005], "Q": [8, 4, -0.0005]}
    tree["members"]["cross"] = {"nodes": ["P", "Q"], "section": "s"}
    rounded = run(tree)
    tree["nodes"] |= {"P": [8, 0, 0], "Q": [8, 4, 0]}
    assert rounded.warnings == ()
    assert rounded["a"]["load"].value("uz", plate="slab", at=(0.5, 0.5)) == pytest.approx(sag(tree), rel=1e-3)


def test_a_beam_that_just_misses_the_surface_draws_a_warning():
    tree = with_limp_beams(slab(divisions=2), rib="PQ") | {"supports": {"P": "fixed"}}
    tree["nodes"] |= {"P": [0, 2, -0.05], "Q": [6, 2, -0.05]}
    assert ['member "rib" lies 0.05 from the surface' in one for one in run(tree).warnings] == [True]


@pytest.mark.parametrize(
    ("corners", "words"),
    [
        ({"C": [6, 4, 0.2]}, "is warped by"),
        ({"C": [0, 4, 0], "D": [6, 4, 0]}, "is folded over"),
        ({"C": [1, 1, 0]}, 'is not convex, at node "C"'),
        ({"C": [9, 0, 0], "D": [3, 0, 0]}, "has no area"),
        ({"C": [0, 4, 0]}, "has a side of no length"),
        ({"C": [3, 2, 0]}, 'has no corner at node "C"'),
    ],
)
def test_a_plate_of_a_bad_shape_is_refused_by_name(corners, words):
    tree = slab()
    tree["nodes"] |= corners
    with pytest.raises(intrados.ModelError, match=f'plates.slab.nodes: plate "slab" .*{words}'):
        run(tree)


def test_a_plate_that_is_joined_to_nothing_is_refused_by_name():
    tree = on_girders()
    tree["nodes"] |= {name.lower(): [x, y, 0.6] for name, (x, y, _) in tree["nodes"].items()}
    tree["plates"]["slab"]["nodes"] = list("abcd")
    with pytest.raises(intrados.ModelError, match='plate "slab" is joined to nothing'):
        run(tree)


def test_a_plate_that_can_slide_is_a_mechanism():
    with pytest.raises(intrados.SolveError, match=r"mechanism: plate \"slab\" at .* is free to move"):
        run(slab(edges={edge: ["uz"] for edge in HARD}))


def changed(tree, path, value):
    *tables, key = path.split(".")
    entry = tree
    for table in tables:
        entry = entry.setdefault(table, {})
    entry[key] = value
    return tree


OUTPUT = {"analysis": "a", "plate": "slab", "value": "Mxx"}
ARC = {"shape": "circle", "rise": 0.2}


@pytest.mark.parametrize(
    ("path", "value", "words"),
    [
        ("plane", "xz", "plates work in three dimensions"),
        ("plates.slab.nodes", ["A", "B"], "has 2 corners"),
        ("plates.slab.edges", {"CA": "fixed"}, "has no edge CA"),
        ("plates.slab.edges", {"AB": {"springs": {"uz": 5}}}, "takes no springs"),
        ("plates.slab.edges", {"AB": {"fix": ["uz"], "skew": {"z": 30}}}, "on other axes"),
        ("plates.slab.up", [0, 1, 0], "no effect without `axis`"),
        ("plates.slab.along", [0, 0, 1], "gives no local x"),
        ("plates.slab.thickness", [[0, 0.2], [0.5, 0.3]], "from 0 to 1"),
        ("plates.slab", slab(connection=1e6, loose=["near", "far"])["plates"]["slab"], "nothing can slip"),
        ("plates.slab.divisions", 1000, "the limit is 200000"),
        ("materials.m", {"E": 1e7}, "needs Poisson's ratio"),
        ("groups.slab", ["near"], "has this name too"),
        ("cases.load.loads", [{"type": "pressure", "plate": "near", "fz": 1}], "is a member"),
        ("cases.load.loads", [{"type": "pressure", "plate": "slab"}], "has no size"),
        ("cases.load.loads", [{"type": "wind", "members": ["slab"], "pressure": 1}], "is a plate"),
        (
            "cases.load.loads",
            [{"type": "pressure", "plate": "slab", "fz": 1, "from": [0.5, 0], "to": [0.4, 1]}],
            "covers no area",
        ),
        (
            "cases.load.loads",
            [{"type": "line", "plate": "slab", "fz": 1, "from": [0, 0], "to": [1, 1]}],
            "one fraction in common",
        ),
        ("outputs.o", OUTPUT, "give the fractions"),
        ("outputs.o", OUTPUT | {"at": 0.5}, "give the fractions"),
        ("outputs.o", OUTPUT | {"at": [0.5, 0.5], "value": "My"}, "a plate has no My"),
        ("outputs.o", OUTPUT | {"edge": "AB", "value": "fz"}, "has no support"),
        (
            "outputs.o",
            {"analysis": "a", "member": "near", "at": [0.5, 0.5], "value": "N"},
            "is for a `plate`",
        ),
        ("members.bow", {"nodes": ["A", "B"], "section": "s", "axis": ARC, "up": [0, 1, 0]}, "is curved"),
    ],
)
def test_bad_input_is_refused(path, value, words):
    with pytest.raises(intrados.ModelError, match=words):
        run(changed(on_girders(divisions=2), path, value))


def test_slack_stays_over_a_slab_leave_the_forces_of_the_slab_without_them():
    loads = [{"type": "edge", "plate": "slab", "edge": "BC", "fz": -5}]
    tree = slab(loads=loads, edges={"DA": "fixed"}, divisions=4)
    tree["nodes"] |= {"above": [0, 2, 3], "below": [0, 2, -3]}
    tree["supports"] = {"above": "pinned", "below": "pinned"}
    tree["sections"] = {"s": {"material": "m", "A": 0.01}}
    stays = {
        top + end: {"nodes": [top, end], "section": "s", "kind": "cable"}
        for top in tree["supports"]
        for end in "BC"
    }
    slack = first_order(tree | {"members": stays})
    taut = first_order(
        tree | {"members": {name: stays[name] | {"kind": "truss"} for name in ("aboveB", "aboveC")}}
    )
    assert slack.value("N", member="belowB", at=0.5) == 0
    assert slack.value("N", member="aboveB", at=0.5) == pytest.approx(
        taut.value("N", member="aboveB", at=0.5)
    )

"""Warnings of parts that touch but are not joined, and the crossings and joints that get none."""

import numpy as np
import pytest
from builders import CLAMPED, SECTIONS, circle, frame, member, nodal, on, parabola, run

import intrados
from intrados.fem.structure.structure import prepare
from intrados.numerics.proximity import near_segments

GAPS = [0, 1e-6, 1e-4, 0.003, 0.005]
DECK = {"A": [0, 0, 0], "B": [12, 0, 0]}


def warned(nodes, members, supports=CLAMPED, **tables):
    return prepare(intrados.load(frame(nodes, members, supports, **tables))).warnings()


def with_pier(head, nodes=None, members=None, **keys):
    nodes = DECK | {"head": list(head), "foot": [head[0], head[1], -4]} | (nodes or {})
    return warned(nodes, {"deck": member("A", "B", **keys), "pier": member("foot", "head")} | (members or {}))


def two_spans(gap, **members):
    nodes = DECK | {"C": [5, 0, 0], "D": (np.array([5, 0, 0]) + gap).tolist()}
    return warned(nodes, {"one": member("A", "C"), "two": member("D", "B"), **members})


@pytest.mark.parametrize("way", [(1, 0, 0), (-1, 0, 0), (0, 0.6, 0.8)])
@pytest.mark.parametrize("gap", GAPS)
def test_nodes_all_but_at_one_point(gap, way):
    (warning,) = two_spans(gap * np.array(way))
    assert warning.startswith('nodes "C" and "D" are')
    assert "not joined" in warning


def test_an_expansion_joint_is_no_slip():
    assert two_spans([0.02, 0, 0]) == []


@pytest.mark.parametrize("gap", GAPS[1:])
@pytest.mark.parametrize("keys", [{}, {"kind": "rigid"}, {"kind": "spring", "stiffness": {"uz": 1e5}}])
def test_a_short_member_or_a_spring_joins(gap, keys):
    assert two_spans([gap, 0, 0], link=member("C", "D", **keys)) == []


def test_a_run_of_short_members_joins():
    nodes = DECK | {f"n{i}": [5 + i / 1000, 0, 0] for i in range(5)}
    members = {f"m{i}": member(f"n{i}", f"n{i + 1}") for i in range(4)}
    assert warned(nodes, members | {"one": member("A", "n0"), "two": member("n4", "B")}) == []


@pytest.mark.parametrize(("unit", "metre"), [("mm", 1000), ("ft", 1 / 0.3048)])
def test_the_gap_is_a_true_length(unit, metre):
    def found(gap):
        nodes = {name: [x * metre, 0, 0] for name, x in (("A", 0), ("C", 50), ("D", 50 + gap), ("B", 99))}
        members = {"one": member("A", "C"), "two": member("D", "B")}
        return warned(nodes, members, units={"force": "kN", "length": unit})

    assert (len(found(0.004)), found(0.02)) == (1, [])


@pytest.mark.parametrize("gap", GAPS)
@pytest.mark.parametrize(
    ("keys", "height"),
    [
        ({}, 0),
        ({"kind": "truss"}, 0),
        ({"axis": parabola(3)}, 4 * 3 * 0.3 * 0.7),
        ({"axis": circle(6)}, np.sqrt(6**2 - 2.4**2)),
        ({"offset": {"z": 0.5}}, 0),
        ({"offset": {"z": 0.5}}, 0.5),
        ({"axis": circle(6), "offset": {"z": 0.5}}, np.sqrt(6**2 - 2.4**2)),
        ({"axis": circle(6), "offset": {"z": 0.5}}, np.sqrt(6.5**2 - 2.4**2)),
    ],
)
def test_a_node_on_a_member(keys, height, gap):
    (warning,) = with_pier((3.6, 0, height - gap), **keys)
    assert warning.startswith('node "head" lies')
    assert 'member "deck" but is not joined' in warning
    assert with_pier((3.6, 0, height - 0.03), **keys) == []


def test_the_mend_names_the_place():
    (warning,) = with_pier((3.6, 0, np.sqrt(6**2 - 2.4**2)), axis=circle(6))
    assert '{ on = "deck", at = 0.3 }' in warning


def test_a_node_on_the_chord_of_a_curve_is_not_on_the_member():
    assert with_pier((6, 0, 0), axis=parabola(3)) == []


def test_a_node_beside_one_that_is_given_on_the_member():
    seat = {"seat": on(0.5, "deck")}
    (warning,) = with_pier((6.001, 0, 0), seat)
    assert warning.startswith('nodes "head" and "seat"')
    assert with_pier((6, 0, 0), seat, {"bearing": member("head", "seat", kind="spring", fix=["uz"])}) == []


def test_a_slip_is_found_among_many_joints():
    seats = {f"seat{i}": on(i / 500, "deck") for i in range(1, 400)}
    assert len(with_pier((11, 0, 0), seats)) == 1


def crossed(corners, divided, **keys):
    nodes, members = dict(zip("ABCD", corners, strict=True)), {}
    for name, (first, second) in zip("PQ", ("AB", "CD"), strict=True):
        if name in divided:
            nodes[name] = np.mean([nodes[first], nodes[second]], axis=0).tolist()
            members |= {end + name: member(end, name, **keys) for end in (first, second)}
        else:
            members[name] = member(first, second, **keys)
    return warned(nodes, members)


@pytest.mark.parametrize("divided", ["", "P", "PQ"])
@pytest.mark.parametrize("kind", ["beam", "truss", "cable"])
def test_diagonals_that_merely_cross(kind, divided):
    assert crossed([[0, 0, 0], [6, 0, 8], [6, 0, 0], [0, 0, 8]], divided, kind=kind) == []


@pytest.mark.parametrize(("divided", "count"), [("", 0), ("P", 1), ("PQ", 1)])
def test_the_beams_of_a_grillage_are_meant_to_meet(divided, count):
    assert len(crossed([[0, 0, 0], [8, 0, 0], [4, -3, 0], [4, 3, 0]], divided)) == count


@pytest.mark.parametrize(
    ("nodes", "ends", "keys"),
    [
        ({}, "BA", {}),
        ({}, "AB", {"kind": "truss"}),
        ({"C": [3, 0, 0]}, "AC", {}),
        ({"C": [11.5, 0, 0], "D": [30, 0, 0]}, "CD", {}),
        ({"C": on(0.95, "deck"), "D": [30, 0, 0]}, "CD", {}),
        ({"C": [0, 0.001, 0], "D": [12, 0.001, 0]}, "CD", {}),
    ],
)
def test_members_that_overlap(nodes, ends, keys):
    (warning,) = warned(DECK | nodes, {"deck": member("A", "B"), "again": member(*ends, **keys)})
    assert warning.startswith('members "deck" and "again" overlap')


def test_curves_overlap_only_if_they_are_alike():
    def found(rise):
        return warned(
            DECK, {"a": member("A", "B", axis=parabola(2)), "b": member("B", "A", axis=parabola(rise))}
        )

    assert (len(found(2)), found(2.5)) == (1, [])


def test_overlaps_that_are_meant():
    deck = {"deck": member("A", "B")}
    assert warned(DECK, deck | {"slab": member("A", "B", offset={"z": 0.4})}) == []
    halves = {"one": member("A", "C"), "two": member("C", "B"), "post": member("C", "D")}
    nodes = DECK | {"C": [5, 0, 0], "D": [5, 0, 2]}
    assert warned(nodes, halves | {"tendon": member("A", "B", kind="cable")}) == []
    materials = {"steel": {"E": 2e8, "nu": 0.3}, "concrete": {"E": 3e7, "nu": 0.2}}
    sections = SECTIONS | {"core": {"material": "concrete", "shape": "circle", "diameter": 0.5}}
    filled = deck | {"core": member("A", "B", section="core")}
    assert warned(DECK, filled, materials=materials, sections=sections) == []
    stages = [{"name": "one", "add": ["deck"]}, {"name": "two", "add": ["new"], "remove": ["deck"]}]
    analyses = {"build": {"type": "stages", "stages": stages}}
    assert warned(DECK, deck | {"new": member("A", "B")}, analyses=analyses) == []


@pytest.mark.parametrize("gap", [0, 0.001])
def test_a_fine_mesh_touches_only_where_it_is_broken(gap):
    angles = np.linspace(0, 2 * np.pi - gap, 1201)
    nodes = {f"n{i}": [np.cos(a), np.sin(a), 0] for i, a in enumerate(angles.tolist())}
    members = {f"m{i}": member(f"n{i}", f"n{i + 1}") for i in range(1200)}
    (warning,) = warned(nodes, members, {"n0": "fixed"})
    assert warning.startswith('nodes "n0" and "n1200"')


def test_a_bridge_is_checked_only_against_what_is_added_to_it():
    bridge = {
        "type": "beam",
        "span": 12,
        "width": 6,
        "stringers": {"section": "plain", "count": 3, "spacing": 2},
    }
    bridge |= {"floor_beams": {"section": "plain", "panels": 2}}
    bridge |= {"slab": {"material": "steel", "depth": 0.05, "panels": 3}}
    assert warned({}, {}, {}, bridge=bridge) == []
    prop = {"head": [1, 0, 0], "foot": [1, 0, -3]}, {"prop": member("foot", "head")}, {"foot": "fixed"}
    (warning,) = warned(*prop, bridge=bridge)
    assert warning.startswith('node "head" lies on member "stringer2_1"')


def test_many_slips_are_counted():
    nodes = {f"{end}{i}": [i, 0, z] for i in range(1, 10) for end, z in (("head", 0), ("foot", -3))}
    piers = {f"pier{i}": member(f"foot{i}", f"head{i}") for i in range(1, 10)}
    found = warned(DECK | nodes, {"deck": member("A", "B")} | piers)
    assert (len(found), found[-1]) == (6, "4 more nodes lie on members but are not joined to them")


def test_a_mechanism_names_the_slip_that_may_cause_it():
    nodes = DECK | {"top": [6, 0, 0], "hook": [6, 0, -2]}
    tree = frame(
        nodes, {"deck": member("A", "B"), "rod": member("top", "hook")}, CLAMPED, [nodal("hook", fz=-1)]
    )
    with pytest.raises(intrados.SolveError, match=r'mechanism.*node "top" lies on member "deck"'):
        run(tree)


@pytest.mark.parametrize("count", [1, 2, 64, 300])
def test_the_search_finds_what_trying_every_pair_does(count):
    rng = np.random.default_rng(count)
    points, ends, reach = rng.random((count, 3)), rng.random((200, 2, 3)), rng.uniform(0, 0.15, 200)
    ends[:50, 1, :2] = ends[:50, 0, :2]
    run_, away = ends[:, 1] - ends[:, 0], points[:, None] - ends[:, 0]
    t = ((away * run_).sum(axis=2) / (run_**2).sum(axis=1)).clip(0, 1)
    near = np.linalg.norm(away - t[..., None] * run_, axis=2) <= reach
    point, segment, fraction = near_segments(points, np.arange(count), ends, reach, np.full((200, 1), -1))
    assert sorted(zip(point, segment, strict=True)) == sorted(zip(*near.nonzero(), strict=True))
    np.testing.assert_allclose(fraction, t[point, segment], atol=1e-12)

"""Results do not depend on how a structure is described."""

from copy import deepcopy

import numpy as np
import pytest
from builders import (
    COMPONENTS,
    assert_close,
    line,
    on,
    parabola,
    point,
    random_forces,
    random_frame,
    run,
    value,
)
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from intrados.model import FREEDOMS, SECTION_FORCES

seeds = st.integers(0, 2**32 - 1)
ANALYSES = {
    "first": {"type": "linear"},
    "second": {"type": "nonlinear", "load": "load"},
    "stability": {"type": "buckling", "load": "load"},
}
UPRIGHT = [
    {"type": "self_weight", "members": ["west", "left", "tie"]},
    line("right", (0, 1), fz=-5, per="projection"),
]
BEAMS = ("west", "left", "right", "east", "prop")


def upright_frame(seed):
    tree = random_frame(seed)
    tree["cases"]["load"]["loads"] += UPRIGHT
    return deepcopy(tree)


def midway(response, beam):
    """The middle of three points is halfway along the chord of a parabola, and the length of a circle."""
    diagram = response.along(beam, 3)
    row = np.abs((diagram.at - 0.5) * (diagram.s / diagram.s[-1] - 0.5)).argmin()
    return [getattr(diagram, name)[row] for name in (*SECTION_FORCES, *FREEDOMS)]


def results(tree):
    """By analysis: displacements, reactions and section forces as rows of six; then the buckling factor."""
    result, out = run(tree | {"analyses": ANALYSES}), []
    for response in (result["first"]["load"], result["second"]):
        forces, inside = np.hsplit(np.array([midway(response, beam) for beam in BEAMS]), 2)
        moves = [*(response.displacement(node) for node in "BCPQRSM"), *inside]
        out.append([np.array(rows) for rows in (moves, [response.reaction(node) for node in "ABC"], forces)])
    return *out, result["stability"].factors[0]


def assert_same(found, expected, maps=(None, None, None), mesh=1e-6):
    """`maps` take the expected rows to those found; `mesh` is the tolerance beyond first order."""
    for new, old, tolerance in zip(found[:2], expected[:2], (1e-7, mesh), strict=True):
        for rows, before, matrix in zip(new, old, maps, strict=True):
            after = before if matrix is None else before @ matrix.T
            assert_close(rows[:, :3], after[:, :3], tolerance)
            assert_close(rows[:, 3:], after[:, 3:], tolerance)
    assert found[2] == pytest.approx(expected[2], rel=mesh)


def transform(keys, names, matrix):
    """Put the components `names` of a table through a matrix."""
    given = np.array([np.broadcast_to(keys.get(name, 0.0), 2) for name in names])
    for name, (first, last) in zip(names, (matrix @ given).tolist(), strict=True):
        if first or last:
            keys[name] = [first, last] if keys.get("type") == "line" else first
        else:
            keys.pop(name, None)


def flip_y(keys, sign):
    if "offset" in keys:
        keys["offset"] = keys["offset"] | {"y": sign * keys["offset"]["y"]}
    if "roll" in keys:
        keys["roll"] *= sign


def moved(tree, turn, shift):
    """The model under an orthogonal map, and the maps of its results. A mirror reverses each local y."""
    tree, sign = deepcopy(tree), round(np.linalg.det(turn))
    whole, local = np.kron(np.diag([1, sign]), turn), np.diag([1, sign, 1, sign, 1, sign])
    for name, node in tree["nodes"].items():
        tree["nodes"][name] = node if "on" in node else (turn @ node + shift).tolist()
    for keys in tree["members"].values():
        keys["up"] = (turn @ keys["up"]).tolist()
        flip_y(keys, sign)
    for support in tree["supports"].values():
        axes = Rotation.from_euler("xyz", list(support.get("skew", dict.fromkeys("xyz", 0)).values()), True)
        angles = Rotation.from_matrix(turn @ axes.as_matrix() @ local[:3, :3]).as_euler("xyz", True)
        support["skew"] = dict(zip("xyz", angles.tolist(), strict=True))
    for load in tree["cases"]["load"]["loads"]:
        if load["type"] == "movement":
            transform(load, FREEDOMS, local)
        transform(load, COMPONENTS, local if load.get("axes") == "local" else whole)
        if load["type"] == "nodal" and "offset" in load:
            load["offset"] = (turn @ load["offset"]).tolist()
        else:
            flip_y(load, sign)
    return tree, (whole, whole, np.diag([1, sign, 1, sign, 1, sign]))


@given(seeds)
def test_rotated_and_shifted(seed):
    tree = random_frame(seed)
    turn = Rotation.from_quat(np.random.default_rng(seed).normal(size=4)).as_matrix()
    other, maps = moved(tree, turn, [4000, -700, 300])
    assert_same(results(other), results(tree), maps)


@given(seeds, st.sampled_from([(-1, 1, 1), (1, -1, 1)]))
def test_mirrored(seed, signs):
    tree = upright_frame(seed)
    other, maps = moved(tree, np.diag(signs), 0.0)
    assert_same(results(other), results(tree), maps)


@given(seeds)
def test_renumbered(seed):
    tree, rng = upright_frame(seed), np.random.default_rng(seed)
    other = deepcopy(tree)
    for table in ("nodes", "members", "supports"):
        other[table] = {name: other[table][name] for name in rng.permutation(list(tree[table])).tolist()}
    rng.shuffle(other["cases"]["load"]["loads"])
    assert_same(results(other), results(tree))


def in_units(tree, force, length):
    """Every bare number of the model, times its share of these two factors."""
    powers = {"E": (1, -2), "G": (1, -2), "unit_weight": (1, -3), "gradient_z": (0, -1)}
    powers |= dict.fromkeys(["A", "Asy", "Asz"], (0, 2)) | dict.fromkeys(["Iy", "Iz", "J"], (0, 4))
    powers |= dict.fromkeys(["width", "depth", "rise", "offset", *FREEDOMS[:3]], (0, 1))
    powers |= {name: (1, i // 3) for i, name in enumerate(COMPONENTS)}
    per_length = powers | {name: (1, i // 3 - 1) for i, name in enumerate(COMPONENTS)}
    springs = {name: (1, 2 * (i // 3) - 1) for i, name in enumerate(FREEDOMS)}

    def convert(item, table=powers, power=(0, 0)):
        if isinstance(item, dict):
            table = per_length if item.get("type") == "line" else table
            return {
                key: convert(part, springs if key == "springs" else table, table.get(key, power))
                for key, part in item.items()
            }
        if isinstance(item, list):
            return [convert(part, table, power) for part in item]
        return (
            item
            if isinstance(item, str) or power == (0, 0)
            else item * force ** power[0] * length ** power[1]
        )

    nodes = {
        name: node if "on" in node else convert(node, power=(0, 1)) for name, node in tree["nodes"].items()
    }
    return convert(tree) | {"nodes": nodes}


@given(
    seeds, st.sampled_from([("N", 1e3, "mm", 1e3), ("MN", 1e-3, "km", 1e-3), ("N", 1e3, "ft", 1 / 0.3048)])
)
def test_in_other_units(seed, units):
    tree, (force_name, force, length_name, length) = upright_frame(seed), units
    other = in_units(tree, force, length) | {"units": {"force": force_name, "length": length_name}}
    moves, forces = (np.diag(np.repeat(pair, 3)) for pair in ([length, 1], [force, force * length]))
    assert_same(results(other), results(tree), (moves, forces, forces))


@given(seeds)
def test_members_reversed(seed):
    tree = upright_frame(seed)
    other = deepcopy(tree)
    other["nodes"]["M"]["at"] = 1 - other["nodes"]["M"]["at"]
    for keys in other["members"].values():
        keys["nodes"].reverse()
        flip_y(keys, -1)
        if isinstance(keys.get("section"), list):
            keys["section"] = [[1 - at, name] for at, name in reversed(keys["section"])]
        if "hinges" in keys:
            keys["hinges"] = [1 - at for at in keys["hinges"]]
        if "release" in keys:
            keys["release"] = {"start": keys["release"]["end"], "end": keys["release"]["start"]}
    for load in other["cases"]["load"]["loads"]:
        if "member" in load:
            flip_y(load, -1)
            load |= (
                {"at": 1 - load["at"]} if "at" in load else {"from": 1 - load["to"], "to": 1 - load["from"]}
            )
            load |= {name: load[name][::-1] for name in COMPONENTS if isinstance(load.get(name), list)}
            if load.get("axes") == "local":
                transform(load, COMPONENTS, np.diag([-1, -1, 1, -1, -1, 1]))
    assert_same(results(other), results(tree), (None, None, np.diag([1, 1, -1, 1, 1, -1])))


@given(seeds, st.floats(0.1, 0.9))
def test_members_split(seed, at):
    """One member becomes two, and the others gain a node. Each mesh is within 0.1% of the true answer."""
    tree = upright_frame(seed)
    for keys in tree["members"].values():
        keys.pop("divisions", None)
    other = deepcopy(tree)
    post, loads = other["members"]["post"], other["cases"]["load"]["loads"]
    rise, (start, end) = post["axis"]["rise"], (np.array(tree["nodes"][node]) for node in post["nodes"])
    other["nodes"]["K"] = (
        start + at * (end - start) + 4 * rise * at * (1 - at) * np.array(post["up"])
    ).tolist()
    other["members"]["post"] = post | {"nodes": ["C", "K"], "axis": parabola(rise * at**2)}
    other["members"]["upper"] = post | {"nodes": ["K", "Q"], "axis": parabola(rise * (1 - at) ** 2)}
    loads += [load | {"member": "upper"} for load in loads if load.get("member") == "post"]
    other["nodes"] |= {f"on {beam}": on(at, beam) for beam in BEAMS}
    assert_same(results(other), results(tree), mesh=2e-3)


@given(seeds, st.sampled_from([[], ["axial", "shear"]]))
def test_reciprocity(seed, neglect):
    """Maxwell and Betti: each load does the same work on the displacements that the other causes."""
    tree, rng = random_frame(seed, cable=False), np.random.default_rng(seed)
    loads = [
        point(rng.uniform(), name, **random_forces(rng, 10, COMPONENTS[: 3 if name == "tie" else 6]))
        for name in (*BEAMS, "post", "arm", "tie")
    ]
    tree["cases"] = {load["member"]: {"loads": [load]} for load in loads}
    first = run(tree | {"analyses": {"first": {"type": "linear", "neglect": neglect}}})["first"]

    def work(load, response):
        pairs = zip(COMPONENTS, FREEDOMS, strict=True)
        return sum(load.get(f, 0) * value(response, u, load["at"], of=load["member"]) for f, u in pairs)

    works = np.array([[work(load, response) for load in loads] for response in first.values()])
    assert_close(works, works.T, 1e-8)
    assert np.linalg.eigvalsh(works).min() > 0

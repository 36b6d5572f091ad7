"""What every family of elements must pass. A new kind of member needs a line in MEMBERS.

The tangent is the derivative of the residual, however far the nodes have turned; a rigid motion takes no
force; and neither the global axes nor the units matter.
"""

import numpy as np
import pytest
from builders import (
    E,
    G,
    assert_close,
    circle,
    frame,
    line,
    member,
    nodal,
    parabola,
    point,
    random_frame,
    run,
    span,
    with_open_sections,
)
from scipy.linalg import block_diag
from scipy.spatial.transform import Rotation

import intrados
from intrados.elements.family import ELASTIC, TANGENT
from intrados.elements.registry import KINDS
from intrados.fem.assembly.division import as_given
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mesh import build_mesh
from intrados.fem.assembly.system import State, System, element_forces
from intrados.fem.solvers.indicators import with_cubic_twist
from intrados.fem.structure.structure import prepare
from intrados.numerics.arrays import spin_matrix

END, ASIDE = (2, 1, -1.5), {"y": 0.3, "z": -0.2}
FORCES = {"fx": 3e4, "fy": -5e4, "fz": 4e4}
MOMENTS = {"mx": 2e4, "my": 3e4, "mz": -4e4}
SPRINGS = {"springs": {"ux": 1e6, "uz": 3e5, "rx": 2e5, "ry": 5e4, "rz": 1e5}, "skew": {"x": 20, "z": 50}}
BENT = {"axis": circle(0.4), "section": [[0, "deep"], [1, "flat"]], "roll": 25, "divisions": 2}
OPEN = BENT | {"section": [[0, "girder"], [1, "haunch"]]}
MEMBERS = {
    "straight": {},
    "soft in shear": {"section": "soft", "divisions": 2},
    "curved and tapered": BENT,
    "arms": {"axis": parabola(0.3), "offset": ASIDE},
    "links": {"release": {"start": ["My", "Vy"], "end": ["T", "N", "Mz"]}, "hinges": [0.4]},
    "open": {"section": "open", "divisions": 2},
    "open, curved and tapered": OPEN,
    "open with no Iw, on arms and links": {"section": "angle", "offset": ASIDE, "release": {"end": ["My"]}},
    "off its principal axes": {"section": "zed"},
    "rigid": {"kind": "rigid"},
    "released rigid": {"kind": "rigid", "release": {"end": ["My", "Mz"]}},
    "truss": {"kind": "truss"},
    "cable": {"kind": "cable"},
    "spring": {"kind": "spring", "stiffness": SPRINGS["springs"], "along": [1, 2, 3], "roll": 40},
    "spring with fixed directions": {
        "kind": "spring",
        "stiffness": {"ux": 1e6, "ry": 5e4},
        "fix": ["uz", "rx"],
    },
}
LOADS = {
    "nodal on an arm": nodal("B", **FORCES, offset=[0.3, -0.5, 0.4]),
    "nodal moment": nodal("B", **MOMENTS),
    "point": point(0.3, **FORCES, offset=ASIDE),
    "point moment": point(0.7, **MOMENTS, axes="local"),
    "point follower": point(0.3, **FORCES, **MOMENTS, axes="local", follower=True, offset=ASIDE),
    "line": line(between=(0.1, 0.8), fx=[1e4, -3e4], fz=5e4, per="projection", offset=ASIDE),
    "line moment": line(**MOMENTS),
    "line follower": line(**FORCES, **MOMENTS, axes="local", follower=True, offset=ASIDE),
    "temperature": {"type": "temperature", "change": 900, "gradient_z": 4000},
}


def prepared(tree, neglect=(), cubic_twist=False):
    structure = prepare(intrados.load(with_open_sections(tree)))
    topology = with_cubic_twist(structure, structure.members.flexural) if cubic_twist else structure
    mesh = build_mesh(topology, as_given(structure), neglect)
    return System(mesh), place(mesh, structure.loads("load" if "cases" in tree else None))[0]


def turned(mesh, turn):
    """At rest but for one rigid rotation."""
    step = np.zeros(mesh.held.shape)
    step[: len(mesh.points), :3] = Rotation.from_rotvec(turn).apply(mesh.points) - mesh.points
    step[: len(mesh.points), 3:] = turn
    return State.at_rest(mesh).moved(step)


def assert_derivative(tree, neglect=(), seed=0, cubic_twist=False):
    system, loading = prepared(tree, neglect, cubic_twist)
    mesh, rng = system.mesh, np.random.default_rng(seed)
    nodes = len(mesh.points)
    noise = rng.normal(size=mesh.held.shape) * [0.02, 0.02, 0.02, 0.25, 0.25, 0.25]
    noise[nodes:] = 30 * rng.normal(size=noise[nodes:].shape)
    noise[mesh.warping] *= 1e-4
    state = turned(mesh, 2 * rng.normal(size=3)).moved(noise)
    balance, matrix = system.linearise(TANGENT, state, loading)
    found = mesh.pattern.to_scipy(matrix.values, matrix.skew).toarray()

    # Spins do not commute. The matrix holds that term only where it outlasts equilibrium.
    moments = (balance.residual + loading.nodal)[:, 3:]
    held = mesh.held[:, 3:].sum(axis=1)
    moments[(held == 1) | ((held == 0) & loading.nodal[:, 3:].any(axis=1))] = moments[nodes:] = 0.0
    found -= block_diag(*(np.kron([[0, 0], [0, 0.5]], spin) for spin in spin_matrix(moments)))

    expected = np.empty(found.shape)
    for i, step in enumerate(np.eye(len(found)).reshape(len(found), -1, 6)):
        size = 1e-5 if i < 6 * mesh.multipliers.start else 1e-2
        ahead, behind = (system.balance(TANGENT, state.moved(h * step), loading) for h in (size, -size))
        expected[:, i] = (ahead.residual - behind.residual).ravel() / (2 * size)
    # Row by row and column by column, so that stiff freedoms hide nothing.
    scale = np.repeat(np.sqrt(np.abs(expected).max(axis=1).reshape(-1, 3).max(axis=1)) + 1.0, 3)
    assert_close(found / np.outer(scale, scale), expected / np.outer(scale, scale), 1e-7)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", MEMBERS)
def test_members(name, seed):
    assert_derivative(span({}, end=END, **MEMBERS[name]), seed=seed)


@pytest.mark.parametrize("seed", range(3))
def test_a_sagging_cable(seed):
    """The rest of its contract is in test_catenary.py, as it has a force only with a load on it."""
    loads = line(fx=3e3, fy=-2e3, fz=5e3), {"type": "strain", "value": 2e-3}
    assert_derivative(span({}, *loads, end=END, kind="cable", sag=True), seed=seed)


@pytest.mark.parametrize("keys", [BENT, OPEN], ids=["solid", "open"])
@pytest.mark.parametrize("name", LOADS)
def test_loads_on_a_beam(name, keys):
    assert_derivative(span({}, LOADS[name], end=END, **keys))


@pytest.mark.parametrize("neglect", [(), ("axial",)], ids=["elastic", "inextensible"])
@pytest.mark.parametrize("name", ["point", "line follower", "temperature"])
def test_a_beam_with_a_cubic_twist(name, neglect):
    assert_derivative(span({}, LOADS[name], end=END, **BENT, hinges=[0.4]), neglect, cubic_twist=True)


@pytest.mark.parametrize("neglect", [("axial",), ("axial", "shear")], ids="+".join)
@pytest.mark.parametrize("name", [name for name in LOADS if name not in ("point moment", "line moment")])
def test_loads_on_an_inextensible_beam(name, neglect):
    """Fixed-axis moments on the member are left out: the multipliers' rows cannot hold their skew part."""
    assert_derivative(span({}, LOADS[name], end=END, **BENT), neglect)
    assert_derivative(span({}, LOADS[name], end=END, **OPEN), neglect)


@pytest.mark.parametrize("name", [name for name in LOADS if name != "temperature"])
def test_loads_on_a_rigid_member(name):
    assert_derivative(span({}, LOADS[name], end=END, kind="rigid"))


def test_loads_on_a_bar():
    loads = line(**FORCES), point(0.2, **FORCES), {"type": "strain", "value": 0.01}, {"type": "self_weight"}
    assert_derivative(span({}, *loads, end=END, kind="truss"))


@pytest.mark.parametrize("support", [SPRINGS, ["uz", "rx"], "hinged"], ids=["springs", "fork", "hinge"])
def test_supports(support):
    assert_derivative(span({"A": support, "B": SPRINGS}, LOADS["nodal moment"], end=END))


@pytest.mark.parametrize("seed", range(2))
def test_everything_at_once(seed):
    assert_derivative(random_frame(seed), seed=seed)


@pytest.mark.parametrize("name", MEMBERS)
def test_a_rigid_rotation_strains_nothing(name):
    system, loading = prepared(span({}, end=END, **MEMBERS[name]))
    residual = system.balance(TANGENT, turned(system.mesh, np.array([2.0, -3.0, 1.5])), loading).residual
    assert np.abs(residual).max() < 1e-13 * np.abs(system.mesh.elements.stiffness).max()


def test_at_rest_the_tangent_is_the_elastic_matrix():
    members = {name: member("A", "B", **keys) for name, keys in MEMBERS.items()}
    system, loading = prepared(frame({"A": [0, 0, 0], "B": END}, members, {"A": SPRINGS}))
    rest = State.at_rest(system.mesh)
    elastic, tangent = (system.linearise(order, rest, loading)[1].values for order in (ELASTIC, TANGENT))
    assert_close(tangent, elastic, 1e-13)


def test_every_kind_of_member_is_under_the_contract():
    assert {keys.get("kind", "beam") for keys in MEMBERS.values()} == set(KINDS)


def with_units(given, power=1):
    powers = {"A": 2, "Asy": 2, "Asz": 2, "Iy": 4, "Iz": 4, "J": 4, "Iw": 6}
    if isinstance(given, dict):
        return {key: with_units(one, powers.get(key, 1)) for key, one in given.items()}
    if isinstance(given, list):
        return [with_units(one) for one in given]
    return given if isinstance(given, str) else f"{given} m^{power}"


def tip(name, turn, units):
    """The second-order displacement of the member's end, between two cantilevers, on axes that are turned."""
    keys = MEMBERS[name] | {"up": turn.apply([0, 0, 1]).tolist()}
    if keys.get("kind") == "spring":
        keys["along"] = turn.apply(keys.get("along", [1, 0, 0])).tolist()
        per = {"u": "kN/m", "r": "kN*m/rad"}
        keys["stiffness"] = {way: f"{size} {per[way[0]]}" for way, size in keys["stiffness"].items()}
    if "offset" in keys:
        keys["offset"] = {way: f"{size} m" for way, size in keys["offset"].items()}
    if "axis" in keys:
        keys["axis"] = keys["axis"] | {"rise": f"{keys['axis']['rise']} m"}
    nodes = {"A": (0, 0, 0), "B": END, "C": (5, 2, 0), "O": (-1, 0, 0.5)}
    members = {"it": member("A", "B", **keys), "stay": member("C", "B", up=keys["up"], divisions=2)}
    members["root"] = member("O", "A", up=keys["up"], divisions=1)
    if keys.get("kind", "beam") == "beam":
        members["it"].setdefault("divisions", 2)
    force = dict(
        zip(("fx", "fy", "fz"), (f"{part} kN" for part in turn.apply([900, -300, -700])), strict=True)
    )
    placed = {node: [f"{x} m" for x in turn.apply(at)] for node, at in nodes.items()}
    tree = frame(placed, members, {"O": "fixed", "C": "fixed"}, [nodal("B", **force)], units=units)
    tree["materials"] = {"steel": {"E": f"{E} kPa", "G": f"{G} kPa"}}
    tree["sections"] = with_units(with_open_sections(tree)["sections"])
    found = run(tree | {"analyses": {"it": {"type": "nonlinear", "load": "load"}}})["it"]
    return turn.inv().apply(found.displacement("B").reshape(2, 3)).ravel()


@pytest.mark.parametrize("name", MEMBERS)
def test_neither_axes_nor_units_matter(name):
    plain = tip(name, Rotation.identity(), {"force": "kN", "length": "m"})
    other = tip(name, Rotation.from_rotvec([0.7, -1.9, 1.1]), {"force": "lb", "length": "in"})
    assert_close(other * np.repeat([0.0254, 1.0], 3), plain, 1e-7)


@pytest.mark.parametrize("seed", range(3))
def test_a_spring_between_nodes_at_one_point(seed):
    assert_derivative(span({}, end=(0, 0, 0), **MEMBERS["spring with fixed directions"]), seed=seed)


@pytest.mark.parametrize("keys", [BENT, OPEN], ids=["solid", "open"])
def test_an_element_does_not_feel_the_others_in_its_pack(keys):
    """Some of them are loaded, some have multipliers, and some are bent through large angles."""
    loads = LOADS["point follower"], LOADS["temperature"]
    system, loading = prepared(span({}, *loads, end=END, offset=ASIDE, **keys | {"divisions": 10}))
    mesh, rng = system.mesh, np.random.default_rng(0)
    noise = rng.normal(size=mesh.held.shape) * np.where(np.arange(len(mesh.held)) % 5, 1e-3, 0.3)[:, None]
    state = State.at_rest(mesh).moved(noise)
    together = system.balance(TANGENT, state, loading).forces.ends
    for family, rows in mesh.groups.items():
        for row in rows:
            alone = element_forces(TANGENT, {family: np.array([row])}, mesh.elements, state, loading)
            assert (alone.ends[row] == together[row]).all()

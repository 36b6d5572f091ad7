"""The summations against the solver, each under its own assumptions, on structures with no symmetry."""

import numpy as np
import pytest
from builders import E, G, assert_close, frame, line, member, nodal, solve

from intrados.verification.summation import fixed_arch, skew_frame, two_hinged_frame

INERTIA, AREA = np.array([4, 2, 1, 1.5, 3]) * 1e-3, np.array([4, 3, 2, 2.5, 5]) * 1e-3


def divided(corners, count):
    """The segments of a polygon with `count` to each side."""
    steps = np.diff(corners, axis=0)
    x, y = (corners[:-1, None] + steps[:, None] * (np.arange(count)[:, None] + 0.5) / count).reshape(-1, 2).T
    ds, slope = np.hypot(*steps.T) / count, np.degrees(np.arctan2(steps[:, 1], steps[:, 0]))
    axis = {"x": x, "y": y, "ds": ds.repeat(count), "inertia": INERTIA.repeat(count), "span": corners[-1, 0]}
    return axis, slope.repeat(count)


def tree(nodes, members, supports, loads):
    sections = {
        f"s{i}": {"material": "steel", "A": AREA[i], "Iy": INERTIA[i], "Iz": 1e4, "J": 2 * INERTIA[i]}
        for i in range(5)
    }
    return frame(nodes, members, supports, loads, sections=sections)


def earth_on(corners):
    """A pressure of 3 (9 - y) on each side of the polygon."""
    pushes = np.sign(np.diff(corners[:, 1]))
    return [
        line(f"m{i}", fx=(3 * pushes[i] * (9 - corners[i : i + 2, 1])).tolist(), per="projection")
        for i in range(5)
    ]


CORNERS = np.array([(0, 0), (0, 4), (5, 7), (11, 8), (18, 6), (20, 1.5)])
ACTIONS = [
    ({"loads": [(5, 40), (18, 15)]}, [nodal("n2", fz=-40), nodal("n4", fz=-15)]),
    ({"modulus": E, "strain": 3e-4}, [{"type": "strain", "value": 3e-4}]),
    ({"modulus": E, "spread": 0.01}, [{"type": "movement", "node": "n5", "ux": 0.01}]),
    ({"earth": (3, 9)}, earth_on(CORNERS)),
]


@pytest.mark.parametrize(("method", "support"), [(two_hinged_frame, "hinged"), (fixed_arch, "fixed")])
@pytest.mark.parametrize("shortens", [False, True])
@pytest.mark.parametrize(("action", "loads"), ACTIONS)
def test_plane(method, support, shortens, action, loads):
    axis, slope = divided(CORNERS, 400)
    axial = {"area": AREA.repeat(400), "slope": slope} if shortens else {}
    hand = method(**axis, end_height=1.5, **action, **axial)
    nodes = {f"n{i}": [x, 0, y] for i, (x, y) in enumerate(CORNERS.tolist())}
    members = {f"m{i}": member(f"n{i}", f"n{i + 1}", section=f"s{i}") for i in range(5)}
    model = tree(nodes, members, {"n0": support, "n5": support}, loads) | {"plane": "xz"}
    found = solve(model, *([] if shortens else ["axial"]))
    reactions = [found.value(name, node=node) for name, node in (("fx", "n0"), ("fz", "n0"), ("fz", "n5"))]
    assert_close([hand.H, hand.V_left, hand.V_right], reactions, 1e-4)
    x, y = ((CORNERS[1:] + CORNERS[:-1]) / 2).T
    moments, forces = ([found.value(name, member=each, at=0.5) for each in members] for name in ("My", "N"))
    assert_close(hand.moment(x=x, y=y), moments, 1e-4)
    assert_close(-hand.thrust(x=x, y=y, slope=slope[::400]), forces, 1e-4)


@pytest.mark.parametrize(("footings", "held"), [("held", ["rx", "rz"]), ("rocking", ["rz"]), ("free", [])])
@pytest.mark.parametrize("action", [{"loads": [(5, 40)]}, {"modulus": E, "shear_modulus": G, "strain": 3e-4}])
def test_skew(footings, held, action):
    """Hodges's model is a staircase of square pieces, with the thrust applied as a force. His Z is our -Y."""
    corners, lean = np.array([(0, 0), (0, 6), (5, 8), (11, 8.5), (20, 6), (20, 0)]), np.tan(np.radians(30))
    axis, slope = divided(corners, 1)
    hand = skew_frame(**axis, torsion_constant=2 * INERTIA, slope=slope, skew=30, footings=footings, **action)
    nodes = {f"n{i}": [x, -lean * x, y] for i, (x, y) in enumerate(corners.tolist())}
    members = {}
    for i, centre in enumerate(axis["x"]):
        ends = [f"n{i}", f"n{i + 1}"]
        for k in range(2 if 0 < i < 4 else 0):
            step = f"step{i}{k}"
            nodes[step] = [corners[i + k, 0], -lean * centre, corners[i + k, 1]]
            members[step], ends[k] = member(ends[k], step, kind="rigid"), step
        members[f"m{i}"] = member(*ends, section=f"s{i}")
    cause = (
        nodal("n2", fz=-40)
        if "loads" in action
        else {"type": "movement", "node": "n5", "uy": 3e-4 * 20 * lean}
    )
    supports = {"n0": ["uy", "uz", *held], "n5": "hinged"}
    found = solve(tree(nodes, members, supports, [nodal("n0", fx=hand.Rx), cause]), "axial")
    reactions = [found.value(name, node="n0") for name in ("fz", "fy", "mx", "mz")] + [
        found.value("mz", node="n5")
    ]
    assert_close([hand.Ry, -hand.Rz, hand.Mx, hand.My, hand.My_far], reactions, 1e-4)
    assert_close(-hand.Mv, [found.value("T", member=f"m{i}", at=0.5) for i in range(5)], 1e-4)

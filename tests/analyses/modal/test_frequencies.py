"""Frequencies, shapes and effective masses against closed forms."""

import numpy as np
import pytest
from builders import (
    CANTILEVER,
    CLAMPED,
    EA,
    EI,
    EIZ,
    GJ,
    IY,
    IZ,
    PLAIN,
    SECTIONS,
    WEIGHT,
    A,
    E,
    G,
    L,
    assert_close,
    circle,
    frame,
    line,
    member,
    nodal,
    parabola,
    point,
    random_frame,
    span,
)
from scipy.optimize import brentq
from scipy.spatial.transform import Rotation
from scipy.special import iv, jv
from vibrating import (
    EULER,
    GRAVITY,
    MASS,
    PINNED,
    ROLLER,
    assert_frequencies,
    hertz,
    in_plane,
    modal,
    weightless,
)

import intrados

FREE_END = [1.875104, 4.694091, 7.854757, 10.995541]
BOTH_FIXED = [4.730041, 7.853205, 10.995608, 14.137165]
WAVES = np.pi * np.arange(1, 5)


@pytest.mark.parametrize(
    ("supports", "keys", "roots"),
    [
        (PINNED, {}, WAVES),
        (CANTILEVER, {}, FREE_END),
        (CLAMPED, {}, BOTH_FIXED),
        ({"A": "fixed", "B": "pinned"}, {}, [3.926602, 7.068583, 10.210176, 13.351769]),
        (CLAMPED, {"release": {"start": ["My"], "end": ["My"]}}, WAVES),
        (CLAMPED, {"hinges": [0.5]}, [2 * FREE_END[0], 2 * 3.926602, 2 * FREE_END[1]]),
    ],
)
def test_a_beam_with_each_kind_of_end(supports, keys, roots):
    found = in_plane(span(supports, **keys), modes=len(roots), neglect=["axial"])
    assert_frequencies(found, hertz(roots))
    assert found.proved
    assert found.mesh_error < 1e-3
    assert found.mass == pytest.approx(MASS * L)


def test_thirty_modes_of_bending_and_stretching_come_in_order():
    n = np.arange(1, 31)
    expected = np.sort([*hertz(n * np.pi), *n * np.sqrt(EA / MASS) / (2 * L)])
    assert_frequencies(in_plane(span(PINNED), modes=30), expected[:30])


@pytest.mark.parametrize("share", [-20, 0.5, 0.99])
def test_axial_force_softens_or_stiffens(share):
    tree = span(ROLLER, nodal("B", fx=-share * EULER))
    found = in_plane(tree, modes=3, initial="load", neglect=["axial"])
    assert_frequencies(found, hertz(WAVES[:3]) * np.sqrt(1 - share / np.arange(1, 4) ** 2))


def test_twist_has_the_polar_inertia_and_a_shape_of_unit_turn():
    tree = span(CANTILEVER) | {"sections": {"plain": PLAIN | {"J": 1e-8}}}
    found = modal(tree, modes=2)
    assert_frequencies(found, np.array([1, 3]) / (4 * L) * np.sqrt(G * 1e-8 * A / (MASS * (IY + IZ))))
    shape = found.modes[0].along("beam")
    assert_close(shape.rx, np.sin(np.pi * shape.at / 2), 1e-3)


def test_shear_strain_lowers_the_frequencies_unless_neglected():
    tree, bending = span(PINNED, section="soft"), hertz(WAVES[:3])
    expected = bending / np.sqrt(1 + EI * (WAVES[:3] / L) ** 2 / (G * 6e-4))
    assert_frequencies(in_plane(tree, modes=3), expected)
    assert_frequencies(in_plane(tree, modes=3, neglect=["shear"]), bending)


def test_a_wedge_has_kirchhoffs_frequency():
    sections = {name: SECTIONS["deep"] | {"depth": depth} for name, depth in (("root", 0.4), ("tip", 4e-5))}
    tree = span(CANTILEVER, section=[[0, "root"], [1, "tip"]]) | {"sections": sections}
    root = brentq(lambda z: jv(1, z) * iv(2, z) + jv(2, z) * iv(1, z), 4, 5) / 2
    assert_frequencies(in_plane(tree, neglect=["shear"]), hertz([root], E * 0.4**2 / 12, WEIGHT / GRAVITY))


@pytest.mark.parametrize(("supports", "factor"), [(PINNED, 2.2667), (CLAMPED, 4.3844)])
def test_an_inextensible_semicircle(supports, factor):
    """The factors are from Henrych, The Dynamics of Arches and Frames."""
    found = in_plane(span(supports, axis=circle(L / 2)), neglect=["axial"])
    assert_frequencies(found, hertz([factor**0.5], length=L / 2))


def test_a_ring_in_and_out_of_its_plane():
    """Hoppe's and Michell's formulas. Soft springs stand in for none, and give the first six modes."""
    radius, n = 40.0, np.array([2, 2, 3, 3])
    halves = {"top": member("A", "B", axis=circle(radius)), "bottom": member("A", "B", axis=circle(-radius))}
    soft = {"springs": dict.fromkeys(("ux", "uy", "uz", "rx"), 1e-4) | {"rx": 0.1}}
    ring = frame({"A": [0, 0, 0], "B": [2 * radius, 0, 0]}, halves, {"A": soft, "B": soft})
    modes = modal(ring, modes=14).modes[6:]
    for kind, stiffness, term in (("in-plane", EI, 1), ("lateral", EIZ, EIZ / GJ)):
        expected = hertz(np.sqrt(n * (n**2 - 1) / np.sqrt(n**2 + term)), stiffness, length=radius)
        assert [mode.frequency for mode in modes if mode.kind == kind] == pytest.approx(expected, rel=1e-3)


def test_effective_masses_and_shapes_of_a_cantilever():
    found = in_plane(span(CANTILEVER), modes=4, neglect=["axial"])
    shares = [mode.mass_share_z for mode in found.modes]
    assert shares == pytest.approx([0.6131, 0.1883, 0.0647, 0.0331], abs=1e-4)
    assert [mode.mass_share_x + mode.mass_share_y for mode in found.modes] == [0] * 4
    assert found.modes[0].displacement("B")[2] == pytest.approx(1)
    assert found.modes[0].along("beam", 3).uz[1] == pytest.approx(0.33952, abs=1e-4)


def test_equal_modes_are_parted_by_direction():
    tree = span(CANTILEVER, end=(0, 0, L), roll=30) | {"sections": {"plain": PLAIN | {"Iz": IY}}}
    found = modal(tree, modes=4)
    assert_frequencies(found, hertz(np.repeat(FREE_END[:2], 2)))
    assert [mode.kind for mode in found.modes] == ["in-plane", "lateral"] * 2
    assert_close([[m.mass_share_x, m.mass_share_y] for m in found.modes[:2]], 0.6131 * np.eye(2), 1e-3)


def test_none_of_many_equal_modes_is_missed():
    nodes = {f"{end}{i}": [3 * i, 0, z] for i in range(5) for end, z in (("A", 0), ("B", L))}
    members = {f"m{i}": member(f"A{i}", f"B{i}") for i in range(5)}
    found = in_plane(frame(nodes, members, {f"A{i}": "fixed" for i in range(5)}), modes=6)
    assert_frequencies(found, hertz([FREE_END[0]] * 5 + [FREE_END[1]]))
    assert [mode.mass_share_x for mode in found.modes[:5]] == pytest.approx([0.6131, 0, 0, 0, 0], abs=1e-3)


@pytest.mark.parametrize("load", [nodal("B", fz=-2 * WEIGHT * A * L), point(1, fz=-2 * WEIGHT * A * L)])
def test_a_tip_mass_equal_to_the_beams(load):
    def equation(b):
        return 1 + np.cos(b) * np.cosh(b) + b * (np.cos(b) * np.sinh(b) - np.sin(b) * np.cosh(b))

    found = in_plane(span(CANTILEVER, load), modes=2, mass={"load": 0.5})
    assert_frequencies(found, hertz([brentq(equation, 1, 2), brentq(equation, 3.5, 4.5)]))


def test_self_weight_in_a_mass_case_counts_once():
    tree = span(PINNED, line(fz=-3 * WEIGHT * A), {"type": "self_weight"})
    assert_frequencies(in_plane(tree, mass={"load": 1}), hertz([np.pi], mass=4 * MASS))


@pytest.mark.parametrize("way", ["node", "member", "rigid", "offset"])
@pytest.mark.parametrize("divisions", [None, 40])
def test_a_mass_on_an_arm_above_a_weightless_cantilever(way, divisions):
    arm, weight = 2.0, 50.0
    load = {
        "node": nodal("B", fz=-weight, offset=[0, 0, arm]),
        "member": point(1, fz=-weight, offset={"z": arm}),
        "rigid": point(0.5, "arm", fz=-weight),
        "offset": nodal("B", fz=-weight),
    }[way]
    tree = span(CANTILEVER, load, divisions=divisions, offset={"z": -arm} if way == "offset" else None)
    if way == "rigid":
        tree["nodes"]["C"], tree["members"]["arm"] = [L, 0, 2 * arm], member("B", "C", kind="rigid")
    coupled = arm * L**2 / (2 * EI)
    flexibility = np.linalg.eigvalsh([[L / EA + arm**2 * L / EI, coupled], [coupled, L**3 / (3 * EI)]])[::-1]
    found = in_plane(weightless(tree), modes=2, mass={"load": 1})
    assert_frequencies(found, np.sqrt(GRAVITY / (weight * flexibility)) / (2 * np.pi), 1e-6)
    assert sum(mode.mass_share_z for mode in found.modes) == pytest.approx(1)


def test_line_masses_on_each_side_add_inertia_in_twist():
    loads = [line(fz=-20, offset={"y": y}) for y in (-3, 3)]
    found = modal(span(CLAMPED, *loads), mass={"load": 1})
    assert_frequencies(found, [np.sqrt(GJ * GRAVITY / (WEIGHT * (IY + IZ) + 40 * 9)) / (2 * L)])


def test_a_bar_on_a_spring_swings_with_a_third_of_its_mass():
    tree = span({"A": "pinned", "B": {"springs": {"uz": 5.0}}}, kind="truss")
    assert_frequencies(in_plane(tree), [np.sqrt(15 * GRAVITY / (WEIGHT * 1e-3 * L)) / (2 * np.pi)], 1e-9)


def test_a_slack_cable_keeps_its_mass_and_loses_its_stiffness():
    nodes = {"A": [0, 0, 0], "B": [0, 0, L], "C": [0, 0, 2 * L]}
    members = {"low": member("A", "B", kind="cable"), "high": member("B", "C", kind="cable")}
    tree = frame(nodes, members, {"A": "pinned", "B": ["ux"], "C": "pinned"}, [nodal("B", fz=-10)])
    one = np.sqrt(E * GRAVITY / (2 / 3 * WEIGHT * L**2)) / (2 * np.pi)
    assert_frequencies(in_plane(tree, initial="load"), [one], 1e-6)
    assert_frequencies(in_plane(tree), [one * 2**0.5], 1e-6)


def test_the_mass_turns_with_the_loaded_shape():
    """A cantilever that its support has turned through a large angle is the same cantilever."""
    tree = span(CANTILEVER, {"type": "movement", "node": "A", "ry": 1.0})
    found = in_plane(tree, modes=2, initial="load")
    assert_frequencies(found, hertz(FREE_END[:2]))
    assert found.modes[0].mass_share_x == pytest.approx(0.6131 * np.sin(1) ** 2, rel=1e-3)


def test_direction_and_units_do_not_matter():
    def bent(turn):
        keys = {"axis": parabola(2), "up": turn.apply([0, 0, 1]).tolist(), "roll": 20, "divisions": 6}
        taper = [[0, "deep"], [1, "flat"]]
        return span(CANTILEVER, end=turn.apply([L, 0, 0]).tolist(), section=taper, offset={"y": 0.2}, **keys)

    turned = bent(Rotation.from_rotvec([0.3, -1.1, 0.7]))
    assert_frequencies(modal(turned, modes=6), modal(bent(Rotation.identity()), modes=6).frequencies, 1e-7)
    inches = span(PINNED, end=("10 m", 0, 0)) | {
        "units": {"force": "lb", "length": "in"},
        "materials": {"steel": {"E": f"{E} kPa", "unit_weight": f"{WEIGHT} kN/m^3"}},
        "sections": {"plain": {"material": "steel", "A": f"{A} m^2", "Iy": f"{IY} m^4"}},
    }
    assert_frequencies(in_plane(inches), hertz([np.pi]))


def test_the_error_in_bending_falls_with_the_fourth_power():
    errors = [in_plane(span(PINNED, divisions=n)).frequencies[0] / hertz(np.pi) - 1 for n in (4, 8, 16)]
    assert np.divide(errors[:-1], errors[1:]) == pytest.approx(16, rel=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_the_mesh_error_of_a_loaded_space_frame_is_within_the_promise(seed):
    tree = random_frame(seed)
    for each in tree["members"].values():
        each.pop("divisions", None)
    found = modal(tree, modes=4, initial="load")
    for each in tree["members"].values():
        each |= {} if "kind" in each else {"divisions": 64}
    assert_frequencies(found, modal(tree, modes=4, initial="load").frequencies)


def test_becks_column_flutters_at_its_known_load():
    def pushed(factor):
        load = point(1, fx=-factor * EI / L**2, axes="local", follower=True)
        return in_plane(span(CANTILEVER, load), modes=2, initial="load", neglect=["axial"])

    below = pushed(20.0)
    assert not below.proved
    assert "not proved" in below.warnings[-1]
    assert below.frequencies.mean() == pytest.approx(hertz(11.016**0.5), rel=0.01)
    with pytest.raises(intrados.SolveError, match="flutters"):
        pushed(20.1)

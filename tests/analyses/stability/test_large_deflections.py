"""Nonlinear analysis against the exact theory of rods and beam-columns."""

from math import cos, cosh, pi, sin, sqrt, tan

import numpy as np
import pytest
from elastica import cantilever, first_root
from frames import (
    ROLLER,
    SLENDER,
    arc,
    beam,
    column,
    deform,
    frame,
    line,
    member,
    movement,
    nodal,
    point,
    promised,
)
from scipy.spatial.transform import Rotation

from intrados import SolveError

PLACES = np.array([0, 0.13, 0.41, 0.77, 0.95])
VALUES = ["N", "Vy", "Vz", "T", "My", "Mz", "ux", "uy", "uz"]
FOLLOWER = {"axes": "local", "follower": True}
UNEQUAL = SLENDER | {"J": 0.7, "Iy": 2}


@pytest.mark.parametrize(
    ("loads", "theory"),
    [
        ([nodal("B", fz=-10)], {"tip": (0, 0, -10)}),
        ([line(fz=-20)], {"spread": (0, 0, -20)}),
        ([point(1, fz=8, **FOLLOWER)], {"tip": (0, 0, 8), "follower": True}),
        ([line(fz=20, **FOLLOWER)], {"spread": (0, 0, 20), "follower": True}),
        ([nodal("B", fy=2, fz=-4)], {"tip": (0, 2, -4)}),
        ([nodal("B", fz=-3, offset=[0, 0.3, 0.1])], {"tip": (0, 0, -3), "arm": (0, 0.3, 0.1)}),
        ([line(fy=3, fz=-6, offset={"y": 0.1, "z": 0.1})], {"spread": (0, 3, -6), "arm": (0, 0.1, 0.1)}),
        (
            [line(fz=8, offset={"y": 0.2}, **FOLLOWER)],
            {"spread": (0, 0, 8), "arm": (0, 0.2, 0), "follower": True},
        ),
        ([nodal("B", fz=-1, mx=1, mz=0.8)], {"tip": (0, 0, -1), "couple": (1, 0, 0.8)}),
    ],
)
def test_cantilever_follows_kirchhoffs_rod(loads, theory):
    plane = not any(theory.get(key, (0, 0))[1] for key in ("tip", "spread", "arm")) and "couple" not in theory
    result = deform(beam("fixed", None, loads, plane=plane, s=UNEQUAL))
    for name, expected in zip(VALUES, cantilever(PLACES, stiff=(0.7, 2, 1), **theory), strict=True):
        found = [result.value(name, member="m", at=at) for at in PLACES.tolist()]
        assert found == promised(expected, np.abs(expected).max() + 1e-9), name


def test_error_falls_as_the_fourth_power_of_the_elements_length():
    exact = cantilever([1.0], tip=(0, 0, -3))[8, 0]
    models = [beam("fixed", None, [nodal("B", fz=-3)], keys={"divisions": n}) for n in (2, 4, 8)]
    errors = np.abs([deform(model).displacement("B")[2] - exact for model in models])
    assert (errors[:-1] / errors[1:] > 12).all()


@pytest.mark.parametrize("share", [0.3, 0.9, 0.99])
def test_beam_column_under_uniform_load(share):
    """Timoshenko and Gere, Theory of Elastic Stability, 1.5."""
    u, load = pi / 2 * sqrt(share), 1e-4
    result = deform(beam("pinned", ROLLER, [line(fz=-load)], held=[nodal("B", fx=-4 * u * u)]))
    magnified = 2 * (1 / cos(u) - 1) / u**2
    assert result.value("My", member="m", at=0.5) == promised(magnified * load / 8)
    assert result.magnification("My", member="m", at=0.5) == promised(magnified)
    assert result.magnification("ry", node="A") == promised(3 * (tan(u) - u) / u**3)


@pytest.mark.parametrize("u", [1, 10, 100])
def test_tie_under_uniform_load(u):
    """Timoshenko, Strength of Materials II, section 6: the clamping moment lives in a thin end layer."""
    loads = [line(fz=-0.04 * u * u), nodal("B", fx=4 * u * u)]
    model = beam("fixed", ["uz", "ry"], loads, s=SLENDER | {"A": 1e10})
    result = deform(model)
    assert result.value("My", member="m", at=0) == promised(-0.01 * (u / np.tanh(u) - 1))
    assert result.value("My", member="m", at=0.5) == promised(0.01 * (1 - u / np.sinh(u)))


def test_beam_between_fixed_pins_carries_load_as_a_string():
    """The stretch of the bowed axis gives the tension (Timoshenko, Plates and Shells, section 2)."""
    area, load = 1e8, 0.5

    def misfit(u):
        bowing = 5 * np.tanh(u) / u**7 + np.tanh(u) ** 2 / u**6 - 5 / u**6 + 2 / (3 * u**4)
        return load**2 * bowing / 256 - 4 * u * u / area

    u = first_root(misfit, 1, 20)
    result = deform(beam("pinned", "pinned", [line(fz=-load)], s=SLENDER | {"A": area}))
    assert result.reaction("B")[0] == promised(4 * u * u)
    assert result.value("My", member="m", at=0.5) == promised(load * (1 - 1 / cosh(u)) / (4 * u * u))


def test_member_offset_gives_the_secant_formula():
    result = deform(column(force=6, keys={"offset": {"z": 1e-4}}))
    assert result.value("My", member="m", at=0.5) == promised(-6e-4 / cos(sqrt(6) / 2))


def test_neglected_axial_strain_leaves_the_inextensible_elastica():
    model = beam("fixed", None, [nodal("B", fz=-5)], s=SLENDER | {"A": 20, "Asz": 10})
    found = deform(model, neglect=["axial", "shear"]).displacement("B")[:3]
    assert found == promised(cantilever([1.0], tip=(0, 0, -5))[6:, 0])


@pytest.mark.parametrize("turns", [0.5, 1, 2.3])
@pytest.mark.parametrize("cause", ["moment", "rotation", "heat"])
def test_roll_up_keeps_count_of_its_turns(turns, cause):
    angle = 2 * pi * turns
    loads = {
        "moment": nodal("B", my=angle),
        "rotation": movement("B", ry=angle),
        "heat": {"type": "temperature", "gradient_z": 1e5 * angle},
    }
    shape = deform(beam("fixed", ["ry"] if cause == "rotation" else None, [loads[cause]])).along("m", 24)
    assert shape.ry == promised(angle * shape.s, angle)
    assert shape.ux == promised(np.sin(angle * shape.s) / angle - shape.s, 1)
    assert shape.uz == promised((np.cos(angle * shape.s) - 1) / angle, 2 / angle)
    assert shape.My == promised(0 * shape.s - angle * (cause != "heat"), angle)


def test_arch_is_bent_straight():
    result = deform(arc(pi, "fixed", None, [nodal("B", my=-1)]))
    assert result.displacement("B") == promised([-2, 0, pi, 0, -pi, 0], 2)


def test_end_moment_winds_a_helix():
    """With equal stiffnesses the sections turn steadily about the moment's axis (Love, section 270)."""
    moment = np.array([2.0, 4.0, 0.0])
    angle = np.linalg.norm(moment)
    axis, along = moment / angle, np.array([1, 0, 0])
    across = along - axis[0] * axis
    tip = axis[0] * axis + (sin(angle) * across + (1 - cos(angle)) * np.cross(axis, along)) / angle
    result = deform(beam("fixed", None, [nodal("B", mx=2, my=4)], plane=False))
    assert result.displacement("B")[:3] == promised(tip - along, 1)
    assert result.displacement("B")[3:] == promised(moment, angle)


@pytest.mark.parametrize("spin", [(0, 7, 0), (1, -2, 1.5)])
def test_turning_the_support_carries_the_arch_round_without_force(spin):
    turn = movement("A", **dict(zip(("rx", "ry", "rz"), spin, strict=True)), uz=3)
    result = deform(arc(pi, "fixed", None, [turn], plane=False))
    tip = Rotation.from_rotvec(spin).apply([2, 0, 0]) + np.array([-2, 0, 3])
    assert result.displacement("B") == pytest.approx([*tip, *spin], abs=1e-6)
    assert result.reaction("A") == pytest.approx(np.zeros(6), abs=1e-5)


@pytest.mark.parametrize("plane", [True, False])
def test_rigid_bar_swings_far_on_a_rotational_spring(plane):
    support = {"fix": ["ux", "uy", "uz", "rx", "rz"], "springs": {"ry": 1}}
    result = deform(beam(support, None, [nodal("B", fz=-5)], keys={"kind": "rigid"}, plane=plane))
    angle = first_root(lambda a: a - 5 * cos(a), 0, 2)
    assert result.displacement("B") == pytest.approx([cos(angle) - 1, 0, -sin(angle), 0, angle, 0], abs=1e-7)
    assert result.reaction("A")[4] == pytest.approx(-angle)


def test_rotational_spring_winds_past_half_a_turn():
    support = {"fix": ["ux", "uz"], "springs": {"ry": 0.01}}
    result = deform(beam(support, None, [nodal("B", my=0.04)]))
    assert result.displacement("A")[4] == promised(4)


@pytest.mark.parametrize("plane", [True, False])
def test_crank_folds_a_hinge(plane):
    model = beam("fixed", ["uy", "uz"], [movement("A", ry=-1.3)], keys={"hinges": [0.5]}, plane=plane)
    result = deform(model)
    assert result.displacement("B") == pytest.approx([cos(1.3) - 1, 0, 0, 0, 1.3, 0], abs=1e-6)
    assert result.value("ry", member="m", at=0.5, side="before") == pytest.approx(-1.3)


def test_hinge_turns_more_than_half_a_turn():
    nodes = {"A": [0, 0, 0], "B": [1, 0, 0], "C": [2, 0, 0]}
    members = {"m": member("A", "B"), "arm": member("B", "C", release={"start": ["My"]})}
    result = deform(frame(nodes, members, {"A": "fixed", "C": ["ry"]}, [movement("C", ry=7)]))
    assert result.displacement("C")[[0, 2]] == pytest.approx([cos(7) - 1, -sin(7)], abs=1e-6)


def test_end_slides_far_along_a_skewed_support():
    """A bar from the origin to a slide at 45 degrees, pulled along it."""
    slide, force = {"fix": ["uz"], "skew": {"y": -45}}, 1.0
    model = beam("pinned", slide, [nodal("B", fx=force, fz=force)], keys={"kind": "truss"}, s={"A": 1})
    shift = first_root(lambda d: (1 - 1 / np.hypot(1 + d, d)) * (1 + 2 * d) - 2 * force, 0, 5)
    assert deform(model).displacement("B")[:3] == pytest.approx([shift, 0, shift])


def test_zero_load_moves_nothing():
    result = deform(beam("fixed", None, [nodal("B", fz=0)]))
    assert not result.displacement("B").any()
    with pytest.raises(SolveError, match="no magnification"):
        result.magnification("uz", node="B")


@pytest.mark.parametrize("force", [1e-6, 1e-12])
def test_slight_load_gives_the_first_order_answer(force):
    """Castigliano, for a quarter circle with a load across the radius at its free end."""
    load = nodal("B", fx=force / sqrt(2), fz=force / sqrt(2))
    shift = deform(arc(pi / 2, "fixed", None, [load])).displacement("B")
    assert (shift[0] + shift[2]) / sqrt(2) / force == promised(pi / 4)

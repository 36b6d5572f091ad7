"""Earth and fill on plates, against statics."""

import math

import numpy as np
import pytest

import intrados
from intrados.model import REACTIONS

SOIL = {"type": "earth", "members": ["plate"], "unit_weight": 18, "friction": 30}  # K = 1/3
FILL = {"type": "fill", "members": ["plate"], "unit_weight": 20}
WALL = [[0, 0, 0], [0, 4, 0], [0, 4, 6], [0, 0, 6]]
LEVEL = [[-5, 0, 0], [5, 0, 0], [5, 4, 0], [-5, 4, 0]]


def built(corners, load, held="AB", **plate):
    plate = {"nodes": list("ABCD"), "material": "m", "thickness": 0.4, "divisions": 4} | plate
    return {
        "units": {"force": "kN", "length": "m"},
        "materials": {"m": {"E": 3e7, "nu": 0.2}},
        "nodes": dict(zip("ABCD", corners, strict=True)),
        "plates": {"plate": plate | {"edges": {held: "fixed"}}},
        "cases": {"soil": {"loads": [load]}},
        "analyses": {"first": {"type": "linear"}},
        "outputs": {
            key: {"analysis": "first", "plate": "plate", "edge": held, "value": key} for key in REACTIONS
        },
    }


def resultant(*given, **plate):
    """About the middle of the one edge that is held."""
    return -np.array(list(intrados.run(intrados.load(built(*given, **plate))).outputs.values()))


def refusal(tree):
    with pytest.raises(intrados.ModelError) as caught:
        intrados.run(intrados.load(tree))
    (fault,) = caught.value.faults
    return str(fault)


@pytest.mark.parametrize("surface", [8, 6, 3.7])
@pytest.mark.parametrize("corners", [WALL, [WALL[i] for i in (1, 0, 3, 2)]], ids=["front", "back"])
def test_a_wall_takes_rankines_thrust_with_its_surcharge(corners, surface):
    height, top = min(surface, 6), surface + 0.5
    force = 4 * 6 * (top * height - height**2 / 2)
    moment = 4 * 6 * (top * height**2 / 2 - height**3 / 3)
    found = resultant(corners, SOIL | {"surface": surface, "surcharge": 9, "toward": "-x"})
    assert found == pytest.approx([-force, 0, 0, 0, -moment, 0], rel=2e-3, abs=1e-6)


def test_the_pressure_is_square_to_a_skew_wall_and_follows_the_slope():
    wall = [[0, 0, 0], [3, 4, 0], [3, 4, 6], [0, 0, 6]]
    cos, sin = math.cos(math.radians(20)), math.sin(math.radians(20))
    root = math.sqrt(cos**2 - 0.75)
    force = 5 * 18 * cos * (cos - root) / (cos + root) * 6**2 / 2
    found = resultant(wall, SOIL | {"surface": 6, "slope": 20, "toward": "+x"})
    assert found[:3] == pytest.approx(force * np.array([0.8 * cos, -0.6 * cos, -sin]))


def test_earth_presses_inward_on_both_sides_of_a_barrel():
    """The right springing is the higher, so what the left side takes below it is left over."""
    corners = [[-5, 0, 0], [5, 3, 2], [5, 7, 2], [-5, 4, 0]]
    arch = {"axis": {"shape": "parabola", "rise": 3}, "divisions": [32, 2]}
    found = resultant(corners, SOIL | {"surface": 6}, "DA", **arch)
    assert found[:3] == pytest.approx([4 * 6 * (6**2 - 4**2) / 2, 0, 0], rel=2e-3, abs=1e-6)


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (1, 0, 3, 2)], ids=["up", "down"])
def test_fill_is_measured_to_the_upper_face(order):
    offset = 0.3 if order[0] == 0 else -0.3
    found = resultant([LEVEL[i] for i in order], FILL | {"surface": 2}, offset=offset)
    assert found[2] == pytest.approx(-20 * 40 * (2 - 0.3 - 0.2))


@pytest.mark.parametrize(
    ("rise", "surface"), [(5, 7), (5, 4), (8, 9)], ids=["covered", "crown bare", "horseshoe"]
)
def test_fill_on_a_thin_barrel_weighs_what_lies_over_it(rise, surface):
    radius = (25 + rise**2) / (2 * rise)
    x = np.linspace(-radius, radius, 20001)
    cover = (surface - (rise - radius) - np.sqrt((radius**2 - x**2).clip(0))).clip(0)
    arch = {"axis": {"shape": "circle", "rise": rise}, "divisions": [32, 1], "thickness": 0.2, "offset": -0.1}
    found = resultant(LEVEL, FILL | {"surface": surface}, "DA", **arch)
    assert found[2] == pytest.approx(-20 * 4 * np.trapezoid(cover, x), rel=2e-3)


@pytest.mark.parametrize(
    ("corners", "load", "words"),
    [
        (WALL, SOIL | {"surface": 6, "toward": "x", "width": 4}, "width: has no effect on a plate"),
        (WALL, SOIL | {"surface": 6}, 'toward: plate "plate" is not one frame or arch'),
        (WALL, SOIL | {"surface": 6, "toward": "y"}, 'toward: plate "plate" runs along Y'),
        (WALL, SOIL | {"surface": 0, "toward": "x"}, "has no height below Z = 0"),
        (LEVEL, SOIL | {"surface": 3, "toward": "x"}, "has no height below Z = 3"),
        (WALL, FILL | {"surface": 9}, "surface: no fill lies between"),
        (LEVEL, FILL | {"surface": 0.1}, "surface: no fill lies between"),
    ],
)
def test_faults(corners, load, words):
    assert words in refusal(built(corners, load))


@pytest.mark.parametrize(
    ("members", "words"),
    [(["beam"], "width: this key is required on members"), (["beam", "plate"], "has both")],
)
def test_members_need_a_width_and_a_load_of_their_own(members, words):
    tree = built(LEVEL, FILL | {"surface": 2, "members": members})
    tree["sections"] = {"s": {"material": "m", "shape": "rectangle", "width": 0.3, "depth": 0.5}}
    assert words in refusal(tree | {"members": {"beam": {"nodes": ["C", "D"], "section": "s"}}})

"""Published frames, against separate stiffness-method programs run on the same data."""

import numpy as np
import pytest
from builders import example_file
from frame_samples import E, described, respond

import intrados

EARTH = 0.03 * 11.5**2 / 2


def example(name):
    return intrados.load(example_file(name)).to_dict() | {"outputs": {}}


@pytest.mark.parametrize(
    ("neglect", "figures"),
    [
        (
            ["axial", "shear"],
            {"dead": (6817, -95437, 12216), "earth": (-5094, 11858, -2598), "warm": (68.2, -955, -1305)},
        ),
        (
            ["shear"],
            {"dead": (6810, -95345, 12342), "earth": (-5096, 11893, -2550), "warm": (68.2, -955, -1304)},
        ),
    ],
)
def test_the_wellington_frame(neglect, figures):
    """Thrust, and the moments at the knee and the crown, from 112 straight elements."""
    tree = example("wellington-frame") | {"analyses": {"first": {"type": "linear", "neglect": neglect}}}
    first = intrados.run(intrados.load(tree))["first"]
    for case, (thrust, *moments) in figures.items():
        assert first[case].value("fx", node="left_footing") == pytest.approx(thrust, rel=0.002)
        found = [first[case].value("My", member="deck1", at=at) for at in (0, 0.5)]
        assert found == pytest.approx(moments, rel=0.01)
    assert first["spread"].value("fx", node="left_footing") == pytest.approx(-383, rel=0.002)


def hodges(response, earth=0.0, width=1):
    """Deck thrust, the extra force along the abutment, and the moments about X and the vertical."""
    fx, fy, _, mx, _, mz = response.reaction("left_footing") / width
    return np.array([fx + earth, -fy - fx - earth, mx, mz])


def skew_frame(footings, **tables):
    tree = example("chowdiah-skew-frame") | tables
    tree["bridge"]["footings"] = footings
    return intrados.run(intrados.load(tree))["first"]


def test_the_skew_frame_on_hinges():
    """From 72 straight elements along the skew."""
    first = skew_frame("hinged")
    assert hodges(first["dead"]) == pytest.approx([0.599, 0.0263, 0.040, -0.211], abs=0.003)
    assert hodges(first["live"])[:3] == pytest.approx([0.563, 0.0368, 0.198], abs=0.003)
    assert hodges(first["earth"], EARTH)[:3] == pytest.approx([0.714, -0.001, 7.757], rel=0.002, abs=0.001)
    assert hodges(first["warm"]) == pytest.approx([0.154, 0.819, 10.86, -6.55], rel=0.004)


@pytest.mark.parametrize(
    ("footings", "supports", "extra"),
    [
        ("rocking", {}, [0.0233, 0.0219, 0.0025]),
        ("pinned", {"right_footing": "hinged"}, [0.02, 0.0188, 0.0021]),
    ],
)
def test_the_skew_frame_on_freer_footings(footings, supports, extra):
    """The source's third condition frees only one footing about the vertical."""
    first = skew_frame(footings, supports=supports)
    assert [hodges(first[case])[1] for case in ("dead", "live", "warm")] == pytest.approx(extra, abs=2e-4)
    assert hodges(first["warm"])[0] == pytest.approx(0.064, abs=5e-4)


def test_pinned_footings_react_only_in_the_plane_of_the_frame():
    first = skew_frame("pinned")
    for case in ("dead", "warm"):
        assert hodges(first[case])[1:] == pytest.approx([0, 0, 0], abs=1e-7)
        assert first[case].value("mx", node="right_footing") == pytest.approx(0, abs=1e-7)


def test_the_skew_frame_as_a_grillage():
    """Against another grillage and a shell model, 16 ft wide. Where they differ, ours lies between."""
    bridge = {"type": "frame", "span": 16, "height": 10, "rise": 1, "skew": -45, "width": 16, "strips": 8}
    bridge |= {"material": "concrete", "legs": {"depth": [[0.4, 1.75], [0.4, 2], [0.8, 2], [0.8, 2.5]]}}
    bridge |= {"deck": {"depth": [[0.125, 2.5], [0.125, 1.4], [0.375, 1.4], [0.375, 1]]}}
    dead = [
        {"type": "point", "member": f"deck{i}", "at": at, "fz": -2 * weight}
        for i in range(1, 9)
        for at, weight in ((0.25, 1.15), (0.5, 0.892), (0.75, 1.15))
    ]
    earth = [{"type": "earth", "members": ["legs"], "surface": 11.5, "width": 2, "fluid": 0.03}]
    earth += [
        {"type": "nodal", "node": f"{side}_knee{i}", "fx": sign * 0.03 * 1.5**2}
        for i in range(1, 9)
        for side, sign in (("left", 1), ("right", -1))
    ]
    weighed, pressed = (respond(described(bridge, *loads), "shear")[1] for loads in (dead, earth))
    thrust, extra, rocking, _ = hodges(weighed, width=16)
    assert thrust == pytest.approx(0.601, rel=0.02)
    assert -0.138 < extra < -0.061
    assert -1.65 < rocking < -0.70
    assert hodges(pressed, EARTH, 16)[[0, 2]] == pytest.approx([0.709, 7.22], rel=0.03)
    growth = 6.5e-6 * 45 * 16 * 288_000 / E
    warm = {"type": "movement", "node": "right_footing", "ux": -growth, "uy": growth}
    found = hodges(respond(described(bridge, warm), "shear")[1], width=16)
    assert found[:3] == pytest.approx([0.110, 0.99, 12.5], rel=0.1)

"""A polygon's properties, against closed forms and sectionproperties, and the polygons that are refused."""

import numpy as np
import pytest
from builders import CANTILEVER, E, L, nodal, span
from drawn_sections import DRAWN, arc, channel, differences, ours, outline, rectangle, with_section

import intrados
from intrados.sections import polygon

SQUARE, ANGLE = rectangle(2, 2), [(y / 1000, z / 1000) for y, z in DRAWN["angle"][0]]


@pytest.mark.parametrize("name", ["angle", "solid", "two cells"])
def test_it_agrees_with_sectionproperties(name):
    """Its coarse mesh is what limits the agreement."""
    found = differences(DRAWN[name], elements=200)
    assert found == pytest.approx(dict.fromkeys(found, 0), abs=0.01)


@pytest.mark.parametrize("ratio", [1, 3, 200])
def test_a_rectangle_has_the_series_of_saint_venant(ratio):
    n = np.arange(1, 200, 2)
    x = np.minimum(n * np.pi * ratio / 2, 100)
    torsion = ratio / 3 - 64 / np.pi**5 * (np.tanh(x) / n**5).sum()
    stress = 1 - 8 / np.pi**2 * (1 / (n**2 * np.cosh(x))).sum()
    found = ours(rectangle(1, ratio, 7, -3))
    assert [found[key] for key in ("A", "Iy", "Iz")] == pytest.approx(
        [ratio, ratio**3 / 12, ratio / 12], rel=1e-12
    )
    assert [found[key] for key in ("J", "Asy", "Asz")] == pytest.approx(
        [torsion, *[ratio / 1.2] * 2], rel=5e-4
    )
    assert found["Wt"] == pytest.approx(torsion / stress, rel=5e-3)
    assert found["centroid"] == pytest.approx(ratio / 2)


def test_an_equilateral_triangle_has_its_closed_forms():
    found, root = ours([(0, 0), (1, 0), (0.5, 3**0.5 / 2)]), 3**0.5
    assert [found["J"], found["Iw"]] == pytest.approx([root / 80, root / 40320], rel=2e-4)
    assert found["Wt"] == pytest.approx(1 / 20, rel=5e-3)


def test_a_thin_channel_has_the_constants_of_vlasov():
    h, b, t = 200.0, 100.0, 0.5
    found = ours(channel(h + t, b + t / 2, t))
    behind, centroid = 3 * b**2 / (6 * b + h), b**2 / (2 * b + h)
    assert found["J"] == pytest.approx((2 * b + h) * t**3 / 3, rel=2e-3)
    assert found["shear_y"] == pytest.approx(-behind - centroid, rel=1e-3)
    assert found["Iw"] == pytest.approx(t * b**3 * h**2 / 12 * (3 * b + 2 * h) / (6 * b + h), rel=1e-3)
    assert found["Wt"] == pytest.approx(found["J"] / t, rel=0.1)
    # Along a flange omega grows as y z does, and along the web it is that of a pole behind it.
    tip, heel = (b - centroid, h / 2, (b - behind) * h / 2), (-centroid, h / 2, -behind * h / 2)
    named = np.array([tip, heel, tip, heel]) * [[1, 1, 1], [1, 1, 1], [1, -1, -1], [1, -1, -1]]
    assert found["corners"][:4] == pytest.approx(named, rel=0.015)
    assert found["corners"][4] == pytest.approx(found["corners"][:2].mean(axis=0))


def test_a_thin_box_has_the_constants_of_thin_walled_theory():
    b, h, t = 400.0, 200.0, 1.0
    found = ours(rectangle(b + t, h + t), rectangle(b - t, h - t))
    unlike = ((b - h) / (b + h)) ** 2
    assert found["J"] == pytest.approx(2 * t * (b * h) ** 2 / (b + h), rel=3e-3)
    assert found["Iw"] == pytest.approx(t * (b * h) ** 2 * (b + h) / 24 * unlike, rel=0.015)
    assert found["Wt"] == pytest.approx(2 * b * h * t, rel=0.03)
    # The shear flow of warping is the running integral of omega round the wall, less its mean.
    s = np.linspace(0, b + h, 60001)
    omega = np.interp(s, [0, b, b + h], np.array([-1, 1, -1]) * b * h / 4 * (b - h) / (b + h))
    flow, step = np.cumsum(omega * t) * s[1], 2 * s[1]
    shear = (np.sum(omega**2) * t * step) ** 2 / (np.sum((flow - flow.mean()) ** 2) / t * step)
    assert found["effective"] == pytest.approx(shear / (shear + found["J"]), rel=0.02)


def test_a_slit_tube_has_its_shear_centre_a_diameter_away():
    found = ours(arc(1.01, 90, gap=0.002) + arc(0.99, 90, gap=0.002)[::-1])
    assert found["shear_y"] == pytest.approx(-2, rel=2e-3)
    assert found["Iw"] == pytest.approx(0.02 * (2 * np.pi**3 / 3 - 4 * np.pi), rel=5e-3)


def test_a_hole_that_nearly_touches_still_closes_the_section():
    """J falls as material is taken away, and a neck of any width keeps much of a closed section's."""
    wide, narrow = (
        ours(rectangle(1, 1), [(0, neck - 0.5), (0.3, 0), (-0.3, 0)])["J"] for neck in (1e-2, 3e-5)
    )
    cut = [(0.001, -0.5), *rectangle(1, 1)[1:], (-0.5, -0.5), (-0.001, -0.5), (-0.3, 0), (0.3, 0)]
    assert wide > narrow > ours(cut)["J"]


def test_a_circle_hardly_warps():
    found = ours(arc(1, 200))
    assert found["J"] == pytest.approx(np.pi / 2, rel=1e-3)
    # The stress at a held end is omega sqrt(effective E / (G J Iw)) for a unit torque; the shear is 1 / Wt.
    normal = np.abs(found["corners"][:, 2]).max() * np.sqrt(
        2.6 * found["effective"] / found["J"] / found["Iw"]
    )
    assert normal < 0.05 / found["Wt"]


def test_symmetry_gives_exact_zeros():
    found = ours(*DRAWN["box with cantilevers"])
    assert [found[key] for key in ("Iyz", "shear_y", "beta_z")] == [0, 0, 0]
    assert found["shear_z"] < 0


def test_origin_sense_and_unit_do_not_matter():
    rings = DRAWN["two cells"]
    first, moved = (
        ours(*rings),
        ours(*[[(y / 1e3 + 50, z / 1e3 - 9) for y, z in ring[::-1]] for ring in rings]),
    )
    for key, power in {"A": 2, "Asz": 2, "J": 4, "Iw": 6, "shear_y": 1, "beta_z": 1, "centroid": 1}.items():
        assert moved[key] * 1e3**power == pytest.approx(first[key], rel=2e-3)


def test_a_plane_beam_bends_as_the_same_rectangle_does():
    def drop(section):
        tree = span(CANTILEVER, nodal("B", fz=-1), section="it") | {"plane": "xz"}
        tree["sections"] = {"it": {"material": "steel", **section}}
        tree["analyses"] = {"first": {"type": "linear", "neglect": ["shear"]}}
        tree["outputs"] = {"tip": {"value": "uz", "node": "B", "analysis": "first", "load": "load"}}
        return intrados.run(intrados.load(tree)).outputs["tip"]

    assert drop({"shape": "polygon", "points": rectangle(0.2, 0.5)}) == pytest.approx(
        -4 * L**3 / (E * 0.2 * 0.5**3)
    )


def test_an_answer_that_does_not_settle_is_refused(monkeypatch):
    monkeypatch.setattr(polygon, "_MOST_TRIANGLES", 50)
    with pytest.raises(
        intrados.SolveError, match=r"polygon of 4 points that starts at \[-0.5, -0.75\] has walls"
    ):
        outline(rectangle(1, 1.5))


@pytest.mark.parametrize(
    ("rings", "fault"),
    [
        ([SQUARE[:2]], "points: needs three points"),
        ([SQUARE, []], "holes[1]: needs three points"),
        ([arc(1, 1001)], "points: 1001 points"),
        ([[*SQUARE, SQUARE[0]]], "points[5]: repeats point 1, or nearly; remove it, as the last"),
        ([[(1, 1)] * 3], "points[2]: repeats point 1"),
        ([[(0, 0), (1, 1), (3, 3)]], "points: has no area"),
        (
            [[(0, 0), (1, 1), (1, 0), (0, 1)]],
            "points: the side from point 3 to point 4 crosses the side from point 1",
        ),
        ([[(0, 0), (2, 0), (2, 1), (1, 0), (0, 1)]], "points[4]: touches the side from point 1 to point 2;"),
        ([[(0, 0), (2, 0), (1, 0), (0, 1)]], "points[3]: touches the side from point 1 to point 2;"),
        (
            [SQUARE, rectangle(1, 1, 0.5)],
            "holes[1][2]: touches the side from point 2 to point 3 of the outline",
        ),
        ([SQUARE, rectangle(1, 1, 1)], "holes[1]: the side from point 1 to point 2 crosses"),
        ([SQUARE, rectangle(1, 1, 5)], "holes[1]: lies outside the outline"),
        ([SQUARE, rectangle(5, 5)], "holes[1]: lies outside the outline"),
        ([SQUARE, rectangle(1, 1), rectangle(0.5, 0.5)], "holes[2]: lies inside hole 1"),
        ([SQUARE, rectangle(1, 0.2), rectangle(0.2, 1)], "of hole 1; leave material"),
    ],
)
def test_a_polygon_that_is_not_one_piece_is_refused(rings, fault):
    with pytest.raises(intrados.ModelError) as caught:
        outline(*rings)
    assert len(caught.value.faults) == 1
    assert fault in str(caught.value)


def test_a_beam_in_a_plane_needs_principal_axes():
    tree, found = with_section(shape="polygon", points=ANGLE), ours(ANGLE)
    angle = abs(np.degrees(np.arctan(2 * found["Iyz"] / (found["Iy"] - found["Iz"]))) / 2)
    with pytest.raises(
        intrados.ModelError, match=f'axes lie {angle:.3g} degrees off y and z, so the beam "beam"'
    ):
        intrados.load(tree | {"plane": "xz"})
    tree["members"]["beam"]["kind"] = "truss"
    assert intrados.load(tree | {"plane": "xz"}).warnings == ()


def test_a_polygon_in_millimetres_is_doubted():
    (warning,) = intrados.load(with_section(shape="polygon", points=DRAWN["angle"][0])).warnings
    assert "points: 150 m is far more than the whole structure" in warning

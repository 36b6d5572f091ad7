"""Section properties against sectionproperties and published sections, and the refusal of impossible ones."""

import numpy as np
import pytest
from builders import CANTILEVER, PLAIN, WEIGHT, E, L, nodal, solve, span, value
from meshed_sections import FAMILIES, errors, flanged, meshed, model_with, our_outline, ours, sample

import intrados
from intrados.sections import section_properties, shapes

RECTANGLE = {"shape": "rectangle", "width": 0.4, "depth": 1.0}
PLATE_BOX = flanged("plate_box", 0.5, 0.02, 0.01, web_spacing=0.4)


def bars(*layers, **keys):
    listed = [dict(zip(("face", "area", "cover"), layer, strict=True)) for layer in layers]
    return {"reinforcement": {"layers": listed} | (keys or {"modular_ratio": 8})}


# The error allowed in J, in Asz, and in all that concerns warping.
LIMITS = {
    "thin": (0.02, 0.03, 0.02),
    "rolled": (0.02, 0.03, 0.02),
    "thick": (0.03, 0.03, 0.1),
    "deck": (0.07, 0.07, 0.1),
}


def assert_near_a_mesh(section, weight, elements):
    """The mesh draws an arc as straight sides."""
    torsion, shear, warping = LIMITS[weight]
    exact = 2e-5 if any(key.endswith("radius") for key in section) else 1e-9
    limits = dict.fromkeys(("A", "Iy", "Iz", "centroid", "corners"), exact)
    limits |= {"J": torsion, "Asy": 0.05, "Asz": shear}
    for key, error in errors(section, elements).items():
        assert abs(error) < limits.get(key, warping), key


@pytest.mark.parametrize("family", FAMILIES)
def test_plated_shapes_agree_with_a_mesh(family):
    weight = family.split()[0]
    assert_near_a_mesh(sample(family, 5), weight, 100 if weight == "rolled" else 300)


@pytest.mark.parametrize(
    "section",
    [
        flanged("I", 46, 5.2, 3.8, depth=80, root_radius=5),
        flanged("I", 310, 39, 21, depth=340, root_radius=27),
        flanged("I", 0.2, 0.02, 0.015, bottom_width=0.8, bottom_flange=0.06),
        flanged("T", 10, 0.25, 4, depth=0.9),
    ],
    ids=["IPE 80", "HEM 300", "very unequal I", "deck"],
)
def test_warping_of_the_ends_of_the_range_agrees_with_a_mesh(section):
    assert_near_a_mesh(section, "deck" if section["shape"] == "T" else "thin", 100)


def test_thin_walls_warp_by_vlasovs_theory():
    t, w, b = 2e-5, 1e-5, 0.4
    channel = our_outline(flanged("channel", b, t, w))
    pole, centroid = 3 * b * b * t / (6 * b * t + w), b * b * t / (2 * b * t + w)
    constant = t * b**3 / 12 * (3 * b * t + 2 * w) / (6 * b * t + w)
    assert (channel.warping.shear_y, channel.warping.Iw / constant) == pytest.approx(
        (-pole - centroid, 1), rel=1e-3
    )
    assert channel.corners[:4, 2] == pytest.approx(np.array([b - pole, -pole, pole - b, pole]) / 2, rel=1e-3)
    unequal = our_outline(flanged("I", b, t, w, bottom_width=2 * b))
    found = unequal.warping
    assert (found.top_share, found.flange_spacing) == pytest.approx((1 / 9, 1 - t))
    assert (unequal.centroid + found.shear_z, found.Iw / unequal.Iz) == pytest.approx(
        (1 / 9, 8 / 81), rel=1e-3
    )
    assert unequal.corners[:4, 2] == pytest.approx(b * np.array([4, -4, -1, 1]) / 9, rel=1e-3)
    tee = our_outline(flanged("T", b, t, w))
    assert tee.warping.Iw / ((b * t) ** 3 / 144 + w**3 / 36) == pytest.approx(1, rel=1e-3)
    assert tee.centroid + tee.warping.shear_z == pytest.approx(1, rel=1e-3)


def test_symmetry_is_exact():
    found = our_outline(sample("rolled I", 1)).warping
    assert [found.shear_y, found.shear_z, found.beta_y, found.beta_z] == [0] * 4


def test_a_box_rounded_all_over_is_a_tube():
    radii = {"corner_radius": np.array(0.5), "inner_radius": np.array(0.48)}
    found, tube = shapes.box(*np.array([1, 1, 0.02, 0.02]), 1, **radii), shapes.tube(*np.array([1, 0.02]))
    assert (found.A, found.Iy, found.Iz) == pytest.approx((tube.A, tube.Iy, tube.Iz), rel=1e-12)
    assert (found.J, found.Wt) == pytest.approx((tube.J, tube.Wt), rel=0.02)


@pytest.mark.parametrize("shape", ["I", "T", "channel", "box"])
def test_extreme_sizes_give_positive_properties(shape):
    draw = np.random.default_rng(0).uniform

    def share():
        return 1 / (1 + 10 ** draw(-5, 5, 2000))

    depth, width = np.ones(2000), 10 ** draw(-3, 3, 2000)
    flange, web = share() / (1 if shape == "T" else 2), width * share() / (2 if shape == "box" else 1)
    if shape == "box":
        inner = share() * np.minimum(0.5 - flange, width / 2 - web)
        outer = share() * (inner + np.minimum(flange, web))
        found = shapes.box(depth, width, flange, web, 1, outer, inner)
    else:
        bottom = (web / share(), share() / 2) if shape == "I" else ()
        room = np.minimum(
            np.minimum(width, bottom[0] if bottom else width) - web,
            1 - flange - (bottom[1] if bottom else flange * (shape != "T")),
        )
        found = shapes.BY_SIZES[shape](depth, width, flange, web, *bottom, share() * room / 2)
        assert np.isfinite(found.warping).all()
        assert np.isfinite(found.corners).all()
        assert (found.warping.Iw > 0).all()
    assert (np.array(found[:7]) > 0).all()


@pytest.mark.parametrize(
    "section",
    [RECTANGLE, {"shape": "circle", "diameter": 1}, {"shape": "tube", "diameter": 1, "thickness": 0.15}],
)
def test_exact_shapes_agree_with_a_mesh(section):
    """The mesh draws a circle with 128 sides."""
    found = ours(section)
    for key, exact in meshed(section).items():
        assert getattr(found, key) == pytest.approx(exact, rel=1e-3), key


@pytest.mark.parametrize(("ratio", "coefficient"), [(1, 0.208), (2, 0.246), (3, 0.267), (10, 0.312)])
def test_torsional_stress_in_rectangles_is_saint_venants(ratio, coefficient):
    assert ours(RECTANGLE | {"width": ratio}).Wt / ratio == pytest.approx(coefficient, abs=5e-4)


def test_torsional_stress_in_thin_walls():
    assert ours(flanged("box", 0.5, 2e-4, 1e-4)).Wt == pytest.approx(2 * 0.5 * 1e-4, rel=2e-3)
    assert ours(flanged("I", 0.5, 2e-4, 1e-4)).Wt == pytest.approx((8e-12 + 1e-12) / 3 / 2e-4, rel=2e-3)


def test_nettletons_steel_boxes():
    """In inches, printed to slide-rule accuracy.

    He lumps stiffeners on the webs for Iz, and cuts section B's diaphragm 1.4 in short.
    """
    box = {"shape": "plate_box", "width": 34, "web_spacing": 32}
    flats = {"count": 2, "width": 7, "thickness": 0.75}
    first = box | {"depth": 92.5, "flange": 1.25, "web": 0.75, "stiffeners": flats}
    a = ours(first)
    assert (a.A, a.Iy, a.Iy / a.top) == pytest.approx((241, 272_700, 5896), rel=1e-3)
    assert a.Iy == pytest.approx(
        1.5 * 90**3 / 12 + 85 * (45.625**2 + 1.25**2 / 12) + 21 * (15**2 + 0.75**2 / 12)
    )
    assert a.J / meshed(first, 300)["J"] == pytest.approx(1, rel=5e-3)
    assert 1 < a.J / 115_800 < 1.01  # his thin-wall formula leaves out the corners and the plates' own twist
    assert a.Iz + 21 * (16**2 - 12.125**2 - 7**2 / 12) == pytest.approx(48_100, rel=1e-3)
    flats = {"count": 2, "width": 4, "thickness": 0.375}
    b = ours(box | {"depth": 91, "flange": 1.5, "web": 0.625, "stiffeners": flats, "diaphragm": 0.5})
    assert (b.A - 1.375 / 2, b.Iy, b.Iy / b.top) == pytest.approx((233, 278_200, 6110), rel=1e-3)


@pytest.mark.parametrize(("depth", "inertia"), [(5.77, 213.6), (7.03, 341.8), (9.73, 737.8)])
def test_nettletons_concrete_box(depth, inertia):
    steel = bars(("top", 0.214, 1 / 3), ("bottom", 0.214, 1 / 3), ("sides", 0.11, 0.2))
    found = ours(flanged("box", 20, 8 / 12, 10 / 12, cells=2, depth=depth, **steel))
    gross = 2.5 * depth + 23.333
    assert (found.A, found.Iy, found.weight) == pytest.approx(
        (gross + 7 * 0.538, inertia, WEIGHT * gross), rel=1e-3
    )


@pytest.mark.parametrize(("depth", "inertia"), [(2.53, 1.71), (3.26, 3.53), (1.88, 0.72), (1.5, 0.37)])
def test_geislers_strip(depth, inertia):
    faces = [(face, 1.5 / 144, 0.2) for face in ("top", "bottom")]
    found = ours(
        RECTANGLE | {"width": 1, "depth": depth} | bars(*faces, modular_ratio=15, deduct_concrete=False)
    )
    assert found.Iy == pytest.approx(inertia, abs=0.01)
    assert found.Iy == pytest.approx(depth**3 / 12 + 0.3125 * (depth / 2 - 0.2) ** 2)


def test_bars_on_one_face_move_the_centroid():
    tree = model_with(RECTANGLE | bars(("bottom", 0.01, 0.1), material="bar"))
    tree["materials"]["bar"] = {"E": 6 * E}
    found, centroid = section_properties(intrados.load(tree), "it"), (0.4 * 0.5 + 0.05 * 0.1) / 0.45
    inertia = 0.4 / 3 + 0.05 * 0.1**2 - 0.45 * centroid**2
    assert (found.bottom, found.Iy, found.kern_top) == pytest.approx(
        (centroid, inertia, inertia / 0.45 / centroid)
    )


def test_a_ring_of_bars():
    found = ours({"shape": "circle", "diameter": 1} | bars(("around", 0.01, 0.1)))
    assert (found.Iy, found.Iz) == pytest.approx([np.pi / 64 + 0.07 * 0.4**2 / 2] * 2)


def test_what_a_section_was_not_given_is_none():
    found = ours(PLAIN)
    assert (found.Iy, found.Asz, found.top, found.kern_top, found.Wt) == (PLAIN["Iy"], None, None, None, None)


def tapered(first, last):
    sections = {"first": first | {"material": "steel"}, "last": last | {"material": "steel"}}
    return span(CANTILEVER, nodal("B", my=1.0), section=[[0, "first"], [1, "last"]]) | {"sections": sections}


@pytest.mark.parametrize("family", FAMILIES)
def test_a_taper_bends_as_its_sections_do(family):
    section = sample(family, 5) | (
        {} if "plate" in family or "channel" in family else bars(("top", 1e-3, 0.01))
    )
    twists = ["warping"] * ("channel" in family)  # its line of shear centres is skew, so My would twist it
    places, weights = np.polynomial.legendre.leggauss(10)
    flexibility = sum(
        w / ours(section | {"depth": 1.5 + x / 2}).Iy / (0.75 + x / 4)
        for x, w in zip(places, weights, strict=True)
    )
    response = solve(tapered(section | {"factors": {"Iy": 0.5}}, section | {"depth": 2}), *twists)
    assert value(response, "ry", 1) == pytest.approx(flexibility * L / 2 / E, rel=1e-7)


@pytest.mark.parametrize(
    ("section", "key"),
    [
        ({"shape": "tube", "diameter": 1, "thickness": 0.5}, "thickness"),
        (flanged("I", 0.3, 0.5, 0.01), "flange"),
        (flanged("I", 0.3, 0.3, 0.01, bottom_flange=0.7), "flange"),
        (flanged("I", 0.3, 0.1, 0.1, bottom_width=0.05), "web"),
        (flanged("T", 0.3, 0.1, 0.4), "web"),
        (flanged("box", 1, 0.1, 0.3, cells=3), "web"),
        (PLATE_BOX | {"web_spacing": 0.5}, "web_spacing"),
        (PLATE_BOX | {"diaphragm": 0.6}, "diaphragm"),
        (PLATE_BOX | {"stiffeners": {"count": 2, "width": 0.2, "thickness": 0.01}}, "stiffeners.width"),
        (
            PLATE_BOX | {"diaphragm": 0.01, "stiffeners": {"count": 1, "width": 0.1, "thickness": 0.01}},
            "stiffeners.count",
        ),
        (RECTANGLE | bars(("top", 0.01, 50)), "reinforcement.layers[1].cover"),
        (RECTANGLE | bars(("around", 0.01, 0.05)), "reinforcement.layers[1].face"),
        (RECTANGLE | bars(("top", 1200, 0.05)), "reinforcement.layers"),
        (RECTANGLE | bars(("top", 0.01, 0.05), material="steel"), "reinforcement.material"),
        (RECTANGLE | bars(("top", 0.01, 0.05), deduct_concrete=False), "reinforcement"),
        (PLAIN | {"top": 0.2}, "bottom"),
        (PLAIN | {"top": 0.2, "depth": 0.4}, "depth"),
        (PLAIN | {"factors": {"Asz": 0.5}}, "factors.Asz"),
    ],
)
def test_an_impossible_section_is_refused_by_its_key(section, key):
    with pytest.raises(intrados.ModelError) as caught:
        ours(section)
    assert f"sections.it.{key}:" in str(caught.value)


@pytest.mark.parametrize(
    ("first", "change"),
    [
        (flanged("box", 2, 0.1, 0.1), {"cells": 2}),
        (PLATE_BOX, {"diaphragm": 0.01}),
        (RECTANGLE, bars(("top", 0.01, 0.05))),
        (PLAIN, {"depth": 1}),
    ],
)
def test_stations_must_be_made_alike(first, change):
    with pytest.raises(intrados.ModelError, match='"first" and "last" differ in'):
        intrados.load(tapered(first, first | change))


def test_fibres_that_cannot_hold_the_inertia_are_warned_of():
    assert not intrados.load(model_with(PLAIN | {"depth": 0.3})).warnings
    assert "sections.it.depth" in intrados.load(model_with(PLAIN | {"depth": 0.15})).warnings[0]

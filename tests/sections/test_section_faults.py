"""Round corners, fills and warping keys that cannot be, and the real sections that must pass."""

import numpy as np
import pytest
from drawn_sections import DRAWN, arc, channel, mirrored, ours, rectangle, with_section

import intrados

PLATES = {"depth": 0.4, "width": 0.2, "flange": 0.02, "web": 0.01}
BOX, TUBE = {"shape": "box", **PLATES}, {"shape": "tube", "diameter": 0.5, "thickness": 0.01}
BARS = {"modular_ratio": 7, "layers": [{"face": "around", "area": 1e-4, "cover": 0.005}]}
HEB = {"A": 149e-4, "Iy": 25170e-8, "Iz": 8563e-8, "J": 185e-8, "Iw": 1.688e-6}
PLAIN = {key: size for key, size in HEB.items() if key != "Iw"}
CORNERS = {"top_left": 211, "top_right": -211, "bottom_left": -211, "bottom_right": 211}
REAL = DRAWN | {
    "T": [mirrored([(5, 0), (5, 190), (100, 190), (100, 200)])],
    "thin angle": [[(0, 0), (100, 0), (100, 1), (1, 1), (1, 100), (0, 100)]],
    "cross": [mirrored([(2, -50), (2, -2), (50, -2), (50, 2), (2, 2), (2, 50)])],
    "lipped channel": [
        [(z, y) for y, z in mirrored([(100, 0), (100, 75), (80, 75), (80, 73), (98, 73), (98, 2)])]
    ],
    "slit tube": [arc(1, 40, gap=0.05) + arc(0.95, 40, gap=0.05)[::-1]],
    "deep girder": [mirrored([(200, 0), (200, 20), (6, 20), (6, 2980), (200, 2980), (200, 3000)])],
    "square box": [rectangle(100, 100), rectangle(96, 96)],
    "trough": [[(z, y) for y, z in channel(300, 500, 20)]],
    "wide trough": [[(z, y) for y, z in channel(6000, 1500, 250)]],
    "slab": [rectangle(12, 0.3)],
}


def load(section, end=None):
    tree = with_section(**section)
    tree["materials"] |= {
        "concrete": {"E": 3e7, "nu": 0.2, "unit_weight": 24},
        "weightless": {"E": 3e7, "nu": 0.2},
        "shearless": {"E": 3e7, "unit_weight": 24},
    }
    if end:
        tree["sections"]["end"] = {"material": "steel", **end}
        tree["members"]["beam"]["section"] = [[0, "it"], [1, "end"]]
    return intrados.load(tree)


def fault_of(section, end=None):
    with pytest.raises(intrados.ModelError) as caught:
        load(section, end)
    (fault,) = caught.value.faults
    return str(fault)


@pytest.mark.parametrize(
    ("section", "fault"),
    [
        (
            {"shape": "I", **PLATES, "root_radius": 0.1},
            "root_radius: is 0.1, but can be at most the flange's",
        ),
        ({"shape": "I", **PLATES, "bottom_width": 0.05, "root_radius": 0.03}, "which is 0.02"),
        (
            {"shape": "T", **PLATES, "depth": 0.05, "root_radius": 0.04},
            "the height of the web, which is 0.03",
        ),
        ({"shape": "channel", **PLATES, "root_radius": 0.185}, "between the flanges, which is 0.18"),
        (
            {"shape": "channel", **PLATES, "flange": 0.2},
            "flange: is 0.2, but must be less than half the depth",
        ),
        ({"shape": "channel", **PLATES, "web": 0.2}, "web: is 0.2, but must be less than the width"),
        (BOX | {"corner_radius": 0.11}, "corner_radius: is 0.11, but can be at most half the shorter side"),
        (BOX | {"inner_radius": 0.095}, "inner_radius: is 0.095, but can be at most"),
        (BOX | {"corner_radius": 0.06, "inner_radius": 0}, "inner_radius: leaves the corners less than half"),
        (BOX | {"cells": 2, "corner_radius": 0.02}, "corner_radius: only a box of one cell"),
        (BOX | {"factors": {"Iw": 0.5}}, "factors.Iw: has no effect, as a box"),
        (TUBE | {"fill": "concret"}, 'did you mean "concrete"?'),
        (TUBE | {"fill": "steel"}, "is at least as stiff as the wall's"),
        (
            TUBE | {"fill": "concrete", "reinforcement": BARS},
            "fill: a filled section cannot have reinforcement",
        ),
        (TUBE | {"fill": "weightless"}, 'fill: "weightless" has no unit_weight'),
        (TUBE | {"fill": "shearless"}, "materials.shearless: needs G or nu"),
        (PLAIN | {"shear_centre": {"y": 0.1}}, "shear_centre: has no effect without Iw"),
        (PLAIN | {"beta_y": 0}, "beta_y: has no effect without Iw"),
        (PLAIN | {"beta_z": 0.1}, "beta_z: has no effect without Iw"),
        (PLAIN | {"Wn": 0.02}, "Wn: has no effect"),
        (PLAIN | {"Iw": 0, "factors": {"Iw": 2}}, "factors.Iw: has no effect"),
        *((HEB | {"Iw": 1.688e-6 * slip}, "is too large for this A") for slip in (1e3, 1e6, 1e12, 1e18)),
        *((HEB | {"Iw": 1.688e-6 / slip}, "is too small for an open") for slip in (1e6, 1e12, 1e18)),
        (HEB | {"shear_centre": {"y": 41}}, "shear_centre.y: 41 is too far out"),
        (HEB | {"depth": 0.3, "shear_centre": {"z": 1}}, "shear_centre.z: 1 is too far out"),
        (HEB | {"beta_y": -35}, "beta_y: -35 is too large"),
        (HEB | {"Wn": 211}, "Wn: 211 cannot belong"),
        (HEB | {"Wn": 0.002}, "Wn: 0.002 cannot belong"),
        (HEB | {"Wn": CORNERS}, "Wn: 211 cannot belong"),
        (HEB | {"Wn": 0.021, "beta_y": 0.1}, "Wn: one figure suits only a doubly symmetric I"),
    ],
)
def test_what_cannot_be_is_refused(section, fault):
    assert fault in fault_of(section)


@pytest.mark.parametrize(
    ("first", "last", "fault"),
    [
        (HEB, PLAIN, "having Iw"),
        (HEB, HEB | {"Wn": 0.021}, "having Wn"),
        (TUBE, TUBE | {"fill": "concrete"}, "their fill"),
        (
            *({"shape": "polygon", "points": rectangle(1, depth)} for depth in (1, 2)),
            "a polygon cannot taper",
        ),
    ],
)
def test_the_stations_of_a_taper_agree(first, last, fault):
    assert fault in fault_of(first, last)


@pytest.mark.parametrize(
    ("section", "warning"),
    [
        (HEB | {"Iw": 1.688e-9}, "Iw: 1.688e-09 looks too small"),
        (HEB | {"Iw": 3e-5}, "Iw: 3e-05 looks too large"),
        (HEB | {"J": 1e-8, "Iw": 1.688e-9}, "Iw: 1.688e-09 is far too small for an I"),
        (HEB | {"shear_centre": {"z": 0.15}}, "beta_y: is taken as 0"),
        (
            HEB | {"shear_centre": {"z": 0.08}, "beta_y": 0.17},
            "beta_y: 0.17 has the sign of the shear centre's z",
        ),
    ],
)
def test_what_is_doubtful_draws_a_warning(section, warning):
    (found,) = load(section).warnings
    assert warning in found


@pytest.mark.parametrize(
    "section",
    [
        HEB | {"Wn": 0.0211, "factors": {"Iw": 0.5}},
        PLAIN | {"Iw": 0, "shear_centre": {"y": -0.1}},
        BOX | {"corner_radius": 0.1},
        BOX | {"corner_radius": 0.02, "inner_radius": 0, "fill": "concrete"},
        {"shape": "I", **PLATES, "root_radius": 0.095},
    ],
)
def test_the_limiting_cases_pass(section):
    assert load(section).warnings == ()


@pytest.mark.parametrize("name", REAL)
def test_a_real_section_passes_and_its_slips_do_not(name):
    found = ours(*REAL[name])
    unit = float(found["levels"][-1])
    inertias, axes = np.linalg.eigh([[found["Iz"], found["Iyz"]], [found["Iyz"], found["Iy"]]])
    y, z = axes.T @ [found["shear_y"], found["shear_z"]] / unit
    beta_z, beta_y = axes.T @ [found["beta_z"], found["beta_y"]] / unit
    section = {"A": found["A"] / unit**2, "J": found["J"] / unit**4, "Iw": found["Iw"] / unit**6}
    section |= {"Iz": inertias[0] / unit**4, "Iy": inertias[1] / unit**4, "beta_y": beta_y, "beta_z": beta_z}
    section["shear_centre"] = {"y": y, "z": z}
    assert load(section).warnings == ()
    assert "is too large" in fault_of(section | {"Iw": 1e6 * section["Iw"]})
    if abs(z) > 0.01:
        assert "shear_centre.z" in fault_of(section | {"shear_centre": {"y": y, "z": 1000 * z}})
        assert "beta_y" in fault_of(section | {"beta_y": 1000 * beta_y})

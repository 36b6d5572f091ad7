"""Bimoments and the stresses of open sections, against Vlasov's closed forms and statics."""

import csv
import json
import math
from dataclasses import astuple

import numpy as np
import pytest
from builders import CANTILEVER, PLAIN, SIMPLE, E, G, line, nodal, parabola, point, run, solve, span, value

import intrados
from intrados.analyses.runner import ready
from intrados.output.document import document
from intrados.output.tables import tables
from intrados.sections import section_properties

CORNERS = [f"stress_{face}_{hand}" for face in ("top", "bottom") for hand in ("left", "right")]
FORKS = SIMPLE | {"B": ["uy", "uz", "rx"]}
GIRDER = {"shape": "I", "depth": 0.51, "width": 0.25, "flange": 0.01, "web": 0.006}
CHANNEL = {"shape": "channel", "depth": 0.302, "width": 0.101, "flange": 0.002, "web": 0.002}
ANGLE = [[0, 0], [0.1, 0], [0.1, 0.02], [0.02, 0.02], [0.02, 0.2], [0, 0.2]]
W10X49 = {"A": 14.4, "Iy": 272.0, "Iz": 93.4, "J": 1.39, "Iw": 2070.0, "depth": 9.98, "width": 10.0}


def beam(section, *loads, supports=CANTILEVER, length=2.0, **keys):
    tree = span(supports, *loads, end=(length, 0, 0), section="it", **keys)
    return tree | {"sections": {"it": {"material": "steel", **section}}}


def design_guide(**keys):
    """Example 5.1 of AISC Design Guide 9, with its torque alone."""
    tree = beam(W10X49 | keys, point(0.5, mx=90), supports=FORKS, length=180)
    steel = {"E": 29000.0, "G": 11200.0}
    return tree | {"units": {"force": "kip", "length": "in"}, "materials": {"steel": steel}}


def asking(tree, name, **analysis):
    output = {"analysis": "it", "member": "beam", "at": 0.5, "value": name}
    return tree | {"analyses": {"it": {"type": "linear"} | analysis}, "outputs": {"out": output}}


def test_the_design_guide_example():
    response, decay = solve(design_guide(Wn=23.6, Wt=1.39 / 0.56)), math.sqrt(29000 * 2070 / (11200 * 1.39))
    assert value(response, "B", 0.5) == pytest.approx(45 * decay * math.tanh(90 / decay))
    assert value(response, "stress_warping", 0.5) == pytest.approx(28.53, abs=0.005)
    assert [value(response, name, 0.5) / 28.53 for name in CORNERS] == pytest.approx([-1, 1, 1, -1], 2e-4)
    assert response.extremes("beam", "stress_max")[2:] == pytest.approx((28.53, 0.5), abs=0.005)
    assert response.extremes("beam", "stress_min")[:2] == pytest.approx((-28.53, 0.5), abs=0.005)
    diagram = response.along("beam")
    uniform = 45 * (1 - 1 / math.cosh(90 / decay))
    assert (diagram.Tsv[0], diagram.Tw[0]) == pytest.approx((uniform, 45 - uniform))
    assert diagram.stress_torsion[0] == pytest.approx(uniform * 0.56 / 1.39)
    assert np.abs(diagram.stress_top).max() < 1e-9


def test_a_flange_bends_as_a_cantilever_under_its_share_of_the_torque():
    """With next to no J, a torque about +x pushes the top flange towards -y, and stretches its +y edge."""
    response = solve(beam(GIRDER | {"factors": {"J": 1e-9}}, nodal("B", mx=1.0)))
    stress = (1.0 / 0.5) * 2.0 / (0.01 * 0.25**2 / 6)
    found = [value(response, name, 0) for name in CORNERS]
    assert found == pytest.approx(stress * np.array([1, -1, -1, 1]), rel=0.025)
    # A flange also warps across its thickness, which takes 2% from the outer face and gives it to the inner.
    assert (found[0] - value(response, "stress_warping", 0)) / 2 == pytest.approx(stress, rel=0.002)


def test_a_channel_loaded_through_its_centroid():
    """Thin walls: omega is h (b - e) / 2 at the tips and h e / 2 at the heels, with e = 3 b^2 / (6 b + h)."""
    b, h, t = 0.1, 0.3, 0.002
    e, heel = 3 * b**2 / (6 * b + h), b**2 / (2 * b + h)
    iw, iy = t * b**3 * h**2 * (3 * b + 2 * h) / (12 * (6 * b + h)), t * h**2 * (6 * b + h) / 12
    response = solve(beam(CHANNEL | {"factors": {"J": 1e-9}}, nodal("B", fz=-1.0)))
    # The load twists the top towards +y, which shortens the top flange's tip.
    bending, warping = 2.0 * (h + t) / 2 / iy, 2.0 * (e + heel) * h / 2 / iw
    top = np.array([bending - warping * (b - e), bending + warping * e])
    assert [value(response, name, 0) for name in CORNERS] == pytest.approx([*top, *-top], rel=0.03)


def test_a_channel_bent_about_its_weak_axis_in_a_plane_model():
    tree = beam(CHANNEL, nodal("B", fz=-1.0), roll=90) | {"plane": "xz"}
    response, it = solve(tree), section_properties(intrados.load(tree), "it")
    heel = (0.302 * 0.002 * 0.001 + 2 * 0.099 * 0.002 * 0.0515) / it.A
    found = sorted(abs(value(response, name, 0)) for name in ("stress_max", "stress_min"))
    assert found == pytest.approx([2 * heel / it.Iz, 2 * (0.101 - heel) / it.Iz])


def _angle():
    """Its corners from the centroid, and the matrix of Iz, Iyz and Iy, from its two rectangles."""
    sizes, middles = np.array([[0.1, 0.02], [0.02, 0.18]]), np.array([[0.05, 0.01], [0.01, 0.11]])
    areas = sizes.prod(axis=1)
    centroid = areas @ middles / areas.sum()
    arms = middles - centroid
    return ANGLE - centroid, (arms.T * areas) @ arms + np.diag(areas @ sizes**2 / 12), areas.sum()


def test_an_angle_bends_about_its_principal_axes():
    corners, inertia, area = _angle()
    response = solve(
        beam({"shape": "polygon", "points": ANGLE}, nodal("B", fx=5.0, my=2.0, mz=1.0)), "warping"
    )
    expected = 5 / area + corners @ np.linalg.solve(inertia, [-1.0, 2.0])
    assert value(response, "stress_max", 0.5) == pytest.approx(expected.max())
    assert response.extremes("beam", "stress_min").min == pytest.approx(expected.min())
    assert value(response, "stress_bottom_left", 0.5) == pytest.approx(expected[1])


@pytest.mark.parametrize("kern", ["kern_top", "kern_bottom"])
def test_a_thrust_at_a_kern_point_of_an_angle_just_causes_no_tension(kern):
    section = {"shape": "polygon", "points": ANGLE}
    z = getattr(solve(beam(section, nodal("B", fx=-1.0))).along("beam"), kern)[0]
    response = solve(beam(section, nodal("B", fx=-1.0, offset=[0, 0, z])), "warping")
    assert value(response, "stress_max", 0.5) == pytest.approx(0, abs=1e-6)


@pytest.mark.parametrize("keys", [{"bottom_width": 0.1}, {"shape": "T"}])
@pytest.mark.parametrize("fz", [-3.0, 0.02, 3.0])
def test_without_warping_an_open_section_has_the_stresses_of_plain_bending(keys, fz):
    tree = beam(GIRDER | keys, nodal("B", fx=-9.0, fy=1.0, fz=fz, mx=0.1))
    response, it = solve(tree, "warping"), section_properties(intrados.load(tree), "it")
    half, flange = keys.get("bottom_width", 0.006) / 2, 0.01 * ("bottom_width" in keys)
    levels = [(0.125, it.top), (0.125, it.top - 0.01), (half, flange - it.bottom), (half, -it.bottom)]
    every = [-9 / it.A - 2 * fz * z / it.Iy + s * 2 * y / it.Iz for y, z in levels for s in (1, -1)]
    found = [value(response, name, 0) for name in ("stress_max", "stress_min", "B", "Tsv", "stress_torsion")]
    assert found == pytest.approx([max(every), min(every), 0, 0.1, 0.1 / it.Wt])


def test_bars_move_the_centroid_from_which_the_shear_centre_and_the_corners_are_measured():
    tee = {"shape": "T", "depth": 1.0, "width": 1.2, "flange": 0.2, "web": 0.3}
    bars = {"modular_ratio": 8, "layers": [{"face": "bottom", "area": 0.01, "cover": 0.1}]}
    trees = [beam(one, nodal("B", my=1.0)) for one in (tee, tee | {"reinforcement": bars})]
    plain, it = (section_properties(intrados.load(tree), "it") for tree in trees)
    assert it.bottom + it.shear_centre.z == pytest.approx(plain.bottom + plain.shear_centre.z)
    third = 0.07 * (0.1 - it.bottom) * (0.3**2 / 12 + (0.1 - it.bottom) ** 2)
    for width, levels in ((0.3, [0, 0.8]), (1.2, [0.8, 1])):
        z = np.array(levels) - it.bottom
        third += np.diff(width**3 * z**2 / 24 + width * z**4 / 4)[0]
    assert it.beta_y == pytest.approx(third / it.Iy - 2 * it.shear_centre.z)
    assert value(solve(trees[1]), "stress_max", 0.5) == pytest.approx(it.top / it.Iy)


def test_a_section_by_properties_gives_back_its_warping_constants():
    given = PLAIN | {"Iw": 1e-6, "shear_centre": {"z": 0.05}, "beta_y": -0.1}
    it = section_properties(intrados.load(beam(given)), "it")
    assert (it.Iw, astuple(it.shear_centre), it.beta_y, it.beta_z, it.Iyz) == (1e-6, (0, 0.05), -0.1, 0, 0)
    assert section_properties(intrados.load(beam(PLAIN)), "it").Iw is None


def test_panels_follow_an_iw_that_grows_from_nothing():
    sections = {"a": PLAIN | {"Iw": 0.0}, "b": PLAIN | {"Iw": 1e-6, "shear_centre": {"z": -0.01}}}
    tree = span(CANTILEVER, section=[[0, "a"], [1, "b"]]) | {"sections": sections}
    breaks = np.unique(ready(intrados.load(tree)).members.tapers[0].breaks)
    assert breaks[1] < 0.01
    assert (breaks[4:] / breaks[3:-1]).max() < 2


@pytest.mark.parametrize(
    ("tree", "name", "words"),
    [
        (beam(PLAIN, line(fz=-1)), "B", "does not warp.*add Iw"),
        (beam({"shape": "circle", "diameter": 0.1}, line(fz=-1)), "Tw", "does not warp.*ask for T"),
        (beam(GIRDER, line(fz=-1)) | {"plane": "xz"}, "B", "plane model"),
        (beam(GIRDER, line(fx=1), kind="truss"), "Tsv", "carries only N"),
        (design_guide(), "stress_max", "add Wn"),
        (design_guide(), "stress_top_left", "add Wn"),
        (design_guide(), "stress_warping", "add Wn"),
    ],
)
def test_a_value_that_the_member_lacks_is_refused(tree, name, words):
    with pytest.raises(intrados.ModelError, match=words):
        intrados.load(asking(tree, name))


@pytest.mark.parametrize(("keys", "stress"), [({"Wn": 23.6}, 28.53), ({}, 2502.5 / math.sqrt(2070 * 14.4))])
def test_the_warning_of_overstress_counts_the_bimoment(keys, stress):
    """Without Wn, it takes the root mean square of omega."""
    tree = asking(design_guide(**keys), "B")
    for strength, count in ((stress / 1.55, 1), (stress / 1.45, 0)):
        tree["materials"]["steel"]["yield_stress"] = strength
        warnings = [one for one in run(tree).warnings if "times the strength" in one]
        assert len(warnings) == count
        assert all(f"{stress:.4g}" in one and "at 0.5" in one for one in warnings)


def test_tables_and_exports_show_the_bimoment_only_where_there_is_one(tmp_path):
    result, plain = (run(asking(design_guide(Wn=23.6), "B", neglect=one)) for one in ([], ["warping"]))
    (table,) = (one for one in tables(result, full=True) if one.title.startswith("Warping"))
    assert table.columns[2] == "B [kip·in²]"
    assert table.rows[0][2:4] == [pytest.approx(2502.52, abs=0.01), "0.500"]
    assert not any(one.title.startswith("Warping") for one in tables(plain, full=True))
    intrados.export(result, tmp_path / "forces.csv", table="forces")
    with (tmp_path / "forces.csv").open(encoding="utf-8-sig") as stream:
        assert max(float(row["B [kip·in²]"]) for row in csv.DictReader(stream)) == pytest.approx(2502.52)
    closed = run(asking(beam(PLAIN | {"depth": 0.4, "width": 0.3}, point(0.5, mx=1)), "T"))
    assert '"B": {"min"' in json.dumps(document(result, full=True))
    assert '"Tsv"' not in json.dumps(document(closed, full=True))


def test_an_influence_line_of_the_warping_stress():
    """A load beside the web is a torque, and the midspan bimoment is a sinh(x / a) / (2 cosh(L / 2 a))."""
    tree = beam(PLAIN | {"J": 2e-6, "Iw": 4e-6, "Wn": 0.03}, supports=FORKS, length=10.0)
    tree["analyses"] = {"lines": {"type": "influence", "lane": {"members": ["beam"], "y": 0.5}}}
    decay = math.sqrt(E * 4e-6 / (G * 2e-6))
    output = {"analysis": "lines", "member": "beam", "at": 0.5, "unit_load": {"member": "beam", "at": 0.3}}
    tree["outputs"] = {name: output | {"value": name} for name in ("B", "stress_warping")}
    bimoment = -0.5 * decay * math.sinh(3 / decay) / (2 * math.cosh(5 / decay))
    assert run(tree).outputs == pytest.approx({"B": bimoment, "stress_warping": bimoment * 0.03 / 4e-6}, 1e-3)


def test_wind_sees_the_true_outline_of_a_polygon():
    triangle = {"shape": "polygon", "points": [[0, 0], [0.3, 0], [0, 0.4]]}
    wind = {"type": "wind", "members": ["beam"], "pressure": 1.0}
    seen = np.ptp(np.array(triangle["points"]) @ [math.sin(math.radians(30)), math.cos(math.radians(30))])
    assert solve(beam(triangle, wind, roll=30)).reaction("A")[1] == pytest.approx(-2 * seen)


def test_a_solid_polygon_keeps_its_torsion_stress_where_warping_is_held():
    """Saint-Venant's stress in a rectangle of 2 to 1 is T / (0.246 b t^2)."""
    solid = {"shape": "polygon", "points": [[0, 0], [0.2, 0], [0.2, 0.4], [0, 0.4]]}
    response = solve(beam(solid, nodal("B", mx=1.0)))
    assert value(response, "Tsv", 0) == pytest.approx(0, abs=1e-6)
    assert value(response, "stress_torsion", 0) == pytest.approx(1 / (0.246 * 0.4 * 0.2**2), rel=0.01)


def test_the_secant_law_keeps_the_stresses_and_the_kern_of_an_angle_in_step():
    section = {"shape": "polygon", "points": ANGLE}
    tree = beam(section, nodal("B", my=2.0, mz=1.0), axis=parabola(0.5), vary="secant")
    diagram, (corners, inertia, area) = solve(tree, "warping").along("beam"), _angle()
    scale = np.array([1, 2**0.25])  # the slope at the root is 1, so Iy grows by the root of 2
    gradients = corners @ np.linalg.inv(inertia * np.outer(scale, scale))
    assert diagram.stress_max[0] == pytest.approx((gradients @ [-diagram.Mz[0], -diagram.My[0]]).max())
    assert diagram.kern_top[0] == pytest.approx(-1 / (area * gradients[:, 1].min()))

import numpy as np
import pytest
from builders import (
    CANTILEVER,
    CLAMPED,
    EI,
    SIMPLE,
    L,
    assert_close,
    circle,
    frame,
    member,
    nodal,
    on,
    parabola,
    point,
    random_frame,
    run,
    span,
)
from traffic_models import FORCES, HINGED, continuous, grillage, lines, moving, ordinates

X = np.array([0.0, 0.7, 2.9, 3.1, 5.0, 8.3, 10.0])


def along(result, value, stations=X, **place):
    return result.line(value, stations=stations, **place).value


@pytest.mark.parametrize("divisions", [{}, {"divisions": 1}, {"divisions": 7}])
def test_simple_span(divisions):
    found, here = lines(span(SIMPLE, section="deep", **divisions)), {"member": "beam", "at": 0.3}
    moment = np.minimum(0.7 * X, 0.3 * (L - X))
    assert_close(along(found, "fz", node="A"), 1 - X / L)
    assert_close(along(found, "My", **here), moment)
    assert_close(along(found, "Vz", **here), (X > 3) - X / L)
    assert_close(along(found, "stress_bottom", **here), moment * 6 / (0.2 * 0.45**2))


def test_deflection_and_slope():
    found, near = lines(span(SIMPLE)), np.minimum(X, L - X)
    assert_close(along(found, "uz", member="beam", at=0.5), -near * (3 * L**2 - 4 * near**2) / (48 * EI))
    assert_close(along(found, "ry", node="A"), X * (L - X) * (2 * L - X) / (6 * L * EI))


def test_two_spans():
    found = lines(continuous(10, 10))
    assert_close(along(found, "My", member="beam", at=0.5), -X * (100 - X**2) / 400)
    assert_close(along(found, "fz", 20 - X, node="P0"), X * (300 - X**2) / 2000)


def test_cantilever_propped_by_a_spring():
    assert_close(along(lines(span(CANTILEVER)), "my", node="A"), -X)
    found = lines(span(CANTILEVER | {"B": {"springs": {"uz": 500.0}}}))
    assert_close(along(found, "fz", node="B"), X**2 * (3 * L - X) / (6 * EI) / (L**3 / (3 * EI) + 1 / 500))


def test_roller_on_a_slope():
    tree = span({"A": "hinged", "B": {"fix": ["uz"], "skew": {"y": 30}}}) | {"plane": "xz"}
    assert_close(along(lines(tree), "fx", node="B"), X / L * np.tan(np.radians(30)))


def test_parabolic_arches():
    k, keys = X / L, {"axis": parabola(2), "vary": "secant"}
    hinged, fixed = (lines(span(ends, **keys), neglect=["axial"]) for ends in (HINGED, CLAMPED))
    assert_close(along(hinged, "fx", node="A"), 5 * L / 16 * (k - 2 * k**3 + k**4))
    assert_close(along(fixed, "fx", node="A"), 15 * L / 8 * k**2 * (1 - k) ** 2)
    assert_close(along(fixed, "My", member="beam", at=0), L / 2 * k * (1 - k) ** 2 * (5 * k - 2))


def test_semicircle():
    tree, x = span(HINGED, axis=circle(5)), np.append(X, [1e-5, 1e-3, 9.9999])
    assert_close(along(lines(tree, neglect=["axial"]), "fx", x, node="A"), x * (L - x) / 25 / np.pi)
    pull = moving(tree, {"uniform": 1}, neglect=["axial"]).extreme("fx", "max", node="A")
    assert pull.value == pytest.approx(2 * L / (3 * np.pi), rel=1e-7)


def test_whole_line_has_both_sides_of_a_jump():
    found = lines(span(SIMPLE, axis=parabola(1e-9))).line("Vz", member="beam", at=0.313)
    assert (np.diff(found.station) > 0).all()
    assert_close(found.value, (found.x > 3.13) - found.x / L, 1e-7)
    assert (found.value.min(), found.value.max()) == pytest.approx((-0.313, 0.687), abs=1e-7)


BEAMS = {
    "hinge": span(CLAMPED, hinges=[0.6]),
    "release": span(CLAMPED, release={"start": ["My"], "end": ["Vz"]}),
    "offset": span(HINGED, offset={"y": 0.2, "z": 0.4}),
    "rigid": span(SIMPLE, kind="rigid"),
    "sloping": span(CLAMPED, end=(8, 3, 4), section="soft"),
    "backwards": frame(
        {"A": [0, 0, 0], "B": [L, 0, 1]}, {"beam": member("B", "A", axis=parabola(2))}, CLAMPED
    ),
    "in plan": span(CLAMPED, axis=circle(2), up=[0, 1, 0]),
    "semicircle": span(CLAMPED, axis=circle(5)),
    "taper": span(CLAMPED, section=[[0, "deep"], [0.45, "flat"], [1, "deep"]], divisions=3),
    "sloping bar": span({"A": "pinned", "B": "pinned"}, end=(8, 0, 6), kind="truss"),
}


@pytest.mark.parametrize("name", BEAMS)
def test_loads_on_sections_and_ends_agree_with_plain_cases(name):
    asked = [{"node": node, "value": value} for node, value in (("A", "fz"), ("B", "fx"), ("B", "fz"))]
    values = ("N",) if "bar" in name else ("N", "Vz", "My")
    for at, side in ((0, "before"), (0.37, "before"), (0.37, "after"), (0.6, "before"), (1, "after")):
        asked += [{"member": "beam", "at": at, "side": side, "value": value} for value in values]
    places = [("beam", at) for at in (0, 0.37, 0.6, 1)]
    assert_close(*ordinates(BEAMS[name], ["beam"], places, asked), 1e-8)


@pytest.mark.parametrize("gap", [1e-3, 1e-4, 1e-6])
@pytest.mark.parametrize("joint", [{}, {"P": ["uz"]}])
def test_sections_very_near_a_joint(gap, joint):
    tree = span(SIMPLE | joint, nodes={"P": on(0.4)})
    places = [("beam", at) for at in (0.2, 0.4, 0.4 + gap / 2, 0.4 + gap, 0.4 + 1.5 * gap, 0.7)]
    here = {"member": "beam", "at": 0.4 + gap}
    asked = [here | {"value": "Vz", "side": side} for side in ("before", "after")] + [here | {"value": "My"}]
    found, expected = ordinates(tree, ["beam"], places, asked)
    # So short an element costs five digits, and a moment is interpolated across it.
    assert_close(found[:, :2], expected[:, :2], 1e-4)
    np.testing.assert_allclose(found[:, 2], expected[:, 2], atol=L * 2e-4 / 4)


def test_spans_that_meet_but_are_not_joined():
    nodes = {"A": [0, 0, 0], "B": [L, 0, 0], "C": [L, 0, 0], "D": [25, 0, 0]}
    supports = SIMPLE | {"D": SIMPLE["A"], "C": SIMPLE["B"]}
    tree = frame(nodes, {"a": member("A", "B"), "b": member("D", "C")}, supports)
    asked = [{"node": node, "value": "fz"} for node in "BC"]
    found, _ = ordinates(tree, ["a", "b"], [("a", 1), ("b", 1), ("b", 0.2)], asked)
    assert_close(found, [[1, 0], [0, 1], [0, 0.2]])


def test_truss_chord_as_a_lane():
    nodes = {"A": [0, 0, 0], "C": [5, 0, 0], "B": [L, 0, 0], "D": [5, 0, 3]}
    members = {a + b: member(a, b, kind="truss") for a, b in ("AC", "BC", "AD", "DB", "CD")}
    found = lines(frame(nodes, members, {"A": "pinned", "B": ["uz"]}, plane="xz"), ["AC", "BC"])
    assert_close(along(found, "N", member="CD", at=0.5), np.minimum(X, L - X) / 5)
    assert_close(along(found, "N", member="AC", at=0.3), np.minimum(X, L - X) / 6)


@pytest.mark.parametrize(("seed", "neglect"), [(0, []), (1, ["shear"]), (2, ["axial", "shear"])])
def test_random_frames_agree_with_plain_cases(seed, neglect):
    tree = random_frame(seed, cable=False)
    asked = [{"node": node, "value": v} for node, v in (("A", "my"), ("B", "mx"), ("C", "fy"), ("C", "mx"))]
    places = (
        ("left", 0.7, "My"),
        ("right", 0.3, "Vz"),
        ("arm", 0.5, "Mz"),
        ("tie", 0.4, "N"),
        ("prop", 0, "T"),
    )
    asked += [{"member": name, "at": at, "value": value} for name, at, value in places]
    moves = [{"node": "S", "value": "uz"}, {"member": "right", "at": 0.8, "value": "ry"}]
    loads = [("left", 0.13), ("left", 1), ("right", 0.3)]
    for some in (asked, moves):
        assert_close(*ordinates(tree, ["left", "right"], loads, some, neglect=neglect), 1e-7)


def test_kern_moments_and_stresses_of_an_arch():
    values = ("kern_moment_top", "kern_moment_bottom", "stress_top", "stress_bottom_left")
    tree = span(CLAMPED, axis=parabola(2), section=[[0, "deep"], [1, "flat"]])
    for value in values:
        asked = [{"member": "beam", "at": 0.27, "value": value}]
        assert_close(*ordinates(tree, ["beam"], [("beam", 0.1), ("beam", 0.6)], asked))


def test_lever_rule_and_spine():
    apart = grillage((0, 8))
    del apart["members"]["c1"]
    for y, share in ((2, 0.25), ([1, 7], 0.5), (10, 1.25), (0, 0)):
        found = lines(apart, {"members": ["g0", "g1"], "y": y}).line("fz", node="A1", stations=[15])
        assert (found.value[0], found.y[0]) == pytest.approx((0.75 * share, np.mean(y)))
    spine = lines(span(CLAMPED, roll=25), {"members": ["beam"], "y": 1.5})
    assert_close(along(spine, "mx", node="A"), 1.5 * (1 - X / L))


@pytest.mark.parametrize("share", [0.6, -2.0])
def test_beam_column(share):
    """Timoshenko and Gere, a lateral load on a strut; in tension the sines turn hyperbolic."""
    thrust = share * np.pi**2 * EI / L**2
    tree = span(SIMPLE, nodal("B", fx=-thrust)) | {"plane": "xz"}
    found, k = lines(tree, initial="load", neglect=["axial"]), np.sqrt(complex(thrust / EI))
    expected = (np.sin(k * np.minimum(X, 3)) * np.sin(k * (L - np.maximum(X, 3))) / (k * np.sin(k * L))).real
    assert_close(along(found, "My", member="beam", at=0.3), expected, 1e-3)


@pytest.mark.parametrize("seed", [0, 3])
def test_lines_about_a_load_are_the_slope_of_nonlinear_runs(seed):
    tree = random_frame(seed, cable=False)
    asked = [{"node": "C", "value": "fz"}, {"node": "B", "value": "my"}, {"node": "A", "value": "mx"}]
    asked += [{"member": "west", "at": 0, "value": value} for value in FORCES]
    asked += [{"member": "tie", "at": 0.5, "value": "N"}, {"member": "right", "at": 1, "value": "My"}]
    moves = [{"node": "Q", "value": value} for value in ("ux", "uy", "uz", "rx", "ry", "rz")]
    for name in ("west", "left", "right", "east", "prop"):
        tree["members"][name]["divisions"] = 8
    tree["cases"] |= {f"by{i}": {"loads": [point(0.8, "right", fz=0.5 - i)]} for i in (0, 1)}
    analyses = {f"by{i}": {"type": "nonlinear", "initial": "load", "load": f"by{i}"} for i in (0, 1)}
    analyses["it"] = {"type": "influence", "lane": ["right"], "initial": "load"}
    unit = {"analysis": "it", "unit_load": {"member": "right", "at": 0.8}}
    result = run(
        tree | {"analyses": analyses, "outputs": {f"o{i}": one | unit for i, one in enumerate(asked + moves)}}
    )
    found = list(result.outputs.values())
    expected = [result["by1"].value(**one) - result["by0"].value(**one) for one in asked + moves]
    for some in (slice(len(asked)), slice(len(asked), None)):
        assert_close(found[some], expected[some], 2e-5)

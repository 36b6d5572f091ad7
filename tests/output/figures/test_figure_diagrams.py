"""The model, shapes and diagrams, against closed forms."""

import numpy as np
import pytest
from builders import (
    CANTILEVER,
    CLAMPED,
    EI,
    EIZ,
    PLAIN,
    SIMPLE,
    L,
    circle,
    frame,
    line,
    member,
    nodal,
    on,
    parabola,
    point,
    run,
    span,
)
from drawn import drawn, labels, names_of_axes, numbers, words

import intrados
from intrados.output import figures, geometry

PLANE = {"plane": "xz"}
HINGED = {"A": "hinged", "B": "hinged"}
W, P = 12.0, 40.0


@pytest.fixture(scope="module")
def propped():
    return run(span({"A": "fixed", "B": ["uz"]}, line(fz=-W)) | PLANE)


@pytest.fixture(scope="module")
def pointed():
    return run(span(SIMPLE, point(0.3, fz=-P)))


def test_peaks_are_labelled_where_they_are_and_not_at_the_nearest_point(propped):
    figure = figures.forces(propped)
    assert numbers(figure) == pytest.approx([-W * L**2 / 8, 9 * W * L**2 / 128], rel=1e-4)
    assert max(labels(figure).values())[0] == pytest.approx(5 * L / 8, abs=2e-3)
    assert "Moment My [kN·m]" in words(figure)
    assert "positive: sagging" in words(figure)


def test_a_moment_is_drawn_to_scale_on_the_face_that_it_stretches(propped):
    x, z = np.vstack([drawn(figures.forces(propped), name)[1:-1] for name in ("positive", "negative")]).T
    moment = W * (L - x) * (4 * x - L) / 8
    assert z == pytest.approx(-moment * z.max() / (W * L**2 / 8), abs=2e-4)


def test_a_jump_is_upright(pointed):
    figure = figures.forces(pointed, value="Vz", view="graph")
    positive, negative = drawn(figure, "positive"), drawn(figure, "negative")
    assert positive[-2:] == pytest.approx(np.array([[3, 0.7 * P], [3, 0]]))
    assert negative[:2] == pytest.approx(np.array([[3, 0], [3, -0.3 * P]]))
    assert names_of_axes(figure) == ("X [m]", "Shear Vz [kN]")


def test_ordinates_stand_square_on_the_true_axis():
    ring = line(fz=-W, axes="local")
    result = run(span({"A": "hinged", "B": "hinged"}, ring, axis=circle(5), hinges=[0.5]) | PLANE)
    figure = figures.forces(result, value="N")
    assert np.hypot(*(drawn(figure, "members") - [5, 0]).T) == pytest.approx(5)
    radii = np.hypot(*(drawn(figure, "negative")[1:-1] - [5, 0]).T)
    assert radii == pytest.approx(radii[0])
    assert radii[0] < 4.5
    assert numbers(figure) == pytest.approx([-W * 5])
    assert drawn(figure, "hinges") == pytest.approx(np.array([[5, 5]]))
    assert names_of_axes(figure) == ("X [m]", "Z [m]")


def test_rounding_is_not_drawn_and_a_trace_stays_a_trace():
    def arch(*loads):
        tree = span(HINGED, line(fz=-W, per="projection"), *loads, axis=parabola(2)) | PLANE
        return run(tree | {"analyses": {"first": {"type": "linear", "neglect": ["axial", "shear"]}}})

    figure = figures.forces(arch(), value="My")
    assert len(drawn(figure, "positive")) == len(drawn(figure, "negative")) == 0
    assert "My is zero throughout" in words(figure)
    assert "Nothing moves" in words(figures.deformed(arch()))
    assert "Axial force N" in words(figures.forces(arch()))
    x, z = drawn(figures.forces(arch(point(0.25, fz=-1e-5)), value="My"), "positive").T
    assert np.abs(z - 8 * x * (L - x) / L**2).max() < 0.01


def test_a_stress_is_labelled_in_its_units():
    figure = figures.forces(run(span(SIMPLE, line(fz=-W), section="deep")), value="stress_bottom")
    assert numbers(figure) == pytest.approx([W * L**2 / 8 / (0.2 * 0.45**2 / 6)], rel=1e-4)
    assert "[kN/m²]" in words(figure)


def test_bars_show_their_sign_and_force():
    nodes = {"A": [0, 0, 0], "B": [8, 0, 0], "C": [4, 0, 3]}
    bars = {a + b: member(a, b, kind="truss") for a, b in ("AB", "AC", "CB")}
    figure = figures.forces(
        run(frame(nodes, bars, {"A": "pinned", "B": ["uz"]}, [nodal("C", fz=-60)]) | PLANE)
    )
    assert numbers(figure) == pytest.approx([-50, 40])
    assert len(drawn(figure, "bars")) > 0


def test_a_lateral_moment_is_shown_in_plan():
    figure = figures.forces(run(span(CANTILEVER, nodal("B", fy=2))))
    assert names_of_axes(figure)[0] == "X [m]"
    assert "Moment Mz" in words(figure)
    assert numbers(figure) == pytest.approx([2 * L])
    assert drawn(figure, "positive")[:, 1].min() < -0.5  # the -y face is stretched


def test_a_graph_runs_through_members_that_follow_each_other():
    nodes = {"A": [0, 0, 0], "B": [0, 0, 4], "C": [3, 0, 4]}
    members = {"arm": member("B", "C"), "post": member("A", "B")}
    figure = figures.forces(run(frame(nodes, members, CANTILEVER, [nodal("C", fz=-P)]) | PLANE), view="graph")
    s, moment = drawn(figure, "negative").T
    assert np.abs(moment[moment != 0]) == pytest.approx(P * np.minimum(3, 7 - s[moment != 0]))
    assert names_of_axes(figure)[0] == "Distance along the axis [m]"


def test_the_deformed_shape_is_the_elastic_line():
    figure = figures.deformed(run(span(SIMPLE, line(fz=-W))), scale=30)
    x, z = drawn(figure, "deformed").T
    assert z == pytest.approx(-30 * W * x * (L**3 - 2 * L * x**2 + x**3) / (24 * EI), abs=1e-9)
    assert numbers(figure) == pytest.approx([5 * W * L**4 / (384 * EI)], rel=3e-4)
    assert "30 times their size" in words(figure)
    assert "Displacement [m]" in words(figure)


def test_a_large_displacement_is_drawn_true_to_life():
    tree = span(CANTILEVER, nodal("B", my=-np.pi * EI / L)) | PLANE
    figure = figures.deformed(run(tree | {"analyses": {"rolled": {"type": "nonlinear", "load": "load"}}}))
    assert np.hypot(*(drawn(figure, "deformed") - [0, L / np.pi]).T) == pytest.approx(L / np.pi, rel=2e-3)


def test_second_order_lies_over_first():
    thrust = 0.4 * np.pi**2 * EI / L**2
    tree = span(SIMPLE, point(0.5, fz=-1), nodal("B", fx=-thrust)) | PLANE
    tree["sections"] = {"plain": PLAIN | {"A": 20}}
    figure = figures.second_order(run(tree | {"analyses": {"second": {"type": "nonlinear", "load": "load"}}}))
    half = L / 2 * np.sqrt(thrust / EI)
    assert numbers(figure) == pytest.approx([L / 4 * np.tan(half) / half], rel=2e-3)
    assert next(iter(labels(figure))).endswith("(2.5)")
    x, first = drawn(figure, "first order").T
    assert first == pytest.approx(np.minimum(x, L - x) / 2, abs=1e-9)


def test_a_lateral_mode_is_seen_from_above():
    tree = span(SIMPLE, nodal("B", fx=-100)) | {
        "analyses": {"euler": {"type": "buckling", "load": "load", "modes": 2}}
    }
    result = run(tree)
    figure = figures.mode(result)
    assert names_of_axes(figure, 1) == ("X [m]", "Y [m]")
    x, y = drawn(figure, "deformed", 1).T
    assert y / y.max() == pytest.approx(np.sin(np.pi * x / L), abs=3e-3)
    assert f"lateral, at a load factor of {np.pi**2 * EIZ / L**2 / 100:.3g}" in words(figure)
    assert names_of_axes(figures.mode(result, mode=2)) == ("X [m]", "Z [m]")


def test_a_pure_twist_is_shown_by_spokes():
    tree = span(CLAMPED) | {
        "sections": {"plain": PLAIN | {"J": 1e-8}},
        "analyses": {"free": {"type": "modal"}},
    }
    figure = figures.mode(run(tree), view="plan")
    x, y = drawn(figure, "twisted").T
    assert x[np.abs(y).argmax()] == pytest.approx(L / 2)
    assert "Hz" in words(figure)


def test_the_thrust_line_of_a_three_hinged_arch_is_straight_where_it_has_no_load():
    tree = span(HINGED, point(0.5, fz=-P), axis=parabola(2), hinges=[0.5], section="deep") | PLANE
    figure = figures.thrust_line(run(tree))
    x, z = drawn(figure, "thrust").T
    assert z == pytest.approx(0.4 * np.minimum(x, L - x), abs=1e-9)
    assert np.abs(drawn(figure, "kern", 1)[:, 1]) == pytest.approx(0.45 / 6)
    assert np.abs(drawn(figure, "section", 1)[:, 1]) == pytest.approx(0.45 / 2)
    assert names_of_axes(figure, 1) == ("X [m]", "Eccentricity [m]")
    assert "leaves the section" in words(figure)


@pytest.mark.parametrize(
    ("eccentricity", "verdict"), [(0.074, "stays inside the kern"), (0.076, "leaves the kern")]
)
def test_the_thrust_line_is_judged_against_the_middle_third(eccentricity, verdict):
    strut = span(CANTILEVER, nodal("B", fx=-P, offset=[0, 0, eccentricity]), section="deep")
    figure = figures.thrust_line(run(strut))
    assert drawn(figure, "thrust", 1)[:, 1] == pytest.approx(eccentricity)
    assert verdict in words(figure)


def test_the_model_shows_loads_where_they_act_and_needs_no_solution():
    loads = line(between=(0.5, 1), fz=[0, -W]), point(0.2, fz=-P), nodal("B", my=7), {"type": "self_weight"}
    figure = figures.model(intrados.load(span({"A": "pinned"}, *loads) | PLANE))
    x, z = drawn(figure, "spread").T
    assert z / z.max() == pytest.approx((x - 5) / 5)
    assert labels(figure)["40 kN"][0] == pytest.approx(2)
    assert labels(figure)["12 kN/m"][0] == pytest.approx(L)
    assert labels(figure)["my = 7 kN·m"] == pytest.approx((L, 0))
    assert drawn(figure, "pinned") == pytest.approx(np.zeros((1, 2)))
    assert "holds ux uz" in words(figure)
    assert "not drawn: self-weight" in words(figure)


def test_a_load_on_the_projection_is_drawn_as_it_was_given():
    figure = figures.model(intrados.load(span(HINGED, line(fz=-W, per="projection"), axis=parabola(3))))
    x, z = drawn(figure, "spread").T
    assert np.ptp(z - 12 * x * (L - x) / L**2) < 1e-9
    assert "12 kN/m" in labels(figure)


def test_each_stage_shows_what_stands_and_all_have_one_scale():
    steps = [{"name": "_half", "add": [{"member": "beam", "to": 0.5}]}, {"name": "whole", "add": ["beam"]}]
    result = run(
        span(CANTILEVER)
        | PLANE
        | {"analyses": {"build": {"type": "stages", "self_weight": True, "stages": steps}}}
    )
    figure, weight = figures.stages(result), 78 * 0.02
    half, whole = (drawn(figure, "negative", panel) for panel in (0, 1))
    assert (half[:, 0].max(), whole[:, 0].max()) == pytest.approx((L / 2, L), abs=0.11)
    assert half[:, 1].max() == pytest.approx(whole[:, 1].max() / 4)
    assert numbers(figure, 0) + numbers(figure, 1) == pytest.approx([-weight * L**2 / 8, -weight * L**2 / 2])
    assert numbers(figures.forces(result, stage="_half")) == pytest.approx([-weight * L**2 / 8])
    assert "1. _half" in words(figure)


def test_lines_are_sampled_by_need(pointed):
    response = pointed["linear"]["load"]
    assert len(geometry.sample(response.structure).t) == 2
    arch = run(span(HINGED, nodal("M", fz=-P), axis=circle(5), nodes={"M": on(0.3)}))["linear"]["load"]
    lines = geometry.sample(arch.structure)
    middles = lines.points[lines.pairs].mean(axis=1)
    assert np.linalg.norm(middles - [5, 0, 0], axis=1) == pytest.approx(5, rel=4e-4)
    assert [state.label for state in geometry.states(pointed)] == ["load"]

"""Paths, traffic, shares and strength, against closed forms."""

import numpy as np
import pytest
from builders import EA, SIMPLE, L, frame, line, member, nodal, point, run, span
from drawn import drawn, labels, names_of_axes, numbers, words

from intrados import ModelError
from intrados.output import figures

PLANE = {"plane": "xz"}


def test_the_path_of_a_shallow_truss_is_unstable_between_its_limit_points():
    rise, nodes = 0.1, {"A": [0, 0, 0], "B": [10, 0, 0], "C": [5, 0, 0.1]}
    bars = {a + b: member(a, b, kind="truss", section="plain") for a, b in ("AC", "CB")}
    until = {"node": "C", "value": "uz", "reaches": -2.2 * rise}
    tree = frame(nodes, bars, {"A": "pinned", "B": "pinned"}, [nodal("C", fz=-1)]) | PLANE
    result = run(tree | {"analyses": {"snap": {"type": "path", "load": "load", "until": until}}})
    figure, limit = figures.path(result), 2 * EA * (rise / 5) ** 3 / 27**0.5
    u, factor = np.vstack([drawn(figure, "stable"), drawn(figure, "unstable")]).T
    was, now = np.hypot(5, rise), np.hypot(5, rise + u)
    assert factor == pytest.approx(2 * EA * (1 - now / was) * (rise + u) / now, abs=1e-5 * limit)
    assert numbers(figure) == pytest.approx([-limit, limit], rel=1e-3)
    assert drawn(figure, "unstable")[[0, -1], 0] == pytest.approx(
        -rise * (1 + np.array([-1, 1]) / 3**0.5), rel=5e-3
    )
    assert names_of_axes(figure) == ('uz at node "C" [m]', "Load factor")
    force = drawn(figures.path(result, value="N", member="AC", at=0.5), "unstable")[:, 0]
    assert force.min() == pytest.approx(-EA * (rise / 5) ** 2 / 2, rel=0.05)


@pytest.fixture(scope="module")
def crossed():
    analyses = {
        "lines": {"type": "influence", "lane": ["beam"]},
        "truck": {
            "type": "moving",
            "lane": ["beam"],
            "vehicle": {"axles": [100, 50], "spacings": [2], "uniform": 5},
        },
        "axle": {"type": "moving", "lane": ["beam"], "vehicle": {"axles": [100]}},
        "design": {"type": "design", "always": {"load": 1}, "adverse": {"axle": 1}},
    }
    return run(span(SIMPLE, point(0.333, fz=-30), divisions=1) | PLANE | {"analyses": analyses})


def test_an_influence_line_of_shear_jumps_at_its_section(crossed):
    figure = figures.influence(crossed, analysis="lines", value="Vz", member="beam", at=0.3)
    x, ordinate = drawn(figure, "influence", 1).T
    assert ordinate == pytest.approx((x > 3) - x / L, abs=1e-9)
    assert np.diff(x)[np.diff(ordinate).argmax()] < 1e-6
    assert numbers(figure, 1) == pytest.approx([-0.3, 0.7])
    assert names_of_axes(figure, 1)[1] == "Vz [kN per kN]"
    assert figure.axes[1].get_xlim() == pytest.approx(figure.axes[0].get_xlim())


def test_the_vehicle_stands_where_it_does_most_harm(crossed):
    figure = figures.influence(crossed, value="My", member="beam", at=0.3)
    assert np.unique(drawn(figure, "max axles", 1)[:, 0].round(5)) == pytest.approx([3, 5])
    assert f"max My = {100 * 2.1 + 50 * 1.5 + 5 * 2.1 * L / 2:g} kN·m" in words(figure)
    assert "For the min: no load" in words(figure)
    assert "at 0.5" in words(figures.influence(crossed, analysis="axle", member="beam"))


def test_an_envelope_is_traced_although_the_beam_is_one_element(crossed):
    figure = figures.envelope(crossed, analysis="axle")
    x, greatest = drawn(figure, "max").T
    assert len(x) > 90
    assert greatest == pytest.approx(100 * x * (L - x) / L, abs=1e-6)
    assert numbers(figure) == pytest.approx([250])
    assert names_of_axes(figure) == ("X [m]", "Moment My [kN·m]")


def test_a_design_envelope_jumps_at_a_point_load(crossed):
    x, greatest = drawn(figures.envelope(crossed, value="Vz"), "max").T
    assert greatest[np.abs(x - 3.33) < 1e-9] == pytest.approx(66.7 + 30 * np.array([0.667, -0.333]))


def test_two_beams_that_bend_together_share_by_stiffness():
    nodes = {"A": [0, 0, 0], "M": [5, 0, 0], "B": [10, 0, 0], "C": [0, 0, 1], "N": [5, 0, 1], "D": [10, 0, 1]}
    members = {"r1": member("A", "M", section="heavy"), "r2": member("M", "B", section="heavy")}
    members |= {"d1": member("C", "N"), "d2": member("N", "D")}
    members["post"] = member("M", "N", kind="truss", section="block")
    supports = {"A": "pinned", "B": ["uz"], "C": "pinned", "D": ["uz"]}
    tree = frame(
        nodes, members, supports, [nodal("N", fz=-60)], groups={"ribs": ["r1", "r2"], "deck": ["d1", "d2"]}
    )
    tree["sections"] = tree["sections"] | {"block": {"material": "steel", "A": 100}}
    figure = figures.shares(
        run(tree | PLANE | {"analyses": {"share": {"type": "interaction", "load": "load"}}})
    )
    x, rib = drawn(figure, "ribs").T
    assert rib == pytest.approx(25 * np.minimum(x, L - x), abs=1e-3)
    assert numbers(figure) == pytest.approx([25, 125])
    assert set(labels(figure, 1)) == {"83%", "17%"}
    assert names_of_axes(figure) == ("X [m]", "Sagging moment [kN·m]")


def reinforced(*loads, top=1e-3, strength="30 MPa"):
    layers = [{"face": "top", "area": top, "cover": 0.05}, {"face": "bottom", "area": 1e-3, "cover": 0.05}]
    section = {"material": "concrete", "shape": "rectangle", "width": 0.3, "depth": 0.6}
    tree = span(SIMPLE, *loads) | PLANE
    tree["materials"] = {
        "steel": tree["materials"]["steel"] | {"yield_stress": 4e5},
        "concrete": {"E": 3e7, "nu": 0.2, "compressive_strength": strength},
    }
    return run(
        tree | {"sections": {"plain": section | {"reinforcement": {"material": "steel", "layers": layers}}}}
    )


def test_the_strength_curve_has_its_ends_and_the_worst_section_is_chosen():
    figure = figures.strength(reinforced(line(fz=-10), nodal("B", fx=-500)))
    thrust = drawn(figure, "strength")[:, 1]
    assert (thrust.min(), thrust.max()) == pytest.approx((-800, 0.85 * 3e4 * (0.18 - 2e-3) + 800))
    assert drawn(figure, "demand") == pytest.approx(np.array([[125, 500]]))
    assert '"beam" at 0.5' in words(figure)
    assert names_of_axes(figure) == (
        "Moment My about mid-depth [kN·m]",
        "Thrust, positive in compression [kN]",
    )


def test_use_is_measured_along_the_ray():
    figure = figures.strength(reinforced(nodal("B", fx=200)))
    assert "25% of the strength" in words(figure)


def test_demands_are_moved_from_the_centroid_to_mid_depth():
    added = (2e8 / 3e7 - 1) * np.array([4e-3, 1e-3])
    rise = added @ [0.25, -0.25] / (0.18 + added.sum())
    result = reinforced(nodal("B", fx=-500), top=4e-3)
    figure = figures.strength(result, member="beam", at=0.2)
    assert drawn(figure, "demand") == pytest.approx(np.array([[500 * rise, 500]]))
    with pytest.raises(ModelError, match="needs `compressive_strength`"):
        figures.strength(reinforced(nodal("B", fx=-500), strength=None))

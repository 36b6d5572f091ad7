"""A beam under a slab: what hides it, and whose forces it shows."""

import warnings

import numpy as np
import pytest
from builders import ROOT
from drawn import drawn, labels, numbers, words

import intrados
from intrados.cli.new import STARTERS
from intrados.output import figures, tables
from intrados.output.figures.hiding import parted
from intrados.output.figures.overview import overview

SQUARE = np.array([[[0, 0, 1], [4, 0, 1], [4, 4, 1]], [[0, 0, 1], [4, 4, 1], [0, 4, 1]]], dtype=float)


@pytest.fixture(scope="module")
def result():
    """A slab over the girder, and a bare beam beside it."""
    nodes = {"A": [0, 0, 0], "B": [8, 0, 0], "C": [0, 5, 0], "D": [8, 5, 0]}
    corners = {"a": [0, -2, 0], "b": [8, -2, 0], "c": [8, 2, 0], "d": [0, 2, 0]}
    slab = {"nodes": [*corners], "material": "concrete", "thickness": 0.2, "offset": 0.5, "divisions": 4}
    stages = [{"name": "bare"}, {"name": "cast", "add": ["slab"], "apply": ["dead"]}]
    moment = {"analysis": "first", "at": 0.5, "value": "My"}
    tree = {
        "units": {"force": "kN", "length": "m"},
        "materials": {"concrete": {"E": 3e7, "nu": 0.2, "unit_weight": 25}},
        "sections": {"beam": {"material": "concrete", "shape": "rectangle", "width": 0.4, "depth": 0.8}},
        "nodes": nodes | corners,
        "members": {
            "bare": {"nodes": ["C", "D"], "section": "beam"},
            "girder": {"nodes": ["A", "B"], "section": "beam"},
        },
        "plates": {"slab": slab},
        "supports": dict.fromkeys(nodes, "fixed"),
        "cases": {"dead": {"loads": [{"type": "self_weight"}]}},
        "analyses": {"first": {"type": "linear"}, "build": {"type": "stages", "stages": stages}},
        "outputs": {f"in_{name}": moment | {"member": name} for name in ("girder", "bare")},
    }
    return intrados.run(intrados.load(tree))


@pytest.mark.parametrize(("level", "hidden"), [(0, [False, True, False]), (1, [False]), (2, [False])])
def test_a_line_is_parted_where_it_passes_behind_a_plate(level, hidden):
    found = parted(np.array([[-2.0, 1, level], [6, 1, level]]), np.array([0]), SQUARE, np.eye(3)[:2])
    assert found.hidden.tolist() == hidden
    assert found.points[:, 0] == pytest.approx([-2, 0, 4, 6] if any(hidden) else [-2, 6], abs=0.02)
    assert found.cells.tolist() == list(range(len(hidden)))


@pytest.mark.parametrize(
    ("kind", "name"), [("model", "members"), ("contour", "members"), ("deformed", "deformed")]
)
def test_from_above_the_slab_hides_its_girder_alone(result, kind, name):
    figure = getattr(figures, kind)(result, view="plan")
    assert drawn(figure, f"hidden {name}")[:, 1].mean() == pytest.approx(0, abs=0.01)
    assert np.median(drawn(figure, name)[:, 1]) == pytest.approx(5, abs=0.01)


def test_a_diagram_says_that_it_leaves_out_the_slab(result):
    def says(**choice):
        return "without the slab's part" in words(figures.forces(result, **choice))

    assert says(members="girder")
    assert says(members="girder", analysis="build")
    assert not says(members="girder", analysis="build", stage="bare")
    assert not says(members="bare")
    assert not says(members="girder", value="uz")
    assert "without the slab's part" in words(figures.stages(result))


def test_the_tables_say_so_too(result):
    notes = {table.title: table.note for table in tables.tables(result, full=True)}
    assert 'without the slab\'s part: "in_girder". ' in notes["Outputs"]
    assert "composite_My" in notes["Extremes: first, load dead"]


def test_the_composite_diagrams_are_those_of_statics():
    """Each girder of a simple span carries half of the deck, and half of a wheel at the quarter point."""
    tree = intrados.load(ROOT / "tests/samples/slab-1.toml").to_dict()
    tree["bridge"]["deck"]["slab"]["divisions"] = [32, 8]  # so that the wheel covers whole shells
    deck = intrados.run(intrados.load(tree | {"analyses": {"first": {"type": "linear"}}, "outputs": {}}))
    weight = 25 * (0.4 * 1.0 + 3 * 0.25)
    moment = figures.forces(deck, load="dead", value="composite_My", members="stringer1_1", view="graph")
    x, found = drawn(moment, "positive").T
    assert found[found > 1] == pytest.approx((weight * x * (16 - x) / 2)[found > 1], rel=5e-3, abs=1)
    assert numbers(moment)[-1] == pytest.approx(weight * 16**2 / 8, rel=1e-3)
    assert "without the slab's part" not in words(moment)
    shear = numbers(figures.forces(deck, load="wheel", value="composite_Vz"))
    assert [shear[0], shear[-1]] == pytest.approx([-12.5, 37.5], rel=0.01)
    assert any(one.caption.startswith("Moment of beam and slab") for one in overview(deck))


@pytest.mark.parametrize(
    ("choice", "cause"),
    [
        ({"value": "composite_My", "members": "bare"}, '"bare" is joined to no plate'),
        ({"value": "composite_N", "analysis": "build", "stage": "bare"}, "no beam is joined to a plate"),
        ({"value": "Mxx"}, "draw `contour`"),
    ],
)
def test_a_diagram_that_cannot_be_drawn_says_why(result, choice, cause):
    with pytest.raises(intrados.ModelError, match=cause):
        figures.forces(result, **choice)


def test_a_local_axis_that_points_at_the_reader_is_left_out(result):
    with warnings.catch_warnings():
        warnings.simplefilter("error", RuntimeWarning)
        assert {"x", "y"} & set(labels(figures.contour(result, view="elevation"))) == {"x"}


def test_the_stages_of_a_barrel_are_drawn_by_default():
    tree = intrados.load(STARTERS["barrel"]).to_dict()
    tree["bridge"]["divisions"] = 6
    analyses = {"build": {"type": "stages", "stages": [{"name": "filled", "apply": ["dead"]}]}}
    assert "Mxx" in words(
        figures.stages(intrados.run(intrados.load(tree | {"analyses": analyses, "outputs": {}})))
    )

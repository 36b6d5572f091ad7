"""A beam under a slab: what hides it, and whose forces it shows."""

import numpy as np
import pytest
from drawn import drawn, words

import intrados
from intrados.output import figures, tables
from intrados.output.figures.hiding import parted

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

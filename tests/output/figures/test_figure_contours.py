"""Plates in the figures."""

import numpy as np
import pytest
from drawn import drawn, labels, names_of_axes, words
from matplotlib.contour import ContourSet
from slab_models import MOMENT, SAG, SPAN, WIDTH, P, solved, strip, with_a_cantilever

import intrados
from intrados.output import figures
from intrados.output.figures.overview import overview
from intrados.output.figures.surfaces import bands


@pytest.fixture(scope="module")
def slab():
    return solved(strip(analyses={"first": {"type": "linear"}, "shake": {"type": "modal", "modes": 1}}))


def marked(figure, start, panel=0):
    return next(
        (float(text.split()[1]), at) for text, at in labels(figure, panel).items() if text[:3] == start
    )


def area(polygons):
    x, y = np.moveaxis(polygons, -1, 0)
    return np.abs((x * np.roll(y, -1, axis=-1) - y * np.roll(x, -1, axis=-1)).sum(axis=-1)) / 2


def test_each_contour_lies_where_statics_puts_its_level(slab):
    figure = figures.contour(slab)
    assert names_of_axes(figure) == ("X [m]", "Y [m]")
    assert "Moment Mxx [kN·m/m]" in words(figure)
    assert "averaged over 0.2 m" in words(figure)
    greatest, (x, _) = marked(figure, "max")
    assert (greatest, x) == pytest.approx((MOMENT, SPAN / 2), rel=3e-3)
    (lines,) = (one for one in figure.axes[0].collections if isinstance(one, ContourSet) and not one.filled)
    assert len(lines.levels) > 5
    for level, path in zip(lines.levels, lines.get_paths(), strict=True):
        x = path.vertices[:, 0]
        assert P / 2 * x * (SPAN - x) == pytest.approx(level, abs=0.3)
    assert set(drawn(figure, "supported edge")[:, 0]) == {0, SPAN}


@pytest.mark.parametrize(
    "values", [(0.5, 1.5, 3.5), (0.5, 0.5, 3.5), (0.5, 3.5, 3.5), (2, 2, 2), (1, 1, 3), (0, 4, 4)]
)
def test_bands_cover_a_triangle_once_and_keep_within_their_levels(values):
    corners = np.column_stack([[(0, 0), (2, 0), (0, 1)], values]).astype(float)[None]
    polygons, band, _ = bands(corners, corners[..., 2], np.arange(5.0))
    assert area(polygons[..., :2]).sum() == pytest.approx(1)
    assert (np.abs(polygons[..., 2] - band[:, None] - 0.5) <= 0.5 + 1e-12).all()


def test_a_barrel_is_developed_and_a_wall_is_seen_in_its_plane():
    tree = strip()
    tree["nodes"] |= {"a": [0, 0, -2], "d": [0, WIDTH, -2]}
    plain = tree["plates"]["slab"] | {"divisions": [12, 2]}
    tree["plates"] = {
        "slab": plain | {"axis": {"shape": "circle", "rise": 2}, "edges": {"BC": "fixed"}},
        "wall": plain | {"nodes": list("adDA"), "edges": {"AB": "fixed"}, "divisions": 2},
    }
    result = solved(tree)
    figure = figures.contour(result, value="Nxx")
    arc = 2 * 5 * np.arcsin(4 / 5)
    assert np.ptp(drawn(figure, "outline"), axis=0) == pytest.approx([arc, WIDTH], rel=1e-4)
    assert names_of_axes(figure, 1) == ("Y [m]", "Z [m]")
    assert np.ptp(drawn(figure, "outline", 1), axis=0) == pytest.approx([WIDTH, 2])
    assert names_of_axes(figures.contour(result, plates="w*")) == ("Y [m]", "Z [m]")


def test_one_slab_over_another_gets_its_own_panel():
    tree = strip()
    tree["nodes"] |= {name.lower(): [x, y, 3] for name, (x, y, _) in tree["nodes"].items()}
    tree["plates"]["upper"] = tree["plates"]["slab"] | {"nodes": list("abcd")}
    titles = [axes.get_title("left") for axes in figures.contour(solved(tree)).axes[:2]]
    assert titles == ['"slab"', '"upper"']


def test_a_mode_has_contours_of_its_displacements(slab):
    figure = figures.contour(slab, mode=1)
    assert "Displacement uz" in words(figure)
    assert marked(figure, "max")[0] == pytest.approx(1)
    assert marked(figure, "max")[1][0] == SPAN / 2


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"mode": 1, "value": "Mxx"}, "a mode has no forces"),
        ({"mode": 1, "load": "load"}, "give only one of"),
        ({"plates": "deck"}, 'there is no "deck" to draw; use "slab"'),
        ({"value": "My"}, '"Mxx"'),
        ({"view": "graph"}, '"oblique"'),
    ],
)
def test_a_wrong_choice_is_refused(slab, options, message):
    with pytest.raises(intrados.ModelError, match=message):
        figures.contour(slab, **options)


def test_the_deformed_shape_has_the_slab(slab):
    figure = figures.deformed(slab, scale=10, view="elevation")
    assert drawn(figure, "plates")[:, 1].min() == pytest.approx(-10 * SAG, rel=3e-3)
    captions = [one.caption for one in overview(slab)]
    assert captions[1:] == [
        "Deformed shape under load",
        "Moment Mxx in the plates under load",
        "Vibration mode 1",
    ]


def test_the_model_has_its_plates_their_edges_and_their_loads():
    tree = with_a_cantilever()
    tree["cases"]["load"]["loads"] += [
        {"type": "point", "plate": "slab", "at": [0.25, 0.5], "fz": -50},
        {"type": "edge", "plate": "gusset", "edge": "BC", "fz": -3},
        {"type": "pressure", "plate": "slab", "fz": -2},
    ]
    figure = figures.model(intrados.load(tree), view="elevation")
    assert {"12 kN/m²", "50 kN", "3 kN/m", "7 kN"} <= set(labels(figure))
    assert labels(figure)["50 kN"][0] == pytest.approx(SPAN / 4)
    assert "edge holds uy uz" in words(figure)


def test_stages_show_the_plates_that_stand():
    stages = [{"name": "before"}, {"name": "after", "add": ["slab"], "apply": ["load"]}]
    result = solved(with_a_cantilever(analyses={"build": {"type": "stages", "stages": stages}}))
    figure = figures.stages(result, value="Mxx")
    assert [drawn(figure, "plates", panel)[:, 0].max() for panel in (0, 1)] == pytest.approx([2, SPAN])
    assert marked(figure, "max", 1)[0] == pytest.approx(MOMENT, rel=3e-3)
    with pytest.raises(intrados.ModelError, match='there is no "slab" to draw; use "gusset"'):
        figures.contour(result, stage="before", plates="slab")

"""The figure and the table of an influence surface."""

import csv

import numpy as np
import pytest
from matplotlib.text import Text
from slab_traffic import composite, one_way
from slabs import run

import intrados
from intrados.output import figures

FAR_END = {"plate": "slab", "edge": "BC", "value": "fz"}


def test_the_figure_has_the_wheels_where_they_govern():
    spec = {"type": "moving", "vehicle": "LM1", "lane": {"plate": "slab", "y": 2}}
    plan, line, *_ = figures.influence(run(one_way(analysis=spec)), **FAR_END).axes
    wheels = np.concatenate([one.get_xydata() for one in plan.lines if one.get_label() == "_axle"])
    np.testing.assert_allclose(wheels, [[10.8, 1], [10.8, 3], [12, 1], [12, 3]], atol=1e-4)
    stations, ordinates = next(one for one in line.lines if one.get_label() == "_influence").get_data()
    np.testing.assert_allclose(ordinates, stations / 12, atol=1e-6)


@pytest.mark.parametrize(
    "place", [{}, {"value": "Mxy"}, {"value": "composite_My", "member": "far", "at": 0.5}]
)
def test_a_surface_is_drawn_with_no_lane(place):
    figure = figures.influence(run(composite(analysis={"type": "influence"})), **place)
    words = [text.get_text() for text in figure.findobj(Text)]
    assert any(one.startswith(f"Influence surface of {place.get('value', 'uz')}") for one in words)


def test_a_force_in_a_member_needs_its_place():
    with pytest.raises(intrados.ModelError, match="say where My is read"):
        figures.influence(run(composite(analysis={"type": "influence"})), value="My")


def test_the_table_has_a_row_for_each_node(tmp_path):
    outputs = {"reaction": FAR_END | {"analysis": "a", "unit_load": {"plate": "slab", "at": [0.5, 0.5]}}}
    intrados.export(run(one_way(analysis={"type": "influence"}) | {"outputs": outputs}), tmp_path / "out.csv")
    rows = list(csv.DictReader((tmp_path / "out-surfaces.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert len(rows) == 13 * 7
    assert [float(row["value"]) for row in rows] == pytest.approx(
        [float(row["at_AB"]) for row in rows], abs=1e-9
    )

"""Lanes beside lines of members that are curved in plan, against statics."""

from itertools import pairwise

import numpy as np
import pytest
from builders import circle, example, frame, member
from traffic_models import analysed, lines, moving, replayed

import intrados

ANGLES = np.linspace(-0.3, 0.3, 7)


def ring(radii, *, straight=False):
    """Girders about the origin, on floor beams along the radii. Every other piece is drawn backwards."""
    nodes = {
        f"n{r}_{i}": [r * np.sin(angle), r * np.cos(angle), 0]
        for r in radii
        for i, angle in enumerate(ANGLES)
    }
    members = {}
    for r, i in ((r, i) for r in radii for i in range(6)):
        bent = {} if straight else {"axis": circle(r * (1 - np.cos(0.05))), "up": [0, 1, 0]}
        members[f"g{r}_{i}"] = member(*[f"n{r}_{i}", f"n{r}_{i + 1}"][:: (-1) ** i], **bent)
    groups = {"girders": sorted(members, reverse=True)}
    members |= {f"f{r}_{i}": member(f"n{r}_{i}", f"n{s}_{i}") for r, s in pairwise(radii) for i in range(7)}
    supports = {f"n{r}_{i}": "fixed" for r in radii for i in (0, 6)}
    return frame(nodes, members, supports, groups=groups)


def resultant(tree, read):
    """The sum of the vertical reactions, and the point in plan at which it acts."""
    force, x, y = 0, 0, 0
    for node in tree["supports"]:
        fz, mx, my = (read(name, node) for name in ("fz", "mx", "my"))
        force, x, y = force + fz, x + fz * tree["nodes"][node][0] - my, y + fz * tree["nodes"][node][1] + mx
    return force, x / force, y / force


@pytest.mark.parametrize("radii", [(40,), (38, 42), (37, 39, 43)])
def test_the_load_stands_on_the_lanes_own_arc(radii):
    tree, stations = ring(radii), np.linspace(0, 0.6 * 41.5, 14)
    result = lines(tree, {"members": ["girders"], "y": [0.5, 2.5]})
    found = resultant(
        tree, lambda name, node: result.line(name, node=node, stations=stations * (1 - 1e-9)).value
    )
    angles = stations / 41.5 - 0.3
    np.testing.assert_allclose(
        found, [1 + 0 * angles, 41.5 * np.sin(angles), 41.5 * np.cos(angles)], atol=1e-3
    )


@pytest.mark.parametrize("straight", [False, True])
def test_a_uniform_load_is_per_length_of_the_lane(straight):
    tree = ring((38, 42), straight=straight)
    result = moving(tree, {"axles": [50], "uniform": 10}, lane={"members": ["girders"], "y": 1})
    found = result.extreme("uz", "min", node="n42_3")
    response = replayed(tree, found.loads)
    assert response.value("uz", node="n42_3") == pytest.approx(found.value, 1e-5)
    assert resultant(tree, lambda name, node: response.value(name, node=node))[0] == pytest.approx(
        50 + 6 * 41, 5e-4
    )


def test_lines_that_do_not_keep_their_distance_are_refused():
    tree = ring((38, 42), straight=True)
    tree["nodes"]["n42_3"][1] += 0.5
    with pytest.raises(intrados.ModelError, match="nor round a curve with the rest"):
        lines(tree, {"members": ["girders"], "y": 1})


def test_a_lane_on_a_curved_footbridge_is_its_deck_load():
    tree = example("curved-footbridge") | {"outputs": {}}
    place = {"member": "spine", "at": 0.5}
    lane = {"members": ["spine"], "y": 0.875}
    line = analysed(tree, type="influence", lane=lane).line("uz", **place)
    expected = analysed(tree, type="linear")["outer_half"].value("uz", **place)
    assert 5 * 1.75 * np.trapezoid(line.value, line.station) == pytest.approx(expected, 2e-3)

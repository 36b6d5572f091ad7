"""Slabs from mesh files, against Navier's series, the Scordelis-Lo roof and statics."""

import numpy as np
import pytest
from mesh_grids import NU, SLAB, E, deck, grid, model

import intrados

A, B, THIN = 6, 4, 0.04
PRESSURE = [{"type": "pressure", "plate": "slab", "fz": -1}]
SUPPORTS = {"ends": ["ux", "uy", "uz", "rx"], "sides": ["uz", "ry"]}


def navier(x, y):
    """A simply supported thin plate under a unit pressure, as a double sine series."""
    m, n = np.meshgrid(np.arange(1, 400, 2), np.arange(1, 400, 2))
    a, b = m * np.pi / A, n * np.pi / B
    terms = 16 / (np.pi**2 * m * n * (a**2 + b**2) ** 2) * np.sin(a * x) * np.sin(b * y)
    return {
        "uz": -terms.sum() * 12 * (1 - NU**2) / (E * THIN**3),
        "Mxx": (terms * (a**2 + NU * b**2)).sum(),
        "Myy": (terms * (b**2 + NU * a**2)).sum(),
    }


def distorted(i, j):
    shift = 0.25 * (-1) ** (i + j) * ((i, j) != (2, 2))
    return 1.5 * i + shift * (0 < i < 4), j + 0.6 * shift * (0 < j < 4), 0


def slab(tmp_path, shape):
    """Every third cell is drawn upside down, and each starts at another corner."""
    if shape.endswith(".msh"):
        return shape
    points, cells = grid(4, 4, distorted)
    cells = [cell[i % 4 :] + cell[: i % 4] for i, cell in enumerate(cells)]
    if shape == "triangles":
        cells = [half for a, b, c, d in cells for half in ([a, b, c], [a, c, d])]
    cells = [cell if i % 3 else cell[::-1] for i, cell in enumerate(cells)]
    ends = [i for i, (x, _, _) in enumerate(points, 1) if x in (0, A)]
    sides = [i for i, (_, y, _) in enumerate(points, 1) if y in (0, B)]
    return deck(tmp_path, points, cells, ends=ends, sides=sides, middle=[13])


@pytest.mark.parametrize("shape", ["triangles", "quadrilaterals", "slab-41.msh"])
def test_a_simply_supported_slab_agrees_with_navier(tmp_path, shape):
    expected = navier(A / 2, B / 2)
    outputs = {value: {"node": "middle", "value": value} for value in expected}
    plates = {"slab": SLAB | {"thickness": THIN, "up": [0, 0, 1]}}
    tree = model(slab(tmp_path, shape), PRESSURE, outputs, plates=plates, supports=SUPPORTS)
    assert dict(intrados.run(intrados.load(tree)).outputs) == pytest.approx(expected, rel=0.005)


def test_the_scordelis_lo_roof_of_second_order_cells(tmp_path):
    """The middle of a free edge drops by 0.3024, the benchmark's usual reference."""
    angles = np.radians(np.linspace(-40, 40, 17))
    points, _ = grid(16, 8, lambda i, j: (25 * np.sin(angles[i]), 6.25 * j, 25 * np.cos(angles[i])))
    firsts = [1 + i + 17 * j for j in range(0, 8, 2) for i in range(0, 16, 2)]
    cells = [[first + step for step in (0, 2, 36, 34, 1, 19, 35, 17, 18)] for first in firsts]
    file = deck(tmp_path, points, cells, ends=[*range(1, 18), *range(137, 154)], edge=[69])
    keys = {"plates": {"slab": SLAB | {"thickness": 0.25, "divisions": 4}}}
    keys["supports"] = {"ends": ["ux", "uz"], "edge": ["uy"]}
    tree = model(file, [PRESSURE[0] | {"fz": -90}], {"drop": {"node": "edge", "value": "uz"}}, **keys)
    tree["materials"]["concrete"] = {"E": 4.32e8, "nu": 0}
    assert intrados.run(intrados.load(tree)).outputs["drop"] == pytest.approx(-0.3024, rel=0.015)


def test_loads_on_a_group_of_beams_and_cells_and_at_a_node_within_a_cell(tmp_path):
    """The slab stands on three points, so statics gives their reactions."""
    beams = "*ELEMENT, TYPE=B31, ELSET=slab\n" + "".join(f"{i}, {i}, {i + 1}\n" for i in range(1, 5))
    file = deck(tmp_path, *grid(4, 4, distorted), beams, west=[1], east=[5], north=[21])
    keys = {"plates": {"slab": SLAB | {"divisions": 1}}, "members": {"slab": {"section": "beam"}}}
    keys["supports"] = {"west": "pinned", "east": ["uy", "uz"], "north": ["uz"]}
    loads = [
        PRESSURE[0] | {"plate": "slab.faces"},
        {"type": "self_weight", "members": ["slab"]},
        {"type": "nodal", "node": "P", "fz": -12},
    ]
    tree = model(file, loads, **keys) | {"nodes": {"P": [2.2, 1.4, 0]}}
    response = intrados.run(intrados.load(tree))["first"]["load"]
    on_slab, on_beam = (1 + 25 * 0.1) * A * B, 25 * 0.3 * 0.6 * A
    expected = [(on_slab + on_beam) / 2 + 12 * 2.2 / A, on_slab / 2 + 12 * 1.4 / B]
    assert [response.reaction(node)[2] for node in ("east", "north")] == pytest.approx(expected)

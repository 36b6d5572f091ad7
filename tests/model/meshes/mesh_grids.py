"""Meshes of faces for the tests, and models that use them."""

from pathlib import Path

import numpy as np
import pytest

import intrados

HERE = Path(__file__).parent
E, NU, THICKNESS = 3e7, 0.2, 0.1
SLAB = {"material": "concrete", "thickness": THICKNESS}


def model(file, loads=(), outputs=None, **keys):
    tree = {
        "units": {"force": "kN", "length": "m"},
        "materials": {"concrete": {"E": E, "nu": NU, "unit_weight": 25}},
        "sections": {"beam": {"material": "concrete", "shape": "rectangle", "width": 0.3, "depth": 0.6}},
        "mesh": {"file": str(HERE / file), "plates": {"slab": SLAB}, **keys},
    }
    if loads:
        tree |= {"cases": {"load": {"loads": list(loads)}}, "analyses": {"first": {"type": "linear"}}}
    if outputs:
        tree["outputs"] = {name: {"analysis": "first", **output} for name, output in outputs.items()}
    return tree


def refusal(tree):
    with pytest.raises(intrados.ModelError) as caught:
        intrados.load(tree)
    return str(caught.value)


def grid(nx, ny, place=lambda i, j: (i, j, 0)):
    """Points, and quadrilaterals that number them from 1, along i first."""
    points = [place(i, j) for j in range(ny + 1) for i in range(nx + 1)]
    firsts = [1 + i + j * (nx + 1) for j in range(ny) for i in range(nx)]
    return points, [[a, a + 1, a + nx + 2, a + nx + 1] for a in firsts]


def deck(folder, points, cells, more="", **sets):
    """An Abaqus file whose shells are the set `slab`, numbered from 101. `sets` are of nodes."""
    rows = ["*NODE", *(f"{i}, {x}, {y}, {z}" for i, (x, y, z) in enumerate(points, 1))]
    for number, cell in enumerate(cells, 101):
        kind = {3: "S3", 4: "S4R", 6: "STRI65", 8: "S8R", 9: "S9R5"}[len(cell)]
        rows += [f"*ELEMENT, TYPE={kind}, ELSET=slab", ", ".join(map(str, (number, *cell)))]
    for name, nodes in sets.items():
        rows += [f"*NSET, NSET={name}", ", ".join(map(str, nodes))]
    (path := folder / "slab.inp").write_text("\n".join(rows) + "\n" + more, encoding="utf-8")
    return path


def corners(loaded, name):
    return np.array([loaded.nodes[node] for node in loaded.plates[name].nodes])


def areas(loaded):
    """[plate, axis]: the normal times the area."""
    around = (corners(loaded, name) for name in loaded.plates)
    return np.array([np.cross(each, np.roll(each, -1, axis=0)).sum(axis=0) / 2 for each in around])


def held_sides(loaded):
    """The two ends of each, and what it holds."""
    found = []
    for name, plate in loaded.plates.items():
        at = dict(zip("ABCD", corners(loaded, name).tolist(), strict=False))
        edges = vars(plate.edges) if plate.edges else {}
        found += [(at[edge[0]], at[edge[1]], support.fix) for edge, support in edges.items() if support]
    return found

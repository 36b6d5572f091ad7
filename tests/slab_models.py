"""Slabs whose answers follow from statics."""

import intrados

SPAN, WIDTH, THICKNESS, E, P = 8, 3, 0.2, 3e7, 10
MOMENT = P * SPAN**2 / 8
SAG = 5 * P * SPAN**4 / 384 / (E * THICKNESS**3 / 12) + MOMENT / (5 / 6 * E / 2 * THICKNESS)
HELD = {"BC": ["uy", "uz"], "DA": ["ux", "uy", "uz"]}


def strip(**tables):
    """A slab on two edges. With no Poisson's ratio it bends as a beam does."""
    slab = {"nodes": list("ABCD"), "material": "concrete", "thickness": THICKNESS}
    return {
        "format": 1,
        "units": {"force": "kN", "length": "m"},
        "materials": {"concrete": {"E": E, "nu": 0, "unit_weight": 25}},
        "nodes": {"A": [0, 0, 0], "B": [SPAN, 0, 0], "C": [SPAN, WIDTH, 0], "D": [0, WIDTH, 0]},
        "plates": {"slab": slab | {"edges": dict(HELD), "divisions": [32, 4]}},
        "cases": {"load": {"loads": [{"type": "pressure", "plate": "slab", "fz": -P}]}},
        "analyses": {"first": {"type": "linear"}},
    } | tables


def with_a_cantilever(**tables):
    """The same beside a beam of length 2 with a force of 7 at its tip, and a triangle that is not loaded."""
    tree = strip(**tables)
    tree["nodes"] |= {"root": [0, -2, 0], "tip": [2, -2, 0], "E": [0, 5, 0], "F": [2, 5, 0], "G": [0, 7, 0]}
    tree["sections"] = {"bar": {"material": "concrete", "shape": "rectangle", "width": 0.3, "depth": 0.4}}
    tree["members"] = {"arm": {"nodes": ["root", "tip"], "section": "bar"}}
    tree["supports"] = {"root": "fixed"}
    gusset = {"nodes": list("EFG"), "edges": {"AB": "fixed"}, "divisions": 2}
    tree["plates"]["gusset"] = tree["plates"]["slab"] | gusset
    tree["cases"]["load"]["loads"].append({"type": "nodal", "node": "tip", "fz": -7})
    return tree


def from_a_mesh_file(folder, nx=16, ny=3):
    """The slab as the cells of an Abaqus file, in the groups `west` and `east`."""
    points = [(SPAN * i / nx, WIDTH * j / ny) for j in range(ny + 1) for i in range(nx + 1)]
    rows = ["*NODE", *(f"{n}, {x}, {y}, 0" for n, (x, y) in enumerate(points, 1))]
    for name, columns in (("west", range(nx // 2)), ("east", range(nx // 2, nx))):
        rows.append(f"*ELEMENT, TYPE=S4, ELSET={name}")
        firsts = (1 + i + j * (nx + 1) for j in range(ny) for i in columns)
        rows += [f"{a}, {a}, {a + 1}, {a + nx + 2}, {a + nx + 1}" for a in firsts]
    rows += ["*NSET, NSET=ends", ", ".join(str(n) for n, (x, _) in enumerate(points, 1) if x in (0, SPAN))]
    (file := folder / "slab.inp").write_text("\n".join(rows) + "\n", encoding="utf-8")
    cell = {"material": "concrete", "thickness": THICKNESS, "divisions": 2}
    mesh = {"file": str(file), "plates": {"west": cell, "east": cell}, "supports": {"ends": HELD["DA"]}}
    loads = [{"type": "pressure", "plate": name, "fz": -P} for name in mesh["plates"]]
    tree = strip(mesh=mesh, cases={"load": {"loads": loads}})
    return {key: table for key, table in tree.items() if key not in ("nodes", "plates")}


def solved(tree):
    return intrados.run(intrados.load(tree))

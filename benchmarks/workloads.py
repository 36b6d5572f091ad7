"""The benchmark structures, as model trees: `python -m benchmarks.workloads NAME > NAME.json`.

NAME is `rib` (one 64-element rib), `bridge` (a twin-rib deck arch), or `viaduct10` / `viaduct100`
(that bridge 10 or 100 times under one continuous deck), or `slab` (a tied arch with 5,000 shells).
Members are straight, with a fixed number of divisions, and their loads are nodal, so that any frame
program can solve the very same mesh.
"""

import json
import sys
from collections.abc import Callable
from typing import Any

Tree = dict[str, Any]

SPAN, RISE, WIDTH, DECK, PANELS = 425.0, 70.0, 28.0, 76.0, 28
SECTIONS = {  # ft^2, ft^4
    "rib": (1.674, 13.15, 2.32, 5.6),
    "brace": (0.153, 0.06, 0.06, 0.02),
    "column": (0.45, 0.35, 0.35, 0.5),
    "girder": (0.35, 0.6, 0.05, 0.01),
}


def start(title: str) -> Tree:
    return {
        "format": 1,
        "title": title,
        "units": {"force": "kip", "length": "ft"},
        "materials": {"steel": {"E": 4176000.0, "G": 1670400.0}},
        "sections": {
            name: {"material": "steel", **dict(zip(("A", "Iy", "Iz", "J"), values, strict=True))}
            for name, values in SECTIONS.items()
        },
        "nodes": {},
        "members": {},
        "supports": {},
        "cases": {"service": {"loads": []}},
        "analyses": {"second": {"type": "nonlinear", "load": "service", "steps": 10}},
    }


def member(model: Tree, a: str, b: str, section: str, divisions: int) -> None:
    model["members"][f"{a}-{b}"] = {"nodes": [a, b], "section": section, "divisions": divisions}


def load(model: Tree, node: str, **forces: float) -> None:
    model["cases"]["service"]["loads"].append({"type": "nodal", "node": node, **forces})


def rib() -> Tree:
    model = start("One rib, 64 elements")
    model["sections"]["rib"] |= {"Iz": 40.0, "J": 30.0}
    for i in range(65):
        t = i / 64
        model["nodes"][f"r{i}"] = [SPAN * t, 0.0, 4 * RISE * t * (1 - t)]
        if i:
            member(model, f"r{i - 1}", f"r{i}", "rib", 1)
        if 0 < i < 64:
            load(model, f"r{i}", fy=2.0, fz=-25.0 - 6.0 * (i < 32))
    model["supports"] = {"r0": "hinged", "r64": "hinged"}
    model["outputs"] = {"sag": {"analysis": "second", "node": "r16", "value": "uz"}}
    return model


def rib_variant(rise: float | str, inertia: float | str) -> Tree:
    """The rib with another rise and another Iy, each a number or the name of a parameter."""
    model = rib()
    model["sections"]["rib"]["Iy"] = inertia
    for i, point in enumerate(model["nodes"].values()):
        share = 4 * i * (64 - i) / 64**2
        point[2] = f"{rise} * {share}" if isinstance(rise, str) else rise * share
    return model


def parametric_rib() -> Tree:
    return rib_variant("rise", "inertia") | {"parameters": {"rise": RISE, "inertia": SECTIONS["rib"][1]}}


def viaduct(spans: int) -> Tree:
    model = start(f"Twin-rib deck arch, {spans} span(s)")
    last = spans * PANELS
    for i in range(last + 1):
        t, pier = i % PANELS / PANELS, i % PANELS == 0
        x, z = SPAN * i / PANELS, 4 * RISE * t * (1 - t)
        for side, y in (("a", 0.0), ("b", WIDTH)):
            model["nodes"][f"r{side}{i}"] = [x, y, z]
            member(model, f"r{side}{i}", f"d{4 * (side == 'b')}_{i}", "column", 4)
            if i:
                member(model, f"r{side}{i - 1}", f"r{side}{i}", "rib", 4)
            if pier:
                model["supports"][f"r{side}{i}"] = "hinged"
            elif side == "a":
                load(model, f"ra{i}", fy=9.0)
        if not pier:
            member(model, f"ra{i}", f"rb{i}", "brace", 4)
        if i:
            member(model, f"r{'ab'[i % 2]}{i - 1}", f"r{'ba'[i % 2]}{i}", "brace", 4)
        for line in range(5):
            node = f"d{line}_{i}"
            model["nodes"][node] = [x, WIDTH * line / 4, DECK]
            load(model, node, fz=-23.0 - 5.0 * (t < 0.5))
            if line:
                member(model, f"d{line - 1}_{i}", node, "rib", 2)
            if i:
                member(model, f"d{line}_{i - 1}", node, "girder", 4)
            if pier:
                model["supports"][node] = ["uy", "uz"]
    model["outputs"] = {"sag": {"analysis": "second", "node": "ra7", "value": "uz"}}
    return model


def tied_arch(panels: int = 25, along: int = 8, across: int = 25) -> Tree:
    """Twin ribs over a slab that is joined to the ties and the floor beams, with so many shells a panel.

    The slab lies in their plane, since the peers have no offset that holds under finite rotations.
    """
    model = start(f"Tied arch, {panels * along * across} shells")
    model["materials"]["concrete"] = {"E": 590000.0, "nu": 0.2}
    for i in range(panels + 1):
        t, inside = i / panels, 0 < i < panels
        for side, y in (("a", 0.0), ("b", WIDTH)):
            tie, top = f"t{side}{i}", f"{'r' if inside else 't'}{side}{i}"
            model["nodes"] |= {tie: [SPAN * t, y, 0.0], top: [SPAN * t, y, 4 * RISE * t * (1 - t)]}
            if inside:
                member(model, tie, top, "brace", 2)
                load(model, tie, fz=-12.0 * (t < 0.5))
                load(model, top, fy=1.0)
            if i:
                member(model, f"t{side}{i - 1}", tie, "rib", along)
                member(model, f"{'r' if i > 1 else 't'}{side}{i - 1}", top, "rib", 4)
        member(model, f"ta{i}", f"tb{i}", "girder", across)
        if inside:
            member(model, f"ra{i}", f"rb{i}", "column", 4)
    corners = ["ta0", f"ta{panels}", f"tb{panels}", "tb0"]
    slab = {"nodes": corners, "material": "concrete", "thickness": 0.8, "divisions": [panels * along, across]}
    model["plates"] = {"slab": slab}
    model["supports"] = dict(
        zip(corners, (["ux", "uy", "uz"], ["uy", "uz"], ["uz"], ["ux", "uz"]), strict=True)
    )
    model["cases"]["service"]["loads"].append({"type": "pressure", "plate": "slab", "fz": -0.25})
    model["outputs"] = {
        name: {"analysis": "second", "node": node, "value": value}
        for name, node, value in (
            ("sag", f"ta{panels // 4}", "uz"),
            ("sway", f"ra{panels // 2}", "uy"),
            ("stretch", corners[1], "ux"),
        )
    }
    return model


def with_analysis(model: Tree, kind: str) -> Tree:
    """The same structure and load under a `nonlinear`, `linear` or five-mode `buckling` analysis."""
    if kind == "nonlinear":
        return model
    if kind == "linear":
        analysis: Tree = {"type": "linear"}
        outputs = {"sag": model["outputs"]["sag"] | {"analysis": kind, "load": "service"}}
    else:
        analysis = {"type": "buckling", "load": "service", "modes": 5}
        outputs = {f"factor_{i}": {"analysis": kind, "value": "factor", "mode": i} for i in range(1, 6)}
    return model | {"analyses": {kind: analysis}, "outputs": outputs}


def with_traffic(model: Tree) -> Tree:
    """A deck arch under HS20 on its second girder line, in place of its load."""
    lane = [
        name for name, one in model["members"].items() if one["section"] == "girder" and name[:3] == "d1_"
    ]
    analysis = {"type": "moving", "vehicle": "HS20", "lane": lane}
    return model | {"analyses": {"traffic": analysis}, "outputs": {}}


WORKLOADS: dict[str, Callable[[], Tree]] = {
    "rib": rib,
    "bridge": lambda: viaduct(1),
    "viaduct10": lambda: viaduct(10),
    "viaduct100": lambda: viaduct(100),
    "slab": tied_arch,
}

if __name__ == "__main__":
    json.dump(WORKLOADS[sys.argv[1]](), sys.stdout)

"""Small models for the tests of stability, and a short way to run each analysis on them.

Unless a test says otherwise, lengths and bending stiffnesses are 1, so that a load is its own coefficient
in units of EI / L^2, and members are so slender that their axial strain does not show.
"""

import math

import pytest

import intrados

SLENDER = {"A": 1e7, "Iy": 1, "Iz": 1, "J": 1}
GUIDED = ["uy", "uz", "rx", "ry", "rz"]
ROLLER = ["uy", "uz"]


def promised(expected, scale=None):
    """Equal within the 0.1% that an automatic mesh promises: of each value, or of `scale`."""
    return pytest.approx(expected, rel=1e-3) if scale is None else pytest.approx(expected, abs=1e-3 * scale)


def member(first, second, section="s", **keys):
    return {"nodes": [first, second], **({} if keys.get("kind") == "rigid" else {"section": section}), **keys}


def nodal(node, **keys):
    return {"type": "nodal", "node": node, **keys}


def line(on="m", **keys):
    return {"type": "line", "member": on, **keys}


def point(at, on="m", **keys):
    return {"type": "point", "member": on, "at": at, **keys}


def movement(node, **keys):
    return {"type": "movement", "node": node, **keys}


def frame(nodes, members, supports, loads, *, held=None, plane=True, **sections):
    """`held` is the analyses' `initial` load. Section "s" is slender unless it is given."""
    return {
        "format": 1,
        "units": {"force": "kN", "length": "m"},
        **({"plane": "xz"} if plane else {}),
        "materials": {"unit": {"E": 1, "G": 1, "alpha": 1e-5}},
        "sections": {
            name: {"material": "unit", **keys} for name, keys in ({"s": SLENDER} | sections).items()
        },
        "nodes": nodes,
        "members": members,
        "supports": {node: support for node, support in supports.items() if support},
        "cases": {"load": {"loads": loads}, **({"held": {"loads": held}} if held else {})},
    }


def beam(start, end, loads, *, keys=None, **options):
    """Member "m" along X from node "A" to node "B", with the given supports and member `keys`."""
    nodes, members = {"A": [0, 0, 0], "B": [1, 0, 0]}, {"m": member("A", "B", **(keys or {}))}
    return frame(nodes, members, {"A": start, "B": end}, loads, **options)


def column(start="pinned", end=ROLLER, force=1, **options):
    return beam(start, end, [nodal("B", fx=-force)], **options)


def arc(angle, start, end, loads, *, keys=None, **options):
    """A circular arch of radius 1 that subtends `angle` radians."""
    axis = {"shape": "circle", "rise": 1 - math.cos(angle / 2)}
    model = beam(start, end, loads, keys={"axis": axis, **(keys or {})}, **options)
    model["nodes"]["B"] = [2 * math.sin(angle / 2), 0, 0]
    return model


def shallow_arch(rise, loads, **options):
    """A two-hinged parabola of span 1, whose `rise` is given in radii of gyration of 1e-3."""
    keys = {"axis": {"shape": "parabola", "rise": 1e-3 * rise}}
    return beam("pinned", "pinned", loads, keys=keys, s={"A": 1e6, "Iy": 1}, **options)


def two_bars(rise, force, **options):
    """The von Mises truss: bars of EA = 1 from "A" and "B" up to "C", over a span of 2."""
    nodes = {"A": [-1, 0, 0], "B": [1, 0, 0], "C": [0, 0, rise]}
    members = {side: member(side, "C", "bar", kind="truss") for side in "AB"}
    supports = {"A": "pinned", "B": "pinned"}
    return frame(nodes, members, supports, [nodal("C", fz=-force)], bar={"A": 1}, **options)


def two_bars_force(rise, height):
    """The load that holds its apex at `height`, with strain as the change of length over the length."""
    return 2 * height * (1 / math.hypot(1, height) - 1 / math.hypot(1, rise))


def two_bars_limit(rise):
    return two_bars_force(rise, math.sqrt(math.expm1(math.log1p(rise**2) / 3)))


def analyse(model, kind, *, outputs=None, **keys):
    spec = {"type": kind, "load": "load", **({"initial": "held"} if "held" in model["cases"] else {}), **keys}
    analyses = {"it": spec}
    if "imperfection" in keys:
        analyses["modes"] = {"type": "buckling", "load": "load"}
        spec["imperfection"] = {"analysis": "modes", **keys["imperfection"]}
    outputs = {name: {"analysis": "it", **output} for name, output in (outputs or {}).items()}
    return intrados.run(intrados.load(model | {"analyses": analyses, "outputs": outputs}))["it"]


def buckle(model, **keys):
    return analyse(model, "buckling", **keys)


def critical(model, **keys):
    return buckle(model, **keys).factors[0]


def deform(model, **keys):
    return analyse(model, "nonlinear", **keys)


def follow(model, **keys):
    return analyse(model, "path", **keys)


def refusal(model, match, **keys):
    """The error with which a nonlinear analysis refuses the load."""
    with pytest.raises(intrados.SolveError, match=match) as caught:
        deform(model, **keys)
    return caught.value

"""Tied arches to lose hangers from, and their answers from models in which a hanger is really left out."""

from copy import deepcopy

import numpy as np
from builders import line, nodal, on, parabola, run

SPAN, RISE = 80.0, 14.0


def bowstring(kind="truss", panels=6, network=False, weight=78.5, plane=True, **keys):
    """`keys` are those of each hanger. In a network, two hangers lean each way from each node of the tie."""
    nodes, hangers = {"A": [0, 0, 0], "B": [SPAN, 0, 0]}, {}
    for i in range(1, panels):
        nodes |= {f"r{i}": on(i / panels, "rib"), f"t{i}": on(i / panels, "tie")}
        for j in (i - 1, i + 1) if network else (i,):
            if 0 < j < panels:
                name = f"h{i}_{j}" if network else f"h{i}"
                hangers[name] = {"nodes": [f"t{i}", f"r{j}"], "section": "rod", "kind": kind, **keys}
    box = {"material": "steel", "shape": "box", "flange": 0.025, "web": 0.02}
    ends = {"A": "hinged", "B": ["uz"]} if plane else {"A": ["ux", "uy", "uz", "rx"], "B": ["uy", "uz", "rx"]}
    return {
        "units": {"force": "kN", "length": "m"},
        **({"plane": "xz"} if plane else {}),
        "materials": {"steel": {"E": 2.1e8, "nu": 0.3, "unit_weight": weight, "alpha": 1.2e-5}},
        "sections": {
            "rib": box | {"width": 1.4, "depth": 0.8},
            "tie": box | {"width": 0.9, "depth": 1.2},
            "rod": {"material": "steel", "shape": "circle", "diameter": 0.08},
        },
        "nodes": nodes,
        "members": {
            "rib": {"nodes": ["A", "B"], "section": "rib", "axis": parabola(RISE)},
            "tie": {"nodes": ["A", "B"], "section": "tie"},
            **hangers,
        },
        "groups": {"hangers": list(hangers)},
        "supports": ends,
        "cases": {"dead": {"loads": [line("tie", fz=-60), *([{"type": "self_weight"}] if weight else [])]}},
    }


def with_loss(tree, outputs=None, **keys):
    analyses = tree.get("analyses", {}) | {
        "broken": {"type": "loss", "load": "dead", "members": ["hangers"]} | keys
    }
    analyses["broken"] = {key: one for key, one in analyses["broken"].items() if one is not None}
    named = {name: {"analysis": "broken", **one} for name, one in (outputs or {}).items()}
    return tree | {"analyses": analyses, "outputs": named}


def without(tree, lost):
    out = deepcopy(tree)
    del out["members"][lost]
    out["groups"]["hangers"].remove(lost)
    return out


def solved(tree, load="dead", nonlinear=False):
    spec = {"type": "nonlinear", "load": load} if nonlinear else {"type": "linear"}
    found = run(tree | {"analyses": {"it": spec}, "outputs": {}})["it"]
    return found if nonlinear else found[load]


def reversed_pull(tree, intact, lost, share, deformed=False):
    """That share of a weightless bar's force, as loads that push its ends apart."""
    names, layout = tree["members"][lost]["nodes"], intact.structure.layout
    first, second = (
        layout.points[layout.node_index[n]] + deformed * intact.displacement(n)[:3] for n in names
    )
    force = share * intact.value("N", member=lost, at=0) * (second - first) / np.linalg.norm(second - first)
    return [nodal(n, fx=sign * force[0], fz=sign * force[2]) for n, sign in zip(names, (-1, 1), strict=True)]


def by_definition(tree, lost, amplification, more=(), nonlinear=False):
    """The structure without a weightless bar, under "dead", `more`, and the bar's reversed force."""
    tree = tree | {"cases": {"dead": {"loads": [*tree["cases"]["dead"]["loads"], *more]}}}
    pull = reversed_pull(tree, solved(tree, nonlinear=nonlinear), lost, amplification - 1, nonlinear)
    damaged = without(tree, lost)
    damaged["cases"]["dead"]["loads"] += pull
    return solved(damaged, nonlinear=nonlinear)

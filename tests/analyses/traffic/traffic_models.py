"""Models with a lane, and the plain cases that they are checked against."""

import numpy as np
from builders import SIMPLE, frame, line, member, on, parabola, point, run, solve, span

import intrados
from intrados.model.model import with_tables

FORCES = ("N", "Vy", "Vz", "T", "My", "Mz")
HINGED = {"A": "hinged", "B": "hinged"}
KIP_FT = {"units": {"force": "kip", "length": "ft"}}


def analysed(tree, **spec):
    return run(tree | {"analyses": {"it": spec}})["it"]


def lines(tree, lane=("beam",), **keys):
    return analysed(tree, type="influence", lane=lane, **keys)


def moving(tree, vehicle, **keys):
    lane = {} if "lanes" in keys else {"lane": ["beam"]}
    return analysed(tree, type="moving", vehicle=vehicle, **lane | keys)


def simple(length, **keys):
    return span(SIMPLE, end=(length, 0, 0), **keys) | KIP_FT


def continuous(*spans, **keys):
    """One member, with a pier between each two spans."""
    piers = {f"P{i}": on({"x": float(x)}) for i, x in enumerate(np.cumsum(spans)[:-1])}
    supports = SIMPLE | {name: ["uz"] for name in piers}
    return span(supports, end=(sum(spans), 0, 0), nodes=piers, **keys) | KIP_FT


def with_cases(tree, **cases):
    return tree | {"cases": {name: {"loads": loads} for name, loads in cases.items()}}


def ordinates(tree, lane, places, asked, **keys):
    """[load, value] by an influence analysis, and by plain cases, with loads at (member, at) `places`."""
    outputs = {
        f"o{i}_{j}": {"analysis": "it", "unit_load": {"member": name, "at": at}, **one}
        for i, (name, at) in enumerate(places)
        for j, one in enumerate(asked)
    }
    spec = {"type": "influence", "lane": lane, **keys}
    found = run(tree | {"analyses": {"it": spec}, "outputs": outputs}).outputs.values()
    plain = [
        solve(with_cases(tree, load=[point(at, name, fz=-1)]), *keys.get("neglect", ()))
        for name, at in places
    ]
    expected = [[response.value(**one) for one in asked] for response in plain]
    return np.reshape(list(found), (len(places), -1)), np.array(expected)


def replayed(tree, loads):
    """The first-order response to the `loads` of an extreme, as an ordinary case."""
    model = with_tables(
        intrados.load(tree), cases={"again": intrados.model.Case(loads=loads)}, combinations={}
    )
    return intrados.run(model)["linear"]["again"]


def grillage(ys=(0, 8, 16), length=60):
    nodes, members, supports = {}, {}, {}
    for i, y in enumerate(ys):
        nodes |= {f"A{i}": [0, y, 0], f"B{i}": [length, y, 0], f"M{i}": on(0.4, f"g{i}")}
        members[f"g{i}"] = member(f"A{i}", f"B{i}")
        supports |= {f"A{i}": SIMPLE["A"], f"B{i}": SIMPLE["B"]}
        if i:
            members[f"c{i}"] = member(f"M{i - 1}", f"M{i}")
    return frame(nodes, members, supports) | KIP_FT


def bowstring(dead, network=False):
    """A tied arch of 40 m, whose deck is "beam" and weighs `dead` a metre."""
    feet = [(i / 6, i / 6) for i in range(1, 6)]
    if network:
        feet = [(i / 6, (i + lean) / 6) for i in range(1, 6) for lean in (-0.7, 0.7)]
    nodes = {"A": [0, 0, 0], "B": [40, 0, 0]}
    members = {"beam": member("A", "B", section="heavy"), "rib": member("A", "B", axis=parabola(7))}
    for i, (top, foot) in enumerate(feet):
        nodes |= {f"r{round(6 * top)}": on(top, "rib"), f"d{i}": on(foot)}
        members[f"h{i}"] = member(f"d{i}", f"r{round(6 * top)}", kind="cable")
    tree = frame(nodes, members, {"A": "hinged", "B": ["uz"]}, plane="xz")
    return with_cases(tree, dead=[line(fz=-dead)])

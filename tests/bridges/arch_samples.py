"""Descriptions of arch bridges, in kN and m, for tests to vary."""

import numpy as np

import intrados

UNIT_WEIGHT = 77.0
AREAS = {"rib": 0.3, "deck": 0.2, "beam": 0.05, "bar": 0.01}
PARABOLA = {"shape": "parabola", "rise": 20}
GRILLAGE = {"stringers": 3, "floor_beam": "beam"}
SLAB = {"material": "steel", "thickness": 0.2, "offset": 0.5}


def arch(rib=None, **keys):
    """100 m by 20 m unless changed. A key given as None is left out."""
    sections = {
        name: {"material": "steel", "A": A, "Iy": A**2, "Iz": A**2 / 2, "J": A**2 / 3}
        for name, A in AREAS.items()
    }
    return {
        "units": {"force": "kN", "length": "m"},
        "materials": {"steel": {"E": 2e8, "nu": 0.3, "unit_weight": UNIT_WEIGHT, "alpha": 1e-5}},
        "sections": sections | {"rod": {"material": "steel", "A": 0.01}},
        "bridge": {"type": "arch", "span": 100, "rib": {"axis": PARABOLA, "section": "rib", **(rib or {})}}
        | keys,
    }


def deck_arch(columns="fixed", **deck):
    return {"deck": {"level": 27, "section": "deck", **deck}, "columns": {"section": "beam", "ends": columns}}


def flat_slab(**slab):
    return deck_arch(section=None, slab=SLAB | {"offset": None} | slab) | {"width": 8}


def half_through(columns="fixed", hangers=None, **deck):
    return deck_arch(columns, **{"level": 14.4, **deck}) | {"hangers": {"section": "bar", **(hangers or {})}}


def tied(**hangers):
    return {"tie": {"section": "deck"}, "hangers": {"section": "bar", **hangers}}


def bracing(pattern, **keys):
    return {"pattern": pattern, "strut": "beam", "diagonal": None if pattern == "struts" else "bar", **keys}


def solved(tree, neglect=(), **cases):
    """The linear result, with a case for each load or list of loads."""
    cases = {name: {"loads": loads if isinstance(loads, list) else [loads]} for name, loads in cases.items()}
    first = {"type": "linear", "neglect": list(neglect)}
    result = intrados.run(intrados.load(tree | {"cases": cases, "analyses": {"first": first}}))
    assert result.warnings == (), result.warnings
    return result


def place(model, node):
    """A node's coordinates, worked out afresh for members that are straight or parabolic."""
    given = model.nodes[node]
    if isinstance(given, tuple):
        return np.array(given)
    member = model.members[given.on]
    start, end = (place(model, name) for name in member.nodes)
    t = given.at if isinstance(given.at, float) else (given.at.x - start[0]) / (end[0] - start[0])
    bow = 4 * member.axis.rise * t * (1 - t) if member.axis else 0
    return start + t * (end - start) + bow * np.array(member.up or (0, 0, 1))


def parabola_length(span, rise, climb=0.0):
    first, last = (climb + 4 * rise) / span, (climb - 4 * rise) / span
    primitive = [slope * np.hypot(1, slope) + np.arcsinh(slope) for slope in (first, last)]
    return span * (primitive[0] - primitive[1]) / (2 * (first - last))


def resultant(result, case):
    """The force of all the reactions, and their moment about the origin."""
    total = np.zeros(6)
    for node in result.model.supports:
        reaction = result["first"][case].reaction(node)
        total += reaction
        total[3:] += np.cross(place(result.model, node), reaction[:3])
    return total


def wrench(points, forces):
    """The sum of the forces at these points, and their moment about the origin."""
    return np.concatenate([forces, np.cross(points, forces)], axis=-1).reshape(-1, 6).sum(axis=0)


def carried(result, case):
    """What the supports of nodes and of the slab's ends take, as a `wrench`."""
    model, total = result.model, resultant(result, case)
    for name, plate in model.plates.items():
        for edge, ends in (("BC", plate.nodes[1:3]), ("DA", plate.nodes[::3])):
            if getattr(plate.edges, edge, None):
                keys = ("fx", "fy", "fz", "mx", "my", "mz")
                found = [result["first"][case].value(key, plate=name, edge=edge) for key in keys]
                total += wrench(np.mean([place(model, node) for node in ends], axis=0), found[:3])
                total[3:] += found[3:]
    return -total

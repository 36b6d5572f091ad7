"""Small frames and beam decks as trees, in kN and m."""

import numpy as np
import pytest

import intrados

E, WEIGHT = 3e7, 25.0
FRAME = {"type": "frame", "span": 12, "height": 5, "width": 8, "material": "concrete"}
FRAME |= {"deck": {"depth": 0.6}, "legs": {"depth": 0.7}}
SPINE = {"type": "beam", "span": 12, "stringers": {"section": "girder"}}
GRID = SPINE | {"stringers": {"section": "girder", "count": 4, "spacing": 2}, "width": 8}
GRID |= {"slab": {"material": "concrete", "depth": 0.2}}


def described(bridge, *loads, **tables):
    """`loads` make the case "load". A key of the bridge that is None is left out."""
    return {
        "units": {"force": "kN", "length": "m"},
        "materials": {"concrete": {"E": E, "nu": 0.2, "unit_weight": WEIGHT, "alpha": 1e-5}},
        "sections": {
            "girder": {"material": "concrete", "shape": "rectangle", "width": 0.4, "depth": 1.0},
            "cross": {"material": "concrete", "shape": "rectangle", "width": 0.3, "depth": 0.5},
        },
        "bridge": {key: value for key, value in bridge.items() if value is not None},
        **({"cases": {"load": {"loads": list(loads)}}} if loads else {}),
        **tables,
    }


def respond(tree, *neglect):
    model = intrados.load(tree | {"analyses": {"first": {"type": "linear", "neglect": neglect}}})
    return model, intrados.run(model)["first"]["load"]


def wrench(force, point):
    return np.concatenate([force, np.cross(point, force)])


def carried(model, response):
    """The force, and its moment about the origin, that the supports take."""
    total = np.zeros(6)
    for node in model.supports:
        reaction = response.reaction(node)
        total -= wrench(reaction[:3], model.nodes[node])
        total[3:] -= reaction[3:]
    return total


def refused(tree):
    """Each fault, as it is printed."""
    with pytest.raises(intrados.ModelError) as caught:
        intrados.run(intrados.load(tree))
    return [str(fault) for fault in caught.value.faults]

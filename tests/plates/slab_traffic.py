"""Models for traffic on plates."""

import numpy as np
from slabs import on_girders, run, slab

import intrados
from intrados.model.model import with_tables

ENDS = {"DA": ["ux", "uy", "uz"], "BC": ["uz"]}
AXLE = {"axles": [100]}


def analysed(tree, **spec):
    return run(tree | {"analyses": {"it": spec}})["it"]


def moving(tree, vehicle, **lane):
    return analysed(tree, type="moving", vehicle=vehicle, lane={"plate": "slab"} | lane)


def replayed(tree, loads):
    """The first-order response to the `loads` of an extreme, as an ordinary case."""
    model = intrados.load(tree | {"analyses": {"a": {"type": "linear"}}})
    return intrados.run(with_tables(model, cases={"again": intrados.model.Case(loads=loads)}))["a"]["again"]


def one_way(a=12.0, b=6.0, skew=0.0, **keys):
    """A slab that rests on its two ends."""
    tree = slab(a, b, **{"edges": ENDS, "thickness": 0.6, "divisions": [12, 6]} | keys)
    tree["nodes"] |= {"C": [a + skew, b, 0], "D": [skew, b, 0]}
    return tree


def composite(**keys):
    """A slab on two girders that warp, with a floor beam, a post, a spring and a supported edge."""
    tree = on_girders(12, 5, **{"nu": 0.2, "divisions": [8, 4], "edges": {"BC": ["uz"]}} | keys)
    girder = {"shape": "I", "depth": 0.9, "width": 0.5, "flange": 0.1, "web": 0.08}
    tree["sections"]["open"] = {"material": "m", **girder}
    tree["nodes"] |= {"G": [4.5, 0, -3]}
    tree["nodes"] |= {"E": {"on": "near", "at": 0.375}, "F": {"on": "far", "at": 0.375}}
    tree["members"]["near"]["section"] = "open"
    tree["members"] |= {
        "floor": {"nodes": ["E", "F"], "section": "s", "offset": {"z": 0.1}},
        "post": {"nodes": ["G", "E"], "section": "s"},
    }
    tree["supports"] |= {"G": {"fix": ["ux", "uy", "rz"], "springs": {"uz": 2e5}}}
    tree["supports"]["A"] = ["ux", "uy", "uz", "rx"]
    return tree


def curved(radii=(27.0, 33.0), angles=(0.0, 0.6), **keys):
    """Sectors of a ring about (0, -30), end to end, on their first and last radii and in a group "slab"."""
    tree, count = slab(), len(angles) - 1
    tree["nodes"] = {
        f"{side}{i}": [r * np.sin(angle), r * np.cos(angle) - 30, 0]
        for i, angle in enumerate(angles)
        for side, r in zip("io", radii, strict=True)
    }
    tree["plates"] = {}
    for i in range(count):
        turn, middle = angles[i + 1] - angles[i], (angles[i + 1] + angles[i]) / 2
        edges = {name: held for name, held in ENDS.items() if i == (0 if name == "DA" else count - 1)}
        tree["plates"][f"part{i}"] = {
            "nodes": [f"i{i}", f"i{i + 1}", f"o{i + 1}", f"o{i}"],
            "material": "m",
            "thickness": 0.8,
            "axis": [{"shape": "circle", "rise": r * (1 - np.cos(turn / 2))} for r in radii],
            "up": [np.sin(middle), np.cos(middle), 0],
            "divisions": [6, 4],
            **({"edges": edges} if edges else {}),
            **keys,
        }
    return tree | {"groups": {"slab": list(tree["plates"])}}

"""A small valid model for the tests to vary."""

import tomllib
from pathlib import Path

import pytest

from intrados.errors import ModelError
from intrados.model import read_model

CASES = Path(__file__).parents[1] / "cases"

PORTAL = """
format = 1
title = "Pont de l'Isère"
units = { force = "kip", length = "ft" }

[parameters]
span = 40
h = "span / 4"

[materials]
steel = { E = "29000 ksi", nu = 0.3, unit_weight = "490 pcf", alpha = 6.5e-6 }

[sections]
box = { material = "steel", A = 2, Iy = 3, Iz = 4, J = 5 }
rod = { material = "steel", A = 0.1 }
slab = { material = "steel", shape = "rectangle", width = 1, depth = 2 }

[nodes]
A = [0, 0, 0]
B = ["span", 0, 0]
C = [0, 0, "h"]
Q = { on = "rib", at = 0.25 }

[members]
rib = { nodes = ["A", "B"], section = "box", axis = { shape = "parabola", rise = "h" } }
stay = { nodes = ["C", "Q"], section = "rod", kind = "cable" }
link = { nodes = ["A", "C"], kind = "rigid" }

[supports]
A = "fixed"
B = { fix = ["uy", "uz"], springs = { ux = 500 } }

[cases]
dead.loads = [{ type = "self_weight" }]
live.loads = [{ type = "nodal", node = "Q", fz = -27 }]

[combinations]
service = { dead = 1.2, live = 1.6 }

[analyses]
first = { type = "linear" }
second = { type = "nonlinear", load = "service" }
modes = { type = "buckling", load = "dead", modes = 2 }
trace = { type = "path", load = "live" }

[outputs]
sag = { analysis = "second", node = "Q", value = "uz" }
"""


def portal(changes=""):
    """The tree of PORTAL with the TOML in `changes` laid over it, entry by entry."""
    tree = tomllib.loads(PORTAL)
    for key, value in tomllib.loads(changes).items():
        tree[key] = tree[key] | value if isinstance(value, dict) and key in tree else value
    return tree


def faults(source, parameters=None):
    with pytest.raises(ModelError) as raised:
        read_model(source, parameters)
    return [str(fault) for fault in raised.value.faults]


def only_fault(source, parameters=None):
    found = faults(source, parameters)
    assert len(found) == 1, found
    return found[0]

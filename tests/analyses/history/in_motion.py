"""A simple beam, with the sums of its sine modes, and an oscillator by SciPy's integration."""

import numpy as np
from builders import EI, WEIGHT, A, L, member, span
from scipy.signal import lsim

import intrados

GRAVITY = 9.80665
MASS = WEIGHT * A / GRAVITY
HELD = {"A": "hinged", "B": ["uz"]}


def beam(*loads, outputs=None, nodes=None, divisions=None, **history):
    keys = {"divisions": divisions} if divisions else {}
    tree = span(HELD, *loads, nodes=nodes, **keys) | {"plane": "xz"}
    return with_history(tree, outputs, **history)


def with_history(tree, outputs=None, **history):
    outputs = {name: {"analysis": "h", **one} for name, one in (outputs or {}).items()}
    analyses = tree.get("analyses", {}) | {"h": {"type": "history", **history}}
    return tree | {"analyses": analyses, "outputs": outputs}


def run(tree):
    return intrados.run(intrados.Model.from_dict(tree))


def on_beam(value, at, extreme, **keys):
    return {
        "member": "beam",
        "value": value,
        "extreme": extreme,
        **({} if at is None else {"at": at}),
        **keys,
    }


def circular(n):
    return (n * np.pi / L) ** 2 * np.sqrt(EI / MASS)


def oscillator(omega, damping, times, force):
    """q and q'' under a force per unit mass."""
    stiffness, drag = omega**2, 2 * damping * omega
    system = [[0, 1], [-stiffness, -drag]], [[0], [1]], [[1, 0], [-stiffness, -drag]], [[0], [1]]
    return lsim(system, force, times)[1].T


def hung_weight(weight=10.0, **keys):
    """A weight on two wires of no mass, 5 long, of which the second has a third of the area."""
    light = {"E": 2e8, "unit_weight": 0, "alpha": 1e-5}
    return {
        "units": {"force": "kN", "length": "m"},
        "plane": "xz",
        "materials": {"light": light},
        "sections": {"wire": {"material": "light", "A": 3e-4}, "thin": {"material": "light", "A": 1e-4}},
        "nodes": {"top": [0, 0, 5], "low": [0, 0, 0]},
        "members": {
            "stays": member("top", "low", **{"kind": "truss"} | keys),
            "goes": member("top", "low", **{"kind": "truss", "section": "thin"} | keys),
        },
        "supports": {"top": "pinned", "low": ["ux"]},
        "cases": {"dead": {"loads": [{"type": "nodal", "node": "low", "fz": -weight}]}},
    }

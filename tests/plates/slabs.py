"""Small models with plates, and closed forms for them."""

import numpy as np

import intrados

E, NU, WEIGHT, ALPHA = 34e6, 0.2, 25.0, 1e-5
HARD = {"AB": ["uy", "uz", "ry"], "BC": ["uz", "rx"], "CD": ["uz", "ry"], "DA": ["ux", "uz", "rx"]}


def slab(a=6.0, b=4.0, *, nu=NU, loads=(), analysis=None, **keys):
    """The tree of one rectangular plate, simply supported unless `edges` say otherwise."""
    plate = {"nodes": list("ABCD"), "material": "m", "thickness": 0.2, "edges": HARD} | keys
    return {
        "units": {"force": "kN", "length": "m"},
        "materials": {"m": {"E": E, "nu": nu, "unit_weight": WEIGHT, "alpha": ALPHA}},
        "nodes": {"A": [0, 0, 0], "B": [a, 0, 0], "C": [a, b, 0], "D": [0, b, 0]},
        "plates": {"slab": {key: value for key, value in plate.items() if value is not None}},
        "cases": {"load": {"loads": list(loads) or [{"type": "pressure", "plate": "slab", "fz": -10}]}},
        "analyses": {"a": analysis or {"type": "linear"}},
    }


def on_girders(a=16.0, b=1.0, **keys):
    """A slab on two simply supported girders along its edges."""
    tree = slab(a, b, **{"edges": None, "nu": 0.0, "offset": 0.6} | keys)
    tree["sections"] = {"s": {"material": "m", "A": 0.2, "Iy": 0.02, "Iz": 0.002, "J": 0.002}}
    tree["members"] = {
        "near": {"nodes": ["A", "B"], "section": "s"},
        "far": {"nodes": ["D", "C"], "section": "s"},
    }
    tree["supports"] = {"A": ["ux", "uy", "uz"], "D": ["ux", "uz"], "B": ["uy", "uz"], "C": ["uz"]}
    return tree


def run(tree):
    return intrados.run(intrados.load(tree))


def first_order(tree):
    return run(tree)["a"]["load"]


def rigidity(thickness, nu=NU):
    return E * thickness**3 / 12 / (1 - nu**2)


def navier(a, b, thickness, at, *, patch=((0, 0), (1, 1)), pressure=10.0, terms=400):
    """A simply supported plate under a downward pressure on a patch, with shear strain."""
    m, n = np.arange(1, terms)[:, None] * np.pi, np.arange(1, terms) * np.pi
    (u0, v0), (u1, v1) = patch
    load = 4 * pressure * (np.cos(m * u0) - np.cos(m * u1)) * (np.cos(n * v0) - np.cos(n * v1)) / (m * n)
    p, q = m / a, n / b
    square, (u, v) = p**2 + q**2, at
    w, both = load / square**2, np.sin(m * u) * np.sin(n * v)
    shear = 5 / 6 * E / (2 + 2 * NU) * thickness
    return {
        "uz": -np.sum((w / rigidity(thickness) + load / square / shear) * both),
        "Mxx": np.sum(w * (p**2 + NU * q**2) * both),
        "Myy": np.sum(w * (q**2 + NU * p**2) * both),
        "Mxy": -np.sum(w * (1 - NU) * p * q * np.cos(m * u) * np.cos(n * v)),
        "Qx": np.sum(w * square * p * np.cos(m * u) * np.sin(n * v)),
        "Qy": np.sum(w * square * q * np.sin(m * u) * np.cos(n * v)),
    }

"""What the tests of vibration share."""

import numpy as np
from builders import EI, WEIGHT, A, L, run

GRAVITY = 9.80665
MASS = WEIGHT * A / GRAVITY
EULER = np.pi**2 * EI / L**2
PINNED = {"A": "pinned", "B": "pinned"}
ROLLER = {"A": "pinned", "B": ["uz"]}


def modal(tree, **keys):
    return run(tree | {"analyses": {"modes": {"type": "modal", **keys}}})["modes"]


def in_plane(tree, **keys):
    return modal(tree | {"plane": "xz"}, **keys)


def weightless(tree):
    return tree | {"materials": {"steel": tree["materials"]["steel"] | {"unit_weight": 0}}}


def hertz(roots, stiffness=EI, mass=MASS, length=L):
    """Of a beam, from the roots of its frequency equation."""
    return np.square(roots) * np.sqrt(stiffness / mass) / (2 * np.pi * length**2)


def assert_frequencies(result, expected, tolerance=1e-3):
    np.testing.assert_allclose(result.frequencies, expected, rtol=tolerance)

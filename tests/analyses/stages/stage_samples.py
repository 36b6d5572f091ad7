"""Shorthand for models with stages."""

import numpy as np
from builders import run


def staged(tree, *stages, **keys):
    """The tree with the analysis "build", whose stages are called "1", "2", ... unless they have names."""
    named = [{"name": str(i), **stage} for i, stage in enumerate(stages, 1)]
    return tree | {"analyses": {"build": {"type": "stages", "stages": named, **keys}}}


def build(tree, *stages, **keys):
    return run(staged(tree, *stages, **keys))["build"]


def with_cases(tree, **cases):
    return tree | {"cases": {name: {"loads": loads} for name, loads in cases.items()}}


def with_analyses(tree, **analyses):
    return tree | {"analyses": tree["analyses"] | analyses}


def creeping(tree):
    return tree | {"materials": {name: one | {"creeps": True} for name, one in tree["materials"].items()}}


def part(low, high, member="beam"):
    return {"member": member, "from": low, "to": high}


def forces(response, members):
    diagrams = [response.along(member, 7) for member in members]
    return np.concatenate([[d.N, d.Vy, d.Vz, d.T, d.My, d.Mz] for d in diagrams], axis=1)

"""A structure that its supports leave free to move as one rigid body."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from intrados.errors import SolveError
from intrados.fem.structure.mechanism import independent
from intrados.fem.structure.supports import IS_OUT_OF_PLANE
from intrados.fem.structure.topology import Topology
from intrados.numerics.arrays import Floats, cross

T = TypeVar("T", bound=Topology)
_STILL = 1e-8  # of a unit motion, with translations over the structure's size


def _rigid_motions(topology: Topology) -> Floats:
    """[motion, node, 6] those that the supports allow, on their axes, with translations over the size."""
    points, supports = topology.skeleton.points, topology.supports
    motions = np.repeat(np.eye(6)[~(IS_OUT_OF_PLANE & topology.plane), None], len(points), axis=1)
    motions[..., :3] += cross(motions[..., 3:], (points - points.mean(axis=0)) / topology.size)
    motions = supports.to_own(motions)
    held = np.pad(motions[:, supports.fixed | (supports.springs > 0)], ((0, 0), (0, len(motions))))
    mix, strains, _ = np.linalg.svd(held, full_matrices=False)
    return np.tensordot(mix.T[strains <= _STILL], motions, 1)


def with_rigid_props(topology: T) -> T:
    """With one prop for each motion as a rigid body, and no other. Raises if a mechanism is left."""
    motions = _rigid_motions(topology) * ~topology.idle * [1, 1, 1, 1e-3, 1e-3, 1e-3]
    props = np.zeros(topology.idle.shape, dtype=bool)
    if len(motions):
        props.flat[independent(motions.reshape(len(motions), -1), _STILL)] = True
    held = replace(topology, idle=topology.idle | props, props=None)
    if not held.bodies.stands(held.idle):
        cause = "`free` allows the whole to move as a rigid body, but not one part against another"
        raise SolveError(f"{held.mechanism_error()}. Note that {cause}")
    return replace(topology, props=props if props.any() else None)

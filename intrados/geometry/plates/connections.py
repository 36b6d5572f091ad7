"""Where a plate has nodes of its own on a beam, because the two do not move as one.

A plate may slip on a shear connection. And it follows the slope of a beam that has shear strain, not the
turn of that beam's sections. Tied to those, it would have to share the strain, in a strip about as wide as it
is thick. That strip would take much of a steel web's shear, and only a very fine mesh would resolve it.

Nor is a plate's drilling rotation tied to a beam that slips, or that lies off its middle surface. The two
differ as the slip or the twist varies, and the penalty on drilling would resist that with a false stiffness.
"""

from typing import NamedTuple

import numpy as np

from intrados.geometry.plates.surfaces import bilinear
from intrados.numerics.arrays import Bools, Floats, Ints, cross, norm, unit

_SPREAD = 0.03  # directions within ten degrees of their mean count as one


class Connections(NamedTuple):
    """Pairs of nodes that coincide."""

    nodes: Ints  # [pair, 2] the beam's, and the plate's
    normal: Floats  # [pair, 3]
    stiffness: Floats  # against slip; infinite if there is none
    turns: Floats  # [pair, 3, 3] unit rows for the axes about which the plate may turn on the beam, or zero


class Joined(NamedTuple):
    """The sides of shells that lie on beams."""

    shell: Ints
    ends: Ints  # [side, 2]
    stiffness: Floats  # per length
    shears: Bools  # the beam has shear strain
    apart: Bools  # it or the plate has an offset


def _directions(count: int, nodes: Ints, vectors: Floats) -> Floats:
    """[node, 3, 3] unit rows that span the vectors at each node, and zero rows. `nodes` is [vector, n]."""
    squares = np.zeros((count, 3, 3))
    np.add.at(squares, nodes, (vectors[:, :, None] * vectors[:, None])[:, None])
    sizes, axes = np.linalg.eigh(squares)
    return np.asarray(axes.swapaxes(1, 2) * (sizes > _SPREAD * sizes.sum(axis=1, keepdims=True))[..., None])


def connections_of(points: Floats, corners: Ints, joined: Joined) -> Connections:
    """Each node takes half of the side before and after it. Where one is rigid, its nodes do not slip.

    Plates that meet at a fold hold each other, and so they turn with the beam.
    """
    ends, order = np.sort(joined.ends, axis=1), np.argsort(-joined.stiffness, kind="stable")
    once = order[np.unique(ends[order] @ [len(points), 1], return_index=True)[1]]
    beam, local = np.unique(ends, return_inverse=True)
    local, chords = local.reshape(-1, 2), points[ends[:, 1]] - points[ends[:, 0]]
    total = np.bincount(local[once].ravel(), (joined.stiffness * norm(chords) / 2)[once].repeat(2), len(beam))

    number = np.full(len(points), len(beam))
    number[beam] = np.arange(len(beam))
    near, normals = np.flatnonzero((number[corners] < len(beam)).any(axis=1)), np.zeros((len(corners), 3))
    normals[near] = unit(cross(*bilinear(points[corners[near]], np.full((len(near), 2), 0.5))[1:]))
    planes = _directions(len(beam) + 1, number[corners[near]], normals[near])[:-1]
    flat, normal = norm(planes[:, 1]) == 0, np.empty((len(beam), 3))
    normal[local] = normals[joined.shell, None]
    normal[flat] = planes[flat, 2]

    across = cross(normal[local], unit(chords)[:, None]) * joined.shears[:, None, None]
    turns = _directions(len(beam), local.reshape(-1, 1), across.reshape(-1, 3))
    drills = local[joined.apart | (joined.stiffness < np.inf)]
    turns[drills, 0] = normal[drills]
    turns[~flat] = 0.0
    own = np.flatnonzero((total < np.inf) | turns.any(axis=(1, 2)))
    nodes = np.column_stack([beam[own], len(points) + np.arange(len(own))])
    return Connections(nodes, normal[own], np.asarray(total[own], float), turns[own])

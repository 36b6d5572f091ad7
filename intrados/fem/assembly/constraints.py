"""The K and G of the elements that have Lagrange multipliers. Symbols are those of `beam.kernel`.

Multipliers hold directions rigid. They also serve an element that is far shorter than the rest, whose
stiffness grows with the inverse cube of its length: in a sum with that, its neighbours' would be rounded
away. Such an element gets a spring of ordinary size in series, which its multipliers take out again.
"""

from typing import NamedTuple

import numpy as np

from intrados.elements.beam.kernel import REGULARISATION
from intrados.elements.family import ElementMatrices
from intrados.fem.structure.supports import IS_OUT_OF_PLANE
from intrados.fem.structure.topology import SHORT, Topology
from intrados.numerics.arrays import Bools, Floats, Ints, norm
from intrados.numerics.sparsity import components

_FAR_SHORTER = 16  # times, than the typical element
# The fraction of that spring's flexibility that stays, so that rounding cannot change the sign of a pivot.
SHORT_REGULARISATION = 1e-13
_NONE = np.empty(0, dtype=np.int64)


class Constrained(NamedTuple):
    rigid: Ints  # the elements that hold some direction rigid
    short: Ints  # those that are far shorter than the rest
    own_stiffness: Floats  # [shape, 6, 6] K without the spring in series


def with_any(matrices: Floats) -> Bools:
    """[shape] whether its [shape, 6, 6] matrix is not all zero."""
    found = matrices != 0
    return np.asarray(found.any(axis=(1, 2))) if np.count_nonzero(found) else found[:, 0, 0]


def _short(topology: Topology, member: Ints, chord: Floats, shape: Ints) -> Ints:
    """The typical element is the one at the median of all the length."""
    beams = topology.members.flexural[member].nonzero()[0]
    lengths = norm(chord.take(beams, axis=0))
    if not len(beams) or lengths.min() >= min(SHORT * topology.size, lengths.max() / _FAR_SHORTER):
        return _NONE
    ordered = np.sort(lengths)
    typical = ordered[np.searchsorted(np.cumsum(ordered), ordered.sum() / 2)]
    short = beams[lengths < min(SHORT * topology.size, typical / _FAR_SHORTER)]
    return np.bincount(shape[short], minlength=shape.max() + 1)[shape].nonzero()[0]


def _ordinary(diagonal: Floats, topology: Topology, nodes: Ints, chord: Floats, tied: Ints) -> Floats:
    """[tied, 6] a stiffness about as large as that of what each of these elements touches.

    `diagonal` has every element's greatest stiffness in translation and in rotation.
    """
    springs, size = topology.supports.springs, topology.size
    cluster = components(max(nodes.max() + 1, len(springs)), nodes[tied])
    scale = np.zeros((len(cluster), 2))
    np.maximum.at(scale, cluster[nodes], diagonal[:, None])
    np.maximum.at(scale, cluster[: len(springs)], springs.reshape(-1, 2, 3).max(axis=2))
    if shells := topology.layout.shells:
        own = np.einsum("snnii->sni", shells.arrays.stiffness).reshape(-1, 4, 2, 3).max(axis=3)
        np.maximum.at(scale, cluster[shells.grid.nodes[shells.rows]], own[shells.arrays.shape[shells.rows]])
    anywhere = scale[:, 0].max() or scale[:, 1].max() / size**2 or 1.0
    axial, bending = scale[cluster[nodes[tied, 0]]].T
    axial = np.where(axial > 0, axial, np.where(bending > 0, bending / size**2, anywhere))
    reach = np.maximum(norm(chord[tied]), np.where(bending > 0, 0.0, size))
    rotational = np.maximum(bending, axial * reach**2 / 12)
    return np.column_stack([axial, rotational]).repeat(3, axis=1)


def _put_in_series(out: ElementMatrices, shapes: Ints, springs: Floats) -> None:
    """`springs` is [shape, 6]. Any flexibility that G removes already, it goes on removing."""
    flexibility, removed = np.eye(6) / springs[:, None], out.removed[shapes]
    stiffness = np.linalg.inv(np.linalg.inv(out.stiffness[shapes]) + flexibility)
    out.stiffness[shapes] = (stiffness + stiffness.swapaxes(1, 2)) / 2
    taken = (1 + REGULARISATION - SHORT_REGULARISATION) * flexibility + removed.swapaxes(1, 2) @ removed
    out.removed[shapes] = np.linalg.cholesky(taken).swapaxes(1, 2)


def fill_constraints(
    out: ElementMatrices, topology: Topology, member: Ints, nodes: Ints, chord: Floats, shape: Ints
) -> Constrained:
    """Add K and G for the directions that each element has `held`, and for the short elements.

    That K cancels out, but digits are kept only if it is about as large as that of what it touches.
    """
    rigid = with_any(out.held)[shape].nonzero()[0]
    short, own = _short(topology, member, chord, shape), out.stiffness
    if not len(rigid) + len(short):
        return Constrained(rigid, short, own)
    diagonal = np.einsum("sii->si", out.stiffness).reshape(-1, 2, 3).max(axis=2)[shape]
    diagonal[short] = 0.0
    ordinary = _ordinary(diagonal, topology, nodes, chord, np.concatenate([rigid, short]))
    held, stiffness = out.held[shape[rigid]], ordinary[: len(rigid), :, None]
    if topology.plane:
        held *= norm(held[..., IS_OUT_OF_PLANE])[..., None] < 0.5
    out.stiffness[shape[rigid]] += held.swapaxes(1, 2) @ (stiffness * held)
    out.removed[shape[rigid]] = held / np.sqrt(stiffness)
    if len(short):
        own = own.copy()
        _put_in_series(out, shape[short], ordinary[len(rigid) :])
    return Constrained(rigid, short, own)

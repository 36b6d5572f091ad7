"""The K and G by which Lagrange multipliers hold directions rigid. Symbols are those of `beam.kernel`."""

import numpy as np

from intrados.elements.family import ElementMatrices
from intrados.fem.structure.supports import IS_OUT_OF_PLANE
from intrados.fem.structure.topology import Topology
from intrados.numerics.arrays import Floats, Ints, norm
from intrados.numerics.sparsity import components


def fill_constraints(
    out: ElementMatrices, topology: Topology, nodes: Ints, chord: Floats, shape: Ints
) -> Ints:
    """Add K and G for the directions that each element has `held`. Returns the elements that have any.

    That K cancels out, but digits are kept only if it is about as large as that of what it touches.
    """
    if not len(rigid := np.flatnonzero(np.asarray(out.held.any(axis=(1, 2)))[shape])):
        return rigid
    held, springs, size = out.held[shape[rigid]], topology.supports.springs, topology.size
    if topology.plane:
        held *= norm(held[..., IS_OUT_OF_PLANE])[..., None] < 0.5
    diagonal = np.einsum("sii->si", out.stiffness).reshape(-1, 2, 3).max(axis=2)[shape]
    cluster = components(max(nodes.max() + 1, len(springs)), nodes[rigid])
    scale = np.zeros((len(cluster), 2))
    np.maximum.at(scale, cluster[nodes], diagonal[:, None])
    np.maximum.at(scale, cluster[: len(springs)], springs.reshape(-1, 2, 3).max(axis=2))
    anywhere = scale[:, 0].max() or scale[:, 1].max() / size**2 or 1.0
    axial, bending = scale[cluster[nodes[rigid, 0]]].T
    axial = np.where(axial > 0, axial, np.where(bending > 0, bending / size**2, anywhere))
    reach = np.maximum(norm(chord[rigid]), np.where(bending > 0, 0.0, size))
    rotational = np.maximum(bending, axial * reach**2 / 12)
    stiffness = np.column_stack([axial, rotational]).repeat(3, axis=1)[..., None]
    out.stiffness[shape[rigid]] += held.swapaxes(1, 2) @ (stiffness * held)
    out.removed[shape[rigid]] = held / np.sqrt(stiffness)
    return rigid

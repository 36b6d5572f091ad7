"""Tells lateral modes from in-plane ones."""

import numpy as np

from intrados.fem.assembly.mesh import Mesh
from intrados.fem.structure.supports import OUT_OF_PLANE
from intrados.numerics.arrays import Floats

# Two braced ribs that buckle sideways twist the arch, and on a flat one they rise and fall against each
# other by more than they sway. That is no motion of a plane frame, so it is given only this weight: enough
# that separate ribs, which do not sway at all, stay in-plane.
_OPPOSED = 0.01


def signed(mesh: Mesh, vectors: Floats) -> Floats:
    """[mode, block, 6] whose product with a mode is positive for motion out of the XZ plane, and negative
    for the motion in it that nodes abreast of each other share.
    """
    x, _, z = (mesh.points / mesh.topology.size).round(7).T
    _, row, counts = np.unique(x + 1j * z, return_inverse=True, return_counts=True)
    own, shared = vectors[:, : len(row)], np.zeros((len(vectors), len(counts), 6))
    np.add.at(shared.swapaxes(0, 1), row, (own / counts[row, None]).swapaxes(0, 1))
    out = np.zeros(vectors.shape)
    out[:, : len(row)] = np.where(OUT_OF_PLANE, own, -_OPPOSED * own - (1 - _OPPOSED) * shared[:, row])
    return out

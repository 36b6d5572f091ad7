"""The shape functions of beams. A point moves with the corotational frame, and by its `Fields.motion`."""

import numpy as np

from intrados.elements.beam.flexibility import Fields
from intrados.elements.corotation import follow
from intrados.geometry.quadrature import POINTS, Samples
from intrados.numerics.arrays import Floats
from intrados.numerics.compiled import kernel
from intrados.numerics.packs import UNITS, read_head, read_tail, write_six
from intrados.numerics.vectors import cross, head, plus, scale, store, times_transposed


def motions_of(samples: Samples, inside: Fields, quaternions: Floats) -> Floats:
    """As `Family.shape_functions`. Each deformation beyond six is the first of a further block."""
    out = np.empty((len(samples.arm), POINTS, 6, 6 * (inside.deformations - 4)))
    _set_motions(out, samples, inside, quaternions)
    return out


@kernel
def _set_motions(out: Floats, samples: Samples, inside: Fields, quaternions: Floats) -> None:
    """The six degrees of freedom of one node are the lanes."""
    zero = (0.0, 0.0, 0.0)
    for e in range(len(samples.chord)):
        chord = head(samples.chord[e])
        rotation = follow(chord, zero, quaternions[e, 0], quaternions[e, 1]).rotation
        # Half of the node's translation and spin, on the frame's axes, is its share of the frame's.
        x = scale(0.5, times_transposed(rotation, read_head(UNITS)))
        w = scale(0.5, times_transposed(rotation, read_tail(UNITS)))
        for node in range(2):
            twice = 4.0 * node - 2.0
            v = plus(cross(chord, w), twice, x) + scale(twice, w)
            for p in range(samples.first[e], samples.first[e + 1]):
                for g in range(POINTS):
                    rigid = plus(x, -1.0, cross(head(samples.arm[p, g]), w)) + w
                    for i in range(6):
                        row = rigid[i]
                        for k in range(6):
                            row = row + inside.motion[p, g, i, k] * v[k]
                        write_six(out[p, g, i, 6 * node :], row)
    for p in range(len(out)):
        for g in range(POINTS):
            for i in range(6):
                for k in range(6, inside.deformations):
                    store(out[p, g, i, 6 * (k - 4) :], (inside.motion[p, g, i, k], 0.0, 0.0), zero)

"""The shape functions of beams. A point moves with the corotational frame, and by its `Fields.motion`."""

import numpy as np

from intrados.elements import corotation
from intrados.elements.beam.flexibility import Fields
from intrados.elements.corotation import Frame
from intrados.geometry.quadrature import POINTS, Samples
from intrados.numerics.arrays import Floats
from intrados.numerics.blocks import scratch
from intrados.numerics.compiled import kernel
from intrados.numerics.packs import read_six, write_six
from intrados.numerics.vectors import cross, head, plus, store


def motions_of(samples: Samples, inside: Fields, quaternions: Floats) -> Floats:
    """As `Family.shape_functions`. Each deformation beyond six is the first of a further block."""
    out = np.empty((len(samples.arm), POINTS, 6, 6 * (inside.deformations - 4)))
    _set_motions(out, samples, inside, quaternions)
    return out


@kernel
def _set_motions(out: Floats, samples: Samples, inside: Fields, quaternions: Floats) -> None:
    transform, zero = scratch((2, 2, 6, 6)), (0.0, 0.0, 0.0)
    for e in range(len(samples.chord)):
        chord = head(samples.chord[e])
        rotation = corotation.follow(chord, zero, quaternions[e, 0], quaternions[e, 1]).rotation
        corotation.transformation(transform, Frame(rotation, zero, zero, chord, 0.0, 0.0, 0.0, 0.0))
        for node in range(2):
            to_v, to_frame = transform[node, 0], transform[node, 1]
            x = read_six(to_frame[0]), read_six(to_frame[1]), read_six(to_frame[2])
            w = read_six(to_frame[3]), read_six(to_frame[4]), read_six(to_frame[5])
            for p in range(samples.first[e], samples.first[e + 1]):
                for g in range(POINTS):
                    rigid = plus(x, -1.0, cross(head(samples.arm[p, g]), w)) + w
                    for i in range(6):
                        row = rigid[i]
                        for k in range(6):
                            row = row + inside.motion[p, g, i, k] * read_six(to_v[k])
                        write_six(out[p, g, i, 6 * node :], row)
    for p in range(len(out)):
        for g in range(POINTS):
            for i in range(6):
                for k in range(6, inside.deformations):
                    store(out[p, g, i, 6 * (k - 4) :], (inside.motion[p, g, i, k], 0.0, 0.0), zero)

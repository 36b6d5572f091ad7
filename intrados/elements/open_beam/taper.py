"""What a taper or a step adds to the twist of a beam. Symbols are those of `section` and `twist`.

Each flange runs on unbroken, and bends sideways on its own. Where the flanges change in size, the shear
centre moves among the plates, so the same twist goes with another rotation of the section as a whole. Where
the web changes in depth, the flanges slope, and the line of shear centres with them. For each unit of twist
the section then turns by

    -(ys from the web)'  about y,    (dzs / ddepth) depth' - h alpha'  about z

where h is the distance between the flanges, and alpha is the top one's share of their Iz. The drift of the
centroid among the plates plays no part, since the axis is taken as straight through it.

A step gets a panel that has no length in the member's parameter, and in which the whole of its turn happens.
"""

import numpy as np

from intrados.elements.members import Members
from intrados.elements.torsion import (
    DEPTH,
    FROM_WEB,
    POLAR,
    RISE,
    SPACING,
    STEP,
    TOP_SHARE,
    TURN_Y,
    TURN_Z,
    WIDENING,
)
from intrados.geometry.members import Panels
from intrados.geometry.quadrature import DERIVATIVE, Samples
from intrados.numerics.arrays import Floats, keys

_CHANGING = [FROM_WEB, TOP_SHARE, DEPTH, SPACING]
_SHORTEST = 1e-7  # of the polar radius: rounding would swamp the slopes in a shorter panel
_STEP_LENGTH = 1e-14  # of the polar radius
_BESIDE = np.array([-1e-9, 1e-9])  # of a member's parameter


def with_tapers(members: Members, samples: Samples, panels: Panels) -> Samples:
    """Sets the last four constants of `samples.torsion`, and the lengths of the steps' panels, in place."""
    constants, length = samples.torsion, samples.length
    radius, changing = np.sqrt(constants[..., POLAR]), constants[..., _CHANGING]
    per_length = 1 / np.where(length > _SHORTEST * radius, length, np.inf)
    rates = DERIVATIVE @ (changing - changing[:, :1]) * per_length[..., None]
    constants[..., TURN_Y] = -rates[..., 0]
    constants[..., TURN_Z] = constants[..., RISE] * rates[..., 2] - constants[..., SPACING] * rates[..., 1]
    constants[..., WIDENING] = 2 * rates[..., 3] / constants[..., SPACING]

    at_step = (panels.t[:, 0] == panels.t[:, -1]) & np.isin(
        keys(panels.member, panels.t[:, 0]), members.open_steps
    )
    at_step[samples.first[1:] - 1] = False  # at the tip of a part, it belongs to the part that comes next
    if len(rows := np.flatnonzero(at_step)):
        before, after = (members.torsion_at(panels.member[rows], panels.t[rows, :1] + by) for by in _BESIDE)
        jump, spacing = after - before, (before + after)[..., SPACING] / 2
        length[rows], constants[rows, :, STEP] = _STEP_LENGTH * radius[rows], 1.0
        constants[rows, :, TURN_Y] = -jump[..., FROM_WEB] / length[rows]
        constants[rows, :, TURN_Z] = -spacing * jump[..., TOP_SHARE] / length[rows]
    return samples


def with_steps(samples: Samples, free: Floats) -> Floats:
    """Free strains leave out the panels of steps. A free twist turns the section there as any other does."""
    if not len(rows := np.flatnonzero(samples.torsion[:, 0, STEP])):
        return free
    out, rate = free.copy(), free[rows + 1, :1, 3:4]
    out[rows, :, 3:4], out[rows, :, 4:] = rate, rate * samples.torsion[rows][..., [TURN_Y, TURN_Z]]
    return out

"""The beam element in its own frame: one routine for force and tangent in every analysis.

Symbols are those of `flexibility` and `corotation`. The element's energy is

    (e - v0 + G eta)' K (e - v0 + G eta) / 2 - (1 + REGULARISATION) eta' eta / 2,    e_k = v_k + v' H_k v / 2

less the work of its loads. v0 is the deformation that is free of stress. The multipliers eta act as a
negative spring in series, which takes the flexibility G G' out again: all of it for a rigid member or
the held directions of a joint, and the axial part where that is neglected. So constraints are met in one
factorisation, with pivots of ordinary size, and their forces come out with the displacements.
"""

from typing import NamedTuple

from intrados.elements.corotation import Frame
from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.blocks import add_ab, add_atb, add_weighted, add_xb, set_ab, set_xb
from intrados.numerics.compiled import helper
from intrados.numerics.vectors import (
    Mat,
    Vec,
    add_spin,
    clear,
    head,
    plus,
    scale,
    store,
    tail,
    times_transposed,
)

# What the routine gives.
ELASTIC = 0  # first-order force and stiffness
GEOMETRIC = 1  # the stiffness that given forces q and the loads add, on the undeformed shape
TANGENT = 2  # force and tangent on the deformed shape

# The share of a removed flexibility that stays, so that redundant constraints have one answer.
REGULARISATION = 1e-10


class ElementLoads(NamedTuple):
    """The loads on some elements, as work on the local freedoms. Every array is linear in the load."""

    force: Floats  # [element, 3] resultant of the forces that keep their direction
    lever: Floats  # [element, 7, 3, 3] sum of y p' over those: for y = each unit motion, then for y = arm
    couple: Floats  # [element, 3] resultant of the moments that keep their axis
    couple_lever: Floats  # [element, 6, 3, 3] sum of phi m' over those
    follower: Floats  # [element, 2, 6] work of the loads that turn with the element
    slope: Floats  # [element, 2, 6, 6] change of the local force with v
    lumped: Floats  # [element, 2, 3] on a bar: what each end takes
    neglected: (
        Floats  # [element, 6] work on a strain that is neglected, of which the share REGULARISATION acts
    )


@helper
def resist(
    order: int,
    v: Floats,
    slack: Floats,
    k: Floats,
    h: Floats,
    q: Floats,
    force: Floats,
    hessian: Floats,
    work: Floats,
) -> None:
    """Set q, and the force and hessian on v. `slack` is G eta - v0. Leaves dq/dv in work[0]."""
    rate, jacobian, e = work[0], work[1], work[2, 0]
    if order == TANGENT:
        for i in range(6):
            set_xb(jacobian[i], v, h[i])
        for i in range(6):
            bowing = 0.0
            for j in range(6):
                bowing += jacobian[i, j] * v[j]
            e[i] = v[i] + 0.5 * bowing + slack[i]
            jacobian[i, i] += 1.0
        set_xb(q, e, k)
        set_xb(force, q, jacobian)
        set_ab(rate, k, jacobian)
        add_atb(hessian, jacobian, rate)
    else:
        if order == ELASTIC:
            for i in range(6):
                e[i] = v[i] + slack[i]
            set_xb(q, e, k)
        for i in range(6):
            force[i] = q[i]
            for j in range(6):
                hessian[i, j] = rate[i, j] = k[i, j] if order == ELASTIC else 0.0
    if order != ELASTIC:
        add_weighted(hessian, q, h)


@helper
def _turned(lever: Floats, rotation: Mat) -> Mat:
    """The sum of y p' with each p on the frame's axes."""
    return (
        times_transposed(rotation, head(lever[0])),
        times_transposed(rotation, head(lever[1])),
        times_transposed(rotation, head(lever[2])),
    )


@helper
def _moment(z: Mat) -> Vec:
    """The sum of y x p, from the sum of y p'."""
    return z[1][2] - z[2][1], z[2][0] - z[0][2], z[0][1] - z[1][0]


@helper
def add_loads(
    order: int,
    frame: Frame,
    v: Floats,
    w: Floats,
    loads: ElementLoads,
    n: int,
    force: Floats,
    hessian: Floats,
    fixed: Floats,
    fixed_rate: Floats,
) -> None:
    """Add element n's loads. `w` is G eta. Sets the fixed-end force on v, and its change with the frame."""
    rotation, finite = frame.rotation, 1.0 if order == TANGENT else 0.0
    z = _turned(loads.lever[n, 6], rotation)
    clear(fixed_rate)
    for k in range(6):
        dead, twist = _turned(loads.lever[n, k], rotation), _turned(loads.couple_lever[n, k], rotation)
        fixed[k] = -loads.follower[n, 0, k]
        for i in range(3):
            fixed[k] -= dead[i][i] + twist[i][i]
        force[0, k] += fixed[k]
        moved = finite * (v[k] + w[k])
        z = (plus(z[0], moved, dead[0]), plus(z[1], moved, dead[1]), plus(z[2], moved, dead[2]))
        if order != ELASTIC:
            swing, turn = _moment(dead), _moment(twist)
            for i in range(3):
                fixed_rate[k, i + 3] = -swing[i]
                hessian[0, 1, k, i + 3] -= swing[i] + turn[i]
                hessian[1, 0, i + 3, k] -= swing[i]

    following = force[1]
    for i in range(6):
        following[i] = -loads.follower[n, 1, i]
        for j in range(6):
            force[0, i] += finite * loads.slope[n, 0, i, j] * v[j]
            following[i] += finite * loads.slope[n, 1, i, j] * v[j]
    couple = times_transposed(rotation, head(loads.couple[n]))
    if order != ELASTIC:
        for i in range(6):
            for j in range(6):
                hessian[0, 0, i, j] += loads.slope[n, 0, i, j]
                hessian[1, 0, i, j] += loads.slope[n, 1, i, j]
        for i in range(3):
            for j in range(3):
                hessian[1, 1, i + 3, j + 3] -= 0.5 * (z[i][j] + z[j][i])
        # The skew terms are by how much a fixed-axis or a follower load differs from one with a potential.
        add_spin(
            hessian[1, 1], 3, 3, z[0][0] + z[1][1] + z[2][2], scale(-0.5, plus(couple, 1.0, tail(following)))
        )
        add_spin(hessian[1, 1], 0, 3, 0.0, scale(-1.0, head(following)))
    resultant = plus(head(following), -1.0, times_transposed(rotation, head(loads.force[n])))
    store(force[1], resultant, plus(plus(tail(following), -1.0, couple), -1.0, _moment(z)))


@helper
def end_forces(out: Floats, force: Floats, transform: Floats) -> None:
    """The forces of the two nodes on the element, on global axes."""
    for node in range(2):
        set_xb(out[node], force[0], transform[node, 0])
        add_xb(out[node], force[1], transform[node, 1])


@helper
def scatter(
    values: Floats, slots: Ints, flipped: int, hessian: Floats, transform: Floats, work: Floats
) -> None:
    """Add the local hessian to the blocks of the first node, the second, and the pair."""
    for node in range(2):
        for block in range(2):
            set_ab(work[block], hessian[block, 0], transform[node, 0])
            add_ab(work[block], hessian[block, 1], transform[node, 1])
        for block in range(2):
            add_atb(values[slots[node]], transform[node, block], work[block])
        if node != flipped:
            for block in range(2):
                add_atb(values[slots[2]], transform[flipped, block], work[block])

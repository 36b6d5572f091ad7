"""The beam element in its own frame: one routine for force and tangent in every analysis.

Symbols are those of `flexibility` and `corotation`. The element's energy is

    (e - v0 + G eta)' K (e - v0 + G eta) / 2 - (1 + REGULARISATION) eta' eta / 2,    e_k = v_k + v' H_k v / 2

less the work of its loads. v0 is the deformation that is free of stress. The Lagrange multipliers eta act
as a negative spring in series, which takes the flexibility G G' out again: all of it for a rigid member or
the held directions of a joint, and the axial part where that is neglected. So constraints are met in one
factorisation, with pivots of ordinary size, and their forces come out with the displacements.
"""

from typing import NamedTuple

from intrados.elements import corotation
from intrados.elements.corotation import Frame
from intrados.elements.family import ELASTIC, GEOMETRIC, TANGENT, Elements, Evaluation
from intrados.elements.loading import ElementLoads
from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.blocks import add_ab, add_atb, add_weighted, add_xb, scratch, set_ab, set_xb
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.vectors import (
    Mat,
    Vec,
    add_spin,
    clear,
    cross,
    head,
    plus,
    scale,
    store,
    tail,
    times_transposed,
)

# The fraction of a removed flexibility that stays, so that redundant constraints have one answer.
REGULARISATION = 1e-10


class Local(NamedTuple):
    """Work arrays for one element at a time, by the two blocks of its local degrees of freedom."""

    force: Floats  # [block, 6]
    hessian: Floats  # [block, block, 6, 6]
    fixed: Floats  # [6] the fixed-end force on v
    rates: Floats  # [3, 6, 6] the change of q + `fixed` with each block, and a spare


@helper
def resist(
    order: int, elements: Elements, shape: int, v: Floats, offset: Floats, q: Floats, local: Local
) -> None:
    """Set q, and the force and hessian on v. `offset` is G eta - v0. Leaves dq/dv in `rates[0]`."""
    k, h = elements.stiffness[shape], elements.second_order[shape]
    force, hessian = local.force[0], local.hessian[0, 0]
    rate, jacobian, e = local.rates[0], local.rates[1], local.rates[2, 0]
    if order == TANGENT:
        for i in range(6):
            set_xb(jacobian[i], v, h[i])
        for i in range(6):
            bowing = 0.0
            for j in range(6):
                bowing += jacobian[i, j] * v[j]
            e[i] = v[i] + 0.5 * bowing + offset[i]
            jacobian[i, i] += 1.0
        set_xb(q, e, k)
        set_xb(force, q, jacobian)
        set_ab(rate, k, jacobian)
        add_atb(hessian, jacobian, rate)
    else:
        if order == ELASTIC:
            for i in range(6):
                e[i] = v[i] + offset[i]
            set_xb(q, e, k)
        for i in range(6):
            force[i] = q[i]
            for j in range(6):
                hessian[i, j] = rate[i, j] = k[i, j] if order == ELASTIC else 0.0
    if order != ELASTIC:
        add_weighted(hessian, q, h)


@helper
def _in_frame(lever: Floats, rotation: Mat) -> Mat:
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
def _add_loads(
    order: int, frame: Frame, v: Floats, w: Floats, loads: ElementLoads, n: int, local: Local
) -> None:
    """Add element n's loads. `w` is G eta. Sets the fixed-end force on v, and its change with the frame.

    Any deformations beyond six belong to a third local block.
    """
    force, hessian, fixed, fixed_rate = local.force, local.hessian, local.fixed, local.rates[1]
    rotation, finite, count = frame.rotation, 1.0 if order == TANGENT else 0.0, len(w)
    z = _in_frame(loads.lever[n, 0], rotation)
    clear(fixed_rate)
    for k in range(count):
        block, row = k // 6 * 2, k % 6
        dead, twist = (
            _in_frame(loads.lever[n, 1 + k], rotation),
            _in_frame(loads.couple_lever[n, k], rotation),
        )
        fixed[k] = -loads.follower[n, 0, k]
        for i in range(3):
            fixed[k] -= dead[i][i] + twist[i][i]
        force[block, row] += fixed[k]
        moved = finite * (v[k] + w[k])
        z = (plus(z[0], moved, dead[0]), plus(z[1], moved, dead[1]), plus(z[2], moved, dead[2]))
        if order != ELASTIC:
            swing, torque = _moment(dead), _moment(twist)
            for i in range(3):
                if k < 6:
                    fixed_rate[k, i + 3] = -swing[i]
                hessian[block, 1, row, i + 3] -= swing[i] + torque[i]
                hessian[1, block, i + 3, row] -= swing[i]

    following = force[1]
    for i in range(6):
        following[i] = -loads.follower[n, 1, i]
    for j in range(count):
        block, column = j // 6 * 2, j % 6
        for i in range(count):
            force[i // 6 * 2, i % 6] += finite * loads.slope[n, 0, i, j] * v[j]
            if order != ELASTIC:
                hessian[i // 6 * 2, block, i % 6, column] += loads.slope[n, 0, i, j]
        for i in range(6):
            following[i] += finite * loads.slope[n, 1, i, j] * v[j]
            if order != ELASTIC:
                hessian[1, block, i, column] += loads.slope[n, 1, i, j]
    couple = times_transposed(rotation, head(loads.couple[n]))
    if order != ELASTIC:
        for i in range(3):
            for j in range(3):
                hessian[1, 1, i + 3, j + 3] -= 0.5 * (z[i][j] + z[j][i])
        # The skew terms are by how much a fixed-axis or a follower load differs from one with a potential.
        moment = plus(couple, 1.0, tail(following))
        add_spin(hessian[1, 1], 3, 3, z[0][0] + z[1][1] + z[2][2], scale(-0.5, moment))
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
def deform(v: Floats, transform: Floats, elements: Elements, e: int, at: Evaluation) -> Frame:
    """Set element e's v, and the transformation to its frame."""
    a, b, u, chord = elements.nodes[e, 0], elements.nodes[e, 1], at.u, head(elements.chord[e])
    translation = plus(head(u[b]), -1.0, head(u[a]))
    if at.order == TANGENT:
        frame = corotation.follow(chord, translation, at.quaternions[a], at.quaternions[b])
        store(v, frame.d, frame.theta)
    else:
        frame = corotation.at_rest(chord)
        swing = cross(chord, plus(tail(u[a]), 1.0, tail(u[b])))
        store(v, plus(translation, 0.5, swing), plus(tail(u[b]), -1.0, tail(u[a])))
    corotation.transformation(transform, frame)
    return frame


@helper
def _add_ends(elements: Elements, e: int, at: Evaluation, transform: Floats, local: Local) -> None:
    """Add element e's forces to its nodes and its multipliers."""
    out, multiplier, shape = at.out, elements.multiplier[e], elements.shape[e]
    end_forces(out.ends[e], local.force, transform)
    for end in range(2):
        for i in range(6):
            out.internal[elements.nodes[e, end], i] += out.ends[e, end, i]
    if multiplier >= 0:
        for i in range(6):
            total = -(1.0 + REGULARISATION) * at.u[multiplier, i]
            for j in range(6):
                total += elements.removed[shape, i, j] * (out.basic[e, j] + local.fixed[j])
            out.internal[multiplier, i] += total


@helper
def scatter(values: Floats, slots: Ints, hessian: Floats, transform: Floats, work: Floats) -> None:
    """Add the local hessian to the blocks of the first node, the second, and the pair."""
    row = 1 if slots[0, 1] < 0 else 0
    for node in range(2):
        for block in range(2):
            set_ab(work[block], hessian[block, 0], transform[node, 0])
            add_ab(work[block], hessian[block, 1], transform[node, 1])
        for block in range(2):
            add_atb(values[slots[node, node]], transform[node, block], work[block])
        if node != row:
            for block in range(2):
                add_atb(values[slots[row, node]], transform[row, block], work[block])


@helper
def constrain(
    elements: Elements, e: int, at: Evaluation, frame: Frame, transform: Floats, work: Floats
) -> None:
    """Add the multipliers' blocks. `work` is `Local.rates`."""
    values, slots = at.values, elements.slots[e]
    g, k = elements.removed[elements.shape[e]], elements.stiffness[elements.shape[e]]
    if at.loaded[e] < 0:
        clear(work[1])
    for i in range(6):
        store(work[0, i], head(work[0, i]), corotation.rotation_rate(frame, tail(work[0, i])))
    if at.order != GEOMETRIC:
        set_ab(work[2], g, k)
        for i in range(6):
            for j in range(6):
                for n in range(6):
                    values[slots[-1, -1], i, j] += work[2, i, n] * g[j, n]
            values[slots[-1, -1], i, i] -= 1.0 + REGULARISATION
    for node in range(2):
        set_ab(work[2], work[0], transform[node, 0])
        add_ab(work[2], work[1], transform[node, 1])
        set_ab(work[2], g, work[2])
        for i in range(6):
            for j in range(6):
                values[slots[node, -1], i, j] += work[2, j, i]


@helper
def _split(hessian: Floats, skew: Floats) -> None:
    """Move the skew part of the local hessian into `skew`."""
    for i in range(6 * len(hessian)):
        for j in range(i + 1):
            here, there = (i // 6, j // 6, i % 6, j % 6), (j // 6, i // 6, j % 6, i % 6)
            half = 0.5 * (hessian[here] - hessian[there])
            skew[here], skew[there] = half, -half
            hessian[here] = hessian[there] = hessian[here] - half


@helper
def begin(w: Floats, offset: Floats, elements: Elements, e: int, at: Evaluation, local: Local) -> None:
    """Set element e's G eta and its `offset`, and clear the work arrays."""
    for i in range(6):
        w[i] = local.fixed[i] = local.force[1, i] = 0.0
    if elements.multiplier[e] >= 0:
        set_xb(w, at.u[elements.multiplier[e]], elements.removed[elements.shape[e]])
    for i in range(len(w)):
        offset[i] = w[i] - at.free[e, i] if len(at.free) else w[i]
    for i in range(len(local.hessian)):
        for j in range(len(local.hessian)):
            clear(local.hessian[i, j])


@helper
def finish(
    w: Floats,
    skew: Floats,
    elements: Elements,
    e: int,
    at: Evaluation,
    frame: Frame,
    transform: Floats,
    local: Local,
) -> int:
    """Add element e's loads, pass its forces on, and complete its local hessian.

    Returns how many parts of that are to be scattered: none, the symmetric one, or `skew` too.
    """
    order, loaded, force = at.order, at.loaded[e], local.force
    if loaded >= 0:
        _add_loads(order, frame, at.out.deformation[e], w, at.loads, loaded, local)
    n, m, couple = head(force[0]), tail(force[0]), tail(force[1])
    if order == TANGENT:
        corotation.to_spins(frame, force, local.hessian)
    _add_ends(elements, e, at, transform, local)
    if not len(at.values):
        return 0
    if order != ELASTIC:
        corotation.add_curvature(local.hessian, frame, n, m, couple)
    if loaded < 0 or not len(at.skew):
        return 1
    _split(local.hessian, skew)
    return 2


@kernel
def assemble_beams(rows: Ints, elements: Elements, at: Evaluation) -> None:
    transform, hessian, skew = scratch((2, 2, 6, 6)), scratch((2, 2, 6, 6)), scratch((2, 2, 6, 6))
    force, rates, spare = scratch((2, 6)), scratch((3, 6, 6)), scratch((2, 6, 6))
    w, offset, fixed = scratch((6,)), scratch((6,)), scratch((6,))
    local = Local(force, hessian, fixed, rates)
    for e in rows:
        frame = deform(at.out.deformation[e], transform, elements, e, at)
        begin(w, offset, elements, e, at, local)
        resist(at.order, elements, elements.shape[e], at.out.deformation[e], offset, at.out.basic[e], local)
        parts = finish(w, skew, elements, e, at, frame, transform, local)
        for part in range(parts):
            matrix, source = (at.skew, skew) if part else (at.values, hessian)
            scatter(matrix, elements.slots[e], source, transform, spare)
        if parts and elements.multiplier[e] >= 0:
            constrain(elements, e, at, frame, transform, rates)

"""The shell in its corotational frame: one routine for force and tangent in every analysis.

The frame is the rotation R of the polar decomposition at the element's centre, so it does not depend on
which node comes first. On its axes, node i has the deformation p_i = (R' r_i - X_i, -t_y, t_x, 2 s_z). Here
r_i runs from the centre to the node, X_i is that at rest, (c, s) is the quaternion of the node's rotation
from the frame, and t is the normal that it carries. The energy is (p - p0)' K (p - p0) / 2.

Bending is measured by t alone. With a rotation vector in its place, the moments would work on the drilling
rotation, whose stiffness falls with the size of the elements, and a fine mesh would have false modes.

The frame spins by w = sum G_i du_i, and p_i changes by T_i (du_i - w x r_i, psi_i), where psi_i is the node's
spin dphi_i less w. With n_i and m_i for the forces on the nodes, the second variation of p adds exactly

    n_i . (w x (w x r_i) - 2 w x du_i) - m_i . (w x dphi_i) + g . (psi x (psi x t)) - f_z s_z |psi|^2 / 2

for each node, where f is its moment in K (p - p0), and g = (f_y, -f_x, 0).

All that is on the middle surface. Rigid arms a join its corners to the nodes, and turn with those.
"""

import math
from typing import NamedTuple

from intrados.elements.family import ELASTIC, GEOMETRIC, TANGENT
from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.blocks import add_atb, add_xb, scratch, set_ab, sub_atb
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.quaternions import moved_by, quaternion, rotated_by
from intrados.numerics.vectors import (
    Mat,
    Vec,
    add_outer,
    add_spin,
    clear,
    cross,
    dot,
    head,
    magnitude,
    plus,
    put,
    scale,
    store,
    tail,
    times_transposed,
)


class ShellArrays(NamedTuple):
    """[shell, ...] all that an assembly reads."""

    nodes: Ints  # [4]
    axes: Floats  # [3, 3] local x, y and z as rows, at rest
    corners: Floats  # [4, 3] X
    gradients: Floats  # [2, 4] of the shape functions at the centre, by local x and y
    offset: Floats
    shape: Ints
    stiffness: Floats  # [shape, 4, 4, 6, 6] K


class _Work(NamedTuple):
    """[node, ...] for one shell."""

    offset: Floats  # a
    motion: Floats
    arm: Floats  # r
    strained: Floats  # p - p0
    local: Floats  # K (p - p0)
    force: Floats  # n and m
    turn: Floats  # c and s
    spin: Floats  # [6, 6] G, in the first three rows and columns
    to_local: Floats  # [6, 6] T


@helper
def _times(m: Mat, a: Vec) -> Vec:
    return dot(m[0], a), dot(m[1], a), dot(m[2], a)


@helper
def _normal(work: _Work, i: int) -> Vec:
    """t"""
    return rotated_by(quaternion(work.turn[i]), (0.0, 0.0, 1.0))


@helper
def _set_arms(shells: ShellArrays, e: int, order: int, u: Floats, quaternions: Floats, work: _Work) -> None:
    """Set a, and the motions of the corners of the middle surface, less the translation of the first node."""
    origin, rest = head(u[shells.nodes[e, 0]]), scale(shells.offset[e], head(shells.axes[e, 2]))
    for i in range(4):
        own = u[shells.nodes[e, i]]
        swing = (
            moved_by(quaternion(quaternions[shells.nodes[e, i]]), rest)
            if order == TANGENT
            else cross(tail(own), rest)
        )
        store(work.motion[i], plus(plus(head(own), -1.0, origin), 1.0, swing), tail(own))
        put(work.offset[i], plus(rest, 1.0 * (order == TANGENT), swing))


@helper
def _follow(shells: ShellArrays, e: int, order: int, work: _Work) -> Mat:
    """Set r and G, and return the frame's axes as rows."""
    rest = head(shells.axes[e, 0]), head(shells.axes[e, 1]), head(shells.axes[e, 2])
    first = second = (0.0, 0.0, 0.0)
    for i in range(4):
        r = times_transposed(rest, head(shells.corners[e, i]))
        r = plus(r, 1.0 * (order == TANGENT), head(work.motion[i]))
        first, second = plus(first, shells.gradients[e, 0, i], r), plus(second, shells.gradients[e, 1, i], r)
        put(work.arm[i], r)
    z = scale(1 / magnitude(cross(first, second)), cross(first, second))
    x = plus(first, 1.0, cross(second, z))
    x = scale(1 / magnitude(x), x)
    y = cross(z, x)
    xx, xy, yy = dot(first, x), dot(first, y), dot(second, y)
    for i in range(4):
        a, b = shells.gradients[e, 0, i], shells.gradients[e, 1, i]
        tilt = plus(scale(b * xx - a * xy, x), b * xy - a * yy, y)
        clear(work.spin[i])
        add_outer(work.spin[i], 0, 0, 1 / (xx * yy - xy * xy), tilt, z)
        add_outer(work.spin[i], 0, 0, 1 / (xx + yy), z, plus(scale(a, y), -b, x))
    return x, y, z


@helper
def _has_moved(work: _Work, nodes: Ints, quaternions: Floats) -> bool:
    """At rest the rounding of the frame would leave a force, which no load could be measured against."""
    total = 0.0
    for i in range(4):
        turned = quaternion(quaternions[nodes[i]])[1]
        total += (
            dot(head(work.motion[i]), head(work.motion[i]))
            + dot(turned, turned)
            + dot(tail(work.motion[i]), tail(work.motion[i]))
        )
    return total > 0


@helper
def _deform(shells: ShellArrays, e: int, frame: Mat, quaternions: Floats, work: _Work) -> None:
    """On the deformed shape. A translation of the whole is left in p, as it causes no force."""
    for i in range(4):
        q = quaternion(quaternions[shells.nodes[e, i]])
        x = _times(frame, rotated_by(q, head(shells.axes[e, 0])))
        y = _times(frame, rotated_by(q, head(shells.axes[e, 1])))
        z = cross(x, y)
        c = math.sqrt(1 + x[0] + y[1] + z[2]) / 2
        s = scale(0.25 / c, (y[2] - z[1], z[0] - x[2], x[1] - y[0]))
        work.turn[i, 0], work.turn[i, 1], work.turn[i, 2], work.turn[i, 3] = c, s[0], s[1], s[2]
        d = plus(_times(frame, head(work.arm[i])), -1.0, head(shells.corners[e, i]))
        store(work.strained[i], d, (-z[1], z[0], 2 * s[2]))


@helper
def _deform_slightly(frame: Mat, work: _Work) -> None:
    """In first order. The rigid motion is taken out, which keeps the digits of a small strain."""
    w = (0.0, 0.0, 0.0)
    for i in range(4):
        g = work.spin[i]
        w = plus(w, 1.0, _times((head(g[0]), head(g[1]), head(g[2])), head(work.motion[i])))
    for i in range(4):
        own = work.motion[i]
        d = plus(head(own), -1.0, cross(w, head(work.arm[i])))
        store(work.strained[i], _times(frame, d), _times(frame, plus(tail(own), -1.0, w)))
        work.turn[i, 0], work.turn[i, 1], work.turn[i, 2], work.turn[i, 3] = 1.0, 0.0, 0.0, 0.0


@helper
def _set_forces(stiffness: Floats, factor: float, frame: Mat, work: _Work) -> None:
    couple = (0.0, 0.0, 0.0)
    for i in range(4):
        local = work.local[i]
        store(local, (0.0, 0.0, 0.0), (0.0, 0.0, 0.0))
        for j in range(4):
            add_xb(local, work.strained[j], stiffness[j, i])
        store(local, scale(factor, head(local)), scale(factor, tail(local)))
        c, s = quaternion(work.turn[i])
        n = times_transposed(frame, head(local))
        m = plus(cross(_normal(work, i), (local[4], -local[3], 0.0)), local[5], (s[1], -s[0], c))
        m = times_transposed(frame, m)
        couple = plus(plus(couple, 1.0, m), 1.0, cross(head(work.arm[i]), n))
        store(work.force[i], n, m)
    for i in range(4):
        g = work.spin[i]
        put(
            work.force[i],
            plus(head(work.force[i]), -1.0, times_transposed((head(g[0]), head(g[1]), head(g[2])), couple)),
        )


@helper
def _set_material(
    out: Floats, stiffness: Floats, factor: float, frame: Mat, work: _Work, room: Floats
) -> None:
    """[4, 4, 6, 6] T' K T"""
    for i in range(4):
        c, s = quaternion(work.turn[i])
        for k in range(3):
            column = frame[0][k], frame[1][k], frame[2][k]
            tilt = cross(column, _normal(work, i))
            turned = -tilt[1], tilt[0], c * column[2] + cross(column, s)[2]
            for row in range(3):
                work.to_local[i, row, k], work.to_local[i, 3 + row, 3 + k] = column[row], turned[row]
    for i in range(4):
        for j in range(i, 4):
            set_ab(room, stiffness[i, j], work.to_local[j])
            add_atb(out[i, j], work.to_local[i], room)
            for a in range(6):
                for b in range(6):
                    out[i, j, a, b] *= factor
            for a in range(6 if j > i else 0):
                for b in range(6):
                    out[j, i, b, a] = out[i, j, a, b]


@helper
def _add_lever(block: Floats, arm: Vec, force: Vec) -> None:
    """The work of a force on the second variation of an arm that turns."""
    add_outer(block, 3, 3, 0.5, arm, force)
    add_outer(block, 3, 3, 0.5, force, arm)
    add_spin(block, 3, 3, -dot(arm, force), (0.0, 0.0, 0.0))


@helper
def _add_turning(out: Floats, frame: Mat, work: _Work) -> None:
    """The last two terms of the second variation."""
    for i in range(4):
        f = work.local[i]
        g, t = times_transposed(frame, (f[4], -f[3], 0.0)), times_transposed(frame, _normal(work, i))
        _add_lever(out[i, i], t, g)
        add_spin(out[i, i], 3, 3, -f[5] * work.turn[i, 3] / 2, (0.0, 0.0, 0.0))


@helper
def _set_coupling(y: Floats, blocks: Floats, stressed: bool, work: _Work, rigid: Floats, z: Floats) -> None:
    """Y, in the first three rows of each block, such that the frame's spin adds Y' G + G' Y to `blocks`."""
    clear(z)
    for i in range(4):
        clear(y[i])
        clear(rigid[i])
        add_spin(rigid[i], 0, 0, 0.0, scale(-1.0, head(work.arm[i])))
        add_spin(rigid[i], 3, 0, 1.0, (0.0, 0.0, 0.0))
    for j in range(4):
        for i in range(4):
            sub_atb(y[j], rigid[i], blocks[i, j])
        for a in range(3):
            for b in range(3):
                for k in range(6):
                    z[a, b] -= y[j, a, k] * rigid[j, k, b] / 2
        if stressed:
            n, r = head(work.force[j]), head(work.arm[j])
            add_spin(y[j], 0, 0, 0.0, n)
            add_spin(y[j], 0, 3, 0.0, scale(0.5, tail(work.force[j])))
            add_outer(z, 0, 0, 0.5, n, r)
            add_spin(z, 0, 0, -dot(n, r) / 2, (0.0, 0.0, 0.0))
    for j in range(4):
        add_atb(y[j], z, work.spin[j])


@helper
def _add_block(target: Floats, block: Floats, first: Vec, second: Vec) -> None:
    """Add the stiffness between the ends of these two arms, as that between their nodes."""
    for k in range(6):
        turned = cross(second, head(block[k]))
        block[k, 3], block[k, 4], block[k, 5] = plus(tail(block[k]), 1.0, turned)
    for k in range(6):
        force = block[0, k], block[1, k], block[2, k]
        moment = cross(first, force)
        for a in range(3):
            target[a, k] += force[a]
            target[3 + a, k] += block[3 + a, k] + moment[a]


@kernel
def assemble_shells(
    order: int,
    rows: Ints,
    shells: ShellArrays,
    factors: Floats,
    u: Floats,
    quaternions: Floats,
    free: Floats,
    internal: Floats,
    slots: Ints,
    values: Floats,
    found: Floats,
) -> None:
    """Add to `internal`, and to the matrix `values` unless that is empty. `free` is p0, or empty.

    GEOMETRIC takes its forces from the first-order state `u`. Unless it is empty, `found` is [3, shell, 4, 6]
    and gets p - p0, K (p - p0) and the forces of the nodes on global axes. `factors` multiply K.
    """
    v, squares, blocks = scratch((7, 4, 6)), scratch((5, 4, 6, 6)), scratch((4, 4, 6, 6))
    work = _Work(v[0], v[1], v[2], v[3], v[4], v[5], v[6], squares[0], squares[1])
    y, rigid, room = squares[2], squares[3], squares[4, 0]
    for e in rows:
        _set_arms(shells, e, order, u, quaternions, work)
        stiffness, frame = shells.stiffness[shells.shape[e]], _follow(shells, e, order, work)
        if order == TANGENT and _has_moved(work, shells.nodes[e], quaternions):
            _deform(shells, e, frame, quaternions, work)
        else:
            _deform_slightly(frame, work)
        for i in range(4 if len(free) else 0):
            for k in range(6):
                work.strained[i, k] -= free[e, i, k]
        _set_forces(stiffness, factors[e], frame, work)
        for i in range(4):
            n = head(work.force[i])
            at_node = n + plus(tail(work.force[i]), 1.0, cross(head(work.offset[i]), n))
            for k in range(6):
                internal[shells.nodes[e, i], k] += at_node[k]
                if len(found):
                    found[0, e, i, k], found[1, e, i, k] = work.strained[i, k], work.local[i, k]
                    found[2, e, i, k] = at_node[k]
        if not len(values):
            continue
        for i in range(16):
            clear(blocks[i // 4, i % 4])
        if order != GEOMETRIC:
            _set_material(blocks, stiffness, factors[e], frame, work, room)
        if order != ELASTIC:
            _add_turning(blocks, frame, work)
        _set_coupling(y, blocks, order != ELASTIC, work, rigid, room)
        for i in range(4):
            a, n = head(work.offset[i]), head(work.force[i])
            if order != ELASTIC:
                _add_lever(blocks[i, i], a, n)
            for j in range(4):
                if slots[e, i, j] >= 0:
                    add_atb(blocks[i, j], y[i], work.spin[j])
                    add_atb(blocks[i, j], work.spin[i], y[j])
                    _add_block(values[slots[e, i, j]], blocks[i, j], a, head(work.offset[j]))

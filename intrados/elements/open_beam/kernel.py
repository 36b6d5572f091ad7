"""The force and tangent of beams that warp. Symbols are those of `beam.kernel` and `modes`.

With V = (v, p), the element's energy is that of a plain beam, plus (p - p0)' S (p - p0) / 2, where now

    e_k = v_k - P_k (p - p0) + V' H_k V / 2

The pair p is the first two entries of a third local block.
"""

from intrados.elements.beam.kernel import Local, begin, constrain, deform, finish, scatter
from intrados.elements.family import ELASTIC, GEOMETRIC, TANGENT, Elements, Evaluation
from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.blocks import add_atb, add_weighted, add_xb, scratch, set_ab, set_xb
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.vectors import clear


@helper
def _strain(e: Floats, jacobian: Floats, h: Floats, rows: Floats, v: Floats) -> None:
    """Add V' H V / 2 to e, and its change with v and with p to jacobian[0] and jacobian[1]."""
    for k in range(6):
        set_xb(jacobian[0, k], v, h[k])
        for a in range(2):
            total = 0.0
            for j in range(8):
                total += rows[k, a, j] * v[j]
            for j in range(6):
                jacobian[0, k, j] += rows[k, a, j] * v[6 + a]
            jacobian[1, k, a] = total
            e[k] += 0.5 * total * v[6 + a]
        for j in range(6):
            e[k] += 0.5 * jacobian[0, k, j] * v[j]


@helper
def _resist(
    order: int,
    elements: Elements,
    shape: int,
    v: Floats,
    offset: Floats,
    q: Floats,
    local: Local,
    work: Floats,
) -> None:
    """As `beam.kernel.resist`. Leaves dq/dv in `rates[0]`, and dq/dp in `rates[3]`."""
    k, h, rows = elements.stiffness[shape], elements.second_order[shape], elements.warping[shape]
    force, hessian, jacobian, e = local.force, local.hessian, work[:2], work[2, 0]
    for i in range(6):
        e[i] = v[i] + offset[i]
        for j in range(6):
            jacobian[0, i, j] = jacobian[1, i, j] = 0.0
    if order == TANGENT:
        _strain(e, jacobian, h, rows, v)
    for i in range(6):
        jacobian[0, i, i] += 1.0
        for a in range(2):
            jacobian[1, i, a] -= rows[6, a, i]
            e[i] -= rows[6, a, i] * (v[6 + a] + offset[6 + a])
    if order != GEOMETRIC:
        set_xb(q, e, k)
    set_xb(force[0], q, jacobian[0])
    set_xb(force[2], q, jacobian[1])
    clear(local.rates[0])
    clear(local.rates[3])
    if order != GEOMETRIC:
        for j in range(2):
            set_ab(local.rates[3 * j], k, jacobian[j])
            for i in range(2):
                add_atb(hessian[2 * i, 2 * j], jacobian[i], local.rates[3 * j])
        for a in range(2):
            q[6 + a] = 0.0
            for j in range(6):
                q[6 + a] -= rows[6, a, j] * q[j]
            for b in range(2):
                own = rows[6, a, 6 + b] * (v[6 + b] + offset[6 + b])
                force[2, a] += own
                q[6 + a] += own
                hessian[2, 2, a, b] += rows[6, a, 6 + b]
    if order != ELASTIC:
        add_weighted(hessian[0, 0], q, h)
        for i in range(6):
            for a in range(2):
                for j in range(6):
                    hessian[2, 0, a, j] += q[i] * rows[i, a, j]
                    hessian[0, 2, j, a] += q[i] * rows[i, a, j]
                for b in range(2):
                    hessian[2, 2, a, b] += q[i] * rows[i, a, 6 + b]


@helper
def _scatter_warping(values: Floats, slots: Ints, hessian: Floats, transform: Floats, work: Floats) -> None:
    """Add what joins each end's warping to the nodes and to the other end. It is first in its block."""
    for a in range(2):
        for node in range(2):
            forwards = slots[2 + a, node] >= 0
            for block in range(2):
                for i in range(6):
                    work[block, i] = hessian[2, block, a, i] if forwards else hessian[block, 2, i, a]
            set_xb(work[0], work[0], transform[node, 0])
            add_xb(work[0], work[1], transform[node, 1])
            for i in range(6):
                if forwards:
                    values[slots[2 + a, node], 0, i] += work[0, i]
                else:
                    values[slots[node, 2 + a], i, 0] += work[0, i]
        for b in range(2):
            if slots[2 + a, 2 + b] >= 0:
                values[slots[2 + a, 2 + b], 0, 0] += hessian[2, 2, a, b]


@kernel
def assemble_open_beams(rows: Ints, elements: Elements, at: Evaluation) -> None:
    transform, hessian, skew = scratch((2, 2, 6, 6)), scratch((3, 3, 6, 6)), scratch((3, 3, 6, 6))
    force, rates, spare = scratch((3, 6)), scratch((4, 6, 6)), scratch((3, 6, 6))
    w, offset, fixed = scratch((8,)), scratch((8,)), scratch((8,))
    local = Local(force, hessian, fixed, rates)
    for e in rows:
        shape, blocks, slots = elements.shape[e], elements.blocks[e], elements.slots[e]
        v = at.out.deformation[e]
        frame = deform(v, transform, elements, e, at)
        for a in range(2):
            v[6 + a] = at.u[blocks[2 + a], 0] + (at.warped[e, a] if len(at.warped) else 0.0)
        begin(w, offset, elements, e, at, local)
        _resist(at.order, elements, shape, v, offset, at.out.basic[e], local, spare)
        parts = finish(w, skew, elements, e, at, frame, transform, local)
        for a in range(2):
            at.out.internal[blocks[2 + a], 0] += force[2, a]
            at.out.warping[e, a, 0], at.out.warping[e, a, 1] = v[6 + a] + offset[6 + a], force[2, a]
        for part in range(parts):
            matrix, source = (at.skew, skew) if part else (at.values, hessian)
            scatter(matrix, slots, source, transform, spare)
            _scatter_warping(matrix, slots, source, transform, spare[0])
        if parts and elements.multiplier[e] >= 0:
            constrain(elements, e, at, frame, transform, rates)
            set_ab(spare[0], elements.removed[shape], rates[3])
            for a in range(2):
                for i in range(6):
                    at.values[slots[2 + a, -1], 0, i] += spare[0, i, a]

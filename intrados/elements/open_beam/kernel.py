"""The force and tangent of beams that warp. Symbols are those of `beam.kernel` and `modes`.

With V = (v, p), the element's energy is that of a plain beam, plus (p - p0)' S (p - p0) / 2, where now

    e_k = v_k - P_k (p - p0) + V' H_k V / 2

The pair p is the last two of eight deformations.
"""

from intrados.elements.arguments import Unnamed, named
from intrados.elements.beam.kernel import WORK_ROWS, Local, deform, finish, resist, strain, times, work_arrays
from intrados.elements.family import ELASTIC, GEOMETRIC, TANGENT, Evaluation
from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.lanes import AT_ONCE, consecutive, gather, lane_scratch, look_up, scatter


@helper
def _add_strain(order: int, rows: Floats, local: Local) -> None:
    """Add the terms with p to e and its jacobian. `rows` is `Elements.warping`."""
    v, e, jacobian = local.v, local.e, local.jacobian
    for k in range(6):
        for a in range(2):
            e[k] -= rows[6, a, k] * (v[6 + a] + local.offset[6 + a])
            jacobian[k, 12 + a] = -rows[6, a, k]
            if order == TANGENT:
                with_v, with_p = times(rows[k, a], v), rows[k, a, 6] * v[6] + rows[k, a, 7] * v[7]
                e[k] += (with_v + 0.5 * with_p) * v[6 + a]
                jacobian[k, 12 + a] += with_v + with_p
                for j in range(6):
                    jacobian[k, 6 + j] += rows[k, a, j] * v[6 + a]


@helper
def _add_resistance(at: Evaluation, rows: Floats, local: Local) -> None:
    """Set the last two of q, and add the terms of S and of the rows for p of each H."""
    q, hessian = local.q, local.hessian
    for a in range(2):
        if at.order != GEOMETRIC:
            q[6 + a] = -times(rows[6, a], q)
            for b in range(2):
                own = rows[6, a, 6 + b] * (local.v[6 + b] + local.offset[6 + b])
                local.force[12 + a] += own
                q[6 + a] += own
                if len(at.values):
                    hessian[12 + a, 12 + b] += rows[6, a, 6 + b]
        for j in range(8 if len(at.values) and at.order != ELASTIC else 0):
            term = times(q, rows[:, a, j])
            hessian[12 + a, 6 + j] += term
            if j < 6:
                hessian[6 + j, 12 + a] += term


@kernel
def assemble_open_beams(rows: Ints, given: Unnamed) -> None:
    elements, at = named(given)
    local, h = work_arrays(lane_scratch((WORK_ROWS + 14, 14))), lane_scratch((6, 6, 6))
    warping, ends = lane_scratch((7, 2, 8)), lane_scratch((2, 2))
    for first in range(0, len(rows), AT_ONCE):
        pack = look_up(rows, consecutive(first, len(rows)), 0)
        shapes, frame = look_up(elements.shape, pack, 0), deform(elements, pack, at, local)
        if len(at.warped):
            gather(ends[0], at.warped, pack, 0)
            for a in range(2):
                local.v[6 + a] += ends[0, a]
        gather(warping, elements.warping, shapes, 0)
        strain(elements, shapes, at.order, h, local)
        _add_strain(at.order, warping, local)
        resist(elements, pack, at, h, local)
        _add_resistance(at, warping, local)
        finish(elements, pack, at, frame, local)
        for a in range(2):
            ends[a, 0], ends[a, 1] = local.v[6 + a] + local.offset[6 + a], local.force[12 + a]
        scatter(ends, at.out.warping, pack, 0)

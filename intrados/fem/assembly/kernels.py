"""The loops over elements that add their forces and stiffness into the fixed pattern."""

from typing import NamedTuple

from intrados.elements import bar, beam, corotation
from intrados.elements.beam import ELASTIC, GEOMETRIC, REGULARISATION, TANGENT, ElementLoads
from intrados.numerics.arrays import Bools, Floats, Ints
from intrados.numerics.blocks import add_ab, scratch, set_ab, set_xb
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.vectors import clear, cross, head, plus, scale, store, tail


class Elements(NamedTuple):
    """Every element of a mesh. Equal ones share a `shape`."""

    beams: Ints  # which elements are beams, rigid members or links
    bars: Ints
    nodes: Ints  # [element, 2]
    chord: Floats  # [element, 3]
    shape: Ints  # [element]
    multiplier: Ints  # [element] its block of multipliers, or -1
    slots: Ints  # [element, 6] blocks of first node, second, the pair, multiplier, each node with that
    flipped: Ints  # [element] 1 where the pair's block has the second node as its row
    stiffness: Floats  # [shape, 6, 6] K; a bar has only its first entry
    second_order: Floats  # [shape, 6, 6, 6] H
    removed: Floats  # [shape, 6, 6] G'


class Forces(NamedTuple):
    """What an assembly gives besides the matrix."""

    internal: Floats  # [block, 6] on global axes
    ends: Floats  # [element, 2, 6] of the nodes on each element, on global axes
    basic: Floats  # [element, 6] q; a bar has only its first entry
    deformation: Floats  # [element, 6] v


@helper
def _constrain(
    values: Floats, slots: Ints, order: int, g: Floats, k: Floats, transform: Floats, work: Floats
) -> None:
    """Add the multipliers' blocks. work[0] and work[1] hold the change of q with each block of freedoms."""
    if order != GEOMETRIC:
        set_ab(work[2], g, k)
        for i in range(6):
            for j in range(6):
                for n in range(6):
                    values[slots[3], i, j] += work[2, i, n] * g[j, n]
            values[slots[3], i, i] -= 1.0 + REGULARISATION
    for node in range(2):
        set_ab(work[2], work[0], transform[node, 0])
        add_ab(work[2], work[1], transform[node, 1])
        set_ab(work[2], g, work[2])
        for i in range(6):
            for j in range(6):
                values[slots[4 + node], i, j] += work[2, j, i]


@helper
def _split(hessian: Floats, skew: Floats) -> None:
    """Move the skew part of the local hessian into `skew`."""
    for i in range(12):
        for j in range(i + 1):
            here, there = (i // 6, j // 6, i % 6, j % 6), (j // 6, i // 6, j % 6, i % 6)
            half = 0.5 * (hessian[here] - hessian[there])
            skew[here], skew[there] = half, -half
            hessian[here] = hessian[there] = hessian[here] - half


@kernel
def assemble_beams(
    order: int,
    elements: Elements,
    u: Floats,
    quaternions: Floats,
    free: Floats,
    rows: Ints,
    loads: ElementLoads,
    out: Forces,
    values: Floats,
    skew: Floats,
) -> None:
    """Add the beams. An empty `values` asks for forces alone; an empty `free` means that v0 is zero."""
    transform, hessian, local_skew = scratch((2, 2, 6, 6)), scratch((2, 2, 6, 6)), scratch((2, 2, 6, 6))
    force, rates, spare = scratch((2, 6)), scratch((3, 6, 6)), scratch((2, 6, 6))
    w, slack, fixed = scratch((6,)), scratch((6,)), scratch((6,))
    for e in elements.beams:
        a, b, shape = elements.nodes[e, 0], elements.nodes[e, 1], elements.shape[e]
        multiplier, loaded, v, q = elements.multiplier[e], rows[e], out.deformation[e], out.basic[e]
        chord = head(elements.chord[e])
        shift = plus(head(u[b]), -1.0, head(u[a]))
        if order == TANGENT:
            frame = corotation.follow(chord, shift, quaternions[a], quaternions[b])
            store(v, frame.d, frame.theta)
        else:
            frame = corotation.at_rest(chord)
            swing = cross(chord, plus(tail(u[a]), 1.0, tail(u[b])))
            store(v, plus(shift, 0.5, swing), plus(tail(u[b]), -1.0, tail(u[a])))
        corotation.transformation(transform, frame)

        for i in range(6):
            w[i] = fixed[i] = force[1, i] = 0.0
        if multiplier >= 0:
            set_xb(w, u[multiplier], elements.removed[shape])
        for i in range(6):
            slack[i] = w[i] - free[e, i] if len(free) else w[i]
        for i in range(4):
            clear(hessian[i // 2, i % 2])
        k = elements.stiffness[shape]
        beam.resist(order, v, slack, k, elements.second_order[shape], q, force[0], hessian[0, 0], rates)
        if loaded >= 0:
            beam.add_loads(order, frame, v, w, loads, loaded, force, hessian, fixed, rates[1])
        n, m, couple = head(force[0]), tail(force[0]), tail(force[1])
        if order == TANGENT:
            corotation.to_spins(frame, force, hessian)

        beam.end_forces(out.ends[e], force, transform)
        for i in range(6):
            out.internal[a, i] += out.ends[e, 0, i]
            out.internal[b, i] += out.ends[e, 1, i]
        if multiplier >= 0:
            for i in range(6):
                total = -(1.0 + REGULARISATION) * u[multiplier, i]
                for j in range(6):
                    total += elements.removed[shape, i, j] * (q[j] + fixed[j])
                out.internal[multiplier, i] = total
        if not len(values):
            continue

        if order != ELASTIC:
            corotation.add_curvature(hessian, frame, n, m, couple)
        turning = loaded >= 0 and len(skew) > 0
        if turning:
            _split(hessian, local_skew)
        for part in range(1 + turning):
            matrix, source = (skew, local_skew) if part else (values, hessian)
            beam.scatter(matrix, elements.slots[e], elements.flipped[e], source, transform, spare)
        if multiplier >= 0:
            if loaded < 0:
                clear(rates[1])
            for i in range(6):
                store(rates[0, i], head(rates[0, i]), corotation.turn_rate(frame, tail(rates[0, i])))
            _constrain(values, elements.slots[e], order, elements.removed[shape], k, transform, rates)


@kernel
def assemble_bars(
    order: int,
    elements: Elements,
    u: Floats,
    free: Floats,
    rows: Ints,
    lumped: Floats,
    cable: Bools,
    share: Floats,
    out: Forces,
    values: Floats,
) -> None:
    """Add the bars, each with its `share` of its stiffness. Set that to 0 for any `cable` that is slack."""
    for e in elements.bars:
        a, b = elements.nodes[e, 0], elements.nodes[e, 1]
        elongation, length, t = bar.stretch(
            order, head(elements.chord[e]), plus(head(u[b]), -1.0, head(u[a]))
        )
        out.deformation[e, 0] = elongation
        if len(free):
            elongation -= free[e, 0]
        if len(cable) and cable[e]:
            share[e] = 1.0 if elongation >= -1e-15 * length else 0.0
        k = share[e] * elements.stiffness[elements.shape[e], 0, 0]
        if order != GEOMETRIC:
            out.basic[e, 0] = k * elongation
        pull = out.basic[e, 0]
        for end in range(2):
            force = scale((2.0 * end - 1.0) * pull, t)
            if rows[e] >= 0:
                force = plus(force, -1.0, head(lumped[rows[e], end]))
            store(out.ends[e, end], force, (0.0, 0.0, 0.0))
            for i in range(3):
                out.internal[elements.nodes[e, end], i] += force[i]
        if len(values):
            for i in range(3):
                bar.add_stiffness(
                    values[elements.slots[e, i]], 1.0 if i < 2 else -1.0, order, k, pull, length, t
                )

"""The bar element: a truss member or a cable, straight between its nodes. Only its first v and q count."""

import numpy as np

from intrados.elements.arguments import Unnamed, named, unnamed
from intrados.elements.corotation import DIFFERENCE, MEAN
from intrados.elements.family import (
    ELASTIC,
    GEOMETRIC,
    TANGENT,
    Batch,
    ElementMatrices,
    Elements,
    Ends,
    Evaluation,
    Family,
    History,
)
from intrados.elements.interior import recover_rods
from intrados.elements.loading import Densities, ElementLoads, load_at
from intrados.elements.members import Members, Neglect
from intrados.geometry.quadrature import POINTS, RUNNING, WEIGHTS, Samples
from intrados.numerics import arrays, vectors
from intrados.numerics.arrays import Floats, Ints, cross, norm, spin_matrix, unit
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.vectors import Vec, add_outer, add_spin, dot, head, magnitude, plus, put, scale, store

# Of its stiffness, that a slack cable leaves in the matrix and not in the forces. A node that has only slack
# cables and no load may lie anywhere, and would make the matrix singular.
TRACE = 1e-10


@helper
def stretch(order: int, chord: Vec, translation: Vec) -> tuple[float, float, Vec]:
    """Elongation, length and direction of a bar whose ends have the relative `translation`."""
    rest = magnitude(chord)
    if order != TANGENT:
        return dot(chord, translation) / rest, rest, scale(1 / rest, chord)
    span = plus(chord, 1.0, translation)
    length = magnitude(span)
    return (
        (2 * dot(chord, translation) + dot(translation, translation)) / (length + rest),
        length,
        scale(1 / length, span),
    )


@helper
def add_stiffness(
    block: Floats, sign: float, order: int, k: float, pull: float, length: float, t: Vec
) -> None:
    along = 0.0 if order == GEOMETRIC else k
    across = 0.0 if order == ELASTIC else pull / length
    add_outer(block, 0, 0, sign * (along - across), t, t)
    add_spin(block, 0, 0, sign * across, (0.0, 0.0, 0.0))


@kernel
def _assemble(rows: Ints, given: Unnamed) -> None:
    elements, at = named(given)
    order, u, free, out, values = at.order, at.u, at.free, at.out, at.values
    for e in rows:
        a, b = elements.nodes[e, 0], elements.nodes[e, 1]
        elongation, length, t = stretch(order, head(elements.chord[e]), plus(head(u[b]), -1.0, head(u[a])))
        out.deformation[e, 0] = elongation
        if len(free):
            elongation -= free[e, 0]
        if len(at.unilateral) and at.unilateral[e]:
            at.active[e] = 1.0 if elongation >= -1e-15 * length else 0.0
        whole = elements.stiffness[elements.shape[e], 0, 0]
        k, trace = at.active[e] * whole, TRACE * whole * (at.active[e] < 1.0 and order != GEOMETRIC)
        if order != GEOMETRIC:
            out.basic[e, 0] = k * elongation
        pull = out.basic[e, 0]
        if len(at.tangents):
            k = at.active[e] * at.tangents[e, 0, 0]
        for end in range(2):
            force = scale((2.0 * end - 1.0) * pull, t)
            if at.loaded[e] >= 0:
                force = plus(force, -1.0, head(at.loads.lumped[at.loaded[e], end]))
            store(out.ends[e, end], force, (0.0, 0.0, 0.0))
            for i in range(3):
                out.internal[elements.nodes[e, end], i] += force[i]
        for i in range(2 if len(values) else 0):
            for j in range(2):
                slot = elements.slots[e, i, j]
                if slot >= 0:
                    sign = 1.0 if i == j else -1.0
                    add_stiffness(values[slot], sign, order, k, pull, length, t)
                    add_spin(values[slot], 0, 0, sign * trace, (0.0, 0.0, 0.0))


@kernel
def _lump(out: ElementLoads, rows: Ints, samples: Samples, given: Densities) -> None:
    """What the ends of a bar take: by the lever rule across it, and by stiffness along it."""
    for e in range(len(rows)):
        chord, lever = head(samples.chord[e]), out.lever[rows[e], 0]
        length = magnitude(chord)
        along, flexibility, elongation = scale(1 / length, chord), 0.0, 0.0
        total = moment = (0.0, 0.0, 0.0)
        for p in range(samples.first[e], samples.first[e + 1]):
            before = dot(total, along)
            for g in range(1, POINTS - 1):
                (force, couple), arm = load_at(given, 0, p, g), head(samples.arm[p, g])
                total = plus(total, WEIGHTS[g], force)
                moment = plus(moment, WEIGHTS[g], plus(couple, 1.0, vectors.cross(arm, force)))
                add_outer(lever, 0, 0, WEIGHTS[g], arm, force)
                for i in range(9 if len(given.levers) else 0):
                    lever[i // 3, i % 3] += WEIGHTS[g] * given.levers[0, p, g, i // 3, i % 3]
                passed, flexible = before, WEIGHTS[g] * samples.length[p, g] * samples.compliance[p, g, 0]
                for j in range(1, POINTS - 1):
                    passed += RUNNING[g, j] * dot(head(given.loads[0, p, j]), along)
                flexibility, elongation = flexibility + flexible, elongation + flexible * passed
        start = plus(scale(0.5, total), -1 / length, vectors.cross(moment, along))
        start = plus(start, (elongation / flexibility if flexibility else 0.0) - dot(start, along), along)
        put(out.lumped[rows[e], 0], start)
        put(out.lumped[rows[e], 1], plus(total, -1.0, start))


class Bar(Family):
    carries = np.array([1.0, 0, 0, 0, 0, 0])

    def resists(self, members: Members, member: Ints) -> Floats:
        return np.pad(unit(members.chord[member]), ((0, 0), (0, 3)))[:, None]

    def fill(
        self, out: ElementMatrices, rows: Ints, members: Members, member: Ints, span: Floats, neglect: Neglect
    ) -> None:
        samples, _ = members.sample(member, span)
        out.stiffness[rows, 0, 0] = 1 / samples.total(samples.length * samples.compliance[..., 0])

    def assemble(self, rows: Ints, elements: Elements, at: Evaluation, history: History) -> History:
        _assemble(rows, unnamed(elements, at))

    def compliances(self, samples: Samples, neglect: Neglect) -> tuple[Floats, Floats]:
        """No strain of a bar is ever neglected."""
        return (axial := samples.compliance * self.carries), axial

    def work(self, out: ElementLoads, rows: Ints, batch: Batch, loads: Densities) -> Floats | None:
        _lump(out, rows, batch.samples, loads)
        return None

    def elongation(self, chord: Floats) -> Floats:
        return np.outer(norm(chord), self.carries)

    def deformation(self, batch: Batch, strains: Floats) -> Floats:
        return batch.samples.total(strains * batch.samples.length[..., None] * self.carries)

    def strains(self, batch: Batch, deformation: Floats) -> Floats:
        mean = deformation * self.carries / norm(batch.samples.chord)[:, None]
        return np.repeat(mean[batch.samples.owner, None], POINTS, axis=1)

    def shape_functions(self, batch: Batch, quaternions: Floats) -> Floats:
        arm, chord = batch.samples.arm, batch.samples.chord[batch.samples.owner, None]
        square = arrays.dot(chord, chord)[..., None, None]
        translation = MEAN[:3] + arrays.dot(arm, chord)[..., None, None] / square * DIFFERENCE[:3]
        rotation = np.broadcast_to(spin_matrix(chord) @ DIFFERENCE[:3] / square, translation.shape)
        return np.concatenate([translation, rotation], axis=2)

    def end_sections(self, chord: Floats, ends: Ends) -> Ends:
        """The end sections rotate with the chord."""
        u, q = ends.motions.copy(), ends.quaternions
        relative = u[:, 1, :3] - u[:, 0, :3]
        u[..., 3:] = (cross(chord, relative) / arrays.dot(chord, chord)[:, None])[:, None]
        if len(q):
            was, now = unit(chord), unit(chord + relative)
            halfway = np.column_stack([1 + arrays.dot(was, now) + 1e-100, cross(was, now)])
            q = unit(halfway)[:, None].repeat(2, 1)
        return Ends(ends.forces, u, q)

    def recover(
        self, samples: Samples, ends: Ends, compliance: Floats, free: Floats, loads: Densities
    ) -> tuple[Floats, Floats, Floats]:
        sections = self.end_sections(samples.chord, ends)
        return recover_rods(samples, sections, compliance, free * self.carries, loads)

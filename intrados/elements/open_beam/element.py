"""The family of beams whose sections warp."""

from functools import partial

import numpy as np

from intrados.elements import torsion
from intrados.elements.beam.element import Beam, inverse, motions_of, refuse_wide_spread, removable
from intrados.elements.beam.work import element_loads
from intrados.elements.family import Batch, ElementMatrices, Elements, Ends, Evaluation, Places
from intrados.elements.interior import recover_rods
from intrados.elements.loading import Densities, Density, ElementLoads
from intrados.elements.members import Members, Neglect, panel_spans
from intrados.elements.open_beam.interior import Twisting
from intrados.elements.open_beam.kernel import assemble_open_beams
from intrados.elements.open_beam.modes import DEFORMATIONS, UnitCases
from intrados.elements.open_beam.section import OpenSections
from intrados.elements.open_beam.taper import with_steps, with_tapers
from intrados.elements.open_beam.twist import THINNEST, layers
from intrados.geometry.members import Panels
from intrados.geometry.quadrature import Samples
from intrados.numerics.arrays import Floats, Ints, Keys, keys, snap

_INSIDE = 1e-6  # of a piece: far enough from its end to be on its own side of a step


def _layers(members: Members, member: Ints, span: Floats, changes: Keys) -> Keys:
    """The edges that panels need beside the ends of elements, and where a section or a load changes."""
    element, _, *ends = panel_spans(member, span, np.concatenate([members.breaks, changes]))
    pieces = np.column_stack(ends)
    decay = members.decay(owner := member[element], pieces + _INSIDE * np.diff(pieces) * [1, -1])
    least = THINNEST * np.diff(span)[element] * decay.any(axis=1, keepdims=True)
    cuts, needed = layers(pieces, np.maximum(decay, least))
    return keys(owner[:, None], snap(cuts))[needed]


class OpenBeam(Beam):
    warps = True

    def sample(
        self, members: Members, member: Ints, span: Floats, neglect: Neglect, places: Places
    ) -> tuple[Samples, Panels]:
        (edges, points, changes), counted = places, "warping" not in neglect
        if counted:
            edges = np.concatenate([edges, _layers(members, member, span, changes)])
            points = np.concatenate([points, members.open_steps])
        samples, panels = members.sample(member, span, edges, points)
        constants = members.torsion_at(panels.member, panels.t)
        constants = constants if counted else torsion.without_warping(constants)
        samples = samples._replace(torsion=constants, warping_length=members.warping_length)
        if counted and not members.tapers.keys().isdisjoint(member.tolist()):
            samples = with_tapers(members, samples, panels)
        return samples, panels

    def fill(
        self, out: ElementMatrices, rows: Ints, members: Members, member: Ints, span: Floats, neglect: Neglect
    ) -> None:
        samples, panels = self.sample(members, member, span, neglect, Places())
        (full, true), cases = self.compliances(samples, neglect), UnitCases.of(samples)
        refuse_wide_spread(members, panels.member, full)
        flexibility = cases.flexibility(full)
        out.stiffness[rows] = stiffness = inverse(flexibility[..., :6])
        second_order = cases.second_order(cases.of_deformations(full, stiffness))
        if not np.isfinite(second_order.sum()):  # compiled code overflows in silence
            raise OverflowError
        out.second_order[rows], out.warping[rows, :6] = second_order[:, :, :6, :6], second_order[:, :, 6:]
        out.warping[rows, 6, :, :6] = flexibility[..., 6:].swapaxes(1, 2)
        out.warping[rows, 6, :, 6:] = cases.ends
        out.bend[rows] = self.bend(samples)
        if "axial" in neglect:
            out.removed[rows] = removable(samples, full - true, stiffness)

    def assemble(self, rows: Ints, elements: Elements, at: Evaluation, history: Floats | None) -> None:
        assemble_open_beams(rows, elements, at)

    def work(self, batch: Batch, dead: Density, followers: Density) -> ElementLoads:
        (full, true), cases = self.compliances(batch.samples, batch.neglect), UnitCases.of(batch.samples)
        local = cases.of_deformations(full, batch.stiffness)
        unstrained = inside = cases.fields(local)
        if true is not full or batch.in_series is not batch.stiffness:
            unstrained = cases.fields(cases.of_deformations(true, batch.in_series))
        geometric = partial(cases.geometric_stiffness, local, inside)
        return element_loads(batch.samples, unstrained, inside, dead, followers, geometric)

    def deformation(self, batch: Batch, strains: Floats) -> Floats:
        """A free twist is free of warping stress too, so p0 is its rate at the ends."""
        samples, strains = batch.samples, with_steps(batch.samples, strains)
        long = np.flatnonzero(samples.length[:, 0] > 0)
        first, last = (np.searchsorted(long, ends) for ends in (samples.first[:-1], samples.first[1:]))
        ends = np.column_stack([strains[long[first], 0, 3], strains[long[last - 1], -1, 3]])
        return np.column_stack([super().deformation(batch, strains), ends * samples.warping_length**2])

    def strains(self, batch: Batch, deformation: Floats) -> Floats:
        full, _ = self.compliances(batch.samples, batch.neglect)
        local = UnitCases.of(batch.samples).of_deformations(full, batch.stiffness)
        return np.asarray(np.einsum("pd,pgdi->pgi", deformation[batch.samples.owner], local))

    def elastic_strains(self, samples: Samples, compliance: Floats, forces: Floats) -> Floats:
        rate = compliance[..., 3] * forces[..., 7]
        return OpenSections.of(samples).strains(compliance, forces[:, :, None, :6], rate[..., None])[:, :, 0]

    def shape_functions(self, batch: Batch, quaternions: Floats) -> Floats:
        (full, _), cases = self.compliances(batch.samples, batch.neglect), UnitCases.of(batch.samples)
        inside = cases.fields(cases.of_deformations(full, batch.stiffness)).motion
        out = np.zeros((*inside.shape[:2], 6, 24))
        out[..., :12] = motions_of(batch.samples, inside[:, :, :6], quaternions)
        out[..., 12::6] = inside[:, :, 6:DEFORMATIONS].swapaxes(2, 3)
        return out

    def recover(
        self, samples: Samples, ends: Ends, compliance: Floats, free: Floats, loads: Densities
    ) -> tuple[Floats, Floats, Floats]:
        free = with_steps(samples, free)
        twisting = Twisting(samples, ends, compliance, free)
        wrench, motion, rotated = recover_rods(samples, ends, compliance, free, loads, twisting)
        return np.concatenate([wrench, twisting.forces], axis=-1), motion, rotated

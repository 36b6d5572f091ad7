"""The family of beams, which also models rigid members, arms and links."""

from functools import partial

import numpy as np

from intrados.elements.beam.flexibility import fields, flexibility, geometric_stiffness, second_order
from intrados.elements.beam.indicator import beam_errors
from intrados.elements.beam.kernel import assemble_beams
from intrados.elements.beam.work import element_loads
from intrados.elements.corotation import MEAN, first_order_deformation
from intrados.elements.family import (
    Batch,
    Demand,
    ElementMatrices,
    Elements,
    Ends,
    Errors,
    Evaluation,
    Family,
)
from intrados.elements.interior import recover_rods
from intrados.elements.loading import Densities, Density, ElementLoads
from intrados.elements.members import Members, Neglect
from intrados.geometry.quadrature import Samples
from intrados.model.wording import shown
from intrados.numerics import rotations
from intrados.numerics.arrays import Floats, Ints, cross, dot, spin_matrix, unit
from intrados.numerics.overflow import PastLimitError

_AXIAL = np.array([1.0, 0, 0, 0, 0, 0])
_MOST_SPREAD = 1e14


def removable(samples: Samples, compliance: Floats, stiffness: Floats) -> Floats:
    """G' for the compliance to be removed, trimmed so that rounding never removes more than there is."""
    scale = np.sqrt(np.einsum("eii->ei", stiffness))[:, None]
    sizes, directions = np.linalg.eigh(flexibility(samples, compliance) * scale * scale.swapaxes(1, 2))
    root = (directions * np.sqrt(np.maximum(sizes, 0.0))[:, None]).swapaxes(1, 2) / scale
    eigenvalues, mix = np.linalg.eigh(root @ stiffness @ root.swapaxes(1, 2))
    return np.asarray(mix.swapaxes(1, 2) @ root / np.sqrt(np.maximum(eigenvalues, 1.0))[..., None])


def inverse(flexibility: Floats) -> Floats:
    """A K that is all rounding would still pass the check of equilibrium, so it is stopped here."""
    stiffness = np.linalg.inv(flexibility)
    spread = np.einsum("eii,eii->ei", stiffness, flexibility)  # at least 1, and grows as digits are lost
    if not (spread.min() > 0.5 and spread.max() < 10 * _MOST_SPREAD):
        raise np.linalg.LinAlgError("a flexibility is singular to working precision")
    return np.asarray((stiffness + stiffness.swapaxes(1, 2)) / 2)


def refuse_wide_spread(members: Members, member: Ints, compliance: Floats) -> None:
    """Between nodes, the rounding of the largest moment would bend the softest axis as much as any load."""
    bending = compliance[:, 0, 3:]
    least = np.where(bending > 0, bending, np.inf).min(axis=1)
    if (lopsided := bending.max(axis=1) / _MOST_SPREAD > least).any():
        raise PastLimitError(
            f"GJ, EIy and EIz of member {shown(members.names[member[lopsided.argmax()]])} are too far apart "
            f"in size: over {_MOST_SPREAD:g} to 1. Check their units; for no stiffness, give a `release`"
        )


def motions_of(samples: Samples, inside: Floats, quaternions: Floats) -> Floats:
    """As `Family.shape_functions`. A point moves with the corotational frame, and by its `Fields.motion`."""
    owner = samples.owner
    out = inside.swapaxes(2, 3) @ first_order_deformation(samples.chord)[owner, None] + MEAN
    out[:, :, :3] -= spin_matrix(samples.arm) @ MEAN[3:]
    back = rotations.rotate(unit(quaternions.sum(axis=1))[:, None], np.eye(3))
    return np.asarray((out.reshape(len(out), -1, 3) @ back[owner]).reshape(out.shape))


class Beam(Family):
    def fill(
        self, out: ElementMatrices, rows: Ints, members: Members, member: Ints, span: Floats, neglect: Neglect
    ) -> None:
        if (rigid := members.rigid[member]).any():
            out.held[rows[rigid]] = np.eye(6)
            if not len(rows := rows[~rigid]):
                return
        samples, panels = members.sample(member[~rigid], span[~rigid])
        full, true = self.compliances(samples, neglect)
        refuse_wide_spread(members, panels.member, full)
        out.stiffness[rows] = stiffness = inverse(flexibility(samples, full))
        out.second_order[rows] = second_order(samples, fields(samples, full, stiffness))
        if not np.isfinite(out.second_order[rows].sum()):  # compiled code overflows in silence
            raise OverflowError
        out.bend[rows] = self.bend(samples)
        if "axial" in neglect:
            out.removed[rows] = removable(samples, full - true, stiffness)

    def errors(
        self, members: Members, member: Ints, span: Floats, demand: Demand, neglect: Neglect
    ) -> Errors:
        if self.history:  # the indicator is that of an elastic section
            return super().errors(members, member, span, demand, neglect)
        return beam_errors(members, member, span, demand, neglect, cubic_twist=False)

    def bend(self, samples: Samples) -> Floats:
        """See `ElementMatrices`."""
        rotation = samples.axes[:, :, 1] * samples.length[..., None]
        return samples.total(np.concatenate([cross(samples.arm, rotation), rotation], axis=-1))

    def assemble(self, rows: Ints, elements: Elements, at: Evaluation, history: Floats | None) -> None:
        assemble_beams(rows, elements, at)

    def compliances(self, samples: Samples, neglect: Neglect) -> tuple[Floats, Floats]:
        full = samples.compliance * [1, 0, 0, 1, 1, 1] if "shear" in neglect else samples.compliance
        return full, full * (1 - _AXIAL) if "axial" in neglect else full

    def work(self, batch: Batch, dead: Density, followers: Density) -> ElementLoads:
        full, true = self.compliances(samples := batch.samples, batch.neglect)
        inside = fields(samples, full, batch.stiffness)
        plain = true is full and batch.in_series is batch.stiffness
        unstrained = inside if plain else fields(samples, true, batch.in_series)
        geometric = partial(geometric_stiffness, samples, inside)
        return element_loads(samples, unstrained, inside, dead, followers, geometric)

    def elongation(self, chord: Floats) -> Floats:
        return np.concatenate([chord, np.zeros(chord.shape)], axis=1)

    def deformation(self, batch: Batch, strains: Floats) -> Floats:
        """The integral of b' times the strain: see `flexibility`."""
        samples = batch.samples
        local = (strains * samples.length[..., None]).reshape(*samples.length.shape, 2, 3)
        translation, rotation = np.moveaxis(local @ samples.axes, 2, 0)
        return samples.total(np.concatenate([translation + cross(samples.arm, rotation), rotation], axis=-1))

    def strains(self, batch: Batch, deformation: Floats) -> Floats:
        """Those of the end forces that would deform it so."""
        samples = batch.samples
        q = (batch.stiffness @ deformation[..., None])[samples.owner, None, :, 0]
        pair = q[..., :3], q[..., 3:] + cross(q[..., :3], samples.arm)
        wrench = np.concatenate([dot(samples.axes, part[:, :, None]) for part in pair], axis=-1)
        return np.asarray(self.compliances(samples, batch.neglect)[0] * wrench)

    def shape_functions(self, batch: Batch, quaternions: Floats) -> Floats:
        inside = fields(batch.samples, self.compliances(batch.samples, batch.neglect)[0], batch.stiffness)
        return motions_of(batch.samples, inside.motion, quaternions)

    def recover(
        self, samples: Samples, ends: Ends, compliance: Floats, free: Floats, loads: Densities
    ) -> tuple[Floats, Floats, Floats]:
        return recover_rods(samples, ends, compliance, free, loads)

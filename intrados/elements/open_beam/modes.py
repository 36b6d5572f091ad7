"""The integrals of an element that warps. Symbols are those of `beam.flexibility` and `twist`.

The element has two deformations beyond v: the rate of twist at each end, times the square of a length that
makes it a displacement. With p for that pair,

    v = F q + P p,    energy = q' F q / 2 + p' S p / 2

so F is the flexibility with the warping of both ends held, and the rest of the beam's theory stands as it
is. To second order a fibre at (y, z) also stretches by half the square of its slope to the section's normal,

    (gamma_y - k z)^2 / 2 + (gamma_z + k y)^2 / 2

The work of the normal stresses on that is the Wagner effect. The bimoment's part in it is left out, which is
zero if the section has an axis of symmetry.
"""

from typing import NamedTuple

import numpy as np

from intrados.elements.beam.flexibility import Fields, fields_of, geometric_stiffness, second_order
from intrados.elements.beam.work import integral_of_product
from intrados.elements.open_beam.section import OpenSections
from intrados.elements.open_beam.twist import solve_twist
from intrados.elements.torsion import POLAR
from intrados.geometry.quadrature import Samples
from intrados.numerics.arrays import Floats, cross

DEFORMATIONS = 8


class UnitCases(NamedTuple):
    """A unit of each q with no p, and then a unit of each p with no q."""

    samples: Samples
    sections: OpenSections
    wrench: Floats  # [panel, point, case, 6] on local axes
    rate: Floats  # [panel, point, case] of twist
    ends: Floats  # [element, 2, 2] S

    @classmethod
    def of(cls, samples: Samples) -> "UnitCases":
        sections, wrench = OpenSections.of(samples), np.zeros((*samples.length.shape, DEFORMATIONS, 6))
        axes = samples.axes.swapaxes(2, 3)
        wrench[:, :, :3, :3] = wrench[:, :, 3:6, 3:] = axes
        wrench[:, :, :3, 3:] = cross(samples.arm[:, :, None], samples.axes).swapaxes(2, 3)
        unit, given = samples.warping_length**-2, np.zeros((len(samples.chord), 2, DEFORMATIONS))
        given[:, :, 6:] = unit * np.eye(2)
        uniform = 1 / samples.compliance[..., 3]
        twist = solve_twist(
            samples, uniform, sections.warping, sections.slope, sections.torque(wrench), given
        )
        first, last = twist.bimoment[samples.first[:-1], 0, 6:], twist.bimoment[samples.first[1:] - 1, -1, 6:]
        ends = unit * np.stack([first, -last], axis=1)
        return cls(samples, sections, wrench, twist.rate, (ends + ends.swapaxes(1, 2)) / 2)

    def strains(self, compliance: Floats) -> Floats:
        """[panel, point, case, 6] on local axes."""
        return self.sections.strains(compliance, self.wrench, self.rate)

    def flexibility(self, compliance: Floats) -> Floats:
        """[element, 6, 8] F beside P."""
        weighted = self.wrench[:, :, :6] * self.samples.length[..., None, None]
        return integral_of_product(self.samples, weighted, self.strains(compliance))

    def of_deformations(self, compliance: Floats, stiffness: Floats) -> Floats:
        """[panel, point, deformation, 6] the local strains of each unit deformation, given K."""
        twisted = self.rate[..., 6:, None] * self.sections.lever[:, :, None]
        weighted = self.wrench[:, :, :6] * self.samples.length[..., None, None]
        mix = np.zeros((len(stiffness), DEFORMATIONS, DEFORMATIONS))
        mix[:, :6, :6], mix[:, 6:, 6:] = stiffness, np.eye(2)
        mix[:, 6:, :6] = -integral_of_product(self.samples, twisted, weighted) @ stiffness
        return np.asarray(mix[self.samples.owner, None] @ self.strains(compliance))

    def fields(self, local: Floats) -> Fields:
        """Those of the deformations whose strains are `local`."""
        turned = local.reshape(*local.shape[:2], -1, 3) @ self.samples.axes
        return fields_of(self.samples, turned.reshape(local.shape))

    def _stretch(self, local: Floats) -> Floats:
        """[panel, point, deformation, 6] W, such that the Wagner work of i with j is k_i W_j + k_j W_i."""
        out = self.sections.wagner(about_shear_centre=False)[:, :, None] * local[..., 3:4] / 2
        out[..., 4:] -= local[..., 1:3]
        return np.asarray(
            out * (self.samples.length * (self.sections.constants[..., POLAR] > 0))[..., None, None]
        )

    def second_order(self, local: Floats) -> Floats:
        """H of each element: [element, 6, 8, 8]."""
        work = self.wrench[:, :, :6] @ self._stretch(local).swapaxes(2, 3)
        half = integral_of_product(self.samples, work.reshape(*work.shape[:2], -1, 1), local[..., 3:4])
        half = half.reshape(-1, 6, DEFORMATIONS, DEFORMATIONS)
        return np.asarray(second_order(self.samples, self.fields(local)) + half + half.swapaxes(2, 3))

    def geometric_stiffness(self, local: Floats, inside: Fields, wrench: Floats) -> Floats:
        """As in `beam.flexibility`, with the Wagner effect."""
        on_axes = np.einsum("pgk,pgki->pgi", wrench, self.wrench[:, :, :6])
        work = np.einsum("pgi,pgji->pgj", on_axes, self._stretch(local))
        half = integral_of_product(self.samples, work[..., None], local[..., 3:4])
        return np.asarray(geometric_stiffness(self.samples, inside, wrench) + half + half.swapaxes(1, 2))

"""Beams that do not warp, with a twist that is cubic in place of linear. Refinement chooses them.

A linear twist is exact in first order, but its error in second order and in vibration falls only with the
square of the element's length. So the rate of twist k gains a quadratic part. The element then has the two
further deformations of one that warps, but shares them with no other. They are the moments of k on two
quadratics psi, which pick out its values at the ends if k is itself a quadratic:

    p = integral of k psi ds,    k = (T + lambda . psi) / GJ

lambda is the force on p. It is zero in first order, where the element gives what a plain beam does.
"""

from typing import NamedTuple

import numpy as np

from intrados.elements.beam.element import Beam
from intrados.elements.beam.indicator import beam_errors
from intrados.elements.family import Batch, Demand, Ends, Errors, Places
from intrados.elements.interior import recover_rods
from intrados.elements.loading import Densities
from intrados.elements.members import Members, Neglect
from intrados.elements.open_beam.element import OpenBeam
from intrados.elements.open_beam.modes import UnitCases, unit_torques
from intrados.elements.open_beam.twist import Twist
from intrados.elements.torsion import COLUMNS
from intrados.geometry.members import Panels
from intrados.geometry.quadrature import Samples
from intrados.numerics.arrays import Floats, Ints

_PSI = np.array([[9.0, 3.0], [-36.0, -24.0], [30.0, 30.0]])  # [power of s / h, end], times h


class _Quadratics(NamedTuple):
    samples: Samples
    psi: Floats  # [panel, point, end]

    @classmethod
    def of(cls, samples: Samples) -> "_Quadratics":
        along = samples.running(samples.length[..., None])
        whole = along[samples.first[1:] - 1, -1][samples.owner, None]
        return cls(samples, (along / whole) ** np.arange(3) @ _PSI / whole)

    def moments(self, rates: Floats) -> Floats:
        """[element, end, case] of [panel, point, case] rates of twist."""
        weighted = self.psi * self.samples.length[..., None]
        return self.samples.total(weighted[..., None] * rates[:, :, None])

    def twist(self, torque: Floats, ends: Floats) -> tuple[Floats, Floats]:
        """[panel, point, case] k under this torque, for these [element, end, case] p; and lambda."""
        compliance = self.samples.compliance[..., 3:4]
        forces = np.linalg.solve(
            self.moments(compliance * self.psi), ends - self.moments(compliance * torque)
        )
        return compliance * (torque + self.psi @ forces[self.samples.owner]), np.asarray(forces, np.float64)


class CubicTwistBeam(OpenBeam):
    def sample(
        self, members: Members, member: Ints, span: Floats, neglect: Neglect, places: Places
    ) -> tuple[Samples, Panels]:
        samples, panels = members.sample(member, span, places.edges, places.points)
        constants = np.zeros((*samples.length.shape, COLUMNS))
        return samples._replace(torsion=constants, warping_length=members.warping_length), panels

    def cases(self, samples: Samples) -> UnitCases:
        """lambda stands in the place of the bimoment at the ends."""
        torque, ends = unit_torques(samples), np.zeros((len(samples.chord), 2, self.deformations))
        ends[..., 6:] = np.eye(2) / samples.warping_length**2
        (rate, forces), bimoment = _Quadratics.of(samples).twist(torque, ends), np.zeros(torque.shape)
        bimoment[samples.first[:-1], 0], bimoment[samples.first[1:] - 1, -1] = forces[:, 0], -forces[:, 1]
        return UnitCases(samples, torque, Twist(rate, bimoment))

    def errors(
        self, members: Members, member: Ints, span: Floats, demand: Demand, neglect: Neglect
    ) -> Errors:
        return beam_errors(members, member, span, demand, neglect, cubic_twist=True)

    def deformation(self, batch: Batch, strains: Floats) -> Floats:
        ends = _Quadratics.of(batch.samples).moments(strains[..., 3:4])[..., 0]
        return np.column_stack(
            [Beam.deformation(self, batch, strains), ends * batch.samples.warping_length**2]
        )

    def recover(
        self, samples: Samples, ends: Ends, compliance: Floats, free: Floats, loads: Densities
    ) -> tuple[Floats, Floats, Floats]:
        """On the deformed shape statics gives the true twist. That of a mode comes from p."""
        quadratics, rates = _Quadratics.of(samples), ends.warping[..., :1] / samples.warping_length**2

        def set_strains(out: Floats, wrench: Floats) -> None:
            out[:] = compliance * wrench
            out[..., 3:4] = quadratics.twist(wrench[..., 3:4], rates)[0]

        deformed = len(ends.quaternions) > 0
        wrench, motion, q = recover_rods(
            samples, ends, compliance, free, loads, None if deformed else set_strains
        )
        torque = wrench[..., 3:4]
        uniform = torque if deformed else quadratics.twist(torque, rates)[0] / samples.compliance[..., 3:4]
        return np.concatenate([wrench, 0 * torque, uniform, 0 * torque], axis=-1), motion, q

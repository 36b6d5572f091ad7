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

from intrados.elements.beam.flexibility import deformations_of, on_section
from intrados.elements.open_beam.section import strains_of, torque_of
from intrados.elements.open_beam.twist import Twist, solve_twist
from intrados.geometry.quadrature import POINTS, WEIGHTS, Samples
from intrados.numerics.arrays import Floats
from intrados.numerics.compiled import kernel
from intrados.numerics.packs import LANES, UNITS, read, read_head, read_tail, write, write_vector

DEFORMATIONS = 8


class UnitCases(NamedTuple):
    """A unit of each q with no p, and then a unit of each p with no q. Each case is a lane."""

    samples: Samples
    torque: Floats  # [panel, point, case] Ts
    twist: Twist

    @classmethod
    def of(cls, samples: Samples) -> "UnitCases":
        torque = unit_torques(samples)
        return cls(samples, torque, solve_twist(samples, 1 / samples.compliance[..., 3], torque))

    @property
    def ends(self) -> Floats:
        """[element, 2, 2] S"""
        first, bimoment = self.samples.first, self.twist.bimoment
        found = np.stack([bimoment[first[:-1], 0, 6:], -bimoment[first[1:] - 1, -1, 6:]], axis=1)
        return np.asarray((found + found.swapaxes(1, 2)) / (2 * self.samples.warping_length**2))

    def _strains(self, compliance: Floats, mix: Floats) -> Floats:
        """[panel, point, 6, lane] the local strains of [element, case, lane] sums of the cases."""
        out = np.empty((len(self.torque), POINTS, 6, LANES))
        _mixed_strains(out, self.samples, compliance, self.twist.rate, mix)
        return out

    def flexibility(self, compliance: Floats) -> Floats:
        """[element, 6, 8] F beside P."""
        each = UNITS[None].repeat(len(self.samples.chord), axis=0)
        return deformations_of(self.samples, self._strains(compliance, each))

    def of_deformations(self, compliance: Floats, stiffness: Floats) -> Floats:
        """[panel, point, 6, deformation] the local strains of each unit deformation, given K."""
        mix = np.zeros((len(stiffness), LANES, LANES))
        _set_mix(mix, self.samples, self.torque, self.twist.rate, stiffness)
        return self._strains(compliance, mix)


def unit_torques(samples: Samples) -> Floats:
    """[panel, point, case] Ts."""
    _unit_torques(out := np.empty((len(samples.arm), POINTS, LANES)), samples)
    return out


@kernel
def _unit_torques(out: Floats, samples: Samples) -> None:
    for p in range(len(out)):
        for g in range(POINTS):
            force, moment = on_section(samples, p, g, read_head(UNITS), read_tail(UNITS))
            write(out[p, g], torque_of(samples.torsion[p, g], force, moment))


@kernel
def _set_mix(mix: Floats, samples: Samples, torque: Floats, rate: Floats, stiffness: Floats) -> None:
    """The q and p of each unit deformation: K beside -K P, over the identity for p."""
    for e in range(len(mix)):
        for end in range(6, 8):
            column = mix[e, end]  # holds that of P, until it is set
            for p in range(samples.first[e], samples.first[e + 1]):
                for g in range(1, POINTS - 1):
                    twisted = WEIGHTS[g] * samples.length[p, g] * rate[p, g, end]
                    write(column, read(column) + twisted * read(torque[p, g]))
            for i in range(6):
                for j in range(6):
                    mix[e, i, j] = stiffness[e, i, j]
                    mix[e, i, end] -= stiffness[e, i, j] * column[j]
            write(column, read(UNITS[end]))


@kernel
def _mixed_strains(out: Floats, samples: Samples, compliance: Floats, rates: Floats, mix: Floats) -> None:
    for e in range(len(mix)):
        n, m = read_head(mix[e]), read_tail(mix[e])
        for p in range(samples.first[e], samples.first[e + 1]):
            for g in range(POINTS):
                rate = rates[p, g, 0] * n[0]
                for case in range(1, LANES):
                    rate = rate + rates[p, g, case] * read(mix[e, case])
                force, moment = on_section(samples, p, g, n, m)
                gamma, kappa = strains_of(samples.torsion[p, g], compliance[p, g], force, moment, rate)
                write_vector(out[p, g], 0, gamma)
                write_vector(out[p, g], 3, kappa)

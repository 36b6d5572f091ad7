"""The twist inside elements that warp, from the torque that statics gives there."""

from typing import NamedTuple

import numpy as np

from intrados.elements.family import Ends
from intrados.elements.open_beam.section import lever_of, strains_of, torque_of
from intrados.elements.open_beam.twist import Twist, solve_twist
from intrados.elements.torsion import COLUMNS, STEP, STIFFNESS, wagner_about_shear_centre
from intrados.geometry.quadrature import POINTS, Samples
from intrados.numerics import vectors
from intrados.numerics.arrays import Floats, dot
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.packs import LANES, write
from intrados.numerics.vectors import head, scale, store, tail

_LEAST_LEFT = 0.1  # of GJ: any further Wagner torque is taken from the last pass, so that layers stay layers


class EndSections(NamedTuple):
    """What turns the forces at the ends of elements into B, Tsv and Tw: [element, end, ...]."""

    lever: Floats
    step: Floats  # its product with the wrench is what B gains across a step at the very start
    wagner: Floats
    uniform: Floats  # GJ
    unit: Floats  # the degree of freedom for a unit rate of twist; 0 where there is no Iw

    @classmethod
    def of(cls, samples: Samples) -> "EndSections":
        first, stepped = samples.first[:-1], samples.torsion[samples.first[:-1], 0, STEP] > 0
        at = np.column_stack([first + stepped, samples.first[1:] - 1]), np.array([0, -1])
        lever, wagner = _levers(samples.torsion[at])
        step = np.zeros((len(first), 2, 6))
        step[stepped, 0] = _levers(samples.torsion[first[stepped], 0])[0] * samples.length[first[stepped], :1]
        unit = samples.warping_length**2 * (samples.torsion[at][..., STIFFNESS] > 0)
        return cls(lever, step, wagner, 1 / samples.compliance[at][..., 3], unit)

    def torques(self, wrench: Floats, ends: Ends) -> Floats:
        """[element, end, 3], from the [element, end, 6] wrench on local axes."""
        whole, wagner = dot(self.lever, wrench), dot(self.wagner, wrench) * (len(ends.quaternions) > 0)
        stiffness, restrained = self.uniform + wagner, self.unit > 0
        rate = np.where(restrained, ends.warping[..., 0], whole) / np.where(restrained, self.unit, stiffness)
        bimoment = ends.warping[..., 1] * self.unit * [1, -1] + dot(self.step, wrench)
        return np.stack([bimoment, self.uniform * rate, whole - stiffness * rate], axis=-1)


def _levers(constants: Floats) -> Floats:
    """[2, ..., 6] what takes the wrench to Ts, and to the Wagner torque of a unit rate of twist."""
    out = np.zeros((2, *constants.shape[:-1], 6))
    _set_levers(out.reshape(2, -1, 6), np.ascontiguousarray(constants).reshape(-1, COLUMNS))
    return out


@kernel
def _set_levers(out: Floats, constants: Floats) -> None:
    for i in range(len(constants)):
        on_force, on_moment = lever_of(constants[i])
        store(out[0, i], on_force, on_moment)
        out[1, i, 0], out[1, i, 4], out[1, i, 5] = wagner_about_shear_centre(constants[i])


class Twisting(NamedTuple):
    """Gives the strains for each pass of `interior.recover_rods`, and keeps the last B, Tsv and Tw."""

    samples: Samples
    compliance: Floats
    free: Floats
    ends: Floats  # `Ends.warping`
    finite: bool  # whether the shape is the deformed one
    rate: Floats  # [panel, point] of twist
    forces: Floats  # [panel, point, 3]

    @classmethod
    def of(cls, samples: Samples, ends: Ends, compliance: Floats, free: Floats) -> "Twisting":
        found = np.zeros(samples.length.shape), np.zeros((*samples.length.shape, 3))
        return cls(samples, compliance, free, ends.warping, len(ends.quaternions) > 0, *found)

    def set_strains(self, out: Floats, wrench: Floats) -> None:
        """[panel, point, 6] the strains of the axis, less the free ones."""
        torque, stiffness = np.empty((*self.rate.shape, LANES)), np.empty(self.rate.shape)
        _set_torques(torque, stiffness, self, wrench)
        _set_strains(out, self, wrench, torque, stiffness, solve_twist(self.samples, stiffness, torque))


@kernel
def _set_torques(torque: Floats, stiffness: Floats, own: Twisting, wrench: Floats) -> None:
    """Ts as the first case, and GJ, each with its part of the Wagner torque."""
    for p in range(len(wrench)):
        for g in range(POINTS):
            constants, w = own.samples.torsion[p, g], wrench[p, g]
            uniform = 1 / own.samples.compliance[p, g, 3]
            wagner = vectors.dot(wagner_about_shear_centre(constants), (w[0], w[4], w[5])) * own.finite
            counted, whole = max(wagner, (_LEAST_LEFT - 1) * uniform), torque_of(constants, head(w), tail(w))
            stiffness[p, g] = uniform + counted
            write(torque[p, g], 0.0)
            torque[p, g, 0] = whole - wagner * own.free[p, g, 3] - (wagner - counted) * own.rate[p, g]


@helper
def _warping_of_ends(given: Floats, finite: bool, first: Floats, last: Floats) -> tuple[float, float]:
    """p, from each case's B at the two ends.

    On a deformed shape the error of the mesh would leave some B at an end that is free, so there p is found.
    """
    start, end = given[0, 0], given[1, 0]
    loose = finite and given[0, 2] > 0 and first[6] != 0, finite and given[1, 2] > 0 and last[7] != 0
    if loose[0] and loose[1]:
        ratio = last[6] / first[6]
        end = (ratio * first[0] - last[0]) / (last[7] - ratio * first[7])
    elif loose[1]:
        end = -(last[0] + last[6] * start) / last[7]
    if loose[0]:
        start = -(first[0] + first[7] * end) / first[6]
    return start, end


@kernel
def _set_strains(
    out: Floats, own: Twisting, wrench: Floats, torque: Floats, stiffness: Floats, twist: Twist
) -> None:
    samples = own.samples
    for e in range(len(samples.chord)):
        low, high = samples.first[e], samples.first[e + 1]
        first, last = twist.bimoment[low, 0], twist.bimoment[high - 1, POINTS - 1]
        start, end = _warping_of_ends(own.ends[e], own.finite, first, last)
        for p in range(low, high):
            for g in range(POINTS):
                k, b = twist.rate[p, g], twist.bimoment[p, g]
                w, constants = wrench[p, g], samples.torsion[p, g]
                own.rate[p, g] = rate = k[0] + start * k[6] + end * k[7]
                own.forces[p, g, 0] = b[0] + start * b[6] + end * b[7]
                own.forces[p, g, 1] = rate / samples.compliance[p, g, 3]
                own.forces[p, g, 2] = (torque[p, g, 0] - stiffness[p, g] * rate) * (constants[STIFFNESS] > 0)
                gamma, kappa = strains_of(constants, own.compliance[p, g], head(w), tail(w), rate)
                whole = rate + own.free[p, g, 3]
                less = scale(own.finite * whole * whole / 2, wagner_about_shear_centre(constants))
                gamma = gamma[0] - less[0], gamma[1], gamma[2]
                store(out[p, g], gamma, (kappa[0], kappa[1] - less[1], kappa[2] - less[2]))

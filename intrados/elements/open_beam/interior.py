"""The twist inside elements that warp, from the torque that statics gives there."""

from typing import NamedTuple

import numpy as np

from intrados.elements.family import Ends
from intrados.elements.open_beam.section import OpenSections
from intrados.elements.open_beam.twist import Twist, solve_twist
from intrados.elements.torsion import STEP
from intrados.geometry.quadrature import Samples
from intrados.numerics.arrays import Floats, dot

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
        sections = OpenSections.of(samples)
        first, stepped = samples.first[:-1], samples.torsion[samples.first[:-1], 0, STEP] > 0
        at = np.column_stack([first + stepped, samples.first[1:] - 1]), np.array([0, -1])
        step, unit = np.zeros((len(first), 2, 6)), samples.warping_length**2 * (sections.warping[at] > 0)
        step[stepped, 0] = (sections.lever[first, 0] * samples.length[first, :1])[stepped]
        wagner = sections.wagner(about_shear_centre=True)[at]
        return cls(sections.lever[at], step, wagner, 1 / samples.compliance[at][..., 3], unit)

    def torques(self, wrench: Floats, ends: Ends) -> Floats:
        """[element, end, 3], from the [element, end, 6] wrench on local axes."""
        whole, wagner = dot(self.lever, wrench), dot(self.wagner, wrench) * (len(ends.quaternions) > 0)
        stiffness, restrained = self.uniform + wagner, self.unit > 0
        rate = np.where(restrained, ends.warping[..., 0], whole) / np.where(restrained, self.unit, stiffness)
        bimoment = ends.warping[..., 1] * self.unit * [1, -1] + dot(self.step, wrench)
        return np.stack([bimoment, self.uniform * rate, whole - stiffness * rate], axis=-1)


class Twisting:
    """Gives the strains for each pass of `interior.recover_rods`, and keeps the last B, Tsv and Tw."""

    def __init__(self, samples: Samples, ends: Ends, compliance: Floats, free: Floats) -> None:
        self._samples, self._compliance, self._free = samples, compliance, free[..., 3]
        self._sections, self._uniform = OpenSections.of(samples), 1 / samples.compliance[..., 3]
        self._wagner = self._sections.wagner(about_shear_centre=True) * (len(ends.quaternions) > 0)
        self._given = np.zeros((len(samples.chord), 2, 3))
        self._given[..., 0], self._given[..., 1:] = (
            ends.warping[..., 0] / samples.warping_length**2,
            np.eye(2),
        )
        self._loose = (ends.warping[..., 2] > 0) & (len(ends.quaternions) > 0)
        self._rate = np.zeros(samples.length.shape)
        self.forces = np.zeros((*samples.length.shape, 3))

    def __call__(self, wrench: Floats) -> Floats:
        """[panel, point, 6] the strains of the axis, less the free ones."""
        if not self._compliance.any():  # a shape that is free of stress
            return np.zeros(wrench.shape)
        sections, wagner = self._sections, np.einsum("pgi,pgi->pg", self._wagner, wrench)
        whole = sections.torque(wrench[:, :, None])[..., 0]
        counted = np.maximum(wagner, (_LEAST_LEFT - 1) * self._uniform)
        torque = np.zeros((*whole.shape, 3))
        torque[..., 0] = whole - wagner * self._free - (wagner - counted) * self._rate
        stiffness = self._uniform + counted
        twist = solve_twist(self._samples, stiffness, sections.warping, sections.slope, torque, self._given)
        self._rate, self.forces[..., 0] = self._with_free_ends(twist)
        self.forces[..., 1] = self._uniform * self._rate
        self.forces[..., 2] = (torque[..., 0] - stiffness * self._rate) * (sections.warping > 0)
        strains = sections.strains(self._compliance, wrench[:, :, None], self._rate[..., None])[:, :, 0]
        return np.asarray(strains - self._wagner * (self._rate + self._free)[..., None] ** 2 / 2)

    def _with_free_ends(self, twist: Twist) -> tuple[Floats, Floats]:
        """k and B. On a deformed shape the error of the mesh would leave some B at an end that is free."""
        mix, first = np.tile([1.0, 0.0, 0.0], (len(self._given), 1)), self._samples.first
        at_ends = np.stack([twist.bimoment[first[:-1], 0], twist.bimoment[first[1:] - 1, -1]], axis=1)
        loose = self._loose & (np.einsum("eii->ei", at_ends[..., 1:]) != 0)
        if len(rows := np.flatnonzero(loose.any(axis=1))):
            equations = np.where(loose[rows, :, None], at_ends[rows], np.eye(3)[1:])
            mix[rows, 1:] = -np.linalg.solve(equations[..., 1:], equations[..., :1])[..., 0]
        weights = mix[self._samples.owner, :, None]
        return (twist.rate @ weights)[..., 0], (twist.bimoment @ weights)[..., 0]

"""The error indicator of a beam element: the fraction of its stiffness that its shape functions miss.

They are exact in first order. In second order and in vibration, a deformation causes loads along the element,
such as N times the curvature. Those loads would bend and twist it further between its nodes, and the energy
of that over the energy of the deformation is the error. With h for the length, a uniform load p stores

    p^2 h^5 / (720 EI) in bending,   and p^2 h^3 / (12 S) in shear, stretch or twist of stiffness S.

Every term takes the weakest axis and the greatest force, so that the indicator errs on the high side.
"""

import numpy as np

from intrados.elements.family import Demand, Errors
from intrados.elements.members import Members, Neglect
from intrados.elements.torsion import BETA_Y, BETA_Z, POLAR, SHEAR_Y, SHEAR_Z, STIFFNESS
from intrados.numerics.arrays import Floats, Ints, norm

_INSIDE = np.array([1e-6, 0.5, 1 - 1e-6])  # of an element: where a taper is sampled
_CUBIC_TWIST = 1 / 400  # of the error of a linear twist, which is left where the moment varies


def _compliances(members: Members, member: Ints, t: Floats) -> Floats:
    """[6, element] the greatest in each."""
    out = members.compliance[member]
    if len(rows := np.flatnonzero(~members.uniform[member])):
        out[rows] = members.compliance_at(member[rows], t[rows]).max(axis=1)
    return out.T


def beam_errors(
    members: Members, member: Ints, span: Floats, demand: Demand, neglect: Neglect, *, cubic_twist: bool
) -> Errors:
    """The twist is linear unless it is a `cubic_twist`, or the section's warping makes it cubic."""
    t, h = span[:, :1] + np.diff(span) * _INSIDE, demand.length
    stretch, *shears, twist, about_y, about_z = _compliances(members, member, t)
    shear, bend = np.maximum(*shears) * ("shear" not in neglect), np.maximum(about_y, about_z)
    if demand.plane:
        upright = (np.abs(members.across[member, 1]) == 1) & (members.roll[member] == 0)
        bend, twist = np.where(upright, about_y, bend), 0 * twist
    (sag, wagner), arm, linear = np.zeros((2, len(h))), demand.arm.copy(), np.ones(len(h))
    if len(rows := np.flatnonzero(np.isin(member, [*members.curves]))):
        start, middle, end = members.axis(member[rows], t[rows]).point.swapaxes(0, 1)
        sag[rows] = norm(middle - (start + end) / 2)
    if "warping" not in neglect and len(rows := np.flatnonzero(members.warps[member])):
        constants = np.abs(members.torsion_at(member[rows], t[rows]))
        most = constants.max(axis=1).T
        linear[rows] = 1 / (1 + 60 * twist[rows] * constants[..., STIFFNESS].min(axis=1) / h[rows] ** 2)
        arm[rows] += (centre := np.hypot(most[SHEAR_Y], most[SHEAR_Z]))
        wagner[rows] = demand.N[rows] * (most[POLAR] + centre**2)
        wagner[rows] += demand.M[rows] * (np.hypot(most[BETA_Y], most[BETA_Z]) + 2 * centre)
    twist, axial = twist * linear, demand.N * h**2
    fourth = (axial**2 * (bend + twist * (sag > 0)) + demand.inertia * h**4) * bend / 720
    fourth += (wagner * twist) ** 2 / 12
    second = (
        demand.N**2 * shear * bend + demand.inertia * (stretch + shear) + (demand.T * bend) ** 2 / 5
    ) * h**2
    of_loads = (demand.torque + demand.load * (arm + sag)) * h
    twisting = ((demand.M**2 * bend + demand.polar_inertia) * h**2 + of_loads) * twist / 12
    if cubic_twist:
        twisting, linear = twisting * (_CUBIC_TWIST + twisting), 0 * linear
    return Errors(fourth + twisting * (1 - linear), second / 12 + twisting * linear, twisting * linear)

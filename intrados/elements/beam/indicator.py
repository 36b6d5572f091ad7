"""The error indicator of a beam element: the fraction of its stiffness that its shape functions miss.

They are exact in first order. In second order and in vibration, a deformation causes loads along the element,
such as N times the curvature. Those loads would bend and twist it further between its nodes, and the energy
of that over the energy of the deformation is the error. With h for the length, a uniform load p stores

    p^2 h^5 / (720 EI) in bending,   and p^2 h^3 / (12 S) in shear, stretch or twist of stiffness S.

Every term takes the weakest axis and the greatest force, so that the indicator errs on the high side.
"""

import math

import numpy as np

from intrados.elements.family import Demand, Errors
from intrados.elements.members import Members, Neglect
from intrados.elements.torsion import BETA_Y, BETA_Z, POLAR, SHEAR_Y, SHEAR_Z, STIFFNESS
from intrados.numerics.arrays import Floats, Ints, norm
from intrados.numerics.compiled import kernel

_INSIDE = np.array([1e-6, 0.5, 1 - 1e-6])  # of an element: where a taper is sampled
_CUBIC_TWIST = 1 / 400  # of the error of a linear twist, which is left where the moment varies


def _compliances(members: Members, member: Ints, t: Floats) -> Floats:
    """[6, element] the greatest in each."""
    out = members.compliance[member]
    if len(rows := np.flatnonzero(~members.uniform[member])):
        out[rows] = members.compliance_at(member[rows], t[rows]).max(axis=1)
    return out.T


def _sags(members: Members, member: Ints, t: Floats) -> Floats:
    """How far the middle of each element lies from its chord."""
    out = np.zeros(len(member))
    if members.curves and len(rows := members.curved[member].nonzero()[0]):
        start, middle, end = members.axis(member[rows], t[rows]).point.swapaxes(0, 1)
        out[rows] = norm(middle - (start + end) / 2)
    return out


def _open_sections(members: Members, member: Ints, t: Floats, demand: Demand, neglect: Neglect) -> Floats:
    """[4, element] EIw, the distance to the shear centre, the Wagner stiffness, and its change per length."""
    out = np.zeros((4, len(member)))
    if members.any_warps and "warping" not in neglect and len(rows := np.flatnonzero(members.warps[member])):
        constants = np.abs(members.torsion_at(member[rows], t[rows]))
        most = constants.max(axis=1).T
        centre, beta = np.hypot(most[SHEAR_Y], most[SHEAR_Z]), np.hypot(most[BETA_Y], most[BETA_Z])
        of_force, of_moment = most[POLAR] + centre**2, beta + 2 * centre
        wagner = demand.N[rows] * of_force + demand.M[rows] * of_moment
        slope = (demand.load / demand.length)[rows] * of_force + demand.V[rows] * of_moment
        out[:, rows] = constants[..., STIFFNESS].min(axis=1), centre, wagner, slope
    return out


@kernel
def _set_errors(
    out: Errors, demands: Floats, compliances: Floats, sags: Floats, opens: Floats, cubic_twist: bool
) -> None:
    """Each array has a column for each element. `compliances` are of stretch, shear, twist and bending."""
    for e in range(len(sags)):
        length, n, v, m, torsion, load, torque, arm, turn, mode_turn, inertia, polar = demands[:, e]
        stretch, shear, free_twist, bend = compliances[:, e]
        warping, centre, even, slope = opens[:, e]
        for halvings in range(len(out.total)):
            h, sag = length * 0.5**halvings, sags[e] * 0.25**halvings
            twist = free_twist / (1 + 60 * free_twist * warping / h**2)
            bending = (n**2 * (bend + twist * (sag > 0)) + inertia) * bend * h**4 / 720
            straining = (n**2 * shear + v**2 * stretch + torsion**2 * bend / 5) * bend
            straining = (straining + v**2 * shear * twist + inertia * (stretch + shear)) * h**2 / 12
            # Twist turns M into a lateral moment that varies with no shear force. No shape function has that,
            # so the element shears falsely, by no less until it is about as short as it is wide.
            straining += m * shear / (1 + 12 * shear / (bend * h**2)) / length * (turn + m * mode_turn)
            of_loads = (torque + load * (arm + centre + sag)) / length
            twisting = (m**2 * bend + polar + of_loads) * twist * h**2 / 12
            if cubic_twist:
                twisting *= _CUBIC_TWIST + twisting
            elif not halvings:
                out.twist[e] = twisting
            # An even Wagner stiffness changes the shape of the twist only where warping dies away.
            wagner = even**2 * min(20 * math.sqrt(free_twist * warping) / h, 1.0) + (slope * h) ** 2
            out.total[halvings, e] = bending + straining + twisting + wagner * twist**2 / 12


def beam_errors(
    members: Members, member: Ints, span: Floats, demand: Demand, neglect: Neglect, *, cubic_twist: bool
) -> Errors:
    """The twist is linear unless it is a `cubic_twist`, or the section's warping makes it cubic."""
    t, out = span[:, :1] + (span[:, 1:] - span[:, :1]) * _INSIDE, Errors.full(len(member), 0.0)
    stretch, *shears, twist, about_y, about_z = _compliances(members, member, t)
    shear, bend = np.maximum(*shears) * ("shear" not in neglect), np.maximum(about_y, about_z)
    if demand.plane:
        upright = (np.abs(members.across[member, 1]) == 1) & (members.roll[member] == 0)
        bend, twist = np.where(upright, about_y, bend), 0 * twist
    demands = np.empty((len(demand) - 1, len(member)))
    for row, own in zip(demands, demand[:-1], strict=True):
        row[:] = own
    compliances = np.array([stretch, shear, twist, bend])
    opens = _open_sections(members, member, t, demand, neglect)
    _set_errors(out, demands, compliances, _sags(members, member, t), opens, cubic_twist)
    return out

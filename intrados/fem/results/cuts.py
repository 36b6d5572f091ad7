"""The forces that cross planes normal to X."""

from typing import NamedTuple

import numpy as np

from intrados.elements.family import TANGENT
from intrados.elements.members import Members
from intrados.fem.results.recovery import SIGNS, values_at
from intrados.fem.solvers.equilibrium import Solution
from intrados.numerics import rotations
from intrados.numerics.arrays import Bools, Floats, Ints, expand, snap

SAME_X = 1e-9  # of the structure's size


class Cuts(NamedTuple):
    """One row for each member that each plane cuts."""

    plane: Ints
    member: Ints  # or the shell
    height: Floats  # Z of the member's axis
    stiffness: Floats  # EA; zero for a rigid member
    wrench: Floats  # [row, 6] on the face that looks along +X, on global axes


def reach(members: Members) -> Floats:
    """[member, 2] the X of the first node and of the second."""
    return np.asarray(members.start[:, :1] + members.chord[:, :1] * np.array([0.0, 1.0]))


def _crossings(members: Members, member: Ints, x: Floats) -> Floats:
    """The parameter at which each member has that X."""
    first, last = reach(members)[member].T
    t = ((x - first) / (last - first)).clip(0, 1)
    for m in np.intersect1d(member, list(members.curves)).tolist():
        rows = np.flatnonzero((member == m) & (t > 0) & (t < 1))
        low, high = np.zeros(len(rows)), np.ones(len(rows))
        for _ in range(45):
            middle = (low + high) / 2
            short = (members.curves[m].point(middle)[:, 0] - x[rows]) * members.chord[m, 0] < 0
            low, high = np.where(short, middle, low), np.where(short, high, middle)
        t[rows] = low
    return snap(t)


def crossed(extents: Floats, x: Floats, after: Bools, size: float) -> tuple[Ints, Ints]:
    """Each pair of a plane and something that it cuts, from the [row, n] X of the things' points."""
    beside = x + np.where(after, 1, -1) * SAME_X * size
    order = np.argsort(beside)
    first, last = (np.searchsorted(beside[order], end) for end in (extents.min(axis=1), extents.max(axis=1)))
    row, step = expand(last - first)
    return order[first[row] + step], row


def cut(solution: Solution, x: Floats, after: Bools, *, smooth: bool = True) -> Cuts:
    """Each plane lies just after its `x`, or just before it. `smooth` is as for `values_at`."""
    members = solution.mesh.topology.members
    plane, member = crossed(reach(members), x, after, solution.mesh.topology.size)
    t, forwards = _crossings(members, member, x[plane]), members.chord[member, 0] > 0
    values = values_at(solution, member, t, after[plane] == forwards, smooth=smooth)
    axis = members.axis(member, t[:, None])
    wrench = (SIGNS * values[:, :6]).reshape(-1, 2, 3) @ axis.axes[:, 0]
    height = members.start[member, 2] + axis.point[:, 0, 2]
    if solution.order == TANGENT:
        wrench = rotations.rotate(rotations.from_vector(values[:, None, 9:12]), wrench)
        height = height + values[:, 8]
    compliance = members.sections(member, t[:, None], axis.axes[:, :, 0])[0][:, 0, 0]
    stiffness = np.divide(1.0, compliance, out=np.zeros(len(compliance)), where=compliance > 0)
    return Cuts(plane, member, height, stiffness, wrench.reshape(-1, 6) * np.where(forwards, 1, -1)[:, None])

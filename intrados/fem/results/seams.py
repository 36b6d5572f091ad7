"""Spreads the forces that a plate puts on a beam at its nodes along the beam, as they really are.

Each node's force makes a step in the beam's section forces. Those are right in the middle of an element, so
a parabola that is zero there takes out half of the step at either end. Where something else meets the beam
there is a true step too, and the flow at the other end of the element is taken to hold.
"""

import numpy as np

from intrados.fem.solvers.equilibrium import Solution
from intrados.geometry.members import Panels
from intrados.numerics.arrays import Floats, keys


def _at_ends(solution: Solution) -> Floats:
    """[segment, 2, 6] what is to be added to the wrench, on global axes."""
    mesh, forces = solution.mesh, solution.balance.forces.ends
    skeleton, (joined, ends) = mesh.topology.skeleton, mesh.topology.seams
    segments, out = skeleton.segments, np.zeros((len(joined), 2, 6))
    alone = np.bincount(ends.ravel(), minlength=len(skeleton.points)) == 2
    supports = mesh.topology.supports
    alone &= ~supports.at_points
    alone[skeleton.alias[solution.loads.nodes.node]] = False
    before = np.flatnonzero(joined[:-1] & joined[1:] & (segments.nodes[:-1, 1] == segments.nodes[1:, 0]))
    before = before[alone[ends[before, 1]] & (segments.member[before] == segments.member[before + 1])]
    element, lengths = np.searchsorted(mesh.segment, before + 1), np.diff(segments.span)
    step = (forces[element - 1, 1] + forces[element, 0]) / (lengths[before] + lengths[before + 1])
    out[before, 1], out[before + 1, 0] = -step * lengths[before], step * lengths[before + 1]
    known = np.zeros((len(joined), 2, 1), dtype=bool)
    known[before, 1] = known[before + 1, 0] = True
    return np.where(known, out, -out[:, ::-1])


def smoothing(solution: Solution, panels: Panels) -> Floats:
    """[panel, point, 6] what is to be added to the wrench, on global axes."""
    segments = solution.mesh.topology.skeleton.segments
    middles = keys(panels.member, panels.t.mean(axis=1))
    segment = np.searchsorted(segments.starts, middles, side="right") - 1
    span, ends = segments.span[segment], _at_ends(solution)[segment]
    x = (2 * (panels.t - span[:, :1]) / np.diff(span) - 1)[..., None]
    return np.asarray(x * (x - 1) / 2 * ends[:, None, 0] + x * (x + 1) / 2 * ends[:, None, 1])

"""Spreads the forces that a plate puts on a beam at its nodes along the beam, as they really are.

Each node's force makes a step in the beam's section forces. Those are right in the middle of an element, so
a parabola that is zero there takes out half of the step at either end. Where something else meets the beam
there is a true step too, and the flow at the other end of the element is taken to hold.
"""

import numpy as np

from intrados.fem.assembly.mesh import Mesh
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.topology import Topology
from intrados.geometry.members import Panels
from intrados.numerics.arrays import Floats, Ints, keys


def passed(topology: Topology, loaded: Ints) -> Ints:
    """The segments after which a beam meets nothing but its plate. `loaded` nodes have loads of their own."""
    segments, (joined, ends), supports = topology.skeleton.segments, topology.seams, topology.supports
    alone = np.bincount(ends.ravel(), minlength=len(topology.skeleton.points)) == 2
    alone &= ~supports.at_points
    alone[loaded] = False
    before = np.flatnonzero(joined[:-1] & joined[1:] & (segments.nodes[:-1, 1] == segments.nodes[1:, 0]))
    return np.compress(
        alone[ends[before, 1]] & (segments.member[before] == segments.member[before + 1]), before
    )


def steps(mesh: Mesh, loaded: Ints) -> tuple[Ints, Floats]:
    """For each [segment, end]: an element, and the share of the step at its start that is to be added there.

    A step is the sum of the forces on the two elements that meet at the node.
    """
    before, lengths = passed(mesh.topology, loaded), np.diff(mesh.topology.skeleton.segments.span)[:, 0]
    element, share = np.zeros((len(lengths), 2), dtype=np.int64), np.zeros((len(lengths), 2))
    element[before, 1] = element[before + 1, 0] = np.searchsorted(mesh.segment, before + 1)
    both = lengths[before] + lengths[before + 1]
    share[before, 1], share[before + 1, 0] = -lengths[before] / both, lengths[before + 1] / both
    known = share != 0
    return np.where(known, element, element[:, ::-1]), np.where(known, share, -share[:, ::-1])


def parabolas(span: Floats, t: Floats) -> Floats:
    """[row, point, end] how much of what is added at each end of a segment is added at these places on it."""
    x = 2 * (t - span[:, :1]) / np.diff(span) - 1
    return np.stack([x * (x - 1) / 2, x * (x + 1) / 2], axis=-1)


def smoothing(solution: Solution, panels: Panels) -> Floats:
    """[panel, point, 6] what is to be added to the wrench, on global axes."""
    skeleton, forces = solution.mesh.topology.skeleton, solution.balance.forces.ends
    middles = keys(panels.member, panels.t.mean(axis=1))
    segment = np.searchsorted(skeleton.segments.starts, middles, side="right") - 1
    element, share = steps(solution.mesh, skeleton.alias[solution.loads.nodes.node])
    ends = (forces[element[segment] - 1, 1] + forces[element[segment], 0]) * share[segment, :, None]
    return np.asarray(parabolas(skeleton.segments.span[segment], panels.t) @ ends)

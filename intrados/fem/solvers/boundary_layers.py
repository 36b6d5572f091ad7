"""Grades the mesh of a beam that tension makes act like a string.

Such a beam bends only within a few times sqrt(EI / N) of its joints and of its point loads. That length can
be a ten-thousandth of the member, and the moment there can be slight beside the other forces. So halving all
the elements would not resolve it, nor would the change between two meshes show that it had not.
"""

import math
from collections.abc import Iterable

import numpy as np

from intrados.elements.family import TANGENT
from intrados.elements.interior import TAUT
from intrados.fem.assembly.division import Division
from intrados.fem.assembly.measures import largest_component
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.structure.skeleton import SAME_JOINT
from intrados.fem.structure.topology import Topology
from intrados.model.wording import few
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, dot, keys, snap, unit

_FIRST = 0.5  # the length of the element at a joint, over sqrt(EI / N)
_GROWTH = 1.6  # of the distance from a joint, with each cut
_ABOVE = 1.5  # times `TAUT`: the first mesh is halved at least once


def _may_be_taut(solution: Solution) -> bool:
    """Whether the largest force anywhere would be too much tension for some element."""
    mesh, ends = solution.mesh, solution.balance.forces.ends.reshape(-1, 6)
    force = math.sqrt(3) * largest_component(ends, len(ends), 1.0, 0.0)
    slenderness = mesh.topology.members.bending_compliance[mesh.member] * mesh.lengths**2
    return not force * float(slenderness.max(initial=0.0)) <= TAUT**2


def _decay(solution: Solution) -> tuple[Ints, Floats]:
    """The elements of beams, and sqrt(N / EI) in each; zero in compression."""
    mesh, members = solution.mesh, solution.mesh.topology.members
    rows = np.flatnonzero(members.flexural[mesh.member])
    first, second = solution.state.u[mesh.elements.nodes[rows].T, :3] * (solution.order == TANGENT)
    pull = dot(solution.balance.forces.ends[rows, 1, :3], unit(mesh.elements.chord[rows] + second - first))
    return rows, np.sqrt(np.maximum(pull, 0.0) * members.bending_compliance[mesh.member[rows]])


def coarse_warnings(solution: Solution) -> tuple[str, ...]:
    """Of members whose own `divisions` are too few for their tension."""
    mesh, members = solution.mesh, solution.mesh.topology.members
    if not (np.count_nonzero(members.divisions) and _may_be_taut(solution)):
        return ()
    rows, decay = _decay(solution)
    coarse = np.unique(mesh.member[rows[decay * mesh.lengths[rows] > TAUT]])
    if not (names := [members.names[m] for m in coarse if members.divisions[m]]):
        return ()
    return (
        f"tension makes member {few(names)} bend sharply at its joints and point loads, and its `divisions` "
        "are too few to give the moments there. Remove them",
    )


class Grading:
    """Grades each segment once at the most."""

    def __init__(self, topology: Topology) -> None:
        self._topology = topology
        self.done: Bools = np.zeros(len(topology.skeleton.segments.member), dtype=bool)  # [segment]

    def _taut(self, solutions: Iterable[Solution]) -> tuple[Floats, list[Keys]]:
        """The greatest decay in each member whose elements are too long for it, and where loads change."""
        index, edges = self._topology.members.index, []
        most = np.zeros(len(index))
        for solution in filter(_may_be_taut, solutions):
            mesh, (rows, decay) = solution.mesh, _decay(solution)
            if (coarse := decay * mesh.lengths[rows] > _ABOVE * TAUT).any():
                own = np.array([index[name] for name in mesh.topology.members.names])  # a stage has fewer
                np.maximum.at(most, own[mesh.member[rows[coarse]]], decay[coarse])
                loaded = solution.loads.members.edges
                edges.append(keys(own[loaded.real.astype(np.int64)], loaded.imag))
        return most, edges

    def graded(self, division: Division, solutions: Iterable[Solution]) -> Division | None:
        """The division with short elements where these solutions need them; None if they need no more."""
        decay, edges = self._taut(solutions)
        if not edges:
            return None
        members, segments = self._topology.members, self._topology.skeleton.segments
        chosen = np.zeros(len(self.done), dtype=bool)
        chosen[division.segment[division.automatic]] = True
        if not (chosen := chosen & (decay[segments.member] > 0) & ~self.done).any():
            return None
        self.done |= chosen
        starts = keys(segments.member[division.segment], division.span[:, 0])
        ends, loaded = keys(segments.member, segments.span[:, 1]), np.unique(np.concatenate(edges))
        loaded = loaded[np.append(True, np.abs(np.diff(loaded)) > SAME_JOINT)[: len(loaded)]]
        bounds = np.sort(np.concatenate([starts, ends]))
        clear = np.searchsorted(bounds, loaded - 1j * SAME_JOINT) == np.searchsorted(
            bounds, loaded + 1j * SAME_JOINT
        )
        segment, span = segments.pieces(np.sort(np.concatenate([starts, loaded[clear]])))
        member, span = segments.member[segment[chosen[segment]]], span[chosen[segment]]
        layers = decay[member] * np.diff(members.distance(member, span))[:, 0]  # in the length of each piece
        layers /= _FIRST
        fractions = _GROWTH ** np.arange(np.log(max(layers.max(), 1.0)) / np.log(_GROWTH)) / layers[:, None]
        piece, step = np.nonzero(fractions < 1 / (1 + _GROWTH))
        reach = fractions[piece, step] * np.diff(span)[piece, 0]
        cuts = [keys(member[piece], snap(t)) for t in (span[piece, 0] + reach, span[piece, 1] - reach)]
        return division.cut(segments, np.concatenate([keys(member, span[:, 0]), *cuts]))

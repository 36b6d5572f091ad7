"""A structure cut into elements, as flat arrays with a fixed sparsity.

Blocks of six unknowns come in this order: the skeleton's nodes, the nodes inside members, the ground
under rotational springs, and the multipliers. Elements: those of members, in order along each; arms
and links; rotational springs.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from intrados.elements.members import BEAM, CABLE, RIGID, Members
from intrados.fem.assembly.division import Division
from intrados.fem.assembly.kernels import Elements
from intrados.fem.assembly.measures import greatest
from intrados.fem.assembly.stiffness import ElementMatrices, fill_constraints, fill_members
from intrados.fem.structure.supports import OUT_OF_PLANE
from intrados.fem.structure.topology import Topology
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, keys, largest, norm
from intrados.numerics.sparsity import Pattern, analyse

_WORTH_COMPARING = 100  # shapes; to find equal ones among fewer costs more than it saves


@dataclass(frozen=True)
class Mesh:
    topology: Topology
    neglect: tuple[str, ...]
    points: Floats  # [node, 3]
    member: Ints  # [element of a member]
    span: Floats  # [element of a member, 2]
    elements: Elements
    bend: Floats  # [shape, 6]
    rigid: Ints  # rigid members' elements, arms and links
    grounds: Ints  # [spring, 2] its node, and the ground
    pattern: Pattern
    held: Bools  # [block, 6] on the supports' own axes

    @property
    def multipliers(self) -> int:
        return len(self.held) - len(self.points)

    @cached_property
    def starts(self) -> Keys:
        return keys(self.member, self.span[:, 0])

    @cached_property
    def lengths(self) -> Floats:
        """The chords of the members' elements."""
        return norm(self.elements.chord[: len(self.member)])

    @cached_property
    def cable(self) -> Bools:
        out = np.zeros(len(self.elements.nodes), dtype=bool)
        out[: len(self.member)] = self.topology.members.kind[self.member] == CABLE
        return out

    @cached_property
    def scale(self) -> Floats:
        """Makes the six displacements of a node pure numbers."""
        return np.repeat([1 / self.topology.size, 1.0], 3)

    @cached_property
    def multiplier_scale(self) -> float:
        """The same for multipliers, by the most deformation that one of them stands for."""
        return largest(self.elements.removed * self.scale)

    @property
    def inner(self) -> Ints:
        """The elements that start at a node inside a member, in the order of those nodes."""
        return np.flatnonzero(
            self.elements.nodes[: len(self.member), 0] >= len(self.topology.skeleton.points)
        )

    def motion(self, vector: Floats) -> float:
        """The largest turn of a node, or shift over the size of the structure."""
        return greatest(vector, len(self.points), 1 / self.topology.size, 1.0)

    def force(self, vector: Floats) -> float:
        """The largest force, or moment over the size of the structure, in rows of six."""
        rows = vector.reshape(-1, 6)
        return greatest(rows, len(rows), 1.0, 1 / self.topology.size)

    def free(self, vector: Floats) -> Floats:
        """A [block, 6] vector on global axes, less its part on held freedoms."""
        supports = self.topology.supports
        return supports.to_global(np.where(self.held, 0.0, supports.to_own(vector)))


def _chain(topology: Topology, segment: Ints, span: Floats) -> tuple[Ints, Floats, Floats]:
    """The nodes and chords of the members' elements, and the points of the nodes inside members."""
    skeleton, members = topology.skeleton, topology.members
    member, nodes = skeleton.segments.member[segment], skeleton.segments.nodes[segment]
    inner = np.flatnonzero(segment[1:] == segment[:-1])
    nodes[inner, 1] = nodes[inner + 1, 0] = len(skeleton.points) + np.arange(len(inner))
    ends = members.axis(member, span).point
    return nodes, ends[:, 1] - ends[:, 0], members.start[member[inner]] + ends[inner, 1]


def _equal_elements(members: Members, member: Ints, piece: Ints, chord: Floats) -> tuple[Ints, Ints]:
    """Each element's shape, and the first element of each shape.

    Straight prismatic elements share one if they agree to twelve digits, as most in a regular frame do.
    """
    alone = ~members.uniform[member] | (members.kind[member] == RIGID)
    starts = alone | (np.diff(piece, prepend=-1) > 0)
    first = np.flatnonzero(starts)
    if len(first) < _WORTH_COMPARING:
        return np.cumsum(starts) - 1, first
    m, length = member[first], norm(chord[first])
    geometry = [np.log(length), chord[first] / length[:, None], members.across[m], members.roll[m]]
    rest = [members.compliance[m], members.bar[m], np.where(alone[first] | members.secant[m], first, -1)]
    traits = np.column_stack([np.column_stack(geometry).round(12) + 0.0, *rest])
    rows = traits.view(np.dtype((np.void, traits.strides[0])))[:, 0]
    _, chosen, found = np.unique(rows, return_index=True, return_inverse=True)
    order = np.argsort(chosen)
    return np.argsort(order)[found][np.cumsum(starts) - 1], first[chosen[order]]


def _sparsity(rank: Ints, nodes: Ints, multiplier: Ints) -> tuple[Pattern, Ints, Ints]:
    """Each multiplier is eliminated straight after the later of its nodes, where its pivot is well sized."""
    tied = np.flatnonzero(multiplier >= 0)
    order = np.argsort(np.concatenate([2 * rank, 2 * rank[nodes[tied]].max(axis=1) + 1]), kind="stable")
    sides = [np.column_stack([nodes[tied, end], multiplier[tied]]) for end in range(2)]
    pattern, found, flipped = analyse(order, np.concatenate([nodes, *sides]))
    slots, diagonal = np.zeros((len(nodes), 6), dtype=np.int64), pattern.diagonal
    slots[:, :2], slots[:, 2] = diagonal[nodes], found[: len(nodes)]
    slots[tied, 3], slots[tied, 4:] = diagonal[multiplier[tied]], found[len(nodes) :].reshape(2, -1).T
    return pattern, slots, flipped[: len(nodes)]


def _held(topology: Topology, nodes: int, blocks: int, grounds: Ints) -> Bools:
    held = np.zeros((blocks, 6), dtype=bool)
    held[: len(topology.idle)] = topology.supports.fixed | topology.idle
    held[grounds] = True
    if topology.plane:
        held[:nodes] |= OUT_OF_PLANE
    return held


def build_mesh(topology: Topology, division: Division, neglect: tuple[str, ...]) -> Mesh:
    topology = topology.topology
    skeleton, members, connectors = topology.skeleton, topology.members, topology.skeleton.connectors
    piece, span = division.elements()
    member = skeleton.segments.member[division.segment[piece]]
    nodes, chord, inner = _chain(topology, division.segment[piece], span)
    sprung, springs = topology.supports.sprung
    coiled = springs[:, 3:].any(axis=(1, 2))
    points = np.concatenate([skeleton.points, inner, skeleton.points[sprung[coiled]]])
    grounds = np.column_stack([sprung[coiled], np.arange(len(points) - coiled.sum(), len(points))])
    others = np.concatenate([connectors.nodes, grounds])
    nodes = np.concatenate([nodes, others])
    chord = np.concatenate([chord, points[others[:, 1]] - points[others[:, 0]]])

    shape, first = _equal_elements(members, member, piece, chord[: len(member)])
    shape = np.concatenate([shape, len(first) + np.arange(len(others))])
    shapes = ElementMatrices.zeros(len(first) + len(others))
    fill_members(shapes, members, member[first], span[first], neglect)
    shapes.stiffness[shape[len(nodes) - len(grounds) :], 3:, 3:] = springs[coiled, 3:, 3:]
    kind = members.kind[member]
    rigid = np.concatenate([np.flatnonzero(kind == RIGID), len(member) + np.arange(len(connectors.nodes))])
    if len(rigid):
        held = np.concatenate(
            [np.tile(np.eye(6), (len(rigid) - len(connectors.held), 1, 1)), connectors.held]
        )
        if topology.plane:
            held *= norm(held[..., OUT_OF_PLANE])[..., None] < 0.5
        fill_constraints(shapes, (nodes, chord, shape), rigid, held, topology.supports.springs, topology.size)

    tied = np.concatenate([rigid, np.flatnonzero((kind == BEAM) & ("axial" in neglect))])
    multiplier = np.full(len(nodes), -1)
    multiplier[tied] = len(points) + np.argsort(np.argsort(tied))
    added = len(points) - len(skeleton.points)
    pattern, slots, flipped = _sparsity(
        np.concatenate([added + topology.rank, np.arange(added)]), nodes, multiplier
    )
    bar = np.concatenate([members.bar[member], np.zeros(len(others), dtype=bool)])
    groups = np.flatnonzero(~bar), np.flatnonzero(bar)
    elements = Elements(*groups, nodes, chord, shape, multiplier, slots, flipped, *shapes[:3])
    held_freedoms = _held(topology, len(points), len(points) + len(tied), grounds[:, 1])
    return Mesh(
        topology,
        neglect,
        points,
        member,
        span,
        elements,
        shapes.bend,
        rigid,
        grounds,
        pattern,
        held_freedoms,
    )

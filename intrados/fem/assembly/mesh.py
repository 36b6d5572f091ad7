"""A structure cut into elements, as flat arrays with a fixed sparsity.

Nodes come in this order: the skeleton's, those inside members, and the ground under rotational springs.
Elements: those of members, in order along each; arms and links; the connections of plates; the
rotational springs of supports. Shells are apart from these, and have only nodes of the skeleton.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from intrados.elements.family import Batch, BlockType, ElementMatrices, Elements, Family, Places
from intrados.elements.members import Members, Neglect
from intrados.elements.registry import CONNECTORS
from intrados.fem.assembly.constraints import fill_constraints, with_any
from intrados.fem.assembly.division import Division
from intrados.fem.assembly.dofs import MULTIPLIER, NODE, WARPING, number_blocks
from intrados.fem.assembly.joints import joints_of
from intrados.fem.assembly.measures import largest_component
from intrados.fem.assembly.ordering import pattern_of
from intrados.fem.structure.supports import IS_OUT_OF_PLANE
from intrados.fem.structure.topology import Topology
from intrados.geometry.members import NO_KEYS
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, keys, largest, norm
from intrados.numerics.factorisation import Factor
from intrados.numerics.recent import Recent
from intrados.numerics.sparsity import Pattern

_BATCH = 512  # elements sampled at once, which bounds the memory
_NO_BLOCKS = slice(0, 0)
_LEAST_LENGTH = 1e-4  # of the structure's size
_WORTH_COMPARING = 100  # shapes; to find equal ones among fewer costs more than it saves


@dataclass(frozen=True)
class Mesh:
    topology: Topology
    neglect: Neglect
    points: Floats  # [node, 3]
    member: Ints  # [element of a member]
    span: Floats  # [element of a member, 2]
    elements: Elements
    bend: Floats  # [shape, 6]
    groups: dict[Family, Ints]  # the elements of each
    rigid: Ints  # the elements that hold some direction rigid
    short: Ints  # those that are far shorter than the rest: see `constraints`
    own_stiffness: Floats  # [shape, 6, 6] K, but for a short element the inverse of its own flexibility
    grounds: Ints  # [spring, 2] its node, and the ground
    blocks: dict[BlockType, slice]
    pattern: Pattern
    held: Bools  # [block, 6] on the supports' own axes
    segment: Ints  # [element of a member] of the skeleton
    shell_slots: Ints  # [shell, 4, 4] as `Elements.slots`

    @property
    def size(self) -> int:
        """The number of its members' elements and of its shells."""
        shells = self.topology.layout.shells
        return len(self.member) + (len(shells.rows) if shells else 0)

    @property
    def multipliers(self) -> slice:
        """The blocks of Lagrange multipliers, which come after those of all displacements."""
        return self.blocks.get(MULTIPLIER, slice(len(self.held), len(self.held)))

    @property
    def warping(self) -> slice:
        """The blocks that hold the warping at the ends of elements."""
        return self.blocks.get(WARPING, _NO_BLOCKS)

    @cached_property
    def warping_rows(self) -> Ints:
        """The elements that have such blocks."""
        return np.sort(
            np.concatenate([self.member[:0], *(own for one, own in self.groups.items() if one.warps)])
        )

    def at_warping(self, values: Floats) -> Floats:
        """For each of those blocks, the sum of the [shape, end] values of the elements that have it."""
        ends, own = (
            self.elements.blocks[self.warping_rows, 2:4],
            values[self.elements.shape[self.warping_rows]],
        )
        return np.asarray(np.bincount(ends.ravel(), own.ravel())[self.warping], dtype=np.float64)

    @cached_property
    def warps_freely(self) -> Bools:
        """[element, end] where neither a support nor another element restrains the warping."""
        out, ends = (
            np.zeros(self.elements.nodes.shape, dtype=bool),
            self.elements.blocks[self.warping_rows, 2:4],
        )
        out[self.warping_rows] = (np.bincount(ends.ravel())[ends] == 1) & ~self.held[ends, 0]
        return out

    @cached_property
    def negative_pivots(self) -> int:
        """How many the tangent stiffness has in a stable state."""
        return sum(kind.negative_pivots * (own.stop - own.start) for kind, own in self.blocks.items())

    @property
    def released(self) -> "Mesh":
        """The same mesh without the props of its topology."""
        if (props := self.topology.props) is None:
            return self
        held = self.held.copy()
        held[: len(props)] &= ~props
        return replace(self, held=held)

    @property
    def propped(self) -> "Mesh":
        """The opposite of `released`, and the mesh as it is built."""
        if (props := self.topology.props) is None:
            return self
        held = self.held.copy()
        held[: len(props)] |= props
        return replace(self, held=held)

    @cached_property
    def elastic_factors(self) -> Recent[Factor]:
        """Of its first-order stiffness, by the active set, for all analyses: see `FirstOrder`."""
        return Recent(3)

    @cached_property
    def stations(self) -> dict[Family, Any]:
        """Of each inelastic family."""
        members, plane, (stiffness, shape) = (
            self.topology.members,
            self.topology.plane,
            (self.elements.stiffness, self.elements.shape),
        )
        return {
            family: family.stations(
                members, self.member[rows], self.span[rows], stiffness[shape[rows]], plane
            )
            for family, rows in self.groups.items()
            if family.inelastic
        }

    @cached_property
    def starts(self) -> Keys:
        return keys(self.member, self.span[:, 0])

    @cached_property
    def lengths(self) -> Floats:
        """The chord lengths of the members' elements, by which their motions are turned into angles.

        A discrete element is given the size of the structure, and a short one a length that hides rounding.
        """
        chords = norm(self.elements.chord[: len(self.member)])
        chords[self.short] = np.maximum(chords[self.short], _LEAST_LENGTH * self.topology.size)
        return np.where(self.topology.members.discrete[self.member], self.topology.size, chords)

    @cached_property
    def chords(self) -> tuple[Ints, Floats]:
        """The [chord, 2] nodes and the `lengths` of those elements, and then of the shells' diagonals."""
        if not (shells := self.topology.layout.shells):
            return self.elements.nodes, self.lengths
        pairs = shells.grid.nodes[shells.rows][:, [0, 2, 1, 3]].reshape(-1, 2)
        lengths = norm(self.points[pairs[:, 1]] - self.points[pairs[:, 0]])
        return np.concatenate([self.elements.nodes[: len(self.member)], pairs]), np.append(
            self.lengths, lengths
        )

    @cached_property
    def stiffest(self) -> float:
        """The greatest stiffness of an element in translation."""
        shells = self.topology.layout.shells
        own = largest(np.einsum("sii->si", self.elements.stiffness)[:, :3])
        return max(own, shells.stiffest) if shells else own

    @cached_property
    def unilateral(self) -> Bools:
        """The elements that resist only while their first deformation is an extension."""
        out = np.zeros(len(self.elements.nodes), dtype=bool)
        out[: len(self.member)] = self.topology.members.tension_only[self.member]
        return out

    @cached_property
    def sagging(self) -> Ints:
        """The elements that are catenaries. Each has a shape of its own."""
        return self.topology.members.sags[self.member].nonzero()[0]

    @cached_property
    def family(self) -> Ints:
        """Each element's place among `groups`."""
        out = np.empty(len(self.elements.nodes), dtype=np.int64)
        for number, rows in enumerate(self.groups.values()):
            out[rows] = number
        return out

    @cached_property
    def is_short(self) -> Bools:
        """[element]"""
        out = np.zeros(len(self.elements.nodes), dtype=bool)
        out[self.short] = True
        return out

    def by_family(self, rows: Ints) -> dict[Family, Ints]:
        """The places in `rows` of the elements of each family that has any."""
        number = self.family[rows]
        found = ((family, (number == i).nonzero()[0]) for i, family in enumerate(self.groups))
        return {family: places for family, places in found if len(places)}

    def batches(self, rows: Ints) -> Iterator[Ints]:
        """These elements of members, a bounded number of one family at a time."""
        parts = [rows[places] for places in self.by_family(rows).values()] if len(self.groups) > 1 else [rows]
        return (some for part in parts for some in _batches(part))

    def sample(
        self, rows: Ints, edges: Keys = NO_KEYS, points: Keys = NO_KEYS, changes: Keys = NO_KEYS
    ) -> Batch:
        """One of the `batches`: see `Family.sample`."""
        family, shape = list(self.groups)[self.family[rows[0]]], self.elements.shape[rows]
        places = Places(edges, points, changes)
        samples, panels = family.sample(
            self.topology.members, self.member[rows], self.span[rows], self.neglect, places
        )
        own = in_series = self.own_stiffness.take(shape, axis=0)
        if len(self.short) and self.is_short[rows].any():
            in_series = self.elements.stiffness[shape]
        return Batch(family, samples, panels, own, in_series, self.neglect)

    @cached_property
    def scale(self) -> Floats:
        """The factors that make the six displacements of a node pure numbers."""
        return np.asarray(NODE.scale(self.elements, self.topology.size))

    @cached_property
    def scales(self) -> Floats:
        """[block, 6] the factors that make every degree of freedom a pure number."""
        out = np.empty(self.held.shape)
        for kind, own in self.blocks.items():
            out[own] = kind.scale(self.elements, self.topology.size)
        return out

    @property
    def inner(self) -> Ints:
        """The elements that start at a node inside a member, in the order of those nodes."""
        first = self.elements.nodes[: len(self.member), 0]
        return np.flatnonzero(first >= len(self.topology.skeleton.points))

    def motion(self, vector: Floats) -> float:
        """The largest displacement as a pure number: a rotation, or a translation over the size."""
        found = largest_component(vector, len(self.points), 1 / self.topology.size, 1.0)
        if len(self.blocks) == 1 or self.multipliers.start == len(self.points):
            return found
        extra = slice(len(self.points), self.multipliers.start)
        return max(found, largest(vector[extra] * self.scales[extra]))

    def force(self, vector: Floats) -> float:
        """The largest force, or moment over the size of the structure, in rows of six."""
        rows = vector.reshape(-1, 6)
        return largest_component(rows, len(rows), 1.0, 1 / self.topology.size)

    def free(self, vector: Floats) -> Floats:
        """A vector on global axes, less its part on held degrees of freedom."""
        supports = self.topology.supports
        return supports.to_global(np.where(self.held, 0.0, supports.to_own(vector)))


def _batches(rows: Ints) -> Iterator[Ints]:
    return (rows[i : i + _BATCH] for i in range(0, len(rows), _BATCH))


def _chain(topology: Topology, segment: Ints, span: Floats) -> tuple[Ints, Floats, Floats]:
    """The nodes and chords of the members' elements, and the points of the nodes inside members."""
    skeleton, members = topology.skeleton, topology.members
    member, nodes = skeleton.segments.member[segment], skeleton.segments.nodes[segment]
    inner = (segment[1:] == segment[:-1]).nonzero()[0]
    nodes[inner, 1] = nodes[inner + 1, 0] = len(skeleton.points) + np.arange(len(inner))
    ends = members.axis(member, span).point
    return nodes, ends[:, 1] - ends[:, 0], members.start[member[inner]] + ends[inner, 1]


def _with_grounds(topology: Topology, points: Floats) -> tuple[Floats, Ints, Floats]:
    """The points with a ground for each rotational spring; `Mesh.grounds`; and their [spring, 3, 3] K."""
    supported, springs = topology.supports.elastic
    if not len(supported):
        return points, np.empty((0, 2), dtype=np.int64), springs[:, 3:, 3:]
    nodes = supported[rotational := springs[:, 3:].any(axis=(1, 2))]
    grounds = np.column_stack([nodes, len(points) + np.arange(len(nodes))])
    return np.concatenate([points, points[nodes]]), grounds, springs[rotational, 3:, 3:]


def _equal_elements(members: Members, member: Ints, piece: Ints, chord: Floats) -> tuple[Ints, Ints]:
    """Each element's shape, and the first element of each shape.

    Straight prismatic elements share one if they agree to twelve digits, as most in a regular frame do.
    """
    alone = ~(members.uniform & members.has_section & ~members.sags)[member]
    starts = alone.copy()
    starts[:1] = True
    starts[1:] |= piece[1:] > piece[:-1]
    first = starts.nonzero()[0]
    if len(first) < _WORTH_COMPARING:
        return starts.cumsum() - 1, first
    m, length = member[first], np.where(alone[first], 1.0, norm(chord[first]))
    geometry = [np.log(length), chord[first] / length[:, None], members.across[m], members.roll[m]]
    rest = [members.compliance[m], members.kind[m], np.where(alone[first] | members.secant[m], first, -1)]
    rest.append(members.torsion[m] * members.warps[m, None])
    rest += [] if members.cubic_twist is None else [members.cubic_twist[m]]
    traits = np.column_stack([np.column_stack(geometry).round(12) + 0.0, *rest])
    rows = traits.view(np.dtype((np.void, traits.strides[0])))[:, 0]
    _, chosen, found = np.unique(rows, return_index=True, return_inverse=True)
    order = np.argsort(chosen)
    return np.argsort(order)[found][np.cumsum(starts) - 1], first[chosen[order]]


def _held(topology: Topology, blocks: Mapping[BlockType, slice], grounds: Ints) -> Bools:
    held = np.zeros((max(own.stop for own in blocks.values()), 6), dtype=bool)
    for kind, own in blocks.items():
        held[own, kind.used :] = True
    held[: len(topology.idle)] = topology.supports.fixed | topology.idle
    if topology.props is not None:
        held[: len(topology.props)] |= topology.props
    held[grounds] = True
    if topology.plane:
        held[blocks[NODE]] |= IS_OUT_OF_PLANE
    return held


def _warping_labels(topology: Topology, segment: Ints, nodes: Ints) -> Ints:
    """[element of a member, end] its joint in `Topology.warping`, or inside a segment a label of its own."""
    joints, ends = topology.warping, nodes[: len(segment)]
    labels = np.where(ends < len(topology.skeleton.points), joints.joint[segment], len(joints.held) + ends)
    if (cubic := topology.members.cubic_twist) is not None:  # such an end shares nothing
        own = cubic[topology.skeleton.segments.member[segment]]
        labels[own] = len(joints.held) + ends.max() + 1 + np.arange(2 * own.sum()).reshape(-1, 2)
    return labels


def _hold_warping(mesh: Mesh, supported: Bools) -> None:
    """Hold these [element that warps, end]; and any warping that nothing resists, for want of an Iw."""
    mesh.held[mesh.elements.blocks[mesh.warping_rows, 2:4][supported], 0] = True
    mesh.held[mesh.warping, 0] |= mesh.at_warping(mesh.elements.warping_stiffness) == 0


def build_mesh(topology: Topology, division: Division, neglect: Neglect) -> Mesh:
    topology = topology.topology
    skeleton, members, joints = topology.skeleton, topology.members, joints_of(topology)
    piece, span = division.elements()
    member = skeleton.segments.member[segment := division.segment[piece]]
    nodes, chord, inner = _chain(topology, segment, span)
    points, grounds, springs = _with_grounds(topology, np.concatenate([skeleton.points, inner]))
    shape, first = _equal_elements(members, member, piece, chord)
    if len(others := np.concatenate([joints.nodes, grounds])):
        nodes = np.concatenate([nodes, others])
        chord = np.concatenate([chord, points[others[:, 1]] - points[others[:, 0]]])
        shape = np.concatenate([shape, len(first) + np.arange(len(others))])

    groups = members.by_family(member, neglect)
    warps = any(family.warps for family in groups)
    matrices = ElementMatrices.zeros(len(first) + len(others), warps=warps)
    distinct = groups if len(first) == len(member) else members.by_family(member[first], neglect)
    for family, own in distinct.items():
        for rows in _batches(own):
            family.fill(matrices, rows, members, member[first[rows]], span.take(first[rows], axis=0), neglect)
    matrices.held[len(first) : (last := len(first) + len(joints.held))] = joints.held
    matrices.stiffness[last - len(joints.slips) : last] = joints.slips
    matrices.stiffness[last:, 3:, 3:] = springs
    constrained = fill_constraints(matrices, topology, member, nodes, chord, shape)
    joints.move_to_arms(matrices, last)

    if len(others):
        groups[CONNECTORS] = np.append(groups.get(CONNECTORS, member[:0]), np.arange(len(member), len(nodes)))
    tied = with_any(matrices.removed)[shape]
    labels = _warping_labels(topology, segment, nodes) if warps else nodes
    ranges, blocks = number_blocks(len(points), nodes, groups, tied, labels)
    connections = len(member) + np.arange(len(joints.held) - len(joints.slips), len(joints.held))
    pattern, (slots, *of_shells) = pattern_of(topology, ranges, blocks, tied, connections)
    multiplier = np.where(tied, blocks[:, -1], -1)
    elements = Elements(nodes, chord, shape, multiplier, blocks, slots, *matrices[:3], matrices.warping)
    dofs = ranges, pattern, _held(topology, ranges, grounds[:, 1])
    parts = elements, matrices.bend, groups, *constrained, grounds
    mesh = Mesh(
        topology,
        neglect,
        points,
        member,
        span,
        *parts,
        *dofs,
        segment,
        of_shells[0] if of_shells else slots[:0],
    )
    if warps:
        _hold_warping(mesh, np.isin(labels[mesh.warping_rows], np.flatnonzero(topology.warping.held)))
    return mesh

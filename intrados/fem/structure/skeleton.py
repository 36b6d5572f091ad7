"""How the members are joined: what every mesh of a model shares.

The model's nodes keep their numbers. Offsets, releases, hinges and corners add nodes of their own:

    node ---arm--- centroid ---link--- | segment ... segment | ---link--- centroid ---arm--- node

An arm is rigid. A link has no length, and holds all but the released directions.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from intrados.elements.layout import Layout
from intrados.errors import Fault, ModelError
from intrados.geometry.layout import locate
from intrados.model import SECTION_FORCES, Member, Model
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, keys

SAME_JOINT = 1e-6  # of a member's parameter
_HINGE, _CORNER, SPLICE, CUT = -1, -2, -3, -4  # in place of a node's number


class Segments(NamedTuple):
    """The stretches of members between joints, in order of member and along it."""

    member: Ints
    span: Floats  # [segment, 2]
    nodes: Ints  # [segment, 2]

    @property
    def starts(self) -> Keys:
        return keys(self.member, self.span[:, 0])

    def pieces(self, lows: Keys) -> tuple[Ints, Floats]:
        """The segment and the span of each piece, given where all the pieces start, in order."""
        segment = np.searchsorted(self.starts, lows, side="right") - 1
        last = np.append(segment[1:] != segment[:-1], True)
        highs = np.where(last, self.span[segment, 1], np.roll(lows.imag, -1))
        return segment, np.column_stack([lows.imag, highs])


class Connectors(NamedTuple):
    nodes: Ints  # [connector, 2]
    held: Floats  # [connector, 6, 6] unit rows for the directions that it holds, and zero rows
    frees_warping: Bools  # a link that releases B


@dataclass(frozen=True)
class Skeleton:
    points: Floats
    alias: Ints  # [node of the model or of a plate] itself, or the node that it falls on along its member
    added: dict[int, tuple[int, float]]  # node -> its member and parameter
    segments: Segments
    connectors: Connectors


@dataclass
class _Joint:
    t: float
    node: int | None
    before: set[str] = field(default_factory=set)  # released forces, on each side
    after: set[str] = field(default_factory=set)


def _joints(layout: Layout, m: int, member: Member, on: list[tuple[float, int]], alias: Ints) -> list[_Joint]:
    """`on` has the parameter of each node along the member with its number, or with SPLICE or CUT."""
    name, (first, last) = layout.members.names[m], layout.ends[m].tolist()
    start, end = (member.release.start, member.release.end) if member.release else ((), ())
    joints = [_Joint(0.0, first, after=set(start)), _Joint(1.0, last, before=set(end))]

    def find(t: float, node: int | None) -> _Joint:
        for joint in (joints[0], joints[1], joints[-1]):
            if abs(joint.t - t) <= SAME_JOINT:
                return joint
        joints.append(_Joint(t, node))
        return joints[-1]

    curve = layout.members.curve(m)
    place = ("members", name, "hinges")
    hinges = [(locate(curve, at, name, (*place, i)), _HINGE) for i, at in enumerate(member.hinges)]
    corners = [(t, _CORNER) for t in curve.corners.tolist()]
    for t, node in sorted(on + hinges + corners):
        joint = find(t, node if node >= 0 else None)
        if node == _CORNER:
            joint.t = t if 0 < joint.t < 1 else joint.t
        elif node in (_HINGE, CUT):
            (joint.before if joint.t else joint.after).add("My" if node == _HINGE else "nothing")
        elif node == SPLICE:
            continue
        elif joint.node is None:
            joint.node = node
        else:
            alias[node] = joint.node
    return sorted(joints, key=lambda joint: joint.t)


class _Face(NamedTuple):
    """Where an added node lies: at one end of a segment, as the two sides of a corner differ."""

    member: int
    low: float
    high: float
    end: int


class _Builder:
    def __init__(self, layout: Layout) -> None:
        self.layout, self.joints = layout, layout.joints
        self.aside: set[tuple[int, int | None]] = (
            set()
        )  # members, with nodes of plates that lie just off them
        self.faces: list[_Face] = []
        self.added: dict[int, tuple[int, float]] = {}
        self.segments: list[tuple[float, ...]] = []
        self.pairs: list[tuple[int, int]] = []
        self.released: dict[int, set[str]] = {}  # by the outer node of each link

    def _add_node(self, t: float, face: _Face, joined: int | None) -> int:
        node = len(self.joints) + len(self.faces)
        self.faces.append(face)
        self.added[node] = face.member, t
        if joined is not None:
            self.pairs.append((joined, node))
        return node

    def add_member(self, m: int, joints: list[_Joint]) -> None:
        members, sides = self.layout.members, []
        t, moved = [joint.t for joint in joints], any(members.offset[m].tolist())
        for i, joint in enumerate(joints):
            centre, offset = joint.node, moved or (m, joint.node) in self.aside
            if not (centre is None or offset or joint.before or joint.after):
                sides += [centre, centre]
                continue
            pair = (divmod(max(2 * i - 1, 0), 2), divmod(min(2 * i, 2 * len(t) - 3), 2))
            faces = [_Face(m, t[segment], t[segment + 1], end) for segment, end in pair]
            if centre is None or offset:
                centre = self._add_node(joint.t, faces[0], centre)
            centres = [centre, centre]
            if offset and joint.t in members.curve(m).corners:
                centres[1] = self._add_node(joint.t, faces[1], centre)
            for released, centre, face in zip((joint.before, joint.after), centres, faces, strict=True):
                if released:
                    centre = self._add_node(joint.t, face, centre)
                    self.released[centre] = released
                sides.append(centre)
        self.segments += [(m, t[i], t[i + 1], sides[2 * i + 1], sides[2 * i + 2]) for i in range(len(t) - 1)]

    def joined(self) -> tuple[Floats, Connectors]:
        """The points of all nodes, and the arms and links."""
        layout, pairs = self.layout, np.array(self.pairs, dtype=np.int64).reshape(-1, 2)
        held, frees_warping = np.zeros((len(pairs), 6, 6)), np.zeros(len(pairs), dtype=bool)
        if not self.faces:
            return self.joints, Connectors(pairs, held, frees_warping)
        faces = np.array(self.faces)
        member, at = faces[:, 0].astype(np.int64), (np.arange(len(faces)), faces[:, 3].astype(np.int64))
        axis = layout.members.axis(member, faces[:, 1:3])
        held[:] = np.eye(6)
        if links := [row for row, (_, outer) in enumerate(self.pairs) if outer in self.released]:
            released = [self.released[self.pairs[row][1]] for row in links]
            held[links, :3, :3] = held[links, 3:, 3:] = axis.axes[at][pairs[links, 1] - len(self.joints)]
            held[links] *= np.array([[name not in one for name in SECTION_FORCES] for one in released])[
                ..., None
            ]
            frees_warping[links] = ["B" in one for one in released]
        points = np.concatenate([self.joints, layout.members.start[member] + axis.point[at]])
        return points, Connectors(pairs, held, frees_warping)


def _segments(layout: Layout, jointed: list[int], rows: list[tuple[float, ...]]) -> Segments:
    """A member that is not `jointed` is one segment. The others have `rows` of member, span and nodes."""
    member, span = np.arange(len(layout.ends)), np.zeros(layout.ends.shape)
    span[:, 1] = 1.0
    if not jointed:
        return Segments(member, span, layout.ends)
    table = np.concatenate([np.delete(np.column_stack([member, span, layout.ends]), jointed, axis=0), rows])
    table = table[np.argsort(table[:, 0], kind="stable")]
    return Segments(table[:, 0].astype(np.int64), table[:, 1:3].copy(), table[:, 3:].astype(np.int64))


def build_skeleton(model: Model, layout: Layout, further: Iterable[tuple[int, float, int]] = ()) -> Skeleton:
    """`further` joints are (member, parameter, sort): a SPLICE is a node, and a CUT is a closed link."""
    carried: dict[int, list[tuple[float, int]]] = defaultdict(list)
    for node, (m, t) in layout.carried.items():
        carried[m].append((t, node))
    for m, t, sort in further:
        carried[m].append((t, sort))
    alias, given = np.arange(len(layout.joints)), list(model.members.values())
    builder, faults = _Builder(layout), list[Fault]()
    for m, t, node, aside in (
        zip(*(one.tolist() for one in layout.shells.grid.splices), strict=True) if layout.shells else ()
    ):
        carried[m].append((t, node))
        builder.aside.update([(m, node)] * aside)
    cornered = [m for m, curve in layout.members.curves.items() if len(curve.corners)]
    jointed = [m for m, one in enumerate(given) if one.release or one.hinges or one.offset]
    for m in (jointed := sorted({*jointed, *carried, *cornered})):
        try:
            builder.add_member(m, _joints(layout, m, given[m], carried[m], alias))
        except ModelError as error:
            faults += error.faults
    if faults:
        raise ModelError(faults)
    (points, connectors), segments = builder.joined(), _segments(layout, jointed, builder.segments)
    if layout.shells:
        bare, kept = layout.shells.grid.blocks.merged.T
        alias[bare] = kept
    if jointed:
        while (alias[alias] != alias).any():
            alias = alias[alias]
        merged = np.concatenate([alias, np.arange(len(alias), len(points))])
        segments = segments._replace(nodes=merged[segments.nodes])
        connectors = connectors._replace(nodes=merged[connectors.nodes])
        if len(looped := segments.member[segments.nodes[:, 0] == segments.nodes[:, 1]]):
            cause = "two of its nodes fall on one point of another member; move one of them"
            raise ModelError(Fault(("members", layout.members.names[m]), cause) for m in looped)
    return Skeleton(points, alias, builder.added, segments, connectors)

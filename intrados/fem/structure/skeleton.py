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
    alias: Ints  # [the model's node] itself, or the node that it falls on along its member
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
        near = [joint for joint in (*joints[:2], joints[-1]) if abs(joint.t - t) <= SAME_JOINT]
        if not near:
            joints.append(_Joint(t, node))
        return near[0] if near else joints[-1]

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


class _Builder:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.points: list[Floats] = []
        self.added: dict[int, tuple[int, float]] = {}
        self.segments: list[tuple[float, ...]] = []
        self.pairs: list[tuple[int, int]] = []
        self.held: list[Floats] = []
        self.warping_freely: list[int] = []  # faces

    def _add_node(self, member: int, t: float, point: Floats, joined: int | None, held: Floats) -> int:
        node = len(self.layout.points) + len(self.points)
        self.points.append(point)
        self.added[node] = member, t
        if joined is not None:
            self.pairs.append((joined, node))
            self.held.append(held)
        return node

    def add_member(self, m: int, joints: list[_Joint]) -> None:
        members = self.layout.members
        t, offset = np.array([joint.t for joint in joints]), members.offset[m].any()
        axis = members.axis(np.full(len(t) - 1, m), np.column_stack([t[:-1], t[1:]]))
        # The two sides of each joint, which differ at a corner.
        faces = np.clip(np.arange(-1, 2 * len(t) - 1), 0, 2 * len(t) - 3).reshape(-1, 2)
        points, frames = members.start[m] + axis.point.reshape(-1, 3), axis.axes.reshape(-1, 3, 3)
        sides = []
        for joint, pair in zip(joints, faces, strict=True):
            centre = joint.node
            if centre is None or offset:
                centre = self._add_node(m, joint.t, points[pair[0]], centre, np.eye(6))
            centres = [centre, centre]
            if offset and joint.t in members.curve(m).corners:
                centres[1] = self._add_node(m, joint.t, points[pair[1]], centre, np.eye(6))
            for released, centre, face in zip((joint.before, joint.after), centres, pair, strict=True):
                if released:
                    held = np.kron(np.eye(2), frames[face]) * [
                        [name not in released] for name in SECTION_FORCES
                    ]
                    centre = self._add_node(m, joint.t, points[face], centre, held)
                    self.warping_freely += [centre] * ("B" in released)
                sides.append(centre)
        for i in range(len(joints) - 1):
            self.segments.append((m, joints[i].t, joints[i + 1].t, sides[2 * i + 1], sides[2 * i + 2]))


def build_skeleton(model: Model, layout: Layout, further: Iterable[tuple[int, float, int]] = ()) -> Skeleton:
    """`further` joints are (member, parameter, sort): a SPLICE is a node, and a CUT is a closed link."""
    carried: dict[int, list[tuple[float, int]]] = defaultdict(list)
    for node, (m, t) in layout.carried.items():
        carried[m].append((t, node))
    for m, t, sort in further:
        carried[m].append((t, sort))
    alias, plain = np.arange(len(layout.points)), np.ones(len(layout.ends), dtype=bool)
    builder, faults = _Builder(layout), list[Fault]()
    cornered = {m for m, curve in layout.members.curves.items() if len(curve.corners)}
    for m, member in enumerate(model.members.values()):
        if member.release or member.hinges or member.offset or m in carried or m in cornered:
            plain[m] = False
            try:
                builder.add_member(m, _joints(layout, m, member, carried[m], alias))
            except ModelError as error:
                faults += error.faults
    if faults:
        raise ModelError(faults)
    while (alias[alias] != alias).any():
        alias = alias[alias]

    points = np.concatenate([layout.points, np.reshape(builder.points, (-1, 3))])
    merged = np.concatenate([alias, np.arange(len(alias), len(points))])
    whole = np.flatnonzero(plain)
    rows = np.column_stack([whole, np.zeros(len(whole)), np.ones(len(whole)), layout.ends[whole]])
    rows = np.concatenate([rows, np.reshape(builder.segments, (-1, 5))])
    rows = rows[np.argsort(rows[:, 0], kind="stable")]
    segments = Segments(rows[:, 0].astype(np.int64), rows[:, 1:3], merged[rows[:, 3:].astype(np.int64)])
    pairs = merged[np.array(builder.pairs, dtype=np.int64).reshape(-1, 2)]
    looped = segments.member[segments.nodes[:, 0] == segments.nodes[:, 1]]
    if len(looped):
        cause = "two of its nodes fall on one point of another member; move one of them"
        raise ModelError(Fault(("members", layout.members.names[m]), cause) for m in looped)
    frees_warping = np.zeros(len(points), dtype=bool)
    frees_warping[builder.warping_freely] = True
    connectors = Connectors(pairs, np.reshape(builder.held, (-1, 6, 6)), frees_warping[pairs[:, 1]])
    return Skeleton(points, alias, builder.added, segments, connectors)

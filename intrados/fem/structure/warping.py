"""Which ends of segments warp together, and which are held against warping."""

from typing import NamedTuple

import numpy as np

from intrados.elements.members import Members
from intrados.elements.torsion import (
    DEPTH,
    FROM_WEB,
    POLAR,
    SHEAR_Y,
    SHEAR_Z,
    SKEW,
    STIFFNESS,
    TOP_SHARE,
)
from intrados.fem.structure.skeleton import Skeleton
from intrados.numerics.arrays import Bools, Floats, Ints, dot, norm
from intrados.numerics.sparsity import components

_IN_LINE = np.cos(np.radians(10.001))
_ALIKE = 0.02  # as a share of each stiffness, and of the polar radius for the place of the shear centre
_SAME_AXIS = 0.5  # of the polar radius: how far apart the offset axes of two members may end
MOVES = 0.05  # of the polar radius: such a shift of the shear centre can change a buckling load by 3%
_CENTRE = [SHEAR_Y, SHEAR_Z]
_INSIDE = 1e-9  # of a segment: far enough from its end to be on its own side of a step or a corner


class WarpingJoints(NamedTuple):
    """Ends that warp together share one rate of twist."""

    joint: Ints  # [segment, 2]; -1 where the section does not warp
    held: Bools  # [joint]
    mismatched: Ints  # members in line with one whose shear centre lies elsewhere


class _Faces(NamedTuple):
    """The sections at some ends of segments."""

    point: Floats
    axes: Floats  # [end, 3, 3]
    outwards: Floats
    stiffness: Floats  # [end, 5] EA, GJ, EIy, EIz, EIw
    constants: Floats  # see `torsion`


def _faces(members: Members, member: Ints, span: Floats, end: Ints) -> _Faces:
    t = (span + _INSIDE * np.diff(span) * [1, -1])[np.arange(len(end)), end, None]
    axis, constants = members.axis(member, t), members.torsion_at(member, t)[:, 0]
    compliance = members.sections(member, t, axis.axes[..., 0, :])[0][:, 0]
    if members.softening is not None:  # creep does not part them
        compliance = compliance / members.softening[member]
        constants[:, STIFFNESS] *= members.softening[member, 3]
    stiffness = np.column_stack([1 / compliance[:, [0, 3, 4, 5]], constants[:, STIFFNESS]])
    axes, point = axis.axes[:, 0], members.start[member] + axis.point[:, 0]
    return _Faces(point, axes, axes[:, 0] * (2 * end[:, None] - 1), stiffness, constants)


def _compared(one: _Faces, other: _Faces) -> tuple[Bools, Bools, Floats]:
    """Whether they are in line, whether alike, and their `shift_of`. The other's y or z may be reversed."""
    along, mine, theirs = dot(one.axes, other.axes)[:, 1:], one.constants, other.constants.copy()
    signs, radius = np.sign(along), np.sqrt(mine[:, POLAR])
    theirs[:, _CENTRE] *= signs
    theirs[:, FROM_WEB] *= signs[:, 0]
    theirs[:, SKEW] *= signs.prod(axis=1)
    theirs[:, TOP_SHARE] = 0.5 + signs[:, 1] * (theirs[:, TOP_SHARE] - 0.5)
    in_line = (dot(one.outwards, other.outwards) < -_IN_LINE) & (np.abs(along) > _IN_LINE).all(axis=1)
    stiffer = np.maximum(one.stiffness, other.stiffness)
    alike = (
        (norm(one.point - other.point) < _SAME_AXIS * radius)
        & (np.abs(one.stiffness - other.stiffness) <= _ALIKE * stiffer).all(axis=1)
        & (norm((mine - theirs)[:, _CENTRE]) < _ALIKE * radius)
        & (np.abs(mine - theirs)[:, SKEW] < _ALIKE)
    )
    return in_line, alike, shift_of(mine, theirs)


def shift_of(one: Floats, other: Floats) -> Floats:
    """How far the shear centre moves between two sections, over the polar radius of gyration.

    That is among the plates if both have such, and otherwise from the centroid.
    """
    change, depth = one - other, np.maximum(one[..., DEPTH], other[..., DEPTH])
    among_plates = np.hypot(change[..., FROM_WEB], depth * change[..., TOP_SHARE])
    moved = np.where(one[..., DEPTH] * other[..., DEPTH] > 0, among_plates, norm(change[..., _CENTRE]))
    return np.asarray(moved / np.sqrt(one[..., POLAR]))


def behind_links(skeleton: Skeleton, nodes: Ints) -> tuple[Ints, Bools]:
    """The joint that each face's links and arms lead to, and whether one of them frees its warping."""
    inner, frees = np.arange(len(skeleton.points)), np.zeros(len(skeleton.points), dtype=bool)
    first, outer = skeleton.connectors.nodes.T
    inner[outer], frees[outer] = first, skeleton.connectors.frees_warping
    released = frees[nodes]
    while (inner[nodes] != nodes).any():
        nodes = inner[nodes]
    return nodes, released


def _pairs(node: Ints, ends: Ints) -> Ints:
    """[pair, 2] every two of these ends that share a node."""
    ends = ends[np.argsort(node[ends], kind="stable")]
    found = [np.empty((0, 2), dtype=np.int64)]
    for step in range(1, len(ends)):
        if not (same := node[ends[step:]] == node[ends[:-step]]).any():
            break
        found.append(np.column_stack([ends[:-step], ends[step:]])[same])
    return np.concatenate(found)


def warping_joints(members: Members, skeleton: Skeleton, supported: Bools) -> WarpingJoints:
    """Warping runs on along a member, and into another that ends in line with it and is alike.

    `supported` are the nodes that hold the warping of every end at them. A release frees its own end.
    """
    segments = skeleton.segments
    if not members.any_warps:
        return WarpingJoints(np.full(segments.nodes.shape, -1), np.zeros(0, dtype=bool), segments.member[:0])
    rows = np.flatnonzero(members.warps[segments.member])
    member, span, end = segments.member[rows].repeat(2), segments.span[rows], np.tile([0, 1], len(rows))
    node, released = behind_links(skeleton, segments.nodes[rows].ravel())
    pairs, t = _pairs(node, np.flatnonzero(~released)), span.ravel()
    joined = (member[pairs[:, 0]] == member[pairs[:, 1]]) & (t[pairs[:, 0]] == t[pairs[:, 1]])
    parted = rows[:0]
    if len(meeting := np.flatnonzero(np.isin(t[pairs], (0.0, 1.0)).all(axis=1))):
        one, other = (_faces(members, member[i], span[i // 2], end[i]) for i in pairs[meeting].T)
        in_line, alike, shift = _compared(one, other)
        joined[meeting], parted = in_line & alike, meeting[in_line & ~alike & (shift > MOVES)]
    _, labels = np.unique(components(len(node), pairs[joined]), return_inverse=True)
    joint, held = np.full(segments.nodes.shape, -1), np.zeros(labels.max(initial=-1) + 1, dtype=bool)
    joint[rows], held[labels[supported[node] & ~released]] = labels.reshape(-1, 2), True
    return WarpingJoints(joint, held, np.unique(member[pairs[parted]]))

"""Which ends of segments warp together, and which are held against warping."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from intrados.elements import torsion
from intrados.elements.layout import Layout
from intrados.elements.members import Members
from intrados.fem.structure.skeleton import Skeleton
from intrados.model import FREEDOMS, Model
from intrados.model.wording import few
from intrados.numerics.arrays import Bools, Floats, Ints, dot, norm
from intrados.numerics.sparsity import components

_IN_LINE = np.cos(np.radians(10.001))
_ALIKE = 0.02  # as a share of each stiffness, and of the polar radius for the place of the shear centre
_SAME_AXIS = 0.5  # of the polar radius: how far apart the offset axes of two members may end
_INSIDE = 1e-9  # of a segment: far enough from its end to be on its own side of a step or a corner


class WarpingJoints(NamedTuple):
    """Ends that warp together share one rate of twist."""

    joint: Ints  # [segment, 2]; -1 where the section does not warp
    held: Bools  # [joint]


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
        constants[:, torsion.STIFFNESS] *= members.softening[member, 3]
    stiffness = np.column_stack([1 / compliance[:, [0, 3, 4, 5]], constants[:, torsion.STIFFNESS]])
    axes, point = axis.axes[:, 0], members.start[member] + axis.point[:, 0]
    return _Faces(point, axes, axes[:, 0] * (2 * end[:, None] - 1), stiffness, constants)


def _continues(one: _Faces, other: _Faces) -> Bools:
    """Whether they are in line and alike. The other's y or z may be reversed, if its section allows that."""
    along = dot(one.axes, other.axes)[:, 1:]
    signs, radius = np.sign(along), np.sqrt(one.constants[:, torsion.POLAR])
    centre = [torsion.SHEAR_Y, torsion.SHEAR_Z]
    skew = one.constants[:, torsion.SKEW] - signs.prod(axis=1) * other.constants[:, torsion.SKEW]
    return np.asarray(
        (dot(one.outwards, other.outwards) < -_IN_LINE)
        & (np.abs(along) > _IN_LINE).all(axis=1)
        & (norm(one.point - other.point) < _SAME_AXIS * radius)
        & (
            np.abs(one.stiffness - other.stiffness) <= _ALIKE * np.maximum(one.stiffness, other.stiffness)
        ).all(1)
        & (norm(one.constants[:, centre] - signs * other.constants[:, centre]) < _ALIKE * radius)
        & (np.abs(skew) < _ALIKE)
    )


def _behind_links(skeleton: Skeleton, nodes: Ints) -> tuple[Ints, Bools]:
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
        return WarpingJoints(np.full(segments.nodes.shape, -1), np.zeros(0, dtype=bool))
    rows = np.flatnonzero(members.warps[segments.member])
    member, span, end = segments.member[rows].repeat(2), segments.span[rows], np.tile([0, 1], len(rows))
    node, released = _behind_links(skeleton, segments.nodes[rows].ravel())
    pairs, t = _pairs(node, np.flatnonzero(~released)), span.ravel()
    joined = (member[pairs[:, 0]] == member[pairs[:, 1]]) & (t[pairs[:, 0]] == t[pairs[:, 1]])
    if len(meeting := np.flatnonzero(np.isin(t[pairs], (0.0, 1.0)).all(axis=1))):
        one, other = (_faces(members, member[i], span[i // 2], end[i]) for i in pairs[meeting].T)
        joined[meeting] = _continues(one, other)
    _, labels = np.unique(components(len(node), pairs[joined]), return_inverse=True)
    joint, held = np.full(segments.nodes.shape, -1), np.zeros(labels.max(initial=-1) + 1, dtype=bool)
    joint[rows], held[labels[supported[node] & ~released]] = labels.reshape(-1, 2), True
    return WarpingJoints(joint, held)


def _idle_supports(model: Model, layout: Layout, skeleton: Skeleton) -> list[str]:
    """Those that list warping where no beam warps. One that is fixed lists it without being asked."""
    listing = {name: set(one.fix) for name, one in model.supports.items() if "warping" in one.fix}
    if not (asked := [name for name, fix in listing.items() if not fix.issuperset(FREEDOMS)]):
        return []
    faces = skeleton.segments.nodes[layout.members.warps[skeleton.segments.member]]
    reached, _ = _behind_links(skeleton, faces.ravel())
    return [name for name in asked if skeleton.alias[layout.node_index[name]] not in reached]


def _restrained_pins(members: Members, skeleton: Skeleton, joints: WarpingJoints) -> Iterator[str]:
    """The members with an end that releases Mz, and whose warping is held or shared."""
    restrained = joints.held | (np.bincount(joints.joint[joints.joint >= 0]) > 1)
    for m in np.flatnonzero(members.warps).tolist():
        if release := members.given[m].release:
            first, last = np.searchsorted(skeleton.segments.member, [m, m + 1])
            ends = (release.start, joints.joint[first, 0]), (release.end, joints.joint[last - 1, 1])
            if any("Mz" in freed and restrained[joint] for freed, joint in ends):
                yield members.names[m]


def warping_warnings(
    model: Model, layout: Layout, skeleton: Skeleton, joints: WarpingJoints
) -> Iterator[str]:
    """Of keys for warping that have no effect, and of pins that still pass a bimoment."""
    members = layout.members
    cause = "nothing twists in a plane model" if model.plane else "give the section an open `shape`, or `Iw`"
    if idle := _idle_supports(model, layout, skeleton):
        yield f"the support at node {few(idle)} holds warping, but no beam there warps: {cause}"
    faces = skeleton.connectors.nodes[skeleton.connectors.frees_warping, 1].tolist()
    released = sorted({skeleton.added[face][0] for face in faces})
    if idle := [members.names[m] for m in released if not members.warps[m]]:
        yield f"member {few(idle)} releases B, but does not warp: {cause}"
    if members.any_warps and (pinned := list(_restrained_pins(members, skeleton, joints))):
        yield (
            f"member {few(pinned)} releases Mz at an end whose warping is held, or runs on into the next "
            'member. Flanges that pass no Mz pass no bimoment either: release "B" there too'
        )

"""Where nodes and members touch other members, whether or not they are joined."""

from typing import NamedTuple

import numpy as np

from intrados.elements.layout import Layout
from intrados.elements.members import Members
from intrados.geometry.members import MemberAxes
from intrados.loads.pruning import rows_of, stacked
from intrados.numerics.arrays import Floats, Ints, dot, norm
from intrados.numerics.proximity import near_segments

ROUNDING = 1e-7  # of the structure's size
_OF_LENGTH = 0.3  # the most that a member reaches, so that a fine mesh does not touch itself
# The parameter of the point that stands for a member in the search for overlaps. It is further from the ends
# than a like neighbour reaches, and at no simple fraction, where diagonals would cross.
PROBE = 0.4142
_CHORDS = np.arange(8) / 8  # where they start in each panel of a curve
_SAGITTA = 0.01  # of such a chord: over twice what a panel's angle allows


class Contacts(NamedTuple):
    """Points that lie on members. Each is a node, or the `PROBE` of another member."""

    point: Ints  # the number of that node or member
    member: Ints
    t: Floats
    distance: Floats


class _Chords(NamedTuple):
    """Straight pieces that follow the members."""

    member: Ints
    span: Floats  # [chord, 2] parameters
    ends: Floats  # [chord, 2, 3]
    margin: Floats  # how far the member may lie from it
    moved: Ints  # 1 on the axis that an offset has moved, and 0 on the line through the nodes


def _chords(layout: Layout) -> _Chords:
    """A member with an offset is followed twice, as a node on either of its lines looks joined."""
    members = layout.members
    member: Ints = (~members.curved).nonzero()[0]
    span: Floats = np.zeros((len(member), 2))
    span[:, 1] = 1.0
    parts = [_Chords(member, span, layout.points[layout.ends[member]], span[:, 0], 0 * member)]
    for m, curve in members.curves.items():
        t = np.append(curve.breaks[:-1, None] + np.diff(curve.breaks)[:, None] * _CHORDS, 1.0)
        span = np.column_stack([t[:-1], t[1:]])
        ends, member = curve.point(span), np.full(len(span), m)
        parts.append(_Chords(member, span, ends, _SAGITTA * norm(ends[:, 1] - ends[:, 0]), 0 * member))
    chords = stacked(*parts) if members.curves else parts[0]
    if not members.offset.any():
        return chords
    member, span, _, margin, _ = rows_of(chords, np.flatnonzero(norm(members.offset[chords.member])))
    ends = members.start[member, None] + members.axis(member, span).point
    return stacked(chords, _Chords(member, span, ends, 2 * margin, np.ones_like(member)))


def _probes(members: Members) -> Floats:
    if members.offset.any():
        every = np.arange(len(members.names))
        return members.start + members.axis(every, np.full((len(every), 1), PROBE)).point[:, 0]
    points = members.start + PROBE * members.chord
    for m, curve in members.curves.items():
        points[m] = curve.point(PROBE)
    return points


def _projected(
    members: MemberAxes, member: Ints, moved: Ints, t: Floats, points: Floats
) -> tuple[Floats, Floats]:
    """The parameter that is nearest to each point, from a close guess; and the distance."""
    offset = members.offset[member] * (1 - moved[:, None])
    for _ in range(3 if members.curves else 1):
        axis = members.axis(member, t[:, None])
        back = np.einsum("pk,pki->pi", offset, axis.axes[:, 0, 1:])
        away, last = points - members.start[member] - axis.point[:, 0] + back, t
        t = np.clip(t + dot(away, axis.axes[:, 0, 0]) / axis.speed[:, 0], 0.0, 1.0)
    return last, norm(away)


def reach_of(layout: Layout, gap: float) -> Floats:
    """[member] how near to it a point must be."""
    members = layout.members
    reach = np.where(members.discrete, gap, np.minimum(gap, _OF_LENGTH * norm(members.chord)))
    return np.maximum(reach, ROUNDING * layout.size)


def find_contacts(layout: Layout, reach: Floats) -> tuple[Contacts, Contacts] | None:
    """Nodes within reach of members that they are not given on; and members whose probes are.

    Most models have neither, and give None.
    """
    members, chords, count = layout.members, _chords(layout), len(layout.points)
    points = np.concatenate([layout.points, _probes(members)])
    own = np.column_stack([layout.ends[chords.member], count + chords.member])
    groups = np.arange(len(points))  # a node that is given on a member goes with that member's probe
    groups[list(layout.carried)] = [count + member for member, _ in layout.carried.values()]
    point, chord, fraction = near_segments(
        points, groups, chords.ends, reach[chords.member] + chords.margin, own
    )
    if not len(point):
        return None
    member, moved, (low, high) = chords.member[chord], chords.moved[chord], chords.span[chord].T
    t, distance = _projected(members, member, moved, low + fraction * (high - low), points[point])
    # Only centroids can overlap: a slab and the girder under it share the line through their nodes.
    counts = (distance <= reach[member]) & ((point < count) | (moved == members.offset[member].any(axis=1)))
    rows = np.flatnonzero(counts)[np.argsort(distance[counts], kind="stable")]
    rows = rows[np.unique(point[rows] * len(reach) + member[rows], return_index=True)[1]]
    found = Contacts(point, member, t, distance)
    probes = rows_of(found, rows[point[rows] >= count])
    return rows_of(found, rows[point[rows] < count]), probes._replace(point=probes.point - count)

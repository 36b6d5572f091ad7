"""What lies in the surface of each plate, and so is joined to it: nodes, beams, and other plates' edges."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import chain
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from intrados.errors import Fault, ModelError
from intrados.geometry.layout import Geometry, locate
from intrados.geometry.members import MemberAxes, rows_by_member
from intrados.geometry.plates.surfaces import Surfaces
from intrados.model import Model
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints, cross, dot, norm, unit

_SAMPLES = np.linspace(0.0, 1.0, 257)
_TOUCH = 0.15  # of a plate: a line that curves away from it within this length only touches it
_IN_LINE = np.cos(np.radians(2))  # two plates with normals as near as this do not cross
EDGE = -1  # in place of a member's number


class Lines(NamedTuple):
    """Stretches of beams, and of other plates' edges, in the plates."""

    plate: Ints
    member: Ints
    ends: Floats  # [line, 2, 2] positions

    @property
    def oblique(self) -> Bools:
        """Those that keep neither of their fractions."""
        return np.asarray((self.ends[:, 0] != self.ends[:, 1]).all(axis=1))

    def only(self, rows: Bools) -> "Lines":
        return Lines(self.plate[rows], self.member[rows], self.ends[rows])


class Contents(NamedTuple):
    lines: Lines
    plate: Ints  # [node in a plate]
    node: Ints
    marks: Floats  # [mark, 3] further points that need a node: the hinges of the beams
    loose: set[tuple[int, int]]  # plates and members
    over: Lines  # every beam that is near a plate
    distance: Floats  # of each of those from its surface


def pairs_within(points: Floats, centres: Floats, radii: Floats) -> tuple[Ints, Ints]:
    """Each centre with each point that lies within its radius."""
    if not (len(points) and len(centres)):
        return np.empty(0, dtype=np.int64), np.empty(0, dtype=np.int64)
    found = KDTree(points).query_ball_point(centres, radii)
    counts = [len(one) for one in found]
    return np.arange(len(counts)).repeat(counts), np.fromiter(
        chain.from_iterable(found), np.int64, sum(counts)
    )


def on_members(members: MemberAxes, member: Ints, t: Floats) -> Floats:
    """The points at these parameters of the members' lines through their nodes."""
    found = members.start[member] + t[:, None] * members.chord[member]
    for m, rows in rows_by_member(member, members.curves):
        found[rows] = members.curves[m].point(t[rows])
    return np.asarray(found)


def nearest_on(members: MemberAxes, member: Ints, points: Floats) -> Floats:
    """The parameter that is nearest on each member's line through its nodes."""
    start, chord = members.start[member], members.chord[member]
    t = (dot(points - start, chord) / dot(chord, chord)).clip(0, 1)
    for m, rows in rows_by_member(member, members.curves):
        curve = members.curves[m]
        own = _SAMPLES[KDTree(curve.point(_SAMPLES)).query(points[rows])[1]]
        for _ in range(6):
            point, rate, _ = curve.shape(own)
            own = (own + dot(points[rows] - curve.start - point, rate) / dot(rate, rate)).clip(0, 1)
        t[rows] = own
    return np.asarray(t)


def _clipped(outline: Floats, ends: Floats, margin: Floats) -> Floats:
    """[row, 2, 3] the part of each straight line that is inside an outline, as seen along its normal."""
    normal = unit(cross(outline[:, 2] - outline[:, 0], outline[:, 3] - outline[:, 1]))
    inward = cross(normal[:, None], np.roll(outline, -1, axis=1) - outline)
    inward /= norm(inward)[..., None] + 1e-300
    first, last = (dot(ends[:, i, None] - outline, inward) for i in range(2))
    out_first, out_last = first < -margin[:, None], last < -margin[:, None]
    crossing = np.divide(first, first - last, out=np.ones(first.shape), where=out_first != out_last).clip(
        0, 1
    )
    low, high = np.where(out_first, crossing, 0.0).max(axis=1), np.where(out_last, crossing, 1.0).min(axis=1)
    span = np.column_stack([low, np.maximum(low, high)])
    return np.asarray(ends[:, :1] + span[..., None] * (ends[:, 1:] - ends[:, :1]))


def _in_flat(surfaces: Surfaces, plate: Ints, ends: Floats) -> tuple[Floats, Floats]:
    """The [row, 2, 2] ends of straight lines in flat plates; and how far off they lie, or infinity."""
    ends = _clipped(surfaces.outline[plate], ends, surfaces.tolerance[plate])
    uv, distance = np.zeros((len(plate), 2, 2)), np.full(len(plate), np.inf)
    rows = np.flatnonzero(norm(ends[:, 1] - ends[:, 0]) > 4 * surfaces.tolerance[plate])
    points = np.concatenate([ends[rows], ends[rows].mean(axis=1, keepdims=True)], axis=1)
    found = surfaces.locate(plate[rows].repeat(3), points.reshape(-1, 3))[0]
    nearest, by_u, by_v = surfaces.shape(plate[rows].repeat(3), found)
    apart = np.abs(dot(points.reshape(-1, 3) - nearest, unit(cross(by_u, by_v))))  # an end may just overshoot
    uv[rows], distance[rows] = found.reshape(-1, 3, 2)[:, :2], apart.reshape(-1, 3).max(axis=1, initial=0.0)
    return uv, distance


def _by_samples(surfaces: Surfaces, p: int, points: Floats) -> tuple[Floats, float, bool]:
    """The same for one line where either is curved; and whether it keeps one of its two fractions."""
    uv, distance = surfaces.locate(np.full(len(points), p), points)
    tolerance, step = surfaces.tolerance[p], norm(np.diff(points, axis=0)).max()
    inside, apart = (
        distance <= tolerance,
        (np.zeros((2, 2)), float(max(np.median(distance), 2 * tolerance)), True),
    )
    if not (run := inside[1:-1] & inside[2:] & inside[:-2]).any():
        return apart
    first, last = np.flatnonzero(run)[[0, -1]] + [0, 2]
    ends, passes = uv[[first, last]], np.array([first > 0, last < len(points) - 1])
    beyond = uv[[max(first - 1, 0), min(last + 1, len(points) - 1)]]
    leaves = passes & (np.minimum(beyond, 1 - beyond).min(axis=1) > 0)
    sags = distance[first : last + 1].max() > 2 * tolerance
    if leaves.any() and run.sum() * step < _TOUCH * surfaces.extents[p].max():
        return apart
    kept = (
        np.ptp(uv[first : last + 1][inside[first : last + 1]], axis=0) * surfaces.extents[p] <= 2 * tolerance
    )
    if sags and kept.any():
        return apart
    ends = np.where((passes & ~leaves)[:, None] & (beyond % 1 == 0), beyond, ends)  # it runs on past an edge
    ends[:, kept] = uv[first : last + 1, kept].mean(axis=0)
    return ends, 0.0, bool(kept.any())


def _candidates(surfaces: Surfaces, ends: Floats, bow: Floats, near: float) -> tuple[Ints, Ints]:
    """The pairs of a plate and a line that come within about `near` thicknesses of each other."""
    (centre, radius), middle = surfaces.spheres, ends.mean(axis=1)
    half, radius = norm(ends[:, 1] - middle) + bow, radius + np.minimum(near * surfaces.thinnest, radius)
    plate, line = pairs_within(middle, centre, 2 * radius)
    others = pairs_within(centre, middle, 2 * half)
    plate, line = np.divmod(
        np.union1d(plate * len(ends) + line, others[1] * len(ends) + others[0]), len(ends)
    )
    close = norm(centre[plate] - middle[line]) <= radius[plate] + half[line]
    return plate[close], line[close]


def _refusal(surfaces: Surfaces, p: int, member: str) -> Fault:
    name = surfaces.names[p]
    if surfaces.curved[p]:
        cause, mend = "runs neither along it nor straight across", "make it do so"
    else:
        cause, mend = "is curved", "give the plate an `axis` that is concentric with it"
    cause = f"member {shown(member)} lies in plate {shown(name)} and {cause}, so they cannot be joined"
    return Fault(("plates", name), f"{cause}; {mend}, or list it under `loose`")


def _beams(
    surfaces: Surfaces, geometry: Geometry, beams: Ints, loose: set[tuple[int, int]]
) -> tuple[Lines, Floats]:
    """Every beam that is over a plate, and its distance from the surface."""
    members, faults = geometry.members, list[Fault]()
    bow = np.array([members.curves[m].length / 2 if m in members.curves else 0.0 for m in beams.tolist()])
    plate, line = _candidates(surfaces, geometry.points[geometry.ends[beams]], bow, 1.0)
    free = np.array(
        [pair not in loose for pair in zip(plate.tolist(), beams[line].tolist(), strict=True)], bool
    )
    plate, member = plate[free], beams[line[free]]
    uv, distance = np.zeros((len(plate), 2, 2)), np.zeros(len(plate))
    flat = ~surfaces.curved[plate] & ~members.curved[member]
    uv[flat], distance[flat] = _in_flat(surfaces, plate[flat], geometry.points[geometry.ends[member[flat]]])
    for i in np.flatnonzero(~flat).tolist():
        uv[i], distance[i], fits = _by_samples(surfaces, plate[i], members.curve(member[i]).point(_SAMPLES))
        faults += [] if fits else [_refusal(surfaces, plate[i], members.names[member[i]])]
    if faults:
        raise ModelError(faults)
    return Lines(plate, member, uv), distance


def _straight_edges(surfaces: Surfaces) -> tuple[Ints, Ints, Floats]:
    """The plate, the two nodes and the two points of each, with an edge that plates share only once."""
    nodes = np.stack([surfaces.corners, np.roll(surfaces.corners, -1, axis=1)], axis=-1)
    ends = np.stack([surfaces.outline, np.roll(surfaces.outline, -1, axis=1)], axis=2)
    straight = (nodes[..., 0] != nodes[..., 1]) & ~(surfaces.curved[:, None] & [True, False, True, False])
    nodes, first, count = np.unique(
        np.sort(nodes[straight], axis=1), axis=0, return_index=True, return_counts=True
    )
    # The inner sides of a mesh file are many, and their nodes are enough to join them.
    owner = np.nonzero(straight)[0][first]
    outer = (count == 1) | ~surfaces.is_cell[owner]
    return owner[outer], nodes[outer], ends[straight][first[outer]]


def _along_edge(surfaces: Surfaces, p: int, owner: int, points: Floats) -> Lines:
    """The stretch in plate `p`, if any, of an edge of its `owner`, where either is curved."""
    uv, distance, fits = _by_samples(surfaces, p, points)
    if not fits:
        name, other = shown(surfaces.names[p]), shown(surfaces.names[owner])
        if surfaces.curved[p]:
            cause, mend = "runs neither along it nor straight across", "make it do so"
        else:
            cause, mend = "is curved", f"make that line an edge of {name} too, with the same `axis`"
        cause = f"an edge of plate {other} lies in plate {name} and {cause}, so they cannot be joined"
        raise ModelError([Fault(("plates", surfaces.names[owner]), f"{cause}; {mend}")])
    return Lines(np.array([p]), np.array([EDGE]), uv[None]).only(np.array([distance == 0]))


def _straight_in(surfaces: Surfaces, plate: Ints, ends: Floats) -> Lines:
    uv, distance = _in_flat(surfaces, plate, ends)
    return Lines(plate, np.full(len(plate), EDGE), uv).only(distance <= surfaces.tolerance[plate])


def _edges(surfaces: Surfaces) -> Iterator[Lines]:
    """The edges of plates that lie in others, but for straight ones that join the same two nodes in both."""
    owner, nodes, ends = _straight_edges(surfaces)
    plate, line = _candidates(surfaces, ends, np.zeros(len(ends)), 0.0)
    other = ~(nodes[line, :, None] == surfaces.corners[plate, None]).any(axis=2).all(axis=1)
    flat, bent = other & ~surfaces.curved[plate], other & surfaces.curved[plate]
    yield _straight_in(surfaces, plate[flat], ends[line[flat]])
    for p, i in zip(plate[bent].tolist(), line[bent].tolist(), strict=True):
        yield _along_edge(surfaces, p, owner[i], ends[i, 0] + _SAMPLES[:, None] * np.diff(ends[i], axis=0))
    for q, pair in surfaces.curves.items():
        for curve in pair:
            points = curve.point(_SAMPLES)
            near = _candidates(surfaces, points[None, [0, -1]], np.array([curve.length / 2]), 0.0)[0]
            yield from (_along_edge(surfaces, p, q, points) for p in near.tolist() if p != q)


def _crossings(surfaces: Surfaces) -> Lines:
    """Where one flat plate passes through another. The cells of a mesh file meet at their nodes alone."""
    (centre, radius), own = surfaces.spheres, np.flatnonzero(~surfaces.curved & ~surfaces.is_cell)
    first, second = (own[one] for one in pairs_within(centre[own], centre[own], 2 * radius[own]))
    plate, other = np.divmod(
        np.union1d(first * len(centre) + second, second * len(centre) + first), len(centre)
    )
    outline = surfaces.outline[other]
    heights = dot(outline - centre[plate, None], surfaces.normals[plate, None])
    through = np.minimum(heights.max(axis=1), -heights.min(axis=1)) > 4 * surfaces.tolerance[plate]
    through &= np.abs(dot(surfaces.normals[plate], surfaces.normals[other])) < _IN_LINE
    plate, outline, heights = plate[through], outline[through], heights[through]
    row, side = np.nonzero((heights > 0) != (np.roll(heights, -1, axis=1) > 0))
    twice, ahead = np.bincount(row, minlength=len(plate)) == 2, (side + 1) % 4
    share = heights[row, side] / (heights[row, side] - heights[row, ahead])
    ends = outline[row, side] + share[:, None] * (outline[row, ahead] - outline[row, side])
    return _straight_in(surfaces, plate[twice], ends[twice[row]].reshape(-1, 2, 3))


def members_at(geometry: Geometry) -> dict[int, list[int]]:
    """The members that each node is given on."""
    found: dict[int, list[int]] = defaultdict(list)
    for m, ends in enumerate(geometry.ends.tolist()):
        for node in ends:
            found[node].append(m)
    for node, (m, _) in geometry.carried.items():
        found[node].append(m)
    return found


def _nodes(surfaces: Surfaces, geometry: Geometry, loose: set[tuple[int, int]]) -> tuple[Ints, Ints]:
    plate, node = pairs_within(geometry.points, *surfaces.spheres)
    corner = (surfaces.corners[plate] == node[:, None]).any(axis=1)
    inside = corner.copy()
    apart = surfaces.locate(plate[~corner], geometry.points[node[~corner]])[1]
    inside[~corner] = apart <= surfaces.tolerance[plate[~corner]]
    at = members_at(geometry) if loose else {}
    for i in np.flatnonzero(inside & ~corner).tolist() if loose else ():
        inside[i] = not (own := at.get(node[i])) or any((plate[i], m) not in loose for m in own)
    return plate[inside], node[inside]


def contents_of(model: Model, geometry: Geometry, surfaces: Surfaces, joins: Bools) -> Contents:
    """`joins` marks the members that are joined all along, if they lie in a plate."""
    members, index = geometry.members, geometry.members.index
    listed = ((p, one.loose) for p, one in enumerate(surfaces.given) if one.loose)
    loose = {(p, index[name]) for p, names in listed for name in model.members_in(names)}
    over, distance = _beams(surfaces, geometry, np.flatnonzero(joins), loose)
    beams, marks = over.only(distance <= surfaces.tolerance[over.plate]), []
    for m in np.unique(beams.member).tolist():
        name, curve = members.names[m], members.curve(m)
        for i, at in enumerate(model.members[name].hinges):
            marks.append(curve.point(locate(curve, at, name, ("members", name, "hinges", i))))
    lines = Lines(*map(np.concatenate, zip(beams, *_edges(surfaces), _crossings(surfaces), strict=True)))
    return Contents(
        lines, *_nodes(surfaces, geometry, loose), np.reshape(marks, (-1, 3)), loose, over, distance
    )

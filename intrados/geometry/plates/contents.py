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
_THROUGH = np.array([0.1, 0.5, 0.9])[:, None]  # of a line: where it is tested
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
    warnings: tuple[str, ...]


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
    inside = distance <= surfaces.tolerance[p]
    if not (run := inside[1:-1] & inside[2:] & inside[:-2]).any():
        return np.zeros((2, 2)), float(max(np.median(distance), 2 * surfaces.tolerance[p])), True
    first, last = np.flatnonzero(run)[[0, -1]] + [0, 2]
    kept = np.ptp(uv[first : last + 1], axis=0) * surfaces.extents[p] <= 2 * surfaces.tolerance[p]
    ends = uv[[first, last]]
    for end, passes in zip(ends, (first > 0, last < len(points) - 1), strict=True):
        end[~kept & passes] = end[~kept & passes].round()  # it runs on past the edge
    ends[:, kept] = ends[:, kept].mean(axis=0)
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


def _edges(surfaces: Surfaces) -> Lines:
    """The straight edges of plates that lie in others, unless they join the same two nodes in both."""
    nodes = np.stack([surfaces.corners, np.roll(surfaces.corners, -1, axis=1)], axis=-1)
    ends = np.stack([surfaces.outline, np.roll(surfaces.outline, -1, axis=1)], axis=2)
    straight = (nodes[..., 0] != nodes[..., 1]) & ~(surfaces.curved[:, None] & [True, False, True, False])
    nodes, first, count = np.unique(
        np.sort(nodes[straight], axis=1), axis=0, return_index=True, return_counts=True
    )
    # The inner sides of a mesh file are many, and their nodes are enough to join them.
    outer = (count == 1) | ~surfaces.is_cell[np.nonzero(straight)[0][first]]
    nodes, ends = nodes[outer], ends[straight][first[outer]]
    plate, line = _candidates(surfaces, ends, np.zeros(len(ends)), 0.0)
    other = ~(nodes[line, :, None] == surfaces.corners[plate, None]).any(axis=2).all(axis=1)
    plate, line = plate[other], line[other]
    uv, distance, flat = np.zeros((len(plate), 2, 2)), np.zeros(len(plate)), ~surfaces.curved[plate]
    uv[flat], distance[flat] = _in_flat(surfaces, plate[flat], ends[line[flat]])
    for i in np.flatnonzero(~flat).tolist():
        points = ends[line[i], 0] + _SAMPLES[:, None] * np.diff(ends[line[i]], axis=0)
        uv[i], distance[i], _ = _by_samples(surfaces, plate[i], points)
    inside = distance <= surfaces.tolerance[plate]
    return Lines(plate[inside], np.full(int(inside.sum()), EDGE), uv[inside])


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


def _near_misses(surfaces: Surfaces, members: MemberAxes, lines: Lines, distance: Floats) -> Iterator[str]:
    """Beams that run through the thickness of a plate, about its nodes or about its middle surface."""
    joined, said = set(lines.member[distance <= surfaces.tolerance[lines.plate]].tolist()), set[int]()
    offset = np.array([abs(surfaces.given[p].offset or 0.0) for p in lines.plate.tolist()])
    near = np.minimum(distance, np.abs(distance - offset)) <= surfaces.thinnest[lines.plate] / 2
    for i in np.flatnonzero(near).tolist():
        p, m = int(lines.plate[i]), int(lines.member[i])
        points = members.curve(m).point(_THROUGH[:, 0])
        slope = np.ptp(surfaces.locate(np.full(3, p), points)[1]) / norm(points[2] - points[0])
        if m not in joined | said and len(said) < 5 and (slope < 0.05 or not surfaces.curved[p]):
            ends = surfaces.point(np.full(2, p), lines.ends[i])
            if surfaces.curved[p] or members.curved[m] or norm(ends[1] - ends[0]) > 5 * distance[i]:
                said.add(m)
                yield (
                    f"member {shown(members.names[m])} lies {distance[i]:.2g} from the surface through the "
                    f"nodes of plate {shown(surfaces.names[p])}, and is not joined to it. To join them, put "
                    "their nodes in one surface and use `offset`; or list it under `loose`"
                )


def contents_of(model: Model, geometry: Geometry, surfaces: Surfaces, joins: Bools) -> Contents:
    """`joins` marks the members that are joined all along, if they lie in a plate."""
    members, index = geometry.members, geometry.members.index
    listed = ((p, one.loose) for p, one in enumerate(surfaces.given) if one.loose)
    loose = {(p, index[name]) for p, names in listed for name in model.members_in(names)}
    lines, distance = _beams(surfaces, geometry, np.flatnonzero(joins), loose)
    warnings = () if model.bridge else tuple(_near_misses(surfaces, members, lines, distance))
    inside = distance <= surfaces.tolerance[lines.plate]
    marks = []
    for m in np.unique(lines.member[inside]).tolist():
        name, curve = members.names[m], members.curve(m)
        for i, at in enumerate(model.members[name].hinges):
            marks.append(curve.point(locate(curve, at, name, ("members", name, "hinges", i))))
    edges = _edges(surfaces)
    plate, member = np.append(lines.plate[inside], edges.plate), np.append(lines.member[inside], edges.member)
    lines = Lines(plate, member, np.concatenate([lines.ends[inside], edges.ends]))
    return Contents(lines, *_nodes(surfaces, geometry, loose), np.reshape(marks, (-1, 3)), warnings)

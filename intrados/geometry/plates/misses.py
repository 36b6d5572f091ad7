"""What looks joined to a plate and is not, and plates that lie in one another."""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from intrados.errors import Fault, ModelError
from intrados.geometry.layout import Geometry
from intrados.geometry.members import MemberAxes
from intrados.geometry.plates.contents import Contents, members_at, pairs_within
from intrados.geometry.plates.surfaces import Surfaces
from intrados.model import Model, Stages
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, cross, dot, norm, unit

_MOST_SAID = 5  # warnings of one kind
_HAIR = 0.04  # of the thickness: a narrower gap at an edge is no expansion joint
_SAMPLES = np.stack(np.meshgrid(*[np.linspace(0.02, 0.98, 7)] * 2), axis=-1).reshape(-1, 2)


def _unjoined(surfaces: Surfaces, p: int, what: str, gap: float) -> str:
    where = f"{gap:.2g} from the surface through the nodes of plate {shown(surfaces.names[p])}"
    return f"{what} lies {where}, and is not joined to it. To join them"


def _beams_beside(surfaces: Surfaces, members: MemberAxes, contents: Contents) -> Iterator[tuple[int, str]]:
    """Beams that run through the thickness of a plate, about its nodes or about its middle surface."""
    lines, distance = contents.over, contents.distance
    joined, said = set(lines.member[distance <= surfaces.tolerance[lines.plate]].tolist()), set[int]()
    offset = np.array([abs(surfaces.given[p].offset or 0.0) for p in lines.plate.tolist()])
    near = np.minimum(distance, np.abs(distance - offset)) <= surfaces.thinnest[lines.plate] / 2
    for i in np.flatnonzero(near).tolist():
        p, m = int(lines.plate[i]), int(lines.member[i])
        points = members.curve(m).point(np.array([0.1, 0.5, 0.9]))
        slope = np.ptp(surfaces.locate(np.full(3, p), points)[1]) / norm(points[2] - points[0])
        if m not in joined | said and (slope < 0.05 or not surfaces.curved[p]):
            ends = surfaces.point(np.full(2, p), lines.ends[i])
            if surfaces.curved[p] or members.curved[m] or norm(ends[1] - ends[0]) > 5 * distance[i]:
                said.add(m)
                found = _unjoined(surfaces, p, f"member {shown(members.names[m])}", distance[i])
                yield m, f"{found}, put their nodes in one surface and use `offset`; or list it under `loose`"


def _beams_through(surfaces: Surfaces, geometry: Geometry, contents: Contents, joins: Bools) -> Iterator[str]:
    """Straight beams that pierce a flat plate, and have no node in any."""
    at, members = members_at(geometry), geometry.members
    apart = joins & ~members.curved
    apart[[m for node in set(contents.node.tolist()) for m in at[node]]] = False
    apart[[m for _, m in contents.loose]] = False
    flat, (centre, radius) = np.flatnonzero(~surfaces.curved), surfaces.spheres
    for m in np.setdiff1d(np.flatnonzero(apart), contents.lines.member).tolist():
        first, last = (
            dot(end - centre[flat], surfaces.normals[flat]) for end in geometry.points[geometry.ends[m]]
        )
        crosses = (first * last < 0) & (np.minimum(abs(first), abs(last)) > surfaces.thinnest[flat] / 2)
        points = members.start[m] + np.outer(first[crosses] / (first - last)[crosses], members.chord[m])
        near = norm(points - centre[flat[crosses]]) < radius[flat[crosses]]
        if len(plate := flat[crosses][near]):
            for p in plate[surfaces.locate(plate, points[near])[1] <= surfaces.tolerance[plate]][:1].tolist():
                cause = f"member {shown(members.names[m])} passes through plate {shown(surfaces.names[p])}"
                mend = "To join them, put a node `on` the member there; or list it under `loose`"
                yield f"{cause}, and is not joined to it. {mend}"


def _nodes_beside(
    surfaces: Surfaces, geometry: Geometry, contents: Contents, said: set[int]
) -> Iterator[str]:
    """Ends of members and corners of plates that stop within a plate's thickness, short of its nodes.

    One that a member or its own plate leads on from, into the surface, is meant to be there.
    """
    at, inside = members_at(geometry), set(zip(contents.plate.tolist(), contents.node.tolist(), strict=True))
    in_plates, plain = set(contents.node.tolist()), np.flatnonzero(~surfaces.is_cell)
    led = said.union(
        contents.lines.member.tolist(), (m for _, m in contents.loose), *(at[node] for node in in_plates)
    )
    ends = [node for node, own in at.items() if own and led.isdisjoint(own)]
    nodes, (centre, radius) = np.union1d(surfaces.corners[plain], np.array(ends, np.int64)), surfaces.spheres
    plate, row = pairs_within(geometry.points[nodes], centre, radius + surfaces.thinnest / 2)
    uv, distance = surfaces.locate(plate, points := geometry.points[nodes[row]])
    nearest, by_u, by_v = surfaces.shape(plate, uv)
    beyond, thickness = norm(cross(points - nearest, unit(cross(by_u, by_v)))), surfaces.thinnest[plate]
    near = (
        (distance > surfaces.tolerance[plate])
        & (distance <= 0.501 * thickness)
        & (beyond < _HAIR * thickness)
    )
    names, seen = list(geometry.node_index), set[int]()
    for p, node, gap in zip(plate[near].tolist(), nodes[row[near]].tolist(), distance[near], strict=True):
        owners = surfaces.corners[(surfaces.corners == node).any(axis=1)].ravel().tolist()
        if node not in seen and not any((p, one) in inside for one in owners):
            seen.add(node)
            yield f"{_unjoined(surfaces, p, f'node {shown(names[node])}', gap)}, put it in that surface"


def near_misses(surfaces: Surfaces, geometry: Geometry, contents: Contents, joins: Bools) -> list[str]:
    beside = dict(_beams_beside(surfaces, geometry.members, contents))
    through, nodes = (
        _beams_through(surfaces, geometry, contents, joins),
        _nodes_beside(surfaces, geometry, contents, set(beside)),
    )
    return [one for kind in (beside.values(), through, nodes) for one in islice(kind, _MOST_SAID)]


def overlaps(model: Model, surfaces: Surfaces) -> list[str]:
    """Warnings. Layers act as one if their meshes can match; if not, they are refused."""
    plain, cells = np.flatnonzero(~surfaces.is_cell), np.flatnonzero(surfaces.is_cell)
    plate = np.append(plain.repeat(len(_SAMPLES)), cells)
    uv = np.concatenate([np.tile(_SAMPLES, (len(plain), 1)), np.full((len(cells), 2), 0.4)])
    real = ~surfaces.triangle[plate] | (uv.sum(axis=1) < 0.99)
    plate, (points, by_u, by_v) = plate[real], surfaces.shape(plate[real], uv[real])
    other, row = pairs_within(points, *surfaces.spheres)
    other, row = other[other != plate[row]], row[other != plate[row]]
    uv, distance = surfaces.locate(other, points[row])
    own, theirs = unit(np.stack([by_u[row], by_v[row]])), unit(np.stack(surfaces.shape(other, uv)[1:]))
    rim = np.minimum(
        np.minimum(uv, 1 - uv).min(axis=1), np.where(surfaces.triangle[other], 1 - uv.sum(axis=1), 1)
    )
    within = (
        (distance <= surfaces.tolerance[other])
        & (rim > 1e-3)
        & (norm(cross(unit(cross(*own)), unit(cross(*theirs)))) < 0.03)
    )
    askew = norm(cross(own[:, None], theirs)).min(axis=1).max(axis=0) > 1e-3
    staged = any(
        stage.remove for one in model.analyses.values() if isinstance(one, Stages) for stage in one.stages
    )
    found = {}
    for i in np.flatnonzero(within).tolist():
        p, q = sorted((plate[row[i]], other[i]))
        one, two = surfaces.given[p], surfaces.given[q]
        cause = f"plates {shown(surfaces.names[p])} and {shown(surfaces.names[q])} overlap"
        if askew[i]:
            mend = "to be layers they need sides that run the same way; or make them meet edge to edge"
            raise ModelError([Fault(("plates", surfaces.names[q]), f"{cause}; {mend}")])
        facing = np.sign(dot(cross(*own[:, i]), cross(*theirs[:, i])))
        if not staged and one.material == two.material and (one.offset or 0) == facing * (two.offset or 0):
            found[p, q] = f"{cause}, and both count. Remove one, or give layers each their own `offset`"
    return list(found.values())[:_MOST_SAID]

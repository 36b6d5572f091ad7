"""Triangles that fill a polygon with holes: Ruppert's Delaunay refinement, then newest-vertex bisection."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import Delaunay, KDTree

from intrados.sections.plates import Floats

Indices = NDArray[np.int64]
Marks = NDArray[np.bool_]

_SKINNY = 1.5  # circumradius over shortest edge, which is a least angle of 19.5 degrees
_MOST_ROUNDS = 100
_MOST_POINTS = 40_000
# Far corners keep the boundary off the convex hull, where points in line would give flat triangles.
_FRAME = 3.0 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])


class TooIntricate(Exception):
    """The polygon needs a finer mesh than is allowed."""


class Mesh(NamedTuple):
    """Triangles run anticlockwise, and edge i lies opposite vertex i. Bisection cuts edge 0."""

    points: Floats  # [point, 2]
    triangles: Indices  # [triangle, 3]
    ends: Indices  # [edge, 2] points
    edges: Indices  # [triangle, 3]

    @classmethod
    def of(cls, points: Floats, triangles: Indices) -> "Mesh":
        keys = _keys(np.sort(directed_edges(triangles), axis=-1))
        distinct, edges = np.unique(keys.ravel(), return_inverse=True)
        return cls(points, triangles, np.column_stack(np.divmod(distinct, 2**31)), edges.reshape(-1, 3))


def cross(first: Floats, second: Floats) -> Floats:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]


def directed_edges(triangles: Indices) -> Indices:
    """[triangle, edge, 2] points, with the triangle on the left."""
    return triangles[:, [[1, 2], [2, 0], [0, 1]]]


def _keys(pairs: Indices) -> Indices:
    return pairs[..., 0] * 2**31 + pairs[..., 1]


def _lengths(points: Floats, pairs: Indices) -> Floats:
    return np.asarray(np.linalg.norm(points[pairs[..., 1]] - points[pairs[..., 0]], axis=-1))


def sides_of(rings: Sequence[Floats]) -> Indices:
    """[side, 2] indices into the rings' points, taken one ring after another."""
    numbers = np.split(np.arange(sum(map(len, rings))), np.cumsum([len(ring) for ring in rings[:-1]]))
    return np.concatenate([np.column_stack([each, np.roll(each, -1)]) for each in numbers])


def _split(points: Floats, segments: Indices, marked: Marks, corners: int) -> tuple[Floats, Indices]:
    """Next to one of the first `corners` points, the cut is at a power of two from it.

    The two sides of a sharp corner then have points at equal distances, and do not split each other for ever.
    """
    first, last = segments[marked].T
    length = _lengths(points, segments[marked])
    shell = 2.0 ** np.round(np.log2(length / 2)) / length
    fraction = 0.5 + (shell - 0.5) * ((first < corners).astype(float) - (last < corners))
    new = len(points) + np.arange(len(first))
    added = points[first] + fraction[:, None] * (points[last] - points[first])
    halves = np.column_stack([first, new]), np.column_stack([new, last])
    return np.concatenate([points, added]), np.concatenate([segments[~marked], *halves])


def _inside(triangles: Indices, neighbours: Indices, segments: Indices) -> Indices:
    """The triangles that can be reached from the left of a segment without crossing one."""
    keys = _keys(directed_edges(triangles))
    left, right = (np.isin(keys, _keys(pairs)) for pairs in (segments, segments[:, ::-1]))
    rows, edges = np.nonzero(~left & ~right & (neighbours >= 0))
    graph = coo_array((np.ones(len(rows)), (rows, neighbours[rows, edges])), shape=(len(triangles),) * 2)
    _, region = connected_components(graph, directed=False)
    return np.asarray(triangles[np.isin(region, region[left.any(axis=1)])])


def _improvements(
    points: Floats, triangles: Indices, segments: Indices, least: float
) -> tuple[Floats, Marks]:
    """The circumcentres to add and the segments to split, against skinny triangles larger than `least`."""
    edges = directed_edges(triangles)
    lengths = _lengths(points, edges)
    obtuse = 2 * lengths**2 > (1 + 1e-6) * (lengths**2).sum(axis=1, keepdims=True)
    encroached = obtuse & np.isin(_keys(edges), _keys(segments))
    marked = np.isin(_keys(segments), _keys(edges[encroached]))
    origin = points[triangles[:, 0]]
    a, b = points[triangles[:, 1]] - origin, points[triangles[:, 2]] - origin
    turned = (lengths[:, 2:] ** 2 * b - lengths[:, 1:2] ** 2 * a) / (2 * cross(a, b)[:, None])
    radii = np.linalg.norm(turned, axis=1)
    skinny = (radii > np.maximum(_SKINNY * lengths.min(axis=1), least)) & ~encroached.any(axis=1)
    centres, radii = (origin + turned[:, ::-1] * [1, -1])[skinny], radii[skinny]
    wanted, spans = np.abs(centres).max(axis=1, initial=0) < 1, _lengths(points, segments)
    if len(centres):
        tree = KDTree(centres)
        for i, near in enumerate(tree.query_ball_point(points[segments].mean(axis=1), spans * 0.500001)):
            if near:
                marked[i], wanted[near] = True, False
        for i in np.argsort(-radii):  # of centres that lie close together, one is enough
            if wanted[i]:
                wanted[tree.query_ball_point(centres[i], 0.7 * radii[i])] = False
                wanted[i] = True
    return centres[wanted], marked & (spans > least)


def triangulate(rings: Sequence[Floats], least: float) -> Mesh:
    """The rings lie within 1 of the origin, and have the material on their left. Their points come first.

    Triangles smaller than `least` may stay skinny, as they must in a sharp corner.
    """
    points, segments = np.concatenate([*rings, _FRAME]), sides_of(rings)
    corners = len(segments)
    for _ in range(_MOST_ROUNDS):
        if len(points) > _MOST_POINTS:
            break
        delaunay = Delaunay(points)
        triangles, centres = delaunay.simplices.astype(np.int64), np.empty((0, 2))
        marked = ~np.isin(_keys(segments), _keys(directed_edges(triangles)))
        if not marked.any():
            triangles = _inside(triangles, delaunay.neighbors.astype(np.int64), segments)
            centres, marked = _improvements(points, triangles, segments, least)
            if not (len(centres) or marked.any()):
                longest = _lengths(points, directed_edges(triangles)).argmax(axis=1)
                triangles = np.take_along_axis(triangles, (longest[:, None] + np.arange(3)) % 3, axis=1)
                used, numbers = np.unique(triangles.ravel(), return_inverse=True)
                return Mesh.of(points[used], numbers.reshape(-1, 3))
        points, segments = _split(np.concatenate([points, centres]), segments, marked, corners)
    raise TooIntricate


def bisect(mesh: Mesh, marked: Marks) -> Mesh:
    """Each marked triangle in four, and its neighbours cut as far as they must be to match."""
    cut = np.zeros(len(mesh.ends), dtype=bool)
    cut[mesh.edges[marked]] = True
    while (lacking := cut[mesh.edges].any(axis=1) & ~cut[mesh.edges[:, 0]]).any():
        cut[mesh.edges[lacking, 0]] = True
    triangles, middles = mesh.triangles, np.where(cut, len(mesh.points) + np.cumsum(cut) - 1, -1)[mesh.edges]
    for _ in range(2):
        halved = middles[:, 0] >= 0
        (a, b, c), (new, on_ca, on_ab) = triangles[halved].T, middles[halved].T
        whole = np.full(len(a), -1)
        triangles = np.concatenate([triangles[~halved], np.c_[new, a, b], np.c_[new, c, a]])
        middles = np.concatenate([middles[~halved], np.c_[on_ab, whole, whole], np.c_[on_ca, whole, whole]])
    return Mesh.of(np.concatenate([mesh.points, mesh.points[mesh.ends[cut]].mean(axis=1)]), triangles)

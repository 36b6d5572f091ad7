"""What the scripts of open sections share: a thin-walled member of ASDShellQ4 elements, in N and mm.

The shells lie on the middle surfaces of the plates. A diaphragm at every row of nodes keeps the shape of the
section. It is a chain of beams that bend only in the section's plane, so it does not restrain warping.

Only the rows grow with the fineness. Across a plate the strips narrow towards the edges, so that they resolve
the layer, about as wide as the plate is thick, in which the twisting moment falls to zero.
"""

from collections.abc import Callable, Sequence
from itertools import count, pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array
from scipy.sparse.linalg import eigsh

from benchmarks.random_frames.geometry import Floats
from benchmarks.references.plain_frames import analyse, ops, tangent

E, NU = 210000.0, 0.3
_DIAPHRAGM = 3e4  # mm⁴ of inertia for each mm of a beam's length
_NOTHING = 1e-6
_CORNERS = np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])


class Plate(NamedTuple):
    """Its ends are (y, z). It has `parts` strips across."""

    start: tuple[float, float]
    end: tuple[float, float]
    thickness: float
    parts: int


Plates = Callable[[float], Sequence[Plate]]
"""The section at a fraction of the length, about any origin. The web is last."""
Axis = Callable[[float], tuple[Floats, Floats]]
"""The centroid at a fraction of the length, and the local axes there as rows."""


def i_section(depth: float, top: float, bottom: float, flange: float, web: float) -> list[Plate]:
    """The top flange, the bottom flange and the web."""
    z = (depth - flange) / 2
    flanges = [Plate((b / 2, level), (-b / 2, level), flange, 12) for b, level in ((top, z), (bottom, -z))]
    return [*flanges, Plate((0, z), (0, -z), web, 12)]


def channel(depth: float, width: float, flange: float, web: float) -> list[Plate]:
    """Likewise, with the flanges pointing to +y."""
    z = (depth - flange) / 2
    flanges = [Plate((width - web / 2, level), (0, level), flange, 12) for level in (z, -z)]
    return [*flanges, Plate((0, z), (0, -z), web, 12)]


def straight(length: float) -> Axis:
    return lambda t: (np.array([length * t, 0, 0]), np.eye(3))


def _points(plates: Sequence[Plate]) -> Floats:
    """(y, z) from the centroid of the nodes of each plate in turn, with the junctions repeated."""
    areas = [plate.thickness * np.linalg.norm(np.subtract(plate.end, plate.start)) for plate in plates]
    centroid = np.average([np.add(plate.start, plate.end) / 2 for plate in plates], axis=0, weights=areas)
    spacings = [(1 - np.cos(np.linspace(0, np.pi, plate.parts + 1)))[:, None] / 2 for plate in plates]
    lines = [(1 - t) * plate.start + t * plate.end for plate, t in zip(plates, spacings, strict=True)]
    return np.asarray(np.concatenate(lines) - centroid)


def _plane_axes(corners: Floats) -> Floats:
    """[shell, 2, 3] unit vectors in each shell's plane, of which the first runs along the member."""
    along, across = np.einsum("ak,eai->kei", _CORNERS, corners)
    axes = np.stack([along, np.cross(np.cross(along, across), along)], axis=1)
    return np.asarray(axes / np.linalg.norm(axes, axis=2, keepdims=True))


class ShellMember:
    """`nodes` is [row, point] and `places` [row, point, 3]. `at` names a row by its part of the length."""

    def __init__(self, plates: Plates, axis: Axis, rows: int) -> None:
        fractions, section = np.linspace(0, 1, rows + 1), plates(0)
        _, kept, own = np.unique(
            _points(section).round(6) + 0.0, axis=0, return_index=True, return_inverse=True
        )
        lines = np.split(own, np.cumsum([plate.parts + 1 for plate in section])[:-1])
        self.lines = [line.tolist() for line in lines]
        self._strips = [
            (a, b, plate.thickness)
            for plate, line in zip(section, self.lines, strict=True)
            for a, b in pairwise(line)
        ]
        self.centroids, self.axes = (np.array(part) for part in zip(*map(axis, fractions), strict=True))
        local = np.array([_points(plates(t))[kept] for t in fractions])
        self.places = self.centroids[:, None] + local @ self.axes[:, 1:]
        self.nodes: NDArray[np.int_] = np.arange(local[..., 0].size).reshape(local.shape[:2])
        self._quads = np.array(
            [
                [near[a], far[a], far[b], near[b]]
                for near, far in pairwise(self.nodes)
                for a, b, _ in self._strips
            ]
        )
        self._held = np.zeros((*self.nodes.shape, 6), dtype=int)

    def row(self, at: float) -> int:
        return round(at * (len(self.nodes) - 1))

    def fix(self, at: float) -> None:
        """Builds in an end whose local axes lie along global ones. The plates stay free to contract."""
        held, web = self._held[self.row(at)], self.lines[-1]
        x, y, z = np.abs(self.axes[self.row(at)]).argmax(axis=1)
        held[:, [x, 3, 4, 5]] = held[web, y] = held[web[len(web) // 2], z] = 1

    def pin(self) -> None:
        """Holds a straight member against rigid motion, and leaves both of its ends free to warp."""
        web = self.lines[-1]
        middle = web[len(web) // 2]
        self._held[0, web, 1] = self._held[0, middle, :3] = self._held[-1, middle, 1:3] = 1

    def shares(self, at: float) -> Floats:
        """Each node's part of the area."""
        places, areas = self.places[self.row(at)], np.zeros(self.nodes.shape[1])
        for a, b, thickness in self._strips:
            areas[[a, b]] += thickness * np.linalg.norm(places[a] - places[b])
        return np.asarray(areas / areas.sum())

    def force(self, at: float, force: Sequence[float], point: int | None = None) -> Floats:
        """[row, point, 3] loads: at one point of the section, or spread over it to act at the centroid."""
        loads = np.zeros(self.places.shape)
        shares = self.shares(at) if point is None else np.eye(self.nodes.shape[1])[point]
        loads[self.row(at)] = np.outer(shares, force)
        return loads

    def torque(self, at: float, torque: float) -> Floats:
        """[row, point, 3] forces in proportion to each node's area and to its movement in a twist."""
        row, loads = self.row(at), np.zeros(self.places.shape)
        moves = np.cross(self.axes[row, 0], self.places[row] - self.centroids[row])
        loads[row] = self.shares(at)[:, None] * moves
        return np.asarray(loads * torque / np.sum(loads[row] * moves))

    def _build(self) -> None:
        """The shells come first, in the order of `_quads`."""
        ops.wipe()
        ops.model("basic", "-ndm", 3, "-ndf", 6)
        for node, place in enumerate(self.places.reshape(-1, 3).tolist()):
            ops.node(node, *place)
        held = self._held.any(axis=2)
        for node, freedoms in zip(self.nodes[held].tolist(), self._held[held].tolist(), strict=True):
            ops.fix(node, *freedoms)
        for section, (_, _, thickness) in enumerate(self._strips):
            ops.section("ElasticMembranePlateSection", section, E, NU, float(thickness), 0.0)
        tags = count()
        along = _plane_axes(self.places.reshape(-1, 3)[self._quads])[:, 0]
        for i, (quad, x) in enumerate(zip(self._quads.tolist(), along.tolist(), strict=True)):
            ops.element("ASDShellQ4", next(tags), *quad, i % len(self._strips), "-local", *x)
        for tag, row in enumerate(self.nodes.tolist()):
            ops.geomTransf("Linear", tag, *self.axes[tag, 0].tolist())
            for a, b, _ in self._strips:
                inertia = _DIAPHRAGM * float(np.linalg.norm(self.places[tag, a] - self.places[tag, b]))
                sizes = _NOTHING, E, E, _NOTHING, _NOTHING, inertia
                ops.element("elasticBeamColumn", next(tags), row[a], row[b], *sizes, tag)

    def solve(self, loads: Floats) -> Floats:
        """[row, point, 6] displacements of first order."""
        self._build()
        ops.timeSeries("Constant", 1)
        ops.pattern("Plain", 1, 1)
        loaded = loads.any(axis=2)
        for node, force in zip(self.nodes[loaded].tolist(), loads[loaded].tolist(), strict=True):
            ops.load(node, *force, 0.0, 0.0, 0.0)
        if analyse("Linear", "ProfileSPD"):
            raise RuntimeError("OpenSees found no equilibrium")
        return np.array([[ops.nodeDisp(node) for node in row] for row in self.nodes.tolist()])

    def _geometric_stiffness(self, size: int) -> csc_array:
        """The integral of N_ij u_k,i u_k,j over the shells, with the membrane forces that OpenSees found."""
        forces = np.array([ops.eleResponse(shell, "stresses") for shell in range(len(self._quads))])
        membrane = forces.reshape(-1, 4, 8)[..., [[0, 2], [2, 1]]]
        corners = self.places.reshape(-1, 3)[self._quads]
        flat = corners @ _plane_axes(corners).swapaxes(1, 2)
        gauss = _CORNERS[:, None] / np.sqrt(3)
        natural = (_CORNERS * (1 + _CORNERS * gauss)[..., ::-1] / 4).swapaxes(1, 2)  # [point, 2, corner]
        jacobian = natural @ flat[:, None]
        gradient = np.linalg.inv(jacobian) @ natural
        blocks = np.einsum("eg,egia,egij,egjb->eab", np.linalg.det(jacobian), gradient, membrane, gradient)
        freedoms = np.array([ops.nodeDOFs(node)[:3] for node in range(self.nodes.size)])[self._quads]
        values, rows, columns = np.broadcast_arrays(
            blocks[..., None], freedoms[:, :, None], freedoms[:, None]
        )
        free = (rows >= 0) & (columns >= 0)
        return csc_array((values[free], (rows[free], columns[free])), shape=(size, size))

    def buckling_factor(self, loads: Floats) -> float:
        """The lowest, with no regard to the deflection before buckling."""
        self.solve(loads)
        elastic = tangent("Linear")
        softening = -self._geometric_stiffness(elastic.shape[0])
        start = np.random.default_rng(0).uniform(-1, 1, elastic.shape[0])
        roots = eigsh(softening, 1, elastic, which="LA", v0=start, tol=1e-8, return_eigenvectors=False)
        return float(1 / roots[0])

    def translation(self, u: Floats, at: float) -> Floats:
        """Of the centroid."""
        return np.asarray(self.shares(at) @ u[self.row(at), :, :3])

    def twist(self, u: Floats, at: float) -> float:
        """The angle of the best rigid fit."""
        return float(np.sum(self.torque(at, 1.0) * u[..., :3]))

    def stress(self, u: Floats, at: float, point: int, above: float) -> float:
        """In first order, along the free edge through `point`, and `above` it along local z."""
        rows = [self.row(at) - 1, self.row(at) + 1]
        arms = above * self.axes[rows, 2]
        edge = np.diff(self.places[rows, point] + arms, axis=0)[0]
        stretch = np.diff(u[rows, point, :3] + np.cross(u[rows, point, 3:], arms), axis=0)[0]
        return float(E * (stretch @ edge) / (edge @ edge))


def torsion_constant(plates: Sequence[Plate]) -> float:
    """The J of the shells, from the middle half of a bar whose ends are free to warp."""
    bar = ShellMember(lambda _: plates, straight(length := 8000), 16)
    bar.pin()
    moved = bar.solve(bar.torque(1, 1.0))
    return length / 2 / (bar.twist(moved, 0.75) - bar.twist(moved, 0.25)) * 2 * (1 + NU) / E

"""From the mean forces of the shells to forces at their corners.

A quadratic is fitted to the means around each node. The fit does not reach across a beam, a supported line, a
fold or a change of plate, as forces jump there: such a node has a value for each side.
"""

from functools import cached_property

import numpy as np
from scipy.sparse import csr_array, diags_array

from intrados.elements.shell.shells import Shells
from intrados.fem.structure.plates import held_edges
from intrados.fem.structure.topology import Topology
from intrados.geometry.plates.contents import pairs_within
from intrados.numerics.arrays import Bools, Floats, Ints, dot, norm, unit
from intrados.numerics.sparsity import components

_FOLD = np.cos(np.radians(25))
_SAME_X = 0.03  # radians, about the normal
_CORNER = np.radians(25)  # by which the outline turns
# On the linear and the quadratic terms of a fit, to be tried in turn. The first makes zero what is left open.
_DAMPINGS = (1e-9, 1e-5), (1e-7, 1e-3), (1e-5, 0.1), (1e-3, 10.0), (0.03, 1e3), (1e3, 1e6)
_MOST_GAIN = 7.5, 25.0  # by which a fit may magnify the errors of the means: in a value, and across one shell
_RINGS, _SPOKES = np.sqrt((np.arange(6) + 0.5) / 6), np.exp(2j * np.pi * (np.arange(16) + 0.5) / 16)
_HALVES = np.array([[0, 1, 2], [0, 2, 3], [0, 1, 3], [1, 2, 3]])  # a quadrilateral as triangles, both ways


def _fitted(xy: Floats, extents: Floats, spot: Ints, start: Ints, rough: Bools) -> Floats:
    """[3, row] the weights of the means at `xy`, in the value at their spot and in its two gradients.

    The rows of each spot begin at `start`. Shells that lie all but in one line, as in a wedge between two
    beams, say little of what happens across it. Their fit is damped until it is steady. Among triangles the
    means are `rough`, so there the nearest and the smallest shells count for less.
    """
    reach = (np.maximum.reduceat(np.abs(xy), start) + 1e-6 * np.maximum.reduceat(extents, start))[spot]
    scaled = xy / reach
    terms = np.column_stack([np.ones(len(xy)), scaled, scaled**2, scaled.prod(axis=1)])
    weights = (
        np.where(rough, extents.prod(axis=1), 1.0) / (np.where(rough, 0.4, 0.1) + dot(scaled, scaled)) ** 2
    )
    normal = np.stack([np.add.reduceat(terms * (weights * t)[:, None], start) for t in terms.T], axis=1)
    out, inverse = np.zeros((3, len(xy))), np.zeros(normal.shape)
    unsteady, units = np.ones(len(start), dtype=bool), np.vstack([np.ones(len(xy)), 1 / reach.T])
    for damping in _DAMPINGS:
        own, rows = normal[unsteady], np.flatnonzero(unsteady[spot])
        inverse[unsteady] = np.linalg.inv(own + own[:, :1, :1] * np.diag([0.0, *np.repeat(damping, (2, 3))]))
        out[:, rows] = [dot(terms[rows], inverse[spot[rows], i]) for i in range(3)]
        out[:, rows] *= weights[rows] * units[:, rows]
        gains = np.add.reduceat(np.abs(out) * [np.ones(len(xy)), *extents.T], start, axis=1)
        if not (unsteady := (gains[0] > _MOST_GAIN[0]) | (gains[1:].max(axis=0) > _MOST_GAIN[1])).any():
            break
    return out


class Recovery:
    """A spot is a node, as seen from one side of any jump. `cells` has those of each shell that stands."""

    def __init__(self, topology: Topology, shells: Shells) -> None:
        # Not the topology itself, which keeps this.
        self._seams, self._supports = topology.seams, topology.supports
        self._shells, grid = shells, shells.grid
        self._nodes, self._axes = grid.nodes[shells.rows], shells.arrays.axes[shells.rows]
        self._ahead = np.roll(np.arange(self._nodes.size).reshape(-1, 4), -1, axis=1).ravel()
        ends = np.column_stack([self._nodes.ravel(), self._nodes.ravel()[self._ahead]])
        self._real, self._labels = ends[:, 0] != ends[:, 1], self._label(ends)
        first, second = self._smooth_sides()
        self._neighbours = np.array([first, second]) // 4
        repeated = np.flatnonzero(~self._real)
        pairs = [(first, self._ahead[second]), (self._ahead[first], second), (repeated, repeated + 1)]
        root = components(self._nodes.size, np.concatenate([np.column_stack(pair) for pair in pairs]))
        self.corner, spot = np.unique(
            root, return_inverse=True
        )  # the first corner at each spot, as a flat index
        self.cells, self.node = spot.reshape(-1, 4), self._nodes.ravel()[self.corner]
        self._touching = csr_array((np.ones(len(spot)), (spot, np.arange(len(spot)) // 4)))  # [spot, shell]
        self._cuts: dict[bytes, csr_array] = {}
        open_sides = self._real.copy()
        open_sides[first] = open_sides[second] = False
        self._on_rim = np.isin(np.arange(len(self.node)), [spot[open_sides], spot[self._ahead[open_sides]]])

    @classmethod
    def of(cls, topology: Topology) -> "Recovery":
        """The one that this topology keeps."""
        if Recovery not in topology.kept:
            assert topology.layout.shells
            topology.kept[Recovery] = cls(topology, topology.layout.shells)
        found: Recovery = topology.kept[Recovery]
        return found

    def _label(self, ends: Ints) -> Ints:
        return np.asarray(np.sort(ends) @ [len(self._shells.grid.points), 1])

    def _smooth_sides(self) -> tuple[Ints, Ints]:
        """The pairs of sides, as flat indices, across which forces run on."""
        shells, grid = self._shells, self._shells.grid
        sides = np.flatnonzero(self._real)
        sides = sides[np.argsort(self._labels[sides], kind="stable")]
        _, start, count = np.unique(self._labels[sides], return_index=True, return_counts=True)
        first, second = sides[start[count == 2]], sides[start[count == 2] + 1]
        seams = grid.sides(grid.seams.row, grid.seams.side)
        breaks = self._label(np.concatenate([seams, *(edge.rim for edge in held_edges(shells))]))
        kinds: dict[object, int] = {}
        kind = [kinds.setdefault((p.material, p.offset, p.factors), len(kinds)) for p in grid.surfaces.given]
        one, other = self._axes[first // 4], self._axes[second // 4]
        rows = shells.rows[np.array([first, second]) // 4]
        (near, far), (thick, thin) = grid.plate[rows], shells.thickness[rows]
        alike = (np.take(kind, near) == np.take(kind, far)) & (dot(one[:, 2], other[:, 2]) > _FOLD)
        turn = np.abs(dot(one[:, 0], other[:, 1]) - dot(one[:, 1], other[:, 0])) / 2
        alike &= ((turn < _SAME_X) | grid.surfaces.curved[near]) & (dot(one[:, 0], other[:, 0]) > 0)
        steps = np.array([_has_steps(plate.thickness) for plate in grid.surfaces.given])
        even = np.isclose(thick, thin, rtol=1e-9)
        smooth = np.where((near == far) & ~steps[near], True, alike & even) & ~np.isin(
            self._labels[first], breaks
        )
        smooth &= self._nodes.ravel()[first] != self._nodes.ravel()[second]
        return first[smooth], second[smooth]

    def _patches(self, rough: Bools) -> csr_array:
        """[spot, shell] two rings of shells; one more on a rim, to reach outwards; and one if it is rough."""
        own = self._touching
        wider = own @ own.T @ own
        for further in (self._on_rim, rough):
            wider = wider + diags_array(1.0 * further) @ wider @ own.T @ own
        return csr_array(wider)

    def _paired(self) -> csr_array:
        """[shell, shell] averages each triangle with its neighbours in its block, which point the other way.

        Their means err in opposite senses, by as much as the true forces change across one of them.
        """
        grid, rows, (one, other) = self._shells.grid, self._shells.rows, self._neighbours
        kept = grid.triangle[rows[one]] & (grid.block[rows[one]] == grid.block[rows[other]])
        one, other = np.append(one[kept], other[kept]), np.append(other[kept], one[kept])
        counts = np.bincount(one, minlength=len(rows))
        mixed = csr_array((0.5 / counts[one], (one, other)), shape=(len(rows), len(rows)))
        return csr_array(mixed + diags_array(np.where(counts, 0.5, 1.0)))

    @cached_property
    def _terms(self) -> list[tuple[slice, slice, csr_array]]:
        """Some of the eight forces; the means that they come from; and the [spot, shell] weights of those.

        A thin shell's nodal forces mix its shear with its twisting moment, so the shear follows from the
        gradients of the moments. Only where there are too few shells for a gradient does it need the mean.
        """
        shells = self._shells
        patches = self._patches(rough := self._touching @ shells.grid.triangle[shells.rows] > 0)
        spot, shell = np.arange(len(self.node)).repeat(np.diff(patches.indptr)), patches.indices
        points, axes, first = (
            shells.grid.points,
            self._axes[self.corner // 4],
            shells.arrays.corners[shells.rows, 0],
        )
        paired = self._paired()
        centres = paired @ (points[self._nodes[:, 0]] - np.einsum("ei,eij->ej", first, self._axes))
        away, start = centres[shell] - points[self.node[spot]], patches.indptr[:-1]
        xy = np.column_stack([dot(away, axes[spot, 0]), dot(away, axes[spot, 1])])
        extents = np.ptp(shells.arrays.corners[shells.rows, :, :2], axis=1)[shell]
        value, by_x, by_y = _fitted(xy, extents, spot, start.astype(np.int64), rough[spot])

        def times_value(products: Floats) -> Floats:
            return np.asarray(np.add.reduceat(products, start)[spot] * value)

        def too_few(products: Floats) -> Bools:
            return np.asarray(np.add.reduceat(products, start)[spot] < 0.5)

        # Local x turns along a plate that is curved in plan.
        turn = np.arctan2(dot(self._axes[shell, 0], axes[spot, 1]), dot(self._axes[shell, 0], axes[spot, 0]))
        turn_x, turn_y = times_value(by_x * turn), times_value(by_y * turn)
        of_shear = {
            (6, 3): by_x + turn_y,
            (6, 4): -turn_y,
            (6, 5): by_y - 2 * turn_x,
            (6, 6): value * too_few(by_x * xy[:, 0]),
            (7, 4): by_y - turn_x,
            (7, 3): turn_x,
            (7, 5): by_x + 2 * turn_y,
            (7, 7): value * too_few(by_y * xy[:, 1]),
        }
        found = [
            (slice(6), slice(6), value),
            *((slice(i, i + 1), slice(j, j + 1), w) for (i, j), w in of_shear.items()),
        ]
        return [
            (i, j, csr_array((w, shell, patches.indptr), shape=patches.shape) @ paired) for i, j, w in found
        ]

    @cached_property
    def _outline_corners(self) -> tuple[Ints, Ints]:
        """The nodes at which the outline turns; and those of them that are square, with both sides held."""
        _, which, count = np.unique(self._labels, return_inverse=True, return_counts=True)
        sides, points = np.flatnonzero(self._real & (count[which] == 1)), self._shells.grid.points
        ends = np.column_stack([self._nodes.ravel()[sides], self._nodes.ravel()[self._ahead[sides]]])
        bend, along = np.zeros(points.shape), unit(points[ends[:, 1]] - points[ends[:, 0]])
        np.add.at(bend, ends, np.stack([along, -along], axis=1))
        corners = np.flatnonzero(norm(bend) > 2 * np.sin(_CORNER / 2))
        held = np.concatenate([ends[:0], *(edge.rim for edge in held_edges(self._shells))])
        plain = (np.bincount(held.ravel(), minlength=len(points)) == 2) & (norm(bend) > 1.4)
        return corners, corners[
            (plain & (np.bincount(self._nodes.ravel(), minlength=len(points)) == 1))[corners]
        ]

    def singular(self, loaded: Ints) -> Bools:
        """[spot] the corners of the outline, and where a support, a member or a `loaded` node is a point."""
        (corners, plain), (joined, ends) = self._outline_corners, self._seams
        marked = self._supports.at_points
        marked[ends[~joined]] = marked[loaded] = True
        # A beam spreads what acts on it, but for its ends.
        on_seams = np.bincount(ends[joined].ravel(), minlength=len(marked))
        marked = np.where(on_seams > 0, on_seams != 2, marked)
        beam, plate = self._shells.connections.nodes.T
        marked[plate] = marked[beam]
        marked[corners], marked[plain] = True, False
        return np.asarray(marked[self.node])

    def _over_disc(self, spot: int, rows: Ints, radius: float) -> tuple[Ints, Floats]:
        """The spots and their weights in the mean over as much of a disc as these shells cover."""
        points, axes = self._shells.grid.points, self._axes[self.corner[spot] // 4]
        corners = ((points[self._nodes[rows]] - points[self.node[spot]]) @ axes[:2].T @ [1, 1j])[:, _HALVES]
        seen = corners[..., None] - radius * np.outer(_RINGS, _SPOKES).ravel()
        areas = (np.roll(seen, -1, axis=2).conj() * np.roll(seen, -2, axis=2)).imag
        whole = areas.sum(axis=2, keepdims=True)
        inside = (areas.min(axis=2, keepdims=True) >= 0) & (whole > 1e-12 * radius**2)
        shares = np.divide(areas, whole, out=np.zeros(areas.shape), where=inside).sum(axis=3).ravel()
        if not inside.any():
            return np.array([spot]), np.ones(1)
        return self.cells[rows][:, _HALVES].ravel(), shares / shares.sum()

    def _cut_off(self, loaded: Ints) -> csr_array:
        """[spot, spot] puts the mean over a disc in place of the values around each `singular` spot."""
        if (known := self._cuts.get(key := np.unique(loaded).tobytes())) is not None:
            return known
        grid, spots, count = self._shells.grid, np.flatnonzero(self.singular(loaded)), len(self.node)
        radii = grid.surfaces.averaging[grid.plate[self._shells.rows[self.corner[spots] // 4]]] / 2
        which, near = pairs_within(grid.points[self.node], grid.points[self.node[spots]], radii)
        region = components(count, self.cells[:, [0, 1, 0, 2, 0, 3]].reshape(-1, 2))
        source, entries = np.arange(count), [(np.arange(count), np.arange(count), np.ones(count))]
        for i, spot in enumerate(spots.tolist()):
            source[own := near[(which == i) & (region[near] == region[spot])]] = count + i
            bounds = self._touching.indptr
            rows = np.concatenate([self._touching.indices[bounds[s] : bounds[s + 1]] for s in own])
            around, shares = self._over_disc(spot, np.unique(rows), radii[i])
            entries.append((np.full(len(around), count + i), around, shares))
        row, column, share = map(np.concatenate, zip(*entries, strict=True))
        return self._cuts.setdefault(key, csr_array((share, (row, column)))[source])

    def forces(self, means: Floats, loaded: Ints) -> Floats:
        """[spot, 8] from the [shell, 8] means. `loaded` are the nodes that have loads of their own."""
        out, means = np.zeros((len(self.node), 8)), means[self._shells.rows]
        for forces, sources, weights in self._terms:
            out[:, forces] += weights @ means[:, sources]
        return np.asarray(self._cut_off(loaded) @ out)

    def transposed(self, weights: Floats, loaded: Ints) -> Floats:
        """The [shell, 8] weights of the means that give what these [spot, 8] weights of the `forces` do."""
        out, weights = np.zeros((len(self._shells.area), 8)), self._cut_off(loaded).T @ weights
        for forces, sources, term in self._terms:
            out[self._shells.rows, sources] += term.T @ weights[:, forces]
        return out


def _has_steps(thickness: float | tuple[tuple[float, float], ...]) -> bool:
    return isinstance(thickness, tuple) and len({at for at, _ in thickness}) < len(thickness)

"""What a cut square to a beam goes through: the beam, its width of slab, and any other beams in that."""

from typing import NamedTuple

import numpy as np

from intrados.elements.shell.shells import Shells
from intrados.errors import ModelError, wrong_input
from intrados.fem.results.shell_cuts import (
    Crossing,
    axial_stiffness,
    cut_line,
    distances,
    is_beyond,
    products,
    twist_at_corners,
)
from intrados.fem.structure.topology import Topology
from intrados.geometry.plates.grid import side_numbers
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints, keys, snap, unit
from intrados.numerics.sparsity import components

Width = tuple[float, float]
_ALONGSIDE = np.cos(np.radians(20))
_FLAT = np.cos(np.radians(45))  # between the normal of a slab and the local z of its beam
_SAME_Y = 1e-6  # of the structure's size


class Beams(NamedTuple):
    """Places on segments."""

    segment: Ints
    member: Ints
    t: Floats
    after: Bools
    share: Floats  # of its forces that count; negative if the member runs against the plane's normal


class CompositeSection(NamedTuple):
    """The first of the `beams` is the one that was asked for."""

    beams: Beams
    axes: Floats  # [3, 3] of that beam, as rows
    centroid: Floats  # [3] from that of the beam
    rows: Ints  # the shells that count
    of_nodes: Floats  # [row, 4] the weights of the forces of the nodes on each
    of_loads: Floats  # [row, 4, 4] from the loads on its corners to those that count
    of_twist: Floats  # [row, side, 3] the weights of Mxx, Myy and Mxy, as forces along its normal
    beside: Ints  # the shells that the beam is joined to there
    at_beam: Floats  # [beside, 4] the shares of their corners at the beam


def crossed_seams(topology: Topology, origin: Floats, normal: Floats, after: bool) -> tuple[Beams, Floats]:
    """The beams in plates that cross a plane, and the points at which the lines through their nodes do."""
    (joined, ends), skeleton = topology.seams, topology.skeleton
    distance = distances(skeleton.points, origin, normal, topology.size)[ends]
    beyond = is_beyond(distance, after)
    segment = np.flatnonzero(joined & (beyond[:, 0] != beyond[:, 1]))
    (first, last), forwards = distance[segment].T, beyond[segment, 1]
    shares = np.column_stack([last, -first]) / (last - first)[:, None]
    t, member = snap((shares * skeleton.segments.span[segment]).sum(axis=1)), skeleton.segments.member
    beams = Beams(segment, member[segment], t, forwards == after, np.where(forwards, 1.0, -1.0))
    return beams, np.einsum("bn,bni->bi", shares, skeleton.points[ends[segment]])


def beam_stiffness(topology: Topology, beams: Beams) -> Floats:
    """EA, which is taken as zero for a rigid member."""
    compliance = topology.members.compliance_at(beams.member, beams.t[:, None])[:, 0, 0]
    return np.asarray(np.divide(1.0, compliance, out=np.zeros(len(compliance)), where=compliance > 0))


def _joins(topology: Topology, shells: Shells, segments: Ints) -> Bools:
    """[segment, seam] whether each of the grid's seams lies on each segment."""
    labels = [len(topology.skeleton.points), 1]
    seams = np.sort(topology.skeleton.alias[shells.grid.on_beams]) @ labels
    return np.asarray((np.sort(topology.seams[1][segments]) @ labels)[:, None] == seams)


def _refusal(topology: Topology, member: int, t: float, cause: str) -> ModelError:
    at = topology.members.curve(member).fraction(np.array(t))
    return wrong_input(f"member {shown(topology.members.names[member])} at {at:.4g} {cause}")


def _limits(y: Floats, alongside: Bools, edges: Floats, width: Width | None, gap: float) -> Floats:
    """The least and greatest local y of the cut. It is infinite where that reaches the slab's `edges`."""
    if width is None:
        right, left = y[alongside & (y < -gap)], y[alongside & (y > gap)]
        return np.array([right.max(initial=-np.inf) / 2, left.min(initial=np.inf) / 2])
    limits, signs = np.array([-width[1], width[0]]), np.array([-1, 1])
    return np.where(signs * (limits - edges) >= -gap, signs * np.inf, limits)


def _inside(shells: Shells, rows: Ints, y: Floats, limits: Floats) -> Floats:
    """The share of each shell's area that lies between the limits."""
    reach = np.abs(y).max() + 1.0
    low, high, whole = (
        products(shells, rows, y - limit).sum(axis=(1, 2)) for limit in (*limits.clip(-reach, reach), -reach)
    )
    return np.asarray((low - high) / whole)


def _mean(groups: Ints, weighted: Floats, weights: Floats) -> Floats:
    """For each entry, that of its group."""
    total, whole = (np.bincount(groups.ravel(), one.ravel())[groups] for one in (weighted, weights))
    return np.asarray(total / whole)


def _node_weights(shells: Shells, crossing: Crossing, inside: Floats, on_beams: Floats) -> Floats:
    """The forces of the nodes beyond the plane count, and add up to statics.

    What the slab outside the width puts on the slab inside it comes in a step at each node. That is spread
    as the node's shape function is, alike for the cuts on both sides. `on_beams` has the share of the beam at
    each node, and NaN where there is none.
    """
    nodes, areas = shells.grid.nodes[crossing.rows], crossing.whole.sum(axis=2)
    at_node = np.where(
        np.isnan(on_beams[nodes]), _mean(nodes, inside[:, None] * areas, areas), on_beams[nodes]
    )
    spread = _mean(nodes, crossing.part.sum(axis=2), areas) - crossing.beyond
    return np.asarray(inside[:, None] * crossing.beyond + spread * (inside[:, None] - at_node))


def _twist_weights(shells: Shells, crossing: Crossing, inside: Floats) -> Floats:
    """Takes out the forces that stand for the twisting moment along the limits, as they are no shear."""
    nodes = shells.grid.nodes[crossing.rows]
    beyond = _mean(nodes, crossing.part.sum(axis=2), crossing.whole.sum(axis=2))
    side, own = side_numbers(nodes), inside[:, None].repeat(4, axis=1)
    weights = (own - _mean(side, own, np.ones(own.shape))) * (np.roll(beyond, -1, axis=1) - beyond)
    return np.asarray(weights[..., None] * twist_at_corners(shells, crossing.rows))


class _Cutter:
    """Works on the beam's axes, from the point where the line through its nodes meets the plane."""

    def __init__(self, topology: Topology, shells: Shells, own: Beams, axes: Floats, beside: Ints) -> None:
        self.topology, self.shells, self.own, self.axes, self.beside = topology, shells, own, axes, beside
        grid, self.after = shells.grid, bool(own.after[0])
        self.origin = topology.members.curve(int(own.member[0])).point(own.t)[0]
        self.x = distances(grid.points, self.origin, axes[0], topology.size)[grid.nodes]
        self.y = ((grid.points - self.origin) @ axes[1])[grid.nodes]
        self.beyond = is_beyond(self.x, self.after)
        self.crossed = shells.standing & self.beyond.any(axis=1) & ~self.beyond.all(axis=1)
        self.flat = shells.standing & (np.abs(shells.arrays.axes[:, 2] @ axes[2]) > _FLAT)

    def refusal(self, cause: str) -> ModelError:
        return _refusal(self.topology, int(self.own.member[0]), float(self.own.t[0]), cause)

    def line(self, rows: Ints, values: Floats) -> Floats:
        return cut_line(self.x[rows], self.beyond[rows], values)

    def touching(self, rows: Ints) -> Bools:
        nodes = self.shells.grid.nodes
        return np.asarray(np.isin(nodes, nodes[rows]).any(axis=1))

    def run(self) -> Ints:
        """The shells that the plane crosses, as far as the slab goes without a gap."""
        if not (self.flat & self.crossed)[self.beside].all():
            mend = "A composite cut needs a slab that lies along the beam's local y"
            raise self.refusal(f"is joined to a plate that is nearer to its local z. {mend}")
        nodes, rows = self.shells.grid.nodes, np.flatnonzero(self.crossed & self.flat)
        root = components(len(self.shells.grid.points), nodes[rows][:, [0, 1, 0, 2, 0, 3]].reshape(-1, 2))
        return rows[np.isin(root[nodes[rows, 0]], root[nodes[self.beside, 0]])]

    def beams(self, run: Ints, edges: Floats, width: Width | None) -> tuple[Beams, Floats]:
        """Those that cross the run, with its own first, and the limits. One on a limit counts by half."""
        topology, gap = self.topology, _SAME_Y * self.topology.size
        found, points = crossed_seams(topology, self.origin, self.axes[0], self.after)
        y = (points - self.origin) @ self.axes[1]
        others = _joins(topology, self.shells, found.segment)[:, np.isin(self.shells.grid.seams.row, run)]
        others = others.any(axis=1) & (found.segment != self.own.segment[0])
        chords = np.diff(topology.skeleton.points[topology.seams[1][found.segment]], axis=1)[:, 0]
        limits = _limits(y, others & (np.abs(unit(chords) @ self.axes[0]) > _ALONGSIDE), edges, width, gap)
        depth = np.minimum(y - limits[0], limits[1] - y)
        found = found._replace(share=found.share * np.where(depth > gap, 1.0, 0.5 * (depth >= -gap)))
        return Beams(*(np.append(a, b[others]) for a, b in zip(self.own, found, strict=True))), limits

    def refuse_walls(self, run: Ints, limits: Floats) -> None:
        walls = np.flatnonzero(self.crossed & ~self.flat & self.touching(run))
        y = self.line(walls, self.y[walls, :, None])[..., 0]
        if len(walls := walls[(y.max(axis=1) >= limits[0]) & (y.min(axis=1) <= limits[1])]):
            name = shown(self.shells.grid.surfaces.names[self.shells.grid.plate[walls[0]]])
            cause = (
                f"has plate {name} at an angle to its width of slab, and a composite cut cannot count that"
            )
            raise self.refusal(f"{cause}; give a `width` that stops short of it")

    def centroid(self, beams: Beams, run: Ints, limits: Floats) -> Floats:
        """Of the beams and the slab, from that of the first beam. It counts the whole width."""
        shells, members = self.shells, self.topology.members
        middle = shells.grid.points[shells.grid.nodes[run]] + shells.arms[run, None]
        ends = self.line(run, np.dstack([middle, self.y[run]]))
        first, span = ends[:, :1], np.diff(ends, axis=1)
        kept = (ends[..., 3:].clip(*limits) - first[..., 3:]) / np.where(span[..., 3:], span[..., 3:], 1.0)
        ends = (first + kept.clip(0, 1) * span)[..., :3]
        slab = axial_stiffness(shells, run, self.axes[0]) * np.linalg.norm(ends[:, 1] - ends[:, 0], axis=1)
        axis = members.axis(beams.member, beams.t[:, None])
        own = beam_stiffness(self.topology, beams) * np.abs(beams.share)
        own *= np.abs(axis.axes[:, 0, 0] @ self.axes[0]) > _ALONGSIDE
        points = np.concatenate([members.start[beams.member] + axis.point[:, 0], ends.mean(axis=1)])
        weights = np.append(own, slab)
        return np.asarray(weights @ (points - points[0]) / (weights.sum() or 1.0))

    def at_beam(self) -> Floats:
        ends = self.line(
            self.beside, np.dstack([np.tile(np.eye(4), (len(self.beside), 1, 1)), self.y[self.beside]])
        )
        return np.asarray(ends[np.arange(len(ends)), np.abs(ends[..., 4]).argmin(axis=1), :4])

    def section(self, width: Width | None) -> CompositeSection:
        topology, shells, run = self.topology, self.shells, self.run()
        y = self.line(run, self.y[run, :, None])
        beams, limits = self.beams(run, np.array([y.min(), y.max()]), width)
        self.refuse_walls(run, limits)
        rows = np.flatnonzero(self.flat & self.touching(run))
        crossing = Crossing.of(shells, rows, self.x[rows], self.after)
        inside = _inside(shells, rows, self.y[rows], limits)
        on_beams = np.full(len(topology.skeleton.points), np.nan)
        on_beams[topology.seams[1][beams.segment[::-1]]] = np.abs(beams.share[::-1, None])
        on_beams[shells.connections.nodes[:, 1]] = on_beams[shells.connections.nodes[:, 0]]
        inside[self.crossed[rows] & ~np.isin(rows, run)] = 0.0
        of_nodes = _node_weights(shells, crossing, inside, on_beams)
        of_loads = inside[:, None, None] * crossing.load_shares - of_nodes[..., None] * np.eye(4)
        centroid, counted = (
            self.centroid(beams, run, limits),
            Beams(*(one[beams.share != 0] for one in beams)),
        )
        weights = of_nodes, of_loads, _twist_weights(shells, crossing, inside)
        return CompositeSection(counted, self.axes, centroid, rows, *weights, self.beside, self.at_beam())


def _section(topology: Topology, member: int, t: float, after: bool, width: Width | None) -> CompositeSection:
    members, shells, segments = topology.members, topology.layout.shells, topology.skeleton.segments
    place = keys(np.array([member]), np.array([t]))
    near = np.flatnonzero(np.abs(segments.starts - place) < 1e-9)
    place = segments.starts[near[:1]] if len(near) else place
    sides = members.inner_side(place, after)
    segment = segments.starts.searchsorted(place, "right" if sides[0] else "left") - 1
    own = Beams(segment, np.array([member]), place.imag, sides, np.ones(1))
    if not shells or not (seams := _joins(topology, shells, segment)[0]).any():
        mend = "Name a beam that lies in a slab, or ask for N, Vz or My"
        raise _refusal(topology, member, t, f"is joined to no plate, so it has no composite section. {mend}")
    beside, axes = shells.grid.seams.row[seams], members.axis(own.member, own.t[:, None]).axes[0, 0]
    if len(beside := beside[shells.standing[beside]]):
        return _Cutter(topology, shells, own, axes, beside).section(width)
    none = np.empty((0, 4))
    weights = none, np.empty((0, 4, 4)), np.empty((0, 4, 3))
    return CompositeSection(own, axes, np.zeros(3), beside, *weights, beside, none)


def composite_section(
    topology: Topology, member: int, t: float, after: bool, width: Width | None = None
) -> CompositeSection:
    """At a stage before the slab stands, it is the beam alone."""
    if (key := (CompositeSection, member, t, after, width)) not in topology.kept:
        topology.kept[key] = _section(topology, member, t, after, width)
    found: CompositeSection = topology.kept[key]
    return found

"""The spans of a lane, which the highway codes speak of and a model does not name.

Main spans end at the piers, which are found from the supports in plan. A deck may have shorter spans of its
own, between the posts, hangers or floor beams over which it is continuous.
"""

from dataclasses import replace
from functools import cached_property

import numpy as np

from intrados.analyses.traffic.functionals import PER_END
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.quantity import Sections, built_nodes
from intrados.analyses.traffic.roles import ALONG, SLOPING, sagging_weights
from intrados.fem.results.recovery import WIDTH
from intrados.fem.results.seams import passed
from intrados.fem.structure.plates import held_edges
from intrados.loads.lanes import AnyRoute, Route, Track
from intrados.loads.vehicles import length_in
from intrados.numerics.arrays import Bools, Floats, Ints, dot, norm

_ONE_PIER = 3.0  # metres: supports that are closer along the lane belong to one pier or abutment
_IN_LINE = 0.57  # offset over distance along the lane, above which supports are abreast: a skew of 60 degrees
_DECK = 0.99  # length in plan over true length: a line of members that is steeper is an arch, and no deck
_NO_MOMENT = 1e-6  # of the square of the longest span, under a load of 1 per length
_SAMPLES = 129  # along the lane
_AT_ONCE = 512  # supports, which bounds the memory


class Spans:
    """Stations are along the line of members that takes most of the lane's load, or along its middle."""

    def __init__(self, influences: InfluenceSolver, route: AnyRoute) -> None:
        self._influences, self._structure = influences, influences.structure
        self._track: Track | None = None
        if isinstance(route, Route):
            self._track = replace(max(route.tracks, key=lambda track: track.share), share=1.0)
            route = route._replace(tracks=[self._track])
        self._near = _ONE_PIER * length_in(self._structure.model.units, "m")
        self._stations = np.linspace(0, route.length, _SAMPLES)
        self._plan = route.points(self._stations)[:, :2]
        tangents = np.gradient(self._plan, axis=0)
        self._tangents = tangents / np.maximum(norm(tangents), 1e-300)[:, None]
        self.length = route.length

    def _beside(self, points: Floats) -> tuple[Floats, Floats, Floats]:
        """The station of each point, which may be past an end; its offset; and the lane's direction there."""
        plan, points = self._plan - self._plan[0], points[:, :2] - self._plan[0]
        nearest = (dot(plan, plan) - 2 * points @ plan.T).argmin(axis=1)
        step, tangent = points - plan[nearest], self._tangents[nearest]
        return self._stations[nearest] + dot(step, tangent), dot(step, tangent[:, ::-1] * [-1, 1]), tangent

    def station(self, points: Floats) -> Floats:
        return self._beside(points)[0]

    def direction(self, points: Floats) -> Floats:
        return self._beside(points)[2]

    def _along_sides(self) -> Ints:
        """The nodes of supported edges that run along the lane. They make no piers."""
        if not (shells := self._structure.layout.shells):
            return np.empty(0, dtype=np.int64)
        sides = np.concatenate([np.empty((0, 2), dtype=np.int64), *(one.sides for one in held_edges(shells))])
        along, across = (
            np.abs(np.diff(one.reshape(-1, 2)))[:, 0]
            for one in self._beside(shells.grid.points[sides.ravel()])[:2]
        )
        return np.asarray(sides[across < _IN_LINE * along].ravel())

    @cached_property
    def _supports(self) -> Floats:
        """[support, 2] station and offset of those that carry vertical load."""
        supports, skeleton = self._structure.supports, self._structure.skeleton
        holds = (supports.fixed | (supports.springs > 0))[:, :3]
        built = np.setdiff1d(built_nodes(self._structure), self._along_sides())
        nodes = np.intersect1d(np.flatnonzero(holds.any(axis=1)), built)
        upward = (holds[nodes] & (np.abs(supports.axes(nodes)[:, :3, 2]) > SLOPING)).any(axis=1)
        return np.column_stack(self._beside(skeleton.points[nodes[upward]])[:2])

    def _lead(self, first: Floats, second: Floats) -> Floats:
        """[first, second] 1 or -1 where the second support is a span ahead or behind, and 0 if abreast."""
        along, across = np.moveaxis(second - first[:, None], -1, 0)
        return np.asarray(
            np.sign(along) * (np.abs(along) > np.maximum(self._near, np.abs(across) / _IN_LINE))
        )

    @cached_property
    def _inner(self) -> Floats:
        """The supports that have a span on each side."""
        every, inner = self._supports, np.zeros(len(self._supports), dtype=bool)
        for i in range(0, len(every), _AT_ONCE):
            lead = self._lead(every[i : i + _AT_ONCE], every)
            inner[i : i + _AT_ONCE] = (lead > 0).any(axis=1) & (lead < 0).any(axis=1)
        return every[inner]

    @cached_property
    def in_slab(self) -> Ints:
        """The members that are joined to a plate, and run along the lane."""
        joined = np.unique(self._structure.skeleton.segments.member[self._structure.seams[0]])
        return np.asarray(
            joined[(self.alignment >= ALONG)[joined] & self._structure.members.flexural[joined]]
        )

    def _under_slab(self) -> tuple[Sections, Floats]:
        """As `_joints`, for the line of those that is nearest to a lane on plates."""
        members, segments = self._structure.members, self._structure.skeleton.segments
        if not len(own := np.flatnonzero(np.isin(segments.member, self.in_slab))):
            return Sections(own, np.empty(0), own > 0), np.empty(0)
        plain = np.isin(np.column_stack([own - 1, own]), passed(self._structure, own[:0]))
        member, t = segments.member[own].repeat(2), segments.span[own].ravel()
        ends = Sections(member, t, np.tile([True, False], len(own))).some(~plain.ravel())
        stations, offsets, _ = self._beside(
            members.start[ends.member] + members.axis(ends.member, ends.t[:, None]).point[:, 0]
        )
        offsets, pairs = offsets.reshape(-1, 2).mean(axis=1), np.arange(len(stations)).reshape(-1, 2)
        pairs = pairs[np.abs(offsets - offsets[np.abs(offsets).argmin()]) < self._near / 30]
        pairs = np.take_along_axis(pairs, stations[pairs].argsort(axis=1), axis=1)
        order = pairs[stations[pairs[:, 0]].argsort()].ravel()
        return ends.some(order), stations[order]

    @cached_property
    def _joints(self) -> tuple[Sections, Floats]:
        """The two ends of each stretch between the lane's joints, in order along it, and their stations."""
        segments, track = self._structure.skeleton.segments, self._track
        if track is None:
            return self._under_slab()
        parts = []
        for i, member in enumerate(track.member.tolist()):
            t = segments.span[slice(*np.searchsorted(segments.member, [member, member + 1]))].ravel()
            part = np.full(len(t), member), t, np.arange(len(t)) % 2 == 0, track.station(i, t)
            parts.append([column[:: 1 if track.forwards[i] else -1] for column in part])
        *sections, stations = map(np.concatenate, zip(*parts, strict=True))
        return Sections(*sections), stations

    def _edges(self, stations: Floats) -> Floats:
        inside = stations[np.abs(stations / self.length - 0.5) < 0.5 - 1e-6]
        return np.concatenate([[0.0], np.unique(inside), [self.length]])

    @cached_property
    def main(self) -> Floats:
        """The ends of the main spans. A pier is at the joint that is nearest to its nearest support."""
        left, piers = self._inner[np.abs(self._inner[:, 1]).argsort()], []
        joints = self._joints[1] if self._track else left[:, 0]
        while len(left):
            piers.append(joints[np.abs(joints - left[0, 0]).argmin()])
            left = left[self._lead(left[:1], left)[0] != 0]
        return self._edges(np.array(piers))

    @property
    def no_moment(self) -> float:
        """A moment under a load of 1 per length that is only rounding."""
        return _NO_MOMENT * float(np.diff(self.main).max()) ** 2

    @cached_property
    def is_deck(self) -> bool:
        if self._track is None:
            return True
        member = self._track.member
        return bool(
            self.length >= _DECK * self._structure.members.distance(member, np.ones((len(member), 1))).sum()
        )

    @cached_property
    def deck(self) -> Floats:
        """The ends of the deck's own spans: piers, and joints that under uniform load hog and hold it up."""
        sections, stations = self._joints
        if len(stations) <= 2 or not self.is_deck:
            return self.main
        weights = np.zeros((2, len(stations), PER_END))
        weights[0], weights[1, :, WIDTH + 2] = sagging_weights(self._structure.members, sections), 1.0
        found = self._influences.under_uniform_load(weights, sections)
        moment, lift = found[:, 1:-1].reshape(2, -1, 2)  # on each side of each joint
        held = stations[1:-1:2][(moment.min(axis=1) < -self.no_moment) & (lift.min(axis=1) > 0)]
        apart = np.abs(self.main[:, None] - held).min(axis=1, initial=np.inf) > self._near
        return self._edges(np.concatenate([held, self.main[apart]]))

    def at_pier(self, points: Floats) -> Bools:
        if not len(self._inner):
            return np.zeros(len(points), dtype=bool)
        piers, stations = np.sort(self._inner[:, 0]), self.station(points)
        return np.searchsorted(piers, stations + self._near) > np.searchsorted(piers, stations - self._near)

    def overhangs(self, stations: Floats) -> Bools:
        """Whether each is beyond the outermost supports, on a cantilever."""
        supports, rounding = self._supports[:, 0], 1e-9 * self.length
        first, last = supports.min(initial=np.inf), supports.max(initial=-np.inf)
        return np.asarray((stations < first - rounding) | (stations > last + rounding))

    @cached_property
    def alignment(self) -> Floats:
        """[member] the cosine of its angle to the lane in plan; 1 for a vertical one."""
        members = self._structure.members
        chord, tangent = members.chord[:, :2], self._beside(members.start + members.chord / 2)[2]
        length = norm(chord)
        return np.divide(np.abs(dot(chord, tangent)), length, out=np.ones(len(chord)), where=length > 0)

    @cached_property
    def floor_beams(self) -> Bools:
        """[member] those that lie across the lane."""
        members = self._structure.members
        level = np.abs(members.chord[:, 2]) < SLOPING * norm(members.chord)
        return np.asarray(level & (self.alignment < ALONG) & ~members.axial_only)

    def in_piers(self, posts: Bools) -> Bools:
        """[member] the columns, bearings and cap beams of the piers."""
        members = self._structure.members
        there = self.at_pier(members.start) | self.at_pier(members.start + members.chord)
        return np.asarray(there & (posts | members.discrete | self.floor_beams))

"""Lanes: where a load at each station, a distance in plan from the lane's start, stands on the members."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

import numpy as np

from intrados.elements.layout import Layout
from intrados.elements.members import Members
from intrados.errors import Fault, ModelError, Place
from intrados.geometry.quadrature import PLACES, WEIGHTS
from intrados.loads.curved_lines import runs_forwards, side_by_side
from intrados.model import AnyLane, AnyLoad, At, Lane, LineLoad, Model, Offset, PointLoad
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints, norm, snap, unit

if TYPE_CHECKING:
    from intrados.loads.slab_lanes import SlabRoute

AnyRoute: TypeAlias = "Route | SlabRoute"
_TOUCHING = 1e-6  # of the structure's size


class _Plan(NamedTuple):
    """Distance in plan along one member; on a curved deck, along the lane beside it."""

    members: Members
    member: int
    t: Floats
    distance: Floats
    stretch: Floats | None = None  # between each two `t`, the lane's length over the member's

    def _stretch(self, i: Ints) -> Floats | float:
        return 1.0 if self.stretch is None else self.stretch[i]

    def at(self, t: Floats) -> Floats:
        i = np.searchsorted(self.t[1:-1], t)
        along = _plan_length(self.members, self.member, self.t[i], t)
        return np.asarray(self.distance[i] + along * self._stretch(i))

    def mean_stretch(self, t: Floats) -> float:
        """Between two places."""
        if self.stretch is None:
            return 1.0
        return float(np.diff(self.at(t))[0] / np.diff(_plan(self.members, self.member).at(t))[0])

    def where(self, distance: Floats) -> Floats:
        if self.member not in self.members.curves:
            return np.asarray(distance / self.distance[-1]).clip(0, 1)
        distance = distance.clip(0, self.distance[-1])
        t = np.interp(distance, self.distance, self.t)
        i = np.searchsorted(self.t[1:-1], t)
        low, high = self.t[i], self.t[i + 1]
        # Newton's method, or bisection where an upright tangent would throw it out.
        for _ in range(50):
            miss = self.at(t) - distance
            done = np.abs(miss) <= 1e-14 * self.distance[-1]
            if done.all():
                break
            low, high = np.where(miss < 0, t, low), np.where(miss > 0, t, high)
            step = t - miss / (
                _plan_speed(self.members, self.member, t[:, None])[:, 0] * self._stretch(i) + 1e-100
            )
            t = np.where(done, t, np.where((step > low) & (step < high), step, (low + high) / 2))
        return np.asarray(t)


def _plan_speed(members: Members, member: int, t: Floats) -> Floats:
    axis = members.axis(np.full(len(t), member), t)
    return np.asarray(axis.speed * norm(axis.axes[..., 0, :2]))


def _plan_length(members: Members, member: int, low: Floats, high: Floats) -> Floats:
    if member not in members.curves:
        return np.asarray((high - low) * np.hypot(*members.chord[member, :2]))
    speed = _plan_speed(members, member, low[:, None] + np.outer(high - low, PLACES))
    return np.asarray(speed @ WEIGHTS * (high - low))


def _plan(members: Members, member: int) -> _Plan:
    curve = members.curves.get(member)
    t = np.union1d(curve.breaks, np.linspace(0, 1, 129)) if curve else np.array([0.0, 1.0])
    return _Plan(members, member, t, np.cumsum(np.append(0.0, _plan_length(members, member, t[:-1], t[1:]))))


@dataclass(frozen=True)
class Track:
    """Members end to end, which take `share` of the lane's load."""

    plans: list[_Plan]
    forwards: Bools
    starts: Floats  # the station of each member, and the lane's length
    share: float
    offset: Floats  # [member of the track, 2] of the load, on local axes

    @property
    def member(self) -> Ints:
        return np.array([plan.member for plan in self.plans])

    def station(self, i: int, t: Floats) -> Floats:
        """The stations of places on the track's member i."""
        along = self.plans[i].at(t)
        return np.asarray(self.starts[i] + along if self.forwards[i] else self.starts[i + 1] - along)

    def _parameter(self, i: int, stations: Floats) -> Floats:
        along = stations - self.starts[i] if self.forwards[i] else self.starts[i + 1] - stations
        return self.plans[i].where(along)

    def locate(self, stations: Floats, later: bool = False) -> tuple[Ints, Floats]:
        """The track's member at each station, and the place on it. At a joint, the earlier or `later`."""
        beside = stations + (1e-12 if later else -1e-12) * self.starts[-1]
        which, t = np.searchsorted(self.starts[1:-1], beside), np.empty(len(stations))
        for i in np.unique(which).tolist():
            t[which == i] = self._parameter(i, stations[which == i])
        return which, snap(t)

    def loads(self, axles: list[tuple[float, float]], stretches: Floats, uniform: float) -> list[AnyLoad]:
        """Axles as (station, weight), and `uniform` on each [from, to], as the loads of an ordinary case."""
        out: list[AnyLoad] = []
        for station, weight in axles:
            (i,), t = self.locate(np.array([station]))
            name, (at,), offset = self._placed(i, t)
            out.append(PointLoad(member=name, at=at, fz=-self.share * weight, offset=offset))
        for i in range(len(self.plans)):
            for stretch in stretches.clip(*self.starts[i : i + 2]):
                t = np.sort(self._parameter(i, stretch))
                if t[1] - t[0] > 1e-10:
                    name, (low, high), offset = self._placed(i, t)
                    force = self.share * uniform * self.plans[i].mean_stretch(t)
                    load = LineLoad(member=name, fz=-force, per="projection", offset=offset)
                    out.append(replace(load, from_=low, to=high))
        return out

    def _placed(self, i: int, t: Floats) -> tuple[str, list[At], Offset | None]:
        members, member = self.plans[i][:2]
        (y, z), distances = self.offset[i].tolist(), members.curve(member).distance(t).tolist()
        return members.names[member], [At(s=s) for s in distances], Offset(y=y, z=z) if y or z else None


class Route(NamedTuple):
    tracks: list[Track]  # all the lane's lines, also those with no share
    length: float
    place: Place

    @property
    def loaded(self) -> list[Track]:
        return [track for track in self.tracks if abs(track.share) > 1e-12]

    def points(self, stations: Floats) -> Floats:
        """[station, 3] where the load acts."""
        out = np.zeros((len(stations), 3))
        for track in self.tracks:
            (which, t), members = track.locate(stations), track.plans[0].members
            axis = members.axis(track.member[which], t[:, None])
            beside = (track.offset[which, None] @ axis.axes[:, 0, 1:])[:, 0]
            out += track.share * (members.start[track.member[which]] + axis.point[:, 0] + beside)
        return out


def _chain(layout: Layout, line: list[int], place: Place) -> tuple[list[_Plan], Bools, Floats]:
    members, gap = layout.members, _TOUCHING * layout.size
    ends, forwards = layout.points[layout.ends[line]], np.ones(len(line), dtype=bool)
    if len(line) > 1:
        forwards[0] = norm(ends[1] - ends[0, 1]).min() <= norm(ends[1] - ends[0, 0]).min()
    for i in range(1, len(line)):
        relative = norm(ends[i] - ends[i - 1, int(forwards[i - 1])])
        forwards[i] = relative[0] <= relative[1]
        if relative.min() > gap:
            before, after = (shown(members.names[m]) for m in line[i - 1 : i + 1])
            cause = f"there is a gap of {relative.min():.4g} between member {before} and member {after}"
            raise ModelError([Fault(place, f"{cause}; list the members end to end, with none left out")])
    plans = [_plan(members, m) for m in line]
    for plan in plans:
        name = shown(members.names[plan.member])
        if members.given[plan.member].sag:
            cause = f"cable {name} sags, so it takes no point load"
            raise ModelError([Fault(place, f"{cause}; run the lane on the members of a deck")])
        if plan.distance[-1] <= gap:
            raise ModelError([Fault(place, f"member {name} is vertical; leave it out")])
    return plans, forwards, np.cumsum([0.0, *(plan.distance[-1] for plan in plans)])


def _lines(layout: Layout, chosen: list[int], place: Place) -> tuple[list[tuple[float, list[int]]], bool]:
    """The members sorted into lines along X, each with its Y; and whether they are curved instead."""
    members, member, gap = layout.members, np.array(chosen), _TOUCHING * layout.size
    t = np.tile([0.0, 0.3, 1.0], (len(member), 1))
    points = members.start[member, None] + members.axis(member, t).point
    for m in member[(np.ptp(points[..., 1], axis=1) > gap) | (np.ptp(points[..., 0], axis=1) <= gap)][:1]:
        if lines := side_by_side(layout, chosen, gap):
            return lines, True
        cause = (
            f"member {shown(members.names[m])} does not run along X at one Y, nor round a curve with the rest"
        )
        raise ModelError([Fault(place, f"{cause}; list only stringers, upright ribs or the like")])
    y = points[:, 0, 1]
    order = np.argsort(y)
    rows = np.split(order, np.flatnonzero(np.diff(y[order]) > gap) + 1)
    return [(float(y[one[0]]), member[one[np.argsort(points[one, 1, 0])]].tolist()) for one in rows], False


def _levers(lines: Floats, wheels: Floats) -> Floats:
    """Each line's share. Beyond the outer ones the deck is a cantilever, and lifts the next."""
    shares = np.zeros(len(lines))
    i = np.searchsorted(lines[1:-1], wheels)
    far = (wheels - lines[i]) / (lines[i + 1] - lines[i])
    np.add.at(shares, i, 1 - far)
    np.add.at(shares, i + 1, far)
    return shares / len(wheels)


def _beside(
    model: Model, layout: Layout, line: list[int], forwards: Bools | None, arm: float, place: Place
) -> Floats:
    """[member, 2] a level arm on local axes: along Y, or to the left of a curve that runs `forwards`."""
    members, member = layout.members, np.array(line)
    if abs(arm) <= _TOUCHING * layout.size:
        return np.zeros((len(line), 2))
    if model.plane or members.axial_only[member].any():
        what = "a plane model" if model.plane else "a truss"
        cause = f"it lies {arm:g} beside the only line of members, and {what} takes no torque"
        raise ModelError([Fault((*place, "y"), f"{cause}; give the members as a plain list")])
    axes = members.start_axes(member)
    if forwards is None:
        return np.asarray(arm * axes[:, 1:, 1])
    left = np.where(forwards, arm, -arm)[:, None] * unit(axes[:, 0, 1::-1] * [-1, 1])
    return np.asarray(np.einsum("mij,mj->mi", axes[:, 1:, :2], left))


def _abreast(layout: Layout, track: Track, aside: float) -> Track:
    """With the stations of a lane that lies so far to the left. Two members share a kink equally."""
    headings = []
    for plan, forwards in zip(track.plans, track.forwards, strict=True):
        ahead = layout.members.axis(np.array([plan.member]), plan.t[None]).axes[0, :, 0] * (
            1 if forwards else -1
        )
        headings.append(np.arctan2(ahead[:, 1], ahead[:, 0])[:: 1 if forwards else -1])
    headings = np.split(np.unwrap(np.concatenate(headings)), np.cumsum([len(one) for one in headings])[:-1])
    kinks = np.array([0.0, *(after[0] - before[-1] for before, after in pairwise(headings)), 0.0])
    plans = []
    for i, (plan, forwards) in enumerate(zip(track.plans, track.forwards, strict=True)):
        lengths, turns = np.diff(plan.distance), np.diff(headings[i])[:: 1 if forwards else -1]
        stretch = 1 - aside * (turns / lengths + kinks[i : i + 2].mean() / plan.distance[-1])
        plans.append(plan._replace(distance=np.append(0.0, (lengths * stretch).cumsum()), stretch=stretch))
    return replace(track, plans=plans, starts=np.cumsum([0.0, *(plan.distance[-1] for plan in plans)]))


def _of_one_length(tracks: list[Track], place: Place) -> list[Track]:
    """That which the lever rule gives. Lines of straight members miss it a little, by their last kinks."""
    if any(plan.stretch is not None and plan.stretch.min() <= 0 for one in tracks for plan in one.plans):
        raise ModelError(
            [Fault((*place, "y"), "is past the centre of the curve; measure it from the deck's middle")]
        )
    if len(tracks) == 1:
        return tracks
    own = [sum(_plan(*plan[:2]).distance[-1] for plan in track.plans) for track in tracks]
    scales = np.dot([track.share for track in tracks], own) / np.array([track.starts[-1] for track in tracks])
    if np.ptp(scales) > 0.03:
        return tracks

    def scaled(plan: _Plan, scale: float) -> _Plan:
        return plan._replace(distance=scale * plan.distance, stretch=scale * np.asarray(plan.stretch))

    return [
        replace(track, plans=[scaled(plan, scale) for plan in track.plans], starts=scale * track.starts)
        for track, scale in zip(tracks, scales.tolist(), strict=True)
    ]


def route_of(model: Model, layout: Layout, lane: AnyLane, place: Place) -> Route:
    names = model.members_in(lane.members if isinstance(lane, Lane) else lane)
    members = layout.members
    # A spring or a sliver between nodes that touch is a joint of the lane, and the load passes over it.
    listed = np.array([members.index[name] for name in names], dtype=np.int64)
    chosen = listed[norm(members.chord[listed]) > _TOUCHING * layout.size].tolist()
    if springs := [members.names[m] for m in chosen if members.discrete[m]] if chosen else names:
        cause = f"no load can stand on the spring {shown(springs[0])}"
        mend = "list the members of the deck, with nodes that meet at a spring"
        raise ModelError([Fault(place, f"{cause}; {mend}")])
    if not isinstance(lane, Lane):
        track = Track(*_chain(layout, chosen, place), 1.0, np.zeros((len(chosen), 2)))
        return Route([track], float(track.starts[-1]), place)
    (lines, curved), wheels = _lines(layout, chosen, (*place, "members")), np.atleast_1d(lane.y)
    shares = _levers(np.array([y for y, _ in lines]), wheels) if len(lines) > 1 else np.ones(1)
    tracks = []
    for (y, line), share in zip(lines, shares.tolist(), strict=True):
        plans, forwards, starts = _chain(layout, line, (*place, "members"))
        if not curved or len(line) == 1:
            forwards[0] = runs_forwards(layout.members.chord[line[0]])
        aside = float(wheels.mean()) - y
        offset = _beside(model, layout, line, forwards if curved else None, aside * (len(lines) == 1), place)
        track = Track(plans, forwards, starts, share, offset)
        tracks.append(_abreast(layout, track, aside) if curved else track)
    tracks = _of_one_length(tracks, place) if curved else tracks
    lengths = [track.starts[-1] for track in tracks]
    if np.ptp(lengths) > _TOUCHING * layout.size:
        cause = f"its lines are from {min(lengths):g} to {max(lengths):g} long; give lines of one length"
        raise ModelError([Fault((*place, "members"), cause)])
    return Route(tracks, float(min(lengths)), place)

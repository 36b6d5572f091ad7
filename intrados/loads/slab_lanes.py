"""Lanes that stand on plates. Each wheel line, and the uniform load, runs along a strip of them.

A strip is cut square to the lane at two stations between each two sides of shells. A load of 1 on each cut
gives the strip's mean influence line, which is straight between those sides on a regular mesh. The line of a
wheel is the mean of that over the wheel's length.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array, hstack, vstack

from intrados.elements.layout import Layout
from intrados.elements.shell.shells import Shells
from intrados.errors import Place
from intrados.loads.guides import MOST_SKEW, guide_of, refusal
from intrados.loads.lanes import Track
from intrados.loads.patch_loads import Cover, as_point_loads, on_corners
from intrados.loads.plan_view import DENSE, PAIR, Centreline, PlanView
from intrados.loads.plates import rows_in
from intrados.loads.vehicles import Footprint, length_in
from intrados.model import AnyLoad, Lane, Model
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, Ints, dot, expand

_APART = 1e-6  # of the lane: the least distance between the sides of shells that are told apart
_JOINT = 1.0  # metres: a longer gap between plates is no expansion joint
# Across a strip, as shares of its width. The second and the fourth must be on the plates, which allows for a
# curved edge that is drawn as chords.
_TRACED = np.array([-0.4999, -0.48, 0.0, 0.48, 0.4999])


def distinct(stations: Floats, length: float) -> Floats:
    """In order, from 0 to `length`."""
    inner = np.sort(stations[np.abs(stations / length - 0.5) < 0.5 - _APART])
    return np.concatenate([[0.0], inner[np.diff(inner, prepend=-np.inf) > _APART * length], [length]])


def _joined(spans: Floats, gap: float) -> Floats:
    """[stretch, 2] the union of [span, 2]."""
    spans = spans[np.argsort(spans[:, 0])]
    reached = np.maximum.accumulate(spans[:, 1])
    new = np.append(True, spans[1:, 0] > reached[:-1] + gap)[: len(spans)]
    return np.column_stack([spans[new, 0], reached[np.roll(new, -1)]])


@dataclass(frozen=True, eq=False)
class Strip:
    """All of a wheel's load is on the plates if its centre is. Of a uniform load, only the part on them."""

    view: PlanView
    line: Centreline
    aside: float
    width: float
    is_wheel: bool
    edges: Floats  # of its pieces
    stretches: Floats  # [stretch, 2] where its middle is on the plates

    def cut(self, stations: Floats) -> tuple[Ints, Cover]:
        """Points across it at these stations, each with the number of its station, under a load of 1."""
        across = self.aside + self.width * np.linspace(-0.5, 0.5, 5)
        found = self.view.crossings(self.line.at(stations[:, None], across))
        which, widths = found.line.repeat(2), np.diff(found.span)
        aside = self.aside + self.width * ((found.span[:, :1] + PAIR * widths).ravel() - 0.5)
        weights = (widths / 2).repeat(2)
        if self.is_wheel:
            weights /= np.bincount(which, weights)[which]
        else:  # the pressure is uniform, and the outside of a bend is the longer
            weights *= 1 - aside * self.line.curvature(stations)[which]
        places = np.column_stack([stations[which], aside])
        return which, Cover(found.shell.repeat(2), self.view.shapes(found), places, weights)

    def _overlaps(self, spans: Floats) -> tuple[Ints, Ints, Floats]:
        """Each of the [span, 2] with each piece that it covers, and the stations of their common part."""
        first, last = np.searchsorted(self.edges[1:-1], spans).T
        which, step = expand(last - first + 1)
        piece = first[which] + step
        return which, piece, spans[which].clip(self.edges[piece, None], self.edges[piece + 1, None])

    def means(self, spans: Floats) -> csr_array:
        """[span, 2 x piece] the weights of the cuts that give the mean over each; zero if it is empty."""
        which, piece, parts = self._overlaps(spans)
        x = (parts.mean(axis=1) - self.edges[piece]) / np.diff(self.edges)[piece]
        far, lengths = (x - PAIR[0]) / (PAIR[1] - PAIR[0]), np.diff(spans)[which]
        weights = np.column_stack([1 - far, far]) * np.diff(parts) / np.where(lengths > 0, lengths, 1.0)
        places = which.repeat(2), (2 * piece[:, None] + [0, 1]).ravel()
        return csr_array((weights.ravel(), places), shape=(len(spans), 2 * len(self.edges) - 2))

    def contact(self, stations: Floats, length: float) -> Floats:
        """[station, 2] of a wheel so long. By an end it is shorter, so that its centre stays."""
        hair = 1e-9 * self.edges[-1]
        low, high = self.stretches[np.searchsorted(self.stretches[1:, 0], stations + hair)].T
        on, middle = (
            (stations > low - hair) & (stations < high + hair),
            stations.clip(low + hair, high - hair),
        )
        half = on * np.minimum(max(length / 2, hair), np.minimum(middle - low, high - middle))
        return np.column_stack([middle - half, middle + half])

    def cover(self, span: Floats, force: float) -> Cover:
        """Of a force that is spread evenly between two stations."""
        parts = self._overlaps(span[None])[2]
        which, cover = self.cut((parts[:, :1] + PAIR * np.diff(parts)).ravel())
        return cover._replace(forces=force * cover.forces * np.diff(parts)[which // 2, 0] / 2 / np.diff(span))


@dataclass(frozen=True, eq=False)
class SlabRoute:
    """As `Route`, but with no members. Its load cases are the cuts of its `strips`."""

    shells: Shells
    line: Centreline
    length: float
    place: Place
    wheels: list[Strip]
    band: Strip | None  # under the uniform load
    wheel_length: float
    skews: tuple[float, float]  # of its two ends, in degrees

    @property
    def tracks(self) -> list[Track]:
        return []

    loaded = tracks

    @property
    def strips(self) -> list[Strip]:
        return [*self.wheels, *([self.band] if self.band else [])]

    @cached_property
    def cases(self) -> csr_array:
        """[cut, 4 x shell] the downward forces on the corners."""
        parts = []
        for strip in self.strips:
            stations = (strip.edges[:-1, None] + PAIR * np.diff(strip.edges)[:, None]).ravel()
            which, cover = strip.cut(stations)
            places = which.repeat(4), (4 * cover.shell[:, None] + np.arange(4)).ravel()
            shape = len(stations), 4 * len(self.shells.area)
            parts.append(csr_array(((cover.shapes * cover.forces[:, None]).ravel(), places), shape=shape))
        return csr_array(vstack(parts))

    def axles(self, stations: Floats) -> csr_array:
        """[station, cut] the weights that give an axle of 1; with no wheels, a line across the band."""
        used = self.wheels or self.strips
        parts = [one.means(one.contact(stations, self.wheel_length)) / len(used) for one in used]
        parts += [csr_array((len(stations), 2 * len(one.edges) - 2)) for one in self.strips[len(used) :]]
        return csr_array(hstack(parts))

    @cached_property
    def breaks(self) -> Floats:
        """Between these, the line of an axle is a parabola, or as good as."""
        found, half = [self.strips[0].edges] * (not self.wheels), self.wheel_length / 2
        for strip in self.wheels:
            ends = strip.stretches.ravel()
            shortened = (strip.edges[:, None] + ends)[np.abs(strip.edges[:, None] - ends) < 2 * half] / 2
            found += [strip.edges - half, strip.edges + half, ends, shortened]
        return distinct(np.concatenate(found), self.length)

    def points(self, stations: Floats) -> Floats:
        """[station, 3] on the lane's middle, at the level of the plates' middle surface."""
        strip, shells = self.strips[0], self.shells
        sampled = np.unique(np.concatenate([np.linspace(low, high, 65) for low, high in strip.stretches]))
        which, cover = strip.cut(sampled)
        levels = shells.grid.points[shells.grid.nodes[cover.shell], 2] + shells.arms[cover.shell, 2:]
        used, which = np.unique(which, return_inverse=True)
        z = np.bincount(which, cover.forces * dot(cover.shapes, levels)) / np.bincount(which, cover.forces)
        return np.column_stack([self.line.at(stations), np.interp(stations, sampled[used], z)])

    def covers(
        self, axles: list[tuple[float, float]], stretches: Floats, uniform: float, knife_edges: bool
    ) -> Iterator[Cover]:
        """Of axles as (station, weight), and of `uniform` on each [from, to]. A knife edge spans the band."""
        under = [self.band] if knife_edges and self.band else self.wheels
        for strip, (station, weight) in ((strip, axle) for axle in axles for strip in under):
            if strip.is_wheel:
                (span,) = strip.contact(np.array([station]), self.wheel_length)
            else:
                span = (station + 1e-8 * self.length * np.array([-1, 1])).clip(0, self.length)
            if span[1] > span[0]:
                yield strip.cover(span, weight / len(under))
        for span in stretches if self.band else ():
            yield self.strips[-1].cover(span, uniform * (span[1] - span[0]))

    def on_shells(self, covers: list[Cover]) -> Floats:
        return on_corners(self.shells.grid, covers)

    def loads(self, covers: list[Cover]) -> list[AnyLoad]:
        """As the loads of an ordinary case."""
        return [load for cover in covers for load in as_point_loads(self.shells.grid, cover)]


class _Trace(NamedTuple):
    """Of one line along the lane."""

    sides: Floats  # the stations at which it passes from shell to shell
    stretches: Floats  # [stretch, 2] on the plates
    covered: float  # by shells that do not merely touch it


def _trace(view: PlanView, line: Centreline, aside: float, reach: float) -> _Trace:
    stations = line.station[0] - reach + (np.ptp(line.station) + 2 * reach) * DENSE
    stations = np.union1d(stations, line.station[:: max(len(line.station) // 256, 1)])
    found = view.crossings(line.at(stations, aside)[None])
    spans = np.interp(found.span, np.linspace(0, 1, len(stations)), stations)
    shell = np.unique(found.shell, return_inverse=True)[1]
    low, high = np.full((2, shell.max(initial=-1) + 1), [[np.inf], [-np.inf]])
    np.minimum.at(low, shell, spans[:, 0])
    np.maximum.at(high, shell, spans[:, 1])
    gap = _APART * np.ptp(line.station)
    return _Trace(np.append(low, high), _joined(spans, gap), float(np.diff(spans).sum()))


def _refuse_astray(
    traces: list[tuple[float, _Trace]], gap: float, y: tuple[float, float], place: Place
) -> None:
    """Each trace comes with its distance to the left of the lane's middle. `y` has the `Guide`'s scale."""
    mend = "move the lane, make it narrower, or give it `through` if the deck is curved or not along X"
    for aside, trace in traces:
        if not len(trace.stretches):
            raise refusal(place, f"its load at y = {y[0] + aside / y[1]:.4g} is beside the plates; {mend}")
    (first, middle), *_ = sorted(traces, key=lambda pair: abs(pair[0]))
    for aside, trace in traces:
        ends = trace.stretches.ravel()
        short = np.abs(ends[[0, -1]] - middle.stretches.ravel()[[0, -1]]).max()
        if np.diff(ends)[1::2].max(initial=0.0) > gap or short > MOST_SKEW * abs(aside - first) + gap / 100:
            cause = "leaves the plates on the way, or by an end that is skew by over 60 degrees"
            raise refusal(place, f"its load at y = {y[0] + aside / y[1]:.4g} {cause}; {mend}")
    if all(trace.covered > 1.01 * np.diff(trace.stretches).sum() for _, trace in traces):
        raise refusal(place, "its plates lie one above another; name only those that the traffic runs on")


def _refuse_unbuilt(shells: Shells, rows: Ints, place: Place) -> None:
    for p in shells.grid.plate[rows[~shells.standing[rows]]][:1]:
        cause = f"plate {shown(shells.grid.surfaces.names[p])} is not all there at that stage"
        raise refusal(place, f"{cause}; put traffic on a later stage, or name the plates that are")


def _skews(traces: list[tuple[float, _Trace]]) -> tuple[float, float]:
    (right, first), *_, (left, last) = sorted(traces, key=lambda pair: pair[0])
    lead = last.stretches.ravel()[[0, -1]] - first.stretches.ravel()[[0, -1]]
    start, end = np.degrees(np.arctan2(lead, left - right)).tolist()
    return start, end


def slab_route(model: Model, layout: Layout, lane: Lane, footprint: Footprint, place: Place) -> SlabRoute:
    """`footprint` is the vehicle's, which the lane's own keys replace."""
    assert layout.shells
    assert lane.plate
    shells, names, gap = layout.shells, model.plates_in([lane.plate]), _JOINT * length_in(model.units, "m")
    plates, rows = [shells.grid.surfaces.index[name] for name in names], rows_in(shells, names)
    if not len((view := PlanView(shells.grid, rows)).rows):
        raise refusal((*place, "plate"), f"{shown(lane.plate)} has no plate that a wheel could stand on")
    _refuse_unbuilt(shells, view.rows, (*place, "plate"))
    plates = np.compress(np.isin(plates, shells.grid.plate[view.rows]), plates).tolist()
    guide, reach, scale = guide_of(layout, lane, plates, gap, place)
    y, usual = float(np.mean(lane.y)), float(shells.grid.surfaces.averaging[plates].min())
    along, across = lane.wheel or footprint.wheel or (usual, usual)
    lines = scale * (np.array(lane.y) - y) if isinstance(lane.y, tuple) else np.array(footprint.lines)
    strips = [(float(aside), across, True) for aside in lines if footprint.lines]
    strips += [(0.0, width, False)] if (width := lane.width or footprint.width) else []
    line = guide.beside(scale * y)
    if (np.diff(line.station) <= 0).any():
        raise refusal((*place, "y"), "is past the centre of the curve; measure it from the deck's middle")
    asides = [(aside + width * _TRACED).tolist() for aside, width, _ in strips]
    traces = [[(one, _trace(view, line, one, reach)) for one in some] for some in asides]
    _refuse_astray(inner := [pair for some in traces for pair in some[1:4]], gap, (y, scale), place)
    own = [some[2:3] if strip[2] else some for strip, some in zip(strips, traces, strict=True)]
    ends = np.concatenate([trace.stretches.ravel() for some in own for _, trace in some])
    start, length = float(ends.min()), float(np.ptp(ends))
    line, made = line._replace(station=line.station - start), []
    for strip, some in zip(strips, traces, strict=True):
        edges = distinct(np.concatenate([trace.sides for _, trace in some[::2]]) - start, length)
        made.append(Strip(view, line, *strip, edges, (some[2][1].stretches - start).clip(0, length)))
    wheels, band = [one for one in made if one.is_wheel], None if made[-1].is_wheel else made[-1]
    return SlabRoute(shells, line, length, place, wheels, band, along if wheels else 0.0, _skews(inner))

"""The rules of the highway codes that depend on what is being found, and what an analysis leaves out."""

from collections.abc import Callable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from intrados.analyses.traffic import is_train, roles
from intrados.analyses.traffic.cubics import SpanPeaks, span_peaks
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.quantity import Quantity, Sections
from intrados.analyses.traffic.roles import Roles
from intrados.analyses.traffic.spans import Spans
from intrados.loads.pruning import rows_of
from intrados.loads.vehicles import length_in, traffic_of
from intrados.model import Moving
from intrados.model.wording import few
from intrados.numerics.arrays import Bools, Floats, norm

_PARALLEL = 0.98  # the cosine of an angle to the lane in plan, above which a bar is a chord and not bracing
_MOST_IMPACT = 0.3  # by the formula of the Standard Specifications
# What each code adds for impact, and the key that asks for it.
_IMPACT: dict[str | None, tuple[str, str]] = {
    "Standard Specifications": ("up to 30%", "impact_from_length = true"),
    "LRFD": ("33% to the axles", "impact = 0.33"),
}


class Provisions(NamedTuple):
    """What the code provides for each value in one lane. Arrays are [value, 2]: least, then greatest."""

    impact: Floats
    over_piers: Bools  # the loading for hogging over piers and for their forces applies
    second_ordinate: Floats  # the size of that under a second point load, or zero
    point_loads: Floats  # [value, 2, 2] the stations of both, where there is a second


def _of_each(flags: Bools, values: Roles) -> Bools:
    """[value] the flag of its member, if it is on one."""
    return np.asarray(np.append(flags, False)[values.member])


class CodeRules:
    """The traffic of one analysis, on one structure. It serves for every mesh of that structure."""

    def __init__(self, spec: Moving, influences: InfluenceSolver) -> None:
        self.spec, self._influences, self._structure = spec, influences, influences.structure
        self.traffic = traffic_of(spec.vehicle, self._structure.model.units)
        self._two_trucks = any(one.over_piers for one in self.traffic.ranks[0])
        self._second_load = any(one.second_load for one in self.traffic.ranks[0])
        self._by_spans = spec.impact_from_length and self.traffic.code == "Standard Specifications"
        self._all_alike = not (self._two_trucks or self._second_load or self._by_spans)

    @cached_property
    def _spans(self) -> list[Spans]:
        return [Spans(self._influences, route) for route in self._influences.routes]

    @cached_property
    def _in_lanes(self) -> Bools:
        """[member] those that the lanes stand on, or that run along them in their slab."""
        out = np.zeros(len(self._structure.members.names), dtype=bool)
        for spans, route in zip(self._spans, self._influences.routes, strict=True):
            out[np.concatenate([track.member for track in route.tracks] or [spans.in_slab])] = True
        return out

    @cached_property
    def _posts(self) -> Bools:
        return roles.hangers_and_posts(self._structure.members) & ~self._in_lanes

    @cached_property
    def _in_piers(self) -> list[Bools]:
        return [spans.in_piers(self._posts) for spans in self._spans]

    def roles_on_members(self, names: list[str], sections: Sections, sagging: Callable[[], Floats]) -> Roles:
        """Of each value in turn. `sagging` gives the moment at each section when all lanes are loaded."""
        if self._all_alike:
            return roles.no_roles(len(names) * len(sections.t))
        found = roles.on_members(self._structure, names, sections, self._posts)
        if not (self._two_trucks and found.hogging.any()):
            return found
        return found._replace(hogs_under_uniform=np.tile(sagging() < -self._spans[0].no_moment, len(names)))

    def roles_of(self, quantity: Quantity, sagging: Floats) -> Roles:
        if quantity.spot:
            found = roles.on_plate(self._structure, quantity, self._spans[0].direction)
            return found._replace(hogs_under_uniform=found.hogging[:, int(sagging[0] > 0)])
        if quantity.section is None:
            return roles.at_node(self._structure, quantity.name, quantity.node or "")
        if quantity.is_composite:
            sagging = sagging * roles.sagging_weights(self._structure.members, quantity.section)[:, 4]
        return self.roles_on_members([quantity.in_beam], quantity.section, lambda: sagging)

    def _of_piers(self, lane: int, values: Roles) -> Bools:
        """[value] the reactions of the inner piers, and the forces in them."""
        found, at_node = _of_each(self._in_piers[lane], values), values.member < 0
        found[at_node] = self._spans[lane].at_pier(values.point[at_node])
        return np.asarray(found & values.is_force)

    def provisions(
        self, lane: int, values: Roles, lines: Floats, breaks: Floats, adverse: Floats
    ) -> Provisions:
        """`adverse` has the [value, 2] lengths over which the values' `lines` are below zero and above it."""
        shape, lengths = adverse.shape, adverse.copy()
        over_piers, second, stations = np.zeros(shape, dtype=bool), np.zeros(shape), np.zeros((*shape, 2))
        if self._two_trucks:
            over_piers = values.hogging & values.hogs_under_uniform[:, None]
            over_piers |= self._of_piers(lane, values)[:, None]
        for rows, edges, of_deck in self._by_kind_of_span(lane, values):
            peaks, some = span_peaks(lines[rows], breaks, edges), rows_of(values, rows)
            if self._second_load and len(edges) > 2:
                best = np.argsort(-peaks.ordinate, axis=2, kind="stable")[..., :2]
                second[rows] = np.take_along_axis(peaks.ordinate, best, 2)[..., 1] * some.hogging
                stations[rows] = np.take_along_axis(peaks.station, best, 2)
            if self._by_spans:
                lengths[rows] = self._impact_lengths(lane, some, peaks, edges, of_deck)
        impact = np.full(shape, self.spec.impact or 0.0)
        if self.spec.impact_from_length:
            impact = np.minimum(
                50 / (lengths / length_in(self._structure.model.units, "ft") + 125), _MOST_IMPACT
            )
        return Provisions(impact, over_piers, second, stations)

    def heaviest(self, lines: Floats, breaks: Floats) -> Provisions:
        """Every provision at once, with the second point load on the first."""
        shape = len(lines), 2
        impact = np.full(shape, _MOST_IMPACT if self.spec.impact_from_length else self.spec.impact or 0.0)
        second = (
            span_peaks(lines, breaks, breaks[[0, -1]]).ordinate[..., 0] if self._second_load else 0 * impact
        )
        return Provisions(impact, np.full(shape, self._two_trucks), second, np.zeros((*shape, 2)))

    def _by_kind_of_span(self, lane: int, values: Roles) -> Iterator[tuple[Bools, Floats, bool]]:
        """The values whose rules need spans, the ends of those, and whether they are the deck's own."""
        moments = values.hogging.any(axis=1)
        if not (needed := (moments & self._second_load) | self._by_spans).any():
            return
        spans = self._spans[lane]
        of_deck = _of_each(self._in_lanes, values) & (moments | values.is_shear) & spans.is_deck
        if (rows := needed & of_deck).any():
            yield rows, spans.deck, True
        if (rows := needed & ~of_deck).any():
            yield rows, spans.main, False

    def _impact_lengths(
        self, lane: int, values: Roles, peaks: SpanPeaks, edges: Floats, of_deck: bool
    ) -> Floats:
        """[value, 2] the L of the impact formula, by article 3.8.2.2 of the Standard Specifications.

        Where that names no length, it is the loaded length in the span where a load does most harm.
        """
        spans, numbers = self._spans[lane], np.arange(len(edges) - 1)
        station, moments = spans.station(values.point), values.hogging.any(axis=1)
        on_arm = spans.overhangs(station) & (values.member >= 0)
        # A stretch between hangers or posts is no true span, so its loaded length is taken.
        whole = moments & ~on_arm & (of_deck and len(edges) == len(spans.main) > 2)
        lengths = np.where(whole[:, None, None], np.diff(edges), peaks.length)
        out = np.take_along_axis(lengths, peaks.ordinate.argmax(axis=2)[..., None], 2)[..., 0]
        if len(numbers) > 1:
            adjacent = np.abs(numbers - np.searchsorted(edges[1:-1], station)[:, None, None]) <= 1
            ordinates = peaks.ordinate * adjacent
            best = np.argsort(-ordinates, axis=2, kind="stable")[..., :2]
            both = np.take_along_axis(ordinates, best, 2).all(axis=2)
            total = np.take_along_axis(lengths, best, 2).sum(axis=2)
            carried = (self._of_piers(lane, values) & values.heavier_load & ~values.is_shear)[:, None]
            out = np.where(both & carried & (np.abs(best[..., 0] - best[..., 1]) == 1), total, out)
            out = np.where(both & values.hogging, total / 2, out)
        across = _of_each(spans.floor_beams, values) & values.is_force
        out[across] = norm(self._structure.members.chord[values.member[across]])[:, None]
        out[(on_arm & values.is_shear) | values.is_local] = 0.0  # which gives the greatest impact
        return np.asarray(out)

    def omissions(self) -> Iterator[str]:
        """Warnings of what the vehicle's code asks for, and the analysis leaves out."""
        spec, code = self.spec, self.traffic.code
        yield from self._impact_left_out()
        if code == "LRFD" and not spec.lanes and spec.factor is None:
            yield (
                "HL-93 on a plain `lane` has no multiple presence factor, though its code multiplies one "
                "loaded lane by 1.2; list the lane in `lanes`, or give a `factor` that allows for it"
            )
        if spec.vehicle == "LM1":
            lanes = f"{len(spec.lanes)} lanes" if len(spec.lanes) > 1 else "one lane"
            yield (
                f"LM1 stands on {lanes} of 3 m here, though its code also loads any further lanes, and puts "
                "2.5 kPa on the remaining area; if the carriageway is wider, list all its lanes, and add the "
                "remaining area in a `design`, as a moving analysis with a `uniform` load"
            )
        if spec.vehicle == "LM1" and not all(route.tracks for route in self._influences.routes):
            yield (
                "LM1's uniform load covers the whole width of a lane, on the lengths where that does harm. "
                "Its code also leaves off any part of the width that relieves, which adds to a value whose "
                "influence surface changes sign across the lane"
            )
        if (self._two_trucks or self._second_load) and (chords := self._chords()):
            yield (
                f"the code's second {'truck' if self._two_trucks else 'point load'} for hogging over piers "
                f"is applied to bending moments, and not to the axial force of member {few(chords)}; if that "
                "is a chord of a continuous truss, also run a vehicle with those axles written out"
            )

    def _impact_left_out(self) -> Iterator[str]:
        spec, code = self.spec, self.traffic.code
        if is_train(spec.vehicle) and spec.impact is None:
            yield (
                f"{spec.vehicle} stands still here, though its code asks for its dynamic effect; run a "
                "`history` analysis, or give an `impact`, which may be 0"
            )
        elif not spec.impact_from_length:
            if spec.impact is None and code in _IMPACT:
                share, key = _IMPACT[code]
                cause = f"{spec.vehicle} has no impact here, though its code adds {share}"
                yield f"{cause}; give `{key}`, or `impact = 0` if none is meant"
        elif code == "LRFD":
            cause = "`impact_from_length` gives less impact than the 33% that the code adds to HL-93's axles"
            yield f"{cause}; give `impact = 0.33` in its place"
        elif not self._by_spans and any(len(spans.deck) > 2 for spans in self._spans):
            yield (
                "for this vehicle, `impact_from_length` takes L as the adverse length in all spans together. "
                "The Standard Specifications take about one span, and so more impact; give `impact`, or name "
                "an H or HS vehicle with a `factor`"
            )

    def _chords(self) -> list[str]:
        """Bars that run along a lane of several spans, and so may carry the moment over a pier."""
        members = self._structure.members
        bars = members.axial_only & ~members.tension_only & ~self._posts
        if not bars.any() or len((spans := self._spans[0]).main) == 2:
            return []
        return [members.names[m] for m in np.flatnonzero(bars & (spans.alignment > _PARALLEL))]

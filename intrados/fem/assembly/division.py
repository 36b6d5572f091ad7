"""Where a mesh puts its nodes along the members."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from intrados.fem.structure.skeleton import Segments
from intrados.fem.structure.topology import Topology
from intrados.loads.table import Loads
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, expand, keys, snap

_MOST_ANGLE = np.radians(20)  # by which the axis changes direction within one element of the first mesh
_LEAST_GAP = 0.02  # of a segment: a load closer than this to a node gets none of its own


class Division(NamedTuple):
    """Pieces of the skeleton's segments, in order, each cut into equal elements."""

    segment: Ints
    span: Floats  # [piece, 2]
    parts: Ints
    automatic: Bools

    @classmethod
    def fixed(cls, segment: Ints, span: Floats) -> "Division":
        """One element for each piece, never to be refined."""
        return cls(segment, span, np.ones(len(span), dtype=np.int64), np.zeros(len(span), dtype=bool))

    def halved(self, times: Ints | int = 1) -> "Division":
        """With the elements of each automatic piece halved so many `times`."""
        return self._replace(parts=np.where(self.automatic, self.parts << times, self.parts))

    def cut(self, segments: Segments, cuts: Keys) -> "Division":
        """With further pieces that start at `cuts`, and no element longer than it was."""
        starts = keys(segments.member[self.segment], self.span[:, 0])
        segment, span = segments.pieces(lows := np.unique(np.concatenate([starts, cuts])))
        old = np.searchsorted(starts, lows, side="right") - 1
        fraction = np.diff(span)[:, 0] / np.diff(self.span)[old, 0]
        parts = np.ceil(self.parts[old] * fraction * (1 - 1e-9)).astype(np.int64)
        return Division(segment, span, parts, self.automatic[old])

    def at_least(self, parts: Floats) -> "Division":
        """With each piece's elements halved until there are at least `parts` of them."""
        doublings = np.ceil(np.log2((parts / self.parts).clip(1)))
        return self._replace(parts=self.parts * 2 ** doublings.astype(np.int64))

    def settled(self, topology: Topology) -> "Division":
        """No longer automatic where the elements are `stubby`, unless that is everywhere."""
        if not np.count_nonzero(self.automatic):
            return self
        span = self.span.copy()
        span[:, 1] = span[:, 0] + (span[:, 1] - span[:, 0]) / self.parts
        automatic = self.automatic & ~topology.stubby(topology.skeleton.segments.member[self.segment], span)
        return self._replace(automatic=automatic) if automatic.any() else self

    def with_elements(self, count: int, among: Bools | bool = True) -> "Division":
        """With the automatic elements `among` the pieces divided equally, until there are `count` of them."""
        own = self.automatic & among
        times = -(-count // max(int(self.parts[own].sum()), 1))
        return self._replace(parts=np.where(own, times * self.parts, self.parts))

    def elements(self) -> tuple[Ints, Floats]:
        """Each element's piece and span."""
        if self.parts.sum() == len(self.parts):
            return np.arange(len(self.parts)), snap(self.span)
        piece, step = expand(self.parts)
        fraction = (step[:, None] + np.array([0, 1])) / self.parts[piece, None]
        return piece, snap(self.span[piece, :1] * (1 - fraction) + self.span[piece, 1:] * fraction)


def as_given(topology: Topology) -> Division:
    """The `divisions` of the model; elsewhere one element between joints."""
    segments = topology.skeleton.segments
    asked = topology.members.divisions
    parts = np.maximum(asked[segments.member], 1)
    for member in ((np.bincount(segments.member) > 1) & (asked > 1)).nonzero()[0]:
        own = slice(*np.searchsorted(segments.member, [member, member + 1]))
        parts[own] = _share_out(asked[member], np.diff(segments.span[own])[:, 0])
    automatic = ((asked == 0) & (topology.members.flexural))[segments.member]
    if topology.layout.shells:  # the plate's mesh divides a beam that is joined to it
        parts, automatic = np.where(topology.seams[0], 1, parts), automatic & ~topology.seams[0]
    return Division(np.arange(len(parts)), segments.span, parts, automatic).settled(topology)


def _share_out(total: int, lengths: Floats) -> Ints:
    """At least one element for each length, and the rest so that the longest is as short as possible."""
    parts = np.maximum(np.floor((total - len(lengths)) * lengths), 1).astype(np.int64)
    for _ in range(total - parts.sum()):
        parts[np.argmax(lengths / parts)] += 1
    return parts


def first_guess(topology: Topology, loads: Iterable[Loads]) -> Division:
    """The coarsest mesh worth solving, with nodes where the loads or the sections change."""
    given, members = as_given(topology), topology.members
    if not np.count_nonzero(given.automatic):
        return given
    member = topology.skeleton.segments.member
    # With shear strain, which a taper may have too, 2 and 4 elements can give the same wrong buckling load.
    shears = members.compliance[:, 1] + members.compliance[:, 2] > 0
    shears[list(members.tapers)] = True
    least = 2 + shears[member]
    parts = np.where(given.automatic, least, given.parts)
    for m, curve in members.curves.items():
        own = np.flatnonzero((member == m) & given.automatic)
        parts[own] = np.maximum(least[own], np.ceil(np.diff(curve.turn(given.span[own]))[:, 0] / _MOST_ANGLE))
    tapers, starts = members.tapers.items(), topology.skeleton.segments.starts
    changes = [keys(m, snap(members.curve(m).at_distance(taper.stations))) for m, taper in tapers]
    cuts = _spaced(given, starts, np.concatenate([*changes, *(load.members.edges for load in loads)]))
    return given._replace(parts=parts).cut(topology.skeleton.segments, cuts)


def _spaced(given: Division, starts: Keys, cuts: Keys) -> Keys:
    """The cuts that are clear of the ends and of each other, by a rule that keeps a symmetric mesh so."""
    cuts = np.unique(cuts)
    segment = np.searchsorted(starts, cuts, side="right") - 1
    low, high = given.span[segment].T
    gap = _LEAST_GAP * (high - low) * (1 - 1e-6)
    clear = given.automatic[segment] & (cuts.imag - low > gap) & (high - cuts.imag > gap)
    cuts, gap = cuts[clear], gap[clear]
    crowded = np.zeros(len(cuts) + 1, dtype=bool)
    crowded[1:-1] = np.abs(np.diff(cuts)) <= gap[1:]
    return np.asarray(cuts[~crowded[1:] & ~crowded[:-1]])

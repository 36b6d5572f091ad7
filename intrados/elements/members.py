"""The geometry and sections of all members, as flat arrays, and their values at points along the axes."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from intrados.elements.arrays import Bools, Floats, Ints, Keys, cross, dot, keys, norm, snap
from intrados.elements.curves import Curve, Line
from intrados.elements.quadrature import PLACES, Samples
from intrados.sections.taper import Taper

BEAM, TRUSS, CABLE, RIGID = range(4)
KINDS = {"beam": BEAM, "truss": TRUSS, "cable": CABLE, "rigid": RIGID}
NO_KEYS = keys(np.empty(0), np.empty(0))


class Axis(NamedTuple):
    """Members' centroidal axes at some parameters: [row, point, ...]."""

    point: Floats  # from the member's first node
    axes: Floats  # local x, y, z as rows
    speed: Floats  # length per unit of the parameter


class Panels(NamedTuple):
    """Where the panels of some `Samples` lie. One of no length holds a point load."""

    member: Ints  # [panel]
    t: Floats  # [panel, point]


@dataclass(frozen=True)
class Members:
    """Positions along a member are its curve's parameter t; most members are straight and prismatic."""

    names: tuple[str, ...]
    kind: Ints
    start: Floats  # [member, 3]
    chord: Floats
    up: Floats
    across: Floats  # local y before `roll`
    roll: Floats  # radians
    offset: Floats  # [member, 2] of the centroid, along local y and z
    secant: Bools
    compliance: Floats  # [member, 6] of a prismatic member; zero for a rigid one
    weight: Floats
    curves: dict[int, Curve]
    tapers: dict[int, Taper]
    softening: Floats | None = field(default=None, kw_only=True)  # [member, 6] factors on the compliance
    # Of each member that is only partly built, the [stretch, 2] parameters of what stands.
    stretches: dict[int, Floats] = field(default_factory=dict, kw_only=True)

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.names)}

    @cached_property
    def bar(self) -> Bools:
        return np.asarray((self.kind == TRUSS) | (self.kind == CABLE))

    @cached_property
    def uniform(self) -> Bools:
        """Straight and prismatic."""
        out = np.ones(len(self.names), dtype=bool)
        out[[*self.curves, *self.tapers]] = False
        return out if self.softening is None else out & (self.softening == 1).all(axis=1)

    def curve(self, member: int) -> Curve:
        return self.curves.get(member) or Line(self.start[member], self.chord[member], self.up[member])

    @cached_property
    def breaks(self) -> Keys:
        """Edges that panels need in order to follow curves and tapers."""
        found = [keys(m, snap(curve.breaks)) for m, curve in self.curves.items()]
        found += [keys(m, snap(self.curve(m).at_distance(taper.breaks))) for m, taper in self.tapers.items()]
        return np.concatenate([NO_KEYS, *found])

    @cached_property
    def faces(self) -> tuple[Keys, Keys]:
        """Where the `stretches` begin, and where they end."""
        found = np.concatenate([NO_KEYS, *(keys(m, span).ravel() for m, span in self.stretches.items())])
        return found[::2], found[1::2]

    def inner_side(self, places: Keys, after: Bools) -> Bools:
        """`after`, but the side that there is where a member or a stretch of it ends."""
        if self.stretches:
            after = (after | np.isin(places, self.faces[0])) & ~np.isin(places, self.faces[1])
        return np.asarray((after | (places.imag == 0)) & (places.imag < 1))

    def _rows(self, member: Ints, special: dict[int, Curve] | dict[int, Taper]) -> list[tuple[int, Ints]]:
        """The rows that belong to each of the special members."""
        if not special:
            return []
        rows = np.flatnonzero(~self.uniform[member])
        rows = rows[np.argsort(member[rows], kind="stable")]
        found, first = np.unique(member[rows], return_index=True)
        groups = zip(found.tolist(), np.split(rows, first[1:]), strict=False)
        return [(m, group) for m, group in groups if m in special]

    def axis(self, member: Ints, t: Floats) -> Axis:
        """`t` is [row, point], with one member for each row."""
        chord = self.chord[member][:, None]
        point = t[..., None] * chord
        rate, bend = np.repeat(chord, t.shape[1], axis=1), np.zeros(point.shape)
        for m, rows in self._rows(member, self.curves):
            point[rows], rate[rows], bend[rows] = self.curves[m].shape(t[rows])
        speed = norm(rate)
        axes = np.empty((*t.shape, 3, 3))
        axes[..., 0, :] = tangent = rate / speed[..., None]
        axes[..., 1, :] = y = self.across[member][:, None]
        axes[..., 2, :] = z = cross(tangent, y)
        if self.roll.any():
            roll = self.roll[member][:, None, None]
            axes[..., 1, :] = np.cos(roll) * y + np.sin(roll) * z
            axes[..., 2, :] = np.cos(roll) * z - np.sin(roll) * y
        if self.offset.any():
            step = np.einsum("pk,pgki->pgi", self.offset[member], axes[..., 1:, :])
            point, speed = point + step, speed - dot(step, bend) / speed
        return Axis(point, axes, speed)

    def distance(self, member: Ints, t: Floats) -> Floats:
        """Length along the axis, before any offset."""
        out = t * norm(self.chord[member])[:, None]
        for m, rows in self._rows(member, self.curves):
            out[rows] = self.curves[m].distance(t[rows])
        return out

    def fraction(self, member: Ints, t: Floats) -> Floats:
        out = t.copy()
        for m, rows in self._rows(member, self.curves):
            out[rows] = self.curves[m].fraction(t[rows])
        return out

    def sections(self, member: Ints, t: Floats, tangent: Floats) -> tuple[Floats, Floats]:
        compliance = np.repeat(self.compliance[member][:, None], t.shape[1], axis=1)
        weight = np.repeat(self.weight[member][:, None], t.shape[1], axis=1)
        for m, rows in self._rows(member, self.tapers):
            compliance[rows], weight[rows] = self.tapers[m].evaluate(self.curve(m).distance(t[rows]))
        if self.softening is not None:
            compliance *= self.softening[member, None]
        if self.secant.any():
            level = norm(cross(tangent, self.up[member][:, None]))
            compliance[..., 4] *= np.where(self.secant[member][:, None], level, 1.0)
        return compliance, weight

    def sample(
        self, member: Ints, span: Floats, edges: Keys = NO_KEYS, points: Keys = NO_KEYS
    ) -> tuple[Samples, Panels]:
        """Sample the elements that cover each `span` of t, which are in order of member and of t.

        Panels end at `edges`, and there is one of no length at each of `points`.
        """
        edges, tips = np.concatenate([self.breaks, edges, points]), self.faces[1] if self.stretches else None
        element, low = _panel_starts(member, span, edges, points, tips)
        first = np.searchsorted(element, np.arange(len(member) + 1))
        high = np.append(low[1:], 0.0)
        high[first[1:] - 1] = span[:, 1]
        t = low[:, None] + (high - low)[:, None] * PLACES
        t[:, -1] = high
        owner = member[element]
        axis = self.axis(owner, t)
        start, end = axis.point[first[:-1], 0], axis.point[first[1:] - 1, -1]
        arm = axis.point - (start + end)[element, None] / 2
        length = axis.speed * (high - low)[:, None]
        sections = self.sections(owner, t, axis.axes[..., 0, :])
        return Samples(first, end - start, arm, axis.axes, length, *sections), Panels(owner, t)


def _panel_starts(
    member: Ints, span: Floats, edges: Keys, points: Keys, tips: Keys | None
) -> tuple[Ints, Floats]:
    """Each panel's element and first parameter. A point at the edge of two elements goes to the later."""
    if not len(edges):
        return np.arange(len(member)), span[:, 0]
    starts = keys(member, span[:, 0])

    def within(found: Keys, at_end: bool) -> Keys:
        element = np.searchsorted(starts, found, side="right") - 1
        inside = (found.imag < span[element, 1]) | (at_end & (span[element, 1] == 1.0))
        if at_end and tips is not None:
            inside |= (found.imag == span[element, 1]) & np.isin(found, tips)
        return found.compress((element >= 0) & (member[element] == found.real) & inside)

    lows = np.unique(np.concatenate([starts, within(edges, False)]))
    lows = np.sort(np.concatenate([lows, np.unique(within(points, True))]))
    return np.searchsorted(starts, lows, side="right") - 1, lows.imag.copy()

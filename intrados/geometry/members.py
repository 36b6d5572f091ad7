"""The axes of all members, as flat arrays, and their values at points along them."""

from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from intrados.geometry.curves import Curve, Line
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, cross, dot, keys, norm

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
class MemberAxes:
    """A position along a member is its curve's parameter t. Most members are straight."""

    names: tuple[str, ...]
    start: Floats  # [member, 3] the first node
    chord: Floats  # from the first node to the second
    along: Floats  # the chord again, or for a discrete member the unit vector of its local x
    up: Floats
    across: Floats  # local y before `roll`
    roll: Floats  # radians
    offset: Floats  # [member, 2] of the centroid, along local y and z
    curves: dict[int, Curve]
    # For each member that is only partly built, the [stretch, 2] parameters of the parts that stand.
    stretches: dict[int, Floats]

    @cached_property
    def index(self) -> dict[str, int]:
        return {name: i for i, name in enumerate(self.names)}

    def curve(self, member: int) -> Curve:
        chord = self.chord[member] if self.chord[member].any() else self.along[member]
        return self.curves.get(member) or Line(self.start[member], chord, self.up[member])

    @cached_property
    def faces(self) -> tuple[Keys, Keys]:
        """Where the `stretches` begin, and where they end."""
        found = np.concatenate([NO_KEYS, *(keys(m, span).ravel() for m, span in self.stretches.items())])
        return found[::2], found[1::2]

    def inner_side(self, places: Keys, after: Bools | bool) -> Bools:
        """`after`, changed to the inner side wherever a member or a stretch of it ends."""
        if self.stretches:
            after = (after | np.isin(places, self.faces[0])) & ~np.isin(places, self.faces[1])
        return np.asarray((after | (places.imag == 0)) & (places.imag < 1))

    def axis(self, member: Ints, t: Floats) -> Axis:
        """`t` is [row, point], with one member for each row."""
        point = t[..., None] * self.chord[member][:, None]
        rate, bend = np.repeat(self.along[member][:, None], t.shape[1], axis=1), np.zeros(point.shape)
        for m, rows in rows_by_member(member, self.curves):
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

    def start_axes(self, member: Ints) -> Floats:
        """[member, 3, 3] local x, y and z as rows, at the first node."""
        return self.axis(member, np.zeros((len(member), 1))).axes[:, 0]

    def distance(self, member: Ints, t: Floats) -> Floats:
        """Length along the axis, before any offset."""
        out = t * norm(self.chord[member])[:, None]
        for m, rows in rows_by_member(member, self.curves):
            out[rows] = self.curves[m].distance(t[rows])
        return out

    def fraction(self, member: Ints, t: Floats) -> Floats:
        out = t.copy()
        for m, rows in rows_by_member(member, self.curves):
            out[rows] = self.curves[m].fraction(t[rows])
        return out


def rows_by_member(member: Ints, chosen: Collection[int]) -> list[tuple[int, Ints]]:
    """Each of the `chosen` members that appears in `member`, with the rows at which it does."""
    if len(chosen) <= 4:  # quicker than sorting
        return [(m, rows) for m in sorted(chosen) if len(rows := (member == m).nonzero()[0])]
    wanted = np.zeros(max(*chosen, member.max(initial=0)) + 1, dtype=bool)
    wanted[list(chosen)] = True
    rows = np.flatnonzero(wanted[member])
    rows = rows[np.argsort(member[rows], kind="stable")]
    found, first = np.unique(member[rows], return_index=True)
    return list(zip(found.tolist(), np.split(rows, first[1:]), strict=False))

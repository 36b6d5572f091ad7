"""The axes of all members, as flat arrays, and their values at points along them."""

import math
from collections.abc import Collection
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from intrados.geometry.curves import Curve, Line
from intrados.numerics.arrays import Bools, Floats, Ints, Keys, keys, norm
from intrados.numerics.compiled import kernel
from intrados.numerics.vectors import cross, dot, head, magnitude, plus, put, scale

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

    @cached_property
    def curved(self) -> Bools:
        out = np.zeros(len(self.names), dtype=bool)
        out[list(self.curves)] = True
        return out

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
        member, t = np.ascontiguousarray(member, np.int64), np.ascontiguousarray(t, np.float64)
        out = Axis(np.empty((*t.shape, 3)), np.empty((*t.shape, 3, 3)), np.empty(t.shape))
        curved, shapes = np.zeros(len(member), dtype=bool), np.empty((3, *t.shape, 3))
        for m, rows in rows_by_member(member, self.curves):
            own = slice(rows[0], rows[-1] + 1) if rows[-1] - rows[0] < len(rows) else rows
            curved[own] = True
            shapes[0, own], shapes[1, own], shapes[2, own] = self.curves[m].shape(t[own])
        given = self.chord, self.along, self.across, self.roll, self.offset
        _set_axis(out, member, t, curved, shapes, *map(np.ascontiguousarray, given))
        return out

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


@kernel
def _set_axis(
    out: Axis,
    member: Ints,
    t: Floats,
    curved: Bools,
    shapes: Floats,
    chord: Floats,
    along: Floats,
    across: Floats,
    roll: Floats,
    offset: Floats,
) -> None:
    """`shapes` is [3, row, point, 3], and holds `Curve.shape` in the rows that are `curved`."""
    x = y = z = step = (0.0, 0.0, 0.0)
    speed = 0.0
    for row in range(len(member)):
        m = member[row]
        cosine, sine = (math.cos(roll[m]), math.sin(roll[m])) if roll[m] else (1.0, 0.0)
        for g in range(t.shape[1]):
            axes = out.axes[row, g]
            if curved[row] or g == 0:
                rate, side = head(shapes[1, row, g]) if curved[row] else head(along[m]), head(across[m])
                speed = magnitude(rate)
                x = rate[0] / speed, rate[1] / speed, rate[2] / speed
                normal = cross(x, side)
                y, z = plus(scale(cosine, side), sine, normal), plus(scale(cosine, normal), -sine, side)
                step = plus(scale(offset[m, 0], y), offset[m, 1], z)
                if curved[row]:
                    speed -= dot(step, head(shapes[2, row, g])) / speed
            point = head(shapes[0, row, g]) if curved[row] else scale(t[row, g], head(chord[m]))
            put(out.point[row, g], plus(point, 1.0, step))
            put(axes[0], x)
            put(axes[1], y)
            put(axes[2], z)
            out.speed[row, g] = speed


def rows_by_member(member: Ints, chosen: Collection[int]) -> list[tuple[int, Ints]]:
    """Each of the `chosen` members that appears in `member`, with the rows at which it does."""
    if len(chosen) <= 4:  # quicker than sorting
        return [(m, rows) for m in sorted(chosen) if len(rows := (member == m).nonzero()[0])]
    wanted = np.zeros(max(*chosen, member.max(initial=0)) + 1, dtype=bool)
    wanted[list(chosen)] = True
    rows = np.flatnonzero(wanted[member])
    rows = rows[np.argsort(member[rows], kind="stable")]
    found = member[rows]
    edges = [0, *((found[1:] != found[:-1]).nonzero()[0] + 1).tolist(), len(rows)]
    return [(int(found[low]), rows[low:high]) for low, high in pairwise(edges) if high > low]

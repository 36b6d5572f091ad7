"""Member loads at the points of panels."""

import math

import numpy as np

from intrados.elements.loading import Densities
from intrados.elements.members import Members
from intrados.geometry.members import Panels
from intrados.geometry.quadrature import POINTS, Samples, to_global
from intrados.loads.series import TERMS
from intrados.loads.table import FOLLOWER, LOCAL, PROJECTED, SHAPED, WEIGHT, MemberLoads
from intrados.numerics.arrays import Floats
from intrados.numerics.compiled import helper, kernel
from intrados.numerics.vectors import add_outer, head, plus, scale, store, tail


def densities(members: Members, loads: MemberLoads, samples: Samples, panels: Panels) -> Densities:
    shape, kinds = panels.t.shape, 0
    if len(loads.member):
        loads = MemberLoads._make(map(np.ascontiguousarray, loads))
        kinds, eccentric, varying = _survey(loads, panels)
    if not kinds:
        return Densities(np.empty((0, *shape, 6)), np.empty((0, *shape, 3, 3)))
    out = Densities(np.zeros((kinds, *shape, 6)), np.zeros((kinds * eccentric, *shape, 3, 3)))
    ends, along = loads.span, panels.t
    if varying:
        ends, along = members.fraction(loads.member, ends), members.fraction(panels.member, along)
    _add(out, loads, samples, panels, ends, along)
    return out


@helper
def _covered(loads: MemberLoads, n: int, panels: Panels) -> tuple[int, int]:
    """The range of the panels whose middles lie within the span of load n, ends included."""
    member, first, last = loads.member[n], 0, len(panels.member)
    if not last or not panels.member[0] <= member <= panels.member[last - 1]:
        return 0, 0
    while first < last:
        p = (first + last) // 2
        middle = (panels.t[p, 0] + panels.t[p, POINTS - 1]) / 2
        if panels.member[p] < member or (panels.member[p] == member and middle < loads.span[n, 0]):
            first = p + 1
        else:
            last = p
    while last < len(panels.member) and panels.member[last] == member:
        if (panels.t[last, 0] + panels.t[last, POINTS - 1]) / 2 > loads.span[n, 1]:
            break
        last += 1
    return first, last


@helper
def _varies(values: Floats) -> bool:
    return head(values[0]) != head(values[1]) or tail(values[0]) != tail(values[1])


@kernel
def _survey(loads: MemberLoads, panels: Panels) -> tuple[int, bool, bool]:
    """How many kinds of `Densities` these panels need; whether any load is on an arm; whether any varies."""
    kinds, eccentric, varying = 0, False, False
    for n in range(len(loads.member)):
        first, last = _covered(loads, n, panels)
        if first < last:
            kinds = max(kinds, 2 if loads.flags[n, FOLLOWER] else 1)
            eccentric = eccentric or loads.offset[n, 0] != 0 or loads.offset[n, 1] != 0
            varying = varying or _varies(loads.values[n])
    return kinds, eccentric, varying


@helper
def _legendre(series: Floats, x: float) -> float:
    total, before, term = series[0], 0.0, 1.0
    for k in range(1, TERMS):
        before, term = term, ((2 * k - 1) / k) * x * term - ((k - 1) / k) * before
        total += series[k] * term
    return float(total)


@kernel
def _add(
    out: Densities, loads: MemberLoads, samples: Samples, panels: Panels, ends: Floats, along: Floats
) -> None:
    """`ends` and `along` are the fractions of the chord at the loads' ends, and at the panels' points."""
    for n in range(len(loads.member)):
        first, last = _covered(loads, n, panels)
        flags, values, low, high = loads.flags[n], loads.values[n], loads.span[n, 0], loads.span[n, 1]
        kind, offset = 1 if flags[FOLLOWER] else 0, (0.0, loads.offset[n, 0], loads.offset[n, 1])
        varies = first < last and _varies(values)
        for p in range(first, last):
            # A point load acts only on a panel of no length, and a distributed load only on the others.
            if (panels.t[p, 0] == panels.t[p, POINTS - 1]) != (low == high):
                continue
            for g in range(POINTS):
                size, axes = 1.0 if low == high else samples.length[p, g], samples.axes[p, g]
                if flags[WEIGHT]:
                    size *= samples.weight[p, g]
                if flags[SHAPED]:
                    size *= _legendre(loads.series[n], 2 * (panels.t[p, g] - low) / (high - low) - 1)
                force, couple = scale(size, head(values[0])), scale(size, tail(values[0]))
                if varies:
                    size *= (along[p, g] - ends[n, 0]) / (ends[n, 1] - ends[n, 0])
                    force = plus(force, size, plus(head(values[1]), -1.0, head(values[0])))
                    couple = plus(couple, size, plus(tail(values[1]), -1.0, tail(values[0])))
                if flags[PROJECTED]:
                    x, y, z = axes[0, 0] * axes[0, 0], axes[0, 1] * axes[0, 1], axes[0, 2] * axes[0, 2]
                    seen = math.sqrt(y + z), math.sqrt(z + x), math.sqrt(x + y)
                    force = force[0] * seen[0], force[1] * seen[1], force[2] * seen[2]
                if flags[LOCAL]:
                    force, couple = to_global(axes, force), to_global(axes, couple)
                here = out.loads[kind, p, g]
                store(here, plus(head(here), 1.0, force), plus(tail(here), 1.0, couple))
                if offset[1] or offset[2]:
                    add_outer(out.levers[kind, p, g], 0, 0, 1.0, to_global(axes, offset), force)

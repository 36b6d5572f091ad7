"""Loads on elements: as densities at the points of panels, and as work on the degrees of freedom."""

from typing import NamedTuple

import numpy as np

from intrados.numerics.arrays import Floats
from intrados.numerics.compiled import helper
from intrados.numerics.packs import LANES
from intrados.numerics.vectors import Vec, head, plus, tail


def moment_of(lever: Floats) -> Floats:
    """The sum of a x p, from the sum of a p'."""
    return lever[..., [1, 2, 0], [2, 0, 1]] - lever[..., [2, 0, 1], [1, 2, 0]]


class Densities(NamedTuple):
    """Per whole panel, on global axes: [kind, panel, point, ...].

    The kinds are the loads that keep their direction, and then the followers. Those at the end that do not
    occur are left out.
    """

    loads: Floats  # [..., 6] force and couple
    levers: Floats  # [..., 3, 3] sum of a p', where a runs from the axis to where force p acts; or no kinds

    def on_axis(self) -> Floats:
        """[kind, panel, point, 6] force, and moment about the point of the axis."""
        if not len(self.levers):
            return self.loads
        return np.concatenate([self.loads[..., :3], self.loads[..., 3:] + moment_of(self.levers)], axis=-1)


@helper
def load_at(given: Densities, kind: int, p: int, g: int) -> tuple[Vec, Vec]:
    """One entry of `Densities.on_axis`."""
    force, moment = head(given.loads[kind, p, g]), tail(given.loads[kind, p, g])
    if len(given.levers):
        z = given.levers[kind, p, g]
        moment = plus(moment, 1.0, (z[1, 2] - z[2, 1], z[2, 0] - z[0, 2], z[0, 1] - z[1, 0]))
    return force, moment


class ElementLoads(NamedTuple):
    """The work of the loads on the local degrees of freedom. Every array is linear in the load.

    n counts the deformations: see `Elements.width`.
    """

    force: Floats  # [element, 3] resultant of the forces that keep their direction
    lever: Floats  # [element, 1 + n, 3, 3] sum of y p' over those: for y = arm, then each unit motion
    couple: Floats  # [element, 3] resultant of the moments that keep their axis
    couple_lever: Floats  # [element, n, 3, 3] sum of phi m' over those
    follower: Floats  # [element, 2, n] work of the loads that rotate with the element
    slope: Floats  # [element, 2, n, n] change of the local force with v
    lumped: Floats  # [element, 2, 3] on a bar: what each end takes
    neglected: Floats  # [element, 6] work on a neglected strain, of which the part REGULARISATION acts

    @property
    def unsymmetric(self) -> bool:
        """Whether there are followers or moments about a fixed axis, which have no potential."""
        return len(self.force) > 0 and bool(
            self.follower.any() or self.couple_lever.any() or self.couple.any()
        )


def unloaded(count: int, n: int = 6) -> ElementLoads:
    return _zeros(count, n) if count else _WITH_NO_ROWS[n]


def _zeros(count: int, n: int) -> ElementLoads:
    shapes = (3,), (1 + n, 3, 3), (3,), (n, 3, 3), (2, n), (2, n, n), (2, 3), (6,)
    return ElementLoads(*[np.zeros((count, *shape)) for shape in shapes])


_WITH_NO_ROWS = {n: _zeros(0, n) for n in range(6, LANES + 1)}


def lever_stiffness(lever: Floats) -> Floats:
    """The stiffness against rotation that forces give by acting at the ends of arms: see `Densities`."""
    trace = np.einsum("...ii->...", lever)[..., None, None]
    return np.asarray(trace * np.eye(3) - (lever + lever.swapaxes(-1, -2)) / 2)

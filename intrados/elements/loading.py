"""Loads on elements: as densities at the points of panels, and as work on the degrees of freedom."""

from typing import NamedTuple

import numpy as np

from intrados.numerics.arrays import Floats, cross


def moment_of(lever: Floats) -> Floats:
    """The sum of a x p, from the sum of a p'."""
    return lever[..., [1, 2, 0], [2, 0, 1]] - lever[..., [2, 0, 1], [1, 2, 0]]


class Density(NamedTuple):
    """Per whole panel, on global axes: [panel, point, ...]."""

    force: Floats
    couple: Floats
    lever: Floats  # [..., 3, 3] sum of a p', where a runs from the axis to where force p acts

    @property
    def moment(self) -> Floats:
        """About the point of the axis."""
        return self.couple + moment_of(self.lever)

    def wrench(self, arm: Floats) -> Floats:
        """Force, and moment about the point from which `arm` is measured."""
        return np.concatenate([self.force, self.moment + cross(arm, self.force)], axis=-1)


class Densities(NamedTuple):
    """The loads that keep their direction, then the followers: [2, panel, point, ...]."""

    loads: Floats  # force and couple
    levers: Floats

    def split(self) -> tuple[Density, Density]:
        dead, followers = (Density(a[..., :3], a[..., 3:], b) for a, b in zip(*self, strict=True))
        return dead, followers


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
    shapes = (3,), (1 + n, 3, 3), (3,), (n, 3, 3), (2, n), (2, n, n), (2, 3), (6,)
    return ElementLoads(*(np.zeros((count, *shape)) for shape in shapes))


def lever_stiffness(lever: Floats) -> Floats:
    """The stiffness against rotation that forces give by acting at the ends of arms: see `Density.lever`."""
    trace = np.einsum("...ii->...", lever)[..., None, None]
    return np.asarray(trace * np.eye(3) - (lever + lever.swapaxes(-1, -2)) / 2)

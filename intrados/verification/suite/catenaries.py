"""Irvine's equations of the elastic catenary, solved apart from the solver's element."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import brentq, root


class Catenary(NamedTuple):
    """`length` is unstressed and cold, and `weight` is per unit of it. Heat adds the free `strain`."""

    length: float
    weight: float
    stiffness: float  # EA
    strain: float = 0.0

    def reach(self, pull: float, lift: float) -> tuple[float, float]:
        """How far its end is from its start, across and down, if the start is held by these forces."""
        length, weight, stiffness, strain = self
        rest = lift - weight * length
        across = pull / weight * (math.asinh(lift / pull) - math.asinh(rest / pull))
        down = (math.hypot(pull, lift) - math.hypot(pull, rest)) / weight
        return (
            (1 + strain) * across + pull * length / stiffness,
            (1 + strain) * down + (lift + rest) * length / (2 * stiffness),
        )

    def forces(self, across: float, down: float) -> tuple[float, float]:
        """The inverse of `reach`. Each distance grows with its own force, so both roots can be bracketed."""
        most = 10 * self.stiffness

        def lift(pull: float) -> float:
            return float(brentq(lambda one: self.reach(pull, one)[1] - down, -most, most))

        least = 1e-6 * self.weight * self.length
        pull = float(brentq(lambda one: self.reach(one, lift(one))[0] - across, least, most / 10))
        return pull, lift(pull)


def _balanced(residual: Callable[[NDArray[np.float64]], list[float]]) -> tuple[float, float]:
    found = root(residual, [0.0, 0.0], tol=1e-10)
    return (float(found.x[0]), float(found.x[1])) if found.success else (math.nan, math.nan)


def loaded_joint(
    left: Catenary, right: Catenary, span: float, joint: tuple[float, float], load: float
) -> tuple[float, float, float]:
    """Two cables from level supports meet at `joint`, across and down. Its two movements, and the pull."""

    def residual(move: NDArray[np.float64]) -> list[float]:
        across, down = joint[0] + move[0], joint[1] + move[1]
        first, second = left.forces(across, down), right.forces(span - across, down)
        weight = left.weight * left.length + right.weight * right.length
        return [first[0] - second[0], first[1] + second[1] - weight - load]

    across, down = _balanced(residual)
    return across, down, left.forces(joint[0] + across, joint[1] + down)[0]


def square_net(inner: Catenary, outer: Catenary, grid: float, dip: float, load: float) -> tuple[float, float]:
    """How far each of four crossings moves outward along either axis, and down. They start `dip` low.

    By symmetry an inner cable stays level, and puts half its weight on each end.
    """

    def residual(move: NDArray[np.float64]) -> list[float]:
        along, aside = grid - move[0], move[0]
        across = math.hypot(along, aside)
        pull, lift = outer.forces(across, dip + move[1])
        weight = 2 * outer.weight * outer.length + inner.weight * inner.length
        return [
            pull * (along - aside) / across - inner.forces(grid + 2 * aside, 0)[0],
            2 * lift - weight - load,
        ]

    return _balanced(residual)

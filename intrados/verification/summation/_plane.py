"""Statics of a plane arch or frame, and the least-work sums that its methods share."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from intrados.verification._inputs import positive, require
from intrados.verification.summation._segments import (
    ROUNDING,
    Array,
    SegmentTable,
    angles,
    number,
    numbers,
    sizes,
    within,
)

# The share of a load that counts as passed by a section right under it.
_PASSED = {"before": 0.0, "mean": 0.5, "after": 1.0}


@dataclass(frozen=True, eq=False)
class PlaneForces:
    """The forces at the left support and the loads, from which statics gives those at any section.

    `H` acts inwards, `V_left` upwards, and a positive moment stretches the inner face.
    """

    H: float
    V_left: float
    M_left: float
    span: float
    end_height: float
    loads: Array
    earth: tuple[float, float]

    @property
    def V_right(self) -> float:
        return float(self.loads[:, 1].sum()) - self.V_left

    @property
    def M_right(self) -> float:
        return float(self.moment(x=self.span, y=self.end_height))

    def moment(self, *, x: ArrayLike, y: ArrayLike) -> Array:
        """The moment at points (x, y) of the axis."""
        x, y = self._points(x, y)
        weight, top = self.earth
        depth = max(top, 0.0)
        earth = weight * ((np.maximum(top - y, 0) ** 3 - depth**3) / 6 + depth**2 * y / 2)
        at, load = self.loads.T
        passed = np.maximum(x[..., None] - at, 0) @ load
        return np.asarray(self.M_left + self.V_left * x - self.H * y - passed - earth)

    def thrust(
        self,
        *,
        x: ArrayLike,
        y: ArrayLike,
        slope: ArrayLike,
        side: Literal["before", "mean", "after"] = "after",
    ) -> Array:
        """The compression along the axis at points (x, y). `side` matters right under a load."""
        require(side in _PASSED, "side", 'must be "before", "mean" or "after"')
        x, y = self._points(x, y)
        angle = angles(slope)
        require(angle.shape in ((), x.shape), "slope", "must be one number, or one for each x")
        weight, top = self.earth
        across = self.H + weight * (max(top, 0.0) ** 2 - np.maximum(top - y, 0) ** 2) / 2
        at, load = self.loads.T
        beyond = x[..., None] - at
        passed = np.where(np.abs(beyond) <= ROUNDING * self.span, _PASSED[side], beyond > 0) @ load
        return np.asarray(across * np.cos(angle) + (self.V_left - passed) * np.sin(angle))

    def _points(self, x: ArrayLike, y: ArrayLike) -> tuple[Array, Array]:
        along, up = numbers("x", x), numbers("y", y)
        require(along.shape == up.shape, "y", "must hold one number for each x")
        within("x", along, self.span)
        return along, up


def cantilever(axis: SegmentTable, loads: ArrayLike, earth: tuple[float, float] | None) -> PlaneForces:
    """The loads alone, with the left support taken away."""
    pairs = numbers("loads", loads)
    is_paired = pairs.size == 0 or pairs.shape[1:] == (2,)
    require(is_paired, "loads", "must be a list of pairs: (x, downward force)")
    pairs = pairs.reshape(-1, 2)
    within("loads", pairs[:, 0], axis.span)
    weight = top = 0.0
    if earth is not None:
        given = numbers("earth", earth)
        require(given.shape == (2,), "earth", "must be a pair: (pressure per depth, height of the surface)")
        weight, top = given.tolist()
        positive(earth=weight)
        require(top > min(0, axis.end_height), "earth", "has its surface below the supports; raise it")
    return PlaneForces(0.0, 0.0, 0.0, axis.span, axis.end_height, pairs, (weight, top))


def misfit(axis: SegmentTable, modulus: float | None, strain: float, spread: float) -> Array:
    """E times the misfit displacement that corresponds to each of (H, V_left, M_left)."""
    strain, spread = number("strain", strain), number("spread", spread)
    if modulus is None:
        require(strain == spread == 0, "modulus", "is needed with a strain or a spread")
        return np.zeros(3)
    positive(modulus=number("modulus", modulus))
    return np.array([modulus * (strain * axis.span - spread), modulus * strain * axis.end_height, 0])


def least_work(
    axis: SegmentTable,
    free: PlaneForces,
    redundants: Array,
    gaps: Array,
    area: ArrayLike | None,
    slope: ArrayLike | None,
) -> PlaneForces:
    """Add to `free` the amounts of the `redundants`, rows of (H, V_left, M_left), that close the gaps."""
    moments = redundants @ np.array([-axis.y, axis.x, np.ones_like(axis.x)])
    flexibility = (moments * axis.bending) @ moments.T
    movement = redundants @ gaps - (moments * axis.bending) @ free.moment(x=axis.x, y=axis.y)
    if area is None:
        require(slope is None, "slope", "serves only for rib shortening; give the area too, or leave it out")
    else:
        require(slope is not None, "slope", "is needed with an area, for rib shortening")
        assert slope is not None
        angle, axial = axis.slopes(slope), axis.ds / sizes("area", area, axis.x.size)
        thrusts = redundants[:, :2] @ np.array([np.cos(angle), np.sin(angle)])
        flexibility += (thrusts * axial) @ thrusts.T
        movement -= (thrusts * axial) @ free.thrust(x=axis.x, y=axis.y, slope=slope, side="mean")
    H, V, M = (np.linalg.solve(flexibility, movement) @ redundants).tolist()
    return replace(free, H=free.H + H, V_left=free.V_left + V, M_left=free.M_left + M)

"""The two-hinged skew frame, by Hodges's method (1944) as Chowdiah (1949) applies it."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from intrados.verification._inputs import positive, require
from intrados.verification.summation._segments import ROUNDING, Array, SegmentTable, number, segments, sizes
from intrados.verification.summation.two_hinged import two_hinged_frame

# Which of (R'z, Mx, My) at the origin are redundant.
_REDUNDANTS = {"held": [0, 1, 2], "rocking": [0, 2], "free": [0]}


@dataclass(frozen=True, eq=False)
class SkewForces:
    """Reactions at the origin, and moments at the segments. Y is up, and Z along the abutments."""

    Rx: float  # The thrust in the deck: under earth, the footing takes this less the earth's push.
    Ry: float
    Rz: float
    Rz_extra: float  # R'z = Rz - Rx tan(skew)
    Mx: float
    My: float
    My_far: float
    Mz: Array  # Sagging, about Z.
    Mv: Array  # Twisting, about the tangent as it appears on the XY plane.
    torque: Array  # Chowdiah's M_T = Mz tan(skew) cos(slope) - Mv


def skew_frame(
    *,
    x: ArrayLike,
    y: ArrayLike,
    ds: ArrayLike,
    inertia: ArrayLike,
    torsion_constant: ArrayLike,
    slope: ArrayLike,
    span: float,
    skew: float,
    footings: Literal["held", "rocking", "free"],
    loads: ArrayLike = (),
    earth: tuple[float, float] | None = None,
    modulus: float | None = None,
    shear_modulus: float | None = None,
    strain: float = 0.0,
    footing_moment: float = 0.0,
) -> SkewForces:
    """The thrust from bending alone, then the other reactions from torsion alone with that thrust held.

    The centre line is (x, y, x tan(skew)). The segments, `span` and actions are those of `two_hinged_frame`
    for its projection square to the abutments. A `strain` needs `modulus` and `shear_modulus`, and `earth`
    needs vertical legs.

    The footings turn freely about Z. Chowdiah's three assumptions are "held" about X and Y; "rocking", free
    about X too; and "free", in which the origin is also free about Y and the far footing takes the moment
    that equilibrium asks for. The last two may carry a known `footing_moment` Mx, such as that of wall
    friction. With them the held thrust is unsound for a strain: it can be double the true one, and reverse
    R'z.
    """
    axis = segments(x, y, ds, inertia, span, 0.0)
    angle, twisting = axis.slopes(slope), axis.ds / sizes("torsion_constant", torsion_constant, axis.x.size)
    _check(axis, skew, footings, footing_moment, legs=earth is not None)
    lean = math.tan(math.radians(skew))
    stretch = number("strain", strain) * (1 + lean**2)
    plane = two_hinged_frame(
        x=x, y=y, ds=ds, inertia=inertia, span=span, loads=loads, earth=earth, modulus=modulus, strain=stretch
    )
    require(shear_modulus is not None or strain == 0, "shear_modulus", "is needed with a strain")
    if shear_modulus is not None:
        positive(shear_modulus=number("shear_modulus", shear_modulus))
    Rx = plane.H + plane.earth[0] * plane.earth[1] ** 2 / 2
    simple = plane.moment(x=axis.x, y=np.zeros_like(axis.x))
    unbalanced = lean * np.cos(angle) * (simple - Rx * axis.y)
    gap = lean * (shear_modulus or 0.0) * strain * span
    unknown = _REDUNDANTS[footings]
    (extra, Mx, My), Mv = _torsion(axis, angle, twisting, unbalanced, gap, unknown, footing_moment)
    Mz = plane.moment(x=axis.x, y=axis.y)
    torque = lean * np.cos(angle) * Mz - Mv
    return SkewForces(Rx, plane.V_left, lean * Rx + extra, extra, Mx, My, -extra * span - My, Mz, Mv, torque)


def _check(axis: SegmentTable, skew: float, footings: str, footing_moment: float, *, legs: bool) -> None:
    require(abs(number("skew", skew)) < 90, "skew", "must lie between -90 and 90 degrees")
    require(footings in _REDUNDANTS, "footings", 'must be "held", "rocking" or "free"')
    known = number("footing_moment", footing_moment) == 0 or footings != "held"
    require(known, "footing_moment", 'is found, not given, when the footings are "held"; leave it out')
    upright = max(axis.x[0], axis.span - axis.x[-1]) <= ROUNDING * axis.span
    require(bool(upright) or not legs, "earth", "needs vertical legs in this method, at x = 0 and x = span")


def _torsion(
    axis: SegmentTable,
    angle: Array,
    twisting: Array,
    unbalanced: Array,
    gap: float,
    unknown: list[int],
    Mx: float,
) -> tuple[list[float], Array]:
    """(R'z, Mx, My) that make the energy of torsion stationary, and the twisting moments that follow."""
    cos, sin = np.cos(angle), np.sin(angle)
    arms = np.array([axis.x * sin - axis.y * cos, cos, sin])
    reactions = np.array([0.0, Mx, 0.0])
    scaled = arms[unknown] * np.sqrt(twisting)
    determined = np.linalg.matrix_rank(scaled) == len(unknown)
    require(determined, "slope", "leaves the torsion unsettled; use more segments")
    movement = np.array([gap, 0, 0]) - (arms * twisting) @ (unbalanced + reactions @ arms)
    reactions[unknown] = np.linalg.solve(scaled @ scaled.T, movement[unknown])
    return reactions.tolist(), unbalanced + reactions @ arms

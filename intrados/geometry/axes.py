"""From the `axis` of a member to its curve."""

import numpy as np

from intrados.errors import Fault, ModelError, wrong_input
from intrados.geometry.curves import Circle, Curve, Line, Parabola
from intrados.geometry.height_curves import Catenary, Heights, Piecewise, cubic_spline
from intrados.geometry.multicentred import Centred, solve_arcs
from intrados.model import AnyAxis, At, CatenaryAxis, CentredAxis, CircularAxis, SplineAxis
from intrados.model.checks.axes import check_axis
from intrados.numerics.arrays import Floats, cross, norm, unit

VERTICAL = 0.001  # radians
_SAME_PLACE = 1e-9  # of the chord


def make_curve(axis: AnyAxis | None, start: Floats, chord: Floats, up: Floats) -> Curve:
    """The curve from `start` to `start + chord`. For a funicular axis it is the first guess, a parabola.

    Raises ModelError, with places that start inside the axis's own table.
    """
    start, chord, up = np.asarray(start, float), np.asarray(chord, float), unit(np.asarray(up, float))
    if faults := list(check_axis((), axis)):
        raise ModelError(faults)
    if axis is None or getattr(axis, "rise", None) == 0:
        return Line(start, chord, up)
    if norm(cross(up, unit(chord))) < VERTICAL:
        cause = "its chord lies along `up`, so the curve has no plane"
        raise wrong_input(f"{cause}; give an `up` that points towards the rise")
    match axis:
        case CircularAxis():
            return Circle(start, chord, up, axis.rise)
        case CatenaryAxis() if axis.ratio != 1:
            return Catenary(start, chord, up, axis.rise, axis.ratio)
        case CentredAxis():
            return Centred(start, chord, up, *solve_arcs(axis, float(norm(chord)) / 2))
        case SplineAxis():
            heights = _spline_heights(axis, start, chord, up)
            return Piecewise(start, chord, up, heights) if heights.series.any() else Line(start, chord, up)
    return Parabola(start, chord, up, axis.rise)


def _spline_heights(axis: SplineAxis, start: Floats, chord: Floats, up: Floats) -> Heights:
    knots, heights = [0.0], [0.0]
    for i, (at, height) in enumerate(axis.points):
        if isinstance(at, At) and abs(chord[0]) <= _SAME_PLACE * norm(chord):
            cause = "the chord is square to X, so x cannot place a point; give a fraction of the chord"
            raise ModelError([Fault(("points", i, 0), cause)])
        t = float((at.x - start[0] - height * up[0]) / chord[0]) if isinstance(at, At) else at
        at_first_node = i == 0 and abs(t) <= _SAME_PLACE
        at_end = at_first_node or (i == len(axis.points) - 1 and abs(t - 1) <= _SAME_PLACE)
        if at_end and abs(height) > _SAME_PLACE * norm(chord):
            cause = "heights are measured from the chord, so at a node it is 0; mend it, or move the node"
            raise ModelError([Fault(("points", i, 1), cause)])
        if at_end:
            continue
        if not knots[-1] + _SAME_PLACE < t < 1 - _SAME_PLACE:
            remedy = "list the points in order, from the first node to the second"
            raise ModelError([Fault(("points", i, 0), f"it lies at {t:.6g} of the chord; {remedy}")])
        knots.append(t)
        heights.append(height)
    return cubic_spline(np.array([*knots, 1.0]), np.array([*heights, 0.0]))

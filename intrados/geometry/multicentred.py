"""Symmetric axes of tangent circular arcs: three-centred, five-centred, and so on."""

import math

import numpy as np

from intrados.errors import Fault, ModelError
from intrados.geometry.curves import PANEL_ANGLE, Curve, piece_of
from intrados.model import CentredAxis
from intrados.numerics.arrays import Floats, cross, unit

_ROUNDING = 1e-9


def _arc_chords(radii: Floats, first: Floats, last: Floats) -> Floats:
    """[..., 2] the chords of arcs between two slopes, along the member's chord and towards it."""
    middle = (first + last) / 2
    chord = 2 * radii * np.sin((last - first) / 2)
    return np.stack([chord * np.cos(middle), chord * np.sin(middle)], axis=-1)


class Centred(Curve):
    """`radii` run from the crown, and `angles` are the slopes at which they end. t follows arc length."""

    def __init__(self, start: Floats, chord: Floats, up: Floats, radii: Floats, angles: Floats) -> None:
        super().__init__(start, chord, up)
        self._plane = np.array([unit(chord), -unit(cross(chord, cross(up, chord)))])
        self._radii = np.concatenate([radii[:0:-1], radii])
        self._angles = np.concatenate([-angles[::-1], angles])
        lengths = np.append(0.0, np.cumsum(self._radii * np.diff(self._angles)))
        self._length, self._knots = lengths[-1], lengths / lengths[-1]
        steps = _arc_chords(self._radii, self._angles[:-1], self._angles[1:])
        self._starts = np.cumsum(steps, axis=0) - steps

    def shape(self, t: Floats) -> tuple[Floats, Floats, Floats]:
        arc = piece_of(self._knots, t)
        radius, first = self._radii[arc], self._angles[arc]
        angle = first + (t - self._knots[arc]) * self._length / radius
        tangent = np.stack([np.cos(angle), np.sin(angle)], axis=-1)
        inward = tangent[..., ::-1] * [-1, 1] / np.asarray(radius)[..., None]
        point = self._starts[arc] + _arc_chords(radius, first, angle)
        derivative = self._length * tangent @ self._plane
        return point @ self._plane, derivative, self._length**2 * inward @ self._plane

    def _panel_edges(self) -> Floats:
        counts = np.ceil(np.diff(self._angles) / PANEL_ANGLE).astype(int)
        parts = [np.linspace(self._knots[i], self._knots[i + 1], count + 1) for i, count in enumerate(counts)]
        return np.unique(np.concatenate(parts))


def _refusal(key: str, cause: str) -> ModelError:
    return ModelError([Fault((key,), cause)])


def _end_point(radii: list[float], angles: list[float]) -> tuple[float, float]:
    """The end of the last arc that has an angle, measured from the crown along the chord and towards it."""
    slopes = np.array([0.0, *angles])
    along, down = _arc_chords(np.array(radii[: len(angles)]), slopes[:-1], slopes[1:]).sum(axis=0)
    return float(along), float(down)


def _final_slope(radii: list[float], angles: list[float], half: float) -> float:
    """The slope of the last arc where it has covered half the span."""
    left, sine = half - _end_point(radii, angles)[0], math.sin(angles[-1])
    if left <= _ROUNDING * half:
        before = math.sin(angles[-2]) if len(angles) > 1 else 0.0
        most = sine + left / radii[-2]
        remedy = f"make the last angle less than {math.degrees(math.asin(max(most, 0))):.6g}"
        remedy = remedy if most > before else "make the radii or the angles smaller"
        raise _refusal("angles", f"the curve passes the nodes before its last arc begins; {remedy}")
    if sine + left / radii[-1] > 1 + _ROUNDING:
        remedy = f"make its radius {left / (1 - sine):.10g} or more"
        raise _refusal("radii", f"the last arc turns back before it reaches the nodes; {remedy}")
    return math.asin(min(sine + left / radii[-1], 1.0))


def _last_radius(radii: list[float], angles: list[float], half: float, rise: float) -> tuple[float, float]:
    """The radius and the final slope of the tangent arc that passes through the node."""
    along, down = _end_point(radii, angles)
    if along >= half:
        cause = f"the arcs given span {2 * along:.6g}, and the chord is only {2 * half:.6g}"
        raise _refusal("angles", f"{cause}; make the radii or the angles smaller")
    half_angle = math.atan2(rise - down, half - along) - angles[-1]
    if half_angle <= _ROUNDING:
        least = down + (half - along) * math.tan(angles[-1])
        remedy = f"make the rise more than {least:.10g}"
        raise _refusal("rise", f"the last arc would have to bend outwards; {remedy}")
    return math.hypot(half - along, rise - down) / (2 * math.sin(half_angle)), angles[-1] + 2 * half_angle


def _last_angle(radii: list[float], angles: list[float], half: float, rise: float) -> tuple[float, float]:
    """The slopes at which the last arc begins and ends, from the triangle of the node and two centres."""
    along, down = _end_point(radii, angles)
    (inner, outer), slope = radii[-2:], angles[-1] if angles else 0.0
    x, y = half - along + inner * math.sin(slope), down + inner * math.cos(slope) - rise
    apart, far = inner - outer, math.hypot(x, y)
    if apart * far and abs(cosine := (far**2 + apart**2 - outer**2) / (2 * far * apart)) < 1:
        first = math.atan2(x, y) % math.tau - math.acos(cosine)
        last = math.atan2(x - apart * math.sin(first), y - apart * math.cos(first)) % math.tau
        if slope < first < min(last, math.pi / 2) and last < math.pi:
            return first, last
    cause = "no angle lets the last two arcs meet and pass through the nodes"
    half_angle = math.atan2(rise - down, half - along) - slope
    if half_angle <= 0 or along >= half:
        raise _refusal("radii", f"{cause}; make the earlier radii or the angles smaller")
    single = math.hypot(half - along, rise - down) / (2 * math.sin(half_angle))
    remedy = f"one arc of radius {single:.10g} would, so put one well to each side of that"
    raise _refusal("radii", f"{cause}; {remedy}")


def solve_arcs(axis: CentredAxis, half: float) -> tuple[Floats, Floats]:
    """Every arc's radius and final slope, on a chord of twice `half`."""
    radii, angles = list(axis.radii), [math.radians(angle) for angle in axis.angles]
    if len(radii) == len(angles) + 1:
        angles.append(_final_slope(radii, angles, half))
        if axis.rise is not None:
            cause = f"the radii and angles already fix the rise, at {_end_point(radii, angles)[1]:.10g}"
            raise _refusal("rise", f"{cause}; leave out the rise, the last radius or the last angle")
    elif axis.rise is None:
        cause = "without it the curve is not fixed; add it, or give one angle fewer than there are radii"
        raise _refusal("rise", cause)
    elif len(radii) == len(angles):
        radius, angle = _last_radius(radii, angles, half, axis.rise)
        radii, angles = [*radii, radius], [*angles, angle]
    else:
        angles += _last_angle(radii, angles, half, axis.rise)
    return np.array(radii), np.array(angles)

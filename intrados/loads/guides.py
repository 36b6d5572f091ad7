"""The line in plan that a lane on plates follows."""

from typing import NamedTuple

import numpy as np

from intrados.elements.layout import Layout
from intrados.errors import Fault, ModelError, Place
from intrados.geometry.plates.surfaces import Surfaces
from intrados.loads.plan_view import DENSE, Centreline
from intrados.model import Lane
from intrados.model.wording import shown
from intrados.numerics.arrays import dot, norm, unit

MOST_SKEW = 2.0  # its tangent: a lane that meets an edge at a shallower angle runs off the side
_KINK = np.cos(np.radians(1))


class Guide(NamedTuple):
    line: Centreline  # from which `y` is measured
    reach: float  # how far past its ends the plates may go
    scale: float = 1.0  # the distance to its left, for each unit of `y`


def refusal(place: Place, cause: str) -> ModelError:
    return ModelError([Fault(place, cause)])


def _along_plates(surfaces: Surfaces, plates: list[int], gap: float, place: Place) -> Centreline | None:
    """Midway between the edges AB and DC, if any of the plates is curved in plan."""
    if not surfaces.curved[plates].any():
        return None
    uv = np.column_stack([DENSE, np.full(len(DENSE), 0.5)])
    lines = [np.array(surfaces.shape(np.full(len(uv), p), uv))[:2, :, :2] for p in plates]
    if all(np.abs(unit(line[1, 1:-1]) - unit(line[1, 1:2])).max() < 1e-6 for line in lines):
        return None
    for i, line in enumerate(lines):
        other = lines[i - 1][0, -1:] if i else lines[min(1, len(lines) - 1)][0, [0, -1]]
        start, end = norm(line[0, [0, -1], None] - other).min(axis=1)
        if end < start if i else start < end:
            lines[i] = line = line[:, ::-1] * [[[1.0]], [[-1.0]]]
        turn = dot(unit(line[1, :1]), unit(lines[i - 1][1, -1:]))[0]
        if i and (min(start, end) > gap or turn < _KINK):
            before, after = (shown(surfaces.names[p]) for p in plates[i - 1 : i + 1])
            cause = f"the middle of plate {after} does not run on from that of plate {before}"
            raise refusal(place, f"{cause}; list the plates end to end, or give the lane `through`")
    return Centreline.through(*np.concatenate(lines, axis=1))


def _straight(surfaces: Surfaces, plates: list[int], size: float) -> Guide:
    """Along X. But a skew frame or barrel has no side along X, and its road runs from edge DA to edge BC."""
    outline, ahead = surfaces.outline[plates, :, :2], np.array([1.0, 0.0])
    x = outline[..., 0].min()
    if not (surfaces.is_cell | surfaces.triangle)[plates].any():
        ends, sides = (
            (outline[:, [0, 1]] + outline[:, [3, 2]]) / 2,
            unit(outline - np.roll(outline, 1, axis=1)),
        )
        way = unit(ends[0, 1] - ends[0, 0])
        if np.abs(sides[..., 1]).min() > 1e-6 and abs(way[0]) > 1e-6:
            x, ahead = ends[..., 0].min(), way * np.sign(way[0])
    along = (outline - [x, 0.0]) @ ahead
    points = np.outer([along.min(), along.max()], ahead) + np.array([x, 0.0])
    return Guide(Centreline.through(points, np.array([ahead, ahead])), 0.01 * size, float(ahead[0]))


def guide_of(layout: Layout, lane: Lane, plates: list[int], gap: float, place: Place) -> Guide:
    """`gap` is the longest between two plates in a row."""
    assert layout.shells
    surfaces = layout.shells.grid.surfaces
    if lane.through:
        from scipy.interpolate import CubicSpline

        points = np.array(lane.through)
        spline = CubicSpline(knots := np.append(0.0, norm(np.diff(points, axis=0)).cumsum()), points)
        dense = np.linspace(0, knots[-1], 4 * len(DENSE))
        return Guide(Centreline.through(spline(dense), spline(dense, 1)), layout.size)
    if line := _along_plates(surfaces, plates, gap, (*place, "plate")):
        return Guide(line, MOST_SKEW * float(surfaces.extents[plates, 1].max()) / 2)
    return _straight(surfaces, plates, layout.size)

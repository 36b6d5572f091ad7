"""A polygon's outline and holes bound one piece of material."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from intrados.errors import Fault, Place
from intrados.model.limits import MAX_POLYGON_POINTS
from intrados.model.schema import Polygon

_Points = np.ndarray[Any, np.dtype[np.complex128]]  # each is y + i z
_NEAR = 1e-5  # of the polygon's size: points and sides that are closer than this touch


def _cross(first: Any, second: Any) -> Any:
    return (np.conj(first) * second).imag


def _rings(section: Polygon) -> dict[Place, _Points]:
    """By their keys, from the first point and in units of the outline's size."""
    given: dict[Place, Any] = {("points",): section.points}
    given |= {("holes", i): hole for i, hole in enumerate(section.holes)}
    size = np.ptp(section.points, axis=0).max() or 1.0
    return {
        key: (np.array(ring) - section.points[0]) @ np.array([1, 1j]) / size for key, ring in given.items()
    }


def check_polygon(place: Place, section: Polygon) -> Iterator[Fault]:
    short = [("points",)] if len(section.points) < 3 else []
    if keys := [*short, *(("holes", i) for i, hole in enumerate(section.holes) if len(hole) < 3)]:
        yield from (Fault((*place, *key), "needs three points or more, each as [y, z]") for key in keys)
    elif (count := len(section.points) + sum(map(len, section.holes))) > MAX_POLYGON_POINTS:
        cause = f"{count} points, with those of the holes, are past the limit of {MAX_POLYGON_POINTS}"
        yield Fault((*place, "points"), f"{cause}; draw its curves with fewer")
    else:
        rings = _rings(section)
        for check in (_check_points, _check_sides, _check_holes):  # each takes those before it as passed
            if faults := [Fault((*place, *key), message) for key, message in check(rings)]:
                yield from faults
                return


def _check_points(rings: dict[Place, _Points]) -> Iterator[tuple[Place, str]]:
    for key, ring in rings.items():
        repeats = np.argwhere(np.tril(np.abs(ring[:, None] - ring) < _NEAR, -1)).tolist()
        farthest = ring[np.abs(ring - ring[0]).argmax()] - ring[0]
        if repeats:
            later, earlier = repeats[0]
            if later - earlier == len(ring) - 1:
                remedy = "remove it, as the last point is joined to the first anyway"
            else:
                remedy = (
                    "remove one of them"
                    if later - earlier == 1
                    else "list each corner once, and each hole in holes"
                )
            yield (*key, later), f"repeats point {earlier + 1}, or nearly; {remedy}"
        elif np.abs(_cross(farthest, ring - ring[0])).max() < _NEAR * abs(farthest):
            yield key, "has no area, as its points lie in one line; check them"


def _check_sides(rings: dict[Place, _Points]) -> Iterator[tuple[Place, str]]:
    starts = np.concatenate(list(rings.values()))
    owners = [(key, i) for key, ring in rings.items() for i in range(len(ring))]
    following = np.array([n - i + (i + 1) % len(rings[key]) for n, (key, i) in enumerate(owners)])
    steps = starts[following] - starts
    local = (starts - starts[:, None]) / steps[:, None]  # [side, point], with the side from 0 to 1
    touches = np.abs(local - np.clip(local.real, 0, 1)) * np.abs(steps[:, None]) < _NEAR
    every = np.arange(len(starts))
    touches[every, every] = touches[every, following] = False
    heights = local.imag * np.abs(steps[:, None])
    signs = np.sign(heights) * (np.abs(heights) > 1e-12)
    straddles = signs * signs[:, following] < 0

    def words(side: int) -> str:
        return f"side from point {owners[side][1] + 1} to point {owners[following[side]][1] + 1}"

    for verb, pairs in (("touches", touches.T), ("crosses", np.tril(straddles & straddles.T))):
        for own, other in np.argwhere(pairs)[:1].tolist():
            (key, i), other_key = owners[own], owners[other][0]
            if key == other_key:
                whose, remedy = (
                    "",
                    "list the corners in order round it, and leave no wall or gap without width",
                )
            else:
                whose = " of the outline" if other_key == ("points",) else f" of hole {int(other_key[1]) + 1}"
                remedy = "leave material all round each hole, or draw the opening as part of the outline"
            subject = "" if verb == "touches" else f"the {words(own)} "
            yield key if subject else (*key, i), f"{subject}{verb} the {words(other)}{whose}; {remedy}"
            return


def _encloses(ring: _Points, point: complex) -> bool:
    return bool(abs(np.angle((np.roll(ring, -1) - point) / (ring - point)).sum()) > np.pi)


def _check_holes(rings: dict[Place, _Points]) -> Iterator[tuple[Place, str]]:
    (_, outline), *holes = rings.items()
    for key, hole in holes:
        if not _encloses(outline, hole[0]):
            yield key, "lies outside the outline; measure its points from the same origin, in the same unit"
            continue
        for i, (other_key, other) in enumerate(holes):
            if other_key != key and _encloses(other, hole[0]):
                yield key, f"lies inside hole {i + 1}; remove it, as a section is one piece"
                break


def skewness(section: Polygon) -> tuple[float, float]:
    """Iyz over the root of Iy Iz, and the angle in degrees from y and z to the nearest principal axes."""
    area, moment, polar, square = 0.0, 0j, 0.0, 0j  # the last is the integral of (y + i z)^2
    for key, start in _rings(section).items():
        end = np.roll(start, -1)
        areas = _cross(start, end) / 2
        areas = areas * np.sign(areas.sum()) * (1 if key == ("points",) else -1)
        area, moment = area + areas.sum(), moment + areas @ (start + end) / 3
        polar += areas @ (abs(start) ** 2 + (start * np.conj(end)).real + abs(end) ** 2) / 6
        square += areas @ (start**2 + start * end + end**2) / 6
    polar, square = polar - abs(moment) ** 2 / area, square - moment**2 / area
    angle = (np.angle(square, deg=True) / 2 + 45) % 90 - 45
    return float(square.imag / np.sqrt(polar**2 - square.real**2)), float(angle)

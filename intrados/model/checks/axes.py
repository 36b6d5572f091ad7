"""The checks on an axis that do not need the positions of its nodes."""

from collections.abc import Iterator
from itertools import pairwise

from intrados.errors import Fault, Place
from intrados.model.schema import AnyAxis, At, CentredAxis, FunicularAxis, SplineAxis


def check_axis(place: Place, axis: AnyAxis | None) -> Iterator[Fault]:
    if isinstance(axis, CentredAxis):
        yield from _check_arcs(place, axis)
    elif isinstance(axis, SplineAxis):
        if not axis.points:
            yield Fault((*place, "points"), "is empty; list one [position, height] or more")
        for i, (at, _) in enumerate(axis.points):
            if isinstance(at, At) and (at.x is None or at.s is not None):
                message = "give a fraction of the chord, or x alone for a global X"
                yield Fault((*place, "points", i, 0), message)
    elif isinstance(axis, FunicularAxis) and not axis.rise:
        yield Fault((*place, "rise"), "a straight member is the funicular of no load across it; give a rise")


def _check_arcs(place: Place, axis: CentredAxis) -> Iterator[Fault]:
    radii, angles = len(axis.radii), len(axis.angles)
    if radii < 2 and not (radii and angles):
        cause = 'a centred curve needs two arcs or more; list their radii, or use shape = "circle"'
        yield Fault((*place, "radii"), cause)
    elif not 0 <= radii - angles <= 2:
        cause = f"there are {angles} for {radii} radii; give {radii - 1}, one where each arc meets the next"
        yield Fault((*place, "angles"), cause)
    if any(a >= b for a, b in pairwise((*axis.angles, 90))):
        cause = "each is the slope at which two arcs meet, so they must grow from the crown and stay below 90"
        yield Fault((*place, "angles"), cause)

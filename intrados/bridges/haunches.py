"""The depth or the section of a frame's deck and legs, or of a barrel, as stations along them."""

from collections.abc import Iterator
from itertools import pairwise
from typing import TypeVar

import numpy as np

from intrados.bridges.builder import Builder
from intrados.model import FrameDeck, FrameLegs

T = TypeVar("T", float, str)
_STEPS = 24  # straight tapers from a knee to the crown, in place of a parabolic haunch
_SAMPLES = (np.arange(16) + 0.5) / 16


def check_profile(builder: Builder, part: FrameLegs, key: str) -> None:
    """`key` is that of the part's table, and is empty if its keys are the bridge's own."""
    if (part.depth is None) == (part.section is None):
        builder.refuse(key, "give either a depth, for a solid slab, or a section")
    for name, given in (("depth", part.depth), ("section", part.section)):
        if not isinstance(given, tuple):
            continue
        origin, places = f"{key}.{name}", [at for at, _ in given]
        if len(places) < 2:
            builder.refuse(origin, f"a taper needs two stations or more; for one {name}, give it alone")
        elif any(a > b for a, b in pairwise(places)):
            builder.refuse(origin, "the stations are out of order; list them from 0 upwards")
        elif any(a == b for a, b in zip(places, places[2:], strict=False)):
            builder.refuse(origin, "three stations are at one place; a step needs only two")
    if isinstance(part, FrameDeck) and part.haunch is not None and not isinstance(part.depth, float):
        builder.refuse(f"{key}.haunch", "needs one `depth`, that of the crown; give that, or remove this key")


def _stations(given: T | tuple[tuple[float, T], ...], mirror: bool) -> list[tuple[float, T]]:
    """From 0 to 1, the first and last values going on to the ends."""
    if not isinstance(given, tuple):
        return [(0.0, given), (1.0, given)]
    found = list(given)
    if mirror and found[-1][0] <= 0.5:
        found += [(1 - at, value) for at, value in reversed(found) if at < 0.5]
    head = [(0.0, found[0][1])] if found[0][0] > 0 else []
    return head + found + ([(1.0, found[-1][1])] if found[-1][0] < 1 else [])


def depths(part: FrameLegs) -> list[tuple[float, float]]:
    assert part.depth is not None
    given = part.depth
    if isinstance(part, FrameDeck) and part.haunch is not None and isinstance(given, float):
        extra = part.haunch - given
        given = tuple((i / (2 * _STEPS), given + extra * (1 - i / _STEPS) ** 2) for i in range(_STEPS + 1))
    return _stations(given, isinstance(part, FrameDeck))


def thickness(stations: list[tuple[float, float]]) -> float | list[tuple[float, float]]:
    """As a plate takes it."""
    return stations if len({depth for _, depth in stations}) > 1 else stations[0][1]


def sizes(part: FrameLegs, key: str) -> Iterator[tuple[str, float | None]]:
    """Each depth that was given, with its key."""
    yield f"{key}.haunch", getattr(part, "haunch", None)
    for _, depth in part.depth if isinstance(part.depth, tuple) else [(0.0, part.depth)]:
        yield f"{key}.depth", depth


def sections(part: FrameLegs) -> list[tuple[float, str]]:
    assert part.section is not None
    return _stations(part.section, isinstance(part, FrameDeck))


def bending_depth(stations: list[tuple[float, float]], low: float, high: float) -> float:
    """The one depth that has the mean second moment of this stretch."""
    places, given = np.array(stations).T
    return float(np.cbrt(np.mean(np.interp(low + (high - low) * _SAMPLES, places, given) ** 3)))

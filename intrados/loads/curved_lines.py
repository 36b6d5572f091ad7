"""Sorts the members of a deck that is curved in plan into lines that run side by side."""

import numpy as np

from intrados.elements.layout import Layout
from intrados.numerics.arrays import Floats, dot, norm, unit

_SAMPLES = np.linspace(0.0, 1.0, 33)  # along a member
_STEEPEST = 0.25  # the sine of a slope: a steeper line is a leaning rib, and no deck
_SHARPEST = np.cos(np.radians(30))  # between two members of a line
_UNEVEN = 0.02  # of the distance between two lines: by so much it may vary


def runs_forwards(chord: Floats) -> bool:
    """Whether a line with this chord runs towards +X; or if it is square to that, towards +Y."""
    return bool(chord[0] > 0 if abs(chord[0]) > 1e-6 * abs(chord[1]) else chord[1] > 0)


def _chains(ends: Floats, gap: float) -> list[list[int]] | None:
    """Each line's members in order, as the ends by which it enters them; None if a line forks or closes."""
    points = ends.reshape(-1, 3)
    touching = [np.flatnonzero(norm(points - point) <= gap).tolist() for point in points]
    if max(map(len, touching)) > 2:
        return None
    chains, left = [], set(range(len(ends)))
    for first in (end for end, others in enumerate(touching) if len(others) == 1):
        chain, ahead = [], [first]
        while ahead and ahead[0] // 2 in left:
            left.remove(ahead[0] // 2)
            chain.append(ahead[0])
            ahead = [end for end in touching[chain[-1] ^ 1] if end != chain[-1] ^ 1]
        if chain and not runs_forwards(points[chain[-1] ^ 1] - points[first]):
            chain = [end ^ 1 for end in reversed(chain)]
        chains += [chain] * bool(chain)
    return None if left else chains


def _to_the_left(points: Floats, line: Floats, ahead: Floats) -> Floats:
    """How far each point is from a line, whose [sample, 2] points and tangents are given."""
    nearest = np.array([norm(line - point).argmin() for point in points])
    return dot(points - line[nearest], ahead[nearest, ::-1] * [-1, 1])


def side_by_side(layout: Layout, chosen: list[int], gap: float) -> list[tuple[float, list[int]]] | None:
    """The lines from right to left, each with its distance to the left of the middle between the outer two.

    None unless they are about level, turn in plan, and keep their distances.
    """
    members, member = layout.members, np.array(chosen)
    axis = members.axis(member, np.tile(_SAMPLES, (len(member), 1)))
    points, tangents = members.start[member, None] + axis.point, axis.axes[..., 0, :]
    if np.abs(tangents[..., 2]).max() > _STEEPEST or not (chains := _chains(points[:, [0, -1]], gap)):
        return None
    lines = []
    for chain in chains:
        own = np.array([points[end // 2, :: 1 - 2 * (end % 2), :2] for end in chain])
        ahead = unit(
            np.array([(1 - 2 * (end % 2)) * tangents[end // 2, :: 1 - 2 * (end % 2), :2] for end in chain])
        )
        if (
            dot(ahead[1:, 0], ahead[:-1, -1]).min(initial=1.0) < _SHARPEST
            or np.abs(ahead - ahead[0, 0]).max() < 1e-6
        ):
            return None
        lines.append((own, ahead))
    first, ahead = (one.reshape(-1, 2) for one in lines[0])
    found = [_to_the_left(own[:, 8:-8:8].reshape(-1, 2), first, ahead) for own, _ in lines]
    y = np.array([np.median(one) for one in found])
    apart = np.diff(np.sort(y)).min(initial=np.inf)
    if apart <= gap or max(np.ptp(one) for one in found) > _UNEVEN * apart:
        return None
    y -= (y.max() + y.min()) / 2
    return [(float(y[i]), member[np.array(chains[i]) // 2].tolist()) for i in np.argsort(y).tolist()]

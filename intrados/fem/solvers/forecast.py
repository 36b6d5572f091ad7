"""Tells early that a long run of steps will not reach its goal within the limit on their number."""

from collections.abc import Sequence

_WINDOW = 100  # steps. No ordinary run takes two such
UNJUDGED = 2 * _WINDOW  # the first steps of a run
_HOPE = 10  # times the pace so far, that a run may yet reach


def out_of_reach(gaps: Sequence[float], most: int) -> bool:
    """`gaps` has the distance from the goal after each step so far.

    A run that is gathering pace is given the benefit of the doubt, and so is one that is not yet heading for
    its goal, as a path that has passed a limit point may be.
    """
    if len(gaps) <= UNJUDGED or len(gaps) % _WINDOW != 1:
        return False
    first, middle, last = (abs(gaps[-1 - n * _WINDOW]) for n in (2, 1, 0))
    earlier, pace = first - middle, middle - last
    return 0 <= pace <= 1.1 * earlier and _HOPE * pace * (most - len(gaps)) < last * _WINDOW

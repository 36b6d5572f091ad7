"""Solves analyses on ever finer meshes of the plates, until their answers settle.

Every shell is divided alike, and with it the beams that are joined to it; each analysis refines the other
members for itself. The error follows from the last change and the rate at which the changes fall.
"""

import logging
from collections.abc import Callable, Mapping
from contextlib import AbstractContextManager
from dataclasses import replace
from math import ceil, inf
from typing import NamedTuple

import numpy as np

from intrados.analyses.plate_probes import Watched, peak_errors, watched_in
from intrados.analyses.result import AnalysisResult
from intrados.errors import SolveError
from intrados.geometry.plates.blocks import Blocks
from intrados.model.limits import MAX_SHELLS
from intrados.numerics.arrays import largest
from intrados.numerics.overflow import PastLimitError

PLATE_PROMISE = 5e-3
_MOST_SHELLS = 20_000  # that the mesh chooses for itself, unless its coarsest has a quarter as many
_LEAST_STEP = 1.4  # the least ratio of two levels whose difference tells anything
_SLOWEST, _FASTEST = 0.7, 1.8  # the powers of an element's size with which an error is taken to fall
_log = logging.getLogger("intrados.mesh")

Results = Mapping[str, AnalysisResult]


class _Trail(NamedTuple):
    """What is known of one analysis, from the meshes so far."""

    level: int
    watched: Watched
    changes: dict[str, float]
    errors: dict[str, float]
    ratio: float = 1.0  # of this level to the last


def _followed(last: _Trail | None, level: int, watched: Watched) -> _Trail:
    """With no earlier change to compare with, an error is taken to fall only as the size of the elements."""
    if last is None:
        return _Trail(level, watched, {}, {"": inf})
    changes, errors, ratio = {}, {}, level / last.level
    for words, (values, size) in watched.items():
        if words not in last.watched or last.watched[words][0].shape != values.shape:
            continue
        changes[words] = change = largest(values - last.watched[words][0]) / (size or 1.0)
        powers = np.linspace(_SLOWEST, _FASTEST, 12) if words in last.changes else np.ones(1)
        earlier = last.changes.get(words, inf)
        # The earlier change over this one, if the error falls with each of those powers.
        falls = (last.ratio**powers - 1) * ratio**powers / (ratio**powers - 1)
        power = powers[max(int(np.sum(falls * change <= earlier)) - 1, 0)]
        # Two meshes can agree by chance, so the change before them has its say too.
        floor = earlier / (last.ratio**3 - 1) / ratio**3 if earlier < inf else 0.0
        errors[words] = max(change / (ratio**power - 1), floor)
    return _Trail(level, watched, changes, errors, ratio)


def _next_level(blocks: Blocks, level: int, error: float) -> int | None:
    """Twice this one, or less if that will do or leaves room for one more step; or else the finest of all.

    Levels are even, as the answers on odd ones may approach their limit from the other side.
    """
    most = max(_MOST_SHELLS, min(blocks.count(2), MAX_SHELLS // 2), blocks.count(level))
    levels = [one for one in range(ceil(_LEAST_STEP * level), 3 * level + 1) if one % 2 == 0]
    if not (levels := [one for one in levels if blocks.count(one) <= most]):
        return None
    needed = max(1.3 * error / PLATE_PROMISE, 1.0) ** (1 / 1.5)
    if needed <= 1.5:
        return levels[0]
    room = inf if needed <= 2 or error == inf else levels[-1] / _LEAST_STEP
    return max((one for one in levels if one <= min(2 * level, room)), default=levels[-1])


def _with_error(
    result: AnalysisResult, coarser: AnalysisResult | None, trail: _Trail, count: int
) -> AnalysisResult:
    words, error = max(trail.errors.items(), key=lambda pair: pair[1], default=("", 0.0))
    warnings = result.warnings
    if coarser is None:
        cause = f"the plates were solved only on one mesh, of {count} shells, so its error is not known"
        return replace(
            result, mesh_error=None, warnings=(*warnings, f"{cause}. Give `divisions` to accept it")
        )
    if error > PLATE_PROMISE:
        others = [name for name, one in trail.errors.items() if one > PLATE_PROMISE and name != words]
        also = f", and {others[0]}{' and more' * (len(others) > 1)} by less" if others else ""
        warnings += (
            f"the plates' mesh has reached its limit at {count} shells, and {words} may still be "
            f"{error:.1%} out{also}. A wheel, a support or a column at one point, or an obtuse corner, is "
            "slow to settle. Give `divisions` to go further, or to accept one mesh",
        )
    error, of_peaks = float(max(error, result.mesh_error or 0.0)), peak_errors(coarser, result, trail.ratio)
    return replace(result, mesh_error=error, peak_errors=of_peaks, warnings=warnings)


def on_fine_plates(
    blocks: Blocks,
    solve: Callable[[int, Results], Results],
    naming: Callable[[str], AbstractContextManager[None]],
) -> Results:
    """`solve` gives the results at a level from those before. `naming` puts an analysis's name to errors.

    A failure counts once a finer mesh has repeated it.
    """
    if not blocks.coarsest.any():
        return {name: replace(one, mesh_error=None) for name, one in solve(blocks.first_level, {}).items()}
    trails: dict[str, _Trail] = {}
    failure: SolveError | None = None
    results: Results = {}
    coarser: Results = {}
    level: int | None = blocks.first_level
    while level:
        _log.info("%d shells", count := blocks.count(level))
        try:
            coarser, results = results, solve(level, results)
            for name, result in results.items():
                with naming(name):
                    trails[name] = _followed(trails.get(name), level, watched_in(result))
            failure, worst = None, max(max(one.errors.values(), default=0.0) for one in trails.values())
        except SolveError as error:
            if failure or isinstance(error, PastLimitError):
                raise
            failure, worst, trails, results = error, inf, {}, {}
        level = _next_level(blocks, level, worst) if worst > PLATE_PROMISE else None
    if failure:
        raise failure
    return {
        name: _with_error(result, coarser.get(name), trails[name], count) for name, result in results.items()
    }

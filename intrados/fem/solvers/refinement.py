"""Halves the elements until the answers stop changing."""

import logging
from collections.abc import Callable
from typing import TypeVar

import numpy as np

from intrados.errors import SolveError
from intrados.fem.assembly.division import Division
from intrados.fem.assembly.mesh import Mesh, build_mesh
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.stability_margin import reserve
from intrados.fem.structure.topology import Topology
from intrados.model import MAX_ELEMENTS
from intrados.numerics.arrays import Floats, largest
from intrados.numerics.overflow import PastLimitError

R = TypeVar("R")
Probe = tuple[Floats, Floats]  # values, and the sizes that their errors are measured against

_AIM = 5e-4
_PROMISE = 1e-3
_GAIN = 2.5  # the last change, over the error that it leaves
# Refinement may always reach this many elements, and in a larger model this many times its first mesh.
_ROOM, _GROWTH = 100_000, 16
_log = logging.getLogger("intrados.mesh")


def converge(
    topology: Topology,
    division: Division,
    neglect: tuple[str, ...],
    solve: Callable[[Mesh], R],
    probe: Callable[[R], Probe],
) -> tuple[R, float | None]:
    """The result and an estimate of its error, which is None where the model gives every member's divisions.

    The error falls at least as the square of the elements' length, so in the end a third of the last change
    bounds it. Coarse meshes gain a little less.
    A failure counts only once a finer mesh has repeated it.
    """
    if not division.automatic.any():
        return solve(build_mesh(topology, division, neglect)), None
    last: Floats | SolveError | None = None
    failures, most = 0, min(max(_ROOM, _GROWTH * division.parts.sum()), MAX_ELEMENTS)
    while True:
        finer = division.doubled()
        finest = not division.parts.sum() < finer.parts.sum() <= most
        _log.info("%d elements", division.parts.sum())
        try:
            result = solve(build_mesh(topology, division, neglect))
            values, sizes = probe(result)
        except SolveError as error:
            failures += 1
            if finest or failures > 5 or isinstance(error, PastLimitError) or _repeats(error, last, failures):
                raise
            last = error
        else:
            change = largest((values - last) / sizes) / _GAIN if isinstance(last, np.ndarray) else np.inf
            if change <= (_PROMISE if finest else _AIM):
                return result, change
            if finest:
                raise SolveError(
                    f"the answer still changes with the mesh at {division.parts.sum()} elements, as it does "
                    "very near a critical load. Lower the load, or give `divisions` to accept one mesh"
                )
            last = values
        division = finer


def _repeats(error: SolveError, last: object, failures: int) -> bool:
    if not isinstance(last, SolveError):
        return False
    if error.fraction is None or last.fraction is None:
        return failures > 3
    return abs(error.fraction - last.fraction) <= 3 * _AIM * error.fraction


def probe_reserve(solution: Solution) -> Probe:
    """The reserve of stability has only to be known well enough to be sure that there is some."""
    left = np.array([reserve(solution)])
    return left, 0.1 * left / _AIM


def joined(*probes: Probe) -> Probe:
    values, sizes = zip(*probes, strict=True)
    return np.concatenate(values), np.concatenate(sizes)

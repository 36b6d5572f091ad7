"""Halves the elements until the answers stop changing."""

import logging
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from intrados.errors import SolveError
from intrados.fem.assembly.division import Division
from intrados.fem.assembly.mesh import Mesh, build_mesh
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.stability_margin import stability_margin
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


class Rough(NamedTuple):
    """For a quick answer: stop once it changes by no more than `change`, or the mesh has over `elements`."""

    change: float
    elements: int


def refinements(
    topology: Topology,
    division: Division,
    neglect: tuple[str, ...],
    solve: Callable[[Mesh], R],
    probe: Callable[[R], Probe],
    rough: Rough | None = None,
) -> Iterator[tuple[R, float | None]]:
    """The result on each mesh, with an estimate of its error: None if the model gives all the divisions.

    The error falls at least as the square of the elements' length, so in the end a third of the last change
    bounds it. Coarse meshes gain a little less. A failure counts only once a finer mesh has repeated it.
    With `rough`, a failure counts at once, and the whole of the last change stands for the error.
    """
    if not division.automatic.any():
        yield solve(build_mesh(topology, division, neglect)), None
        return
    last: Floats | SolveError | None = None
    failures, most = 0, min(max(_ROOM, _GROWTH * division.parts.sum()), MAX_ELEMENTS)
    while True:
        finer, count = division.doubled(), division.parts.sum()
        finest = not count < finer.parts.sum() <= most
        _log.info("%d elements", count)
        try:
            result = solve(build_mesh(topology, division, neglect))
            values, sizes = probe(result)
        except SolveError as error:
            failures += 1
            final = rough or finest or isinstance(error, PastLimitError)
            if final or failures > 5 or _repeats(error, last, failures):
                raise
            last = error
        else:
            change = largest((values - last) / sizes) if isinstance(last, np.ndarray) else np.inf
            yield result, change if rough else change / _GAIN
            if rough and change < np.inf and (change <= rough.change or count > rough.elements or finest):
                return
            if not rough and change / _GAIN <= (_PROMISE if finest else _AIM):
                return
            if finest and not rough:
                raise SolveError(
                    f"the answer still changes with the mesh at {count} elements, as it does very near a "
                    "critical load. Lower the load, or give `divisions` to accept one mesh"
                )
            last = values
        division = finer


def converged(results: Iterable[tuple[R, float | None]]) -> tuple[R, float | None]:
    """The last of some `refinements`."""
    return deque(results, maxlen=1)[0]


def _repeats(error: SolveError, last: object, failures: int) -> bool:
    if not isinstance(last, SolveError):
        return False
    if error.fraction is None or last.fraction is None:
        return failures > 3
    return abs(error.fraction - last.fraction) <= 3 * _AIM * error.fraction


def probe_margin(solution: Solution) -> Probe:
    """The margin of stability has only to be known well enough to be sure that there is some."""
    left = np.array([stability_margin(solution)])
    return left, 0.1 * left / _AIM


def joined(*probes: Probe) -> Probe:
    values, sizes = zip(*probes, strict=True)
    return np.concatenate(values), np.concatenate(sizes)

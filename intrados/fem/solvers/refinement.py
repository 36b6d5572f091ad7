"""Halves the elements until the answers stop changing."""

import logging
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from intrados.elements.members import Neglect
from intrados.errors import SolveError
from intrados.fem.assembly.division import Division
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mesh import Mesh, build_mesh
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.newton import PathPoint, Ramp
from intrados.fem.solvers.stepper import Stepper, Trial
from intrados.fem.structure.topology import Topology
from intrados.model import MAX_ELEMENTS
from intrados.numerics.arrays import Floats, largest
from intrados.numerics.overflow import PastLimitError

R = TypeVar("R")
_Solve = Callable[[Mesh], R]
Probe = tuple[Floats, Floats]  # values, and the sizes that their errors are measured against

_AIM = 5e-4
_PROMISE = 1e-3
_GAIN = 2.5  # the last change, over the error that it leaves
# Refinement may always reach this many elements, and in a larger model this many times its first mesh.
_ROOM, _GROWTH = 100_000, 16
_AMPLE = 0.1  # a margin of stability above the error of a critical load on the coarsest acceptable mesh
_LEAST_MARGIN = 1e-6
_log = logging.getLogger("intrados.mesh")


class Rough(NamedTuple):
    """For a quick answer: stop once it changes by no more than `change`, or the mesh has over `elements`."""

    change: float
    elements: int


def refinements(
    topology: Topology,
    division: Division,
    neglect: Neglect,
    solve: _Solve[R],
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


def refine(
    topology: Topology, division: Division, neglect: Neglect, solve: _Solve[R], probe: Callable[[R], Probe]
) -> tuple[R, float | None]:
    """The result on a mesh that is fine enough, and its error: see `refinements`."""
    return converged(refinements(topology, division, neglect, solve, probe))


def converged(results: Iterable[tuple[R, float | None]]) -> tuple[R, float | None]:
    """The last of some `refinements`, which is the one on the finest mesh."""
    return deque(results, maxlen=1)[0]


def _repeats(error: SolveError, last: object, failures: int) -> bool:
    if not isinstance(last, SolveError):
        return False
    if error.fraction is None or last.fraction is None:
        return failures > 3
    return abs(error.fraction - last.fraction) <= 3 * _AIM * error.fraction


class _Margin:
    """Closes in on the first unstable state by halving the step."""

    stride = _AMPLE

    def propose(self, point: PathPoint) -> Trial | None:
        ended = point.factor >= _AMPLE or self.stride <= max(point.factor / 64, _LEAST_MARGIN)
        return None if ended else Trial(self.stride * point.rate, point.factor + self.stride)

    def accepts(self, start: PathPoint, found: PathPoint | None) -> bool:
        stable = found is not None and found.tangent.unstable == 0
        self.stride /= 1 if stable else 2
        return stable


def probe_margin(solution: Solution) -> Probe:
    """The fraction by which the whole load can grow and stay stable, to 3% of itself, up to a tenth.

    A mesh is too stiff, so it is still stable a little above the true critical load. Where the load does not
    excite the mode, as in a straight column, no force or displacement shows this, and only the margin does.
    The margin has only to be known well enough to be sure that there is some.
    """
    whole = solution.loads, place(solution.mesh, solution.loads)[0]
    ramp = Ramp(solution.system, whole, whole)
    start = ramp.linearise(solution.state, 0.0, whole[1], decide=False)
    reached = Stepper(ramp, start).run(_Margin()).factor if start else 0.0
    margin = np.array([min(max(reached, _LEAST_MARGIN), _AMPLE)])
    return margin, 0.1 * margin / _AIM


def joined(*probes: Probe) -> Probe:
    values, sizes = zip(*probes, strict=True)
    return np.concatenate(values), np.concatenate(sizes)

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
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.sharing import shared_mesh
from intrados.fem.solvers.boundary_layers import Grading
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.newton import PathPoint, Ramp
from intrados.fem.solvers.stepper import Stepper, Trial
from intrados.fem.structure.topology import Topology
from intrados.model import MAX_ELEMENTS
from intrados.model.limits import MAX_MODE_ELEMENTS
from intrados.numerics.arrays import Floats, largest
from intrados.numerics.overflow import PastLimitError

R = TypeVar("R")
_Solve = Callable[[Mesh], R]
Probe = tuple[Floats, Floats]  # values, and the sizes that their errors are measured against

MANY_MODES = 30  # the highest of more are short waves along the members
_AIM = 5e-4
_PROMISE = 1e-3
_GAIN = 2.5  # the last change, over the error that it leaves
# Refinement may always reach this many elements, and in a larger model this many times its first mesh.
_ROOM, _GROWTH = 100_000, 16
_FINEST = 4096  # elements in one piece; beyond this, rounding error outgrows the error of the mesh
_ERRATIC = 0.2  # a greater change comes from modes that swap places, and may end at once
_LEAST_FALL = 4.5  # of the change with each halving, that is still hoped for
_AMPLE = 0.1  # a margin of stability above the error of a critical load on the coarsest acceptable mesh
_LEAST_MARGIN = 1e-6
_log = logging.getLogger("intrados.mesh")


class Rough(NamedTuple):
    """For a quick answer: stop once it changes by no more than `change`, or the mesh has over `elements`."""

    change: float
    elements: int


def _room(division: Division, most: int) -> int:
    """How many more times all the automatic elements can be halved. One that cannot stops them all."""
    own = division.parts[division.automatic]
    times = min((most - division.parts.sum() + own.sum()) / own.sum(), _FINEST / own.max())
    return int(np.log2(max(times, 1)))


def _hopeless(changes: list[float], room: int) -> bool:
    """Whether the last mesh would fail, even if the change fell twice as fast from now on as it last did."""
    if not room or len(changes) < 3 or max(changes[-3:]) > _ERRATIC:
        return not room
    return changes[-1] / _GAIN > _PROMISE * max(2 * changes[-2] / changes[-1], _LEAST_FALL) ** room


def _unsettled(count: int, changes: list[float], limit: int) -> PastLimitError:
    if not changes:
        cause = f"the mesh has {count} elements, and to halve them once would pass the limit"
        return PastLimitError(f"{cause} of {limit}, or of {_FINEST} between two joints. Give `divisions`")
    return PastLimitError(
        f"the answer still changes with the mesh at {count} elements, by {100 * changes[-1]:.2g}%, and "
        "would not settle within the limit on their number. That happens very near a critical load. Lower "
        "the load or `modes`, or give `divisions` to accept one mesh"
    )


def refinements(
    topology: Topology,
    division: Division,
    neglect: Neglect,
    solve: _Solve[R],
    probe: Callable[[R], Probe],
    rough: Rough | None = None,
    *,
    states: Callable[[R], Iterable[Solution]] | None = None,
    modes: int = 0,
) -> Iterator[tuple[R, float | None]]:
    """The result on each mesh, with an estimate of its error: None if the model gives all the divisions.

    The error falls at least as the square of the elements' length, so in the end a third of the last change
    bounds it. Coarse meshes gain a little less. A failure counts only once a finer mesh has repeated it.
    With `rough`, a failure counts at once, and the whole of the last change stands for the error.
    The mesh is graded to suit the tension in a result's `states`. The number of `modes`
    limits its size; with many, the finest mesh is given even if its error is too large: see `limit_warnings`.
    """
    if not division.automatic.any():
        yield solve(shared_mesh(topology, division, neglect)), None
        return
    last: Floats | SolveError | None = None
    failures, changes, grading = 0, list[float](), Grading(topology)
    limit = MAX_MODE_ELEMENTS // modes if modes else MAX_ELEMENTS
    most = min(max(_ROOM, _GROWTH * int(division.parts.sum())), limit)
    while True:
        count, room = int(division.parts.sum()), _room(division, most)
        if not (room or rough) and last is None:
            raise _unsettled(count, [], most)
        _log.info("%d elements", count)
        try:
            result = solve(shared_mesh(topology, division, neglect))
            values, sizes = probe(result)
        except SolveError as error:
            failures += 1
            final = rough or not room or isinstance(error, PastLimitError)
            if final or failures > 5 or _repeats(error, last, failures):
                raise
            last = error
        else:
            if states and (graded := grading.graded(division, states(result))):
                most = min(most + _GROWTH * int(graded.parts.sum() - count), limit)
                division, last, changes = graded, None, []
                continue
            change = largest((values - last) / sizes) if isinstance(last, np.ndarray) else np.inf
            yield result, change if rough else change / _GAIN
            if rough and (
                not room or (change < np.inf and (change <= rough.change or count > rough.elements))
            ):
                return
            if not rough and change / _GAIN <= (_AIM if room else _PROMISE):
                return
            changes += [change] * (change < np.inf)
            if modes > MANY_MODES and change < np.inf:
                if not room:
                    return
            elif not rough and _hopeless(changes, room):
                raise _unsettled(count, changes, most)
            last = values
        division = division.doubled() if modes > MANY_MODES else division.doubled().settled(topology)


def limit_warnings(error: float | None) -> tuple[str, ...]:
    if error is None or error <= _PROMISE:
        return ()
    return (
        f"the mesh has reached its limit for so many modes, and the highest may be {error:.1%} out. Ask for "
        "fewer `modes` to have them all to 0.1%",
    )


def refine(
    topology: Topology,
    division: Division,
    neglect: Neglect,
    solve: _Solve[R],
    probe: Callable[[R], Probe],
    states: Callable[[R], Iterable[Solution]] | None = None,
) -> tuple[R, float | None]:
    """The result on a mesh that is fine enough, and its error: see `refinements`."""
    return converged(refinements(topology, division, neglect, solve, probe, states=states))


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

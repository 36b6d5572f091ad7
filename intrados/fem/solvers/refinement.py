"""Halves the elements that need it, until the answers are within the promised error."""

import logging
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple, TypeVar

import numpy as np

from intrados.elements.members import Neglect
from intrados.errors import SolveError
from intrados.fem.assembly.division import Division
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.sharing import shared_mesh
from intrados.fem.solvers.boundary_layers import Grading
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.estimate import GAIN, UNKNOWN, Estimate, Sensitivity
from intrados.fem.solvers.estimate import Probe as Probe
from intrados.fem.solvers.indicators import Vibrating, piece_errors
from intrados.fem.structure.topology import Topology
from intrados.model import MAX_ELEMENTS
from intrados.model.limits import MAX_MODE_ELEMENTS
from intrados.numerics.arrays import Ints
from intrados.numerics.overflow import PastLimitError

R = TypeVar("R")
_Solve = Callable[[Mesh], R]

MANY_MODES = 30  # the highest of more are short waves along the members
_AIM = 5e-4
PROMISE = 1e-3
_FEW = 32  # elements; to choose among so few would take longer than to halve them all
# Refinement may always reach this many elements, and in a larger model this many times its first mesh.
_ROOM, _GROWTH = 100_000, 16
_FINEST = 4096  # elements in one piece; beyond this, rounding error outgrows the error of the mesh
_ERRATIC = 0.2  # a greater change comes from modes that swap places, and may end at once
_LEAST_FALL = 4.5  # of the change with each halving, that is still hoped for
_log = logging.getLogger("intrados.mesh")


class Rough(NamedTuple):
    """For a quick answer: stop once it changes by no more than `change`, or the mesh has over `elements`."""

    change: float
    elements: int


class Indication(NamedTuple):
    """The states whose error indicators guide the mesh, and the sensitivity of the answer: see `estimate`."""

    states: Iterable[Solution | Vibrating]
    sensitivity: Sensitivity = UNKNOWN
    segments: Ints = np.empty(0, dtype=np.int64)  # in which each of the probe's first values lies


def _room(division: Division, most: int) -> int:
    """How many more times all the automatic elements can be halved. One that cannot stops them all."""
    own = division.parts[division.automatic]
    times = min((most - division.parts.sum() + own.sum()) / own.sum(), _FINEST / own.max())
    return int(np.log2(max(times, 1)))


def _hopeless(changes: list[float], room: int) -> bool:
    """Whether the last mesh would fail, even if the change fell twice as fast from now on as it last did."""
    if not room or len(changes) < 3 or max(changes[-3:]) > _ERRATIC:
        return not room
    return changes[-1] / GAIN > PROMISE * max(2 * changes[-2] / changes[-1], _LEAST_FALL) ** room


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
    indicate: Callable[[R], Indication | None] | None = None,
    modes: int = 0,
) -> Iterator[tuple[R, float | None]]:
    """The result on each mesh, with an estimate of its error: None if the model gives all the divisions.

    Without `indicate`, all elements are halved each time. A failure counts only once a finer mesh has
    repeated it. With `rough`, it counts at once, and the whole of the last change stands for the error.
    The mesh is graded to suit the tension in a result's `states`. The number of `modes`
    limits its size; with many, the finest mesh is given even if its error is too large: see `limit_warnings`.
    """
    if not division.automatic.any():
        yield solve(shared_mesh(topology, division, neglect)), None
        return
    failed: SolveError | None = None
    failures, changes, grading, estimate = 0, list[float](), Grading(topology), Estimate(_AIM)
    limit, many, first = MAX_MODE_ELEMENTS // modes if modes else MAX_ELEMENTS, modes > MANY_MODES, True
    most = min(max(_ROOM, _GROWTH * int(division.parts.sum())), limit)
    while True:
        count, room = int(division.parts.sum()), _room(division, most)
        if first and not (room or rough):
            raise _unsettled(count, [], most)
        _log.info("%d elements", count)
        first, indicators, indication = False, None, Indication([])
        try:
            result = solve(shared_mesh(topology, division, neglect))
            found = probe(result)
        except SolveError as error:
            failures += 1
            final = rough or not room or isinstance(error, PastLimitError)
            if final or failures > 5 or _repeats(error, failed, failures):
                raise
            failed, estimate = error, Estimate(_AIM)
        else:
            failed = None
            if states and (graded := grading.graded(division, states(result))):
                most = min(most + _GROWTH * int(graded.parts.sum() - count), limit)
                division, estimate, changes, first = graded, Estimate(_AIM), [], True
                continue
            if indicate and count > _FEW and not many and (given := indicate(result)):
                indication, indicators = given, piece_errors(topology, division, given.states)
            error, change = estimate.update(found, indicators, indication.sensitivity), estimate.change
            yield result, change if rough else error
            changes += [change] * (change < np.inf)
            if rough:
                if not room or (change < np.inf and (change <= rough.change or count > rough.elements)):
                    return
            elif error <= (_AIM if room else PROMISE) or (many and change < np.inf and not room):
                return
            elif _hopeless(changes, room) and not (many and change < np.inf):
                raise _unsettled(count, changes, most)
        unsettled = np.flatnonzero(estimate.unsettled[: len(indication.segments)])
        also = np.isin(division.segment, indication.segments[unsettled]) if len(unsettled) else False
        division = division.halved(estimate.halvings(room, also))
        division = division if many else division.settled(topology)


def limit_warnings(error: float | None) -> tuple[str, ...]:
    if error is None or error <= PROMISE:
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
    indicate: Callable[[R], Indication | None] | None = None,
) -> tuple[R, float | None]:
    """The result on a mesh that is fine enough, and its error: see `refinements`."""
    return converged(refinements(topology, division, neglect, solve, probe, states=states, indicate=indicate))


def converged(results: Iterable[tuple[R, float | None]]) -> tuple[R, float | None]:
    """The last of some `refinements`, which is the one on the finest mesh."""
    return deque(results, maxlen=1)[0]


def _repeats(error: SolveError, last: SolveError | None, failures: int) -> bool:
    if last is None:
        return False
    if error.fraction is None or last.fraction is None:
        return failures > 3
    return abs(error.fraction - last.fraction) <= 3 * _AIM * error.fraction


def joined(*probes: Probe) -> Probe:
    values, sizes = zip(*probes, strict=True)
    return np.concatenate(values), np.concatenate(sizes)

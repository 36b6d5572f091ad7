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
from intrados.fem.solvers.estimate import EIGENVALUE, GAIN, UNKNOWN, Estimate, Sensitivity
from intrados.fem.solvers.estimate import Probe as Probe
from intrados.fem.solvers.indicators import Guide, piece_errors, with_cubic_twist
from intrados.fem.structure.topology import Topology
from intrados.model import MAX_ELEMENTS
from intrados.model.limits import MAX_MODE_ELEMENTS
from intrados.numerics.arrays import Floats, Ints
from intrados.numerics.overflow import PastLimitError

R = TypeVar("R")
_Solve = Callable[[Mesh], R]

MANY_MODES = 30  # the highest of more are short waves along the members
_AIM = 5e-4
PROMISE = 1e-3
_FEWEST = 8  # elements; a coarser mesh takes as long to solve, and seldom ends the refinement
_FEW = 32  # elements; to choose among so few would take longer than to halve them all
# Refinement may always reach this many elements, and in a larger model this many times its first mesh.
_ROOM, _GROWTH = 100_000, 16
_FINEST = 4096  # elements in one piece; beyond this, rounding error outgrows the error of the mesh
_ERRATIC = 0.2  # a greater change comes from modes that swap places, and may end at once
_LEAST_FALL = 4.5  # of the change with each halving, that is still hoped for
_WORTH_CUBIC = 16.0  # times the aim: an error of twist that would take more than two halvings
_NO_SEGMENTS = np.empty(0, dtype=np.int64)
_log = logging.getLogger("intrados.mesh")


class Rough(NamedTuple):
    """For a quick answer: stop once it changes by no more than `change`, or the mesh has over `elements`."""

    change: float
    elements: int


class Indication(NamedTuple):
    """The states whose error indicators guide the mesh, and the sensitivity of the answer: see `estimate`."""

    states: Iterable[Guide]
    sensitivity: Sensitivity = UNKNOWN
    segments: Ints = _NO_SEGMENTS  # in which each of the probe's first values lies


def _room(division: Division, most: int) -> int:
    """How many more times all the automatic elements can be halved. One that cannot stops them all."""
    own = division.parts[division.automatic]
    times = min((most - division.parts.sum() + own.sum()) / own.sum(), _FINEST / own.max())
    return int(np.log2(max(times, 1)))


def _hopeless(changes: list[float], room: int) -> bool:
    """Whether the last mesh would fail, even if the change fell twice as fast from now on as it last did."""
    if not room or len(changes) < 3 or max(changes[-3:]) > _ERRATIC or not changes[-1]:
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


class _Meshes:
    """The mesh that is to be solved next, and what is known of the error of those before it."""

    def __init__(self, topology: Topology, division: Division, neglect: Neglect, modes: int) -> None:
        self.topology, self.division, self._neglect = topology, division, neglect
        self._limit, self._many = MAX_MODE_ELEMENTS // modes if modes else MAX_ELEMENTS, modes > MANY_MODES
        self.most = min(max(_ROOM, _GROWTH * self.count), self._limit)
        self._grading, self._segments = Grading(topology), _NO_SEGMENTS
        self.estimate, self.changes, self.first = Estimate(_AIM), list[float](), True

    @property
    def count(self) -> int:
        return int(self.division.parts.sum())

    def mesh(self) -> Mesh:
        _log.info("%d elements", self.count)
        return shared_mesh(self.topology, self.division, self._neglect)

    def _start_again(self) -> None:
        self.estimate, self.changes, self.first = Estimate(_AIM), [], True

    def graded(self, states: Iterable[Solution]) -> bool:
        """Whether the tension in these states has called for a graded mesh."""
        if division := self._grading.graded(self.division, states):
            self.most = min(self.most + _GROWTH * int(division.parts.sum() - self.count), self._limit)
            self.division = division
            self._start_again()
        return division is not None

    @property
    def is_guided(self) -> bool:
        """Whether to ask for the error indicators. A small mesh needs them only to choose a cubic twist."""
        return not self._many and (self.count > _FEW or not (self.first or self.topology.plane))

    def _twisted(self, twist: Floats) -> bool:
        """Whether some members have been given a cubic twist, for this [piece] error of a linear one."""
        members, member = self.topology.members, self.topology.skeleton.segments.member[self.division.segment]
        able = np.array([kind.twisting_family is not None for kind in members.kinds])[members.kind]
        twist = twist * (able & ~members.warping(self._neglect))[member]
        if twist.max() <= _WORTH_CUBIC * _AIM:
            return False
        chosen = np.bincount(member, twist > _AIM, len(members.names)) > 0
        self.topology = with_cubic_twist(self.topology, chosen)
        self._start_again()
        return True

    def error(self, probe: Probe, indication: Indication | None, room: int) -> float | None:
        """That of the mesh just solved. None if it is to be solved again, with a cubic twist.

        Two coarse meshes can agree by chance, or both miss a mode. So while there is `room` to refine, the
        error counts as no less than an eigenvalue could have, except from a beam that acts as a string.
        """
        errors, sensitivity, self._segments = None, UNKNOWN, _NO_SEGMENTS
        if indication:
            states, sensitivity, self._segments = list(indication.states), *indication[1:]
            errors = piece_errors(self.topology, self.division, states)
            staged = any(state.mesh.topology.stage for state in states)  # handing on needs the same elements
            if not staged and self._twisted(errors.twist * sensitivity.tested):
                return None
        error = self.estimate.update(probe, errors, sensitivity)
        self.changes += [self.estimate.change] * (self.estimate.change < np.inf)
        if errors is None or not room:
            return error
        known = ((indicators := errors.total[0]) < np.inf) & ~self._grading.done[self.division.segment]
        return max(error, EIGENVALUE.tested * float(indicators.max(where=known, initial=0.0)))

    def halve(self, room: int) -> None:
        unsettled = self._segments[np.flatnonzero(self.estimate.unsettled[: len(self._segments)])]
        also = np.isin(self.division.segment, unsettled) if len(unsettled) else False
        division, self.first = self.division.halved(self.estimate.halvings(room, also)), False
        self.division = division if self._many else division.settled(self.topology)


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
    meshes, failures = _Meshes(topology, division, neglect, modes), list[SolveError | None]()
    while not rough and meshes.count < _FEWEST and _room(meshes.division, meshes.most) > 2:
        meshes.division = meshes.division.halved().settled(topology)
    while True:
        if not (room := _room(meshes.division, meshes.most)) and meshes.first and not rough:
            raise _unsettled(meshes.count, [], meshes.most)
        try:
            result = solve(meshes.mesh())
            found = probe(result)
        except SolveError as failure:
            if rough or not room or isinstance(failure, PastLimitError) or _repeats(failure, failures):
                raise
            failures.append(failure)
            meshes.estimate = Estimate(_AIM)
        else:
            failures = [None] * len(failures)
            if states and meshes.graded(states(result)):
                continue
            indication = indicate(result) if indicate and meshes.is_guided else None
            if (error := meshes.error(found, indication, room)) is None:
                continue
            compared = (change := meshes.estimate.change) < np.inf
            yield result, change if rough else error
            if rough:
                if not room or (compared and (change <= rough.change or meshes.count > rough.elements)):
                    return
            elif error <= (_AIM if room else PROMISE):
                return
            elif modes > MANY_MODES and compared:
                if not room:
                    return
            elif _hopeless(meshes.changes, room):
                raise _unsettled(meshes.count, meshes.changes, meshes.most)
        meshes.halve(room)


def warm_started(solve: Callable[[Mesh, R | None], R]) -> _Solve[R]:
    """Gives `solve` the result on the last mesh, unless that failed."""
    last: list[R] = []

    def solve_next(mesh: Mesh) -> R:
        last.append(solve(mesh, last.pop() if last else None))
        return last[0]

    return solve_next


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


def _repeats(error: SolveError, earlier: list[SolveError | None]) -> bool:
    """`earlier` has the failures so far, as None if a mesh has been solved since."""
    if len(earlier) >= 5 or not earlier or (last := earlier[-1]) is None:
        return len(earlier) >= 5
    if error.fraction is None or last.fraction is None:
        return len(earlier) >= 3
    return abs(error.fraction - last.fraction) <= 3 * _AIM * error.fraction


def joined(*probes: Probe) -> Probe:
    values, sizes = zip(*probes, strict=True)
    return np.concatenate(values), np.concatenate(sizes)

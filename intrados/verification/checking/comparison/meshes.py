"""Buckling and second order on meshes that are refined only until the rib's own answer settles.

An analysis refines until every member's has, which a check that runs a dozen of them cannot wait for.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from intrados.analyses.buckling.snap_through import MATTERS, follow_deformed, snap_warnings
from intrados.analyses.buckling.solve import Buckled, BucklingSolver
from intrados.analyses.job import LoadSet
from intrados.analyses.modes import ModeKind, Wanted, kinds_of
from intrados.analyses.second_order import SecondOrderResponse, SecondOrderSolver
from intrados.errors import SolveError
from intrados.fem.assembly.division import first_guess
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.results.recovery import values_at
from intrados.fem.solvers.refinement import Probe, Rough, converged, refinements
from intrados.numerics.arrays import Floats, largest, norm
from intrados.verification.checking.survey.rib import Rib

_TAKES_PART = 0.3  # of a mode's largest movement
_MOST_MODES = 54
_ROUGH = Rough(change=1e-3, elements=750)  # the last change is about three times the error that it leaves
_SLIGHT = 1e-3  # of force times rise: a moment that a funicular load may leave


class Found(NamedTuple):
    elements: int
    factor: float
    number: int  # among all modes
    of_others: float | None  # the factor of a lower mode that hardly moves the rib
    buckled: Buckled
    change: float = 0.0  # of the factor, from the mesh before


class Limit(NamedTuple):
    """The factor at which the deformed structure loses stability, if that is well short of the eigenvalue."""

    factor: float | None = None
    kind: ModeKind | None = None  # None if the rib hardly moves as the structure gives way
    warnings: tuple[str, ...] = ()  # there are none if it is bent far out of shape by then


def _participation(rib: Rib, mesh: Mesh, shape: Floats) -> dict[str, float]:
    """How far the rib moves in its plane and across it, over the shape's largest movement."""
    translations = shape[: len(mesh.points), :3]
    own = translations[mesh.elements.nodes[: len(mesh.member)][np.isin(mesh.member, rib.members)].ravel()]
    size = largest(norm(translations)) or 1.0
    return {"in-plane": largest(norm(own[:, [0, 2]])) / size, "lateral": largest(own[:, 1]) / size}


def _search(rib: Rib, mesh: Mesh, load: LoadSet, kind: ModeKind | None, count: int) -> Found:
    """The lowest mode of this kind, or of any, that moves the rib, looking first among `count` of them."""
    most, known = _MOST_MODES, 0
    while True:
        try:
            buckled = BucklingSolver(rib.structure, load, wanted=[Wanted(count)]).solve_on(mesh)
        except SolveError:
            if not known:
                raise
            most = count = (known + count) // 2  # a coarse mesh has few modes
            continue
        known, modes = count, buckled.modes
        moves = {mode: _participation(rib, mesh, mode.vector) for mode in modes}
        others = [mode for mode in modes if max(moves[mode].values()) < _TAKES_PART]
        own = [mode for mode in modes if kind in (None, mode.kind) and moves[mode][mode.kind] >= _TAKES_PART]
        if own:
            lower = others[0].factor if others and others[0].factor < own[0].factor else None
            return Found(len(mesh.member), own[0].factor, modes.index(own[0]) + 1, lower, buckled)
        if count >= most:
            raise SolveError(
                f"none of the lowest {count} buckling modes {f'is {kind} and ' * bool(kind)}moves the rib"
            )
        count = min(3 * count, most)


def refined(
    rib: Rib, load: LoadSet, neglect: tuple[str, ...], kind: ModeKind | None, start: int = 0
) -> Iterator[Found]:
    """From the mesh that has been halved `start` times, until the factor settles or the mesh is large."""
    division, count = first_guess(rib.structure, [load.loads]), 2
    for _ in range(start):
        division = division.halved()

    def solve(mesh: Mesh) -> Found:
        return _search(rib, mesh, load, kind, count)

    for found, error in refinements(rib.structure, division, neglect, solve, _probe_factor, _ROUGH):
        yield found._replace(change=error or 0.0)
        count = found.number * 5 // 4 + 1


def limit_load(rib: Rib, load: LoadSet, found: Found) -> Limit:
    """Follows the load on the deformed shape, as a buckling analysis does, on the mesh of `found`."""
    lowest = found.buckled.lowest
    if found.buckled.nonlinearity < MATTERS:
        return Limit()
    end = follow_deformed(rib.structure, load, None, lowest.mesh, lowest.factor)
    if end is None:
        return Limit(warnings=("the limit load could not be found, and may be under the buckling factor",))
    warnings = snap_warnings(end, lowest, found.buckled.states[0])
    if end.shape is None:
        return Limit(warnings=warnings)
    kind = kinds_of(lowest.mesh, end.shape[None])[0]
    moves = _participation(rib, lowest.mesh, end.shape)[kind] >= _TAKES_PART
    return Limit(end.factor, kind if moves else None, warnings)


def _probe_factor(found: Found) -> Probe:
    return np.array([found.factor]), np.array([found.factor])


def _bending(rib: Rib, result: SecondOrderResponse) -> Floats:
    """What the load adds to My and Mz at the eighth points."""
    member, t, forward = map(np.concatenate, zip(*(rib.places(at / 8) for at in range(9)), strict=True))
    whole, *held = (
        values_at(one, member, t, forward)[:, 4:6] for one in (result.solution, result.held) if one
    )
    return np.asarray(whole - sum(held))


def deformed(rib: Rib, solver: SecondOrderSolver, neglect: tuple[str, ...]) -> SecondOrderResponse:
    def probe(result: SecondOrderResponse) -> Probe:
        moments = _bending(rib, result).ravel()
        return moments, np.array([max(largest(moments), _SLIGHT * result.solution.force_scale * rib.rise)])

    division = solver.first_division()
    result, error = converged(refinements(rib.structure, division, neglect, solver.solve_on, probe, _ROUGH))
    return replace(result, mesh_error=error)

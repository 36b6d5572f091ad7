"""All the modes up to a number or a frequency, for an analysis that adds up their responses."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from intrados.analyses.job import Job
from intrados.analyses.modal.motions import SmallMotions, bracing_warnings, held_state
from intrados.analyses.modal.weights import added_weights
from intrados.errors import SolveError
from intrados.fem.assembly.division import Division, first_guess
from intrados.fem.assembly.sharing import shared_mesh
from intrados.fem.solvers.boundary_layers import Grading
from intrados.fem.solvers.refinement import MANY_MODES, PROMISE
from intrados.fem.solvers.tangent import SPOILED
from intrados.fem.solvers.unsymmetry import unsymmetric_by
from intrados.loads.table import Loads
from intrados.numerics.arrays import Floats
from intrados.numerics.factorisation import multiply
from intrados.numerics.overflow import PastLimitError

MAX_BASIS = 5_000_000  # modes times elements; the vectors then take about 400 MB
_SAMPLES = 8  # modes whose frequencies are sought again on a finer mesh
_HALVINGS = 10


@dataclass(frozen=True, eq=False, repr=False)
class Basis:
    """`vectors` are [mode, block, 6] on global axes, with unit mass. `squares` are (2 pi f)^2, lowest first.

    `mesh_error` bounds the change of the sampled frequencies when the elements of `division` are halved.
    """

    motions: SmallMotions
    squares: Floats
    vectors: Floats
    warnings: tuple[str, ...]
    mesh_error: float | None = None
    division: Division | None = None

    @property
    def frequencies(self) -> Floats:
        return np.asarray(np.sqrt(self.squares) / (2 * np.pi))


def _doubts(motions: SmallMotions, squares: Floats, vectors: Floats) -> Iterable[str]:
    mesh, skew = motions.mesh, motions.stiffness.skew
    if not (rounding := motions.tangent.rounding_error()) <= SPOILED:
        cause = "rounding has spoiled the stiffness, so its modes cannot be found"
        raise SolveError(f"{cause}. {mesh.topology.rounding_advice()}")
    if rounding > PROMISE:
        cause = f"rounding may have changed the lowest modes by {rounding:.1%}"
        yield f"{cause}. {mesh.topology.rounding_advice()}"
    if skew is not None and len(squares):
        rows = vectors[:MANY_MODES] / np.sqrt(squares[:MANY_MODES, None, None])
        coupling = np.tensordot(rows, multiply(mesh.pattern, skew, rows, -1.0), ((1, 2), (1, 2)))
        if (most := np.abs(coupling).max()) > PROMISE:
            yield (
                f"{unsymmetric_by(mesh, motions.loading)}: the modes leave out a coupling of {most:.1%} of "
                "their stiffness, and flutter is not looked for"
            )


def _limit(motions: SmallMotions, count: int | None, below: float | None) -> float:
    """A (2 pi f)^2 with the modes that are asked for below it."""
    limit = 0.0 if below is None else (2 * np.pi * below) ** 2
    return limit if motions.slices.count_below(limit) >= (count or 0) else motions.slices.above(count or 0)


def modes_of(
    motions: SmallMotions, count: int | None = None, below: float | None = None, residual: float = 1e-5
) -> Basis:
    """The lowest `count` modes, or all that there are; and all `below` so many hertz, which may be none.

    `residual` is the error allowed in a shape. That of a frequency is its square.
    """
    slices, elements = motions.slices, motions.mesh.size
    if motions.tangent.indefinite:
        raise SolveError("the state that the structure would vibrate about is not stable. Lower the load")
    if (found := slices.count_below(limit := _limit(motions, count, below))) * elements > MAX_BASIS:
        raise PastLimitError(
            f"{found} modes times {elements} elements is past the limit of {MAX_BASIS}. Ask for fewer modes, "
            "or give fewer `divisions`"
        )
    kept = max(count or 0, 0 if below is None else motions.count_below(below))
    squares, vectors = (part[:kept] for part in slices.below(limit, residual))
    held = motions.held
    warnings = (*(held.warnings if held else ()), *bracing_warnings(motions.job, held))
    return Basis(motions, squares, vectors, (*warnings, *_doubts(motions, squares, vectors)))


def _agree(fine: SmallMotions, square: float, least: int, most: int, tolerance: float) -> bool:
    """Whether the finer mesh has `least` modes just above this (2 pi f)^2, and only `most` just below it."""
    slices, step = fine.slices, (1 + tolerance) ** 2
    return slices.count_below(square / step) <= most and slices.count_below(square * step) >= least


def _if_settled(
    coarse: SmallMotions,
    fine: SmallMotions,
    count: int | None,
    below: float | None,
    tolerance: float,
    residual: float,
) -> Basis | None:
    """The modes of the coarse mesh, if the pivots of the fine one bear out their frequencies."""
    number = coarse.slices.count_below(limit := _limit(coarse, count, below))
    if number < (count or 0) and fine.slices.count_below(fine.ceiling) > number:
        return None
    # Counts alone show up most poor meshes, before any mode is found.
    for square in limit * np.linspace(1, 0, 3 * _SAMPLES, endpoint=False) ** 2 if number > MANY_MODES else ():
        if not _agree(fine, square, lower := coarse.slices.count_below(square), lower, tolerance):
            return None
    basis = modes_of(coarse, count, below, residual)
    top = len(basis.squares)
    sampled = np.append(np.linspace(1, top, _SAMPLES), [2, 3]).round().astype(int) if top else np.zeros(0)
    numbers = np.unique(sampled[sampled <= top])[::-1].tolist()
    return basis if all(_agree(fine, basis.squares[n - 1], n, n - 1, tolerance) for n in numbers) else None


def settled_modes(
    job: Job[Any],
    count: int | None = None,
    below: float | None = None,
    tolerance: float = 0.01,
    division: Division | None = None,
    *,
    residual: float = 1e-5,
    added: Loads | None = None,
    motions: Callable[..., SmallMotions] = SmallMotions,
) -> Basis:
    """As `modes_of`, on a mesh whose frequencies change by less than `tolerance` if its elements are halved.

    The search starts from `division`. The finer mesh is only factorised, and its modes counted.
    """
    structure, grading = job.structure, Grading(job.structure)
    added = added_weights(structure, job.spec.mass) if added is None else added
    if division is None:
        division = first_guess(structure, [job.initial.loads, added] if job.initial else [added])
    division = division.with_elements(count or 1)

    def on(division: Division, coarser: SmallMotions | None, many: bool) -> SmallMotions:
        mesh = shared_mesh(structure, division, job.spec.neglect)
        held = held_state(job, mesh, coarser.held if coarser else None)
        return motions(job, mesh, held, added, short_waves=many)

    coarse = on(division, None, many := (count or 0) > MANY_MODES)
    if not many and below and (many := coarse.count_below(below) > MANY_MODES):
        coarse = motions(job, coarse.mesh, coarse.held, added, short_waves=True)
    if not division.automatic.any():
        return replace(modes_of(coarse, count, below, residual), division=division)
    for _ in range(_HALVINGS):
        if coarse.held and (graded := grading.graded(division, [coarse.held.solution])):
            division, coarse = graded, on(graded, coarse, many)
        fine = on(finer := division.halved(), coarse, many)
        if basis := _if_settled(coarse, fine, count, below, tolerance, residual):
            return replace(basis, mesh_error=tolerance, division=division)
        if max(count or 1, fine.count_below(below or 0.0)) * fine.mesh.size > MAX_BASIS:
            break
        division, coarse = finer, fine
    raise PastLimitError(
        f"the frequencies still change by more than {tolerance:.1%} with the mesh at {coarse.mesh.size} "
        "elements. Ask for fewer modes, or give `divisions` to accept one mesh"
    )

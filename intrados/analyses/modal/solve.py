"""Free vibration: the eigenpairs of (K - (2 pi f)^2 M) x = 0, with K the tangent under the initial load."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from intrados.analyses.job import Job
from intrados.analyses.modal.free_body import FreeEigenproblem
from intrados.analyses.modal.motions import SmallMotions, bracing_warnings, held_state
from intrados.analyses.modal.taut_string import string_modes
from intrados.analyses.modal.vibration import Vibration, VibrationShape, widths_moved, wind_speed
from intrados.analyses.modal.weights import added_weights
from intrados.analyses.modes import (
    Wanted,
    first_missing,
    guess_from,
    kinds_of,
    lateral_form,
    local_warnings,
    search_modes,
    up_to,
)
from intrados.analyses.second_order import SecondOrderResponse
from intrados.analyses.settled_members import hand_on, settled_mesh
from intrados.errors import SolveError
from intrados.fem.assembly.division import Division, first_guess
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Matrix
from intrados.fem.solvers.eigenproblem import Eigenpairs, Eigenproblem
from intrados.fem.solvers.estimate import EIGENVALUE, UNKNOWN
from intrados.fem.solvers.indicators import Buckling, Guide, Vibrating
from intrados.fem.solvers.refinement import (
    MANY_MODES,
    Indication,
    Probe,
    converged,
    limit_warnings,
    refinements,
    warm_started,
)
from intrados.fem.structure.structure import Structure
from intrados.loads.table import Loads
from intrados.model import MAX_MODES, Modal, Output
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats

_EQUAL = 1e-6  # eigenvalues closer than this fraction are one repeated eigenvalue
_LEAST_SHARE = 0.02  # a smaller share of the mass has its error measured against this


class Vibrations(NamedTuple):
    modes: tuple[Vibration, ...]
    mass: float
    proved: bool
    elements: int
    warnings: tuple[str, ...]
    held: SecondOrderResponse | None  # under the initial load
    inertia: Matrix | None = None  # the mass; None for a taut string


def _wanted(job: Job[Modal]) -> list[Wanted]:
    return [Wanted(int(job.spec.modes or 1)), *map(Wanted.by, job.outputs.values())]


def handed_over(modes: list[Vibration], wanted: list[Wanted]) -> tuple[Vibration, ...]:
    """As `up_to`, but raises if a wanted mode is missing."""
    if found := up_to(modes, wanted):
        return found
    if not modes:
        raise SolveError("no mass is free to move. Check the supports, `neglect` and any `divisions`")
    cause = f"there is no {first_missing(modes, wanted)} among the {len(modes)} that can be found"
    raise SolveError(f"{cause}. Ask for fewer `modes`, or give more `divisions`")


def value_of(modes: Sequence[Vibration], output: Output) -> float | None:
    value: float | None = getattr(Wanted.by(output).pick(modes), output.value)
    return value


class ModeMaker:
    """Makes the modes of one mesh from its eigenpairs."""

    def __init__(self, motions: SmallMotions) -> None:
        self._job, self._about, self._rows = motions.job, motions.about, motions.moving
        self.matrix, self._pushes, self.mass = motions.mass, motions.pushes, motions.total
        self._member = motions.member

    def _separated(self, vectors: Floats) -> tuple[Floats, Floats]:
        """Modes of one frequency with unit mass, and their shares of the mass.

        They can be mixed at will, so they are separated into in-plane and lateral ones, and then so that
        as few as possible hold the effective mass.
        """
        pushed = np.array([self.matrix.times(x) for x in vectors])
        mass = np.tensordot(vectors, pushed, ((1, 2), (1, 2)))
        unit = np.linalg.inv(np.linalg.cholesky(mass)).T  # mixtures of unit mass, orthogonal in it
        taken = np.tensordot(vectors, self._pushes, ((1, 2), (1, 2))) / np.sqrt(self.mass or 1.0)
        sideways = np.zeros(mass.shape)
        if len(vectors) > 1:
            sideways = lateral_form(self._about.mesh, vectors, self._rows)
            sideways /= np.abs(np.linalg.eigvalsh(unit.T @ sideways @ unit)).max() or 1.0
        mix = unit @ np.linalg.eigh(unit.T @ (sideways - taken * [0.1, 0.1, 0.2] @ taken.T) @ unit)[1]
        return np.tensordot(mix.T, vectors, 1), (mix.T @ taken) ** 2

    def modes(self, pairs: Eigenpairs) -> list[Vibration]:
        structure, about, spec, squares = self._job.structure, self._about, self._job.spec, pairs.factors
        if not len(squares):
            return []
        clusters = np.split(pairs.vectors, np.flatnonzero(np.diff(squares) > _EQUAL * squares[1:]) + 1)
        vectors, shares = map(np.concatenate, zip(*map(self._separated, clusters), strict=True))
        widths: Sequence[float | None] = [None] * len(shares)
        if self._member:
            widths = widths_moved(about.mesh, about.state, self._rows, vectors)
        out = []
        for i, (width, kind) in enumerate(
            zip(widths, kinds_of(about.mesh, vectors, self._rows), strict=True)
        ):
            frequency = float(np.sqrt(squares[i]) / (2 * np.pi))
            speed = None if width is None else wind_speed(structure.model, spec, frequency, width)
            x, y, z = shares[i].round(12).tolist()
            shape = VibrationShape(structure, about, squares[i], vectors[i], kind)
            out.append(Vibration(frequency, kind, x, y, z, speed, shape, self._member))
        return out


def _eigenproblem(motions: SmallMotions, guess: Eigenpairs | None) -> Eigenproblem:
    mesh, stiffness = motions.mesh, motions.stiffness
    negative_mass = Matrix(mesh.pattern, -motions.mass.values, None)
    return Eigenproblem(mesh, stiffness, negative_mass, motions.tangent, motions.ceiling, 1e-3, guess=guess)


def _find(eigenproblem: Eigenproblem, problem: ModeMaker, wanted: list[Wanted]) -> tuple[Vibration, ...]:
    def lowest(count: int) -> list[Vibration]:
        modes = problem.modes(eigenproblem.lowest(count))
        found = up_to(modes, wanted)
        if eigenproblem.least_complex < ((2 * np.pi * found[-1].frequency) ** 2 if found else np.inf):
            raise SolveError(
                "the structure flutters under the initial load: its follower loads or moment loads make "
                "two modes merge and grow. Lower the load"
            )
        return modes

    return handed_over(search_modes(lowest, wanted), wanted)


def _solve(
    job: Job[Modal], added: Loads, wanted: list[Wanted], mesh: Mesh, coarser: Vibrations | None
) -> Vibrations:
    structure, spec = job.structure, job.spec
    held = held_state(job, mesh, coarser.held if coarser else None)
    warnings = held.warnings if held else ()
    if spec.member and structure.members.axial_only[structure.members.index[spec.member]]:
        every, mass, notes = string_modes(structure, spec, held)
        return Vibrations(handed_over(every, wanted), mass, True, mesh.size, warnings + notes, None)
    many = max(one.number for one in wanted) > MANY_MODES
    motions = SmallMotions(job, mesh, held, added, member=spec.member, short_waves=many)
    shapes = [one.on_mesh for one in coarser.modes if one.on_mesh] if coarser else []
    guess = guess_from(shapes, motions.mesh)
    eigenproblem = FreeEigenproblem(motions) if spec.free else _eigenproblem(motions, guess)
    modes = _find(eigenproblem, ModeMaker(motions), wanted)
    squares = np.array([(2 * np.pi * mode.frequency) ** 2 for mode in modes])
    doubts = eigenproblem.doubts(squares, motions.loading)
    return Vibrations(modes, motions.total, not doubts, mesh.size, warnings + doubts, held, motions.mass)


def indicate(found: Vibrations, *, eigenvalues: bool) -> Indication | None:
    """Compression leaves a mode only part of its elastic stiffness, and magnifies the error in that.

    `eigenvalues` says that nothing is asked for but frequencies.
    """
    held, shapes = found.held.solution if found.held else None, [one.on_mesh for one in found.modes]
    if not (found.inertia and (lowest := shapes[0]) and (highest := shapes[-1])):
        return None
    softening = max(lowest.about.elastic_stiffness(lowest.vector) / lowest.factor, 1.0) if held else 1.0
    # An initial state has errors of its own, which the indicators do not bound.
    sensitivity = EIGENVALUE._replace(needs_change=bool(held)) if eigenvalues and found.proved else UNKNOWN
    guides: list[Guide] = [Vibrating(highest.mesh, held, highest.factor, found.inertia.values)]
    if held:  # a mode that twists under the held moments shears falsely, as one of buckling does
        vectors, squares = map(
            np.array, zip(*((one.vector, one.factor) for one in shapes if one), strict=True)
        )
        stiffness = squares * np.einsum("mbi,mbi->m", vectors, found.inertia.times(vectors))
        guides += [held, Buckling(held, vectors / np.sqrt(stiffness)[:, None, None])]
    return Indication(guides, sensitivity.times(softening))


def _first_mesh(structure: Structure, spec: Modal, loads: list[Loads], count: int) -> Division:
    """A division with at least one element that has mass for each mode."""
    division = first_guess(structure, loads)
    member = structure.skeleton.segments.member[division.segment]
    own = member == structure.members.index[spec.member] if spec.member else np.ones(len(member), dtype=bool)
    if spec.member and not own.any():
        raise SolveError(f"member {shown(spec.member)} is not in the structure at this stage. Name another")
    return division.with_elements(count, own)


def _massless_plate_warnings(job: Job[Modal]) -> tuple[str, ...]:
    structure, name = job.structure, job.spec.member
    if name is None or not structure.layout.shells:
        return ()
    if structure.members.index[name] not in structure.skeleton.segments.member[structure.seams[0]]:
        return ()
    return (
        f"member {shown(name)} is joined to a plate, which stiffens it here but has no mass, so its "
        "frequencies are too high. Leave out `member`, and pick its modes with an output's `members`",
    )


def vibrations(job: Job[Modal]) -> tuple[Vibrations, float | None]:
    """The modes, and the error of the mesh."""
    structure, spec, outputs = job.structure, job.spec, job.outputs.values()
    added = added_weights(structure, spec.mass, spec.member)
    wanted = _wanted(job)

    def probe(found: Vibrations) -> Probe:
        # Every mode that is handed over, however many this mesh puts before the last one wanted.
        every = np.resize([mode.frequency for mode in found.modes], MAX_MODES)
        values = np.append([value_of(found.modes, one) or 0.0 for one in outputs], every)
        floors = [_LEAST_SHARE if "share" in one.value else 1e-100 for one in outputs]
        return values, np.maximum(values, np.append(floors, np.zeros(MAX_MODES)))

    loads = [job.initial.loads, added] if job.initial else [added]
    count, solve = max(one.number for one in wanted), warm_started(partial(_solve, job, added, wanted))
    meshes = refinements(
        structure,
        _first_mesh(structure, spec, loads, count),
        spec.neglect,
        solve,
        probe,
        states=lambda found: [found.held.solution] if found.held else [],
        indicate=partial(indicate, eigenvalues=all(one.value in ("frequency", "period") for one in outputs)),
        modes=count,
    )
    found, error = (solve(known[0]), known[1]) if (known := settled_mesh(job)) else converged(meshes)
    if shape := found.modes[0].on_mesh:
        hand_on(job, shape.mesh, error)
    return found._replace(
        warnings=(
            *found.warnings,
            *limit_warnings(error),
            *bracing_warnings(job, found.held),
            *_massless_plate_warnings(job),
            *local_warnings(found.modes, job.outputs),
        )
    ), error

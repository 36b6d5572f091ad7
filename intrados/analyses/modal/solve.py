"""Free vibration: the eigenpairs of (K - (2 pi f)^2 M) x = 0, with K the tangent under the initial load."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
from scipy.linalg import eigh

from intrados.analyses.job import Job
from intrados.analyses.modal.taut_string import string_modes
from intrados.analyses.modal.vibration import Vibration, VibrationShape, widths_moved, wind_speed
from intrados.analyses.modes import ModeKind, Wanted, first_missing, lateral_weights, search_modes, up_to
from intrados.analyses.second_order import SecondOrderSolver
from intrados.elements.family import ELASTIC, TANGENT
from intrados.errors import SolveError
from intrados.fem.assembly.division import Division, first_guess
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mass import mass_matrix
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Matrix, State, System
from intrados.fem.results.response import Response
from intrados.fem.solvers.eigenproblem import UNSYMMETRIC, Eigenpairs, Eigenproblem, without_idle_skew
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.refinement import Probe, refine
from intrados.fem.solvers.tangent import Tangent
from intrados.fem.structure.structure import Structure
from intrados.loads.pruning import rows_of
from intrados.loads.table import WEIGHT, Loads, combine, no_loads
from intrados.model import MAX_MODES, Modal, Output
from intrados.model.units import gravity
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, Ints, largest

_EQUAL = 1e-6  # eigenvalues closer than this fraction are one repeated eigenvalue
_LEAST_SHARE = 0.02  # a smaller share of the mass has its error measured against this
_NOT_PROVED = f"{UNSYMMETRIC}, and the shares of the mass are approximate"


class Vibrations(NamedTuple):
    modes: tuple[Vibration, ...]
    mass: float
    proved: bool
    elements: int
    warnings: tuple[str, ...]


def _handed_over(modes: list[Vibration], wanted: list[Wanted]) -> tuple[Vibration, ...]:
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


def added_weights(structure: Structure, spec: Modal) -> Loads:
    """The loads of `mass` that count: less self-weight, which is there anyway, and any off the `member`."""
    parts = [(0.0, structure.loads(None))]
    for name, factor in (spec.mass or {}).items():
        loads = structure.loads(name)
        nodes, members = loads.nodes, rows_of(loads.members, ~loads.members.flags[:, WEIGHT])
        if spec.member:
            m, layout = structure.members.index[spec.member], structure.layout
            own = [*layout.ends[m], *(node for node, (on, _) in layout.carried.items() if on == m)]
            alias = structure.skeleton.alias
            nodes = rows_of(nodes, np.isin(alias[nodes.node], alias[own]))
            members = rows_of(members, members.member == m)
            if not len(nodes.node) + len(members.member):
                cause = f"load {shown(name)} adds no weight to member {shown(spec.member)}"
                raise SolveError(f"{cause}. Remove it from `mass`")
        parts.append((factor, loads._replace(nodes=nodes, members=members)))
    return combine(parts)


class _Problem:
    """One mesh, in the state that it vibrates about."""

    def __init__(self, job: Job[Modal], mesh: Mesh, rows: Ints, state: State, added: Loads) -> None:
        self._job, self._mesh, self._rows, self._state, spec = job, mesh, rows, state, job.spec
        self.matrix = mass_matrix(mesh, state, rows, added, gravity(job.model.units.length))
        translations = np.zeros((3, *mesh.held.shape))
        translations[:, : len(mesh.points), :3] = np.eye(3)[:, None]
        self._pushes = np.array([self.matrix.times(translation) for translation in translations])
        self.mass = float(np.vdot(translations[0], self._pushes[0]))
        if not self.mass > 0:
            what = f"member {shown(spec.member)}" if spec.member else "the structure"
            raise SolveError(f"{what} has no mass. Give a unit_weight above zero, or name loads in `mass`")

    def _separated(self, vectors: Floats) -> tuple[Floats, Floats, Floats]:
        """Modes of one frequency with unit mass, their shares of the mass, and how lateral each is.

        They can be mixed at will, so they are separated into in-plane and lateral ones, and then so that
        as few as possible hold the effective mass.
        """
        pushed = np.array([self.matrix.times(x) for x in vectors])
        mass = np.tensordot(vectors, pushed, ((1, 2), (1, 2)))
        sideways = np.tensordot(lateral_weights(self._mesh, vectors), pushed, ((1, 2), (1, 2)))
        taken = np.tensordot(vectors, self._pushes, ((1, 2), (1, 2))) / np.sqrt(self.mass)
        sideways = (sideways + sideways.T) / 2
        _, mix = eigh(sideways - taken * [0.1, 0.1, 0.2] @ taken.T, mass)
        return np.tensordot(mix.T, vectors, 1), (mix.T @ taken) ** 2, np.diag(mix.T @ sideways @ mix)

    def modes(self, pairs: Eigenpairs) -> list[Vibration]:
        structure, mesh, spec, squares = self._job.structure, self._mesh, self._job.spec, pairs.factors
        if not len(squares):
            return []
        clusters = np.split(pairs.vectors, np.flatnonzero(np.diff(squares) > _EQUAL * squares[1:]) + 1)
        vectors, shares, sideways = map(np.concatenate, zip(*map(self._separated, clusters), strict=True))
        widths = widths_moved(mesh, self._state, self._rows, vectors) if spec.member else [None] * len(shares)
        out = []
        for i, width in enumerate(widths):
            frequency = float(np.sqrt(squares[i]) / (2 * np.pi))
            kind: ModeKind = "lateral" if sideways[i] > 0 else "in-plane"
            speed = None if width is None else wind_speed(structure.model, spec, frequency, width)
            x, y, z = shares[i].round(12).tolist()
            shape = VibrationShape(structure, mesh, squares[i], vectors[i], kind)
            out.append(Vibration(frequency, kind, x, y, z, speed, shape))
        return out


def _eigenproblem(mesh: Mesh, state: State, held: Response | None, problem: _Problem) -> Eigenproblem:
    (loading,) = place(mesh, held.solution.loads if held else no_loads(mesh.topology.members))
    _, stiffness = System(mesh).linearise(TANGENT if held else ELASTIC, state, loading)
    stiffness = without_idle_skew(mesh, stiffness)
    base = Tangent(mesh, stiffness.copy()) if held else FirstOrder(mesh).tangent(state.active, loading)
    # A mode that only the regularisation of a constraint allows is far stiffer than this.
    ceiling = 1e7 * largest(np.einsum("sii->si", mesh.elements.stiffness)[:, :3]) / problem.mass
    negative_mass = Matrix(mesh.pattern, -problem.matrix.values, None)
    return Eigenproblem(mesh, stiffness, negative_mass, base, ceiling, 1e-3)


def _find(eigenproblem: Eigenproblem, problem: _Problem, wanted: list[Wanted]) -> tuple[Vibration, ...]:
    def lowest(count: int) -> list[Vibration]:
        modes = problem.modes(eigenproblem.lowest(count))
        found = up_to(modes, wanted)
        if eigenproblem.least_complex < ((2 * np.pi * found[-1].frequency) ** 2 if found else np.inf):
            raise SolveError(
                "the structure flutters under the initial load: its followers or moments make two modes "
                "merge and grow. Lower the load"
            )
        return modes

    return _handed_over(search_modes(lowest, wanted), wanted)


def _solve(job: Job[Modal], added: Loads, wanted: list[Wanted], mesh: Mesh) -> Vibrations:
    structure, spec, rows = job.structure, job.spec, np.arange(len(mesh.member))
    if spec.member:
        rows = np.flatnonzero(mesh.member == structure.members.index[spec.member])
    held = SecondOrderSolver(structure, job.initial).solve_on(mesh) if job.initial else None
    warnings = held.warnings if held else ()
    if spec.member and structure.members.axial_only[mesh.member[rows[0]]]:
        every, mass, notes = string_modes(structure, spec, held)
        return Vibrations(_handed_over(every, wanted), mass, True, len(mesh.member), warnings + notes)
    state = held.solution.state if held else State.at_rest(mesh)
    problem = _Problem(job, mesh, rows, state, added)
    eigenproblem = _eigenproblem(mesh, state, held, problem)
    modes, notes = _find(eigenproblem, problem, wanted), () if eigenproblem.symmetric else (_NOT_PROVED,)
    return Vibrations(modes, problem.mass, eigenproblem.symmetric, len(mesh.member), warnings + notes)


def _first_mesh(structure: Structure, spec: Modal, loads: list[Loads], count: int) -> Division:
    """A division with at least one element that has mass for each mode."""
    division = first_guess(structure, loads)
    member = structure.skeleton.segments.member[division.segment]
    own = member == structure.members.index[spec.member] if spec.member else np.ones(len(member), dtype=bool)
    if not own.any():
        raise SolveError(f"member {shown(spec.member)} is not in the structure at this stage. Name another")
    own &= division.automatic
    times = -(-count // max(int(division.parts[own].sum()), 1))
    return division._replace(parts=np.where(own, times * division.parts, division.parts))


def vibrations(job: Job[Modal]) -> tuple[Vibrations, float | None]:
    """The modes, and the error of the mesh."""
    structure, spec, outputs = job.structure, job.spec, job.outputs.values()
    added = added_weights(structure, spec)
    wanted = [Wanted(int(spec.modes or 1)), *map(Wanted.by, outputs)]

    def probe(found: Vibrations) -> Probe:
        # Every mode that is handed over, however many this mesh puts before the last one wanted.
        every = np.resize([mode.frequency for mode in found.modes], MAX_MODES)
        values = np.append([value_of(found.modes, one) or 0.0 for one in outputs], every)
        floors = [_LEAST_SHARE if "share" in one.value else 1e-100 for one in outputs]
        return values, np.maximum(values, np.append(floors, np.zeros(MAX_MODES)))

    loads = [job.initial.loads, added] if job.initial else [added]
    division = _first_mesh(structure, spec, loads, max(number for number, _ in wanted))
    return refine(structure, division, spec.neglect, partial(_solve, job, added, wanted), probe)

"""Free vibration: the roots of det(K - (2 pi f)^2 M) = 0, with K the tangent under the initial load."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import eigh

from intrados.analyses.buckling.solve import ModeKind, Wanted, wider_search
from intrados.analyses.modal.taut_string import string_modes
from intrados.analyses.modal.vibration import Shape, Vibration, widths_moved, wind_speed
from intrados.analyses.nonlinear.solve import NonlinearResult, solve_on
from intrados.elements.beam import ELASTIC, TANGENT
from intrados.errors import SolveError
from intrados.fem.assembly.division import Division, first_guess
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mass import added_weights, mass_matrix
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Matrix, State, System
from intrados.fem.results.modes import signed
from intrados.fem.solvers.eigenproblem import Eigenpairs, Eigenproblem, without_idle_skew
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.refinement import MeshedResult, Probe, converge
from intrados.fem.solvers.tangent import Tangent
from intrados.fem.structure.structure import Structure
from intrados.loads.table import Loads
from intrados.model import MAX_MODES, Modal, Nonlinear, Output
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, Ints, largest

_EQUAL = 1e-6  # roots closer than this share are one repeated root
_LEAST_SHARE = 0.02  # a smaller share of the mass has its error measured against this
_NOT_PROVED = (
    "followers with a free end, or moments about a fixed axis, make the stiffness unsymmetric: it is not "
    "proved that no lower mode was missed, and the shares of the mass are approximate"
)


@dataclass(frozen=True)
class ModalResult(MeshedResult):
    """`mass` is all that was counted, in force times seconds squared per length.

    `proved` says that the pivots' signs have shown that no lower mode was missed.
    """

    modes: tuple[Vibration, ...]
    mass: float
    proved: bool

    @property
    def frequencies(self) -> Floats:
        return np.array([mode.frequency for mode in self.modes])


def _wanted(output: Output) -> Wanted:
    return int(output.mode or 1), output.kind


def _index(modes: Sequence[Vibration], number: int, kind: ModeKind | None) -> int | None:
    fitting = [i for i, mode in enumerate(modes) if kind in (None, mode.kind)]
    return fitting[number - 1] if number <= len(fitting) else None


def _up_to(modes: list[Vibration], wanted: list[Wanted]) -> tuple[Vibration, ...]:
    """The modes as far as the last that is wanted; none if one of those is lacking."""
    found = [i for one in wanted if (i := _index(modes, *one)) is not None]
    return tuple(modes[: 1 + max(found)]) if len(found) == len(wanted) else ()


def _too_few(modes: list[Vibration], wanted: list[Wanted]) -> SolveError:
    if not modes:
        return SolveError("no mass is free to move. Check the supports, `neglect` and any `divisions`")
    number, kind = next(one for one in wanted if _index(modes, *one) is None)
    return SolveError(
        f"there is no {kind + ' ' if kind else ''}mode {number} among the {len(modes)} that can be found. "
        "Ask for fewer `modes`, or give more `divisions`"
    )


def _value(result: ModalResult, output: Output) -> float | None:
    value: float | None = getattr(result.modes[_index(result.modes, *_wanted(output)) or 0], output.value)
    return value


def read(result: ModalResult, output: Output) -> float:
    if (value := _value(result, output)) is None:
        number, kind = _wanted(output)
        raise SolveError(
            f"{kind + ' ' if kind else ''}mode {number} has no wind speed: it twists or slides the member "
            "more than it bends it, or the section has no size that way. Pick another mode, or give `width`"
        )
    return value


class _Problem:
    """One mesh, in the state that it vibrates about."""

    def __init__(self, mesh: Mesh, spec: Modal, rows: Ints, state: State, added: Loads) -> None:
        self._mesh, self._spec, self._rows, self._state = mesh, spec, rows, state
        self.matrix = mass_matrix(mesh, state, rows, added)
        shifts = np.zeros((3, *mesh.held.shape))
        shifts[:, : len(mesh.points), :3] = np.eye(3)[:, None]
        self._pushes = np.array([self.matrix.times(shift) for shift in shifts])
        self.mass = float(np.vdot(shifts[0], self._pushes[0]))
        if not self.mass > 0:
            what = f"member {shown(spec.member)}" if spec.member else "the structure"
            raise SolveError(f"{what} has no mass. Give a unit_weight above zero, or name loads in `mass`")

    def _parted(self, vectors: Floats) -> tuple[Floats, Floats, Floats]:
        """Modes of one frequency with unit mass, their shares of the mass, and how lateral each is.

        They can be mixed at will, so they are parted into in-plane and lateral ones, and then so that as
        few as can be hold the effective mass.
        """
        pushed = np.array([self.matrix.times(x) for x in vectors])
        mass, sideways = (
            np.tensordot(x, pushed, ((1, 2), (1, 2))) for x in (vectors, signed(self._mesh, vectors))
        )
        taken = np.tensordot(vectors, self._pushes, ((1, 2), (1, 2))) / np.sqrt(self.mass)
        sideways = (sideways + sideways.T) / 2
        _, mix = eigh(sideways - taken * [0.1, 0.1, 0.2] @ taken.T, mass)
        return np.tensordot(mix.T, vectors, 1), (mix.T @ taken) ** 2, np.diag(mix.T @ sideways @ mix)

    def modes(self, roots: Eigenpairs) -> list[Vibration]:
        mesh, spec, squares = self._mesh, self._spec, roots.factors
        if not len(squares):
            return []
        clusters = np.split(roots.vectors, np.flatnonzero(np.diff(squares) > _EQUAL * squares[1:]) + 1)
        vectors, shares, sideways = map(np.concatenate, zip(*map(self._parted, clusters), strict=True))
        widths = (
            widths_moved(mesh, self._state, self._rows, vectors) if spec.member else [None] * len(squares)
        )
        out = []
        for i, width in enumerate(widths):
            frequency = float(np.sqrt(squares[i]) / (2 * np.pi))
            kind: ModeKind = "lateral" if sideways[i] > 0 else "in-plane"
            speed = None if width is None else wind_speed(mesh.structure.model, spec, frequency, width)
            x, y, z = shares[i].round(12).tolist()
            out.append(Vibration(frequency, kind, x, y, z, speed, Shape(mesh, squares[i], vectors[i], kind)))
        return out


def _eigenproblem(mesh: Mesh, state: State, held: NonlinearResult | None, problem: _Problem) -> Eigenproblem:
    (loading,) = place(mesh, held._solution.loads if held else mesh.structure.loads(None))
    stiffness = without_idle_skew(
        mesh, System(mesh).linearise(TANGENT if held else ELASTIC, state, loading)[1]
    )
    base = Tangent(mesh, stiffness.copy()) if held else FirstOrder(mesh).tangent(state.share, loading)
    # What gives only by the trace of flexibility left in a constraint is far stiffer than this.
    ceiling = 1e7 * largest(np.einsum("sii->si", mesh.elements.stiffness)[:, :3]) / problem.mass
    return Eigenproblem(
        mesh, stiffness, Matrix(mesh.pattern, -problem.matrix.values, None), base, ceiling, 1e-3
    )


def _find(eigenproblem: Eigenproblem, problem: _Problem, wanted: list[Wanted]) -> tuple[Vibration, ...]:
    count = max(number for number, _ in wanted)
    while True:
        modes = problem.modes(eigenproblem.lowest(count))
        found = _up_to(modes, wanted)
        if eigenproblem.least_complex < ((2 * np.pi * found[-1].frequency) ** 2 if found else np.inf):
            raise SolveError(
                "the structure flutters under the initial load: its followers or moments make two modes "
                "merge and grow. Lower the load"
            )
        if found:
            return found
        if len(modes) < count:
            raise _too_few(modes, wanted)
        count = wider_search(count, wanted)


def _solve(mesh: Mesh, spec: Modal, initial: Loads, added: Loads, wanted: list[Wanted]) -> ModalResult:
    structure, rows, held = mesh.structure, np.arange(len(mesh.member)), None
    if spec.member:
        rows = np.flatnonzero(mesh.member == structure.members.index[spec.member])
    if spec.initial:
        held = solve_on(mesh, Nonlinear(load=spec.initial), [structure.loads(None), initial], None)
    warnings = held.warnings if held else ()
    if spec.member and structure.members.bar[mesh.member[rows[0]]]:
        every, mass, notes = string_modes(mesh, spec, held)
        if not (modes := _up_to(every, wanted)):
            raise _too_few(every, wanted)
        return ModalResult(len(mesh.member), None, warnings + notes, modes, mass, True)
    state = held._solution.balance.state if held else State.at_rest(mesh)
    problem = _Problem(mesh, spec, rows, state, added)
    eigenproblem = _eigenproblem(mesh, state, held, problem)
    modes, notes = _find(eigenproblem, problem, wanted), () if eigenproblem.symmetric else (_NOT_PROVED,)
    return ModalResult(len(mesh.member), None, warnings + notes, modes, problem.mass, eigenproblem.symmetric)


def _first_mesh(structure: Structure, spec: Modal, loads: list[Loads], count: int) -> Division:
    """With at least an element that has mass for each mode."""
    division = first_guess(structure, loads)
    member = structure.skeleton.segments.member[division.segment]
    own = member == structure.members.index[spec.member] if spec.member else np.ones(len(member), dtype=bool)
    if not own.any():
        raise SolveError(f"member {shown(spec.member)} is not in the structure at this stage. Name another")
    own &= division.automatic
    times = -(-count // max(int(division.parts[own].sum()), 1))
    return division._replace(parts=np.where(own, times * division.parts, division.parts))


def analyse(structure: Structure, spec: Modal, outputs: list[Output]) -> ModalResult:
    initial, added = structure.loads(spec.initial), added_weights(structure, spec)
    wanted: list[Wanted] = [(int(spec.modes or 1), None), *map(_wanted, outputs)]

    def probe(result: ModalResult) -> Probe:
        # Every mode that is handed over, however many this mesh puts before the last one wanted.
        values = np.append(
            [_value(result, one) or 0.0 for one in outputs], np.resize(result.frequencies, MAX_MODES)
        )
        floors = [_LEAST_SHARE if "share" in one.value else 1e-100 for one in outputs]
        return values, np.maximum(values, np.append(floors, np.zeros(MAX_MODES)))

    result, error = converge(
        structure,
        _first_mesh(structure, spec, [initial, added], max(number for number, _ in wanted)),
        spec.neglect,
        lambda mesh: _solve(mesh, spec, initial, added, wanted),
        probe,
    )
    return replace(result, mesh_error=error)

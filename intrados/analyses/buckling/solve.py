"""Linear buckling: the multipliers of a load at which its geometric stiffness cancels the elastic."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from intrados.analyses.job import LoadSet
from intrados.analyses.modes import Mode, Wanted, first_missing, lateral_weights, search_modes, up_to
from intrados.elements.family import ELASTIC, GEOMETRIC
from intrados.elements.members import Neglect
from intrados.errors import SolveError
from intrados.fem.assembly.division import first_guess
from intrados.fem.assembly.loading import Loading, place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Matrix
from intrados.fem.solvers.active_set import names_of, refuse_without
from intrados.fem.solvers.eigenproblem import UNSYMMETRIC, Eigenpairs, Eigenproblem, without_idle_skew
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.refinement import Probe, refine
from intrados.fem.solvers.tangent import Tangent
from intrados.fem.structure.structure import Structure
from intrados.loads.table import Loads
from intrados.model import MAX_MODES
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats

_NOT_PROVED = f"{UNSYMMETRIC}, and flutter is not looked for"


class NeverBucklesError(SolveError):
    """It is proved that no positive multiple of the load buckles the structure."""


class Buckled(NamedTuple):
    """`proved` says that the signs of the pivots have shown that no lower mode was missed."""

    modes: tuple[Mode, ...]
    proved: bool
    warnings: tuple[str, ...]


def _lateral_form(mesh: Mesh, vectors: Floats) -> Floats:
    """The quadratic form on some modes that is positive for motion along Y, and negative in the XZ plane."""
    nodes = mesh.elements.nodes[: len(mesh.member)].ravel()
    lengths = (mesh.lengths * np.where(mesh.topology.members.discrete[mesh.member], 1e-6, 1.0)).repeat(2)
    # Between nodes that stand still, a rotation of the ends makes a bow of about length / pi times that.
    weight, inertia = (np.bincount(nodes, each, len(mesh.held)) for each in (lengths, lengths**3 / np.pi**2))
    weighted = vectors * np.column_stack([weight, inertia]).repeat(3, axis=1)
    form = np.tensordot(weighted, lateral_weights(mesh, vectors), ((1, 2), (1, 2)))
    return np.asarray(form + form.T)


def _modes(structure: Structure, mesh: Mesh, pairs: Eigenpairs) -> list[Mode]:
    """Modes of equal factors can be mixed at will, so they are separated into in-plane and lateral ones."""
    factors, vectors = pairs.factors, pairs.vectors.copy()
    for cluster in np.split(vectors, np.flatnonzero(np.diff(factors) > 1e-7 * factors[1:]) + 1):
        if len(cluster) > 1:
            cluster[:] = np.tensordot(np.linalg.eigh(_lateral_form(mesh, cluster))[1].T, cluster, 1)
    lateral = np.diag(_lateral_form(mesh, vectors)) > 0
    return [
        Mode(structure, mesh, factor, vector, "lateral" if sideways else "in-plane")
        for factor, vector, sideways in zip(factors.tolist(), vectors, lateral, strict=True)
    ]


def geometric_matrix(
    first: FirstOrder, loads: Loads, loading: Loading, active: Floats
) -> tuple[Matrix, Solution]:
    solution = first.solve(loads, loading, active)
    _, matrix = first.system.linearise(GEOMETRIC, solution.state, loading, first=solution.balance)
    return without_idle_skew(first.mesh, matrix), solution


def _no_such_mode(load: str, count: int, proved: bool, missing: str) -> SolveError:
    if count:
        cause = f"load {shown(load)} has no {missing} among the {count} that can be found"
        return SolveError(f"{cause}. Ask for fewer `modes`, or give more `divisions`")
    cause = "it stiffens the structure, or compresses no part that can bend" if proved else _NOT_PROVED
    return (NeverBucklesError if proved else SolveError)(
        f"no positive multiple of load {shown(load)} buckles the structure: {cause}. Check its sign, and "
        "any `divisions`"
    )


@dataclass(frozen=True)
class BucklingSolver:
    """Finds the `wanted` modes under `initial` and a multiple of `load`."""

    structure: Structure
    load: LoadSet
    initial: LoadSet | None = None
    wanted: Sequence[Wanted] = (Wanted(1),)

    @property
    def _both(self) -> list[Loads]:
        return [self.initial.loads if self.initial else self.structure.loads(None), self.load.loads]

    def _eigenproblem(self, first: FirstOrder, loadings: list[Loading], active: Floats) -> Eigenproblem:
        mesh, (held, growing) = first.mesh, loadings
        geometric, solution = geometric_matrix(first, self.load.loads, growing, active)
        stiffness = first.system.linearise(ELASTIC, solution.state, held)[1]
        base = first.tangent(active, held)
        if self.initial:
            stiffness = stiffness.plus(1.0, geometric_matrix(first, self.initial.loads, held, active)[0])
            base = Tangent(mesh, stiffness.copy())
            if base.unstable != 0:
                raise SolveError(
                    f"the initial load {shown(self.initial.name)} buckles the structure by itself. Give it "
                    "as `load` to see how early"
                )
        moved = mesh.motion(solution.state.u)
        return Eigenproblem(mesh, stiffness, geometric, base, 1e5 / max(moved, 1e-100), 1e-6)

    def _find(self, first: FirstOrder, loadings: list[Loading], active: Floats) -> Buckled:
        problem = self._eigenproblem(first, loadings, active)
        modes = search_modes(lambda n: _modes(self.structure, first.mesh, problem.lowest(n)), self.wanted)
        if missing := first_missing(modes, self.wanted):
            raise _no_such_mode(self.load.name, len(modes), problem.symmetric, missing)
        return Buckled(up_to(modes, self.wanted), problem.symmetric, ())

    def _without_idle(
        self, first: FirstOrder, loadings: list[Loading], active: Floats, found: Buckled
    ) -> Buckled:
        """A cable with no tension braces only one way, so it is left out if the structure still stands."""
        braced = found.modes[0].factor
        if not (idle := first.idle(loadings[0].plus(braced, loadings[1]), active)).any():
            return found
        cause = f"cable {names_of(first.mesh, idle)} has no tension, so it holds only one way"
        try:
            refuse_without(first.mesh, idle | (active == 0))
            found = self._find(first, loadings, active * ~idle)
        except SolveError:
            note = f"{cause}, but is counted both ways: the factor may be too high. Prestress it"
            return found._replace(warnings=(note,))
        note = f"{cause} and is left out. Prestressed, it would give a factor of up to {braced:.4g}"
        return found._replace(warnings=(note,)) if found.modes[0].factor < 0.999 * braced else found

    def solve_on(self, mesh: Mesh) -> Buckled:
        """Which cables are slack depends on the factor, so the two are found in turn."""
        first, loadings = FirstOrder(mesh), place(mesh, *self._both)
        active = first.active(loadings[0].plus(1.0, loadings[1]))
        for _ in range(12):
            found, used = self._find(first, loadings, active), active
            if self.initial:
                active = first.active(loadings[0].plus(found.modes[0].factor, loadings[1]))
            if np.array_equal(used, active):
                modes, proved, notes = self._without_idle(first, loadings, active, found)
                return Buckled(modes, proved, (*first.warnings, *notes, *([] if proved else [_NOT_PROVED])))
        cause = "stability is lost just as a cable goes slack or taut"
        raise SolveError(f'{cause}, which only type = "path" can follow')

    def _probe(self, found: Buckled) -> Probe:
        wanted = [one.pick(found.modes).factor for one in self.wanted]
        # Every mode that is handed over, however many this mesh puts before the last one wanted.
        factors = np.append(wanted, np.resize([mode.factor for mode in found.modes], MAX_MODES))
        return factors, factors

    def solve(self, neglect: Neglect) -> tuple[Buckled, float | None]:
        """The modes, and the error of the mesh."""
        division = first_guess(self.structure, self._both)
        return refine(self.structure, division, neglect, self.solve_on, self._probe)

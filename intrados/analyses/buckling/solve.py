"""Linear buckling: the multipliers of a load at which its first-order forces use up the stiffness."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from intrados.analyses.job import LoadSet
from intrados.elements.family import ELASTIC, GEOMETRIC
from intrados.errors import SolveError
from intrados.fem.assembly.division import first_guess
from intrados.fem.assembly.loading import Loading, place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Matrix, State, System
from intrados.fem.results.modes import signed
from intrados.fem.results.peaks import largest_shift
from intrados.fem.results.response import Diagram, Response
from intrados.fem.solvers.active_set import names_of, refuse_without
from intrados.fem.solvers.eigenproblem import Eigenpairs, Eigenproblem, without_idle_skew
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.refinement import Probe, converged, refinements
from intrados.fem.solvers.tangent import Tangent
from intrados.fem.structure.structure import Structure
from intrados.loads.table import Loads
from intrados.model import MAX_MODES, Output
from intrados.model.limits import MAX_MODE_SEARCH
from intrados.model.wording import shown
from intrados.numerics.arrays import Floats, largest
from intrados.numerics.overflow import PastLimitError

ModeKind = Literal["in-plane", "lateral"]
Wanted = tuple[int, ModeKind | None]  # a mode's number, among those of a kind or among all
_NOT_PROVED = (
    "followers with a free end, or moments about a fixed axis, make the stiffness unsymmetric: it is not "
    "proved that no lower mode was missed, and flutter is not looked for"
)


class NeverBucklesError(SolveError):
    """It is proved that no positive multiple of the load buckles the structure."""


@dataclass(frozen=True, eq=False, repr=False)
class Mode:
    """A buckling mode, scaled so that its largest component of translation is 1.

    `kind` is "lateral" if it moves more along Y than it does as a plane frame in XZ.
    """

    structure: Structure
    mesh: Mesh
    factor: float
    vector: Floats  # [block, 6] to any scale
    kind: ModeKind

    def displaced(self, scale: float) -> Solution:
        """The structure, displaced by `vector` over `scale`."""
        system, loads, state = System(self.mesh), self.structure.loads(None), State.at_rest(self.mesh)
        balance = system.balance(ELASTIC, state._replace(u=self.vector / scale), *place(self.mesh, loads))
        return Solution(system, ELASTIC, loads, balance, np.empty((0, 6)), 0.0, 1.0)

    @cached_property
    def shape(self) -> Response:
        return Response(self.structure, self.displaced(largest_shift(self.displaced(1.0))))

    def displacement(self, node: str) -> Floats:
        """ux, uy, uz, rx, ry, rz"""
        return self.shape.displacement(node)

    def along(self, member: str, points: int = 101) -> Diagram:
        """The shape of a member; the forces are those that would bend it so."""
        return self.shape.along(member, points)

    def __repr__(self) -> str:
        return f"<Mode {self.kind}, factor {self.factor:.6g}>"


class Buckled(NamedTuple):
    """`proved` says that the signs of the pivots have shown that no lower mode was missed."""

    modes: tuple[Mode, ...]
    proved: bool
    warnings: tuple[str, ...]


def index_of(kinds: Sequence[ModeKind], number: int, kind: ModeKind | None) -> int | None:
    """Where a mode that is wanted comes among modes of these `kinds`; None if it is not among them."""
    fitting = [i for i, one in enumerate(kinds) if kind in (None, one)]
    return fitting[number - 1] if number <= len(fitting) else None


def wider_search(count: int, wanted: Sequence[Wanted]) -> int:
    """How many modes to find next, when the lowest `count` lack one of the kind that is wanted."""
    most = min(max(MAX_MODE_SEARCH, *(4 * number if kind else number for number, kind in wanted)), MAX_MODES)
    if count >= most:
        raise PastLimitError(
            f"the lowest {count} modes have too few of the `kind` that an output asks for, and the search "
            f'ends there. Check the sections. With plane = "xz" all modes are in-plane, and more `modes` (up '
            f"to {MAX_MODES}) take the search further"
        )
    return min(max(2 * count, 4), most)


def wanted_by(output: Output) -> Wanted:
    return int(output.mode or 1), output.kind


def _lateral_form(mesh: Mesh, vectors: Floats) -> Floats:
    """The quadratic form on some modes that is positive for motion along Y, and negative in the XZ plane."""
    nodes = mesh.elements.nodes[: len(mesh.member)].ravel()
    lengths = (mesh.lengths * np.where(mesh.topology.members.discrete[mesh.member], 1e-6, 1.0)).repeat(2)
    # Between nodes that stand still, a turn at the ends makes a bow of about length / pi times that.
    shift, turn = (np.bincount(nodes, each, len(mesh.held)) for each in (lengths, lengths**3 / np.pi**2))
    weighted = vectors * np.column_stack([shift, turn]).repeat(3, axis=1)
    form = np.tensordot(weighted, signed(mesh, vectors), ((1, 2), (1, 2)))
    return np.asarray(form + form.T)


def _modes(structure: Structure, mesh: Mesh, roots: Eigenpairs) -> list[Mode]:
    """Modes of equal factors can be mixed at will, so they are parted into in-plane and lateral ones."""
    factors, vectors = roots.factors, roots.vectors.copy()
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
    _, matrix = first.system.linearise(GEOMETRIC, solution.balance.state, loading, first=solution.balance)
    return without_idle_skew(first.mesh, matrix), solution


def _no_such_mode(load: str, count: int, proved: bool, lacking: Wanted) -> SolveError:
    if count:
        number, kind = lacking
        return SolveError(
            f"load {shown(load)} has no {kind + ' ' if kind else ''}mode {number} among the {count} that "
            "can be found. Ask for fewer `modes`, or give more `divisions`"
        )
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
    wanted: Sequence[Wanted] = ((1, None),)

    @property
    def _both(self) -> list[Loads]:
        return [self.initial.loads if self.initial else self.structure.loads(None), self.load.loads]

    def _eigenproblem(self, first: FirstOrder, loadings: list[Loading], active: Floats) -> Eigenproblem:
        mesh, (held, growing) = first.mesh, loadings
        geometric, solution = geometric_matrix(first, self.load.loads, growing, active)
        stiffness = first.system.linearise(ELASTIC, solution.balance.state, held)[1]
        base = first.tangent(active, held)
        if self.initial:
            stiffness = stiffness.plus(1.0, geometric_matrix(first, self.initial.loads, held, active)[0])
            base = Tangent(mesh, stiffness.copy())
            if base.unstable != 0:
                raise SolveError(
                    f"the initial load {shown(self.initial.name)} buckles the structure by itself. Give it "
                    "as `load` to see how early"
                )
        moved = largest(solution.balance.state.u[: len(mesh.points)] * mesh.scale)
        return Eigenproblem(mesh, stiffness, geometric, base, 1e5 / max(moved, 1e-100))

    def _find(self, first: FirstOrder, loadings: list[Loading], active: Floats) -> Buckled:
        eigenproblem, count = self._eigenproblem(first, loadings, active), max(n for n, _ in self.wanted)
        while True:
            roots = eigenproblem.lowest(count)
            modes = _modes(self.structure, first.mesh, roots)
            found = [index_of([mode.kind for mode in modes], *one) for one in self.wanted]
            if None not in found:
                return Buckled(tuple(modes[: 1 + max(i or 0 for i in found)]), roots.proved, ())
            if len(modes) < count:
                raise _no_such_mode(self.load.name, len(modes), roots.proved, self.wanted[found.index(None)])
            count = wider_search(count, self.wanted)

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
        raise SolveError(
            'stability is lost just as a cable goes slack or taut, which only type = "path" can follow'
        )

    def _probe(self, found: Buckled) -> Probe:
        every, kinds = np.array([mode.factor for mode in found.modes]), [mode.kind for mode in found.modes]
        # Every mode that is handed over, however many this mesh puts before the last one wanted.
        factors = np.append(
            every[[index_of(kinds, *one) or 0 for one in self.wanted]], np.resize(every, MAX_MODES)
        )
        return factors, factors

    def solve(self, neglect: tuple[str, ...]) -> tuple[Buckled, float | None]:
        """With the error of the mesh."""
        division = first_guess(self.structure, self._both)
        return converged(refinements(self.structure, division, neglect, self.solve_on, self._probe))

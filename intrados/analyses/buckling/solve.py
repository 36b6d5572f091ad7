"""Linear buckling: the multipliers of a load at which its first-order forces use up the stiffness."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

import numpy as np

from intrados.elements.beam import ELASTIC, GEOMETRIC
from intrados.errors import SolveError
from intrados.fem.assembly.division import first_guess
from intrados.fem.assembly.loading import Loading, place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Matrix, State, System
from intrados.fem.results.modes import signed
from intrados.fem.results.peaks import largest_shift
from intrados.fem.results.response import Diagram, Response
from intrados.fem.solvers.eigenproblem import Eigenpairs, Eigenproblem, without_idle_skew
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.refinement import MeshedResult, converge
from intrados.fem.solvers.tangent import Tangent
from intrados.fem.structure.structure import Structure
from intrados.loads.table import Loads
from intrados.model import MAX_MODES, Buckling, Output
from intrados.model.limits import MAX_MODE_SEARCH
from intrados.model.wording import few, shown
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


class Mode:
    """A buckling mode, scaled so that its largest component of translation is 1.

    `kind` is "lateral" if it moves more along Y than it does as a plane frame in XZ.
    """

    def __init__(self, mesh: Mesh, factor: float, vector: Floats, kind: ModeKind) -> None:
        self._mesh, self._vector, self.factor = mesh, vector, factor
        self.kind = kind

    @cached_property
    def _solution(self) -> Solution:
        system, loads = System(self._mesh), self._mesh.structure.loads(None)

        def shaped(u: Floats) -> Solution:
            balance = system.balance(
                ELASTIC, State.at_rest(self._mesh)._replace(u=u), *place(self._mesh, loads)
            )
            return Solution(system, ELASTIC, loads, balance, np.empty((0, 6)), 0.0, 1.0)

        return shaped(self._vector / largest_shift(shaped(self._vector)))

    def displacement(self, node: str) -> Floats:
        """ux, uy, uz, rx, ry, rz"""
        return Response(self._solution).displacement(node)

    def along(self, member: str, points: int = 101) -> Diagram:
        """The shape of a member; the forces are those that would bend it so."""
        return Response(self._solution).along(member, points)

    def __repr__(self) -> str:
        return f"<Mode {self.kind}, factor {self.factor:.6g}>"


@dataclass(frozen=True)
class BucklingResult(MeshedResult):
    """`proved` says that the pivots' signs have shown that no lower mode was missed."""

    modes: tuple[Mode, ...]
    proved: bool

    @property
    def factors(self) -> Floats:
        return np.array([mode.factor for mode in self.modes])


def pick(modes: Sequence[Mode], number: int, kind: ModeKind | None) -> Mode | None:
    fitting = [mode for mode in modes if kind in (None, mode.kind)]
    return fitting[number - 1] if number <= len(fitting) else None


def wider_search(count: int, wanted: list[Wanted]) -> int:
    """How many modes to find next, when the lowest `count` lack one of the kind that is wanted."""
    most = min(max(MAX_MODE_SEARCH, *(4 * number if kind else number for number, kind in wanted)), MAX_MODES)
    if count >= most:
        raise PastLimitError(
            f"the lowest {count} modes have too few of the `kind` that an output asks for, and the search "
            f'ends there. Check the sections. With plane = "xz" all modes are in-plane, and more `modes` (up '
            f"to {MAX_MODES}) take the search further"
        )
    return min(max(2 * count, 4), most)


def read(result: BucklingResult, output: Output) -> float:
    return [mode.factor for mode in result.modes if output.kind in (None, mode.kind)][
        int(output.mode or 1) - 1
    ]


def _sideways(mesh: Mesh, vectors: Floats) -> Floats:
    """The quadratic form on some modes that is positive for motion along Y, and negative in the XZ plane."""
    nodes, lengths = mesh.elements.nodes[: len(mesh.member)].ravel(), mesh.lengths.repeat(2)
    # Between nodes that stand still, a turn at the ends makes a bow of about length / pi times that.
    shift, turn = (np.bincount(nodes, each, len(mesh.held)) for each in (lengths, lengths**3 / np.pi**2))
    weighted = vectors * np.column_stack([shift, turn]).repeat(3, axis=1)
    form = np.tensordot(weighted, signed(mesh, vectors), ((1, 2), (1, 2)))
    return np.asarray(form + form.T)


def _modes(mesh: Mesh, roots: Eigenpairs) -> list[Mode]:
    """Modes of equal factors can be mixed at will, so they are parted into in-plane and lateral ones."""
    factors, vectors = roots.factors, roots.vectors.copy()
    for cluster in np.split(vectors, np.flatnonzero(np.diff(factors) > 1e-7 * factors[1:]) + 1):
        if len(cluster) > 1:
            cluster[:] = np.tensordot(np.linalg.eigh(_sideways(mesh, cluster))[1].T, cluster, 1)
    lateral = np.diag(_sideways(mesh, vectors)) > 0
    return [
        Mode(mesh, factor, vector, "lateral" if sideways else "in-plane")
        for factor, vector, sideways in zip(factors.tolist(), vectors, lateral, strict=True)
    ]


def geometric_matrix(
    first: FirstOrder, loads: Loads, loading: Loading, share: Floats
) -> tuple[Matrix, Solution]:
    solution = first.solve(loads, loading, share)
    _, matrix = first.system.linearise(GEOMETRIC, solution.balance.state, loading, first=solution.balance)
    return without_idle_skew(first.mesh, matrix), solution


def _eigenproblem(
    first: FirstOrder, spec: Buckling, loads: list[Loads], loadings: list[Loading], share: Floats
) -> Eigenproblem:
    mesh = first.mesh
    geometric, solution = geometric_matrix(first, loads[1], loadings[1], share)
    stiffness, base = (
        first.system.linearise(ELASTIC, solution.balance.state, loadings[0])[1],
        first.tangent(share, loadings[0]),
    )
    if spec.initial:
        stiffness = stiffness.plus(1.0, geometric_matrix(first, loads[0], loadings[0], share)[0])
        base = Tangent(mesh, stiffness.copy())
        if base.unstable != 0:
            raise SolveError(
                f"the initial load {shown(spec.initial)} buckles the structure by itself. Give it as `load` "
                "to see how early"
            )
    moved = largest(solution.balance.state.u[: len(mesh.points)] * mesh.scale)
    return Eigenproblem(mesh, stiffness, geometric, base, 1e5 / max(moved, 1e-100))


def _find(mesh: Mesh, eigenproblem: Eigenproblem, wanted: list[Wanted], load: str) -> tuple[list[Mode], bool]:
    count = max(number for number, _ in wanted)
    while True:
        roots = eigenproblem.lowest(count)
        modes = _modes(mesh, roots)
        picked = [pick(modes, *one) for one in wanted]
        if all(picked):
            return modes[: 1 + max(modes.index(mode) for mode in picked if mode)], roots.proved
        if len(modes) < count:
            break
        count = wider_search(count, wanted)
    if not modes:
        cause = (
            "it stiffens the structure, or compresses no part that can bend" if roots.proved else _NOT_PROVED
        )
        raise (NeverBucklesError if roots.proved else SolveError)(
            f"no positive multiple of load {shown(load)} buckles the structure: {cause}. Check its sign, and "
            "any `divisions`"
        )
    number, kind = wanted[picked.index(None)]
    raise SolveError(
        f"load {shown(load)} has no {kind + ' ' if kind else ''}mode {number} among the {len(modes)} that "
        "can be found. Ask for fewer `modes`, or give more `divisions`"
    )


def _solve(mesh: Mesh, spec: Buckling, loads: list[Loads], wanted: list[Wanted]) -> BucklingResult:
    """Which cables are slack depends on the factor, so the two are found in turn."""
    first, loadings = FirstOrder(mesh), place(mesh, *loads)
    share = first.shares(loadings[0].plus(1.0, loadings[1]))
    for _ in range(12):
        modes, proved = _find(mesh, _eigenproblem(first, spec, loads, loadings, share), wanted, spec.load)
        used, share = (
            share,
            first.shares(loadings[0].plus(modes[0].factor, loadings[1])) if spec.initial else share,
        )
        if np.array_equal(used, share):
            at_buckling = loadings[0].plus(modes[0].factor, loadings[1])
            notes: list[str] = []
            if (idle := first.idle_cables(at_buckling, share)).any():
                names = few([mesh.structure.members.names[m] for m in mesh.member[np.flatnonzero(idle)]])
                cause = f"cable {names} has no tension, so it holds only one way"
                notes = [f"{cause}, but is counted both ways: the factor may be too high. Prestress it"]
                with suppress(SolveError):
                    first.refuse_without(idle | (share == 0))
                    braced, eigenproblem = (
                        modes[0].factor,
                        _eigenproblem(first, spec, loads, loadings, share * ~idle),
                    )
                    modes, proved = _find(mesh, eigenproblem, wanted, spec.load)
                    notes = [
                        f"{cause} and is left out. Prestressed, it would give a factor of up to {braced:.4g}"
                    ]
                    notes *= modes[0].factor < 0.999 * braced
            warnings = (*first.warnings, *notes, *([] if proved else [_NOT_PROVED]))
            return BucklingResult(len(mesh.member), None, warnings, tuple(modes), proved)
    raise SolveError(
        'stability is lost just as a cable goes slack or taut, which only type = "path" can follow'
    )


def analyse(structure: Structure, spec: Buckling, wanted: list[Wanted]) -> BucklingResult:
    loads, wanted = (
        [structure.loads(spec.initial), structure.loads(spec.load)],
        [(int(spec.modes or 1), None), *wanted],
    )

    def probe(result: BucklingResult) -> tuple[Floats, Floats]:
        picked = [mode.factor for one in wanted if (mode := pick(result.modes, *one))]
        # Every mode that is handed over, however many this mesh puts before the last one wanted.
        factors = np.append(picked, np.resize(result.factors, MAX_MODES))
        return factors, factors

    result, error = converge(
        structure,
        first_guess(structure, loads),
        spec.neglect,
        lambda mesh: _solve(mesh, spec, loads, wanted),
        probe,
    )
    return replace(result, mesh_error=error)

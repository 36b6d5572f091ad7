"""Linear buckling: the multipliers of a load at which its geometric stiffness cancels the elastic."""

from collections.abc import Sequence
from dataclasses import dataclass
from math import inf
from typing import NamedTuple

import numpy as np

from intrados.analyses.buckling.loaded import NOT_LOOSE, Loaded, geometric_matrix
from intrados.analyses.buckling.snap_through import MATTERS, End, follow_deformed, nonlinearity, snap_warnings
from intrados.analyses.job import LoadSet
from intrados.analyses.modes import (
    Mode,
    Wanted,
    first_missing,
    guess_from,
    kinds_of,
    lateral_form,
    search_modes,
    up_to,
)
from intrados.analyses.participation import Equilibrium
from intrados.elements.family import ELASTIC
from intrados.elements.members import Neglect
from intrados.errors import SolveError
from intrados.fem.assembly.division import first_guess
from intrados.fem.assembly.loading import place
from intrados.fem.assembly.mesh import Mesh
from intrados.fem.assembly.system import Matrix
from intrados.fem.solvers.active_set import barely_taut, elongations, names_of, refuse_without
from intrados.fem.solvers.cross_bracing import catches
from intrados.fem.solvers.eigenproblem import Eigenpairs, Eigenproblem
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.estimate import EIGENVALUE, RESPONSE, UNKNOWN
from intrados.fem.solvers.first_order import IDLE, FirstOrder
from intrados.fem.solvers.indicators import Buckling
from intrados.fem.solvers.prestress import TRIAL_FACTORS, holding_factor
from intrados.fem.solvers.refinement import Indication, Probe, limit_warnings, refinements, warm_started
from intrados.fem.solvers.tangent import Tangent
from intrados.fem.structure.structure import Structure
from intrados.loads.table import Loads
from intrados.model import MAX_MODES
from intrados.model.wording import shown
from intrados.numerics.arrays import Bools, Floats, Ints

_SMALL = 200  # elements
_LARGE, _ALIKE = 2000, 0.1  # elements; and the change of factor, within which a limit load is only scaled
_FOR_SHAPES = 1.6  # times a factor: a mesh that would give this one well gives the shape of its mode well
_NEAR = 1.02  # the lowest factor on a mesh that is good enough for the limit load, over the true one


class NeverBucklesError(SolveError):
    """It is proved that no positive multiple of the load buckles the structure."""


class Buckled(NamedTuple):
    """`proved` says that the signs of the pivots have shown that no lower mode was missed."""

    modes: tuple[Mode, ...]
    proved: bool
    warnings: tuple[str, ...]
    passed_over: tuple[Mode, ...] = ()  # those in which the chosen members take no part
    states: tuple[Solution, ...] = ()  # at the lowest factor and at the highest, which guide the mesh
    nonlinearity: float = 0.0  # see `snap_through`
    limit: float | None = None  # the factor at which the deformed structure fails, if that is well below
    end: End | None = None  # of the path that gave that
    pairs: Ints | None = None  # see `Loaded.loose_cables`

    @property
    def lowest(self) -> Mode:
        return min(self.modes[:1] + self.passed_over[:1], key=lambda mode: mode.factor)


def _modes(structure: Structure, about: Equilibrium, pairs: Eigenpairs) -> list[Mode]:
    """Modes of equal factors can be mixed at will, so they are separated into in-plane and lateral ones."""
    factors, vectors = pairs.factors, pairs.vectors.copy()
    for cluster in np.split(vectors, np.flatnonzero(np.diff(factors) > 1e-7 * factors[1:]) + 1):
        if len(cluster) > 1:
            cluster[:] = np.tensordot(np.linalg.eigh(lateral_form(about.mesh, cluster))[1].T, cluster, 1)
    return [
        Mode(structure, about, factor, vector, kind)
        for factor, vector, kind in zip(factors.tolist(), vectors, kinds_of(about.mesh, vectors), strict=True)
    ]


def _no_such_mode(load: str, count: int, doubts: tuple[str, ...], missing: str) -> SolveError:
    if count:
        cause = f"load {shown(load)} has no {missing} among the {count} that can be found"
        return SolveError(f"{cause}. Ask for fewer `modes`, or give more `divisions`")
    cause = doubts[-1] if doubts else "it stiffens the structure, or compresses no part that can bend"
    return (SolveError if doubts else NeverBucklesError)(
        f"no positive multiple of load {shown(load)} buckles the structure: {cause}. Check its sign, and "
        "any `divisions`"
    )


@dataclass(frozen=True)
class BucklingSolver:
    """Finds the `wanted` modes under `initial` and a multiple of `load`, among those of any `members`."""

    structure: Structure
    load: LoadSet
    initial: LoadSet | None = None
    wanted: Sequence[Wanted] = (Wanted(1),)
    members: Sequence[str] | None = None
    imperfections: Sequence[Wanted] = ()  # those of the `wanted` whose shapes are used too
    followed: tuple[End, float] | None = None  # on a coarser mesh of the plates, with the lowest factor there

    @property
    def _both(self) -> list[Loads]:
        return [self.initial.loads if self.initial else self.structure.loads(None), self.load.loads]

    def _eigenproblem(self, loaded: Loaded, bracing: Floats) -> tuple[Eigenproblem, Equilibrium]:
        """`bracing` is the active set of the stiffness, which may differ from that of the forces."""
        first, held, solution = loaded.first, loaded.held[1], loaded.under_growing
        geometric = geometric_matrix(first, solution, loaded.growing[1])
        mesh, state, ends = first.mesh, solution.state._replace(active=bracing), solution.balance.forces.ends
        stiffness, before = first.system.linearise(ELASTIC, state, held)[1], np.zeros(ends.shape)
        if self.initial:
            matrix = geometric_matrix(first, loaded.under_held, held)
            stiffness, before = stiffness.plus(1.0, matrix), loaded.under_held.balance.forces.ends
        origin, base = self._stable(loaded, bracing, stiffness, geometric)
        ceiling = 1e5 / max(mesh.motion(state.u), 1e-100)
        problem = Eigenproblem(base.mesh, stiffness, geometric, base, ceiling, 1e-6, origin, loaded.guess)
        return problem, Equilibrium(base.mesh, ELASTIC, state, before, ends)

    def _stable(
        self, loaded: Loaded, bracing: Floats, stiffness: Matrix, geometric: Matrix
    ) -> tuple[float, Tangent]:
        """A factor at which the structure is stable, which is 0 unless the load holds it; and its tangent."""
        mesh = loaded.first.mesh
        if self.structure.props is not None:
            if found := holding_factor(mesh, stiffness, geometric, (0.0, *TRIAL_FACTORS)):
                return found
            raise self.structure.tension_error(
                "this load gives it too little. Name one that does in `initial`"
            )
        if not self.initial:
            return 0.0, loaded.first.tangent(bracing, loaded.held[1])
        if (base := Tangent(mesh, stiffness.copy())).unstable != 0:
            raise SolveError(
                f"the initial load {shown(self.initial.name)} buckles the structure by itself. Give it as "
                "`load` to see how early"
            )
        return 0.0, base

    def _find(self, loaded: Loaded, bracing: Floats) -> Buckled:
        problem, about = self._eigenproblem(loaded, bracing)
        wanted = [one.among(self.members) for one in self.wanted]
        every = search_modes(lambda n: _modes(self.structure, about, problem.lowest(n)), wanted)
        modes = up_to(every, wanted)
        doubts = problem.doubts(
            np.array([mode.factor for mode in modes or every]), loaded.held[1], loaded.growing[1]
        )
        if not modes:
            raise _no_such_mode(self.load.name, len(every), doubts, first_missing(every, wanted))
        # The modes of other members are not handed over, so the mesh need not be refined for them.
        plain = [one for one in wanted if not one.members]
        own = set(range(len(up_to(modes, plain)) if plain else 0))
        own.update(i for one in wanted if one.members for i in one._replace(kind=None).candidates(modes))
        others = tuple(mode for i, mode in enumerate(modes) if i not in own)
        return Buckled(tuple(modes[i] for i in sorted(own)), not doubts, doubts, others)

    def _cross_braced(self, loaded: Loaded, labels: Ints) -> tuple[Buckled, Floats]:
        """One rod of each pair braces: the weaker, or the one that the mode stretches either way round."""
        mesh, rows, tried = loaded.first.mesh, np.flatnonzero(labels >= 0), list[tuple[Buckled, Floats]]()
        pair, side = np.divmod(labels[rows], 2)

        def brace(stronger: Bools) -> None:
            bracing = np.floor(loaded.active)
            bracing[rows] = side == stronger[pair]
            if not any(np.array_equal(bracing, other) for _, other in tried):
                tried.append((self._find(loaded, bracing), bracing))

        refuse_without(mesh, (loaded.active < 1) & (labels < 0))
        brace(np.zeros(pair.max() + 1, dtype=bool))
        stretch = np.bincount(labels[rows], elongations(mesh, rows, tried[0][0].modes[0].vector))
        brace(stronger := stretch[1::2] > stretch[::2])
        brace(~stronger)
        found, bracing = min(tried, key=lambda pair: pair[0].modes[0].factor)
        note = (
            f"cable {names_of(mesh, labels >= 0)} has no tension under the load. As cross bracing, one of "
            "each pair tightens at the first sway, and the factor counts on that"
        )
        # The free play acts as an imperfection, which first order does not show.
        return found._replace(warnings=(*found.warnings, note), nonlinearity=inf), bracing

    def _without_idle(self, loaded: Loaded, bracing: Floats, idle: Bools, braced: Buckled) -> Buckled:
        """A cable with no tension braces only one way, so it is left out if the structure still stands."""
        mesh = loaded.first.mesh
        cause = f"cable {names_of(mesh, idle)} has no tension, so it holds only one way"
        try:
            refuse_without(mesh, idle | (bracing == 0))
            found = self._find(loaded, bracing * ~idle)
        except SolveError:
            note = f"{cause}, but is counted both ways: the factor may be too high. Prestress it"
            return braced._replace(warnings=(*braced.warnings, note))
        warnings, most = braced.warnings, braced.modes[0].factor
        if found.modes[0].factor < 0.999 * most:
            warnings += (f"{cause} and is left out. Prestressed, it would give a factor of up to {most:.4g}",)
        return found._replace(warnings=warnings, nonlinearity=braced.nonlinearity)

    def _with_cables(self, loaded: Loaded, pairs: Ints) -> Buckled:
        first, active, mesh = loaded.first, loaded.active, loaded.first.mesh
        labels = np.full(len(active), NOT_LOOSE)
        labels[mesh.unilateral] = pairs
        if (labels >= 0).any():
            found, bracing = self._cross_braced(loaded, labels)
        else:
            if (active != (bracing := np.floor(active))).any():
                refuse_without(mesh, bracing == 0)
            found = self._find(loaded, bracing)
        left_out = (active < 1) & (labels == -1)
        if catches(mesh, np.flatnonzero(left_out), found.modes[0].vector):
            note = (
                f"cable {names_of(mesh, left_out)} is slack and is left out, though some would tighten "
                'whichever way the structure sways. So it may carry more: type = "path" tells how much'
            )
            found = found._replace(warnings=(*found.warnings, note))
        solution, loading = loaded.solved_at(found.modes[0].factor)
        idle = barely_taut(first.system, loading, solution.balance, IDLE) & (labels < 0)
        found = self._without_idle(loaded, bracing, idle, found) if idle.any() else found
        return found._replace(pairs=pairs)

    def _highest(self, found: Buckled) -> float:
        """The factor that the mesh has to be good for."""
        shapes = [_FOR_SHAPES * one.pick(found.modes).factor for one in self.imperfections]
        return max([found.modes[-1].factor, *shapes])

    def _with_states(self, loaded: Loaded, found: Buckled) -> Buckled:
        """With what first order gives at the lowest factor and the highest."""
        first, states, measure = loaded.first, list[Solution](), found.nonlinearity
        for factor in sorted({found.lowest.factor, self._highest(found)}):
            solution, loading = loaded.solved_at(factor)
            measure = measure if states else max(measure, nonlinearity(first, loading, solution.balance))
            states.append(solution)
        return found._replace(states=tuple(states), nonlinearity=measure)

    def solve_on(self, mesh: Mesh, coarser: Buckled | None = None) -> Buckled:
        """Which cables are slack depends on the factor, so the two are found in turn.

        That is the same on every mesh, so those of a `coarser` one are a start, and so are its modes.
        """
        first, factor, both = FirstOrder(mesh), 1.0, self._both
        held, growing = zip(both, place(mesh, *both), strict=True)
        guess = guess_from((*coarser.modes, *coarser.passed_over), first.mesh) if coarser else None
        if coarser:
            active, known = np.ones(len(mesh.unilateral)), coarser.states[0]
            active[mesh.unilateral] = known.state.active[known.mesh.unilateral]
            factor = coarser.modes[0].factor if self.initial else factor
        else:
            active = first.active(held[1].plus(factor, growing[1]))
        for _ in range(12):
            loaded = Loaded(first, held, growing, active, bool(self.initial), guess)
            if not mesh.unilateral.any():
                found = self._find(loaded, active)
            elif coarser and coarser.pairs is not None and not self.initial:
                found = self._with_cables(loaded, coarser.pairs)
            else:
                found = self._with_cables(loaded, loaded.loose_cables(factor))
            if self.initial:
                active = first.active(loaded.at(factor := found.modes[0].factor))
            if np.array_equal(loaded.active, active):
                return self._with_states(loaded, found._replace(warnings=(*first.warnings, *found.warnings)))
        cause = "stability is lost just as a cable goes slack or taut"
        raise SolveError(f'{cause}, which only type = "path" can follow')

    def _probe(self, found: Buckled) -> Probe:
        wanted = [one.pick(found.modes).factor for one in self.wanted]
        # Every mode that is handed over, however many this mesh puts before the last one wanted.
        factors = np.append(wanted, np.resize([mode.factor for mode in found.modes], MAX_MODES))
        return factors, factors

    def _indicate(self, found: Buckled) -> Indication:
        """An initial load may take most of the stiffness, and the factor then depends on the little left.

        Nor do the indicators bound the eigenvalues of an unsymmetric matrix.
        """
        of_shapes = EIGENVALUE._replace(first=RESPONSE.first) if self.imperfections else EIGENVALUE
        top = self._highest(found)
        vectors = [
            one.vector * one.factor / top / one.about.elastic_stiffness(one.vector) ** 0.5
            for one in found.modes
        ]
        guides = [Buckling(found.states[-1], np.array(vectors))]
        return Indication(guides, of_shapes if found.proved and not self.initial else UNKNOWN)

    def _with_limit(self, found: Buckled, coarser: list[Mode]) -> Buckled:
        """`coarser` has the lowest mode on each mesh. A large model is followed on the first good one."""
        lowest = found.lowest
        if found.nonlinearity < MATTERS:
            return found
        if lowest.mesh.size > _SMALL:
            lowest = next(mode for mode in coarser if mode.factor < _NEAR * found.lowest.factor)
        ratio = found.lowest.factor / self.followed[1] if self.followed else inf
        if self.followed and lowest.mesh.size > _LARGE and abs(ratio - 1) < _ALIKE:
            end: End | None = self.followed[0]._replace(factor=ratio * self.followed[0].factor)
        else:
            end = follow_deformed(self.structure, self.load, self.initial, lowest.mesh, found.lowest.factor)
        if end is None:
            return found
        warnings = found.warnings + snap_warnings(end, found.lowest, found.states[0])
        return found._replace(limit=None if end.stable else end.factor, end=end, warnings=warnings)

    def solve(
        self, neglect: Neglect, settled: tuple[Mesh, float | None] | None = None
    ) -> tuple[Buckled, float | None]:
        """The modes, and the error of the mesh. One that is `settled` is not refined."""
        count, lowest = max(one.number for one in self.wanted), []
        division = first_guess(self.structure, self._both).with_elements(count)
        meshes = refinements(
            self.structure,
            division,
            neglect,
            warm_started(self.solve_on),
            self._probe,
            states=lambda found: found.states[:1],
            indicate=self._indicate,
            modes=count,
        )
        for result in [(self.solve_on(settled[0]), settled[1])] if settled else meshes:
            lowest.append(result[0].lowest)
        found, error = result
        return self._with_limit(
            found._replace(warnings=found.warnings + limit_warnings(error)), lowest
        ), error

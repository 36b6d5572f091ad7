"""A mesh in first order, under a load that is held and any multiple of one that grows."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from intrados.elements.family import ELASTIC, GEOMETRIC
from intrados.fem.assembly.load_line import LoadLine
from intrados.fem.assembly.loading import Loading
from intrados.fem.assembly.system import Matrix
from intrados.fem.solvers.cross_bracing import nearly_taut, opposed_pairs
from intrados.fem.solvers.eigenproblem import Eigenpairs, without_idle_skew
from intrados.fem.solvers.equilibrium import Solution
from intrados.fem.solvers.first_order import FirstOrder
from intrados.fem.solvers.newton import Placed
from intrados.loads.table import combine
from intrados.numerics.arrays import Floats, Ints

NOT_LOOSE = -2


def geometric_matrix(first: FirstOrder, solution: Solution, loading: Loading) -> Matrix:
    _, matrix = first.system.linearise(GEOMETRIC, solution.state, loading, first=solution.balance)
    return without_idle_skew(first.mesh, matrix, solution.balance.forces.ends)


@dataclass(frozen=True)
class Loaded:
    """The cables stay as `active` has them, so each load is solved once, and the solutions add up."""

    first: FirstOrder
    held: Placed
    growing: Placed
    active: Floats
    has_held: bool
    guess: Eigenpairs | None  # the modes of a coarser mesh

    @cached_property
    def under_held(self) -> Solution:
        return self.first.solve(*self.held, self.active)

    @cached_property
    def under_growing(self) -> Solution:
        return self.first.solve(*self.growing, self.active)

    @cached_property
    def _line(self) -> LoadLine:
        return LoadLine(self.held[1], self.growing[1])

    def at(self, factor: float) -> Loading:
        return self._line.at(factor)

    def solved_at(self, factor: float) -> tuple[Solution, Loading]:
        u, loading = factor * self.under_growing.state.u, self.at(factor)
        u = u + self.under_held.state.u if self.has_held else u
        state = self.under_growing.state._replace(u=u, active=self.active)
        loads, system = combine([(1.0, self.held[0]), (factor, self.growing[0])]), self.first.system
        return Solution(system, ELASTIC, loads, system.balance(ELASTIC, state, loading)), loading

    def loose_cables(self, factor: float) -> Ints:
        """[cable] its label among the `opposed_pairs` at this factor, or `NOT_LOOSE`."""
        first, active, loading = self.first, self.active, self.at(factor)
        loose, out = nearly_taut(first, loading, active), np.full(len(active), NOT_LOOSE)
        out[loose] = opposed_pairs(first, loading, active, loose)[loose]
        return out[first.mesh.unilateral]

"""The states next to a second-order one, from its tangent stiffness."""

from collections.abc import Iterator, Sequence

import numpy as np

from intrados.elements.family import TANGENT
from intrados.fem.assembly.loading import place
from intrados.fem.solvers.equilibrium import Solution, accept
from intrados.fem.solvers.tangent import Tangent
from intrados.loads.table import Loads, combine
from intrados.numerics.arrays import Floats, norm

_AT_ONCE = 16  # loadings, each of which is as large as the whole load on the mesh


def taken_up(solution: Solution, active: Floats) -> Solution:
    """The same state, in which the cables that are newly `active` are shortened by their slack."""
    if not len(rows := np.flatnonzero(active > solution.state.active)):
        return solution
    mesh, strains = solution.mesh, solution.loads.strains.copy()
    strains[mesh.member[rows], 0] -= slack_of(solution)[rows] / norm(mesh.elements.chord[rows])
    balance = solution.balance._replace(state=solution.state._replace(active=active))
    return solution._replace(loads=solution.loads._replace(strains=strains), balance=balance)


def slack_of(solution: Solution) -> Floats:
    """[element] by how much a slack cable is too long; zero for any other."""
    if solution.state.active.all():
        return np.zeros(len(solution.state.active))
    strained = place(solution.mesh, solution.loads)[0].strained(solution.balance.forces.deformation)
    return np.where(solution.state.active, 0.0, -strained[:, 0])


def nearby(solution: Solution, changes: Sequence[Loads]) -> Iterator[Solution]:
    """Under its loads plus each of these very small ones. No cable goes slack or taut."""
    system, state, tangent = solution.system, solution.state, None
    for first in range(0, len(changes), _AT_ONCE):
        some = changes[first : first + _AT_ONCE]
        loading, *placed = place(solution.mesh, solution.loads, *some)
        if tangent is None:
            balance, matrix = system.linearise(TANGENT, state, loading)
            tangent = Tangent(solution.mesh, matrix)
        for loads, change in zip(some, placed, strict=True):
            changed, moved = loading.plus(1.0, change), state.moved(change.imposed)
            excess = system.balance(TANGENT, moved, changed).residual - balance.residual
            found = system.balance(TANGENT, moved.moved(tangent.solve(excess), -1.0), changed)
            yield accept(system, TANGENT, combine([(1.0, solution.loads), (1.0, loads)]), changed, found)

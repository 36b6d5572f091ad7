"""The first-order stiffness with some cables slack, from the factors with all of them taut.

A slab makes each factorisation cost as much as a hundred solutions, and the search for the slack cables of a
network arch takes a dozen for each load. Slack cables change the matrix by a low rank (Woodbury's identity).
"""

import numpy as np

from intrados.fem.solvers.active_set import elongations
from intrados.fem.solvers.tangent import Tangent
from intrados.numerics.arrays import Floats, Ints, unit

_LEAST_LEFT = 1e-4  # of the stiffness with the cables: nearer a mechanism, digits would be lost
_MOST_NUMBERS = 20_000_000  # in the motions that are kept


class Slackened(Tangent):
    """It only solves. `motions` are those of the taut structure under a pull at the ends of each cable."""

    def __init__(self, taut: Tangent, cables: Ints, motions: Floats, inverse: Floats) -> None:
        self.mesh, self._taut = taut.mesh, taut
        self._cables, self._motions, self._inverse = cables, motions, inverse

    def solve(self, force: Floats) -> Floats:
        u = self._taut.solve(force)
        pulls = elongations(self.mesh, self._cables, u) @ self._inverse
        return np.asarray(u + np.tensordot(pulls, self._motions, 1))


class Slackening:
    """Keeps the motions of each cable that has been slack."""

    def __init__(self, taut: Tangent) -> None:
        self._taut, self._motions = taut, dict[int, Floats]()

    def _add(self, cables: Ints) -> None:
        mesh, rows = self._taut.mesh, np.arange(len(cables))
        pulls, along = np.zeros((len(cables), *mesh.held.shape)), unit(mesh.elements.chord[cables])
        pulls[rows, mesh.elements.nodes[cables, 0], :3] = -along
        pulls[rows, mesh.elements.nodes[cables, 1], :3] = along
        self._motions.update(zip(cables.tolist(), self._taut.solve(pulls), strict=True))

    def with_active(self, active: Floats) -> Tangent | None:
        """None if that leaves next to a mechanism, or if too many cables are slack."""
        taut, cables = self._taut, np.flatnonzero(active < 1)
        if not len(cables):
            return taut
        new = np.setdiff1d(cables, list(self._motions)).astype(np.int64)
        if (len(self._motions) + len(new)) * taut.mesh.held.size > _MOST_NUMBERS:
            return None
        self._add(new)
        motions, elements = np.array([self._motions[cable] for cable in cables.tolist()]), taut.mesh.elements
        root = np.sqrt((1 - active[cables]) * elements.stiffness[elements.shape[cables], 0, 0])
        left = np.eye(len(cables)) - root * elongations(taut.mesh, cables, motions) * root[:, None]
        if np.linalg.eigvalsh(left)[0] < _LEAST_LEFT:
            return None
        return Slackened(taut, cables, motions, root * np.linalg.inv(left) * root[:, None])

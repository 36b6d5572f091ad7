"""The cables that can go slack: their forces under traffic, and how the gap in each acts on the structure."""

from functools import cached_property

import numpy as np

from intrados.analyses.traffic.cubics import Lines
from intrados.analyses.traffic.functionals import Functionals, named_weights
from intrados.analyses.traffic.lines import InfluenceSolver
from intrados.analyses.traffic.quantity import Sections
from intrados.numerics.arrays import Floats


class Cables:
    """All is for the structure with every cable taut, and in the order of the mesh. See `gaps`."""

    def __init__(self, influences: InfluenceSolver) -> None:
        self.influences, mesh = influences.taut, influences.mesh
        self.rows = rows = np.flatnonzero(mesh.unilateral)
        self.members = mesh.member[rows]
        self.stiffness = mesh.elements.stiffness[mesh.elements.shape[rows], 0, 0]
        self.starts = Sections(self.members, mesh.span[rows, 0], np.ones(len(rows), dtype=bool))

    @cached_property
    def _forces(self) -> Functionals:
        weights = named_weights(self.influences.structure, ["N"], self.starts)
        return self.influences.weighted(weights, self.starts)

    @cached_property
    def lines(self) -> list[Lines]:
        """Of their forces, in each lane."""
        return self.influences.lines(self._forces)

    @cached_property
    def coupling(self) -> Floats:
        """[cable, cable] the force in each, when each is shortened by 1."""
        found = self.influences.per_gap(self._forces)
        return np.asarray((found + found.T) / 2)
